"""Exact volume and waterplane integrals of weighted solids below a plane.

Results are in earth axes: xi forward and eta to port in the waterplane, zeta up from it.
"""

import math
from typing import NamedTuple

import numpy as np

from hydro.kernels.jit import inlined, kernel, scratch, step
from hydro.kernels.tree import FIRST, LEAF_SIZE, SIZE, Trees

Vector = tuple[float, float, float]
Axes = tuple[Vector, Vector, Vector]

_CORNERS, _LANES = 9 * LEAF_SIZE, 10 * LEAF_SIZE


class Integrals(NamedTuple):
    """The immersed volume with its first moments, and the waterplane with its first and second."""

    volume: float
    moment_xi: float
    moment_eta: float
    moment_zeta: float
    area: float
    area_xi: float
    area_eta: float
    inertia_xi: float  # the integral of xi squared
    inertia_cross: float
    inertia_eta: float


@step
def as_integrals(row: np.ndarray) -> Integrals:
    return Integrals(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8], row[9])


@step
def earth_axes(heel: float, pitch: float) -> Axes:
    """Forward, port and up in the ship's axes, after heel to starboard and then pitch by the head."""
    sin_heel, cos_heel = math.sin(heel), math.cos(heel)
    sin_pitch, cos_pitch = math.sin(pitch), math.cos(pitch)
    return (
        (cos_pitch, sin_heel * sin_pitch, cos_heel * sin_pitch),
        (0.0, cos_heel, -sin_heel),
        (-sin_pitch, sin_heel * cos_pitch, cos_heel * cos_pitch),
    )


@step
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _clip_leaf(corners: np.ndarray, axes: Axes, level: float, weight: float, lanes: np.ndarray) -> None:
    """Add each triangle's wet part to its own lane of the ten sums.

    With no branches the loops vectorise, and as three short ones they keep the processor's pipeline full.
    """
    forward, port, up = axes
    n, earth, cut = LEAF_SIZE, scratch(_CORNERS), scratch(_CORNERS)
    for corner in range(0, _CORNERS, 3 * LEAF_SIZE):
        for i in range(corner, corner + LEAF_SIZE):
            point = (corners[i], corners[n + i], corners[2 * n + i])
            earth[i], earth[n + i], earth[2 * n + i] = dot(forward, point), dot(port, point), dot(up, point) - level

    # One corner is alone on its side. The tip at it is added if wet, and taken from the whole if dry.
    for i in range(LEAF_SIZE):
        xa, ya, za = earth[i], earth[n + i], earth[2 * n + i]
        xb, yb, zb = earth[3 * n + i], earth[4 * n + i], earth[5 * n + i]
        xc, yc, zc = earth[6 * n + i], earth[7 * n + i], earth[8 * n + i]
        alone = (za < 0.0) == (zc < 0.0), (za < 0.0) == (zb < 0.0)
        uncut = alone[0] & alone[1]
        z0, z1, z2 = _turned(alone, za, zb, zc)
        cut[i], cut[n + i] = z0 / (np.inf if uncut else z0 - z1), z0 / (np.inf if uncut else z0 - z2)
        cut[2 * n + i], cut[3 * n + i], cut[4 * n + i] = _turned(alone, xa, xb, xc)
        cut[5 * n + i], cut[6 * n + i], cut[7 * n + i] = _turned(alone, ya, yb, yc)
        cut[8 * n + i] = z0
        whole = weight if z1 < 0.0 else 0.0
        six = xa * (yb * zc - zb * yc) + ya * (zb * xc - xb * zc) + za * (xb * yc - yb * xc)
        earth[i], earth[n + i] = six, 0.0 if uncut else (weight if z0 < 0.0 else -weight)
        lanes[i] += whole * six
        lanes[n + i] += whole * six * (xa + xb + xc)
        lanes[2 * n + i] += whole * six * (ya + yb + yc)
        lanes[3 * n + i] += whole * six * (za + zb + zc)

    for i in range(LEAF_SIZE):
        u, v, x0, y0, six, signed = cut[i], cut[n + i], cut[2 * n + i], cut[5 * n + i], earth[i], earth[n + i]
        x1, x2 = x0 + u * (cut[3 * n + i] - x0), x0 + v * (cut[4 * n + i] - x0)
        y1, y2 = y0 + u * (cut[6 * n + i] - y0), y0 + v * (cut[7 * n + i] - y0)
        tip, cross = signed * u * v * six, signed * (x2 * y1 - x1 * y2)
        x, y = x1 + x2, y1 + y2
        lanes[i] += tip
        lanes[n + i] += tip * (x0 + x)
        lanes[2 * n + i] += tip * (y0 + y)
        lanes[3 * n + i] += tip * cut[8 * n + i]
        lanes[4 * n + i] += cross
        lanes[5 * n + i] += cross * x
        lanes[6 * n + i] += cross * y
        lanes[7 * n + i] += cross * (x * x - x1 * x2)
        lanes[8 * n + i] += cross * (x * y + x1 * y1 + x2 * y2)
        lanes[9 * n + i] += cross * (y * y - y1 * y2)


@inlined
def _turned(alone: tuple[bool, bool], a: float, b: float, c: float) -> Vector:
    """The three values, starting with that of the corner that is alone: b, c or else a."""
    b_alone, c_alone = alone
    return (
        c if c_alone else (b if b_alone else a),
        a if c_alone else (c if b_alone else b),
        b if c_alone else (a if b_alone else c),
    )


@step
def _total(lanes: np.ndarray, row: int) -> float:
    total = 0.0
    for i in range(LEAF_SIZE):
        total += lanes[row * LEAF_SIZE + i]
    return total


@kernel
def immerse(trees: Trees, solids: np.ndarray, weights: np.ndarray, axes: Axes, level: float) -> Integrals:
    """Sum of weight x integrals of each solid below the plane `up . r = level`.

    A point on the plane is the apex of one tetrahedron per wet triangle, so the waterplane needs no cap.
    A vertex exactly on the plane is dry: a deck awash gives the waterplane just below it.
    """
    boxes, sums, links, corners, roots = trees
    nx, ny, nz = axes[2]
    lanes, wet = scratch(_LANES), scratch(16)
    for i in range(_LANES):
        lanes[i] = 0.0
    for i in range(16):
        wet[i] = 0.0

    for part in range(len(solids)):
        weight = weights[part]
        if weight == 0.0:
            continue
        # Unsigned indices spare the test for counting from the end.
        node = np.uint64(roots[solids[part]])
        stop = node + np.uint64(links[node, SIZE])
        while node < stop:
            height = nx * boxes[node, 0] + ny * boxes[node, 1] + nz * boxes[node, 2] - level
            reach = abs(nx) * boxes[node, 3] + abs(ny) * boxes[node, 4] + abs(nz) * boxes[node, 5]
            if abs(height) > reach:
                share = weight if height < 0.0 else 0.0
                for i in range(16):
                    wet[i] += share * sums[node, i]
                node += np.uint64(links[node, SIZE])
            else:
                if links[node, SIZE] == 1:
                    _clip_leaf(corners[np.uint64(links[node, FIRST])], axes, level, weight, lanes)
                node += np.uint64(1)

    apex = (level * nx, level * ny, level * nz)
    six = wet[0] - dot(apex, (wet[1], wet[2], wet[3]))
    moment = (
        wet[4] - dot(apex, (wet[5], wet[6], wet[7])),
        wet[8] - dot(apex, (wet[9], wet[10], wet[11])),
        wet[12] - dot(apex, (wet[13], wet[14], wet[15])),
    )
    return Integrals(
        (_total(lanes, 0) + six) / 6.0,
        (_total(lanes, 1) + dot(axes[0], moment)) / 24.0,
        (_total(lanes, 2) + dot(axes[1], moment)) / 24.0,
        (_total(lanes, 3) + dot(axes[2], moment) - 3.0 * six * level) / 24.0,
        _total(lanes, 4) / 2.0,
        _total(lanes, 5) / 6.0,
        _total(lanes, 6) / 6.0,
        _total(lanes, 7) / 12.0,
        _total(lanes, 8) / 24.0,
        _total(lanes, 9) / 12.0,
    )


@step
def height_range(trees: Trees, solids: np.ndarray, up: Vector) -> tuple[float, float]:
    """Levels between which the solids surely lie."""
    low, high = np.inf, -np.inf
    for part in range(len(solids)):
        box = trees.boxes[trees.roots[solids[part]]]
        centre = up[0] * box[0] + up[1] * box[1] + up[2] * box[2]
        reach = abs(up[0]) * box[3] + abs(up[1]) * box[4] + abs(up[2]) * box[5]
        low, high = min(low, centre - reach), max(high, centre + reach)
    return low, high
