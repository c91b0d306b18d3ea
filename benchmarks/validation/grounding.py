"""How often sampled bottom breaches open box-shaped tanks, against PB of MARPOL Annex I, regulation 23."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pds
from benchmarks.validation.boxes import box_ship
from benchmarks.validation.markdown import Pair, pair_table

SIZE, DRAUGHT = (100, 40, 20), 9  # IMO's tank barge, from MEPC.122(52), part C


class Tank(NamedTuple):
    name: str
    x: tuple[int, int]
    y: tuple[int, int]
    z: tuple[int, int]
    pb: float


def _pb(aft: float, forward: float, port: float, starboard: float, height: float) -> float:
    """From PBa, PBf, PBp and PBs of the regulation's table, and the tank's height above the bottom in metres."""
    share = height / SIZE[2]
    below = (14.5 - 67 * share) * share if share <= 0.1 else 0.78 + 1.1 * (share - 0.1)
    return (1 - aft - forward) * (1 - port - starboard) * (1 - below)


TANKS = (
    Tank("CO1", (20, 35), (-18, 18), (2, 20), 0.0348),
    Tank("CO2", (35, 80), (-18, 18), (2, 20), 0.1452),
    Tank("Port wing", (35, 80), (18, 20), (2, 20), _pb(0.076, 0.252, 0.0, 0.794, 2)),
    Tank("Starboard bottom", (35, 80), (-20, -8), (0, 2), _pb(0.076, 0.252, 0.544, 0.0, 0)),
    Tank("Port bottom", (20, 35), (4, 14), (0, 2), _pb(0.029, 0.810, 0.063, 0.444, 0)),
    Tank("Fore tank", (80, 100), (-20, 20), (1, 20), _pb(0.409, 0.0, 0.0, 0.0, 1)),
    Tank("High aft tank", (0, 20), (-20, 0), (4, 20), _pb(0.0, 0.894, 0.344, 0.0, 4)),
)


def opened_tanks() -> Iterator[Pair]:
    rooms = [{"name": one.name, "purpose": "void", "x": one.x, "y": one.y, "z": one.z} for one in TANKS]
    loaded = {"draught": DRAUGHT, "gm": 5}
    with tempfile.TemporaryDirectory() as folder:
        ship = box_ship(Path(folder), SIZE, conditions={"ds": loaded, "dp": {"gm": 5}, "dl": loaded}, rooms=rooms)
    opened = {row.room: row.probability for row in pds.grounding_index(ship).by_room}
    for tank in TANKS:
        limits = ", ".join(f"{axis} {low} to {high}" for axis, (low, high) in zip("xyz", tank[1:4], strict=True))
        yield Pair(f"{tank.name}: {limits}".replace("-", "−"), f"{tank.pb:.4f}", opened[tank.name], 4)


def tank_table() -> str:
    return pair_table("PB of a tank, with its limits in m", opened_tanks())
