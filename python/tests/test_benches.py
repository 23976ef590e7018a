"""Cores under cocotb and in a LiteX design, with the bindings as the model."""

import subprocess
import sys
from pathlib import Path

import pytest
import tripolar

ROOT = Path(__file__).parents[2]
COCOTB = ROOT / "tests/cocotb/test_core.py"
CORES = [
    ({"n": 32, "k": 11, "list": 4, "crc": "crc6"}, {"lanes": 2}),
    (
        {"n": 16, "k": 9, "list": 2, "metric": "epmu"},
        {"soft_bits": 4, "in_symbols": 1, "out_bits": 3, "byte_align": True},
    ),
    ({"n": 32, "k": 17}, {"arch": "unrolled", "in_symbols": 8}),
    (
        {"n": 16, "k": 7, "list": 2, "levels": (7, 15), "prune": 4, "target_fer": 0.1},
        {"soft_bits": 5, "fold": 8},
    ),
    ({"nr": "uci", "k": 12, "e": 27}, {"fold": 8, "in_flight": 1, "loadable": True}),
]


def run(script, folder):
    words = [sys.executable, script, folder]
    return subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(("design", "options"), CORES)
def test_cocotbext_axi_drives_each_kind_of_core(design, options, tmp_path):
    tripolar.design(**design).generate(tmp_path, check=False, **options)
    done = run(COCOTB, tmp_path)
    assert done.returncode == 0 and "PASS=6 FAIL=0 SKIP=0" in done.stdout, done.stdout + done.stderr


def test_the_cocotb_test_fails_on_another_code_s_core(tmp_path):
    tripolar.design(n=8, k=4).generate(tmp_path, check=False)
    tripolar.design(n=8, k=4, bit_order="reversed").save(tmp_path / "design.json")
    done = run(COCOTB, tmp_path)
    assert done.returncode == 1 and "AssertionError" in done.stdout


def test_the_litex_design_gives_the_model_s_answers(tmp_path):
    done = run(ROOT / "python/examples/litex_decoder.py", tmp_path)
    assert (done.returncode, done.stdout) == (0, "8 frames match the model\n"), done.stderr
