"""Decoders of other libraries, through sinter's interface."""

from __future__ import annotations

import contextlib
import copy
import hashlib
import tempfile
import types
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mbbp import _native
from mbbp._inputs import Bits
from mbbp._models import Text

Decoders: TypeAlias = Any
"""A spec of ours, the name of a decoder of sinter or Tesseract, a `sinter.Decoder`, a dictionary from names to such
objects, or a list of any of those."""

_METHODS = ("compile_decoder_for_dem", "decode_via_files")
# PyMatching would drop the faults that are no edges, without a word.
_MATCHERS = ("PyMatching", "FusionBlossom")
_DEEPEST_SETTING = 8
_NAME_DIGITS = 6


class DecoderError(RuntimeError):
    """Another library's decoder has failed. `results` has all that was counted before, as the results file does."""

    results: Sequence[Any] = ()


class Foreign(NamedTuple):
    name: str
    settings: str
    """A digest of the object's class and state. A built-in decoder has none."""
    decoder: Any

    def worker(self, task: _native.Task, written: Text | None) -> _native.ForeignWorker:
        """`written` is the file that the task's problem was read from, if there is one."""
        model = _stim_model(task, written)
        if any(matcher in type(self.decoder).__name__ for matcher in _MATCHERS) and not _has_only_edges(model):
            raise ValueError(
                f"{self.name} needs faults that split into edges, and those of {task.identity()[2]} do not"
            )
        with self._blamed():
            # Some decoders keep a model in themselves, which would then count among their settings.
            compiled = _compile(_shallow_copy(self.decoder), model)
        width = -(-model.num_observables // 8)

        def predict(events: Bits) -> tuple[Bits, list[bool]]:
            with self._blamed():
                flips = np.asarray(compiled.decode_shots_bit_packed(bit_packed_detection_event_data=events))
            if flips.dtype != np.uint8 or flips.shape not in ((len(events), width), (len(events), width + 1)):
                raise DecoderError(
                    f"the decoder {self.name} gave an array of {flips.dtype} in the shape {flips.shape}, "
                    f"where sinter's interface has uint8 in the shape {len(events), width}"
                )
            # One more byte that is not 0 discards a shot.
            return np.ascontiguousarray(flips[:, :width]), (flips[:, width:] != 0).ravel().tolist()

        return _native.ForeignWorker(task, predict)

    @contextlib.contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except ImportError as error:
            raise ImportError(f"the decoder {self.name} is not installed: {error}") from error
        except Exception as error:
            raise DecoderError(f"the decoder {self.name} raised {type(error).__name__}: {error}") from error


def resolve(given: Decoders) -> list[str | Foreign]:
    """Our specs stay text."""
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str | Mapping) else [given]
    found: list[str | Foreign] = []
    for item in items:
        if isinstance(item, Mapping):
            found += [_of_object(decoder, str(name)) for name, decoder in item.items()]
        else:
            found.append(_by_name(item) if isinstance(item, str) else _of_object(item, type(item).__name__))
    foreign = [one for one in found if isinstance(one, Foreign)]

    def told_apart(one: Foreign) -> Foreign:
        has_namesake = any(other.name == one.name and other.settings != one.settings for other in foreign)
        return one._replace(name=f"{one.name}:{one.settings[:_NAME_DIGITS]}") if has_namesake else one

    return [one if isinstance(one, str) else told_apart(one) for one in found]


def _by_name(name: str) -> str | Foreign:
    """An unknown name is left to our own parser, which says what it knows."""
    if name.partition(":")[0].strip().lower() in _native.decoder_names():
        return name
    try:
        if name.startswith("tesseract"):
            import tesseract_decoder

            known = tesseract_decoder.make_tesseract_sinter_decoders_dict()
        else:
            import sinter

            known = sinter.BUILT_IN_DECODERS
    except ImportError as error:
        if not name.startswith(("tesseract", "pymatching", "fusion_blossom")):
            return name
        raise ImportError(f"the decoder {name} is not installed: {error}") from error
    if name in known:
        return Foreign(name, "", known[name])
    if suggestion := _native.suggestion(name, list(known)):
        raise ValueError(f"unknown decoder {name!r}{suggestion}")
    return name


def _of_object(decoder: Any, name: str) -> Foreign:
    if isinstance(decoder, type) or not any(hasattr(decoder, method) for method in _METHODS):
        raise TypeError(f"a decoder is a name or a spec, or an instance of sinter.Decoder, not {decoder!r}")
    if name.partition(":")[0] in _native.decoder_names():
        raise ValueError(f"{name} is the name of one of our decoders; choose another")
    return Foreign(name, hashlib.sha256(_describe(decoder).encode()).hexdigest(), decoder)


def _describe(value: Any, depth: int = 0) -> str:
    """What would be pickled of a value. Unlike a pickle, it is the same in every process."""
    if value is None or isinstance(value, str | bytes | int | float | np.generic):
        return repr(value.item() if isinstance(value, np.generic) else value)
    if isinstance(value, np.ndarray) and value.dtype != object:
        return f"{value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, types.FunctionType) and depth <= _DEEPEST_SETTING:
        captured = [cell.cell_contents for cell in value.__closure__ or ()]
        code = value.__code__
        constants = [one for one in code.co_consts if not isinstance(one, types.CodeType)]
        return _describe([value.__qualname__, code.co_names, constants, value.__defaults__, captured], depth + 1)
    if hasattr(value, "__qualname__") or depth > _DEEPEST_SETTING:
        return str(getattr(value, "__qualname__", ""))
    if isinstance(value, Mapping | Set):
        return str(
            sorted(_describe(item, depth + 1) for item in (value.items() if isinstance(value, Mapping) else value))
        )
    if isinstance(value, list | tuple):
        return str([_describe(item, depth + 1) for item in value])
    try:
        state = value.__reduce_ex__(2)[1:3]
    except Exception:
        state = getattr(value, "__dict__", None)
    return f"{type(value).__qualname__} {_describe(state, depth + 1)}"


def _shallow_copy(decoder: Any) -> Any:
    try:
        return copy.copy(decoder)
    except TypeError:
        return decoder


def _stim_model(task: _native.Task, written: Text | None) -> Any:
    """As in sinter, it is decomposed where that can be done: by Stim for a circuit, and otherwise by us."""
    import stim

    problem, circuit = task.decoded()
    # Stim reads neither leakage nor gauge detectors, nor every encoding of a file.
    with contextlib.suppress(ValueError):
        if circuit is not None:
            return stim.Circuit(circuit).detector_error_model(decompose_errors=True, approximate_disjoint_errors=True)
        if written is not None and b"^" in written.content:
            return stim.DetectorErrorModel(written.content.decode())
    return stim.DetectorErrorModel(problem.to_dem().decode())


def _has_only_edges(model: Any) -> bool:
    for item in model:
        if item.type == "repeat" and not _has_only_edges(item.body_copy()):
            return False
        groups = item.target_groups() if item.type == "error" else []
        if any(sum(target.is_relative_detector_id() for target in group) > 2 for group in groups):
            return False
    return True


def _compile(decoder: Any, model: Any) -> Any:
    if hasattr(decoder, "compile_decoder_for_dem"):
        # In sinter's interface, this error asks for files.
        with contextlib.suppress(NotImplementedError):
            return decoder.compile_decoder_for_dem(dem=model)
    return _ThroughFiles(decoder, model)


class _ThroughFiles(NamedTuple):
    decoder: Any
    model: Any

    def decode_shots_bit_packed(self, *, bit_packed_detection_event_data: Bits) -> Bits:
        shots = len(bit_packed_detection_event_data)
        with tempfile.TemporaryDirectory() as folder:
            dem, events, flips = (Path(folder, name) for name in ("model.dem", "events.b8", "flips.b8"))
            self.model.to_file(dem)
            bit_packed_detection_event_data.tofile(events)
            self.decoder.decode_via_files(
                num_shots=shots,
                num_dets=self.model.num_detectors,
                num_obs=self.model.num_observables,
                dem_path=dem,
                dets_b8_in_path=events,
                obs_predictions_b8_out_path=flips,
                tmp_dir=Path(folder),
            )
            return np.fromfile(flips, np.uint8).reshape(shots, -1)
