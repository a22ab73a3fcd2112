"""A circuit means to us what it means to Stim. Anything else is refused by its name and its line."""

import itertools
import re

import numpy as np
import pytest
import stim
from random_circuits import random_circuit

import mbbp

pytestmark = pytest.mark.filterwarnings("ignore:.*(gauge|does nothing)")
SEEDS = range(300)
ENDING = "\nX_ERROR(0.1) 0 1\nM 0 1\nDETECTOR rec[-1] rec[-2]\nOBSERVABLE_INCLUDE(0) rec[-1]"


def stims_model(text):
    # Stim's own analysis takes twice as long for each further depth of loops.
    return (
        stim.Circuit(text)
        .flattened()
        .detector_error_model(approximate_disjoint_errors=True, allow_gauge_detectors=True)
    )


def faults(decoder):
    effects = np.vstack([decoder.checks.toarray(), decoder.observables.toarray()]).T
    return dict(zip(map(bytes, effects), decoder.priors, strict=True))


def mean_signs(faults, parities):
    """Two models are the same distribution if these agree for every parity, however each writes its gauge."""
    effects = np.array([list(effect) for effect in faults])
    return np.prod(1 - 2 * np.array([*faults.values()]) * (parities @ effects.T % 2), axis=1)


def assert_same_model(text):
    ours = faults(mbbp.Decoder.from_circuit(text, "bp"))
    theirs = faults(mbbp.Decoder.from_dem(stims_model(text), "bp"))
    if 0.5 not in theirs.values():
        assert ours == pytest.approx(theirs, rel=1e-6), text
        return
    single = np.eye(len(next(iter(ours))), dtype=int)
    parities = np.vstack([single, *(single + np.roll(single, step, axis=1) for step in (1, 2, 3))])
    # Which cases of a disjoint channel merge depends on how the gauge is written, and that shows in second order.
    assert mean_signs(ours, parities) == pytest.approx(mean_signs(theirs, parities), rel=0.02, abs=1e-6), text


def test_the_random_circuits_use_all_of_stim():
    texts = "\n".join(map(random_circuit, SEEDS)).upper()
    names = {alias for gate in stim.gate_data().values() for alias in gate.aliases}
    assert names <= set(re.findall(r"\w+", texts))


def test_random_circuits_have_stims_model():
    for seed in SEEDS:
        assert_same_model(random_circuit(seed))


def test_random_circuits_have_stims_shots():
    shots = 20_000
    for seed in SEEDS[:100]:
        text = random_circuit(seed)
        ours = np.hstack(mbbp.sample(circuit=text, shots=shots, seed=seed))[:, -30:]
        theirs = stim.Circuit(text).compile_detector_sampler(seed=seed).sample(shots, append_observables=True)[:, -30:]
        a, b = (bits.T.astype(np.float32) @ bits.astype(np.float32) for bits in (ours, theirs))
        assert (abs(a - b) <= 6 * np.sqrt(a + b + 1)).all(), text


@pytest.mark.parametrize(
    "start",
    [
        f"PAULI_CHANNEL_2({','.join(['0.06666667'] * 15)}) 0 1",
        "HERALDED_PAULI_CHANNEL_1(0.5, 0.25, 0.25000005, 0) !0\nDETECTOR rec[-1]",
        "E(0.1) !X0 * X1 *",
        "X_ERROR() 0\nPAULI_CHANNEL_1(0.1,,0.2) 1",
        "H 0\nI[R_Z(theta=0.25*pi)] 0\nH 0",
        "X_ERROR[a[b](0.1) 0 # comment",
        "REPEAT 2 { X_ERROR(0.1) 0\n} REPEAT 3{\nX_ERROR(0.2) 1\n}X_ERROR(0.3) 1",
        "REPEAT 1 {\n" * 64 + "X_ERROR(0.1) 0\n" + "}\n" * 64,
        # Noise of prior ½ on a detector of its own, beside a gauge.
        "H 2\nCX 2 3\nM 2 3\nDETECTOR rec[-1]\nDETECTOR rec[-2]\nDEPOLARIZE1(0.75) 5\nM 5\nDETECTOR rec[-1]",
    ],
)
def test_what_stim_reads_is_read(start):
    assert_same_model(start + ENDING)


@pytest.mark.parametrize(
    "line",
    [
        *("LEAKAGE(1.2) 0", "RELAX 0", "RL(0.1) 0", "CX(0.1,0.1) 0 1", "SWAP(0,0,0,0.1) 0 1", "T 0"),
        *("II(0.1) 0 1", "I_ERROR(0.6,0.6) 0", "H() 0", "X_ERROR(0.1,) 0", "X_ERROR(0.1)0"),
        *("DEPOLARIZE1(0.8) 0", "DEPOLARIZE2(0.95) 0 1", "PAULI_CHANNEL_1(0.5,0.5,1e-6) 0", "MPP X0*Z0", "MPAD 2"),
        *("ELSE_CORRELATED_ERROR(0.1) X0", "CX 0 sweep[0]", "X 0 {", "REPEAT 0 {", "REPEAT 2", "H 0;H 1"),
    ],
)
def test_what_stim_refuses_is_refused_by_name_and_line(line):
    text = "TICK\n" + line + ENDING
    with pytest.raises(ValueError):
        stims_model(text)
    with pytest.raises(ValueError, match=rf"line 2: .*\b{re.match(r'[A-Z_12]+', line)[0]}\b"):
        mbbp.Decoder.from_circuit(text)


def test_noise_that_is_meant_for_another_simulator_is_named():
    with pytest.warns(UserWarning, match="line 2: I_ERROR does nothing"):
        mbbp.Decoder.from_circuit("TICK\nI_ERROR[LEAKAGE(p=0.2)] 0" + ENDING)


def test_a_circuit_object_keeps_every_digit():
    circuit, body = stim.Circuit(), stim.Circuit()
    circuit.append("PAULI_CHANNEL_1", [1], [2 / 3, 1 / 6, 1 / 6], tag="a)]\\")
    body.append("X_ERROR", [0], 0.0012345678912)
    circuit.append(stim.CircuitRepeatBlock(1, body, tag="]"))
    circuit += stim.Circuit("M 0 1\nDETECTOR(1, 2) rec[-2]\nOBSERVABLE_INCLUDE(0) rec[-1]")
    assert mbbp.Decoder.from_circuit(circuit).priors.tolist() == [0.0012345678912, pytest.approx(5 / 6, rel=1e-12)]


@pytest.mark.parametrize("has_centre", [True, False])
def test_the_distance_of_a_surface_code_without_its_centre_qubit(has_centre):
    """The four checks at the hole no longer commute. They are a gauge, and only their products in pairs are checks."""
    code = mbbp.Code("surface:5")
    qubits = [qubit for qubit in range(25) if has_centre or qubit != 12]
    products = {
        pauli: [[q for q in row.indices if q in qubits] for row in h]
        for pauli, h in zip("XZ", (code.hx, code.hz), strict=True)
    }
    measure = {
        pauli: "MPP " + " ".join("*".join(f"{pauli}{q}" for q in row) for row in rows)
        for pauli, rows in products.items()
    }
    logical = code.lz[0].toarray()[0]
    if logical[12]:
        logical ^= next(row for row in code.hz.toarray() if row[12])
    lines = [measure["X"], "X_ERROR(0.01) " + " ".join(map(str, qubits)), "M " + " ".join(map(str, range(25)))]
    # Only a logical that commutes with the cut X checks is deterministic, as one that avoids the hole does.
    for name, rows in (("DETECTOR", products["Z"]), ("OBSERVABLE_INCLUDE(0)", [np.flatnonzero(logical)])):
        lines += [name + "".join(f" rec[{qubit - 25}]" for qubit in row) for row in rows]
    text = "\n".join(lines)
    found = [mbbp.distance(circuit=text), mbbp.distance(dem=stims_model(text))]
    assert [distance[:2] for distance in found] == [(5, 5) if has_centre else (4, 4)] * 2


def test_distances_with_a_gauge_are_those_of_brute_force():
    random, seen = np.random.default_rng(7), set()
    for _ in range(150):
        effects = np.unique((random.random((12, 9)) < 0.25).astype(int), axis=0)
        effects = effects[effects.any(axis=1)]
        priors = random.choice([0.1, 0.5, 0], len(effects), p=[0.75, 0.2, 0.05])
        names = [f"D{bit}" for bit in range(8)] + ["L0"]
        lines = [
            f"error({p}) " + " ".join(itertools.compress(names, effect))
            for p, effect in zip(priors, effects, strict=True)
        ]
        sets = np.array([*itertools.product([0, 1], repeat=len(effects))])
        sets = sets[(sets @ effects % 2 == [0] * 8 + [1]).all(axis=1) & ~sets[:, priors == 0].any(axis=1)]
        if len(sets):
            found = mbbp.distance(dem="\n".join(lines))
            logicals = {tuple(np.flatnonzero(row * (priors != 0.5))) for row in sets}
            assert found.lower == found.upper == min(map(len, logicals)) and tuple(found.witness) in logicals
            seen.add(found.lower)
    assert {0, 1, 2, 3} <= seen


def test_noise_of_one_half_in_a_circuit_is_a_fault_and_a_witness_names_no_line_that_never_happens():
    assert mbbp.distance(circuit="X_ERROR(0.5) 0" + ENDING).upper == 2
    assert mbbp.distance(dem="error(0) D0\nerror(0.1) D0\nerror(0.1) D0 L0").witness == [1, 2]
