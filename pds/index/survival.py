"""The factor s of a damage: the least over its stages, with its tanks as full or empty as is worst."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from damage.flooding import tanks
from damage.flooding.cores import Advance
from damage.flooding.sequence import Plan, plan_stages, run_plans
from damage.rooms.connections import CONNECTION_KINDS, OPEN
from damage.rooms.states import State, States, Step, as_array
from hydro.flotation import Waterplane
from pds.index.explaining import explain
from pds.index.records import LOWER, Survival
from pds.index.stage_factors import StageFactors
from pds.model.ship import Condition, Ship

_FAILED = -1.0  # in place of s: worse than any, so that a failure is never hidden


class Scores(NamedTuple):
    """One entry per flooding."""

    s: np.ndarray
    failed: np.ndarray


class Course(NamedTuple):
    """The worst way that was found for one flooding to go."""

    s: float
    full_tanks: int
    steps: list[Step]
    failed: bool


class SurvivalFactors:
    """Applies SOLAS II-1/7-2 to floodings of one condition. A flooding is the set of rooms breached."""

    def __init__(self, ship: Ship, condition: Condition, jobs: int | None = None, *, exact: bool = False) -> None:
        self.ship, self.condition = ship, condition
        self.stages = StageFactors(ship, condition, jobs, exact=exact)
        self._worst: dict[int, tuple[int, float]] = {}  # by flooding: the full tanks, and s or `_FAILED`
        self._steps: dict[tuple[int, int], list[Step]] = {}  # by flooding and full tanks, where there are stages

    def _spread(self, floodings: np.ndarray, kinds: tuple[str, ...] = (OPEN,)) -> np.ndarray:
        network = self.ship.arrangement.network
        if not any(network.sources[kind] for kind in kinds):
            return floodings
        return as_array(network.spread(rooms, kinds) for rooms in floodings.tolist())

    def _has_stages(self, wet: np.ndarray) -> np.ndarray:
        if staged := self.ship.arrangement.network.staged:
            return (wet & staged != 0) | self.ship.timing.follow_openings
        return np.full(len(wet), self.ship.timing.follow_openings)

    def _plan(self, flooding: int, full: int) -> Plan[list[Step]]:
        steps = yield from plan_stages(self.stages.flooder, self.ship.timing, flooding, full)
        yield [step.state for step in steps]
        return steps

    def _planes(self, states: list[State]) -> list[Waterplane | None]:
        rows = self.stages.solve(states)
        planes = self.stages.solved.table[rows, -3:].tolist()
        return [None if math.isnan(plane[0]) else Waterplane(*plane) for plane in planes]

    def _rows(
        self, floodings: np.ndarray, wet: np.ndarray, full: np.ndarray, advance: Advance = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Solve every state of each flooding with those tanks full. Returns for each state its flooding and its row."""
        arrangement, has_stages = self.ship.arrangement, self._has_stages(wet)
        plain, staged = np.flatnonzero(~has_stages), np.flatnonzero(has_stages)
        keys = wet[plain] & ~full[plain]
        if arrangement.opened_into & arrangement.tanks:
            keys |= (wet[plain] & full[plain] & arrangement.opened_into) << len(arrangement.rooms)
        share = len(plain) / max(len(wet), 1)
        rows = self.stages.solve(
            States(keys.tolist(), len(arrangement.rooms)), advance and (lambda done: advance(share * done))
        )
        if not len(staged):
            return plain, rows
        asked = list(zip(floodings[staged].tolist(), full[staged].tolist(), strict=True))
        plans = {key: self._plan(*key) for key in asked if key not in self._steps}
        self._steps |= run_plans(plans, self._planes, advance and (lambda left: advance(1.0 - left / len(wet))))
        owners = np.repeat(staged, [len(self._steps[key]) for key in asked])
        states = [step.state for key in asked for step in self._steps[key]]
        return np.concatenate([plain, owners]), np.concatenate([rows, self.stages.solve(states)])

    def _try(self, floodings: np.ndarray, wet: np.ndarray, full: np.ndarray, advance: Advance) -> tanks.Tried:
        owners, rows = self._rows(floodings, wet, full, advance)
        s, _, failed, heels, *_ = self.stages.solved.table[rows].T
        merit, heel = np.ones(len(full)), np.zeros(len(full))
        np.minimum.at(merit, owners, np.where(failed, _FAILED, s))
        np.maximum.at(heel, owners, np.abs(np.nan_to_num(heels)))
        return tanks.Tried(full, merit, heel.round(4))

    def _search(self, floodings: np.ndarray, advance: Advance) -> None:
        arrangement, wet = self.ship.arrangement, self._spread(floodings)
        has_tanks = arrangement.tanks and not self.condition.loading.liquids
        first = 0.3 if has_tanks else 1.0
        empty = self._try(floodings, wet, floodings & 0, advance and (lambda done: advance(first * done)))
        full, merit, _ = empty
        if has_tanks:
            reached, rounds = wet.copy(), itertools.count()
            for row in np.flatnonzero(self._has_stages(wet)).tolist():
                reached[row] |= self._steps[floodings[row], 0][-1].state.wet

            def attempt(rows: np.ndarray, fillings: np.ndarray) -> tanks.Tried:
                left = (1.0 - first) * 0.5 ** next(rounds)
                report = advance and (lambda done: advance(1.0 - left * (1.0 - 0.5 * done)))
                return self._try(floodings[rows], wet[rows], fillings, report)

            reaches = self._spread(reached, CONNECTION_KINDS)
            full, merit = tanks.worst_fillings(arrangement, reaches, empty, attempt, LOWER)
        self._worst.update(zip(floodings.tolist(), zip(full.tolist(), merit.tolist(), strict=True), strict=True))

    def _found(self, floodings: Sequence[int], advance: Advance = None) -> list[tuple[int, float]]:
        if new := [rooms for rooms in dict.fromkeys(floodings) if rooms not in self._worst]:
            self._search(as_array(new), advance)
        return [self._worst[rooms] for rooms in floodings]

    def rows(self, floodings: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
        """For each state of each flooding's course: the place of the flooding, and the row in `stages.solved`."""
        breached = as_array(floodings)
        return self._rows(breached, self._spread(breached), as_array(full for full, _ in self._found(floodings)))

    def courses(self, floodings: Sequence[int]) -> list[Course]:
        arrangement = self.ship.arrangement

        def steps(rooms: int, full: int) -> list[Step]:
            staged = self._steps.get((rooms, full))
            return staged or [Step("final", arrangement.state(arrangement.network.spread(rooms), full))]

        return [
            Course(max(merit, 0.0), full, steps(rooms, full), merit < 0.0)
            for rooms, (full, merit) in zip(floodings, self._found(floodings), strict=True)
        ]

    def score(self, floodings: Sequence[int], advance: Advance = None) -> Scores:
        """s of each flooding. `advance` is called with the share done."""
        merits = np.array([merit for _, merit in self._found(floodings, advance)])
        return Scores(np.maximum(merits, 0.0), merits < 0.0)

    def explain(self, floodings: Sequence[int]) -> list[Survival]:
        """The record of each flooding, from the whole curve of every stage."""
        return explain(self, floodings)
