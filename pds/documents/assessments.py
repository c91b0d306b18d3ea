"""The results of deterministic standards as JSON-ready data."""

from collections.abc import Iterable
from typing import Any

from hydro.errors import InputError
from pds.documents import Document, as_read_back
from pds.documents.floodings import residual_record
from pds.documents.ships import particulars_record, verdict_record
from pds.model.ship import Condition, Ship
from pds.standards.results import CaseResult, Check, StandardResult
from pds.standards.weather import Weather

# The worst cases that have a GZ curve carry it.
CASES_WITH_CURVES = 24
_BEFORE_THE_ROLL = 5.0  # degrees of the curve that are stored to windward of area a
_LOADED_SHIP = ("arrangement", "conditions", "further_trims")


def _check(check: Check) -> Document:
    return vars(check) | {"margin": check.margin, "met": check.met, "status": "pass" if check.met else "fail"}


def _weather(weather: Weather, with_curve: bool) -> Document:
    exposure = weather.exposure._asdict() | {"outside_validity": list(weather.exposure.outside_validity)}
    own = vars(weather) | exposure | weather.exposure.roll._asdict()
    if with_curve:
        heels, gz = weather.levers
        drawn = (heels % 1.0 == 0.0) & (heels > weather.rolled_to - _BEFORE_THE_ROLL)
        own |= {"heels": (heels[drawn] + 0.0).tolist(), "gz": (gz[drawn].round(5) + 0.0).tolist()}
    return {key: value for key, value in own.items() if key not in ("exposure", "roll", "levers")}


def _case(case: CaseResult, with_curve: bool) -> Document:
    own: dict[str, Any] = {
        key: value for key, value in vars(case).items() if key not in ("residual", "checks", "curve", "weather")
    }
    own |= {"met": case.met, "governing": case.governing.name, **residual_record(case.residual)}
    if with_curve and case.curve:
        own["heels"], own["gz"] = (case.residual.side * values.round(5) + 0.0 for values in case.curve.points)
        own["heels"], own["gz"] = own["heels"].tolist(), own["gz"].tolist()
    own["weather"] = case.weather and _weather(case.weather, with_curve)
    return own | {"criteria": [_check(check) for check in case.checks]}


def _condition(condition: Condition, result: StandardResult) -> Document:
    loading, rooms = condition.loading, result.ship.arrangement.rooms
    density = loading.displacement / loading.volume
    return {
        **{
            key: getattr(loading, key) for key in ("draught", "trim", "displacement", "kg", "kmt", "gm", "free_surface")
        },
        **dict(zip(("lcg", "tcg"), loading.centre_of_gravity, strict=False)),
        "heeling_moment": condition.moments.greatest,
        "tanks": [
            {
                "room": rooms[liquid.room].name,
                "volume": liquid.net_volume,
                "fill": liquid.net_volume / rooms[liquid.room].capacity,
                "mass": liquid.weight * density,
                "centroid": list(liquid.centroid),
            }
            for liquid in loading.liquids
        ],
    }


def standard_record(result: StandardResult, *, curves: bool = True) -> Document:
    afloat = [place for place, case in enumerate(result.cases) if curves and case.curve]
    drawn = set(afloat[:CASES_WITH_CURVES] if result.extents else afloat)
    return {
        "standard": result.standard,
        "title": result.title,
        "type": result.type,
        **verdict_record(result),
        "margin_deck": result.ship.margin_deck,
        "criteria": [_check(check) for check in result.criteria],
        "conditions": {name: _condition(result.ship.condition(name), result) for name in result.conditions},
        **{key: list(getattr(result, key)) for key in ("extents", "notes", "unchecked", "not_checked", "lacking")},
        "cases": [_case(case, place in drawn) for place, case in enumerate(result.cases)],
    }


def stored_standards(ship: Ship | None, results: Iterable[StandardResult]) -> list[Document]:
    records = []
    for result in results:
        if not isinstance(result, StandardResult):
            raise TypeError(f"standards: a StandardResult is needed, not {type(result).__name__}")
        # The sampled method has a copy of the ship with other zones.
        if ship is None or any(getattr(result.ship, part) is not getattr(ship, part) for part in _LOADED_SHIP):
            raise InputError(
                f"standards: '{result.standard}' was not checked on the Ship of this index. "
                "Give attained_index, intact and deterministic the same Ship, and write_result their results."
            )
        records.append(as_read_back(standard_record(result)))
    return records


def standard_document(result: StandardResult) -> Document:
    ship = result.ship
    # What concerns only the probabilistic index would mislead here.
    left_out = {*ship.required.notes, *ship.subdivision.notes}
    warnings = [warning for warning in ship.warnings if warning not in left_out]
    warnings += [note for note in result.notes if note == ship.margin_deck_note]
    return particulars_record(ship) | standard_record(result) | {"warnings": warnings}
