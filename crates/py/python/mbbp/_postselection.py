"""The forms in which `postselect` may be given."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mbbp import _native

Postselection: TypeAlias = str | os.PathLike[str] | ArrayLike | Callable[[int, tuple[float, ...]], Any]
"""A rule, the path of a mask, a bit for each detector (or those packed, as sinter has them), or a function of a
detector's index and coordinates."""


def for_problem(given: Postselection, problem: _native.Problem) -> str | os.PathLike[str] | list[bool]:
    """A rule, a path, or a bit for each detector."""
    if isinstance(given, str | os.PathLike):
        return given
    coordinates = problem.coordinates()
    if callable(given):
        _require_two_arguments(given)
        return [bool(given(index, tuple(place))) for index, place in enumerate(coordinates)]
    bits, detectors = np.asarray(given), len(coordinates)
    if bits.ndim != 1 or bits.dtype.kind not in "buif":
        raise TypeError("postselect must be a rule, a path, a function, or one row with a bit for each detector")
    if bits.dtype == np.uint8 and len(bits) == -(-detectors // 8) != detectors:
        bits = np.unpackbits(bits, count=detectors, bitorder="little")
    if not np.isin(bits, (0, 1)).all():
        raise ValueError(f"postselect must hold a 0 or a 1 for each of the {detectors} detectors, not their indices")
    return [bool(bit) for bit in bits]


def _require_two_arguments(function: Callable[..., Any]) -> None:
    try:
        inspect.signature(function).bind(0, ())
    except TypeError:
        raise TypeError("a function for postselect must take a detector's index and its coordinates") from None
    except ValueError:
        # A function that is not written in Python may not tell its signature.
        return
