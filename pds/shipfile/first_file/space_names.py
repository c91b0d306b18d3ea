"""A name and a purpose for each space between the bulkheads and decks, guessed from its place and shape."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from damage.rooms.regions import Space
from damage.rooms.structure.spaces import Division, inner_point
from hydro.geometry.slicing import area_vectors
from hydro.hull import Hull
from pds.shipfile.first_file.outline import keel_and_deck
from pds.shipfile.first_file.room_guesses import guess_purpose

Point = tuple[float, float, float]

_PURPOSES = {
    "Fore peak": "liquid",
    "Aft peak": "liquid",
    "Fore store": "stores",
    "Steering gear": "machinery",
    "Double bottom": "liquid",
    "Wing": "liquid",
    "Trunk": "void",
    "Cofferdam": "void",
    "Engine room": "machinery",
    "Hold": "dry_cargo",
    "Tween deck": "dry_cargo",
    "Superstructure": "accommodation",
    "Compartment": "void",
}
_NEAR = 0.05  # m
_PEAK = 0.15  # of the length: a peak ends so near the end of the ship


class GuessedRoom(NamedTuple):
    """With `paired` it is the port one of two, and its name lacks the side. `drawn` says that the file named it."""

    name: str
    purpose: str
    at: Point
    volume: float
    paired: bool
    drawn: bool
    more: tuple[Point, ...] = ()  # in the further spaces that the file gives the same name


def _side(space: Space) -> str:
    starboard, port = space.mesh.bounds[:, 1]
    return "P" if starboard > -_NEAR else "S" if port < _NEAR else "C"


def _kind(space: Space, hull: Hull, keel: float, deck: float) -> str:
    solid, (length, breadth, _), depth = space.mesh, np.ptp(hull.bounds, axis=0), deck - keel
    (aft, forward), (bottom, top) = (
        (solid.bounds[:, 0] - hull.bounds[0, 0]) / length,
        (solid.bounds[:, 2] - keel) / depth,
    )
    long, wide, high = np.ptp(solid.bounds, axis=0)
    vectors = area_vectors(solid.triangles)
    shell, ends = vectors[~space.walls], vectors[space.walls, 0]
    # A peak has the shell, and no bulkhead, at its outer end.
    facing_aft, facing_forward = -ends[ends < 0.0].sum(), ends[ends > 0.0].sum()
    has_bottom = -shell[shell[:, 2] < 0.0, 2].sum() > 0.3 * solid.volume / high
    off_centre = _side(space) != "C" and np.abs(shell[:, 1]).sum() > 0.3 * long * high
    rules = {
        "Superstructure": bottom > 0.99,
        "Fore store" if bottom > 0.5 else "Fore peak": aft > 1.0 - _PEAK and facing_forward < 0.1 * facing_aft,
        "Aft peak" if has_bottom else "Steering gear": forward < _PEAK and facing_aft < 0.1 * facing_forward,
        "Double bottom": top < 0.3 and has_bottom,
        "Trunk": max(long, wide) < min(0.25 * breadth, 0.7 * high),
        "Cofferdam": long < min(0.02 * length, 0.3 * wide),
        "Wing": off_centre and solid.volume / (long * high) < 0.25 * breadth,
        "Tween deck": bottom > 0.5 and long > 0.08 * length,
        "Engine room": aft < _PEAK and forward < 0.35 and min(wide / breadth, top - bottom) > 0.4,
        "Hold": long > 0.08 * length and top - bottom > 0.3,
    }
    return next((kind for kind, applies in rules.items() if applies), "Compartment")


def _numbers(spaces: Sequence[Space]) -> list[int]:
    """From the bow. Spaces abreast of each other, or above each other, share a number."""
    numbers, number, aft = [0] * len(spaces), 0, np.inf
    for row in sorted(range(len(spaces)), key=lambda row: -spaces[row].mesh.bounds[:, 0].mean()):
        ends = spaces[row].mesh.bounds[:, 0]
        if ends.mean() < aft:
            number, aft = number + 1, ends[0]
        numbers[row] = number
    return numbers


def _names_by_place(spaces: Sequence[Space], kinds: Sequence[str]) -> list[str]:
    names = list(kinds)
    for kind in set(kinds):
        rows = [row for row, own in enumerate(kinds) if own == kind]
        numbers, sides = _numbers([spaces[row] for row in rows]), [_side(spaces[row]) for row in rows]
        alike = Counter(zip(numbers, sides, strict=True))
        seen: Counter[tuple[int, str]] = Counter()
        for row, number, side in zip(rows, numbers, sides, strict=True):
            seen[number, side] += 1
            if alike[number, side] > 1:
                names[row] += f" {number}.{seen[number, side]}"
            elif max(numbers) > 1:
                names[row] += f" {number}"
            names[row] += f" {side}" * (set(sides) != {"C"})
    return names


def _twins(division: Division, points: Sequence[Point]) -> dict[int, int]:
    """For each space to port that has one, its mirror image."""
    spaces, twins = division.spaces, {}
    for row, other in enumerate(division.numbers_at(np.array(points) * (1.0, -1.0, 1.0)).tolist()):
        if other >= 0 and (_side(spaces[row]), _side(spaces[other])) == ("P", "S"):
            one, image = spaces[row].mesh, spaces[other].mesh
            is_as_large = abs(one.volume - image.volume) < 0.005 * one.volume
            if is_as_large and np.abs(one.centroid * (1.0, -1.0, 1.0) - image.centroid).max() < _NEAR:
                twins[row] = other
    return twins


def _drawn_names(division: Division, labels: Sequence[tuple[str, Point]], notes: list[str]) -> dict[int, str]:
    names: dict[int, str] = {}
    spellings: dict[str, str] = {}
    for text, point in labels:
        label = spellings.setdefault(text.casefold(), text)
        found = division.numbers_round(point)
        if len(found) != 1:
            notes.append(f"The point '{label}' lies {'on a wall' if found else 'outside the hull'}, and names no room.")
        elif names.setdefault(found[0], label) != label:
            notes.append(
                f"The points '{names[found[0]]}' and '{label}' lie in one space, which took the first name. "
                "A surface between them is missing, or leaks."
            )
    return names


def _unique(rooms: Sequence[GuessedRoom]) -> Iterator[GuessedRoom]:
    """A name in the file goes before one that is made up."""
    taken: set[str] = set()
    names = {}
    for room in sorted(rooms, key=lambda room: not room.drawn):
        name, count, sides = room.name, 1, (" P", " S") if room.paired else ("",)
        while not taken.isdisjoint(wanted := {f"{name}{side}".casefold() for side in sides}):
            count += 1
            name = f"{room.name} ({count})"
        taken |= wanted
        names[room] = name
    return (room._replace(name=names[room]) for room in rooms)


def _join(rooms: dict[int, GuessedRoom], rows: Sequence[int], twins: dict[int, int]) -> None:
    """Make one room of the spaces of one name. If they lie to one side, their unnamed images are its twin."""
    first, parts = rooms[rows[0]], [rooms.pop(row) for row in rows]
    points = [part.at for part in parts]
    for suffix, images in ((" P", twins), (" S", {starboard: port for port, starboard in twins.items()})):
        if all(images.get(row) in rooms and not rooms[images[row]].drawn for row in rows):
            others = [rooms.pop(images[row]).at for row in rows]
            points = points if suffix == " P" else others
            first = first._replace(name=first.name.removesuffix(suffix), paired=True)
    rooms[rows[0]] = first._replace(at=points[0], more=tuple(points[1:]), volume=sum(part.volume for part in parts))


def name_spaces(
    hull: Hull, division: Division, labels: Sequence[tuple[str, Point]], notes: list[str]
) -> list[GuessedRoom]:
    """From aft to forward. `labels` are the file's named points, and `notes` is told of those that name nothing."""
    spaces, (keel, deck) = division.spaces, keel_and_deck(hull)
    kinds = [_kind(space, hull, keel, deck) for space in spaces]
    points, drawn = [inner_point(space) for space in spaces], _drawn_names(division, labels, notes)
    names = [drawn.get(row, name) for row, name in enumerate(_names_by_place(spaces, kinds))]
    rooms = {
        row: GuessedRoom(
            names[row],
            guess_purpose(drawn.get(row, ""), otherwise=_PURPOSES[kinds[row]]),
            points[row],
            space.mesh.volume,
            paired=False,
            drawn=row in drawn,
        )
        for row, space in enumerate(spaces)
    }
    twins = _twins(division, points)
    for name in dict.fromkeys(drawn.values()):
        if len(rows := sorted(row for row in drawn if drawn[row] == name)) > 1:
            _join(rooms, rows, twins)
    for port, starboard in twins.items():
        if any(row not in rooms or rooms[row].more for row in (port, starboard)):
            continue
        stems = {port: names[port].removesuffix(" P"), starboard: names[starboard].removesuffix(" S")}
        named = [row for row in stems if row in drawn] or [port]
        if len({stems[row] for row in named}) == 1:
            rooms[port] = rooms[named[0]]._replace(name=stems[named[0]], at=points[port], paired=True)
            del rooms[starboard]
    return list(_unique([rooms[row] for row in sorted(rooms)]))
