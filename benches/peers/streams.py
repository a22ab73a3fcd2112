"""Streams: their failures beside those of whole shots, their cost a round, and how soon they answer."""

from __future__ import annotations

import csv
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import stim

import mbbp

TURNS = 10
SHORT, LONG = 12, 100
QUANTILES = [0.5, 0.99, 0.999, 1]


def memory(code: str, p: float, rounds: int, **options: Any) -> stim.Circuit:
    return stim.Circuit(mbbp.circuit(code, p=p, rounds=rounds, **options))


def sample(circuit: stim.Circuit, shots: int, seed: int) -> tuple[Any, Any]:
    events, flips = circuit.compile_detector_sampler(seed=seed).sample(shots, separate_observables=True)
    return events.view(np.uint8), flips


def micros(work: Callable[..., Any], *arguments: Any) -> float:
    started = time.perf_counter()
    work(*arguments)
    return (time.perf_counter() - started) * 1e6


def passes_and_ending(stream: mbbp.Stream, shot: Any) -> tuple[list[Any], Any]:
    end = len(shot) - stream.num_final_detectors
    cuts = np.arange(end, 0, -(stream.detectors_per_pass or end))[:0:-1]
    return np.split(shot[:end], cuts), shot[end:]


def accuracy(scale: float, seed: int) -> None:
    print("\n## streams against whole shots\n\n| Circuit | Shots | A whole shot fails | The stream fails | Time |")
    print("|---|---|---|---|---|")
    cases = {
        "bb72, 0.003, 48 rounds": (memory("bb72", 0.003, 48), 11_000),
        "Gross code, split, 0.005, 40 rounds": (memory("bb144", 0.005, 40, detectors="basis"), 1800),
        "Surface 7, SI1000, 0.003, 48 rounds": (memory("surface:7", 0.003, 48, noise="si1000"), 4000),
        "Colour 5, 0.002, 48 rounds": (memory("colour:5", 0.002, 48), 4000),
    }
    for name, (circuit, shots) in cases.items():
        events, flips = sample(circuit, max(int(shots * scale), 1), seed)
        decoder, stream = mbbp.Decoder.from_circuit(circuit), mbbp.Stream.from_circuit(circuit)
        started = time.perf_counter()
        whole = decoder.predict_batch(events)
        between, streamed = time.perf_counter(), []
        for shot in events:
            stream.push(shot[: -stream.num_final_detectors])
            streamed.append(stream.finish(shot[-stream.num_final_detectors :]))
        ratio = (time.perf_counter() - between) / (between - started)
        failures = " | ".join(str((np.array(one) != flips).any(axis=1).sum()) for one in (whole, streamed))
        print(f"| {name} | {len(events)} | {failures} | {ratio:.1f}x |")


def reaction(scale: float, seed: int, out: Path) -> None:
    """The ways to decode take turns. `out` gets, for each of some times, how many answers took longer."""
    circuits = {rounds: memory("bb144", 0.001, rounds) for rounds in (SHORT, LONG)}
    decoder = mbbp.Decoder.from_circuit(circuits[SHORT])
    streams = {rounds: mbbp.Stream.from_circuit(circuit) for rounds, circuit in circuits.items()}
    whole, a_round, with_push = f"A whole shot of {SHORT} rounds", "One round", "The last push and finish"
    times: dict[str, list[float]] = {whole: [], a_round: [], with_push: []}
    failures, shots = 0, max(int(400 * scale), 1)
    for turn in range(TURNS):
        for rounds, stream in streams.items():
            for shot, flips in zip(*sample(circuits[rounds], shots, seed + turn), strict=True):
                passes, ending = passes_and_ending(stream, shot)
                pushes = [micros(stream.push, bits) for bits in passes]
                started = time.perf_counter()
                predicted = stream.finish(ending)
                finish = (time.perf_counter() - started) * 1e6
                times.setdefault(f"A stream of {rounds} rounds", []).append(finish)
                failures += (predicted != flips).any()
                if rounds == LONG:
                    times[a_round] += pushes[LONG // 2 :]
                    times[with_push].append(pushes[-1] + finish)
        times[whole] += [micros(decoder.decode, shot) for shot in sample(circuits[SHORT], shots, seed + turn)[0]]

    print(f"\n## reaction on the joint gross circuit at 0.001, in µs; {failures} / {2 * TURNS * shots} failed\n")
    print("| | Calls | Mean | Median | 99% | 99.9% | Worst |\n|---|---|---|---|---|---|---|")
    for name, all_times in times.items():
        cells = " | ".join(f"{value:.0f}" for value in (np.mean(all_times), *np.quantile(all_times, QUANTILES)))
        print(f"| {name} | {len(all_times)} | {cells} |")
    with out.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["decoder", "microseconds", "answers", "later"])
        for name in (name for name in times if name not in (a_round, with_push)):
            ordered = np.sort(times[name])[::-1]
            for later in np.unique(np.geomspace(1, len(ordered) - 1, 16).astype(int)):
                table.writerow([name, ordered[later], len(ordered), later])


def resident_megabytes() -> str:
    status = Path("/proc/self/statm")
    return f"{int(status.read_text().split()[1]) * 4096 / 1e6:.0f}" if status.exists() else ""


def cost(scale: float, seed: int) -> None:
    print("\n## a long stream of bb72 at 0.001\n")
    for rounds in (30, 10_000_000):
        text = mbbp.circuit("bb72", p=0.001, rounds=rounds)
        print(f"- a loop of {rounds} rounds builds in {micros(mbbp.Stream.from_circuit, text) / 1e6:.2f} s")
    stream, rounds = mbbp.Stream.from_circuit(text), max(int(200_000 * scale), 2 * LONG)
    # The noisy rounds lie between quiet ones, so that copies of them can follow each other.
    quiet, noisy = (memory("bb72", p, LONG) for p in (0, 0.001))
    [loop] = (item for item in noisy if item.name == "REPEAT")
    [place] = (place for place, item in enumerate(quiet) if item.name == "REPEAT")
    [shot], _ = sample(quiet[:place] + loop.body_copy() * rounds + quiet[place:], 1, seed)
    first = quiet[:place].num_detectors
    stream.push(shot[:first])
    stretch = shot[first : first + (rounds + 2) * loop.body_copy().num_detectors]
    print("\n| Rounds so far | µs a round | MB of the process |\n|---|---|---|")
    for count in range(1, 6):
        print(f"| {count * rounds} | {micros(stream.push, stretch) / rounds:.1f} | {resident_megabytes()} |")
