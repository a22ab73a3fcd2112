"""`auto` on a large joint model: batch sizes, threads, and the time of single shots."""

from __future__ import annotations

import time
from typing import Any

import numpy as np
import stim

import mbbp

TURNS = 7
BATCH_SIZES = [1, 6, 16, 32, 60, 960]
PACKED: dict[str, Any] = {"bit_packed_shots": True, "bit_packed_output": True}


def sample(circuit: stim.Circuit, count: int, seed: int) -> Any:
    return circuit.compile_detector_sampler(seed=seed).sample(count, separate_observables=True, bit_packed=True)


def seconds_for(decoder: mbbp.Decoder, shots: Any, size: int, threads: int = 1) -> float:
    started = time.perf_counter()
    for first in range(0, len(shots), size):
        decoder.predict_batch(shots[first : first + size], threads=threads, **PACKED)
    return time.perf_counter() - started


def batches(circuits: dict[str, stim.Circuit], scale: float, seed: int) -> None:
    print("\n## µs a shot by the size of the batch, and two threads against one\n")
    print(f"| Circuit | {' | '.join(map(str, BATCH_SIZES))} | Two threads |\n|---|{'---|' * (len(BATCH_SIZES) + 1)}")
    for name, circuit in circuits.items():
        decoder = mbbp.Decoder.from_circuit(circuit)
        shots, _ = sample(circuit, max(BATCH_SIZES), seed)
        seconds_for(decoder, shots, len(shots), threads=2)
        turns = range(max(int(TURNS * scale), 1))
        seconds = np.median([[seconds_for(decoder, shots, size) for size in BATCH_SIZES] for _ in turns], axis=0)
        # About two seconds' worth.
        many, _ = sample(circuit, int(2 * len(shots) / seconds[-1]) + 1, seed)
        gains = [seconds_for(decoder, many, len(many)) / seconds_for(decoder, many, len(many), 2) for _ in turns]
        micros = " | ".join(f"{taken * 1e6 / len(shots):.0f}" for taken in seconds)
        print(f"| {name} | {micros} | {np.median(gains):.2f}x, from {min(gains):.2f} to {max(gains):.2f} |")


def latency(circuits: dict[str, stim.Circuit], rounds: int, scale: float, seed: int) -> None:
    print("\n## the time of a single shot, in µs a round\n")
    print("| Circuit | Failures / shots | Median | 99.9% | Worst |\n|---|---|---|---|---|")
    for name, circuit in circuits.items():
        decoder = mbbp.Decoder.from_circuit(circuit)
        shots, flips = sample(circuit, max(int(10_000 * scale), 2), seed)
        # The first call builds the kernel for one syndrome.
        decoder.predict_batch(shots[:1], **PACKED)
        micros, failures = [], 0
        for shot, flipped in zip(shots, flips, strict=True):
            started = time.perf_counter()
            [predicted] = decoder.predict_batch(shot[None], **PACKED)
            micros.append((time.perf_counter() - started) * 1e6 / rounds)
            failures += int((predicted != flipped).any())
        quantiles = " | ".join(f"{value:.0f}" for value in np.quantile(micros, [0.5, 0.999, 1]))
        print(f"| {name} | {failures} / {len(shots)} | {quantiles} |")
