"""Adds up, draws and fits results."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mbbp import _inputs, _native, _options
from mbbp._counts import Result
from mbbp._output import File

Where: TypeAlias = Mapping[str, Any] | str | Iterable[str]
"""For each key its value or a list of them, or the text of `--where`, such as `"p<0.01"`."""


class Figure(NamedTuple):
    """A value with the ends of its 95% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Fit:
    """The threshold, Λ or the rate per round of one decoder on one family. It prints as `mbbp fit` does."""

    fit: str
    """`"threshold"`, `"lambda"` or `"per-round"`."""
    name: str
    decoder: str
    json_metadata: dict[str, Any]
    """The labels that all its points share."""
    value: float
    low: float
    high: float
    chi_squared: float
    degrees_of_freedom: int
    points: list[dict[str, Any]] = field(repr=False)
    """Those that it used."""
    left_out: list[dict[str, Any]] = field(repr=False)
    warnings: list[str]
    per: str | None = None
    """The rate that a threshold or Λ is that of."""
    nu: float | None = None
    """A threshold's exponent."""
    target: float | None = None
    distance: Figure | None = None
    """The distance that the rate `target` needs, if Λ is clearly above 1."""
    ends: Figure | None = None
    """What the first and the last round add to a shot's rate."""
    _text: str = field(default="", repr=False, compare=False)

    @property
    def interval(self) -> tuple[float, float]:
        """`low` and `high`."""
        return self.low, self.high

    def __str__(self) -> str:
        return self._text


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _filters(where: Where | None) -> list[str]:
    if not isinstance(where, Mapping):
        return [] if where is None else _listed(where)
    wanted = {key: _listed(np.asarray(values, object).tolist()) for key, values in where.items()}
    if not all(wanted.values()):
        raise ValueError("where has an empty list of values, which would keep no result")
    return [f"{key}={value}" for key, values in wanted.items() for value in values]


def _selection(
    paths: list[File], where: Where | None, group: str | Iterable[str], x: str | None, per: str | None
) -> dict[str, Any]:
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise TypeError("expected the paths of results files, as simulate writes them with out=")
    return {"paths": paths, "filters": _filters(where), "group": _listed(group), "x": x, "per": per}


def merge(files: File | Iterable[File], out: File = "-") -> None:
    """`mbbp merge`: adds up results files, and refuses to count a shot twice."""
    for warning in _native.merge(_listed(files), out):
        warnings.warn(warning, stacklevel=2)


def plot(
    files: File | Iterable[File],
    out: File,
    *,
    per: str = "shot",
    x: str | None = None,
    title: str | None = None,
    where: Where | None = None,
    group: str | Iterable[str] = (),
    fit: bool = False,
) -> None:
    """`mbbp plot`: draws results files as `.png` or `.svg`, with rates per `"shot"`, `"round"` or `"qubit"`.

    `x` is a key of the metadata, `"time"` or `"discards"`. With `fit`, it draws the fit that goes with that axis.
    """
    for warning in _native.chart(_selection(_listed(files), where, group, x, per), out, title, bool(fit)):
        warnings.warn(warning, stacklevel=2)


def fit(
    results: File | Iterable[Any],
    quantity: str,
    *,
    where: Where | None = None,
    group: str | Iterable[str] = (),
    target: float | None = None,
    per: str | None = None,
    x: str | None = None,
    size: str | None = None,
) -> list[Fit]:
    """`mbbp fit`: the `"threshold"`, `"lambda"` or the rate `"per-round"` of each decoder and family.

    `results` are files, or what `simulate` or `sinter.collect` returned. It raises `ValueError` if they settle no fit.
    """
    given = [results] if hasattr(results, "strong_id") else _listed(results)
    paths = [one for one in given if isinstance(one, str | os.PathLike)]
    points = [_point(one) for one in given if not isinstance(one, str | os.PathLike)]
    ids = [one.strong_id for one in given if isinstance(one, Result)]
    if len(set(ids)) < len(ids):
        raise ValueError("two results are of one point, and may hold the same shots; keep the last, or pass the files")
    rate = None if target is None else _inputs.real(target, "target")
    found, notices = _native.fit(_selection(paths, where, group, x, per), points, quantity, size, rate)
    for notice in notices:
        warnings.warn(notice, stacklevel=2)
    return [_fit(json.loads(fields), text) for fields, text in found]


def _point(result: Any) -> tuple[str, str, str, list[int]]:
    if not hasattr(result, "strong_id"):
        raise TypeError(f"expected a path, or a result of simulate or of sinter, not {type(result).__name__}")
    metadata = json.dumps(result.json_metadata, default=_options.plain)
    return result.decoder, result.strong_id, metadata, [result.shots, result.errors, result.discards]


def _fit(fields: dict[str, Any], text: str) -> Fit:
    figures: dict[str, Any] = {name: Figure(**fields[name]) for name in ("distance", "ends") if fields.get(name)}
    return Fit(**{**fields, **figures}, _text=text)
