"""`auto` on circuits."""

import random

import numpy as np
import pytest
import scipy.sparse
import stim

import mbbp


def model(name, distance, p):
    noise = dict.fromkeys(
        ["after_clifford_depolarization", "before_measure_flip_probability", "after_reset_flip_probability"], p
    )
    return stim.Circuit.generated(name, distance=distance, rounds=3, **noise).detector_error_model()


SMALL_MODELS = {
    "surface": lambda: model("surface_code:rotated_memory_z", 3, 0.001),
    "colour": lambda: model("color_code:memory_xyz", 3, 0.001),
    "bicycle": lambda: stim.Circuit(mbbp.circuit("bb:3,3:1+x+y:1+x^2+y^2", 1, 0.001)).detector_error_model(),
}


@pytest.mark.parametrize("name", SMALL_MODELS)
def test_no_fault_or_pair_loses_to_a_far_less_likely_correction(name):
    decoder = mbbp.Decoder.from_dem(SMALL_MODELS[name]())
    checks, observables = decoder.checks.astype(int), decoder.observables.astype(int)
    # The diagonal stands for the single faults.
    first, second = scipy.sparse.triu(checks.T @ checks).nonzero()
    errors = np.zeros((len(first), checks.shape[1]), np.uint8)
    errors[np.arange(len(first)), first] = 1
    errors[np.arange(len(first)), second] = 1

    corrections = decoder.decode_batch(errors @ checks.T % 2)
    assert not ((corrections ^ errors) @ checks.T % 2).any()
    is_wrong = ((corrections ^ errors) @ observables.T % 2).any(axis=1)
    costs = np.log((1 - decoder.priors) / decoder.priors)
    excess = corrections[is_wrong] @ costs - errors[is_wrong] @ costs
    assert is_wrong.any() and excess.max() < np.log(20)


def test_the_confidence_is_calibrated_and_a_vote_fails_more_often():
    dem = model("surface_code:rotated_memory_z", 3, 0.008)
    shots, flips, _ = dem.compile_sampler(seed=5).sample(30_000)
    predictions, reports = mbbp.Decoder.from_dem(dem).predict_batch(shots, report=True)
    failed = (predictions != flips).any(axis=1)
    unsure = (reports.confidence > 1) & (reports.confidence < 4)
    expected = (1 / (1 + np.exp(reports.confidence[unsure]))).sum()
    assert expected > 100 and 0.75 < failed[unsure].sum() / expected < 1.33
    by_vote = mbbp.Decoder.from_dem(dem, "auto:shortlist=off").predict_batch(shots)
    assert failed.sum() < (by_vote != flips).any(axis=1).sum()


def losses(decoder, errors, nats):
    """How many of the errors lose to a correction of another class that is less likely by this much."""
    corrections = decoder.decode_batch((decoder.checks @ errors.T % 2).T)
    is_wrong = (decoder.observables @ (errors ^ corrections).T % 2).any(axis=0)
    excess = (corrections[is_wrong] - errors[is_wrong].astype(float)) @ np.log(1 / decoder.priors - 1)
    return (excess > nats).sum()


def test_tight_clusters_of_faults_do_not_trap_every_member():
    circuit = mbbp.circuit("bb144", rounds=3, p=0.001, detectors="basis")
    decoder = mbbp.Decoder.from_circuit(circuit)
    faults_of, detectors_of = decoder.checks.tolil().rows, [set(row) for row in decoder.checks.T.tolil().rows]
    priors, draw = decoder.priors.tolist(), random.Random(1)
    errors = np.zeros((6000, len(priors)), np.uint8)
    for error in errors:
        # Each further fault is the one of three that leaves the lightest syndrome.
        options, syndrome = draw.choices(range(len(priors)), priors), set()
        while options and error.sum() < 6:
            _, fault = min((len(syndrome ^ detectors_of[fault]), fault) for fault in options)
            error[fault], syndrome = 1, syndrome ^ detectors_of[fault]
            rows = [faults_of[detector] for detector in draw.choices(sorted(syndrome), k=3)] if syndrome else []
            options = [draw.choices(row, [priors[fault] for fault in row])[0] for row in rows]
            options = [fault for fault in options if not error[fault]]
    # About one such cluster in 3,000 still traps all members.
    all_alike = mbbp.Decoder.from_circuit(circuit, decoder="auto:jitter=0,memory=0..0")
    assert losses(decoder, errors, nats=np.log(20)) <= 4 < losses(all_alike, errors, nats=np.log(20))


@pytest.mark.parametrize("prior", [0.002, 0.025])
def test_less_than_half_of_a_lightest_logical_is_corrected(prior):
    code, draw = mbbp.Code("bb288"), np.random.default_rng(1)
    logical = mbbp.distance(code, pauli="x").witness
    errors = np.zeros((30_000, code.n), np.uint8)
    for error in errors:
        error[draw.choice(logical, 8, replace=False)] = 1
    assert len(logical) == 18 and losses(mbbp.Decoder(code.hz, prior, code.lz), errors, nats=0) == 0
