import os
import subprocess

import numpy as np
import pytest


@pytest.fixture
def command(tmp_path):
    """Runs the `tripolar` command in the test's folder, and gives its output."""

    def run(line):
        words = [os.environ.get("TRIPOLAR", "tripolar"), *line.split()]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def rng():
    return np.random.default_rng(1)
