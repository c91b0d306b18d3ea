"""The pieces that a report is made of. They are plain data, which `layout.typ` sets: no text is ever markup."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure

from pds.documents import Document
from pds.report.figures import figure_bytes
from pds.report.findings import FindingGroup
from pds.report.style import MISSING, number
from pds.report.verdict import Tone

Block = dict[str, Any]
Cell = str | Block  # text, or a `page_of`


@dataclass(frozen=True)
class Section:
    """A numbered chapter. One that yields no block is left out, and one with no title brings its own headings."""

    title: str | None
    blocks: Callable[[Document], Iterable[Block]]
    new_page: bool = True


def section_blocks(sections: Iterable[Section], document: Document) -> Iterator[Block]:
    for section in sections:
        content = list(section.blocks(document))
        if content and section.title:
            yield heading(section.title, level=1, new_page=section.new_page)
        yield from content


def numbers(values: Iterable[float | None], decimals: int = 3) -> str:
    return ", ".join(number(value, decimals) for value in values) or MISSING


def heading(text: str, *, level: int = 2, new_page: bool = False) -> Block:
    """The contents list levels 1 and 2."""
    return {"kind": "heading", "text": text, "level": level, "new_page": new_page}


def anchor(name: str) -> Block:
    """Marks the page on which the block before it ends. Put it after a heading."""
    return {"kind": "anchor", "name": name}


def page_of(name: str, further: int = 0) -> Block:
    """A table's cell with the number of the page that lies `further` pages after an anchor, as a link to it."""
    return {"anchor": name, "further": further}


def sheets(content: bytes, count: int, name: str, bookmarks: Iterable[tuple[int, str]] = ()) -> Block:
    """`count` ready-drawn A4 pages in one PDF, which get the running header and footer.

    They must leave 15 mm free at the sides, 22 mm at the top and 18 mm at the foot. The first is the anchor `name`.
    A bookmark is a page, from 0, and its title.
    """
    marks = {str(page): title for page, title in bookmarks}
    return {"kind": "sheets", "content": content, "count": count, "name": name, "bookmarks": marks}


def paragraph(text: str, *, small: bool = False) -> Block:
    return {"kind": "paragraph", "text": text, "small": small}


def bullets(items: Iterable[str]) -> Block:
    return {"kind": "bullets", "items": list(items)}


def banner(title: str, text: str, tone: Tone) -> Block:
    return {"kind": "banner", "title": title, "text": text, "tone": tone}


def finding(group: FindingGroup, of: str = "") -> Block:
    """`of` names the standard, where the page does not."""
    return {
        "kind": "finding",
        "title": f"{group.standing}{of and f' of {of}'}: {'; '.join(group.names)}",
        "text": group.message + f" Remedy: {group.remedy}" * group.is_open,
        "withholds": group.withholds,
    }


def facts(pairs: Iterable[tuple[str, str]]) -> Block:
    return {"kind": "facts", "rows": [list(pair) for pair in pairs]}


def picture(figure: Figure, caption: str, *, sideways: bool = False) -> Block:
    """As wide as the text, or less if it would then be taller than a page. Sideways, it has a page of its own."""
    width, height = figure.get_size_inches()
    # Laid out beforehand, the figure is drawn once rather than twice.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    kind = "sideways" if sideways else "picture"
    return {"kind": kind, "content": figure_bytes(figure, "pdf"), "caption": caption, "aspect": height / width}


def table(headings: Sequence[str], rows: Iterable[Sequence[Cell]], *, flagged: Iterable[int] = ()) -> Block:
    """Headings repeat on every page, and `flagged` rows are bold.

    A column is right-aligned, unless its heading starts with `<` (short text) or `*` (text that may wrap, which
    takes the spare width).
    """
    return {
        "kind": "table",
        "headings": [text.lstrip("<*") for text in headings],
        "left": [text.startswith(("<", "*")) for text in headings],
        "wraps": [text.startswith("*") for text in headings],
        "rows": [list(row) for row in rows],
        "flagged": list(flagged),
    }


def listing(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Block:
    """A table of thousands of rows, in fixed-width type: one line costs typst far less than a row of cells.

    Headings are marked as for `table`, and may have a second line. Cells do not wrap, so keep them short.
    """
    titles = [(*text.lstrip("<").split("\n"), "")[:2] for text in headings]
    lines = [*zip(*titles, strict=True), *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    pads = [str.ljust if text.startswith("<") else str.rjust for text in headings]
    texts = [
        " ".join(pad(cell, width) for pad, cell, width in zip(pads, line, widths, strict=True)).rstrip()
        for line in lines
    ]
    return {
        "kind": "listing",
        "headings": [text for text in texts[:2] if text],
        "lines": texts[2:],
        "width": max(map(len, texts)),
    }
