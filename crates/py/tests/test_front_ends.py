"""The same jobs through the command line and through Python."""

import csv
import io
import json
import shutil
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from conftest import BINARY, generated

import mbbp

SHOTS = 400


def command(name, job):
    words = [BINARY, name]
    for keyword, value in job.items():
        flag = "--" + keyword.replace("_", "-")
        for one in value if isinstance(value, list) else [value]:
            words += [flag] if one is True else [flag, str(one)]
    return words


def from_cli(job, name="simulate"):
    done = subprocess.run(command(name, job), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout, [line.removeprefix("warning: ") for line in done.stderr.splitlines()]


def from_python(function, job):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return function(**job), [str(warning.message) for warning in caught]


def column(table, name):
    header, *rows = table.splitlines()
    start = (header + " ").find(f" {name} ") + 1
    return [row[start:].split()[0] if start else None for row in rows]


def points(path):
    """The shots of each id in a results file."""
    shots = {}
    for row in csv.DictReader(io.StringIO(Path(path).read_text())):
        shots[row["strong_id"]] = shots.get(row["strong_id"], 0) + int(row["shots"])
    return shots


@pytest.fixture(autouse=True)
def files(cli):
    for folder, code in (("a", "bb72"), ("b", "surface:3")):
        Path(folder).mkdir()
        cli(f"code {code} --save {folder}/code.json")
    code = mbbp.Code("bb72")
    for name, matrix in (("h", code.hz), ("ht", code.hz.T), ("l", code.lz)):
        scipy.io.mmwrite(f"{name}.mtx", matrix.astype(int))
    np.savetxt("priors.txt", np.linspace(0.02, 0.08, code.n))
    Path("d=3,r=3.stim").write_text(str(generated("surface_code:rotated_memory_z", rounds=3)))
    Path("twelve.dem").write_text("".join(f"error(0.03) D{n} L{n}\nerror(0.2) D{n}\n" for n in range(12)))
    Path("damaged.dem").write_text("error(0.1) D0 L0\nerror(2) D0\n")


JOBS = {
    "codes": {"code": ["bb72", "surface:3"], "p": [0.04, 0.06], "decoder": ["auto", "bposd:order=3"]},
    "rounds": {"code": "surface:3", "p": 0.02, "noise": "phenomenological", "rounds": 4, "seed": 5, "shard": "2/3"},
    "discards": {"code": "bb72", "p": 0.08, "noise": "depolarizing", "min_confidence": 1.5},
    "repeats": {"code": ["bb72", "bb72"], "p": [0.05, 0.05], "decoder": ["auto", "auto:effort=1"]},
    "namesakes": {"code": ["a/code.json", "b/code.json"], "p": 0.05},
    "audit": {"code": "bb72", "p": 0.06, "decoder": "bposd:iters=2,order=0", "audit": True},
    "circuit": {"circuit": "d=3,r=3.stim"},
    "observables": {"dem": "twelve.dem", "rounds": 12},
    "idle noise": {"dem": "twelve.dem", "noise": "bit-flip"},
    "checks": {"checks": "h.mtx", "observables": "l.mtx", "p": 0.05, "noise": "bit-flip"},
    "priors": {"checks": "ht.mtx", "transpose": True, "observables": "l.mtx", "priors": "priors.txt"},
}
WARNINGS = {"repeats": "only 1 differ", "idle noise": "is ignored"}


@pytest.mark.parametrize("name", JOBS)
def test_a_job_has_the_same_ids_labels_counts_rates_and_warnings(name):
    job = {**JOBS[name], "max_shots": SHOTS}
    results, python_warnings = from_python(mbbp.simulate, job)
    rows = list(csv.DictReader(io.StringIO(from_cli({**job, "csv": True})[0])))
    table, cli_warnings = from_cli(job)

    fields = ("strong_id", "decoder", "shots", "errors", "discards")
    assert [[row[field] for field in fields] for row in rows] == [[str(getattr(r, f)) for f in fields] for r in results]
    assert [json.loads(row["json_metadata"]) for row in rows] == [result.json_metadata for result in results]
    assert sum(result.errors for result in results) > 0
    assert [json.loads(row["custom_counts"]).get("missed") for row in rows] == [result.missed for result in results]
    assert column(table, "missed") == [None if result.missed is None else str(result.missed) for result in results]
    assert bool(results[0].missed) == (name == "audit")
    assert cli_warnings == python_warnings
    assert [WARNINGS.get(name, "none") in warning for warning in cli_warnings] == [True] * (name in WARNINGS)

    has_rounds = bool({"rounds", "r"} & set(results[0].json_metadata))
    for unit, heading in (("round", "rate/round"), ("qubit", "rate/round/qubit" if has_rounds else "rate/qubit")):
        for result, cell in zip(results, column(table, heading), strict=True):
            if unit == "round" and not has_rounds:
                assert cell is None
                pytest.raises(ValueError, result.rate_per, unit)
            else:
                assert result.rate_per(unit) == pytest.approx(float(cell), rel=1e-3)


@pytest.mark.parametrize("name", JOBS)
def test_each_resumes_the_run_of_the_other(name):
    job = {**JOBS[name], "out": "results.csv"}
    from_cli({**job, "max_shots": 100})
    ids = set(points("results.csv"))
    from_python(mbbp.simulate, {**job, "max_shots": 200})
    from_cli({**job, "max_shots": 300})
    assert points("results.csv") == dict.fromkeys(ids, 300)


@pytest.mark.parametrize("cli_is_first", [True, False])
def test_matrices_in_memory_and_in_files_resume_each_other_but_other_matrices_do_not(cli_is_first):
    code, job = mbbp.Code("bb72"), {"p": 0.05, "out": "results.csv"}
    runs = [
        lambda shots: from_cli({**job, "checks": "h.mtx", "observables": "l.mtx", "max_shots": shots}),
        lambda shots: mbbp.simulate(**job, checks=code.hz, observables=code.lz, max_shots=shots),
    ]
    for shots, run in zip((100, 200), runs if cli_is_first else reversed(runs), strict=True):
        run(shots)
    assert list(points("results.csv").values()) == [200]
    from_python(mbbp.simulate, {**job, "checks": code.hx, "observables": code.lx, "max_shots": 50})
    assert list(points("results.csv").values()) == [200, 50]


def test_namesakes_resume_under_the_label_that_python_gave_them_in_version_0_2():
    job = {"p": 0.05, "out": "results.csv"}
    for folder in "ab":
        mbbp.simulate(f"{folder}/code.json", **job, max_shots=100)
    ids = set(points("results.csv"))
    mbbp.simulate(["a/code.json", "b/code.json"], **job, max_shots=200)
    from_cli({**job, "code": ["a/code.json", "b/code.json"], "max_shots": 300})
    assert points("results.csv") == dict.fromkeys(ids, 300)


MISTAKES = [
    ({"code": "not enough memory", "p": 0.1}, ValueError),
    ({"code": "bb72", "p": 1.5}, ValueError),
    ({"code": "bb72", "p": 0.1, "rounds": 3}, ValueError),
    ({"code": "bb72", "p": 0.1, "decoder": "bp", "min_confidence": 1}, ValueError),
    ({"code": "missing.json", "p": 0.1}, FileNotFoundError),
    ({"checks": "missing.mtx", "observables": "l.mtx", "p": 0.1}, FileNotFoundError),
    ({"checks": "ht.mtx", "observables": "l.mtx", "p": 0.1}, ValueError),
    ({"checks": "h.mtx", "observables": "l.mtx", "p": 0.1, "out": "h.mtx"}, ValueError),
    ({"dem": "damaged.dem"}, ValueError),
    ({"dem": "d=3,r=3.stim"}, ValueError),
    ({"dem": "twelve.dem", "noise": "depolarizing"}, ValueError),
    ({"code": "bb72", "p": 0.1, "out": "missing/results.csv"}, FileNotFoundError),
    ({"code": "bb72", "p": 0.1, "out": "a"}, IsADirectoryError),
]
KEYWORDS = {"circuit=": "--circuit", "dem=": "--dem", "checks=": "--checks", "observables=": "--observables"}


@pytest.mark.parametrize(("job", "kind"), MISTAKES)
def test_a_mistake_has_the_same_cause_and_names_no_flag_in_python(job, kind):
    done = subprocess.run(command("simulate", job), capture_output=True, text=True)
    with pytest.raises(kind) as raised:
        mbbp.simulate(**job)
    assert done.returncode == 1 and type(raised.value) is kind
    message = getattr(raised.value, "strerror", None) or str(raised.value)
    assert "--" not in message
    spellings = {**KEYWORDS, "transpose=True": "--transpose", "mbbp.catalogue()": "`mbbp code`"}
    for keyword, flag in spellings.items():
        message = message.replace(keyword, flag)
    assert message in done.stderr


def test_estimates_have_the_same_labels_and_rates_per_round():
    job = {"dem": "twelve.dem", "rounds": 12, "threads": 1, "precision": 0.2, "method": "strata"}
    [estimate], _ = from_python(mbbp.estimate, job)
    table, _ = from_cli(job, "estimate")
    assert estimate.rate_per("round") == pytest.approx(float(column(table, "rate/round")[0]), rel=1e-3)
    printed = json.loads(from_cli({**job, "json": True}, "estimate")[0])
    assert estimate.json_metadata.items() <= printed.items()


def test_both_explain_in_the_same_words():
    job = {"circuit": "d=3,r=3.stim", "max_shots": 10, "explain": True}
    [result], [note] = mbbp.simulate(**job), from_cli(job)[1]
    assert "shortlist" in result.explanation and note.endswith(result.explanation)
    assert mbbp.Decoder.from_circuit("d=3,r=3.stim").explain() == result.explanation
    Path("shots.01").write_text("")
    _, notes = from_cli({"circuit": "d=3,r=3.stim", "in": "shots.01", "explain": True}, "decode")
    assert notes == [f"note: {result.explanation}"]


def test_both_print_the_same_rows_for_a_dash(capsys):
    job = {"code": "bb72", "p": 0.05, "max_shots": SHOTS, "out": "-"}
    mbbp.simulate(**job)
    rows = [list(csv.DictReader(io.StringIO(text))) for text in (capsys.readouterr().out, from_cli(job)[0])]
    assert [{**row, "seconds": 0} for row in rows[0]] == [{**row, "seconds": 0} for row in rows[1]] != []


@pytest.mark.parametrize(
    ("name", "warning_count"), [("f.svg", 0), ("f.PNG", 0), ("f", 0), ("f.eps", 1), ("f.pdf", None)]
)
def test_a_chart_has_the_same_bytes_and_warnings(name, warning_count):
    mbbp.simulate("bb72", [0.05, 0.07], max_shots=SHOTS, out="results.csv")
    done = subprocess.run([BINARY, "plot", "results.csv", "--out", name], capture_output=True, text=True)
    if warning_count is None:
        with pytest.raises(ValueError) as raised:
            mbbp.plot("results.csv", name)
        assert done.stderr == f"error: {raised.value}\n" and not Path(name).exists()
        return
    shutil.move(name, "from-cli")
    _, python_warnings = from_python(mbbp.plot, {"files": "results.csv", "out": name})
    assert Path(name).read_bytes() == Path("from-cli").read_bytes()
    assert done.stderr.splitlines() == [f"warning: {warning}" for warning in python_warnings]
    assert len(python_warnings) == warning_count


def labels(path, key):
    return [json.loads(row["json_metadata"])[key] for row in csv.DictReader(io.StringIO(Path(path).read_text()))]


def test_an_input_that_resumes_under_another_name_takes_it_for_its_new_points_too():
    code, job = mbbp.Code("bb72"), {"out": "results.csv", "max_shots": 100}
    mbbp.simulate(checks=code.hz, observables=code.lz, p=0.05, **job)
    _, said = from_cli({**job, "checks": "h.mtx", "observables": "l.mtx", "p": [0.04, 0.05, 0.06]})
    assert (labels("results.csv", "checks"), said) == (["checks"] * 3, [])


def test_a_copy_of_a_code_does_not_take_over_its_estimate():
    shutil.copytree("b", "c")
    job = {"p": 0.01, "precision": 0.3, "threads": 1, "out": "results.csv"}
    from_cli({**job, "code": "b/code.json"}, "estimate")
    estimates, _ = from_python(mbbp.estimate, {**job, "code": ["b/code.json", "c/code.json"]})
    assert [estimate.json_metadata["code"] for estimate in estimates] == ["code.json", "c/code.json"]


def test_distance_takes_the_same_files():
    job = {"checks": "ht.mtx", "observables": "l.mtx", "transpose": True}
    assert mbbp.distance(**job).lower == 6 and "6, exact" in from_cli(job, "distance")[0]
