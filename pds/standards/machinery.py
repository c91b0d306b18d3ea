"""Where the machinery space lies, which some standards spare or flood only alone."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from hydro.geometry.slicing import area_vectors, clip_below, clip_between
from hydro.solid import Solid
from pds.model.ship import Ship
from pds.subdivision.extents import SideStrip, Span
from pds.subdivision.pieces import distinct
from pds.subdivision.zones import SIDES

_CARGO = ("dry_cargo", "container", "timber", "wood_chips", "cargo_liquid")
_MOST_CARGO, _LEAST_MACHINERY = 0.02, 0.25  # of a compartment's volume
_BODY = 0.5  # of the greatest share that a room has of any compartment: less is a tunnel, a recess or a casing
_BOW = 0.3  # of L: machinery here drives thrusters and windlasses


def _main_limits(ship: Ship) -> list[float]:
    """The ship's ends, and the bulkheads that stop a side damage. A tunnel further inboard may pierce them."""
    layout, waterline = ship.compartments, ship.conditions["ds"].loading.draught
    limits = [layout.zones[0].aft, *(zone.forward for zone in layout.zones)]
    strips = [SideStrip.of(layout, side, ship.dimensions.breadth / 5.0) for side in SIDES]
    walls = [x for strip in strips for x in (*strip.limits[:1], *strip.bulkheads(waterline), *strip.limits[-1:])]
    near = strips[0].tolerance
    return distinct([limits[0], *(x for x in limits if any(abs(x - wall) <= near for wall in walls)), limits[-1]], near)


def _volumes(solids: Iterable[Solid], limits: list[float], tops: tuple[float, float]) -> np.ndarray:
    """A row for each top, and a column for each compartment. The cuts are left open, and add nothing to the sums."""
    found = np.zeros((len(tops), len(limits) - 1))
    for solid, (row, top) in itertools.product(solids, enumerate(tops)):
        low, _ = clip_below(solid.triangles, solid.triangles[:, :, 2] - top)
        ends = low[:, :, 0].T.copy()
        aft, forward = ends.min(axis=0), ends.max(axis=0)
        for column, span in enumerate(itertools.pairwise(limits)):
            if len(near := low[(forward >= span[0]) & (aft <= span[1])]):
                part, _ = clip_between(near, 0, *span)
                found[row, column] += part[:, :, 1].mean(axis=1) @ area_vectors(part)[:, 1]
    return found


def _bodies(ship: Ship) -> Iterator[tuple[float, Span]]:
    """Each run of compartments that the body of a machinery room takes up, after the room's volume in it."""
    rooms, limits = ship.arrangement.rooms, _main_limits(ship)
    tops = ship.conditions["ds"].loading.draught, ship.margin_deck
    hull = np.maximum(_volumes([ship.hull], limits, tops), 1e-9)
    own = [_volumes([room.solid], limits, tops) for room in rooms if room.purpose == "machinery"]
    cargo = _volumes((room.solid for room in rooms if room.purpose in _CARGO), limits, tops)
    fit = (cargo[1] <= _MOST_CARGO * hull[1]) & (sum(own) >= _LEAST_MACHINERY * hull).all(axis=0)
    for volumes in own:
        shares = volumes / hull
        body = fit & (shares > _BODY * shares.max(axis=1, keepdims=True)).all(axis=0)
        for first, stop in np.flatnonzero(np.diff([0, *body, 0])).reshape(-1, 2).tolist():
            yield float(volumes[1, first:stop].sum()), (limits[first], limits[stop])


def machinery_space(ship: Ship) -> Span | None:
    """As the ship file gives it, or else the compartments of the largest machinery room abaft the bow."""
    given, size = ship.deterministic.machinery_space, ship.dimensions
    if given is not None or all(room.purpose != "machinery" for room in ship.arrangement.rooms):
        return given
    abaft = [body for body in _bodies(ship) if 0.5 * sum(body[1]) < size.fp - _BOW * size.length]
    return max(abaft)[1] if abaft else None
