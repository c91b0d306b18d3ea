"""Dropped files on their way to becoming a ship: how they are read, and what is found in them."""

import os
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from hydro.errors import InputError
from hydro.hull import Hull
from hydro.io import sheets
from hydro.io.files import write_atomically
from hydro.readers import MESH_SUFFIXES, TABLE_SUFFIXES, stem_of, suffix_of, surface
from pds.documents import Document
from pds.shipfile.first_file.layer_roles import role_of
from pds.shipfile.first_file.room_guesses import guess_purpose
from pds.shipfile.first_file.template import Template, ship_template
from pds.shipfile.hull_table import HullTable
from pds.shipfile.parsing import unsaved, validate_table
from pds.values.expressions import Scope
from pds.workbench.editing.cells import value_of
from pds.workbench.scenery import Scenery
from pds.workbench.snapshots import Model
from pds.workbench.starting.answers import Answers, numbers_in
from pds.workbench.uploads import free_path, safe_name

_ROOMS = "rooms"  # the folder
_FEW_FILES = 5  # among more, one whose name says nothing is a room


def size_limit(name: str) -> int:
    """That of the file's reader."""
    return sheets.LARGEST_FILE if suffix_of(Path(name)) in TABLE_SUFFIXES else surface.MAX_FILE_BYTES


def new_folder(parent: Path, first_file: str) -> Path:
    return free_path(parent, safe_name(stem_of(Path(first_file))))


def _likely_hull(files: Sequence[Path]) -> list[str]:
    """By their names, or else the largest. The shell comes first."""
    unnamed = [file for file in files if not guess_purpose(stem_of(file), otherwise="")]
    shells = [file for file in unnamed if role_of(stem_of(file)) == "shell" or suffix_of(file) in TABLE_SUFFIXES]
    shells = shells or [max(files, key=lambda file: file.stat().st_size)]
    return [file.name for file in dict.fromkeys([*shells, *(unnamed if len(files) <= _FEW_FILES else ())])]


def _hull_picture(hull: Hull, scenery: Scenery) -> Document:
    return {
        "scenery": scenery.number,
        "hull": scenery.numbers[0],
        "bounds": hull.bounds.tolist(),
        "cuts": hull.centroid.round(2).tolist(),
        **{key: [] for key in ("rooms", "openings", "frames", "walls")},
    }


@dataclass(frozen=True)
class Choices:
    """The options of `floodline init`, with those of the hull as they were typed."""

    hull_files: tuple[str, ...]  # the other files are rooms
    typed: dict[str, str] = field(default_factory=dict)
    layers: tuple[str, ...] = ()
    structure: tuple[str, ...] = ()
    seeks_structure: bool = True

    @property
    def reading(self) -> dict[str, Any]:
        keys = {key: value_of(text, "text" if key == "sheet" else "value") for key, text in self.typed.items()}
        keys |= {"origin": numbers_in("origin", self.typed.get("origin", "")) or None, "layers": [*self.layers] or None}
        keys = {key: value for key, value in keys.items() if value is not None}
        checked = validate_table(HullTable, {"file": "hull", **keys}, Scope())
        return keys | {key: value for key in keys if isinstance(value := getattr(checked, key), float)}


@dataclass(frozen=True, eq=False)
class Survey:
    """What some choices give. `problem` is why the rooms that were found do not load."""

    choices: Choices
    template: Template
    picture: Document
    drawn: Scenery | Model  # held, so that the page can fetch what `picture` names
    warnings: list[str]
    problem: InputError | None = None


class DroppedModel:
    """It owns its folder until the ship file is written."""

    def __init__(self, files: list[Path]) -> None:
        self.folder, self.ship_path = files[0].parent, files[0].parent / "ship.toml"
        self._paths = {file.name: file for file in files}
        self.files = [file.name for file in files if suffix_of(file) in MESH_SUFFIXES + TABLE_SUFFIXES]
        self.files = self.files or [files[0].name]  # for its reader to refuse
        self.unread = [file.name for file in files if file.name not in self.files]
        for name in self.unread:
            self._paths.pop(name).unlink()
        self.choices = Choices(tuple(_likely_hull(list(self._paths.values()))))
        self.answers, self.step = Answers(), 0
        self.layers: list[str] | None = None
        self.survey: Survey | None = None

    def choose(self, **changes: Any) -> None:
        self.choices = replace(self.choices, **changes)
        self.answers.forget_geometry()

    def add_rooms(self, files: list[Path]) -> None:
        """`files` lie in the folder."""
        for file in files:
            if file.name in self._paths:  # a newer export of a room
                self._paths[file.name].unlink(missing_ok=True)
            self._paths[file.name] = file
        self.files, self.survey = list(self._paths), None
        self.answers.forget_geometry()

    def _arrange(self, hull_files: Sequence[str]) -> dict[str, Path]:
        """Put the rooms in a folder of their own, and return them as `ship_template` takes them."""
        rooms = [name for name in self.files if name not in hull_files]
        try:
            for name, path in list(self._paths.items()):
                if path != (target := self.folder / _ROOMS / name if name in rooms else self.folder / name):
                    target.parent.mkdir(exist_ok=True)
                    self._paths[name] = path.rename(target)
        except OSError as error:
            raise InputError(f"{error.filename}: it cannot be moved ({error.strerror}). Drop it again.") from error
        with suppress(OSError):
            (self.folder / _ROOMS).rmdir()
        place = f"{_ROOMS}/{rooms[0]}" if len(rooms) == 1 else _ROOMS  # a single file may hold many named solids
        return {place: self.folder / place} if rooms else {}

    def model(self, text: str) -> Model:
        """The ship that `text` would give, drawn."""
        reading = partial(unsaved, self.ship_path, text.encode())
        model = Model.load(self.ship_path, text, tomllib.loads(text), reading)
        _ = model.picture
        return model

    def surveyed(self, choices: Choices) -> Survey:
        if not choices.hull_files:
            raise InputError("hull files: none is chosen. Choose at least one.")
        rooms, names = self._arrange(choices.hull_files), list(choices.hull_files)
        structure = choices.structure if choices.seeks_structure else None
        template = ship_template([self.folder / name for name in names], names, choices.reading, rooms, structure)
        problem = None
        if template.rooms or template.spaces:
            try:
                model = self.model(template.text)
                picture = {key: value for key, value in model.picture.items() if key != "waterline"}
                return Survey(choices, template, picture, model, template.warnings(lambda: model.ship.warnings))
            except InputError as error:
                problem = error
        hull, scenery = template.hull, Scenery([template.hull])
        return Survey(choices, template, _hull_picture(hull, scenery), scenery, list(hull.warnings), problem)

    def write(self, text: str) -> None:
        if os.path.lexists(self.ship_path):
            raise InputError(f"{self.ship_path}: it exists and is not overwritten. Rename it, or remove it.")
        write_atomically(self.ship_path, text.encode())

    def discard(self) -> None:
        """Remove the copies that were made, unless a ship file that may name them has appeared."""
        if not os.path.lexists(self.ship_path):
            for path in (*self._paths.values(), self.folder / _ROOMS, self.folder):
                with suppress(OSError):
                    path.rmdir() if path.is_dir() else path.unlink()
