"""The probability of loss against time, and the doors and openings by what they cost."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from pds.documents import Document
from pds.report.figures.canvas import GRID, SMALL, dress, finished, new_figure, shortened
from pds.report.flooding_words import duration, passages_in_words
from pds.report.style import CLASSES, INK, MUTED, WATER

_MOST_BARS = 12
_TICKS = {1: "1 s", 10: "10 s", 60: "1 min", 600: "10 min", 1800: "30 min", 10_800: "3 h", 86_400: "24 h"}
_RED = CLASSES["lost"].colour


def _curve(axes: Axes, events: list[tuple[float, float]], start: float, until: float, label: str, colour: str) -> None:
    times, shares = np.array(sorted([(0.0, 0.0), *events, (until, 0.0)])).T
    axes.step(np.maximum(times, start), shares.cumsum(), where="post", label=label, color=colour, linewidth=1.3)


def _against_time(axes: Axes, document: Document) -> None:
    until, rows = document["until"], document["damages"]
    start = min(1.0, 0.01 * until)
    steep = [(row["heel_15_seconds"], row["probability"]) for row in rows if row["heel_15_seconds"] is not None]
    axes.axhline(document["one_minus_A"], color=INK, linestyle="--", linewidth=0.8, label="1 - A")
    _curve(axes, steep, start, until, "Heel has passed 15°", WATER)
    _curve(axes, [(row["seconds"], row["probability"]) for row in rows if row["lost"]], start, until, "Lost", _RED)
    axes.set(xscale="log", xlim=(start, until), ylim=(0.0, None))
    ticks = {time: label for time, label in _TICKS.items() if time <= until} or {until: f"{until:g} s"}
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.grid(color=GRID)
    axes.legend(fontsize=SMALL, frameon=False, ncols=3, loc="lower right", bbox_to_anchor=(1.0, 1.0), borderpad=0.0)
    dress(axes, "Time from the collision", "Probability, given a collision", "Calm water, no roll: no verdict")


def _ranking(axes: Axes, costs: list[Document], until: float) -> None:
    places = np.arange(len(costs))
    axes.barh(places - 0.2, [cost["by_the_end"] for cost in costs], 0.4, color=_RED, label=f"within {duration(until)}")
    if until > 10_800.0:
        axes.barh(places + 0.2, [cost["within_3_hours"] for cost in costs], 0.4, color=MUTED, label="within 3 h")
    axes.set_yticks(places, [shortened(passages_in_words(cost["names"]), 50) for cost in costs])
    axes.invert_yaxis()
    axes.grid(axis="x", color=GRID)
    axes.legend(fontsize=SMALL, frameon=False, loc="lower right")
    dress(axes, "Fall in the probability of loss", title="If it were watertight")


def time_to_loss_figure(document: Document) -> Figure:
    costs = [cost for cost in document["ranking"] if cost["by_the_end"] or cost["within_3_hours"]][:_MOST_BARS]
    heights = [3.0, 0.9 + 0.22 * len(costs)][: 1 + bool(costs)]
    figure = new_figure(sum(heights), f"{document['name']}: time to loss at {', '.join(document['weights'])}")
    panels = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    _against_time(panels[0].subplots(), document)
    if costs:
        _ranking(panels[1].subplots(), costs, document["until"])
    return finished(figure)
