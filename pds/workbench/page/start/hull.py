"""The first step with a dropped model: how its files are read, and what was found in them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui
from nicegui.events import ValueChangeEventArguments

from hydro.checks import METRES_PER_UNIT
from hydro.errors import listed
from hydro.readers import TABLE_SUFFIXES, suffix_of
from hydro.repair.log import counted
from pds.workbench.page.drop import Drop
from pds.workbench.page.elements import Text, box, flat_button
from pds.workbench.page.start.fields import Form, hint
from pds.workbench.starting.dropped import DroppedModel, Survey, size_limit
from pds.workbench.starting.wording import with_fields

_AXES = {sign + axis: sign.replace("-", "−") + axis for axis in "xyz" for sign in "+-"}
_SPACINGS = {"station_spacing": "Stations, m", "waterline_spacing": "Waterlines, m", "buttock_spacing": "Buttocks, m"}


def _note(kind: str, words: str, tone: str = "") -> None:
    with box(f"finding {tone}"):
        Text(f"{kind}. ", "b")
        Text(with_fields(words), "span")


class HullStep:
    def __init__(self, dropped: DroppedModel, form: Form, on_change: Callable[[], Any]) -> None:
        self._dropped, self._form, self._on_change = dropped, form, on_change
        Text("Is she the right size, and the right way up?", "h2")
        Text("She must be upright, with her bow to the right in the profile.", classes="muted")
        self._measures = box("measures").props("id=measures")
        with form.row():
            self._selects = {
                "units": self._choice("units", "File's units", {unit: unit for unit in METRES_PER_UNIT}),
                "forward": self._choice("forward", "Forward", _AXES, r"(.*: )?forward \("),
                "up": self._choice("up", "Up", _AXES),
            }
        self._read = {"forward": "+x", "up": "+z"}
        for key, other in (("forward", "up"), ("up", "forward")):
            self._selects[key].on_value_change(partial(self._make_way, key, other))
        flat_button("The bow is at the other end", self._turn, "swap_horiz")
        self._files()
        self._layers, self._has_layers = box("stack"), False
        is_table = any(suffix_of(Path(name)) in TABLE_SUFFIXES for name in dropped.files)
        with ui.expansion("Origin, scale and more", value=is_table).props("dense"):
            self._more(is_table)
        if len(dropped.files) == len(dropped.choices.hull_files):
            with ui.expansion("Rooms from meshes").props("dense"):
                words = "Drop room meshes here", "A file for each room, or one file of named solids"
                Drop(*words, folder=lambda _: dropped.folder, limit=size_limit, on_files=self._add, several=True)
        self._found = box().props("id=found")

    def _choose(self, **changes: Any) -> Any:
        self._dropped.choose(**changes)
        return self._on_change()

    def _type(self, key: str, text: str) -> Any:
        return self._choose(typed=self._dropped.choices.typed | {key: text})

    def _choice(self, key: str, label: str, options: dict[str, str], pattern: str | None = None) -> ui.select:
        value = self._dropped.choices.typed.get(key, "")
        return self._form.choice(key, label, {"": "As read"} | options, value, partial(self._type, key), pattern)

    def _text(self, key: str, label: str, otherwise: str) -> None:
        value = self._dropped.choices.typed.get(key, "")
        hint(self._form.text(key, label, value, partial(self._type, key)), otherwise)

    def _names(self, key: str, label: str, options: list[str], pattern: str) -> ui.select:
        value = [name for name in getattr(self._dropped.choices, key) if name in options]
        return self._form.choice(key, label, options, value, lambda names: self._choose(**{key: tuple(names)}), pattern)

    def _axis(self, key: str) -> str:
        return str(self._selects[key].value or self._read[key])

    def _make_way(self, key: str, other: str, event: ValueChangeEventArguments) -> None:
        """The two cannot share an axis, so the other takes the one that became free."""
        if self._axis(key)[-1] == self._axis(other)[-1]:
            self._selects[other].value = event.previous_value or self._read[key]

    def _turn(self) -> None:
        forward = self._axis("forward")
        self._selects["forward"].value = ("+" if forward[0] == "-" else "-") + forward[1]

    def _add(self, files: list[Path]) -> None:
        self._dropped.add_rooms(files)
        ui.navigate.reload()

    def _files(self) -> None:
        if len(files := self._dropped.files) > 1:
            with self._form.row():
                self._names("hull_files", "The hull's files; the others are rooms", files, "hull files")

    def _more(self, is_table: bool) -> None:
        if is_table:
            Text("Spacings, where the table only numbers its lines:", classes="muted")
            with self._form.row():
                for key, label in _SPACINGS.items():
                    self._text(key, label, "")
            with self._form.row():
                self._text("sheet", "Worksheet", "The one that holds offsets")
        with self._form.row():
            self._text("origin", "The ship's origin, in the file's axes and units", "x, y, z")
        with self._form.row():
            self._text("scale", "Full size over model size", "1")
            self._text("demihull_spacing", "Demihull spacing, m", "One hull")
        with self._form.row():
            self._choice("half", "The file holds", {"true": "One side", "false": "Both sides"})

    def _offer_layers(self) -> None:
        dropped, layers = self._dropped, self._dropped.layers or []
        parts = layers + list(dropped.choices.hull_files) * (len(dropped.choices.hull_files) > 1)
        has_spaces = bool(dropped.survey and dropped.survey.template.spaces) or not dropped.choices.seeks_structure
        if self._has_layers or not (len(parts) > 1 or has_spaces):
            return
        self._has_layers = True
        with self._layers, ui.expansion("Layers and structure").props("dense"):
            Text("Where none is chosen, they are detected.", classes="muted")
            if layers:
                with self._form.row():
                    self._names("layers", "Layers of the shell", layers, "layers")
            if parts:
                with self._form.row():
                    self._names("structure", "Bulkheads and decks", parts, "Bulkheads and decks:")
            seeking = ui.checkbox("Find the rooms between bulkheads and decks", value=dropped.choices.seeks_structure)
            seeking.props("dense").on_value_change(lambda event: self._choose(seeks_structure=event.value))

    def show(self, survey: Survey | None) -> None:
        self._offer_layers()
        self._found.clear()
        figures = dict.fromkeys(("Length, m", "Breadth, m", "Depth, m", "Volume, m³"), "–")
        if survey:
            hull, outline = survey.template.hull, survey.template.outline
            values = (hull.bounds[1, 0] - hull.bounds[0, 0], outline.breadth, outline.depth, hull.volume)
            words = (
                f"{value:,.0f}" if 1e3 <= value < 1e7 else f"{value:.{4 if value < 1e3 else 2}g}" for value in values
            )
            figures = dict(zip(figures, words, strict=True))
            read = {"units": hull.units, "forward": hull.placement.forward, "up": hull.placement.up}
            for key, select in self._selects.items():
                if not select.value:
                    self._read[key] = read[key]
                    select.set_options({**dict(select.options), "": f"{_AXES.get(read[key], read[key])}, as read"})
            with self._found:
                self._findings(survey)
        with self._measures.clear():
            for label, figure in figures.items():
                with box():
                    Text(figure, "b")
                    Text(label, classes="muted")

    def _findings(self, survey: Survey) -> None:
        template, spaces = survey.template, survey.template.spaces
        if spaces:
            count, choice = sum(1 + room.paired for room in spaces.rooms), spaces.choice
            groups = {"Shell": choice.shell, "Structure": choice.structure, "Left out": choice.left_out}
            parts = [f"{role}: {listed([one.name for one in own])}." for role, own in groups.items() if own]
            leaks = counted(len(spaces.leaks), "leak") if spaces.leaks else "no leak"
            _note(f"Found {counted(count, 'room')} and {leaks}", " ".join(parts), "bad" if spaces.leaks else "good")
            for leak in spaces.leaks:
                _note("Leak", leak.fact, "bad")
        for rooms in template.rooms:
            _note(f"{counted(len(rooms.solids), 'room')} from meshes", f"{listed(list(rooms.solids))}.", "good")
        for warning in survey.warnings:
            _note("Warning", warning, "open")
        if "origin" in template.guessed:
            _note("Origin", "It was moved to the keel and the centreline. You can give another above.", "open")
        if self._dropped.unread:
            _note("Left out", f"{listed(self._dropped.unread)}, in no format of a hull or a room.", "open")
        if not (spaces or template.rooms):
            _note("A bare hull", "No bulkheads or decks were read. You can give the bulkheads in the last step.")
        for repair in template.hull.repairs:
            if repair not in survey.warnings:
                _note("Repair" if repair not in template.hull.routine else "Routine", repair)
