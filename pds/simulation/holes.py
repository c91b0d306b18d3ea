"""Holes that the user places."""

import math
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from damage.rooms.states import numbers_in
from damage.simulation.passages import HOLE, Passage, distance_to, distances
from hydro import checks
from hydro.errors import InputError, errors_in
from pds.model.ship import Ship

MOST_HOLES = 1000
_NEAR = 0.05  # of the ship's breadth: how far a hole may be from its room, or unremarked from the shell
_FORM = 'Write "ROOM@X,Y,Z:AREA" in m and m², with decimal points, as in "Hold 2@40,-10,1.5:0.5".'


@dataclass(frozen=True)
class Hole:
    """A small hole from the sea into a room. `at` is its x, y and z in metres, and `area` is in m²."""

    room: str
    at: tuple[float, float, float]
    area: float


def parse_hole(text: str) -> Hole:
    """
    >>> parse_hole("Hold 2 @ 40, -10, 1.5 : 0.5")
    Hole(room='Hold 2', at=(40.0, -10.0, 1.5), area=0.5)
    """
    room, _, figures = unicodedata.normalize("NFC", text).rpartition("@")
    place, _, area = figures.replace("−", "-").partition(":")
    try:
        x, y, z = map(float, place.split(","))
        return Hole(room.strip(), (x, y, z), float(area))
    except ValueError:
        raise InputError(f"the hole '{text:.100}' cannot be read. {_FORM}") from None


def _passage(ship: Ship, hole: Hole, name: str, discharge: float) -> Passage:
    (number,) = numbers_in(ship.arrangement.room_set([hole.room]))
    room, at, near = ship.arrangement.rooms[number], checks.point("its place", hole.at), _NEAR * ship.dimensions.breadth
    area, surface = checks.positive("its area", hole.area), room.solid.manifold.surface_area()
    if area > surface:
        raise InputError(f"its area is {area:g} m², and all the room's walls have {surface:.4g} m². Give it in m².")
    if not (away := distance_to(room, at) if max(map(abs, at)) < 1e9 else math.inf) <= near:
        limits = ", ".join(
            f"{axis} {low:.2f} to {high:.2f}" for axis, (low, high) in zip("xyz", room.solid.bounds.T, strict=True)
        )
        raise InputError(f"it is {away:.3g} m from that room, which spans {limits}. Give a point on the room's shell.")
    assumed: tuple[str, ...] = ()
    if (inside := float(distances(ship.hull.triangles, at).min())) > near:
        assumed = (f"to be fed by the sea, although it is {inside:.2f} m from the shell",)
    return Passage(name, HOLE, None, number, at, area, discharge, assumed=assumed)


def hole_passages(ship: Ship, holes: Iterable[Hole | str], discharge: float) -> Iterator[Passage]:
    listed = [holes] if isinstance(holes, Hole | str) else list(holes)
    if len(listed) > MOST_HOLES:
        raise InputError(f"there are {len(listed):,} holes. Give at most {MOST_HOLES:,}, or name a damage.")
    for number, given in enumerate(listed, start=1):
        hole = parse_hole(given) if isinstance(given, str) else given
        with errors_in(f"hole {number}, in '{hole.room:.100}'"):
            yield _passage(ship, hole, f"Hole {number} in {hole.room}", discharge)
