"""Solve many floodings of one loading by lost buoyancy, on all cores."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from damage.flooding.bodies import BodyBuilder
from damage.flooding.cores import Advance, available_cores, in_chunks
from damage.flooding.curves import LAST_HEEL
from damage.flooding.loading import Loading
from damage.flooding.memory import Memory
from damage.flooding.residual import Summary, Sweeps
from damage.rooms.arrangement import Arrangement
from damage.rooms.states import State, States, holds, numbers_in
from hydro import tabling
from hydro.flotation import HeelSweep, Waterplane
from hydro.kernels import recall, table
from hydro.kernels.curve_features import IGNORED, SUMMARY_SIZE, Search
from hydro.kernels.residual import summarise, trace, workspace

# The precisions, and what each asks of the kernels.
QUICK, CLOSE, EXACT = range(3)
_HEEL_STEP = np.array([recall.HEEL_STEP, table.HEEL_STEP, math.radians(2.0)])
_GZ_TOLERANCE = np.array([2e-3, 2e-4, 2e-4])
_POSITION_TOLERANCE = np.array([3e-4, 5e-5, 1e-5])  # per metre of depth
_TABLE_TOLERANCE = np.array([6e-5, tabling.TOLERANCE, 0.0])


@dataclass(frozen=True)
class Enough:
    """Where curves may be left off, for all floodings or one by one. By default they run to their end."""

    gz: np.ndarray | float = math.inf
    range: np.ndarray | float = math.inf
    hopeless_heel: np.ndarray | float = math.inf


@dataclass(frozen=True, eq=False)
class Flooder:
    """One loading of one arrangement, ready to be flooded."""

    arrangement: Arrangement
    loading: Loading
    opening_roles: tuple[Mapping[str, int], Mapping[str, int]]  # by kind: in an intermediate and in a final state
    jobs: int | None = None
    permeabilities: tuple[float, ...] | None = None  # in place of the rooms' own
    last_heel: float = LAST_HEEL
    counts_filling: bool = False  # an internal opening still counts while water runs through it into a pool

    @cached_property
    def permeability(self) -> np.ndarray:
        return np.array(
            self.permeabilities or [room.permeability[self.loading.basis] for room in self.arrangement.rooms]
        )

    @cached_property
    def _bodies(self) -> BodyBuilder:
        return BodyBuilder(self.arrangement, self.loading, self.permeability)

    @cached_property
    def _memory(self) -> Memory:
        """Shared by all loadings of the hull that differ only in KG."""
        tanks = tuple(self.arrangement.rooms[liquid.room].solid for liquid in self.loading.liquids)
        return self.arrangement.memories.get((self.loading.with_gm(0.0), tanks), Memory)

    def outflow(self, state: State) -> float:
        """The tonnes that have left breached tanks."""
        lost = sum(liquid.weight for liquid in self.loading.liquids if holds(state.wet, liquid.room))
        return lost * self.loading.displacement / self.loading.volume

    def water_in(self, rooms: int, plane: Waterplane | None) -> float:
        """What the rooms hold below a waterplane, or in all if there is none."""
        plane = plane or Waterplane.upright(float(self.arrangement.hull.bounds[1, 2]) + 1.0)
        return self.arrangement.flotation.volume_below(plane, self._bodies.weights(rooms))

    def height_range(self, rooms: int, plane: Waterplane) -> tuple[float, float]:
        """The heights above the water of the rooms' lowest and highest points."""
        heights = np.concatenate([plane.height_of(self.arrangement.rooms[n].solid.vertices) for n in numbers_in(rooms)])
        return float(heights.min()), float(heights.max())

    def roles(self, states: Sequence[State]) -> np.ndarray:
        """What each opening does in each state. It counts only between water and a dry space."""
        openings, numbers = self.arrangement.openings, self.arrangement.room_numbers
        states = States.of(states, len(numbers))
        by_stage = [[roles.get(opening.kind, IGNORED) for opening in openings] for roles in self.opening_roles]
        roles = np.array(by_stage, dtype=np.int8)[states.final.astype(int)]
        for row, state in states.unusual.items():
            if state.ignored:
                roles[row, numbers_in(state.ignored)] = IGNORED
        if self.arrangement.opened_into:
            # The sea can still add to a part-filled room.
            wet, filled = states.wet, states.open | states.full
            for column, opening in enumerate(openings):
                if opening.room is not None:
                    room = numbers[opening.room]
                    idle = filled[:, room]
                    if opening.from_room:
                        other = numbers[opening.from_room]
                        is_filling = self.counts_filling & (filled[:, room] != filled[:, other])
                        idle = (wet[:, room] == wet[:, other]) & ~is_filling
                    roles[idle, column] = IGNORED
        return roles

    def _searches(self, precision: np.ndarray, enough: Enough, symmetric: np.ndarray | bool) -> np.ndarray:
        """A row for each state, in the order of `Search`."""
        columns = {
            "heel_step": _HEEL_STEP[precision],
            "gz_tolerance": _GZ_TOLERANCE[precision],
            "position_tolerance": _POSITION_TOLERANCE[precision] * self.arrangement.flotation.depth,
            "polish": precision == EXACT,
            "enough_gz": enough.gz * self.loading.volume / self.loading.solid_volume,
            "enough_range": np.radians(enough.range),
            "hopeless_heel": np.radians(enough.hopeless_heel),
            "symmetric": symmetric,
            "last_heel": math.radians(self.last_heel),
            "table_tolerance": _TABLE_TOLERANCE[precision],
        }
        return np.column_stack(np.broadcast_arrays(*(columns[name] for name in Search._fields)))

    def summarise(
        self,
        states: Sequence[State],
        *,
        precision: np.ndarray | int = EXACT,
        symmetric: np.ndarray | bool = False,
        enough: Enough | None = None,
        advance: Advance = None,
    ) -> np.ndarray:
        """Kernel summaries, (states, 2, fields): a row for each side if there is no list.

        An exact curve is evaluated at its roots and peak; any other is interpolated, with error estimates.
        A `symmetric` state with no list is followed to one side only.
        """
        flotation, intact = self.arrangement.flotation, self.loading.waterplane
        states = States.of(states, len(self.arrangement.rooms))
        precision = np.broadcast_to(precision, len(states))
        start = flotation.local_level(intact), intact.pitch
        openings = self.arrangement.opening_points - flotation.origin, self.roles(states)
        searches = self._searches(precision, enough or Enough(), symmetric)
        summaries = np.zeros((len(states), 2, SUMMARY_SIZE))

        def solve(chosen: np.ndarray) -> None:
            summarise(flotation.trees, bodies, chosen, *start, *openings, searches, *workspace(), summaries)

        with self._memory.lock:
            bodies = self._bodies.many(states, self._memory, remembered=precision == QUICK)
            in_chunks(solve, len(states), self.jobs or available_cores(), advance)
        if self.loading.liquids:
            found, shares = Summary.of(summaries), np.array([[self._bodies.weight_share(state)] for state in states])
            for lever in (found.upright_gm, found.gm, found.gz_max, found.gz_max_error):
                lever *= shares
        return summaries

    def sweep(self, state: State, heels: np.ndarray, *, tabled: bool = False) -> HeelSweep:
        """The floating position and GZ at each heel (degrees). `tabled` is quicker at whole degrees, and not exact."""
        body = self._bodies.one(state)
        if tabled:
            body = body._replace(table=self.arrangement.flotation.table)
        found = self.arrangement.flotation.sweep(body, heels, self.loading.waterplane)
        return replace(found, weight_share=self._bodies.weight_share(state))

    def sweeps(self, states: Sequence[State], heels: np.ndarray) -> Sweeps:
        """For each state, a row of heels (degrees) from upright outward, padded with NaN. They are solved quickly."""
        flotation, intact = self.arrangement.flotation, self.loading.waterplane
        start, angles = (flotation.local_level(intact), intact.pitch), np.radians(heels)
        tolerances = float(_POSITION_TOLERANCE[QUICK] * flotation.depth), float(_TABLE_TOLERANCE[QUICK])
        gz, pitch, level = found = np.full((3, *heels.shape), np.nan)

        def solve(chosen: np.ndarray) -> None:
            trace(flotation.trees, bodies, chosen, *start, tolerances, angles, *workspace(), found)

        with self._memory.lock:
            batch = States.of(states, len(self.arrangement.rooms))
            bodies = self._bodies.many(batch, self._memory, remembered=np.ones(len(states), dtype=bool))
            in_chunks(solve, len(states), self.jobs or available_cores(), None)
        if self.loading.liquids:
            gz *= [[self._bodies.weight_share(state)] for state in states]
        return Sweeps(heels, gz, pitch, level + flotation.origin_height(angles, pitch))

    def float_at(self, state: State, guess: Waterplane) -> tuple[float, Waterplane] | None:
        """GZ and the floating position at the heel of a guess, or None if the ship has none there."""
        found = self.arrangement.flotation.float_at(self._bodies.one(state), guess)
        return found and (found[0] * self._bodies.weight_share(state), found[1])
