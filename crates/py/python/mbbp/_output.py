"""Writes a file as the command line does."""

from __future__ import annotations

import contextlib
import os
import warnings
from collections.abc import Callable, Iterator
from typing import TypeAlias

from mbbp import _native

File: TypeAlias = str | os.PathLike[str]


@contextlib.contextmanager
def saver(out: File | None, inputs: list[File], file_format: str) -> Iterator[Callable[[bytes], None]]:
    """Checks `out` before the work, and gives the function that saves the result there, if anywhere."""
    if out is None:
        yield lambda content: None
        return

    if warning := _native.misleading_name(out, file_format):
        warnings.warn(warning, stacklevel=4)

    def save(content: bytes) -> None:
        if warning := output.save(content):
            warnings.warn(warning, stacklevel=3)

    with contextlib.closing(_native.Output(inputs, out)) as output:
        yield save
