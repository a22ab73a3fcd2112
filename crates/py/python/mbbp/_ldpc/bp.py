"""BP and BP-OSD, under their present names and those of `ldpc`'s version 1."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mbbp._ldpc import options
from mbbp._ldpc.base import BpDecoderBase, as_vector, typed_like
from mbbp._ldpc.options import Option


class BpDecoder(BpDecoderBase):
    """Belief propagation, in place of `ldpc.BpDecoder`. `BpDecoderBase` describes the options.

    `input_vector_type` says whether `decode` takes a syndrome or a received word. By default its length tells, and for
    a square matrix it is a syndrome.
    """

    __slots__ = ()

    input_vector_type = Option("auto", options.choice(options.INPUTS))

    def decode(self, input_vector: ArrayLike | None = None, *, syndrome: ArrayLike | None = None) -> NDArray[Any]:  # type: ignore[override]
        """The correction for a syndrome, or the codeword for a received word, with the type of an array given."""
        given: Any = syndrome if input_vector is None else input_vector
        kind = self._options["input_vector_type"]
        if kind != "received_vector" and (correction := self._native.try_decode(given)) is not None:
            return correction
        bits = as_vector(given)
        check_count, bit_count = self._pcm.shape
        is_word = kind == "received_vector" or (kind == "auto" and len(bits) == bit_count != check_count)
        return typed_like(self._decode(bits, is_word), given)


class BpOsdDecoder(BpDecoderBase):
    """BP-OSD, in place of `ldpc.BpOsdDecoder`, with the further options `osd_method` and `osd_order`.

    `converge` tells whether BP alone converged. A syndrome that has no solution gives a `RuntimeWarning`.
    """

    __slots__ = ()

    osd_method = Option("OSD_0", options.choice(options.OSD_METHODS))
    osd_order = Option(0, options.whole(below=2**63))

    def _settled(self, values: dict[str, Any], assigned: str | None) -> dict[str, Any]:
        if assigned == "osd_method" and values["osd_method"] == "OSD_0":
            values["osd_order"] = 0
        values["input_vector_type"] = "syndrome"
        return super()._settled(values, assigned)

    def _spec(self, values: dict[str, Any], bp: str) -> str:
        if values["osd_method"] == "OSD_OFF":
            return super()._spec(values, bp)
        return f"bposd:{bp},{options.search_spec(values['osd_method'], values['osd_order'], 'osd')}"

    @property
    def bp_decoding(self) -> NDArray[np.int64]:
        """The hard decision of BP for the last shot."""
        return self._last("bp")

    @property
    def osd0_decoding(self) -> NDArray[np.int64]:
        """What OSD of order 0 gives for the last shot, or BP's decision if that converged."""
        return self._last("osd0")

    @property
    def osdw_decoding(self) -> NDArray[np.int64]:
        """The last correction."""
        return self._last("correction")


class bp_decoder(BpDecoder):
    """`BpDecoder` under its name in version 1 of `ldpc`."""

    def __init__(
        self,
        parity_check_matrix: Any,
        error_rate: float | None = None,
        max_iter: int = 0,
        bp_method: str | int = "ps",
        ms_scaling_factor: float = 1.0,
        channel_probs: ArrayLike | None = None,
        input_vector_type: str | int = "auto",
        error_channel: ArrayLike | None = None,
        **more: Any,
    ) -> None:
        more |= {"channel_probs": channel_probs, "input_vector_type": input_vector_type}
        super().__init__(parity_check_matrix, error_rate, error_channel, max_iter, bp_method, ms_scaling_factor, **more)


class bposd_decoder(BpOsdDecoder):
    """`BpOsdDecoder` under its name in version 1 of `ldpc`, where the methods of OSD had other numbers."""

    def __init__(
        self,
        parity_check_matrix: Any,
        error_rate: float | None = None,
        max_iter: int = 0,
        bp_method: str | int = "ps",
        ms_scaling_factor: float = 1.0,
        channel_probs: ArrayLike | None = None,
        osd_method: str | int = "osd_0",
        osd_order: int = 0,
        **more: Any,
    ) -> None:
        numbered = {"1": "osd_e", "2": "osd_cs"}.get(str(osd_method), osd_method)
        method = options.choice(options.OSD_METHODS)(numbered, "osd_method")
        more |= {"osd_method": method, "osd_order": 0 if method == "OSD_0" else osd_order}
        more |= {"max_iter": max_iter, "bp_method": bp_method, "ms_scaling_factor": ms_scaling_factor}
        super().__init__(parity_check_matrix, error_rate, channel_probs=channel_probs, **more)
