"""One limiting curve: the greatest of the GMs that the index, regulations 8 and 9 and each standard ask."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from damage.flooding.cores import available_cores, threaded_map
from hydro.errors import InputError, errors_in
from pds.index.prescribed import prescriptions
from pds.index.rule_search import RuleSearch
from pds.index.stations import NAMES, Station, limits_along, station_at, stations
from pds.model.ship import Ship
from pds.standards import assessment
from pds.standards.catalogue import INTACT, find_standard
from pds.standards.gm_window import End
from pds.standards.standard_limit import Found, StandardLimit

DAMAGE, INTACT_CRITERIA = "damage", "intact"
_HALVINGS = 3  # of a step of the curve whose straight line is too low


class Limit(NamedTuple):
    """What one component asks at one draught. Without a `gm`, none meets what `governed_by` names."""

    gm: float | None
    governed_by: str
    greatest_gm: float | None = None
    greatest_governed_by: str | None = None

    @classmethod
    def of(cls, found: Found) -> "Limit":
        most = found.greatest
        return cls(found.least.gm, found.least.criterion, *((most.gm, most.criterion) if most else ()))


def named(limits: Mapping[str, Limit]) -> list[Limit]:
    """Each with its component's name before what governs it."""
    return [
        one._replace(
            governed_by=f"{name}: {one.governed_by}" + ", which no GM meets" * (one.gm is None),
            greatest_governed_by=one.greatest_governed_by and f"{name}: {one.greatest_governed_by}",
        )
        for name, one in limits.items()
    ]


def joined(limits: Sequence[Limit]) -> Limit:
    """The range of GM that all of them allow. Of equal limits, the first is named."""
    if unmet := [one.governed_by for one in limits if one.gm is None]:
        return Limit(None, "; ".join(dict.fromkeys(unmet)))
    least = max(limits, key=lambda one: one.gm or 0.0)
    caps = [(one.greatest_gm, one.greatest_governed_by) for one in limits if one.greatest_gm is not None]
    if not caps:
        return least
    most, cause = min(caps)
    if most < (least.gm or 0.0):
        both = f"{least.governed_by} (from {least.gm:.3f} m) and {cause} (up to {most:.3f} m)"
        return Limit(None, f"no GM meets both {both}")
    return Limit(least.gm, least.governed_by, most, cause)


class EnvelopePoint(NamedTuple):
    station: Station
    limit: Limit
    components: Mapping[str, Limit]


class Subdivision(NamedTuple):
    """The limits of SOLAS II-1, by component and then at dl, dp and ds. Between those, each is linear in GM."""

    corners: Mapping[str, Mapping[str, Limit]]

    def own(self, station: Station) -> dict[str, Limit]:
        return {name: _linear(station, corners) for name, corners in self.corners.items()}

    def together(self, station: Station) -> Limit:
        """One GM meets them all at each of the three draughts, and the line joins those GMs.

        Where two components cross, it lies above both of their own lines.
        """
        at_three = {at: joined(named({name: own[at] for name, own in self.corners.items()})) for at in NAMES}
        line = _linear(station, at_three)
        return line._replace(governed_by=line.governed_by.replace(f" / {line.governed_by.partition(':')[0]}: ", " / "))


def _linear(station: Station, corners: Mapping[str, Limit]) -> Limit:
    ends = {name: corners[name] for name in station.around}
    gms = {name: end.gm for name, end in ends.items() if end.gm is not None}
    if len(gms) < len(ends):
        return next(end for end in ends.values() if end.gm is None)
    return Limit(station.between(gms), " / ".join(dict.fromkeys(end.governed_by for end in ends.values())))


@dataclass(frozen=True)
class Envelope:
    """`titles` names the components in order. It has no points if no GM meets the index."""

    titles: Mapping[str, str]
    points: tuple[EnvelopePoint, ...]
    subdivision: Subdivision
    standards: Mapping[str, StandardLimit]
    not_checked: tuple[str, ...]
    notes: tuple[str, ...]
    lacking: tuple[str, ...]  # those of `not_checked` that only want an input


def _subdivision(ship: Ship, governed_by: Mapping[str, str], jobs: int | None) -> Subdivision:
    gms = {name: round(one.loading.gm, 9) for name, one in ship.conditions.items()}
    corners = {DAMAGE: {name: Limit(gms[name], governed_by[name]) for name in NAMES}}
    for number in ("8", "9"):
        if rules := [rule for rule in prescriptions(ship) if rule.regulation.startswith(number) and rule.cases]:
            with threaded_map(min(len(NAMES), jobs or available_cores())) as each:
                ends: list[End] = list(each(lambda name, own=rules: RuleSearch(name, own, jobs).least(ship), NAMES))
            corners[f"regulation {number}"] = {
                name: Limit(end.gm, end.criterion) for name, end in zip(NAMES, ends, strict=True)
            }
    return Subdivision(corners)


class _Tracer:
    """Finds the points of the curve."""

    def __init__(self, ship: Ship, subdivision: Subdivision, standards: Mapping[str, StandardLimit]) -> None:
        self._ship, self._subdivision, self._standards = ship, subdivision, standards
        self.steep: list[tuple[float, float]] = []  # between these draughts the straight line is still too low

    def _found(self, station: Station, name: str) -> Found:
        return self._standards[name].at(station.draught, station.trims, 0.0)

    def point(self, station: Station) -> EnvelopePoint:
        own = {name: Limit.of(self._found(station, name)) for name in self._standards}
        limit = joined([self._subdivision.together(station), *named(own)])
        return EnvelopePoint(station, limit, self._subdivision.own(station) | own)

    def between(self, low: EnvelopePoint, high: EnvelopePoint, halvings: int = _HALVINGS) -> list[EnvelopePoint]:
        """The points to add so that the straight line's middle meets every standard."""
        if low.limit.gm is None or high.limit.gm is None or low.station.draught == high.station.draught:
            return []
        station = station_at(self._ship, 0.5 * (low.station.place + high.station.place))
        gm = math.ceil(round(500.0 * (low.limit.gm + high.limit.gm), 6))
        near = {name: [self._found(end.station, name) for end in (low, high)] for name in self._standards}
        if all(one.seems_met(station.draught, station.trims, gm, near[name]) for name, one in self._standards.items()):
            return []
        if not halvings:
            self.steep.append((low.station.draught, high.station.draught))
            return []
        for name, one in self._standards.items():
            one.at(station.draught, station.trims, gm / 1000.0, near[name][0])
        middle = self.point(station)
        return [*self.between(low, middle, halvings - 1), middle, *self.between(middle, high, halvings - 1)]


def _standards(
    ship: Ship, along: Sequence[Station], jobs: int | None, refused: list[str]
) -> Iterator[tuple[str, StandardLimit]]:
    """Those of the ship file. One that cannot be applied to her is added to `refused`."""
    done = {INTACT}
    for asked in ship.deterministic.standards:
        try:
            with errors_in(f"the standard {asked}"):
                if (name := find_standard(asked, ship.standards).name) in done:
                    continue
                done.add(name)
                limit = StandardLimit(ship, name, jobs)
                limits_along(limit, along, jobs)
        except InputError as error:
            refused.append(str(error).rstrip("."))
        else:
            yield f"standard {name}" if name in (DAMAGE, INTACT_CRITERIA) else name, limit


def envelope(ship: Ship, governed_by: Mapping[str, str], intact: StandardLimit, jobs: int | None) -> Envelope:
    """`ship` has the least GMs for damage at her three draughts, and `governed_by` says what sets them."""
    along, refused = stations(ship), list[str]()
    subdivision = _subdivision(ship, governed_by, jobs)
    limits_along(intact, along, jobs)
    standards = {INTACT_CRITERIA: intact, **dict(_standards(ship, along, jobs, refused))}
    tracer = _Tracer(ship, subdivision, standards)
    with threaded_map(jobs or available_cores()) as each:
        found = {(one.station.draught, one.limit.gm): one for one in each(tracer.point, along)}
        points = list(found.values())
        points += itertools.chain.from_iterable(list(each(tracer.between, points[:-1], points[1:])))
    points.sort(key=lambda point: point.station.place)
    titles = {name: name.capitalize() for name in subdivision.corners}
    titles |= {DAMAGE: "Index with regulation 8" if "regulation 8" in titles else "Index"}
    titles |= {name: name for name in standards} | {INTACT_CRITERIA: "Intact criteria"}
    notes = [
        f"Between draughts of {low:.3f} and {high:.3f} m the straight line is too low. Use the greater of its ends."
        for low, high in sorted(tracer.steep)
    ]
    if ship.bottom.checked and "regulation 9" not in titles:
        notes.append("Regulation 9 sets no limit, for it prescribes no bottom damage for this ship.")
    # Some notes, such as the range of the formula for the roll, depend on the GM.
    corners = {at: one.limit.gm for one in points for at in one.station.around if one.station.place % 1.0 == 0.0}
    loaded = ship.with_gm({at: gm for at, gm in corners.items() if gm is not None})
    own = {name: one.notes for name, one in standards.items()}
    own[INTACT_CRITERIA] = list(assessment.intact(loaded, conditions=[*NAMES, *ship.loadings]).notes)
    notes += [f"{titles[name]}: {note}" for name, remarks in own.items() for note in remarks]
    lacking = (*refused, *(f"{item} ({name})" for name, one in standards.items() for item in one.lacking))
    unseen = (*lacking, *(f"{item} ({name})" for name, one in standards.items() for item in one.standard.not_checked))
    return Envelope(titles, tuple(points), subdivision, standards, unseen, tuple(notes), lacking)
