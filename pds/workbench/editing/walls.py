"""The bulkheads and decks that can be dragged, and how the ship file says that one has moved."""

import copy
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from hydro.errors import InputError
from pds.shipfile.overrides import locate
from pds.shipfile.parsing import scope_of
from pds.shipfile.tables.inlining import frame_source
from pds.studies.drawn_planes import drawn_limits
from pds.studies.handles import GivenShip
from pds.studies.planes import SAME_PLANE, Limit, limits_of
from pds.values.expressions import Scope
from pds.values.frames import ListedFrames
from pds.workbench.editing.draft import Content
from pds.workbench.editing.mesh_walls import mesh_in_the_way

MOST_FRAMES = 5000
SIDES = ("", " P", " S")  # the endings of a room's name, and of its mirrored pair's
NOUNS = {"x": "bulkhead", "y": "longitudinal bulkhead", "z": "deck"}
_FRAME = re.compile(r"\s*#-?[\w.]+\s*")
_PARAMETER = re.compile(r"\s*(-?)\s*([^\W\d]\w*)\s*")
_OFFSET = re.compile(r"(.*[\w)])\s+([+-])\s*(\d+\.?\d*|\.\d+)\s*")

Frames = Sequence[tuple[str, float]]  # each name, without its #, and its x


@dataclass(frozen=True)
class Wall:
    """All the limits on one plane. A longitudinal one stands for its mirror image too, and `at` is not negative."""

    axis: str
    at: float
    low: float | None  # the nearest other limits of its rooms
    high: float | None
    rooms: tuple[str, ...] | None  # as the file names them; None for a drawn plate, which bounds any room


def draft_scope(content: Content, given: GivenShip | None) -> Scope:
    """The draft's parameters and frames. Frames from a table are as `given` read them."""
    if frame_source(content) is None:
        return scope_of(content)
    scope = scope_of({key: value for key, value in content.items() if key != "frames"})
    scope.frames = given.scope.frames if given else None
    return scope


def frames_of(scope: Scope, aft: float, forward: float) -> list[tuple[str, float]]:
    table = scope.frames
    if table is None:
        return []
    if isinstance(table, ListedFrames):
        return [(name, round(table.position(name), 9)) for name in table.between(aft, forward)]
    every = ((str(number), round(table.position(number), 9)) for number in range(-MOST_FRAMES, MOST_FRAMES))
    return [(name, x) for name, x in every if aft <= x <= forward]


def _place(limit: Limit) -> float:
    return abs(limit.position) if limit.axis == "y" else limit.position


def _on_plane(limits: Sequence[Limit], axis: str, at: float) -> list[Limit]:
    return [limit for limit in limits if limit.axis == axis and abs(_place(limit) - at) <= SAME_PLANE]


def _rooms_of(limits: Sequence[Limit], given: GivenShip) -> tuple[str, ...]:
    starts = {limit.key[: dot.start()] for limit in limits for dot in re.finditer(r"\.", limit.key)}
    return tuple(room.name for room in given.file.rooms if f"rooms.{room.name}" in starts)


def walls_of(given: GivenShip) -> Iterator[Wall]:
    """The centreline is none: its two images cannot part."""
    limits = [limit for limit in given.limits if limit.is_wall]
    by_key = {limit.key: limit for limit in limits}
    for axis, at in sorted({(limit.axis, round(_place(limit), 3)) for limit in limits} - {("y", 0.0)}):
        own = _on_plane(limits, axis, at)
        others = [by_key.get(f"{limit.key[:-1]}{1 - int(limit.key[-1])}") for limit in own if not limit.is_drawn]
        ends = [_place(other) for other in others if other] + [0.0] * (axis == "y")
        is_drawn = any(limit.is_drawn for limit in own)
        if is_drawn:
            ends += [_place(other) for other in limits if other.is_drawn and other.axis == axis]
        yield Wall(
            axis,
            _place(own[0]),
            max((end for end in ends if end < at - SAME_PLANE), default=None),
            min((end for end in ends if end > at + SAME_PLANE), default=None),
            None if is_drawn else _rooms_of(own, given),
        )


def _tidy(value: float) -> float | int:
    value = round(value, 6) + 0.0
    return int(value) if value.is_integer() else value


def frame_at(frames: Frames, x: float) -> str | None:
    return next((f"#{name}" for name, place in frames if abs(place - x) < 1e-6), None)


def retyped(typed: Any, now: float, wanted: float, frames: Frames = ()) -> Any:
    """A value in the style in which it was typed.

    >>> retyped("#38", 22.8, 24.6, [("41", 24.6)]), retyped("ttop + 0.5", 1.7, 1.5), retyped(7.0, 7.0, 8.0)
    ('#41', 'ttop + 0.3', 8.0)
    """
    if not isinstance(typed, str):
        return round(wanted, 6) + 0.0 if isinstance(typed, float) else _tidy(wanted)
    stem, offset = typed.strip(), wanted - now
    if shifted := _OFFSET.fullmatch(typed):
        stem, offset = shifted[1], offset + float(shifted[2] + shifted[3])
    if _FRAME.fullmatch(stem) and (frame := frame_at(frames, wanted)):
        return frame
    return f"{stem} {'-' if offset < 0 else '+'} {_tidy(abs(offset))}" if _tidy(offset) else stem


def _parameter_in(typed: Any, content: Content) -> tuple[str, float] | None:
    """The parameter that a value is, and its sign."""
    found = _PARAMETER.fullmatch(typed) if isinstance(typed, str) else None
    names = [name for name in content.get("parameters", {}) if found and name.casefold() == found[2].casefold()]
    return (names[0], -1.0 if found[1] else 1.0) if found and names else None


def set_value(
    content: Content, container: Any, index: Any, wanted: float, frames: Frames = (), given: GivenShip | None = None
) -> None:
    """Give a key another value. If it is a parameter, that is changed in its place."""
    scope = draft_scope(content, given)
    while found := _parameter_in(container[index], content):
        container, index, wanted = content["parameters"], found[0], found[1] * wanted
    container[index] = retyped(container[index], scope.evaluate(container[index]), wanted, frames)


def _limits(content: Content, given: GivenShip) -> list[Limit]:
    """Of the draft, which may be ahead of `given`. Rooms from a table are as `given` read them."""
    scope = draft_scope(content, given)
    whole = content if isinstance(content.get("rooms", []), list) else content | {"rooms": given.document["rooms"]}
    doors = [
        Limit(f"openings.{row}.at.{place}", axis, scope.evaluate(typed), typed)
        for row, opening in enumerate(content["openings"] if isinstance(content.get("openings"), list) else ())
        if "from_room" in opening
        for place, (axis, typed) in enumerate(zip("xyz", opening["at"], strict=True))
    ]
    return [*limits_of(whole, scope), *drawn_limits(given.drawn_planes, whole, scope), *doors]


def _drop_idle_moves(content: Content, axis: str, scope: Scope) -> None:
    """A drawn wall that is back where it is drawn needs no move, unless a parameter puts it there."""
    structure = content["structure"]
    structure["moves"] = [
        move
        for move in structure.get("moves", ())
        if axis not in move or isinstance(move["to"], str) or abs(scope.evaluate(move[axis]) - move["to"]) > 1e-6
    ]
    if not structure["moves"]:
        del structure["moves"]


def _is_door_elsewhere(content: Content, limit: Limit, rooms: Sequence[str]) -> bool:
    if not limit.key.startswith("openings."):
        return False
    door = content["openings"][int(limit.key.split(".")[1])]
    return not {door.get("room"), door["from_room"]} & {room + side for room in rooms for side in SIDES}


def _parts_a_wall(limits: Sequence[Limit], scope: Scope) -> bool:
    """Whether limits that lay on one plane no longer do, with the parameters of `scope`."""
    places = sorted(
        (one.axis, _place(one), _place(one._replace(position=scope.evaluate(one.typed))))
        for one in limits
        if one.is_wall
    )
    return any(
        axis == other_axis and other_was - was <= SAME_PLANE < abs(other_now - now)
        for (axis, was, now), (other_axis, other_was, other_now) in pairwise(places)
    )


def move_wall(content: Content, given: GivenShip, axis: str, at: float, to: float, frames: Frames) -> None:
    """Move every limit on a plane, and the doors in it."""
    limits, frames = _limits(content, given), frames if axis == "x" else ()
    own = _on_plane(limits, axis, at)
    if not any(limit.is_wall for limit in own):
        raise InputError(f"no room has a limit at {axis} = {at:g} any more. Wait for the drawing, and drag again.")
    rooms = _rooms_of(own, given)
    if not any(limit.is_drawn for limit in own):
        own = [limit for limit in own if not _is_door_elsewhere(content, limit, rooms)]
    if mesh := mesh_in_the_way(given, rooms, "xyz".index(axis), at, to):
        raise InputError(
            f"this {NOUNS[axis]} is shared with {mesh}, whose shape comes from a mesh and cannot follow. "
            "Move it in the CAD model, and then in the table of rooms."
        )
    targets = {limit.key: math.copysign(to, limit.position) if axis == "y" else to for limit in own}
    # A parameter that stands for this plane is moved itself, so that what is written in terms of it follows.
    named = {limit.key: found[0] for limit in limits if (found := _parameter_in(limit.typed, content))}
    elsewhere = {name for key, name in named.items() if key not in targets}
    parameters = copy.copy(content.get("parameters"))
    for limit in own:
        if named.get(limit.key) not in (None, *elsewhere):
            set_value(content, [limit.typed], 0, targets[limit.key], frames, given)
    if _parts_a_wall([limit for limit in limits if limit.key not in targets], draft_scope(content, given)):
        content["parameters"] = parameters
    scope, in_table = draft_scope(content, given), not isinstance(content.get("rooms", []), list)
    for limit in own:
        if abs((now := scope.evaluate(limit.typed)) - targets[limit.key]) < 1e-6:
            continue
        if in_table and limit.key.startswith("rooms."):
            source = content["rooms"] if isinstance(content["rooms"], str) else content["rooms"].get("file")
            raise InputError(f"this {NOUNS[axis]} is typed in {source}. Move it there, or give it a parameter's name.")
        container, index = locate(content, limit.key)
        container[index] = retyped(limit.typed, now, targets[limit.key], frames)
    if any(limit.is_drawn for limit in own):
        _drop_idle_moves(content, axis, scope)
