"""Spreads a sweep over a Dask cluster. It needs the extra `dask`, and `mbbp` on every worker."""

from __future__ import annotations

import collections
import os
import threading
import time
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from mbbp import _inputs, _native, _simulate
from mbbp._codes import CodeLike
from mbbp._inputs import Model
from mbbp._simulate import Counts, Point, Result

if TYPE_CHECKING:
    import distributed

__all__ = ["collect"]

_CHUNK_SECONDS = 4.0
_CHUNK_SHOTS = (64, 1 << 22)
_SAVE_SECONDS = 2.0
_per_thread = threading.local()


def collect(
    client: distributed.Client,
    code: CodeLike | None = None,
    p: float | Iterable[float] | None = None,
    *,
    dem: Model | None = None,
    noise: str = "bit-flip",
    decoder: str | Iterable[str] = "auto",
    max_shots: int | None = None,
    max_errors: int | None = None,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    chunk_shots: int | None = None,
) -> list[Result]:
    """`mbbp.simulate` on a cluster, with the same counts and the same resumable file.

    Workers decode ranges of shots, which grow to a few seconds each unless `chunk_shots` fixes their size. Only
    this process writes to `out`. Workers may come and go: a lost range is decoded again.
    """
    limits = _simulate.settings(max_shots, max_errors, seed)
    size = None if chunk_shots is None else _inputs.whole(chunk_shots, "chunk_shots", least=1)
    tasks = [(point, point.task()) for point in _simulate.points(code, p, dem, noise, decoder)]
    with _simulate.open_ledger(out) as ledger:
        return [_simulate.result(task, _run(client, point, task, limits, seed, size, ledger)) for point, task in tasks]


class _Parcel:
    """Hides a point from Dask, which would look into a tuple for keys and tasks."""

    def __init__(self, point: Point, strong_id: str, seed: int) -> None:
        self.point, self.strong_id, self.seed = point, strong_id, seed


def _keep(parcel: _Parcel) -> _Parcel:
    return parcel


def _decode(parcel: _Parcel, first: int, end: int) -> tuple[int, list[tuple[int, bool]], float]:
    if getattr(_per_thread, "strong_id", None) != parcel.strong_id:
        _per_thread.worker, _per_thread.strong_id = _native.Worker(parcel.point.task()), parcel.strong_id
    worker: _native.Worker = _per_thread.worker
    return worker.run(_simulate.settings(None, None, parcel.seed), first, end)


def _run(
    client: Any,
    point: Point,
    task: _native.Task,
    limits: _native.Settings,
    seed: int,
    fixed_size: int | None,
    ledger: _native.Ledger | None,
) -> Counts:
    counts = ledger.counts(task, limits) if ledger else (0, 0, 0, 0.0)
    # A task's result is sent once to each worker, like scattered data, but it also survives a worker's death.
    parcel = client.submit(_keep, _Parcel(point, task.identity()[1], seed), pure=False)
    pending: collections.deque[Any] = collections.deque()
    first, size, window, last_save = counts[0], fixed_size or _CHUNK_SHOTS[0], 0, time.monotonic()
    try:
        while not limits.is_reached_by(counts):
            window = window or 2 * max(sum(client.nthreads().values()), 1)
            while len(pending) < window and first < limits.max_shots():
                end = min(first + size, limits.max_shots())
                pending.append(client.submit(_decode, parcel, first, end, pure=False, priority=-first))
                first = end
            shots, _, seconds = chunk = pending[0].result()
            pending.popleft()
            counts = limits.absorb(counts, chunk)
            if fixed_size is None and seconds < _CHUNK_SECONDS / 2:
                size = min(max(size, 2 * shots), _CHUNK_SHOTS[1])
            if time.monotonic() - last_save > _SAVE_SECONDS:
                # The cluster may have grown or shrunk, so the window is measured again.
                window, last_save = 0, time.monotonic()
                if ledger:
                    ledger.save(task, limits, counts)
    finally:
        if ledger:
            ledger.save(task, limits, counts)
        client.cancel([*pending, parcel])
    return counts
