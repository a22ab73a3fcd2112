"""The distances of codes, circuits and error models."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from mbbp import _inputs, _models, _native, _options
from mbbp._codes import CodeLike, as_code
from mbbp._inputs import Circuit, Matrix, Model

if TYPE_CHECKING:
    from typing_extensions import Unpack

_ANY_P = 0.001


class Distance(NamedTuple):
    """Proved bounds on a code's distance, and the qubits and type of a logical operator of weight `upper`."""

    lower: int
    upper: int
    witness: list[int]
    pauli: str

    @property
    def is_exact(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper


class ModelDistance(NamedTuple):
    """Proved bounds on the fewest faults that flip an observable and no detector.

    `witness` has the places of `upper` such faults among the model's `error` lines with loops unrolled, or among a
    matrix's columns. A gauge is free, and is left out. `effects` says what each flips. `lightest` is the number of
    lightest such sets, if it was asked for and there was time.
    """

    lower: int
    upper: int
    witness: list[int]
    effects: list[str]
    lightest: int | None

    @property
    def is_exact(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper


@overload
def distance(
    code: CodeLike, *, timeout: float | None = None, pauli: str | None = None, threads: int = 0
) -> Distance: ...
@overload
def distance(code: CodeLike | None = None, **keywords: Any) -> Any: ...
def distance(  # type: ignore[misc]
    code: CodeLike | None = None,
    *,
    timeout: float | None = None,
    pauli: str | None = None,
    threads: int = 0,
    circuit: Circuit | None = None,
    dem: Model | None = None,
    checks: Matrix | None = None,
    observables: Matrix | None = None,
    noise: str | None = None,
    count: bool = False,
    transpose: bool = False,
    **options: Unpack[_options.MemoryOptions],
) -> Distance | ModelDistance:
    """The exact distance, or the bounds reached after `timeout` seconds.

    A code gives a `Distance`, which `pauli` restricts to `"X"` or `"Z"`. A `circuit`, a `dem`, `checks` with
    `observables`, or a code with `noise` gives a `ModelDistance`, and `count` then counts the lightest logicals.
    """
    _options.require_known(options, _options.MemoryOptions)
    if sum(source is not None for source in (code, circuit, dem, checks)) != 1:
        raise ValueError("give one of a code, a circuit, a dem, and checks")
    if (noise is not None and code is None) or (noise is None and options):
        raise ValueError("noise needs a code, and rounds, basis, schedule and detectors need noise")
    threads = _inputs.thread_count(threads)
    if code is not None and noise is None:
        if count:
            raise ValueError("count needs a circuit, a model, or a code with noise")
        return Distance(*as_code(code, transpose)._native.distance(timeout, pauli, threads))
    if pauli is not None:
        raise ValueError("pauli applies to a code without noise; a memory has a basis")

    if code is not None:
        model, doubt = as_code(code, transpose)._native.model(_native.Setup(_options.setup(noise, options)), _ANY_P)
        if doubt:
            warnings.warn(doubt, stacklevel=2)
    elif checks is not None:
        model = _models.matrices(checks, observables, transpose=transpose).native()
    else:
        model = _models.text(dem if circuit is None else circuit, is_circuit=circuit is not None).native()
    if warning := model.distance_warning():
        warnings.warn(warning, stacklevel=2)
    return ModelDistance(*model.distance(timeout, count, threads))
