"""Where the logical errors come from."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from mbbp import _models, _native, _sweep
from mbbp._inputs import Model
from mbbp._options import Options
from mbbp._sweep import Codes, Rates

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Share:
    """The part of the logical errors that one group accounts for, with the ends of its 95% interval."""

    by: str
    name: str
    """Such as `"CZ 3 4"`, `"qubit 7"` or `"round 2"`."""
    share: float
    low: float
    high: float
    sensitivity: float
    """The per cent by which the rate falls if the group's noise falls by one per cent."""
    shots: int
    errors: int
    decoder: str
    json_metadata: dict[str, Any]

    @property
    def interval(self) -> tuple[float, float]:
        """`low` and `high`."""
        return self.low, self.high


def _circuit_beside_a_model(circuit: Any, out: str | os.PathLike[str] | None) -> _native.Model:
    text = _models.text(circuit, is_circuit=True)
    # The sweep guards only its own inputs against being overwritten, and this is not one of them.
    if out is not None and text.path is not None:
        _native.check_paths([text.path], out)
    return text.native()


def budget(
    code: Codes | None = None,
    p: Rates | None = None,
    *,
    dem: Model | None = None,
    noise: str | None = None,
    decoder: str | Iterable[str] = "auto",
    by: str | None = None,
    max_shots: int | None = None,
    max_errors: int | None = None,
    seed: int = 0,
    threads: int = 0,
    out: str | os.PathLike[str] | None = None,
    **options: Unpack[Options],
) -> list[Share]:
    """`mbbp budget`, for the inputs of `simulate`: the shares of each input, `p` and decoder, the greatest first.

    `by` is `"gate"`, `"kind"` (of gate), `"qubit"`, `"tag"` or `"round"`. With neither limit, a point stops at 2,000
    failures or 10,000,000 shots. With `out`, it draws the shares of a single point as SVG or PNG.
    With both `circuit` and `dem`, the model has the noise, and the circuit tells where each fault occurs.
    """
    limits = _sweep.settings(max_shots, max_errors, seed, threads=threads)
    circuit = None if dem is None else options.pop("circuit", None)
    places = None if circuit is None else _circuit_beside_a_model(circuit, out)
    tasks = _sweep.sweep(code, p, dem, noise, decoder, **options).checked_tasks(out)
    lines, notices = _native.budget(tasks, places, by, limits, out)
    for notice in notices:
        warnings.warn(notice, stacklevel=2)
    return [Share(**json.loads(line)) for line in lines]
