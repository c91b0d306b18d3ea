"""The one ship that the workbench has open, with its last good results. Every page shows this same state."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from nicegui import Event, background_tasks

from hydro.errors import FloodlineError, InputError
from pds.documents import Document
from pds.index.attained import attained_index
from pds.studies.inputs import named_files
from pds.workbench.editing.draft import Content, Draft, Reading
from pds.workbench.snapshots import Figures, Model
from pds.workbench.starting.dropped import DroppedModel
from pds.workbench.watching import Watch, typed_names
from pds.workbench.worker import Dropped, Progress, Worker

LIVE = "live"  # the worker's slot for the calculation that follows the edits
_LOOK_EVERY = 0.4  # s


def problem_in_words(error: Exception) -> str:
    """As on the command line."""
    if isinstance(error, FloodlineError):
        return str(error)
    logging.getLogger(__name__).error("Unexpected error", exc_info=error)
    return f"This is a fault in Floodline ({type(error).__name__}: {error}). Please report it."


def _loaded(watch: Watch, path: Path, text: str, content: Content, reading: Reading) -> Model:
    """Files are watched from before they are read, so that no change slips by, and even if they cannot be read."""
    watch.add_named(path.parent, [path.name, *typed_names(content)])
    try:
        model = Model.load(path, text, content, reading)
    except FloodlineError:
        with suppress(FloodlineError, OSError, TypeError, AttributeError), reading():
            watch.add_named(path.parent, named_files(path, {}).values())
        raise
    watch.add(model.ship.sources)
    return model


class Session:
    """`changed` tells which part: ship (another was opened), draft, figures, model or judgement."""

    def __init__(self, folder: Path, draft: Draft | None) -> None:
        self.folder = folder  # where examples and dropped hulls go
        self.worker = Worker()
        self.changed: Event[str] = Event()
        self.offered: dict[str, Path] = {}  # the files that the page may fetch, by their keys in /files
        self.dropped: DroppedModel | None = None  # files on their way to becoming a ship
        self._begin(draft)

    def _begin(self, draft: Draft | None) -> None:
        self.draft = draft
        self.model: Model | None = None
        self.figures: Figures | None = None
        self.detailed: Figures | None = None  # the last whose losses and costliest damages are known
        self.judgement: Document | None = None  # of `figures`
        self.problem: str | None = None  # why the draft gives no results
        self.is_current = False  # whether `figures` are those of the draft
        self.is_cancelled = False
        self._saved: tuple[float, float] | None = None  # A and the volume in no room, of the file as it is on disk
        self.is_changed_outside = False
        self._files = Watch()

    @property
    def opened(self) -> Draft:
        if self.draft is None:
            raise InputError("no ship is open. Open one first.")
        return self.draft

    @property
    def saved_index(self) -> float | None:
        return self._saved[0] if self._saved else None

    @property
    def new_gap(self) -> float:
        """How many more m³ are in no room than when the file was saved. They stay buoyant, which flatters A."""
        if not (self._saved and self.figures):
            return 0.0
        return max(0.0, self.figures.model.ship.unassigned_volume - self._saved[1])

    def _note_if_saved(self) -> None:
        figures = self.figures
        if figures and self.is_current and figures.model.text == self.opened.saved_text:
            self._saved = figures.result.attained, figures.model.ship.unassigned_volume

    def start(self) -> None:
        background_tasks.create(self._watch(), name="watch the files")
        if self.draft:
            self.recalculate()

    def close(self) -> None:
        self.worker.drop()
        if self.dropped:
            self.dropped.discard()

    def open(self, path: Path) -> None:
        draft = Draft(path)
        self.worker.drop()
        self._begin(draft)
        self.changed.emit("ship")
        self.recalculate()

    def edit(self, label: str, change: Callable[[Content], object], gesture: str | None = None) -> None:
        """Raises `InputError` only if the change cannot be written. A wrong value is taken, and then marked."""
        if self.opened.edit(label, change, gesture):
            self.recalculate()

    def step(self, way: int) -> None:
        if self.opened.step(way):
            self.recalculate()

    def save(self, *, overwrite: bool = False) -> Path | None:
        kept = self.opened.save(overwrite=overwrite)
        self.is_changed_outside, self._saved = False, None
        self._note_if_saved()
        if self.is_current:
            self.recalculate()  # so that reports name the saved file
        self.changed.emit("draft")
        return kept

    def follow_disk(self) -> None:
        self.opened.follow_disk()
        self.is_changed_outside, self._saved = False, None
        self.recalculate()

    def recalculate(self) -> None:
        self.worker.drop(LIVE)
        self.is_current = self.is_cancelled = False
        self._round = mine = object()
        background_tasks.create(self._calculate(self.opened, mine), name="calculate")
        self.changed.emit("draft")

    async def _calculate(self, draft: Draft, mine: object) -> None:
        async def run(label: str, work: Callable[[Progress], object], *, yields: bool = False) -> object:
            if self._round is not mine:
                raise Dropped
            return await self.worker.run(label, work, slot=LIVE, yields=yields)

        try:
            await self._stages(draft, run)
        except Dropped:
            if self._round is mine:
                self.is_cancelled = True
                self.changed.emit("draft")
        except Exception as error:
            if self._round is mine:
                self.problem, self.is_current = problem_in_words(error), False
                self.changed.emit("draft")

    async def _stages(self, draft: Draft, run: Callable[..., Awaitable[Any]]) -> None:
        """A comes as early as it can. A ship is drawn before it only when there is nothing else to show."""
        source = self._files, draft.path, draft.text, draft.content, draft.as_it_stands()
        model: Model = await run("Reading the ship", lambda _: _loaded(*source))
        if self.model is None:
            await run("Drawing the ship", lambda _: model.picture)
            self.model = model
            self.changed.emit("model")
        result = await run("Calculating the index", lambda progress: attained_index(model.ship, progress=progress))
        self.figures = figures = Figures(model, result)
        self.judgement, self.problem, self.is_current = None, None, True
        self._note_if_saved()
        self.changed.emit("figures")
        await run("Drawing the ship", lambda _: (model.picture, figures.losses, figures.costliest))
        self.model, self.detailed = model, figures
        self.changed.emit("model")
        self.judgement = await run("Weighing the findings", lambda _: figures.judgement(), yields=True)
        self.changed.emit("judgement")

    async def _watch(self) -> None:
        """CAD programs write a file in several steps, so a change counts once the file has kept still for one look."""
        moving: set[Path] = set()
        while True:
            await asyncio.sleep(_LOOK_EVERY)
            if (draft := self.draft) is None:
                continue
            moved = await asyncio.to_thread(self._files.moved)
            if moved or draft is not self.draft:
                moving |= moved
                continue
            self._follow(moving)
            moving = set()

    def _follow(self, paths: set[Path]) -> None:
        draft = self.opened
        is_edited = draft.outside_change() is not None
        if is_edited and not draft.is_changed:
            with suppress(InputError):  # of a file that cannot be decoded, the user is told below
                self.follow_disk()
                return
        if paths - {draft.path}:
            self._saved = None
            self.recalculate()
        elif is_edited != self.is_changed_outside:
            self.is_changed_outside = is_edited
            self.changed.emit("draft")
