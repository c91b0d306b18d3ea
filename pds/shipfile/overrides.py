"""Change values of a ship file without editing it."""

import copy
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from hydro.errors import InputError, suggest

_EXCLUDES = {"gm": "kg", "kg": "gm"}
MOVES = "structure.moves"
_MOVE = re.compile(rf"{re.escape(MOVES)}\.([xyz])@(.+)")


def parse_assignment(text: str) -> tuple[str, Any]:
    """
    >>> parse_assignment("conditions.ds.gm=1.5"), parse_assignment("bulkhead=#38")
    (('conditions.ds.gm', 1.5), ('bulkhead', '#38'))
    """
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise InputError(f"--set {text}: write KEY=VALUE, such as conditions.ds.gm=1.5.")
    try:
        # Outside quotes, # would start a comment and drop the frame after it.
        return key, value if re.match(r"""[^"']*#""", value) else tomllib.loads(f"v = {value}")["v"]
    except (ValueError, RecursionError):
        return key, value


def _list_item(items: list[Any], rest: str) -> tuple[int, str]:
    """The item that `rest` starts with, by name or by position from 0, and what follows it."""
    names = {str(item["name"]): row for row, item in enumerate(items) if isinstance(item, dict) and "name" in item}
    for name in sorted(names, key=len, reverse=True):
        if rest == name or rest.startswith(name + "."):
            return names[name], rest[len(name) + 1 :]
    head, _, tail = rest.partition(".")
    if head.isdecimal() and len(head) < 10 and int(head) < len(items):
        return int(head), tail
    remedy = suggest(head, names) if names or not items else f"Give a position from 0 to {len(items) - 1}."
    raise InputError(f"there is no item '{head}'. {remedy}")


def _move_of(document: dict[str, Any], axis: str, place: str) -> dict[str, Any]:
    """The move of the wall that is drawn on a plane. It is added if there is none."""
    structure = document.get("structure")
    if not isinstance(structure, dict) or not isinstance(moves := structure.setdefault("moves", []), list):
        raise InputError("a move needs a [structure] table, whose `moves` is a list. Give that first.")
    drawn = parse_assignment(f"{axis}={place}")[1]
    move = next((move for move in moves if isinstance(move, dict) and move.get(axis) == drawn), None)
    if move is None:
        moves.append(move := {axis: drawn})
    return move


def locate(document: dict[str, Any], key: str) -> tuple[Any, Any]:
    """The container and the index within it that a parameter's name or a dotted key refers to."""
    if plane := _MOVE.fullmatch(key):
        return _move_of(document, plane[1], plane[2]), "to"
    parameters = document.get("parameters")
    parameters = parameters if isinstance(parameters, dict) else {}
    if key in parameters:
        return parameters, key
    if ("." not in key and key != "name" and key not in document) or key.startswith("parameters."):
        name = key.removeprefix("parameters.")
        if name not in parameters:
            raise InputError(
                f"there is no parameter '{name}'. {suggest(name, parameters)} "
                "Other values take a dotted key, such as conditions.ds.gm."
            )
    node: Any = document
    rest = key
    while True:
        index: str | int
        if isinstance(node, list):
            index, rest = _list_item(node, rest)
        elif isinstance(node, dict):
            index, _, rest = rest.partition(".")
        else:
            raise InputError(f"'{rest}' is looked for in a plain value. Leave it off the key.")
        if not rest:
            return node, index
        node = node.setdefault(index, {}) if isinstance(node, dict) else node[index]


def apply_overrides(document: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of the document with the values set. Setting a GM replaces a KG, and the other way round."""
    changed = copy.deepcopy(document) if overrides else document
    for key, value in overrides.items():
        try:
            container, index = locate(changed, key)
        except InputError as error:
            raise InputError(f"cannot set {key}: {error}") from error
        container[index] = copy.deepcopy(value)
        if key.startswith("conditions.") and index in _EXCLUDES:
            container.pop(_EXCLUDES[index], None)
    return changed
