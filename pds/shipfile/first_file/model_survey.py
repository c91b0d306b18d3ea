"""The hull in the files given to `init`, and the spaces between any bulkheads and decks that are drawn with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from damage.rooms.structure.leaks import Leak
from damage.rooms.structure.sheets import Sheet, drawn_side
from hydro.errors import InputError
from hydro.hull import Hull
from hydro.readers.solids import load_hull
from hydro.repair.halves import MIRRORED
from pds.shipfile.first_file.outline import better_origin
from pds.shipfile.first_file.sorting import Choice, choices
from pds.shipfile.first_file.space_names import GuessedRoom, name_spaces
from pds.shipfile.hull_table import HullTable, hull_of
from pds.shipfile.mending import Mending
from pds.shipfile.parsing import validate_table
from pds.shipfile.structure_table import StructureTable, leaving_out, read_structure
from pds.values.expressions import Scope


@dataclass(frozen=True, eq=False)
class DrawnSpaces:
    """`keys` are those of [structure]."""

    choice: Choice
    keys: dict[str, Any]
    rooms: list[GuessedRoom]
    leaks: list[Leak]
    warnings: list[str]


class Model(NamedTuple):
    """`keys` are those of [hull] that say how to read it, and `moved` that its `origin` is a guess."""

    hull: Hull
    keys: dict[str, Any]
    moved: bool
    spaces: DrawnSpaces | None = None


def _plain(paths: Mapping[Path, str], reading: Mapping[str, Any]) -> Model:
    sources, files = list(paths), list(paths.values())
    hull = load_hull(sources, **reading)
    if (origin := better_origin(hull, given="origin" in reading)) is not None:
        reading = {**reading, "origin": origin}
        hull = load_hull(sources, **reading)
    return Model(hull, {"file": files[0] if len(files) == 1 else files, **reading}, origin is not None)


def _divided(choice: Choice, paths: Mapping[Path, str], reading: Mapping[str, Any]) -> Model:
    """By way of the ship file's own tables, so that the file gives just what is found here."""
    here = {path: str(path) for path in paths}
    shell_keys = {key: value for key, value in reading.items() if key != "layers"}
    shell_keys |= {"outer": True} if choice.outer else {}
    own_keys: dict[str, Any] = {"inner": True} if choice.inner else {}

    def tables() -> tuple[HullTable, StructureTable]:
        shell = validate_table(HullTable, choice.keys(choice.shell, here) | shell_keys, Scope(), "hull")
        own = validate_table(StructureTable, choice.keys(choice.structure, here) | own_keys, Scope(), "structure")
        return leaving_out(shell, own), own

    hull = hull_of(tables()[0], Path("init"))
    if (origin := better_origin(hull, given="origin" in reading)) is not None:
        shell_keys["origin"] = origin
        hull = hull_of(tables()[0], Path("init"))
    if any(note.startswith(MIRRORED) for note in hull.repairs) and drawn_side([Sheet("", choice.walls)], hull.bounds):
        own_keys["half"] = True
    shell, own = tables()
    structure = read_structure(own, shell, hull, Path(), Mending())
    labels = [(point.mark.name, point.mark.at) for point in structure.points if point.mark.is_shown]
    warnings: list[str] = []
    rooms = name_spaces(hull, structure.division, labels, warnings)
    keys = choice.keys(choice.structure, paths) | own_keys
    spaces = DrawnSpaces(choice, keys, rooms, structure.division.leaks, warnings)
    return Model(hull, choice.keys(choice.shell, paths) | shell_keys, origin is not None, spaces)


def survey_model(paths: Mapping[Path, str], reading: Mapping[str, Any], structure: Sequence[str] | None) -> Model:
    """`paths` gives each file's name in the ship file. `structure` is what the user calls so, or None to seek none."""
    found: list[Choice] = []
    try:
        found += choices(list(paths), reading, structure) if structure is not None else ()
    except InputError:
        if structure:  # otherwise the reading of a plain hull says what is wrong, if anything is
            raise
    if structure and not found:
        raise InputError(f"--structure: no surface of {', '.join(structure)} lies within the shell. Check the names.")
    errors = []
    for choice in found:
        try:
            return _divided(choice, paths, reading)
        except InputError as error:
            errors.append(error)
    if errors:
        shell, own = (", ".join(group.name for group in groups) for groups in found[0][:2])
        raise InputError(
            f"{errors[0]}\nThe shell was sought in {shell}, and the structure in {own}. "
            "Choose otherwise with --layers and --structure, or give --no-structure."
        )
    return _plain(paths, reading)
