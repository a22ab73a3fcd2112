"""Fast list decoders for quantum LDPC codes.

>>> import mbbp
>>> decoder = mbbp.Decoder([[1, 1, 0], [0, 1, 1]], priors=0.1)
>>> decoder.decode([1, 1]).tolist()
[0, 1, 0]
"""

from typing import TYPE_CHECKING

from mbbp._circuits import Schedule, ScheduleSearch, circuit, schedule
from mbbp._codes import Code, Found, catalogue, search_ub
from mbbp._decoder import Candidate, Decoder, Report, Reports, Status
from mbbp._distance import Distance, ModelDistance, distance
from mbbp._estimate import Estimate, estimate
from mbbp._ldpc import AutoDecoder, BpDecoder, BpLsdDecoder, BpOsdDecoder, MbbpDecoder, bp_decoder, bposd_decoder
from mbbp._native import VERSION
from mbbp._results import merge, plot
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
    "Estimate",
    "Found",
    "MbbpDecoder",
    "ModelDistance",
    "Report",
    "Reports",
    "Result",
    "Schedule",
    "ScheduleSearch",
    "Status",
    "bp_decoder",
    "bposd_decoder",
    "catalogue",
    "circuit",
    "distance",
    "estimate",
    "merge",
    "plot",
    "sample",
    "schedule",
    "search_ub",
    "simulate",
    "sinter_decoders",
]


def sinter_decoders(min_confidence: float | None = None) -> "dict[str, SinterDecoder]":
    """The decoders `mbbp-auto`, `mbbp-paper` and `mbbp-bposd`, for sinter's `custom_decoders`.

    With `min_confidence` there is just `mbbp-auto`, the only one with a confidence, and it discards the shots below it.
    """
    from mbbp.sinter import SinterDecoder

    if min_confidence is not None:
        return {"mbbp-auto": SinterDecoder("auto", min_confidence)}
    specs = {"mbbp-auto": "auto", "mbbp-paper": "mbbp", "mbbp-bposd": "bposd"}
    return {name: SinterDecoder(spec) for name, spec in specs.items()}


def __getattr__(name: str) -> object:
    # These modules need optional packages, so they load on first use.
    if name in ("dask", "sinter"):
        import importlib

        return importlib.import_module(f"mbbp.{name}")
    raise AttributeError(f"module 'mbbp' has no attribute {name!r}")
