"""Each named loading against the limiting curve."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from pds.index.envelope import INTACT_CRITERIA, Envelope, Limit, joined, named
from pds.index.stations import NAMES, Station, station_at
from pds.model.ship import Ship
from pds.standards.assessment import deterministic
from pds.standards.standard_limit import SAME_DRAUGHT

WITHIN, FAILS, NOT_COVERED = "within", "fails", "not covered"
_TRIM_COVERED = 0.005  # of the length, to each side of a trim that was calculated
_SAME_MOMENT = 0.1  # t m


class LoadingMargin(NamedTuple):
    """GM and KG are after free surfaces, so the one margin holds for both. Without one, `note` says why."""

    name: str
    draught: float
    trim: float
    kmt: float
    free_surface: float
    gm: float
    kg: float
    status: str = NOT_COVERED
    least_gm: float | None = None
    greatest_gm: float | None = None
    greatest_kg: float | None = None
    margin: float | None = None
    governed_by: str | None = None
    note: str | None = None


def _stations(ship: Ship, draught: float) -> list[Station]:
    """None outside dl to ds, and all three where those are one draught."""
    light, partial, deep = (ship.conditions[name].loading.draught for name in NAMES)
    if not light - SAME_DRAUGHT <= draught <= deep + SAME_DRAUGHT:
        return []
    if not light < partial < deep:
        return [station_at(ship, place) for place in range(len(NAMES))]
    place = (draught - light) / (partial - light) if draught < partial else 1.0 + (draught - partial) / (deep - partial)
    return [station_at(ship, min(max(round(place, 9), 0.0), 2.0))]


def _outside(ship: Ship, draught: float, trim: float, own: list[Station]) -> str | None:
    if not own:
        light, deep = (ship.conditions[name].loading.draught for name in ("dl", "ds"))
        return f"Its draught lies outside the curve, which runs from {light:.3f} to {deep:.3f} m."
    reach = _TRIM_COVERED * (ship.dimensions.ls if ship.edition.marks_at_ls_terminals else ship.dimensions.length)
    nearest = min((one for station in own for one in station.trims), key=lambda one: abs(one - trim))
    if abs(nearest - trim) <= reach + 1e-9:
        return None
    return (
        f"Its trim is more than {reach:.3f} m (0.5 % of the length) from the nearest one calculated, {nearest:z.3f} m. "
        "Add its trim to conditions.further_trims."
    )


def _as_drawn(envelope: Envelope, station: Station) -> Iterator[Limit]:
    """The straight line between the points on each side, where both have a limit."""
    for low, high in itertools.pairwise(envelope.points):
        first, last = low.station.place, high.station.place
        if first <= station.place <= last and low.limit.gm is not None and high.limit.gm is not None:
            share = (station.place - first) / (last - first)
            gm = round(low.limit.gm + share * (high.limit.gm - low.limit.gm), 9)
            yield Limit(gm, (low if share < 0.5 else high).limit.governed_by)


def _limit(ship: Ship, name: str, envelope: Envelope, own: list[Station]) -> Limit:
    """The curve, or more if a standard asks more at the loading's very draught and trim, or with its own wind."""
    lines = [envelope.subdivision.together(station) for station in own]
    # A loading with other intact criteria is not bound by those of the curve.
    if not ship.loadings[name].intact_criteria:
        lines += [line for station in own for line in _as_drawn(envelope, station)]
    nearest = min(envelope.points, key=lambda point: abs(point.station.place - own[0].place)).station
    standards = {}
    for key, standard in envelope.standards.items():
        near = standard.at(nearest.draught, nearest.trims, 0.0)
        standards[key] = Limit.of(standard.of_loading(name, near.least.gm or 0.0, near))
    return joined([*named(standards), *lines])


def _failures(ship: Ship, name: str, envelope: Envelope, jobs: int | None) -> Iterator[str]:
    """With its own tanks and list, which no curve of GM can hold."""
    for key, standard in envelope.standards.items():
        result = deterministic(ship, standard.standard.name, conditions=[name], jobs=jobs)
        yield from dict.fromkeys(f"{key}: {check.name}" for check in result.criteria if not check.met)


def _more_wind(ship: Ship, name: str, envelope: Envelope) -> str | None:
    """The limits of SOLAS hold only up to the heeling moment with which s was found."""
    condition = ship.loadings[name]
    if not condition.wind_profile:
        return None
    own, usual = condition.moments.greatest, envelope.standards[INTACT_CRITERIA].moments(condition.loading).greatest
    if own <= usual + _SAME_MOMENT:
        return None
    return (
        f"Its wind profile raises the heeling moment after damage from {usual:.1f} to {own:.1f} t m, which the limits "
        "of SOLAS do not allow for. Give that profile as wind.profile."
    )


def loading_margin(ship: Ship, name: str, envelope: Envelope | None, jobs: int | None) -> LoadingMargin:
    loading = ship.loadings[name].loading
    loss, own = loading.free_surface, _stations(ship, loading.draught)
    gm = round(loading.gm - loss, 9)
    bare = LoadingMargin(name, loading.draught, loading.trim, loading.kmt, loss, gm, loading.kg + loss)
    if envelope is None:
        return bare._replace(note="There is no curve, for no GM was found that meets the damage rules.")
    if note := _outside(ship, loading.draught, loading.trim, own):
        return bare._replace(note=note)
    limit = _limit(ship, name, envelope, own)
    if limit.gm is None:
        return bare._replace(governed_by=limit.governed_by, note=f"There is no limit here: {limit.governed_by}.")
    margin, cause = round(gm - limit.gm, 9), limit.governed_by
    if limit.greatest_gm is not None and limit.greatest_gm - gm < margin:
        margin, cause = round(limit.greatest_gm - gm, 9), f"{limit.greatest_governed_by} (greatest GM)"
    found = bare._replace(
        status=FAILS,
        least_gm=limit.gm,
        greatest_gm=limit.greatest_gm,
        greatest_kg=loading.kmt - limit.gm,
        governed_by=cause,
    )
    if margin < 0.0:
        return found._replace(margin=margin)
    if failed := "; ".join(_failures(ship, name, envelope, jobs)):
        return found._replace(note=f"Its GM is within the curve, but with its own tanks and list it fails {failed}.")
    if note := _more_wind(ship, name, envelope):
        return bare._replace(note=note)
    return found._replace(status=WITHIN, margin=margin)
