"""The partial index of one condition: every damage, each distinct flooding solved once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pds.index.damages import case_name, describe_damages
from pds.index.records import LOWER, Damage
from pds.index.survival import SurvivalFactors
from pds.model.ship import Condition, Ship
from pds.subdivision.breaches import Breach, BreachTable, breach_table


@dataclass(frozen=True, eq=False)
class PartialIndex:
    """The index at one draught. `attained` is the mean of `port` and `starboard`."""

    judge: SurvivalFactors = field(repr=False)
    _table: BreachTable = field(repr=False)
    s: np.ndarray = field(repr=False)  # this and the next: one entry per breach
    _extents: np.ndarray = field(repr=False)
    floodings: int  # distinct sets of rooms, lesser extents included
    failures: tuple[tuple[str, ...], ...]  # floodings that the solver could not settle; they count as s = 0
    flooding_s: np.ndarray = field(kw_only=True, repr=False)  # infinite for a flooding that was not needed

    @property
    def condition(self) -> Condition:
        return self.judge.condition

    @property
    def warnings(self) -> list[str]:
        return [failure_warning(self.condition.name, rooms) for rooms in self.failures]

    @property
    def breaches(self) -> list[Breach]:
        return self._table.breaches

    @property
    def probabilities(self) -> np.ndarray:
        """p r v of each damage."""
        return self._table.probabilities

    @property
    def merged_count(self) -> int:
        """How many damages merging would leave."""
        return self._table.merged_count

    @cached_property
    def losses(self) -> np.ndarray:
        """What each damage takes from the partial index of its side."""
        return self.probabilities * (1.0 - self.s)

    @cached_property
    def port(self) -> float:
        return float((self.probabilities * self.s)[self._table.to_port].sum())

    @cached_property
    def starboard(self) -> float:
        return float((self.probabilities * self.s)[~self._table.to_port].sum())

    @property
    def attained(self) -> float:
        return 0.5 * (self.port + self.starboard)

    @cached_property
    def by_zones(self) -> dict[str, float]:
        """Each zone group's share of `attained`."""
        groups, numbers = np.unique(self._table.zones @ (1 << 16, 1), return_inverse=True)
        shares = np.bincount(numbers, 0.5 * self.probabilities * self.s).tolist()
        return {f"{group >> 16}-{group & 0xFFFF}": share for group, share in zip(groups.tolist(), shares, strict=True)}

    @property
    def full_extents(self) -> tuple[list[int], np.ndarray]:
        """The distinct floodings from the damages' full extents, and the number among them of each damage's."""
        distinct, numbers = np.unique(self._table.extents[:, 0], return_inverse=True)
        return [self._table.floodings[number] for number in distinct.tolist()], numbers

    def earned_through(self, rows: np.ndarray) -> float:
        """What the damages that pass through some of the judge's solved states add to `attained`."""
        earning = np.flatnonzero(self.s > 0.0)
        numbers, places = np.unique(self._table.extents[earning], return_inverse=True)
        owners, own = self.judge.rows([self._table.floodings[number] for number in numbers.tolist()])
        meets = np.bincount(owners, np.isin(own, rows), len(numbers)) > 0
        lost = earning[meets[places].reshape(-1, self._table.extents.shape[1]).any(axis=1)]
        return 0.5 * float((self.probabilities * self.s)[lost].sum())

    @cached_property
    def damages(self) -> tuple[Damage, ...]:
        """Every damage. The first use follows each governing curve to its end, which takes time."""
        return self.describe(range(len(self.s)))

    def breach(self, row: int) -> Breach:
        """One of `breaches`, without listing the rest."""
        return self._table.breach(row)

    def extent_of(self, row: int) -> int:
        """The lesser extent that governs a damage, or 0 for the full one."""
        return int(self._extents[row])

    def name(self, row: int) -> str:
        """Of one of `damages`, without describing it."""
        return case_name(self.condition.name, self.breach(row), self.extent_of(row))

    def describe(self, rows: Iterable[int]) -> tuple[Damage, ...]:
        """Some of `damages`, by position."""
        return describe_damages(self, rows)


def failure_warning(condition: str, rooms: Iterable[str]) -> str:
    return f"The solver failed at {condition} with {', '.join(rooms) or 'no room'} flooded. It counts as s = 0."


def partial_index(
    ship: Ship,
    condition: Condition,
    jobs: int | None,
    progress: Callable[[float], None] = lambda _: None,
    table: BreachTable | None = None,
    factors: SurvivalFactors | None = None,
    *,
    settled: np.ndarray | None = None,
) -> PartialIndex:
    """`factors` are those of an earlier calculation of the same rooms in the same condition.

    `settled` is a `flooding_s` whose finite entries are taken as they are.
    """
    table = table or breach_table(ship.subdivision, ship.dimensions, condition.loading.draught)
    floodings, factors = table.floodings, factors or SurvivalFactors(ship, condition, jobs)
    s = np.full(len(floodings), np.inf) if settled is None else settled.copy()
    failed = np.zeros(len(floodings), dtype=bool)

    def solve(numbers: np.ndarray, before: float) -> None:
        wanted = np.flatnonzero((np.bincount(numbers.ravel(), minlength=len(s)) > 0) & np.isinf(s)).tolist()
        s[wanted], failed[wanted] = factors.score(
            [floodings[number] for number in wanted], lambda share: progress(before + 0.5 * share)
        )

    solve(table.extents[:, 0], 0.0)
    # Nothing is lower than zero, so a lost damage needs no lesser extent.
    solve(table.extents[s[table.extents[:, 0]] > 0.0, 1:], 0.5)
    lowest, extents = np.full(len(table.extents), np.inf), np.zeros(len(table.extents), dtype=int)
    for extent, column in enumerate(s[table.extents.T]):
        lower = column < lowest - LOWER
        lowest[lower], extents[lower] = column[lower], extent
    progress(1.0)
    failures = tuple(ship.arrangement.room_names(floodings[i]) for i in np.flatnonzero(failed))
    return PartialIndex(factors, table, lowest, extents, len(floodings), failures, flooding_s=s)
