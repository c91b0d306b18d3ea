"""The hull's lines, hydrostatics and cross curves, as a booklet shows them."""

from dataclasses import asdict

import numpy as np
import shapely

from hydro.form import hydrostatic_table
from hydro.geometry.slicing import section
from hydro.kn import cross_curves
from hydro.solid import Solid
from pds.documents import Document, finite
from pds.model.ship import Ship

_STATIONS = sorted({*range(21), 0.5, 1.5, 18.5, 19.5})  # of twenty between the perpendiculars
_HEELS = (5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 60.0)
_INSIDE = 1.3e-3  # m: keeps a cut clear of a transom, a flat side or a deck


def _round_values(low: float, high: float, most: int) -> list[float]:
    """Up to about `most` multiples of a round step, strictly between the limits.

    >>> _round_values(0.0, 2.2, 5)
    [0.5, 1.0, 1.5, 2.0]
    """
    least = (high - low) / most
    decade = 10.0 ** np.floor(np.log10(least))
    step = next(decade * factor for factor in (1.0, 2.0, 2.5, 5.0, 10.0) if decade * factor >= least)
    values = (np.arange(np.floor(low / step), np.ceil(high / step) + 1.0) * step).round(9)
    return [value for value in values.tolist() if low + _INSIDE < value < high - _INSIDE]


def _cut(hull: Solid, axis: int, at: float) -> Document:
    """Lines in the other two axes."""
    off_plane = at + np.copysign(_INSIDE, hull.centre[axis] - at)
    segments = np.delete(section(hull.triangles, hull.triangles[:, :, axis] - off_plane), axis, axis=2).round(5)
    lines = shapely.line_merge(shapely.MultiLineString(list(segments)))
    simple = shapely.get_parts(shapely.simplify(lines, float(np.ptp(hull.bounds[:, 1])) / 4000.0))
    return {"at": at, "lines": [(shapely.get_coordinates(line).round(3) + 0.0).tolist() for line in simple]}


def lines_record(ship: Ship) -> Document:
    hull, (aft, forward) = ship.hull, ship.conditions["ds"].loading.marks
    (_, starboard, bottom), (_, port, top) = hull.bounds.tolist()
    places = {station: round(aft + station * (forward - aft) / 20.0, 3) for station in map(float, _STATIONS)}
    return {
        "stations": [{"station": station, **_cut(hull, 0, x)} for station, x in places.items()],
        "buttocks": [_cut(hull, 1, y) for y in _round_values(max(starboard, 0.0), port, 6)],
        "waterlines": [_cut(hull, 2, z) for z in _round_values(bottom, top, 14)],
    }


def _draughts(ship: Ship) -> list[float]:
    """From well below the light draught to well above the deepest, with the three of the index."""
    own = [condition.loading.draught for condition in ship.conditions.values()]
    bottom, top = ship.hull.bounds[:, 2].tolist()
    low, high = bottom + 0.5 * (min(own) - bottom), min(top, max(own) + 0.4 * (max(own) - bottom))
    return sorted({round(draught, 6) for draught in (*own, *_round_values(low, high, 22))})


def hydrostatics_record(ship: Ship) -> list[Document]:
    """At level trim, and at each trim of the index's conditions."""
    loadings = [condition.loading for conditions in ship.condition_sets for condition in conditions.values()]
    marks, draughts = loadings[0].marks, _draughts(ship)
    trims = dict.fromkeys([0.0, *(round(loading.trim, 3) + 0.0 for loading in loadings)])
    rows = hydrostatic_table(ship.hull, draughts, trims, perpendiculars=marks, density=ship.density)
    return list(map(asdict, rows))


def cross_curves_record(ship: Ship) -> Document:
    marks = ship.conditions["ds"].loading.marks
    curves = cross_curves(ship.hull, draughts=_draughts(ship), heels=_HEELS, perpendiculars=marks, density=ship.density)
    columns = (curves.draughts.tolist(), curves.displacements.tolist(), curves.lcg.tolist(), curves.kn)
    rows = [
        {"draught": draught, "displacement": mass, "lcg": lcg, "kn": finite(levers)}
        for draught, mass, lcg, levers in zip(*columns, strict=True)
    ]
    return {"heels": list(_HEELS), "rows": rows}
