"""Turn a loading and its passages into the basins and the arrays that the compiled loop works on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from damage.flooding.cross_flooding import GRAVITY
from damage.flooding.loading import Loading
from damage.flooding.weights import filled_to
from damage.rooms.arrangement import Arrangement
from damage.rooms.connections import CROSS_FLOODING, PIPE
from damage.rooms.states import holds, numbers_in
from damage.simulation.kernels.air import CUSHION
from damage.simulation.kernels.records import BASIN, DROWNED, PASSAGE, POINT, SEA, SURFACE, Network, records
from damage.simulation.passages import BREACH, HOLE, Passage
from hydro.flotation import Pool
from hydro.geometry.slicing import area_vectors

_RIM = 1.77  # m^0.5/s: over the rim of a hole in a deck, the flow is this x the perimeter x head^1.5


@dataclass(frozen=True, eq=False)
class Layout:
    """What the sea can reach. Basin 0 is the sea, and after `basins` come the tanks that it cannot reach."""

    arrangement: Arrangement
    loading: Loading
    basins: tuple[int, ...]  # sets of rooms that are open to one another; 0 for the sea
    passages: tuple[Passage, ...]
    ends: tuple[tuple[int, int], ...]  # of each passage: its two basins
    full_tanks: int

    def permeability(self, room: int) -> float:
        return self.arrangement.rooms[room].permeability[self.loading.basis]

    def capacity(self, room: int) -> float:
        return self.permeability(room) * self.arrangement.rooms[room].solid.volume

    def basin_capacity(self, basin: int) -> float:
        return sum(map(self.capacity, numbers_in(self.basins[basin])))

    def weights(self, rooms: int) -> dict[int, float]:
        """Of the rooms' solids."""
        return {room + 1: self.permeability(room) for room in numbers_in(rooms)}


def lay_out(arrangement: Arrangement, loading: Loading, passages: Sequence[Passage], full_tanks: int = 0) -> Layout:
    """Keep the passages that water can come to. A full tank, or a room with no permeability, stops it."""
    holed = sum({1 << passage.room for passage in passages if passage.kind in (HOLE, BREACH)})
    solid = full_tanks | sum(1 << n for n, room in enumerate(arrangement.rooms) if not room.permeability[loading.basis])

    def basin_of(room: int | None) -> int:
        return 0 if room is None else arrangement.network.spread(1 << room) & ~solid

    neighbours: dict[int, list[int]] = {}
    usable = []
    for passage in passages:
        source = passage.source
        if passage.kind == PIPE and source is not None:
            if not holds(holed, source):
                continue
            source = source if basin_of(source) else None  # the sea runs into a pipe through a full tank
        first, second = basin_of(source), basin_of(passage.room)
        if second and first != second and (first or source is None):
            usable.append((passage, first, second))
            neighbours.setdefault(first, []).append(second)
            neighbours.setdefault(second, []).append(first)
    numbers, basins = {0: SEA}, [0]
    for basin in basins:
        for other in neighbours.get(basin, ()):
            if numbers.setdefault(other, len(basins)) == len(basins):
                basins.append(other)
    reached = [(passage, (numbers[first], numbers[second])) for passage, first, second in usable if first in numbers]
    kept, ends = zip(*reached, strict=True) if reached else ((), ())
    return Layout(arrangement, loading, tuple(basins), kept, ends, full_tanks)


def _pools(layout: Layout) -> tuple[list[Pool], float, np.ndarray]:
    """The liquids aboard, and the weight and centre of the rest. A tank in reach holds sea water of equal weight."""
    loading, wet = layout.loading, sum(layout.basins)
    weight, moment = loading.volume, loading.volume * np.array(loading.centre_of_gravity)
    water, others = {}, []
    for liquid in loading.liquids:
        amount, centre = liquid.weight, np.array(liquid.centroid)
        if holds(wet, liquid.room):
            amount = water[liquid.room] = min(amount, layout.capacity(liquid.room))
            moulded = amount / layout.permeability(liquid.room)
            centre = filled_to(layout.arrangement, liquid.room, moulded, 0.0, loading.waterplane.pitch).centroid
        else:
            others.append(Pool({liquid.room + 1: liquid.relative_density}, amount))
        weight, moment = weight - amount, moment - amount * centre
    own = [
        Pool(layout.weights(rooms), sum(water.get(room, 0.0) for room in numbers_in(rooms)))
        for rooms in layout.basins[1:]
    ]
    return own + others, weight, moment / weight


def _passage_records(layout: Layout) -> tuple[Any, np.ndarray]:
    origin, rows, surfaces, count = layout.arrangement.flotation.origin, [], [np.empty((0, 3, 3))], 0
    for passage, (a, b) in zip(layout.passages, layout.ends, strict=True):
        first, shape, at = count, DROWNED if passage.at is None else POINT, np.subtract(passage.at or origin, origin)
        if passage.triangles is not None:
            surfaces.append(passage.triangles - origin)
            shape, count = SURFACE, count + len(passage.triangles)
        rim = _RIM * 4.0 * math.sqrt(passage.area) if passage.is_in_deck else 0.0
        factor, door = passage.discharge * math.sqrt(2.0 * GRAVITY), passage.door or (0.0, 0.0, 0.0)
        rows.append((a, b, shape, first, count, passage.door is not None, *at, passage.area, factor, rim, *door))
    found = records(len(rows), PASSAGE)
    names = "a b shape first stop is_shut x y z area factor rim leak_head leak_ratio collapse_head"
    for name, column in zip(names.split(), zip(*rows, strict=True), strict=False):
        found[name] = column
    found["wetted_at"] = found["collapsed_at"] = math.nan
    triangles = np.concatenate(surfaces)
    return found, np.column_stack([triangles.reshape(-1, 9), np.linalg.norm(area_vectors(triangles), axis=1)])


def build_network(layout: Layout, traps_air: bool) -> Network:
    """The intact ship. The air pipes of a cross-flooding device are part of its losses, so its rooms trap no air."""
    flotation, (pools, weight, centre) = layout.arrangement.flotation, _pools(layout)
    body = flotation.body({0: 1.0}, pools, weight, centre.tolist())
    count = len(pools) + 1
    basins, limits = records(count, BASIN), np.searchsorted(body.pools, np.arange(count + 1))
    volumes = flotation.trees.sums[flotation.trees.roots[body.solids], 0] / 6.0
    capacity = np.add.reduceat(body.weights * volumes, limits[:-1])
    water = np.minimum([0.0, *(pool.volume for pool in pools)], capacity)
    basins["first"], basins["stop"], basins["capacity"], basins["volume"] = limits[:-1], limits[1:], capacity, water
    basins["air"] = (1.0 + CUSHION) * capacity - water
    basins["traps_air"][1 : len(layout.basins)] = traps_air
    for passage, ends in zip(layout.passages, layout.ends, strict=True):
        if passage.kind == CROSS_FLOODING:
            basins["traps_air"][list(ends)] = False
    passages, triangles = _passage_records(layout)
    matrix = np.zeros((count + 2, count + 3))
    return Network(basins, passages, triangles, body, body.weights.copy(), np.zeros((count, 10)), matrix)
