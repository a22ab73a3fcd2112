"""Decoders with the arguments and attributes of the `ldpc` package, version 2.4.1."""

from mbbp._ldpc.bp import BpDecoder, BpOsdDecoder, bp_decoder, bposd_decoder
from mbbp._ldpc.lists import AutoDecoder, MbbpDecoder
from mbbp._ldpc.lsd import BpLsdDecoder

__all__ = ["AutoDecoder", "BpDecoder", "BpLsdDecoder", "BpOsdDecoder", "MbbpDecoder", "bp_decoder", "bposd_decoder"]
