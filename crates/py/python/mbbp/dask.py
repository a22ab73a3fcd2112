"""Spreads a sweep over a Dask cluster. It needs the extra `dask`, and `mbbp` on every worker."""

from __future__ import annotations

import collections
import os
import threading
import time
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

from mbbp import _inputs, _native, _simulate
from mbbp._inputs import Model
from mbbp._options import Options
from mbbp._simulate import Codes, Counts, Rates, Result, Sweep

if TYPE_CHECKING:
    import distributed
    from typing_extensions import Unpack

__all__ = ["collect"]

_Chunk: TypeAlias = tuple[int, tuple[list[tuple[int, bool]], list[int], list[int] | None], float]
_SAVE_SECONDS = 2.0
_per_thread = threading.local()


def collect(
    client: distributed.Client,
    code: Codes | None = None,
    p: Rates | None = None,
    *,
    dem: Model | None = None,
    noise: str | None = None,
    decoder: str | Iterable[str] = "auto",
    max_shots: int | None = None,
    max_errors: int | None = None,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    chunk_shots: int | None = None,
    **options: Unpack[Options],
) -> list[Result]:
    """`mbbp.simulate` on a cluster, with the same counts and the same resumable file.

    Workers decode ranges of shots, which grow to a few seconds each unless `chunk_shots` fixes their size. Only
    this process writes to `out`. Workers may come and go: a lost range is decoded again, however often.
    """
    limits = _simulate.settings(max_shots, max_errors, seed)
    size = None if chunk_shots is None else _inputs.whole(chunk_shots, "chunk_shots", least=1)
    sweep = _simulate.sweep(code, p, dem, noise, decoder, **options)
    tasks = sweep.checked_tasks(out)
    parcels = [_Parcel(sweep.only(task), task.identity()[1], seed) for task in tasks]
    with _simulate.open_ledger(out, tasks) as ledger:
        pairs = zip(tasks, parcels, strict=True)
        points = [(task, _run(client, parcel, task, limits, size, ledger)) for task, parcel in pairs]
    return _simulate.finish(points, limits, out)


class _Parcel:
    """Hides a sweep of one task from Dask, which would look into a tuple for keys and tasks."""

    def __init__(self, sweep: Sweep, strong_id: str, seed: int) -> None:
        self.sweep = sweep
        self.strong_id = strong_id
        self.seed = seed


def _keep(parcel: _Parcel) -> _Parcel:
    return parcel


def _decode(parcel: _Parcel, first: int, end: int) -> _Chunk:
    if getattr(_per_thread, "strong_id", None) != parcel.strong_id:
        [task] = parcel.sweep.native().tasks()
        _, strong_id, _ = task.identity()
        if strong_id != parcel.strong_id:
            raise RuntimeError(
                f"a worker with mbbp {_native.VERSION} gives this point the strong_id {strong_id}, but the client "
                f"gives it {parcel.strong_id}; install the same version of mbbp on both"
            )
        _per_thread.worker = _native.Worker(task)
        _per_thread.strong_id = strong_id
    worker: _native.Worker = _per_thread.worker
    return worker.run(_simulate.settings(None, None, parcel.seed), first, end)


class _Ranges:
    """The ranges of shots that the cluster is working on, in order."""

    def __init__(self, client: Any, parcel: _Parcel) -> None:
        self._client = client
        self._parcel = parcel
        self._sent = self._send()
        self._pending: collections.deque[tuple[int, int, Any]] = collections.deque()

    def _send(self) -> Any:
        # A task's result is sent once to each worker, like scattered data, but it also survives a worker's death.
        return self._client.submit(_keep, self._parcel, pure=False)

    def _submit(self, first: int, end: int) -> tuple[int, int, Any]:
        return first, end, self._client.submit(_decode, self._sent, first, end, pure=False, priority=-first)

    def __len__(self) -> int:
        return len(self._pending)

    def add(self, first: int, end: int) -> None:
        self._pending.append(self._submit(first, end))

    def take(self) -> _Chunk:
        """Waits for the first. Dask gives up on a task after a few of its workers have died, but we do not."""
        import distributed

        while True:
            first, end, future = self._pending[0]
            try:
                chunk: _Chunk = future.result()
            except distributed.KilledWorker:
                warnings.warn(f"several workers died over the shots {first} to {end - 1}; trying again", stacklevel=2)
                if self._sent.status == "error":
                    self._sent = self._send()
                self._pending[0] = self._submit(first, end)
            else:
                self._pending.popleft()
                return chunk

    def close(self) -> None:
        self._client.cancel([*(future for _, _, future in self._pending), self._sent])


def _run(
    client: Any,
    parcel: _Parcel,
    task: _native.Task,
    limits: _native.Settings,
    fixed_size: int | None,
    ledger: _native.Ledger | None,
) -> Counts:
    while True:
        stretch = ledger.next_stretch(task, limits) if ledger else limits
        counts = _run_stretch(client, parcel, task, stretch, fixed_size, ledger)
        if limits.is_reached_by(counts):
            return counts


def _run_stretch(
    client: Any,
    parcel: _Parcel,
    task: _native.Task,
    limits: _native.Settings,
    fixed_size: int | None,
    ledger: _native.Ledger | None,
) -> Counts:
    counts = ledger.counts(task, limits) if ledger else (0, 0, 0, 0.0, 0, 0, 0)
    ranges = _Ranges(client, parcel)
    pace = _native.Pace()
    first, *_ = counts
    window = 0
    last_save = time.monotonic()
    try:
        while not limits.is_reached_by(counts):
            window = window or 2 * max(sum(client.nthreads().values()), 1)
            while len(ranges) < window and first < limits.max_shots():
                end = min(first + (fixed_size or pace.shots()), limits.max_shots())
                ranges.add(first, end)
                first = end
            shots, _, seconds = chunk = ranges.take()
            counts = limits.absorb(counts, chunk)
            pace.record(shots, seconds)
            if time.monotonic() - last_save > _SAVE_SECONDS:
                # The cluster may have grown or shrunk, so the window is measured again.
                window = 0
                last_save = time.monotonic()
                if ledger:
                    ledger.save(task, limits, counts)
    finally:
        if ledger:
            ledger.save(task, limits, counts)
        ranges.close()
    return counts
