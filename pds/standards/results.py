"""What a deterministic standard found."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from damage.flooding.curves import Curve
from damage.flooding.residual import Residual
from damage.rooms.states import membership
from pds.model.findings.kinds import COMPLIES, DAMAGE, INTACT, Finding, verdict_of
from pds.model.findings.of_openings import deck_under_water
from pds.model.findings.review import doubts_of
from pds.model.findings.weighing import Reckoning, weigh
from pds.model.ship import Ship
from pds.standards import EQUILIBRIUM
from pds.standards.weather import Weather


@dataclass(frozen=True)
class Check:
    """One criterion in one case. `actual` and `required` are None where the ship has no equilibrium."""

    name: str
    condition: str
    case: str
    stage: str
    relation: str  # at_least or at_most
    required: float | None
    actual: float | None
    unit: str

    @property
    def margin(self) -> float | None:
        if self.actual is None or self.required is None:
            return None
        return self.actual - self.required if self.relation == "at_least" else self.required - self.actual

    @property
    def met(self) -> bool:
        return (margin := self.margin) is not None and margin >= 0.0

    @property
    def share(self) -> float:
        """The margin as a share of the limit, by which unlike criteria are ranked. A limit of 0 counts as 1."""
        if (margin := self.margin) is None:
            return -math.inf
        return math.inf if self.name == EQUILIBRIUM and margin >= 0.0 else margin / (abs(self.required or 0.0) or 1.0)


def worst_of_each(checks: Iterable[Check]) -> tuple[Check, ...]:
    """For each criterion, in order of first appearance, the check with the least margin."""
    worst: dict[str, tuple[float, Check]] = {}
    for check in checks:
        share = check.share
        least, _ = worst.setdefault(check.name, (share, check))
        if share + 1e-9 < least or share < 0.0 <= least:
            worst[check.name] = share, check
    return tuple(check for _, check in worst.values())


@dataclass(frozen=True)
class CaseResult:
    """One damage in one condition. `residual` is of the final stage that comes off worst."""

    name: str
    condition: str
    side: str
    aft: float
    forward: float
    compartments: int
    rooms: tuple[str, ...]
    full_tanks: tuple[str, ...]
    outflow: float  # t lost from breached tanks
    water_on_deck: float | None  # its height, m
    downflooding_angle: float | None  # of the intact ship: the lesser of the two sides, whatever GZ does
    downflooding_opening: str | None
    residual: Residual
    checks: tuple[Check, ...]
    curve: Curve | None = field(repr=False)
    weather: Weather | None = None  # of the intact ship, from the side with the least b over a

    @cached_property
    def met(self) -> bool:
        return all(check.met for check in self.checks)

    @cached_property
    def governing(self) -> Check:
        return min(self.checks, key=lambda check: check.share)


@dataclass(frozen=True, eq=False)
class StandardResult:
    """What `deterministic` and `intact` return. `cases` holds the worst first."""

    ship: Ship = field(repr=False)
    standard: str
    title: str
    type: str | None
    conditions: tuple[str, ...]
    cases: tuple[CaseResult, ...]
    criteria: tuple[Check, ...]
    extents: tuple[str, ...]
    notes: tuple[str, ...]  # the assumptions that the verdict rests on
    unchecked: tuple[str, ...]  # figures not checked against the official text
    not_checked: tuple[str, ...]  # requirements that this program leaves out
    _repeated: Callable[[Ship], "StandardResult"] = field(repr=False)  # the same check of another ship
    lacking: tuple[str, ...] = ()  # the criteria that lack an input, as the first of `not_checked` word them

    @property
    def compliant(self) -> bool:
        """Whether the `verdict` is that the ship complies."""
        return self.verdict == COMPLIES

    @property
    def verdict(self) -> str:
        """complies, fails, or withheld because of a finding or of guesses in the ship file."""
        return verdict_of(self.ship, all(case.met for case in self.cases), lambda: self.findings)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """What in the model may flatter this result. The first use calculates their pessimistic readings."""
        ship, doubts = self.ship, doubts_of(self.ship)
        if self.extents:
            afloat = [(case.rooms, plane) for case in self.cases if case.met and (plane := case.residual.waterplane)]
            planes = np.array([(plane.heel, plane.pitch, plane.level) for _, plane in afloat]).reshape(-1, 3)
            wet = membership((ship.arrangement.room_set(rooms) for rooms, *_ in afloat), len(ship.arrangement.rooms))
            doubts += deck_under_water(ship, planes, wet)
        subject = DAMAGE if self.extents else INTACT
        return weigh(ship, doubts, subject, self._reckoning, lambda other: self._repeated(other)._reckoning)

    @property
    def _reckoning(self) -> Reckoning:
        return Reckoning(tuple(dict.fromkeys(check.name for check in self.criteria if not check.met)))
