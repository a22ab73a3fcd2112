"""Adds up and draws results files."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable

from mbbp import _native
from mbbp._output import File


def _paths(files: File | Iterable[File]) -> list[File]:
    return [files] if isinstance(files, str | os.PathLike) else list(files)


def merge(files: File | Iterable[File], out: File = "-") -> None:
    """`mbbp merge`: adds up results files, and refuses to count a shot twice."""
    for warning in _native.merge(_paths(files), out):
        warnings.warn(warning, stacklevel=2)


def plot(
    files: File | Iterable[File], out: File, *, per: str = "shot", x: str | None = None, title: str | None = None
) -> None:
    """`mbbp plot`: draws results files as `.png` or `.svg`, with rates per `"shot"`, `"round"` or `"qubit"`."""
    for warning in _native.chart(_paths(files), out, per, x, title):
        warnings.warn(warning, stacklevel=2)
