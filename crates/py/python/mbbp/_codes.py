"""Codes, and their files."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from typing import Any, TypeAlias

import scipy.sparse

from mbbp import _inputs, _native
from mbbp._inputs import Matrix
from mbbp._output import File


class Code:
    """A CSS code: a catalogue name (`"bb144"`), a family (`"surface:5"`), a formula (`"ub:63:1+x+x^6:3"`), or the
    path of a code JSON file or of an `.npz` with `hx` and `hz`. `transpose` applies to the matrices of an `.npz`,
    and to the files of `"hgp:FILE"`."""

    def __init__(self, source: str | os.PathLike[str], *, transpose: bool = False) -> None:
        if isinstance(source, str):
            self._native = _native.Code.load(source, transpose)
        else:
            self._native = _native.Code.from_file(source, transpose)
        self._source = os.fspath(source)
        self.name = self._native.name()
        files = _native.code_files(source) if isinstance(source, str) else [source]
        self._files: list[File] = [os.path.abspath(file) for file in files]
        if warning := self._native.warning():
            warnings.warn(warning, stacklevel=2)

    @classmethod
    def from_matrices(cls, hx: Matrix, hz: Matrix, name: str = "code") -> Code:
        """The code with these X and Z checks. The name labels its results."""
        self = cls.__new__(cls)
        self._native = _native.Code(_inputs.to_csr(hx, "hx"), _inputs.to_csr(hz, "hz"), name)
        self.name = name
        self._source = ""
        self._files = []
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        if self.formula is None:
            return Code.from_matrices, (self.hx, self.hz, self.name)
        return Code, (self.formula,), {"name": self.name}

    def __repr__(self) -> str:
        return f"<mbbp.Code {self.name} [[{self.n}, {self.k}]]>"

    @property
    def formula(self) -> str | None:
        """Its formula, if it came from one or is in the catalogue."""
        return self._native.formula()

    @property
    def n(self) -> int:
        """The number of physical qubits."""
        return self._native.n()

    @property
    def k(self) -> int:
        """The number of logical qubits."""
        return self._native.k()

    @property
    def weight(self) -> int:
        """The weight of the heaviest check."""
        return self._native.weight()

    @property
    def hx(self) -> scipy.sparse.csr_matrix:
        """The X checks, which detect Z errors."""
        return _inputs.from_csr(self._native.checks("X"))

    @property
    def hz(self) -> scipy.sparse.csr_matrix:
        """The Z checks, which detect X errors."""
        return _inputs.from_csr(self._native.checks("Z"))

    @property
    def lx(self) -> scipy.sparse.csr_matrix:
        """The logical X operators, paired row by row with `lz`."""
        return _inputs.from_csr(self._native.logicals("X"))

    @property
    def lz(self) -> scipy.sparse.csr_matrix:
        """The logical Z operators: the observables that go with `hz`."""
        return _inputs.from_csr(self._native.logicals("Z"))


CodeLike: TypeAlias = Code | str | os.PathLike[str]


def as_code(code: CodeLike, transpose: bool = False) -> Code:
    if not isinstance(code, Code):
        return Code(code, transpose=transpose)
    if transpose:
        raise ValueError("transpose applies to files, and this Code has been read already; pass it to Code")
    return code


def as_codes(given: Iterable[CodeLike], transpose: bool) -> list[Code]:
    """The codes of a sweep. Where different files have one name, copies of their codes get longer names."""
    codes = [as_code(one, transpose) for one in given]
    names = _native.code_names([code._native.renamed(code.name) for code in codes], [code._source for code in codes])
    return [code if code.name == name else _renamed(code, name) for code, name in zip(codes, names, strict=True)]


def _renamed(code: Code, name: str) -> Code:
    renamed = Code.__new__(Code)
    vars(renamed).update(vars(code), name=name)
    return renamed


def catalogue() -> dict[str, str]:
    """The formula of each code of the catalogue, by name."""
    return dict(_native.catalogue())


def code(
    source: CodeLike,
    *,
    save: File | None = None,
    logicals: bool = False,
    save_hx: File | None = None,
    save_hz: File | None = None,
    save_lx: File | None = None,
    save_lz: File | None = None,
    challenge: File | None = None,
    authors: str | Iterable[str] = (),
    timeout: float = 10.0,
    transpose: bool = False,
) -> Code:
    """`mbbp code`: returns the `Code`, and saves it as the keywords ask.

    `save` is an `.npz` or else JSON, to which `logicals` adds the logical operators. A single matrix is an `.alist` or
    else MatrixMarket. `challenge` is an entry for the qLDPC Challenge by `authors`, with `timeout` seconds to prove
    each of its two distances.
    """
    loaded = as_code(source, transpose)
    paths = (save, save_hx, save_hz, save_lx, save_lz, challenge)
    names = [authors] if isinstance(authors, str) else list(authors)
    for warning in loaded._native.renamed(loaded.name).export(loaded._files, paths, logicals, names, timeout):
        warnings.warn(warning, stacklevel=2)
    return loaded
