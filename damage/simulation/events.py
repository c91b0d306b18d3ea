"""What happened in a flooding, and when."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from damage.simulation.course import LOSSES, Course
from damage.simulation.kernels.records import SEA
from damage.simulation.passages import OPENING, RESTRICTED

STEEP_HEEL = 15.0  # degrees: beyond it a passenger ship has s = 0, and boats are hard to launch
_FILM = 1e-3  # of the ship's depth: less water on a floor does not put a door under
_FULL = 0.999  # the last corner of a room can take for ever


@dataclass(frozen=True)
class Event:
    """`kind` is opening_under, door_collapses, room_full, heel_15 or lost. `name` is an opening, room or outcome."""

    seconds: float
    kind: str
    name: str | None = None


def _first_above_zero(seconds: np.ndarray, values: np.ndarray) -> float | None:
    """
    >>> _first_above_zero(np.array([0.0, 10.0, 20.0]), np.array([-3.0, -1.0, 3.0]))
    12.5
    """
    if not (values > 0.0).any():
        return None
    step = int((values > 0.0).argmax())
    pair = slice(max(step - 1, 0), step + 1)
    return float(np.interp(0.0, values[pair], seconds[pair]))


def steep_heel_at(course: Course) -> float | None:
    """A ship that capsizes in one lurch passes the angle as she goes."""
    seconds = _first_above_zero(course.seconds, np.abs(course.heel) - math.radians(STEEP_HEEL))
    return float(course.seconds[-1]) if seconds is None and course.outcome == "capsizes" else seconds


def _openings_under(course: Course) -> Iterator[Event]:
    """An internal opening goes under the water of one of its rooms, and any other under the sea."""
    layout, places = course.layout, []
    film = _FILM * float(np.ptp(layout.arrangement.hull.bounds[:, 1:], axis=0).min())
    for passage, ends in zip(layout.passages, layout.ends, strict=True):
        if passage.kind in (OPENING, RESTRICTED):
            basins, least = ([SEA], 0.0) if passage.source is None else (list(ends), film)
            places.append((passage.name, passage.corners, basins, least))
    passing = {passage.name for passage in layout.passages if passage.kind == OPENING}
    for opening in layout.arrangement.openings:
        if opening.from_room is None and opening.kind != "watertight" and opening.name not in passing:
            places.append((opening.name, np.array([opening.at]), [SEA], 0.0))
    for name, corners, basins, least in places:
        depths = course.depths(corners, basins).max(axis=1)
        if (seconds := _first_above_zero(course.seconds, depths - least)) is not None:
            yield Event(seconds, "opening_under", name)


def _rooms_full(course: Course) -> Iterator[Event]:
    for room, water in course.water.items():
        if seconds := _first_above_zero(course.seconds, water - _FULL * course.layout.capacity(room)):
            yield Event(seconds, "room_full", course.layout.arrangement.rooms[room].name)


def events_of(course: Course) -> tuple[Event, ...]:
    """In order of time."""
    events = [*_openings_under(course), *_rooms_full(course)]
    for passage, seconds in zip(course.layout.passages, course.passages["collapsed_at"].tolist(), strict=True):
        if not math.isnan(seconds):
            events.append(Event(seconds, "door_collapses", passage.name))
    if (steep := steep_heel_at(course)) is not None:
        events.append(Event(steep, "heel_15"))
    if course.outcome in LOSSES:
        events.append(Event(float(course.seconds[-1]), "lost", course.outcome))
    return tuple(sorted(events, key=lambda event: event.seconds))
