"""Decoders for sinter. `mbbp.sinter_decoders()` gives the usual three; `SinterDecoder` takes any spec."""

from __future__ import annotations

import sinter

from mbbp._decoder import Decoder
from mbbp._inputs import Bits, Model

__all__ = ["SinterDecoder"]


class _Compiled(sinter.CompiledDecoder):  # type: ignore[misc]
    def __init__(self, decoder: Decoder) -> None:
        self._decoder = decoder

    def decode_shots_bit_packed(self, *, bit_packed_detection_event_data: Bits) -> Bits:
        return self._decoder.predict_batch(
            bit_packed_detection_event_data, bit_packed_shots=True, bit_packed_output=True
        )


class SinterDecoder(sinter.Decoder):  # type: ignore[misc]
    """A decoder spec, such as `"auto:effort=4"`, as a value for sinter's `custom_decoders`."""

    def __init__(self, decoder: str = "auto") -> None:
        # A mistake is clearer here than inside a worker process.
        Decoder.from_dem("", decoder)
        self.decoder = decoder

    def compile_decoder_for_dem(self, *, dem: Model) -> sinter.CompiledDecoder:
        """Builds the decoder for one model."""
        return _Compiled(Decoder.from_dem(dem, self.decoder))
