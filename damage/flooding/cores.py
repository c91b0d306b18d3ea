"""Share work among the processor's cores. The kernels release the interpreter, so threads are enough."""

import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

Advance = Callable[[float], None] | None  # is told the share that is done
Map = Callable[..., Iterator[Any]]

_SMALLEST_CHUNK, _LARGEST_CHUNK = 16, 500
_WORTH_A_THREAD = 0.02  # s of work that is left


class Interrupted(Exception):
    """The calculation was told to stop."""


# While this is set, every calculation in the process stops at its next batch of floodings.
stop = threading.Event()


def stop_if_told() -> None:
    if stop.is_set():
        raise Interrupted


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def threaded_map(jobs: int) -> Iterator[Map]:
    """A `map` on that many threads. Work that has not begun is dropped on leaving, so an interrupt acts at once."""
    pool = ThreadPoolExecutor(jobs)
    try:
        yield pool.map if jobs > 1 else map
    finally:
        pool.shutdown(cancel_futures=True)


@cache
def _cores(jobs: int) -> threading.Semaphore:
    """Keeps batches that run side by side to `jobs` kernels between them."""
    return threading.Semaphore(jobs)


def in_chunks(work: Callable[[np.ndarray], None], count: int, jobs: int, advance: Advance) -> None:
    """Call `work` with runs of the numbers below `count`, until it has had them all.

    Waking a thread costs as much as many states, so the caller does the work, and is helped only with a long batch.
    """
    # Many chunks even out the threads' work; few keep the cost of each call small.
    size = max(_SMALLEST_CHUNK, min(_LARGEST_CHUNK, count // (3 * jobs)))
    left, cores = deque(range(0, count, size)), _cores(jobs)

    def take() -> np.ndarray | None:
        stop_if_told()
        try:
            first = left.popleft()
        except IndexError:
            return None
        return np.arange(first, min(first + size, count))

    def assist() -> None:
        try:
            while (chosen := take()) is not None:
                work(chosen)
        finally:
            cores.release()

    with cores, ThreadPoolExecutor(jobs) as pool:
        helpers: list[Future[None]] = []
        try:
            while (chosen := take()) is not None:
                start = time.perf_counter()
                work(chosen)
                wanted = min(int(len(left) * (time.perf_counter() - start) / _WORTH_A_THREAD), len(left))
                while len(helpers) < wanted and cores.acquire(blocking=False):
                    helpers.append(pool.submit(assist))
                if advance:
                    advance(max(1.0 - len(left) * size / count, 0.0))
        finally:
            left.clear()  # so that an interrupt acts at once
    for helper in helpers:
        helper.result()
