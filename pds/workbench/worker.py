"""Calculations run one at a time on a thread, so the page stays alive and a stale one can be dropped."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import TypeVar

from damage.flooding import cores

Value = TypeVar("Value")
Progress = Callable[[float], None]
_LONGEST_STOP = 1.0  # s, for the program may be ending


class Dropped(Exception):
    """The job was cancelled, or a newer one took its slot."""


@dataclass(eq=False)
class Job:
    label: str
    slot: str | None
    yields: bool
    share: float | None = None  # that is done, if the work tells
    is_dropped: bool = False

    def report(self, share: float) -> None:
        cores.stop_if_told()
        self.share = share


def _on_a_thread(work: Callable[[Progress], Value], job: Job) -> "asyncio.Future[Value]":
    """A daemon, for reading a CAD file cannot be interrupted and must not hold up the end of the program."""
    future: Future[Value] = Future()

    def run() -> None:
        future.set_running_or_notify_cancel()
        try:
            future.set_result(work(job.report))
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return asyncio.wrap_future(future)


async def _to_its_end(running: "asyncio.Future[Value]") -> Value:
    """If the task that waits is cancelled, the work is stopped before the next job gets its turn."""
    try:
        return await asyncio.shield(running)
    except asyncio.CancelledError:
        cores.stop.set()
        await asyncio.wait([running], timeout=_LONGEST_STOP)
        running.cancel()
        raise


class Worker:
    """One at a time, because a process has one store of reusable work, and each job can use all the cores."""

    def __init__(self) -> None:
        self._jobs: list[Job] = []
        self._running: Job | None = None
        self._turn = asyncio.Lock()

    @property
    def jobs(self) -> list[Job]:
        """Those that are wanted, the running one first."""
        return sorted((job for job in self._jobs if not job.is_dropped), key=lambda job: job is not self._running)

    def drop(self, slot: str | Job | None = None) -> None:
        """One job, those of a slot, or all."""
        for job in self._jobs:
            if slot in (None, job, job.slot):
                job.is_dropped = True
                if job is self._running:
                    cores.stop.set()

    async def run(
        self, label: str, work: Callable[[Progress], Value], *, slot: str | None = None, yields: bool = False
    ) -> Value:
        """Call `work` with a function that takes the share done. Raises `Dropped` if its value is no longer wanted.

        A job takes the place of others in its `slot`. One that `yields` stops for any other, and starts again after.
        """
        if slot:
            self.drop(slot)
        job = Job(label, slot, yields)
        self._jobs.append(job)
        if self._running and self._running.yields and not yields:
            cores.stop.set()
        try:
            while not job.is_dropped:
                async with self._turn:
                    if job.is_dropped or (yields and not all(other.yields for other in self.jobs)):
                        continue
                    self._running = job
                    try:
                        value = await _to_its_end(_on_a_thread(work, job))
                    except Exception as error:
                        if job.is_dropped or isinstance(error, cores.Interrupted):
                            continue
                        raise
                    finally:
                        self._running = None
                        cores.stop.clear()
                    if not job.is_dropped:
                        return value
            raise Dropped
        finally:
            self._jobs.remove(job)
