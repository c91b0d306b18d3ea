"""From the six limits of a lim, add or red line to a box in the ship's own axes."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from hydro.errors import listed, suggest
from pds.shipfile.napa_rooms.lines import Statement
from pds.shipfile.tables.source import Entry, TableSource
from pds.values.expressions import Scope
from pds.values.frames import FRAME_NAME


class _Surface(NamedTuple):
    """A surface of [structure]."""

    name: str
    mirrored: bool


_Limit = float | str | _Surface

_UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_NUMBER = re.compile(rf"[+-]?{_UNSIGNED}(?:[eE][+-]?[0-9]+)?")
_FRAME = re.compile(rf"#{FRAME_NAME}(?:[+-]{_UNSIGNED})?")
_SURFACE = re.compile(r"(-?)([^\W\d]\w*)")
_SEPARATOR = re.compile(r"\s*,\s*|\s+")
_DIGIT_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_PLAIN_SIGNS = str.maketrans("−–‐‑", "----")
_FORM = "x1 x2 y1 y2 z1 z2"


def _mirrored(limit: _Limit) -> _Limit:
    if isinstance(limit, _Surface):  # it is drawn in the ship's own axes
        return limit
    if isinstance(limit, float):
        return 0.0 - limit
    return limit[1:] if limit.startswith("-") else f"-{limit}"


@dataclass
class BoxReader:
    """Reads boxes, and keeps what it had to assume in them."""

    source: TableSource
    scope: Scope
    has_structure: bool = False
    _doubts: dict[str, list[str]] = field(default_factory=dict)
    _first_uses: dict[str, tuple[str, int]] = field(default_factory=dict)  # each surface's axis and line

    def box(self, line: Statement) -> Entry:
        words = self._words(line)
        box = Entry(self.source.file, line.place)
        for axis, pair in zip("xyz", (words[0:2], words[2:4], words[4:6]), strict=True):
            first, second = (self._limit(line, axis, word) for word in pair)
            limits = self._across(line, first, second) if axis == "y" else (first, second)
            box[axis] = ["hull" if limit == "-hull" or isinstance(limit, _Surface) else limit for limit in limits]
            for way, limit in zip("+-", limits, strict=True):
                if isinstance(limit, _Surface):
                    side = Entry(self.source.file, line.place)
                    side.update(surface=limit.name, side=way + axis, **({"mirrored": True} if limit.mirrored else {}))
                    box.setdefault("beside", []).append(side)
        return box

    def notes(self) -> list[str]:
        return [
            doubt.format(lines=f"line{'s' if len(lines) > 1 else ''} {listed(lines)}")
            for doubt, lines in self._doubts.items()
        ]

    def _doubt(self, line: Statement, words: str) -> None:
        self._doubts.setdefault(words, []).append(str(line.number))

    def _words(self, line: Statement) -> list[str]:
        text = unicodedata.normalize("NFKC", line.rest).translate(_PLAIN_SIGNS)
        if "<" in text or ">" in text:
            raise line.error(f"limits with < or > are not read. Give all six in order: {_FORM}.")
        words = _SEPARATOR.split(text) if text else []
        with_points = _DIGIT_COMMA.sub(".", text)
        if self.source.decimal == ",":
            words = _SEPARATOR.split(with_points)
        elif self.source.decimal is None and with_points != text:
            decimals = _SEPARATOR.split(with_points)
            if len(decimals) == 6 and "," not in with_points and "." not in text:
                self._doubt(line, "commas between digits were read as decimal marks in {lines}.")
                words = decimals
            elif len(decimals) == len(with_points.split()) > 3:
                # Blanks part the other limits, so this may be a decimal comma, with or without a limit missing.
                raise line.error(
                    "a comma between digits may be a decimal mark or part two limits. "
                    "Write six limits with decimal points, and a blank between each two."
                )
        if len(words) == 1 and _SURFACE.fullmatch(words[0]):
            raise line.error(f"a reference to another room is not read. Give that room's own limits: {_FORM}.")
        if "" in words or "-" in words:
            raise line.error("a limit is left out. Write hull where the room runs to the shell.")
        if len(words) != 6:
            raise line.error(f"there are {len(words)} limits. Give six, {_FORM}, with no blank or comma within one.")
        return words

    def _limit(self, line: Statement, axis: str, word: str) -> _Limit:
        if _NUMBER.fullmatch(word):
            return float(word)
        if _FRAME.fullmatch(word.removeprefix("-")):
            if axis != "x":
                raise line.error(f"the frame {word} stands as a limit in {axis}. Give metres, in the order {_FORM}.")
            if word.startswith("-"):
                raise line.error(f"a frame has no mirror image. Write {word[1:]}, or #-N for a frame aft of frame 0.")
            return word
        found = _SURFACE.fullmatch(word)
        if found is None:
            raise line.error(
                f"{word!r:.60} is not a limit. Give a number, a frame such as #38 or #38+0.3, hull, "
                "or a name from the ship file's [parameters]."
            )
        sign, name = found.groups()
        if name.casefold() == "hull":
            return f"{sign}hull"
        if self.has_structure and name.casefold() not in map(str.casefold, self.scope.parameters):
            return _Surface(name, bool(sign))
        if sign and axis != "y":
            raise line.error(
                f"the minus mirrors {name:.60} about the centreline, which does not move a limit in {axis}. "
                "Leave it out, or give a number."
            )
        return sign + self._parameter(line, axis, name)

    def _parameter(self, line: Statement, axis: str, written: str) -> str:
        alike = [name for name in self.scope.parameters if name.casefold() == written.casefold()]
        if not alike:
            hint = suggest(written[:80], self.scope.parameters)
            raise line.error(
                f"the surface '{written:.60}' is not known. If it is a plane, give its {axis} under [parameters] in "
                f"the ship file: {written:.60} = ... Any other surface must be drawn in [structure]."
                + (f" {hint}" if hint.startswith("Did") else "")
            )
        if len(alike) > 1:
            raise line.error(
                f"the parameters {' and '.join(alike)} differ only in case, which NAPA ignores. Rename one."
            )
        first_axis, first_line = self._first_uses.setdefault(alike[0], (axis, line.number))
        if axis != first_axis:
            raise line.error(
                f"the plane '{written:.60}' is a limit in {axis} here, but in {first_axis} in line {first_line}. "
                f"Give the limits in the order {_FORM}."
            )
        return alike[0]

    def _across(self, line: Statement, first: _Limit, second: _Limit) -> tuple[_Limit, _Limit]:
        """The y limits, lower first. `hull` is the shell on the side of positive y, wherever it stands in the pair."""
        if first == second == "-hull":
            raise line.error("both y limits are the same side of the hull. Write -hull hull for the whole breadth.")
        if first == second == "hull":
            self._doubt(line, "y limits `hull hull` were read as the whole breadth, `-hull hull`, in {lines}.")
            first = "-hull"
        elif first == "hull" or second == "-hull" or self._descends(first, second):
            self._doubt(
                line,
                "y limits in descending order were read as the space between them in {lines}; "
                "hull is the shell on the side of positive y, and -hull the other.",
            )
            first, second = second, first
        return (_mirrored(second), _mirrored(first)) if self.source.port == "-y" else (first, second)

    def _descends(self, first: _Limit, second: _Limit) -> bool:
        try:
            return self.scope.evaluate(first) > self.scope.evaluate(second)
        except ValueError:  # the hull, a surface, or a bad value, which validation explains
            return False
