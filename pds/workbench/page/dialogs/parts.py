"""What the dialogs are filled with. Every text stays text, and a figure is a picture."""

import base64
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from nicegui import ui

from pds.documents import Document
from pds.report.findings import bearing_groups, named
from pds.report.lines import Heading, Line, Table
from pds.report.style import without_backticks
from pds.workbench.page.elements import Component, Text, box, flat_button

_ICONS = {"good": "check_circle", "bad": "cancel", "open": "help", "withheld": "pause_circle"}
_KINDS = {"svg": "image/svg+xml", "png": "image/png"}


class PlainTable(Component, component="../../static/plain_table.js"):
    """`actions` has the word on each row's button, or none. `on_choose` is given the row's number."""

    def __init__(
        self,
        table: Table,
        flagged: Iterable[int] = (),
        actions: Iterable[str] = (),
        on_choose: Callable[[int], Any] | None = None,
    ) -> None:
        super().__init__(headings=list(table.headings), rows=table.rows, flagged=list(flagged), actions=list(actions))
        if on_choose:
            self.on("choose", lambda event: on_choose(int(event.args)))


def facts(pairs: Iterable[Sequence[str]]) -> None:
    PlainTable(Table(["<", "<"], list(map(list, pairs)))).classes("facts")


def show_lines(lines: Iterable[Line], flags: Sequence[str] = ()) -> None:
    """A row that ends in one of `flags` stands out."""
    for line in lines:
        if isinstance(line, Table):
            flagged = (place for place, row in enumerate(line.rows) if row[-1] in flags)
            PlainTable(line, flagged).classes("slim" * (len(line.headings) < 4))
        elif isinstance(line, Heading):
            Text(line.text, "h3")
        elif text := (line if isinstance(line, str) else line.text).strip():
            Text(without_backticks(text), "p")


def banner(tone: str, title: str, more: Iterable[Line] = ()) -> None:
    with box(f"verdict {tone}").props("role=status"):
        with box("line status"):
            ui.icon(_ICONS[tone])
            Text(title)
        show_lines(more)


def show_findings(judged: Document) -> None:
    for group in bearing_groups(judged):
        with box(f"finding {'withheld' if group.withholds else 'open' * group.is_open}", "article"):
            Text(f"{group.standing}: {named([group], group.standing)}", "h3")
            if group.is_open:
                Text(f"{group.message} {group.remedy}")


def show_warnings(warnings: Iterable[str]) -> None:
    show_lines(f"Warning: {warning}" for warning in warnings)


def picture(content: bytes, kind: str, description: str) -> None:
    source = f"data:{_KINDS[kind]};base64,{base64.b64encode(content).decode()}"
    ui.element("img").props.update(src=source, alt=description)


def download_button(text: str, content: bytes, name: str) -> None:
    flat_button(text, lambda: ui.download.content(content, name), "download")


def main_button(text: str, on_click: Any) -> ui.button:
    return ui.button(text, on_click=on_click).props("unelevated no-wrap")


def field(label: str, width: int, on_enter: Callable[[], Any], example: str | None = None) -> ui.input:
    made = ui.input(label, placeholder=example).props("dense outlined stack-label").style(f"width: {width}px")
    return made.on("keydown.enter", on_enter)


def choice(label: str, width: int, options: dict[Any, str]) -> ui.select:
    made = ui.select(options, label=label, value=next(iter(options), None))
    return made.props("dense outlined options-dense").style(f"width: {width}px")


def tick(label: str, *, value: bool = False) -> ui.checkbox:
    return ui.checkbox(label, value=value).props("dense")
