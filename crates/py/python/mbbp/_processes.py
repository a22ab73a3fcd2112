"""Runs another library's decoder on this machine. Most hold Python's lock, so each core needs a process.

A point starts in the caller's process, and spreads only if it would take long enough to repay the start of others.
Those are not started by `multiprocessing`, which would run the caller's script again in each.
"""

from __future__ import annotations

import collections
import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from mbbp import _native
from mbbp._foreign import DecoderError
from mbbp._ranges import Chunk, Parcel
from mbbp._sweep import Worker

_SECONDS_TO_SPREAD = 4.0
# The first ranges are too small to tell how long a point will take.
_SECONDS_TO_KNOW = 0.3


class LocalRanges:
    """`_ranges.Ranges` on this many cores, or on all for 0."""

    def __init__(self, parcel: Parcel, build: Callable[[], Worker], cores: int) -> None:
        self.pace = _native.Pace(False)
        self._parcel = parcel
        self._build = build
        self._cores = cores or _core_count()
        self._worker: Worker | None = None
        self._seconds = 0.0
        self._pool: _Pool | None = None
        self._pending: collections.deque[tuple[int, int, Future[Chunk] | None]] = collections.deque()

    def __len__(self) -> int:
        return len(self._pending)

    def capacity(self, seconds_left: float) -> int:
        is_long = self._seconds > _SECONDS_TO_KNOW and seconds_left > _SECONDS_TO_SPREAD
        if is_long and self._cores > 1 and not self._pool:
            try:
                self._pool = _Pool(self._parcel, self._cores)
            except Exception as error:
                self._cores = 1
                warnings.warn(f"the decoder runs on one core, as other processes cannot load it: {error}", stacklevel=2)
        return 2 * self._cores if self._pool else 1

    def add(self, first: int, end: int) -> None:
        self._pending.append((first, end, self._pool.submit(first, end) if self._pool else None))

    def take(self) -> Chunk:
        first, end, future = self._pending.popleft()
        if future:
            return future.result()
        self._worker = self._worker or self._build()
        _, _, seconds = chunk = self._parcel.decode(self._worker, first, end)
        self._seconds += seconds
        return chunk

    def cancel(self) -> None:
        self._pending.clear()
        if self._pool:
            self._pool.close()
            self._pool = None


def _core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _pickled(parcel: Parcel) -> bytes:
    """Only `cloudpickle` can send a class that was written in a script or a notebook."""
    try:
        import cloudpickle
    except ImportError:
        return pickle.dumps(parcel)
    return bytes(cloudpickle.dumps(parcel))


class _Pool:
    """Processes that each hold the decoder of one parcel."""

    def __init__(self, parcel: Parcel, count: int) -> None:
        content = _pickled(parcel)
        self._threads = ThreadPoolExecutor(count)
        self._idle: queue.SimpleQueue[_Process] = queue.SimpleQueue()
        self._all: list[_Process] = []
        try:
            self._all += (_Process() for _ in range(count))
            list(self._threads.map(lambda process: process.ask(content), self._all))
        except BaseException:
            self.close()
            raise
        for process in self._all:
            self._idle.put(process)

    def submit(self, first: int, end: int) -> Future[Chunk]:
        return self._threads.submit(self._decode, first, end)

    def _decode(self, first: int, end: int) -> Chunk:
        process = self._idle.get()
        try:
            chunk: Chunk = process.ask((first, end))
            return chunk
        finally:
            self._idle.put(process)

    def close(self) -> None:
        for process in self._all:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._all:
            process.close()


class _Process:
    def __init__(self) -> None:
        command = [sys.executable, "-c", "from mbbp._processes import serve; serve()"]
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        self._process: Any = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)

    def ask(self, request: object) -> Any:
        try:
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()
            failure, answer = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise DecoderError(f"a process of the decoder died, with the code {self._process.wait()}") from None
        if failure:
            raise DecoderError(failure)
        return answer

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self._process.wait()
        self._process.stdout.close()
        with contextlib.suppress(OSError):
            self._process.stdin.close()


def serve() -> None:
    """The other end of a `_Process`: it gets a parcel, and then ranges of shots."""
    # The caller hears Ctrl-C and these warnings itself, and a decoder that prints must not write into the answers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore")
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def answer(failure: str | None, chunk: Chunk | None = None) -> None:
        pickle.dump((failure, chunk), answers)
        answers.flush()

    with contextlib.suppress(EOFError, BrokenPipeError):
        content = pickle.load(sys.stdin.buffer)
        try:
            parcel: Parcel = pickle.loads(content)
            worker = parcel.worker()
        except Exception as error:
            return answer(f"{type(error).__name__}: {error}")
        answer(None)
        while True:
            first, end = pickle.load(sys.stdin.buffer)
            try:
                answer(None, parcel.decode(worker, first, end))
            except (DecoderError, ImportError) as error:
                answer(str(error))
