"""mbbp.Decoder: layouts, types, mistakes, threads and signals."""

import os
import pickle
import signal
import threading
import time

import numpy as np
import pytest
import scipy.sparse as sp
import stim
from conftest import generated, syndromes_of

import mbbp

SPECS = ["auto", "mbbp", "relay", "bposd", "bplsd", "bp"]
CODE = mbbp.Code("coprime30")  # 15 checks, which is no multiple of 8
SHOTS = syndromes_of(CODE.hz, 0.06, 100)


@pytest.mark.parametrize("spec", SPECS)
def test_every_layout_and_type_gives_the_same_bits(spec, backend):
    dense = CODE.hz.toarray()
    decoder = mbbp.Decoder(CODE.hz, 0.06, CODE.lz, spec)
    expected, reports = decoder.decode_batch(SHOTS, report=True)
    assert np.array_equal(((expected @ dense.T) % 2 == SHOTS).all(axis=1), reports.solved)
    assert np.array_equal(decoder.predict_batch(SHOTS), expected @ CODE.lz.T.toarray() % 2)

    sparse = [sp.lil_matrix, sp.csr_array, sp.csc_matrix, sp.coo_array, sp.dok_matrix, sp.bsr_matrix, sp.dia_matrix]
    for checks in [dense.tolist(), np.asfortranarray(dense), dense.astype(bool), dense * 1.0] + [
        f(dense) for f in sparse
    ]:
        assert np.array_equal(mbbp.Decoder(checks, [0.06] * 30, CODE.lz, spec).decode_batch(SHOTS), expected)
    strided = np.repeat(SHOTS, 2, axis=1)[:, ::2]
    for shots in [strided, np.asfortranarray(SHOTS), SHOTS.tolist()] + [
        SHOTS.astype(t) for t in (bool, "i4", ">i8", "f4")
    ]:
        assert np.array_equal(decoder.decode_batch(shots), expected)
        assert np.array_equal(decoder.decode(shots[7]), expected[7])
    assert np.array_equal(pickle.loads(pickle.dumps(decoder)).decode_batch(sp.csr_array(SHOTS)), expected)

    packed = np.packbits(SHOTS, axis=1, bitorder="little")
    packed[:, -1] |= 0x80
    answers = decoder.decode_batch(packed, bit_packed_shots=True, bit_packed_output=True)
    assert np.array_equal(answers, np.packbits(expected, axis=1, bitorder="little"))
    assert decoder.decode_batch(SHOTS[:0]).shape == (0, 30)


@pytest.mark.parametrize("spec", SPECS)
def test_integers_stand_for_floats_and_observables_may_be_many(spec, backend):
    assert mbbp.Decoder([[1, 1]], [1, 0], decoder=spec).decode([1]).tolist() == [1, 0]
    dem = stim.DetectorErrorModel("error(0.01) D0 L3\nerror(0.1) D0 L69\nlogical_observable L70\ndetector D1")
    flips, reports = mbbp.Decoder.from_dem(dem, spec).predict_batch([[1, 0], [0, 1]], report=True)
    assert (flips.shape, flips[0].nonzero()[0].tolist(), reports.solved.tolist()) == ((2, 71), [69], [True, False])


def test_reports_and_lists():
    decoder = mbbp.Decoder(CODE.hz, 0.06, CODE.lz)
    _, reports = decoder.decode_batch(SHOTS, report=True)
    doubtful = reports.confidence.argmin()
    correction, report = decoder.decode(SHOTS[doubtful], report=True)
    assert report == (mbbp.Status.CONVERGED, reports.iterations[doubtful], reports.confidence[doubtful])
    candidates = decoder.candidates(SHOTS[doubtful])
    assert len(candidates) > 1 and any(np.array_equal(found.correction, correction) for found in candidates)
    assert all(found.cost == pytest.approx(found.correction.sum() * np.log(0.94 / 0.06)) for found in candidates)


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda: mbbp.Decoder([[1, 2]], 0.1), ValueError, "only 0 and 1"),
        (lambda: mbbp.Decoder(sp.csr_array([[0.5]]), 0.1), ValueError, "only 0 and 1"),
        (lambda: mbbp.Decoder([1, 1], 0.1), ValueError, "2 dimensions"),
        (lambda: mbbp.Decoder("checks", 0.1), TypeError, "numbers"),
        (lambda: mbbp.Decoder([[1]], float("nan")), ValueError, "NaN"),
        (lambda: mbbp.Decoder([[1]], [0.1, 0.1]), ValueError, "priors"),
        (lambda: mbbp.Decoder([[1]], 0.1, [[1, 1]]), ValueError, "observables"),
        (lambda: mbbp.Decoder([[1]], 0.1, decoder="best"), ValueError, "unknown decoder"),
        (lambda: mbbp.Decoder([[1]], 0.1).decode([1, 0]), ValueError, "expected 1 syndrome bits"),
        (lambda: mbbp.Decoder([[1]], 0.1).decode([256]), ValueError, "only 0 and 1"),
        (lambda: mbbp.Decoder([[1]], 0.1).decode_batch(np.full((1, 1), 2, np.uint8)), ValueError, "only 0 and 1"),
        (lambda: mbbp.Decoder([[1]], 0.1).predict_batch([[1]]), ValueError, "no observables"),
        (lambda: mbbp.Decoder([[1]], 0.1, decoder="bp").candidates([1]), ValueError, "auto or mbbp"),
        (lambda: mbbp.Decoder.from_dem(stim.Circuit()), TypeError, "detector_error_model"),
        (lambda: mbbp.Decoder.from_dem("error(2) D0"), ValueError, "line 1"),
        (lambda: mbbp.simulate("bb72", 2), ValueError, "probability"),
        (lambda: mbbp.simulate("bb72", 0.1, max_shots=-1), ValueError, "max_shots"),
        (lambda: mbbp.Code.from_matrices([[1, 0]], [[1, 1]]), ValueError, "commute"),
    ],
)
def test_mistakes_name_their_cause(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()


def test_a_model_decoder_pickles_and_is_shared_between_threads():
    dem = generated("surface_code:rotated_memory_z").detector_error_model(decompose_errors=True)
    shots = dem.compile_sampler(seed=1).sample(300)[0]
    decoder = mbbp.Decoder.from_dem(dem)
    expected, found = pickle.loads(pickle.dumps(decoder)).predict_batch(shots), []
    threads = [threading.Thread(target=lambda: found.append(decoder.predict_batch(shots))) for _ in range(3)]
    for step in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            step(thread)
    assert len(found) == 3 and all(np.array_equal(flips, expected) for flips in found)


@pytest.mark.parametrize(
    "endless",
    [
        lambda: mbbp.Decoder([[1], [1]], 0.1, decoder="bp:iters=1000000").decode_batch(np.tile([1, 0], (1_000_000, 1))),
        lambda: mbbp.Decoder([[1], [1]], 0.1, decoder="bp:iters=1000000").decode_batch(
            np.tile([1, 0], (1_000_000, 1)), threads=2
        ),
        lambda: mbbp.simulate("bb144", 0.05, max_shots=1e15),
        lambda: mbbp.distance("bb756"),
        lambda: mbbp.search_ub((190, 400), 8),
    ],
)
def test_long_calls_release_the_gil_and_answer_ctrl_c(endless):
    # The thread can only send the signal if it gets the GIL.
    sender = threading.Thread(target=lambda: (time.sleep(0.4), os.kill(os.getpid(), signal.SIGINT)))
    with pytest.raises(KeyboardInterrupt):
        sender.start()
        endless()
    sender.join()


@pytest.mark.skipif(not os.path.exists("/proc/self/statm"), reason="needs Linux's /proc")
def test_memory_does_not_grow_over_a_sweep():
    def resident_after(rounds):
        for index in range(rounds):
            mbbp.Decoder(CODE.hz, 0.05, CODE.lz, SPECS[index % len(SPECS)]).decode_batch(SHOTS, report=True)
        with open("/proc/self/statm") as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGESIZE")

    before = resident_after(100)
    assert resident_after(2000) - before < 3e6
