"""The ship in profile, deck plans and sections."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation

from pds.documents import Document
from pds.documents.stored import Source
from pds.report.figures import views
from pds.report.figures.canvas import SMALL, WIDTH, dress, finished, legend_below, new_figure
from pds.report.style import MUTED, purpose_colour, purpose_name

SECTIONS_ACROSS = 4
_MOST_SECTIONS = 8
_VIEW_WIDTH = WIDTH - 0.6
_BARRIER: dict[str, Any] = {"color": "#a0208f", "linewidth": 0.7, "linestyle": (0, (3, 1.5))}
WATERLINES = {"ds": "-", "dp": "--", "dl": ":"}
_WATERLINE_WIDTH = 0.5  # points: on a long ship the three lie less than one apart

Entries = list[tuple[Artist, str]]


def _along(document: Document) -> views.Span:
    """The x of the profile and the plans, which line up, with space beyond the bow for the waterlines' names."""
    aft, forward = views.span(document, 0, openings=True)
    return aft, forward + 0.055 * (forward - aft)


def _number_rooms(axes: Axes, document: Document, cut: Document, inches_per_metre: float) -> None:
    """Each room's number, at the point furthest inside it, if there is space and no opening is there."""
    import shapely

    taken = [point for line in axes.lines if line.get_marker() != "None" for point in np.asarray(line.get_xydata())]
    for part in cut["rooms"]:
        lines = shapely.MultiLineString([[*ring, ring[0]] for ring in part["shape"]])
        area = shapely.build_area(shapely.node(lines))
        if area.is_empty:
            continue
        circle = shapely.maximum_inscribed_circle(area, 0.005 / inches_per_metre)
        roomy = area.centroid.within(area) and area.centroid.distance(lines) > 0.9 * circle.length
        x, y = area.centroid.coords[0] if roomy else circle.coords[0]
        label = str(part["room"] + 1)
        width, height = 0.048 * len(label) / inches_per_metre, 0.065 / inches_per_metre
        fits = area.contains(shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2))
        if fits and all(abs(x - a) > width or abs(y - b) > height for a, b in taken):
            backing = {"fc": purpose_colour(document["rooms"][part["room"]]["purpose"]), "lw": 0, "pad": 0.2}
            axes.text(x, y, label, size=SMALL - 1.5, ha="center", va="center_baseline", bbox=backing, zorder=5)
            taken.append((x, y))


def _name_waterlines(axes: Axes, ends: dict[str, np.ndarray]) -> None:
    """Beyond the bow and a line of type apart, each joined to its waterline."""
    names = sorted(ends, key=lambda name: ends[name][1])
    middle = axes.transData + ScaledTranslation(0.16, 0.0, axes.figure.dpi_scale_trans)
    leader = {"arrowstyle": "-", "color": views.WATER, "lw": 0.3, "shrinkA": 0, "shrinkB": 0, "relpos": (0.0, 0.5)}
    for step, name in enumerate(names, start=-1):
        axes.annotate(
            name,
            tuple(ends[name]),
            tuple(ends[names[1]]),
            textcoords=middle + ScaledTranslation(0.0, step * 1.3 * SMALL / 72.0, axes.figure.dpi_scale_trans),
            arrowprops=leader,
            annotation_clip=False,
            size=SMALL,
            va="center",
        )


def _lengthwise(strip: SubFigure) -> Axes:
    """With the label at a fixed distance, the views line up whatever the width of their numbers."""
    axes = strip.subplots()
    axes.yaxis.set_label_coords(-0.04, 0.5)
    return axes


def _leaks_near(document: Document, cuts: Sequence[Document], cut: Document, axis: int) -> list[Document]:
    """Those that the cut passes through, or comes nearer to than any other cut."""

    def distance(one: Document, leak: Document) -> float:
        at, (low, high) = one["xyz"[axis]], leak["bounds"]
        return float(max(low[axis] - at, at - high[axis], 0.0))

    leaks = document.get("leaks", ())
    return [leak for leak in leaks if distance(cut, leak) <= min(distance(other, leak) for other in cuts)]


def _profile(axes: Axes, document: Document, heights: views.Span) -> Entries:
    views.draw_profile(axes, document)
    axes.set(xlim=_along(document), ylim=heights, aspect="equal")
    dress(axes, y="z m", title="Profile, with zone numbers")
    views.number_zones(axes, document)
    entries: Entries = [(views.draw_zone_limits(axes, document), "Zone limit")]
    ends = {}
    for name, dashes in WATERLINES.items():
        row = document["conditions"][name]
        line = views.draw_waterline(axes, document, row, ls=dashes, lw=_WATERLINE_WIDTH)
        entries.append((line, f"{name} = {row['draught']:.2f} m"))
        ends[name] = np.asarray(line.get_xydata())[-1]
    _name_waterlines(axes, ends)
    entries += views.draw_leaks(axes, document.get("leaks", ()), (0, 2))
    return entries + views.draw_openings(axes, document["openings"], (0, 2))


def _plan(axes: Axes, document: Document, plan: Document) -> None:
    plans, (aft, forward) = document["drawing"]["plans"], _along(document)
    views.draw_cut(axes, document, plan)
    views.draw_zone_limits(axes, document)
    lines = [barrier["line"] for barrier in document["drawing"]["barriers"]]
    if plan is min(plans, key=lambda other: abs(other["z"] - document["conditions"]["ds"]["draught"])):
        axes.add_collection(LineCollection(lines, zorder=3, **_BARRIER), autolim=False)
    near = [o for o in document["openings"] if min(plans, key=lambda other: abs(other["z"] - o["at"][2])) is plan]
    views.draw_openings(axes, near, (0, 1))
    views.draw_leaks(axes, _leaks_near(document, plans, plan, 2), (0, 1))
    _number_rooms(axes, document, plan, _VIEW_WIDTH / (forward - aft))
    axes.set(xlim=(aft, forward), ylim=views.span(document, 1, openings=True), aspect="equal")
    dress(axes, y="y m", title=f"Plan at z = {plan['z']:.2f} m")


def _section(axes: Axes, document: Document, section: Document, heights: views.Span) -> None:
    starboard, port = views.span(document, 1, openings=True)
    zone = document["zones"][section["zone"] - 1]
    views.draw_cut(axes, document, section)
    for name, dashes in WATERLINES.items():
        level = views.water_level(document, document["conditions"][name], section["x"])
        axes.axhline(level, color=views.WATER, lw=_WATERLINE_WIDTH, ls=dashes, zorder=3)
    for barrier in document["drawing"]["barriers"]:
        if barrier["zone"] == section["zone"]:
            axes.axvline(barrier["line"][0][1], zorder=3, **_BARRIER)
    views.draw_openings(axes, [o for o in document["openings"] if zone["aft"] <= o["at"][0] <= zone["forward"]], (1, 2))
    views.draw_leaks(axes, _leaks_near(document, document["drawing"]["sections"], section, 0), (1, 2))
    _number_rooms(axes, document, section, (_VIEW_WIDTH / SECTIONS_ACROSS - 0.2) / (port - starboard))
    axes.set(xlim=(port, starboard), ylim=heights, aspect="equal")
    dress(axes, title=f"Zone {section['zone']}, x = {section['x']:z.1f}")


def row_heights(document: Document) -> tuple[float, float, float]:
    """Inches for the profile, a plan and a row of sections, with their titles."""
    x, y, z = _along(document), *(views.span(document, axis, openings=True) for axis in (1, 2))
    return (
        min(views.inches_high(x, z, _VIEW_WIDTH), 3.0) + 0.5,
        min(views.inches_high(x, y, _VIEW_WIDTH), 3.0) + 0.38,
        min(views.inches_high(y, z, _VIEW_WIDTH / SECTIONS_ACROSS - 0.1), 2.5) + 0.4,
    )


def draw_sheet(document: Document, *, profile: bool, plans: Sequence[Document], sections: Sequence[Document]) -> Figure:
    """Some of the views, with their legend. Sections look forward, so port is on the left."""
    section_rows = math.ceil(len(sections) / SECTIONS_ACROSS)
    counts = (int(profile), len(plans), section_rows)
    rows = [height for height, count in zip(row_heights(document), counts, strict=True) for _ in range(count)]
    figure = new_figure(sum(rows) + 1.0, f"Arrangement of {document['name']}")
    strips = iter(figure.subfigures(len(rows), 1, height_ratios=rows, squeeze=False)[:, 0])
    heights = views.span(document, 2, openings=True)
    # The legend is the same on every sheet, so without a profile its entries come from one that is not shown.
    entries = _profile(_lengthwise(next(strips)) if profile else Figure().subplots(), document, heights)
    for plan in plans:
        _plan(_lengthwise(next(strips)), document, plan)
    for row, strip in enumerate(strips):
        for place, axes in enumerate(strip.subplots(1, SECTIONS_ACROSS), start=row * SECTIONS_ACROSS):
            if place < len(sections):
                _section(axes, document, sections[place], heights)
                # All have the same scales, and ticks take most of the time of drawing.
                axes.locator_params(nbins=3)
                if place % SECTIONS_ACROSS:
                    axes.set_yticks([])
            else:
                axes.set_axis_off()
    purposes = dict.fromkeys(room["purpose"] for room in document["rooms"])
    swatches: Entries = [(Patch(fc=purpose_colour(name), ec=MUTED, lw=0.4), purpose_name(name)) for name in purposes]
    if document.get("unclaimed"):
        hatched = Patch(fc=purpose_colour("void"), ec=MUTED, lw=0.4, hatch=views.UNCLAIMED_HATCH)
        swatches.append((hatched, "Unclaimed space"))
    legend_below(figure, [*swatches, (Line2D([], [], **_BARRIER), "Barrier at ds"), *entries], 5)
    return finished(figure)


def plot_arrangement(source: Source) -> Figure:
    """Draw the profile, every deck plan and up to eight sections, coloured by purpose.

    Args:
        source: A `Ship`, a `Result`, a stored result, or the path of one.

    Returns:
        A matplotlib figure.

    Raises:
        InputError: If the source holds no drawing.

    Examples:
        >>> import floodline
        >>> ship = floodline.load_ship(floodline.example_path("coaster"))
        >>> figure = floodline.plot_arrangement(ship)
    """
    document = views.document_with("drawing", source)
    plans, sections = document["drawing"]["plans"], document["drawing"]["sections"]
    if len(sections) > _MOST_SECTIONS:
        sections = [sections[int((place + 0.5) * len(sections) / _MOST_SECTIONS)] for place in range(_MOST_SECTIONS)]
    return draw_sheet(document, profile=True, plans=plans[::-1], sections=sections)
