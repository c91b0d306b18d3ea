"""The least GM at the three draughts, and the limiting curve (SOLAS II-1/5-1).

The draughts share the margin by reaching the same partial index, as far as each can and must. The index is
neither smooth nor monotonic in GM, so each search takes the first success on a rising grid and halves from there.
"""

import itertools
import math
import threading
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydro.errors import InputError
from hydro.upright import hydrostatics
from pds.index.attained import Result, attained_index, collector_paused
from pds.index.partial import partial_index
from pds.index.prescribed import Prescription, prescriptions
from pds.index.survival import SurvivalFactors
from pds.index.verdict import standards_left_aside, try_prescription
from pds.model.ship import Ship
from pds.rules.reg7_attained_index import WEIGHTS, weighted_index

LEAST_GM = 0.05
SHARING = (
    "Each draught is given the least GM at which its partial index reaches one common value, chosen so that A = R. "
    "A draught that needs more for its floor or a prescribed damage, or that cannot reach the value, is held there "
    "and the others make up the difference. Where an index jumps past the value, the surplus lowers the GM at ds first."
)
HELD = "held"
_GRID_RATIO = 1.4
_CURVE_STEPS = 5  # between two draughts


class LimitPoint(NamedTuple):
    draught: float
    trim: float
    kmt: float
    gm: float | None  # the greater of damage_gm and intact_gm
    kg: float | None
    damage_gm: float
    intact_gm: float | None  # None if no GM meets the intact criteria
    governed_by: str


@dataclass(frozen=True)
class LimitingGM:
    """What `limiting_gm` returns. If no GM suffices, `gm` and `curve` are empty and `reason` says why.

    The GMs are those of the ship as modelled. `result.verdict` and `result.findings` say whether they can be trusted.
    """

    gm: Mapping[str, float]
    governed_by: Mapping[str, str]
    curve: tuple[LimitPoint, ...]
    result: Result  # the full run at the limit, or else at the best GM found
    reason: str | None
    warnings: tuple[str, ...]
    held: tuple[str, ...] = ()
    gm_alone: Mapping[str, float | None] = field(default_factory=dict)  # with the other two as in the file

    @property
    def feasible(self) -> bool:
        return self.reason is None


@dataclass
class _Sample:
    """One draught at one GM. The index costs far more than the prescribed damages, so it is found on demand."""

    ship: Ship
    name: str
    rules: tuple[Prescription, ...]
    jobs: int | None

    @cached_property
    def failed_rule(self) -> str | None:
        factors = [
            SurvivalFactors(self.ship, conditions[self.name], self.jobs) for conditions in self.ship.condition_sets
        ]
        failed = (rule for rule in self.rules if not try_prescription(self.ship, rule, factors).requirement.met)
        return next((f"regulation {rule.regulation}" for rule in failed), None)

    @cached_property
    def by_trim(self) -> list[float]:
        return [partial_index(self.ship, trims[self.name], self.jobs).attained for trims in self.ship.condition_sets]

    @property
    def attained(self) -> float:
        return min(self.by_trim)

    @property
    def shortfall(self) -> str | None:
        """What is not met, the index aside."""
        return "partial floor" if self.attained < self.ship.required.partial_floor else self.failed_rule

    def reaches(self, target: float | np.ndarray) -> bool:
        """The target is one for all trims, or one for each."""
        return self.failed_rule is None and bool(
            np.all(np.maximum(target, self.ship.required.partial_floor) <= self.by_trim)
        )


@dataclass
class _Draught:
    """One draught's index as a function of GM in whole millimetres."""

    ship: Ship
    name: str
    rules: tuple[Prescription, ...]
    jobs: int | None
    notify: Callable[[], None]
    samples: dict[int, _Sample] = field(default_factory=dict)
    earlier: Mapping[int, _Sample] = field(default_factory=dict)  # of another search: they save work, but do not steer

    @cached_property
    def as_given(self) -> _Sample:
        return _Sample(self.ship, self.name, self.rules, self.jobs)

    def at(self, gm: int) -> _Sample:
        if gm not in self.samples:
            ship = self.ship.with_gm({self.name: gm / 1000.0})
            self.samples[gm] = self.earlier.get(gm) or _Sample(ship, self.name, self.rules, self.jobs)
            self.notify()
        return self.samples[gm]

    def _grid(self) -> Iterator[int]:
        # The grid ends with G at the baseline.
        most, gm = int(1000.0 * self.ship.conditions[self.name].loading.kmt), round(1000.0 * LEAST_GM)
        while gm < most:
            yield gm
            gm = max(gm + 150, round(gm * _GRID_RATIO))
        yield max(most, round(1000.0 * LEAST_GM))

    def least(self, target: float | np.ndarray, *, also: Collection[int] = ()) -> int | None:
        """The least GM found that reaches the target and meets the rest. `also` adds GMs to the grid."""
        if not any(self.at(gm).reaches(target) for gm in sorted({*self._grid(), *also})):
            return None
        high = min(gm for gm, sample in self.samples.items() if sample.reaches(target))
        low = max((gm for gm in self.samples if gm < high), default=high - 1)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self.at(middle).reaches(target) else (middle, high)
        return high

    def best(self) -> int:
        return max(sorted(self.samples), key=lambda gm: (self.samples[gm].shortfall is None, self.samples[gm].attained))

    def governing(self, gm: int) -> str:
        if gm <= round(1000.0 * LEAST_GM):
            return "least GM searched"
        return self.at(gm - 1).shortfall or "index"


def _common_index(required: float, lowest: Mapping[str, float], highest: Mapping[str, float]) -> float:
    low, high = 0.0, 1.0
    for _ in range(50):
        middle = 0.5 * (low + high)
        reached = weighted_index({name: min(max(middle, lowest[name]), highest[name]) for name in lowest})
        low, high = (low, middle) if reached >= required + 1e-12 else (middle, high)
    return high


def _alone(draught: _Draught, held: Mapping[str, _Sample], required: float) -> int | None:
    """The least GM of one draught that makes up what the other two leave, trim by trim."""
    if any(sample.shortfall for sample in held.values()):
        return None
    earned = sum(WEIGHTS[name] * np.array(sample.by_trim) for name, sample in held.items())
    target = (required + 1e-12 - earned) / WEIGHTS[draught.name]
    if np.max(target) > 1.0:
        return None
    # The grid could step over the file's own GM, and so ask more of a ship that complies.
    own = math.ceil(1000.0 * draught.ship.conditions[draught.name].loading.gm - 1e-6)
    return draught.least(target, also=[max(own, round(1000.0 * LEAST_GM))])


@collector_paused()
def _search(
    draughts: Mapping[str, _Draught], held: Mapping[str, _Sample], required: float, pool: Executor
) -> tuple[dict[str, int], str | None]:
    """The GM of each draught that is not held, and why it does not suffice if it does not."""
    if not draughts:
        return {}, None
    if unmet := [f"the {one.shortfall} limit is not met at {name}" for name, one in held.items() if one.shortfall]:
        return {}, "; ".join(unmet)
    if len(draughts) == 1:
        (draught,) = draughts.values()
        if (found := _alone(draught, held, required)) is not None:
            return {draught.name: found}, None
    fixed = {name: sample.attained for name, sample in held.items()}

    def least(targets: Mapping[str, float]) -> dict[str, int | None]:
        # Side by side, so that the kernels of one draught fill the cores while another plans its stages.
        started = {name: pool.submit(draughts[name].least, target) for name, target in targets.items()}
        return {name: future.result() for name, future in started.items()}

    floors = least(dict.fromkeys(draughts, 0.0))
    gms = {name: draughts[name].best() if gm is None else gm for name, gm in floors.items()}
    blocked = [f"the {draughts[n].at(gms[n]).shortfall} limit is not met at {n}" for n in gms if floors[n] is None]
    if blocked:
        return gms, "; ".join(blocked)

    def partials() -> dict[str, float]:
        return fixed | {name: draughts[name].at(gm).attained for name, gm in gms.items()}

    lowest, highest = partials(), dict.fromkeys(draughts, 1.0) | fixed
    for _ in range(len(draughts) + 1):
        target = _common_index(required, lowest, highest)
        for name, gm in least({name: min(target, highest[name]) for name in draughts}).items():
            gms[name] = draughts[name].best() if gm is None else gm
            highest[name] = draughts[name].at(gms[name]).attained if gm is None else highest[name]
        if weighted_index(partials()) >= required:
            break
    else:
        return gms, f"A reaches only {weighted_index(partials()):.5f}"
    # Where an index jumps past the common value, the others need less.
    for name, draught in draughts.items():
        surplus = weighted_index(partials()) - required - 1e-12
        gms[name] = min(gms[name], draught.least(partials()[name] - surplus / WEIGHTS[name]) or gms[name])
    return gms, None


def limit_curve(ship: Ship, governed_by: Mapping[str, str]) -> tuple[LimitPoint, ...]:
    """From dl to ds, the damage limit and the trim linear between the draughts. KG is derived, never interpolated."""
    from pds.standards.assessment import intact_limit

    names = ("dl", "dp", "ds")
    corners = np.array(
        [
            (three[0].draught, three[0].gm, *(loading.trim for loading in three))
            for three in ([conditions[name].loading for conditions in ship.condition_sets] for name in names)
        ]
    )
    steps = (np.linspace(start, end, _CURVE_STEPS, endpoint=False) for start, end in itertools.pairwise(corners))
    points: dict[tuple[float, ...], LimitPoint] = {}
    for place, (draught, gm, *trims) in enumerate(np.concatenate([*steps, corners[-1:]]).round(9).tolist()):
        kmt = hydrostatics(ship.hull, draught, trim=trims[0], perpendiculars=ship.conditions["ds"].loading.marks).kmt
        limits = (intact_limit(ship, draught, trim) for trim in dict.fromkeys(trims))
        intact_gm, criterion = max(limits, key=lambda limit: math.inf if limit.gm is None else limit.gm)
        around = (names[place // _CURVE_STEPS], names[-(-place // _CURVE_STEPS)])
        cause = "damage: " + " / ".join(dict.fromkeys(governed_by[name] for name in around))
        if intact_gm is None or intact_gm > gm:
            cause = f"intact: {criterion}" + ", which no GM meets" * (intact_gm is None)
        least, kg = (None, None) if intact_gm is None else (max(gm, intact_gm), kmt - max(gm, intact_gm))
        points[draught, gm] = LimitPoint(draught, trims[0], kmt, least, kg, gm, intact_gm, cause)
    return tuple(points.values())


def _intact_warnings(curve: Sequence[LimitPoint]) -> Iterator[str]:
    if any(point.intact_gm is None for point in curve):
        yield "At some draughts no GM meets the intact criteria. There the curve has no limit to load to."
    if any(point.gm is not None and point.gm > point.damage_gm for point in curve):
        yield "The intact criteria need more GM than the damage rules at some draughts: load to the limiting curve."


def _setbacks(draughts: Mapping[str, _Draught], gms: Mapping[str, int]) -> Iterator[str]:
    for name, draught in draughts.items():
        limit = draught.at(gms[name]).attained
        for gm, sample in sorted(draught.samples.items()):
            if gm > gms[name] and (sample.shortfall or sample.attained < limit - 1e-4):
                unmet = f" and the {sample.shortfall} limit is not met" if sample.shortfall else ""
                yield (
                    f"At {name} a higher GM is not always better: at {gm / 1000:.3f} m the partial index is "
                    f"{sample.attained:.5f}{unmet}."
                )
                break


def _unconfirmed(result: Result, rules: Sequence[Prescription]) -> str:
    """What a full run misses of the requirements that the search is to meet."""
    asked = {"5-1", "6.1", *(rule.regulation for rule in rules)}
    return ", ".join(need.name for need in result.requirements if not need.met and need.regulation in asked)


def _confirmed_alone(name: str, draughts: Mapping[str, _Draught]) -> float | None:
    draught = replace(draughts[name], samples={}, earlier=draughts[name].samples)
    others = {other: draughts[other].as_given for other in draughts if other != name}
    if (gm := _alone(draught, others, draught.ship.required.value)) is None:
        return None
    return None if _unconfirmed(attained_index(draught.at(gm).ship, jobs=draught.jobs), draught.rules) else gm / 1000.0


def _no_limit(held: Sequence[str], reason: str | None, missed: str) -> str:
    if len(held) == len(WEIGHTS):
        return f"The ship file's GMs do not suffice. These are not met: {missed}."
    holding = f" with {' and '.join(held)} held" if held else ""
    reason = reason or f"a full run does not confirm {missed}"
    return f"No GM suffices{holding}, up to that of a centre of gravity at the baseline: {reason}."


def limiting_gm(
    ship: Ship,
    *,
    hold: Collection[str] = (),
    each_alone: bool = False,
    bottom_damage: bool = False,
    jobs: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> LimitingGM:
    """The least GMs, to the millimetre, that meet regulations 6 and 8 at every trim.

    Args:
        ship: A ship from `load_ship`.
        hold: Those of "ds", "dp" and "dl" that keep the ship's own GM. With all three, `feasible` says whether
            they suffice.
        each_alone: Whether to find `gm_alone` too: for each draught that is not held, its least GM with the other
            two as they are, or None if no GM suffices.
        bottom_damage: Whether regulation 9 must be met too.
        jobs: How many cores to use; by default all.
        progress: Is called with the share done, from 0 to 1.

    Returns:
        The GM in metres at ds, dp and dl, and the limiting curve. If no GM suffices, `reason` says why.

    Raises:
        InputError: If `hold` names another condition, or the subdivision makes too many damages.

    Examples:
        >>> import floodline
        >>> ship = floodline.load_ship(floodline.example_path("coaster"))
        >>> sorted(floodline.limiting_gm(ship).gm)
        ['dl', 'dp', 'ds']
        >>> floodline.limiting_gm(ship, hold=["dp", "dl"]).gm["ds"] <= ship.conditions["ds"].loading.gm
        True
    """
    hold = [hold] if isinstance(hold, str) else hold
    if unknown := [name for name in hold if name not in ship.conditions]:
        raise InputError(f"{ship.sources[0]}: there is no condition '{unknown[0]:.80}' to hold. Give ds, dp or dl.")
    rules = tuple(rule for rule in prescriptions(ship) if bottom_damage or rule.regulation.startswith("8"))
    runs, abandoned, reporting = itertools.count(1), threading.Event(), threading.Lock()

    def notify() -> None:
        if abandoned.is_set():
            raise CancelledError
        # The number of runs is not known beforehand; about 80 is usual.
        if progress:
            with reporting:
                progress(1.0 - 0.97 ** next(runs))

    draughts = {name: _Draught(ship, name, rules, jobs, notify) for name in ship.conditions}
    held = {name: draught.as_given for name, draught in draughts.items() if name in hold}
    free = {name: draught for name, draught in draughts.items() if name not in hold}
    pool = ThreadPoolExecutor(1 if jobs == 1 else len(draughts))
    try:
        gms, reason = _search(free, held, ship.required.value, pool)
        metres = {name: gm / 1000.0 for name, gm in gms.items()}
        result = attained_index(ship.with_gm(metres), jobs=jobs)
        missed = _unconfirmed(result, rules)
        alone: dict[str, float | None] = {}
        if each_alone and len(free) == 1:
            alone = {name: None if reason or missed else metres[name] for name in free}
        elif each_alone:
            with collector_paused():
                alone = dict(zip(free, pool.map(lambda name: _confirmed_alone(name, draughts), free), strict=True))
    except BaseException:
        abandoned.set()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
    if reason or missed:
        return LimitingGM({}, {}, (), result, _no_limit(list(held), reason, missed), result.warnings, (*held,), alone)
    unmet = (need for need in result.requirements if not need.met)
    others = (f"Regulation {need.regulation} is not met at these GMs. {need.detail}" for need in unmet)
    governed_by = {name: HELD if name in held else free[name].governing(gms[name]) for name in draughts}
    metres = {name: metres.get(name, ship.conditions[name].loading.gm) for name in draughts}
    curve = limit_curve(result.ship, governed_by)
    warnings = (*result.warnings, *others, *_setbacks(free, gms), *_intact_warnings(curve), *standards_left_aside(ship))
    return LimitingGM(metres, governed_by, curve, result, None, warnings, (*held,), alone)
