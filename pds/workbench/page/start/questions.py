"""The later steps with a dropped model: what has no default, and the guesses that the user may confirm."""

import tomllib
from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import ui

from pds.report.style import purpose_colour, purpose_name
from pds.rules.editions import EDITIONS, SHIP_TYPES
from pds.rules.reg7_3_permeability import PERMEABILITY
from pds.shipfile.first_file.template import Template
from pds.workbench.page.elements import Text, box
from pds.workbench.page.start.fields import Form, hint
from pds.workbench.snapshots import Model
from pds.workbench.starting.answers import CONDITIONS, Answers

_TYPES = {
    "cargo": "Cargo ship",
    "passenger": "Passenger ship",
    "ropax": "Ro-ro passenger ship",
    "sps": "Special purpose",
}
_CONDITIONS = {"ds": "Deepest subdivision draught", "dp": "Partial draught", "dl": "Light service draught"}


class _Questions:
    def __init__(self, template: Template, answers: Answers, form: Form, on_change: Callable[[], Any]) -> None:
        self._template, self._answers, self._form, self._on_change = template, answers, form, on_change
        self._first = tomllib.loads(template.text)
        self._build()

    def _build(self) -> None:
        raise NotImplementedError

    def _type(self, key: str, text: str) -> Any:
        self._answers.typed[key] = text
        return self._on_change()

    def _text(self, key: str, label: str, otherwise: str = "", pattern: str | None = None) -> ui.input:
        field = self._form.text(key, label, self._answers.typed.get(key, ""), partial(self._type, key), pattern)
        hint(field, otherwise)
        return field


class ShipStep(_Questions):
    def _build(self) -> None:
        form, typed = self._form, self._answers.typed
        Text("What ship is she, and how is she loaded?", "h2")
        Text("These have no default. What you leave empty stays a guess.", classes="muted")
        with form.row():
            self._text("name", "Name", self._first["name"])
        with form.row():
            types = {"": "Choose…"} | {name: _TYPES.get(name, name.capitalize()) for name in SHIP_TYPES}
            editions = {name: name.upper().replace("-", " ") for name in EDITIONS}
            for key, label, options, first in (
                ("rules.ship_type", "Ship type", types, ""),
                ("rules.edition", "Rules", editions, self._first["rules"]["edition"]),
            ):
                form.choice(key, label, options, typed.get(key, first), partial(self._type, key))
        with box("stack") as self._persons, form.row():
            self._text("rules.persons", "Persons aboard", "With the crew", r"rules\.persons|rules: .*needs persons")
            self._text("rules.passengers", "Passengers among them", "All", r"rules(\.|: )passengers")
        self._persons.visible = self._answers.needs_persons
        for name, keys in CONDITIONS.items():
            Text(f"{_CONDITIONS[name]}, {name}", "h3")
            place, guess = f"conditions.{name}", self._first["conditions"][name]
            with form.row():
                if "draught" in keys:
                    self._text(f"{place}.draught", "Draught, m", f"Guess: {guess['draught']:g}")
                else:
                    self._partial = Text("It follows from the other two.", classes="muted derived")
                self._text(f"{place}.gm", "GM, m", f"Guess: {guess['gm']:g}", rf"{place}(\.gm|:)")

    def _type(self, key: str, text: str) -> Any:
        result = super()._type(key, text)
        self._persons.visible = self._answers.needs_persons
        if key == "conditions.ds.draught" and not self._answers.has("hull.ap", "hull.fp"):
            self._answers.confirmed.discard("perpendiculars")  # they move with the waterline
        return result

    def show(self, model: Model) -> None:
        self._partial.text = f"{model.ship.conditions['dp'].loading.draught:.3f} m, by the rule"


class GuessesStep(_Questions):
    def _build(self) -> None:
        template, hull = self._template, self._first["hull"]
        self._ticks: dict[str, ui.checkbox] = {}
        self._listed: list[str] = []
        Text("Are these the ship's own?", "h2")
        Text("Correct each and tick it. What is not ticked stays a guess.", classes="muted")
        if "origin" in template.guessed:
            with self._guess("origin", "The origin is right"):
                point = ", ".join(f"{value:g}" for value in hull["origin"])
                Text(f"It was moved to the keel and the centreline: ({point}) in the file. Step 1 takes another.")
        with self._guess("perpendiculars", "The perpendiculars are right"):
            Text("Unless you give them, they are the ends of the waterline at ds.")
            with self._form.row():
                self._ends = {
                    key: self._text(f"hull.{key}", f"{label} perpendicular x, m", pattern=rf"hull(\.|: ){key}")
                    for key, label in (("ap", "Aft"), ("fp", "Forward"))
                }
            for key, field in self._ends.items():
                hint(field, f"{hull[key]:g}")
        if "placement" in template.guessed:
            with self._guess("placement", "The rooms lie where they should"):
                keys = ", ".join(f"{key} {value}" for one in template.rooms for key, value in one.reading.items())
                Text(f"Their files were read with {keys}, which makes them fit the hull.")
        self._rooms: dict[str, ui.element] = {}
        if "rooms" in template.guessed:
            with self._guess("rooms", "The bulkheads and compartments are right"):
                Text("The bulkheads are made up until you give them. Decks and wing tanks can be added later.")
                with self._form.row():
                    places = ", ".join(f"{x:g}" for x in template.outline.bulkheads)
                    self._text("bulkheads", "Bulkheads at x, m", places).props("autogrow")
                self._rooms["rooms"] = box("purposes")
        if "purposes" in template.guessed:
            with self._guess("purposes", "The rooms' purposes are right"):
                Text("They come from the rooms' names or places, and set the permeabilities.")
                self._rooms["purposes"] = box("purposes")

    def _guess(self, word: str, claim: str) -> ui.element:
        with box("guess stack").props(f"data-guess={word}") as card:
            tick = ui.checkbox(claim, value=word in self._answers.confirmed).props("dense")
        self._ticks[word] = tick.on_value_change(lambda event: self._confirm(word, event.value))
        return card

    def _confirm(self, word: str, is_right: bool) -> Any:
        (self._answers.confirmed.add if is_right else self._answers.confirmed.discard)(word)
        return self._on_change()

    def _type(self, key: str, text: str) -> Any:
        """What is given in full is no guess. What is taken back is one again."""
        result = super()._type(key, text)
        word, keys = ("rooms", [key]) if key == "bulkheads" else ("perpendiculars", ["hull.ap", "hull.fp"])
        if self._answers.has(*keys) or not text.strip():
            self._ticks[word].value = self._answers.has(*keys)
        return result

    def _set_purpose(self, name: str, purpose: str) -> Any:
        self._answers.purposes[name] = purpose
        return self._on_change()

    def _purpose(self, name: str, purpose: str) -> None:
        swatch = box("", "i").style(f"background: {purpose_colour(purpose)}")
        Text(name, classes="ellipsis")
        select = ui.select({key: purpose_name(key) for key in PERMEABILITY}, value=purpose)
        select.props("dense options-dense borderless").props["aria-label"] = f"Purpose of {name}"
        select.on_value_change(lambda event: swatch.style(f"background: {purpose_colour(event.value)}"))
        select.on_value_change(lambda event: self._set_purpose(name, event.value))

    def show(self, model: Model) -> None:
        for key, field in self._ends.items():
            if not field.value:
                hint(field, f"{model.content['hull'][key]:g}")
        rooms = [("purposes", name, self._answers.purposes.get(name, p)) for name, p in self._template.purposes.items()]
        named = (room for room in model.content["rooms"] if "name" in room)
        rooms += [("rooms" if "x" in room else "purposes", room["name"], room["purpose"]) for room in named]
        if (names := [name for _, name, _ in rooms]) != self._listed:
            self._listed = names
            for place in self._rooms.values():
                place.clear()
            for word, name, purpose in rooms:
                with self._rooms[word]:
                    self._purpose(name, purpose)
