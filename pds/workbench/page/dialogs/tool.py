"""What every dialog shares: its frame, its one job with progress and cancel, and whether what it shows still holds."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from nicegui import ui

from hydro.errors import InputError
from pds.workbench.page.elements import Text, box, capitalised, flat_button
from pds.workbench.session import Session, problem_in_words
from pds.workbench.snapshots import Figures, Model
from pds.workbench.worker import Dropped, Progress

Value = TypeVar("Value")
_STALE = "Out of date: the ship has changed since this was calculated."
_UNSAVED = "This is of the ship as she is on the screen, with changes that are not saved."


class Tool:
    """It keeps what it shows while it is closed. Closing it cancels its job."""

    def __init__(self, session: Session, name: str, title: str) -> None:
        self.session, self._slot = session, f"{name} {id(self)}"
        self.model: Model | None = None  # of which the content was made
        self._turn: object | None = None  # stands for the job under way
        self.dialog = ui.dialog().classes("over").props("no-backdrop-dismiss transition-duration=0")
        with self.dialog, box("tool").props(f"data-tool={name}") as self._frame:
            with box("line", "header"):
                self.title = Text(title, "h2", "ellipsis grow")
                self.actions = box("line")
                flat_button("Close", self.dialog.close, "close").props("aria-keyshortcuts=Escape")
            self.options = box("line options")
            with box("line working") as self._working:
                self._label = Text(classes="muted").props("role=status")
                self._bar = ui.linear_progress(show_value=False, size="6px").props("instant-feedback rounded")
                self._bar.props("aria-label=Progress")
                flat_button("Cancel", self.cancel)
            with box("notice line").props("role=alert") as self._fault:
                ui.icon("error", size="20px", color="negative")
                self._problem = Text(classes="message grow")
            with box("notice open line").props("role=status") as self._notice:
                ui.icon("info", size="20px")
                self._note = Text(classes="grow")
            self.content = box("content").props("tabindex=0")
        # A tooltip elsewhere on the page would take Escape from the dialog. An open list of choices may.
        self._frame.on("keydown.esc", self.dialog.close, js_handler='() => document.querySelector(".q-menu") || emit()')
        self.dialog.props["aria-label"] = title
        self._timer = ui.timer(0.15, self._show_progress, active=False)
        self._working.visible = self._fault.visible = self._notice.visible = self._is_cancelled = False
        self.dialog.on_value_change(lambda event: None if event.value else self._drop())
        session.changed.subscribe(self._show_standing, expect_args=False)

    async def open(self) -> None:
        self.dialog.open()

    @property
    def is_stale(self) -> bool:
        """Saving gives a new model, but the same ship."""
        session, model = self.session, self.model
        if model is None or session.draft is None:
            return False
        if session.problem or model.text != session.draft.text:
            return True
        return bool(session.is_current and session.figures and session.figures.model.ship.inputs != model.ship.inputs)

    def _show_standing(self) -> None:
        is_unsaved = self.model is not None and self.session.draft is not None and self.session.draft.is_changed
        notes = ["Cancelled."] * self._is_cancelled + [_STALE if self.is_stale else _UNSAVED * is_unsaved]
        self._note.text = " ".join(notes).strip()
        self._notice.visible = bool(self._note.text)
        self.content.classes(replace="content" + " old" * (self.is_stale or self._turn is not None))

    def _show_progress(self) -> None:
        jobs = self.session.worker.jobs
        own = next((job for job in jobs if job.slot == self._slot), None)
        job = jobs[0] if jobs else None
        self._label.text = "Working…" if job is None else f"{job.label}{'' if job is own else ' first'}…"
        share = job.share if job else None
        self._bar.value = round(share or 0.0, 2)
        self._bar.props(**{"remove" if share and share < 1.0 else "add": "indeterminate"})

    def _set_turn(self, turn: object | None) -> None:
        self._turn = turn
        self._working.visible = self._timer.active = turn is not None
        self._frame.props["aria-busy"] = "true" if turn else "false"
        self._show_progress()
        self._show_standing()

    def _drop(self) -> None:
        self.session.worker.drop(self._slot)
        self._set_turn(None)

    def cancel(self) -> None:
        self._is_cancelled = self._turn is not None
        self._drop()

    @contextmanager
    def working(self) -> Iterator[None]:
        """Around one job, which takes the place of any other. It ends quietly if cancelled, and shows an error."""
        self.session.worker.drop(self._slot)
        self._fault.visible = self._is_cancelled = False
        self._set_turn(mine := object())
        try:
            with self._frame:  # the button that started the job may be gone before it ends
                yield
        except Dropped:
            self._is_cancelled |= self._turn is mine
        except Exception as error:
            if self._turn is mine:
                self._problem.text, self._fault.visible = capitalised(problem_in_words(error)), True
        finally:
            if self._turn is mine:
                self._set_turn(None)

    async def run(self, label: str, work: Callable[[Progress], Value]) -> Value:
        return await self.session.worker.run(label, work, slot=self._slot)

    async def current(self) -> Figures:
        """The figures of the ship as she stands, once they are there."""
        session, mine = self.session, self._turn
        if session.is_cancelled and not session.is_current:
            session.recalculate()
        while not (session.is_current and session.figures):
            if session.is_cancelled:
                raise Dropped
            if session.problem and not session.worker.jobs:
                raise InputError(f"The ship file has a fault, so there are no current results. {session.problem}")
            await asyncio.sleep(0.05)
            if self._turn is not mine:
                raise Dropped
        return session.figures

    def own_folder(self, name: str) -> Path:
        """A folder within the ship's."""
        folder = self.session.opened.path.parent / name
        if not folder.resolve().is_relative_to(folder.parent.resolve()):
            raise InputError(f"{folder}: it is a link that leads out of the ship's folder. Rename it or remove it.")
        return folder

    def fill(self, model: Model | None, place: ui.element | None = None) -> ui.element:
        """The content, or a place in it, emptied for what was calculated of a model."""
        self.model = model
        self._show_standing()
        return (place or self.content).clear()

    def introduce(self, words: str) -> None:
        self.actions.clear()
        with self.fill(None):
            Text(words, "p", "opening-words")
