"""Run tasks on dask.distributed. The workers get the input files' content, so they need no shared disk."""

import asyncio
import contextlib
import secrets
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from hydro.errors import FloodlineError, InputError
from hydro.recent import Recent
from pds.studies.inputs import Inputs, Overrides, layered, program
from pds.studies.variants import Calculator, Done, Question, Variant

if TYPE_CHECKING:
    from distributed import Client, Future, deploy

Scheduler: TypeAlias = "str | Client | deploy.Cluster"
Work: TypeAlias = Callable[[Any, int | None], Any]  # takes a task and a number of threads
Prepare: TypeAlias = Callable[[Path, Overrides], Work]  # takes a worker's copy of the ship file

CONNECT_SECONDS = 4
WORKER_SECONDS = 60  # how long a cluster may be without workers, or its scheduler silent
VERSION_TABLE = "Mismatched versions found"  # how dask's own warning begins

_unpacked = Recent(2)
_one_at_a_time = threading.Lock()  # a process has one store of reusable work


class ClusterError(InputError):
    """The cluster cannot go on. The message is one line: the cause and its remedy."""


@dataclass(frozen=True)
class Parcel:
    """A study's files, by their paths within a worker's own folder. The ship file comes first."""

    token: str
    program: str
    files: Mapping[str, bytes]
    overrides: Overrides
    prepare: Prepare


def _brief(error: BaseException) -> str:
    return f"{type(error).__name__}: {' '.join(str(error).split()):.160}".rstrip(":. ")


def _receive(parcel: Parcel) -> Parcel:
    return parcel


def _unpack(parcel: Parcel, scratch: str) -> tuple[Work, tempfile.TemporaryDirectory[str]]:
    folder = tempfile.TemporaryDirectory(prefix="floodline-", dir=scratch)
    paths = [Path(folder.name, name) for name in parcel.files]
    for path, content in zip(paths, parcel.files.values(), strict=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return parcel.prepare(paths[0], parcel.overrides), folder


def _calculate(parcel: Parcel, task: object, jobs: int | None) -> tuple[Any, str]:
    """On a worker: the result, and the folder that its messages name."""
    from distributed import get_worker

    if parcel.program != program():
        raise ClusterError(
            f"a worker has Floodline {program()} and this machine {parcel.program}. Install the same on all of them."
        )
    worker = get_worker()
    with _one_at_a_time:
        work, folder = _unpacked.get(parcel.token, lambda: _unpack(parcel, worker.local_directory))
        try:
            return work(task, jobs or worker.state.nthreads), folder.name
        except FloodlineError:
            raise
        except Exception as error:  # not to be taken for a failure of the cluster
            raise FloodlineError(
                f"the calculation failed on a worker ({_brief(error)}). This is a fault in Floodline. Please report it."
            ) from error


async def _greet(address: str) -> None:
    """Client's own timeout ends once a port accepts, so it would wait for ever on the dashboard's."""
    from distributed.comm import connect
    from distributed.security import Security

    greeting = connect(address, timeout=CONNECT_SECONDS, **Security().get_connection_args("client"))
    try:
        (await asyncio.wait_for(greeting, CONNECT_SECONDS + 1)).abort()
    except TimeoutError:
        raise OSError("something else listens on that port") from None


def _connect(scheduler: Scheduler, place: str) -> "Client":
    import distributed

    if isinstance(scheduler, str):
        try:
            if not scheduler.strip():
                raise ValueError("the address is empty")
            # On a thread, for the caller may have an event loop of its own, as a notebook does.
            with ThreadPoolExecutor(1) as thread:
                thread.submit(asyncio.run, _greet(scheduler)).result()
        except Exception as error:
            raise InputError(
                f"{place}: no scheduler answers there ({_brief(error)}). Start one with `dask scheduler`, "
                "and give the address that it prints, such as tcp://HOST:8786."
            ) from error

    class OwnClient(distributed.Client):
        def __del__(self) -> None:
            """Dask would close one that never connected as the program ends, with a wait and a traceback."""

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", VERSION_TABLE)
            return OwnClient(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(
            f"{place}: the scheduler cannot be used ({_brief(error)}). Check that it is up and has the same version "
            f"of dask as this machine, {distributed.__version__}. Any finished rows are kept: "
            "run the same command to go on, with or without the scheduler."
        ) from error


def _releases(versions: Mapping[str, Any]) -> set[str]:
    packages = versions["packages"]
    python = ".".join(packages["python"].split(".")[:2])
    return {f"Python {python}", f"dask {packages['dask']}", f"distributed {packages['distributed']}"}


def _mismatch(client: "Client") -> str:
    """How the cluster's Python and dask differ from this machine's. Near releases often work together."""
    from distributed.versions import get_versions

    here, there = _releases(get_versions()), set()
    with contextlib.suppress(Exception):  # a cluster that cannot tell fails again at once, and that is reported
        ask = partial(client.sync, callback_timeout=CONNECT_SECONDS)
        there |= _releases(ask(client.scheduler.versions))
        workers = ask(client.scheduler.broadcast, msg={"op": "versions"}, on_error="ignore")
        there.update(*map(_releases, workers.values()))
    if not (others := sorted(there - here)):
        return ""
    own = sorted(release for release in here if any(release.split()[0] == other.split()[0] for other in others))
    return f"the cluster has {', '.join(others)} and this machine {', '.join(own)}"


def _place_of(scheduler: Scheduler) -> str:
    """How messages name it."""
    if isinstance(scheduler, str):
        return f"--scheduler {scheduler}"
    from distributed import Client

    if not (isinstance(scheduler, Client) or "scheduler_address" in dir(scheduler)):
        raise InputError(f"scheduler is {scheduler!r:.80}. Give an address, a dask Client or a dask cluster.")
    if getattr(scheduler, "asynchronous", False):
        raise InputError("scheduler is asynchronous. Give its address, or one made with asynchronous=False.")
    return f"the dask {type(scheduler).__name__}"


class Cluster:
    """A client or a cluster of the caller's is left open."""

    def __init__(self, scheduler: Scheduler, inputs: Inputs, prepare: Prepare, jobs: int | None) -> None:
        if find_spec("distributed") is None:
            raise InputError('--scheduler needs dask.distributed. Install it with: pip install "floodline[cluster]"')
        from distributed import Client

        self._place, self._inputs, self._jobs = _place_of(scheduler), inputs, jobs
        token = secrets.token_hex(8)
        # Every file gets a folder of its own, and its key is redirected there: no path can lead out of the worker's.
        self._staged = {name: f"{token}-{number}/{Path(name).name}" for number, name in enumerate(inputs.files)}
        self._staged[inputs.path.name] = inputs.path.name
        files = {self._staged[name]: path.read_bytes() for name, path in inputs.files.items()}
        self._parcel = Parcel(token, program(), files, layered(inputs.overrides, self._redirections({})), prepare)
        self._sent: Future | None = None
        self._pending: dict[Future, int] = {}
        self._client = scheduler if isinstance(scheduler, Client) else _connect(scheduler, self._place)
        self._is_borrowed = self._client is scheduler
        self._mismatch = _mismatch(self._client)
        self.warnings = [f"{self._place}: {self._mismatch}. Install the same on all of them."] if self._mismatch else []

    def _redirections(self, variant: Overrides) -> dict[str, str]:
        return {key: self._staged[name] for key, name in self._inputs.named(variant).items()}

    def _submit(self, tasks: Sequence[object]) -> None:
        if self._sent is None:
            # As a task's result, not scattered data, it can be sent again when the workers that held it die.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._sent = self._client.submit(_receive, self._parcel, key=f"floodline-files-{self._parcel.token}")
        futures = self._client.map(_calculate, [self._sent] * len(tasks), tasks, jobs=self._jobs, pure=False)
        self._pending = {future: place for place, future in enumerate(futures)}

    def _next_results(self) -> Iterator[tuple[int, Any, str]]:
        from distributed import wait

        last_seen = time.monotonic()
        while True:
            with contextlib.suppress(TimeoutError), self._client.as_current():
                finished = wait(list(self._pending), timeout=1, return_when="FIRST_COMPLETED").done
                break
            if self._client.nthreads(callback_timeout=WORKER_SECONDS):
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > WORKER_SECONDS:
                raise ClusterError(
                    f"it has had no worker for {WORKER_SECONDS} s. Start some with `dask worker`, "
                    "in the same version of dask as the scheduler."
                )
        for task in sorted(finished, key=lambda task: task.status != "finished"):
            result, folder = task.result(WORKER_SECONDS)
            yield self._pending.pop(task), result, folder

    def _trouble(self, error: BaseException) -> str:
        if isinstance(error, ClusterError):
            return str(error)
        if self._mismatch:
            return f"the work stopped ({type(error).__name__}), and {self._mismatch}. Install the same on all of them."
        if self._client.status != "running" or isinstance(error, OSError):
            return "the scheduler was lost. Check that it is up."
        return (
            f"the cluster failed ({_brief(error)}). Check that the scheduler and every worker are up, "
            "and have the same Floodline and dask."
        )

    def results(self, tasks: Sequence[object]) -> Iterator[tuple[int, Any, str]]:
        """As they finish: each task's position, its result, and the worker's folder that its messages name."""
        try:
            self._submit(tasks)
            while self._pending:
                yield from self._next_results()
        except (Exception, asyncio.CancelledError) as error:
            if isinstance(error, FloodlineError) and not isinstance(error, ClusterError):
                raise
            raise ClusterError(f"{self._place}: {self._trouble(error)}") from error

    def close(self) -> None:
        with contextlib.suppress(Exception):  # a lost scheduler must not hide the message about it
            if self._is_borrowed:
                for task in filter(None, (*self._pending, self._sent)):
                    task.release()
            else:
                self._client.close(CONNECT_SECONDS)


class ClusterRunner(Cluster):
    """Its tasks are the variants of a study."""

    def __init__(self, scheduler: Scheduler, inputs: Inputs, question: Question, jobs: int | None) -> None:
        super().__init__(scheduler, inputs, partial(Calculator, question=question), jobs)

    def _redirected(self, variant: Overrides) -> Overrides:
        same_files = self._inputs.named(variant) == self._inputs.named({})
        touches_files = any(named.startswith(key) for key in variant for named in self._inputs.named({}))
        return variant if same_files and not touches_files else layered(variant, self._redirections(variant))

    def _with_own_paths(self, row: Variant, folder: str) -> Variant:
        def restored(message: str) -> str:
            for name, staged in self._staged.items():
                message = message.replace(f"{folder}/{staged}", str(self._inputs.files[name])).replace(staged, name)
            return message

        findings = tuple(replace(finding, message=restored(finding.message)) for finding in row.findings)
        error = row.error and restored(row.error)
        return replace(row, error=error, warnings=tuple(map(restored, row.warnings)), findings=findings)

    def run(self, variants: Sequence[Overrides], done: Done) -> None:
        for place, row, folder in self.results(list(map(self._redirected, variants))):
            done(place, self._with_own_paths(row, folder))
