"""The decoder for any problem."""

from __future__ import annotations

from typing import Any, Literal, overload

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from mbbp import _device, _inputs, _models, _native
from mbbp._device import Learning, Location, Misfit
from mbbp._inputs import Bits, Circuit, Csr, Matrix, Model
from mbbp._reports import Candidate, Report, Reports, Status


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

    learning: Learning | None = None
    """For a decoder that `learn` made, what that found."""
    _circuit: _models.Text | None = None
    _device: _native.Device | None = None

    def __init__(
        self, checks: Matrix, priors: ArrayLike, observables: Matrix | None = None, decoder: str = "auto"
    ) -> None:
        csr = _inputs.to_csr(checks, "checks")
        logicals = None if observables is None else _inputs.to_csr(observables, "observables")
        self._problem = _native.Problem(csr, _inputs.probabilities(priors, csr[0], "priors"), logicals)
        self._has_observables = observables is not None
        self._spec = decoder
        self._build()

    @classmethod
    def from_dem(cls, dem: Model, decoder: str = "auto") -> Decoder:
        """The decoder of a `stim.DetectorErrorModel`, its text, or a path to it.

        Faults with the same effect are merged, so a correction refers to the columns of `checks`.
        """
        return cls._unbuilt(None, _models.text(dem, is_circuit=False), decoder)._build()

    @classmethod
    def from_circuit(cls, circuit: Circuit, decoder: str = "auto", *, dem: Model | None = None) -> Decoder:
        """The decoder of the error model of a `stim.Circuit`, its text, or a path to it.

        With `dem`, such as a learned one, that is the model, and the circuit tells what the measurements mean.
        """
        model = None if dem is None else _models.text(dem, is_circuit=False)
        return cls._unbuilt(_models.text(circuit, is_circuit=True), model, decoder)._build()

    @classmethod
    def _unbuilt(cls, circuit: _models.Text | None, dem: _models.Text | None, decoder: str) -> Decoder:
        self = cls.__new__(cls)
        self._spec, self._has_observables, self._circuit = decoder, True, circuit
        if circuit is not None:
            self._device = _native.Device(circuit.native())
            self._problem = self._device.problem()
        if dem is not None:
            self._set_problem(dem.native().problem())
        return self

    def _set_problem(self, problem: _native.Problem) -> None:
        if self._device is not None:
            self._device = self._device.with_problem(problem)
            problem = self._device.problem()
        self._problem = problem

    def _build(self) -> Decoder:
        self._native = _native.Decoder(self._problem, self._spec, self._device)
        self._with_readout: dict[tuple[bool, bool], _native.Decoder] = {}
        return self

    def _require_device(self) -> _native.Device:
        if self._device is None:
            raise ValueError("measurements and gates are known only from a circuit; build the decoder from that")
        return self._device

    def __reduce__(self) -> tuple[Any, ...]:
        if self._circuit is not None:
            return _from_pickle, (self._circuit, self._problem.parts(), self._spec), {"learning": self.learning}
        arguments = self.checks, self.priors, self.observables if self._has_observables else None, self._spec
        return Decoder, arguments, {"learning": self.learning}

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
        request = _request(threads, bit_packed_shots, bit_packed_output, report, predict=False)
        return self._batch(shots, priors, erasures, request)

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
        request = _request(threads, bit_packed_shots, bit_packed_output, report, predict=True)
        return self._batch(shots, priors, erasures, request)

    def detection_events(
        self, measurements: Matrix, sweep: Matrix | None = None, *, bit_packed: bool = False
    ) -> tuple[Bits, Bits]:
        """The detection events and the observable flips of a circuit's raw measurements, as from Stim's converter.

        `bit_packed` applies to the arguments and to the results.
        """
        events, flips = _device.convert(self._require_device(), measurements, sweep, bit_packed).arrays(bit_packed)
        return events, flips

    @overload
    def predict_measurements(
        self,
        measurements: Matrix,
        sweep: Matrix | None = None,
        misread: Matrix | None = None,
        leaked: Matrix | None = None,
        *,
        threads: int = 1,
        bit_packed_shots: bool = False,
        bit_packed_output: bool = False,
        report: Literal[False] = False,
    ) -> Bits: ...
    @overload
    def predict_measurements(
        self,
        measurements: Matrix,
        sweep: Matrix | None = None,
        misread: Matrix | None = None,
        leaked: Matrix | None = None,
        *,
        threads: int = 1,
        bit_packed_shots: bool = False,
        bit_packed_output: bool = False,
        report: Literal[True],
    ) -> tuple[Bits, Reports]: ...
    def predict_measurements(
        self,
        measurements: Matrix,
        sweep: Matrix | None = None,
        misread: Matrix | None = None,
        leaked: Matrix | None = None,
        *,
        threads: int = 1,
        bit_packed_shots: bool = False,
        bit_packed_output: bool = False,
        report: bool = False,
    ) -> Bits | tuple[Bits, Reports]:
        """Like `predict_batch`, for the raw measurements of the decoder's circuit. Each array has a row for each shot.

        Args:
            measurements: The measurement record.
            sweep: The sweep bits, if the circuit reads any.
            misread: The chance that each measurement was misread. It replaces the circuit's own readout error.
            leaked: Whether the qubit of each measurement was found leaked or lost.
            threads: The number of threads, or 0 for one a core. It changes no result.
            bit_packed_shots: Whether `measurements` and `sweep` hold eight bits a byte. `leaked` never does.
            bit_packed_output: Whether the answers do.
            report: Whether to return `Reports` too.
        """
        device = self._require_device()
        events, _ = _device.convert(device, measurements, sweep, bit_packed_shots).arrays(True)
        request = _request(threads, True, bit_packed_output, report, predict=True)
        if misread is not None:
            request["misread"] = _inputs.shot_priors(misread, device.measurement_count(), "chances of a misreading")
        if leaked is not None:
            request["leaked"] = _inputs.shot_erasures(leaked, device.measurement_count(), "leakage flags")
        signals = misread is not None, leaked is not None
        if any(signals) and signals not in self._with_readout:
            self._with_readout[signals] = self._native.with_readout(*signals)
        answers, reports = self._with_readout.get(signals, self._native).decode_batch(events, None, None, request)
        return (answers, Reports(*reports)) if report else answers

    def _batch(
        self, shots: Matrix, priors: Matrix | None, erasures: Matrix | None, request: dict[str, Any]
    ) -> Bits | tuple[Bits, Reports]:
        _, variable_count, _ = self._problem.shape()
        answers, reports = self._native.decode_batch(
            _inputs.bits(shots, 2, "shots", request["bit_packed_shots"]),
            None if priors is None else _inputs.shot_priors(priors, variable_count),
            None if erasures is None else _inputs.shot_erasures(erasures, variable_count),
            request,
        )
        return (answers, Reports(*reports)) if request["report"] else answers

    def locations(self, column: int) -> list[Location]:
        """The places in the decoder's circuit at which the fault of this column can occur."""
        return [Location(**fields) for fields in self._require_device().locations(_inputs.whole(column, "the column"))]

    def learn(
        self,
        events: Matrix,
        *,
        new_faults: bool = True,
        seed: int = 0,
        threads: int = 1,
        bit_packed_shots: bool = False,
    ) -> Decoder:
        """A decoder like this one, with priors fitted to these unlabelled shots. Its `learning` tells what changed.

        Its columns are this one's, followed by any `new_faults` that the shots show. `mbbp.learn` has further options.
        """
        shots = _native.Events(self._problem, _inputs.bits(events, 2, "events", bit_packed_shots), bit_packed_shots)
        return self._learn(shots, _native.LEARNING_DECODER, new_faults, seed, threads)

    def _learn(self, events: _native.Events, explainer: str, new_faults: bool, seed: int, threads: int) -> Decoder:
        seed, threads = _inputs.whole(seed, "seed", 2**64), _inputs.thread_count(threads)
        problem, summary, added, misfits = _native.learn(
            self._problem, events, explainer, bool(new_faults), seed, threads
        )
        learned = Decoder.__new__(Decoder)
        vars(learned).update(vars(self), learning=Learning(summary, added, [Misfit(*misfit) for misfit in misfits]))
        learned._set_problem(problem)
        return learned._build()

    def to_dem(self) -> str:
        """The text of the decoder's model, with an `error` line for each column, for Stim, PyMatching or Tesseract."""
        return self._problem.to_dem().decode()

    def candidates(self, syndrome: ArrayLike) -> list[Candidate]:
        """The list from which `auto` or `mbbp` chooses for this syndrome."""
        return [Candidate(*found) for found in self._native.candidates(_inputs.bits(syndrome, 1, "the syndrome"))]


def _request(threads: int, packed_shots: bool, packed_output: bool, report: bool, predict: bool) -> dict[str, Any]:
    flags = {"bit_packed_shots": packed_shots, "bit_packed_output": packed_output, "report": report, "predict": predict}
    return {**{name: bool(flag) for name, flag in flags.items()}, "threads": _inputs.thread_count(threads)}


def _from_pickle(circuit: _models.Text, parts: tuple[Csr, list[float], Csr], spec: str) -> Decoder:
    checks, priors, observables = parts
    decoder = Decoder._unbuilt(circuit, None, spec)
    decoder._set_problem(_native.Problem(checks, np.array(priors, dtype=np.float64), observables))
    return decoder._build()
