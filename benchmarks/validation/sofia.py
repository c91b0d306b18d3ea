"""The cargo ship Sofia, read from her CAD files, against her published tables."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from python_calamine import CalamineWorkbook

import hydro
import pds
from benchmarks.validation.markdown import Pair, pair_table, signed, table, with_difference
from hydro.io.sheets import Sheet, read_sheet

FILES = (
    "sofia/ship.toml",
    "sofia/tables/hydrostatics-and-kn.xlsx",
    "sofia/tables/tank-capacities.xlsx",
    "sofia/tables/loading-3.xlsx",
)
DRAUGHTS = (2.5, 4.5, 6.5, 7.9)
KN_HEELS = (10, 20, 30, 40, 50, 60)
GZ_HEELS = (10, 20, 30, 40, 50, 55)
TANK_BANDS = (1, 3, 10)  # per cent

# Our name for each quantity, its label, her table's heading, and the decimals shown.
_QUANTITIES = (
    ("volume", "Volume, m³", "V, м3", 0),
    ("lcb", "LCB, m", "Xc, м", 3),
    ("kb", "KB, m", "Zc, м", 3),
    ("waterplane_area", "Waterplane area, m²", "S, м2", 0),
    ("kmt", "KMt, m", "Zmo, м", 3),
)
# The numbers of the rows in the loading's sheet of parameters.
_DISPLACEMENT, _LCG, _CORRECTED_KG, _CORRECTED_GM = "2", "32", "1", "18"


class Comparison(NamedTuple):
    hydrostatics: dict[str, list[Pair]]  # by quantity, at DRAUGHTS
    kn: dict[float, list[Pair]]  # by draught, at KN_HEELS
    holds: list[Pair]
    tanks: list[Pair]
    gm: Pair
    gz: list[Pair]


def per_cent(pair: Pair) -> float:
    return 100.0 * pair.difference / float(pair.printed)


def _pair(label: str, published: float, ours: float, decimals: int) -> Pair:
    return Pair(label, f"{published:.{decimals}f}", ours, decimals)


def _level(sheet: Sheet, heading: str) -> dict[float, float]:
    """A column by draught, at no trim."""
    column = sheet.rows[0].index(heading)
    return {float(cells[1]): float(cells[column]) for cells in sheet.rows if cells[0] == "0"}


def _hydrostatics(ship: pds.Ship, workbook: Path) -> dict[str, list[Pair]]:
    sheet = read_sheet(workbook, "HydrostaticCurves")
    ours = [hydro.hydrostatics(ship.hull, draught) for draught in DRAUGHTS]
    return {
        key: [_pair(label, _level(sheet, heading)[row.draught], getattr(row, key), decimals) for row in ours]
        for key, label, heading, decimals in _QUANTITIES
    }


def _kn(ship: pds.Ship, workbook: Path) -> dict[float, list[Pair]]:
    sheet = read_sheet(workbook, "Pantokarens")
    rows = hydro.cross_curves(ship.hull, draughts=DRAUGHTS, heels=KN_HEELS).kn.tolist()
    return {
        draught: [
            _pair(f"{heel}°", _level(sheet, str(heel))[draught], kn, 3) for heel, kn in zip(KN_HEELS, row, strict=True)
        ]
        for draught, row in zip(DRAUGHTS, rows, strict=True)
    }


def _capacities(ship: pds.Ship, workbook: Path) -> Iterator[Pair]:
    """A tank's sheet and its mesh share a number. Holds are taken to the height at which their tables end."""
    rooms = {room.name.split()[0]: room for room in ship.arrangement.rooms}
    book = CalamineWorkbook.from_path(workbook)  # it has more sheets than Floodline's own reader takes at once
    for name in book.sheet_names:
        rows = book.get_sheet_by_name(name).to_python()
        filled = [cells for cells in rows if len(cells) > 1 and isinstance(cells[1], float)]
        height, volume = (float(str(cell)) for cell in filled[-1][:2])
        if found := re.fullmatch(r"Трюм (\d)", name):
            label = f"Hold {found[1]}"
            named = [room.name for room in ship.arrangement.rooms if room.name.endswith(label)]
            (hold,) = pds.tank_capacities(ship, named, step=height)
            yield _pair(label, volume, hold.rows[1].volume, 0)
        elif (found := re.search(r"\((\d+)\)", name)) and found[1] in rooms:
            yield _pair(rooms[found[1]].name, volume, rooms[found[1]].solid.volume, 2)


def _loading(ship: pds.Ship, workbook: Path) -> tuple[Pair, list[Pair]]:
    given = {cells[0]: cells[3] for cells in read_sheet(workbook, "Parameters").rows}
    mass, lcg, kg, gm = (float(given[row]) for row in (_DISPLACEMENT, _LCG, _CORRECTED_KG, _CORRECTED_GM))
    levers = {float(cells[0]): float(cells[1]) for cells in read_sheet(workbook, "Stabilitycurve").rows[1:]}
    slight = 0.1
    first, *ours = hydro.gz_curve(ship.hull, mass, (lcg, 0.0, kg), (slight, *GZ_HEELS)).gz.tolist()
    curve = [_pair(f"{heel}°", levers[heel], gz, 3) for heel, gz in zip(GZ_HEELS, ours, strict=True)]
    return _pair("GM", gm, first / math.radians(slight), 3), curve


def compare(ship_file: Path, curves: Path, capacities: Path, loading: Path) -> Comparison:
    ship = pds.load_ship(ship_file)
    rooms = list(_capacities(ship, capacities))
    holds = [pair for pair in rooms if pair.label.startswith("Hold")]
    tanks = [pair for pair in rooms if pair not in holds]
    return Comparison(_hydrostatics(ship, curves), _kn(ship, curves), holds, tanks, *_loading(ship, loading))


def _tank_summary(tanks: list[Pair]) -> str:
    bands = ", ".join(f"{sum(abs(per_cent(tank)) <= band for tank in tanks)} within {band} %" for band in TANK_BANDS)
    middle = signed(median(map(per_cent, tanks)), 1)
    return f"Of the {len(tanks)} tanks, there are {bands}.\nThe median difference is {middle} %."


def tables_of(found: Comparison) -> str:
    upright = [(pairs[0].label, *map(with_difference, pairs)) for pairs in found.hydrostatics.values()]
    cross = [(f"{draught} m", *map(with_difference, pairs)) for draught, pairs in found.kn.items()]
    published, ours = sum(float(tank.printed) for tank in found.tanks), sum(tank.ours for tank in found.tanks)
    worst = sorted(found.tanks, key=lambda tank: -abs(per_cent(tank)))[:3]
    rooms = [*found.holds, _pair("All tanks", published, ours, 0), *worst]
    return "\n\n".join(
        [
            table(("Draught", *(f"{draught} m" for draught in DRAUGHTS)), upright),
            table(("KN, m", *(f"{heel}°" for heel in KN_HEELS)), cross),
            table(
                ("Loading 3", "GM", *(f"GZ at {pair.label}" for pair in found.gz)),
                [("m", *map(with_difference, (found.gm, *found.gz)))],
            ),
            f"{_tank_summary(found.tanks)} The last three rows are the tanks that differ by the largest share.",
            pair_table("Capacity, m³", rooms),
        ]
    )


def sofia_tables(*files: Path) -> str:
    return tables_of(compare(*files))
