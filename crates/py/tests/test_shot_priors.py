"""Priors and erasures for each shot, and threads."""

import numpy as np
import pytest
import scipy.sparse as sp

import mbbp

SPECS = ["auto", "mbbp", "relay:legs=20", "bposd", "bplsd", "bp"]
CODE = mbbp.Code("coprime30")
RANDOM = np.random.default_rng(2)
PRIORS = RANDOM.uniform(0.005, 0.15, (300, 30))
SHOTS = (RANDOM.random(PRIORS.shape) < PRIORS).astype(np.uint8) @ CODE.hz.T % 2
ERASURES = RANDOM.random(PRIORS.shape) < 0.1


@pytest.mark.parametrize("spec", SPECS)
def test_a_row_of_priors_is_a_decoder_built_with_it(spec):
    decoder = mbbp.Decoder(CODE.hz, 0.05, CODE.lz, spec)
    corrections, reports = decoder.decode_batch(SHOTS, priors=PRIORS, report=True)
    assert not np.array_equal(corrections, decoder.decode_batch(SHOTS))
    for shot in range(0, 300, 7):
        expected, report = mbbp.Decoder(CODE.hz, PRIORS[shot], CODE.lz, spec).decode(SHOTS[shot], report=True)
        np.testing.assert_equal((corrections[shot], [field[shot] for field in reports]), (expected, list(report)))
        np.testing.assert_equal(decoder.decode(SHOTS[shot], priors=PRIORS[shot], report=True), (expected, report))
    assert np.array_equal(decoder.predict_batch(SHOTS, priors=PRIORS.tolist()), corrections @ CODE.lz.T % 2)


@pytest.mark.parametrize("spec", SPECS)
def test_an_erasure_is_a_prior_of_one_half_in_any_layout_and_on_any_threads(spec):
    decoder = mbbp.Decoder(CODE.hz, 0.05, CODE.lz, spec)
    expected = decoder.decode_batch(SHOTS, priors=np.where(ERASURES, 0.5, 0.05), report=True)
    layouts = [ERASURES, ERASURES * 1.0, ERASURES.tolist(), np.asfortranarray(ERASURES), sp.csr_array(ERASURES)]
    for threads, erasures in enumerate(layouts):
        np.testing.assert_equal(decoder.decode_batch(SHOTS, erasures=erasures, threads=threads, report=True), expected)
    both = decoder.decode_batch(SHOTS, priors=PRIORS, erasures=ERASURES, threads=3)
    assert np.array_equal(both, decoder.decode_batch(SHOTS, priors=np.where(ERASURES, 0.5, PRIORS)))
    assert decoder.decode_batch(SHOTS[:0], priors=PRIORS[:0], erasures=[], threads=2).shape == (0, 30)


def spoilt(array, value):
    copy = array.astype(float)
    copy[[211, 290], 4] = value
    return copy


@pytest.mark.parametrize("threads", [1, 4])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"priors": spoilt(PRIORS, np.nan)}, "shot 211: the prior of variable 4 .* NaN"),
        ({"priors": spoilt(PRIORS, 1.5)}, "shot 211: the prior of variable 4 .* 1.5"),
        ({"priors": spoilt(PRIORS, -1e-9)}, "shot 211: the prior of variable 4"),
        ({"priors": PRIORS[:, 1:]}, "shot 0: expected 30 priors, found 29"),
        ({"priors": PRIORS[:200]}, "shot 200: expected a row of priors for each of 300 shots, found 200"),
        ({"priors": PRIORS[0]}, r"shot 0: expected a row of 30 priors for each shot, not the shape \(30,\)"),
        ({"priors": [*PRIORS[:17], PRIORS[17, 1:], *PRIORS[18:]]}, "shot 17: expected a row of 30 priors"),
        ({"erasures": spoilt(ERASURES, 0.5)}, "shot 211: erasures must hold only 0 and 1"),
        ({"erasures": ERASURES.T}, "shot 0: expected 30 erasures, found 300"),
    ],
)
def test_a_mistake_names_its_shot(arguments, message, threads):
    with pytest.raises(ValueError, match=message):
        mbbp.Decoder(CODE.hz, 0.05).decode_batch(SHOTS, threads=threads, **arguments)
