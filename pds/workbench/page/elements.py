"""The page's own components, whose scripts are in ../static, and small parts that many places use."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nicegui import ui

from hydro.errors import FloodlineError

# Naming these puts three.js and AG Grid, which NiceGUI brings, in the page's import map.
_BUNDLES = ui.scene, ui.aggrid


class Component(ui.element, esm={"floodline": "../static"}):
    def __init__(self, **values: Any) -> None:
        super().__init__()
        self.give(**values)

    def give(self, **values: Any) -> None:
        """Set props as data. The text form of `props` would let a user's name be read as markup."""
        if changed := {key: value for key, value in values.items() if self.props.get(key, ...) is not value}:
            self.props.update(changed)
            self.update()


class Hub(Component, component="../static/hub.js"):
    """One to a page. Its `ship` is what the views draw, and it emits what is done in them."""


class CutView(Component, component="../static/cut_view.js"):
    """`axis` is the number of the one that it looks along."""


class SolidView(Component, component="../static/solid_view.js"):
    pass


class SfacView(Component, component="../static/sfac_view.js"):
    pass


class Grid(Component, component="../static/grid.js"):
    pass


class Text(ui.label):
    """Plain text in any tag."""

    def __init__(self, text: str = "", tag: str = "div", classes: str = "") -> None:
        super().__init__(text)
        self.tag = tag
        self.classes(classes)


def box(classes: str = "", tag: str = "div") -> ui.element:
    return ui.element(tag).classes(classes)


def flat_button(text: str, on_click: Any, icon: str | None = None) -> ui.button:
    return ui.button(text, on_click=on_click, icon=icon).props("flat dense")


def capitalised(message: str) -> str:
    """The command line starts a message in lower case, after "error:". A file or a key keeps its spelling.

    >>> capitalised("pick a room first."), capitalised("my ship.toml: it is empty."), capitalised("hull.ap is aft.")
    ('Pick a room first.', 'my ship.toml: it is empty.', 'hull.ap is aft.')
    """
    is_word = re.match(r"[a-z]+ (?!=|[^:]*(\.\w+|[/\\][^:]*):)", message)
    return message[0].upper() + message[1:] if is_word else message


def tell(message: str, *, is_bad: bool = False) -> None:
    style: dict[str, Any] = {"type": "negative", "timeout": 12_000, "close_button": "Close"} if is_bad else {}
    ui.notify(capitalised(message) if is_bad else message, position="bottom", multi_line=len(message) > 90, **style)


@contextmanager
def told() -> Iterator[None]:
    """Show a refusal in the command line's words, and go on."""
    try:
        yield
    except FloodlineError as error:
        tell(str(error), is_bad=True)


async def ask(title: str, message: str, *answers: str) -> str | None:
    """The answer that is chosen, or None for Cancel."""
    with ui.dialog() as dialog, ui.card().style("max-width: 560px"):
        Text(title, "h2")
        Text(message, classes="message")
        with box("line").style("align-self: flex-end"):
            flat_button("Cancel", dialog.close).props("autofocus")
            for answer in answers:
                ui.button(answer, on_click=lambda _, chosen=answer: dialog.submit(chosen)).props("unelevated")
    chosen: str | None = await dialog
    dialog.delete()
    return chosen
