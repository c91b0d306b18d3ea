"""The intact criteria and the deterministic standards: their verdicts for the first page, and a chapter for each."""

from collections.abc import Iterator

from pds.documents import Document
from pds.report.chapters import Chapter, ChapterTable, chapters, verdicts
from pds.report.figures.canvas import shortened
from pds.report.figures.standards import plot_curves
from pds.report.findings import finding_groups
from pds.report.pdf.blocks import Block, banner, bullets, finding, heading, paragraph, picture, table
from pds.report.verdict import FAILS, WITHHELD

_WEATHER_PANELS = 6  # so that a figure fits a page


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
        yield picture(plot_curves(chapter.plots, "GZ curves, worst first"), chapter.plot_note)
    for start in range(0, len(chapter.weather), _WEATHER_PANELS):
        some = chapter.weather[start : start + _WEATHER_PANELS]
        yield picture(plot_curves(some, "Weather criterion"), chapter.weather_note)
    for part in chapter.tables:
        yield from _table(part)


def standards(document: Document) -> Iterator[Block]:
    for chapter in chapters(document):
        yield from chapter_blocks(chapter)
