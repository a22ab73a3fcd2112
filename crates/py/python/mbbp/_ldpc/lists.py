"""This package's list decoders, in the form of `ldpc`'s decoders."""

from __future__ import annotations

from typing import Any

from mbbp import _inputs
from mbbp._ldpc import options
from mbbp._ldpc.base import BpDecoderBase, bp_spec
from mbbp._ldpc.options import Option

_SEEDS = options.whole(below=2**64)


class MbbpDecoder(BpDecoderBase):
    """MBBP-LD in the form of `ldpc`'s decoders, with the defaults of the paper's Table II.

    The further options are `tau` (0.4), `rule` (`"fws"` or `"lms"`), `permutations` (1), `seed` (0) and `fallback`
    (`"none"`, `"unconverged"`, `"longer"` or `"osd"`). `log_prob_ratios` are those of plain BP.
    """

    __slots__ = ()

    max_iter = Option(100, options.whole())
    bp_method = Option("minimum_sum", options.choice(options.METHODS))
    ms_scaling_factor = Option(0.0, _inputs.real)
    schedule = Option("serial", options.choice(options.SCHEDULES))
    tau = Option(0.4, _inputs.real)
    rule = Option("fws", options.text)
    permutations = Option(1, options.whole())
    fallback = Option("none", options.text)
    seed = Option(0, _SEEDS)

    def _spec(self, values: dict[str, Any], bp: str) -> str:
        if values["random_serial_schedule"] or values["schedule"] == "serial_relative":
            raise ValueError("the members of MbbpDecoder share one schedule, which cannot be random or relative")
        own = ",".join(f"{name}={values[name]}" for name in ("tau", "rule", "permutations", "fallback", "seed"))
        return f"mbbp:{bp_spec(values)},{own}"

    def _set_order(self, order: Any) -> None:
        if list(order) != list(range(self.bit_count)):
            raise ValueError("MbbpDecoder takes no serial_schedule_order; permute the columns instead")


class AutoDecoder(BpDecoderBase):
    """`auto`, the strongest decoder here, in the form of `ldpc`'s decoders.

    The options are `effort` (1) and `seed` (0). `observables`, the logical operators, make it more accurate. It chooses
    its own settings of BP and OSD. So that it can replace `BpOsdDecoder` in any call it takes theirs, which change
    nothing but `log_prob_ratios`: those of plain BP.
    """

    __slots__ = ()

    effort = Option(1.0, _inputs.real)
    seed = Option(0, _SEEDS)
    osd_method = Option("OSD_0", options.choice(options.OSD_METHODS))
    osd_order = Option(0, options.whole())

    def _spec(self, values: dict[str, Any], bp: str) -> str:
        return f"auto:effort={values['effort']},seed={values['seed']}"

    @property
    def confidence(self) -> float:
        """The gap in nats between the last shot's logical class and the runner-up."""
        _, _, confidence = self._native.report()
        return float("inf") if self.iter == 0 and self.converge else confidence

    @property
    def osdw_decoding(self) -> Any:
        """The last correction."""
        return self.decoding
