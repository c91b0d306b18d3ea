"""What `init` guesses about rooms: their purposes, and the compartments that fill the space which they leave."""

import re
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from damage.rooms.films import film_thickness, shell_reach
from hydro.geometry.slicing import area_vectors
from hydro.hull import Hull
from hydro.solid import Solid
from pds.shipfile.first_file.room_survey import holds

# The first that matches wins: an "Engine lub oil tank" is a tank, and a "Fuel pump room" is not.
_PURPOSE_WORDS = (
    ("void", r"void|cofferdam|c d|duct|tunnel|passage|trunk"),
    ("cargo_liquid", r"cargo( oil)? (tank|tk)|cot|slop"),
    ("liquid", r"\w*tank|tk"),
    ("machinery", r"(pump|separator|purifier|boiler|generator) ?room"),
    ("liquid", r"\w*ballast|fuel|oil|water|diesel|lube?|sludge|sewage|bilge|\w*peak|wbt?|fw|[hl]?fo|m[dg]o|lo|db"),
    ("machinery", r"engine\w*|machinery|er|thruster|steering|pump|motor"),
    ("roro", r"ro ?ro|vehicle|car|garage|trailer"),
    ("container", r"container"),
    ("stores", r"store\w*|locker|provision|workshop|forecastle"),
    ("dry_cargo", r"hold|cargo"),
    ("accommodation", r"accommodation|cabin|crew|mess|galley|lounge|poop"),
)
_MAIN = 0.4  # of the hull's section: the rooms' walls cover so much of it at a main bulkhead
_SHORTEST = 0.01  # of the hull's length, for a compartment
_PROBES = 4000  # in each compartment


class GuessedCompartment(NamedTuple):
    aft: float | None  # None at the end of the hull
    forward: float | None
    paired: bool


def guess_purpose(*names: str, otherwise: str = "void") -> str:
    """By the first of the names that says anything, such as a room's own and then its folder's.

    >>> guess_purpose("Lub Oil Main Engine"), guess_purpose("EngineRoom_2"), guess_purpose("No3", "holds")
    ('liquid', 'machinery', 'dry_cargo')
    """
    for name in names:
        words = " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))).casefold()
        for purpose, pattern in _PURPOSE_WORDS:
            if re.search(rf"\b({pattern})s?\b", words):
                return purpose
    return otherwise


def _main_bulkheads(hull: Hull, rooms: Sequence[Solid]) -> list[float]:
    triangles = np.concatenate([room.triangles for room in rooms])
    near = film_thickness(hull.bounds)
    walls = triangles[np.ptp(triangles[:, :, 0], axis=1) < 0.1 * near]
    places, areas = walls[:, :, 0].mean(axis=1).round(4), area_vectors(walls)[:, 0]
    upended = hull.manifold.rotate((0.0, -90.0, 0.0))
    shortest = _SHORTEST * np.ptp(hull.bounds[:, 0])
    shares = {}
    for x in np.unique(places).tolist():
        if np.abs(hull.bounds[:, 0] - x).min() > shortest and (section := upended.slice(x).area()) > 0.0:
            here = areas[np.abs(places - x) < near]
            shares[x] = max(here[here > 0.0].sum(), -here[here < 0.0].sum()) / section
    found: list[float] = []
    for x in sorted(shares, key=shares.__getitem__, reverse=True):
        if shares[x] >= _MAIN and all(abs(x - other) > shortest for other in found):
            found.append(x + 0.0)
    return found


def _bulkheads(hull: Hull, rooms: Sequence[Solid], even: Sequence[float]) -> list[float]:
    """The rooms' main bulkheads, and evenly spread ones in the long stretches that have none."""
    main = _main_bulkheads(hull, rooms)
    spacing = np.ptp(hull.bounds[:, 0]) / (len(even) + 1)
    taken = [(x - 0.9 * spacing, x + 0.9 * spacing) for x in main]
    taken += [
        (aft, forward)
        for aft, forward in pairwise(sorted(main))
        if any(np.abs(room.bounds[:, 0] - (aft, forward)).max() < 0.1 * spacing for room in rooms)
    ]
    return sorted([*main, *(x for x in even if not any(aft < x < forward for aft, forward in taken))])


def _free(hull: Hull, rooms: Sequence[Solid], points: np.ndarray) -> np.ndarray:
    """The points that are in no room, and too far from the rooms and the shell to be in a film."""
    corners = list(product((-1.0, 1.0), repeat=3))
    for step in 0.5 * shell_reach(hull.bounds) * np.array([(0.0, 0.0, 0.0), *corners]):
        for room in rooms:
            points = points[~holds(room, points + step)]
        points = points[holds(hull, points + step)]
    return points


def fill(hull: Hull, rooms: Sequence[Solid], even: Sequence[float], deck: float) -> list[GuessedCompartment]:
    """Compartments from end to end, each with some space that `rooms` leave. There are none if they leave none."""
    (stern, starboard, keel), (bow, port, _) = hull.bounds
    random = np.random.default_rng(0)
    starts: list[tuple[float | None, bool]] = []
    for aft, forward in pairwise([stern, *_bulkheads(hull, rooms, even), bow]):
        probes = random.uniform((aft, starboard, keel), (forward, port, deck), (_PROBES, 3))
        higher = probes + random.uniform(0.0, hull.bounds[1, 2] - deck, (_PROBES, 1)) * (0.0, 0.0, 1.0)
        across = _free(hull, rooms, probes)[:, 1]
        # A stretch that is full goes to the compartment aft of it, so that a space which the probes missed is in one.
        if len(across) or len(_free(hull, rooms, higher)):
            both_sides = (across < 0.0).any() and (across > 0.0).any()
            paired = both_sides and not len(_free(hull, rooms, probes * (1.0, 0.0, 1.0)))
            starts.append((aft if starts else None, bool(paired)))
    ends = [*(aft for aft, _ in starts[1:]), None]
    return [GuessedCompartment(aft, forward, paired) for (aft, paired), forward in zip(starts, ends, strict=False)]
