"""Counts a point from ranges of shots that are decoded elsewhere: on a cluster, or by another library."""

from __future__ import annotations

import time
from typing import Protocol, TypeAlias

from mbbp import _native
from mbbp._sweep import Sweep, Worker, settings

Chunk: TypeAlias = tuple[int, object, float]
"""The outcome of a range: its number of shots, what became of them, and the seconds that they took."""
_SAVE_SECONDS = 2.0


class Parcel:
    """All that another process needs to decode one task. Dask would look into a tuple for keys and tasks."""

    def __init__(self, sweep: Sweep, task: _native.Task, seed: int, shard: str) -> None:
        self._sweep = sweep.only(task)
        self._stream = seed, shard
        _, self.strong_id, _ = task.identity()

    def worker(self) -> Worker:
        [task] = self._sweep.native().tasks()
        _, strong_id, _ = task.identity()
        if strong_id != self.strong_id:
            raise RuntimeError(
                f"a worker with mbbp {_native.VERSION} gives this point the strong_id {strong_id}, but the client "
                f"gives it {self.strong_id}; install the same version of mbbp on both"
            )
        return self._sweep.worker(task)

    def decode(self, worker: Worker, first: int, end: int) -> Chunk:
        return worker.run(settings(None, None, *self._stream), first, end)


def parcels(sweep: Sweep, tasks: list[_native.Task], seed: int, shard: str = "0/1") -> dict[int, Parcel]:
    """By the index of their tasks. They must be made before a results file gives those its own labels."""
    return {task.index: Parcel(sweep, task, seed, shard) for task in tasks}


class Ranges(Protocol):
    """The ranges that are being worked on, in order."""

    pace: _native.Pace

    def __len__(self) -> int: ...

    def capacity(self, seconds_left: float) -> int:
        """How many should be under way at once, with about so much work left."""

    def add(self, first: int, end: int) -> None: ...

    def take(self) -> Chunk:
        """Waits for the first."""

    def cancel(self) -> None:
        """Drops all. More may be added later."""


def count(
    counter: _native.Counter,
    task: _native.Task,
    limits: _native.Settings,
    ledger: _native.Ledger | None,
    ranges: Ranges,
    fixed_size: int | None = None,
) -> None:
    """Leaves the point's counts in `counter`, and in the ledger, even if it ends with an error."""
    counter.begin(task, limits)
    while True:
        stretch = ledger.next_stretch(task, limits) if ledger else limits
        if ledger:
            counter.resume(task, limits, ledger)
        try:
            _count_stretch(counter, task, stretch, ledger, ranges, fixed_size)
        finally:
            if ledger:
                counter.save(task, limits, ledger)
            ranges.cancel()
        if counter.has_reached(limits):
            return


def _count_stretch(
    counter: _native.Counter,
    task: _native.Task,
    limits: _native.Settings,
    ledger: _native.Ledger | None,
    ranges: Ranges,
    fixed_size: int | None,
) -> None:
    first, last_save = counter.shots(), time.monotonic()
    while not counter.has_reached(limits):
        capacity = ranges.capacity(counter.seconds_left(limits))
        while len(ranges) < capacity and first < limits.max_shots():
            end = min(first + (fixed_size or ranges.pace.shots()), limits.max_shots())
            ranges.add(first, end)
            first = end
        shots, _, seconds = chunk = ranges.take()
        counter.absorb(chunk, limits)
        ranges.pace.record(shots, seconds)
        if ledger and time.monotonic() - last_save > _SAVE_SECONDS:
            last_save = time.monotonic()
            counter.save(task, limits, ledger)
