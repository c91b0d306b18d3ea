"""Doubts about how fast water crosses the ship."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from damage.flooding.cross_flooding import DISCHARGE, equalisation_time
from damage.rooms.connections import CROSS_FLOODING, OPEN, Connection
from damage.rooms.regions import is_block
from damage.rooms.states import numbers_in
from hydro.cache import kept
from hydro.geometry.slicing import area_vectors, clip_below
from hydro.repair.log import figure
from hydro.solid import Solid
from pds.model.findings.changes import divided, rearranged, room_named, with_connections
from pds.model.findings.kinds import Doubt
from pds.model.ship import Ship
from pds.rules.reg7_2_survival import INSTANTANEOUS

_WIDEST_PIPE = 2.0  # m
_WIDEST_DUCT = 0.3  # of the side of the smaller room
_CUTS = 15
_SMALL_SIDE = 0.1  # of the volume: a corner beyond a narrow place heels the ship by too little to count


class _Narrows(NamedTuple):
    seconds: float
    y: float
    area: float
    height: float  # of the passage's middle


def _sums_to_starboard(triangles: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """For each y, the area that the surface to starboard of it shows to port, and that area's moments in y and z."""

    def terms(faces: np.ndarray) -> np.ndarray:
        return area_vectors(faces)[:, 1:2] * np.column_stack([np.ones(len(faces)), faces[:, :, 1:].mean(axis=1)])

    is_whole = triangles[:, :, 1].max(axis=1) < cuts[:, None]
    cut, row = np.nonzero(~is_whole & (triangles[:, :, 1].min(axis=1) < cuts[:, None]))
    parts, pairs = clip_below(triangles[row], triangles[row, :, 1] - cuts[cut, None])
    return is_whole @ terms(triangles) + (cut[pairs] == np.arange(len(cuts))[:, None]) @ terms(parts)


@kept(recent=3000)
def _narrows(rooms: Sequence[Solid], draught: float) -> _Narrows | None:
    """The place across some rooms, below the waterline, where the water would be slowest, if that is too slow."""
    triangles = np.concatenate([room.triangles for room in rooms])
    wet, _ = clip_below(triangles, triangles[:, :, 2] - draught)
    if not len(wet):
        return None
    low, high = wet[:, :, 1].min(), wet[:, :, 1].max()
    whole, found = float(wet[:, :, 1].mean(axis=1) @ area_vectors(wet)[:, 1]), []
    cuts = low + (high - low) * (np.arange(_CUTS) + 0.5003) / _CUTS
    for y, (across, moment_y, moment_z) in zip(cuts.tolist(), _sums_to_starboard(wet, cuts).tolist(), strict=True):
        # The cut and the waterplane are left open, and add nothing to these sums.
        area, volume = -across, moment_y - y * across
        if (lesser := min(volume, whole - volume)) < _SMALL_SIDE * whole:
            continue
        if area < 1e-6:
            found.append(_Narrows(math.inf, y, 0.0, draught))
        else:
            height = min(-moment_z / area, draught - 1e-3)
            found.append(_Narrows(equalisation_time(lesser, DISCHARGE * area, draught - height), y, area, height))
    slow = [cut for cut in found if cut.seconds > INSTANTANEOUS]
    return min(slow, key=lambda cut: abs(cut.y - 0.5 * (low + high)), default=None)


def _device(rooms: tuple[str, str], narrows: _Narrows, ship: Ship) -> list[Connection]:
    at = float(room_named(ship, rooms[0]).solid.centroid[0]), narrows.y, narrows.height
    return [Connection("Narrow passage", CROSS_FLOODING, rooms, DISCHARGE * narrows.area, at=at)] * (narrows.area > 0)


def _throttled(ship: Ship, names: Sequence[str], narrows: _Narrows) -> Ship:
    """The rooms are divided at the narrow place, and only a device of its size leads across."""
    devices: list[Connection] = []
    for name in names:
        halves = room_named(ship, name).solid.manifold.split_by_plane((0.0, 1.0, 0.0), narrows.y)
        if all(half.volume() > 1e-3 for half in halves):
            ship, (port, starboard) = divided(ship, name, halves)
            devices = devices or _device((port, starboard), narrows, ship)

    def is_across(connection: Connection) -> bool:
        one, other = (room_named(ship, name).solid.centroid[1] > narrows.y for name in connection.rooms)
        return connection.kind == OPEN and one != other and any(name in names for name in connection.rooms)

    kept = tuple(connection for connection in ship.arrangement.connections if not is_across(connection))
    return with_connections(rearranged(ship, connections=kept), devices)


def narrow_passages(ship: Ship) -> Iterator[Doubt]:
    arrangement, draught = ship.arrangement, ship.conditions["ds"].loading.draught
    for group in dict.fromkeys(arrangement.network.spread(1 << number) for number in range(len(arrangement.rooms))):
        rooms = [arrangement.rooms[number] for number in numbers_in(group)]
        if len(rooms) == 1 and is_block(rooms[0].solid.shape) and not ship.compartments.is_multihull:
            continue
        narrows = _narrows([room.solid for room in rooms], draught)
        # A room in separate parts has a finding of its own.
        if narrows is None or (len(rooms) == 1 and not narrows.area and len(rooms[0].solid.manifold.decompose()) > 1):
            continue
        names = [room.name for room in rooms]
        what = f"Room '{names[0]}' floods" if len(rooms) == 1 else f"The open rooms {', '.join(names)} flood"
        passage = (
            f"has {figure(narrows.area)} m², so equalising would take about {narrows.seconds:.0f} s"
            if narrows.area
            else "is not in the model, so nothing shows how long equalising takes"
        )
        fact = f"{what} on both sides at once, but the passage below the waterline at y = {narrows.y:z.1f} m {passage}."
        yield Doubt("narrow-passage", " - ".join(names), fact, partial(_throttled, names=names, narrows=narrows))


def _at_the_top(ship: Ship, name: str) -> Ship:
    def raised(device: Connection) -> Connection:
        if device.name != name or device.kind != CROSS_FLOODING or device.at is not None:
            return device
        solids = [room_named(ship, room).solid for room in device.rooms]
        x, y, _ = np.mean([solid.centroid for solid in solids], axis=0).tolist()
        return replace(device, at=(x, y, min(float(solid.bounds[1, 2]) for solid in solids)))

    return rearranged(ship, connections=tuple(map(raised, ship.arrangement.connections)))


def ducts_without_height(ship: Ship) -> Iterator[Doubt]:
    devices = (one for one in ship.arrangement.connections if one.kind == CROSS_FLOODING and one.at is None)
    for name in dict.fromkeys(device.name for device in devices):
        fact = f"The cross-flooding device '{name}' has no height, so it is taken to run at the bottom of its rooms."
        yield Doubt("duct-height", name, fact, partial(_at_the_top, name=name))


def _shut(ship: Ship, shut: Sequence[Connection]) -> Ship:
    names = {(device.name, device.kind) for device in shut}
    kept = (one for one in ship.arrangement.connections if (one.name, one.kind) not in names)
    return rearranged(ship, connections=tuple(kept))


def oversized_ducts(ship: Ship) -> Iterator[Doubt]:
    """A size in millimetres, inches or cm² makes any cross-flooding instantaneous."""
    for table in ship.devices:
        name, given = table["name"], table["given"]
        names = (name, f"{name} P", f"{name} S")
        own = [one for one in ship.arrangement.connections if one.kind == CROSS_FLOODING and one.name in names]
        sides = [
            np.ptp(room_named(ship, room).solid.bounds[:, ::2], axis=0).prod() for one in own for room in one.rooms
        ]
        stretches, side = [given, *given.get("series", ())], float(min(sides, default=math.inf))
        diameters = [stretch.get("diameter") or 0.0 for stretch in stretches]
        areas = [
            one.get("area") or 0.25 * math.pi * across**2 for one, across in zip(stretches, diameters, strict=True)
        ]
        if max(diameters) > _WIDEST_PIPE or min(areas) > _WIDEST_DUCT * side:
            size = f"a diameter of {max(diameters):g} m" if any(diameters) else f"an area of {min(areas):g} m²"
            fact = f"The cross-flooding device '{name}' has {size}, between rooms whose side is {figure(side)} m²."
            yield Doubt("duct-size", name, fact, partial(_shut, shut=own))
