"""The floating position at a given heel, with free sinkage and trim.

Equilibrium is a minimum of the potential energy in level and pitch. The waterplane integrals are its exact
Hessian, so Newton's method applies, and a step that raises the energy is halved.
"""

import math
from typing import NamedTuple

import numpy as np

from hydro.kernels.integrals import Axes, Integrals, Vector, as_integrals, dot, earth_axes, height_range, immerse
from hydro.kernels.jit import kernel, scratch, step
from hydro.kernels.table import Table, add_tabled
from hydro.kernels.tree import Trees

AFLOAT, SINKS, PLUNGES, CAPSIZES, FAILED, HEELED_TOO_FAR = range(6)

PLUNGE_PITCH = math.radians(45.0)
_LARGEST_PITCH_STEP = 0.15
_MOST_ITERATIONS = 120
_AT_ONCE = 64  # solids

# A position is a row of these. Rates are per radian of heel; energy is per unit of weight.
HEEL, LEVEL, PITCH, GZ, GZ_RATE, LEVEL_RATE, PITCH_RATE, ENERGY, LAST_STEP = range(9)
UP, UP_RATE, POSITION_SIZE = 9, 12, 15  # the vertical and its rate take three each
# An evaluation is a row of the ten integrals, then where they were taken, and the tables' disagreement there.
AT_LEVEL, AT_PITCH, DISAGREEMENT, EVALUATION_SIZE = 10, 11, 12, 13


class Body(NamedTuple):
    """What floats: weighted solids open to the sea, then pools of liquid, each with one free surface."""

    solids: np.ndarray  # the hull comes first
    weights: np.ndarray
    pools: np.ndarray  # 0 for a solid open to the sea, else its pool's number; ascending
    pool_volumes: np.ndarray  # per solid: the volume in its whole pool
    pool_levels: np.ndarray  # per solid: scratch, where its pool's surface last was
    volume: float  # to be displaced
    gravity: Vector
    table: Table


@step
def _fill(
    trees: Trees, solids: np.ndarray, weights: np.ndarray, axes: Axes, volume: float, level: float
) -> tuple[Integrals, float]:
    """The integrals and the level at which the solids hold `volume`."""
    low, high = height_range(trees, solids, axes[2])
    capacity = 0.0
    for part in range(len(solids)):
        capacity += weights[part] * trees.sums[trees.roots[solids[part]], 0] / 6.0
    if volume >= (1.0 - 1e-9) * capacity:
        # Pressed full, so with no free surface.
        return immerse(trees, solids, weights, axes, high + 1.0), high + 1.0
    tolerance = 1e-7 * (high - low)
    if not low < level < high:
        level = 0.5 * (low + high)
    while True:
        held = immerse(trees, solids, weights, axes, level)
        excess = held.volume - volume
        if abs(excess) <= tolerance * held.area or not high - low > 1e-4 * tolerance:
            return held, level
        low, high = (low, level) if excess > 0.0 else (level, high)
        level = level - excess / held.area if held.area > 0.0 else np.inf
        # Staying clear of the ends shrinks the bracket at every step.
        margin = 1e-3 * (high - low) if abs(excess) > 1e-3 * volume else 0.0
        if not low + margin < level < high - margin:
            level = 0.5 * (low + high)


@step
def _run_end(pools: np.ndarray, first: int) -> int:
    stop = first + 1
    while stop < len(pools) and pools[stop] == pools[first]:
        stop += 1
    return stop


@step
def _evaluate(trees: Trees, body: Body, axes: Axes, heel: float, level: float, pitch: float, sums: np.ndarray) -> None:
    """Net integrals: a pool counts as negative buoyancy whose surface only takes away inertia."""
    first, weights = _run_end(body.pools, 0), scratch(_AT_ONCE)
    for k in range(10):
        sums[k] = 0.0
    sums[AT_LEVEL], sums[AT_PITCH], sums[DISAGREEMENT] = level, pitch, 0.0
    for start in range(0, first, _AT_ONCE):
        solids = body.solids[start : min(start + _AT_ONCE, first)]
        for part in range(len(solids)):
            weights[part] = body.weights[start + part]
        doubt = add_tabled(trees, solids, weights, body.table, axes, (heel, level, pitch), body.volume, sums)
        sums[DISAGREEMENT] += doubt
        clipped = immerse(trees, solids, weights, axes, level)
        for k in range(10):
            sums[k] += clipped[k]
    net = as_integrals(sums)
    while first < len(body.solids):
        stop = _run_end(body.pools, first)
        volume = body.pool_volumes[first]
        pool, surface = _fill(
            trees, body.solids[first:stop], body.weights[first:stop], axes, volume, body.pool_levels[first]
        )
        body.pool_levels[first] = surface
        per_area = 1.0 / pool.area if pool.area > 1e-9 else 0.0
        xi, eta, missing = pool.area_xi * per_area, pool.area_eta * per_area, volume - pool.volume
        net = Integrals(
            net.volume - volume,
            net.moment_xi - pool.moment_xi - missing * xi,
            net.moment_eta - pool.moment_eta - missing * eta,
            net.moment_zeta - pool.moment_zeta - volume * (surface - level),
            net.area,
            net.area_xi,
            net.area_eta,
            net.inertia_xi - (pool.inertia_xi - xi * pool.area_xi),
            net.inertia_cross - (pool.inertia_cross - xi * pool.area_eta),
            net.inertia_eta - (pool.inertia_eta - eta * pool.area_eta),
        )
        first = stop
    for k in range(10):
        sums[k] = net[k]


@step
def can_float(trees: Trees, body: Body) -> bool:
    """Whether the body displaces more than its weight when wholly under water."""
    reserve = -body.volume
    for part in range(len(body.solids)):
        if body.pools[part] == 0:
            reserve += body.weights[part] * trees.sums[trees.roots[body.solids[part]], 0] / 6.0
        elif body.pools[part] != body.pools[part - 1]:
            reserve -= body.pool_volumes[part]
    return reserve > 1e-9 * body.volume


@step
def settle(
    trees: Trees,
    body: Body,
    heel: float,
    level: float,
    pitch: float,
    tolerance: float,
    position: np.ndarray,
    evaluation: np.ndarray,
    evaluated: bool | np.bool_,
) -> int:
    """Find the floating position from a guess and write it to `position`.

    A last Newton step that moves the waterplane less than `tolerance` is applied without an evaluation.
    `evaluation` is left holding the last one; if `evaluated`, it holds that of the guess to begin with.
    """
    hull_box = trees.boxes[trees.roots[body.solids[0]]]
    half_length, half_depth = hull_box[3], hull_box[5]
    weight = body.volume
    noise = weight * half_length * (1e-8 if body.table.tolerance else 1e-11)
    least_energy, level_step, pitch_step = np.inf, 0.0, 0.0
    for _ in range(_MOST_ITERATIONS):
        axes = earth_axes(heel, pitch)
        if not evaluated:
            _evaluate(trees, body, axes, heel, level, pitch, evaluation)
        net, evaluated = as_integrals(evaluation), False
        rise = dot(axes[2], body.gravity)
        energy = weight * (rise - level) - net.moment_zeta
        if energy > least_energy + noise + 0.05 * weight * evaluation[DISAGREEMENT]:
            level_step, pitch_step = 0.5 * level_step, 0.5 * pitch_step
            level, pitch = level - level_step, pitch - pitch_step
            continue
        least_energy = energy

        excess = net.volume - weight
        if net.area <= 1e-9 * weight / half_depth:
            # Wholly wet, wholly dry, or between two bodies: there is no slope to follow.
            level_step, pitch_step = math.copysign(0.5 * half_depth, -excess), 0.0
            level += level_step
            continue
        flotation_xi = net.area_xi / net.area
        inertia = net.inertia_xi - flotation_xi * net.area_xi
        lift = net.moment_zeta + net.volume * level - weight * rise
        stiffness = inertia + lift
        trimming = net.moment_xi - weight * dot(axes[0], body.gravity)
        unbalance = trimming - flotation_xi * excess
        sinkage = -excess / net.area
        pitch_step = -unbalance / stiffness if stiffness > 0.0 else math.copysign(_LARGEST_PITCH_STEP, -unbalance)
        movement = math.sqrt(sinkage**2 + (0.5 * half_length * pitch_step) ** 2)

        if stiffness > 0.0 and movement <= tolerance:
            level_step = sinkage - flotation_xi * pitch_step
            sin_pitch, cos_pitch = -axes[2][0], axes[0][0]
            righting = weight * dot(axes[1], body.gravity) - net.moment_eta
            product = net.inertia_cross - flotation_xi * net.area_eta
            pitch_rate = (cos_pitch * product + sin_pitch * righting) / stiffness
            level_rate = cos_pitch * net.area_eta / net.area - flotation_xi * pitch_rate
            position[HEEL] = heel
            position[LEVEL] = level + level_step
            position[PITCH] = pitch + pitch_step
            position[GZ] = (righting - net.area_eta * level_step - net.inertia_cross * pitch_step) / weight
            position[GZ_RATE] = (
                cos_pitch * (net.inertia_eta + lift + excess * level_step)
                + sin_pitch * trimming
                - net.area_eta * level_rate
                - net.inertia_cross * pitch_rate
            ) / weight
            position[LEVEL_RATE] = level_rate
            position[PITCH_RATE] = pitch_rate
            forward, port, up = axes
            for k in range(3):
                position[UP + k] = up[k] * (1.0 - 0.5 * pitch_step**2) - forward[k] * pitch_step
                position[UP_RATE + k] = cos_pitch * port[k] - pitch_rate * forward[k]
            position[ENERGY] = (energy + 0.5 * (excess * sinkage + unbalance * pitch_step)) / weight
            # A blend errs by about a tenth of the disagreement, as would a last step of this size.
            position[LAST_STEP] = max(movement, 20.0 * evaluation[DISAGREEMENT])
            return AFLOAT if abs(pitch) <= PLUNGE_PITCH else PLUNGES

        if abs(sinkage) > 0.5 * half_depth:
            # Far from the right displacement the trimming moment means little.
            sinkage, pitch_step = math.copysign(0.5 * half_depth, sinkage), 0.0
        elif abs(pitch) > PLUNGE_PITCH and pitch * pitch_step > 0.0:
            return PLUNGES
        pitch_step = max(-_LARGEST_PITCH_STEP, min(_LARGEST_PITCH_STEP, pitch_step))
        # Turn about the centre of flotation, which keeps the displacement to second order.
        level_step = (level + sinkage) * math.cos(pitch_step) - flotation_xi * math.sin(pitch_step) - level
        level, pitch = level + level_step, pitch + pitch_step
    return FAILED


@step
def hermite(start: np.ndarray, end: np.ndarray, value: int, rate: int, heel: float) -> float:
    """The cubic through one quantity of two positions and its rates, at `heel`."""
    span = end[HEEL] - start[HEEL]
    u = (heel - start[HEEL]) / span
    rise, first, last = end[value] - start[value], span * start[rate], span * end[rate]
    return start[value] + u * (first + u * (3.0 * rise - 2.0 * first - last + u * (first + last - 2.0 * rise)))


@step
def predict(before: np.ndarray, last: np.ndarray, heel: float) -> tuple[float, float]:
    """Level and pitch at `heel`, from two known positions or from one given twice."""
    span, ahead = last[HEEL] - before[HEEL], heel - last[HEEL]
    level = last[LEVEL] * math.cos(ahead) + last[LEVEL_RATE] * math.sin(ahead)
    pitch = last[PITCH] + last[PITCH_RATE] * ahead
    if span != 0.0 and abs(ahead) <= 1.5 * abs(span):
        curved_level = hermite(before, last, LEVEL, LEVEL_RATE, heel)
        curved_pitch = hermite(before, last, PITCH, PITCH_RATE, heel)
        if abs(curved_pitch - last[PITCH]) < 0.02:
            return curved_level, curved_pitch
    if abs(pitch - last[PITCH]) < 0.05:
        return level, pitch
    return last[LEVEL], last[PITCH]


@kernel
def sweep(
    trees: Trees,
    body: Body,
    heels: np.ndarray,
    level: float,
    pitch: float,
    tolerance: float,
    positions: np.ndarray,
    outcomes: np.ndarray,
) -> None:
    """Floating positions at each heel in turn, each starting from those before it."""
    floats, evaluation = can_float(trees, body), scratch(EVALUATION_SIZE)
    before = last = -1
    for i in range(len(heels)):
        if last >= 0:
            level, pitch = predict(positions[before], positions[last], heels[i])
        outcomes[i] = SINKS
        if floats:
            outcomes[i] = settle(
                trees, body, heels[i], level, pitch, tolerance, positions[i], evaluation, np.bool_(False)
            )
        if outcomes[i] == AFLOAT:
            before, last = (last if last >= 0 else i), i
        else:
            for k in range(POSITION_SIZE):
                positions[i, k] = np.nan
