"""Spreads a sweep over a Dask cluster. It needs the extra `dask`, and `mbbp` on every worker."""

from __future__ import annotations

import collections
import os
import threading
import time
import warnings
from typing import TYPE_CHECKING, Any

from mbbp import _inputs, _native, _ranges, _simulate, _sweep
from mbbp._counts import Result
from mbbp._foreign import Decoders
from mbbp._inputs import Model
from mbbp._options import Options
from mbbp._ranges import Chunk, Parcel
from mbbp._sweep import Codes, Rates

if TYPE_CHECKING:
    import distributed
    from typing_extensions import Unpack

__all__ = ["collect"]

# A cluster may grow or shrink, so its threads are counted again after this long.
_SECONDS_TO_RECOUNT = 2.0
_per_thread = threading.local()


def collect(
    client: distributed.Client,
    code: Codes | None = None,
    p: Rates | None = None,
    *,
    dem: Model | None = None,
    noise: str | None = None,
    decoder: Decoders = "auto",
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
    limits = _sweep.settings(max_shots, max_errors, seed)
    size = None if chunk_shots is None else _inputs.whole(chunk_shots, "chunk_shots", least=1)
    sweep = _sweep.sweep(code, p, dem, noise, decoder, **options)
    tasks = sweep.checked_tasks(out)
    parcels = _ranges.parcels(sweep, tasks, seed)

    def count(counter: _native.Counter, task: _native.Task, ledger: _native.Ledger | None) -> None:
        _ranges.count(counter, task, limits, ledger, _Ranges(client, parcels[task.index]), size)

    return _simulate.count_all(tasks, limits, out, count)


def _keep(parcel: Parcel) -> Parcel:
    return parcel


def _decode(parcel: Parcel, first: int, end: int) -> Chunk:
    if getattr(_per_thread, "strong_id", None) != parcel.strong_id:
        _per_thread.worker = parcel.worker()
        _per_thread.strong_id = parcel.strong_id
    return parcel.decode(_per_thread.worker, first, end)


class _Ranges:
    """`_ranges.Ranges` on a cluster."""

    def __init__(self, client: Any, parcel: Parcel) -> None:
        self.pace = _native.Pace(True)
        self._client = client
        self._parcel = parcel
        self._sent: Any = None
        self._threads = 0
        self._counted_at = 0.0
        self._pending: collections.deque[tuple[int, int, Any]] = collections.deque()

    def _submit(self, first: int, end: int) -> tuple[int, int, Any]:
        # A task's result is sent once to each worker, like scattered data, but it also survives a worker's death.
        if self._sent is None or self._sent.status == "error":
            self._sent = self._client.submit(_keep, self._parcel, pure=False)
        return first, end, self._client.submit(_decode, self._sent, first, end, pure=False, priority=-first)

    def capacity(self, seconds_left: float) -> int:
        if not self._threads or time.monotonic() - self._counted_at > _SECONDS_TO_RECOUNT:
            self._threads = max(sum(self._client.nthreads().values()), 1)
            self._counted_at = time.monotonic()
        return 2 * self._threads

    def __len__(self) -> int:
        return len(self._pending)

    def add(self, first: int, end: int) -> None:
        self._pending.append(self._submit(first, end))

    def take(self) -> Chunk:
        """Waits for the first. Dask gives up on a task after a few of its workers have died, but we do not."""
        import distributed

        while True:
            first, end, future = self._pending[0]
            try:
                chunk: Chunk = future.result()
            except distributed.KilledWorker:
                warnings.warn(f"several workers died over the shots {first} to {end - 1}; trying again", stacklevel=2)
                self._pending[0] = self._submit(first, end)
            else:
                self._pending.popleft()
                return chunk

    def cancel(self) -> None:
        if self._sent is not None:
            self._client.cancel([*(future for _, _, future in self._pending), self._sent])
        self._pending.clear()
        self._sent = None
