"""The decoder for any problem."""

from __future__ import annotations

import enum
from typing import Any, Literal, NamedTuple, overload

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from mbbp import _inputs, _models, _native
from mbbp._inputs import Bits, Circuit, Matrix, Model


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


class Decoder:
    """Decodes syndromes of a check matrix, or detection events of a Stim model.

    Args:
        checks: A 0/1 matrix with a row for each check, in any numpy or scipy layout.
        priors: The probability that each variable flips, or one number for all.
        observables: The logical operators, one to a row. `predict_batch` needs them, and they make `auto` more
            accurate.
        decoder: A name such as `auto`, `mbbp`, `relay` or `bposd`, with optional settings as in `"mbbp:tau=1"`.

    A decoder pickles and releases the GIL. Calls on one decoder take turns; for more cores, pass `threads` to a batch.
    """

    def __init__(
        self, checks: Matrix, priors: ArrayLike, observables: Matrix | None = None, decoder: str = "auto"
    ) -> None:
        csr = _inputs.to_csr(checks, "checks")
        logicals = None if observables is None else _inputs.to_csr(observables, "observables")
        self._build(_native.Problem(csr, _inputs.probabilities(priors, csr[0], "priors"), logicals), decoder)
        self._has_observables = observables is not None

    @classmethod
    def from_dem(cls, dem: Model, decoder: str = "auto") -> Decoder:
        """The decoder of a `stim.DetectorErrorModel`, its text, or a path to it.

        Faults with the same effect are merged, so a correction refers to the columns of `checks`.
        """
        return cls._from_text(_models.text(dem, is_circuit=False), decoder)

    @classmethod
    def from_circuit(cls, circuit: Circuit, decoder: str = "auto") -> Decoder:
        """The decoder of the error model of a `stim.Circuit`, its text, or a path to it."""
        return cls._from_text(_models.text(circuit, is_circuit=True), decoder)

    @classmethod
    def _from_text(cls, text: _models.Text, decoder: str) -> Decoder:
        self = cls.__new__(cls)
        self._build(text.native().problem(), decoder)
        self._has_observables = True
        return self

    def _build(self, problem: _native.Problem, decoder: str) -> None:
        self._native = _native.Decoder(problem, decoder)
        self._problem = problem
        self._spec = decoder

    def __reduce__(self) -> tuple[Any, ...]:
        return Decoder, (self.checks, self.priors, self.observables if self._has_observables else None, self._spec)

    def __repr__(self) -> str:
        return "<mbbp.Decoder {!r}: {} checks, {} variables, {} observables>".format(self._spec, *self._problem.shape())

    def explain(self) -> str:
        """Which search the decoder chose for this problem, and why, in a sentence."""
        return self._native.explanation()

    @property
    def checks(self) -> scipy.sparse.csr_matrix:
        """A copy of the check matrix."""
        return _inputs.from_csr(self._problem.parts()[0])

    @property
    def priors(self) -> NDArray[np.float64]:
        """A copy of the priors."""
        return np.array(self._problem.parts()[1])

    @property
    def observables(self) -> scipy.sparse.csr_matrix:
        """A copy of the observables."""
        return _inputs.from_csr(self._problem.parts()[2])

    @overload
    def decode(
        self,
        syndrome: ArrayLike,
        *,
        priors: ArrayLike | None = None,
        erasures: ArrayLike | None = None,
        report: Literal[False] = False,
    ) -> Bits: ...
    @overload
    def decode(
        self,
        syndrome: ArrayLike,
        *,
        priors: ArrayLike | None = None,
        erasures: ArrayLike | None = None,
        report: Literal[True],
    ) -> tuple[Bits, Report]: ...
    def decode(
        self,
        syndrome: ArrayLike,
        *,
        priors: ArrayLike | None = None,
        erasures: ArrayLike | None = None,
        report: bool = False,
    ) -> Bits | tuple[Bits, Report]:
        """The correction for one syndrome, and with `report=True` how it was reached. Batches are much faster.

        `priors` and `erasures` are each one row of those of `decode_batch`.
        """
        if priors is None and erasures is None:
            found = self._native.try_decode(syndrome) or self._native.decode(_inputs.bits(syndrome, 1, "the syndrome"))
            correction, (status, iterations, confidence) = found
        else:
            bits = _inputs.bits(syndrome, 1, "the syndrome")
            own_priors, own_erasures = (None if row is None else [row] for row in (priors, erasures))
            [correction], reports = self.decode_batch(bits[None], priors=own_priors, erasures=own_erasures, report=True)
            status = int(reports.status[0])
            iterations = int(reports.iterations[0])
            confidence = float(reports.confidence[0])
        return (correction, Report(Status(status), iterations, confidence)) if report else correction

    @overload
    def decode_batch(
        self,
        shots: Matrix,
        *,
        priors: Matrix | None = None,
        erasures: Matrix | None = None,
        threads: int = 1,
        bit_packed_shots: bool = False,
        bit_packed_output: bool = False,
        report: Literal[False] = False,
    ) -> Bits: ...
    @overload
    def decode_batch(
        self,
        shots: Matrix,
        *,
        priors: Matrix | None = None,
        erasures: Matrix | None = None,
        threads: int = 1,
        bit_packed_shots: bool = False,
        bit_packed_output: bool = False,
        report: Literal[True],
    ) -> tuple[Bits, Reports]: ...
    def decode_batch(
        self,
        shots: Matrix,
        *,
        priors: Matrix | None = None,
        erasures: Matrix | None = None,
        threads: int = 1,
        bit_packed_shots: bool = False,
        bit_packed_output: bool = False,
        report: bool = False,
    ) -> Bits | tuple[Bits, Reports]:
        """The correction for each row of `shots`.

        Args:
            shots: A syndrome in each row.
            priors: A row for each shot, with that shot's probability that each variable flips.
            erasures: A row of booleans for each shot. An erased variable has the prior 1/2, whatever `priors` says.
            threads: The number of threads, or 0 for one a core. It changes no result.
            bit_packed_shots: Whether `shots` holds eight bits a byte, little-endian as in Stim. `erasures` never does.
            bit_packed_output: Whether the answers do.
            report: Whether to return `Reports` too.
        """
        request = {"bit_packed_shots": bit_packed_shots, "bit_packed_output": bit_packed_output, "report": report}
        return self._batch(shots, priors, erasures, threads, {**request, "predict": False})

    @overload
    def predict_batch(
        self,
        shots: Matrix,
        *,
        priors: Matrix | None = None,
        erasures: Matrix | None = None,
        threads: int = 1,
        bit_packed_shots: bool = False,
        bit_packed_output: bool = False,
        report: Literal[False] = False,
    ) -> Bits: ...
    @overload
    def predict_batch(
        self,
        shots: Matrix,
        *,
        priors: Matrix | None = None,
        erasures: Matrix | None = None,
        threads: int = 1,
        bit_packed_shots: bool = False,
        bit_packed_output: bool = False,
        report: Literal[True],
    ) -> tuple[Bits, Reports]: ...
    def predict_batch(
        self,
        shots: Matrix,
        *,
        priors: Matrix | None = None,
        erasures: Matrix | None = None,
        threads: int = 1,
        bit_packed_shots: bool = False,
        bit_packed_output: bool = False,
        report: bool = False,
    ) -> Bits | tuple[Bits, Reports]:
        """The observables that the correction for each row of `shots` flips. The arguments are `decode_batch`'s."""
        if not self._has_observables:
            raise ValueError("this decoder has no observables to predict; pass them when building it")
        request = {"bit_packed_shots": bit_packed_shots, "bit_packed_output": bit_packed_output, "report": report}
        return self._batch(shots, priors, erasures, threads, {**request, "predict": True})

    def _batch(
        self, shots: Matrix, priors: Matrix | None, erasures: Matrix | None, threads: int, request: dict[str, bool]
    ) -> Bits | tuple[Bits, Reports]:
        _, variable_count, _ = self._problem.shape()
        answers, reports = self._native.decode_batch(
            _inputs.bits(shots, 2, "shots", request["bit_packed_shots"]),
            None if priors is None else _inputs.shot_priors(priors, variable_count),
            None if erasures is None else _inputs.shot_erasures(erasures, variable_count),
            {**{name: bool(flag) for name, flag in request.items()}, "threads": _inputs.thread_count(threads)},
        )
        return (answers, Reports(*reports)) if request["report"] else answers

    def candidates(self, syndrome: ArrayLike) -> list[Candidate]:
        """The list from which `auto` or `mbbp` chooses for this syndrome."""
        return [Candidate(*found) for found in self._native.candidates(_inputs.bits(syndrome, 1, "the syndrome"))]
