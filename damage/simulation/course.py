"""Follow one flooding in time, and hold what happened at each step."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from damage.flooding.cores import Advance, stop_if_told
from damage.flooding.cross_flooding import AIR_OVER_WATER, GRAVITY
from damage.flooding.curves import LAST_HEEL
from damage.rooms.states import numbers_in
from damage.simulation.kernels import records
from damage.simulation.kernels.stepping import follow
from damage.simulation.network import Layout, build_network
from hydro.flotation import OUTCOMES, Outcome, Waterplane

A_DAY = 86_400.0
TOLERANCE = 1e-3
SETTLES, RUNNING, SOLVER_FAILED = "settles", "running", Outcome.SOLVER_FAILED.value
LOSSES = (Outcome.CAPSIZES.value, Outcome.SINKS.value, Outcome.PLUNGES.value)
_ENDINGS = {records.SETTLES: SETTLES, records.TIME_IS_UP: RUNNING} | {n: end.value for n, end in OUTCOMES.items()}
_ATMOSPHERE = 101.325  # kPa
_STEPS_AT_ONCE, _MOST_STEPS = 1000, 200_000
_LITTLE = 0.02  # tolerances, as a share of the water that the ship can take


@dataclass(frozen=True, eq=False)
class Course:
    """Each array has a row for each step. Angles are radians, and levels are those of a `Waterplane`."""

    layout: Layout
    outcome: str
    seconds: np.ndarray
    heel: np.ndarray
    pitch: np.ndarray
    taken_in: np.ndarray  # m3, net, through all passages from the sea
    volumes: np.ndarray  # a column for each basin, as in the next two
    levels: np.ndarray  # above a full basin, the head of its pressure
    pressures: np.ndarray  # of trapped air, as a head
    passages: Any  # the kernel's records at the end, with `carried`, `wetted_at` and `collapsed_at`

    def waterplane(self, step: int, basin: int = records.SEA) -> Waterplane:
        return Waterplane(float(self.heel[step]), float(self.pitch[step]), float(self.levels[step, basin]))

    @cached_property
    def up(self) -> np.ndarray:
        """The vertical in the ship's axes."""
        cos_pitch = np.cos(self.pitch)
        return np.column_stack([-np.sin(self.pitch), np.sin(self.heel) * cos_pitch, np.cos(self.heel) * cos_pitch])

    def depths(self, corners: np.ndarray, basins: list[int]) -> np.ndarray:
        """How far the lowest corner lies under the level of each basin, with a column for each."""
        return self.levels[:, basins] - (self.up @ corners.T).min(axis=1)[:, None]

    def below(self, rooms: int, basin: int, steps: np.ndarray) -> np.ndarray:
        """What some rooms hold below the surface of a basin."""
        volume_below, weights = self.layout.arrangement.flotation.volume_below, self.layout.weights(rooms)
        return np.array([volume_below(self.waterplane(step, basin), weights) for step in steps.tolist()])

    @cached_property
    def water(self) -> dict[int, np.ndarray]:
        """The m3 in each room whose water changes. Rooms that are open to one another share theirs by its level."""
        found: dict[int, np.ndarray] = {}
        for basin in np.flatnonzero(np.ptp(self.volumes, axis=0) > 0.0).tolist():
            rooms, volume = numbers_in(self.layout.basins[basin]), np.maximum(self.volumes[:, basin], 0.0)
            shares = np.ones((1, len(volume)))
            if len(rooms) > 1:
                shares = np.array([self.below(1 << room, basin, np.arange(len(volume))) for room in rooms]) + 1e-300
            found |= dict(zip(rooms, shares / shares.sum(axis=0) * volume, strict=True))
        return found


def _start(layout: Layout, until: float, tolerance: float) -> Any:
    flotation, plane, state = (
        layout.arrangement.flotation,
        layout.loading.waterplane,
        records.records(1, records.PROGRESS),
    )
    size = np.ptp(layout.arrangement.hull.bounds, axis=0)
    holes = [passage.at[1] for passage in layout.passages if passage.source is None and passage.at]
    state["until"], state["tolerance"], state["step"], state["horizon"] = until, tolerance, 1.0, math.inf
    state["pitch"], state["last_heel"] = plane.pitch, math.radians(LAST_HEEL)
    state["scale"], state["reach"] = size[1:].min(), np.linalg.norm(size)
    state["lean"] = -1.0 if holes and holes[0] > flotation.origin[1] + 1e-6 else 1.0
    return state


def follow_in_time(
    layout: Layout, until: float = A_DAY, tolerance: float = TOLERANCE, traps_air: bool = False, advance: Advance = None
) -> Course:
    """Run until the ship settles or is lost, or the time is up. A ship that is poised falls toward the first hole."""
    flotation, loading, network = layout.arrangement.flotation, layout.loading, build_network(layout, traps_air)
    state, count, kept = _start(layout, until, tolerance), len(network.basins), len(layout.basins)
    network.basins["head"] = network.basins["head_before"] = flotation.local_level(loading.waterplane)
    air = _ATMOSPHERE * loading.volume / (GRAVITY * loading.displacement), traps_air * AIR_OVER_WATER**-0.5
    little = _LITTLE * tolerance * min(loading.volume, float(network.basins["capacity"][1:].sum()))
    ending, parts = records.GOING_ON, []
    while ending == records.GOING_ON and state["trials"][0] < _MOST_STEPS:
        stop_if_told()
        part = np.empty((_STEPS_AT_ONCE, records.TRACE_START + 3 * count))
        ending, written = follow(flotation.trees, network, state, air, little, part)
        parts.append(part[:written])
        if advance:
            advance(float(state["seconds"][0]) / until)
    trace = np.concatenate(parts)
    seconds, heel, pitch, taken_in = trace[:, : records.TRACE_START].T
    volumes, heads, pressures = (part[:, :kept] for part in np.split(trace[:, records.TRACE_START :], 3, axis=1))
    levels, outcome = heads + flotation.origin_height(heel, pitch)[:, None], _ENDINGS.get(ending, SOLVER_FAILED)
    return Course(layout, outcome, seconds, heel, pitch, taken_in, volumes, levels, pressures, network.passages)
