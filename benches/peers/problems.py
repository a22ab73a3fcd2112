"""The problems on which decoders are compared."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
import stim

import mbbp

GROSS_ROUNDS = 12


@dataclass
class Problem:
    checks: Any
    priors: Any
    observables: Any

    def dem(self) -> stim.DetectorErrorModel:
        detectors, flips = self.checks.T.tolil().rows, self.observables.T.tolil().rows
        lines = [
            " ".join([f"error({p!r})", *(f"D{d}" for d in ds), *(f"L{k}" for k in ls)])
            for p, ds, ls in zip(self.priors.tolist(), detectors, flips, strict=True)
        ]
        return stim.DetectorErrorModel("\n".join(lines))

    def sample(self, shots: int, seed: int) -> tuple[Any, Any]:
        """Syndromes and observable flips, from Stim's sampler."""
        syndromes, flips, _ = self.dem().compile_sampler(seed=seed).sample(shots)
        return syndromes.view(np.uint8), flips.view(np.uint8)

    def failures(self, corrections: Any, syndromes: Any, flips: Any) -> Any:
        """A shot fails if it gets an observable wrong, or if its correction does not explain its syndrome."""
        is_wrong = ((self.observables @ corrections.T).T % 2 != flips).any(axis=1)
        return is_wrong | ((self.checks @ corrections.T).T % 2 != syndromes).any(axis=1)


def bit_flips(code: mbbp.Code, p: float) -> Problem:
    return Problem(code.hz, np.full(code.n, p), code.lz)


def from_circuit(circuit: stim.Circuit) -> Problem:
    decoder = mbbp.Decoder.from_dem(circuit.detector_error_model(), "bp")
    return Problem(decoder.checks, decoder.priors, decoder.observables)


def split(circuit: stim.Circuit) -> tuple[Problem, list[int]]:
    """The model of the detectors that share a type with the observables, and which detectors those are."""
    for error in ("X_ERROR", "Z_ERROR"):
        # In a CSS circuit, errors of one type reach detectors of one type.
        probe = stim.Circuit()
        for instruction in circuit.without_noise().flattened():
            probe.append(instruction)
            if instruction.name == "CX":
                probe.append(error, instruction.targets_copy(), 0.01)
        reached = from_circuit(probe)
        if reached.observables.nnz:
            break
    kept = np.flatnonzero(reached.checks.getnnz(axis=1)).tolist()
    reduced, index, wanted = stim.Circuit(), itertools.count(), set(kept)
    for instruction in circuit.flattened():
        if instruction.name != "DETECTOR" or next(index) in wanted:
            reduced.append(instruction)
    return from_circuit(reduced), kept


def gross(p: float) -> stim.Circuit:
    return stim.Circuit(mbbp.circuit("bb144", GROSS_ROUNDS, p))


def generated(name: str, p: float, distance: int = 5, rounds: int = 5) -> Problem:
    """One of Stim's circuits."""
    knobs = [
        "after_clifford_depolarization",
        "before_round_data_depolarization",
        "before_measure_flip_probability",
        "after_reset_flip_probability",
    ]
    return from_circuit(stim.Circuit.generated(name, distance=distance, rounds=rounds, **dict.fromkeys(knobs, p)))


def hypergraph_product() -> mbbp.Code:
    """The square of a classical [15, 4, 8] cyclic code with checks of weight 3: a [[450, 32, 8]] code."""
    h = scipy.sparse.csr_matrix(sum(np.roll(np.eye(15, dtype=np.uint8), shift, axis=1) for shift in (0, 1, 4)))
    one = scipy.sparse.identity(15, dtype=np.uint8)
    hx = scipy.sparse.hstack([scipy.sparse.kron(h, one), scipy.sparse.kron(one, h.T)])
    hz = scipy.sparse.hstack([scipy.sparse.kron(one, h), scipy.sparse.kron(h.T, one)])
    return mbbp.Code.from_matrices(hx, hz)
