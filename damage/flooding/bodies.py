"""Turn flooded states into the bodies that the kernels float. Solid 0 is the hull, and solid n + 1 is room n."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from damage.flooding.loading import Liquid, Loading
from damage.flooding.memory import Memory
from damage.rooms.arrangement import Arrangement
from damage.rooms.states import State, States, holds, membership, numbers_in
from hydro.flotation import Pool
from hydro.kernels.floating import Body
from hydro.kernels.residual import NO_MEMORY, NOT_KEPT, Bodies


def _solids_of(rooms: int) -> int:
    """A set of rooms as a set of solids."""
    return rooms << 1


class _PoolPart(NamedTuple):
    solids: int
    volume: float  # m3 of sea water that weigh as much
    density: float = 0.0  # relative, of a tank's liquid. Flood water has none: it fills rooms by their permeability


@dataclass(frozen=True, eq=False)
class BodyBuilder:
    """A body is the hull less its open rooms, and it carries pools: flood water, and the liquids in sound tanks."""

    arrangement: Arrangement
    loading: Loading
    permeability: np.ndarray

    @cached_property
    def _rooms(self) -> list[Hashable]:
        """As a `Memory` knows them."""
        return list(zip((room.solid for room in self.arrangement.rooms), self.permeability.tolist(), strict=True))

    def weights(self, rooms: int, sign: float = 1.0) -> dict[int, float]:
        """The share of each room's solid that water can fill."""
        return {room + 1: sign * self.permeability[room] for room in numbers_in(rooms)}

    def _liquids(self, state: State) -> list[Liquid]:
        """The tanks' contents that are still aboard."""
        wet = state.wet
        return [liquid for liquid in self.loading.liquids if not holds(wet, liquid.room)]

    @cached_property
    def _tank_parts(self) -> list[tuple[int, _PoolPart]]:
        """Each tank's room, and the pool that its liquid makes."""
        return [
            (liquid.room, _PoolPart(_solids_of(1 << liquid.room), liquid.weight, liquid.relative_density))
            for liquid in self.loading.liquids
        ]

    def _pool_parts(self, state: State) -> list[_PoolPart]:
        parts = [_PoolPart(_solids_of(rooms), volume) for rooms, volume in state.pools]
        if self._tank_parts:
            wet = state.wet
            parts += [part for room, part in self._tank_parts if not holds(wet, room)]
        return parts

    def weight_share(self, state: State) -> float:
        """The kernels refer GZ to the weight without liquids; this refers it to the ship with those that are left."""
        solid = self.loading.solid_volume
        return solid / (solid + sum(liquid.weight for liquid in self._liquids(state)))

    def one(self, state: State) -> Body:
        pools = [Pool(self.weights(rooms), volume) for rooms, volume in state.pools]
        pools += [Pool({liquid.room + 1: liquid.relative_density}, liquid.weight) for liquid in self._liquids(state)]
        weights = {0: 1.0} | self.weights(state.rooms, -1.0)
        return self.arrangement.flotation.body(weights, pools, self.loading.solid_volume, self.loading.solid_centre)

    def _memory_rows(self, states: States, memory: Memory, remembered: np.ndarray) -> np.ndarray:
        """A state with pools has none, for their water changes with KG."""
        remembered, rows = remembered.copy(), np.full(len(states), NO_MEMORY)
        remembered[[row for row, state in states.unusual.items() if state.pools]] = False
        rows[remembered] = NOT_KEPT
        if self.loading.liquids:
            remembered &= ~states.full.any(axis=1)  # the open rooms do not tell which liquids are lost
        if remembered.any():
            rows[remembered] = memory.numbers(self._rooms, states.open[remembered])
        return rows

    def _pooled_solids(self, states: States) -> tuple[np.ndarray, ...]:
        """For each solid of each pool: its state, the solid, and the pool's number, volume and density."""
        rows = range(len(states)) if self.loading.liquids else [row for row, one in states.unusual.items() if one.pools]
        parts = [(row, n, part) for row in rows for n, part in enumerate(self._pool_parts(states[row]), start=1)]
        pools, solids = np.nonzero(membership((part.solids for *_, part in parts), len(self.permeability) + 1))
        owner, number, volume, density = np.array([(*ends, *part[1:]) for *ends, part in parts]).reshape(-1, 4)[pools].T
        return owner.astype(int), solids, number.astype(int), volume, density

    def many(self, states: States, memory: Memory, remembered: np.ndarray) -> Bodies:
        """What `one` gives for each state, end to end, and built by whole arrays for speed."""
        # A body's first part is the hull with its open rooms, numbered 0. Its pools follow, numbered from 1.
        opened = np.column_stack([np.ones(len(states), dtype=bool), states.open])
        owner, solids = np.divmod(np.flatnonzero(opened), opened.shape[1])
        columns = [owner, solids, np.zeros_like(solids), *np.zeros((2, len(solids)))]
        if len((pooled := self._pooled_solids(states))[0]):
            order = np.argsort(np.concatenate([owner, pooled[0]]), kind="stable")
            columns = [np.concatenate(both)[order] for both in zip(columns, pooled, strict=True)]
        _, solids, number, volume, density = columns
        weights = np.append(1.0, -self.permeability)[solids] * np.where(number > 0, -1.0, 1.0)
        memory_rows = self._memory_rows(states, memory, remembered)  # this may replace `memory.rows`
        flotation, usual_gm = self.arrangement.flotation, 0.05 * float(np.ptp(self.arrangement.hull.bounds[:, 1]))
        return Bodies(
            starts=np.append(np.flatnonzero(solids == 0), len(solids)),
            solids=solids,
            weights=np.where(density > 0.0, density, weights),
            pools=number,
            pool_volumes=volume,
            pool_levels=np.full(len(solids), np.inf),
            volume=self.loading.solid_volume,
            gravity=flotation.local_point(self.loading.solid_centre),
            table=flotation.table,
            reference=flotation.local_point(self.loading.with_gm(usual_gm).solid_centre),
            memory=memory.rows,
            memory_rows=memory_rows,
        )
