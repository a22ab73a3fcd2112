"""Soft readout and leakage flags on a simulated device, against priors that are built by hand for each shot."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import stim

import mbbp

DISTANCE, GATE_NOISE, LEAK = 5, 0.003, 0.0005
# A measurement gives a voltage of ±1 with Gaussian noise of this size. So it is misread with the chance below.
VOLTAGE_NOISE, MISREADING = 0.45, 0.0131
TURNS, SHOTS_A_TURN = 40, 2000
MEASUREMENTS = ("M", "MR")


def memory(noise: float) -> stim.Circuit:
    name = "surface_code:rotated_memory_z"
    return stim.Circuit.generated(
        name, distance=DISTANCE, rounds=DISTANCE, after_clifford_depolarization=noise
    ).flattened()


def qubits_of(item: Any) -> list[int]:
    return [target.value for target in item.targets_copy()]


def with_readout_error(circuit: stim.Circuit) -> stim.Circuit:
    noisy = stim.Circuit()
    for item in circuit:
        noisy.append(
            item.name, item.targets_copy(), [MISREADING] if item.name in MEASUREMENTS else item.gate_args_copy()
        )
    return noisy


def sample(circuit: stim.Circuit, shots: int, random: np.random.Generator) -> tuple[Any, Any, Any]:
    """The measurements, their chances of a misreading and their flags. A leak randomises a qubit and its partners."""
    simulator = stim.FlipSimulator(batch_size=shots, num_qubits=circuit.num_qubits, seed=int(random.integers(2**32)))
    leaked, flags = np.zeros((circuit.num_qubits, shots), bool), []
    for item in circuit:
        simulator.do(item)
        if item.name == "CX":
            pairs, hit = np.reshape(qubits_of(item), (-1, 2)), np.zeros_like(leaked)
            hit[pairs] = leaked[pairs[:, ::-1]]
            leaked[pairs] |= random.random((*pairs.shape, shots)) < LEAK
            for pauli in "XZ":
                simulator.broadcast_pauli_errors(pauli=pauli, mask=hit | leaked, p=0.5)
        if item.name in MEASUREMENTS:
            flags.append(leaked[qubits_of(item)])
            leaked[qubits_of(item)] = False
    exact = simulator.get_measurement_flips().T ^ circuit.reference_sample()
    voltages = 1 - 2 * exact + random.normal(0, VOLTAGE_NOISE, exact.shape)
    misread = 1 / (1 + np.exp(2 * abs(voltages) / VOLTAGE_NOISE**2))
    return np.ascontiguousarray(voltages < 0), np.ascontiguousarray(misread), np.ascontiguousarray(np.vstack(flags).T)


class ByHand:
    """Priors from Stim alone: for each measurement, the model of a circuit in which just that qubit has leaked."""

    def __init__(self, circuit: stim.Circuit) -> None:
        self.decoder = mbbp.Decoder.from_circuit(circuit)
        self.converter = circuit.compile_m2d_converter()
        effects = np.vstack([self.decoder.checks.toarray(), self.decoder.observables.toarray()]).T
        columns = {tuple(np.flatnonzero(effect)): column for column, effect in enumerate(effects)}
        single = self.converter.convert(
            measurements=np.eye(circuit.num_measurements, dtype=bool), append_observables=True
        )
        self.misreadings = [columns[tuple(np.flatnonzero(effect))] for effect in single]
        self.given_flags = np.zeros((circuit.num_measurements, len(effects)))
        for measurement, leaky in enumerate(leaky_circuits(circuit.without_noise())):
            for error in leaky.detector_error_model():
                if error.type == "error":
                    targets = error.targets_copy()
                    effect = tuple(one.val + circuit.num_detectors * one.is_logical_observable_id() for one in targets)
                    self.given_flags[measurement, columns[effect]] = error.args_copy()[0]

    def priors(self, misread: Any, leaked: Any) -> Any:
        signs = np.tile(1 - 2 * self.decoder.priors, (len(misread), 1))
        for measurement, column in enumerate(self.misreadings):
            signs[:, column] *= 1 - 2 * misread[:, measurement]
            signs[leaked[:, measurement]] *= 1 - 2 * self.given_flags[measurement]
        return (1 - signs) / 2


def leaky_circuits(quiet: stim.Circuit) -> list[stim.Circuit]:
    """For each measurement, its qubit has leaked after any of its gates alike."""
    circuits = []
    gates: dict[int, list[tuple[int, int]]] = {}
    for place, item in enumerate(quiet):
        qubits = qubits_of(item) if item.name in ("CX", *MEASUREMENTS) else []
        for index, qubit in enumerate(qubits):
            if item.name == "CX":
                gates.setdefault(qubit, []).append((place, qubits[index ^ 1]))
                continue
            own, leaky = gates.pop(qubit), quiet.copy()
            for earlier, (gate, partner) in reversed(list(enumerate(own))):
                own_noise, partners_noise = 0.75 * (earlier + 1) / len(own), 0.75 * earlier / len(own)
                leaky.insert(
                    gate + 1, stim.Circuit(f"DEPOLARIZE1({own_noise}) {qubit}\nDEPOLARIZE1({partners_noise}) {partner}")
                )
            circuits.append(leaky)
    return circuits


def run(scale: float, seed: int) -> None:
    print(f"\n## soft readout and leakage at distance {DISTANCE}\n")
    circuit, random = memory(GATE_NOISE), np.random.default_rng(seed)
    decoder, by_hand = mbbp.Decoder.from_circuit(with_readout_error(circuit)), ByHand(circuit)
    turns = max(int(TURNS * scale), 1)
    totals: dict[str, Any] = {}
    for _ in range(turns):
        for name, outcome in take_turn(decoder, by_hand, *sample(circuit, SHOTS_A_TURN, random)).items():
            totals[name] = totals.get(name, 0) + np.array(outcome)
    shots = turns * SHOTS_A_TURN
    print("| Told | Failures / shots | µs a shot |\n|---|---|---|")
    for name, (failures, seconds) in totals.items():
        print(f"| {name} | {failures:.0f} / {shots} | {seconds * 1e6 / shots:.3g} |")


def take_turn(decoder: mbbp.Decoder, by_hand: ByHand, measurements: Any, misread: Any, leaked: Any) -> dict[str, Any]:
    """The failures and the seconds of each way to decode. Building the priors by hand is not timed."""
    events, flips = by_hand.converter.convert(measurements=measurements, separate_observables=True)
    priors = by_hand.priors(misread, leaked)
    ways: dict[str, Callable[[], Any]] = {
        "The measurements alone": lambda: decoder.predict_measurements(measurements),
        "`misread`": lambda: decoder.predict_measurements(measurements, misread=misread),
        "`leaked`": lambda: decoder.predict_measurements(measurements, leaked=leaked),
        "Both": lambda: decoder.predict_measurements(measurements, misread=misread, leaked=leaked),
        "Both, as priors built by hand": lambda: by_hand.decoder.predict_batch(events, priors=priors),
    }
    outcomes = {}
    for name, predict in ways.items():
        started = time.perf_counter()
        predicted = predict()
        seconds = time.perf_counter() - started
        outcomes[name] = (predicted != flips).sum(), seconds
    return outcomes
