"""What every figure shares. Nothing here touches pyplot or matplotlib's settings."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from hydro.errors import InputError
from pds.report.style import INK, MUTED

# Inches: the text width of an A4 report, so that type is printed at its stated size.
WIDTH = 7.1
SMALL, NORMAL = 6.5, 8.0
GRID, LOSS = "#dde2e7", "#7d8b9b"

# Without a date, the same figure gives the same file.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def new_figure(height: float, title: str) -> Figure:
    figure = Figure(figsize=(WIDTH, height), layout="constrained", facecolor="white")
    figure.suptitle(shortened(title, 90), fontsize=NORMAL + 1, fontweight="bold", color=INK)
    return figure


def shortened(text: str, most: int) -> str:
    """One line, cut in the middle: names often differ only at their ends."""
    text = " ".join(text.split())
    tail = most // 3
    return text if len(text) <= most else f"{text[: most - tail - 1]}…{text[-tail:]}"


def dress(axes: Axes, x: str = "", y: str = "", title: str = "") -> None:
    axes.set_xlabel(x, fontsize=SMALL + 0.5, color=INK)
    axes.set_ylabel(y, fontsize=SMALL + 0.5, color=INK)
    axes.set_title(title, fontsize=NORMAL - 0.5, loc="left", color=INK, pad=3)
    axes.tick_params(labelsize=SMALL, colors=MUTED, length=2, pad=2)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(MUTED)
    axes.set_axisbelow(True)


def legend_below(figure: Figure, entries: Iterable[tuple[Artist, str]], columns: int) -> None:
    if pairs := list(entries):
        handles, labels = zip(*pairs, strict=True)
        figure.legend(handles, labels, loc="outside lower center", ncols=columns, fontsize=SMALL, frameon=False)


def spaced(positions: Sequence[float], gap: float) -> list[int]:
    """Which of these rising positions can be labelled, at least `gap` apart."""
    kept: list[int] = []
    for place, position in enumerate(positions):
        if not kept or position - positions[kept[-1]] >= gap:
            kept.append(place)
    return kept


def finished(figure: Figure) -> Figure:
    """Every figure ends here, so that a name with dollar signs is not read as a formula."""
    for text in figure.findobj(Text):
        text.set(parse_math=False, usetex=False)
    return figure


def figure_bytes(figure: Figure, suffix: str) -> bytes:
    """The content of a `.png`, `.svg` or `.pdf` file. The dot and the letter case are free."""
    form = suffix.lower().removeprefix(".")
    if form not in _METADATA:
        raise InputError(f"a figure cannot be written as {suffix!r}. End the file's name in .png, .svg or .pdf.")
    content = io.BytesIO()
    figure.savefig(content, format=form, dpi=200, metadata=_METADATA[form])
    return content.getvalue()
