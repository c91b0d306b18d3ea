"""From a cell's text to the value that the ship file would hold: metres, fractions, flags and lists."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from hydro.checks import METRES_PER_UNIT
from hydro.errors import InputError
from hydro.io.sheets import Sheet, is_number, unit_named
from pds.shipfile.tables.header import Column
from pds.shipfile.tables.perpendiculars import Perpendiculars
from pds.values.expressions import LONGEST_EXPRESSION
from pds.values.frames import FRAME, FRAME_NAME

_BLANKS = ("", "-", "–", "—", "--")
_SAME_AS_FORWARD = ("ditto", "prismatic")
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "x", "✓", "ja", "wahr", "oui", "vrai"), True) | dict.fromkeys(
    ("no", "n", "false", "0", "nein", "falsch", "non", "faux"), False
)
_LIST_SEPARATORS = (r"[;|\n]", r"\.\.+|…| to ", r", ", r"\s+", r",", r"(?<=\d)[-–](?=[\d#])|(?<=#\w)[-–](?=#)")
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d]+[2²]?|%)\.?")
_FRAME_WORD = re.compile(r"^fr(?:ame)?\.? ?#?(?=-?\d)", re.IGNORECASE)
_NAME_OR_FRAME = re.compile(rf"[^\W\d]\w*|{FRAME.pattern}")
_LETTERED = re.compile(rf"(fr(?:ame)?[. ]+#?)?({FRAME_NAME})\b", re.IGNORECASE)
_BRACKETED = re.compile(r"[\[(]([^\[\]()]+)[\])]")
_POINTS = re.compile(r"\[?(?:[\[(][^\[\]()]*[\])][\s,;|]*+){2,}+\]?")
_DIGIT_COMMA = re.compile(r"(?<=\d),(?=\d)")
_DATE_OR_BRACKETS = re.compile(r"\d+([-/.])\d+\1\d+|\([\d.,\s]+\)")


def is_blank(text: str) -> bool:
    return text.casefold() in _BLANKS


@dataclass(frozen=True)
class TypedValue:
    sheet: Sheet
    row: int
    column: Column
    parameters: Collection[str]  # in lower case; lettered frames are among them, as in #a
    perpendiculars: Perpendiculars

    def value(self) -> Any:
        """None if the cell says nothing."""
        text = self.sheet.text(self.row, self.column.index)
        meaning = self.column.meaning
        if is_blank(text) or (meaning.path[0] == "aft" and text.casefold() in _SAME_AS_FORWARD):
            return None
        if text.casefold() == "n/a":
            if meaning.path[0] in ("x", "y", "z"):
                raise self._error(f"'{text}' is not a limit. Give a number, or hull for none.")
            return None
        if meaning.kind == "flag":
            if text.casefold() not in _FLAGS:
                raise self._error(f"{text!r:.60} is neither yes nor no. Write one of them.")
            return _FLAGS[text.casefold()]
        if meaning.kind == "polygon":
            corners = _BRACKETED.findall(text) or re.split(r"[;|\n]", text)
            return [[self._scalar(part) for part in self._parts(corner, 2)] for corner in corners if corner.strip()]
        if meaning.path == ("at",) and _POINTS.fullmatch(text):
            return [[self._scalar(part) for part in self._parts(point, 3)] for point in _BRACKETED.findall(text)]
        if meaning.count > 1:
            return [self._scalar(part) for part in self._parts(text, meaning.count)]
        if meaning.path == ("permeability",) and len(text) < LONGEST_EXPRESSION:
            # Left alone, 0.7/0.8/0.95 would be worked out as a division.
            parts = re.split(r"\s*[/;|]\s*|,? +(?=\d)", text.strip("[]() "))
            if len(parts) > 1 and all(is_number(part.rstrip("% ")) for part in parts):
                return [self._scalar(part) for part in parts]
        return self._scalar(text)

    def _error(self, reason: str) -> InputError:
        return InputError(f"{self.sheet.place(self.row, self.column.index)}: {reason}")

    def _parts(self, text: str, count: int) -> list[str]:
        inner = text[1:-1] if text[0] + text[-1] in ("[]", "()") else text
        for separator in _LIST_SEPARATORS:
            parts = [part.strip().strip("\"'") for part in re.split(separator, inner.strip())]
            if len(parts) == count and all(parts):
                return parts
        raise self._error(f"{text!r:.60} is not {count} values. Put a semicolon between them, or give each a column.")

    def _scalar(self, text: str) -> float | str:
        if self.column.meaning.kind == "text":
            return re.sub(r"\s", " ", text)
        if len(text) > LONGEST_EXPRESSION:
            raise self._error(f"it is over {LONGEST_EXPRESSION} characters long. Give a number.")
        unit = self.column.unit
        found = _WITH_UNIT.fullmatch(text)
        if found and is_number(found[1]) and unit_named(found[2]):
            text, unit = found[1], unit_named(found[2])
        if not is_number(text):
            place = self.sheet.place(self.row, self.column.index)
            return self.perpendiculars.written_out(self._expression(text, unit), place)
        # Only small units run into thousands; elsewhere 1,234 among decimal points is more likely a slip.
        thousands = unit in ("mm", "cm", "in", "mm2", "cm2")
        return self._converted(self.sheet.number(self.row, self.column.index, thousands=thousands, part=text), unit)

    def _converted(self, number: float, unit: str | None) -> float | str:
        kind = self.column.meaning.kind
        if kind in ("length", "polygon") and unit in METRES_PER_UNIT:
            return number * METRES_PER_UNIT[unit]
        if kind == "length" and unit == "frame":
            return f"#{number:.12g}"
        if kind == "area" and unit and unit.endswith("2"):
            return number * METRES_PER_UNIT[unit[:-1]] ** 2
        if kind == "fraction" and unit == "%":
            # A deduction of 1 % is usual, and a permeability of 1 % is not.
            doubtful = 0.1 if self.column.meaning.path == ("deduction",) else 1.0
            if 0.0 < abs(number) <= doubtful and "%" not in self.sheet.rows[self.row][self.column.index]:
                raise self._error(
                    f"{number:g} may be a fraction, in a column of per cent. Write {100 * number:g} if it is."
                )
            return number / 100.0
        if unit is not None and not (kind in ("number", "volume") and unit == self.column.unit):
            raise self._error(f"'{self.column.title:.60}' cannot be in {unit}. Check the cell's unit or format.")
        return number

    def _is_frame(self, name: str) -> bool:
        return f"#{name}" in self.parameters and name not in self.parameters

    def _expression(self, text: str, unit: str | None) -> str:
        if text.casefold() in self.parameters:
            return text
        if _DATE_OR_BRACKETS.fullmatch(text):
            raise self._error(f"'{text}' may be a date or an accountant's negative. Write a plain number.")
        if _DIGIT_COMMA.search(text) and "(" in text:
            raise self._error(f"a comma in '{text}' is ambiguous. Use decimal points, and a space after other commas.")
        text = _DIGIT_COMMA.sub(".", _FRAME_WORD.sub("#", text))
        lettered = _LETTERED.match(text)
        if lettered and (lettered[1] or unit == "frame") and self._is_frame(lettered[2].casefold()):
            return f"#{text[lettered.start(2) :]}"
        if unit == "frame" and re.match(r"-?\d", text):
            return f"#{text}"
        if unit not in (None, "m", "m2", "frame") and re.search(r"\d", _NAME_OR_FRAME.sub("", text)):
            raise self._error(
                f"'{text}' is not a plain number of {unit}. Frames and parameters are in metres, so arithmetic "
                "needs a column in metres."
            )
        return text
