"""One damage: its flooded rooms, its floating position and its GZ curve."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path

from hydro.errors import InputError
from pds.documents import Document
from pds.documents.lookup import conditions_of
from pds.documents.stored import Source
from pds.report.diagrams import curve_points
from pds.report.figures import views
from pds.report.figures.canvas import WIDTH, dress, finished, legend_below, new_figure, shortened
from pds.report.figures.gz import draw_curve
from pds.report.style import CLASSES, FLOODED, INK, MUTED, WATER, cause_name

_WET: dict[str, Any] = {"facecolor": FLOODED, "hatch": ""}
_DRY: dict[str, Any] = {"facecolor": "#cfe5f7", "hatch": ""}
_FULL: dict[str, Any] = {"facecolor": "#d5d9de", "hatch": "xxxx"}
_INTACT: dict[str, Any] = {"color": MUTED, "ls": "--", "lw": 0.7, "zorder": 3}
_Line = tuple[Any, Any]  # its two ends along the view, and its heights there


def _find(document: Document, name: str) -> Document:
    for row in (*document["damages"], *document["prescribed_damages"]):
        if row["name"].casefold() == name.casefold():
            return row
    raise InputError(f"there is no case {name!r}. Use a name from cases.csv, such as {document['damages'][0]['name']}.")


def _has_sea_level(row: Document) -> bool:
    """Whether the water in the flooded rooms is known to stand as high as outside: not while some are filling."""
    return row["draught"] is not None and not row.get("filling")


def _flood(
    axes: Axes, document: Document, row: Document, shapes: dict[int, views.Shape], sea: _Line | None = None
) -> None:
    """With the line of the `sea`, the flooded rooms are pale above it."""
    named = {document["rooms"][place]["name"]: shape for place, shape in shapes.items()}
    wet = [name for name in row["flooded"] if name not in row["full_tanks"]]
    for names, style in ((row["full_tanks"], _FULL), *[(wet, _DRY)] * bool(sea), (wet, _WET)):
        if shown := [named[name] for name in names if name in named]:
            views.fill(axes, shown, style["facecolor"], hatch=style["hatch"], edgecolors=INK, alpha=0.8, zorder=1.5)
            if sea and style is _WET:
                (left, right), levels = sea
                bottom = min(*levels, views.span(document, 2)[0]) - 1.0
                below = Path(
                    [(left, bottom), (left, levels[0]), (right, levels[1]), (right, bottom), (left, bottom)],
                    closed=True,
                )
                axes.collections[-1].set_clip_path(below, axes.transData)


def _ring_limiting_opening(axes: Axes, document: Document, row: Document, up: int) -> list[tuple[Artist, str]]:
    ring: dict[str, Any] = {"ls": "", "marker": "o", "ms": 9, "mfc": "none", "mec": CLASSES["lost"].colour, "mew": 1.3}
    return [
        (axes.plot(one["at"][0], one["at"][up], zorder=5, **ring)[0], f"{shortened(one['name'], 30)} limits s")
        for one in document["openings"]
        if one["name"] == row["limiting_opening"]
    ]


def _section(axes: Axes, document: Document, row: Document) -> None:
    """The stored section that cuts most flooded rooms, nearest the middle of the damage."""
    flooded, middle = set(row["flooded"]), 0.5 * (row["aft"] + row["forward"])

    def merit(cut: Document) -> tuple[int, float]:
        return sum(document["rooms"][part["room"]]["name"] in flooded for part in cut["rooms"]), -abs(cut["x"] - middle)

    cut = max(document["drawing"]["sections"], key=merit)
    shapes = {part["room"]: part["shape"] for part in cut["rooms"]}
    views.draw_hull(axes, cut["hull"])
    views.fill(axes, shapes.values(), "none")
    sides, intact = views.span(document, 1, openings=True)[::-1], conditions_of(document)[row["condition"]]
    sea = (sides, views.water_level(document, row, cut["x"], sides)) if _has_sea_level(row) else None
    _flood(axes, document, row, shapes, sea)
    axes.plot(sides, views.water_level(document, intact, cut["x"], sides), **_INTACT)
    if row["draught"] is not None:
        axes.plot(sides, views.water_level(document, row, cut["x"], sides), color=WATER, lw=1.3, zorder=3, gid="water")
    axes.set(xlim=sides, ylim=views.span(document, 2, openings=True), aspect="equal")
    dress(axes, x="port    y m    starboard", y="z m", title=f"Section at x = {cut['x']:z.1f} m")


def _curve(axes: Axes, document: Document, row: Document) -> list[tuple[Artist, str]]:
    if row["curve"] is None:
        return draw_curve(axes, [], row, -1 if row["side"] == "port" else 1, [])
    curve = document["curves"][row["curve"]]
    openings = [(document["openings"][place]["name"], heel) for place, heel in curve["openings"]]
    return draw_curve(axes, curve_points(curve), row, curve["side"], openings)


def draw_case(document: Document, row: Document) -> Figure:
    x, y, z = (views.span(document, axis, openings=True) for axis in range(3))
    heights = [min(views.inches_high(x, other, WIDTH - 0.6), 1.2) + 0.4 for other in (z, y)]
    outcome = f", {cause_name(row['outcome']).lower()}" if row["heel"] is None else ""
    figure = new_figure(sum(heights) + 2.8, f"{row['name']}: s = {row['s']:.4f}{outcome}")
    upper, lower = figure.subfigures(2, 1, height_ratios=[sum(heights), 2.0], squeeze=False).flat
    profile, plan = upper.subplots(2, 1, sharex=True, height_ratios=[height - 0.4 for height in heights])
    section, curve = lower.subplots(1, 2, width_ratios=[2, 3])

    drawing = document["drawing"]
    views.draw_profile(profile, document, coloured=False)
    views.draw_hull(plan, drawing["hull"]["plan"])
    views.draw_zone_limits(plan, document)
    for axes, view, limits, up in ((profile, "profile", z, 2), (plan, "plan", y, 1)):
        sea = (x, views.water_level(document, row, x)) if axes is profile and _has_sea_level(row) else None
        _flood(axes, document, row, {place: room[view] for place, room in enumerate(drawing["rooms"])}, sea)
        markers = views.draw_openings(axes, document["openings"], (0, up))
        markers += _ring_limiting_opening(axes, document, row, up)
        axes.set(xlim=x, ylim=limits)
        dress(axes, y=f"{'xyz'[up]} m", title=view.capitalize())
    entries: list[tuple[Artist, str]] = [(Patch(**_WET, ec=INK, lw=0.3), "Flooded")]
    if _has_sea_level(row):
        entries.append((Patch(**_DRY, ec=INK, lw=0.3), "Flooded room above the water"))
    if row["full_tanks"]:
        entries.append((Patch(**_FULL, ec=INK, lw=0.3), "Tank taken as full"))
    intact = conditions_of(document)[row["condition"]]
    entries.append((views.draw_waterline(profile, document, intact, **_INTACT), "Intact waterline"))
    if row["draught"] is not None:
        entries.append((views.draw_waterline(profile, document, row, lw=1.3), "Damaged waterline"))
    _section(section, document, row)
    legend_below(figure, [*entries, *markers, *_curve(curve, document, row)], 3)
    return finished(figure)


def plot_case(source: Source, name: str) -> Figure:
    """Draw the ship afloat after one damage, at its worst final stage, with her GZ curve.

    Args:
        source: A `Result`, a stored result, or the path of one.
        name: Of a damage, or of a case of regulation 8 or 9.

    Returns:
        A matplotlib figure.

    Raises:
        InputError: If the source has no damage of that name.

    Examples:
        >>> import floodline
        >>> result = floodline.attained_index(floodline.load_ship(floodline.example_path("coaster")))
        >>> figure = floodline.plot_case(result, "DL/SDSP1.1.1")
    """
    document = views.document_with("damages", source)
    return draw_case(document, _find(document, name))
