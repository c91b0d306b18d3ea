"""Divide the ship into zones, and find each zone's barriers and decks."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from damage.rooms.arrangement import Arrangement
from damage.rooms.cutting import RoomSolid
from damage.rooms.regions import is_drawn
from hydro.cache import kept
from hydro.errors import InputError
from hydro.flotation import Waterplane
from hydro.geometry.slicing import section
from hydro.recent import Recent
from hydro.solid import Solid
from pds.subdivision.dimensions import Dimensions
from pds.subdivision.groups import MOST_BEFORE_MERGING, Tolerances, ZoneLimits, counted, zone_groups
from pds.subdivision.penetration import BARRIER_LIMITS, SideShell, shell_along, split_share, without_overhang
from pds.subdivision.pieces import SIDES, Piece, barriers_of, boundaries, distinct, parts_within

# A typed zone limit, b or deck this close (m) to a measured one means that one.
TYPED = 0.01
# How squarely a sloped wall must face along an axis to count as a transverse bulkhead, or as a deck.
_BULKHEAD, _DECK = 0.7, 0.3
_WORTH_A_NOTE = 0.01  # of B: a lesser b is no loss

Rows = tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Choices:
    """What the user fixed. Rows hold one entry for all zones, or one per zone."""

    zones: tuple[float | None, ...] | None = None
    max_zones: int | None = None
    barriers: Rows | None = None
    b: Rows | None = None
    decks: Rows | None = None
    most_zones: float = math.inf
    b_port: Rows | None = None
    b_starboard: Rows | None = None
    lower_decks: Rows | None = None
    merge: bool = False
    barrier_limit: str = "regulation"

    def from_rooms(self) -> "Choices":
        """Those by which the zones are the rooms' own."""
        return self if self.zones is None else Choices()


class RoomPart(NamedTuple):
    """A room's part in one zone between two decks, and how deep a breach must go to open it."""

    room: int
    bottom: float
    top: float
    depth: Mapping[str, float]
    aft: float
    forward: float
    barrier: Mapping[str, np.ndarray | None]  # as `barriers_of` gives it
    piece: Piece

    def clearance(self, side: str, shell: SideShell) -> tuple[np.ndarray, np.ndarray]:
        """Points along the cell, and its distance from the shell's waterline at each."""
        barrier = self.barrier[side]
        if barrier is None:
            return np.array([self.aft, self.forward]), np.zeros(2)
        x = np.unique(np.concatenate([shell.x, barrier[:, 0], [self.aft, self.forward]]).clip(self.aft, self.forward))
        return x, np.interp(x, shell.x, shell.offsets) - np.interp(x, *barrier.T)


@dataclass(frozen=True, eq=False)
class Zone(ZoneLimits):
    """One zone, with the parts of the rooms in it."""

    cells: tuple[RoomPart, ...]
    shells: Mapping[str, SideShell]


@dataclass(frozen=True, eq=False)
class Subdivision:
    zones: tuple[Zone, ...]
    max_zones: int | None
    tolerances: Tolerances
    notes: tuple[str, ...]
    recent: Recent = field(default_factory=lambda: Recent(8), repr=False)  # the damages found in it
    overhang_note: str | None = None  # one of `notes`, which holds for the zonal method alone
    merge: bool = False  # damages of one zone group and side that open the same rooms are one damage
    is_multihull: bool = False


def _snap(value: float, measured: Sequence[float]) -> float:
    nearest = min(measured, key=lambda known: abs(known - value), default=math.inf)
    return nearest if abs(nearest - value) <= TYPED else value


@kept(recent=3000)
def _bulkheads(room: RoomSolid, plane: float) -> list[float]:
    return [x for ends in Piece(room.triangles, room.on_shell, plane).boundaries(0, _BULKHEAD) for x in ends]


def _zone_limits(rooms: list[RoomSolid], terminals: tuple[float, float], choices: Choices, plane: float) -> list[float]:
    aft, forward = terminals
    found = distinct((x for room in rooms for x in _bulkheads(room, plane)), plane)
    if choices.zones is not None:
        if None in choices.zones[1:-1]:
            raise InputError('subdivision.zones: "hull" can only be the first or the last limit.')
        given = [x for x in choices.zones if x is not None]
        for before, after in itertools.pairwise(given):
            if after <= before + TYPED:
                raise InputError(
                    f"subdivision.zones: {after:g} is not forward of {before:g}. List the limits from aft to forward."
                )
        outside = [x for x in given[1:-1] if not aft - TYPED <= x <= forward + TYPED]
        if outside:
            raise InputError(
                f"subdivision.zones: {outside[0]:g} is outside Ls (x = {aft:.6g} to {forward:.6g} m). Remove it."
            )
        found = distinct((_snap(x, found) for x in given), plane)
    clear = max(TYPED, plane)
    limits = [aft, *(x for x in found if aft + clear < x < forward - clear), forward]
    if len(limits) - 1 > choices.most_zones:
        raise InputError(
            f"subdivision.zones: the rooms' limits make {len(limits) - 1} zones, over the limit of "
            f"{choices.most_zones}. List the main bulkheads as zones."
        )
    return limits


def _cells(inside: dict[int, Piece], levels: list[float], shells: dict[str, SideShell]) -> list[RoomPart]:
    pieces = list(inside.values())
    layers = {span: parts_within(pieces, 2, *span) for span in itertools.pairwise([-math.inf, *levels, math.inf])}
    every = list(dict.fromkeys(filter(None, itertools.chain(pieces, *layers.values()))))
    lines = dict(zip(every, barriers_of(every, shells), strict=True))
    cells = []
    for number, (room, piece) in enumerate(inside.items()):
        whole = {side: shell.depth_to(lines[piece][side]) for side, shell in shells.items()}
        for span, parts in layers.items():
            if (layer := parts[number]) is None:
                continue
            depth, barrier = dict(whole), dict(lines[piece])
            for side, line in lines[layer].items() if layer is not piece else ():
                # Where a shielded room comes down to the shell, the barrier above still sets its depth.
                if (own := shells[side].depth_to(line)) > whole[side] + 5.0 * piece.tolerance:
                    depth[side], barrier[side] = own, line
            bottom, top = (
                edge if abs(edge - z) <= 1.5 * piece.tolerance else z
                for z, edge in zip(layer.bounds[:, 2].tolist(), span, strict=True)
            )
            aft, forward = layer.bounds[:, 0].tolist()
            cells.append(RoomPart(room, bottom, top, depth, aft, forward, barrier, layer))
    return cells


def _for_zone(rows: Rows | None, number: int, count: int, key: str) -> tuple[float, ...] | None:
    if rows is None:
        return None
    if len(rows) not in (1, count):
        raise InputError(
            f"subdivision.{key}: there are {len(rows)} lists for {count} zones. Give one list for all zones, "
            "or one for each."
        )
    return rows[number if len(rows) > 1 else 0]


class _Typed(NamedTuple):
    """What `Choices` fixes for one zone."""

    decks: tuple[float, ...] | None
    lower_decks: tuple[float, ...] | None
    barriers: tuple[float, ...] | None
    b: tuple[float, ...] | None
    b_port: tuple[float, ...] | None
    b_starboard: tuple[float, ...] | None


class _Stretch(NamedTuple):
    """Where a zone lies. Its `reach` is greater at the ends of the ship, to take whatever is beyond the terminals."""

    ends: tuple[float, float]
    reach: tuple[float, float]
    typed: _Typed


@dataclass(frozen=True, eq=False)
class _Waterline:
    segments: np.ndarray
    centre: float
    is_multihull: bool


@kept(recent=4)
def _waterline(hull: Solid, deepest: Waterplane, terminals: tuple[float, float]) -> _Waterline:
    segments = section(hull.triangles, deepest.height_of(hull.vertices)[hull.faces])[:, :, :2]
    centre = 0.5 * float(segments[:, :, 1].min() + segments[:, :, 1].max())
    return _Waterline(segments, centre, split_share(segments, *terminals) > 0.3)


def _stretches(limits: list[float], choices: Choices) -> Iterator[_Stretch]:
    reaches = itertools.pairwise([-math.inf, *limits[1:-1], math.inf])
    for number, (ends, reach) in enumerate(zip(itertools.pairwise(limits), reaches, strict=True)):
        typed = (_for_zone(getattr(choices, key), number, len(limits) - 1, key) for key in _Typed._fields)
        yield _Stretch(ends, reach, _Typed(*typed))


@kept(recent=3000)
def _shells(waterline: _Waterline, ends: tuple[float, float], breadth: float, limit: str) -> dict[str, SideShell]:
    return {
        side: replace(
            shell_along(waterline.segments * (1.0, sign), *ends, sign * waterline.centre, breadth),
            most_over_least=BARRIER_LIMITS[limit],
        )
        for side, sign in SIDES.items()
    }


def _zone(rooms: dict[int, RoomSolid], stretch: _Stretch, shells: dict[str, SideShell], same: Tolerances) -> Zone:
    typed = stretch.typed
    parts = parts_within([Piece(one.triangles, one.on_shell, same.plane) for one in rooms.values()], 0, *stretch.reach)
    inside = {room: part for room, part in zip(rooms, parts, strict=True) if part}
    upper, lower = (distinct(found, same.plane) for found in boundaries(list(inside.values()), 2, _DECK))
    levels = distinct(upper + lower, same.plane)
    if typed.decks is not None:
        # Only upward: leaving out a lesser extent could only hide the worst case.
        upper = distinct((_snap(z, levels) for z in typed.decks), same.plane)
        lower, levels = distinct(lower + upper, same.plane), distinct(levels + upper, same.plane)
    if typed.lower_decks:
        lower = distinct([*lower, *(_snap(z, levels) for z in typed.lower_decks)], same.plane)
        levels = distinct(levels + lower, same.plane)
    cells = tuple(_cells(inside, levels, shells)) if inside else ()

    offsets, depths = typed.barriers, typed.b
    barriers = {}
    for side, shell in shells.items():
        found = [cell.depth[side] for cell in cells]
        own = getattr(typed, f"b_{side}")
        if (offsets, depths, own) != (None, None, None):
            given = [shell.depth_to(np.array([[0.0, abs(y)]])) for y in offsets or ()]
            given += (depths or ()) + (own or ())
            found = [_snap(b, found) for b in given]
        within = (b for b in found if max(same.depth, same.film) < b < shell.greatest_depth - same.depth)
        barriers[side] = tuple(distinct(within, same.depth))
    return Zone(*stretch.ends, barriers, tuple(upper), tuple(lower), cells, shells)


def _missing_limits(zone: Zone, waterline: np.ndarray, centre: float, breadth: float, same: Tolerances) -> list[float]:
    """Where a further zone limit would give back a barrier that the zone's overhang takes away."""
    limits: list[float] = []
    for side, sign in SIDES.items():
        seen = waterline * (1.0, sign)
        aft, forward = without_overhang(seen, zone.aft, zone.forward, sign * centre)
        inner = [x for x in (aft, forward) if zone.aft + TYPED < x < zone.forward - TYPED]
        if not inner or forward - aft <= TYPED:
            continue
        shell = shell_along(seen, aft, forward, sign * centre, breadth)
        exposed = (c for c in zone.cells if c.depth[side] <= same.depth and c.aft < forward and c.forward > aft)
        if any(shell.depth_to(cell.barrier[side]) > _WORTH_A_NOTE * breadth for cell in exposed):
            limits += inner
    return distinct(limits, TYPED)


@kept(recent=300)
def _zone_and_missing_limits(
    rooms: dict[int, RoomSolid], stretch: _Stretch, waterline: _Waterline, breadth: float, limit: str, same: Tolerances
) -> tuple[Zone, list[float]]:
    """`rooms` are those that reach into the zone, so a change elsewhere in the ship leaves it as it is."""
    zone = _zone(rooms, stretch, _shells(waterline, stretch.ends, breadth, limit), same)
    return zone, _missing_limits(zone, waterline.segments, waterline.centre, breadth, same)


def _overhang_note(missing: Sequence[list[float]]) -> str | None:
    numbers = [str(number) for number, limits in enumerate(missing, start=1) if limits]
    if not numbers:
        return None
    zones = f"Zones {' and '.join(numbers)} reach" if len(numbers) > 1 else f"Zone {numbers[0]} reaches"
    places = " and ".join(f"{x:z.3f}" for limits in missing for x in limits)
    return (
        f"{zones} beyond a square end of the waterline at ds. Such an overhang makes b = 0, so any wings "
        f"there earn nothing in A. To count them, list the zone limits in subdivision.zones and add x = {places} m."
    )


def subdivide(arrangement: Arrangement, dimensions: Dimensions, deepest: Waterplane, choices: Choices) -> Subdivision:
    """Zones end at every transverse boundary of a room, unless the user lists them."""
    drawn = any(is_drawn(room.solid.shape) for room in arrangement.rooms)
    film = max(room.solid.film for room in arrangement.rooms)
    same = Tolerances(arrangement.tolerance, 0.01 if drawn or film else 1e-4, film)
    rooms = [room.solid for room in arrangement.rooms]
    stretches = list(_stretches(_zone_limits(rooms, dimensions.terminals, choices, same.plane), choices))
    waterline = _waterline(arrangement.hull, deepest, dimensions.terminals)
    breadth, limit = dimensions.breadth, choices.barrier_limit
    if choices.decks or choices.lower_decks:
        # Cutting every room at every typed deck is slow, so first count what the typed limits alone would make.
        typed = [_zone({}, one, _shells(waterline, one.ends, breadth, limit), same) for one in stretches]
        draught = deepest.draught_at(0.5 * sum(dimensions.terminals))
        counted(zone_groups(typed, choices.max_zones, same, dimensions, draught), MOST_BEFORE_MERGING, merged=True)
    aft, forward = np.array([room.bounds[:, 0] for room in rooms]).T

    def near(stretch: _Stretch) -> dict[int, RoomSolid]:
        reaching = (forward > stretch.reach[0] + same.plane) & (aft < stretch.reach[1] - same.plane)
        return {number: rooms[number] for number in np.flatnonzero(reaching).tolist()}

    found = [_zone_and_missing_limits(near(one), one, waterline, breadth, limit, same) for one in stretches]
    zones = tuple(zone for zone, _ in found)

    notes = []
    if waterline.is_multihull:
        notes.append(
            "The ship is a multihull. B is taken as the overall breadth and b from the outer shell: "
            "this is an interpretation that the flag state must accept."
        )
    if choices.max_zones is not None and choices.max_zones < len(zones):
        most = f"{choices.max_zones} zones" if choices.max_zones > 1 else "one zone"
        notes.append(f"Damages to more than {most} are left out, which can only lower A.")
    overhang = _overhang_note([missing for _, missing in found])
    if overhang:
        notes.append(overhang)
    return Subdivision(
        zones,
        choices.max_zones,
        same,
        tuple(notes),
        overhang_note=overhang,
        merge=choices.merge,
        is_multihull=waterline.is_multihull,
    )
