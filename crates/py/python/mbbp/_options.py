"""The keywords that describe experiments, which several functions share."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Mapping
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from mbbp import _inputs, _native
from mbbp._inputs import Circuit, Matrix, Model
from mbbp._postselection import Postselection


class MemoryOptions(TypedDict, total=False):
    """The flags of the command line that have these names."""

    rounds: int | None
    basis: str | None
    detectors: str | None
    schedule: str | os.PathLike[str]
    """`"auto"`, `"colouring"`, the path of a schedule's file, or its text."""


class Options(MemoryOptions, total=False):
    """The further keywords of `simulate` and its kin. Like `dem`, `circuit` may be a list, or a dictionary by name."""

    circuit: Circuit
    checks: Matrix
    """A matrix or the path of its file. `observables` and `priors` are then paths too."""
    observables: Matrix
    priors: ArrayLike | os.PathLike[str]
    transpose: bool
    bias: float | None
    metadata: Mapping[str, Any] | None
    min_confidence: float | None
    audit: bool
    stream: bool
    postselect: Postselection | None
    decoder_circuit: Circuit
    decoder_dem: Model
    per_observable: bool


def require_known(options: Mapping[str, Any], known: type) -> None:
    names = list(known.__annotations__)
    for name in options:
        if name not in names:
            raise TypeError(f"unexpected keyword argument {name!r}{_native.suggestion(name, names)}")


def _schedule(schedule: str | os.PathLike[str]) -> tuple[str, str | None]:
    if isinstance(schedule, str) and "\n" in schedule:
        return "written-" + hashlib.sha256(schedule.encode()).hexdigest()[:8], schedule
    return _native.load_schedule(os.fspath(schedule))


def plain(value: object) -> object:
    """For `json.dumps`, which does not know numpy's types."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"metadata must be JSON, which a {type(value).__name__} is not")


def setup(noise: str | None, options: Mapping[str, Any]) -> dict[str, Any]:
    """What `_native.Setup` takes. It holds a schedule's text and not its path, so it works on another machine."""
    rounds, schedule = options.get("rounds"), options.get("schedule") or "auto"
    named = os.fspath(schedule)
    reals = {name: options.get(name) for name in ("bias", "min_confidence")}
    return {
        "noise": noise,
        "rounds": None if rounds is None else _inputs.whole(rounds, "rounds", 2**32),
        "basis": options.get("basis"),
        "detectors": options.get("detectors"),
        "audit": bool(options.get("audit")),
        "stream": bool(options.get("stream")),
        "per_observable": bool(options.get("per_observable")),
        "decoder_model": None,
        "schedule": _schedule(schedule),
        "schedule_file": None if named in ("auto", "colouring", "coloring") or "\n" in named else named,
        "metadata": json.dumps(dict(options.get("metadata") or {}), allow_nan=False, default=plain),
        **{name: None if value is None else _inputs.real(value, name) for name, value in reals.items()},
    }
