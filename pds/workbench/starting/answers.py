"""What the user says of a new ship, put into her first ship file. What is left unsaid stays a guess."""

import re
import tomllib
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise

from hydro.errors import InputError
from pds.rules.editions import carries_passengers
from pds.shipfile.first_file.confirming import without_settled_comments
from pds.shipfile.first_file.outline import outline_of
from pds.shipfile.first_file.template import Template
from pds.shipfile.rewriting import rewritten
from pds.workbench.editing.cells import value_of
from pds.workbench.editing.draft import Content

CONDITIONS = {"ds": ("draught", "gm"), "dp": ("gm",), "dl": ("draught", "gm")}
_PERSONS = ("persons", "passengers")


def numbers_in(key: str, text: str) -> list[float]:
    """
    >>> numbers_in("x", "-2.5, 10; 20 30,40")
    [-2.5, 10.0, 20.0, 30.0, 40.0]
    """
    words = re.findall(r"[^\s,;]+", text.replace("−", "-"))
    for word in words:
        if not re.fullmatch(r"[+-]?(\d{1,12}\.?\d*|\.\d+)", word):
            remedy = "Give numbers with a decimal point, separated by commas."
            raise InputError(f"{key}: '{word:.40}' cannot be read. {remedy}")
    return list(map(float, words))


@dataclass
class Answers:
    typed: dict[str, str] = field(default_factory=dict)  # by the ship file's dotted keys, and "bulkheads"
    purposes: dict[str, str] = field(default_factory=dict)  # by the rooms' names
    confirmed: set[str] = field(default_factory=set)  # words of `guessed`

    def has(self, *keys: str) -> bool:
        return all(self.typed.get(key, "").strip() for key in keys)

    def _has_condition(self, name: str) -> bool:
        return self.has(*(f"conditions.{name}.{key}" for key in CONDITIONS[name]))

    def guessed(self, template: Template) -> list[str]:
        is_given = {"rules": self.has("rules.ship_type"), "conditions": all(map(self._has_condition, CONDITIONS))}
        return [word for word in template.guessed if not is_given.get(word, word in self.confirmed)]

    @property
    def needs_persons(self) -> bool:
        return carries_passengers(self.typed.get("rules.ship_type") or "cargo")

    def forget_geometry(self) -> None:
        """Positions and confirmations hold only for the hull that was in view."""
        self.typed = {key: text for key, text in self.typed.items() if not key.startswith(("hull.", "bulkheads"))}
        self.confirmed = set()

    def _put_values(self, content: Content) -> None:
        for key in filter(self.has, self.typed):
            *heads, last = key.split(".")
            if key != "bulkheads" and (self.needs_persons or last not in _PERSONS):
                table = content
                for head in heads:
                    table = table[head]
                table[last] = value_of(self.typed[key], "text" if key == "name" else "value")

    def _put_perpendiculars(self, content: Content, template: Template) -> None:
        """They are the ends of the waterline at the ship's own ds. A bad draught is refused when the ship is loaded."""
        draught = content["conditions"]["ds"]["draught"]
        if self.has("conditions.ds.draught") and isinstance(draught, int | float):
            with suppress(InputError):
                outline = outline_of(template.hull, draught)
                content["hull"] |= {key: getattr(outline, key) for key in ("ap", "fp") if not self.has(f"hull.{key}")}

    def _put_bulkheads(self, content: Content, template: Template) -> None:
        places = sorted(set(numbers_in("bulkheads", self.typed["bulkheads"])))
        aft, forward = template.hull.bounds[:, 0].tolist()
        for x in places:
            if not aft < x < forward:
                raise InputError(f"bulkheads: {x:g} is outside the hull. Give an x from {aft:.6g} to {forward:.6g}.")
        first, *_ = [room for room in content["rooms"] if "x" in room]
        stem = first["name"].rpartition(" ")[0]
        content["rooms"] = [room for room in content["rooms"] if "x" not in room] + [
            first | {"name": f"{stem} {number}", "x": list(ends)}
            for number, ends in enumerate(pairwise(["hull", *places, "hull"]), start=1)
        ]

    def _put_purposes(self, content: Content, template: Template) -> None:
        meshes = {one.path: one.solids for one in template.rooms}
        for room in content["rooms"]:
            if "name" in room:
                room["purpose"] = self.purposes.get(room["name"], room["purpose"])
            elif own := {name: self.purposes[name] for name in meshes[room["meshes"]] if name in self.purposes}:
                room["purposes"] = room.get("purposes", {}) | own

    def ship_file(self, template: Template) -> str:
        """The template's text with the answers in it. They are judged when it is loaded."""
        content, guessed = tomllib.loads(template.text), self.guessed(template)
        self._put_values(content)
        self._put_perpendiculars(content, template)
        given = [*self.purposes, *filter(self._has_condition, CONDITIONS)]
        given += [key for key in ("ap", "fp") if self.has(f"hull.{key}")]
        if self.has("bulkheads") and template.compartments:
            self._put_bulkheads(content, template)
            given.append("x")
        self._put_purposes(content, template)
        content["guessed"] = guessed
        if not guessed:
            del content["guessed"]
        text = template.text
        for key in content["rules"].keys() & _PERSONS:  # the template's own line for it comes into force
            text = re.sub(rf"^# ({key} = \d+) ?", r"\1   ", text, flags=re.MULTILINE)
        text = without_settled_comments(rewritten(text, content), guessed, given)
        return re.sub(r" +$", "", text, flags=re.MULTILINE)
