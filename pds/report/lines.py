"""What a command says, as plain data that the terminal and the workbench each set in their own way."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Table(NamedTuple):
    """A heading that starts with < is over text, and any other over numbers."""

    headings: Sequence[str]
    rows: list[list[str]]


class Heading(NamedTuple):
    """Starts a part. The terminal leaves a blank line before it."""

    text: str


class Paragraph(NamedTuple):
    """The terminal wraps and indents it."""

    text: str


Line = str | Heading | Paragraph | Table


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    return Table(headings, [list(map(str, row)) for row in rows])


def number(value: float | None, decimals: int = 3) -> str:
    """
    >>> number(-0.0001), number(None)
    ('0.000', '-')
    """
    return "-" if value is None else f"{value:z.{decimals}f}"
