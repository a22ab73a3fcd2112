"""sinter and Dask."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import xml.etree.ElementTree
from pathlib import Path

import distributed
import numpy as np
import pytest
import sinter
import stim
from conftest import generated

import mbbp
import mbbp.dask

SINTER = str(Path(sys.executable).with_name("sinter"))


def counts(results):
    return [(result.strong_id, result.shots, result.errors) for result in results]


def test_sinter_collects_with_two_workers():
    decoders = mbbp.sinter_decoders()
    task = sinter.Task(circuit=generated("surface_code:rotated_memory_z", p=0.005))
    stats = sinter.collect(
        num_workers=2, tasks=[task], decoders=[*decoders, "vacuous"], custom_decoders=decoders, max_shots=2000
    )
    errors = {stat.decoder: stat.errors for stat in stats if stat.shots == 2000}
    assert errors.keys() == {"mbbp-auto", "mbbp-paper", "mbbp-bposd", "vacuous"}
    assert (
        errors["mbbp-auto"] < errors["vacuous"] / 5
        and max(errors["mbbp-paper"], errors["mbbp-bposd"]) < errors["vacuous"] / 2
    )


@pytest.mark.parametrize("name", mbbp.sinter_decoders())
def test_sinters_batches_may_be_empty_or_strided(name):
    dem = stim.DetectorErrorModel("error(0.1) D0 ^ D9 L8\nerror(0.1) D1")
    compiled = pickle.loads(pickle.dumps(mbbp.sinter_decoders()[name])).compile_decoder_for_dem(dem=dem)
    shots = np.array([[1, 2, 99], [2, 0, 99]], np.uint8)[:, :2]
    assert compiled.decode_shots_bit_packed(bit_packed_detection_event_data=shots).tolist() == [[0, 1], [0, 0]]
    assert compiled.decode_shots_bit_packed(bit_packed_detection_event_data=shots[:0]).shape == (0, 2)


def test_we_plot_what_sinters_command_line_collects(cli):
    for p in (0.01, 0.03):
        generated("repetition_code:memory", p=p).to_file(f"d=3,p={p}.stim")
    command = """collect --circuits d=3,p=0.01.stim d=3,p=0.03.stim --decoders mbbp-auto
        --custom_decoders_module_function mbbp:sinter_decoders --max_shots 500 --max_errors 500
        --processes 1 --metadata_func auto --save_resume_filepath s.csv --quiet"""
    subprocess.run([SINTER, *command.split()], check=True)
    cli("plot s.csv --out chart.svg")
    assert "mbbp-auto" in "".join(xml.etree.ElementTree.parse("chart.svg").getroot().itertext())


def test_sinter_reads_our_results_and_python_resumes_them(cli):
    cli("simulate --code bb72 --p 0.03,0.05 --decoder bp:iters=5,scale=0.8 --max-shots 300 --seed 4 --out r.csv")
    arguments = dict(code="bb72", p=[0.03, 0.05], decoder="bp:iters=5,scale=0.8", max_shots=1000, seed=4)
    resumed = mbbp.simulate(**arguments, out="r.csv")
    stats = sinter.read_stats_from_csv_files("r.csv")
    assert counts(stats) == counts(resumed) == counts(mbbp.simulate(**arguments))
    assert [stat.custom_counts["unconverged"] for stat in stats] == [result.unconverged for result in resumed]
    subprocess.run(
        [SINTER, *"plot --in r.csv --x_func m.p --out chart.png".split()],
        check=True,
        env={**os.environ, "MPLBACKEND": "agg"},
    )
    assert Path("chart.png").stat().st_size > 0


def test_dask_equals_a_local_run_though_a_worker_dies(tmp_path):
    out, killed = tmp_path / "r.csv", threading.Event()
    arguments = dict(code="bb144", p=[0.06, 0.04], max_errors=6000, seed=5)
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False},
            local_directory=str(tmp_path),
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        victim, pid = next(iter(client.run(os.getpid).items()))

        def kill_once_busy():
            for _ in range(6000):
                if len(cluster.scheduler.workers[victim].processing) > 1:
                    os.kill(pid, signal.SIGKILL)
                    return killed.set()
                time.sleep(0.005)

        killer = threading.Thread(target=kill_once_busy)
        killer.start()
        mbbp.dask.collect(client, **{**arguments, "max_errors": 3000}, out=out)
        assert killed.is_set()
        killer.join()
        results = mbbp.dask.collect(client, **arguments, out=out)
        model = dict(dem=generated("repetition_code:memory", p=0.05).detector_error_model(), max_shots=777)
        assert counts(mbbp.dask.collect(client, **model, chunk_shots=100)) == counts(mbbp.simulate(**model))
        memory = dict(code=["surface:3", "toric:3"], p="0.01..0.02:2", noise="circuit", min_confidence=1, max_shots=300)
        remote, local = mbbp.dask.collect(client, **memory), mbbp.simulate(**memory)
        assert (
            counts(remote) == counts(local) and [r.discards for r in remote] == [r.discards for r in local] != [0] * 4
        )
        study = dict(circuit=generated("surface_code:rotated_memory_z"), decoder=["auto", "pymatching"], max_shots=900)
        study.update(postselect=lambda index, coords: index < 3, per_observable=True)
        remote, local = mbbp.dask.collect(client, **study), mbbp.simulate(**study)
        assert counts(remote) == counts(local) and [vars(r) for r in remote] == [vars(r) for r in local]
    assert counts(results) == counts(mbbp.simulate(**arguments)) == counts(sinter.read_stats_from_csv_files(out))


def test_a_worker_refuses_a_point_whose_id_it_does_not_share():
    sweep = mbbp._sweep.sweep("bb72", [0.03, 0.05], None, "bit-flip", "bp")
    parcel = mbbp._ranges.parcels(sweep, sweep.checked_tasks(), 0)[1]
    shots, _, _ = mbbp.dask._decode(parcel, 0, 10)
    assert shots == 10
    parcel.strong_id = "of another version"
    with pytest.raises(RuntimeError, match="same version"):
        mbbp.dask._decode(parcel, 0, 10)


def test_rows_of_an_older_method_warn(tmp_path):
    out = tmp_path / "r.csv"
    [first] = mbbp.simulate("bb72", 0.05, max_shots=100, out=out)
    out.write_text(out.read_text().replace(first.strong_id, "older"))
    with pytest.warns(UserWarning, match="100 shots of auto .* older method"):
        assert counts(mbbp.simulate("bb72", 0.05, max_shots=100, out=out)) == counts([first])
