"""Leakage, against Deltakit's own simulator."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
import stim
from conftest import generated

import mbbp

# Deltakit's fork of Stim is kept out of the process that has Stim.
DELTAKIT = """
import sys, numpy, deltakit_stim
circuit = deltakit_stim.Circuit(sys.stdin.read())
shots = int(sys.argv[1])
events = circuit.compile_detector_sampler(seed=1).sample(shots, append_observables=True)
models = [str(circuit.detector_error_model(decompose_errors=split)) for split in (False, True)] if shots == 0 else []
numpy.savez("deltakit.npz", events=events, measurements=circuit.compile_sampler(seed=1).sample(shots), models=models)
"""


def deltakit(text, shots, folder):
    subprocess.run([sys.executable, "-c", DELTAKIT, str(shots)], input=text, text=True, cwd=folder, check=True)
    return np.load(folder / "deltakit.npz")


def leaky(circuit, leak=0.004, heralds=True, miss=0.0, gate="CX"):
    """Each CX may leak its qubits, and a herald with a detector of its own comes before each measurement."""
    lines, places, count = [], [], 0
    for item in circuit.flattened():
        qubits = " ".join(str(target.value) for target in item.targets_copy())
        if item.name in ("M", "MR"):
            width = len(item.targets_copy())
            if heralds:
                lines += [
                    f"HERALD_LEAKAGE_EVENT({miss}) {qubits}",
                    *(f"DETECTOR rec[{-1 - back}]" for back in range(width)),
                ]
                count += width
            places += range(count, count + width)
            count += width
        if item.name in ("DETECTOR", "OBSERVABLE_INCLUDE"):
            records = " ".join(f"rec[{places[target.value] - count}]" for target in item.targets_copy())
            lines.append(f"{'DETECTOR' if item.name == 'DETECTOR' else 'OBSERVABLE_INCLUDE(0)'} {records}")
        elif item.name == "CX":
            lines += [f"{gate} {qubits}", f"LEAKAGE({leak}) {qubits}", f"RELAX(0.05) {qubits}"]
        else:
            lines.append(str(item))
    return "\n".join(lines), places


def surface(p=0.002):
    return generated("surface_code:rotated_memory_z", 3, 3, p)


@pytest.mark.parametrize("gate", ["CX", "CX(0.2,0.1,0,0)", "CX(0,0,0.02,0.01)"])
def test_our_shots_are_deltakits(tmp_path, gate):
    text, _ = leaky(surface(), leak=0.01, miss=0.2, gate=gate)
    text = text.replace("\nH ", "\nRL 10\nH ")
    ours = np.hstack(mbbp.sample(circuit=text, shots=20_000))
    a, b = (
        bits.T.astype(np.float32) @ bits.astype(np.float32)
        for bits in (ours, deltakit(text, 20_000, tmp_path)["events"])
    )
    assert (abs(a - b) <= 5 * np.sqrt(a + b + 1)).all()


def test_a_leak_flips_half_of_the_measurements():
    [result] = mbbp.simulate(circuit="R 0\nLEAKAGE(0.2) 0\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]", max_shots=20_000)
    assert result.rate == pytest.approx(0.1, abs=0.007)


def test_the_model_of_unheralded_leakage_fires_each_detector_about_as_often_as_the_circuit():
    text, _ = leaky(surface(), leak=0.002, heralds=False)
    decoder = mbbp.Decoder.from_circuit(text, "bp")
    expected = (1 - np.prod(1 - 2 * decoder.checks.toarray() * decoder.priors, axis=1)) / 2
    seen = mbbp.sample(circuit=text, shots=40_000)[0].mean(axis=0)
    # One leak brings many faults, which cancel more often than independent ones would.
    assert (seen < 1.1 * expected).all() and (seen > 0.4 * expected).all()


def test_heralds_and_flags_lower_the_failures(cli, tmp_path):
    heralded, places = leaky(surface())
    unheralded, _ = leaky(surface(), heralds=False)
    record = deltakit(heralded, 4000, tmp_path)["measurements"]
    measurements, flags = record[:, places], np.delete(record, places, axis=1)
    plain, told = mbbp.Decoder.from_circuit(surface()), mbbp.Decoder.from_circuit(unheralded)
    _, flips = plain.detection_events(measurements)

    def failures(predicted):
        return (predicted != flips).sum()

    by_heralds = failures(pickle.loads(pickle.dumps(mbbp.Decoder.from_circuit(heralded))).predict_measurements(record))
    by_flags = plain.predict_measurements(measurements, leaked=flags)
    without = failures(told.predict_measurements(measurements))
    assert (
        max(by_heralds, failures(by_flags), failures(told.predict_measurements(measurements, leaked=flags)))
        < 0.8 * without
    )
    [simulated] = mbbp.simulate(circuit=heralded, max_shots=4000)
    assert abs(simulated.errors - by_heralds) < 4 * np.sqrt(2 * by_heralds)

    surface().to_file("c.stim")
    (tmp_path / "heralded.stim").write_text(heralded)
    for name, bits in {"m.b8": measurements, "record.b8": record, "flags.01": flags}.items():
        stim.write_shot_data_file(data=bits, path=name, format=name[-2:], num_measurements=bits.shape[1])
    count = "decode --in-format b8 --count-mistakes --circuit"
    assert cli(f"{count} c.stim --measurements m.b8 --leaked flags.01") == f"{failures(by_flags)} / 4000\n".encode()
    assert cli(f"{count} heralded.stim --measurements record.b8") == f"{by_heralds} / 4000\n".encode()


@pytest.mark.parametrize("circuit", [surface(), surface(0), generated("repetition_code:memory", 3, 2, 0.001)])
@pytest.mark.parametrize("miss", [0, 0.1])
def test_a_model_whose_lines_hold_given_a_herald_is_refused(tmp_path, circuit, miss):
    for model in deltakit(leaky(circuit, miss=miss)[0], 0, tmp_path)["models"]:
        with pytest.raises(ValueError, match="is a herald of leakage.*circuit="):
            mbbp.Decoder.from_dem(str(model))


def test_a_single_line_that_may_be_a_gauge_gets_a_warning():
    with pytest.warns(UserWarning, match="if D0 is a herald"):
        mbbp.Decoder.from_dem("error(0.5) D0 D1 D2\nerror(0.01) D1 D2\nerror(0.01) D1 L0\nerror(0.01) D2")


@pytest.mark.parametrize(
    "job", [mbbp.estimate, mbbp.budget, lambda circuit: mbbp.simulate(circuit=circuit, audit=True)]
)
def test_what_needs_independent_faults_refuses_leakage(job):
    with pytest.raises(ValueError, match="leak"):
        job(circuit=leaky(surface())[0])
