"""What a simulation returns."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

from mbbp import _native


class Comparison(NamedTuple):
    """Two decoders on the same shots. A discarded shot is no failure."""

    other: str
    """The name of the other decoder."""
    shots: int
    """Those that both decoded in one call. Earlier calls count too, if they saved to the same file."""
    only_this: int
    """The shots on which only this decoder fails."""
    only_other: int
    p_value: float
    """The chance of so uneven a split if both failed equally often, by McNemar's exact test."""
    is_significant: bool
    """Whether that is below 5%."""


class _Fields(NamedTuple):
    decoder: str
    strong_id: str
    json_metadata: dict[str, Any]
    shots: int
    errors: int
    unconverged: int
    seconds: float


class Result(_Fields):
    """One decoder on one experiment. `errors` includes the unconverged shots, and `seconds` is summed over threads."""

    discards: int = 0
    """The shots that were post-selected away, or are below `min_confidence`. It is no field of the tuple, so code that
    unpacks seven values works."""
    postselected: int = 0
    """Those of them that `postselect` discarded."""
    missed: int | None = None
    """With `audit=True`, the failures that a better search would have avoided."""
    audited: int = 0
    """The shots that `missed` is counted among. A run that resumes may hold others from before."""
    errors_by_observable: list[int] | None = None
    """With `per_observable=True`, the failures of each observable."""
    shots_by_observable: int = 0
    """The shots that those are counted among."""
    comparison: Comparison | None = None
    """This decoder beside the first that was asked for, unless it is that one."""
    explanation: str | None = None
    """With `explain=True`, which search the decoder chose, and why."""
    _qubits: float | None = None

    @property
    def rate(self) -> float:
        """Failures for each shot that was kept."""
        return self.errors / max(self.shots - self.discards, 1)

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval for the rate."""
        return _native.interval(self.shots - self.discards, self.errors)

    def rate_per(self, unit: str) -> float:
        """The rate per `"shot"`, per `"round"`, or per logical `"qubit"` (and round, where there are rounds)."""
        return convert_rate(self.rate, unit, self.json_metadata, self._qubits)


def convert_rate(rate: float, unit: str, metadata: dict[str, Any], qubits: float | None) -> float:
    converted = _native.convert_rate(rate, unit, json.dumps(metadata), qubits)
    if converted is None:
        raise ValueError(f"a rate per {unit} needs {'rounds' if unit == 'round' else 'k'} in the metadata")
    return converted


def result(task: _native.Task, outcome: dict[str, Any]) -> Result:
    decoder, strong_id, metadata = task.identity()
    counts = {name: value for name, value in outcome.items() if name in _Fields._fields}
    made = Result(decoder, strong_id, json.loads(metadata), **counts)
    vars(made).update({name: value for name, value in outcome.items() if name in Result.__annotations__})
    made.comparison = outcome["comparison"] and Comparison(*outcome["comparison"])
    made._qubits = task.qubits()
    return made
