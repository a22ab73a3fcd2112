"""One syndrome at a time through `ldpc`'s classes and ours, in each style that programs call them."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import ldpc
import numpy as np
from priors import timed

import mbbp

TURNS = 10
MIN_SUM: dict[str, Any] = {"bp_method": "minimum_sum"}
SHORT: dict[str, Any] = {"max_iter": 30}
TABLE_II = MIN_SUM | {"schedule": "serial", "ms_scaling_factor": 0, "max_iter": 100}
SWEEP: dict[str, Any] = {"osd_method": "osd_cs", "osd_order": 10}


@dataclass
class Caller:
    """One library's side of a style."""

    build: Callable[[], Any]
    decoder: Any = field(init=False)

    def __post_init__(self) -> None:
        self.decoder = self.build()


def plain(caller: Caller, syndrome: Any, _priors: Any) -> Any:
    return caller.decoder.decode(syndrome)


def updated(caller: Caller, syndrome: Any, priors: Any) -> Any:
    caller.decoder.update_channel_probs(priors)
    return caller.decoder.decode(syndrome)


def with_posteriors(caller: Caller, syndrome: Any, _priors: Any) -> Any:
    correction = caller.decoder.decode(syndrome)
    _ = caller.decoder.log_prob_ratios, caller.decoder.converge
    return correction


def rebuilt(caller: Caller, syndrome: Any, _priors: Any) -> Any:
    return caller.build().decode(syndrome)


@dataclass
class Style:
    name: str
    options: dict[str, Any]
    call: Callable[[Caller, Any, Any], Any] = plain
    kind: str = "BpOsdDecoder"
    p: float = 0.05
    priors_as: Callable[[Any], Any] | None = None
    """If given, each shot has priors of its own, within 60% of p."""
    shots: int = 10_000


STYLES = [
    Style("Min-sum, with `ldpc`'s other defaults", MIN_SUM),
    Style("Min-sum, 30 iterations", MIN_SUM | SHORT),
    Style("Min-sum, serial, as in Table II", TABLE_II | SWEEP),
    Style("Min-sum, serial, 30 iterations at scale 0.625", TABLE_II | SHORT | SWEEP | {"ms_scaling_factor": 0.625}),
    Style("Sum-product: `ldpc`'s defaults", {}, shots=5000),
    Style("Sum-product, serial, 30 iterations", SHORT | SWEEP | {"schedule": "serial"}, shots=5000),
    Style("Min-sum, 30 iterations, new priors in an array", MIN_SUM | SHORT, updated, priors_as=list),
    Style("The same in a list", MIN_SUM | SHORT, updated, priors_as=np.ndarray.tolist),
    Style("Sum-product, 30 iterations, new priors in a list", SHORT, updated, priors_as=np.ndarray.tolist),
    Style("Min-sum, 30 iterations, reading `log_prob_ratios`", MIN_SUM | SHORT, with_posteriors),
    Style("Min-sum, 30 iterations, `BpLsdDecoder`", MIN_SUM | SHORT, kind="BpLsdDecoder"),
    Style("Min-sum at p = 0.002", MIN_SUM, p=0.002),
    Style("Min-sum, a new decoder for each shot", MIN_SUM, rebuilt, shots=1000),
]


def race(style: Style, count: int, seed: int) -> list[tuple[float, int]]:
    """Our µs a shot and failures, and then `ldpc`'s."""
    code, random = mbbp.Code("bb144"), np.random.default_rng(seed)
    checks, spread = code.hz, 0.6 if style.priors_as else 0
    rows = style.p * random.uniform(1 - spread, 1 + spread, (count, code.n))
    errors = (random.random(rows.shape) < rows).view(np.uint8)
    shots = list(zip(np.ascontiguousarray(errors @ checks.T % 2), (style.priors_as or list)(rows), strict=True))

    def caller(library: Any) -> Caller:
        return Caller(lambda: getattr(library, style.kind)(checks, error_rate=style.p, **style.options))

    callers, seconds = [caller(mbbp), caller(ldpc)], [0.0, 0.0]
    corrections = np.zeros((2, *errors.shape), np.uint8)
    for turn in range(TURNS):
        part = slice(count * turn // TURNS, count * (turn + 1) // TURNS)
        for side, one in enumerate(callers):
            started = time.perf_counter()
            found = [style.call(one, syndrome, priors) for syndrome, priors in shots[part]]
            seconds[side] += time.perf_counter() - started
            corrections[side, part] = found
    failures = [int(((found ^ errors) @ code.lz.T % 2).any(axis=1).sum()) for found in corrections]
    return [(taken * 1e6 / count, failed) for taken, failed in zip(seconds, failures, strict=True)]


def update_alone(count: int, seed: int) -> None:
    code = mbbp.Code("bb144")
    rows = np.random.default_rng(seed).uniform(0.02, 0.08, (count, code.n))
    for kind, priors in {"an array": list(rows), "a list": rows.tolist()}.items():
        updates = [library.BpOsdDecoder(code.hz, error_rate=0.05).update_channel_probs for library in (mbbp, ldpc)]
        turns = [[timed(list, map(update, priors))[1] for update in updates] for _ in range(TURNS)]
        ours, theirs = np.min(turns, axis=0) * 1e6 / count
        print(f"- `update_channel_probs` alone, with {kind}: {ours:.2f} µs against {theirs:.2f}")


def run(scale: float, seed: int) -> None:
    print("\n## one syndrome at a time on bb144, flips 0.05\n")
    print("| Style | µs a shot | `ldpc`'s | Speed | Failures | `ldpc`'s | Shots |\n|---|---|---|---|---|---|---|")
    for style in STYLES:
        count = max(int(style.shots * scale), TURNS)
        (ours, we_fail), (theirs, they_fail) = race(style, count, seed)
        times = f"{ours:.3g} | {theirs:.3g} | {theirs / ours:.1f}x"
        print(f"| {style.name} | {times} | {we_fail} | {they_fail} | {count} |")
    print()
    update_alone(max(int(10_000 * scale), 1), seed)
