"""The classes that stand in for ldpc's, against ldpc itself."""

import pickle

import ldpc
import numpy as np
import pytest
from conftest import syndromes_of

import mbbp

CHECKS = mbbp.Code("bb72").hz
PRIORS = np.random.default_rng(1).uniform(0.02, 0.1, 72)
SHOTS = [shot for shot in syndromes_of(CHECKS, PRIORS, 300) if shot.any()]


@pytest.mark.parametrize("schedule", ["parallel", "serial"])
@pytest.mark.parametrize(("method", "scale"), [("product_sum", 1), ("minimum_sum", 0.8), ("minimum_sum", 0)])
def test_f64_bp_matches_shot_by_shot(schedule, method, scale):
    arguments = dict(
        error_channel=list(PRIORS), max_iter=8, bp_method=method, ms_scaling_factor=scale, schedule=schedule
    )
    ours, theirs = mbbp.BpDecoder(CHECKS, precision="f64", **arguments), ldpc.BpDecoder(CHECKS, **arguments)
    unconverged = 0
    for shot in SHOTS:
        assert np.array_equal(ours.decode(shot), theirs.decode(shot))
        assert (ours.converge, ours.iter) == (theirs.converge, theirs.iter)
        # Past this, tanh has rounded to 1 and ldpc's posteriors are infinite.
        assert np.allclose(ours.log_prob_ratios.clip(-20, 20), theirs.log_prob_ratios.clip(-20, 20), atol=1e-5)
        unconverged += not ours.converge
    assert unconverged > 10


@pytest.mark.parametrize(("method", "order"), [("osd_0", 0), ("osd_cs", 6), ("osd_e", 5)])
def test_osd_finds_ldpcs_corrections(method, order):
    arguments = dict(error_channel=list(PRIORS), max_iter=2, osd_method=method, osd_order=order)
    ours, theirs = mbbp.BpOsdDecoder(CHECKS, **arguments), ldpc.BpOsdDecoder(CHECKS, **arguments)
    cost, same = np.log((1 - PRIORS) / PRIORS), 0
    for shot in SHOTS:
        mine, other = ours.decode(shot), theirs.decode(shot)
        # ldpc weighs a candidate by log(1/p), so now and then it prefers a less likely one.
        assert np.array_equal(CHECKS @ mine % 2, shot) and cost @ mine <= cost @ other + 1e-9
        assert ours.converge == theirs.converge
        same += np.array_equal(mine, other)
    assert same > 0.97 * len(SHOTS)


def test_defaults_and_attributes_are_ldpcs():
    ours, theirs = mbbp.BpOsdDecoder(CHECKS, error_rate=0.1), ldpc.BpOsdDecoder(CHECKS, error_rate=0.1)
    for name in (
        "max_iter bp_method ms_scaling_factor schedule osd_method osd_order bit_count check_count channel_probs".split()
    ):
        assert np.array_equal(getattr(ours, name), getattr(theirs, name)), name


@pytest.mark.parametrize("kind", [mbbp.BpDecoder, mbbp.BpOsdDecoder, mbbp.MbbpDecoder])
def test_settings_change_and_pickle(kind):
    decoder = kind(
        np.array([[1, 1]]), channel_probs=[0.2, 0.1], bp_method="ms", ms_scaling_factor=1, omp_thread_count=1
    )
    assert decoder.decode([1]).tolist() == [1, 0]
    decoder.update_channel_probs([0.1, 0.2])
    decoder.max_iter = 7
    copy = pickle.loads(pickle.dumps(decoder))
    assert (copy.decode([1]).tolist(), copy.max_iter, copy.converge) == ([0, 1], 7, True)
    with pytest.raises(ValueError, match="schedule"):
        decoder.schedule = "serial_relative"
    with pytest.raises(AttributeError):
        decoder.random_serial_schedule = True


@pytest.mark.parametrize(
    "option",
    [
        {"omp_thread_count": 4},
        {"random_serial_schedule": True},
        {"random_schedule_seed": 5},
        {"serial_schedule_order": [1, 0]},
        {"input_vector_type": "received_vector"},
        {"osd_order": 3},
        {"lsd_order": 1},
    ],
)
def test_an_option_that_we_lack_raises(option):
    with pytest.raises((ValueError, TypeError), match=next(iter(option))):
        mbbp.BpOsdDecoder([[1, 1]], error_rate=0.1, **option)


def test_an_unsolvable_syndrome_warns():
    decoder = mbbp.BpOsdDecoder([[1], [1]], error_rate=0.1, osd_method="osd_cs", osd_order=60)
    with pytest.warns(RuntimeWarning, match="no correction"):
        decoder.decode([1, 0])
    assert (decoder.converge, decoder.status) == (False, mbbp.Status.UNSOLVABLE)


def test_mbbp_decoder_is_the_papers():
    decoder = mbbp.MbbpDecoder(CHECKS, error_rate=0.05, tau=1)
    assert np.array_equal(
        [decoder.decode(shot) for shot in SHOTS], mbbp.Decoder(CHECKS, 0.05, decoder="mbbp:tau=1").decode_batch(SHOTS)
    )
