"""What all the stand-ins share: BP's options, the priors, and the results of the last shot."""

from __future__ import annotations

import functools
import secrets
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mbbp import _inputs, _native
from mbbp._decoder import Decoder
from mbbp._inputs import Bits, Matrix
from mbbp._ldpc import options
from mbbp._ldpc.options import Option, OptionError
from mbbp._reports import Status

_STATUSES = tuple(Status)
_SEED_COUNT = 2**32


@functools.cache
def _declared(kind: type) -> dict[str, Option[Any]]:
    """The options of a class, by name."""
    return {name: option for name in dir(kind) if isinstance(option := getattr(kind, name, None), Option)}


class BpDecoderBase:
    """The common part of the decoders in the form of `ldpc`'s. As there, none of them is a subclass of another.

    Every option is an argument of the constructor and an attribute that can be assigned. As in `ldpc`, `max_iter=0`
    means the number of bits, and `ms_scaling_factor=0` the adaptive scale. BP runs on the vector kernels,
    unless `precision="f64"` asks for `ldpc`'s own arithmetic. The schedule may also be `layered`.

    After `decode`, `converge`, `iter`, `status`, `decoding` and `log_prob_ratios` describe that shot until the next.
    """

    # Without a __dict__, assigning to a misspelt attribute raises.
    __slots__ = ("_batch_decoder", "_native", "_observables", "_options", "_pcm")

    max_iter = Option(0, options.whole())
    bp_method = Option("product_sum", options.choice(options.METHODS))
    ms_scaling_factor = Option(1.0, _inputs.real)
    schedule = Option("parallel", options.choice(options.SCHEDULES))
    precision = Option("i16", options.choice(options.PRECISIONS))
    omp_thread_count = Option(1, options.whole(least=1))
    random_schedule_seed = Option(0, options.whole(least=-2))
    random_serial_schedule = Option(False, options.flag)
    input_vector_type = Option("syndrome", options.choice(options.INPUTS))

    def __init__(
        self,
        pcm: Matrix,
        error_rate: float | None = None,
        error_channel: ArrayLike | None = None,
        max_iter: int | None = None,
        bp_method: str | int | None = None,
        ms_scaling_factor: float | None = None,
        schedule: str | int | None = None,
        *,
        channel_probs: ArrayLike | None = None,
        serial_schedule_order: ArrayLike | None = None,
        observables: Matrix | None = None,
        **more: Any,
    ) -> None:
        checks = _inputs.to_csr(pcm, "pcm")
        logicals = None if observables is None else _inputs.to_csr(observables, "observables")
        self._pcm = _inputs.from_csr(checks)
        self._observables = None if logicals is None else _inputs.from_csr(logicals)
        self._batch_decoder: Decoder | None = None

        given = {"max_iter": max_iter, "bp_method": bp_method, "ms_scaling_factor": ms_scaling_factor, **more}
        self._options = self._read_options({**given, "schedule": schedule})
        priors = _first_given(channel_probs, error_channel, error_rate)
        problem = _native.Problem(checks, _channel(priors, self.bit_count), logicals)
        self._native = _native.StandIn(problem, self._native_options(self._options))
        self._seed()
        if serial_schedule_order is not None:
            self._set_order(serial_schedule_order)

    def _read_options(self, given: dict[str, Any]) -> dict[str, Any]:
        kind: type = type(self)
        declared = _declared(kind)
        if unknown := given.keys() - declared.keys():
            raise OptionError(f"{kind.__name__} has no option {min(unknown)!r}")
        values = {
            name: option.default if given.get(name) is None else option.read(given[name], name)
            for name, option in declared.items()
        }
        return self._settled(values, None)

    def _settled(self, values: dict[str, Any], assigned: str | None) -> dict[str, Any]:
        """The options with what follows from them. `assigned` names the one that changed, or is None at the start."""
        values["max_iter"] = values["max_iter"] or max(self.bit_count, 1)
        if assigned == "random_schedule_seed":
            values["random_serial_schedule"] = True
        return values

    def _spec(self, values: dict[str, Any], bp: str) -> str:
        """The decoder's spec, given BP's part of it."""
        return f"bp:{bp}"

    def _native_options(self, values: dict[str, Any]) -> dict[str, Any]:
        return {
            "spec": self._spec(values, ""),
            "is_min_sum": values["bp_method"] == "minimum_sum",
            "scale": values["ms_scaling_factor"],
            "schedule": values["schedule"].removesuffix("_relative"),
            "is_relative": values["schedule"] == "serial_relative",
            "is_random": values["random_serial_schedule"],
            "iterations": values["max_iter"],
            "precision": values["precision"],
            "always_runs_lsd": values.get("always_run_lsd", False),
        }

    def _assign(self, name: str, value: object) -> None:
        values = self._settled({**self._options, name: value}, name)
        self._native.configure(self._native_options(values))
        self._options, self._batch_decoder = values, None
        if name == "random_schedule_seed":
            self._seed()

    def _seed(self) -> None:
        # As in ldpc, the seed 0 asks for other orders in each run.
        self._native.set_seed(self.random_schedule_seed % _SEED_COUNT or secrets.randbelow(_SEED_COUNT))

    def _set_order(self, order: Any) -> None:
        place = options.whole(below=max(self.bit_count, 1))
        self._native.set_serial_order([place(variable, "serial_schedule_order") for variable in order])
        self._batch_decoder = None

    def __getstate__(self) -> dict[str, Any]:
        """Everything but the last shot and the state of a random schedule's generator."""
        arguments = {"pcm": self._pcm, "error_channel": self.error_channel, "observables": self._observables}
        arguments |= {"serial_schedule_order": self._native.serial_order(), **self._options}
        return {"arguments": arguments, "attributes": getattr(self, "__dict__", {})}

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, tuple):
            # Version 0.1 stored a subclass's attributes and the slots.
            attributes, slots = state
            arguments = {"pcm": slots["_pcm"], **slots["_settings"]}
            arguments["error_channel"] = arguments.pop("priors")
        else:
            attributes, arguments = state["attributes"], state["arguments"]
        self._restore(arguments)
        for name, value in (attributes or {}).items():
            setattr(self, name, value)

    def _restore(self, arguments: dict[str, Any]) -> None:
        BpDecoderBase.__init__(self, **arguments)

    def decode(self, syndrome: ArrayLike) -> NDArray[Any]:
        """The correction for one syndrome. If that is an array, the correction has its type."""
        correction = self._native.try_decode(syndrome)
        return typed_like(self._decode(as_vector(syndrome)), syndrome) if correction is None else correction

    def _decode(self, bits: Bits, is_word: bool = False) -> Bits:
        correction, status = self._native.decode(bits, is_word)
        if status == Status.UNSOLVABLE:
            warnings.warn("no correction has this syndrome", RuntimeWarning, stacklevel=3)
        return correction

    def decode_batch(self, syndromes: Matrix) -> Bits:
        """The correction for each row. It sets no attribute.

        On the vector kernel it is many times faster than a loop over `decode`.
        """
        if self._native.follows_ldpc() or self._options.get("always_run_lsd"):
            rows, decoder = _inputs.bits(syndromes, 2, "shots"), self._native.copy()
            corrections = np.zeros((len(rows), self.bit_count), dtype=np.uint8)
            for correction, row in zip(corrections, rows, strict=True):
                correction[:], _ = decoder.decode(row, False)
            return corrections
        if self._batch_decoder is None:
            spec = self._spec(self._options, bp_spec(self._options))
            self._batch_decoder = Decoder(self._pcm, self.error_channel, self._observables, spec)
        return self._batch_decoder.decode_batch(syndromes)

    def update_channel_probs(self, value: ArrayLike | None = None, channel: ArrayLike | None = None) -> None:
        """Replaces the priors. It rebuilds nothing, so it may be called before each shot."""
        self._batch_decoder = None
        if self._native.try_set_priors(value):
            return
        if (priors := channel if value is None else value) is not None:
            self._native.try_set_priors(_channel(priors, self.bit_count))

    @property
    def error_channel(self) -> NDArray[np.float64]:
        """A copy of the priors. Assigning to it, or to `channel_probs` or `error_rate`, replaces them."""
        return self._native.priors()

    @error_channel.setter
    def error_channel(self, channel: ArrayLike | None) -> None:
        BpDecoderBase.update_channel_probs(self, channel)

    channel_probs = error_rate = error_channel

    @property
    def serial_schedule_order(self) -> NDArray[np.int64]:
        """The order of the serial schedule. Assigning one turns `random_serial_schedule` off."""
        return np.array(self._native.serial_order(), dtype=np.int64)

    @serial_schedule_order.setter
    def serial_schedule_order(self, order: ArrayLike | None) -> None:
        if order is not None:
            self._set_order(order)
            self.random_serial_schedule = False

    @property
    def converge(self) -> bool:
        """Whether belief propagation converged on the last shot."""
        return self._native.converged()

    @property
    def iter(self) -> int:
        """The iterations that the last shot took."""
        _, iterations, _ = self._native.report()
        return iterations

    @property
    def status(self) -> Status:
        """How the last shot ended."""
        status, _, _ = self._native.report()
        return _STATUSES[status]

    @property
    def decoding(self) -> NDArray[np.int64]:
        """The last answer of `decode`."""
        return self._last("correction")

    @property
    def log_prob_ratios(self) -> NDArray[np.float64]:
        """The posteriors of belief propagation for the last shot."""
        return self._native.posteriors()

    def _last(self, vector: str) -> NDArray[np.int64]:
        return self._native.vector(vector).astype(np.int64)

    @property
    def bit_count(self) -> int:
        """The number of columns."""
        return int(self._pcm.shape[1])

    @property
    def check_count(self) -> int:
        """The number of rows."""
        return int(self._pcm.shape[0])


def bp_spec(values: dict[str, Any]) -> str:
    """BP's part of a spec, for options that the vector lanes have."""
    scale = values["ms_scaling_factor"] or "adaptive"
    is_min_sum = values["bp_method"] == "minimum_sum"
    method = f"scale={scale}" if is_min_sum else "method=sum-product"
    return f"{method},precision={values['precision']},schedule={values['schedule']},iters={values['max_iter']}"


def _first_given(channel_probs: Any, error_channel: Any, error_rate: Any) -> Any:
    # Version 1 of ldpc wrote [None] for "not given".
    if np.ndim(channel_probs) > 0 and (len(channel_probs) == 0 or channel_probs[0] is None):
        channel_probs = None
    for priors in (channel_probs, error_channel, error_rate):
        if priors is not None:
            return priors
    raise ValueError("give error_rate or error_channel")


def _flat(value: Any) -> Any:
    """`ldpc` reads a vector item by item, so it takes a single column too, and any sequence of numbers."""
    array = np.asarray(value)
    array = array.astype(np.float64) if array.dtype == object else array
    return array[:, 0] if array.ndim == 2 and array.shape[1] == 1 else array


def _channel(priors: Any, count: int) -> NDArray[np.float64]:
    return _inputs.probabilities(_flat(priors), count, "the error channel")


def as_vector(value: ArrayLike) -> Bits:
    is_plain = type(value) is np.ndarray and value.ndim == 1
    return _inputs.bits(value if is_plain else _flat(value), 1, "the syndrome")


def typed_like(bits: Bits, given: object) -> NDArray[Any]:
    return bits.astype(given.dtype, copy=False) if isinstance(given, np.ndarray) else bits
