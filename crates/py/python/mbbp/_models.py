"""Error models, circuits and matrices with observables, in forms that pickle."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from mbbp import _inputs, _native
from mbbp._inputs import Csr, Matrix

_EXTENSIONS = (".dem", ".stim", ".gz")
_TAG_ESCAPES = str.maketrans({"\\": r"\B", "]": r"\C", "\n": r"\n", "\r": r"\r"})


class Text(NamedTuple):
    """What the file of a model or a circuit holds."""

    name: str
    content: bytes
    is_circuit: bool
    path: str | None = None

    def native(self) -> _native.Model:
        model = _native.Model.read(self.name, self.content, self.is_circuit)
        if warning := model.warning():
            warnings.warn(warning, stacklevel=2)
        return model

    def for_streams(self) -> _native.StreamModel:
        model = _native.StreamModel(self.name, self.content, self.is_circuit)
        if warning := model.warning():
            warnings.warn(warning, stacklevel=2)
        return model


class Matrices(NamedTuple):
    """Checks and observables. Without priors, the error rates of a sweep apply."""

    checks: Csr
    observables: Csr
    priors: ArrayLike | None
    name: str | None = None
    paths: tuple[str, ...] = ()

    def native(self) -> _native.Model:
        priors = _inputs.probabilities(0.5 if self.priors is None else self.priors, self.checks[0], "priors")
        return _native.Model(self.name, _native.Problem(self.checks, priors, self.observables))


def matrices(checks: Matrix, observables: Matrix | None, priors: Any = None, transpose: bool = False) -> Matrices:
    """From matrices, or from the paths of their files."""
    if observables is None:
        raise ValueError("checks need observables, or no shot could fail")
    given = [one for one in (checks, observables, priors) if one is not None]
    paths = tuple(os.fspath(one) for one in given if isinstance(one, str | os.PathLike))
    if not paths:
        if transpose:
            raise ValueError("transpose applies to files; pass the matrix the right way round")
        return Matrices(_inputs.to_csr(checks, "checks"), _inputs.to_csr(observables, "observables"), priors)
    if len(paths) < len(given):
        raise TypeError("checks, observables and priors must all be arrays, or all be paths")
    model = _native.Model.from_matrix_files(checks, observables, priors, transpose)
    read_checks, read_priors, read_observables = model.problem().parts()
    return Matrices(read_checks, read_observables, None if priors is None else read_priors, model.name(), paths)


def _is_path(source: object) -> bool:
    if isinstance(source, str):
        return "\n" not in source and (source.lower().endswith(_EXTENSIONS) or os.path.isfile(source))
    return isinstance(source, os.PathLike)


def text(source: Any, is_circuit: bool, name: str | None = None) -> Text:
    """From a Stim object, its text or a path."""
    if _is_path(source):
        return Text(name or Path(source).name, Path(source).read_bytes(), is_circuit, os.fspath(source))
    kind, expected = type(source).__name__, "Circuit" if is_circuit else "DetectorErrorModel"
    if kind == "Circuit" and not is_circuit:
        raise TypeError(
            "expected a detector error model, not a circuit: pass it as circuit= or to Decoder.from_circuit, "
            "or call circuit.detector_error_model()"
        )
    if not isinstance(source, str) and kind != expected:
        raise TypeError(f"expected a stim.{expected}, its text or a path, not {kind}")
    content = "\n".join(_exact_lines(source)) if kind == "Circuit" else str(source)
    return Text(name or ("circuit" if is_circuit else "model"), content.encode(), is_circuit)


def _exact_lines(circuit: Any) -> Iterator[str]:
    """Stim prints a circuit's numbers to six digits, so each instruction gets its own back."""
    for item in circuit:
        tag = getattr(item, "tag", "").translate(_TAG_ESCAPES)
        head = f"{item.name}[{tag}]" if tag else item.name
        if item.name == "REPEAT":
            yield f"{head} {item.repeat_count} {{"
            yield from _exact_lines(item.body_copy())
            yield "}"
        elif arguments := item.gate_args_copy():
            # No target holds a parenthesis, though a tag may.
            targets = str(item).rpartition(")")[2]
            yield f"{head}({', '.join(map(repr, arguments))}){targets}"
        else:
            yield str(item)


def texts(sources: Any, is_circuit: bool) -> list[Text]:
    """From one source, a list of them, or a dictionary from their names to them."""
    if isinstance(sources, Mapping):
        return [text(source, is_circuit, str(name)) for name, source in sources.items()]
    is_single = isinstance(sources, str) or type(sources).__name__ in ("Circuit", "DetectorErrorModel")
    if is_single or not hasattr(sources, "__iter__"):
        return [text(sources, is_circuit)]
    sources = list(sources)
    labels = iter(_native.labels([source for source in sources if _is_path(source)]))
    kind = "circuit" if is_circuit else "model"
    names = [next(labels) if _is_path(source) else f"{kind} {index}" for index, source in enumerate(sources)]
    return [text(source, is_circuit, name) for name, source in zip(names, sources, strict=True)]
