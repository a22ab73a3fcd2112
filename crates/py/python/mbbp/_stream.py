"""Decoding while the rounds arrive."""

from __future__ import annotations

from typing import Literal, NamedTuple, overload

from numpy.typing import ArrayLike

from mbbp import _inputs, _models, _native
from mbbp._inputs import Bits, Circuit, Model
from mbbp._reports import Status


class StreamReport(NamedTuple):
    """How one shot of a stream was decoded. The confidence is in nats, and is that in all of the shot."""

    status: Status
    iterations: int
    confidence: float
    late: bool
    """Whether the deadline cut the search short, anywhere in the shot."""

    @property
    def solved(self) -> bool:
        """Whether the faults that were found explain all detection events."""
        return self.status <= Status.FALLBACK


class Stream:
    """Decodes one shot after another, each while its detectors arrive. Make one with `from_circuit` or `from_dem`.

    It releases the GIL. After bits that do not fit, it raises a `ValueError` and is as it was.
    """

    num_detectors: int
    """Those of a shot whose loop makes the passes that it states."""
    detectors_per_pass: int | None
    """Those of one pass of the loop. It is `None` if every shot has the stated length."""
    num_final_detectors: int
    """A number of bits that `finish` takes: those after a circuit's loop, and otherwise those of the last round."""

    def __init__(self, text: _models.Text, decoder: str, deadline: float | None) -> None:
        if not isinstance(text, _models.Text):
            raise TypeError("make a stream with Stream.from_circuit or Stream.from_dem")
        model = text.for_streams()
        self._native = _native.Stream(model, decoder, None if deadline is None else _inputs.real(deadline, "deadline"))
        self.num_detectors, self.detectors_per_pass, self.num_final_detectors = model.lengths()

    @classmethod
    def from_circuit(cls, circuit: Circuit, decoder: str = "auto", *, deadline: float | None = None) -> Stream:
        """The stream of a `stim.Circuit`, its text, or a path to it. Its loop is not unrolled.

        Args:
            circuit: With or without a loop.
            decoder: `auto`, with optional settings as in `"auto:effort=2"`.
            deadline: The seconds that a round, or `finish`, may take before no further look is begun.
        """
        return cls(_models.text(circuit, is_circuit=True), decoder, deadline)

    @classmethod
    def from_dem(cls, dem: Model, decoder: str = "auto", *, deadline: float | None = None) -> Stream:
        """Like `from_circuit`, for a `stim.DetectorErrorModel`, its text, or a path to it."""
        return cls(_models.text(dem, is_circuit=False), decoder, deadline)

    def push(self, bits: ArrayLike) -> None:
        """Takes the next detectors, in Stim's order. There may be any number of them."""
        self._native.push(_inputs.bits(bits, 1, "the bits"))

    @overload
    def finish(self, bits: ArrayLike = (), *, report: Literal[False] = False) -> Bits: ...
    @overload
    def finish(self, bits: ArrayLike = (), *, report: Literal[True]) -> tuple[Bits, StreamReport]: ...
    def finish(self, bits: ArrayLike = (), *, report: bool = False) -> Bits | tuple[Bits, StreamReport]:
        """Takes the last detectors, returns the observables that flipped, and starts afresh.

        For a circuit with a loop, `bits` are just the detectors after the loop, which may have made any number of
        passes. Otherwise the shot only has to add up to a length that the model allows.
        """
        flips, (status, iterations, confidence), late = self._native.finish(_inputs.bits(bits, 1, "the bits"))
        return (flips, StreamReport(Status(status), iterations, confidence, late)) if report else flips

    def reset(self) -> None:
        """Drops the shot so far, and starts afresh."""
        self._native.reset()

    @property
    def flips(self) -> Bits:
        """The observables that the rounds committed so far flip. Those end some thirty rounds before the latest."""
        return self._native.flips()

    @property
    def pushed(self) -> int:
        """The bits of the shot so far."""
        return self._native.pushed()

    def explain(self) -> str:
        """Which search it runs, and on what, in a sentence."""
        return self._native.explanation()
