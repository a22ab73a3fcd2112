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
STAND_INS = [mbbp.BpDecoder, mbbp.BpOsdDecoder, mbbp.BpLsdDecoder, mbbp.MbbpDecoder, mbbp.AutoDecoder]


@pytest.mark.parametrize("method", ["product_sum", "minimum_sum"])
@pytest.mark.parametrize("name", ["BpDecoder", "BpOsdDecoder"])
def test_ldpcs_defaults_with_a_uniform_rate_match_shot_by_shot(name, method):
    checks = mbbp.Code("bb144").hz
    ours = getattr(mbbp, name)(checks, error_rate=0.06, bp_method=method, precision="f64")
    theirs = getattr(ldpc, name)(checks, error_rate=0.06, bp_method=method)
    shots = syndromes_of(checks, 0.06, 300)
    expected = [theirs.decode(shot) for shot in shots]
    assert np.array_equal([ours.decode(shot) for shot in shots], expected)
    assert np.array_equal(ours.decode_batch(shots), expected)


@pytest.mark.parametrize("schedule", ["parallel", "serial"])
def test_vectorised_sum_product_is_ldpcs_but_for_rounding(schedule):
    arguments = dict(error_channel=list(PRIORS), max_iter=4, schedule=schedule, osd_method="osd_cs", osd_order=5)
    ours, theirs = mbbp.BpOsdDecoder(CHECKS, **arguments), ldpc.BpOsdDecoder(CHECKS, **arguments)
    expected, unconverged = [], 0
    for shot in SHOTS:
        expected.append(theirs.decode(shot))
        assert np.array_equal(ours.decode(shot), expected[-1])
        assert np.allclose(ours.log_prob_ratios.clip(-15, 15), theirs.log_prob_ratios.clip(-15, 15), atol=1e-6)
        unconverged += not ours.converge
    assert unconverged > 20 and np.array_equal(ours.decode_batch(SHOTS), expected)


@pytest.mark.parametrize("dtype", ["u1", "?", "i4", "i8", "f8", "i2", ">i8"])
def test_each_type_of_syndrome_gives_the_same_correction_in_its_own_type(dtype):
    decoder, own = mbbp.BpOsdDecoder(CHECKS, error_channel=PRIORS), mbbp.Decoder(CHECKS, PRIORS)
    for shot in SHOTS[:10]:
        for given in (shot.astype(dtype), np.repeat(shot.astype(dtype), 2)[::2]):
            found = decoder.decode(given)
            assert found.dtype == given.dtype and np.array_equal(found, decoder.decode(shot.tolist()))
            assert np.array_equal(own.decode(given), own.decode(shot.tolist()))
    if dtype != "?":
        with pytest.raises(ValueError, match="0 and 1"):
            decoder.decode(2 * SHOTS[0].astype(dtype))


def test_the_relative_schedule_matches_where_no_two_posteriors_tie():
    arguments = dict(error_channel=list(PRIORS), max_iter=3, schedule="serial_relative")
    ours, theirs = mbbp.BpDecoder(CHECKS, **arguments), ldpc.BpDecoder(CHECKS, **arguments)
    for shot in SHOTS[:50]:
        assert np.array_equal(ours.decode(shot), theirs.decode(shot))
        assert np.array_equal(ours.serial_schedule_order, theirs.serial_schedule_order)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("BpOsdDecoder", {"osd_method": "osd_cs", "osd_order": 5}),
        ("BpLsdDecoder", {}),
        ("BpLsdDecoder", {"lsd_method": "lsd_cs", "lsd_order": 8}),
        ("BpLsdDecoder", {"bits_per_step": 4, "always_run_lsd": True}),
    ],
)
def test_the_vector_kernel_fails_as_often_as_ldpc(name, options):
    code = mbbp.Code("bb72")
    shots, flips = mbbp.sample(code, 0.05, shots=3000)
    arguments = dict(error_rate=0.05, bp_method="ms", ms_scaling_factor=0.625, max_iter=2, **options)
    ours, theirs = getattr(mbbp, name)(code.hz, **arguments), getattr(ldpc, name)(code.hz, **arguments)
    mine, other = (np.array([decoder.decode(shot) for shot in shots]) for decoder in (ours, theirs))
    assert np.array_equal(mine @ code.hz.T % 2, shots) and np.array_equal(ours.decode_batch(shots), mine)
    we_fail, they_fail = ((corrections @ code.lz.T % 2 != flips).any(axis=1) for corrections in (mine, other))
    assert they_fail.sum() > 300
    assert abs(we_fail.sum() - they_fail.sum()) <= 3 * np.sqrt((we_fail != they_fail).sum()) + 0.03 * they_fail.sum()


def test_lsd_has_ldpcs_options_and_statistics():
    checks, syndrome = np.eye(8, 9, dtype=int) + np.eye(8, 9, 1, dtype=int), np.array([0, 1, 0, 1, 0, 0, 0, 1])
    arguments = dict(error_channel=np.linspace(0.1, 0.2, 9).tolist(), max_iter=1, always_run_lsd=True, osd_order=2)
    ours, theirs = mbbp.BpLsdDecoder(checks, precision="f64", **arguments), ldpc.BpLsdDecoder(checks, **arguments)
    for decoder in (ours, theirs):
        decoder.set_do_stats(True)
        decoder.decode(syndrome)
        decoder.set_additional_stat_fields([1] * 9, syndrome.tolist(), [0] * 9)
    for name in ["lsd_method", "lsd_order", "do_stats", "bp_decoding", "input_vector_type"]:
        assert np.array_equal(getattr(ours, name), getattr(theirs, name)), name
    mine, other = ours.statistics, theirs.statistics
    assert mine.keys() == other.keys()
    for key in ["lsd_order", "lsd_method", "bit_llrs", "error", "syndrome", "compare_recover"]:
        assert mine[key] == other[key], key
    assert mine["individual_cluster_stats"].keys() == other["individual_cluster_stats"].keys() == {1, 3, 7}
    assert mine["global_timestep_bit_history"][0][7] == other["global_timestep_bit_history"][0][7]

    def final(statistics):
        active = [cluster for cluster in statistics["individual_cluster_stats"].values() if cluster["active"]]
        return sorted((sorted(cluster["final_bits"]), cluster["nr_merges"], sorted(cluster)) for cluster in active)

    assert final(mine) == final(other)
    ours.reset_cluster_stats(), theirs.reset_cluster_stats()
    assert ours.statistics == theirs.statistics


@pytest.mark.parametrize("name", ["BpDecoder", "BpOsdDecoder", "BpLsdDecoder", "bp_decoder", "bposd_decoder"])
def test_the_classes_are_related_as_ldpcs_are_and_have_all_their_attributes(name):
    ours, theirs = getattr(mbbp, name), getattr(ldpc, name)
    for other in ["BpDecoder", "BpOsdDecoder", "BpLsdDecoder"]:
        assert issubclass(ours, getattr(mbbp, other)) == issubclass(theirs, getattr(ldpc, other))
    assert {name for name in dir(theirs) if not name.startswith("_")} <= set(dir(ours))


@pytest.mark.parametrize("kind", STAND_INS)
def test_the_last_shot_survives_changes_and_arrays_are_the_callers_own(kind):
    decoder = kind(CHECKS, error_channel=PRIORS, bp_method="ms", max_iter=1)
    untouched = kind(CHECKS, error_channel=PRIORS, bp_method="ms", max_iter=1)
    names = [name for name in dir(kind) if "decoding" in name] + ["log_prob_ratios", "converge", "iter", "status"]
    shot, priors = SHOTS[0].copy(), PRIORS[::-1].copy()
    untouched.decode(shot)
    decoder.decode(shot)[:] = 1
    decoder.update_channel_probs(priors)
    shot[:], priors[:] = 0, 0.3
    for name in names:
        if isinstance(array := getattr(decoder, name), np.ndarray):
            array += 1
        assert np.array_equal(getattr(decoder, name), getattr(untouched, name)), name

    rebuilt = kind(CHECKS, error_channel=PRIORS[::-1], bp_method="ms", max_iter=1)
    expected = [rebuilt.decode(shot) for shot in SHOTS]
    assert np.array_equal([decoder.decode(shot) for shot in SHOTS], expected)
    assert np.array_equal(decoder.decode_batch(SHOTS), expected)
    assert not np.array_equal(untouched.decode_batch(SHOTS), expected)

    decoder.decode(np.zeros(36, dtype=int))
    assert (decoder.converge, decoder.iter, decoder.decoding.any()) == (True, 0, False)


@pytest.mark.parametrize("kind", STAND_INS)
def test_settings_change_and_pickle(kind):
    decoder = kind(
        np.array([[1, 1]]), channel_probs=[0.2, 0.1], bp_method="ms", ms_scaling_factor=1, omp_thread_count=1
    )
    assert decoder.decode([1]).tolist() == [1, 0]
    decoder.update_channel_probs((0.1, 0.2))
    decoder.max_iter = 7
    copy = pickle.loads(pickle.dumps(decoder))
    assert (copy.decode([[1]]).tolist(), copy.max_iter, copy.converge) == ([0, 1], 7, True)
    with pytest.raises(ValueError, match="schedule"):
        decoder.schedule = "sideways"
    with pytest.raises(ValueError, match="variable 1"):
        decoder.update_channel_probs([0.1, float("nan")])
    with pytest.raises(AttributeError):
        decoder.max_iters = 3
    assert (decoder.error_channel.tolist(), decoder.decode([1]).tolist()) == ([0.1, 0.2], [0, 1])


def test_a_pickle_of_the_first_release_loads():
    settings = dict(max_iter=2, bp_method="minimum_sum", ms_scaling_factor=1.0, schedule="serial", precision="i16")
    settings |= dict(osd_method="OSD_CS", osd_order=3, priors=PRIORS)
    decoder = mbbp.BpOsdDecoder.__new__(mbbp.BpOsdDecoder)
    decoder.__setstate__((None, {"_pcm": CHECKS, "_settings": settings, "converge": False}))
    expected = mbbp.Decoder(CHECKS, PRIORS, decoder="bposd:iters=2,scale=1,order=3").decode_batch(SHOTS)
    assert np.array_equal(decoder.decode_batch(SHOTS), expected)


@pytest.mark.parametrize(
    "option",
    [
        {"omp_thread_count": 0},
        {"max_iter": "many"},
        {"random_schedule_seed": -3},
        {"serial_schedule_order": [2, 0]},
        {"input_vector_type": "word"},
        {"osd_order": 3},
        {"lsd_order": 1},
    ],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        mbbp.BpOsdDecoder([[1, 1]], error_rate=0.1, **option)


def test_osd_can_be_turned_off():
    off = mbbp.BpOsdDecoder(CHECKS, error_rate=0.05, max_iter=1, osd_method="osd_off")
    plain = ldpc.BpDecoder(CHECKS, error_rate=0.05, max_iter=1)
    assert all(np.array_equal(off.decode(shot), plain.decode(shot)) for shot in SHOTS)


def test_an_unsolvable_syndrome_warns():
    decoder = mbbp.BpOsdDecoder([[1], [1]], error_rate=0.1, osd_method="osd_cs", osd_order=60)
    with pytest.warns(RuntimeWarning, match="no correction"):
        decoder.decode([1, 0])
    assert (decoder.converge, decoder.status) == (False, mbbp.Status.UNSOLVABLE)


def test_mbbp_decoder_is_algorithm_1_on_ldpcs_bp():
    # Rows that share no variable are subtrees of their own, so here each member repeats one row.
    checks, priors = np.kron(np.eye(3, dtype=np.uint8), np.ones((2, 3), np.uint8)), np.linspace(0.1, 0.3, 9)
    options = dict(error_channel=priors, bp_method="ms", ms_scaling_factor=0.7, schedule="serial", max_iter=2)
    decoder = mbbp.MbbpDecoder(checks, tau=1, precision="f64", **options)
    for pattern in range(1, 8):
        shot = np.repeat([pattern >> block & 1 for block in range(3)], 2)
        found = []
        for row in range(6):
            member = ldpc.BpDecoder(np.vstack([checks, checks[row]]), **options)
            correction = member.decode(np.append(shot, shot[row]))
            found += [correction.tolist()] * member.converge
        best = max(found, key=lambda one: (found.count(one) / (sum(one) + 1), -sum(one)), default=[0] * 9)
        assert (decoder.decode(shot).tolist(), decoder.converge) == (best, bool(found))


def test_auto_decoder_takes_the_call_of_bposd_and_fails_less():
    code = mbbp.Code("bb144")
    shots, flips = mbbp.sample(code, 0.06, shots=1000)
    arguments = dict(error_rate=0.06, bp_method="ms", max_iter=30, osd_method="osd_cs", osd_order=5)
    ours, theirs = mbbp.AutoDecoder(code.hz, observables=code.lz, **arguments), ldpc.BpOsdDecoder(code.hz, **arguments)
    mine, other = (np.array([decoder.decode(shot) for shot in shots]) for decoder in (ours, theirs))
    we_fail, they_fail = ((corrections @ code.lz.T % 2 != flips).any(axis=1) for corrections in (mine, other))
    assert np.array_equal(mine @ code.hz.T % 2, shots) and we_fail.sum() < 0.8 * they_fail.sum()
    assert ours.confidence >= 0
