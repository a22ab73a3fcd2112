"""Monte Carlo estimates of logical error rates."""

from __future__ import annotations

import contextlib
import json
import os
import warnings
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mbbp import _inputs, _native
from mbbp._codes import Code, CodeLike, as_code
from mbbp._inputs import Bits, Model

Counts: TypeAlias = tuple[int, int, int, float]


class Result(NamedTuple):
    """One decoder on one experiment. `errors` includes the unconverged shots, and `seconds` is summed over threads."""

    decoder: str
    strong_id: str
    json_metadata: dict[str, Any]
    shots: int
    errors: int
    unconverged: int
    seconds: float

    @property
    def rate(self) -> float:
        """Failures a shot."""
        return self.errors / max(self.shots, 1)

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval for the rate."""
        return _native.interval(self.shots, self.errors)


class Point(NamedTuple):
    """A task in a form that pickles."""

    source: Code | tuple[str, bytes]
    noise: str
    p: float
    decoder: str

    def task(self) -> _native.Task:
        if isinstance(self.source, Code):
            return _native.Task.for_code(self.source.name, self.source._native, self.noise, self.p, self.decoder)
        return _native.Task.for_model(self.source[0], _native.Problem.from_dem(self.source[1]), self.decoder)


def points(
    code: CodeLike | None,
    p: float | Iterable[float] | None,
    dem: Model | None,
    noise: str,
    decoder: str | Iterable[str],
) -> list[Point]:
    specs = [decoder] if isinstance(decoder, str) else list(decoder)
    if dem is not None and code is None and p is None and noise == "bit-flip":
        return [Point(_inputs.model_text(dem), "", 0.0, spec) for spec in specs]
    if dem is not None or code is None or p is None:
        raise ValueError("give either a code and p, or a dem, which brings its own noise")
    source, rates = as_code(code), p if isinstance(p, Iterable) else np.ravel(p)
    return [Point(source, noise, _inputs.real(rate, "p"), spec) for rate in rates for spec in specs]


def settings(
    max_shots: int | None, max_errors: int | None, seed: int, shard: str = "0/1", threads: int = 0
) -> _native.Settings:
    shots = None if max_shots is None else _inputs.whole(max_shots, "max_shots")
    errors = None if max_errors is None else _inputs.whole(max_errors, "max_errors")
    return _native.Settings(shots, errors, _inputs.whole(seed, "seed", 2**64), shard, _inputs.thread_count(threads))


def result(task: _native.Task, counts: Counts) -> Result:
    decoder, strong_id, metadata = task.identity()
    return Result(decoder, strong_id, json.loads(metadata), *counts)


@contextlib.contextmanager
def open_ledger(path: str | os.PathLike[str] | None) -> Iterator[_native.Ledger | None]:
    if path is None:
        yield None
        return
    with contextlib.closing(_native.Ledger(path)) as ledger:
        if line := ledger.torn_line():
            warnings.warn(f"{path}: line {line} is torn (cut short), and was dropped", stacklevel=4)
        yield ledger


def simulate(
    code: CodeLike | None = None,
    p: float | Iterable[float] | None = None,
    *,
    dem: Model | None = None,
    noise: str = "bit-flip",
    decoder: str | Iterable[str] = "auto",
    max_shots: int | None = None,
    max_errors: int | None = None,
    seed: int = 0,
    threads: int = 0,
    out: str | os.PathLike[str] | None = None,
    shard: str = "0/1",
) -> list[Result]:
    """`mbbp simulate`, with the same arguments and the same counts: a result for each `p` and each decoder.

    With neither limit, a point stops at 100 failures or 1,000,000 shots. With `out`, it appends sinter's CSV to that
    file and resumes from it.
    """
    limits = settings(max_shots, max_errors, seed, shard, threads)
    tasks = [point.task() for point in points(code, p, dem, noise, decoder)]
    with open_ledger(out) as ledger:
        return [result(task, task.run(limits, ledger)) for task in tasks]


def sample(
    code: CodeLike | None = None,
    p: float | None = None,
    *,
    dem: Model | None = None,
    noise: str = "bit-flip",
    shots: int,
    seed: int = 0,
) -> tuple[Bits, Bits]:
    """The syndromes and observable flips of the first shots that `simulate` decodes, to try another decoder on."""
    count = _inputs.whole(shots, "shots", 2**32, least=1)
    [point] = points(code, p, dem, noise, "bp")
    syndromes, flips = point.task().sample(settings(count, None, seed))
    return syndromes.reshape(count, -1), flips.reshape(count, -1)
