"""Fast list decoders for quantum LDPC codes.

>>> import mbbp
>>> decoder = mbbp.Decoder([[1, 1, 0], [0, 1, 1]], priors=0.1)
>>> decoder.decode([1, 1]).tolist()
[0, 1, 0]
"""

import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, cast

from mbbp._budget import Share, budget
from mbbp._circuits import Schedule, ScheduleSearch, circuit, schedule
from mbbp._codes import Code, catalogue, code
from mbbp._counts import Comparison, Result
from mbbp._decoder import Decoder
from mbbp._device import Learning, Location, Misfit
from mbbp._distance import Distance, ModelDistance, distance
from mbbp._estimate import Estimate, estimate
from mbbp._foreign import DecoderError
from mbbp._ldpc import AutoDecoder, BpDecoder, BpLsdDecoder, BpOsdDecoder, MbbpDecoder, bp_decoder, bposd_decoder
from mbbp._learn import learn
from mbbp._native import VERSION
from mbbp._reports import Candidate, Report, Reports, Status
from mbbp._results import Figure, Fit, fit, merge, plot
from mbbp._search import Finds, Found, search, search_ub
from mbbp._simulate import sample, simulate
from mbbp._stream import Stream, StreamReport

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
    "Comparison",
    "Decoder",
    "DecoderError",
    "Distance",
    "Estimate",
    "Figure",
    "Finds",
    "Fit",
    "Found",
    "Learning",
    "Location",
    "MbbpDecoder",
    "Misfit",
    "ModelDistance",
    "Report",
    "Reports",
    "Result",
    "Schedule",
    "ScheduleSearch",
    "Share",
    "Status",
    "Stream",
    "StreamReport",
    "bp_decoder",
    "bposd_decoder",
    "budget",
    "catalogue",
    "circuit",
    "code",
    "distance",
    "estimate",
    "fit",
    "learn",
    "merge",
    "plot",
    "sample",
    "schedule",
    "search",
    "search_ub",
    "simulate",
    "sinter_decoders",
]


def sinter_decoders(min_confidence: float | Iterable[float] | None = None) -> "dict[str, SinterDecoder]":
    """The decoders `mbbp-auto`, `mbbp-paper` and `mbbp-bposd`, for sinter's `custom_decoders`.

    With a list for `min_confidence`, there is an `auto` for each threshold, which discards the shots below it:
    `[3, 4.5]` gives `mbbp-auto-confidence-3` and `mbbp-auto-confidence-4.5`. A single number gives one under the name
    `mbbp-auto`, with a warning, since sinter tells decoders apart by their names alone.
    """
    from mbbp.sinter import SinterDecoder

    if isinstance(min_confidence, Iterable) and getattr(min_confidence, "ndim", 1) > 0:
        decoders = [SinterDecoder("auto", threshold) for threshold in min_confidence]
        return {f"mbbp-auto-confidence-{decoder.min_confidence}".removesuffix(".0"): decoder for decoder in decoders}
    if min_confidence is not None:
        decoder = SinterDecoder("auto", cast(float, min_confidence))
        warnings.warn(
            "the name mbbp-auto does not hold the threshold, so sinter would add these counts to those of any other; "
            f"pass min_confidence=[{min_confidence}] for a name that does",
            stacklevel=2,
        )
        return {"mbbp-auto": decoder}
    specs = {"mbbp-auto": "auto", "mbbp-paper": "mbbp", "mbbp-bposd": "bposd"}
    return {name: SinterDecoder(spec) for name, spec in specs.items()}


def __getattr__(name: str) -> object:
    # These modules need optional packages, so they load on first use.
    if name in ("dask", "sinter"):
        import importlib

        return importlib.import_module(f"mbbp.{name}")
    raise AttributeError(f"module 'mbbp' has no attribute {name!r}")
