"""Designs, error rates and cores are those of the command."""

import doctest
import inspect
import json
import pickle
import re

import numpy as np
import pytest
import tripolar

DESIGNS = [
    {"n": 32, "k": 16},
    {"n": 64, "k": 20, "list": 4, "crc": "crc6", "construction": "5g", "select": "pm"},
    {"n": 32, "k": 16, "metric": "epmu", "design_ebn0": 3.5, "bit_order": "reversed"},
    {"n": 32, "k": 16, "list": 2, "cost_bits": 5, "cost_step": 0.5, "metric_bits": 7},
    {"n": 32, "k": 9, "list": 2, "levels": "7,15", "block": 4, "prune": "auto", "target_fer": 0.1},
    {"n": 32, "k": 16, "flip": 0.02, "erase": 0.1, "systematic": True, "prune": 6},
    {"n": 16, "k": 6, "ensemble": 4, "adaptive": True, "block": 16, "target_fer": 0.01},
    {"n": 32, "k": 12, "list": 4, "adaptive": True, "target_fer": 0.01},
    {"nr": "dci", "k": 20, "e": 108},
    {"nr": "bch"},
    {"nr": "any"},
    {"nr": "downlink", "list": 4, "block": 2},
]


def flags(keywords):
    pairs = ((key.replace("_", "-"), value) for key, value in keywords.items())
    return " ".join(f"--{key}" if value is True else f"--{key}={value}" for key, value in pairs)


@pytest.mark.parametrize("keywords", DESIGNS, ids=flags)
def test_keywords_make_the_design_that_the_flags_make(keywords, command, tmp_path):
    command(f"design {flags(keywords)} -o theirs.json")
    design = tripolar.design(**keywords)
    design.save(tmp_path / "ours.json")
    assert (tmp_path / "ours.json").read_text() == (tmp_path / "theirs.json").read_text()
    assert tripolar.load(tmp_path / "theirs.json") == design == pickle.loads(pickle.dumps(design))


@pytest.mark.parametrize(
    ("subcommand", "heading", "function"),
    [("design", "Design", tripolar.design), ("generate", "Core", tripolar.Design.generate)],
)
def test_every_flag_has_a_keyword(subcommand, heading, function, command):
    section = command(f"{subcommand} -h").split(f"\n{heading}:\n")[1].split("\nExamples")[0]
    names = {
        flag.replace("-", "_") for flag in re.findall(r"^ {6}--([\w-]+)", section, re.MULTILINE)
    }
    assert len(names) > 8
    assert names - set(inspect.signature(function).parameters) == set()


def test_a_set_comes_from_an_array_or_a_file(tmp_path):
    (tmp_path / "frozen.txt").write_text("0 1 2 4\n")
    from_file = tripolar.design(n=8, frozen_file=tmp_path / "frozen.txt")
    assert (from_file.k, from_file.info_set.tolist()) == (4, [3, 5, 6, 7])
    assert tripolar.design(n=np.int64(8), info_set=np.array([7, 3, 5, 6])) == from_file
    for same in ([3.0, 5.0, 6.0, 7.0], {3, 5, 6, 7}, np.isin(range(8), [3, 5, 6, 7])):
        assert tripolar.design(n=8, info_set=same) == from_file
    assert tripolar.design(n=8, k=4, levels=(7, 15)).levels == (7, 15, 15, 15)
    with pytest.warns(UserWarning):
        tripolar.design(n=8, info_set=[0, 1, 2, 4])


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"n": 100, "k": 50}, ValueError, "n 100 is not a power of two"),
        ({"n": 32, "k": 16, "list": 3}, ValueError, "^list 3"),
        ({"n": 32, "k": -1}, ValueError, "k -1 is out of range"),
        ({"n": 32.0, "k": 16}, TypeError, "n must be an integer, not 32.0"),
        ({"n": 32}, TypeError, "needs n and k"),
        ({"n": 32, "k": 16, "levels": 4}, ValueError, "levels"),
        ({"n": 32, "k": 16, "metric": "best"}, ValueError, "metric"),
        ({"n": 8, "info_set": [3, 3, 7]}, ValueError, "information set"),
        ({"n": 8, "info_set": [-1, 7]}, ValueError, "info_set holds -1"),
        ({"n": 8, "info_set": [6.5, 7]}, ValueError, "info_set holds 6.5"),
        ({"n": 8, "info_set": [False, True]}, ValueError, "a mask of 2 bits"),
        ({"n": 8, "info_set": "3567"}, TypeError, "info_set"),
        ({"n": 32, "nr": "bch"}, ValueError, "nr and n do not go together"),
        ({"n": 8, "info_file": "missing.txt"}, FileNotFoundError, "missing.txt"),
    ],
)
def test_bad_keywords_are_named(keywords, error, message):
    with pytest.raises(error, match=message):
        tripolar.design(**keywords)


@pytest.mark.parametrize(
    "keywords",
    [
        {"ebn0": 2, "errors": 30, "seed": 5},
        {"esn0": -1, "frames": 700, "messages": "minsum", "channel": "awgn"},
        {"flip": 0.05, "erase": 0.2, "errors": 900, "max_frames": 600, "threads": 1},
    ],
    ids=flags,
)
def test_error_rates_are_the_command_s(keywords, command, tmp_path):
    design = tripolar.design(n=32, k=10, list=2, crc="crc6")
    design.save(tmp_path / "design.json")
    [point] = json.loads(command(f"fer design.json {flags(keywords)} --json"))["points"]
    rates = design.fer(**keywords)
    assert rates.errors[0] > 0
    assert (rates.frames[0], rates.bit_errors[0]) == (point["frames"], point["bit_errors"])
    assert (rates.fer[0], rates.ber[0]) == pytest.approx((point["fer"], point["ber"]))


def test_a_sweep_has_an_entry_a_point():
    design = tripolar.design(n=32, k=16)
    rates = design.fer(np.arange(1, 5), frames=2e3)
    assert (np.diff(rates.fer) < 0).all()
    assert ((rates.ci95[:, 0] < rates.fer) & (rates.fer < rates.ci95[:, 1])).all()
    with pytest.raises(ValueError, match="ebn0 and flip"):
        design.fer(3, flip=0.1)
    with pytest.raises(ValueError, match="frames 0 is out of range"):
        design.fer(3, frames=0)
    with pytest.raises(ValueError, match="flip and erase differ in length"):
        design.fer(flip=[0.01, 0.02], erase=[0.1, 0.2, 0.3])
    with pytest.raises(ValueError, match=r"ebn0 has the shape \(2, 2\)"):
        design.fer([[1, 2], [3, 4]])


def test_a_core_s_folder_is_the_command_s(command, tmp_path):
    options = {"name": "rx", "lanes": 2, "fold": 8, "out_bits": 3, "byte_align": True}
    design = tripolar.design(n=16, k=8, list=2)
    core = design.generate(tmp_path / "ours", **options)
    command(f"generate ours/design.json {flags(options)} -o theirs")
    assert core.verilog.read_text() == (tmp_path / "theirs/rx.v").read_text()
    assert core.info["fold"] == 8 and tripolar.load(core.folder) == design

    core.verilog.write_text("// edited")
    with pytest.raises(ValueError, match="rx.v"):
        design.generate(core.folder, **options)
    assert core.verilog.read_text() == "// edited"


def test_a_core_takes_several_codes_and_an_encoder(command, tmp_path):
    first, second = (tripolar.design(n=n, k=5) for n in (8, 16))
    core = first.generate(tmp_path / "ours", others=[second], encoder=True, check=False)
    command("generate ours/design.json ours/design-1.json --encoder --no-check -o theirs")
    assert core.info == json.loads((tmp_path / "theirs/core.json").read_text())
    assert core.info["tid_bits"] == 1 and (core.folder / "polar_decoder_encoder.v").is_file()


def test_the_load_words_are_the_command_s(command, tmp_path):
    core = tripolar.design(n=16, k=8).generate(tmp_path / "core", loadable=True, check=False)
    other = tripolar.design(n=16, k=5)
    other.save(tmp_path / "other.json")
    lines = command("load core other.json --tid 1").splitlines()
    words = [tuple(int(number, 16) for number in line.split()) for line in lines]
    assert other.load_words(core, tid=1) == other.load_words(core.folder, tid=1) == words
    with pytest.raises(ValueError, match="among its own"):
        tripolar.design(n=32, k=5).load_words(core, tid=1)


def test_the_package_s_example_runs():
    assert tuple(doctest.testmod(tripolar)) == (0, 5)
