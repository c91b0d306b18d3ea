"""A flooding over time: heel, draught and trim, each room's water, GM and s."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pds.documents import Document
from pds.documents.flooding_tables import wet_rooms
from pds.documents.simulations import as_simulation_document
from pds.report.figures.canvas import GRID, NORMAL, SMALL, dress, finished, new_figure, shortened, spaced
from pds.report.flooding_words import MODEL, cause_in_words, duration, event_in_words, outcome_in_words
from pds.report.style import INK, MUTED, WATER
from pds.report.time_axis import time_axis

if TYPE_CHECKING:
    from pds.simulation.single import Simulation

_COLOURS, _DASHES = (WATER, "#c8372d", "#2e8b57", "#d9822b", "#7a1fa2"), ("-", "--", "-.", ":")
_MOST_ROOMS, _MOST_EVENTS = 10, 20
_CURVES = {"heel": "Heel to starboard, °", "draught": "Draught, m", "trim": "Trim by head, m", "gm": "GM, m", "s": "s"}
_LEAST_SPAN = {"heel": 1.0, "draught": 0.1, "trim": 0.1, "gm": 0.1}  # so that rounding is not drawn as a curve


def _water(axes: Axes, places: np.ndarray, document: Document) -> None:
    rooms = list(wet_rooms(document).items())
    if rest := [water for _, water in rooms[_MOST_ROOMS:]]:
        rooms[_MOST_ROOMS:] = [(f"Other rooms ({len(rest)})", np.sum(rest, axis=0).tolist())]
    lines = [
        axes.plot(places, water, color=_COLOURS[n % len(_COLOURS)], ls=_DASHES[n % len(_DASHES)], lw=1.1)[0]
        for n, (_, water) in enumerate(rooms)
    ]
    if lines:
        names = [shortened(name, 32) for name, _ in rooms]
        legend = axes.legend(lines, names, loc="upper left", bbox_to_anchor=(1.02, 1.0), fontsize=SMALL, frameon=False)
        legend.set_in_layout(False)
    dress(axes, y="Water, m³")


def _listed_events(events: list[Document]) -> list[Document]:
    """If there are too many, the loss and the doors come before the rest."""
    order = ("lost", "heel_15", "door_collapses", "opening_under", "room_full")
    kept = sorted(range(len(events)), key=lambda n: order.index(events[n]["kind"]))[:_MOST_EVENTS]
    return [events[n] for n in sorted(kept)]


def _events(panels: list[Axes], events: list[Document], places: list[float], left_out: int) -> None:
    for axes in panels:
        axes.vlines(places, 0.0, 1.0, transform=axes.get_xaxis_transform(), color=MUTED, lw=0.5, ls=":")
    top, firsts = panels[0], spaced(places, 0.075)
    for first, stop in zip(firsts, [*firsts[1:], len(places)], strict=False):
        text = f"{first + 1}" if stop == first + 1 else f"{first + 1}–{stop}"
        top.text(places[first], 1.02, text, transform=top.get_xaxis_transform(), ha="center", va="bottom", size=SMALL)
    lines = [f"{n}. {duration(e['seconds'])}: {shortened(event_in_words(e), 36)}" for n, e in enumerate(events, 1)]
    text = "\n".join(lines + [f"Not marked: {left_out} more"] * bool(left_out))
    top.text(
        1.03, 1.0, text, transform=top.transAxes, va="top", size=SMALL, color=INK, linespacing=1.5, in_layout=False
    )


def plot_flooding(simulation: "Simulation | Document") -> Figure:
    """Heel, draught, trim, each room's water, GM and s over time, with the events numbered.

    The start of the time axis is stretched if much happens in the first moments of a long flooding.

    Args:
        simulation: What `simulate` returns, or the content of simulation.json.

    Returns:
        A matplotlib figure.

    Raises:
        InputError: If a document is not that of a flooding in time.

    Examples:
        >>> import floodline
        >>> ship = floodline.load_ship(floodline.example_path("ropax"))
        >>> len(floodline.plot_flooding(floodline.simulate(ship, holes=["Wing 2 S@60,-10,3:1.5"])).axes)
        6
    """
    document = as_simulation_document(simulation)
    axis = time_axis(document)
    figure = new_figure(7.4, f"{document['name']}: {cause_in_words(document)}")
    figure.get_layout_engine().set(rect=(0.0, 0.0, 0.64, 1.0))  # type: ignore[union-attr, call-arg]
    keys, places = ("heel", "draught", "trim", "water", "gm", "s"), axis.shares(document["times"])
    panels = list(figure.subplots(len(keys), sharex=True, height_ratios=[1.5, 1, 1, 2, 1, 1]))
    for key, axes in zip(keys, panels, strict=True):
        axes.grid(axis="y", color=GRID, lw=0.5)
        if key == "water":
            _water(axes, places, document)
            continue
        axes.plot(places, np.array(document[key], dtype=float), color=WATER, lw=1.3)
        low, high = axes.get_ylim()
        more = 0.5 * max(_LEAST_SPAN.get(key, 0.0) - (high - low), 0.0)
        axes.set_ylim((-0.05, 1.05) if key == "s" else (low - more, high + more))
        dress(axes, y=_CURVES[key])
    events = _listed_events(document["events"])
    _events(panels, events, axis.shares([e["seconds"] for e in events]).tolist(), len(document["events"]) - len(events))
    panels[-1].set_xticks(axis.shares([time for time, _ in axis.ticks]), [text for _, text in axis.ticks])
    panels[-1].set_xlim(0.0, 1.01)
    scale = ", with the start stretched" if axis.knee else ""
    dress(panels[-1], x=f"Time from the damage{scale}\n{MODEL}", y=_CURVES["s"])
    panels[0].set_title(outcome_in_words(document), size=NORMAL, loc="left", color=INK, pad=14)
    figure.align_ylabels()
    return finished(figure)
