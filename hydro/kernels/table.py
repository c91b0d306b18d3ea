"""The integrals of the hull and of large rooms, from tables that fill as they are used.

Every flooding asks for the same solids at the same heels. At each heel of a grid a solid's exact integrals are kept on
a lattice of level and pitch, about its own centre. They hold their own derivatives, so blending the four corners of a
cell is exact to second order, and the corners' disagreement shows where that is not enough.
"""

import math
from typing import NamedTuple

import numpy as np

from hydro.kernels.atomic import take_next
from hydro.kernels.integrals import Axes, dot, earth_axes, immerse
from hydro.kernels.jit import inlined, scratch, step
from hydro.kernels.tree import Trees

HEEL_STEP = math.radians(2.0)  # its multiples are asked for most, so their nodes are soonest known
_SHEET_STEP = 0.5 * HEEL_STEP
HEELS = 121  # centred on zero, as the levels and pitches are

# A lattice is a row of these. A solid with no table has no levels.
START, LEVELS, PITCHES, LEVEL_STEP, PITCH_STEP = range(5)

# Threads may fill one node at the same time. They write the same numbers, and a reader takes a node only
# when none of its ten is zero.
_NEARLY_ZERO = 1e-300


class Table(NamedTuple):
    """The tables of several solids."""

    lattices: np.ndarray  # (solids, 5)
    places: np.ndarray  # for each point of each lattice, its row of `nodes`; 0 until it has one
    nodes: np.ndarray  # (rows, 10)
    used: np.ndarray  # (1,): the rows that are taken
    tolerance: float  # the greatest disagreement that is accepted, as a lever and a share of the breadth; 0 for none


@inlined
def _shift(sums: np.ndarray, xi: float, eta: float) -> None:
    """Move the solid that has these integrals along the waterplane."""
    sums[1] += xi * sums[0]
    sums[2] += eta * sums[0]
    sums[7] += xi * (2.0 * sums[5] + xi * sums[4])
    sums[8] += xi * sums[6] + eta * (sums[5] + xi * sums[4])
    sums[9] += eta * (2.0 * sums[6] + eta * sums[4])
    sums[5] += xi * sums[4]
    sums[6] += eta * sums[4]


@step
def _fill_node(
    trees: Trees, solid: np.ndarray, table: Table, point: int, heel: float, level: float, pitch: float, node: np.ndarray
) -> None:
    box, one, axes = trees.boxes[trees.roots[solid[0]]], scratch(1), earth_axes(heel, pitch)
    centre, one[0] = (box[0], box[1], box[2]), 1.0
    exact = immerse(trees, solid, one, axes, level + dot(axes[2], centre))
    for k in range(10):
        node[k] = exact[k]
    _shift(node, -dot(axes[0], centre), -dot(axes[1], centre))
    for k in range(10):
        node[k] = node[k] if node[k] != 0.0 else _NEARLY_ZERO
    row = take_next(table.used)
    if row < len(table.nodes):
        for k in range(10):
            table.nodes[row, k] = node[k]
        table.places[point] = row


@inlined
def _look_up(
    trees: Trees,
    solid: np.ndarray,
    table: Table,
    sheet: int,
    level: float,
    pitch: float,
    half_breadth: float,
    found: np.ndarray,
) -> float:
    """Write a solid's integrals to `found`, and return the corners' disagreement as a moment."""
    lattice = table.lattices[solid[0]]
    levels, pitches = int(lattice[LEVELS]), int(lattice[PITCHES])
    level_step, pitch_step = lattice[LEVEL_STEP], lattice[PITCH_STEP]
    across, along = level / level_step, pitch / pitch_step
    if not (abs(across) < levels // 2 - 1 and abs(along) < pitches // 2 - 1):
        return np.inf
    row, column = math.floor(across), math.floor(along)
    first = int(lattice[START]) + (sheet * pitches + column + pitches // 2) * levels + row + levels // 2

    # For volume and moment to port: what the trapezoid rule misses along each of the cell's four edges.
    missed, node = scratch(8), scratch(10)
    for k in range(8):
        missed[k] = 0.0
    for k in range(10):
        found[k] = 0.0
    for corner in range(4):
        i, j = corner & 1, corner >> 1
        at_level, at_pitch, point = (row + i) * level_step, (column + j) * pitch_step, first + j * levels + i
        place, known = np.uint64(table.places[np.uint64(point)]), True
        for k in range(10):
            node[k] = table.nodes[place, k]
            known &= node[k] != 0.0
        if not known:
            _fill_node(trees, solid, table, point, (sheet - HEELS // 2) * _SHEET_STEP, at_level, at_pitch, node)
        volume, moment_xi, moment_eta, moment_zeta, area = node[0], node[1], node[2], node[3], node[4]
        area_xi, area_eta, inertia_xi, inertia_cross = node[5], node[6], node[7], node[8]
        share = abs(1 - i - (across - row)) * abs(1 - j - (along - column))
        d, t = level - at_level, pitch - at_pitch
        volume_rise = area * d + area_xi * t
        moment_rise = area_xi * d + (inertia_xi + moment_zeta + volume * at_level) * t
        # Shortening the Taylor terms like this makes the blend one order more accurate than its parts.
        found[0] += share * (volume + 0.5 * volume_rise)
        found[1] += share * (moment_xi + 0.5 * moment_rise)
        found[2] += share * (moment_eta + 0.5 * (area_eta * d + inertia_cross * t))
        deepening = 2.0 / 3.0 * (volume * d + moment_xi * t) + (volume_rise * d + moment_rise * t) * (1.0 / 6.0)
        found[3] += share * (moment_zeta - deepening)
        for k in range(4, 10):
            found[k] += share * node[k]
        missed[j] += (2 * i - 1) * volume - 0.5 * level_step * area
        missed[2 + i] += (2 * j - 1) * volume - 0.5 * pitch_step * area_xi
        missed[4 + j] += (2 * i - 1) * moment_eta - 0.5 * level_step * area_eta
        missed[6 + i] += (2 * j - 1) * moment_eta - 0.5 * pitch_step * inertia_cross

    worst = 0.0
    for k in range(4):
        worst = max(worst, abs(missed[k]) * half_breadth, abs(missed[4 + k]))
    return worst


@step
def add_tabled(
    trees: Trees,
    solids: np.ndarray,
    weights: np.ndarray,
    table: Table,
    axes: Axes,
    position: tuple[float, float, float],
    displaced: float,
    sums: np.ndarray,
) -> float:
    """Add to `sums` each solid whose table reaches the heel, level and pitch and can be trusted there.

    The weight of such a solid becomes 0. Returns their disagreements together, as a lever.
    """
    heel, level, pitch = position
    turn = heel / _SHEET_STEP + HEELS // 2
    sheet = int(turn + 0.5)
    if not (table.tolerance > 0.0 and -0.5 < turn < HEELS - 0.5 and abs(turn - sheet) <= 1e-9):
        return 0.0
    half_breadth, found, up = trees.boxes[trees.roots[0], 4], scratch(10), axes[2]
    accepted, doubt = table.tolerance * 2.0 * half_breadth * displaced, 0.0
    for part in range(len(solids)):
        if table.lattices[solids[part], LEVELS] == 0.0:
            continue
        box = trees.boxes[trees.roots[solids[part]]]
        centre = (box[0], box[1], box[2])
        own_level = level - dot(up, centre)
        if abs(own_level) > abs(up[0]) * box[3] + abs(up[1]) * box[4] + abs(up[2]) * box[5]:
            continue  # wholly wet or dry, which the tree tells at once
        missed = _look_up(trees, solids[part : part + 1], table, sheet, own_level, pitch, half_breadth, found)
        if missed <= accepted:
            _shift(found, dot(axes[0], centre), dot(axes[1], centre))
            for k in range(10):
                sums[k] += weights[part] * found[k]
            doubt += missed
            weights[part] = 0.0
    return doubt / displaced
