"""Read and validate a ship file, and say where it is wrong."""

import keyword
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from hydro.errors import InputError
from hydro.io.text import decode, read_bytes
from pds.shipfile.schema import FORMAT, MOST_PARAMETERS, FramesTable, HullOnlyFile, ShipFile
from pds.shipfile.tables.source import Entry
from pds.values.expressions import Scope
from pds.values.fields import Table

LARGEST_FILE = 10_000_000
DEEPEST_NESTING = 12
_MOST_ERRORS = 10
_LARGEST_INTEGER = 2**63
_TOO_DEEP = f"values are nested more than {DEEPEST_NESTING} deep. Check the brackets and dotted keys."
# The parser's time and memory grow with the square of a dotted key's length, so such keys are refused unparsed.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}\.){{100}}", re.MULTILINE)
_HULL_SUFFIXES = (".stl", ".obj", ".ply", ".wrl", ".vrml", ".wrz", ".3dm", ".igs", ".iges", ".stp", ".step")
_REMEDIES = {
    "missing": "it is missing. Add it.",
    "list_type": "expected a list. Write it in [square brackets]; a repeated table takes [[two]].",
    "dict_type": "expected a table of names and values.",
    "string_type": "expected text. Put it in quotes.",
    "bool_type": "write true or false.",
    "bool_parsing": "write true or false.",
}

_unsaved: ContextVar[tuple[Path, bytes]] = ContextVar("unsaved")

SomeTable = TypeVar("SomeTable", bound=Table)


def _refuse_extremes(value: Any, key: str = "", depth: int = 0) -> None:
    """Refuse what could not even be quoted in a message."""
    if isinstance(value, int) and abs(value) > _LARGEST_INTEGER:
        raise InputError(f"{key}: a number has too many digits. Correct it.")
    if isinstance(value, dict | list):
        if depth == DEEPEST_NESTING:
            raise InputError(f"{key:.80}: {_TOO_DEEP}")
        for name, item in value.items() if isinstance(value, dict) else (("", item) for item in value):
            _refuse_extremes(item, f"{key}.{name:.80}".strip("."), depth + 1)


@contextmanager
def unsaved(path: Path, content: bytes) -> Iterator[None]:
    """Within this, and on this thread, a ship file reads as if it had been saved with this content."""
    token = _unsaved.set((path, content))
    try:
        yield
    finally:
        _unsaved.reset(token)


def unsaved_content(path: Path) -> bytes | None:
    named, content = _unsaved.get((None, None))
    return content if named == path else None


def read_document(path: Path) -> tuple[dict[str, Any], list[str]]:
    """The file's TOML as plain data, and any assumption made in reading it."""
    if path.suffix.casefold() in _HULL_SUFFIXES:
        raise InputError(
            "this is a hull, not a ship file. Give the TOML file that names it; `floodline example` has one to copy."
        )
    content = unsaved_content(path)
    text, note = decode(read_bytes(path, LARGEST_FILE) if content is None else content)
    return _copied(_parsed(text, note)), [f"{path.name}: {note}"] if note else []


def _copied(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _copied(item) for key, item in value.items()}
    return list(map(_copied, value)) if isinstance(value, list) else value


@lru_cache(maxsize=1)  # a study reads one text for each variant
def _parsed(text: str, note: str | None) -> dict[str, Any]:
    if _LONG_KEY.search(text):
        raise InputError(_TOO_DEEP)
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError as error:
        remedy = (
            "Give each key once. Text and frames need straight quotes, numbers a decimal point, "
            "and paths forward slashes."
        )
        if note:
            remedy += " The file is not UTF-8, which may be the cause: save it as UTF-8."
        if "\N{NO-BREAK SPACE}" in text:
            remedy += " The file holds no-break spaces, as pasted text may: replace them with plain ones."
        raise InputError(f"it is not valid TOML: {error}. {remedy}") from error
    _refuse_extremes(document)
    return document


def _place(content: Any, steps: tuple[int | str, ...], key: str) -> str:
    """A key path in which rooms and openings go by their names, after the cell if a table gave the value."""
    words, cell = key, ""
    for depth, step in enumerate(steps, 1):
        if isinstance(content, list) and isinstance(step, int) and step < len(content):
            content = content[step]
            named = isinstance(content, dict) and "name" in content
            words += f" '{content['name']!s:.80}'" if named else f" (item {step + 1})"
        elif isinstance(content, dict):
            content = content.get(step)
            words += f", {step}" if words.endswith(("'", ")")) else f".{step}"
        if isinstance(content, Entry):
            cell = f"{content.file}: {content.place(*steps[depth:])}: "
    return cell + words.lstrip(".")


def validate_table(table: type[SomeTable], content: Any, scope: Scope, key: str = "") -> SomeTable:
    try:
        return table.model_validate(content, context=scope)
    except ValidationError as error:
        messages: dict[str, None] = {}
        for problem in error.errors(include_url=False):
            place = _place(content, problem["loc"], key)
            text = _REMEDIES.get(problem["type"], problem["msg"].removeprefix("Value error, "))
            if problem["type"] == "too_long":
                text = "there are {actual_length}, over the limit of {max_length}. Give fewer.".format(**problem["ctx"])
            elif problem["type"] == "too_short":
                text = "there are {actual_length}. Give at least {min_length}.".format(**problem["ctx"])
            messages[f"{place}: {text}" if place else text] = None
        shown = list(messages)[:_MOST_ERRORS]
        more = [f"and {len(messages) - len(shown)} more."] if len(messages) > len(shown) else []
        raise InputError("\n  ".join(shown + more)) from None


def scope_of(document: dict[str, Any]) -> Scope:
    _refuse_extremes(document)
    version = document.get("format", FORMAT)
    if version != FORMAT or isinstance(version, bool):
        raise InputError(
            f"format: this version of Floodline reads format {FORMAT}, not {version!r:.20}. "
            "Upgrade Floodline, or correct the number."
        )
    parameters = document.get("parameters", {})
    scope = Scope(parameters if isinstance(parameters, dict) else {})
    if len(scope.parameters) > MOST_PARAMETERS:
        raise InputError(f"parameters: there are over {MOST_PARAMETERS}, which is the limit. Give fewer.")
    for name in scope.parameters:
        if keyword.iskeyword(name) or name.casefold() == "hull":
            raise InputError(f"parameters: '{name}' is a reserved word. Choose another name.")
        if not name.isidentifier():
            raise InputError(
                f"parameters: '{name}' cannot be used in a limit. Name it with letters, digits and underscores."
            )
    if "frames" in document:
        scope.frames = validate_table(FramesTable, document["frames"], scope, "frames").table()
    return scope


def validate(document: dict[str, Any]) -> ShipFile:
    """The document with every key checked and every expression evaluated."""
    return validate_table(ShipFile, document, scope_of(document))


def validate_for_hull(document: dict[str, Any]) -> HullOnlyFile:
    """A file that has got no further than its hull needs nothing more."""
    if document.keys() <= HullOnlyFile.model_fields.keys():
        return validate_table(HullOnlyFile, document, scope_of(document))
    return validate(document)
