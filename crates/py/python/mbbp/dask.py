"""Spreads a sweep over a Dask cluster. It needs the extra `dask`, and `mbbp` on every worker."""

from __future__ import annotations

import collections
import os
import threading
import time
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from mbbp import _inputs, _native, _simulate
from mbbp._inputs import Model
from mbbp._options import Options
from mbbp._simulate import Codes, Counts, Rates, Result, Sweep

if TYPE_CHECKING:
    import distributed
    from typing_extensions import Unpack

__all__ = ["collect"]

_SAVE_SECONDS = 2.0
_per_thread = threading.local()


def collect(
    client: distributed.Client,
    code: Codes | None = None,
    p: Rates | None = None,
    *,
    dem: Model | None = None,
    noise: str = "bit-flip",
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
    this process writes to `out`. Workers may come and go: a lost range is decoded again.
    """
    limits = _simulate.settings(max_shots, max_errors, seed)
    size = None if chunk_shots is None else _inputs.whole(chunk_shots, "chunk_shots", least=1)
    sweep = _simulate.sweep(code, p, dem, noise, decoder, **options)
    tasks = sweep.checked_tasks()
    parcels = [_Parcel(sweep.only(task), task.identity()[1], seed) for task in tasks]
    with _simulate.open_ledger(out, tasks) as ledger:
        pairs = zip(tasks, parcels, strict=True)
        return [_simulate.result(task, _run(client, parcel, task, limits, size, ledger)) for task, parcel in pairs]


class _Parcel:
    """Hides a sweep of one task from Dask, which would look into a tuple for keys and tasks."""

    def __init__(self, sweep: Sweep, strong_id: str, seed: int) -> None:
        self.sweep = sweep
        self.strong_id = strong_id
        self.seed = seed


def _keep(parcel: _Parcel) -> _Parcel:
    return parcel


def _decode(parcel: _Parcel, first: int, end: int) -> tuple[int, list[tuple[int, bool | None]], float]:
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


def _run(
    client: Any,
    parcel: _Parcel,
    task: _native.Task,
    limits: _native.Settings,
    fixed_size: int | None,
    ledger: _native.Ledger | None,
) -> Counts:
    counts = ledger.counts(task, limits) if ledger else (0, 0, 0, 0.0, 0)
    # A task's result is sent once to each worker, like scattered data, but it also survives a worker's death.
    sent = client.submit(_keep, parcel, pure=False)
    pending: collections.deque[Any] = collections.deque()
    pace = _native.Pace()
    first, *_ = counts
    window = 0
    last_save = time.monotonic()
    try:
        while not limits.is_reached_by(counts):
            window = window or 2 * max(sum(client.nthreads().values()), 1)
            while len(pending) < window and first < limits.max_shots():
                end = min(first + (fixed_size or pace.shots()), limits.max_shots())
                pending.append(client.submit(_decode, sent, first, end, pure=False, priority=-first))
                first = end
            shots, _, seconds = chunk = pending[0].result()
            pending.popleft()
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
        client.cancel([*pending, sent])
    return counts
