"""Share work among the processor's cores. The kernels release the interpreter, so threads are enough."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

Advance = Callable[[float], None] | None  # is told the share that is done
Map = Callable[..., Iterator[Any]]

_SMALLEST_CHUNK, _LARGEST_CHUNK = 8, 400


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
    """Call `work` with runs of the numbers below `count`, until it has had them all."""
    # Many chunks even out the threads' work; few keep the cost of each call small.
    size = max(_SMALLEST_CHUNK, min(_LARGEST_CHUNK, count // (6 * jobs)))

    def run(first: int) -> int:
        stop = min(first + size, count)
        with _cores(jobs):
            work(np.arange(first, stop))
        return stop

    with threaded_map(max(1, min(jobs, -(-count // size)))) as each:
        for done in each(run, range(0, count, size)):
            if advance:
                advance(done / count)
