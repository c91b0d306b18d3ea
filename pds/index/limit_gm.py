"""The least GM at the three draughts, and the limiting curve (SOLAS II-1/5-1)."""

import itertools
import threading
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from hydro.errors import InputError
from pds.index.attained import Result, collector_paused
from pds.index.envelope import Envelope, envelope
from pds.index.gm_search import DraughtSearch, confirmed_alone, full_run, least_gms, setbacks
from pds.index.loading_margins import LoadingMargin, loading_margin
from pds.index.prescribed import Prescription, prescriptions
from pds.index.rule_search import LEAST_GM as LEAST_GM  # a released name
from pds.index.rule_search import RuleSearch
from pds.index.stations import limits_along, stations
from pds.model.ship import Ship
from pds.rules.reg7_attained_index import WEIGHTS
from pds.standards.catalogue import INTACT
from pds.standards.standard_limit import StandardLimit

SHARING = (
    "Each draught is given the least GM at which its partial index reaches one common value, chosen so that A = R. "
    "A draught that needs more for its floor or a prescribed damage, or that cannot reach the value, is held there "
    "and the others make up the difference. Where an index jumps past the value, the surplus lowers the GM at ds first."
)
HELD = "held"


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
    _intact: StandardLimit | None = field(default=None, repr=False, compare=False)  # with what `curve` found

    @property
    def feasible(self) -> bool:
        return self.reason is None

    @cached_property
    def envelope(self) -> Envelope | None:
        """`curve` together with regulation 9 and the ship file's standards. The first use calculates it."""
        if not self.feasible:
            return None
        ship = self.result.ship
        with collector_paused():
            return envelope(ship, self.governed_by, self._intact or StandardLimit(ship, INTACT), self.result.jobs)

    @cached_property
    def loadings(self) -> tuple[LoadingMargin, ...]:
        """Each named loading against `envelope`."""
        ship = self.result.ship
        return tuple(loading_margin(ship, name, self.envelope, self.result.jobs) for name in ship.loadings)


def _curve(
    ship: Ship, governed_by: Mapping[str, str], intact: StandardLimit, jobs: int | None
) -> tuple[LimitPoint, ...]:
    along, points = stations(ship), {}
    for station, found in zip(along, limits_along(intact, along, jobs), strict=True):
        gm = station.between({name: condition.loading.gm for name, condition in ship.conditions.items()})
        intact_gm, kmt = found.least.gm, station.kmt
        cause = "damage: " + " / ".join(dict.fromkeys(governed_by[name] for name in station.around))
        if intact_gm is None or intact_gm > gm:
            cause = f"intact: {found.least.criterion}" + ", which no GM meets" * (intact_gm is None)
        least, kg = (None, None) if intact_gm is None else (max(gm, intact_gm), kmt - max(gm, intact_gm))
        point = LimitPoint(station.draught, station.trims[0], kmt, least, kg, gm, intact_gm, cause)
        points[station.draught, gm] = point
    return tuple(points.values())


def limit_curve(ship: Ship, governed_by: Mapping[str, str]) -> tuple[LimitPoint, ...]:
    """From dl to ds, the damage limit and the trim linear between the draughts. KG is derived, never interpolated."""
    return _curve(ship, governed_by, StandardLimit(ship, INTACT), None)


def _intact_warnings(curve: Sequence[LimitPoint]) -> Iterator[str]:
    if any(point.intact_gm is None for point in curve):
        yield "At some draughts no GM meets the intact criteria. There the curve has no limit to load to."
    if any(point.gm is not None and point.gm > point.damage_gm for point in curve):
        yield "The intact criteria need more GM than the damage rules at some draughts: load to the limiting curve."


def _left_aside(ship: Ship) -> Iterator[str]:
    if names := ship.deterministic.standards:
        yield (
            f"The ship file lists {', '.join(names)}, which the least GM for damage leaves aside and may fail. "
            "Load to the limiting curve, which covers them."
        )


def _unconfirmed(result: Result, rules: Sequence[Prescription]) -> str:
    """What a full run misses of the requirements that the search is to meet."""
    asked = {"5-1", "6.1", *(rule.regulation for rule in rules)}
    return ", ".join(need.name for need in result.requirements if not need.met and need.regulation in asked)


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
        The GM in metres at ds, dp and dl, and their `curve` with the intact criteria. `envelope` adds regulation 9
        and the ship file's standards, and `loadings` has the margins. If no GM suffices, `reason` says why.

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

    draughts = {
        name: DraughtSearch(ship, name, RuleSearch(name, rules, jobs), jobs, notify) for name in ship.conditions
    }
    held = {name: draught.as_given for name, draught in draughts.items() if name in hold}
    free = {name: draught for name, draught in draughts.items() if name not in hold}
    pool = ThreadPoolExecutor(1 if jobs == 1 else len(draughts))
    try:
        while True:
            gms, reason = least_gms(free, held, ship.required.value, pool)
            metres = {name: gm / 1000.0 for name, gm in gms.items()}
            result = full_run(ship, free, gms, jobs)
            missed = _unconfirmed(result, rules)
            if reason or not missed or all(draught.is_thorough for draught in free.values()):
                break
            free = {name: draught.thorough() for name, draught in free.items()}
        alone: dict[str, float | None] = {}
        if each_alone and len(free) == 1:
            alone = {name: None if reason or missed else metres[name] for name in free}
        elif each_alone:
            with collector_paused():
                alone = dict(zip(free, pool.map(lambda name: confirmed_alone(name, draughts), free), strict=True))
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
    intact = StandardLimit(result.ship, INTACT)
    curve = _curve(result.ship, governed_by, intact, jobs)
    warnings = (*result.warnings, *others, *setbacks(free, gms), *_intact_warnings(curve), *_left_aside(ship))
    return LimitingGM(metres, governed_by, curve, result, None, warnings, (*held,), alone, intact)
