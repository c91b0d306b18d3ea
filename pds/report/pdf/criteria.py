"""The intact criteria and the deterministic standards: their verdicts for the first page, and a chapter for each."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from pds.documents import Document
from pds.report.chapters import Chapter, ChapterTable, Plot, chapters, verdicts
from pds.report.figures.canvas import GRID, dress, finished, new_figure, shortened
from pds.report.findings import finding_groups
from pds.report.pdf.blocks import Block, banner, bullets, finding, heading, paragraph, picture, table
from pds.report.style import MUTED, WATER
from pds.report.verdict import FAILS, WITHHELD

_COLUMNS = 3


def overview(document: Document) -> Iterator[Block]:
    rows = verdicts(document)
    if not rows:
        return
    failed = [place for place, (_, verdict) in enumerate(rows) if verdict.status == FAILS]
    for status, link in ((FAILS, "with"), (WITHHELD, "for")):
        if places := [place for place, (_, verdict) in enumerate(rows) if verdict.status == status]:
            names = ", ".join(document["standards"][place]["standard"] for place in places)
            apart = "This is apart from the probabilistic verdict above."
            yield banner(f"{status} {link} {names}", apart, rows[places[0]][1].tone)
    yield table(
        ["*Separate verdict", "<Status", "*Basis"],
        ([title, verdict.status, verdict.reason] for title, verdict in rows),
        flagged=failed,
    )


def withholding(document: Document) -> Iterator[Block]:
    for standard in document.get("standards", ()):
        yield from (finding(group, standard["standard"]) for group in finding_groups(standard) if group.withholds)


def _curves(plots: list[Plot]) -> Figure:
    rows = -(-len(plots) // _COLUMNS)
    figure = new_figure(0.3 + 1.85 * rows, "GZ curves, worst first")
    for place, plot in enumerate(plots, start=1):
        axes, (heels, levers) = figure.add_subplot(rows, _COLUMNS, place), np.array(plot.points).T
        within = np.linspace(*plot.span, 120)
        axes.fill_between(within, np.interp(within, heels, levers), color=WATER, alpha=0.18, linewidth=0)
        axes.plot(heels, levers, color=WATER, linewidth=1.2)
        axes.axhline(0.0, color=MUTED, linewidth=0.6)
        axes.grid(color=GRID, linewidth=0.5)
        axes.margins(x=0.0)
        title = f"{shortened(plot.title, 26)}: {'pass' if plot.met else 'FAIL'}\n{shortened(plot.governing, 32)}"
        dress(axes, f"Heel to {plot.side}, °", "GZ, m", title)
    return finished(figure)


def _table(part: ChapterTable) -> Iterator[Block]:
    yield heading(part.title, level=3)
    if part.note:
        yield paragraph(part.note, small=True)
    yield table([text.replace("|", "\n") for text in part.headings], part.rows, flagged=part.failed)


def chapter_blocks(chapter: Chapter) -> Iterator[Block]:
    yield heading(shortened(chapter.title, 90), level=1, new_page=True)
    yield banner(chapter.verdict.title, chapter.verdict.reason, chapter.verdict.tone)
    yield from map(finding, chapter.findings)
    for title, items in chapter.remarks.items():
        yield heading(title, level=3)
        yield bullets(items)
    yield from _table(chapter.criteria)
    if chapter.plots:
        yield picture(_curves(chapter.plots), chapter.plot_note)
    for part in chapter.tables:
        yield from _table(part)


def standards(document: Document) -> Iterator[Block]:
    for chapter in chapters(document):
        yield from chapter_blocks(chapter)
