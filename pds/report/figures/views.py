"""The parts of a stored drawing on axes, and whether the document holds what a caller asks to see."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.path import Path

from hydro.errors import InputError
from pds.documents import Document, is_grounding
from pds.documents.lookup import conditions_of
from pds.documents.stored import Source, as_document
from pds.report.figures.canvas import NORMAL, SMALL, spaced
from pds.report.style import HULL, INK, MUTED, WATER, purpose_colour

_HOLDERS = {
    "damages": "a Result or a stored result",
    "drawing": "a Ship, a Result or a stored result",
    "heels": "a Case from `pds.flood`, or the JSON of `floodline gz`",
}
Shape = Sequence[Sequence[Sequence[float]]]
Span = tuple[float, float]

LEAK = "#e0001b"
UNCLAIMED_HATCH = "xxx"
_OPENING_MARKERS = {"unprotected": "v", "weathertight": "s", "watertight": "o"}


def document_with(key: str, source: Source) -> Document:
    document = as_document(source)
    if key == "damages" and is_grounding(document):
        raise InputError("this figure shows collision damages. Draw a grounding index with plot_losses.")
    if key not in document:
        raise InputError(f"this figure needs `{key}`, which its source does not hold. Give {_HOLDERS[key]}.")
    return document


def require_choice(document: Document, condition: str | None, side: str | None) -> None:
    if condition not in (None, *conditions_of(document)):
        raise InputError(f"there is no condition {condition!r}. Use one of {', '.join(conditions_of(document))}.")
    if side not in (None, "port", "starboard"):
        raise InputError(f"there is no side {side!r}. Use port or starboard.")


def fill(axes: Axes, shapes: Iterable[Shape], colours: Any, **style: Any) -> None:
    style = {"edgecolors": MUTED, "linewidths": 0.3, **style}
    paths = [Path.make_compound_path(*(Path([*ring, ring[0]], closed=True) for ring in shape)) for shape in shapes]
    axes.add_collection(PathCollection(paths, facecolors=colours, **style), autolim=False)


def draw_hull(axes: Axes, shape: Shape) -> None:
    fill(axes, [shape], HULL, zorder=0.8)
    fill(axes, [shape], "none", edgecolors=INK, linewidths=0.7, zorder=2)


def draw_cut(axes: Axes, document: Document, cut: Document) -> None:
    """A plan or a section, coloured by purpose."""
    colours = [purpose_colour(document["rooms"][part["room"]]["purpose"]) for part in cut["rooms"]]
    draw_hull(axes, cut["hull"])
    fill(axes, [part["shape"] for part in cut["rooms"]], colours)
    unclaimed = document.get("unclaimed", ())
    if shapes := [part["shape"] for part in cut["rooms"] if document["rooms"][part["room"]]["name"] in unclaimed]:
        fill(axes, shapes, "none", hatch=UNCLAIMED_HATCH)


def draw_profile(axes: Axes, document: Document, *, coloured: bool = True) -> None:
    """Rooms nearest the centreline lie on top, and of those the broadest, so that a U-tank hides nothing."""
    rooms, drawing = document["rooms"], document["drawing"]

    def depth(place: int) -> tuple[float, float]:
        low, high = rooms[place]["bounds"]
        mean_breadth = rooms[place]["volume"] / ((high[0] - low[0]) * (high[2] - low[2]))
        return round(max(low[1], -high[1], 0.0), 2), -mean_breadth

    order = sorted(range(len(rooms)), key=depth, reverse=True)
    colours = [purpose_colour(rooms[place]["purpose"]) for place in order] if coloured else "none"
    draw_hull(axes, drawing["hull"]["profile"])
    fill(axes, [drawing["rooms"][place]["profile"] for place in order], colours)


def span(document: Document, axis: int, *, openings: bool = False) -> Span:
    """The hull's extent along an axis, with a margin."""
    values = [corner[axis] for corner in document["hull"]["bounds"]]
    values += [opening["at"][axis] for opening in document["openings"] if openings]
    margin = (0.015 if axis == 0 else 0.07) * (max(values) - min(values))
    return min(values) - margin, max(values) + margin


def inches_high(horizontal: Span, vertical: Span, width: float) -> float:
    """The height of a view to scale."""
    return width * abs((vertical[1] - vertical[0]) / (horizontal[1] - horizontal[0]))


def water_level(document: Document, position: Document, x: Any, y: Any = 0.0) -> Any:
    """z of the water for a damage, a stage or an intact condition."""
    aft, forward = document["drawing"]["marks"]
    along = (np.asarray(x) - 0.5 * (aft + forward)) / (forward - aft)
    return position["draught"] + position["trim"] * along - np.asarray(y) * np.tan(np.radians(position.get("heel", 0)))


def draw_waterline(axes: Axes, document: Document, position: Document, **style: Any) -> Line2D:
    ends = span(document, 0, openings=True)
    style = {"color": WATER, "lw": 0.9, "zorder": 3, **style}
    return axes.plot(ends, water_level(document, position, ends), **style)[0]


def draw_zone_limits(axes: Axes, document: Document) -> Line2D:
    zones = document["zones"]
    limits = [zones[0]["aft"], *(zone["forward"] for zone in zones)]
    lines = [axes.axvline(x, color=MUTED, lw=0.4, ls=(0, (4, 3)), zorder=0.9) for x in limits]
    return lines[0]


def number_zones(axes: Axes, document: Document) -> None:
    """Along the top. Where zones are narrow, some numbers are left out."""
    middles = [0.5 * (zone["aft"] + zone["forward"]) for zone in document["zones"]]
    left, right = axes.get_xlim()
    shown = spaced(middles, (right - left) * (0.022 if len(middles) < 100 else 0.032))
    top = axes.secondary_xaxis("top")
    top.set_xticks([middles[place] for place in shown], [str(place + 1) for place in shown])
    top.tick_params(labelsize=SMALL, colors=INK, length=0, pad=2)
    top.spines["top"].set_visible(False)
    axes.set_title(axes.get_title("left"), loc="left", size=NORMAL - 0.5, color=INK, y=1.0, pad=13)


def draw_leaks(axes: Axes, leaks: Sequence[Document], view: tuple[int, int]) -> list[tuple[Artist, str]]:
    """The extent of each gap, and a ring round its middle, for a gap may be too narrow to see."""
    if not leaks:
        return []
    bounds = np.array([leak["bounds"] for leak in leaks])[:, :, view]
    boxes = [[[(a, b), (c, b), (c, d), (a, d)]] for (a, b), (c, d) in bounds.tolist()]
    fill(axes, boxes, to_rgba(LEAK, 0.25), edgecolors=LEAK, linewidths=1.2, zorder=6)
    (ring,) = axes.plot(*bounds.mean(axis=1).T, ls="", marker="o", ms=9, mfc="none", mec=LEAK, mew=1.2, zorder=6)
    return [(ring, "Leak")]


def draw_openings(axes: Axes, openings: Sequence[Document], view: tuple[int, int]) -> list[tuple[Artist, str]]:
    """`view` is the two axes of the ship that are shown. Returns the legend's entries."""
    groups: dict[str, list[list[float]]] = {}
    for opening in openings:
        groups.setdefault(opening["kind"] if opening["kind"] in _OPENING_MARKERS else "other", []).append(opening["at"])
    entries: list[tuple[Artist, str]] = []
    for kind, points in groups.items():
        marker, face = _OPENING_MARKERS.get(kind, "D"), INK if kind == "unprotected" else "white"
        x, y = np.array(points)[:, view].T
        (line,) = axes.plot(x, y, ls="", marker=marker, ms=3.5, mfc=face, mec=INK, mew=0.6, zorder=4)
        entries.append((line, f"{kind.capitalize()} opening"))
    return entries
