"""From the arguments of `simulate` and its kin to their tasks."""

from __future__ import annotations

import functools
import os
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from mbbp import _foreign, _inputs, _models, _native, _options, _postselection
from mbbp._codes import Code, CodeLike, as_codes
from mbbp._foreign import Decoders, Foreign
from mbbp._inputs import Model
from mbbp._options import Options
from mbbp._output import File
from mbbp._postselection import Postselection

if TYPE_CHECKING:
    from typing_extensions import Unpack

Codes: TypeAlias = CodeLike | Iterable[CodeLike]
Rates: TypeAlias = float | str | Iterable[float]
"""A number, several, or the text of `--p`, such as `"0.001..0.005:5"`."""
Source: TypeAlias = Code | _models.Text | _models.Matrices
Worker: TypeAlias = _native.Worker | _native.ForeignWorker


def native_source(source: Source, stream: bool) -> _native.Code | _native.StreamModel | tuple[_native.Model, bool]:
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
    decoders: list[str | Foreign]
    postselect: Postselection | None = None
    decoder_model: _models.Text | None = None

    def native(self, time: float | None = None) -> _native.Sweep:
        sources = [native_source(source, self.setup["stream"]) for source in self.sources]
        setup = _native.Setup({**self.setup, "decoder_model": self.decoder_model and self.decoder_model.native()})
        decoders = [one if isinstance(one, str) else (one.name, one.settings) for one in self.decoders]
        native = _native.Sweep(sources, setup, self.rates, decoders, time)
        if self.postselect is None:
            return native
        return native.postselecting(functools.partial(_postselection.for_problem, self.postselect))

    def checked_tasks(self, out: File | None = None, time: float | None = None) -> list[_native.Task]:
        """The tasks, once `out` is known to be safe and every decoder to build. `time` is for building them."""
        if out is not None:
            _native.check_paths(self._files(), out)
        native = self.native(time)
        for warning in native.warnings():
            warnings.warn(warning, stacklevel=3)
        native.check()
        tasks = native.tasks()
        for task in tasks:
            if task.index < len(self.decoders) and self.foreign(task):
                self.worker(task)
        return tasks

    def foreign(self, task: _native.Task) -> Foreign | None:
        """The task's decoder, unless it is one of ours."""
        decoder = self.decoders[task.index % len(self.decoders)]
        return None if isinstance(decoder, str) else decoder

    def worker(self, task: _native.Task) -> Worker:
        if foreign := self.foreign(task):
            [source] = self.only(task).sources
            return foreign.worker(task, self.decoder_model or (source if isinstance(source, _models.Text) else None))
        return _native.Worker(task)

    def _files(self) -> list[File]:
        of_codes = [file for source in self.sources if isinstance(source, Code) for file in source._files]
        of_models = [source.path for source in (*self.sources, self.decoder_model) if isinstance(source, _models.Text)]
        of_matrices = [path for source in self.sources if isinstance(source, _models.Matrices) for path in source.paths]
        masks = [mask for mask in [self.postselect] if isinstance(mask, str | os.PathLike) and os.path.exists(mask)]
        files = (*of_codes, *of_models, *of_matrices, *masks, self.setup["schedule_file"])
        return [file for file in files if file is not None]

    def only(self, task: _native.Task) -> Sweep:
        """The sweep of just this one of its tasks."""
        experiment, decoder = divmod(task.index, len(self.decoders))
        source, rate = divmod(experiment, max(len(self.rates), 1))
        sources, rates, decoders = [self.sources[source]], self.rates[rate : rate + 1], [self.decoders[decoder]]
        return Sweep(sources, self.setup, rates, decoders, task.mask(), self.decoder_model)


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
    if type(code).__name__ in ("Circuit", "DetectorErrorModel"):
        raise TypeError(f"a stim.{type(code).__name__} is no code: pass a circuit as circuit=, and a model as dem=")
    return [*as_codes([code] if isinstance(code, Code | str | os.PathLike) else code, transpose)]


def _decoder_model(options: Options) -> _models.Text | None:
    circuit, dem = options.get("decoder_circuit"), options.get("decoder_dem")
    if circuit is not None and dem is not None:
        raise ValueError("give decoder_circuit or decoder_dem, not both")
    if circuit is None and dem is None:
        return None
    return _models.text(dem if circuit is None else circuit, is_circuit=circuit is not None)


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
    decoder: Decoders,
    **options: Unpack[Options],
) -> Sweep:
    _options.require_known(options, Options)
    sources = _sources(code, dem, options)
    has_priors = dem is not None or any(options.get(name) is not None for name in ("circuit", "priors"))
    if has_priors == (p is not None):
        raise ValueError("give either a code and p, or checks and p, or a circuit or a dem, which brings its own noise")
    setup = _options.setup(noise, options)
    decoders = _foreign.resolve(decoder)
    return Sweep(sources, setup, _rates(p), decoders, options.get("postselect"), _decoder_model(options))


def settings(
    max_shots: int | None, max_errors: int | None, seed: int, shard: str = "0/1", threads: int = 0
) -> _native.Settings:
    shots = None if max_shots is None else _inputs.whole(max_shots, "max_shots")
    errors = None if max_errors is None else _inputs.whole(max_errors, "max_errors")
    return _native.Settings(shots, errors, _inputs.whole(seed, "seed", 2**64), shard, _inputs.thread_count(threads))
