import os
import signal
import subprocess
from pathlib import Path

# The tests already run on every core, so threads of BLAS would only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pytest
import stim

import mbbp

# A shell starts background jobs with Ctrl-C ignored, and the tests that send it would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

ROOT = Path(__file__).parents[3]
BINARY = os.environ.get("MBBP_BINARY", str(ROOT / "target/debug/mbbp"))


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the binary in an empty folder, and returns its output, or its message where `fails`."""
    monkeypatch.chdir(tmp_path)

    def run(arguments, input=b"", fails=False):
        done = subprocess.run([BINARY, *arguments.split()], input=input, capture_output=True)
        assert done.returncode == (1 if fails else 0), done.stderr
        return done.stderr.decode() if fails else done.stdout

    return run


@pytest.fixture(params=["", "avx2", "portable"])
def backend(request, monkeypatch):
    monkeypatch.setenv("MBBP_SIMD", request.param)
    try:
        mbbp.Decoder([[1]], 0.1)
    except ValueError as error:
        pytest.skip(str(error))


def generated(name, distance=3, rounds=8, p=0.01):
    return stim.Circuit.generated(
        name, distance=distance, rounds=rounds, after_clifford_depolarization=p, before_measure_flip_probability=p
    )


def syndromes_of(checks, priors, shots, seed=0):
    errors = np.random.default_rng(seed).random((shots, checks.shape[1])) < priors
    return np.ascontiguousarray((checks @ errors.T.astype(np.uint8)).T % 2)
