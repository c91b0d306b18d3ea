"""Changes that one click or slider makes to a ship file."""

import copy
import itertools
from collections.abc import Iterable
from typing import Any

from hydro.errors import InputError
from pds.model.ship import Ship
from pds.studies.handles import GivenShip
from pds.values.expressions import Scope
from pds.values.fields import as_list
from pds.workbench.editing.draft import Content
from pds.workbench.editing.walls import SIDES, draft_scope, frame_at, frames_of, set_value

_SECOND_PART = {"x": "fwd", "y": "outer", "z": "upper"}
_NOT_A_BOX = {"add", "then", "aft", "forward"}


def typed_rows(content: Content, head: str) -> list[Any]:
    """The file's own list of rooms, openings or connections. It is made if there is none."""
    rows = content.setdefault(head, [])
    if not isinstance(rows, list):
        source = rows.get("file") if isinstance(rows, dict) else rows
        raise InputError(f"the {head} come from {source}. Edit them there, and the page follows.")
    return rows


def free_name(stem: str, rows: Iterable[Any], *, numbered: bool = True) -> str:
    taken = {str(row.get("name")) for row in rows if isinstance(row, dict)}
    names = itertools.chain([stem] * (not numbered), (f"{stem} {n}" for n in itertools.count(1 if numbered else 2)))
    return next(name for name in names if name not in taken)


def rename_room(node: Any, old: str, new: str, key: str = "") -> Any:
    """Wherever the file names a room or one of its mirrored pair."""
    if isinstance(node, dict):
        node.update({name: rename_room(item, old, new, name) for name, item in node.items()})
    elif isinstance(node, list):
        node[:] = [rename_room(item, old, new, key) for item in node]
    elif key in ("room", "from_room", "rooms", "sets") and node in (old + side for side in SIDES):
        return new + node[len(old) :]
    return node


def _entry_of(content: Content, name: str) -> tuple[list[Any], int]:
    rooms = typed_rows(content, "rooms")
    for row, room in enumerate(rooms):
        if name in (f"{room.get('name')}{side}" for side in (SIDES[1:] if room.get("mirror") else SIDES[:1])):
            return rooms, row
    raise InputError(
        f"{name} comes from a mesh or from the structure. Divide it in the CAD model, and the page follows."
    )


def _cut_off(room: dict[str, Any], axis: str, spans: list[list[Any]]) -> None:
    """A later step could add what an earlier one took away, so the cut comes last."""
    step = room["then"][-1] if room.get("then") else room
    step["subtract"] = [*step.get("subtract", ()), *({axis: span} for span in spans)]


def _name_both(content: Content, old: str, new: str) -> None:
    """What gave way to the whole gives way to both parts, a system needs both, and a tank's filling is in both."""
    steps = (step for room in content["rooms"] for step in (room, *room.get("then", ())))
    lists = [
        *(step.get("subtract", []) for step in steps),
        *(rooms for system in content.get("systems", ()) for rooms in system["sets"]),
        *(loading.get("tanks", []) for loading in content.get("loadings", ())),
    ]
    for items in lists:
        for item in list(items):
            if (other := rename_room(copy.deepcopy(item), old, new, "room")) != item:
                if isinstance(item, dict) and item.keys() & {"mass", "volume"}:
                    raise InputError(
                        f"a loading fills {old} by mass or volume, which two parts cannot share. Give it a `fill`."
                    )
                items.append(other)


def _add_zone_limit(content: Content, scope: Scope, typed: Any, at: float) -> None:
    """Typed zones would not see the new bulkhead. Where lists have a row for each zone, the zones are left alone."""
    subdivision = content.get("subdivision")
    if isinstance(subdivision, dict) and (zones := subdivision.get("zones")):
        places = {row: scope.evaluate(x) for row, x in enumerate(zones) if str(x).strip().casefold() != "hull"}
        has_rows = any(isinstance(row, list) for key in ("barriers", "b", "decks") for row in subdivision.get(key, ()))
        if not has_rows and all(abs(x - at) > 0.01 for x in places.values()):
            after = max((row + 1 for row, x in places.items() if x < at), default=int(0 not in places))
            zones.insert(after, typed)


def split_room(content: Content, given: GivenShip, name: str, axis: str, at: float) -> str:
    """Divide a room by a plane. A mirrored or symmetric one is divided on both sides. Returns the new part's name."""
    (rooms, row), scope = _entry_of(content, name), draft_scope(content, given)
    first = rooms[row]
    first.pop("capacity", None)  # that of the whole room
    second, is_twofold = copy.deepcopy(first), axis == "y" and (first.get("mirror") or first.get("symmetric"))
    at = round(abs(at) if is_twofold else at, 6)
    typed = (frame_at(frames_of(scope, at - 1e-6, at + 1e-6), at) if axis == "x" else None) or at
    ending = "port" if axis == "y" and not is_twofold else _SECOND_PART[axis]
    second["name"] = free_name(f"{first['name']} {ending}", rooms, numbered=False)
    low, high = first.get(axis, ("hull", "hull"))
    is_to_port = str(low).casefold() != "hull" and scope.evaluate(low) >= 0.0
    if not first.keys() & _NOT_A_BOX and (is_to_port or not is_twofold):
        first[axis], second[axis] = [low, typed], [typed, high]
    else:
        _cut_off(first, axis, [[typed, "hull"], *([["hull", -at]] if is_twofold else [])])
        _cut_off(second, axis, [[-at if is_twofold else "hull", typed]])
    _name_both(content, str(first["name"]), second["name"])
    rooms.insert(row + 1, second)
    # A duct runs across the ship, so its y does not tell which part it enters.
    heads = ("openings",) if axis == "y" else ("openings", "connections")
    for item in (item for head in heads if isinstance(content.get(head), list) for item in content[head]):
        place = scope.evaluate(item["at"]["xyz".index(axis)]) if "at" in item else at
        if (abs(place) if is_twofold else place) > at:
            rename_room(item, str(first["name"]), second["name"])
    if axis == "x":
        _add_zone_limit(content, scope, typed, at)
    return str(second["name"])


def place_opening(content: Content, at: Iterable[float], room: str | None) -> str:
    """An unprotected opening, which is the most cautious kind. Returns its name."""
    openings = typed_rows(content, "openings")
    name, point = free_name("Opening", openings), [round(value, 2) + 0.0 for value in at]
    openings.append({"name": name, "kind": "unprotected", "at": point} | ({"room": room} if room else {}))
    return name


def set_gm(content: Content, ship: Ship, condition: str, gm: float) -> None:
    """A condition that is given by its KG stays so."""
    table = content["conditions"][condition]
    key, value = ("kg", ship.conditions[condition].loading.kmt - gm) if "kg" in table else ("gm", gm)
    set_value(content, table, key, round(value, 3))


def set_accepted(content: Content, names: Iterable[str], is_accepted: bool) -> None:
    """`names` are findings' names to add to `rules.accept`, or its entries to take out."""
    names, accepted = list(names), as_list(content["rules"].get("accept", []))
    kept = [entry for entry in accepted if entry.strip() not in names]
    content["rules"]["accept"] = kept + names * is_accepted
    if not content["rules"]["accept"]:
        del content["rules"]["accept"]


def confirm_guess(content: Content, word: str) -> None:
    content["guessed"] = [guess for guess in content.get("guessed", ()) if guess != word]
    if not content["guessed"]:
        del content["guessed"]
