"""Follow the GZ curves of many bodies, each to the side it lists to, sampling only where it matters."""

from typing import NamedTuple

import numpy as np

from hydro.kernels.curve_features import (
    DONE,
    OUTCOME,
    SHORTEST_SPAN,
    SIDE,
    SUMMARY_SIZE,
    UPRIGHT_GM,
    Search,
    read_curve,
)
from hydro.kernels.floating import (
    AFLOAT,
    FAILED,
    GZ,
    GZ_RATE,
    HEEL,
    LEVEL,
    PITCH,
    POSITION_SIZE,
    SINKS,
    Body,
    can_float,
    predict,
)
from hydro.kernels.integrals import Vector
from hydro.kernels.jit import kernel, step
from hydro.kernels.recall import MEMORY_SHAPE, recall
from hydro.kernels.table import Table
from hydro.kernels.tree import Trees

NO_LIST = 1e-3  # m of GZ upright
MOST_SAMPLES = 400
_UPRIGHT = 0.1  # of the tolerance: a whole deck can be awash at once, where a last step without evaluation is not safe
NOT_KEPT, NO_MEMORY = -1, -2  # a body solved by way of a spare row, and one solved directly


class Bodies(NamedTuple):
    """Many bodies of one weight, their solids end to end. The fields are those of `Body`."""

    starts: np.ndarray  # (bodies + 1,)
    solids: np.ndarray
    weights: np.ndarray
    pools: np.ndarray
    pool_volumes: np.ndarray
    pool_levels: np.ndarray
    volume: float
    gravity: Vector
    table: Table
    reference: Vector  # this and the next two are for `recall`
    memory: np.ndarray
    memory_rows: np.ndarray  # per body: its row, NOT_KEPT or NO_MEMORY


@step
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for k in range(len(target)):
        target[k] = source[k]


@step
def _clear(rows: np.ndarray) -> None:
    for i in range(rows.shape[0]):
        for k in range(rows.shape[1]):
            rows[i, k] = 0.0


@step
def _body(bodies: Bodies, index: int, table_tolerance: float, spare: np.ndarray) -> tuple[Body, np.ndarray]:
    """One of the bodies, and its memory."""
    first, stop, kept = bodies.starts[index], bodies.starts[index + 1], bodies.memory_rows[index]
    lattices, places, nodes, used, _ = bodies.table
    body = Body(
        bodies.solids[first:stop],
        bodies.weights[first:stop],
        bodies.pools[first:stop],
        bodies.pool_volumes[first:stop],
        bodies.pool_levels[first:stop],
        bodies.volume,
        bodies.gravity,
        Table(lattices, places, nodes, used, table_tolerance),
    )
    if kept == NOT_KEPT:
        _clear(spare)
    return body, bodies.memory[kept] if kept >= 0 else spare[: len(spare) if kept == NOT_KEPT else 0]


@step
def _follow(
    trees: Trees,
    body: Body,
    reference: Vector,
    memory: np.ndarray,
    side: float,
    openings: np.ndarray,
    roles: np.ndarray,
    search: Search,
    samples: np.ndarray,
    summary: np.ndarray,
) -> None:
    """Add samples to the upright one in `samples[0]` until the curve can be read."""
    count, limit = 1, np.inf
    fresh = samples[MOST_SAMPLES]
    for _ in range(MOST_SAMPLES - 1):
        heel = read_curve(samples[:count], side, limit, openings, roles, search, summary)
        if heel == DONE:
            return
        place = count
        while side * samples[place - 1, HEEL] > heel:
            place -= 1
        after = min(place, count - 1)
        level, pitch = predict(samples[max(after - 1, 0)], samples[after], side * heel)
        outcome = recall(trees, body, reference, memory, side * heel, level, pitch, search.position_tolerance, fresh)
        if outcome == FAILED:
            break
        if outcome == AFLOAT:
            for i in range(count, place, -1):
                _copy(samples[i - 1], samples[i])
            _copy(fresh, samples[place])
            count += 1
            # With a deck awash the slope jumps at upright. The curve follows the slope just beside it.
            beside = place == 1 and heel <= SHORTEST_SPAN and side * fresh[GZ] * fresh[GZ_RATE] > 0.0
            if beside and fresh[GZ_RATE] * samples[0, GZ_RATE] < 0.0:
                samples[0, GZ_RATE] = summary[UPRIGHT_GM] = fresh[GZ_RATE]
        else:
            count, limit = place, heel
    summary[OUTCOME] = FAILED


@kernel
def summarise(
    trees: Trees,
    bodies: Bodies,
    chosen: np.ndarray,
    level: float,
    pitch: float,
    openings: np.ndarray,
    roles: np.ndarray,
    searches: np.ndarray,
    samples: np.ndarray,
    spare: np.ndarray,
    summaries: np.ndarray,
) -> None:
    """Write two summaries for each chosen body: one per side if it has no list, else the same one twice.

    `searches` has a row per body, in the order of `Search`. `samples` and `spare` come from `workspace`.
    """
    for index in chosen:
        row = searches[index]
        search = Search(row[0], row[1], row[2], row[3] > 0.0, row[4], row[5], row[6], row[7] > 0.0, row[8], row[9])
        body, memory = _body(bodies, index, search.table_tolerance, spare)
        outcome = SINKS
        if can_float(trees, body):
            tolerance = _UPRIGHT * search.position_tolerance
            outcome = recall(trees, body, bodies.reference, memory, 0.0, level, pitch, tolerance, samples[0])
        listing = outcome == AFLOAT and abs(samples[0, GZ]) >= NO_LIST
        upright_gm = samples[0, GZ_RATE]
        for turn in range(2):
            summary = summaries[index, turn]
            if turn == 1 and (listing or search.symmetric):
                _copy(summaries[index, 0], summary)
                summary[SIDE] = summary[SIDE] if listing else -1.0
                continue
            for k in range(SUMMARY_SIZE):
                summary[k] = 0.0
            side = -1.0 if turn == 1 or (listing and samples[0, GZ] > 0.0) else 1.0
            summary[OUTCOME], summary[SIDE] = outcome, side
            if outcome == AFLOAT:
                samples[0, GZ_RATE] = summary[UPRIGHT_GM] = upright_gm
                _follow(trees, body, bodies.reference, memory, side, openings, roles[index], search, samples, summary)


@kernel
def trace(
    trees: Trees,
    bodies: Bodies,
    chosen: np.ndarray,
    level: float,
    pitch: float,
    tolerances: tuple[float, float],
    heels: np.ndarray,
    samples: np.ndarray,
    spare: np.ndarray,
    found: np.ndarray,
) -> None:
    """Write GZ, pitch and level at each chosen body's row of heels, which runs outward from upright until NaN.

    `tolerances` are those of the position and of the tables. A heel with no floating position is left as it is.
    """
    for index in chosen:
        (body, memory), count = _body(bodies, index, tolerances[1], spare), 0
        for column in range(heels.shape[1] if can_float(trees, body) else 0):
            heel, start, position = heels[index, column], (level, pitch), samples[count]
            if np.isnan(heel):
                break
            if count:
                start = predict(samples[max(count - 2, 0)], samples[count - 1], heel)
            tolerance = tolerances[0] * (1.0 if column else _UPRIGHT)
            if recall(trees, body, bodies.reference, memory, heel, start[0], start[1], tolerance, position) == AFLOAT:
                found[0, index, column], found[1, index, column] = position[GZ], position[PITCH]
                found[2, index, column], count = position[LEVEL], count + 1


def workspace() -> tuple[np.ndarray, np.ndarray]:
    return np.empty((MOST_SAMPLES + 1, POSITION_SIZE)), np.empty(MEMORY_SHAPE)
