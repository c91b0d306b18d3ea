"""What lies beyond the edges of the plates: the gaps that were closed, and those that let water round."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold

from damage.rooms.structure.plates import Plate, label
from hydro.geometry.slicing import area_vectors
from hydro.repair.log import figure, millimetres, place
from hydro.repair.mesh import lengths, units
from hydro.repair.rays import spread

_SPACING, _MOST_PROBES = 0.5, 300  # m along an edge, and for one plate
_BESIDE, _WITHIN = 1e-4, 0.001  # m: a probe starts so far off the plate, and inside its edge
_TOUCHING = 5e-4  # m
_NEARLY = 0.5  # a part of a plate nearly divides a space if the opening is less than this share of its area
_NOTHING = 0.01  # of a surface's area within the hull
_STEP = 2.0  # m: a plate so near beside a free edge, and as idle, was meant to be joined to it
_WAYPOINTS = 120

Holders = Callable[[np.ndarray], np.ndarray]  # the space that holds each point


@dataclass(frozen=True, eq=False)
class Leak:
    """Water passes round a surface, or round a part of it, in the space with the number `space`."""

    surface: str
    space: int
    bounds: np.ndarray  # of the opening
    width: float
    divides_nothing: bool

    @property
    def fact(self) -> str:
        what = "divides nothing" if self.divides_nothing else "does not divide one of the spaces that it crosses"
        width = millimetres(self.width) if self.width < 1.0 else f"{figure(self.width)} m"
        return f"The surface {self.surface} {what}: water passes round it by a gap of {width} at {place(self.bounds)}."


class Openings(NamedTuple):
    """A row for each stretch of a plate's edge that ends in the open."""

    starts: np.ndarray
    ends: np.ndarray  # at the next wall
    spans: np.ndarray  # along the edge

    @property
    def middles(self) -> np.ndarray:
        return 0.5 * (self.starts + self.ends)


class Closed(NamedTuple):
    """The widest gap that was closed round a plate."""

    width: float
    at: np.ndarray


def _probes(plate: Plate) -> tuple[np.ndarray, ...]:
    """Points along its edges, each with the way outward, the normal, and the length that it stands for."""
    ends, outward, normals = plate.edges
    spans = ends[:, 1] - ends[:, 0]
    counts = np.ceil(lengths(spans) / max(_SPACING, lengths(spans).sum() / _MOST_PROBES)).astype(int)
    rows = np.repeat(np.arange(len(ends)), counts)
    shares = (np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows] + 0.5) / counts[rows]
    points = ends[rows, 0] + shares[:, None] * spans[rows]
    return points, outward[rows], normals[rows], lengths(spans)[rows] / counts[rows]


def _distance(solid: Manifold, start: np.ndarray, way: np.ndarray, most: float) -> float:
    hits = solid.ray_cast(start, start + most * way)
    return float((np.array(hits[0].position) - start) @ way) if hits else np.inf


def _across(
    cut: Manifold, edge: np.ndarray, outward: np.ndarray, normal: np.ndarray, gap: float, holders: Holders | None
) -> np.ndarray:
    """The step from a free edge to the wall that it fails to meet. It is not finite if there is none."""
    start, size = edge + (gap + _BESIDE) * outward, float(np.abs(cut.bounding_box()).sum())
    ahead = gap + _BESIDE + _distance(cut, start, outward, size)
    if not np.isfinite(ahead):
        return np.full(3, np.inf)
    # A plate in the same plane has been carried on towards this one, and is not met by a ray beside it.
    if np.isinf(_distance(cut, start + _BESIDE * normal, outward, ahead)):
        ahead += gap
    step = ahead * outward
    for way in (normal, -normal):
        aside = _distance(cut, start + _BESIDE * way, way, _STEP) + _BESIDE
        if holders and gap < aside < np.linalg.norm(step):
            near, far = holders(start + np.outer([aside - _WITHIN, aside + _WITHIN], way))
            step = aside * way if near == far else step
    return step


def beyond_edges(
    plate: Plate, cut: Manifold, gap: float, holders: Holders | None = None
) -> tuple[Closed | None, Openings]:
    """The widest gap that was closed, and the openings. `cut` is the hull less all the slabs."""
    points, outward, normals, spans = _probes(plate)
    starts = (points - _WITHIN * outward)[:, None] + _BESIDE * normals[:, None] * [[1.0], [-1.0]]
    inside = np.reshape(cut.winding_number(starts.reshape(-1, 3)), (-1, 2)).all(axis=1)
    closed, rows, steps = None, [], []
    for row in np.flatnonzero(inside).tolist():
        reach = gap + _BESIDE
        clear = min(_distance(cut, start, outward[row], _WITHIN + reach) for start in starts[row]) - _WITHIN
        if np.isinf(clear):
            step = _across(cut, points[row], outward[row], normals[row], gap, holders)
            # Straight ahead there may be the reach of another edge, or the inside of a plate in the same plane.
            if np.isfinite(step).all() and cut.winding_number(points[row, None] + reach * outward[row])[0]:
                rows.append(row)
                steps.append(step)
        elif clear > (closed.width if closed else _TOUCHING):
            closed = Closed(clear, points[row])
    return closed, Openings(points[rows], points[rows] + np.reshape(steps, (-1, 3)), spans[rows])


def _surface_of(plate: Plate) -> int:
    return min(source.number for source in plate.sources)


def closed_gaps(plates: Sequence[Plate], gaps: Sequence[Closed | None]) -> Iterator[str]:
    """A note for each drawn surface."""
    surfaces: dict[int, list[tuple[Plate, Closed | None]]] = {}
    for pair in zip(plates, gaps, strict=True):
        surfaces.setdefault(_surface_of(pair[0]), []).append(pair)
    for members in surfaces.values():
        if closed := [one for _, one in members if one]:
            (width, at), name = max(closed, key=lambda one: one.width), label(*(plate for plate, _ in members))
            yield f"Closed gaps of up to {millimetres(width)} round {name}, as at {place(at[None])}."


def at_rim(rim: np.ndarray, idle: float, cut: Manifold, gap: float) -> Openings:
    """The openings that slip between the probes, as at a corner, from the triangles of a slab's edge in one space.

    There are none if the `idle` area is only what was carried on past a wall.
    """
    sides = rim - np.roll(rim, 1, axis=1)
    along = sides[np.arange(len(rim)), np.linalg.norm(sides, axis=2).argmax(axis=1)]
    middles, inward, spans = rim.mean(axis=1), units(area_vectors(rim)), 0.5 * lengths(along)
    rows = np.flatnonzero(np.full(len(rim), idle > 4.0 * gap * spans.sum()))
    beside = middles + _BESIDE * units(np.cross(inward, along))
    rows = np.array([row for row in rows if np.isinf(_distance(cut, beside[row], inward[row], 4.0 * gap))] or rows, int)
    ahead = np.array([_distance(cut, middles[row] - _BESIDE * inward[row], -inward[row], _STEP) for row in rows])
    ends = middles[rows] - np.where(np.isfinite(ahead), ahead, 0.0)[:, None] * inward[rows]
    return Openings(middles[rows] + gap * inward[rows], ends, spans[rows])


class Reach(NamedTuple):
    """How far one plate got. `idle` holds, by space, the area that has that space on both of its sides."""

    plate: Plate
    dividing: float
    idle: dict[int, float]
    openings: Openings
    spaces: np.ndarray  # of the openings
    rims: dict[int, Openings]  # by space, where the probes found none


def _leak(members: Sequence[Reach], space: int, overshoot: float, *, divides_nothing: bool) -> Leak | None:
    found = [[column[one.spaces == space] for column in one.openings] for one in members]
    if not any(len(spans) for *_, spans in found):
        found += [list(one.rims[space]) for one in members if space in one.rims]
    starts, ends, spans = map(np.concatenate, zip(*found, strict=True))
    idle = sum(one.idle.get(space, 0.0) for one in members)
    widths = lengths(ends - starts)
    nearly_divides = spans @ widths < _NEARLY * idle and idle > overshoot * spans.sum()
    if not len(spans) or not (divides_nothing or nearly_divides):
        return None
    name = label(*(one.plate for one in members if space in one.idle))
    corners = np.concatenate([starts, ends])
    return Leak(
        name, space, np.array([corners.min(axis=0), corners.max(axis=0)]), float(np.median(widths)), divides_nothing
    )


def leaks_among(reaches: Sequence[Reach], overshoot: float) -> Iterator[Leak]:
    """One for each drawn surface and space. The many plates of a corrugated bulkhead count together.

    A part that runs no further than `overshoot` past a wall was not meant to divide anything.
    """
    surfaces: dict[int, list[Reach]] = {}
    for one in reaches:
        surfaces.setdefault(_surface_of(one.plate), []).append(one)
    for members in surfaces.values():
        idle: dict[int, float] = {}
        for space, area in (item for one in members for item in one.idle.items()):
            idle[space] = idle.get(space, 0.0) + area
        divides_nothing = sum(one.dividing for one in members) < _NOTHING * sum(idle.values())
        for space in sorted(idle, key=idle.__getitem__, reverse=True):
            if leak := _leak(members, space, overshoot, divides_nothing=divides_nothing):
                yield leak


def way_through(space: Manifold, start: np.ndarray, end: np.ndarray, openings: np.ndarray) -> np.ndarray:
    """The turning points of a short way between two points, by `openings` or not. It is empty if none is found."""
    from scipy.sparse.csgraph import dijkstra

    low, high = np.reshape(space.bounding_box(), (2, 3))
    for count in (0, _WAYPOINTS, 3 * _WAYPOINTS):
        found = []
        for points in (openings, low + spread(20 * count) * (high - low)):
            points = points[np.array(space.winding_number(points), dtype=bool)] if len(points) else points
            found.append(points[np.unique(np.linspace(0, len(points) - 1, min(count, len(points))).astype(int))])
        nodes = np.concatenate([[start, end], *found])
        steps = np.zeros((len(nodes), len(nodes)))
        for one, other in zip(*np.triu_indices(len(nodes), 1), strict=True):
            if not space.ray_cast(nodes[one], nodes[other]):
                steps[one, other] = 1.0 + np.linalg.norm(nodes[one] - nodes[other])  # few turns are easier to follow
        before = dijkstra(steps, directed=False, indices=1, return_predecessors=True)[1]
        if before[0] >= 0:
            path = [0]
            while path[-1] != 1:
                path.append(int(before[path[-1]]))
            return nodes[path]
    return np.empty((0, 3))
