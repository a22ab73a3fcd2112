"""Monte Carlo estimates of logical error rates."""

from __future__ import annotations

import contextlib
import json
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from mbbp import _inputs, _models, _native, _options
from mbbp._codes import Code, CodeLike, as_codes
from mbbp._inputs import Bits, Model
from mbbp._options import Options
from mbbp._output import File

if TYPE_CHECKING:
    from typing_extensions import Unpack

Counts: TypeAlias = tuple[int, int, int, float, int, int, int]
"""Shots, errors, unconverged shots, seconds, discards, audited shots and missed failures."""
Codes: TypeAlias = CodeLike | Iterable[CodeLike]
Rates: TypeAlias = float | str | Iterable[float]
"""A number, several, or the text of `--p`, such as `"0.001..0.005:5"`."""
Source: TypeAlias = Code | _models.Text | _models.Matrices


class _Fields(NamedTuple):
    decoder: str
    strong_id: str
    json_metadata: dict[str, Any]
    shots: int
    errors: int
    unconverged: int
    seconds: float


class Result(_Fields):
    """One decoder on one experiment. `errors` includes the unconverged shots, and `seconds` is summed over threads."""

    discards: int = 0
    """The shots below `min_confidence`. It is no field of the tuple, so code that unpacks seven values works."""
    missed: int | None = None
    """With `audit=True`, the failures that a better search would have avoided."""
    audited: int = 0
    """The shots that `missed` is counted among. A run that resumes may hold others from before."""
    explanation: str | None = None
    """With `explain=True`, which search the decoder chose, and why."""
    _qubits: float | None = None

    @property
    def rate(self) -> float:
        """Failures for each shot that was kept."""
        return self.errors / max(self.shots - self.discards, 1)

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval for the rate."""
        return _native.interval(self.shots - self.discards, self.errors)

    def rate_per(self, unit: str) -> float:
        """The rate per `"shot"`, per `"round"`, or per logical `"qubit"` (and round, where there are rounds)."""
        return convert_rate(self.rate, unit, self.json_metadata, self._qubits)


def convert_rate(rate: float, unit: str, metadata: dict[str, Any], qubits: float | None) -> float:
    converted = _native.convert_rate(rate, unit, json.dumps(metadata), qubits)
    if converted is None:
        raise ValueError(f"a rate per {unit} needs {'rounds' if unit == 'round' else 'k'} in the metadata")
    return converted


def _native_source(source: Source, stream: bool) -> _native.Code | _native.StreamModel | tuple[_native.Model, bool]:
    if stream and isinstance(source, _models.Text):
        return source.for_streams()
    if isinstance(source, Code):
        return source._native.renamed(source.name)
    return source.native(), isinstance(source, _models.Matrices) and source.priors is None


class Sweep(NamedTuple):
    """Every decoder on every source at every rate, in a form that pickles."""

    sources: list[Source]
    setup: dict[str, Any]
    rates: list[float]
    decoders: list[str]

    def native(self, time: float | None = None) -> _native.Sweep:
        sources = [_native_source(source, self.setup["stream"]) for source in self.sources]
        return _native.Sweep(sources, _native.Setup(self.setup), self.rates, self.decoders, time)

    def checked_tasks(self, out: File | None = None, time: float | None = None) -> list[_native.Task]:
        """The tasks, once `out` is known to be safe and every decoder to build. `time` is for building them."""
        if out is not None:
            _native.check_paths(self._files(), out)
        native = self.native(time)
        for warning in native.warnings():
            warnings.warn(warning, stacklevel=3)
        native.check()
        return native.tasks()

    def _files(self) -> list[File]:
        of_codes = [file for source in self.sources if isinstance(source, Code) for file in source._files]
        of_models = [source.path for source in self.sources if isinstance(source, _models.Text)]
        of_matrices = [path for source in self.sources if isinstance(source, _models.Matrices) for path in source.paths]
        files = (*of_codes, *of_models, *of_matrices, self.setup["schedule_file"])
        return [file for file in files if file is not None]

    def only(self, task: _native.Task) -> Sweep:
        """The sweep of just this one of its tasks."""
        experiment, decoder = divmod(task.index, len(self.decoders))
        source, rate = divmod(experiment, max(len(self.rates), 1))
        return Sweep([self.sources[source]], self.setup, self.rates[rate : rate + 1], [self.decoders[decoder]])


def _sources(code: Codes | None, dem: Model | None, options: Options) -> list[Source]:
    circuit, checks = options.get("circuit"), options.get("checks")
    transpose = options.get("transpose", False)
    if sum(source is not None for source in (code, dem, circuit, checks)) != 1:
        raise ValueError("give either a code and p, or checks and p, or a circuit or a dem, which brings its own noise")
    if checks is not None:
        return [_models.matrices(checks, options.get("observables"), options.get("priors"), transpose)]
    if options.get("observables") is not None or options.get("priors") is not None:
        raise ValueError("observables and priors go with checks")
    if code is None:
        return [*_models.texts(dem if circuit is None else circuit, is_circuit=circuit is not None)]
    return [*as_codes([code] if isinstance(code, Code | str | os.PathLike) else code, transpose)]


def _rates(p: Rates | None) -> list[float]:
    if p is None:
        return []
    if isinstance(p, str):
        return _native.parse_rates(p)
    is_many = isinstance(p, Iterable) and getattr(p, "ndim", 1) > 0
    rates: Any = p if is_many else np.ravel(np.array(p))
    return [_inputs.real(rate, "p") for rate in rates]


def sweep(
    code: Codes | None,
    p: Rates | None,
    dem: Model | None,
    noise: str | None,
    decoder: str | Iterable[str],
    **options: Unpack[Options],
) -> Sweep:
    _options.require_known(options, Options)
    sources = _sources(code, dem, options)
    has_priors = dem is not None or any(options.get(name) is not None for name in ("circuit", "priors"))
    if has_priors == (p is not None):
        raise ValueError("give either a code and p, or checks and p, or a circuit or a dem, which brings its own noise")
    setup = _options.setup(noise, options)
    return Sweep(sources, setup, _rates(p), [decoder] if isinstance(decoder, str) else list(decoder))


def settings(
    max_shots: int | None, max_errors: int | None, seed: int, shard: str = "0/1", threads: int = 0
) -> _native.Settings:
    shots = None if max_shots is None else _inputs.whole(max_shots, "max_shots")
    errors = None if max_errors is None else _inputs.whole(max_errors, "max_errors")
    return _native.Settings(shots, errors, _inputs.whole(seed, "seed", 2**64), shard, _inputs.thread_count(threads))


def result(task: _native.Task, counts: Counts) -> Result:
    decoder, strong_id, metadata = task.identity()
    shots, errors, unconverged, seconds, discards, audited, missed = counts
    made = Result(decoder, strong_id, json.loads(metadata), shots, errors, unconverged, seconds)
    made.discards = discards
    made.audited = audited
    made.missed = missed if audited else None
    made._qubits = task.qubits()
    return made


def prints_csv(out: File | None) -> bool:
    return out is not None and _native.is_standard_output(out)


def finish(points: list[tuple[_native.Task, Counts]], limits: _native.Settings, out: File | None) -> list[Result]:
    """The results of a run, which are also printed if `out` is standard output."""
    if prints_csv(out):
        sys.stdout.write(_native.to_csv(points, limits))
    return [result(task, counts) for task, counts in points]


@contextlib.contextmanager
def open_ledger(path: str | os.PathLike[str] | None, tasks: list[_native.Task]) -> Iterator[_native.Ledger | None]:
    """It replaces each of `tasks` with the one that the file knows."""
    if path is None or prints_csv(path):
        yield None
        return
    with contextlib.closing(_native.Ledger(path)) as ledger:
        tasks[:] = ledger.adopt(tasks)
        for notice in ledger.warnings(tasks):
            warnings.warn(f"{path}: {notice}", stacklevel=4)
        yield ledger


def simulate(
    code: Codes | None = None,
    p: Rates | None = None,
    *,
    dem: Model | None = None,
    noise: str | None = None,
    decoder: str | Iterable[str] = "auto",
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
    `rounds`, `basis`, `schedule`, `detectors`, `bias`, `priors`, `transpose`, `metadata`, `min_confidence`,
    `audit` and `stream`.

    With neither limit, a point stops at 100 failures or 1,000,000 shots. With `out`, it appends sinter's CSV to that
    file and resumes from it, or with `"-"` prints it. With `explain`, each result has an `explanation`.
    """
    limits = settings(max_shots, max_errors, seed, shard, threads)
    tasks = sweep(code, p, dem, noise, decoder, **options).checked_tasks(out)
    with open_ledger(out, tasks) as ledger:
        results = finish([(task, _native.run(task, limits, ledger)) for task in tasks], limits, out)
    if explain:
        for task, made in zip(tasks, results, strict=True):
            made.explanation = task.explanation()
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
    sources, setup, rates, _ = sweep(code, p, dem, noise, "bp", **options)
    if setup["stream"]:
        raise ValueError("the shots of a stream are never held whole, so they cannot be returned")
    if len(sources) != 1 or len(rates) > 1:
        raise ValueError("shots are sampled from one input at one p")
    [task] = _native.Sweep.unchecked_tasks(_native_source(sources[0], False), _native.Setup(setup), rates)
    syndromes, flips, erasures = task.sample(settings(count, None, seed))
    return (syndromes, flips, erasures) if erasures.shape[1] else (syndromes, flips)
