"""Post-selection, a decoder's own model, and fits."""

import fcntl
import json
import os
import pty
import re
import struct
import subprocess
import termios

import numpy as np
import pytest
import sinter
import stim
from conftest import BINARY, ROOT, generated

import mbbp

SURFACE = generated("surface_code:rotated_memory_z", rounds=3, p=0.01)
COORDINATES = SURFACE.get_detector_coordinates()


@pytest.mark.parametrize(
    "rule",
    [
        "coords[2]==1",
        "coords[0] == 0 or len(coords) == 2 or coords[-1] >= 3",
        "not coords[1] < 4 and (index % 3 == 1 or coords[0] - 2 * coords[2] == -2)",
        "(coords[0] or 5) == 5 or coords[2] < 1e-3",
        "1 < coords[0] <= 2.5 and -index % 4 != 1",
    ],
)
def test_every_form_of_a_mask_discards_what_python_would(rule, tmp_path):
    def function(index, coords):
        return eval(rule)

    mask = np.array([function(index, coords) for index, coords in COORDINATES.items()])
    events, flips = mbbp.sample(circuit=SURFACE, shots=2000)
    decoded, reports = mbbp.Decoder.from_circuit(SURFACE).predict_batch(events, report=True)
    passes = ~events[:, mask].any(axis=1)
    kept = passes & (reports.confidence >= 1)
    expected = ((~passes).sum(), (~kept).sum(), (decoded != flips)[kept].sum())

    (tmp_path / "mask.01").write_text("".join(str(int(bit)) for bit in mask) + "\n")
    forms = [
        rule,
        function,
        mask,
        np.packbits(mask, bitorder="little"),
        tmp_path / "mask.01",
        str(tmp_path / "mask.01"),
    ]
    results = [mbbp.simulate(circuit=SURFACE, postselect=form, min_confidence=1, max_shots=2000)[0] for form in forms]
    assert {(result.postselected, result.discards, result.errors) for result in results} == {expected}
    [other] = mbbp.simulate(circuit=SURFACE, postselect=np.roll(mask, 1), min_confidence=1, max_shots=1)
    assert len({result.strong_id for result in results}) == 1 and other.strong_id != results[0].strong_id


def test_counts_under_a_mask_agree_with_sinters():
    mask = np.packbits([coords[2] == 1 for coords in COORDINATES.values()], bitorder="little")
    task = sinter.Task(circuit=SURFACE, postselection_mask=mask)
    [theirs] = sinter.collect(num_workers=1, tasks=[task], decoders=["pymatching"], max_shots=50_000)
    [ours] = mbbp.simulate(circuit=SURFACE, decoder="pymatching", postselect=mask, max_shots=theirs.shots)
    for own, other in ((ours.discards, theirs.discards), (ours.errors, theirs.errors)):
        assert own > 150 and abs(own - other) < 5 * np.sqrt(own + other)


def test_one_run_holds_the_counts_of_every_least_confidence(tmp_path):
    study = dict(circuit=SURFACE, postselect="index < 2", max_shots=3000)
    mbbp.simulate(**{**study, "max_shots": 1000}, out=tmp_path / "r.csv")
    mbbp.simulate(**study, out=tmp_path / "r.csv")
    [stats] = sinter.read_stats_from_csv_files(tmp_path / "r.csv")
    bands = {key.removeprefix("confidence_from_"): count for key, count in stats.custom_counts.items()}
    for least in (0.5, 2, 4):
        [result] = mbbp.simulate(**study, min_confidence=least)
        above = [key for key in bands if re.fullmatch(r"[\d.]+", key) and float(key) >= least]
        assert sum(bands[key] for key in above) == result.shots - result.discards
        assert sum(bands.get(f"{key}_errors", 0) for key in above) == result.errors
    mbbp.plot(tmp_path / "r.csv", tmp_path / "c.svg", x="discards")
    assert "discarded" in (tmp_path / "c.svg").read_text()


def test_a_decoder_with_the_wrong_model_gets_the_same_shots(cli, tmp_path):
    true = stim.Circuit(mbbp.circuit("toric:3", p=0.01, rounds=2, detectors="basis"))
    faults = [item for item in true.detector_error_model().flattened() if item.type == "error"]
    flat = stim.DetectorErrorModel()
    for fault in reversed(faults):
        flat.append("error", 0.05 if len(fault.targets_copy()) > 2 else 1e-3, fault.targets_copy())
    true.to_file("true.stim")
    flat.to_file("flat.dem")
    events, flips = mbbp.sample(circuit="true.stim", shots=1000)
    wrong = mbbp.Decoder.from_dem(flat).predict_batch(events) != flips

    study = dict(circuit="true.stim", per_observable=True, max_shots=1000)
    [right], [result] = mbbp.simulate(**study), mbbp.simulate(**study, decoder_dem="flat.dem")
    assert result.errors == wrong.any(axis=1).sum() > right.errors
    assert result.errors_by_observable == wrong.sum(axis=0).tolist()
    [same] = mbbp.simulate(**study, decoder_circuit=true)
    assert same.errors_by_observable == right.errors_by_observable and same.strong_id != right.strong_id
    table = cli("simulate --circuit true.stim --decoder-dem flat.dem --per-observable --max-shots 1000 --out r.csv")
    assert ",".join(map(str, result.errors_by_observable)) in table.decode()
    assert result.strong_id in (tmp_path / "r.csv").read_text()


@pytest.mark.parametrize(
    "options, words",
    [
        (dict(decoder_dem="error(0.1) D0 L0"), "has 24 detectors, but the decoder is built for model, with 1"),
        (dict(decoder_dem="error(0.1) D23 L1"), "has 1 observables"),
        (dict(decoder_circuit=SURFACE, audit=True), "an audit needs"),
        (dict(postselect=[1, 0]), "has 2 bits, but there are 24 detectors"),
        (dict(postselect=[3, 7]), "not their indices"),
        (dict(postselect="coords[3]=1"), "expected an operator"),
        (dict(postselect="coords[2]==1", stream=True), "does not apply to a stream"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, words):
    with pytest.raises(ValueError, match=words):
        mbbp.simulate(circuit=SURFACE, **options)


def test_only_simulate_takes_these_options():
    for function in (mbbp.estimate, mbbp.budget):
        with pytest.raises(ValueError, match="post-selection is for simulate"):
            function(circuit=SURFACE, postselect="index == 0")
    with pytest.warns(UserWarning, match="covers no detector"):
        mbbp.simulate(circuit=SURFACE, postselect="coords[7] != 1", max_shots=1)


def test_the_toric_code_under_matching_has_its_known_threshold(cli):
    codes = ["toric:8", "toric:12", "toric:16"]
    results = mbbp.simulate(codes, "0.09..0.115:6", decoder="pymatching", max_shots=4000, out="r.csv")
    [found] = mbbp.fit(results, "threshold")
    assert abs(found.value - 0.103) < found.high - found.low < 0.012
    assert len(found.points) + len(found.left_out) == 18
    assert mbbp.fit("r.csv", "threshold") == mbbp.fit(sinter.read_stats_from_csv_files("r.csv"), "threshold") == [found]
    assert json.loads(cli("fit r.csv --threshold --json"))["high"] == found.high
    assert str(found) in cli("fit r.csv --threshold").decode()
    with pytest.raises(ValueError, match="do not cross"):
        mbbp.fit(results, "threshold", where={"p": [0.09, 0.095]})


def test_the_study_of_the_walkthrough_runs_at_a_tiny_size(cli, tmp_path):
    page = (ROOT / "docs/walkthrough.md").read_text().partition("## A study")[2]
    [script] = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    for usual, tiny in (
        ("(3, 5, 7)", "(3, 5)"),
        ("10_000", "3000"),
        ("0.005, 0.007, 0.009, 0.011", "0.005, 0.009, 0.014, 0.02"),
    ):
        assert usual in script
        script = script.replace(usual, tiny)
    exec(script.replace('"auto"', '"auto:effort=0.1"'), {})
    outputs = [cli(command).decode() for command in re.findall(r"^mbbp (.*)", page, re.MULTILINE)]
    assert outputs[0].count(": threshold 0.0") == 2 and outputs[1].count("Λ = ") == 2
    assert all(path.stat().st_size > 0 for path in (tmp_path / "threshold.png", tmp_path / "lambda.png"))


def test_a_run_fits_a_terminal_of_80_columns():
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    command = "simulate bb72 --noise phenomenological --p 0.03 --max-shots 500 --decoder auto --decoder bp:iters=2"
    with subprocess.Popen([BINARY, *command.split()], stdout=theirs, stderr=theirs, env={"TERM": "xterm"}):
        os.close(theirs)
        shown = b""
        try:
            while piece := os.read(ours, 4096):
                shown += piece
        except OSError:
            pass
    lines = re.split(r"[\r\n]+", re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", shown.decode()))
    assert max(map(len, lines)) <= 80
    assert all(any(words in line for line in lines) for words in (" errors in ", "rate/round/qubit", "verdict"))
