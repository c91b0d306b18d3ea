"""Flat views of the hull and the rooms, simplified for drawing."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold

from hydro.solid import Solid
from pds.model.ship import Ship
from pds.subdivision.zones import SIDES

MOST_PLANS = 8
# The ship's axes that become a view's right and up, and the one that it looks along.
PROFILE, PLAN, SECTION = (0, 2, 1), (0, 1, 2), (1, 2, 0)
_OFF_PLANE = 1.3e-4  # keeps a cut clear of walls at round coordinates

Shape = list[list[list[float]]]


def _turned(solid: Solid, axes: tuple[int, int, int], centre: np.ndarray) -> Manifold:
    """The solid about a centre, so that a distant origin costs no digits."""
    rotation = np.eye(3)[list(axes)]
    return solid.manifold.transform(np.column_stack([rotation, -rotation @ centre]))


class View:
    """A hull and her rooms, seen along one axis."""

    def __init__(self, solids: Sequence[Solid], axes: tuple[int, int, int]) -> None:
        self._axes, self._centre, self._solids = axes, solids[0].centre, solids
        self._tolerance = float(np.ptp(solids[0].bounds[:, axes[0]])) / 4000.0
        self._turned = [_turned(solid, axes, self._centre) for solid in self._solids]

    def _shape(self, flat: CrossSection) -> Shape:
        rings = []
        for loop in flat.to_polygons():
            if len(loop) > 2:
                ring = shapely.simplify(shapely.Polygon(loop + self._centre[list(self._axes[:2])]), self._tolerance)
                if ring.area > 1e-4:
                    points = shapely.get_coordinates(ring)[:-1]
                    turned = ring.exterior.is_ccw != shapely.LinearRing(loop).is_ccw
                    rings.append(_rounded(points[::-1] if turned else points))
        return rings

    def shadows(self) -> list[Shape]:
        """The outline of the hull, then of each room."""
        return [self._shape(solid.project()) for solid in self._turned]

    def cut(self, at: float) -> dict[str, Any]:
        at, along = at + _OFF_PLANE, self._axes[2]
        hull, *rooms = (
            self._shape(turned.slice(at - self._centre[along]))
            if solid.bounds[0, along] < at < solid.bounds[1, along]
            else []
            for solid, turned in zip(self._solids, self._turned, strict=True)
        )
        return {"hull": hull, "rooms": [{"room": room, "shape": shape} for room, shape in enumerate(rooms) if shape]}


def _rounded(points: Iterable[Any]) -> list[list[float]]:
    return (np.array(points, dtype=float).round(3) + 0.0).tolist()


def plan_heights(ship: Ship) -> list[float]:
    """Heights that between them cut the most rooms: one in each tier between decks, lowest first."""
    spans = [room.solid.bounds[:, 2].round(2).tolist() for room in ship.arrangement.rooms]
    levels = sorted({z for span in spans for z in span})
    tiers: dict[frozenset[int], tuple[float, float]] = defaultdict(lambda: (0.0, 0.0))
    for low, high in itertools.pairwise(levels):
        rooms = frozenset(room for room, (bottom, top) in enumerate(spans) if bottom <= low and high <= top)
        tiers[rooms] = max(tiers[rooms], (high - low, 0.5 * (low + high)))
    unseen = set(range(len(spans)))
    heights: list[float] = []
    while tiers and len(heights) < MOST_PLANS:
        best = max(tiers, key=lambda rooms: (len(rooms & unseen), tiers[rooms]))
        if not best & unseen:
            break
        unseen -= best
        heights.append(round(tiers.pop(best)[1], 3))
    return sorted(heights)


def _barriers(ship: Ship) -> Iterator[dict[str, Any]]:
    for number, zone in enumerate(ship.subdivision.zones, start=1):
        for side, sign in SIDES.items():
            for barrier, b in enumerate(zone.barriers[side], start=1):
                y = sign * (zone.shells[side].mean_offset - b)
                line = _rounded([(zone.aft, y), (zone.forward, y)])
                yield {"zone": number, "side": side, "barrier": barrier, "b": b, "line": line}


def drawing(ship: Ship) -> dict[str, Any]:
    """The `drawing` of docs/reference/results.md."""
    profile, plan, section = (View(ship.arrangement.solids, axes) for axes in (PROFILE, PLAN, SECTION))
    hull, *rooms = ({"profile": a, "plan": b} for a, b in zip(profile.shadows(), plan.shadows(), strict=True))
    middles = [round(0.5 * (zone.aft + zone.forward), 3) for zone in ship.subdivision.zones]
    marks = ship.conditions["ds"].loading.marks
    return {
        "hull": hull,
        "rooms": rooms,
        "plans": [{"z": z, **plan.cut(z)} for z in plan_heights(ship)],
        "sections": [{"zone": zone, "x": x, **section.cut(x)} for zone, x in enumerate(middles, start=1)],
        "wind_profile": _rounded(ship.wind_profile),
        "barriers": list(_barriers(ship)),
        "marks": list(marks),
        "waterlines": {
            condition.name: _rounded([(x, condition.loading.waterplane.draught_at(x)) for x in marks])
            for conditions in ship.condition_sets
            for condition in conditions.values()
        },
    }
