"""How the time of `auto` grows with the rounds of a circuit, and with the number of its independent blocks."""

from __future__ import annotations

import time

import numpy as np
import problems
import scipy.sparse
import stim
from problems import Problem

import mbbp

TURNS = 10
BLOCKS = 10


def timed(cases: list[tuple[Problem, int]], seed: int) -> list[tuple[float, int]]:
    """For each problem and its number of shots, the µs a shot and the failures. The problems take turns."""
    decoders = [mbbp.Decoder(problem.checks, problem.priors, problem.observables) for problem, _ in cases]
    samplers = [problem.dem().compile_sampler(seed=seed) for problem, _ in cases]
    micros, failures = [0.0] * len(cases), [0] * len(cases)
    for _ in range(TURNS):
        for index, (_, count) in enumerate(cases):
            shots, flips, _ = samplers[index].sample(count // TURNS, bit_packed=True)
            started = time.perf_counter()
            predictions = decoders[index].predict_batch(shots, bit_packed_shots=True, bit_packed_output=True)
            micros[index] += (time.perf_counter() - started) * 1e6 / count
            failures[index] += int((predictions != flips).any(axis=1).sum())
    return list(zip(micros, failures, strict=True))


def whole_turns(shots: float) -> int:
    return TURNS * max(int(shots / TURNS), 1)


def surface(rounds: int) -> Problem:
    return problems.generated("surface_code:rotated_memory_z", 0.002, distance=3, rounds=rounds)


def bicycle(rounds: int) -> Problem:
    return problems.from_circuit(stim.Circuit(mbbp.circuit("bb72", rounds, 0.003)))


def rounds(scale: float, seed: int) -> None:
    print("\n## time against rounds\n")
    print("| Circuit | Rounds | Failures / shots | Failures a round | µs a round |\n|---|---|---|---|---|")
    for name, model, lengths, total in [
        ("surface code, distance 3, 0.002", surface, (30, 1000), 3e6),
        ("bb72, 0.003", bicycle, (12, 120), 6e5),
    ]:
        cases = [(model(length), whole_turns(total * scale / length)) for length in lengths]
        for length, (problem, count), (micros, failures) in zip(lengths, cases, timed(cases, seed), strict=True):
            # In a long run failures may cancel, and the rate then nears that of a guess.
            guess = 1 - 0.5 ** problem.observables.shape[0]
            each = guess * (1 - max(1 - failures / count / guess, 0) ** (1 / length))
            print(f"| {name} | {length} | {failures} / {count} | {each:.3g} | {micros / length:.3g} |")


def blocks(scale: float, seed: int) -> None:
    one = bicycle(6)
    many = Problem(
        scipy.sparse.block_diag([one.checks] * BLOCKS, format="csr"),
        np.tile(one.priors, BLOCKS),
        scipy.sparse.block_diag([one.observables] * BLOCKS, format="csr"),
    )
    count = whole_turns(3000 * scale)
    [(alone, few), (together, more)] = timed([(one, BLOCKS * count), (many, count)], seed)
    print(f"\n- bb72, 6 rounds at 0.003: one block takes {alone:.0f} µs and fails {few} / {BLOCKS * count}")
    print(f"- {BLOCKS} in one model take {together / alone / BLOCKS:.2f} times their sum and fail {more} / {count}")
