"""Make a ship file's text hold other values, touching only what differs. Comments, order and layout stay.

The text is cut into its tables, and only those that change pass through tomlkit. So a large file is quick, a comment
above a room stays with that room, and tables of different kinds may alternate.
"""

import json
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from hydro.errors import InputError


def toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key)


def toml_value(value: Any) -> str:
    """
    >>> toml_value({"x": ["#3", 4.5], "a b": True})
    '{ x = ["#3", 4.5], "a b" = true }'
    """
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{toml_key(key)} = {toml_value(item)}' for key, item in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    return json.dumps(value, ensure_ascii=False, default=str).replace("\x7f", "\\u007f")


@dataclass
class _Block:
    """A table with those within it. `lead` is the comment just above it, and `tail` all that lies before the next."""

    head: str | None  # None for the keys at the top of the file
    is_item: bool  # of an array of tables
    lead: str
    body: str
    tail: str = "\n"


def _parsed(text: str) -> dict[str, Any] | None:
    try:
        return tomllib.loads(text)
    except ValueError:
        return None


def _close(block: _Block) -> str:
    """Move the last blank and comment lines to the tail, but for those that lead the next table, which are returned."""
    lines = re.findall(r".*\n", block.body)
    tail: list[str] = []
    lead: list[str] = []
    while lines and lines[-1].lstrip()[:1] in ("", "#"):
        tail.insert(0, lines.pop())
    while tail and tail[-1].strip() and (lines or not all(map(str.strip, tail))):
        lead.insert(0, tail.pop())
    block.body, block.tail = "".join(lines), "".join(tail)
    return "".join(lead)


def _blocks(text: str) -> list[_Block]:
    blocks = [_Block(None, False, "", "")]
    for line in re.findall(r".*\n", text if text.endswith("\n") else text + "\n"):
        header = _parsed(line) if line.lstrip().startswith("[") else None
        if header and _parsed(blocks[-1].body) is not None:
            ((head, content),) = header.items()
            if isinstance(content, list) or head != blocks[-1].head:
                blocks.append(_Block(head, isinstance(content, list), _close(blocks[-1]), ""))
        blocks[-1].body += line
    ending = _close(blocks[-1])
    blocks[-1].tail += ending
    return blocks


def is_same(old: Any, new: Any) -> bool:
    """Python takes true for 1."""
    return bool(old == new) and re.findall("true|false", toml_value(old)) == re.findall("true|false", toml_value(new))


def _pairs(old: list[Any], new: list[Any]) -> Iterator[tuple[int | None, int | None]]:
    """Which item of a list became which, in order. None stands for one that is added or removed."""
    old_names, new_names = (
        [toml_value(item.get("name", item) if isinstance(item, dict) else item) for item in own] for own in (old, new)
    )
    for _, first, stop, new_first, new_stop in SequenceMatcher(
        None, old_names, new_names, autojunk=False
    ).get_opcodes():
        for step in range(max(stop - first, new_stop - new_first)):
            yield (
                first + step if first + step < stop else None,
                new_first + step if new_first + step < new_stop else None,
            )


def _update(node: Any, old: Any, new: Any) -> None:
    """Make a table or an array of tomlkit's hold `new`."""
    pairs: list[tuple[Any, Any]]
    if isinstance(new, dict):
        pairs = [(key if key in old else None, key if key in new else None) for key in old | new]
    else:
        pairs = list(_pairs(old, new))
    place = 0
    for before, after in pairs:
        key = (after or before) if isinstance(new, dict) else place
        if after is None:
            del node[key]
            continue
        place += 1
        if before is not None and is_same(old[before], new[after]):
            continue
        if before is not None and type(old[before]) is type(new[after]) and isinstance(new[after], dict | list):
            _update(node[key], old[before], new[after])
        elif before is None and isinstance(new, list):
            node.insert(
                key, new[after] if isinstance(node, tomlkit.items.AoT) else tomlkit.value(toml_value(new[after]))
            )
        else:
            node[key] = tomlkit.value(toml_value(new[after]))


def _change(block: _Block, old: dict[str, Any], new: dict[str, Any]) -> None:
    if not is_same(old, new):
        document = tomlkit.parse(block.body)
        node: Any = document if block.head is None else document[block.head]
        _update(node[0] if block.is_item else node, old, new)
        block.body = tomlkit.dumps(document)


def _new_block(head: str, content: dict[str, Any], is_item: bool) -> _Block:
    header = f"[[{head}]]" if is_item else f"[{head}]"
    lines = [header, *(f"{toml_key(key)} = {toml_value(value)}" for key, value in content.items())]
    return _Block(head, is_item, "", "".join(f"{line}\n" for line in lines))


def _insert(blocks: list[_Block], place: int, block: _Block) -> None:
    """Comments after the table before may head what follows, so they come after the new one."""
    before = blocks[place - 1]
    if before.head == block.head or not before.tail.strip():
        block.tail, before.tail = before.tail, "\n"
    blocks.insert(place, block)


def _remove(block: _Block) -> None:
    block.lead = block.body = ""
    block.tail = block.tail.lstrip("\n")


def _change_items(blocks: list[_Block], head: str, old: list[Any], new: list[Any]) -> None:
    own = [block for block in blocks if block.head == head and block.is_item]
    places = [id(block) for block in blocks]
    place = places.index(id(own[0])) if own else len(blocks)
    for before, after in _pairs(old, new):
        if before is None:
            _insert(blocks, place, _new_block(head, new[after or 0], True))
            place += 1
            continue
        place = next(number for number, block in enumerate(blocks) if block is own[before]) + 1
        if after is None:
            _remove(own[before])
        else:
            _change(own[before], old[before], new[after])


def _change_table(blocks: list[_Block], head: str, new: dict[str, Any] | None) -> None:
    """A table may stand in several places. A new key goes to the first."""
    own = [(block, tomllib.loads(block.body)[head]) for block in blocks if block.head == head]
    added = {key: value for key, value in (new or {}).items() if all(key not in old for _, old in own)}
    for block, old in own:
        if new is None:
            _remove(block)
        else:
            _change(block, old, {key: new[key] for key in old if key in new} | added)
            added = {}


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _rewrite(blocks: list[_Block], old: dict[str, Any], new: dict[str, Any]) -> None:
    top = tomllib.loads(blocks[0].body)
    new_top = dict(top)
    for head in old | new:
        if is_same(before := old.get(head), after := new.get(head)):
            continue
        if head in old and head not in top and isinstance(before, dict):
            _change_table(blocks, head, after)
        elif (head in old and head not in top) or (_is_tables(after) and not _is_tables(before)):
            _change_items(blocks, head, [] if head in top else before or [], after or [])
            new_top.pop(head, None)
        elif after is None:
            del new_top[head]
        elif head not in old and isinstance(after, dict):
            first_item = next((place for place, block in enumerate(blocks) if block.is_item), len(blocks))
            _insert(blocks, first_item, _new_block(head, after, False))
        else:
            new_top[head] = after
    _change(blocks[0], top, new_top)


def _without_empty_lists(content: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in content.items() if value != []}


def rewritten(text: str, content: dict[str, Any]) -> str:
    """The text, which is valid TOML with plain line ends, changed so that it holds `content`.

    >>> print(rewritten('a = ["#38", 2]  # kept\\n', {"a": ["#41", 2]}), end="")
    a = ["#41", 2]  # kept
    """
    old, blocks = tomllib.loads(text), _blocks(text)
    if is_same(old, content):
        return text
    try:
        _rewrite(blocks, old, content)
        changed = "".join(block.lead + block.body + block.tail for block in blocks)
        if _without_empty_lists(tomllib.loads(changed)) == _without_empty_lists(content):
            return changed.rstrip("\n") + text[len(text.rstrip("\n")) :]
    except (TOMLKitError, ValueError, LookupError, TypeError):
        pass
    raise InputError("the file's layout does not let this change be made safely. Make it in a text editor.")
