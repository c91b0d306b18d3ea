"""Apply a standard's criteria to damage cases in one condition."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from damage.flooding import heeling, tanks
from damage.flooding.cores import Map, available_cores, threaded_map
from damage.flooding.curves import Curve
from damage.flooding.residual import Residual, describe, is_listing
from damage.flooding.sequence import Plan, run_plans
from damage.flooding.solver import Flooder
from damage.flooding.water_on_deck import WaterOnDeck
from damage.rooms.connections import CONNECTION_KINDS
from damage.rooms.roro_decks import DeckFloor
from damage.rooms.states import State, Step, numbers_in
from hydro.flotation import Waterplane
from hydro.kernels import curve_features
from pds.model.ship import Condition, Ship
from pds.model.standard_schema import StandardTable
from pds.standards import EQUILIBRIUM, shortcuts
from pds.standards.cases import DamageCase
from pds.standards.catalogue import names_at, names_in, uses_deck_edge
from pds.standards.intact_measures import IntactMeasures, criteria_set, flooding_angle, lacking_inputs
from pds.standards.results import CaseResult, Check, worst_of_each
from pds.standards.stages import Stage, plan_case
from pds.values.formulas import Formula, Values

_ROLES = {
    "unprotected": curve_features.ENDS_RANGE,
    "weathertight": curve_features.DRY_AT_REST,
    "pipe": curve_features.DRY_AT_REST,
}
_STEP, _INTACT_STEP = 1.0, 0.25  # degrees between the samples of an area
_STAGES = ("intermediate", "final", "water_on_deck")
_BATCH = 200  # cases
_OFF_CENTRE = 0.001  # of the breadth: flooded rooms whose centre is nearer the centreline are symmetric
# With water on deck a curve is followed this far beyond equilibrium; no criterion looks further.
_RANGE_WITH_WATER = 30.0


class _CheckedSide(NamedTuple):
    """One side of one state."""

    checks: list[Check]
    side: Curve | Residual
    final: bool
    full_tanks: int
    water_on_deck: float | None


@dataclass(frozen=True)
class _Course:
    """One case with one set of full tanks."""

    full_tanks: int
    end: State
    checked: list[_CheckedSide]

    @cached_property
    def least_share(self) -> float:
        return round(min(check.share for one in self.checked for check in one.checks), 9)


class _Criterion(NamedTuple):
    name: str
    relation: str
    unit: str
    when: Callable[[Values], float]
    limit: Callable[[Values], float]
    value: Callable[[Values], float]


def _reader(formula: Formula) -> Callable[[Values], float]:
    """Most limits and conditions name nothing, so they are reckoned only once."""
    if formula.names:
        return lambda values: values.of(formula)
    constant = cache(partial(Values({}).of, formula))
    return lambda _: constant()


def _residual(side: Curve | Residual) -> Residual:
    return side.residual if isinstance(side, Curve) else side


class CriteriaCheck:
    """Unless it is `exact`, it takes the shortcuts that suit the ship and the standard."""

    def __init__(
        self,
        ship: Ship,
        standard: StandardTable,
        condition: Condition,
        known: Mapping[str, Any],
        jobs: int | None,
        *,
        exact: bool = False,
    ) -> None:
        self._ship, self._standard, self._condition, self._known = ship, standard, condition, known
        self._fixed = {**criteria_set(ship, condition), **known}
        self.lacking: dict[str, str] = {}  # each criterion that lacks an input, with the reason
        self.measured: set[str] = set()  # the names on which the others rest
        permeability = tuple(room.permeability[condition.loading.basis] for room in ship.arrangement.rooms)
        self._flooder = Flooder(ship.arrangement, condition.loading, (_ROLES, _ROLES), jobs, permeability)
        self._sides: dict[tuple[Flooder, State], list[Curve | Residual]] = {}
        self._jobs = jobs or available_cores()
        self._deck_edge = ship.margin_edge if uses_deck_edge(standard) else np.empty((0, 3))
        self._intact = IntactMeasures(ship, condition, self._flooder)
        self._criteria = {stage: list(self._criteria_at(stage)) for stage in _STAGES}
        self._names = {stage: names_at(standard, stage) for stage in _STAGES}
        # No estimate bounds the heel of an interpolated peak.
        self._quick = (
            not exact
            and bool(standard.damages)
            and len(ship.hull.faces) >= shortcuts.FEWEST_TRIANGLES
            and not any("gz_max_heel" in names for names in self._names.values())
        )

    def _criteria_at(self, stage: str) -> Iterator[_Criterion]:
        """Without those that are known beforehand not to apply, and those that lack an input."""
        standard, fixed = self._standard, self._fixed
        lacks = lacking_inputs(self._ship, self._condition, damaged=bool(standard.damages))
        for one in standard.criteria:
            if not (limit := one.at_least or one.at_most) or not one.holds_at(stage):
                continue
            if names_in(standard, [one.when]) <= fixed.keys() and not Values(fixed).of(one.when):
                continue
            names = names_in(standard, [one.when, limit, one.value]) - standard.where.keys()
            if missing := sorted(names & lacks.keys()):
                self.lacking[one.name] = lacks[missing[0]]
                continue
            self.measured |= names
            relation = "at_least" if one.at_least else "at_most"
            yield _Criterion(one.name, relation, one.unit, _reader(one.when), _reader(limit), _reader(one.value))

    def _curves(self, flooder: Flooder, state: State, pair: np.ndarray, one_side: bool) -> Iterator[Curve | Residual]:
        """Both sides of a state with no list, and of the intact ship; otherwise the low side."""
        listing = is_listing(pair)
        for turn in range(1 if listing or one_side else 2):
            found = describe(self._ship.arrangement, self._condition.loading, pair, turn)
            if found.heel is None:
                yield found
                continue
            levers = partial(heeling.levers, flooder, state, found.side)
            step = _STEP if self._standard.damages else _INTACT_STEP
            curve = Curve(found, float(pair[turn, curve_features.UPRIGHT_GM]), listing, levers, step)
            yield curve
            if listing and not self._standard.damages:
                yield heeling.against_the_list(flooder, state, curve)

    def _is_symmetric(self, state: State) -> bool:
        """Whether the flooding itself is, whatever list the loading gives."""
        rooms, ship = numbers_in(state.wet & ~state.full), self._ship
        solids = [ship.arrangement.rooms[room].solid for room in rooms]
        volumes = self._flooder.permeability[list(rooms)] * [solid.volume for solid in solids]
        moment = volumes @ np.array([solid.centroid[1] - ship.hull.centre[1] for solid in solids])
        return bool(abs(moment) <= _OFF_CENTRE * ship.dimensions.breadth * volumes.sum())

    def _solve(self, flooder: Flooder, wanted: Sequence[State]) -> list[Waterplane | None]:
        states = [state for state in dict.fromkeys(wanted) if (flooder, state) not in self._sides]
        if states:
            if self._quick:
                at_rest = not shortcuts.AT_REST.isdisjoint(self._names["intermediate"])
                pairs, one_sided = shortcuts.summarise(flooder, states, always_at_rest=at_rest)
            else:
                pairs, one_sided = flooder.summarise(states), np.zeros(len(states), dtype=bool)
            for state, pair, one_side in zip(states, pairs, one_sided.tolist(), strict=True):
                self._sides[flooder, state] = list(self._curves(flooder, state, pair, one_side))
        return [_residual(self._sides[flooder, state][0]).waterplane for state in wanted]

    def _plan(self, case: DamageCase, full_tanks: int) -> Plan[list[Stage]]:
        stages = yield from plan_case(self._flooder, self._standard, case.rooms, full_tanks)
        for step, flooder in stages:
            if flooder is not self._flooder:
                self._solve(flooder, [step.state])
        return stages

    def _measures(self, curve: Curve, stage: str, case: DamageCase, state: State, seconds: float) -> dict[str, Any]:
        found, names = curve.residual, self._names[stage]
        assert found.waterplane is not None
        measures = {
            "heel": abs(found.heel or 0.0),
            "draught": found.draught,
            "trim": found.trim,
            "gm": found.gm,
            "upright_gm": curve.upright_gm,
            "gz_max": found.gz_max,
            "gz_max_heel": abs(found.gz_max_heel or 0.0),
            "range": found.range,
            "range_end": abs(found.range_end or 0.0),
            "flooding_angle": flooding_angle(curve),
            "has_openings": found.opening_freeboard is not None,
            "opening_freeboard": math.inf if found.opening_freeboard is None else found.opening_freeboard,
            "displacement": self._condition.loading.displacement - self._flooder.outflow(state),
            "heeling_moment": self._condition.moments.greatest,
            "compartments": case.compartments,
            "equalisation_time": seconds,
            "area": curve.area,
            "greatest_gz": curve.greatest,
        }
        if "symmetric" in names:
            measures["symmetric"] = not curve.listing or (state.final and self._is_symmetric(state))
        if "deck_freeboard" in names:
            measures["deck_freeboard"] = found.waterplane.height_of(self._deck_edge).min(initial=math.inf)
        if self._quick and stage == "final":
            measures["area"] = partial(heeling.tabled_area, self._flooder, state, curve)
        return measures if self._standard.damages else measures | self._intact.of(curve, self.measured)

    def _checks(self, side: Curve | Residual, stage: str, case: DamageCase, step: Step, seconds: float) -> list[Check]:
        place = self._condition.name, case.name, step.name
        afloat = Check(EQUILIBRIUM, *place, "at_least", 1.0, float(isinstance(side, Curve)), "")
        if not isinstance(side, Curve):
            return [replace(afloat, stage=f"{step.name}: {side.outcome.value}", actual=None)]
        values, checks = Values({**self._fixed, **self._measures(side, stage, case, step.state, seconds)}), [afloat]
        for name, relation, unit, when, limit, value in self._criteria[stage]:
            if when(values):
                checks.append(Check(name, *place, relation, limit(values), value(values), unit))
        return checks

    def _with_water_on_deck(self, case: DamageCase, step: Step, full_tanks: int) -> Iterator[_CheckedSide]:
        """On each ro-ro deck in turn. A further deck is passed over where it is too high to take any."""
        dry, formula = self._sides[self._flooder, step.state], self._standard.water_on_deck
        planes = [plane for side in dry if (plane := _residual(side).waterplane)]
        if formula is None or not planes:
            return
        wet, waterline = step._replace(name="water on deck"), self._ship.conditions["ds"].loading.draught
        for deck in self._ship.roro_decks:
            if not (rooms := step.state.rooms & deck):
                continue
            floor = DeckFloor.of(self._ship.arrangement, rooms, waterline)
            freeboard = min(floor.freeboard(plane, case.aft, case.forward) for plane in planes)
            height = Values({**self._known, "roro_freeboard": freeboard}).of(formula)
            sides = dry if deck == self._ship.roro_deck else []
            if height > 0.0:
                sides = WaterOnDeck(self._flooder, step.state, rooms, height, floor).curves(_RANGE_WITH_WATER)
            for side in sides:
                yield _CheckedSide(self._checks(side, "water_on_deck", case, wet, 0.0), side, True, full_tanks, height)

    def _checked_sides(self, case: DamageCase, stages: list[Stage], full_tanks: int) -> Iterator[_CheckedSide]:
        """The final states come first, so that they are named where an earlier one is no worse."""
        seconds = max(step.seconds or 0.0 for step, _ in stages)
        for step, flooder in sorted(stages, key=lambda stage: not stage.step.state.final):
            stage = "final" if step.state.final else "intermediate"
            for side in self._sides[flooder, step.state]:
                yield _CheckedSide(
                    self._checks(side, stage, case, step, seconds), side, step.state.final, full_tanks, None
                )
            if step.state.final:
                yield from self._with_water_on_deck(case, step, full_tanks)

    def _tank_groups(self, case: DamageCase) -> list[int]:
        """The tanks that may be full or empty. A loading that lists its tanks leaves no choice."""
        arrangement = self._ship.arrangement
        if self._condition.loading.liquids:
            return []
        return tanks.tank_groups(arrangement, arrangement.network.spread(case.rooms, CONNECTION_KINDS))

    def _search(self, cases: Sequence[DamageCase], each: Map) -> list[dict[int, _Course]]:
        """Each case's course by its full tanks: the first trials, then one tank changed from the least margin."""
        groups = [self._tank_groups(case) for case in cases]
        found: list[dict[int, _Course]] = [{} for _ in cases]
        wanted = [list(tanks.first_trials(self._ship.arrangement, own)) for own in groups]
        for _ in range(tanks.MOST_ROUNDS + 1):
            fresh = list(
                dict.fromkeys((n, full) for n, own in enumerate(wanted) for full in own if full not in found[n])
            )
            steps = run_plans(
                {(n, full): self._plan(cases[n], full) for n, full in fresh}, partial(self._solve, self._flooder)
            )
            courses = each(self._course, [cases[n] for n, _ in fresh], map(steps.get, fresh), [key[1] for key in fresh])
            for (n, full), course in zip(fresh, courses, strict=True):
                found[n][full] = course
            if not any(groups):
                break
            worst = (min(tried.values(), key=lambda course: course.least_share).full_tanks for tried in found)
            wanted = list(map(tanks.one_changed, worst, groups))
        return found

    def _course(self, case: DamageCase, stages: list[Stage], full_tanks: int) -> _Course:
        return _Course(full_tanks, stages[-1].step.state, list(self._checked_sides(case, stages, full_tanks)))

    def _result(self, case: DamageCase, courses: Mapping[int, _Course]) -> CaseResult:
        checked = [one for course in courses.values() for one in course.checked]
        shown = min((one for one in checked if one.final), key=lambda one: round(min(c.share for c in one.checks), 9))
        vents = [] if case.rooms else [heeling.downflooding(self._flooder, State(0), side) for side in (1, -1)]
        angle, vent = min(filter(None, vents), default=(None, None))
        names = self._ship.arrangement.room_names
        return CaseResult(
            name=case.name,
            condition=self._condition.name,
            side=case.side,
            aft=case.aft,
            forward=case.forward,
            compartments=case.compartments,
            rooms=names(case.rooms),
            full_tanks=names(shown.full_tanks),
            outflow=self._flooder.outflow(courses[shown.full_tanks].end),
            water_on_deck=max((one.water_on_deck for one in checked if one.water_on_deck is not None), default=None),
            downflooding_angle=angle,
            downflooding_opening=vent,
            residual=_residual(shown.side),
            checks=worst_of_each(check for one in checked for check in one.checks),
            curve=shown.side if isinstance(shown.side, Curve) else None,
            weather=min(self._intact.weathers.values(), key=lambda one: round(one.ratio, 6), default=None),
        )

    def _results(self, cases: Sequence[DamageCase], each: Map) -> Iterator[CaseResult]:
        return each(self._result, cases, self._search(cases, each))

    def _by_shortcuts(self, cases: Sequence[DamageCase], each: Map) -> Iterator[CaseResult]:
        """Close calls take the exact path. So does a search among many tanks, which a near tie could turn aside."""
        plain = [case for case in cases if len(self._tank_groups(case)) <= tanks.MOST_TRIED_IN_FULL]
        # What is left to measure is mostly Python, over which threads would only contend.
        results = self._results(plain, each if self._standard.water_on_deck else map)
        found = {case: one for case, one in zip(plain, results, strict=True) if not shortcuts.is_close_call(one.checks)}
        if rest := [case for case in cases if case not in found]:
            exact = CriteriaCheck(self._ship, self._standard, self._condition, self._known, self._jobs, exact=True)
            found.update(zip(rest, exact._results(rest, each), strict=True))
        return (found[case] for case in cases)

    def results(self, cases: Sequence[DamageCase]) -> Iterator[CaseResult]:
        """In order, a batch at a time. The kernels release the interpreter, so exact curves are measured on threads."""
        with threaded_map(self._jobs) as each:
            for start in range(0, len(cases), _BATCH):
                batch = cases[start : start + _BATCH]
                yield from self._by_shortcuts(batch, each) if self._quick else self._results(batch, each)
