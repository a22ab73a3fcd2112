"""What a decoder tells of a circuit and of a device's shots."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from mbbp import _inputs, _native
from mbbp._inputs import Matrix


class Location(NamedTuple):
    """A place in a circuit at which a fault can occur."""

    gate: str
    """The gate that the noise belongs to, such as `"CZ"` or `"M"`, or `"idle"`."""
    gate_qubits: tuple[int, ...]
    channel: str
    """The instruction that has the noise, such as `"DEPOLARIZE2"`."""
    qubits: tuple[int, ...]
    """Those of the channel."""
    lone_qubit: int | None
    """The one of those on which an error by itself makes this fault, if there is just one."""
    measurement: int | None
    """If the gate is a measurement, its place in the measurement record."""
    tag: str
    """That of the channel, or else of the gate."""
    line: int
    """That of the channel, counted from 1."""
    tick: int
    round: int
    probability: float


class Misfit(NamedTuple):
    """A detector that fires, or differs from its `partner`, at another rate than the model says."""

    detector: int
    partner: int | None
    seen: float
    expected: float


@dataclass(frozen=True)
class Learning:
    """What learning found. It prints as the summary of `mbbp learn`."""

    summary: str
    added: int
    """How many faults were added. They are the last columns."""
    misfits: list[Misfit]
    """The detectors that the model still explains badly, the worst first."""

    def __str__(self) -> str:
        return self.summary


def convert(device: _native.Device, measurements: Matrix, sweep: Matrix | None, packed: bool) -> _native.Events:
    sweep_bits = None if sweep is None else _inputs.bits(sweep, 2, "sweep", packed)
    return device.convert(_inputs.bits(measurements, 2, "measurements", packed), sweep_bits, packed)
