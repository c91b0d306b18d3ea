"""The headers that a table may have: the ship file's own keys, and other words for them."""

import types
import typing
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from pds.shipfile.schema import ShipFile
from pds.shipfile.tables.source import KeyPath
from pds.values.fields import Table


@dataclass(frozen=True)
class Meaning:
    path: KeyPath
    kind: str  # text, flag, number, length, area, volume, fraction or polygon
    count: int = 1  # values in one cell
    of: int = 0  # if the cell is one item of a list, that list's length
    side: bool = False  # named port or starboard, not lower or upper
    maxsurf: bool = False
    unit: str | None = None  # said by the header's words
    or_size: bool = False  # an opening's z, unless another column gives that


# Columns that describe a room and cannot change a result.
REMARKS = "note notes comment comments remark remarks description desc id no nr number item index row ref colour color"
RESULTS = "volume netvolume grossvolume capacity weight mass lcg tcg vcg fsm fluid fluidtype formed calibrated"

_LOWER, _UPPER = "1 min from start lower low lo", "2 max to end upper high hi"
_ENDS = {
    0: "aft after aftend aftlimit aftbulkhead xaft aftx from start",
    1: "fore fwd forward foreend fwdend forwardend forelimit fwdlimit forwardlimit fwdbulkhead forwardbulkhead "
    "xfore xfwd xforward forex fwdx forwardx to end",
}
_FACES = {
    ("y", 0): "stbd starboard stb sb",
    ("y", 1): "port ps",
    ("z", 0): "bottom bott bot btm floor",
    ("z", 1): "top",
}
_SYNONYMS: dict[str, dict[KeyPath, str]] = {
    "rooms": {
        ("name",): "room roomname compartment compartmentname tank tankname space spacename",
        ("purpose",): "use usage category function roompurpose",
        ("permeability",): "perm mu μ damagedperm damageperm damagedpermeability damagepermeability",
        ("capacity",): "netcapacity statedcapacity",
        ("deduction",): "structuraldeduction structurededuction steeldeduction",
        ("mesh",): "meshfile stl",
        ("at",): "point innerpoint",
        **{("at", axis): f"point{letter} {letter}point {letter}at" for axis, letter in enumerate("xyz")},
        ("mirror",): "mirrored",
        ("symmetric",): "sym symmetrical",
        **{
            ("permeability", draught): f"{draught} perm{draught} {draught}perm {draught}permeability"
            for draught in ("ds", "dp", "dl")
        },
    },
    "openings": {
        ("name",): "opening openingname point keypoint",
        ("kind",): "type openingtype",
        ("room",): "to toroom leadsto into compartment linkedto",
        ("from_room",): "from",
        ("width",): "breadth clearwidth",
        ("height",): "clearheight",
        ("discharge",): "cd dischargecoefficient",
        ("leak_head",): "hleak",
        ("leak_ratio",): "aratio",
        ("collapse_head",): "hcoll",
        ("mirror",): "mirrored",
    },
    "connections": {
        ("name",): "connection",
        ("kind",): "type",
        ("rooms", 0): "room1 rooma from fromroom a",
        ("rooms", 1): "room2 roomb to toroom b",
        ("diameter",): "dia diam",
        ("mirror",): "mirrored",
    },
}
# Room columns that are not keys of the ship file; rooms.py turns them into keys.
_ROOM_EXTRAS = {
    Meaning(("type",), "text"): "type roomtype kind",
    Meaning(("operation",), "text"): "operation op action addsubtract",
    Meaning(("gravity",), "number"): "spgravity specificgravity sg spgr relativedensity density",
    Meaning(("intact",), "fraction"): "intactperm intactpermeability",
    Meaning(("surfaces",), "text"): "boundarysurfaces boundarysurface",
}


def plain(text: str) -> str:
    """
    >>> plain("F. Stbd."), plain("X_min")
    ('fstbd', 'xmin')
    """
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text[:200]).casefold()))


def _number_kind(path: KeyPath) -> str:
    words = {word for step in path for word in str(step).split("_")}
    lengths = dict.fromkeys(("length", "diameter", "width", "height", "head", "perimeter", "bays"), "length")
    fractions = dict.fromkeys(("permeability", "deduction", "ratio"), "fraction")
    kinds = {**fractions, "area": "area", "capacity": "volume", **lengths}
    return next((kind for word, kind in kinds.items() if word in words), "number")


def _meanings(hint: Any, path: KeyPath = ()) -> Iterator[Meaning]:
    """Every value within a type of the schema that a cell can hold."""
    origin, items = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType) or (origin is list and path == ("at",)):
        yield from _meanings(items[0], path)
    elif origin is list and typing.get_origin(items[0]) is tuple:
        yield Meaning(path, "polygon")
    elif origin is tuple or (origin is list and items[0] is str):
        kind, count = "text" if items[0] is str else "length", max(len(items), 2)
        yield Meaning(path, kind, count)
        yield from (Meaning((*path, index), kind, of=count) for index in range(count))
    elif hint in (str, bool):
        yield Meaning(path, "text" if hint is str else "flag")
    elif hint in (float, int) or (origin is list and items[0] is float):
        yield Meaning(path, _number_kind(path))
    elif origin is None and isinstance(hint, type) and issubclass(hint, Table):
        if path == ("permeability",):
            yield Meaning(path, "fraction")
        hints = typing.get_type_hints(hint)
        for name, field in hint.model_fields.items():
            yield from _meanings(hints[name], (*path, field.alias or name))


def _spellings(meaning: Meaning) -> Iterator[str]:
    *keys, last = meaning.path
    stem = " ".join(map(str, keys))
    if isinstance(last, str):
        yield f"{stem} {last}".strip()
    elif meaning.of == 3:
        yield f"{stem} {'xyz'[last]}"
    else:
        for word in (_LOWER, _UPPER)[last].split():
            yield from (f"{stem} {word}", f"{word} {stem}") if word.isalpha() else (f"{stem}{word}",)


def _room_words(by_path: dict[KeyPath, Meaning]) -> Iterator[tuple[str, Meaning]]:
    for end, words in _ENDS.items():
        meaning = by_path["x", end]
        for word in words.split():
            yield word, meaning
            for framed in (f"{word}frame", f"frame{word}", f"{word}fr"):
                yield framed, replace(meaning, unit="frame")
    for path, words in _FACES.items():
        # As in Maxsurf, the forward end holds the room's own limits, and the aft end differs only in a taper.
        own, aft = (replace(by_path[*end, *path], side=path[0] == "y") for end in ((), ("aft",)))
        for word in words.split():
            yield from ((form, own) for form in (word, f"{path[0]}{word}", f"{word}{path[0]}", f"{word}limit"))
            yield from ((f"{prefix}{word}", own) for prefix in ("fore", "fwd", "forward"))
            yield f"aft{word}", aft
            yield f"f{word}", replace(own, maxsurf=True)
            yield f"a{word}", replace(aft, maxsurf=True)
    yield from ((word, meaning) for meaning, words in _ROOM_EXTRAS.items() for word in words.split())


@cache
def vocabulary(key: str) -> dict[str, Meaning]:
    """The meaning of each header, in `plain` form, of the table that stands for `key`."""
    (model,) = typing.get_args(typing.get_type_hints(ShipFile)[key])
    by_path = {meaning.path: meaning for meaning in _meanings(model)}
    known = {word: by_path[path] for path, words in _SYNONYMS[key].items() if path in by_path for word in words.split()}
    if key == "rooms":
        known |= dict(_room_words(by_path))
    else:  # in a table of rooms, these letters head the limits
        known |= {letter: by_path["at", axis] for axis, letter in enumerate("xyz")}
    known |= {plain(word): meaning for meaning in by_path.values() for word in _spellings(meaning)}
    if key == "openings":
        known |= {"longpos": by_path["at", 0], "offset": replace(by_path["at", 1], maxsurf=True)}
        known["height"] = replace(by_path["at", 2], or_size=True)
    return known
