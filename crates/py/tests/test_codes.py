"""Codes, distances, the search and circuits."""

import pickle

import numpy as np
import pytest
import stim

import mbbp

HAMMING = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
CODES = {
    "bb72": mbbp.Code("bb72"),
    "coprime": mbbp.Code("coprime30"),
    "weight 8": mbbp.Code("gb48"),
    "Steane": mbbp.Code.from_matrices(HAMMING, HAMMING),
    "irregular": mbbp.Code.from_matrices([[1, 1, 1, 1, 0], [0] * 5], [[1, 1, 0, 0, 0], [1, 1, 1, 1, 1]]),
    "no X checks": mbbp.Code.from_matrices(np.zeros((0, 3)), [[1, 1, 0], [0, 1, 1]]),
}


@pytest.mark.parametrize("name", CODES)
def test_codes_pickle_and_their_witnesses_are_logical(name):
    code = pickle.loads(pickle.dumps(CODES[name]))
    assert np.array_equal((code.lx @ code.lz.T).toarray() % 2, np.eye(code.k))
    found = mbbp.distance(code, pauli="x")
    witness = np.isin(np.arange(code.n), found.witness).astype(int)
    assert found.is_exact and not (code.hz @ witness % 2).any() and (code.lz @ witness % 2).any()


def test_the_search_returns_codes_with_those_parameters():
    found = mbbp.search_ub((28, 42), 6)
    assert len(found) > 3 and "bb144" in mbbp.catalogue()
    for code in found:
        assert (mbbp.Code(code.code).k, mbbp.distance(code.code).upper) == (code.k, code.lower)


@pytest.mark.parametrize("rounds", [1, 2, 4])
@pytest.mark.parametrize("basis", ["x", "z"])
@pytest.mark.parametrize("name", CODES)
def test_stim_finds_every_detector_deterministic(name, basis, rounds):
    code = CODES[name]
    circuit = stim.Circuit(mbbp.circuit(code, rounds, 0.001, basis))
    circuit.detector_error_model()  # raises if one is not
    own, other = ((h.getnnz(axis=1) > 0).sum() for h in ((code.hx, code.hz) if basis == "x" else (code.hz, code.hx)))
    assert circuit.num_detectors >= (rounds + 1) * own + (rounds - 1) * other and circuit.num_observables == code.k


def test_the_gross_circuit_has_the_size_of_ibms(cli):
    text = cli("circuit bb144 --rounds 12 --p 0.002").decode()
    assert text == mbbp.circuit("bb144", 12, 0.002)
    circuit = stim.Circuit(text)
    decoder = mbbp.Decoder.from_dem(circuit.detector_error_model())
    assert decoder.checks.shape == (1728, 67752)
    shots, flips = circuit.compile_detector_sampler(seed=6).sample(64, separate_observables=True)
    corrections = decoder.decode_batch(shots)
    assert np.array_equal((decoder.checks @ corrections.T).T % 2, shots)
    assert np.array_equal((decoder.observables @ corrections.T).T % 2, flips)
