"""Decoders with the arguments and attributes of the `ldpc` package, version 2."""

from __future__ import annotations

import warnings
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mbbp import _inputs
from mbbp._decoder import Decoder, Status
from mbbp._inputs import Bits, Matrix

T = TypeVar("T")

_METHODS = {"product_sum": ("ps", "0", "prod_sum", "product sum"), "minimum_sum": ("ms", "1", "min_sum", "minimum sum")}
_SCHEDULES = {"parallel": ("p", "0"), "serial": ("s", "1"), "layered": ()}
_SEARCHES = {"OSD_0": ("0", "osd0"), "OSD_E": ("e", "exhaustive"), "OSD_CS": ("cs", "1", "combination_sweep")}
# The options that mbbp lacks, each with the values that ask for nothing.
_LACKING: dict[str, tuple[object, ...]] = {
    "omp_thread_count": (1,),
    "random_schedule_seed": (0,),
    "random_serial_schedule": (False,),
    "serial_schedule_order": (),
    "input_vector_type": ("auto", "syndrome"),
}


def _choice(value: object, choices: dict[str, Any], name: str) -> str:
    for choice, aliases in choices.items():
        if str(value).lower() in (choice.lower(), *aliases):
            return choice
    raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


class _Setting(Generic[T]):
    """An attribute that rebuilds the decoder when it is assigned."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, decoder: BpDecoder, owner: type) -> T:
        value: T = self if decoder is None else decoder._settings[self._name]
        return value

    def __set__(self, decoder: BpDecoder, value: T) -> None:
        decoder._configure({**decoder._settings, self._name: value})


class BpDecoder:
    """Belief propagation, in place of `ldpc.BpDecoder`.

    As there, the default method is `product_sum`, `max_iter=0` means the number of bits, and `ms_scaling_factor=0`
    means the adaptive scale. `minimum_sum` runs on the 16-bit vector kernel unless `precision="f64"`, and the
    schedule may also be `layered`. An option of `ldpc` that mbbp lacks raises `ValueError`.

    After `decode`, `converge`, `iter`, `status`, `decoding` and `log_prob_ratios` describe that shot.
    """

    # Without a __dict__, assigning to an attribute that mbbp lacks raises too.
    __slots__ = ("_decoder", "_pcm", "_settings", "_syndrome", "converge", "decoding", "iter", "status")

    max_iter = _Setting[int]()
    bp_method = _Setting[str]()
    ms_scaling_factor = _Setting[float]()
    schedule = _Setting[str]()
    precision = _Setting[str]()

    def __init__(
        self,
        pcm: Matrix,
        error_rate: float | None = None,
        error_channel: ArrayLike | None = None,
        max_iter: int = 0,
        bp_method: str = "product_sum",
        ms_scaling_factor: float = 1.0,
        schedule: str = "parallel",
        *,
        precision: str = "i16",
        **options: Any,
    ) -> None:
        self._pcm = _inputs.from_csr(_inputs.to_csr(pcm, "pcm"))
        priors = [
            given for given in (options.pop("channel_probs", None), error_channel, error_rate) if given is not None
        ]
        if not priors:
            raise ValueError("give error_rate or error_channel")
        own = {name: options.pop(name, default) for name, default in self._defaults().items()}
        for name, value in options.items():
            if name not in _LACKING:
                raise TypeError(f"{type(self).__name__} has no option {name!r}")
            if value is not None and (np.ndim(value) > 0 or value not in _LACKING[name]):
                raise ValueError(f"mbbp does not support {name}={value!r}")
        common = {"max_iter": max_iter, "bp_method": bp_method, "ms_scaling_factor": ms_scaling_factor}
        self._configure({**own, **common, "schedule": schedule, "precision": precision, "priors": priors[0]})
        self.converge, self.iter, self.status = False, 0, Status.UNCONVERGED
        self.decoding: Bits = np.zeros(self.bit_count, dtype=np.uint8)
        self._syndrome = bytes(self.check_count)

    def _defaults(self) -> dict[str, Any]:
        """The options that a subclass adds."""
        return {}

    def _spec(self, settings: dict[str, Any], common: str) -> str:
        return f"bp:{common}"

    def _configure(self, settings: dict[str, Any]) -> None:
        settings["priors"] = _inputs.probabilities(settings["priors"], self.bit_count, "the error channel")
        settings["max_iter"] = _inputs.whole(settings["max_iter"], "max_iter", 2**32) or max(self.bit_count, 1)
        settings["bp_method"] = _choice(settings["bp_method"], _METHODS, "bp_method")
        settings["schedule"] = _choice(settings["schedule"], _SCHEDULES, "schedule")
        precision = _choice(settings["precision"], {"i16": (), "f64": ()}, "precision")
        scale = _inputs.real(settings["ms_scaling_factor"], "ms_scaling_factor") or "adaptive"
        is_min_sum = settings["bp_method"] == "minimum_sum"
        method = f"scale={scale},precision={precision}" if is_min_sum else "method=sum-product"
        spec = self._spec(settings, f"{method},schedule={settings['schedule']},iters={settings['max_iter']}")
        self._decoder, self._settings = Decoder(self._pcm, settings["priors"], decoder=spec), settings

    def decode(self, syndrome: ArrayLike) -> Bits:
        """The correction for one syndrome."""
        bits = _inputs.bits(syndrome, 1, "the syndrome")
        self.decoding, (status, self.iter, _) = self._decoder._native.decode(bits)
        self.status, self.converge, self._syndrome = _STATUSES[status], status == 0, bits.tobytes()
        if self.status is Status.UNSOLVABLE:
            warnings.warn("no correction has this syndrome", RuntimeWarning, stacklevel=2)
        return self.decoding

    def decode_batch(self, syndromes: Matrix) -> Bits:
        """The correction for each row, many times faster than a loop over `decode`. It sets no attribute."""
        return self._decoder.decode_batch(syndromes)

    def update_channel_probs(self, channel: ArrayLike) -> None:
        """Replaces the priors."""
        self._configure({**self._settings, "priors": channel})

    @property
    def error_channel(self) -> NDArray[np.float64]:
        """A copy of the priors. Assigning to it, or to `channel_probs` or `error_rate`, replaces them."""
        return np.array(self._settings["priors"])

    @error_channel.setter
    def error_channel(self, channel: ArrayLike) -> None:
        self.update_channel_probs(channel)

    channel_probs = error_rate = error_channel

    @property
    def log_prob_ratios(self) -> NDArray[np.float64]:
        """The posteriors of plain BP for the last syndrome, computed on request with the present settings."""
        return self._decoder._native.posteriors(np.frombuffer(self._syndrome, dtype=np.uint8))

    @property
    def bit_count(self) -> int:
        """The number of columns."""
        return int(self._pcm.shape[1])

    @property
    def check_count(self) -> int:
        """The number of rows."""
        return int(self._pcm.shape[0])


_STATUSES = tuple(Status)


class BpOsdDecoder(BpDecoder):
    """BP-OSD, in place of `ldpc.BpOsdDecoder`, with the further options `osd_method` and `osd_order`.

    `converge` tells whether BP alone converged. A syndrome that has no solution gives a `RuntimeWarning`.
    """

    __slots__ = ()

    osd_method = _Setting[str]()
    osd_order = _Setting[int]()

    def _defaults(self) -> dict[str, Any]:
        return {"osd_method": "OSD_0", "osd_order": 0}

    def _spec(self, settings: dict[str, Any], common: str) -> str:
        method = settings["osd_method"] = _choice(settings["osd_method"], _SEARCHES, "osd_method")
        order = _inputs.whole(settings["osd_order"], "osd_order")
        if method == "OSD_0" and order > 0:
            raise ValueError("osd_order must be 0 for OSD_0; choose osd_method='OSD_CS' or 'OSD_E'")
        return f"bposd:{common},search={'exhaustive' if method == 'OSD_E' else 'sweep'},order={order}"

    @property
    def bp_decoding(self) -> Bits:
        """The hard decision of BP for the last syndrome."""
        return (self.log_prob_ratios < 0).view(np.uint8)

    @property
    def osdw_decoding(self) -> Bits:
        """The last correction."""
        return self.decoding


class MbbpDecoder(BpDecoder):
    """MBBP-LD in the form of `ldpc`'s decoders, with the defaults of the paper's Table II.

    The further options are `tau` (0.4), `rule` (`"fws"` or `"lms"`), `permutations` (1), `seed` (0) and `fallback`
    (`"none"`, `"unconverged"`, `"longer"` or `"osd"`).
    """

    __slots__ = ()

    tau = _Setting[float]()
    rule = _Setting[str]()
    permutations = _Setting[int]()
    fallback = _Setting[str]()
    seed = _Setting[int]()

    def __init__(
        self,
        pcm: Matrix,
        error_rate: float | None = None,
        error_channel: ArrayLike | None = None,
        max_iter: int = 100,
        bp_method: str = "minimum_sum",
        ms_scaling_factor: float = 0.0,
        schedule: str = "serial",
        **options: Any,
    ) -> None:
        super().__init__(pcm, error_rate, error_channel, max_iter, bp_method, ms_scaling_factor, schedule, **options)

    def _defaults(self) -> dict[str, Any]:
        return {"tau": 0.4, "rule": "fws", "permutations": 1, "fallback": "none", "seed": 0}

    def _spec(self, settings: dict[str, Any], common: str) -> str:
        return ",".join([f"mbbp:{common}", *(f"{name}={settings[name]}" for name in self._defaults())])
