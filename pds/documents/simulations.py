"""A flooding in time as plain data."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from hydro.errors import InputError
from pds.documents import Document, finite

if TYPE_CHECKING:
    from damage.simulation.passages import Passage
    from pds.model.ship import Ship
    from pds.simulation.single import Simulation


def _series(values: np.ndarray) -> list[float | None]:
    return finite((values + 0.0).tolist())


def passage_record(ship: "Ship", passage: "Passage") -> Document:
    rooms, door = ship.arrangement.rooms, passage.door
    return {
        "name": passage.name,
        "kind": passage.kind,
        "from_room": None if passage.source is None else rooms[passage.source].name,
        "room": rooms[passage.room].name,
        "at": passage.at and list(passage.at),
        "area": passage.area,
        "discharge": passage.discharge,
        "door": door and dict(zip(door._fields, finite(door), strict=True)),
        "assumed": list(passage.assumed),
    }


def _passed(record: Any) -> Document:
    return {"water": float(record["carried"]), "collapsed": finite([record["collapsed_at"]])[0]}


def simulation_document(simulation: "Simulation") -> Document:
    """What `simulate --json` prints."""
    ship, course, loading = simulation.ship, simulation.course, simulation.condition.loading
    passages = zip(course.layout.passages, course.passages, strict=True)
    return {
        "name": ship.name,
        "condition": simulation.condition.name,
        "displacement": loading.displacement,
        "kg": loading.kg,
        "damage": simulation.damage,
        **asdict(simulation.settings),
        "outcome": simulation.outcome,
        "seconds": simulation.seconds,
        "steps": len(course.seconds) - 1,
        "events": list(map(asdict, simulation.events)),
        "passages": [passage_record(ship, passage) | _passed(record) for passage, record in passages],
        **{key: _series(getattr(simulation, key)) for key in ("times", "heel", "trim", "draught", "gm", "s")},
        "taken_in": _series(course.taken_in[simulation.steps]),
        "water": {name: _series(volumes) for name, volumes in simulation.water.items()},
        "capacities": {room.name: course.layout.capacity(n) for n, room in enumerate(ship.arrangement.rooms)},
        "warnings": list(simulation.warnings),
    }


def as_simulation_document(source: "Simulation | Document") -> Document:
    if not isinstance(source, dict):
        return simulation_document(source)
    if not {"times", "water", "events"} <= source.keys():
        raise InputError("this document is no flooding in time. Give the result of simulate, or its simulation.json.")
    return source
