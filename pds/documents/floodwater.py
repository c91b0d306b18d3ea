"""The water in each flooded room and the critical openings, at every stage of every damage of a result."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy.optimize import brentq

from damage.flooding.residual import Residual, Sweeps, critical_openings
from damage.flooding.solver import Flooder
from damage.rooms.states import State, membership, numbers_in
from hydro.flotation import Waterplane
from hydro.kernels.integrals import earth_axes, immerse
from pds.documents import Document
from pds.documents.results import stage_numbers
from pds.index.attained import Result, collector_paused

_HEEL_STEP = 4.0  # degrees, as for the longest stored curves, whose evaluations are still kept
_AT_A_TIME = 500  # states, which bounds the array of every opening at every heel
_TRACE = 5e-4  # m3: less has no centroid worth the name


def _pool_levels(flooder: Flooder, state: State, plane: Waterplane) -> Iterator[tuple[list[int], float]]:
    """The rooms of each pool, and the level of its surface, which is parallel to the sea's."""
    flotation, axes = flooder.arrangement.flotation, earth_axes(plane.heel, plane.pitch)
    sea = flotation.local_level(plane)

    def excess(height: float, solids: np.ndarray, weights: np.ndarray, volume: float) -> float:
        return immerse(flotation.trees, solids, weights, axes, sea + height).volume - volume

    for rooms, volume in state.pools:
        numbers, (low, high) = numbers_in(rooms), flooder.height_range(rooms, plane)
        pool = np.array(numbers) + 1, flooder.permeability[numbers], volume
        is_full = excess(high, *pool) <= 0.0
        yield numbers, plane.level + (high if is_full else brentq(excess, low - 1.0, high, pool, xtol=1e-6))


def room_water(flooder: Flooder, states: Sequence[State], planes: Sequence[Waterplane]) -> list[list[list[float]]]:
    """For each state: the number, the water in m3 and its x, y and z, of each room that holds any."""
    rooms, flotation = flooder.arrangement.rooms, flooder.arrangement.flotation
    heel, pitch, sea = np.array([(plane.heel, plane.pitch, plane.level) for plane in planes]).T
    surfaces = np.where(membership((state.rooms for state in states), len(rooms)), sea[:, None], np.nan)
    for number, (state, plane) in enumerate(zip(states, planes, strict=True)):
        for pooled, surface in _pool_levels(flooder, state, plane) if state.pools else ():
            surfaces[number, pooled] = surface
    row, room = np.nonzero(~np.isnan(surfaces))
    each_axes = [earth_axes(plane.heel, plane.pitch) for plane in planes]
    axes, level = np.array(each_axes)[row], surfaces[row, room]

    # Only a room whose box the surface cuts needs to be clipped.
    low, high = np.array([one.solid.bounds for one in rooms])[room].transpose(1, 0, 2)
    depth = level - (axes[:, 2] * 0.5 * (low + high)).sum(axis=1)
    reach = (np.abs(axes[:, 2]) * 0.5 * (high - low)).sum(axis=1)
    volume = np.array([one.solid.volume for one in rooms])[room] * (depth >= reach)
    centroid = np.array([one.solid.centroid for one in rooms])[room]
    cut = np.flatnonzero(np.abs(depth) < reach)
    local = (level - flotation.origin_height(heel, pitch)[row])[cut]
    solids, whole = list(np.arange(1, len(rooms) + 1)[:, None]), np.ones(1)
    clips = zip(row[cut].tolist(), room[cut].tolist(), local.tolist(), strict=True)
    found = np.array([immerse(flotation.trees, solids[n], whole, each_axes[k], at)[:4] for k, n, at in clips])
    found = found.reshape(-1, 4)
    offset = found[:, 1:] / np.maximum(found[:, :1], 1e-12)
    offset[:, 2] += local
    volume[cut], centroid[cut] = found[:, 0], flotation.origin + np.einsum("ni,nij->nj", offset, axes[cut])

    volume *= flooder.permeability[room]
    wet = volume > _TRACE
    water: list[list[list[float]]] = [[] for _ in states]
    figures = np.column_stack([volume, centroid])[wet].round(3) + 0.0
    for owner, number, own in zip(row[wet].tolist(), room[wet].tolist(), figures.tolist(), strict=True):
        water[owner].append([number, *own])
    return water


def _openings(flooder: Flooder, states: Sequence[State], residuals: Sequence[Residual]) -> Iterator[list[list]]:
    """Of every kind that counts at a final stage, whichever stage the state is."""
    arrangement = flooder.arrangement
    if not arrangement.openings:
        yield from ([] for _ in states)
        return
    # A state and its mirror image share one sweep.
    paths = [
        (State(image.rooms, pools=image.pools), -residual.side)
        if image and image < state
        else (State(state.rooms, pools=state.pools), residual.side)
        for state, residual, image in zip(states, residuals, arrangement.mirror.images(states), strict=True)
    ]
    rows = {path: row for row, path in enumerate(dict.fromkeys(paths))}
    heels = np.append(np.arange(0.0, flooder.last_heel, _HEEL_STEP), flooder.last_heel)
    every = flooder.sweeps([state for state, _ in rows], np.outer([side for _, side in rows], heels) + 0.0)
    for first in range(0, len(states), _AT_A_TIME):
        part = slice(first, first + _AT_A_TIME)
        sweeps = Sweeps(*(column[[rows[path] for path in paths[part]]] for column in every))
        roles = flooder.roles([state._replace(final=True) for state in states[part]])
        for own in critical_openings(arrangement, roles, residuals[part], sweeps):
            yield [[n, round(height, 3) + 0.0, round(heel, 2) if heel < math.inf else None] for n, height, heel in own]


def _records(flooder: Flooder, residuals: Mapping[State, Residual]) -> dict[State, Document]:
    """Of the states that have an equilibrium."""
    planes = {state: residual.waterplane for state, residual in residuals.items() if residual.waterplane}
    if not (states := list(planes)):
        return {}
    water = room_water(flooder, states, list(planes.values()))
    openings = _openings(flooder, states, [residuals[state] for state in states])
    return {state: {"rooms": a, "openings": b} for state, a, b in zip(states, water, openings, strict=True)}


@collector_paused()
def floodwater_record(result: Result) -> Document:
    """The `floodwater` of docs/reference/results.md. Its damages are in the order of the stored result's."""
    damages = [damage for trims in (result, *result.further_trims) for damage in trims.damages]
    prescribed = result.prescribed_damages
    states: list[Document] = []

    def enter(flooder: Flooder, residuals: Mapping[State, Residual]) -> dict[State, int | None]:
        records = _records(flooder, residuals)
        places = {state: place for place, state in enumerate(records, start=len(states))}
        states.extend(records.values())
        return {state: places.get(state) for state in residuals}

    survivals = {(case.condition, case.rooms): case.survival for cases in (damages, prescribed) for case in cases}
    numbers = stage_numbers(result, survivals, enter)
    return {
        "last_heel": float(result.ship.last_heel),
        "states": states,
        "damages": [numbers[case.condition, case.rooms] for case in damages],
        "prescribed_damages": [numbers[case.condition, case.rooms] for case in prescribed],
    }
