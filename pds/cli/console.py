"""Results go to standard output; progress and warnings go to standard error."""

import json
import sys
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import typer

from pds.cli.streams import printable
from pds.report.lines import Heading, Line, Paragraph, Table
from pds.report.lines import number as number

_COMPILING = "Compiling numerical kernels on their first use. Later runs read them from the cache."
_COMPILING_UNCACHED = (
    "Compiling numerical kernels. No cache can be written, so every run will: set NUMBA_CACHE_DIR to a writable folder."
)
_LIMITS = {
    "none": "nothing",
    "stage": "an intermediate stage",
    "gz_max": "GZmax",
    "moment": "heeling moment",
    "opening": "opening under water",
    "solver_failed": "SOLVER FAILED",
}
_after_result: ContextVar[list[Callable[[], None]]] = ContextVar("after_result")


@contextmanager
def one_command() -> Iterator[None]:
    """What a command leaves for `after_result` is dropped if it fails before it has a result."""
    token = _after_result.set([])
    try:
        yield
    finally:
        _after_result.reset(token)


def after_result(write: Callable[[], None]) -> None:
    """Have `show` call this last, so that a file that cannot be written does not cost the user the result."""
    _after_result.get().append(write)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        typer.echo(f"Warning: {message}", err=True)


def show(document: dict[str, Any], as_json: bool, describe: Callable[[dict[str, Any]], Iterable[str]]) -> None:
    """Print a command's document, as JSON or in words, after its warnings."""
    waiting = _after_result.get([])
    try:
        warn(document.get("warnings", ()))
        typer.echo(json.dumps(document, indent=1, allow_nan=False) if as_json else "\n".join(describe(document)))
    finally:  # nor does a closed pipe cost the files
        while waiting:
            waiting.pop(0)()


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Lines of a table that never wraps. A heading that starts with < is set to the left."""
    cells = [
        [printable(heading.removeprefix("<")) for heading in headings],
        *([printable(str(cell)) for cell in row] for row in rows),
    ]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (
            cell + " " * (width - _width(cell)) if heading[:1] == "<" else " " * (width - _width(cell)) + cell
            for cell, width, heading in zip(row, widths, headings, strict=True)
        )
        yield ("  " + "  ".join(padded)).rstrip()


def printed(lines: Iterable[Line]) -> Iterator[str]:
    for line in lines:
        if isinstance(line, Table):
            yield from table(*line)
        elif isinstance(line, Heading):
            yield from ("", line.text)
        elif isinstance(line, Paragraph):
            yield from textwrap.wrap(line.text, 100, initial_indent="  ", subsequent_indent="  ")
        else:
            yield line


@contextmanager
def calculating() -> Iterator[None]:
    """Say so if the kernels have to be compiled."""
    from hydro.kernels.jit import on_first_compile

    def announce(cached: bool) -> None:
        typer.echo(_COMPILING if cached else _COMPILING_UNCACHED, err=True)

    with on_first_compile(announce):
        yield


@contextmanager
def progress_bar(label: str, *, measured: bool = True) -> Iterator[Callable[[float], None] | None]:
    """A callback that takes the share done, if standard error is a terminal. A bar not `measured` only pulses."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=1.0 if measured else None)
        yield lambda share: bar.update(task, completed=share)


def limit_in_words(record: dict[str, Any]) -> str:
    cause = _LIMITS.get(record["limited_by"], record["limited_by"].replace("_", " "))
    return f"{cause} ({record['limiting_opening']})" if record["limiting_opening"] else cause


def particulars(document: dict[str, Any]) -> Iterator[str]:
    yield f"{document['name']} ({document['ship_type']}, {document['edition']})"
    yield (
        f"  Ls {document['ls']:.3f} m from x = {document['aft_terminal']:z.3f}, "
        f"L {document['length']:.3f} m, B {document['breadth']:.3f} m"
    )
    yield f"  {document['R_working']}"
