"""The lines plan, the buoyant hull and the wind profile."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from pds.documents import Document
from pds.report.figures import views
from pds.report.figures.arrangement import WATERLINES
from pds.report.figures.canvas import SMALL, WIDTH, dress, finished, legend_below, new_figure, spaced
from pds.report.style import HULL, INK, MUTED, WATER

_LANDSCAPE = 10.5  # inches
_RULE: dict[str, Any] = {"color": "#b9c1ca", "linewidth": 0.35, "zorder": 1}
_WIND = "#f5e6a8"


def _trace(axes: Axes, cuts: Iterable[Document], sign: float = 1.0) -> LineCollection:
    lines = [np.array(line) * (sign, 1.0) for cut in cuts for line in cut["lines"]]
    drawn = LineCollection(lines, colors=INK, linewidths=0.5, zorder=2)
    axes.add_collection(drawn, autolim=False)
    return drawn


def _rule(axes: Axes, axis: str, marks: dict[float, str]) -> None:
    """The planes of the other views, seen edge on."""
    (axes.xaxis if axis == "x" else axes.yaxis).set_ticks(list(marks), list(marks.values()))
    for at in marks:
        (axes.axvline if axis == "x" else axes.axhline)(at, **_RULE)


def _places(cuts: Iterable[Document], every: int = 1) -> dict[float, str]:
    return {cut["at"]: f"{cut['at']:g}" * (place % every == every - 1) for place, cut in enumerate(cuts)}


def _half_breadth(document: Document) -> float:
    return max(map(abs, views.span(document, 1)))


def _number_stations(axes: Axes, stations: list[Document], sign: float, diagonal: shapely.LineString) -> None:
    """Where each leaves a diagonal, as far as the numbers keep apart."""
    outermost = {}
    for station in stations:
        crossings = shapely.get_coordinates(diagonal.intersection(shapely.MultiLineString(station["lines"])))
        if len(crossings):
            outermost[float(diagonal.project(shapely.points(crossings)).max())] = station["station"]
    along = sorted(outermost)
    for distance in (along[place] for place in spaced(along, 0.035 * diagonal.length)):
        y, z = diagonal.interpolate(distance).coords[0]
        backing = {"fc": "white", "lw": 0, "pad": 0.4}
        axes.text(sign * y, z, f"{outermost[distance]:g}", size=SMALL - 1, ha="center", va="center", bbox=backing)


def body_plan(document: Document) -> Figure:
    """The port half of each station: the afterbody on the left and the forebody on the right."""
    lines, half, heights = document["lines"], _half_breadth(document), views.span(document, 2)
    figure = new_figure(min(views.inches_high((-half, half), heights, WIDTH - 0.6), 7.0) + 0.9, "Body plan")
    axes = figure.subplots()
    deepest = document["conditions"]["ds"]["draught"]
    diagonal = shapely.LineString([(0.0, min(0.5 * (deepest + heights[1]), 1.6 * deepest)), (half, heights[0])])
    for sign in (-1.0, 1.0):
        own = [station for station in lines["stations"] if sign * (station["station"] - 10.0) >= 0.0]
        side = Rectangle((0.0, heights[0]), sign * half, heights[1] - heights[0], transform=axes.transData)
        _trace(axes, own, sign).set_clip_path(side)
        _number_stations(axes, own, sign, diagonal)
    buttocks = _places(lines["buttocks"])
    _rule(axes, "x", {-at: text for at, text in buttocks.items()} | {0.0: "CL"} | buttocks)
    _rule(axes, "y", _places(lines["waterlines"]))
    axes.axvline(0.0, color=INK, lw=0.6)
    axes.axhline(deepest, color=WATER, lw=0.7)
    axes.set(xlim=(-half, half), ylim=heights, aspect="equal")
    dress(axes, "Buttocks, m from the centreline. Afterbody on the left, forebody on the right", "Waterlines, z m")
    return finished(figure)


def sheer_and_half_breadth(document: Document) -> Figure:
    """For a page on its side."""
    lines, outlines = document["lines"], document["drawing"]["hull"]
    along, spans = views.span(document, 0), (views.span(document, 2), (0.0, _half_breadth(document)))
    inches = [min(views.inches_high(along, span, _LANDSCAPE - 0.6), 2.6) for span in spans]
    figure = new_figure(sum(inches) + 1.6, "Sheer plan and half-breadth plan")
    figure.set_figwidth(_LANDSCAPE)
    sheer, plan = figure.subplots(2, height_ratios=[high - low for low, high in spans])
    stations = {cut["at"]: f"{cut['station']:g}" * (cut["station"] % 1 == 0) for cut in lines["stations"]}
    parts = (
        (sheer, "profile", "buttocks", "waterlines", "z m", "Sheer plan, with the buttocks"),
        (plan, "plan", "waterlines", "buttocks", "y m", "Half-breadth plan, with the waterlines"),
    )
    for (axes, outline, curved, straight, label, title), span, high in zip(parts, spans, inches, strict=True):
        views.fill(axes, [outlines[outline]], "none", edgecolors=INK, linewidths=0.9, zorder=2)
        _trace(axes, lines[curved])
        _rule(axes, "x", stations)
        _rule(axes, "y", _places(lines[straight], 1 + int(0.11 * len(lines[straight]) / high)))
        axes.set(xlim=along, ylim=span, aspect="equal")
        dress(axes, "Stations", label, title)
    views.draw_waterline(sheer, document, document["conditions"]["ds"], lw=0.7)
    return finished(figure)


def _waterlines(axes: Axes, document: Document) -> list[tuple[Any, str]]:
    rows = document["conditions"]
    return [
        (views.draw_waterline(axes, document, rows[name], ls=dashes, lw=0.6), f"{name} = {rows[name]['draught']:.2f} m")
        for name, dashes in WATERLINES.items()
    ]


def buoyant_hull(document: Document) -> Figure:
    along, spans = views.span(document, 0), (views.span(document, 2), views.span(document, 1))
    inches = sum(min(views.inches_high(along, span, WIDTH - 0.6), 2.4) for span in spans)
    figure = new_figure(inches + 1.5, "The buoyant hull")
    profile, plan = figure.subplots(2, height_ratios=[high - low for low, high in spans])
    for axes, view, span, label in zip((profile, plan), ("profile", "plan"), spans, ("z m", "y m"), strict=True):
        views.fill(axes, [document["drawing"]["hull"][view]], "#dcdfe3", edgecolors=INK, linewidths=0.7)
        axes.set(xlim=along, ylim=span, aspect="equal")
        dress(axes, "x m" * (axes is plan), label, view.capitalize())
    buoyant = Patch(fc="#dcdfe3", ec=INK, lw=0.7), f"Buoyant, {document['hull']['volume']:.1f} m³"
    legend_below(figure, [buoyant, *_waterlines(profile, document)], 4)
    return finished(figure)


def wind_profile(document: Document) -> Figure:
    corners = np.array(document["drawing"]["wind_profile"])
    points = np.vstack([corners, np.array(document["hull"]["bounds"])[:, ::2]])
    margin = 0.02 * np.ptp(points[:, 0])
    along, heights = ((float(column.min() - margin), float(column.max() + margin)) for column in points.T)
    figure = new_figure(min(views.inches_high(along, heights, WIDTH - 0.6), 4.0) + 1.1, "Wind profile")
    axes = figure.subplots()
    views.fill(axes, [[corners.tolist()]], _WIND, zorder=0.5)
    views.draw_hull(axes, document["drawing"]["hull"]["profile"])
    axes.plot(*np.vstack([corners, corners[:1]]).T, ".-", color=MUTED, lw=0.6, ms=3, zorder=2.5)
    swatches = [(Patch(fc=_WIND, ec=MUTED, lw=0.6), "Profile as given"), (Patch(fc=HULL, ec=INK, lw=0.7), "Hull")]
    legend_below(figure, [*swatches, *_waterlines(axes, document)], 5)
    axes.set(xlim=along, ylim=heights, aspect="equal")
    dress(axes, "x m", "z m")
    return finished(figure)
