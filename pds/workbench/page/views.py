"""The drawings, the tools above them, and what is done in them."""

from collections.abc import Callable
from functools import partial

from nicegui import ui
from nicegui.events import GenericEventArguments

from hydro.errors import InputError
from pds.documents import Document
from pds.report.style import CLASSES
from pds.workbench.editing.changes import place_opening, split_room
from pds.workbench.editing.walls import NOUNS, move_wall
from pds.workbench.page.elements import CutView, Hub, SfacView, SolidView, Text, box, tell, told
from pds.workbench.session import Session

_TOOLS = {"move": "Pick and drag", "split": "Split a room", "opening": "Place an opening"}
_COLOURINGS = {"purpose": "Purpose", "loss": "Index lost"}
_FIXED = (
    "No wall there can be dragged. One that can lights up under the pointer. "
    "Move a corrugated, sloping or curved wall, or a mesh, in the CAD model."
)


def _toggle(options: dict[str, str]) -> ui.toggle:
    return ui.toggle(options, value=next(iter(options))).props("dense no-caps unelevated color=white text-color=dark")


class Views:
    def __init__(self, session: Session, tools: ui.element) -> None:
        self._session, self.picked = session, None
        self.wall: tuple[str, float] | None = None  # the last that was taken hold of: its axis and place
        self._after_opening: list[Callable[[], None]] = []
        with tools:
            self._tool = _toggle(_TOOLS)
            Text("Colour", classes="muted")
            colouring = _toggle(_COLOURINGS)
            self.hub = hub = Hub(tool="move", colouring="purpose", place=None)
        self._tool.on_value_change(lambda event: hub.give(tool=event.value))
        colouring.on_value_change(lambda event: hub.give(colouring=event.value))
        with box("views"):
            with box():
                classes = {kind: {"colour": style.colour, "label": style.label} for kind, style in CLASSES.items()}
                self._sfac = SfacView(classes=classes)
                CutView(axis=1)
                CutView(axis=2)
            with box():
                SolidView()
                CutView(axis=0)
        hub.on("pick", self._pick).on("wall", self._choose_wall).on("move", self._move).on("opening", self._place)
        hub.on("fixed", lambda: tell(_FIXED))
        hub.on("split", lambda event: self.split(event.args["room"], event.args["axis"], float(event.args["at"])))
        self._show("model")
        session.changed.subscribe(self._show)

    def on_opening(self, callback: Callable[[], None]) -> None:
        self._after_opening.append(callback)

    def mark(self, place: Document) -> None:
        """Show a finding's rooms, openings and boxes, or hide them again."""
        self.hub.give(place=None if self.hub.props["place"] == place else place)

    def _show(self, part: str) -> None:
        session = self._session
        if part == "model" and session.model:
            losses = session.detailed.losses if session.detailed else []
            self.hub.give(ship=session.model.picture, losses=losses, place=None)
            self._sfac.give(stamp=session.detailed and session.detailed.model.scenery.number)
        elif session.problem or session.is_cancelled:
            self.hub.run_method("dropDrag")

    def _pick(self, event: GenericEventArguments) -> None:
        self.picked = event.args["name"]

    def _choose_wall(self, event: GenericEventArguments) -> None:
        self.wall = event.args["axis"], float(event.args["at"])

    def _move(self, event: GenericEventArguments) -> None:
        axis, at, to = event.args["axis"], float(event.args["at"]), float(event.args["to"])
        before = self._session.opened.text
        with told():
            if model := self._session.model:
                change = partial(move_wall, given=model.given, axis=axis, at=at, to=to, frames=model.frames)
                self._session.edit(f"moving the {NOUNS[axis]}", change)
        if self._session.opened.text == before:
            self.hub.run_method("dropDrag")
        else:
            self.wall = axis, to

    def split(self, room: str, axis: str, at: float) -> bool:
        """Returns whether it was done."""
        with told():
            if (model := self._session.model) is None or room not in model.ship.arrangement.room_numbers:
                raise InputError("pick a room first.")
            solid = model.ship.arrangement.rooms[model.ship.arrangement.room_numbers[room]].solid
            low, high = solid.bounds[:, "xyz".index(axis)].tolist()
            if not low + solid.tolerance < at < high - solid.tolerance:
                raise InputError(f"{room} spans {axis} = {low:.2f} to {high:.2f} m. Split it between those.")
            names: list[str] = []
            self._session.edit(
                f"splitting {room}", lambda file: names.append(split_room(file, model.given, room, axis, at))
            )
            self._tool.value = "move"
            tell(f"{room} is split. The new part is {names[0]}.")
            return True
        return False

    def _place(self, event: GenericEventArguments) -> None:
        """A plan does not show heights, so a click in it puts the opening on the deck above."""
        (x, y, z), model = map(float, event.args["at"]), self._session.model
        if model and event.args.get("isFromAbove"):
            z = model.scenery.top_at(x, y) or z
        with told():
            change = partial(place_opening, at=(x, y, z), room=event.args["room"])
            self._session.edit("placing an opening", change)
            self._tool.value = "move"
            for callback in self._after_opening:
                callback()
