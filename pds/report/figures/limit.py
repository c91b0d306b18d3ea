"""The limiting curve as least GM and as greatest KG, with its components and the named loadings."""

import itertools
import textwrap
from collections.abc import Callable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pds.documents import Document
from pds.report.figures.canvas import GRID, SMALL, dress, finished, legend_below, new_figure, shortened
from pds.report.style import CLASSES, INK, MUTED, WATER

_RED, _GREEN = CLASSES["lost"].colour, "#2e8b57"
_LINES = ((WATER, "--"), ("#d9822b", ":"), ("#8a5fbf", "-."), ("#1a9e9e", (0, (5, 1))), ("#a3763d", (0, (1, 1))))
_MARKERS = {"within": ("o", _GREEN, _GREEN), "fails": ("X", _RED, _RED), "not covered": ("D", "white", MUTED)}
_MOST_LISTED = 16  # loadings in the legend

Entries = list[tuple[Artist, str]]


def _draw_curves(axes: Axes, limit: Document, shown: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> Entries:
    points = limit["envelope"]
    draughts, kmt, least, most = (
        np.array([point[key] for point in points], dtype=float) for key in ("draught", "kmt", "gm", "greatest_gm")
    )
    (line,) = axes.plot(draughts, shown(least, kmt), color=INK, lw=2.2, marker="o", ms=3, zorder=2, gid="envelope")
    entries: Entries = [(line, "Limiting curve")]
    for (name, title), (colour, dashes) in zip(limit["components"].items(), itertools.cycle(_LINES)):
        own = np.array([point["components"].get(name, {}).get("gm") for point in points], dtype=float)
        (line,) = axes.plot(draughts, shown(own, kmt), color=colour, ls=dashes, lw=1.1, zorder=3)
        entries.append((line, shortened(title, 40) + ": no GM meets it" * bool(np.isnan(own).all())))
    if np.isfinite(most).any():
        (line,) = axes.plot(draughts, shown(most, kmt), color=_RED, lw=1.4, marker="v", ms=3, zorder=2)
        entries.append((line, "Greatest GM, least KG"))
    # The curve gives no limit as far as the next point that has one.
    edges = np.concatenate([draughts[:1], draughts, draughts[-1:]])
    bands = [
        axes.axvspan(edges[place], edges[place + 2], facecolor="#f8e3e1", lw=0, zorder=0)
        for place in np.flatnonzero(np.isnan(least))
    ]
    return entries + [(band, "No limit: no GM meets every component") for band in bands[:1]]


def _draw_loadings(axes: Axes, limit: Document, key: str) -> Entries:
    entries: Entries = []
    for number, loading in enumerate(limit["loadings"], start=1):
        marker, face, edge = _MARKERS[loading["status"]]
        place = loading["draught"], loading[key]
        (line,) = axes.plot(*place, ls="", marker=marker, mfc=face, mec=edge, ms=5, zorder=5)
        axes.annotate(str(number), place, xytext=(4, 3), textcoords="offset points", size=SMALL, color=INK)
        words = loading["status"] if loading["margin"] is None else f"margin {loading['margin']:+.3f} m"
        entries.append((line, f"{number}  {shortened(loading['name'], 24)}: {words}"))
    return entries[:_MOST_LISTED]


def _shade_outside(axes: Axes, limit: Document, key: str) -> None:
    """The side of the curve on which a loading fails."""
    draughts, own = (np.array([point[name] for point in limit["envelope"]], dtype=float) for name in ("draught", key))
    bottom, top = axes.get_ylim()
    axes.fill_between(draughts, own, bottom if key == "gm" else top, color=MUTED, alpha=0.12, lw=0, zorder=0.5)
    axes.set_ylim(bottom, top)


def _cautions(limit: Document) -> list[str]:
    """Lines that must stay with the figure when it is passed on alone."""
    texts = [f"NOT CHECKED: {item}." for item in limit.get("envelope_lacking", ())]
    if limit["feasible"] and limit.get("verdict") == "withheld":
        texts.insert(0, "VERDICT WITHHELD at these GMs: do not load by this curve until that is settled.")
    return textwrap.wrap(" ".join(texts), 115, max_lines=5)


def plot_limit(limit: Document) -> Figure:
    """Draw what `limit_document` gives, or `floodline limit-gm --json`."""
    figure = new_figure(6.6, f"Limiting curve: {limit['name']}")
    upper, lower = figure.subplots(2, sharex=True)
    dress(upper, y="GM after free surfaces, m", title="\n".join([*_cautions(limit), "Least GM: load above the curve"]))
    # KMt is not linear in the draught, so a straight line in KG can lie too high.
    advice = "Greatest KG: load below the curve. Between its points, go by the GM"
    dress(lower, x="Draught, m", y="KG after free surfaces, m", title=advice)
    entries: Entries = []
    for axes, key, shown in ((upper, "gm", lambda gm, _: gm), (lower, "kg", lambda gm, kmt: kmt - gm)):
        axes.grid(color=GRID, lw=0.5)
        axes.margins(0.04, 0.1)
        for name, condition in limit["conditions"].items():
            axes.axvline(condition["draught"], color=MUTED, lw=0.5, ls=(0, (4, 3)), zorder=1)
            place = {"xy": (condition["draught"], 0.0), "xycoords": axes.get_xaxis_transform()}
            axes.annotate(name, xytext=(2, 2), textcoords="offset points", size=SMALL, color=MUTED, **place)
        entries = _draw_curves(axes, limit, shown) if limit["envelope"] else []
        entries += _draw_loadings(axes, limit, key)
        if limit["envelope"]:
            _shade_outside(axes, limit, key)
        else:
            axes.text(0.5, 0.8, "No curve: no GM meets the damage rules", ha="center", transform=axes.transAxes)
    legend_below(figure, entries, 3)
    return finished(figure)
