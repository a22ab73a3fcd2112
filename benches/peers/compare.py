"""Runs our decoders and their rivals on the same shots, one core each. `cargo xtask bench-peers` calls this."""

from __future__ import annotations

import argparse
import csv
import functools
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import binaries
import calls
import decoders
import large
import length
import numpy as np
import priors
import problems
import readout
import stim
import streams
import suite
from problems import Problem

import mbbp

SEED = 20261221
SLICES = 10
BP_8, MBBP_8 = "bp:precision=i8", "mbbp:precision=i8"
RELAY, BPOSD, TUNED, LSD = "Relay-5", "ldpc BP-OSD", "ldpc BP-OSD tuned", "ldpc BP-LSD tuned"


@dataclass
class Case:
    name: str
    problem: Callable[[], Problem]
    shots: dict[str, int]
    """How many shots each decoder takes, from the start of one sample."""
    ratios: list[tuple[str, str]] = field(default_factory=lambda: [("auto", RELAY)])
    rivals_see: Callable[[], tuple[Problem, list[int]]] | None = None
    """A smaller model for the rivals, and which detectors it keeps."""


@dataclass
class Outcome:
    settings: str
    failed: Any
    seconds: float

    def counts(self) -> str:
        return f"{self.failed.sum()} / {len(self.failed)}"

    def micros(self) -> float:
        return self.seconds * 1e6 / len(self.failed)


def cases() -> Iterator[Case]:
    def flips(name: str, p: float) -> Callable[[], Problem]:
        return lambda: problems.bit_flips(mbbp.Code(name), p)

    def split(p: float) -> Callable[[], Problem]:
        return lambda: problems.split(problems.gross(p))[0]

    ours = dict.fromkeys(["bp", "bposd", "mbbp", MBBP_8, "auto"], 300_000)
    rivals = dict.fromkeys(["ldpc BP", BPOSD, TUNED, RELAY], 20_000) | {"Tesseract": 2000}
    ratios = [("bp", "ldpc BP"), ("bposd", BPOSD), ("mbbp", BPOSD), (MBBP_8, BPOSD)]
    ratios += [("auto", RELAY), ("auto", TUNED), ("auto", "Tesseract")]
    yield Case("bb144, flips 0.06", flips("bb144", 0.06), ours | rivals, ratios)
    yield Case("bb144, flips 0.04", flips("bb144", 0.04), {"auto": 1_000_000, RELAY: 30_000})
    yield Case("bb288, flips 0.06", flips("bb288", 0.06), {"auto": 100_000, RELAY: 3000})
    for code in ("bb144", "bb288"):
        counts = {"bp": 1_000_000, BP_8: 1_000_000, "mbbp": 500_000, MBBP_8: 500_000}
        yield Case(f"bytes on {code} at 0.06", flips(code, 0.06), counts, [(BP_8, "bp"), (MBBP_8, "mbbp")])
    yield Case("gross split 0.001", split(0.001), {"auto": 100_000, RELAY: 600})
    yield Case("gross split 0.003", split(0.003), {"auto": 30_000, RELAY: 500})
    rivals = {RELAY: 500, TUNED: 300, LSD: 300, "Tesseract": 60}
    yield Case(
        "gross split 0.004", split(0.004), {"auto": 50_000, "bposd": 3000} | rivals, [("auto", RELAY), ("auto", TUNED)]
    )
    for p, shots in [(0.001, 100_000), (0.003, 20_000), (0.005, 3000)]:
        yield joint_case(f"gross joint {p}", functools.partial(problems.gross, p), shots)

    twins = [("bplsd", "ldpc BP-LSD"), ("bplsd tuned", LSD), ("relay", RELAY)]
    names = [name for pair in twins for name in pair]
    yield Case("baselines on bb144, flips 0.06", flips("bb144", 0.06), dict.fromkeys(names, 50_000), twins)
    counts = {"bplsd": 40_000, "bplsd tuned": 40_000, "relay": 40_000, "ldpc BP-LSD": 1500, LSD: 4000, RELAY: 2000}
    yield Case("baselines on gross split 0.004", split(0.004), counts, twins)

    unseen = {
        "ub126a, flips 0.04": (flips("ub126a", 0.04), 20_000),
        "product code, flips 0.03": (lambda: problems.bit_flips(problems.hypergraph_product(), 0.03), 8000),
        "surface circuit 0.005": (lambda: problems.generated("surface_code:rotated_memory_z", 0.005), 6000),
        "colour circuit 0.003": (lambda: problems.generated("color_code:memory_xyz", 0.003), 6000),
    }
    for name, (problem, shots) in unseen.items():
        yield Case(name, problem, {"auto": 10 * shots, RELAY: shots, TUNED: shots}, [("auto", RELAY), ("auto", TUNED)])


def joint_case(name: str, circuit: Callable[[], stim.Circuit], shots: int) -> Case:
    return Case(
        name,
        lambda: problems.from_circuit(circuit()),
        {"auto": shots, RELAY: 150},
        rivals_see=lambda: problems.split(circuit()),
    )


def failures(problem: Problem, answers: Any, entrant: decoders.Entrant, syndromes: Any, flips: Any) -> Any:
    answers = np.asarray(answers, dtype=np.uint8)
    if entrant.packed:
        width = flips.shape[1] if entrant.predicts else len(problem.priors)
        answers = np.unpackbits(answers, axis=1, count=width, bitorder="little")
    return (answers != flips).any(axis=1) if entrant.predicts else problem.failures(answers, syndromes, flips)


def race(case: Case, scale: float) -> dict[str, Outcome]:
    problem = case.problem()
    counts = {name: max(int(shots * scale), SLICES) for name, shots in case.shots.items()}
    syndromes, flips = problem.sample(max(counts.values()), SEED)
    smaller, kept = case.rivals_see() if case.rivals_see else (problem, slice(None))
    views = {name: (smaller, kept) if name in decoders.RIVALS else (problem, slice(None)) for name in counts}
    entrants = {name: decoders.build(name, views[name][0]) for name in counts}
    outcomes = {
        name: Outcome(entrant.settings, np.zeros(counts[name], bool), 0.0) for name, entrant in entrants.items()
    }
    # The decoders take turns, so that a busy spell of the machine falls on all of them.
    for turn in range(SLICES):
        for name, entrant in entrants.items():
            rows, (seen, columns) = (
                slice(counts[name] * turn // SLICES, counts[name] * (turn + 1) // SLICES),
                views[name],
            )
            shots = np.ascontiguousarray(syndromes[rows, columns])
            given = decoders.pack(shots) if entrant.packed else shots
            started = time.perf_counter()
            answers = entrant.many(given)
            outcomes[name].seconds += time.perf_counter() - started
            outcomes[name].failed[rows] = failures(seen, answers, entrant, shots, flips[rows])
    return outcomes


def show(case: Case, outcomes: dict[str, Outcome]) -> None:
    print(f"\n## {case.name}\n\n| Decoder | Failures / shots | Rate | µs a shot | Settings |\n|---|---|---|---|---|")
    for name, outcome in outcomes.items():
        failed = outcome.failed
        print(f"| {name} | {outcome.counts()} | {failed.mean():.3g} | {outcome.micros():.4g} | {outcome.settings} |")
    print()
    for ours, rival in case.ratios:
        mine, theirs = outcomes[ours], outcomes[rival]
        shared = min(len(mine.failed), len(theirs.failed))
        print(
            f"- {ours} is {theirs.micros() / mine.micros():.3g}x as fast as {rival}, and fails "
            f"{mine.failed[:shared].sum()} times against {theirs.failed[:shared].sum()} on their {shared} shared shots"
        )


def rows_of(chosen: list[Case], scale: float) -> Iterator[suite.Row]:
    for case in chosen:
        outcomes = race(case, scale)
        show(case, outcomes)
        for name, outcome in outcomes.items():
            yield case.name, name, len(outcome.failed), outcome.failed.sum(), outcome.micros()


def write_csv(path: Path, rows: Iterator[suite.Row]) -> None:
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["problem", "decoder", "shots", "failures", "microseconds"])
        table.writerows(rows)


def whole_simulation(scale: float) -> None:
    print("\n## simulation, sampling included\n")
    rival = race(Case("", lambda: problems.bit_flips(mbbp.Code("bb144"), 0.01), {BPOSD: 100_000}), scale)[BPOSD]

    def timed(p: float, shots: float, threads: int) -> tuple[float, str]:
        started = time.perf_counter()
        [result] = mbbp.simulate("bb144", p, max_shots=int(shots * scale), seed=SEED, threads=threads)
        return (time.perf_counter() - started) * 1e6 / result.shots, f"{result.errors} / {result.shots}"

    micros, failed = timed(0.01, 4e7, 1)
    print(f"- bb144, flips 0.01: auto takes {micros:.3f} µs a shot and fails {failed}")
    print(f"- {BPOSD} takes {rival.micros():.3g} µs and fails {rival.counts()}: {rival.micros() / micros:.0f}x")
    speedups = sorted(timed(0.06, 3e5, 1)[0] / timed(0.06, 3e5, 2)[0] for _ in range(7))
    print(
        f"- two threads against one: {speedups[3]:.2f}x, the median of 7 from {speedups[0]:.2f} to {speedups[-1]:.2f}"
    )


def latency(scale: float) -> None:
    print("\n## latency of one syndrome on bb144, flips 0.06, in µs\n")
    print("| Decoder | Shots | Median | 99.9% | Worst |\n|---|---|---|---|---|")
    problem = problems.bit_flips(mbbp.Code("bb144"), 0.06)
    shots, _ = problem.sample(max(int(10_000 * scale), 1), SEED)
    for name in ["bp", "mbbp", "auto", "ldpc BP", BPOSD, RELAY]:
        decode, times = decoders.build(name, problem).one, []
        for shot in shots:
            started = time.perf_counter()
            decode(shot)
            times.append((time.perf_counter() - started) * 1e6)
        quantiles = " | ".join(f"{value:.0f}" for value in np.quantile(times, [0.5, 0.999, 1]))
        print(f"| {name} | {len(times)} | {quantiles} |")


def single_calls(scale: float) -> None:
    calls.run(scale, SEED)


def large_models(scale: float) -> None:
    circuits = {f"gross joint {p}": problems.gross(p) for p in (0.001, 0.003)}
    large.batches(circuits, scale, SEED)
    large.latency(circuits, problems.GROSS_ROUNDS, scale, SEED)


def shot_priors(scale: float) -> None:
    priors.erasures(scale, SEED)


def soft_readout(scale: float) -> None:
    readout.run(scale, SEED)


def stream_accuracy(scale: float) -> None:
    streams.accuracy(scale, SEED)


def stream_cost(scale: float) -> None:
    streams.cost(scale, SEED)


def circuit_length(scale: float) -> None:
    length.rounds(scale, SEED)
    length.blocks(scale, SEED)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--csv", type=Path, required=True)
    parser.add_argument("--only", default="")
    parser.add_argument("--scale", type=float, default=1.0)
    parser.add_argument("--circuit", type=Path)
    parser.add_argument("--suite", type=Path)
    parser.add_argument("--efforts", action="store_true")
    parser.add_argument("--binary", type=Path, default=Path("mbbp"))
    parser.add_argument("--against", type=Path)
    arguments = parser.parse_args()

    def command_line(scale: float) -> None:
        other = {"The other build": arguments.against} if arguments.against else {}
        binaries.run({"Command": arguments.binary} | other, scale, SEED)

    def stream_reaction(scale: float) -> None:
        streams.reaction(scale, SEED, arguments.csv.with_name("reaction.csv"))

    if arguments.suite:
        paths = sorted(path for path in arguments.suite.glob("*.stim") if arguments.only in path.name)
        if not paths:
            parser.error(f"{arguments.suite} has no .stim file that matches {arguments.only!r}")
        if arguments.efforts:
            write_csv(arguments.csv, suite.efforts(paths, arguments.scale, SEED))
        else:
            suite.run(paths, arguments.scale, SEED)
        return

    chosen = [case for case in cases() if arguments.only in case.name]
    extras = [whole_simulation, latency, single_calls, command_line, large_models, shot_priors, soft_readout]
    extras += [circuit_length, stream_accuracy, stream_cost, stream_reaction]
    if arguments.circuit:
        circuit, name = stim.Circuit.from_file(arguments.circuit), arguments.circuit.name
        both = [
            Case(f"{name} split", lambda: problems.split(circuit)[0], {"auto": 30_000, RELAY: 300}),
            joint_case(f"{name} joint", lambda: circuit, 20_000),
        ]
        chosen, extras = [case for case in both if arguments.only in case.name], []
    extras = [extra for extra in extras if arguments.only in extra.__name__]
    if not chosen and not extras:
        parser.error(f"nothing matches {arguments.only!r}")

    print(f"# mbbp {mbbp.__version__} and its rivals, back end {os.environ.get('MBBP_SIMD') or 'as detected'}")
    write_csv(arguments.csv, rows_of(chosen, arguments.scale))
    for extra in extras:
        extra(arguments.scale)


if __name__ == "__main__":
    main()
