"""The fields of a form, each of which shows the part of a refusal that is about it."""

import re
from collections.abc import Callable
from typing import Any

from nicegui import ui

from pds.workbench.page.elements import Text, box

_STYLE = "dense outlined stack-label hide-bottom-space no-error-icon"


class Form:
    """A field's `pattern` matches the start of the messages that are about it. By default that is its key."""

    def __init__(self) -> None:
        self._fields: list[tuple[re.Pattern[str], ui.element, Text]] = []
        self._group: Text | None = None

    def row(self) -> ui.element:
        """Fields side by side, with their message below them, where there is room for it."""
        row = box("fields")
        self._group = Text(classes="fault message").props("role=alert")
        return row

    def _add(self, field: ui.element, key: str, pattern: str | None) -> None:
        field.props(_STYLE).props["data-field"] = key
        if self._group is not None:
            self._fields.append((re.compile(pattern or rf"{re.escape(key)}\b"), field, self._group))

    def text(
        self, key: str, label: str, value: str, on_change: Callable[[str], Any], pattern: str | None = None
    ) -> ui.input:
        field = ui.input(label, value=value, on_change=lambda event: on_change(event.value or ""))
        self._add(field.props("debounce=600 autocomplete=off maxlength=2000"), key, pattern)
        return field

    def choice(
        self,
        key: str,
        label: str,
        options: Any,
        value: Any,
        on_change: Callable[[Any], Any],
        pattern: str | None = None,
    ) -> ui.select:
        is_many = isinstance(value, list)
        field = ui.select(options, label=label, value=value, multiple=is_many, on_change=lambda e: on_change(e.value))
        self._add(field.props("options-dense"), key, pattern)
        return field

    def mark(self, problem: str) -> str:
        """Returns what is about none of the fields."""
        for _, field, message in self._fields:
            field.props(remove="error")
            message.text = ""
        rest = []
        for line in problem.splitlines():
            found = next((one for one in self._fields if one[0].match(line.strip())), None)
            if found:
                found[1].props("error")
                found[2].text = f"{found[2].text}\n{line.strip()}".strip()
            else:
                rest.append(line)
        return "\n".join(rest)


def hint(field: ui.element, words: str) -> None:
    """What holds while the field is empty."""
    field.props["placeholder"] = words
    field.update()
