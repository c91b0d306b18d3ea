"""Read a ship file together with the tables that it names."""

import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from damage.rooms.arrangement import OPENING_KINDS
from hydro.errors import InputError, errors_in
from hydro.io.sheets import LARGEST_FILE, Sheet, read_sheet
from hydro.io.text import decode, read_bytes
from hydro.io.workbooks import is_workbook
from pds.rules.reg7_3_permeability import PERMEABILITY
from pds.shipfile.overrides import apply_overrides
from pds.shipfile.parsing import read_document, validate_table
from pds.shipfile.room_meshes import expand_meshes, has_meshes
from pds.shipfile.schema import FramesTable
from pds.shipfile.tables.rooms import OPERATIONS, assume_permeabilities, join_rows
from pds.shipfile.tables.source import Entry, RoomSource, SheetSource, TableSource, assign
from pds.values.expressions import Scope
from pds.values.frames import ListedFrames

MOST_TABLE_ROWS = 20_000

# The keys that a table may stand for, and the words that mark its sheet in a workbook.
_SHEET_WORDS = {
    "rooms": ("room", "compartment", "tank"),
    "openings": ("opening",),
    "connections": ("connection",),
}
_SOURCES: dict[str, type[TableSource]] = dict.fromkeys(_SHEET_WORDS, TableSource) | {"rooms": RoomSource}
FRAME_LIST = "frames.positions"

SomeHeader = TypeVar("SomeHeader")


class Document(NamedTuple):
    content: dict[str, Any]
    warnings: list[str]
    tables: list[Path]


def _find_table(
    source: SheetSource, path: Path, prefer: Collection[str], header_of: Callable[[Sheet], SomeHeader]
) -> tuple[Sheet, SomeHeader]:
    from hydro.io.headings import find_table

    def read(skip: int) -> Sheet:
        return read_sheet(path, source.sheet, source.encoding, decimal=source.decimal, prefer=prefer, skip=skip)

    def within_limit(sheet: Sheet) -> SomeHeader:
        if len(sheet.rows) > MOST_TABLE_ROWS:
            raise InputError(f"it has {len(sheet.rows):,} rows, over the limit of {MOST_TABLE_ROWS:,}. Give fewer.")
        return header_of(sheet)

    return find_table(read, within_limit)


def _read_table(
    key: str, source: TableSource, path: Path, parameters: Collection[str], hull: Mapping[str, Any]
) -> tuple[list[Entry], list[str], str]:
    """The entries, the notes on what was assumed, and the direction of port in the table."""
    from pds.shipfile.tables.entries import data_rows, entry_of, note_open_limits, port_direction, read_values
    from pds.shipfile.tables.header import read_header
    from pds.shipfile.tables.vocabulary import plain

    telling = (*PERMEABILITY, *OPENING_KINDS, *OPERATIONS, *parameters)
    words = {plain(word) for word in telling if word[:1] != "#"} - {""}
    sheet, header = _find_table(source, path, _SHEET_WORDS[key], lambda sheet: read_header(sheet, key, source, words))
    table = read_values(sheet, header, data_rows(sheet, header, parameters), parameters, hull)
    port = port_direction(sheet, header, table, source.port)
    entries = [entry_of(sheet, source.file, row, values, port) for row, values in table.items()]
    if key == "rooms":
        note_open_limits(sheet, header, table)
        entries = join_rows(entries, header.notes)
    return entries, sheet.notes + header.notes, port


def _read_entries(
    key: str, source: TableSource, path: Path, scope: Scope, hull: Mapping[str, Any], *, has_structure: bool
) -> tuple[list[Entry], list[str], str]:
    """As `_read_table`, but rooms may also be NAPA's text."""
    from pds.shipfile.napa_rooms.definitions import read_napa_rooms
    from pds.shipfile.napa_rooms.lines import is_napa

    if key == "rooms" and not is_workbook(content := read_bytes(path, LARGEST_FILE)):
        text, note = decode(content, source.encoding)
        if is_napa(text):
            rooms, notes = read_napa_rooms(text, source, scope, has_structure=has_structure)
            return rooms, [note, *notes] if note else notes, source.port or "+y"
    lettered = scope.frames.lettered if isinstance(scope.frames, ListedFrames) else []
    return _read_table(
        key, source, path, {*map(str.casefold, scope.parameters), *(f"#{name}" for name in lettered)}, hull
    )


def _scope_before_overrides(content: dict[str, Any]) -> Scope:
    """Faults are left to validation, for an override may yet mend them."""
    given = content.get("parameters")
    scope = Scope(given if isinstance(given, dict) else {})
    with suppress(InputError):
        scope.frames = validate_table(FramesTable, content.get("frames"), scope).table()
    return scope


def frame_source(content: dict[str, Any]) -> dict[str, Any] | None:
    """The file of frames and how it is read, unless the positions are typed or not given."""
    frames = content.get("frames")
    named = frames.get("positions") if isinstance(frames, dict) else None
    if isinstance(named, str):
        return {"file": named}
    return named if isinstance(named, dict) and named.keys() & SheetSource.model_fields.keys() else None


def names_frame_list(key: str) -> bool:
    """Whether an override changes which frames are read or how, and not the position of one."""
    option = key.removeprefix(f"{FRAME_LIST}.").partition(".")[0]
    return key in ("frames", FRAME_LIST) or (key.startswith(f"{FRAME_LIST}.") and option in SheetSource.model_fields)


def with_frame_source(content: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The content with those overrides applied that name the table of frames."""
    for key, value in overrides.items():
        if names_frame_list(key):
            if key.startswith(f"{FRAME_LIST}.") and (source := frame_source(content)):
                content = apply_overrides(content, {FRAME_LIST: source})
            content = apply_overrides(content, {key: value})
    return content


def _inline_frames(document: Document, folder: Path) -> None:
    if (options := frame_source(document.content)) is None:
        return
    from pds.shipfile.tables.frame_list import read_layout, read_positions

    source = validate_table(SheetSource, options, Scope(), FRAME_LIST)
    name = source.file.replace("\\", "/")
    with errors_in(name):
        sheet, layout = _find_table(source, folder / name, ("frame",), lambda sheet: read_layout(sheet, source))
        document.content["frames"]["positions"] = read_positions(sheet, layout, source)
    document.warnings.extend(f"{name}: {note}" for note in sheet.notes)
    document.tables.append(folder / name)


def _hull_keys(content: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """[hull] as it will be, for a table may name its perpendiculars."""
    hull = overrides.get("hull", content.get("hull"))
    changed = {key.removeprefix("hull."): value for key, value in overrides.items() if key.startswith("hull.")}
    return (hull if isinstance(hull, dict) else {}) | changed


def _inline_tables(document: Document, folder: Path, hull: Mapping[str, Any], *, has_structure: bool) -> None:
    rooms_port = "+y"
    for key in _SHEET_WORDS:
        named = document.content.get(key)
        if not isinstance(named, str | dict):
            continue
        if isinstance(named, dict) and not named.keys() & _SOURCES[key].model_fields.keys():
            continue  # [rooms] typed for [[rooms]], which validation explains
        options: dict[str, Any] = {"file": named} if isinstance(named, str) else named
        scope = _scope_before_overrides(document.content)
        source = validate_table(_SOURCES[key], options, scope, key)
        source = source.model_copy(update={"file": source.file.replace("\\", "/")})
        path = folder / source.file
        with errors_in(source.file):
            entries, notes, port = _read_entries(key, source, path, scope, hull, has_structure=has_structure)
        if key == "rooms":
            rooms_port = port
            # As typed and not as validated, so that they follow a parameter that is set later.
            for option, room_key in (("purposes", "purpose"), ("permeabilities", "permeability")):
                with errors_in(f"rooms.{option}"):
                    assign(entries, room_key, options.get(option, {}))
        elif port != rooms_port and source.port is None and any("at" in entry for entry in entries):
            notes.append(f"port was read as {port} here but as {rooms_port} in the rooms. Give `port` to settle it.")
        document.content[key] = entries
        document.warnings.extend(f"{source.file}: {note}" for note in notes)
        document.tables.append(path)


def _names_table(content: dict[str, Any], key: str) -> bool:
    """Whether an override changes which table is read or how, and not a value within it."""
    head, _, option = key.partition(".")
    if head not in _SHEET_WORDS:
        return False
    return not option or (option in _SOURCES[head].model_fields and isinstance(content.get(head), str | dict))


def _names_meshes(content: dict[str, Any], key: str) -> bool:
    """Whether an override counts the ship file's own tables of rooms, of which some stand for many."""
    rooms, found = content.get("rooms"), re.fullmatch(r"rooms\.(\d{1,9})(?:\.(\w+).*)?", key)
    if not found or not isinstance(rooms, list) or not any(map(has_meshes, rooms)):
        return False
    # A study names each room's own file, and a room may be called "1".
    return int(found[1]) < len(rooms) and found[2] != "mesh"


def read_with_tables(path: Path, overrides: Mapping[str, Any]) -> Document:
    """The ship file as if its tables had been typed into it, with the overrides applied."""
    content, warnings = read_document(path)
    if isinstance(content.get("subdivision"), str):
        content["subdivision"] = {"file": content["subdivision"]}
    content, later = with_frame_source(content, overrides), {}
    for key, value in overrides.items():
        if names_frame_list(key):
            continue
        head, _, option = key.partition(".")
        if _names_meshes(content, key):
            content = apply_overrides(content, {key: value})
        elif not _names_table(content, key):
            later[key] = value
        elif option:
            named = content[head]
            content[head] = ({"file": named} if isinstance(named, str) else named) | {option: value}
        else:
            content[head] = value
    document = Document(content, warnings, [])
    _inline_frames(document, path.parent)
    has_structure = any(key.partition(".")[0] == "structure" for key in (*content, *later))
    _inline_tables(document, path.parent, _hull_keys(content, later), has_structure=has_structure)
    expand_meshes(content, path.parent, _scope_before_overrides(content), warnings)
    changed = apply_overrides(content, later)
    # Last, so that a purpose set by an override is not hidden by an assumed permeability.
    warnings += assume_permeabilities(changed.get("rooms"))
    return document._replace(content=changed)
