"""Where the index is lost: the P1S diagram, and the sums by zone and by cause."""

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pds.documents import Document, is_grounding
from pds.documents.stored import Source, as_document
from pds.report.diagrams import p1s_points
from pds.report.figures import views
from pds.report.figures.canvas import GRID, LOSS, SMALL, dress, finished, legend_below, new_figure, shortened
from pds.report.figures.grounding import grounding_losses
from pds.report.losses import loss_by_cause, loss_by_zone
from pds.report.style import CLASSES, MUTED

_MOST_CAUSES = 12
_ZONE_COUNTS = (
    ("1 zone", "o", "#0072b2"),
    ("2 zones", "s", "#d55e00"),
    ("3 zones", "^", "#00805d"),
    ("4 zones", "D", "#a0208f"),
    ("5 or more", "x", "#1c2530"),
)


def _say(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", size=SMALL + 1, color=MUTED)


def plot_p1s(source: Source, condition: str | None = None, side: str | None = None) -> Figure:
    """Draw p·r·v·(1 − s) of each damage along the ship.

    Args:
        source: A `Result`, a stored result, or the path of one.
        condition: One condition; by default ds, dp and dl together.
        side: port or starboard; by default both.

    Returns:
        A matplotlib figure.

    Raises:
        InputError: If the source holds no damages, or has no such condition or side.

    Examples:
        >>> import floodline
        >>> result = floodline.attained_index(floodline.load_ship(floodline.example_path("coaster")))
        >>> figure = floodline.plot_p1s(result)
    """
    document = views.document_with("damages", source)
    views.require_choice(document, condition, side)
    points = p1s_points(document, condition, side)
    figure = new_figure(3.3, f"P1S at {condition or 'ds, dp and dl'}, damage to {side or 'both sides'}")
    axes = figure.subplots()
    entries: list[tuple[Artist, str]] = []
    for count, (label, marker, colour) in enumerate(_ZONE_COUNTS, start=1):
        if own := [(p.position, p.loss) for p in points if min(p.zones, len(_ZONE_COUNTS)) == count]:
            x, y = zip(*own, strict=True)
            (line,) = axes.plot(x, y, ls="", marker=marker, ms=4, mfc="none", mec=colour, mew=0.7, clip_on=False)
            entries.append((line, label))
    if not points:
        _say(axes, "Every damage has s = 1")
    axes.set(xlim=(0.0, 1.0), ylim=(0.0, 1.06 * points[-1].loss if points else 1.0))
    axes.grid(color=GRID, lw=0.5)
    dress(axes, x="Middle of the damage, x / Ls from the aft terminal", y="p·r·v·(1 − s)")
    legend_below(figure, entries, len(_ZONE_COUNTS))
    return finished(figure)


def _by_zone(axes: Axes, document: Document) -> None:
    rows = loss_by_zone(document)
    zones = [row for row in rows if row.zone is not None]
    widths = [row.forward - row.aft for row in zones]
    axes.bar([row.aft for row in zones], [row.loss for row in zones], widths, align="edge", fc=LOSS, ec="white", lw=0.6)
    axes.set(xlim=views.span(document, 0), ylim=(0.0, None))
    axes.grid(axis="y", color=GRID, lw=0.5)
    rest = f" (a further {rows[-1].loss:.5f} is left out by max_zones)" if rows[-1].zone is None else ""
    dress(axes, x="x m", y="Lost index", title=f"By zone{rest}")
    views.number_zones(axes, document)


def _causes(document: Document) -> list[tuple[str, float, bool]]:
    """Label, loss, and whether an opening is to blame."""
    rows = [(shortened(row.label, 42), row.loss, row.opening is not None) for row in loss_by_cause(document)]
    if len(rows) <= _MOST_CAUSES:
        return rows
    rest = rows[_MOST_CAUSES - 1 :]
    return [*rows[: _MOST_CAUSES - 1], (f"{len(rest)} other causes", sum(loss for _, loss, _ in rest), False)]


def plot_losses(source: Source) -> Figure:
    """Draw 1 − A by zone and by cause. Openings, which can be raised, are hatched.

    A grounding index is drawn by the position, penetration and length of the breach.

    Args:
        source: A `Result`, a stored result, or the path of one.

    Returns:
        A matplotlib figure.

    Raises:
        InputError: If the source holds no damages.

    Examples:
        >>> import floodline
        >>> result = floodline.attained_index(floodline.load_ship(floodline.example_path("coaster")))
        >>> figure = floodline.plot_losses(result)
    """
    document = as_document(source)
    if is_grounding(document):
        return grounding_losses(views.document_with("drawing", document))
    document = views.document_with("damages", document)
    causes = _causes(document)
    height = 0.7 + 0.17 * max(len(causes), 2)
    figure = new_figure(2.3 + height, f"Lost index: 1 − A = {1.0 - document['A']:z.5f}")
    upper, lower = (
        part.subplots() for part in figure.subfigures(2, 1, height_ratios=[2.0, height], squeeze=False).flat
    )
    _by_zone(upper, document)
    bars = lower.barh(range(len(causes)), [loss for _, loss, _ in causes], 0.7, fc=LOSS)
    for bar, (_, _, is_opening) in zip(bars, causes, strict=True):
        if is_opening:
            bar.set(facecolor=CLASSES["lost"].colour, hatch="////", edgecolor="white", linewidth=0)
    lower.bar_label(bars, [f"{loss:.5f}" for _, loss, _ in causes], padding=3, size=SMALL)
    lower.set_yticks(range(len(causes)), [label for label, _, _ in causes], parse_math=False)
    lower.set(xlim=(0.0, 1.14 * max((loss for _, loss, _ in causes), default=1.0)), ylim=(len(causes) - 0.4, -0.6))
    if not causes:
        _say(lower, "Every damage has s = 1")
    dress(lower, x="Lost index", title="By cause")
    return finished(figure)
