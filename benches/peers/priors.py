"""Priors that change with each shot: erasures in a batch, against `update_channel_probs` before each call."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import ldpc
import ldpc.mod2
import numpy as np

import mbbp

ERASED_SHARE = 0.34
# The prior of a qubit that is not erased. It never flips, but ldpc's arithmetic needs a finite LLR.
UNERASED = 1e-9
TURNS = 10
# BP-OSD is optimal on erasures at any of these, so the rival is the fastest of them.
RIVAL_SETTINGS = [
    {"bp_method": "minimum_sum", "schedule": schedule, "max_iter": iterations, "osd_method": "osd_0"}
    for schedule in ("parallel", "serial")
    for iterations in (1, 3, 5, 10, 30)
]


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    started = time.perf_counter()
    return work(*arguments), time.perf_counter() - started


def update_and_decode(decoder: Any, syndromes: Any, priors: list[Any]) -> Any:
    corrections = []
    for syndrome, row in zip(syndromes, priors, strict=True):
        decoder.update_channel_probs(row)
        corrections.append(decoder.decode(syndrome))
    return corrections


def optimal_rate(code: mbbp.Code, erased: Any) -> float:
    """With 2^j logical classes inside an erasure, all are as likely, so the best decoder fails 1 - 2^-j of the time."""
    checks, both = code.hz.toarray(), np.vstack([code.hz.toarray(), code.lz.toarray()])
    inside = [ldpc.mod2.rank(both[:, row]) - ldpc.mod2.rank(checks[:, row]) for row in erased]
    return float(np.mean(1 - 0.5 ** np.array(inside)))


def erasures(scale: float, seed: int) -> None:
    print(f"\n## bb144 with {ERASED_SHARE:.0%} erasure\n")
    code, random, count = mbbp.Code("bb144"), np.random.default_rng(seed), max(int(5000 * scale), 1) * TURNS
    erased = random.random((count, code.n)) < ERASED_SHARE
    errors = (erased & (random.random(erased.shape) < 0.5)).view(np.uint8)
    syndromes, flips = np.ascontiguousarray(errors @ code.hz.T % 2), errors @ code.lz.T % 2
    # ldpc reads a list faster than an array.
    priors = np.where(erased, 0.5, UNERASED).tolist()

    rivals = [ldpc.BpOsdDecoder(code.hz, error_rate=UNERASED, **settings) for settings in RIVAL_SETTINGS]
    rival = min(rivals, key=lambda one: timed(update_and_decode, one, syndromes[:2000], priors[:2000])[1])
    alike = f"schedule={rival.schedule},scale=1,iters={rival.max_iter}"
    specs = ("auto", f"bposd:{alike},order=0", f"bplsd:{alike}")
    ours = {spec: mbbp.Decoder(code.hz, UNERASED, code.lz, spec) for spec in specs}
    rival_name = f"ldpc BP-OSD-0, {rival.schedule}, {rival.max_iter} iterations"

    def decode(name: str, rows: slice) -> Any:
        if name == rival_name:
            return update_and_decode(rival, syndromes[rows], priors[rows])
        return ours[name].decode_batch(syndromes[rows], erasures=erased[rows])

    seconds = dict.fromkeys([*ours, rival_name], 0.0)
    corrections = {name: np.zeros_like(errors) for name in seconds}
    for first in range(0, count, count // TURNS):
        rows = slice(first, first + count // TURNS)
        for name in seconds:
            corrections[name][rows], taken = timed(decode, name, rows)
            seconds[name] += taken

    print("| Decoder | Failures / shots | Outside the erasure | µs a shot | Speed |\n|---|---|---|---|---|")
    for name, found in corrections.items():
        failed = (found @ code.lz.T % 2 != flips).any(axis=1) | (found @ code.hz.T % 2 != syndromes).any(axis=1)
        outside = (found > erased).any(axis=1).sum()
        speed = f"{seconds[name] * 1e6 / count:.3g} | {seconds[rival_name] / seconds[name]:.0f}x"
        print(f"| {name} | {failed.sum()} / {count} | {outside} | {speed} |")
    print(f"\n- by elimination, the optimum on these erasures is {optimal_rate(code, erased) * count:.0f} failures")
