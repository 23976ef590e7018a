"""Compares the installed bindings with the library, in frames a second of CPU time.

Usage: cargo build --release --workspace --bins --example library_speed
       python python/benches/speed.py target/release
"""

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import tripolar

FRAMES = 8192
EBN0 = 3.5
ROUNDS = 41
SECONDS = 0.15


def python_seconds(call: Callable[[], object], repeats: int) -> float:
    start = time.process_time()
    for _ in range(repeats):
        call()
    return time.process_time() - start


def program_seconds(words: list[str]) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(words, check=True, capture_output=True)
    return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)


def compare(name: str, call: Callable[[], object], program: Callable[[int], list[str]]) -> None:
    """`program` does the same so many times, and its start-up is left out.

    The two take turns, and the share is the median of the turns, as a machine's speed drifts.
    """
    repeats = max(1, round(SECONDS / python_seconds(call, 1)))
    start_up = median(program_seconds(program(1)) for _ in range(ROUNDS))
    rounds = [
        (python_seconds(call, repeats), program_seconds(program(1 + repeats)) - start_up)
        for _ in range(ROUNDS)
    ]
    ours, theirs = (FRAMES * repeats / median(times) for times in zip(*rounds, strict=True))
    share = median(library / python for python, library in rounds)
    print(f"{name:36} {ours:10,.0f} {theirs:10,.0f} {share:6.0%}")


def measure(programs: Path, work: Path, levels: str, list_size: int) -> None:
    design = tripolar.design(n=256, k=128, list=list_size, levels=levels, design_ebn0=EBN0)
    rng = np.random.default_rng(1)
    payloads = rng.integers(2, size=(FRAMES, design.k), dtype=np.uint8)
    mean = 2 * 10 ** (EBN0 / 10)
    words = design.encode(payloads)
    llrs = np.where(words, -mean, mean) + rng.normal(0, np.sqrt(2 * mean), words.shape)
    path = str(work / "design.json")
    design.save(path)
    payloads.tofile(work / "encode")
    llrs.astype("<f8").tofile(work / "llr")
    limit = design.levels[0] // 2
    symbols = np.rint(llrs / design.step_llr).clip(-limit, limit).astype(np.int8)
    symbols.tofile(work / "levels")

    def library(job: str, times: int) -> list[str]:
        return [str(programs / "examples/library_speed"), job, path, str(work / job), str(times)]

    def fer(times: int) -> list[str]:
        flags = f"--ebn0 {EBN0} --threads 1 --frames {FRAMES * times}"
        return [str(programs / "tripolar"), "fer", path, *flags.split()]

    name = f"levels {levels}, L = {list_size}"
    if list_size == 1:
        compare("encode", partial(design.encode, payloads), partial(library, "encode"))
    else:
        compare(f"fer, {name}", partial(design.fer, EBN0, frames=FRAMES, threads=1), fer)
    compare(f"decode LLRs, {name}", partial(design.decode, llrs), partial(library, "llr"))
    from_levels = partial(design.decode, symbols, input="levels")
    compare(f"decode levels, {name}", from_levels, partial(library, "levels"))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(f"{'(256, 128)':36} {'Python':>10} {'library':>10}")
    with tempfile.TemporaryDirectory() as folder:
        for decoder in (("3", 1), ("3", 32), ("15,31", 8)):
            measure(Path(sys.argv[1]), Path(folder), *decoder)
