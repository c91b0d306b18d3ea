"""The start page: a place to drop a hull, the examples, and the ship files that lie nearby."""

import base64
import itertools
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from nicegui import ui

from hulls import EXAMPLES, copy_example
from hydro.errors import InputError
from pds.shipfile.parsing import read_document
from pds.workbench.page.drop import Drop
from pds.workbench.page.elements import Text, ask, box, flat_button, told
from pds.workbench.page.start.steps import Steps
from pds.workbench.session import Session
from pds.workbench.starting.dropped import DroppedModel, new_folder, size_limit
from pds.workbench.starting.example_pictures import picture_path

_MOST_LOOKED_AT = 200
_FORMATS = "Rhino, STEP, IGES, STL, OBJ, DXF, GHS or a table of offsets. Bulkheads, decks and room meshes may come too."


class NearbyShip(NamedTuple):
    changed: float
    path: Path
    name: str


def ships_in(folder: Path) -> Iterator[NearbyShip]:
    """Those in the folder and its direct subfolders."""
    for path in itertools.islice(itertools.chain(folder.glob("*.toml"), folder.glob("*/*.toml")), _MOST_LOOKED_AT):
        content = {}
        with suppress(InputError):  # a ship.toml with a fault is listed, and opening it says what is wrong
            content = read_document(path)[0]
        if ("hull" in content or path.name == "ship.toml") and str(path).isprintable():
            with suppress(OSError):
                yield NearbyShip(path.stat().st_mtime, path, f"{content.get('name', path.stem)!s:.80}")


def _button(classes: str, on_click: Callable[[], object]) -> ui.element:
    return box(classes, "button").props("type=button").on("click", on_click, [])


class StartPage:
    """A ship that is open stays so until another takes her place. `save` saves her, and says whether it did."""

    def __init__(self, session: Session, save: Callable[[], Awaitable[bool]]) -> None:
        self._session, self._save = session, save
        with box("top", "header"):
            Text("Floodline", classes="brand")
            self._title = Text("", "h1", "ellipsis")
            box("grow")
            if draft := session.draft:
                name = session.model.ship.name if session.model else draft.path.name
                flat_button(f"Back to {name:.40}", lambda: ui.navigate.to("/"), "arrow_back").props("color=white")
        self._body = box("start")
        self._show()

    def _show(self) -> None:
        dropped = self._session.dropped
        self._title.text = f"New ship from {dropped.files[0]}" if dropped else "Damage stability"
        with self._body.clear():
            if dropped:
                self._title.text += f" and {len(dropped.files) - 1} more" * (len(dropped.files) > 1)
                Steps(self._session, dropped, on_leave=self._leave, on_finish=self._finish)
            else:
                self._home()

    def _home(self) -> None:
        folder = self._session.folder
        with box("home", "main"):
            with box("own", "section"):
                Text("Start from your own hull", "h2")
                Drop(
                    "Drop a hull or a CAD model here",
                    _FORMATS,
                    folder=partial(new_folder, folder),
                    limit=size_limit,
                    on_files=self._take,
                    several=True,
                )
                Text("Ships in this folder", "h2")
                self._nearby(folder)
            with box("", "section"):
                Text("Or open an example", "h2")
                with box("examples"):
                    for name, description in EXAMPLES.items():
                        self._card(name, description)
            place = str(folder.resolve()).encode(errors="replace").decode()
            Text(f"Examples and dropped files are copied to {place}. Nothing leaves this computer.", "footer", "muted")

    def _nearby(self, folder: Path) -> None:
        ships = sorted(ships_in(folder), reverse=True)
        with box("nearby"):
            for ship in ships:
                with _button("ship", partial(self._open, ship.path)):
                    Text(ship.name, "b", "ellipsis")
                    Text(time.strftime("%d %b %Y, %H:%M", time.localtime(ship.changed)), "span", "muted")
                    Text(ship.path.relative_to(folder).as_posix(), "span", "muted ellipsis")
            if not ships:
                Text("There are none yet. The ships that you start here will be listed.", classes="none muted")

    def _card(self, name: str, description: str) -> None:
        title, _, details = description.partition(": ")
        with _button("example", partial(self._open_example, name)).props(f"data-example={name}"):
            picture = base64.b64encode(picture_path(name).read_bytes()).decode()
            box("", "img").props.update(src=f"data:image/svg+xml;base64,{picture}", alt="")
            Text(title, "b")
            Text(details[:1].upper() + details[1:], "span", "muted")

    async def _may_replace(self) -> bool:
        if (draft := self._session.draft) is None or not draft.is_changed:
            return True
        answer = await ask(
            "Save the changes first?", f"{draft.path} has changes that are not saved.", "Discard", "Save"
        )
        return answer == "Discard" or (answer == "Save" and await self._save())

    async def _open(self, path: Path) -> None:
        if self._session.draft and self._session.draft.path.resolve() == path.resolve():
            ui.navigate.to("/")
        elif await self._may_replace():
            with told():
                self._session.open(path)

    async def _open_example(self, name: str) -> None:
        path = self._session.folder / name / "ship.toml"
        with told():
            if not path.is_file():
                copy_example(name, path.parent)
            await self._open(path)

    def _take(self, files: list[Path]) -> None:
        if self._session.dropped:  # from another tab
            self._session.dropped.discard()
        self._session.dropped = DroppedModel(files)
        self._show()

    def _leave(self, dropped: DroppedModel) -> None:
        dropped.discard()
        if self._session.dropped is dropped:
            self._session.dropped = None
        self._show()

    async def _finish(self, dropped: DroppedModel, text: str) -> None:
        if await self._may_replace() and self._session.dropped is dropped:
            with told():
                dropped.write(text)
                self._session.dropped = None
                self._session.open(dropped.ship_path)
