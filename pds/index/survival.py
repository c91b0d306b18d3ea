"""The factor s of a damage: the least over its stages, with its tanks as full or empty as is worst."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from damage.flooding import tanks
from damage.flooding.cores import Advance
from damage.flooding.sequence import Plan, plan_stages, run_plans
from damage.rooms.connections import CONNECTION_KINDS
from damage.rooms.states import State, Step
from hydro.flotation import Waterplane
from pds.index.explaining import explain
from pds.index.records import LOWER, Survival
from pds.index.stage_factors import SolvedStage, StageFactors
from pds.model.ship import Condition, Ship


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
        self._courses: dict[int, Course] = {}

    def _try(self, flooding: int, fillings: list[int]) -> Plan[list[Course]]:
        """The course of a flooding with each set of full tanks."""
        arrangement, timing = self.ship.arrangement, self.ship.timing
        rooms, sequences = arrangement.network.spread(flooding), []
        for full in fillings:
            if rooms & arrangement.network.staged or timing.follow_openings:
                sequences.append((yield from plan_stages(self.stages.flooder, timing, flooding, full)))
            else:
                sequences.append([Step("final", arrangement.state(rooms, full))])
        yield [step.state for steps in sequences for step in steps]
        courses = []
        for full, steps in zip(fillings, sequences, strict=True):
            solved = [self.stages.solved[step.state] for step in steps]
            courses.append(Course(min(one.s for one in solved), full, steps, any(one.failed for one in solved)))
        return courses

    def _worst(self, flooding: int) -> Plan[Course]:
        arrangement = self.ship.arrangement
        (worst,) = yield from self._try(flooding, [0])
        reach = arrangement.network.spread(flooding | worst.steps[-1].state.wet, CONNECTION_KINDS)
        groups = tanks.tank_groups(arrangement, reach) if worst.s > 0.0 and not self.condition.loading.liquids else []
        tried = {0: worst}

        def attempt(fillings: Iterable[int]) -> Plan[bool]:
            """Whether any of them was still worth trying."""
            nonlocal worst
            fresh = [full for full in dict.fromkeys(fillings) if full not in tried]
            if not fresh or worst.s <= 0.0:
                return False
            for course in (yield from self._try(flooding, fresh)):
                tried[course.full_tanks] = course
                worst = course if course.s < worst.s - LOWER or course.failed else worst
            return True

        def most_heeled() -> Course:
            return max((course for course in tried.values() if course.s <= worst.s + LOWER), key=self._heel)

        yield from attempt(tanks.first_trials(arrangement, groups))
        # Where s is level, as it is at 1, it shows no way down. The heel does.
        for start in (lambda: worst, most_heeled) if len(groups) > tanks.MOST_TRIED_IN_FULL else ():
            for _ in range(tanks.MOST_ROUNDS):
                if not (yield from attempt(tanks.one_changed(start().full_tanks, groups))):
                    break
        return worst

    def _heel(self, course: Course) -> float:
        """The greatest at any stage, rounded so that upright ships tie."""
        heels = (self.stages.solved[step.state].heel for step in course.steps)
        return round(max((abs(heel) for heel in heels if not math.isnan(heel)), default=0.0), 4)

    def _settle(self, floodings: Sequence[int], advance: Advance = None) -> list[SolvedStage | Course]:
        """The solved stage of each flooding that has only one state, and the course of each other one."""
        arrangement, solved = self.ship.arrangement, self.stages.solved
        involved, follow = arrangement.network.staged | arrangement.tanks, self.ship.timing.follow_openings
        spread = map(arrangement.network.spread, floodings) if arrangement.connections else floodings
        states = [None if follow or rooms & involved else State(rooms) for rooms in spread]
        plans = {
            flooding: self._worst(flooding)
            for flooding, state in zip(floodings, states, strict=True)
            if state is None and flooding not in self._courses
        }
        plain = [state for state in states if state]
        total = len(plain) + len(plans)
        self.stages.solve(plain, advance and (lambda share: advance(share * len(plain) / total)))

        def planes(asked: list[State]) -> list[Waterplane | None]:
            self.stages.solve(asked)
            return [solved[state].waterplane for state in asked]

        self._courses |= run_plans(plans, planes, advance and (lambda left: advance(1.0 - left / total)))
        return [
            solved[state] if state else self._courses[rooms] for rooms, state in zip(floodings, states, strict=True)
        ]

    def courses(self, floodings: Sequence[int]) -> list[Course]:
        spread = self.ship.arrangement.network.spread
        return [
            found
            if isinstance(found, Course)
            else Course(found.s, 0, [Step("final", State(spread(rooms)))], found.failed)
            for rooms, found in zip(floodings, self._settle(floodings), strict=True)
        ]

    def score(self, floodings: Sequence[int], advance: Advance = None) -> Scores:
        """s of each flooding. `advance` is called with the share done."""
        courses = self._settle(floodings, advance)
        return Scores(np.array([course.s for course in courses]), np.array([course.failed for course in courses]))

    def explain(self, floodings: Sequence[int]) -> list[Survival]:
        """The record of each flooding, from the whole curve of every stage."""
        return explain(self, floodings)
