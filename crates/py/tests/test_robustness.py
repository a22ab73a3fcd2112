"""Files as people have them, large inputs, Ctrl-C and lost workers."""

import gzip
import math
import os
import signal
import subprocess
import sys
from collections import Counter
from pathlib import Path

import distributed
import numpy as np
import pytest
import scipy.io
import scipy.sparse
import sinter
from conftest import generated

import mbbp
import mbbp.dask


def test_both_front_ends_take_the_same_files_gzipped_or_not(cli):
    code, circuit = mbbp.Code("surface:3"), generated("repetition_code:memory", p=0.05)
    np.savez("code.npz", hx=code.hx.toarray(), hz=code.hz.toarray())
    cli("code surface:3 --save code.JSON")
    circuit.to_file("C.STIM")
    circuit.detector_error_model().to_file("M.DEM")
    for kind, name in [("code", "code.npz"), ("code", "code.JSON"), ("circuit", "C.STIM"), ("dem", "M.DEM")]:
        Path(name + ".gz").write_bytes(gzip.compress(Path(name).read_bytes()))
        Path("plain").write_bytes(Path(name).read_bytes())
        errors, p = set(), 0.1 if kind == "code" else None
        for path in (name, name + ".gz", "plain"):
            row = cli(f"simulate --{kind} {path} {f'--p {p}' if p else ''} --max-shots 500 --csv").splitlines()[1]
            errors.add(int(row.split(b",")[1]))
            errors.update(mbbp.simulate(**{kind: way(path)}, p=p, max_shots=500)[0].errors for way in (str, Path))
        assert len(errors) == 1 and 0 not in errors


def test_matrices_gzipped_transposed_or_incomplete(cli):
    checks = np.array([[1, 1, 0], [0, 1, 1]])
    scipy.io.mmwrite("h.mtx", checks.T)
    Path("h.mtx.gz").write_bytes(gzip.compress(Path("h.mtx").read_bytes()))
    np.savetxt("l.txt", [[1, 0, 0]])
    assert cli("decode --checks h.mtx.gz --transpose --observables l.txt", b"10\n") == b"100\n"
    np.savez("half.npz", hx=[[1, 1]])
    assert "hz is missing" in cli("code half.npz", fails=True)
    with pytest.raises(ValueError, match="hz is missing"):
        mbbp.Code("half.npz")


def test_whatever_sinter_writes_passes_through_a_merge(tmp_path):
    labels = [None, "text", [1, 2.5], {"T1": math.inf, "low": -math.inf, "big": 2**80, "é": 'a,"b"\n', "p": 1e-5}]
    counts = Counter({"a b": 3, "negative": -2})
    stats = [
        sinter.TaskStats(
            strong_id=f"id{i}",
            decoder="a,b",
            json_metadata=label,
            shots=9,
            errors=2,
            discards=1,
            seconds=0.5,
            custom_counts=counts,
        )
        for i, label in enumerate(labels)
    ]
    path = tmp_path / "r.csv"
    path.write_text("\n".join([sinter.CSV_HEADER, *(stat.to_csv_line() for stat in stats)]))
    mbbp.simulate("bb72", 0.05, max_shots=100, out=path)
    [estimate] = mbbp.estimate("surface:3", 0.001, precision=0.2, out=path)
    before = sinter.read_stats_from_csv_files(path)
    mbbp.merge(path, path)
    after = sinter.read_stats_from_csv_files(path)
    assert after[: len(stats)] == before[: len(stats)] == stats and len(after) == len(before)
    assert after[-1].json_metadata["estimate"]["rate"] == estimate.rate and estimate.status == "measured"


def test_k_of_a_code_at_the_limit():
    # The polynomials have the common factor 1 + x, and no other.
    assert mbbp.Code("gb:50000:1+x:1+x^223").k == 2


@pytest.mark.skipif(sys.platform != "linux", reason="it needs RLIMIT_AS")
def test_memory_that_cannot_be_had_raises():
    script = """
import resource, mbbp, pytest, scipy.sparse
resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
wide = scipy.sparse.coo_matrix(([1], ([0], [0])), shape=(1, 50_000_000))
pytest.raises(MemoryError, mbbp.sample, "bb72", 0.1, shots=4_000_000_000)
pytest.raises(MemoryError, mbbp.Decoder, wide, 0.1)
model = "repeat 9000000 {\\n" + "error(0.1) D0\\n" * 5 + "shift_detectors 1\\n}"
pytest.raises(MemoryError, mbbp.Decoder.from_dem, model)
"""
    subprocess.run([sys.executable, "-c", script], check=True, env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})


@pytest.mark.parametrize(
    "work",
    [
        "mbbp.Code('gb:15000:1+x^977+x^5003+x^9001+x^14000:1+x^333+x^7001+x^11003+x^12007').k",
        "mbbp.estimate('bb288', 0.001, timeout=1000)",
        "mbbp.distance('bb288', noise='circuit', rounds=2)",
        "mbbp.schedule('bb144', timeout=1000)",
    ],
)
def test_long_steps_answer_ctrl_c(work):
    alarm = "signal.signal(signal.SIGALRM, signal.default_int_handler); signal.setitimer(0, 0.3)"
    script = f"import mbbp, signal; {alarm}; {work}"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    # A fast machine has built the circuit's model by then, and is searching it.
    is_in_rust = b"_native" in done.stderr or b"model.distance" in done.stderr
    assert b"KeyboardInterrupt" in done.stderr and is_in_rust


def test_dask_goes_on_when_worker_after_worker_dies_and_fills_a_gap(tmp_path):
    out, arguments = tmp_path / "r.csv", dict(code="bb72", p=0.05, decoder="bp")
    for shots in (300, 600):
        mbbp.simulate(**arguments, max_shots=shots, out=out)
    header, _, later = out.read_text().splitlines(keepends=True)
    out.write_text(header + later)

    class Killer(distributed.WorkerPlugin):
        def transition(self, key, start, finish, **_):
            marker = tmp_path / f"death {len(list(tmp_path.glob('death*')))}"
            if finish == "executing" and key.startswith("_decode") and marker.name < "death 2":
                marker.touch()
                os.kill(os.getpid(), signal.SIGKILL)

    options = dict(host="127.0.0.1", dashboard_address=None, local_directory=str(tmp_path))
    scheduler = {"dashboard": False, "allowed_failures": 0}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, scheduler_kwargs=scheduler, **options) as cluster:
        with distributed.Client(cluster) as client, pytest.warns(UserWarning, match="trying again"):
            client.register_plugin(Killer())
            [result] = mbbp.dask.collect(client, **arguments, max_shots=1000, out=out)
    [stat] = sinter.read_stats_from_csv_files(out)
    assert (result.shots, result.errors) == (stat.shots, stat.errors) == (1000, 138)


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a limit on the address space")
def test_a_circuit_whose_model_does_not_fit_is_a_memory_error():
    script = """
import resource, mbbp
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 300_000_000,) * 2)
try:
    mbbp.Decoder.from_circuit("X_ERROR(0.001) 0\\nM 0\\nDETECTOR rec[-1]\\n" * 22_000)
except MemoryError:
    print(mbbp.Decoder([[1]], 0.1).decode([1]))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).stdout == b"[1]\n"
