"""Where a grounding index is lost: along the ship, by penetration and by length."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pds.documents import Document
from pds.documents.lookup import whose_densities
from pds.report.figures import views
from pds.report.figures.canvas import GRID, LOSS, SMALL, WIDTH, dress, finished, new_figure
from pds.report.grounding.content import BANDS
from pds.report.style import MUTED


def _bars(axes: Axes, document: Document, key: str) -> None:
    bands = document["losses"][key]
    starts, widths = [band["low"] for band in bands], [band["high"] - band["low"] for band in bands]
    axes.bar(starts, [band["loss"] for band in bands], widths, align="edge", fc=LOSS, ec="white", lw=0.6)
    axes.set_ylim(0.0, None)
    axes.grid(axis="y", color=GRID, lw=0.5)
    title, variable = BANDS[key]
    dress(axes, x=variable, y="Lost index", title=title)


def grounding_losses(document: Document) -> Figure:
    along, up = views.span(document, 0), views.span(document, 2)
    height = min(views.inches_high(along, up, WIDTH), 2.0)
    figure = new_figure(5.0 + height, f"Lost to grounding: 1 − A = {1.0 - document['A']:z.5f}")
    panels = figure.subplot_mosaic(
        [["ship", "ship"], ["by_position", "by_position"], ["by_penetration", "by_length"]],
        height_ratios=[height, 1.7, 1.7],
    )
    views.draw_profile(panels["ship"], document)
    views.draw_waterline(panels["ship"], document, document["conditions"]["ds"])
    panels["ship"].set(xlim=along, ylim=up)
    dress(panels["ship"], y="z m")
    for key in BANDS:
        _bars(panels[key], document, key)
    panels["by_position"].set_xlim(along)
    remark = f"No rule judges this index. The densities are {whose_densities(document)}."
    panels["ship"].set_title(remark, size=SMALL + 0.5, color=MUTED)
    return finished(figure)
