"""Jobs run one at a time, and those that are no longer wanted give no value."""

import asyncio
import threading

import pytest

from damage.flooding import cores
from pds.workbench.worker import Dropped, Worker


class Endless:
    """Work that goes on until it is told to stop, and is done at once when it is started again."""

    def __init__(self):
        self.started, self.has_stopped = threading.Event(), False

    def __call__(self, progress):
        if self.has_stopped:
            return "again"
        progress(0.5)
        self.started.set()
        self.has_stopped = cores.stop.wait(30)
        return progress(0.6)

    async def on(self, worker, **options):
        task = asyncio.create_task(worker.run("endless", self, **options))
        await asyncio.to_thread(self.started.wait, 30)
        return task


def test_only_the_newest_job_of_a_slot_gives_a_value():
    async def scenario():
        worker, ran = Worker(), []
        first = await Endless().on(worker, slot="live")
        later = [worker.run("later", lambda _, n=n: ran.append(n) or n, slot="live") for n in (2, 3)]
        return await asyncio.gather(first, *later, return_exceptions=True), ran

    (first, second, third), ran = asyncio.run(scenario())
    assert (type(first), type(second), third, ran) == (Dropped, Dropped, 3, [3])


def test_a_cancelled_job_does_not_stop_later_calculations():
    async def scenario():
        task = await Endless().on(worker := Worker())
        assert [(job.label, job.share) for job in worker.jobs] == [("endless", 0.5)]
        worker.drop(worker.jobs[0])
        with pytest.raises(Dropped):
            await task
        return worker.jobs

    assert asyncio.run(scenario()) == []
    assert not cores.stop.is_set()


def test_a_job_that_yields_starts_again_after_the_other():
    async def scenario():
        task = await Endless().on(worker := Worker(), yields=True)
        return await worker.run("urgent", lambda _: task.done()), await task

    assert asyncio.run(scenario()) == (False, "again")


def test_work_ends_before_the_next_begins_if_its_task_is_cancelled():
    async def scenario():
        (await (work := Endless()).on(worker := Worker())).cancel()
        return await worker.run("next", lambda _: work.has_stopped)

    assert asyncio.run(scenario())


def test_an_error_reaches_the_caller_and_the_worker_goes_on():
    async def scenario():
        with pytest.raises(ZeroDivisionError):
            await (worker := Worker()).run("faulty", lambda _: 1 / 0)
        return await worker.run("sound", lambda _: 1)

    assert asyncio.run(scenario()) == 1
