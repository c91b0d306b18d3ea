"""Records as CSV that a spreadsheet opens safely."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from types import NoneType
from typing import Any

import pydantic_core

_NEEDS_QUOTES = re.compile(r'[",\r\n]')
_ROWS_AT_A_TIME = 500  # bounds the memory that cells take as separate strings


def _cell(value: Any) -> Any:
    if isinstance(value, list | tuple):
        value = "; ".join(map(str, value))
    # A spreadsheet would run text that starts like a formula.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return value


def _field(value: Any) -> str:
    """Quoted as RFC 4180 asks."""
    text = "" if value is None else str(_cell(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _column(values: tuple[Any, ...]) -> Iterable[str]:
    kinds = set(map(type, values)) - {NoneType}
    if kinds <= {int, float}:
        # A JSON encoder writes the same digits as `str`, several times sooner.
        return pydantic_core.to_json(values).decode()[1:-1].replace("null", "").split(",")
    if kinds == {str}:
        return map({value: _field(value) for value in set(values)}.__getitem__, values)
    return map(_field, values)


def to_csv(records: Sequence[Mapping[str, Any]], headings: Iterable[str] = ()) -> bytes:
    """UTF-8 with a byte-order mark, which Excel needs to show names in any script.

    The `headings` come first, and are written even if there are no records.

    >>> to_csv([{"room": "=1+1", "s": -0.5}]).decode("utf-8-sig").split()
    ['room,s', "'=1+1,-0.5"]
    """
    keys = list(dict.fromkeys(chain(headings, chain.from_iterable(records))))
    lines = [",".join(map(_field, keys)).encode("utf-8-sig")]
    for first in range(0, len(records), _ROWS_AT_A_TIME):
        part = records[first : first + _ROWS_AT_A_TIME]
        columns = map(_column, zip(*(map(record.get, keys) for record in part), strict=True))
        lines.append("\r\n".join(map(",".join, zip(*columns, strict=True))).encode())
    return b"\r\n".join([*lines, b""])
