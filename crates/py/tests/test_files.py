"""The command line on files that scipy, numpy, ldpc and Stim write."""

import io
import json
import zipfile
from pathlib import Path

import ldpc.alist
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
import stim
from conftest import generated

import mbbp

CODE = mbbp.Code("bb72")
SHOT_FORMATS = ["01", "b8", "dets", "hits", "r8", "ptb64"]


def with_repeats_and_zeros(h):
    """The same matrix as csr, with unsorted indices, an entry stored twice more, and a stored zero."""
    rows = [[*np.flatnonzero(row)[::-1], 5, 5, 6] for row in h]
    data = [value for row in rows for value in [1] * (len(row) - 1) + [0]]
    return sp.csr_matrix((data, np.concatenate(rows), np.cumsum([0, *map(len, rows)])), shape=h.shape)


WRITERS = {
    "array.mtx": scipy.io.mmwrite,
    "real.mtx": lambda name, h: scipy.io.mmwrite(name, sp.coo_matrix(h * 1.0)),
    "pattern.mtx": lambda name, h: scipy.io.mmwrite(name, sp.coo_matrix(h), field="pattern"),
    "unsigned.mtx": lambda name, h: scipy.io.mmwrite(name, sp.coo_matrix(h.astype(np.uint64))),
    "repeats.mtx": lambda name, h: scipy.io.mmwrite(name, with_repeats_and_zeros(h)),
    "ldpc.alist": lambda name, h: ldpc.alist.save_alist(name, h.T),
    "csr.npz": lambda name, h: sp.save_npz(name, with_repeats_and_zeros(h)),
    "csc.npz": lambda name, h: sp.save_npz(name, sp.csc_array(h.astype(bool)), compressed=False),
    "coo.npz": lambda name, h: sp.save_npz(name, sp.coo_array(h.astype(np.float32))),
    "bsr.npz": lambda name, h: sp.save_npz(name, sp.bsr_matrix(h, blocksize=(2, 3))),
    "dia.npz": lambda name, h: sp.save_npz(name, sp.dia_matrix(h)),
    "bundle.npz": lambda name, h: np.savez(name, only=h),
    "fortran.npy": lambda name, h: np.save(name, np.ascontiguousarray(h.T).T),
    "big.npy": lambda name, h: np.save(name, h.astype(">i4")),
    "half.npy": lambda name, h: np.save(name, h.astype("f2")),
    "savetxt.txt": np.savetxt,
    "commas.csv": lambda name, h: np.savetxt(name, h, fmt="%d", delimiter=","),
    "digits": lambda name, h: np.savetxt(name, h, fmt="%d", delimiter=""),
}


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("name", WRITERS)
def test_every_form_of_a_matrix_reads_the_same(cli, name):
    # The second pair is square and symmetric, which scipy stores as a triangle.
    for hx, hz in [
        (CODE.hx.toarray(), CODE.hz.toarray()),
        [np.kron(np.eye(6, dtype=np.uint8), np.ones((2, 2), np.uint8))] * 2,
    ]:
        WRITERS[name](f"x{name}", hx)
        WRITERS[name](f"z{name}", hz)
        cli(f"code --hx x{name} --hz z{name} --save c.json --save-hz back.mtx")
        assert np.array_equal(mbbp.Code("c.json").hx.toarray(), hx)
        assert np.array_equal(scipy.io.mmread("back.mtx").toarray(), hz)


def test_bundles_priors_and_hints(cli):
    np.savez_compressed("code.npz", hx=CODE.hx.toarray(), hz=CODE.hz.toarray())
    assert json.loads(cli("code code.npz --json"))["k"] == mbbp.Code("code.npz").k == 12
    with pytest.raises(FileNotFoundError):
        mbbp.Code("missing.json")
    np.save("object.npy", CODE.hz)
    assert "save_npz" in cli("decode --checks object.npy", fails=True)

    ldpc.alist.save_alist("h.alist", np.array([[1, 1, 0], [0, 1, 1]]))
    assert "--transpose" in cli("decode --checks h.alist", b"10\n", fails=True)
    for save, name in [(np.save, "p.npy"), (np.savetxt, "p.txt")]:
        save(name, [1e-4, 0.2, 0.2])
        assert cli(f"decode --checks h.alist --transpose --priors {name}", b"10\n") == b"011\n"

    with zipfile.ZipFile("bomb.npz", "w", zipfile.ZIP_DEFLATED) as archive, archive.open("hz.npy", "w") as member:
        np.lib.format.write_array_header_1_0(member, {"descr": "|u1", "fortran_order": False, "shape": (10**6, 10**6)})
        member.write(bytes(10**7))
    assert "limit" in cli("decode --checks bomb.npz", fails=True)


@pytest.mark.parametrize("appended", [False, True])
@pytest.mark.parametrize("form", SHOT_FORMATS)
def test_stims_shots_in_every_format(cli, form, appended):
    circuit = generated("repetition_code:memory", distance=4, rounds=100, p=0.002)  # 303 detectors, so r8 needs 255s
    dem = circuit.detector_error_model()
    dem.to_file("m.dem")
    shots = circuit.compile_detector_sampler(seed=2).sample(128, append_observables=True)
    detectors = shots[:, :-1]
    stim.write_shot_data_file(
        data=shots if appended else detectors, path="in", format=form, num_detectors=303, num_observables=int(appended)
    )
    flag = "--in_includes_appended_observables" if appended else ""
    Path("out").write_bytes(
        cli(f"decode --dem m.dem --in_format {form} --out_format {form} {flag}", Path("in").read_bytes())
    )
    predicted = stim.read_shot_data_file(path="out", format=form, num_observables=1)
    assert np.array_equal(predicted, mbbp.Decoder.from_dem(dem).predict_batch(detectors))
    assert np.array_equal(predicted, shots[:, -1:]) and predicted.any()


@pytest.mark.parametrize("decompose", [False, True])
@pytest.mark.parametrize("name", ["surface_code:rotated_memory_x", "color_code:memory_xyz", "repetition_code:memory"])
def test_our_sampler_matches_stims(name, decompose):
    circuit = generated(name, rounds=20, p=0.004)
    dem = circuit.detector_error_model(decompose_errors=decompose, ignore_decomposition_failures=True)
    assert "repeat" in str(dem) and ("^" in str(dem)) == decompose
    decoder = mbbp.Decoder.from_dem(dem, "bp")
    assert decoder.checks.shape[0] == dem.num_detectors

    count = 100_000
    ours = np.hstack(mbbp.sample(dem=dem, shots=count, seed=3))
    theirs = circuit.compile_detector_sampler(seed=3).sample(count, append_observables=True)
    # Each bit, and the parity of each with its neighbour, which correlations change.
    a, b = (np.hstack([bits, bits[:, 1:] != bits[:, :-1]]).mean(axis=0) for bits in (ours, theirs))
    assert (abs(a - b) < 5 * np.sqrt((a * (1 - a) + b * (1 - b)) / count) + 1e-9).all()


def test_json_keeps_names_as_text(cli):
    cli('code bb72 --save a"\\.json')
    assert json.load(io.BytesIO(cli('code a"\\.json --json')))["code"] == 'a"\\.json'


def test_python_checks_its_outputs_before_the_work_and_replaces_no_input(cli, tmp_path):
    cli("code surface:3 --save code.json")
    (tmp_path / "m.dem").write_text("error(0.1) D0 L0")
    (tmp_path / "link").symlink_to("code.json")
    mbbp.simulate(dem="m.dem", max_shots=10, out="r.svg")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(FileNotFoundError):
        mbbp.schedule("surface:3", timeout=3600, out="missing/x")
    for call in (
        lambda: mbbp.schedule(mbbp.Code("code.json"), timeout=3600, out="link"),
        lambda: mbbp.simulate("link", 0.1, out="code.json"),
        lambda: mbbp.estimate(dem="m.dem", out="m.dem"),
        lambda: mbbp.plot("r.svg", "r.svg"),
    ):
        with pytest.raises(ValueError, match="same file"):
            call()
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before

    mbbp.simulate(dem="m.dem", max_shots=10, seed=1, out="other.csv")
    with pytest.warns(UserWarning, match="kept as"):
        mbbp.plot("other.csv", "r.svg")
    assert (tmp_path / "r.svg.old").read_bytes() == before[tmp_path / "r.svg"]


def test_numpy_reads_our_npz_and_we_read_its_shots(cli):
    cli("code bb72 --save c.npz")
    code = mbbp.Code("bb72")
    assert all((np.load("c.npz")[name] == getattr(code, name).toarray()).all() for name in ("hx", "hz"))

    shots, _ = mbbp.sample("bb72", 0.05, shots=100)
    expected = cli("decode bb72", "".join("".join(map(str, shot)) + "\n" for shot in shots).encode())
    packed = np.packbits(shots, axis=1, bitorder="little")
    for array in (shots.astype(bool), np.asfortranarray(shots), shots.astype(float), packed):
        np.save("s.npy", array)
        np.savez_compressed("s.npz", array)
        assert [cli(f"decode bb72 --in {file}") for file in ("s.npy", "s.npy --in-format b8", "s.npz")] == [
            expected
        ] * 3
