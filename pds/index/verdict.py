"""Which requirements a ship meets, and which were not looked at."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pds.index.prescribed import Prescription
from pds.index.survival import Survival, SurvivalFactors
from pds.model.ship import Ship
from pds.rules.reg7_attained_index import weighted_index
from pds.subdivision.extents import ExtentCase

_KEPT_DRY = {"escape_route": "escape routes", "escape_hatch": "escape hatches", "control_station": "control stations"}


@dataclass(frozen=True)
class Requirement:
    """A value that must reach a limit."""

    regulation: str
    name: str
    actual: float
    required: float
    detail: str = ""

    @property
    def met(self) -> bool:
        return self.actual >= self.required


@dataclass(frozen=True)
class PrescribedDamage:
    """One damage of regulation 8 or 9, in one condition. It lies somewhere between `aft` and `forward`."""

    name: str
    regulation: str
    condition: str
    side: str
    aft: float
    forward: float
    rooms: tuple[str, ...]
    required: float
    survival: Survival


@dataclass(frozen=True, eq=False)
class PrescribedResult:
    """A prescription applied to some conditions."""

    ship: Ship
    prescription: Prescription
    factors: tuple[SurvivalFactors, ...]  # of each condition
    s: np.ndarray  # a row per condition
    failures: tuple[tuple[str, ExtentCase], ...]

    def _name(self, factors: SurvivalFactors, number: int) -> str:
        return f"{factors.condition.name.upper()}/REG{self.prescription.regulation}.{number + 1}"

    @property
    def requirement(self) -> Requirement:
        rule, detail = self.prescription, f"Damage: {self.prescription.extent}."
        if self.s.size and self.s.min() < 1.0:
            row, column = np.unravel_index(self.s.argmin(), self.s.shape)
            rooms = ", ".join(self.ship.arrangement.room_names(rule.cases[column].rooms))
            detail += (
                f" {(self.s < rule.least_s).sum()} of {self.s.size} cases fall short;"
                f" the worst is {self._name(self.factors[row], int(column))} ({rooms})."
            )
            detail += f" {rule.advice}" if rule.advice and self.s.min() < rule.least_s else ""
        return Requirement(rule.regulation, f"s, {rule.name}", float(self.s.min(initial=1.0)), rule.least_s, detail)

    @cached_property
    def damages(self) -> tuple[PrescribedDamage, ...]:
        """Every case, the worst first."""
        rule, names = self.prescription, self.ship.arrangement.room_names
        found = [
            PrescribedDamage(
                self._name(factors, number),
                rule.regulation,
                factors.condition.name,
                case.side,
                case.aft,
                case.forward,
                names(case.rooms),
                rule.least_s,
                survival,
            )
            for factors in self.factors
            for number, (case, survival) in enumerate(
                zip(rule.cases, factors.explain([case.rooms for case in rule.cases]), strict=True)
            )
        ]
        return tuple(sorted(found, key=lambda damage: damage.survival.s))


def try_prescription(ship: Ship, prescription: Prescription, factors: Iterable[SurvivalFactors]) -> PrescribedResult:
    chosen = tuple(one for one in factors if prescription.at_further_trims or not one.condition.trim_set)
    scores = [one.score([case.rooms for case in prescription.cases]) for one in chosen]
    failures = tuple(
        (one.condition.name, prescription.cases[row])
        for one, score in zip(chosen, scores, strict=True)
        for row in np.flatnonzero(score.failed)
    )
    return PrescribedResult(ship, prescription, chosen, np.array([score.s for score in scores]), failures)


def index_requirements(ship: Ship, partials: Mapping[str, float], trim_set: int = 0) -> Iterator[Requirement]:
    suffix = f", trim {trim_set}" if trim_set else ""
    yield Requirement("6.1", f"A{suffix}", weighted_index(partials), ship.required.value)
    for name, attained in partials.items():
        yield Requirement("6.1", f"A{name[1]}{suffix}", attained, ship.required.partial_floor)


def upright_requirements(ship: Ship) -> Iterator[Requirement]:
    """Only for a ship that is unstable before any damage, whose index means nothing."""
    for condition in (condition for conditions in ship.condition_sets for condition in conditions.values()):
        if condition.loading.gm < 0.0:
            yield Requirement("5-1", f"intact GM at {condition.name}", condition.loading.gm, 0.0)


def not_checked(ship: Ship, of_systems: Iterable[str] = ()) -> Iterator[str]:
    """`of_systems` is what is left of regulation 8-1, if the ship's systems were judged."""
    if volume := ship.unassigned_volume:
        share = volume / ship.hull.volume
        yield f"flooding of the {volume:.1f} m³ ({share:.1%} of the hull) that is in no room, so A may be too high"
    yield "intact stability, and service trims more than 0.5 % of the length from those calculated"
    if ship.is_passenger_ship:
        kinds = {opening.kind for opening in ship.arrangement.openings}
        absent = [words for kind, words in _KEPT_DRY.items() if kind not in kinds]
        if absent:
            yield f"regulation 7-2.5: immersion of {', '.join(absent)}, for the ship file gives none"
        yield from of_systems or ["regulation 8-1: systems and information after flooding"]
    if not ship.bottom.checked:
        yield "regulation 9: bottom damage, which the ship file turns off"
    else:
        yield "regulation 9.8.1: emergency power, lighting and communications after bottom damage"
    yield "the arrangement rules of Part B-2, such as the position of the collision bulkhead"


def standards_left_aside(ship: Ship) -> Iterator[str]:
    """For a study or a limit, whose "complies" would otherwise seem to cover all that the ship file asks."""
    if names := ship.deterministic.standards:
        yield (
            f"The ship file lists {', '.join(names)}, which this result leaves aside and may fail. "
            "Check the chosen values with `floodline run`."
        )
