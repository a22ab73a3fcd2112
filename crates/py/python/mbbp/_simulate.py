"""Monte Carlo estimates of logical error rates."""

from __future__ import annotations

import contextlib
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from mbbp import _counts, _inputs, _native, _ranges
from mbbp._codes import CodeLike
from mbbp._counts import Result
from mbbp._foreign import DecoderError, Decoders
from mbbp._inputs import Bits, Model
from mbbp._options import Options
from mbbp._output import File
from mbbp._processes import LocalRanges
from mbbp._sweep import Codes, Rates, native_source, settings, sweep

if TYPE_CHECKING:
    from typing_extensions import Unpack


def prints_csv(out: File | None) -> bool:
    return out is not None and _native.is_standard_output(out)


def count_all(
    tasks: list[_native.Task],
    limits: _native.Settings,
    out: File | None,
    count: Callable[[_native.Counter, _native.Task, _native.Ledger | None], None],
) -> list[Result]:
    """Has `count` count each task. The results are also printed if `out` is standard output."""
    results: list[Result] = []
    with open_ledger(out, tasks) as ledger:
        counter = _native.Counter(tasks)
        if prints_csv(out):
            print(_native.CSV_HEADER)
        for task in tasks:
            try:
                count(counter, task, ledger)
            except DecoderError as error:
                error.results = results
                raise
            finally:
                outcome = counter.outcome(task, limits)
                results.append(_counts.result(task, outcome))
                if prints_csv(out):
                    sys.stdout.write(outcome["row"])
            if outcome["warning"]:
                warnings.warn(f"{results[-1].decoder}: {outcome['warning']}", stacklevel=3)
    return results


@contextlib.contextmanager
def open_ledger(path: str | os.PathLike[str] | None, tasks: list[_native.Task]) -> Iterator[_native.Ledger | None]:
    """It replaces each of `tasks` with the one that the file knows."""
    if path is None or prints_csv(path):
        yield None
        return
    with contextlib.closing(_native.Ledger(path)) as ledger:
        tasks[:] = ledger.adopt(tasks)
        for notice in ledger.warnings(tasks):
            warnings.warn(f"{path}: {notice}", stacklevel=5)
        yield ledger


def simulate(
    code: Codes | None = None,
    p: Rates | None = None,
    *,
    dem: Model | None = None,
    noise: str | None = None,
    decoder: Decoders = "auto",
    max_shots: int | None = None,
    max_errors: int | None = None,
    seed: int = 0,
    threads: int = 0,
    out: str | os.PathLike[str] | None = None,
    shard: str = "0/1",
    explain: bool = False,
    **options: Unpack[Options],
) -> list[Result]:
    """`mbbp simulate`, with the same arguments and the same counts: a result for each input, `p` and decoder.
    A point that is asked for twice is run and returned once.

    The input is one or several of `code`, `circuit` or `dem`, or `checks` with `observables`. The other `options` are
    `rounds`, `basis`, `schedule`, `detectors`, `bias`, `priors`, `transpose`, `metadata`, `min_confidence`, `audit`,
    `stream`, `postselect`, `decoder_circuit`, `decoder_dem` and `per_observable`.

    Beside our specs, `decoder` takes the names of sinter's built-in decoders and of Tesseract's, any `sinter.Decoder`,
    and dictionaries that name such objects. Each further decoder has a `comparison` with the first.

    With neither limit, a point stops at 100 failures or 1,000,000 shots. With `out`, it appends sinter's CSV to that
    file and resumes from it, or with `"-"` prints it. With `explain`, each result has an `explanation`.
    """
    limits = settings(max_shots, max_errors, seed, shard, threads)
    points = sweep(code, p, dem, noise, decoder, **options)
    tasks = points.checked_tasks(out)
    parcels = _ranges.parcels(points, tasks, seed, shard)

    def count(counter: _native.Counter, task: _native.Task, ledger: _native.Ledger | None) -> None:
        if points.foreign(task):
            ranges = LocalRanges(parcels[task.index], lambda: points.worker(task), threads)
            _ranges.count(counter, task, limits, ledger, ranges)
        else:
            counter.run(task, limits, ledger)

    results = count_all(tasks, limits, out, count)
    if explain:
        for task, made in zip(tasks, results, strict=True):
            made.explanation = f"{made.decoder} is not one of ours." if points.foreign(task) else task.explanation()
    return results


def sample(
    code: CodeLike | None = None,
    p: float | None = None,
    *,
    dem: Model | None = None,
    noise: str | None = None,
    shots: int,
    seed: int = 0,
    **options: Unpack[Options],
) -> tuple[Bits, ...]:
    """The syndromes and observable flips of the first shots that `simulate` decodes, to try another decoder on.

    Under `noise="erasure"`, a third array says which variables were erased.
    """
    count = _inputs.whole(shots, "shots", 2**32, least=1)
    sources, setup, rates, _, postselect, _ = sweep(code, p, dem, noise, "bp", **options)
    if postselect is not None:
        raise ValueError("sample returns every shot, so it takes no postselect")
    if setup["stream"]:
        raise ValueError("the shots of a stream are never held whole, so they cannot be returned")
    if len(sources) != 1 or len(rates) > 1:
        raise ValueError("shots are sampled from one input at one p")
    [task] = _native.Sweep.unchecked_tasks(native_source(sources[0], False), _native.Setup(setup), rates)
    syndromes, flips, erasures = task.sample(settings(count, None, seed))
    return (syndromes, flips, erasures) if erasures.shape[1] else (syndromes, flips)
