"""A study's plot: curves for one key, a contour map for two, and a panel for each key beyond that."""

import io
import math
import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pds.documents import Document

_INK, _RED, _GREY = "#14283c", "#c62828", "#808080"
_PARTIALS = {"As": "#0072b2", "Ap": "#009e73", "Al": "#e69f00"}
_WITHHELD = {"marker": "D", "markersize": 8, "fillstyle": "none", "color": "#cc79a7"}
_MOST_PANELS = 12
_WIDTH = 9.0  # inches


def _column(rows: list[Document], key: str) -> np.ndarray:
    return np.array([row[key] for row in rows], dtype=float)


def _failing(rows: list[Document]) -> np.ndarray:
    return np.array([bool(row["unmet"]) for row in rows])


def _withheld(rows: list[Document]) -> np.ndarray:
    return np.array([row["verdict"] == "withheld" and not row["unmet"] for row in rows])


def _is_numeric(values: list[Any]) -> bool:
    return not any(isinstance(value, str | bool) for value in values)


def _positions(panel: Axes, name: str, values: list[Any], rows: list[Document]) -> np.ndarray:
    """Each row's place along the horizontal axis, which this labels."""
    panel.set_xlabel(f"{name:.90}")
    panel.grid(alpha=0.25)
    if _is_numeric(values):
        return np.array([row["values"][name] for row in rows], dtype=float)
    panel.set_xticks(range(len(values)), [f"{value!s:.30}" for value in values])
    return np.array([values.index(row["values"][name]) for row in rows], dtype=float)


def _mark(panel: Axes, x: np.ndarray, y: np.ndarray, chosen: np.ndarray, label: str, **style: Any) -> None:
    if chosen.any():
        panel.plot(x[chosen], y[chosen], linestyle="", label=label, clip_on=False, **style)


def _curves(panel: Axes, name: str, values: list[Any], rows: list[Document]) -> None:
    rows = sorted(rows, key=lambda row: row["values"][name]) if _is_numeric(values) else rows
    x, attained = _positions(panel, name, values, rows), _column(rows, "A")
    line = "-" if _is_numeric(values) else ""
    panel.plot(x, attained, f"o{line}", color=_INK, linewidth=2.2, markersize=4, label="A", zorder=3)
    for (key, colour), marker in zip(_PARTIALS.items(), "vs^", strict=True):
        panel.plot(x, _column(rows, key), marker + line, color=colour, linewidth=1, markersize=3.5, label=key)
    panel.plot(x, _column(rows, "R"), "_-", color=_RED, label="R")
    panel.plot(x, _column(rows, "partial_floor"), ":", color=_RED, label="Required partial index")
    ring = {"marker": "o", "markersize": 10, "fillstyle": "none", "color": _RED}
    _mark(panel, x, attained, _failing(rows), "A requirement is not met", **ring)
    _mark(panel, x, attained, _withheld(rows), "Verdict withheld", **_WITHHELD)
    floor = np.full(len(x), panel.get_ylim()[0])
    _mark(panel, x, floor, np.isnan(attained), "Invalid", marker="x", color=_GREY)
    panel.set_ylabel("Index")


def _contours(figure: Figure, axes: dict[str, list[Any]], rows: list[Document]) -> None:
    panel, (first, second) = figure.subplots(), axes
    rows = sorted(rows, key=lambda row: (row["values"][first], row["values"][second]))
    shape = (len(axes[first]), len(axes[second]))
    x, y = (np.array([row["values"][name] for row in rows], dtype=float).reshape(shape) for name in axes)
    attained = _column(rows, "A").reshape(shape)
    margin, valid = attained - _column(rows, "R").reshape(shape), ~np.isnan(attained)
    if valid.any():
        figure.colorbar(panel.contourf(x, y, attained, levels=12, cmap="YlGnBu", alpha=0.85), label="A")
        if margin[valid].min() < 0.0 < margin[valid].max():
            panel.contour(x, y, margin, levels=[0.0], colors=_RED, linewidths=2)
            panel.plot([], [], color=_RED, linewidth=2, label="A = R")
        else:
            panel.set_title(f"A is {'below' if margin[valid].min() < 0.0 else 'above'} R throughout", fontsize=10)
        best = attained == attained[valid].max()
        star = {"marker": "*", "markersize": 14, "color": "white", "markeredgecolor": _INK, "zorder": 4}
        _mark(panel, x, y, best, f"Highest A, {attained[valid].max():.5f}", **star)
    failing, withheld = _failing(rows).reshape(shape), _withheld(rows).reshape(shape)
    _mark(panel, x, y, valid & ~failing & ~withheld, "Requirements met", marker=".", color=_INK)
    _mark(panel, x, y, withheld, "Verdict withheld", **_WITHHELD)
    _mark(panel, x, y, failing, "A requirement is not met", marker="o", markersize=4, fillstyle="none", color=_RED)
    _mark(panel, x, y, ~valid, "Invalid", marker="x", color=_GREY)
    panel.set(xlabel=f"{first:.90}", ylabel=f"{second:.70}")


def _panels(figure: Figure, axes: dict[str, list[Any]], document: Document) -> None:
    rows, names = document["rows"], list(axes)[:_MOST_PANELS]
    key, label = ("required_gm", "Required GM, m") if document.get("objective") == "gm" else ("A", "A")
    columns = min(len(names), 2 if len(names) == 4 else 3)
    lines = math.ceil(len(names) / columns)
    figure.set_figheight(max(5.5, 2.8 * lines))
    y, rejected = _column(rows, key), np.array([bool(row.get("rejected")) for row in rows])
    for number, name in enumerate(names):
        panel = figure.add_subplot(lines, columns, number + 1, ylabel="" if number % columns else label)
        x = _positions(panel, name, axes[name], rows)
        _mark(panel, x, y, ~rejected, "Variants", marker=".", color=_PARTIALS["As"], alpha=0.5)
        _mark(panel, x, y, ~rejected & _withheld(rows), "Verdict withheld", **_WITHHELD)
        if key == "A":
            panel.plot(np.sort(x), _column(rows, "R")[np.argsort(x)], "_", color=_RED, label="R")
        for which, marker, colour in (("given", "s", _PARTIALS["Al"]), ("best", "*", _INK)):
            if (row := document.get(which)) and None not in (row[key], row["values"][name]):
                panel.plot(row["values"][name], row[key], marker, color=colour, markersize=10, label=which.title())


def figure_of(document: Document) -> Figure:
    figure = Figure(figsize=(_WIDTH, 5.5), layout="constrained")
    axes = {name: values for name, values in document["axes"].items() if len(values) > 1}
    axes = axes or dict(list(document["axes"].items())[:1])
    is_sweep = "objective" not in document
    if is_sweep and len(axes) == 1:
        _curves(figure.subplots(), *next(iter(axes.items())), document["rows"])
    elif is_sweep and len(axes) == 2 and all(map(_is_numeric, axes.values())):
        _contours(figure, axes, document["rows"])
    else:
        _panels(figure, axes, document)
    figure.suptitle(f"{document['name']:.80}" + (" (the ship file holds guesses)" if document["guessed"] else ""))
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    return figure


def plot_of(document: Document, inches: tuple[float, float] | None = None) -> bytes:
    """As PNG. Names stay text: a $ in one starts no formula."""
    content = io.BytesIO()
    with matplotlib.rc_context({"text.parse_math": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = figure_of(document)
        if inches:
            figure.set_size_inches(inches)
        figure.savefig(content, format="png", dpi=130 * _WIDTH / figure.get_figwidth())
    return content.getvalue()
