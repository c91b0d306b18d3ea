"""Every damage in time, on this machine or on a cluster."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from damage.flooding.cross_flooding import DISCHARGE
from damage.simulation.course import A_DAY, TOLERANCE
from hydro.errors import InputError, errors_in
from pds.index.attained import check_jobs
from pds.model.ship import Ship
from pds.shipfile.assembly import load_ship
from pds.simulation.distinct import Case
from pds.simulation.every import Progress, TimeToLoss, time_to_loss, weights_of
from pds.simulation.fates import Fate, Follower
from pds.simulation.single import Settings
from pds.studies.cluster import Cluster, Scheduler
from pds.studies.inputs import Inputs, Overrides

_BATCH, _MOST_TASKS = 16, 10_000  # a batch fills a worker's threads, and each task costs the scheduler memory


@dataclass(frozen=True)
class _Worker:
    path: Path
    overrides: Overrides
    settings: Settings
    shut: tuple[str, ...]

    @cached_property
    def _follower(self) -> Follower:
        return Follower(load_ship(self.path, self.overrides), self.settings, self.shut)

    def __call__(self, cases: Sequence[Case], jobs: int | None) -> list[Fate]:
        return self._follower.fates(cases, jobs)


def _fates_on(cluster: Cluster, cases: Sequence[Case], _jobs: int | None, progress: Progress) -> list[Fate]:
    size = max(_BATCH, len(cases) // _MOST_TASKS)
    batches = [cases[first : first + size] for first in range(0, len(cases), size)]
    found: dict[int, list[Fate]] = {}
    for place, fates, _ in cluster.results(batches):
        found[place] = fates
        progress(len(found) / len(batches))
    return [fate for place in range(len(batches)) for fate in found[place]]


def simulate_all(
    ship: Ship | str | os.PathLike[str],
    condition: str | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    shut: Iterable[str] = (),
    until: float = A_DAY,
    discharge: float = DISCHARGE,
    tolerance: float = TOLERANCE,
    trapped_air: bool = False,
    jobs: int | None = None,
    scheduler: "Scheduler | None" = None,
    progress: Callable[[float], None] | None = None,
) -> TimeToLoss:
    """Follow every damage with s under 1 in time, in calm water and with no dynamic roll. It gives no verdict.

    Args:
        ship: A ship from `load_ship`, or the path of a ship file. `overrides` and `scheduler` need the path.
        condition: One of ds, dp and dl; by default all three, weighted as in A.
        overrides: Values for parameters or dotted keys of the ship file, as `--set` gives them.
        shut: The names of openings and connections that are to pass no water.
        until: The most seconds to follow.
        discharge: The coefficient of the breaches.
        tolerance: The error that one step may add, as a share of the water that it moves.
        trapped_air: Whether air is held in a room that has no vent.
        jobs: How many cores to use; by default all.
        scheduler: Where to calculate: a dask scheduler's address, or a `Client` or a cluster, which is left open.
        progress: Is called with the share done, from 0 to 1.

    Returns:
        Each damage's outcome, the probability of loss by any time, and the doors and openings by what they cost.

    Raises:
        InputError: If a name is unknown, a number is out of range, or the cluster cannot be used.

    Examples:
        >>> import floodline
        >>> ship = floodline.load_ship(floodline.example_path("ropax"), {"subdivision.max_zones": 3})
        >>> found = floodline.simulate_all(ship, "dl", until=1800)
        >>> found.lost_within(1800) < 1 - found.attained, found.lost_within(10_800)
        (True, None)
    """
    check_jobs(jobs)
    settings, names = Settings(until, discharge, tolerance, trapped_air), (shut,) if isinstance(shut, str) else (*shut,)
    if isinstance(ship, Ship) and (overrides or scheduler is not None):
        raise InputError("with overrides or a scheduler the ship is read from her file. Give its path, not a Ship.")
    loaded = ship if isinstance(ship, Ship) else load_ship(ship, overrides)
    report = progress or (lambda _: None)
    with errors_in(loaded.sources[0]):
        weights, follower = weights_of(loaded, condition), Follower(loaded, settings, names)
        if scheduler is None or isinstance(ship, Ship):
            return time_to_loss(follower, weights, jobs, report, follower.fates)
    worker = partial(_Worker, settings=settings, shut=names)
    with closing(Cluster(scheduler, Inputs(Path(ship), overrides or {}), worker, jobs)) as cluster:
        found = time_to_loss(follower, weights, jobs, report, partial(_fates_on, cluster))
    return replace(found, warnings=(*found.warnings, *cluster.warnings))
