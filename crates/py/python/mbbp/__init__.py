"""Fast list decoders for quantum LDPC codes.

>>> import mbbp
>>> decoder = mbbp.Decoder([[1, 1, 0], [0, 1, 1]], priors=0.1)
>>> decoder.decode([1, 1]).tolist()
[0, 1, 0]
"""

from typing import TYPE_CHECKING

from mbbp._codes import Code, Distance, Found, catalogue, circuit, distance, search_ub
from mbbp._decoder import Candidate, Decoder, Report, Reports, Status
from mbbp._ldpc import AutoDecoder, BpDecoder, BpLsdDecoder, BpOsdDecoder, MbbpDecoder, bp_decoder, bposd_decoder
from mbbp._native import VERSION
from mbbp._simulate import Result, sample, simulate

if TYPE_CHECKING:
    from mbbp.sinter import SinterDecoder

__version__ = VERSION
__all__ = [
    "AutoDecoder",
    "BpDecoder",
    "BpLsdDecoder",
    "BpOsdDecoder",
    "Candidate",
    "Code",
    "Decoder",
    "Distance",
    "Found",
    "MbbpDecoder",
    "Report",
    "Reports",
    "Result",
    "Status",
    "bp_decoder",
    "bposd_decoder",
    "catalogue",
    "circuit",
    "distance",
    "sample",
    "search_ub",
    "simulate",
    "sinter_decoders",
]


def sinter_decoders() -> "dict[str, SinterDecoder]":
    """The decoders `mbbp-auto`, `mbbp-paper` and `mbbp-bposd`, for sinter's `custom_decoders`."""
    from mbbp.sinter import SinterDecoder

    specs = {"mbbp-auto": "auto", "mbbp-paper": "mbbp", "mbbp-bposd": "bposd"}
    return {name: SinterDecoder(spec) for name, spec in specs.items()}


def __getattr__(name: str) -> object:
    # These modules need optional packages, so they load on first use.
    if name in ("dask", "sinter"):
        import importlib

        return importlib.import_module(f"mbbp.{name}")
    raise AttributeError(f"module 'mbbp' has no attribute {name!r}")
