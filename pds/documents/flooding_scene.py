"""What it takes to draw a flooding at any of its times: the views, the water's planes and the passages' states."""

from typing import TYPE_CHECKING

import numpy as np

from damage.rooms.states import numbers_in
from pds.documents import Document
from pds.documents.drawing import PLAN, PROFILE, SECTION, View, plan_heights
from pds.documents.simulations import simulation_document

if TYPE_CHECKING:
    from damage.simulation.course import Course
    from pds.simulation.single import Simulation

_MOST_SECTIONS = 24


def _crossings(seconds: np.ndarray, values: np.ndarray) -> np.ndarray:
    """
    >>> _crossings(np.array([0.0, 10.0, 20.0]), np.array([-1.0, 3.0, -3.0])).tolist()
    [2.5, 15.0]
    """
    before = np.flatnonzero(np.diff(values > 0.0))
    return seconds[before] + np.diff(seconds)[before] * values[before] / (values[before] - values[before + 1])


def _states(course: "Course", number: int) -> list[tuple[float, str]]:
    """Each state of a passage, with the time at which it begins."""
    passage, ends, seconds = course.layout.passages[number], list(course.layout.ends[number]), course.seconds
    if passage.at is None:
        return []
    depths = course.depths(passage.corners, ends)
    margins, door = {"under": depths.max(axis=1)}, passage.door
    if door and door.leak_ratio:
        margins["leaking"] = margins["under"] - depths.min(axis=1).clip(0.0) - door.leak_head
    collapse = float(course.passages["collapsed_at"][number])
    starts = sorted({0.0, *(time for margin in margins.values() for time in _crossings(seconds, margin).tolist())})
    states: list[tuple[float, str]] = []
    for start, end in zip(starts, [*starts[1:], seconds[-1]], strict=True):
        passed = [name for name, margin in margins.items() if np.interp(0.5 * (start + end), seconds, margin) > 0.0]
        state = ("leaking" if "leaking" in passed else "shut") if door else "under" if passed else "dry"
        if not start >= collapse and not (states and states[-1][1] == state):
            states.append((start, state))
    return states if np.isnan(collapse) else [*states, (collapse, "collapsed")]


def _stations(simulation: "Simulation") -> list[float]:
    """Through the hole that passes most water, then through each wet room that no earlier section cuts."""
    course, rooms = simulation.course, simulation.ship.arrangement.rooms
    carried = zip(course.layout.passages, course.passages["carried"].tolist(), strict=True)
    holes = [(water, one.at[0], one.room) for one, water in carried if one.at and one.kind in ("hole", "breach")]
    wanted = [(x, room) for _, x, room in sorted(holes, reverse=True)]
    for room in sorted(course.water, key=lambda room: -course.water[room].max()):
        wanted.append((float(rooms[room].solid.bounds[:, 0].mean()), room))
    stations: list[float] = []
    for x, room in wanted:
        aft, forward = rooms[room].solid.bounds[:, 0].tolist()
        if not any(aft < station < forward for station in stations):
            inset = 0.01 * (forward - aft)
            stations.append(round(min(max(x, aft + inset), forward - inset), 3))
    return stations[:_MOST_SECTIONS] or [float(simulation.ship.hull.centre[0])]


def _scene(simulation: "Simulation") -> Document:
    ship, course, steps = simulation.ship, simulation.course, simulation.steps
    profile, plan, section = (View(ship.arrangement.solids, axes) for axes in (PROFILE, PLAN, SECTION))
    hull, *shadows = profile.shadows()
    places = np.array([*ship.hull.bounds, *(passage.at for passage in course.layout.passages if passage.at)])
    levels = course.levels[steps].round(4)
    basin_of = {room: basin for basin, rooms in enumerate(course.layout.basins) for room in numbers_in(rooms)}
    return {
        "bounds": [places.min(axis=0).tolist(), places.max(axis=0).tolist()],
        "rooms": [
            {"name": room.name, "purpose": room.purpose, "bounds": room.solid.bounds.round(3).tolist()}
            | {"levels": levels[:, basin_of[number]].tolist() if number in course.water else None}
            for number, room in enumerate(ship.arrangement.rooms)
        ],
        "profile": {"hull": hull, "rooms": [{"room": room, "shape": one} for room, one in enumerate(shadows) if one]},
        "plans": [{"z": z, **plan.cut(z)} for z in plan_heights(ship)],
        "sections": [{"x": x, **section.cut(x)} for x in _stations(simulation)],
        "up": course.up[steps].round(7).tolist(),
        "sea": levels[:, 0].tolist(),
        "states": [_states(course, number) for number in range(len(course.layout.passages))],
    }


def played_document(simulation: "Simulation") -> Document:
    """simulation.json: what `simulate --json` prints, and the `scene` of docs/reference/results.md."""
    return simulation_document(simulation) | {"scene": _scene(simulation)}
