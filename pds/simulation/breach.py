"""A damage of the index as holes: one in each room that it opens, where its extent cuts that room's boundary."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from damage.rooms.cutting import RoomSolid
from damage.rooms.states import numbers_in
from damage.simulation.passages import BREACH, Passage
from hydro.errors import InputError
from hydro.geometry.slicing import area_vectors, clip_between
from pds.index.damages import case_name
from pds.model.ship import Condition, Ship
from pds.subdivision.breaches import Breach, breach_table
from pds.subdivision.zones import SIDES

_NAME = re.compile(
    r"(?:(?P<condition>.+)/)?(?:SDS)?([PS])(\d{1,4})(?:-(\d{1,4}))?\.(\d{1,4})\.(\d{1,4})(?:-(\d{1,4}))?", re.I
)
_FACING = 0.1  # the share of a wall's unit normal that must point at the damaged side


class NamedDamage(NamedTuple):
    """`extent` is the number of the lesser extent, or 0 for the full one."""

    condition: Condition
    breach: Breach
    extent: int

    @property
    def name(self) -> str:
        return case_name(self.condition.name, self.breach, self.extent)

    @property
    def rooms(self) -> int:
        return self.breach.floodings[self.extent]


def find_damage(ship: Ship, name: str, condition: str | None) -> NamedDamage:
    """By the name that `run` gives it. Without a condition in front it is at `condition`, or else at ds."""
    if not (parts := _NAME.fullmatch(name.strip())):
        raise InputError(f"'{name:.100}' is not the name of a damage. Write it as `run` does, as in DS/SDSP3-4.1.1.")
    own, side, first, last, barrier, deck, extent = parts.groups()
    chosen = ship.condition(own or condition or "ds")
    if own and condition and ship.condition(condition) is not chosen:
        raise InputError(f"{name} is at {chosen.name}, and the condition is {condition}. Leave out one of the two.")
    table = breach_table(ship.subdivision, ship.dimensions, chosen.loading.draught)
    is_alike = (table.zones == (int(first), int(last or first))).all(axis=1) & (table.to_port == (side in "Pp"))
    alike = [table.breach(row) for row in np.flatnonzero(is_alike).tolist()]
    if not alike:
        raise InputError(
            f"there is no damage {name}: the ship has {len(ship.subdivision.zones)} zones, and no damage spans just "
            "those that it names. Take a name from cases.csv, which `run --out` writes."
        )
    for breach in alike:
        if (int(barrier), int(deck)) in breach.places and int(extent or 0) < len(breach.bottoms):
            return NamedDamage(chosen, breach, int(extent or 0))
    most = alike[-1]
    raise InputError(
        f"there is no damage {name}: those zones have barriers up to {most.barrier}, decks up to {most.deck} and "
        f"{len(most.bottoms) - 1} lesser extents. Take a name from cases.csv, which `run --out` writes."
    )


@lru_cache(maxsize=1024)
def _exposed(room: RoomSolid, side: float, x: tuple[float, float]) -> np.ndarray:
    """The room's shell, and its walls that face the side, within one zone."""
    normals = area_vectors(room.triangles)
    triangles = room.triangles[room.on_shell | (side * normals[:, 1] > _FACING * np.linalg.norm(normals, axis=1))]
    return clip_between(triangles, 0, *x)[0]


@lru_cache(maxsize=4096)
def _cut(room: RoomSolid, side: float, x: tuple[float, float], z: tuple[float, float], inner: float) -> np.ndarray:
    """What is exposed between two heights, and outboard of the offset `inner`."""
    triangles = _exposed(room, side, x)
    for axis, limits in ((2, z), (1, sorted((side * inner, side * math.inf)))):
        triangles, _ = clip_between(triangles, axis, *limits)
    return triangles


def _surface(ship: Ship, damage: NamedDamage, number: int) -> np.ndarray:
    """b is a mean, so a room that the index opens can lie just inboard of it. Its outermost part is cut then."""
    breach, zones, room = damage.breach, ship.subdivision.zones, ship.arrangement.rooms[number].solid
    side, heights = SIDES[breach.side], (breach.bottoms[damage.extent], breach.height)
    for beyond in (0.0, 0.05, 0.2, math.inf):
        parts = [np.empty((0, 3, 3))]
        for place in range(breach.first_zone - 1, breach.last_zone):
            zone = zones[place]
            span = zone.aft if place else -math.inf, zone.forward if place < len(zones) - 1 else math.inf
            if room.bounds[1, 0] > span[0] and room.bounds[0, 0] < span[1]:
                depth = breach.b + beyond * ship.dimensions.breadth
                parts.append(_cut(room, side, span, heights, zone.shells[breach.side].mean_offset - depth))
        if np.abs(area_vectors(triangles := np.concatenate(parts))).sum() > ship.arrangement.tolerance:
            return triangles
    return room.triangles


def breach_passages(ship: Ship, damage: NamedDamage, discharge: float) -> list[Passage]:
    passages = []
    for number in numbers_in(damage.rooms):
        triangles = _surface(ship, damage, number)
        areas = np.linalg.norm(area_vectors(triangles), axis=1)
        x, y, z = (areas @ triangles.mean(axis=1) / areas.sum()).tolist()
        name = f"Breach in {ship.arrangement.rooms[number].name}"
        passages.append(Passage(name, BREACH, None, number, (x, y, z), float(areas.sum()), discharge, triangles))
    return passages
