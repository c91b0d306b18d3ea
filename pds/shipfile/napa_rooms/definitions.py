"""From NAPA's room definitions to the entries that typed [[rooms]] would give."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from hydro.errors import InputError, listed
from pds.shipfile.napa_rooms.limits import BoxReader
from pds.shipfile.napa_rooms.lines import QUOTES, Statement, split_lines
from pds.shipfile.room_schema import MOST_SHAPES
from pds.shipfile.schema import MOST_ROOMS
from pds.shipfile.tables.source import Entry, TableSource
from pds.values.expressions import Scope

_KEYWORDS = ("room", "lim", "add", "red", "sym", "ok")
_NAME = re.compile(rf"(\w[\w.+/-]*)(?:[\s,]*[{QUOTES}].*[{QUOTES}])?")
_QUOTED = re.compile(rf"[{QUOTES}][^{QUOTES}]*[{QUOTES}]")
_EFFECTS = {
    **dict.fromkeys(("!add", "!do", "!run"), "run text that is not in this file. Put that text in its place"),
    **dict.fromkeys(("!if", "!else", "!goto", "!for", "!while"), "skip or repeat lines. Write out those that apply"),
    **dict.fromkeys(("!unit", "!units", "!form", "!format"), "change the units. Give the limits in metres"),
}
_INTERRUPTIONS = ("!end", "!exit", "!cancel", "!skip")


@dataclass
class _Definition:
    name: str
    start: Statement
    boxes: list[Statement] = field(default_factory=list)
    symmetric: bool = False

    def take(self, line: Statement) -> None:
        """Accept the next line, if it is in its place."""
        if line.keyword == "room":
            raise line.error(f"the room '{self.name:.80}' of line {self.start.number} is not ended. Put ok above this.")
        if line.keyword != "lim" and not self.boxes:
            raise line.error(f"the room '{self.name:.80}' has no limits yet. Put its lim line above this.")
        if line.keyword == "lim" and self.boxes:
            raise line.error(
                f"the room '{self.name:.80}' has its lim in line {self.boxes[0].number}. Write add for a further box."
            )
        if self.symmetric and line.keyword != "ok":
            raise line.error(
                "only ok may follow sym. Move sym to the end if all of the room is mirrored; "
                "if not, leave it out and give both sides with add."
            )
        if line.keyword in ("sym", "ok"):
            if line.rest:
                raise line.error(f"{line.keyword} stands alone. Remove what follows it.")
            self.symmetric |= line.keyword == "sym"
        elif len(self.boxes) > MOST_SHAPES:
            raise line.error(f"the room has over {MOST_SHAPES} add and red lines, which is the limit. Give fewer.")
        else:
            self.boxes.append(line)

    def entry(self, reader: BoxReader) -> Entry:
        room = Entry(reader.source.file, self.boxes[0].place)
        room.update(name=self.name, **reader.box(self.boxes[0]))
        step: dict[str, Any] = room
        for line in self.boxes[1:]:
            # A step subtracts last, so what is added after a red needs a step of its own.
            if line.keyword == "add" and "subtract" in step:
                step = {}
                room.setdefault("then", []).append(step)
            step.setdefault("add" if line.keyword == "add" else "subtract", []).append(reader.box(line))
        if self.symmetric:
            room["symmetric"] = True
        return room


def _begin(line: Statement, earlier: dict[str, Statement]) -> _Definition:
    if line.keyword != "room":
        raise line.error("it belongs to no room. Put room NAME above it, or remove it.")
    found = _NAME.fullmatch(unicodedata.normalize("NFC", line.rest))
    if found is None:
        raise line.error("write room NAME 'description', with a name of one word and any description in quotes.")
    first = earlier.setdefault(found[1].casefold(), line)
    if first is not line:
        raise line.error(f"line {first.number} has a room of this name. Remove one, or give each its own name.")
    if len(earlier) > MOST_ROOMS:
        raise line.error(f"there are over {MOST_ROOMS:,} rooms, which is the limit. Give fewer.")
    return _Definition(found[1], line)


def _check_keyword(line: Statement, *, within_room: bool) -> None:
    if line.keyword in _EFFECTS:
        raise line.error(f"this command may {_EFFECTS[line.keyword]}, and remove it.")
    if line.keyword in _INTERRUPTIONS and within_room:
        raise line.error("this command may abandon the room. End the room with ok first, or remove it.")
    is_remark = line.keyword == "!"
    if ";" in _QUOTED.sub("", line.rest) and not is_remark:
        raise line.error("what follows a semicolon is not read. Give each statement a line, and part limits by blanks.")
    if line.keyword not in _KEYWORDS and not line.keyword.startswith("!"):
        raise line.error(
            f"only lines that start with {', '.join(_KEYWORDS)} or ! are read. "
            "Write it with these, or remove it if it shapes no room."
        )


def _definitions(lines: list[Statement]) -> Iterator[_Definition]:
    names: dict[str, Statement] = {}
    current = None
    for line in lines:
        _check_keyword(line, within_room=current is not None)
        if line.keyword.startswith("!"):
            continue
        if current is None:
            current = _begin(line, names)
            continue
        current.take(line)
        if line.keyword == "ok":
            yield current
            current = None
    if current is not None:
        raise current.start.error("the file ends within this room. Check that none of it is lost, and end it with ok.")


def _refuse_table_options(source: TableSource) -> None:
    for option in ("sheet", "columns", "ignore"):
        if getattr(source, option):
            raise InputError(f"it is NAPA's text, where `{option}` has no meaning. Leave the option out.")
    if source.units not in (None, "m"):
        raise InputError("it is NAPA's text, which is read in metres. Convert it, and leave `units` out.")


def read_napa_rooms(
    text: str, source: TableSource, scope: Scope, *, has_structure: bool = False
) -> tuple[list[Entry], list[str]]:
    """The rooms, and notes on what was assumed or passed over. Errors name the line but not the file."""
    _refuse_table_options(source)
    lines, reader = split_lines(text), BoxReader(source, scope, has_structure)
    rooms = [definition.entry(reader) for definition in _definitions(lines)]
    notes = reader.notes()
    if commands := [f"{line.number} ({line.keyword!r:.20})" for line in lines if line.keyword.startswith("!")]:
        notes.append(f"commands were passed over, in line{'s' if len(commands) > 1 else ''} {listed(commands)}.")
    if source.port is None:
        notes.append('y was read as positive to port. Give port = "+y" beside the `file` to confirm it, or "-y".')
    return rooms, notes
