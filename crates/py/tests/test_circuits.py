"""Circuits as input, against Stim."""

import json

import numpy as np
import pytest
import sinter
import stim
from conftest import generated

import mbbp

HERALDED = stim.Circuit("""
    R 0 1 2
    REPEAT 3 {
        HERALDED_ERASE(0.2) 0 1 2
        DETECTOR rec[-3]
        DETECTOR rec[-2]
        DETECTOR rec[-1]
        PAULI_CHANNEL_2(0.01,0,0,0.02,0.03,0,0,0,0,0,0,0,0,0,0.01) 0 1
        E(0.05) X2
        ELSE_CORRELATED_ERROR(0.1) X1
    }
    M 0 1 2
    DETECTOR rec[-1] rec[-2]
    DETECTOR rec[-2] rec[-3]
    OBSERVABLE_INCLUDE(0) rec[-1]
""")
# The two detectors in the middle are random, and their sum is not.
GAUGED = stim.Circuit("""
    R 0 1 2
    H 0
    CX 0 1
    X_ERROR(0.1) 0 1 2
    CX 2 1
    M 2 0 1
    DETECTOR rec[-3]
    DETECTOR rec[-2]
    DETECTOR rec[-1]
    OBSERVABLE_INCLUDE(0) rec[-3]
""")
CIRCUITS = {
    "repetition": generated("repetition_code:memory", rounds=40),
    "surface": generated("surface_code:rotated_memory_x"),
    "unrotated": generated("surface_code:unrotated_memory_z", rounds=3),
    "colour": generated("color_code:memory_xyz", rounds=5),
    "bicycle": stim.Circuit(mbbp.circuit("coprime30", 3, 0.004)),
    "univariate": stim.Circuit(mbbp.circuit("ub:14:1+x+x^2+x^3:2", 3, 0.002, "x", noise="si1000")),
    "split": stim.Circuit(mbbp.circuit("colour:3", 4, 0.01, detectors="basis")),
    "heralded": HERALDED,
    "gauged": GAUGED,
}


def stims_faults(circuit):
    faults = {}
    dem = circuit.detector_error_model(approximate_disjoint_errors=True, allow_gauge_detectors=True)
    for line in dem.flattened():
        if line.type == "error":
            effect, [p] = frozenset(map(str, line.targets_copy())), line.args_copy()
            faults[effect] = p + faults.get(effect, 0) * (1 - 2 * p)
    return faults


@pytest.mark.filterwarnings("ignore:.*gauge")
@pytest.mark.parametrize("name", CIRCUITS)
def test_our_model_is_stims_fault_by_fault(name):
    decoder = mbbp.Decoder.from_circuit(CIRCUITS[name], "bp")
    columns = zip(decoder.checks.T.tolil().rows, decoder.observables.T.tolil().rows, decoder.priors, strict=True)
    ours = {frozenset([*(f"D{d}" for d in ds), *(f"L{k}" for k in ls)]): p for ds, ls, p in columns}
    assert ours == pytest.approx(stims_faults(CIRCUITS[name]), rel=1e-9)


@pytest.mark.filterwarnings("ignore:.*gauge")
@pytest.mark.parametrize("name", CIRCUITS)
def test_our_shots_have_the_rates_of_stims(name):
    shots = 40_000
    ours = np.hstack(mbbp.sample(circuit=CIRCUITS[name], shots=shots, seed=1))
    theirs = CIRCUITS[name].compile_detector_sampler(seed=2).sample(shots, append_observables=True).view(np.uint8)
    # Pairs of columns too, since the model of a disjoint channel gets single ones nearly right.
    a, b = (bits.T.astype(np.float32) @ bits.astype(np.float32) for bits in (ours, theirs))
    assert (abs(a - b) <= 5.5 * np.sqrt(a + b + 1)).all()


def test_a_heralded_circuit_is_sampled_itself_and_resumes(tmp_path):
    heralds = "".join(f"DETECTOR rec[-{back}]\n" for back in (1, 2, 3))
    checks = "DETECTOR rec[-1] rec[-2]\nDETECTOR rec[-2] rec[-3]\n"
    circuit = stim.Circuit(f"HERALDED_ERASE(0.3) 0 1 2\n{heralds}M 0 1 2\n{checks}OBSERVABLE_INCLUDE(0) rec[-1]")
    # Only if all three are erased is the decoder left to guess.
    expected = 50_000 * 0.3**3 / 2
    [whole] = mbbp.simulate(circuit=circuit, max_shots=50_000)
    [modelled] = mbbp.simulate(dem=circuit.detector_error_model(approximate_disjoint_errors=True), max_shots=50_000)
    assert abs(whole.errors - expected) < 4 * np.sqrt(expected) < abs(modelled.errors - expected)

    for count in (777, 50_000):
        [resumed] = mbbp.simulate(circuit=circuit, max_shots=count, threads=1, out=tmp_path / "r.csv")
    assert resumed.errors == whole.errors
    # Two shards can fail equally often by chance, but hardly at every length.
    first, second = (
        [mbbp.simulate(circuit=circuit, max_shots=count, shard=shard)[0].errors for count in (5000, 10_000, 20_000)]
        for shard in ("0/2", "1/2")
    )
    assert first != second
    with pytest.raises(ValueError, match="disjoint channels"):
        mbbp.estimate(circuit=circuit)


def test_python_and_the_command_line_agree_and_rows_say_what_they_are(cli):
    name = "d=3,p=0.01,r=8,kind=surface.stim"
    CIRCUITS["surface"].to_file(name)
    cli(f"simulate --circuit {name} --metadata lab=7 --min-confidence 1.5 --max-shots 900 --out r.csv")
    [stat] = sinter.read_stats_from_csv_files("r.csv")
    labels = {"circuit": name, "k": 1, "lab": 7, "min_confidence": 1.5}
    assert stat.json_metadata == sinter.comma_separated_key_values(name) | labels
    [result] = mbbp.simulate(circuit=name, metadata={"lab": 7}, min_confidence=1.5, max_shots=900)
    assert (result.strong_id, result.errors, result.discards) == (stat.strong_id, stat.errors, stat.discards)

    shots, flips = mbbp.sample(circuit=name, shots=900)
    predictions, reports = mbbp.Decoder.from_circuit(name).predict_batch(shots, report=True)
    kept = reports.confidence >= 1.5
    assert (result.errors, result.discards) == ((predictions != flips)[kept].sum(), (~kept).sum())
    assert result.discards > 0
    lines = "".join("".join(map(str, shot)) + "\n" for shot in shots).encode()
    assert list(map(int, cli(f"decode --circuit {name}", lines).split())) == predictions.ravel().tolist()


def test_rates_per_round_and_per_qubit_are_sinters():
    [result] = mbbp.simulate("coprime30", 0.008, noise="circuit", rounds=3, detectors="basis", max_shots=500)
    assert result.errors > 10
    per_round = sinter.shot_error_rate_to_piece_error_rate(result.rate, pieces=3, values=4)
    assert result.rate_per("round") == pytest.approx(per_round)
    assert 1 - (1 - result.rate_per("qubit")) ** 4 == pytest.approx(per_round)


def test_sinter_discards_our_doubtful_shots():
    decoders = {"all": mbbp.sinter.SinterDecoder(), **mbbp.sinter_decoders(min_confidence=[3])}
    tasks = [sinter.Task(circuit=CIRCUITS["surface"])]
    stats = sinter.collect(num_workers=1, tasks=tasks, decoders=[*decoders], custom_decoders=decoders, max_shots=4000)
    every, sure = sorted(stats, key=lambda stat: stat.decoder)
    assert every.discards == 0 and 0 < sure.discards < 2000 and sure.errors < every.errors / 2
    with pytest.raises(ValueError, match="no confidence"):
        mbbp.sinter.SinterDecoder("bposd", min_confidence=3)


def test_each_threshold_is_a_point_of_its_own_in_sinter():
    decoders = mbbp.sinter_decoders(min_confidence=[3, 4.5, 10])
    assert {name: decoder.min_confidence for name, decoder in decoders.items()} == {
        "mbbp-auto-confidence-3": 3,
        "mbbp-auto-confidence-4.5": 4.5,
        "mbbp-auto-confidence-10": 10,
    }
    with pytest.warns(UserWarning, match="does not hold the threshold"):
        assert mbbp.sinter_decoders(min_confidence=3)["mbbp-auto"].min_confidence == 3


def test_files_of_one_name_get_different_labels(tmp_path):
    paths = [tmp_path / folder / "memory.stim" for folder in "ab"]
    for path, name in zip(paths, ("surface", "colour"), strict=True):
        path.parent.mkdir()
        CIRCUITS[name].to_file(path)
    labels = [result.json_metadata["circuit"] for result in mbbp.simulate(circuit=paths, max_shots=10)]
    assert labels == ["a/memory.stim", "b/memory.stim"]
    twins = [mbbp.Code.from_matrices(np.zeros((0, 3)), hz) for hz in ([[1, 1, 0], [0, 1, 1]], [[1, 1, 0], [1, 0, 1]])]
    with pytest.raises(ValueError, match="both be labelled"):
        mbbp.simulate(twins, 0.1)


@pytest.mark.parametrize("distance", [3, 5])
@pytest.mark.parametrize(
    "name", ["repetition_code:memory", "surface_code:rotated_memory_z", "surface_code:unrotated_memory_x"]
)
def test_graphlike_distances_are_stims(name, distance):
    circuit = generated(name, distance, rounds=4)
    expected = len(circuit.shortest_graphlike_error())
    dem = circuit.detector_error_model(decompose_errors=True)
    assert [mbbp.distance(**source)[:2] for source in ({"circuit": circuit}, {"dem": dem})] == [(expected,) * 2] * 2


@pytest.mark.parametrize("name", ["colour", "bicycle", "univariate"])
def test_a_witness_names_error_lines_that_make_a_logical(name, cli):
    dem = CIRCUITS[name].detector_error_model()
    dem.to_file("m.dem")
    found = json.loads(cli("distance --dem m.dem --json"))
    lines = [line for line in dem.flattened() if line.type == "error"]
    flipped = set()
    for place, effect in zip(found["witness"], found["effects"], strict=True):
        assert effect.split() == list(map(str, lines[place].targets_copy()))
        flipped ^= set(effect.split())
    assert flipped and all(target.startswith("L") for target in flipped)
    assert found["lower"] == found["upper"] == len(found["witness"]) == mbbp.distance(circuit=CIRCUITS[name]).upper


def test_bb72_has_its_published_distance_and_count():
    found = mbbp.distance("bb72", noise="circuit", basis="x", detectors="basis", count=True)
    assert (found.lower, found.upper, found.lightest) == (6, 6, 1524)


@pytest.mark.parametrize("distance", [3, 5, 7])
def test_a_shuffled_surface_code_keeps_its_distance(distance):
    code, random = mbbp.Code(f"surface:{distance}"), np.random.default_rng(distance)
    qubits = random.permutation(code.n)
    hx, hz = (h[random.permutation(h.shape[0])][:, qubits] for h in (code.hx, code.hz))
    shuffled = mbbp.Code.from_matrices(hx, hz)
    for basis in "xz":
        circuit = stim.Circuit(mbbp.circuit(shuffled, 3, 0.001, basis))
        assert len(circuit.shortest_graphlike_error()) == mbbp.distance(circuit=circuit).lower == distance


def test_a_searched_schedule_is_what_it_claims(tmp_path):
    path = tmp_path / "found.schedule"
    search = mbbp.schedule("coprime30", timeout=4, rounds=2, out=path)
    assert search.tried > 1 and search.best.lower >= search.default.lower
    for schedule in (path, search.best.text):
        bases = [mbbp.distance("coprime30", noise="circuit", rounds=2, basis=b, schedule=schedule).upper for b in "xz"]
        assert search.best.lower <= min(bases) <= search.best.upper


def test_a_sweep_becomes_a_chart(tmp_path):
    out = tmp_path / "r.csv"
    results = mbbp.simulate(["surface:3", "surface:5"], "0.04..0.2:3", max_shots=3000, out=out)
    assert [result.json_metadata["p"] for result in results] == [0.04, 0.12, 0.2] * 2
    mbbp.merge([out], tmp_path / "sum.csv")
    for name in ("chart.svg", "chart.png"):
        mbbp.plot(tmp_path / "sum.csv", tmp_path / name, per="qubit")
    svg = (tmp_path / "chart.svg").read_text()
    assert all(words in svg for words in ("[[25,1,5]]", "per logical qubit", "crossing"))
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")
