"""`auto` beside Tesseract and correlated PyMatching, on each Stim circuit of a folder."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pymatching
import stim
import tesseract_decoder

import mbbp

TURNS = 10
WARM_UP_SECONDS = 0.2
TESSERACT, MATCHING = "Tesseract", "PyMatching"
SECONDS = {"auto": 15, TESSERACT: 30, MATCHING: 15}
"""About how long each decoder runs on a circuit. All take their shots from the start of one sample."""
EFFORTS = (0.1, 0.3, 0.5, 1, 2)
UNSURE = (1, 4)
"""The confidences, in nats, whose calibration is checked."""
DISCARDED = 0.01

Row = tuple[str, str, int, int, float]
"""A problem, a decoder, its shots, its failures and its µs a shot."""


@dataclass
class Runner:
    predict: Callable[[Any], tuple[Any, Any]]
    """Takes packed shots. Returns packed observable flips, and the confidences if it has any."""
    turn_size: int = 1
    seconds: float = 0
    failed: list[Any] = field(default_factory=list)
    confidences: list[Any] = field(default_factory=list)

    def calibrate(self, sampler: Any, seconds: float) -> None:
        """Finds how many shots a turn holds, if all turns together take this long."""
        count, took = 1, 0.0
        while took < WARM_UP_SECONDS:
            count *= 4
            shots = sampler.sample(count, bit_packed=True)[0]
            started = time.perf_counter()
            self.predict(shots)
            took = time.perf_counter() - started
        self.turn_size = max(int(count * seconds / TURNS / took), 1)

    def take_turn(self, shots: Any, flips: Any) -> None:
        started = time.perf_counter()
        predictions, confidences = self.predict(shots[: self.turn_size])
        self.seconds += time.perf_counter() - started
        self.failed.append((predictions != flips[: self.turn_size]).any(axis=1))
        self.confidences.append(confidences)

    def failures(self, turn_size: int) -> int:
        """Among the first shots of each turn."""
        return sum(int(failed[:turn_size].sum()) for failed in self.failed)

    def micros(self) -> float:
        return self.seconds * 1e6 / (TURNS * self.turn_size)


def ours(dem: stim.DetectorErrorModel, spec: str) -> Runner:
    decoder = mbbp.Decoder.from_dem(dem, spec)

    def predict(shots: Any) -> tuple[Any, Any]:
        flips, reports = decoder.predict_batch(shots, bit_packed_shots=True, bit_packed_output=True, report=True)
        return flips, reports.confidence

    return Runner(predict)


def tesseract(dem: stim.DetectorErrorModel, is_graphlike: bool) -> Runner:
    preset = f"tesseract-long-beam-sparsify-{'surface' if is_graphlike else 'color'}-code-like"
    compiled = tesseract_decoder.make_tesseract_sinter_decoders_dict()[preset].compile_decoder_for_dem(dem=dem)
    return Runner(lambda shots: (compiled.decode_shots_bit_packed(bit_packed_detection_event_data=shots), None))


def matching(circuit: stim.Circuit, is_correlated: bool = True) -> Runner | None:
    """`None` unless Stim can split each fault into edges."""
    try:
        dem = circuit.detector_error_model(decompose_errors=True)
        graph = pymatching.Matching.from_detector_error_model(dem, enable_correlations=is_correlated)
    except ValueError:
        return None
    options = {"bit_packed_shots": True, "bit_packed_predictions": True, "enable_correlations": is_correlated}
    return Runner(lambda shots: (graph.decode_batch(shots, **options), None))


def race(circuit: stim.Circuit, scale: float, seed: int, others: dict[str, Runner]) -> dict[str, Runner]:
    """The `others` take as many shots as `auto`."""
    dem = circuit.detector_error_model()
    matcher = matching(circuit)
    runners = {"auto": ours(dem, "auto")}
    runners[TESSERACT] = tesseract(dem, is_graphlike=matcher is not None)
    if matcher:
        runners[MATCHING] = matcher

    sampler = dem.compile_sampler(seed=seed)
    for name, runner in runners.items():
        runner.calibrate(sampler, SECONDS[name] * scale)
        runner.turn_size = min(runner.turn_size, runners["auto"].turn_size)
    for name, runner in others.items():
        runner.turn_size = runners["auto"].turn_size
        runners[name] = runner
    # The decoders take turns, so that a busy spell of the machine falls on all of them.
    for _ in range(TURNS):
        shots, flips, _ = sampler.sample(runners["auto"].turn_size, bit_packed=True)
        for runner in runners.values():
            runner.take_turn(shots, flips)
    return runners


def show_confidence(auto: Runner) -> None:
    failed, confidences = np.concatenate(auto.failed), np.concatenate(auto.confidences)
    discarded = np.argsort(confidences, kind="stable")[: int(DISCARDED * len(failed))]
    print(f"\n- The least confident {DISCARDED:.0%} of the shots hold {failed[discarded].sum()} of the failures.")
    for low in range(*UNSURE):
        within = (confidences >= low) & (confidences < low + 1)
        expected = (1 / (1 + np.exp(confidences[within]))).sum()
        print(f"- From {low} to {low + 1} nats, {failed[within].sum()} shots fail and {expected:.1f} should.")


def run(paths: list[Path], scale: float, seed: int) -> None:
    for path in paths:
        runners = race(stim.Circuit.from_file(path), scale, seed, {})
        show(path, runners)
        show_confidence(runners["auto"])


def show(path: Path, runners: dict[str, Runner]) -> None:
    auto = runners["auto"]
    print(f"\n## {path.stem}\n")
    print("| Decoder | Shots | Failures | `auto`'s on those shots | µs a shot | `auto` is faster by |")
    print("|---|---|---|---|---|---|")
    for name, runner in runners.items():
        size, micros = runner.turn_size, runner.micros()
        counts = f"{TURNS * size} | {runner.failures(size)} | {auto.failures(size)}"
        print(f"| {name} | {counts} | {micros:.4g} | {micros / auto.micros():.4g} |")


def efforts(paths: list[Path], scale: float, seed: int) -> Iterator[Row]:
    """Failures against time over the range of `effort`, which makes one curve, and for each rival."""
    for path in paths:
        circuit = stim.Circuit.from_file(path)
        specs = [f"auto:effort={effort}" for effort in EFFORTS if effort != 1]
        others = {spec: ours(circuit.detector_error_model(), spec) for spec in specs}
        if plain := matching(circuit, is_correlated=False):
            others["PyMatching, uncorrelated"] = plain
        runners = race(circuit, scale, seed, others)
        show(path, runners)
        for name, runner in runners.items():
            size = runner.turn_size
            yield path.stem, name.partition(":")[0], TURNS * size, runner.failures(size), runner.micros()
