"""From the opening and connection tables to the ways in which water can pass."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import fields

from damage.flooding import cross_flooding
from damage.rooms.arrangement import Opening, OpeningSize
from damage.rooms.connections import CROSS_FLOODING, PIPE, Connection
from hydro.errors import InputError, errors_in, suggest
from pds.shipfile.room_schema import ConnectionTable, FlowSectionTable, OpeningTable

_OTHER_SIDE = {" P": " S", " S": " P"}


def _room(name: str, rooms: set[str], suffix: str, *, is_image: bool) -> str:
    """The room that a name means on one side. A mirror image takes a named room's twin, if it has one."""
    if name in rooms:
        twin = name[:-2] + _OTHER_SIDE.get(name[-2:], name[-2:])
        return twin if is_image and twin in rooms else name
    if name + suffix not in rooms:
        raise InputError(f"there is no room '{name}'. {suggest(name + suffix, sorted(rooms))}")
    return name + suffix


def openings(table: OpeningTable, rooms: set[str]) -> Iterator[Opening]:
    x, y, z = table.at
    size = OpeningSize(*(getattr(table, key.name) for key in fields(OpeningSize)))
    for suffix, across in [(" P", abs(y)), (" S", -abs(y))] if table.mirror else [("", y)]:
        ends = []
        for key in ("room", "from_room"):
            with errors_in(f"openings '{table.name}', {key}"):
                name = getattr(table, key)
                ends.append(name and _room(name, rooms, suffix, is_image=across != y))
        yield Opening(table.name + suffix, table.kind, (x, across, z), ends[0], ends[1], size)


def _area(table: FlowSectionTable) -> float:
    return table.area or 0.25 * math.pi * (table.diameter or 0.0) ** 2


def area_and_loss(table: FlowSectionTable) -> tuple[float, float]:
    area = _area(table)
    diameter = math.sqrt(4.0 * area / math.pi)
    if table.perimeter is not None:
        diameter = cross_flooding.equivalent_diameter(area, table.perimeter)
        # A structural duct keeps its real area.
        area = area if table.bays else 0.25 * math.pi * diameter**2
    bays = sum(cross_flooding.duct_bay_loss(length, table.manholes) for length in table.bays)
    return area, sum(table.k or ()) + cross_flooding.pipe_friction(table.length, diameter) + bays


def _conductance(table: ConnectionTable) -> float:
    sections = [area_and_loss(section) for section in (table, *table.series)]
    area, loss = sections[0][0], cross_flooding.series_loss(sections)
    if table.air_pipe_area is not None:
        loss += cross_flooding.air_loss(area, table.air_pipe_area, table.air_pipe_k or 0.0)
    # F cannot exceed 1 in any stretch, however wide the first one is.
    return min(area * cross_flooding.speed_factor(loss), *(narrow for narrow, _ in sections))


def connections(table: ConnectionTable, rooms: set[str]) -> Iterator[Connection]:
    label = table.name or " - ".join(table.rooms)
    conductance = _conductance(table) if table.kind == CROSS_FLOODING else cross_flooding.DISCHARGE * _area(table)
    sides = (" P", " S") if table.mirror else ("",)
    # The copy that is described is on the side of the first room that has a side, or else of its `at`.
    described = next((name[-2:] for name in table.rooms if name in rooms and name[-2:] in _OTHER_SIDE), None)
    if described is None:
        described = " S" if table.at and table.at[1] < 0.0 else " P"
    seen = set()
    for suffix in sides:
        is_image = table.mirror and suffix != described
        with errors_in(f"connections '{label}', rooms"):
            names = [_room(name, rooms, suffix, is_image=is_image) for name in table.rooms]
            joined = tuple(names if table.kind == PIPE else sorted(names))
            if joined in seen or len(set(names)) < len(names):
                raise InputError("the mirror image joins the same rooms. Leave out mirror.")
        seen.add(joined)
        at = table.at and (table.at[0], -table.at[1] if is_image else table.at[1], table.at[2])
        for pair in itertools.pairwise(names):
            yield Connection(label + suffix, table.kind, pair, conductance, table.valve, at)
