"""Failure rates far too low to count."""

from __future__ import annotations

import json
import os
import sys
import time
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from mbbp import _counts, _inputs, _native, _simulate, _sweep
from mbbp._inputs import Model
from mbbp._options import Options
from mbbp._sweep import Codes, Rates

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Estimate:
    """A failure rate per shot, with the ends of its 95% interval."""

    decoder: str
    json_metadata: dict[str, Any]
    rate: float
    low: float
    high: float
    method: str
    """`"strata"`, `"splitting"` or `"fit"`."""
    status: str
    """`"measured"`, `"bounded"` or `"extrapolated"`."""
    check: dict[str, Any] | None
    """The test against direct counts, as in the JSON of the command line."""
    lightest: dict[str, Any] | None
    """The lightest error that was seen to fail, likewise."""
    _qubits: float | None = field(default=None, repr=False, compare=False)

    @property
    def p(self) -> float | None:
        """The physical error rate, if the input has one."""
        return self.json_metadata.get("p")

    @property
    def interval(self) -> tuple[float, float]:
        """`low` and `high`."""
        return self.low, self.high

    def rate_per(self, unit: str) -> float:
        """The rate per `"shot"`, per `"round"`, or per logical `"qubit"` (and round, where there are rounds)."""
        return _counts.convert_rate(self.rate, unit, self.json_metadata, self._qubits)


def estimate(
    code: Codes | None = None,
    p: Rates | None = None,
    *,
    dem: Model | None = None,
    noise: str | None = None,
    decoder: str | Iterable[str] = "auto",
    timeout: float = 60.0,
    precision: float = 0.03,
    method: str = "auto",
    seed: int = 0,
    threads: int = 0,
    out: str | os.PathLike[str] | None = None,
    shard: str = "0/1",
    **options: Unpack[Options],
) -> list[Estimate]:
    """`mbbp estimate`, for the inputs of `simulate`: an estimate for each input, `p` and decoder.

    It ends after `timeout` seconds, or once every interval is within the share `precision` of its rate. It warns if an
    estimate disagrees with direct counts. With `out`, it appends to that results file and resumes from it.
    """
    started, timeout = time.monotonic(), _inputs.real(timeout, "timeout")
    shots = _sweep.settings(None, None, seed, shard, threads)
    precision = _inputs.real(precision, "precision")
    sweep = _sweep.sweep(code, p, dem, noise, decoder, **options)
    tasks = sweep.checked_tasks(out, _native.time_to_build(timeout))
    _native.validate_estimate(tasks, (timeout, precision, method))
    with _simulate.open_ledger(out, []) as ledger:
        for notice in _native.older_estimates(ledger, tasks) if ledger else []:
            warnings.warn(f"{out}: {notice}", stacklevel=2)
        left = max(timeout - (time.monotonic() - started), 0.0)
        outcomes = _native.estimate(tasks, (left, precision, method), shots, ledger)

    if _simulate.prints_csv(out):
        sys.stdout.write(_native.CSV_HEADER + "\n" + "".join(row for *_, row in outcomes))
    estimates = []
    for task, (text, warning, metadata, _) in zip(tasks, outcomes, strict=True):
        if warning:
            warnings.warn(warning, stacklevel=2)
        fields = json.loads(text)
        figure = {key: fields[key] for key in ("rate", "low", "high", "method", "status", "check", "lightest")}
        estimates.append(Estimate(fields["decoder"], json.loads(metadata), **figure, _qubits=task.qubits()))
    return estimates
