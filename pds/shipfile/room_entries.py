"""The shape of each room that the tables describe, where one room may rest on others."""

from collections.abc import Iterator
from functools import cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from damage.rooms.cutting import shape_bounds
from damage.rooms.regions import Region, Remainder, Shape
from hydro.errors import InputError, suggest
from pds.shipfile.room_schema import RoomTable
from pds.shipfile.shapes import ShapeReader
from pds.shipfile.space_rooms import Claim, sides_at
from pds.shipfile.structure_table import Structure
from pds.values.patterns import fits

LONGEST_CHAIN = 30  # of rooms that each subtract the next by name
MOST_NAMED = 20_000  # shapes that one room may come to by way of such names


class RoomEntry(NamedTuple):
    name: str
    shape: Shape
    table: RoomTable


def names_of(table: RoomTable) -> list[str]:
    return [f"{table.name} P", f"{table.name} S"] if table.mirror else [table.name]


class _Shapes:
    """Rooms go by the number of their table. A mirrored table has two shapes, port first."""

    def __init__(self, tables: list[RoomTable], reader: ShapeReader, structure: Structure | None) -> None:
        self._tables, self._reader, self._structure = tables, reader, structure
        self.claims: list[Claim] = []
        self._own: dict[int, list[Shape]] = {}
        self._weights: dict[int, int] = {}
        self._open: list[int] = []
        self._steps: list[tuple[int, bool]] = []  # the open rooms and, marked, the remainders that lead to them
        self._bounds = cache(lambda shape: shape_bounds(shape, reader.hull))

    def own(self, number: int) -> list[Shape]:
        """As its keys describe it, before a remainder gives way to the other rooms."""
        if number not in self._own:
            if number in self._open:
                chain = " -> ".join(
                    self._tables[row].name + " (a remainder)" * gives_way
                    for row, gives_way in [*self._steps[self._steps.index((number, False)) :], (number, False)]
                )
                raise InputError(
                    f"these rooms are each subtracted from the one before, without end: {chain}. A remainder gives way "
                    "to other rooms by itself, so they need not subtract it. Remove one subtraction."
                )
            if len(self._open) > LONGEST_CHAIN:
                raise InputError(f"over {LONGEST_CHAIN} rooms each subtract the next. Use remainder = true instead.")
            self._open.append(number)
            self._steps.append((number, False))
            self._weights[number] = 1
            table = self._tables[number]
            self._own[number] = list(self._sides(table, self._reader.region(table, self._named)))
            self._open.pop()
            self._steps.pop()
        return self._own[number]

    def _sides(self, table: RoomTable, region: Region) -> Iterator[Shape]:
        if table.at:
            sides = sides_at(table, region, self._structure)
            if table.mirror:
                sides.sort(key=lambda side: -self._bounds(side[0])[:, 1].sum())
            for name, (shape, held) in zip(names_of(table), sides, strict=True):
                self.claims += [Claim(name, *item) for item in held.items()]
                yield shape
        elif table.symmetric:
            yield Region((region, region.mirrored()))
        elif table.mirror:
            low, high = self._bounds(region)[:, 1].tolist()
            port = region if low + high >= 0.0 else region.mirrored()
            yield from (port, port.mirrored())
        else:
            yield region.added[0] if table.beside and region == Region(region.added[:1]) else region

    def _found(self, name: str) -> list[tuple[int, int]]:
        """The table and the side of each room with this name or, failing that, of this pattern."""
        rooms = [
            (number, side, (room, table.name))
            for number, table in enumerate(self._tables)
            for side, room in enumerate(names_of(table))
        ]
        found = [(number, side) for number, side, names in rooms if name in names] or [
            (number, side)
            for number, side, names in rooms
            if number != self._open[-1] and any(fits(one, name) for one in names)
        ]
        if not found:
            raise InputError(f"subtract: there is no room '{name}'. {suggest(name, (names[0] for *_, names in rooms))}")
        return found

    def _named(self, name: str) -> Iterator[Shape]:
        for number, side in self._found(name):
            shape = self.whole(number)[side]
            self._weights[self._open[-1]] += self._weights[number]
            if self._weights[self._open[-1]] > MOST_NAMED:
                raise InputError("too many rooms subtract each other by name. Use remainder = true instead.")
            yield shape

    def whole(self, number: int) -> list[Shape]:
        if not self._tables[number].remainder:
            return self.own(number)
        self._steps.append((number, True))
        # An earlier remainder's own shape will do, for all that it gives way to is taken away too.
        others = [
            shape
            for row, table in enumerate(self._tables)
            if row < number or not table.remainder
            for shape in self.own(row)
        ]
        self._steps.pop()
        return [Remainder(own, tuple(self._near(own, others))) for own in self.own(number)]

    def _near(self, own: Shape, others: list[Shape]) -> Iterator[Shape]:
        """So that a change elsewhere in the ship leaves this room as it is."""
        low, high = self._bounds(own)
        lows, highs = np.array([self._bounds(other) for other in others]).reshape(-1, 2, 3).transpose(1, 0, 2)
        return compress(others, (np.minimum(high, highs) > np.maximum(low, lows)).all(axis=1))


def room_entries(
    tables: list[RoomTable], reader: ShapeReader, structure: Structure | None = None
) -> tuple[list[RoomEntry], list[Claim]]:
    """The rooms, and the spaces of the structure that they take whole."""
    shapes = _Shapes(tables, reader, structure)
    entries = [
        RoomEntry(name, shape, table)
        for number, table in enumerate(tables)
        for name, shape in zip(names_of(table), shapes.whole(number), strict=True)
    ]
    return entries, shapes.claims
