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


class Sweep(NamedTuple):
    """Every decoder on a code at every rate, or on a model, in a form that pickles."""

    source: Code | tuple[str, bytes]
    noise: str
    rates: list[float]
    decoders: list[str]

    def native(self) -> _native.Sweep:
        if isinstance(self.source, Code):
            return _native.Sweep.of_code(self.source.name, self.source._native, self.noise, self.rates, self.decoders)
        name, text = self.source
        return _native.Sweep.of_model(name, _native.Problem.from_dem(text), self.decoders)

    def checked_tasks(self) -> list[_native.Task]:
        """The tasks, once every decoder is known to build."""
        native = self.native()
        native.check()
        return native.tasks()

    def only(self, task: _native.Task) -> Sweep:
        """The sweep of just this one of its tasks."""
        decoder, _, metadata = task.identity()
        return self._replace(rates=[json.loads(metadata).get("p")] if self.rates else [], decoders=[decoder])


def sweep(
    code: CodeLike | None,
    p: float | Iterable[float] | None,
    dem: Model | None,
    noise: str,
    decoder: str | Iterable[str],
) -> Sweep:
    decoders = [decoder] if isinstance(decoder, str) else list(decoder)
    if dem is not None and code is None and p is None and noise == "bit-flip":
        return Sweep(_inputs.model_text(dem), "", [], decoders)
    if dem is not None or code is None or p is None:
        raise ValueError("give either a code and p, or a dem, which brings its own noise")
    rates = p if isinstance(p, Iterable) else np.ravel(p)
    return Sweep(as_code(code), noise, [_inputs.real(rate, "p") for rate in rates], decoders)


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
def open_ledger(path: str | os.PathLike[str] | None, tasks: list[_native.Task]) -> Iterator[_native.Ledger | None]:
    if path is None:
        yield None
        return
    with contextlib.closing(_native.Ledger(path)) as ledger:
        if line := ledger.torn_line():
            warnings.warn(f"{path}: line {line} is torn (cut short), and was dropped", stacklevel=4)
        for notice in filter(None, map(ledger.older_method, tasks)):
            warnings.warn(f"{path}: {notice}", stacklevel=4)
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
    tasks = sweep(code, p, dem, noise, decoder).checked_tasks()
    with open_ledger(out, tasks) as ledger:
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
    [task] = sweep(code, p, dem, noise, "bp").native().tasks()
    syndromes, flips = task.sample(settings(count, None, seed))
    return syndromes.reshape(count, -1), flips.reshape(count, -1)
