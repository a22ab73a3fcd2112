"""Decoders for sinter. `mbbp.sinter_decoders()` gives the usual three; `SinterDecoder` takes any spec."""

from __future__ import annotations

import math

import numpy as np
import sinter

from mbbp import _inputs
from mbbp._decoder import Decoder
from mbbp._inputs import Bits, Model

__all__ = ["SinterDecoder"]


class _Compiled(sinter.CompiledDecoder):  # type: ignore[misc]
    def __init__(self, decoder: Decoder, min_confidence: float | None) -> None:
        self._decoder = decoder
        self._min_confidence = min_confidence

    def decode_shots_bit_packed(self, *, bit_packed_detection_event_data: Bits) -> Bits:
        flips, reports = self._decoder.predict_batch(
            bit_packed_detection_event_data, bit_packed_shots=True, bit_packed_output=True, report=True
        )
        if self._min_confidence is None:
            return flips
        # sinter discards a shot whose row has one more byte, and that byte is not 0.
        return np.column_stack([flips, (reports.confidence < self._min_confidence).view(np.uint8)])


class SinterDecoder(sinter.Decoder):  # type: ignore[misc]
    """A decoder spec, such as `"auto:effort=4"`, as a value for sinter's `custom_decoders`.

    Shots whose confidence is below `min_confidence`, in nats, count as sinter's `discards`.
    """

    min_confidence: float | None = None

    def __init__(self, decoder: str = "auto", min_confidence: float | None = None) -> None:
        # A mistake is clearer here than inside a worker process.
        _, report = Decoder.from_dem("error(0.1) D0 L0", decoder).decode([1], report=True)
        self.decoder = decoder
        if min_confidence is not None:
            self.min_confidence = _inputs.real(min_confidence, "min_confidence")
            if math.isnan(report.confidence):
                raise ValueError(f"{decoder} has no confidence to discard by; auto and mbbp:rule=class do")

    def compile_decoder_for_dem(self, *, dem: Model) -> sinter.CompiledDecoder:
        """Builds the decoder for one model."""
        return _Compiled(Decoder.from_dem(dem, self.decoder), self.min_confidence)
