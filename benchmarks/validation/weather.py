"""The weather criterion, on a worked box and against Sofia's approved stability documents."""

import math
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

import pds
from benchmarks.validation.boxes import box_ship
from benchmarks.validation.markdown import Pair, number, table, with_difference
from damage.flooding.loading import Loading, load_to_draught
from damage.flooding.weights import load_with_weights
from hydro.io.sheets import read_sheet
from pds.model.ship import Condition, HeelingMoments
from pds.model.windage import WindProfile, exposed, silhouette

FILES = ("sofia/ship.toml", "sofia/tables/windage.xlsx")
ROLL, AREA_A, AREA_B = "Roll φ1, °", "Area a, m·rad", "Area b to the approved downflooding angle, m·rad"
AREA_B_TO_OPENING = "Area b to the assumed opening, m·rad"
_WINDAGE = ("d [m]", "Av CS [m2]", "Z Av CS [m]")
_HATCH_TOP, _MIDSHIP = 12.6, 60.0  # m: where a block can stand clear of Sofia's hull


class Approved(NamedTuple):
    """One of Sofia's loadings. `kg` and `gm` are after free surfaces; `lcg` is None where it is not published."""

    name: str
    displacement: float
    draught: float
    lcg: float | None
    kg: float
    gm: float
    period: float
    phi1: float
    phi0: float
    downflooding: float
    area_a: float
    area_b: float


APPROVED = (
    Approved("Loading 1", 14194.5, 8.038, None, 6.605, 0.309, 20.608, 16.130, 5.171, 45.650, 0.018, 0.135),
    Approved("Loading 3", 13987.0, 7.930, 65.231, 4.990, 1.878, 8.367, 23.397, 0.932, 49.010, 0.170, 0.715),
    Approved("Loading 4", 14135.3, 8.004, None, 4.882, 2.008, 8.083, 23.393, 0.855, 48.149, 0.181, 0.726),
)
# Worked apart from Floodline, from the Code's formulas and the wall-sided formula.
WORKED_BOX = {
    "A, m²": "1520",
    "Z, m": "11.736842",
    "lw1, m": "0.074516",
    "T, s": "15.8328",
    "s": "0.044752",
    "r": "0.88",
    "X1": "0.833333",
    "Roll φ1, °": "12.6181",
    "Steady heel φ0, °": "3.9967",
    "Crossing of lw2, °": "5.9112",
    "Area a, m·rad": "0.034945",
    "Area b, m·rad": "0.146305",
    "Heel in a turn at 20 knots, °": "5.1676",
}


def _box(folder: Path) -> pds.Ship:
    condition = {"draught": 6, "kg": 7.5}
    return box_ship(
        folder,
        (100, 20, 14),
        hull={"bilge": "sharp"},
        rules={"ship_type": "passenger", "persons": 100, "service_speed": 20},
        conditions={"ds": condition, "dp": {"kg": 7.5}, "dl": condition},
        wind={"profile": [[20, 14], [80, 14], [80, 26], [20, 26]]},
        rooms=[{"name": "Hold", "purpose": "void"}],
        openings=[{"name": "Vent", "at": [50, 10, 6 + 10 * math.tan(math.radians(30))], "mirror": True}],
    )


def worked_box() -> list[Pair]:
    with tempfile.TemporaryDirectory() as folder:
        (case,) = pds.intact(_box(Path(folder)), conditions=["ds"]).cases
    found = case.weather
    assert found is not None
    wind, roll = found.exposure, found.exposure.roll
    ours = (
        *(wind.wind_area, wind.wind_height, wind.lw1, roll.period, roll.s, roll.r, roll.x1, roll.phi1),
        *(found.phi0, found.crossing, found.area_a, found.area_b),
        *(check.actual for check in case.checks if check.name == "Heel in a turn"),
    )
    return [
        Pair(label, printed, value or 0.0, len(printed.partition(".")[2]))
        for (label, printed), value in zip(WORKED_BOX.items(), ours, strict=True)
    ]


def box_table() -> str:
    rows = ((pair.label, pair.printed, number(pair.ours, pair.decimals)) for pair in worked_box())
    return table(("Figure", "Closed form", "Floodline"), rows)


def _loaded(ship: pds.Ship, approved: Approved) -> Loading:
    """One weight at the corrected KG. Without a published LCG she is level."""
    marks, density = ship.conditions["ds"].loading.marks, ship.density
    level = load_to_draught(ship.hull, "", draught=approved.draught, trim=0, marks=marks, density=density, gm=0)
    weight = approved.displacement, (approved.lcg or level.centre_of_buoyancy[0], 0.0, approved.kg)
    loading = load_with_weights(ship.arrangement, approved.name, [weight], [], marks=marks, density=density)
    return replace(loading, basis="ds")


def _block(side: shapely.Geometry, loading: Loading, area: float, centroid: float) -> tuple[tuple[float, float], ...]:
    """The rectangle over her hatches that brings the hull's own side to an area and a centroid's height."""
    own, lever = exposed(side, loading)
    middle = (area * centroid - own * (lever + 0.5 * loading.draught)) / (area - own)
    top = 2.0 * middle - _HATCH_TOP
    forward = _MIDSHIP + (area - own) / (top - _HATCH_TOP)
    return (_MIDSHIP, _HATCH_TOP), (forward, _HATCH_TOP), (forward, top), (_MIDSHIP, top)


def sofias_loadings(ship_file: Path, windage: Path) -> dict[str, dict[str, Pair]]:
    """Each figure, by its label and then by the loading."""
    ship, (heading, *rows) = pds.load_ship(ship_file), read_sheet(windage, "Windage").rows
    draughts, *columns = ([float(row[heading.index(name)]) for row in rows] for name in _WINDAGE)
    side, figures = silhouette(ship.hull), defaultdict[str, dict[str, Pair]](dict)
    for approved in APPROVED:
        loading = _loaded(ship, approved)
        corners = _block(side, loading, *(float(np.interp(approved.draught, draughts, one)) for one in columns))
        condition = Condition(loading, HeelingMoments(), wind_profile=WindProfile(corners, ship.hull, loading.draught))
        (case,) = pds.intact(replace(ship, loadings={approved.name: condition}), conditions=[approved.name]).cases
        found = case.weather
        assert found is not None
        area_b = found.levers.area(found.lw2, found.crossing or 0.0, approved.downflooding, above=True)
        for label, published, ours, decimals in (
            ("GM, m", approved.gm, loading.gm, 3),
            ("T, s", approved.period, found.exposure.roll.period, 2),
            ("Steady heel φ0, °", approved.phi0, found.phi0, 2),
            (ROLL, approved.phi1, found.exposure.roll.phi1, 2),
            (AREA_A, approved.area_a, found.area_a, 4),
            (AREA_B, approved.area_b, area_b, 4),
            ("Downflooding at the assumed opening, °", approved.downflooding, found.phi2, 2),
            (AREA_B_TO_OPENING, approved.area_b, found.area_b, 4),
        ):
            figures[label][approved.name] = Pair(label, f"{published:.3f}", ours or 0.0, decimals)
    return figures


def table_of(figures: dict[str, dict[str, Pair]]) -> str:
    rows = ((label, *map(with_difference, pairs.values())) for label, pairs in figures.items())
    return table(("Figure", *(approved.name for approved in APPROVED)), rows)


def sofia_table(*files: Path) -> str:
    return table_of(sofias_loadings(*files))
