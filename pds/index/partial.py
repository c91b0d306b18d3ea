"""The partial index of one condition: every damage, each distinct flooding solved once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from pds.index.damages import describe_damages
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
        shares: dict[str, float] = {}
        for breach, share in zip(self._table.breaches, (0.5 * self.probabilities * self.s).tolist(), strict=True):
            group = f"{breach.first_zone}-{breach.last_zone}"
            shares[group] = shares.get(group, 0.0) + share
        return shares

    @cached_property
    def damages(self) -> tuple[Damage, ...]:
        """Every damage. The first use follows each governing curve to its end, which takes time."""
        return self.describe(range(len(self._table.breaches)))

    def extent_of(self, row: int) -> int:
        """The lesser extent that governs a damage, or 0 for the full one."""
        return int(self._extents[row])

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
) -> PartialIndex:
    """`factors` are those of an earlier calculation of the same rooms in the same condition."""
    table = table or breach_table(ship.subdivision, ship.dimensions, condition.loading.draught)
    breaches, floodings = table.breaches, table.floodings
    factors = factors or SurvivalFactors(ship, condition, jobs)
    s = np.full(len(floodings), np.inf)
    failed = np.zeros(len(floodings), dtype=bool)

    def advance(before: int, count: int, share: float) -> None:
        progress((before + share * count) / len(floodings))

    lowest, extents = np.full(len(breaches), np.inf), np.zeros(len(breaches), dtype=int)
    for extent, column in enumerate(table.extents.T):
        # Nothing is lower than zero, so a lost damage needs no further extent.
        wanted = np.unique(column[lowest > 0.0])
        wanted = wanted[np.isinf(s[wanted])]
        if len(wanted):
            report = partial(advance, np.isfinite(s).sum(), len(wanted))
            s[wanted], failed[wanted] = factors.score([floodings[i] for i in wanted.tolist()], report)
        lower = s[column] < lowest - LOWER
        lowest[lower], extents[lower] = s[column][lower], extent
    progress(1.0)
    failures = tuple(ship.arrangement.room_names(floodings[i]) for i in np.flatnonzero(failed))
    return PartialIndex(factors, table, lowest, extents, len(floodings), failures)
