"""The geometry of the SFAC and P1S diagrams and of GZ curves, so that every report draws the same thing."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from pds.documents import Document
from pds.documents.lookup import blocks_of, probability

SURVIVES, LOST, NEGLIGIBLE = 0.99, 0.05, 1e-5
_WIDE, _THINNEST = 0.035, 0.2  # of Ls, and of the full line width

Point = tuple[float, float]


class Cell(NamedTuple):
    """`damage` is a position in the document's list, and `kind` a key of `style.CLASSES`."""

    damage: int
    kind: str
    polygon: list[Point]
    weight: float = 1.0  # as `line_weight`


class P1SPoint(NamedTuple):
    damage: int
    x: float  # the middle of its zones, in metres
    position: float  # the same, as a share of Ls from the aft terminal
    loss: float  # p r v (1 - s)
    zones: int


def class_of(damage: Document) -> str:
    if probability(damage) < NEGLIGIBLE:
        return "negligible"
    return "survives" if damage["s"] >= SURVIVES else "lost" if damage["s"] <= LOST else "partial"


def _limits(zones: list[Document], first: int, last: int) -> tuple[Point, Point]:
    return (zones[first - 1]["aft"], zones[first - 1]["forward"]), (zones[last - 1]["aft"], zones[last - 1]["forward"])


@lru_cache(1 << 14)  # most parts come again at each draught and side
def _part(first: Point, last: Point, across: Point, upward: Point) -> tuple[Point, ...]:
    """Part of the figure of all breaches that start in one zone and end in another, as (middle, length).

    A zone is its aft and forward limit. `across` gives shares of the figure's width, and `upward` of its height.
    """
    left, right = 0.5 * (first[0] + last[0]), 0.5 * (first[1] + last[1])
    start, end = left + across[0] * (right - left), left + across[1] * (right - left)
    corners = {0.5 * (first[1] + last[0]), 0.5 * (first[0] + last[1])}
    lower, upper = [], []
    for x in (start, *sorted(x for x in corners if start < x < end), end):
        shortest, longest = 2.0 * max(x - first[1], last[0] - x, 0.0), 2.0 * min(x - first[0], last[1] - x)
        middle = round(x, 4)
        lower.append((middle, round(shortest + upward[0] * (longest - shortest), 4)))
        upper.append((middle, round(shortest + upward[1] * (longest - shortest), 4)))
    return tuple(dict.fromkeys(lower + upper[::-1]))


def _groups(document: Document, condition: str, side: str) -> dict[tuple[int, int], list[int]]:
    groups = defaultdict(list)
    for position, damage in enumerate(document["damages"]):
        if damage["condition"] == condition and damage["side"] == side:
            groups[damage["first_zone"], damage["last_zone"]].append(position)
    return groups


def line_weight(document: Document, first: int, last: int) -> float:
    """The share of the full width for a group's lines, which would hide the colours of a narrow figure."""
    narrowest = min(zone["forward"] - zone["aft"] for zone in (document["zones"][n - 1] for n in (first, last)))
    return round(min(max(narrowest / (_WIDE * document["ls"]), _THINNEST), 1.0), 2)


def sfac_outlines(document: Document, condition: str = "ds", side: str = "port") -> dict[tuple[int, int], list[Point]]:
    """The triangle or parallelogram of each group of zones, under its first and last zone."""
    zones = document["zones"]
    return {
        (first, last): list(_part(*_limits(zones, first, last), (0.0, 1.0), (0.0, 1.0)))
        for first, last in _groups(document, condition, side)
    }


def sfac_cells(document: Document, condition: str = "ds", side: str = "port") -> list[Cell]:
    """A polygon for each damage, or for each of its spans: x is the ship's, and y the breach's length, in metres.

    Each group's figure is divided from the shell on the left to the centreline on the right, and by decks upward.
    """
    zones, damages, cells = document["zones"], document["damages"], []
    for (first, last), positions in _groups(document, condition, side).items():
        blocks = [(position, *block) for position in positions for block in blocks_of(damages[position])]
        barriers, decks = max(block[1][1] for block in blocks), max(block[2][1] for block in blocks)
        weight, limits = line_weight(document, first, last), _limits(zones, first, last)
        for position, (outer, inner), (low, high) in blocks:
            across, upward = ((outer - 1) / barriers, inner / barriers), ((low - 1) / decks, high / decks)
            polygon = list(_part(*limits, across, upward))
            cells.append(Cell(position, class_of(damages[position]), polygon, weight))
    return cells


def p1s_points(document: Document, condition: str | None = None, side: str | None = None) -> list[P1SPoint]:
    """The damages that lose anything, the greatest last. By default those of ds, dp and dl, to both sides."""
    conditions = [condition] if condition else document["conditions"]
    points = []
    for position, damage in enumerate(document["damages"]):
        is_chosen = damage["condition"] in conditions and side in (None, damage["side"])
        if is_chosen and (loss := probability(damage) * (1.0 - damage["s"])) > 0.0:
            x = 0.5 * (damage["aft"] + damage["forward"])
            share = (x - document["aft_terminal"]) / document["ls"]
            points.append(P1SPoint(position, x, share, loss, damage["last_zone"] - damage["first_zone"] + 1))
    return sorted(points, key=lambda point: point.loss)


def curve_points(curve: Document) -> list[Point]:
    """The (heel, righting lever) points of an entry of `curves`. Both are positive toward the curve's own side."""
    return [(number * curve["step"], gz) for number, gz in enumerate(curve["gz"]) if gz is not None]
