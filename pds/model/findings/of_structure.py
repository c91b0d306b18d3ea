"""Doubts about the spaces that the bulkheads and decks make."""

import re
from collections.abc import Iterator
from dataclasses import replace

from damage.rooms.structure.leaks import Leak
from hydro.errors import listed
from hydro.repair.log import counted, figure, place
from pds.model.findings.changes import rearranged, room_named
from pds.model.findings.kinds import Doubt
from pds.model.ship import Ship

_MOST_SURFACES = 8  # that have a finding each


def _short_name(surface: str) -> str:
    """
    >>> _short_name("'Frame 40' at x = 40.000"), _short_name("'Hopper' about (12.0, 0.0, 2.5)")
    ('Frame 40 at x = 40', 'Hopper about (12, 0, 2.5)')
    """
    names, _, where = surface.rpartition("'")
    return " ".join((names.replace("'", "") + re.sub(r"\.0+\b|(\.\d*[1-9])0+\b", r"\1", where)).split())


def leaks(ship: Ship) -> Iterator[Doubt]:
    """A name counts the gaps of its surface, so that an acceptance does not cover a new one."""
    by_surface: dict[str, list[Leak]] = {}
    for leak in ship.leaks:
        by_surface.setdefault(_short_name(leak.surface), []).append(leak)
    names = list(by_surface)
    for name in names[:_MOST_SURFACES]:
        first, *more = by_surface[name]
        further = f" It leaks in {counted(len(more), 'more place')}." * bool(more)
        boxes = [leak.bounds for leak in by_surface[name]]
        yield Doubt("leak", name + f", {len(more) + 1} gaps" * bool(more), first.fact + further, boxes=boxes)
    if rest := names[_MOST_SURFACES:]:
        count = sum(len(by_surface[name]) for name in rest)
        fact = f"Water also passes round {listed(rest)}. `floodline check` lists the gaps."
        yield Doubt("leak", counted(count, "more gap"), fact)


def _as_tanks(ship: Ship) -> Ship:
    rooms = (
        replace(room, purpose="liquid", may_be_full=True) if room.name in ship.unclaimed else room
        for room in ship.arrangement.rooms
    )
    return rearranged(ship, rooms=tuple(rooms))


def unclaimed_spaces(ship: Ship) -> Iterator[Doubt]:
    if rooms := sorted((room_named(ship, name) for name in ship.unclaimed), key=lambda room: -room.solid.volume):
        volume, largest = figure(sum(room.solid.volume for room in rooms)), rooms[0]
        what = (
            f"'{largest.name}' ({volume} m³), so it floods as a void. It lies"
            if len(rooms) == 1
            else f"{len(rooms)} spaces ({volume} m³), so they flood as voids. The largest, '{largest.name}', lies"
        )
        fact = f"No room claims {what} at {place(largest.solid.bounds)}."
        yield Doubt("unclaimed-space", counted(len(rooms), "space"), fact, _as_tanks, rooms=ship.unclaimed)


def guessed_purposes(ship: Ship) -> Iterator[Doubt]:
    if names := ship.guessed_purposes:
        guesses = listed([f"'{name}' ({room_named(ship, name).purpose})" for name in names])
        yield Doubt(
            "guessed-purpose",
            counted(len(names), "room"),
            f"A purpose is guessed from the name for {guesses}.",
            rooms=names,
        )
