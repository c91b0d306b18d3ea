"""Flooding in time, against closed forms and against the measurements on Ruponen's barge."""

import math
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import pds
from benchmarks.validation.boxes import box_ship
from benchmarks.validation.markdown import Pair, pair_table, signed, table

VAST = (2000, 1000, 12)  # a ship so large that a room in her stands still
_DRY_HOLE = pds.Hole("A", (1000, 0, 11), 0.01)  # above the sea: it only starts the simulation


def _ship(size: Sequence[float], draught: float, kg: float, **tables: Any) -> pds.Ship:
    loaded = {"draught": draught, "kg": kg}
    with tempfile.TemporaryDirectory() as folder:
        return box_ship(Path(folder), size, conditions={"ds": loaded, "dp": {"kg": kg}, "dl": loaded}, **tables)


def _room(name: str, x: Sequence[float], y: Sequence[float], z: Sequence[float]) -> dict[str, Any]:
    return {"name": name, "permeability": 1, "x": x, "y": y, "z": z}


def _with_water(draught: float, volumes: Mapping[str, float]) -> list[dict[str, Any]]:
    tanks = [{"room": name, "volume": volume, "density": 1.025} for name, volume in volumes.items()]
    return [{"name": "Wet", "draught": draught, "kg": 3, "tanks": tanks}]


def _tanks() -> Iterator[Pair]:
    rooms = [_room("A", (995, 1005), (-5, 5), (0, 12)), _room("B", (1005, 1010), (-5, 5), (0, 12))]
    filled = pds.simulate(_ship(VAST, 4, 3, rooms=rooms), holes=["A@1000,0,0:0.1"])
    label = "Tank of 100 m², with 0.1 m² open in its floor, 4 m under the sea"
    yield Pair(f"{label}: 2 m deep, s", "440.83", float(np.interp(200, filled.water["A"], filled.times)), 2)
    yield Pair("The same: level with the sea, s", "1505.08", filled.seconds, 2)
    hole = {"name": "Hole", "from_room": "A", "room": "B", "at": (1005, 0, 0.5), "area": 0.1}
    ship = _ship(VAST, 4, 3, rooms=rooms, openings=[hole], loadings=_with_water(4, {"A": 400, "B": 50}))
    label = "Tanks of 100 and 50 m², 3 m apart in level, joined by 0.1 m²: level, s"
    yield Pair(label, "434.48", pds.simulate(ship, "Wet", holes=[_DRY_HOLE]).seconds, 2)


def _floating_box() -> Iterator[Pair]:
    ship = _ship((100, 20, 10), 5, 6, rooms=[_room("A", (45, 55), (-10, 10), (0, 10))])
    flooding = pds.simulate(ship, holes=["A@50,0,0:0.5"])
    label = "Box of 100 × 20 m at 5 m, with 0.5 m² open under a room 10 m long: at rest, s"
    yield Pair(label, "747.88", flooding.seconds, 2)
    yield Pair("The same: water, m³", "1111.11", flooding.water["A"][-1], 2)
    yield Pair("The same: sinkage, m", "0.55556", flooding.draught[-1] - 5, 5)


def _sealed_room() -> Iterator[Pair]:
    ship = _ship(VAST, 5, 3, rooms=[_room("A", (995, 1005), (-5, 5), (0, 3))])
    flooding = pds.simulate(ship, holes=["A@1000,0,0:0.1"], trapped_air=True)
    label = "Sealed room 3 m high, holed in its floor 5 m under the sea: depth of water, m"
    yield Pair(label, "0.87184", flooding.water["A"][-1] / 100, 5)
    yield Pair("The same: overpressure, Pa", "41510", 1025 * 9.81 * flooding.course.pressures[-1, 1], 0)


def _door() -> Iterator[Pair]:
    """Both rooms are so large that the first second changes neither level."""
    rooms = [_room("A", (900, 1100), (-100, 0), (0, 12)), _room("B", (900, 1100), (0, 100), (0, 12))]
    door = {"name": "Door", "from_room": "A", "room": "B", "at": (1000, 0, 1), "width": 0.9, "height": 2}
    for label, behind, flow in (
        ("Door 0.9 m wide, with water 1.5 m above its sill: flow, m³/s", 0.5, "2.92947"),
        ("The same, with water 0.5 m above the sill behind it, m³/s", 1.5, "2.79055"),
    ):
        ship = _ship(VAST, 4, 3, rooms=rooms, openings=[door], loadings=_with_water(4, {"A": 5e4, "B": 2e4 * behind}))
        water = pds.simulate(ship, "Wet", holes=[_DRY_HOLE], until=1).water["B"]
        yield Pair(label, flow, water[-1] - water[0], 5)


def _cross_flooding() -> Iterator[Pair]:
    """A is open to the sea. B holds 365 m³, between 5.3 m and 1.5 m under it."""
    rooms = [_room("A", (995, 1005), (-1, 0), (0, 12)), _room("B", (995, 1005), (0, 36.5 / 3.8), (0, 3.8))]
    duct = {"rooms": ["A", "B"], "kind": "cross_flooding", "area": 0.12, "k": 0.54**-2 - 1}
    flooding = pds.simulate(_ship(VAST, 5.3, 3, rooms=rooms, connections=[duct]), holes=["A@1000,-0.5,0:10"])
    (full,) = (event.seconds for event in flooding.events if event.kind == "room_full")
    seconds = 2 * 365 / (0.12 * 0.54 * math.sqrt(2 * 9.81) * (math.sqrt(5.3) + math.sqrt(1.5)))
    yield Pair("MSC.362(92), with W 365 m³, S 0.12 m², F 0.54, H0 5.3 m and hf 1.5 m: s", f"{seconds:.1f}", full, 1)


CLOSED_FORMS = _tanks, _floating_box, _sealed_room, _door, _cross_flooding


def closed_form_table() -> str:
    pairs = (pair for form in CLOSED_FORMS for pair in form())
    return pair_table("Case", pairs).replace("Published", "Closed form", 1)


# The barge is 4 m long, and x is from her stern.
_AFT, _FORE, _LOWER, _UPPER, _ACROSS = (2.16, 2.495), (2.505, 2.84), (0.15, 0.45), (0.46, 0.79), (-0.39, 0.39)
BARGE_ROOMS = {
    "R21S": (_FORE, (-0.39, -0.24), _LOWER),
    "R21": (_FORE, (-0.23, 0.23), _LOWER),
    "R21P": (_FORE, (0.24, 0.39), _LOWER),
    "R11": (_AFT, _ACROSS, _LOWER),
    "R22": (_FORE, _ACROSS, _UPPER),
    "R12": (_AFT, _ACROSS, _UPPER),
}
# From, to, the middle of the sill or of a small hole, the size and the discharge coefficient. The last four are vents.
_OPENINGS = (
    (None, "R21S", (2.6725, -0.395, 0.285), {"width": 0.04, "height": 0.06}, 0.78),
    ("R21S", "R21", (2.6725, -0.235, 0.165), {"width": 0.02, "height": 0.2}, 0.75),
    ("R21", "R21P", (2.6725, 0.235, 0.165), {"width": 0.02, "height": 0.2}, 0.75),
    ("R21", "R11", (2.5, 0, 0.305), {"area": math.pi * 0.01**2}, 0.8),
    ("R21", "R22", (2.74, -0.18, 0.455), {"area": 0.01}, 0.72),
    ("R11", "R12", (2.395, -0.18, 0.455), {"area": 0.01}, 0.72),
    (None, "R21S", (2.6725, -0.315, 0.8), {"area": math.pi * 0.0035**2}, 0.67),
    (None, "R21P", (2.6725, 0.315, 0.8), {"area": math.pi * 0.0035**2}, 0.67),
    (None, "R22", (2.6725, 0, 0.8), {"area": 0.01}, 0.72),
    (None, "R12", (2.3275, 0, 0.8), {"area": 0.01}, 0.72),
)
MEASURED = {  # mm above the floor, by seconds
    "R21S": {5: 76.0, 10: 154.6, 20: 220.4},
    "R21P": {5: 55.2, 10: 139.5, 20: 229.6},
    "R21": {10: 151.5, 20: 265.6},
    "R11": {60: 77.3, 120: 187.9},
    "R22": {60: 67.5, 120: 81.3, 240: 104.0},
    "R12": {240: 48.2, 300: 88.5},
}


class Reading(NamedTuple):
    """Heights of water in mm."""

    room: str
    seconds: int
    measured: float
    vented: float
    with_air: float


def barge() -> pds.Ship:
    corners = (0.15, 0), (0.65, 0.3), (0.65, -0.1), (0.15, -0.1)  # each bilge is cut off 0.25 wide and 0.15 high
    bilges = [{"section": [(side * y, z) for y, z in corners]} for side in (1, -1)]
    openings = [
        {"name": f"Opening {number}", "room": room, "at": at, "discharge": discharge, **size}
        | ({"from_room": source} if source else {})
        for number, (source, room, at, size, discharge) in enumerate(_OPENINGS, start=1)
    ]
    rooms = [_room(name, *limits) for name, limits in BARGE_ROOMS.items()]
    return _ship((4, 0.8, 0.8), 0.5, 0.278, hull={"density": 1, "subtract": bilges}, rooms=rooms, openings=openings)


def _height(flooding: pds.Simulation, room: str, seconds: float) -> float:
    """In mm above the floor, at the room's centre."""
    course, (x, y, z) = flooding.course, BARGE_ROOMS[room]
    basin = course.layout.basins.index(flooding.ship.arrangement.room_set([room]))
    levels = [course.waterplane(step, basin).draught_at(sum(x) / 2, sum(y) / 2) for step in range(len(course.seconds))]
    return 1000 * (float(np.interp(seconds, course.seconds, np.clip(levels, *z))) - z[0])


def barge_readings(ship: pds.Ship) -> list[Reading]:
    """The breach is the first opening, so that it has its height. The hole is in the open top of R22, and stays dry."""
    holes = ["R22@2.6725,0,0.79:0.01"]
    runs = [pds.simulate(ship, holes=holes, until=300, tolerance=1e-5, trapped_air=air) for air in (False, True)]
    return [
        Reading(room, seconds, measured, *(_height(run, room, seconds) for run in runs))
        for room, heights in MEASURED.items()
        for seconds, measured in heights.items()
    ]


def barge_table() -> str:
    rows = (
        (room, str(seconds), str(measured), *(f"{mm:.1f} ({signed(mm - measured, 1)})" for mm in ours))
        for room, seconds, measured, *ours in sorted(barge_readings(barge()), key=lambda reading: reading.seconds)
    )
    return table(("Room", "Time, s", "Measured, mm", "Vented", "With trapped air"), rows)
