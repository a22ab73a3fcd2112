"""`ldpc`'s options: their spellings and their checks."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar

from mbbp import _inputs

if TYPE_CHECKING:
    from mbbp._ldpc.base import BpDecoderBase

T = TypeVar("T")
Spellings: TypeAlias = Mapping[str, tuple[str, ...]]
"""The name that an attribute reads as, and the other spellings of it. Case does not matter."""

METHODS: Spellings = {
    "product_sum": ("ps", "0", "prod_sum", "prod sum", "product sum"),
    "minimum_sum": ("ms", "1", "min_sum", "min sum", "minimum sum"),
}
SCHEDULES: Spellings = {"parallel": ("p", "0"), "serial": ("s", "1"), "serial_relative": ("sr", "2"), "layered": ()}
INPUTS: Spellings = {"auto": ("a", "2", "-1"), "syndrome": ("s", "0"), "received_vector": ("r", "1")}
PRECISIONS: Spellings = {"i16": (), "f64": (), "i8": ()}
OSD_METHODS: Spellings = {
    "OSD_0": ("0", "osd0"),
    "OSD_E": ("e", "osde", "exhaustive"),
    "OSD_CS": ("1", "cs", "osdcs", "combination_sweep"),
    "OSD_OFF": ("off", "deactivated"),
}
# The lower-case l of the first is ldpc's.
LSD_METHODS: Spellings = {
    "lSD_0": ("lsd0", "osd_0", *OSD_METHODS["OSD_0"]),
    "LSD_E": ("lsde", "osd_e", *OSD_METHODS["OSD_E"]),
    "LSD_CS": ("lsdcs", "osd_cs", *OSD_METHODS["OSD_CS"]),
    "LSD_OFF": ("osd_off", *OSD_METHODS["OSD_OFF"]),
}


class OptionError(TypeError, ValueError):
    """An unknown option, or one of the wrong type. For those, `ldpc` raises now one kind of error and now the other."""


def choice(spellings: Spellings) -> Callable[[object, str], str]:
    """Reads any spelling of one of these choices."""

    def read(value: object, name: str) -> str:
        for chosen, others in spellings.items():
            if str(value).lower() in (chosen.lower(), *others):
                return chosen
        raise ValueError(f"{name} must be one of {', '.join(spellings)}, not {value!r}")

    return read


def whole(least: int = 0, below: int = 2**32) -> Callable[[object, str], int]:
    """Reads a whole number in this range."""

    def read(value: object, name: str) -> int:
        try:
            return _inputs.whole(value, name, below, least)
        except (TypeError, ValueError) as error:
            raise OptionError(str(error)) from None

    return read


def flag(value: object, name: str) -> bool:
    return bool(value)


def text(value: object, name: str) -> str:
    return str(value)


class Option(Generic[T]):
    """An attribute that is also an argument of the constructor. Assigning to it reconfigures the decoder."""

    def __init__(self, default: T, read: Callable[[Any, str], T]) -> None:
        self.default, self.read = default, read

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, decoder: BpDecoderBase, owner: type) -> T:
        value: T = self if decoder is None else decoder._options[self.name]
        return value

    def __set__(self, decoder: BpDecoderBase, value: object) -> None:
        decoder._assign(self.name, self.read(value, self.name))


def search_spec(method: str, order: int, prefix: str) -> str:
    """The settings of a spec for a method of OSD or LSD."""
    if method.endswith("_0") and order > 0:
        advice = f"choose {prefix}_method='{prefix}_cs' or '{prefix}_e'"
        raise ValueError(f"{prefix}_order must be 0 for {method.upper()}; {advice}")
    return f"search={'exhaustive' if method.endswith('_E') else 'sweep'},order={order}"
