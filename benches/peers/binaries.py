"""`mbbp decode` beside the Python package, and beside another build of the command, on the same shots."""

from __future__ import annotations

import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import decoders
import numpy as np
import problems

import mbbp

TURNS = 15
SHOTS = {"bp": 600_000, "mbbp": 100_000, "auto": 100_000}


def run(binaries: dict[str, Path], scale: float, seed: int) -> None:
    print("\n## batches on bb144, flips 0.06: the median µs a shot, and the failures\n")
    names = ["Python", *binaries]
    print(f"| Decoder | Shots | {' | '.join(names)} |\n|---|---|{'---|' * len(names)}")
    problem = problems.bit_flips(mbbp.Code("bb144"), 0.06)
    for spec, full_count in SHOTS.items():
        count = max(int(full_count * scale), 1)
        syndromes, flips = problem.sample(count, seed)
        with tempfile.TemporaryDirectory() as folder:
            seconds, answers = race(binaries, spec, problem, decoders.pack(syndromes), Path(folder))
        cells = []
        for name in names:
            corrections = np.unpackbits(answers[name].reshape(count, -1), axis=1, bitorder="little")
            failed = problem.failures(corrections, syndromes, flips).sum()
            relative = np.median(np.divide(seconds[name], seconds[names[1]]))
            cells.append(f"{np.median(seconds[name]) * 1e6 / count:.3g} ({relative:.2f}), {failed}")
        print(f"| {spec} | {count} | {' | '.join(cells)} |")
    print(f"\nIn brackets is the median ratio to the time of the {names[1].lower()} in the same turn.")


def race(
    binaries: dict[str, Path], spec: str, problem: problems.Problem, shots: Any, folder: Path
) -> tuple[dict[str, list[float]], dict[str, Any]]:
    """Each entrant's seconds in each turn, and its packed corrections. A command's time includes its start."""
    source, target = folder / "shots.b8", folder / "corrections.b8"
    shots.tofile(source)
    options = ["decode", "--code", "bb144", "--p", "0.06", "--decoder", spec, "--threads", "1"]
    options += ["--in", str(source), "--in-format", "b8", "--out", str(target), "--out-format", "b8"]
    in_python = decoders.ours(spec, problem).many
    seconds: dict[str, list[float]] = {name: [] for name in ["Python", *binaries]}
    answers = {}
    for _ in range(TURNS):
        started = time.perf_counter()
        answers["Python"] = in_python(shots)
        seconds["Python"].append(time.perf_counter() - started)
        for name, binary in binaries.items():
            started = time.perf_counter()
            subprocess.run([str(binary), *options], check=True, capture_output=True)
            seconds[name].append(time.perf_counter() - started)
            answers[name] = np.fromfile(target, np.uint8)
    return seconds, answers
