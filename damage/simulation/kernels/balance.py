"""One implicit step: the heads, sinkage, pitch and heel at which every basin's water and the ship's forces balance.

They are found together by Newton's method. The ship's three unknowns are eliminated last, so their pivots are her
stiffnesses over the step, and tell whether the position is stable.
"""

import math
from typing import Any

import numpy as np

from damage.simulation.kernels.air import press
from damage.simulation.kernels.flow import LEAK_ONSET, LINEAR_HEAD, find_flow
from damage.simulation.kernels.records import SEA, Flag, Network
from hydro.kernels.integrals import Axes, as_integrals, dot, earth_axes, height_range, immerse
from hydro.kernels.jit import step
from hydro.kernels.tree import Trees

BALANCED, UNSTABLE, NOT_FOUND = range(3)
UPRIGHT = 1e-5  # radians
TRACE = 1e-9  # of a basin's capacity
_LAST_MOVE = 2e-5  # of the depth: a Newton step this small is applied without another evaluation
_LAST_CHANGE = 0.02  # of a flow, likewise
_LARGEST_TURN = 0.05
_PLAIN_ITERATIONS, _MOST_ITERATIONS, _MOST_WHEN_HELD = 5, 30, 100
_FIRST_WATER = 0.02  # of the capacity: the most by which one iteration takes a basin from dry or from full


@step
def _measure(trees: Trees, network: Network, number: int, axes: Axes) -> None:
    basin = network.basins[number]
    own = slice(basin.first, basin.stop)
    found = immerse(trees, network.body.solids[own], network.weights[own], axes, basin.head)
    for k in range(10):
        network.sums[number, k] = found[k]


@step
def _seek(
    trees: Trees, network: Network, number: int, axes: Axes, volume: float, give: float, slack: float, reach: float
) -> None:
    """Move a head until the water, and `give` for each metre that it has moved, come within `slack` of `volume`."""
    basin, sums, start = network.basins[number], network.sums[number], network.basins[number].head
    low, high = -reach, 3.0 * reach
    bottom, top = height_range(trees, network.body.solids[basin.first : basin.stop], axes[2])
    basin.head = min(high, max(low, start))
    for _ in range(60):
        _measure(trees, network, number, axes)
        excess = sums[0] + give * (basin.head - start) - volume
        low, high = (low, basin.head) if excess > 0.0 else (basin.head, high)
        if abs(excess) <= slack or high - low < 1e-12 * reach:
            return
        head = basin.head - excess / (sums[4] + give) if sums[4] + give > 0.0 else np.inf
        if not low < head < high or (head < bottom and basin.head > top) or (head > top and basin.head < bottom):
            inner_low, inner_high = max(low, bottom), min(high, top)
            head = 0.5 * (inner_low + inner_high) if inner_high - inner_low > 1e-9 * reach else 0.5 * (low + high)
        basin.head = head


@step
def _find_flows(network: Network, progress: Any, axes: Axes, span: float, atmosphere: float) -> int:
    """Evaluate every passage, and give a row to each basin that has or gets water. Returns how many do."""
    basins, sums, dry = network.basins, network.sums, -progress.reach
    for number in range(len(basins)):
        basin = basins[number]
        basin.row, basin.conductance = 0 if basin.head > dry or basin.start > 0.0 else -1, 0.0
        if basin.traps_air:
            press(basin, sums[number, 0], span, atmosphere)
    for passage in network.passages:
        a, b = basins[passage.a], basins[passage.b]
        passage.flow = passage.by_a = passage.by_b = passage.by_pitch = passage.by_heel = 0.0
        if a.head <= dry and b.head <= dry:
            passage.head = passage.excess = 0.0
            continue
        heads = a.head + passage.covered_a * a.pressure, b.head + passage.covered_b * b.pressure
        find_flow(passage, network.triangles, axes, heads[0], heads[1], LINEAR_HEAD * progress.scale)
        if passage.by_a != 0.0 or passage.by_b != 0.0:
            a.row = b.row = 0
        # The air's pressure follows the water's volume.
        by_a, by_b = (
            passage.by_a * passage.covered_a * a.pressure_rate,
            passage.by_b * passage.covered_b * b.pressure_rate,
        )
        passage.by_a += by_a * sums[passage.a, 4]
        passage.by_b += by_b * sums[passage.b, 4]
        passage.by_pitch += by_a * sums[passage.a, 5] + by_b * sums[passage.b, 5]
        passage.by_heel -= axes[0][0] * (by_a * sums[passage.a, 6] + by_b * sums[passage.b, 6])
        a.conductance += span * passage.by_a
        b.conductance -= span * passage.by_b
    count = 0
    for basin in basins[1:]:
        if basin.row == 0:
            basin.row, count = count, count + 1
    basins[SEA].row = count
    return count


@step
def _least_area(basin: Any, scale: float) -> float:
    """Keeps the system regular where a basin is dry or full."""
    return 1e-10 * (basin.capacity / scale + basin.conductance)


@step
def _assemble(network: Network, progress: Any, axes: Axes, span: float, is_held: Flag) -> int:
    """Write the system for the basins with a row, then sinkage, pitch and heel. A ship that `is_held` does not move."""
    matrix, body, level = network.matrix, network.body, network.basins[SEA].row
    pitch, heel, right = level + 1, level + 2, level + 3
    cos, sin = axes[0][0], -axes[2][0]
    for row in range(right):
        for column in range(right + 1):
            matrix[row, column] = 0.0
    weight = body.volume
    along, across, above = dot(axes[0], body.gravity), dot(axes[1], body.gravity), dot(axes[2], body.gravity)
    matrix[level, right], matrix[pitch, right] = weight, weight * along
    matrix[heel, right] = -weight * (across - progress.nudge)
    matrix[pitch, pitch], matrix[pitch, heel] = -weight * above, -weight * sin * across
    matrix[heel, heel] = -weight * (cos * above + sin * along)
    for number in range(len(network.basins)):
        basin = network.basins[number]
        own, held, sign = basin.row, as_integrals(network.sums[number]), 1.0 if number == SEA else -1.0
        if own < 0:
            continue
        rise = held.moment_zeta + held.volume * basin.head
        # Each is a row: its rates by the head, by pitch and by heel, and its value.
        volume = (held.area, held.area_xi, -cos * held.area_eta, held.volume)
        trimming = (
            held.area_xi,
            held.inertia_xi + rise,
            sin * held.moment_eta - cos * held.inertia_cross,
            held.moment_xi,
        )
        righting = cos * (held.inertia_eta + rise) + sin * held.moment_xi
        heeling = (-held.area_eta, -held.inertia_cross, righting, -held.moment_eta)
        for row, terms, share in (
            (level, volume, sign),
            (pitch, trimming, sign),
            (heel, heeling, sign),
            (own, volume, 0.0 if number == SEA else 1.0),
        ):
            matrix[row, own] += share * terms[0]
            matrix[row, pitch] += share * terms[1]
            matrix[row, heel] += share * terms[2]
            matrix[row, right] -= share * terms[3]
        if number != SEA:
            matrix[own, own] += _least_area(basin, progress.scale)
            matrix[own, right] += min(basin.capacity, max(0.0, basin.start))
    for passage in network.passages:
        if passage.by_a != 0.0 or passage.by_b != 0.0:
            a, b = network.basins[passage.a].row, network.basins[passage.b].row
            for row, share in ((a, span), (b, -span)):
                if row != level:
                    matrix[row, a] += share * passage.by_a
                    matrix[row, b] += share * passage.by_b
                    matrix[row, pitch] += share * passage.by_pitch
                    matrix[row, heel] += share * passage.by_heel
                    matrix[row, right] -= share * passage.flow
    if is_held:
        for row in range(level, right):
            for column in range(right + 1):
                matrix[row, column] = 1.0 if row == column else 0.0
    return right


@step
def _eliminate(matrix: np.ndarray, size: int) -> bool:
    """Solve in place, into the last column. The basins' block is diagonally dominant, so needs no pivoting."""
    is_stable = True
    for pivot in range(size):
        is_stable = is_stable and (pivot < size - 3 or matrix[pivot, pivot] > 0.0)
        for row in range(pivot + 1, size):
            if matrix[row, pivot] != 0.0:
                share = matrix[row, pivot] / matrix[pivot, pivot]
                for column in range(pivot + 1, size + 1):
                    matrix[row, column] -= share * matrix[pivot, column]
    for row in range(size - 1, -1, -1):
        rest = matrix[row, size]
        for column in range(row + 1, size):
            rest -= matrix[row, column] * matrix[column, size]
        matrix[row, size] = rest / matrix[row, row]
    return is_stable


@step
def _is_last(network: Network, progress: Any, moves: np.ndarray, span: float) -> bool:
    """Whether the Newton step is small enough to be the last. Sets the flows and the volumes that it leads to.

    The volumes are sums of the flows, so water is conserved whatever error is left in the heads.
    """
    basins, level, small = network.basins, network.basins[SEA].row, _LAST_MOVE * progress.scale
    pitch, heel, linear = moves[level + 1], moves[level + 2], LINEAR_HEAD * progress.scale
    if not max(abs(moves[level]), 0.25 * abs(pitch) * progress.reach, abs(heel) * progress.scale) <= small:
        return False
    for basin in basins:
        basin.reached = basin.start
    for passage in network.passages:
        if passage.by_a != 0.0 or passage.by_b != 0.0:
            a, b = basins[passage.a], basins[passage.b]
            change = passage.by_a * moves[a.row] + passage.by_b * moves[b.row]
            change += passage.by_pitch * pitch + passage.by_heel * heel
            slope = max(passage.by_a, -passage.by_b)
            if not abs(change) <= _LAST_CHANGE * max(abs(passage.flow), slope * linear):
                return False
            passage.excess = abs(passage.excess + (change if passage.flow >= 0.0 else -change) / slope)
            passage.flow += change
            a.reached -= span * passage.flow
            b.reached += span * passage.flow
    for number in range(1, len(basins)):
        basin = basins[number]
        if basin.row >= 0:
            trace, move = TRACE * basin.capacity, abs(moves[basin.row])
            water = basin.reached - basin.start + min(basin.capacity, max(0.0, basin.start))
            if not -trace <= water <= basin.capacity + trace:
                return False
            if move > small and abs(water - network.sums[number, 0]) > 10.0 * trace:
                return False
            if move > small and water > 1e3 * trace and basin.conductance > 0.0:
                return False
    return True


@step
def _safe_share(network: Network, progress: Any, moves: np.ndarray) -> float:
    """Of a Newton step. It stops where a door would cease to leak, for the step knows nothing of that cliff."""
    level, onset = network.basins[SEA].row, LEAK_ONSET * LINEAR_HEAD * progress.scale
    share = min(1.0, _LARGEST_TURN / max(abs(moves[level + 1]), abs(moves[level + 2]), 1e-300))
    for passage in network.passages:
        if passage.is_shut and passage.leak_head > 0.0 and passage.excess > 2.0 * onset:
            high, low = (passage.a, passage.b) if passage.flow > 0.0 else (passage.b, passage.a)
            is_drowned = passage.by_a != 0.0 and passage.by_b != 0.0
            fall = (moves[network.basins[low].row] if is_drowned else 0.0) - moves[network.basins[high].row]
            if fall > passage.excess:
                share = min(share, (passage.excess - onset) / fall)
    return share


@step
def _move(trees: Trees, network: Network, progress: Any, moves: np.ndarray, is_late: bool) -> Axes:
    """Apply a Newton step. Where a basin's surface is not as the step assumed, its head is set right by its volume."""
    level, cos = network.basins[SEA].row, math.cos(progress.pitch)
    share = _safe_share(network, progress, moves)
    pitch, heel = share * moves[level + 1], share * moves[level + 2]
    progress.pitch += pitch
    progress.heel += heel
    axes = earth_axes(progress.heel, progress.pitch)
    network.basins[SEA].head += share * moves[level]
    _measure(trees, network, SEA, axes)
    for number in range(1, len(network.basins)):
        basin, before = network.basins[number], as_integrals(network.sums[number])
        if basin.row < 0:
            continue
        rise, trace = share * moves[basin.row], TRACE * basin.capacity
        gain = before.area * rise + before.area_xi * pitch - cos * before.area_eta * heel
        give = basin.conductance + _least_area(basin, progress.scale)
        slack = trace + 0.05 * min(abs(gain) + give * abs(rise), _FIRST_WATER * basin.capacity)
        head = basin.head
        basin.head += rise
        _seek(trees, network, number, axes, before.volume + gain, give, slack, progress.reach)
        most, water = _FIRST_WATER * basin.capacity, network.sums[number, 0]
        if before.area <= trace and abs(water - before.volume) > most:
            wanted = before.volume + math.copysign(most, water - before.volume)
            _seek(trees, network, number, axes, wanted, 0.0, 0.5 * most, progress.reach)
        furthest = 0.5 * abs(basin.stride) + _LAST_MOVE * progress.scale
        if is_late and (basin.head - head) * basin.stride < 0.0 and abs(basin.head - head) > furthest:
            # A head that swings to and fro is closed in on, as by halving.
            basin.head = head - math.copysign(furthest, basin.stride)
            _measure(trees, network, number, axes)
        basin.stride = basin.head - head
    return axes


@step
def balance(trees: Trees, network: Network, progress: Any, span: float, atmosphere: float, is_held: Flag) -> int:
    """Solve `volume = start + span x inflow` for every basin, from the heads and the attitude as they stand."""
    axes = earth_axes(progress.heel, progress.pitch)
    for number in range(len(network.basins)):
        _measure(trees, network, number, axes)
    progress.trials += 1
    for iteration in range(_MOST_WHEN_HELD if is_held else _MOST_ITERATIONS):
        _find_flows(network, progress, axes, span, atmosphere)
        size = _assemble(network, progress, axes, span, is_held)
        is_stable, moves = _eliminate(network.matrix, size), network.matrix[:size, size]
        if not math.isfinite(moves[0] + moves[size - 1]):
            break
        if not is_stable and abs(progress.heel) < UPRIGHT and progress.nudge == 0.0:
            return UNSTABLE  # or rounding would decide which way she falls
        if _is_last(network, progress, moves, span):
            progress.pitch += moves[size - 2]
            progress.heel += moves[size - 1]
            for basin in network.basins:
                if basin.row >= 0 and abs(moves[basin.row]) <= _LAST_MOVE * progress.scale:
                    basin.head = max(-progress.reach, basin.head + moves[basin.row])
            return BALANCED if is_stable else UNSTABLE
        axes = _move(trees, network, progress, moves, iteration >= _PLAIN_ITERATIONS)
    return NOT_FOUND


@step
def would_stay(network: Network, progress: Any, span: float, atmosphere: float) -> bool:
    """Whether the position that `balance` last found is stable with the water free to follow for `span` seconds."""
    axes = earth_axes(progress.heel, progress.pitch)
    _find_flows(network, progress, axes, span, atmosphere)
    return _eliminate(network.matrix, _assemble(network, progress, axes, span, np.bool_(False)))
