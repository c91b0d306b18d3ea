"""The GZ curves of a standard's cases, and the weather criterion's areas."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pds.report.chapters import Plot
from pds.report.figures.canvas import GRID, SMALL, dress, finished, legend_below, new_figure, shortened
from pds.report.style import INK, MUTED, WATER
from pds.report.weather import WeatherPlot

_AREAS = {"a": "#d9822b", "b": "#2e8b57"}
_LINES = {"lw1": ":", "lw2": "-"}


def _shade_range(axes: Axes, plot: Plot) -> None:
    within = np.linspace(*plot.span, 120)
    axes.fill_between(within, np.interp(within, *np.array(plot.points).T), color=WATER, alpha=0.18, linewidth=0)


def _shade_areas(axes: Axes, plot: WeatherPlot) -> dict[str, Artist]:
    drawn: dict[str, Artist] = {}
    for name, outline in plot.areas.items():
        (drawn[f"Area {name}"],) = axes.fill(*np.array(outline).T, color=_AREAS[name], alpha=0.4, linewidth=0)
    for name, lever in plot.levers.items():
        drawn[name] = axes.axhline(lever, color=INK, linewidth=0.7, linestyle=_LINES[name])
    for name, heel in plot.marks.items():
        axes.axvline(heel, color=MUTED, linewidth=0.6, linestyle="--")
        place = axes.get_xaxis_transform()
        axes.text(heel + 0.6, 0.98, name, transform=place, fontsize=SMALL, color=INK, va="top", rotation=90)
    return drawn


def plot_curves(plots: Sequence[Plot | WeatherPlot], title: str) -> Figure:
    """A panel for each. Those of the weather criterion are wider, for they run through upright."""
    has_weather = any(isinstance(plot, WeatherPlot) for plot in plots)
    columns = min(len(plots), 2) if has_weather else 3
    rows = -(-len(plots) // columns)
    figure = new_figure(0.3 + 1.85 * rows + 0.25 * has_weather + 1.5 * (columns == 1), title)
    entries: dict[str, Artist] = {}
    for place, plot in enumerate(plots, start=1):
        axes = figure.add_subplot(rows, columns, place)
        if isinstance(plot, WeatherPlot):
            entries |= _shade_areas(axes, plot)
            words = plot.summary
        else:
            _shade_range(axes, plot)
            words = shortened(plot.governing, 32)
        axes.plot(*np.array(plot.points).T, color=WATER, linewidth=1.2)
        axes.axhline(0.0, color=MUTED, linewidth=0.6)
        axes.grid(color=GRID, linewidth=0.5)
        axes.margins(x=0.0)
        status = ("weather " * isinstance(plot, WeatherPlot)) + ("pass" if plot.met else "FAIL")
        dress(axes, f"Heel to {plot.side}, °", "GZ, m", f"{shortened(plot.title, 26)}: {status}\n{words}")
    legend_below(figure, ((artist, name) for name, artist in sorted(entries.items())), 4)
    return finished(figure)
