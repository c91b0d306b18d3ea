"""The area that the wind blows on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from damage.flooding.loading import Loading
from hydro.errors import InputError
from hydro.solid import Solid

_LEFT_OUT = 0.02  # of the hull's side: a profile of straight lines cuts that much off a stem and a sheer


def outline(points: Sequence[tuple[float, float]]) -> shapely.Geometry:
    profile = shapely.Polygon(points)
    if not profile.is_valid:
        raise InputError(
            f"wind.profile: the outline is not a simple loop ({shapely.is_valid_reason(profile)}). "
            "List its (x, z) corners in order, once round."
        )
    return profile


def silhouette(solid: Solid) -> shapely.Geometry:
    """The solid's outline seen from the side, in (x, z)."""
    from manifold3d import CrossSection

    shadow: CrossSection = solid.manifold.rotate((-90.0, 0.0, 0.0)).project()
    loops = [shapely.make_valid(shapely.Polygon(loop)) for loop in shadow.to_polygons() if len(loop) > 2]
    return shapely.union_all(loops).buffer(0.0)


def with_hull(profile: shapely.Geometry, hull: Solid, waterline: float) -> tuple[shapely.Geometry, float]:
    """The profile together with the hull's own side, and the area above a waterline that this adds."""
    dry = hull.triangles[(hull.triangles[:, :, 2] > waterline).any(axis=1)].reshape(-1, 3)[:, ::2]
    above = shapely.box(hull.bounds[0, 0], waterline, hull.bounds[1, 0], hull.bounds[1, 2])
    slack = _LEFT_OUT * profile.intersection(above).area
    # The outline around the vertices is far quicker to find, and settles most ships.
    if shapely.linestrings(dry).convex_hull.intersection(above).difference(profile).area <= slack:
        return profile, 0.0
    side = silhouette(hull)
    added = side.intersection(above).difference(profile).area
    return (profile.union(side), added) if added > slack else (profile, 0.0)


def exposed(profile: shapely.Geometry, loading: Loading) -> tuple[float, float]:
    """The profile's area above the intact waterline, and its centroid's height above half the draught."""
    aft, _, forward, top = profile.bounds
    ends = np.array([aft - 1.0, forward + 1.0])
    water = [loading.waterplane.draught_at(x) for x in ends]
    sky = max(top, *water) + 1.0
    dry = profile.intersection(shapely.Polygon([*zip(ends, water, strict=True), (ends[1], sky), (ends[0], sky)]))
    return (dry.area, dry.centroid.y - 0.5 * loading.draught) if dry.area > 0.0 else (0.0, 0.0)


@dataclass(frozen=True, eq=False)
class WindProfile:
    """A side view as it was given. The hull's own side is joined to it only when the wind is first needed."""

    corners: tuple[tuple[float, float], ...]
    hull: Solid = field(repr=False)
    lightest: float  # the least draught at which it serves

    @cached_property
    def is_loop(self) -> bool:
        return bool(shapely.Polygon(self.corners).is_valid)

    @cached_property
    def with_hull(self) -> tuple[shapely.Geometry, float]:
        return with_hull(outline(self.corners), self.hull, self.lightest)
