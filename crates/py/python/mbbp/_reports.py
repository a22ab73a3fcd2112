"""What a decoder tells beside its answer."""

from __future__ import annotations

import enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mbbp._inputs import Bits


class Status(enum.IntEnum):
    """How a decoding ended."""

    CONVERGED = 0
    """The decoder's main method found a correction with the given syndrome."""
    FALLBACK = 1
    """A fallback, such as OSD, found or completed one."""
    UNCONVERGED = 2
    """The decoder gave up."""
    UNSOLVABLE = 3
    """No correction has this syndrome."""


class Report(NamedTuple):
    """How one shot was decoded. The confidence is in nats, and NaN from a decoder that has none."""

    status: Status
    iterations: int
    confidence: float

    @property
    def solved(self) -> bool:
        """Whether the correction has the given syndrome."""
        return self.status <= Status.FALLBACK


class Reports(NamedTuple):
    """The fields of `Report` as arrays, with an element for each shot."""

    status: Bits
    iterations: NDArray[np.uint32]
    confidence: NDArray[np.float64]

    @property
    def solved(self) -> NDArray[np.bool_]:
        """Whether each correction has its syndrome."""
        return self.status <= Status.FALLBACK


class Candidate(NamedTuple):
    """A correction on the list, how many members found it, and the sum of its priors' log-likelihood ratios."""

    correction: Bits
    multiplicity: int
    cost: float
