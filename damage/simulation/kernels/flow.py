"""Bernoulli's law for one passage, with its derivatives."""

import math
from typing import Any

import numpy as np

from damage.simulation.kernels.records import DROWNED, SURFACE
from hydro.kernels.integrals import Axes, Vector, dot
from hydro.kernels.jit import inlined, scratch, step

# Below this head, as a share of the ship's depth, the law is linear: a root would make levels chatter as they meet.
LINEAR_HEAD = 1e-5
LEAK_ONSET = 10.0  # linear heads, over which a door begins to leak

# Sums over a passage: the area under both surfaces; between them, the integral of the law, of its slope, and of the
# slope times x, y and z.
_DROWNED_AREA, _FREE, _SLOPE, _MOMENT = range(4)
_SUMS = 6


@inlined
def _law(head: float, linear: float) -> tuple[float, float]:
    """The square root of a head, and its slope."""
    root = math.sqrt(max(head, linear))
    return head / root, (0.5 if head > linear else 1.0) / root


@inlined
def _add_free(sums: np.ndarray, flow: float, slope: float, at: Vector) -> None:
    sums[_FREE] += flow
    sums[_SLOPE] += slope
    for k in range(3):
        sums[_MOMENT + k] += slope * at[k]


@inlined
def _between(a: Vector, b: Vector, share: float) -> Vector:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])


@step
def _add_point(sums: np.ndarray, at: Vector, z: float, area: float, high: float, low: float, linear: float) -> None:
    if z <= low:
        sums[_DROWNED_AREA] += area
    elif z < high:
        root, slope = _law(high - z, linear)
        _add_free(sums, area * root, area * slope, at)


@inlined
def _stretch(tip: float, base: float, bottom: float, top: float) -> tuple[float, float]:
    """The shares of the way from the height `tip` to `base` between which two other heights lie."""
    one, other = (bottom - tip) / (base - tip), (top - tip) / (base - tip)
    return min(1.0, max(0.0, min(one, other))), min(1.0, max(0.0, max(one, other)))


@step
def _add_wedge(
    sums: np.ndarray, tip: Vector, middle: Vector, up: Vector, area: float, high: float, low: float, linear: float
) -> None:
    """A triangle with a level base, whose middle is given. Its width grows evenly from the tip."""
    z_tip, z_base = dot(up, tip), dot(up, middle)
    if abs(z_base - z_tip) < 1e-6 * linear:
        _add_point(sums, middle, z_base, area, high, low, linear)
        return
    start, end = _stretch(z_tip, z_base, -np.inf, low)
    sums[_DROWNED_AREA] += area * (end * end - start * start)
    bend = max(low, high - linear)
    start, end = _stretch(z_tip, z_base, low, bend)
    if end > start:
        a = math.sqrt(max(high - z_tip - start * (z_base - z_tip), linear))
        b = math.sqrt(max(high - z_tip - end * (z_base - z_tip), linear))
        span, both = end - start, a + b
        # The means of the root and of its slope, plain and weighted along the stretch, in forms that lose no digits.
        plain = 2.0 / 3.0 * (a * a + a * b + b * b) / both
        weighted = 2.0 / 15.0 * (a * a * (2.0 * a + 4.0 * b) + b * b * (6.0 * a + 3.0 * b)) / both**2
        slope = start / both + span * (2.0 * a + b) / (3.0 * both**2)
        at = _between(tip, middle, 0.5 * (start + end))
        _add_free(sums, 2.0 * area * span * (start * plain + span * weighted), 2.0 * area * span * slope, at)
    start, end = _stretch(z_tip, z_base, bend, high)
    if end > start:
        at = _between(tip, middle, 2.0 / 3.0 * (start * start + start * end + end * end) / (start + end))
        slope = area * (end * end - start * start) / math.sqrt(linear)
        _add_free(sums, slope * (high - dot(up, at)), slope, at)


@step
def _integrate(
    passage: Any, triangles: np.ndarray, up: Vector, high: float, low: float, linear: float, sums: np.ndarray
) -> float:
    """Fill `sums` for water at two levels, and return the height of the passage's lowest point."""
    for k in range(_SUMS):
        sums[k] = 0.0
    if passage.shape != SURFACE:
        at = (passage.x, passage.y, passage.z)
        sill = -np.inf if passage.shape == DROWNED else dot(up, at)
        _add_point(sums, at, sill, passage.area, high, low, linear)
        return sill
    sill = np.inf
    for number in range(passage.first, passage.stop):
        row = triangles[number]
        a, b, c = (row[0], row[1], row[2]), (row[3], row[4], row[5]), (row[6], row[7], row[8])
        za, zb, zc = dot(up, a), dot(up, b), dot(up, c)
        bottom, top = min(za, zb, zc), max(za, zb, zc)
        sill = min(sill, bottom)
        if top <= low:
            sums[_DROWNED_AREA] += row[9]
        elif bottom < high:
            if za > zb:
                a, b, za, zb = b, a, zb, za
            if zb > zc:
                b, c, zb, zc = c, b, zc, zb
            if za > zb:
                a, b, za, zb = b, a, zb, za
            share = (zb - za) / (zc - za) if zc > za else 1.0
            middle = _between(b, _between(a, c, share), 0.5)
            _add_wedge(sums, a, middle, up, row[9] * share, high, low, linear)
            _add_wedge(sums, c, middle, up, row[9] * (1.0 - share), high, low, linear)
    return sill


@step
def share_below(passage: Any, triangles: np.ndarray, up: Vector, level: float) -> float:
    """How much of a passage's area lies under a level."""
    sums = scratch(_SUMS)
    _integrate(passage, triangles, up, level, level, 1.0, sums)
    return min(1.0, sums[_DROWNED_AREA] / passage.area)


@step
def find_flow(passage: Any, triangles: np.ndarray, axes: Axes, head_a: float, head_b: float, linear: float) -> None:
    """Set the flow from a to b, and its rates by the two heads, by pitch and by heel."""
    high, low, sums = max(head_a, head_b), min(head_a, head_b), scratch(_SUMS)
    sill = _integrate(passage, triangles, axes[2], high, low, linear, sums)
    root, slope = _law(high - low, linear)
    flow = passage.factor * (sums[_FREE] + sums[_DROWNED_AREA] * root)
    by_low, free = -passage.factor * sums[_DROWNED_AREA] * slope, passage.factor * sums[_SLOPE]
    moment = (sums[_MOMENT], sums[_MOMENT + 1], sums[_MOMENT + 2])
    at = _between((0.0, 0.0, 0.0), moment, 1.0 / sums[_SLOPE] if free > 0.0 else 0.0)
    passage.head = excess = max(0.0, high - max(low, sill))
    passage.is_weir = passage.shape == SURFACE and low <= sill
    if passage.rim > 0.0 and high > sill and passage.rim * (high - sill) ** 1.5 < flow:
        flow, passage.is_weir = passage.rim * (high - sill) ** 1.5, 1
        by_low, free, at = 0.0, 1.5 * flow / (high - sill), (passage.x, passage.y, passage.z)
    if passage.is_shut:
        share, onset = passage.leak_ratio, 0.0
        excess = max(0.0, excess - passage.leak_head) if share > 0.0 else 0.0
        if passage.leak_head > 0.0:
            width = excess + LEAK_ONSET * linear
            onset = flow * share * LEAK_ONSET * linear / width**2 if excess > 0.0 else 0.0
            share *= excess / width
        flow, by_low, free = share * flow, share * by_low, share * free
        by_low, free = (by_low - onset, free) if low > sill else (by_low, free + onset)

    direction = 0 if flow <= 0.0 else (1 if head_a > head_b else -1)
    if direction != passage.direction and flow > 0.0 and excess * (free - by_low) < flow:
        # On a square root Newton's method swings from side to side. The chord to zero flow stops that.
        steeper = flow / (excess * (free - by_low))
        by_low, free = steeper * by_low, steeper * free
    sign = 1.0 if head_a >= head_b else -1.0
    passage.direction, passage.excess, passage.flow = direction, excess, sign * flow
    passage.by_a, passage.by_b = (free - by_low, by_low) if sign > 0.0 else (-by_low, by_low - free)
    passage.by_pitch = sign * free * dot(axes[0], at)
    passage.by_heel = -sign * free * axes[0][0] * dot(axes[1], at)
