"""Checks what users pass, and converts it to what the native module takes."""

import numbers
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

Bits: TypeAlias = NDArray[np.uint8]
Csr: TypeAlias = tuple[int, list[int], list[int]]
Matrix: TypeAlias = Any
"""Anything that numpy can make an array of, or any scipy sparse matrix or array."""
Model: TypeAlias = Any
"""A `stim.DetectorErrorModel`, its text, or the path of a file that holds it."""
Circuit: TypeAlias = Any
"""A `stim.Circuit`, its text, or the path of a file that holds it."""


def _numbers(value: Matrix, name: str) -> NDArray[Any]:
    try:
        array = np.asarray(value.toarray() if scipy.sparse.issparse(value) else value)
    except ValueError as error:
        raise ValueError(f"{name} must be one array, and not several of different shapes") from error
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold booleans or real numbers, not {array.dtype}")
    return array


def _binary(array: NDArray[Any], name: str) -> Bits:
    is_one = array == 1
    if np.count_nonzero(array) != np.count_nonzero(is_one):
        raise ValueError(f"{name} must hold only 0 and 1, not {array[(array != 0) & ~is_one].flat[0]}")
    return np.asarray(is_one).view(np.uint8)


def bits(value: Matrix, dimensions: int, name: str, packed: bool = False) -> Bits:
    """A C-ordered array of bytes. Where they were bytes already, the native module checks their values."""
    array = value if type(value) is np.ndarray and value.dtype == np.uint8 else _numbers(value, name)
    if array.ndim != dimensions:
        raise ValueError(f"{name} must have {dimensions} dimension(s), not the shape {array.shape}")
    if array.dtype != np.uint8:
        if packed:
            raise TypeError(f"bit-packed {name} must be uint8, not {array.dtype}")
        array = array.view(np.uint8) if array.dtype == np.bool_ else _binary(array, name)
    return np.ascontiguousarray(array)


def to_csr(matrix: Matrix, name: str) -> Csr:
    """Entries must be 0 or 1. Where a sparse matrix stores a place twice, they add modulo 2."""
    source = matrix if scipy.sparse.issparse(matrix) else _numbers(matrix, name)
    if source.ndim != 2:
        raise ValueError(f"{name} must have 2 dimensions, not the shape {source.shape}")
    entries = scipy.sparse.coo_matrix(source if scipy.sparse.issparse(source) else _binary(source, name))
    ones = _binary(_numbers(entries.data, name), name).nonzero()
    rows, columns = entries.row[ones], entries.col[ones]
    ends = np.cumsum(np.bincount(rows, minlength=entries.shape[0]))
    return entries.shape[1], [0, *ends.tolist()], columns[np.argsort(rows, kind="stable")].tolist()


def from_csr(csr: Csr) -> scipy.sparse.csr_matrix:
    column_count, starts, columns = csr
    ones = np.ones(len(columns), dtype=np.uint8)
    return scipy.sparse.csr_matrix((ones, columns, starts), shape=(len(starts) - 1, column_count))


def probabilities(value: ArrayLike, count: int, name: str) -> NDArray[np.float64]:
    """One for each of `count` variables. A single number stands for all."""
    array = _numbers(value, name).astype(np.float64)
    if array.shape not in ((), (count,)):
        raise ValueError(f"{name} must be one number or {count} numbers, not the shape {array.shape}")
    return np.broadcast_to(array, count).copy()


def _rows_by_shot(value: Matrix, count: int, name: str) -> NDArray[Any]:
    """An array with two dimensions. Its shape is left to the native module, unless its rows differ in length."""
    if isinstance(value, list | tuple):
        if not value:
            return np.zeros((0, count))
        for shot, row in enumerate(value):
            if np.shape(row) != (count,):
                raise ValueError(f"shot {shot}: expected a row of {count} {name}, not the shape {np.shape(row)}")
    array = _numbers(value, name)
    if array.ndim != 2:
        raise ValueError(f"shot 0: expected a row of {count} {name} for each shot, not the shape {array.shape}")
    return array


def shot_priors(value: Matrix, count: int, name: str = "priors") -> NDArray[np.float64]:
    """A row of `count` for each shot. The native module checks their values."""
    return np.ascontiguousarray(_rows_by_shot(value, count, name), dtype=np.float64)


def shot_erasures(value: Matrix, count: int, name: str = "erasures") -> Bits:
    """A row of `count` for each shot. Anything but 0 and 1 becomes 2, which the native module refuses by its shot."""
    array = _rows_by_shot(value, count, name)
    if array.dtype not in (np.bool_, np.uint8):
        array = (array != 0).view(np.uint8) + ((array != 0) & (array != 1)).view(np.uint8)
    return np.ascontiguousarray(array).view(np.uint8)


def whole(value: object, name: str, below: int = 2**63, least: int = 0) -> int:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {type(value).__name__}")
    number: Any = value
    if not least <= number < below or number != int(number):
        raise ValueError(f"{name} must be a whole number from {least} to {below - 1}, not {value}")
    return int(number)


def real(value: object, name: str) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    return float(value)


def thread_count(value: object) -> int:
    return whole(value, "threads", 4097)
