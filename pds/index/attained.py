"""The attained subdivision index A (SOLAS II-1/7)."""

import gc
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from hydro.errors import InputError, errors_in
from pds.index.partial import Damage, PartialIndex, failure_warning, partial_index
from pds.index.prescribed import prescriptions
from pds.index.review import doubts_of_index
from pds.index.survival import SurvivalFactors
from pds.index.systems import SystemsResult, assess_systems
from pds.index.verdict import (
    PrescribedDamage,
    PrescribedResult,
    Requirement,
    index_requirements,
    not_checked,
    try_prescription,
    upright_requirements,
)
from pds.model.findings.kinds import COMPLIES, INDEX, Doubt, Finding, verdict_of
from pds.model.findings.review import doubts_of
from pds.model.findings.weighing import Reckoning, weigh
from pds.model.ship import Ship
from pds.rules.reg7_attained_index import WEIGHTS, weighted_index
from pds.subdivision.breaches import BreachTable, breach_table

MANY_DAMAGES = 10_000  # from here a hint names `merge`, if that would halve them


@contextmanager
def collector_paused() -> Iterator[None]:
    """The many small tuples of a run hold no cycles, yet would set off collections of the whole process."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@dataclass(frozen=True, eq=False)
class Index:
    """The attained index at one set of trims."""

    conditions: Mapping[str, PartialIndex]

    @property
    def partials(self) -> dict[str, float]:
        return {name: index.attained for name, index in self.conditions.items()}

    @property
    def attained(self) -> float:
        return weighted_index(self.partials)

    @property
    def damages(self) -> tuple[Damage, ...]:
        """Every damage at every draught."""
        return tuple(damage for index in self.conditions.values() for damage in index.damages)


@dataclass(frozen=True, eq=False)
class Result(Index):
    """What `attained_index` returns: the index at the ship's own trims, and the verdict over everything."""

    ship: Ship
    further_trims: tuple[Index, ...]
    trials: tuple[PrescribedResult, ...]
    requirements: tuple[Requirement, ...]
    not_checked: tuple[str, ...]
    jobs: int | None = field(default=None, kw_only=True, repr=False)  # for weighing the findings
    systems: SystemsResult | None = field(default=None, kw_only=True)  # if the ship file lists any

    @property
    def required(self) -> float:
        return self.ship.required.value

    @property
    def compliant(self) -> bool:
        """Whether the `verdict` is that the ship complies."""
        return self.verdict == COMPLIES

    @property
    def index_compliant(self) -> bool:
        """Whether A and the partial indices suffice at every trim, whatever the prescribed damages give."""
        return all(requirement.met for requirement in self.requirements if requirement.regulation == "6.1")

    @property
    def prescribed_damages(self) -> tuple[PrescribedDamage, ...]:
        """The cases of regulations 8 and 9."""
        return tuple(damage for outcome in self.trials for damage in outcome.damages)

    @property
    def failures(self) -> tuple[tuple[str, tuple[str, ...]], ...]:
        """The condition and the rooms of each flooding that the solver could not settle."""
        found = [(index.condition.name, rooms) for index in self._indices for rooms in index.failures]
        names = self.ship.arrangement.room_names
        found += [(name, names(hit.rooms)) for outcome in self.trials for name, hit in outcome.failures]
        return tuple(dict.fromkeys(found))

    @property
    def verdict(self) -> str:
        """complies, fails, or withheld because of a finding or of guesses in the ship file."""
        return verdict_of(self.ship, all(need.met for need in self.requirements), lambda: self.findings)

    @cached_property
    def doubts(self) -> list[Doubt]:
        """The findings before they are weighed."""
        margin = min(need.actual - need.required for need in self.requirements if need.regulation == "6.1")
        return [*doubts_of(self.ship), *doubts_of_index(self.ship, self._indices, self.trials, margin)]

    @cached_property
    @collector_paused()
    def findings(self) -> tuple[Finding, ...]:
        """What in the model may flatter this result. The first use calculates their pessimistic readings."""
        return weigh(self.ship, self.doubts, INDEX, self._reckoning, lambda ship: self._repeated(ship)._reckoning)

    @property
    def _indices(self) -> list[PartialIndex]:
        return [index for trims in (self, *self.further_trims) for index in trims.conditions.values()]

    @property
    def _reckoning(self) -> Reckoning:
        return Reckoning(tuple(need.name for need in self.requirements if not need.met), self.attained)

    def _repeated(self, ship: Ship) -> "Result":
        """The same calculation of another ship. Floodings that cannot differ are not solved again."""
        is_alike = ship.arrangement is self.ship.arrangement and ship.ship_type == self.ship.ship_type
        known = [index.judge for index in self._indices] if is_alike else []
        return assess(ship, partial(breach_table, ship.subdivision, ship.dimensions), self.jobs, None, known)

    def _hints(self) -> Iterator[str]:
        count = sum(len(index.s) for index in self.conditions.values())
        if count >= MANY_DAMAGES and not self.ship.subdivision.merge:
            merged = sum(index.merged_count for index in self.conditions.values())
            if 2 * merged <= count:
                yield f"There are {count:,} damages. With merge = true under [subdivision], {merged:,} give the same A."

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.ship.warnings, *(failure_warning(*failure) for failure in self.failures), *self._hints())

    def costliest(self, count: int = 10) -> list[Damage]:
        """The damages that take most from A."""
        ranked = sorted(
            (-round(WEIGHTS[name] * index.losses[row], 9), order, row)
            for order, (name, index) in enumerate(self.conditions.items())
            for row in np.argsort(-index.losses.round(9), kind="stable")[:count].tolist()
            if index.losses[row] > 1e-9
        )[:count]
        found = [
            iter(index.describe([row for _, owner, row in ranked if owner == order]))
            for order, index in enumerate(self.conditions.values())
        ]
        return [next(found[order]) for _, order, _ in ranked]


def cost_of(damage: Damage) -> float:
    """What a damage takes from A: each side weighs a half."""
    return 0.5 * WEIGHTS[damage.condition.partition("@")[0]] * damage.probability * (1.0 - damage.s)


def _partial_indices(
    ship: Ship,
    table: Callable[[float], BreachTable],
    jobs: int | None,
    progress: Callable[[float], None] | None,
    known: Sequence[SurvivalFactors],
) -> list[PartialIndex]:
    """Conditions run side by side, so that the kernels of one fill the cores while another is being set up."""
    conditions = [condition for conditions in ship.condition_sets for condition in conditions.values()]
    shares, abandoned, reporting = [0.0] * len(conditions), threading.Event(), threading.Lock()

    def solve(number: int, damages: BreachTable) -> PartialIndex:
        def report(share: float) -> None:
            if abandoned.is_set():
                raise CancelledError
            if progress:
                with reporting:
                    shares[number] = share
                    progress(sum(shares) / len(shares))

        factors = next((one for one in known if one.condition is conditions[number]), None)
        return partial_index(ship, conditions[number], jobs, report, damages, factors)

    pool = ThreadPoolExecutor(1 if jobs == 1 else 3)
    try:
        # Each starts as soon as its damages are listed.
        started = [pool.submit(solve, number, table(one.loading.draught)) for number, one in enumerate(conditions)]
        prescriptions(ship)
        return [future.result() for future in started]
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs is {jobs}. Give 1 or more.")


@collector_paused()
def assess(
    ship: Ship,
    table: Callable[[float], BreachTable],
    jobs: int | None,
    progress: Callable[[float], None] | None,
    known: Sequence[SurvivalFactors] = (),
) -> Result:
    """The index and the verdict, given the damages at each draught and any factors that are already known."""
    check_jobs(jobs)
    with errors_in(ship.sources[0]):
        solved = iter(_partial_indices(ship, table, jobs, progress, known))
    sets = [Index({name: next(solved) for name in conditions}) for conditions in ship.condition_sets]
    factors = [index.judge for trims in sets for index in trims.conditions.values()]
    trials = tuple(try_prescription(ship, rule, factors) for rule in prescriptions(ship))
    requirements = [
        need for number, trims in enumerate(sets) for need in index_requirements(ship, trims.partials, number)
    ]
    requirements += [*upright_requirements(ship), *(outcome.requirement for outcome in trials)]
    systems = assess_systems(ship, sets[0].conditions, jobs) if ship.systems else None
    requirements += systems.requirements if systems else []
    unchecked = tuple(not_checked(ship, systems.not_checked if systems and systems.requirements else ()))
    return Result(
        sets[0].conditions, ship, tuple(sets[1:]), trials, tuple(requirements), unchecked, jobs=jobs, systems=systems
    )


def attained_index(ship: Ship, *, jobs: int | None = None, progress: Callable[[float], None] | None = None) -> Result:
    """Calculate the attained index A by the zonal method, and judge the ship.

    Args:
        ship: A ship from `load_ship`.
        jobs: How many cores to use; by default all.
        progress: Is called with the share done, from 0 to 1.

    Returns:
        A, the partial indices, every damage and the verdict.

    Raises:
        InputError: If the subdivision makes too many damages, or `jobs` is below 1.

    Examples:
        >>> import floodline
        >>> result = floodline.attained_index(floodline.load_ship(floodline.example_path("coaster")))
        >>> round(result.attained, 2), round(result.required, 2)
        (0.34, 0.29)
    """
    return assess(ship, partial(breach_table, ship.subdivision, ship.dimensions), jobs, progress)
