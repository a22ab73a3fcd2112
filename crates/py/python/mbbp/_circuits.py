"""Memory circuits for codes, and the search for their schedules."""

from __future__ import annotations

import os
import warnings
from typing import NamedTuple

from mbbp import _inputs, _native, _options
from mbbp._codes import CodeLike, as_code
from mbbp._output import saver


class Schedule(NamedTuple):
    """A schedule, with its figures for the memories in both bases. Pass its `text` as `schedule=`.

    `lower` and `upper` bound its circuit distance, and `lightest` counts the logicals of that weight if there was time.
    `shots` and `errors` are from shots that had no part in the choice.
    """

    text: str
    depth: int
    lower: int
    upper: int
    lightest: int | None
    shots: int
    errors: int


class ScheduleSearch(NamedTuple):
    """The best of `tried` schedules and the default one, compared over `rounds` rounds at the error rate `p`."""

    best: Schedule
    default: Schedule
    tried: int
    rounds: int
    p: float


def circuit(
    code: CodeLike,
    rounds: int | None = None,
    p: float | None = None,
    basis: str = "z",
    *,
    noise: str = "circuit",
    schedule: str | os.PathLike[str] = "auto",
    detectors: str = "all",
    transpose: bool = False,
) -> str:
    """`mbbp circuit`: a memory experiment, as text for `stim.Circuit`. `rounds` defaults to the code's distance."""
    options = {"rounds": rounds, "basis": basis, "schedule": schedule, "detectors": detectors}
    setup = _native.Setup(_options.setup(noise, options))
    text, warning = as_code(code, transpose)._native.circuit(setup, _inputs.real(p, "p"))
    if warning:
        warnings.warn(warning, stacklevel=2)
    return text


def schedule(
    code: CodeLike,
    *,
    timeout: float = 60.0,
    noise: str = "circuit",
    rounds: int | None = None,
    p: float | None = None,
    seed: int = 0,
    threads: int = 0,
    out: str | os.PathLike[str] | None = None,
    transpose: bool = False,
) -> ScheduleSearch:
    """`mbbp schedule`: searches for `timeout` seconds for a better schedule, and writes its file to `out`."""
    setup = _native.Setup(_options.setup(noise, {"rounds": rounds}))
    code = as_code(code, transpose)
    with saver(out, code._files, "text") as save:
        (best, default), tried, rounds, p = code._native.schedule(
            setup, timeout, p, _inputs.whole(seed, "seed", 2**64), _inputs.thread_count(threads)
        )
        save(best[0].encode())
    return ScheduleSearch(Schedule(*best), Schedule(*default), tried, rounds, p)
