"""From dropped files to a ship file, in three steps beside the ship's drawings."""

import copy
import os
from collections.abc import Awaitable, Callable
from functools import partial
from typing import TypeVar

from nicegui import background_tasks, ui

from pds.shipfile.first_file.sorting import layers_in
from pds.workbench.page.elements import CutView, Hub, SolidView, Text, box, capitalised, flat_button
from pds.workbench.page.notices import Jobs
from pds.workbench.page.start.fields import Form
from pds.workbench.page.start.hull import HullStep
from pds.workbench.page.start.questions import GuessesStep, ShipStep
from pds.workbench.session import Session, problem_in_words
from pds.workbench.snapshots import Model
from pds.workbench.starting.dropped import DroppedModel, Survey
from pds.workbench.starting.wording import with_fields
from pds.workbench.worker import Dropped

Value = TypeVar("Value")
_STEPS = ("Hull", "Ship and loading", "Confirm")
_SLOT = "start"


class Steps:
    def __init__(
        self,
        session: Session,
        dropped: DroppedModel,
        *,
        on_leave: Callable[[DroppedModel], None],
        on_finish: Callable[[DroppedModel, str], Awaitable[None]],
    ) -> None:
        self._session, self._dropped, self._on_leave, self._on_finish = session, dropped, on_leave, on_finish
        self._model: Model | None = None  # held, so that the page can fetch its meshes
        self._round = object()
        with box("steps") as self._root:
            with box("side", "aside"):
                self._trail = box("trail", "ol")
                self._sheet = box("sheet stack")
                self._standing = Text(classes="standing").props("role=status id=standing")
                with box("line actions"):
                    flat_button("Another file", self._leave, "close")
                    box("grow")
                    self._back = flat_button("Back", lambda: self._go(dropped.step - 1))
                    self._next = ui.button(on_click=self._advance).props("unelevated id=next")
                Jobs(session)
            with box("main", "main"):
                with box("tools"):
                    self._hub = Hub(tool="pick", colouring="purpose", place=None)
                with box("notice line").props("role=alert") as self._fault:
                    ui.icon("error", size="20px", color="negative")
                    self._problem = Text(classes="message grow").props("id=problem")
                    flat_button("Try again", self._refresh)
                with box("drawings") as self._drawings:
                    SolidView()
                    CutView(axis=1)
                    CutView(axis=0)
                    CutView(axis=2)
                self._blank = Text(classes="blank muted")
        self._go(dropped.step)

    def _leave(self) -> None:
        self._session.worker.drop(_SLOT)
        self._on_leave(self._dropped)

    def _go(self, step: int) -> None:
        dropped, self._form = self._dropped, Form()
        dropped.step = step = step if dropped.survey else 0
        with self._trail.clear():
            for number, title in enumerate(_STEPS):
                item = Text(title, "li", "done" * (number < step))
                item.props("aria-current=step" * (number == step))
        self._step: HullStep | ShipStep | GuessesStep
        with self._sheet.clear():
            if dropped.survey and step:
                kind = ShipStep if step == 1 else GuessesStep
                self._step = kind(dropped.survey.template, dropped.answers, self._form, self._refresh)
            else:
                self._step = HullStep(dropped, self._form, self._refresh)
                self._step.show(None)
        if self._hub.props.get("ship") is not None:  # the keyboard goes on from the top of the new step
            self._root.client.run_javascript("setTimeout(() => document.querySelector('.sheet h2').focus())")
        next(iter(self._sheet)).props("tabindex=-1")
        self._back.visible, self._fault.visible = step > 0, False
        self._refresh()

    def _refresh(self) -> None:
        background_tasks.create(self._follow(), name="read the dropped files")

    def _show_problem(self, error: Exception | None) -> bool:
        """Returns whether it is at one of this step's fields."""
        words = with_fields(problem_in_words(error)) if error else ""
        words = words.replace(f"{self._dropped.ship_path}: ", "").replace(f"{self._dropped.folder}{os.sep}", "")
        rest = self._form.mark(words)
        self._problem.text, self._fault.visible = capitalised(rest), bool(rest)
        return rest != words

    def _show_standing(self) -> None:
        dropped = self._dropped
        is_last = dropped.step == len(_STEPS) - 1
        guessed = dropped.answers.guessed(dropped.survey.template) if dropped.survey else []
        own = guessed if is_last else [word for word in guessed if dropped.step and word in ("rules", "conditions")]
        self._standing.text = f"Still guessed: {', '.join(own)}. Guesses give no verdict." * bool(own)
        self._next.text = "Next" if not is_last else "Open with guesses" if guessed else "Show the verdict"

    async def _run(self, label: str, work: Callable[[], Value]) -> Value:
        mine = self._round
        value = await self._session.worker.run(label, lambda _: work(), slot=_SLOT)
        if self._round is not mine or self._root.is_deleted:
            raise Dropped
        return value

    async def _read(self) -> Survey:
        dropped = self._dropped
        if dropped.survey is None or dropped.survey.choices != dropped.choices:
            self._next.enabled, dropped.survey = False, None
            if dropped.layers is None:
                files = [dropped.folder / name for name in dropped.choices.hull_files]
                dropped.layers = await self._run("Reading the layers", partial(layers_in, files))
            dropped.survey = await self._run("Reading the model", partial(dropped.surveyed, dropped.choices))
        return dropped.survey

    def _draw(self, picture: object, otherwise: str = "") -> None:
        self._hub.give(ship=picture)
        self._drawings.visible, self._blank.visible = picture is not None, picture is None
        self._blank.text = otherwise

    async def _follow(self) -> bool:
        """Bring the drawings and the marks up to date. Returns whether the user may go on."""
        self._round = mine = object()
        dropped, step = self._dropped, self._step
        self._show_standing()
        if self._hub.props.get("ship") is None:
            self._draw(None, "Reading the model. A large CAD file can take a minute.")
        self._drawings.classes("stale")
        try:
            survey = await self._read()
            if isinstance(step, HullStep):
                step.show(survey)
                self._draw(survey.picture)
                leaks = survey.template.spaces.leaks if survey.template.spaces else ()
                self._hub.give(place={"rooms": [], "openings": [], "boxes": [leak.bounds.tolist() for leak in leaks]})
                self._show_problem(survey.problem)
                self._next.enabled = survey.problem is None
            else:
                answers = copy.deepcopy(dropped.answers)
                model = await self._run("Checking the ship", lambda: dropped.model(answers.ship_file(survey.template)))
                self._model = model
                step.show(model)
                self._draw(model.picture)
                self._show_problem(None)
        except Exception as error:
            return self._round is mine and not self._root.is_deleted and self._fail(error)
        self._drawings.classes(remove="stale")
        return survey.problem is None

    def _fail(self, error: Exception) -> bool:
        """A fault that is at none of the second step's fields may be mended in the third."""
        if isinstance(error, Dropped):
            self._problem.text, self._fault.visible = "The reading was cancelled.", True
            is_here = True
        else:
            is_here = self._show_problem(error)
        if isinstance(self._step, HullStep):
            self._step.show(None)
            self._draw(None, "There is no hull to show. Try other units, axes or layers, or another file.")
        elif self._hub.props.get("ship") is None and self._dropped.survey:
            self._draw(self._dropped.survey.picture)
        return isinstance(self._step, ShipStep) and not is_here

    async def _advance(self) -> None:
        step = self._dropped.step
        if not await self._follow():
            return
        if step < len(_STEPS) - 1:
            self._go(step + 1)
        elif self._model:
            await self._on_finish(self._dropped, self._model.text)
