"""A mesh that does not lie in its hull, and the units or axes that would put it there."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydro.cache import kept
from hydro.geometry.placement import Placement
from hydro.hull import Hull
from hydro.io.sheets import unit_in_words
from hydro.repair.log import place
from hydro.solid import Solid

# A mesh's greatest extent, as a share of the hull's, beyond which it can only be in other units.
_SMALLEST, _LARGEST = 1e-3, 10.0
_SLACK = 0.02  # of the hull's extent
_PROBES = 50
_MOSTLY = 0.8  # of a mesh's volume
_AXES = (("+x", "+y"), ("-x", "+z"), ("+y", "+z"), ("-y", "+z"), ("-x", "+y"), ("+z", "+y"), ("-z", "+y"), ("+x", "+z"))
_UNITS = ("mm", "m", "cm", "in", "ft")  # the likeliest first


def is_sized_like_a_room(points: np.ndarray, hull: Solid) -> bool:
    return bool(_SMALLEST < np.ptp(points, axis=0).max() / np.ptp(hull.bounds, axis=0).max() < _LARGEST)


@kept(recent=3000)
def misses(mesh: Solid, hull: Solid) -> bool:
    """Whether a mesh shares no volume with the hull, or is of a size that no room of it has."""
    if not is_sized_like_a_room(mesh.bounds, hull):
        return True
    inward = 0.5 * (mesh.vertices[:: len(mesh.vertices) // _PROBES + 1] + mesh.centroid)
    within = np.array([solid.manifold.winding_number(inward) for solid in (mesh, hull)], dtype=bool)
    return not within.all(axis=0).any() and (mesh.manifold ^ hull.manifold).volume() < 1e-9 * mesh.volume


def _fits(points: np.ndarray, hull: Solid) -> bool:
    slack = _SLACK * np.ptp(hull.bounds, axis=0)
    is_within = ((points >= hull.bounds[0] - slack) & (points <= hull.bounds[1] + slack)).all()
    middle = points.mean(axis=0)
    is_within &= ((hull.bounds[0] < middle) & (middle < hull.bounds[1])).all()
    return bool(is_within and is_sized_like_a_room(points, hull))


def other_readings(placement: Placement) -> Iterator[tuple[Placement, dict[str, str]]]:
    """The likeliest first, each with the keys in which it differs."""
    own, given = placement.units or "m", vars(placement)
    axes = [(placement.forward, placement.up), *_AXES]
    choices = itertools.product(axes, (own, *_UNITS))
    for (forward, up), units in sorted(choices, key=lambda choice: (choice[0] != axes[0]) + (choice[1] != own)):
        other = replace(placement.in_units(units), forward=forward, up=up)
        if keys := {key: value for key, value in vars(other).items() if key != "origin" and value != given[key]}:
            yield other, keys


def likely_cause(mesh: Solid, hull: Solid, placement: Placement) -> str | None:
    """Other units or axes than `placement`, with which the mesh would fit in the hull, unless a cut explains it."""
    if isinstance(hull, Hull) and hull.uncut is not None:
        hull = hull.uncut
        if not misses(mesh, hull) and (mesh.manifold ^ hull.manifold).volume() >= _MOSTLY * mesh.volume:
            return "It reaches into what hull.subtract takes away."
    corners = np.array(list(itertools.product(*mesh.bounds.T)))
    as_filed = placement.origin + corners @ np.linalg.inv(placement.matrix)
    for other, keys in other_readings(placement):
        if _fits((as_filed - other.origin) @ other.matrix, hull):
            same_units = other.units == (placement.units or "m")
            cause = "drawn on other axes" if same_units else f"in {unit_in_words(keys['units'])}"
            advice = " and ".join(f'{key} = "{value}"' for key, value in keys.items())
            return f"It may be {cause}: it would fit with {advice} beside the file's name."
    return None


def where_and_why(mesh: Solid, hull: Solid, placement: Placement) -> str:
    cause = likely_cause(mesh, hull, placement) or "Check its origin, and its units and axes."
    return f"It lies at {place(mesh.bounds)}, and the hull at {place(hull.bounds)}. {cause}"
