"""A long call lets other threads run, and Ctrl-C stops it."""

import subprocess
import sys

import pytest

# The signal comes from a second thread, which can only run if the call has released the GIL.
PROGRAM = """
import os, signal, threading
import numpy as np, tripolar

signal.signal(signal.SIGINT, signal.default_int_handler)
design = tripolar.design(n=1024, k=512, list=128)
frames = np.ones((100_000, 1024), np.int8)
threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {call}
except KeyboardInterrupt:
    print(design.decode(frames[0]).payload.sum())
"""


@pytest.mark.parametrize(
    "call",
    [
        "design.fer(9, frames=1e12)",
        "design.decode(frames)",
        "tripolar.design(n=4096, k=2048, list=128, construction='list')",
    ],
)
def test_ctrl_c_stops_a_run_of_minutes(call):
    words = [sys.executable, "-c", PROGRAM.format(call=call)]
    done = subprocess.run(words, capture_output=True, text=True, timeout=40, check=False)
    assert (done.returncode, done.stdout) == (0, "0\n"), done.stderr
