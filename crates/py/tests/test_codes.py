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


def test_numpy_scipy_and_ldpc_read_a_saved_code(tmp_path):
    import ldpc
    import ldpc.mod2
    import scipy.io

    files = {f"save_{name}": tmp_path / f"{name}.mtx" for name in ("hx", "hz", "lx", "lz")}
    code = mbbp.code("twisted:10,6,4:1+x+x^-2*y:1+y+x*y^2", save=tmp_path / "code.npz", logicals=True, **files)
    bundle = np.load(tmp_path / "code.npz")
    hx, hz, lx, lz = (bundle[name] for name in ("hx", "hz", "lx", "lz"))
    for matrix, path in zip((hx, hz, lx, lz), files.values(), strict=True):
        assert (scipy.io.mmread(path).toarray() == matrix).all()
    assert 120 - ldpc.mod2.rank(hx) - ldpc.mod2.rank(hz) == 8
    assert (lx @ lz.T % 2 == np.eye(8)).all() and not (hz @ lx.T % 2).any() and not (hx @ lz.T % 2).any()
    assert ldpc.BpOsdDecoder(hz, error_rate=0.01).decode(hz[:, 7]).nonzero()[0].tolist() == [7]
    again = mbbp.Code(tmp_path / "code.npz")
    assert (again.hx != code.hx).nnz == (again.hz != code.hz).nnz == 0


def test_search_finds_the_gross_code_and_resumes(tmp_path):
    cut_short = mbbp.search("bb", 144, 6, k=12, seconds=0, out=tmp_path / "hunt.jsonl")
    assert (cut_short, cut_short.exhaustive) == ([], False)
    [found] = finds = mbbp.search("bb", 144, 6, k=12, out=tmp_path / "hunt.jsonl")
    assert finds.exhaustive and (found.lower, found.upper, mbbp.Code(found.code).k) == (12, 12, 12)
    assert mbbp.search("ub", 42, 6) == mbbp.search_ub(42, 6)
    with pytest.raises(ValueError, match="with seconds= it draws"):
        mbbp.search("bb", 400, 12)
    with pytest.warns(UserWarning, match="from 7 to"):
        mbbp.circuit("colour:7", 1, 0.001)
