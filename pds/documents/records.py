"""A stored result as flat rows: numbers, text and None, which pandas and spreadsheets take as they are."""

from collections.abc import Callable, Iterator
from typing import Any

from hydro.errors import InputError, suggest
from pds.documents import GROUNDING, Document, is_grounding
from pds.documents.lookup import spans_in_words, whose_densities
from pds.documents.stored import Source, as_document, is_stored

Record = dict[str, Any]
_STORED_ONLY = ("curve", "filling")
_LISTS = frozenset((list, tuple))


def _flat(row: Document) -> Record:
    flat = row | {key: "; ".join(map(str, value)) for key, value in row.items() if type(value) in _LISTS}
    for key in _STORED_ONLY:
        flat.pop(key, None)
    return flat


def _cases(rows: list[Document]) -> Iterator[Record]:
    for row in rows:
        spans = {"spans": spans_in_words(row)} if "spans" in row else {}
        yield _flat(row | {"stages": len(row["stages"]) or 1} | spans)


def _bottom_damages(document: Document) -> Iterator[Record]:
    """Rows may be passed on alone, so each says what it is."""
    label = {"hazard": GROUNDING, "judged_by": "no rule", "densities": whose_densities(document)}
    return (_flat(row) | label for row in document["damages"])


def _stages(document: Document) -> Iterator[Record]:
    for case in (*document["damages"], *document["prescribed_damages"]):
        for number, stage in enumerate(case["stages"], start=1):
            filling = {
                "filling_rooms": [room for pool in stage["filling"] for room in pool["rooms"]],
                "filling_volume": float(sum(pool["volume"] for pool in stage["filling"])),
            }
            yield _flat({"damage": case["name"], "condition": case["condition"], "stage": number} | stage | filling)


def _rooms(document: Document) -> Iterator[Record]:
    any_net = any(room.get("capacity") is not None for room in document["rooms"])
    for room in document["rooms"]:
        record = {key: room[key] for key in ("name", "purpose", "volume")}
        if any_net:
            record["capacity"] = room["volume"] if room.get("capacity") is None else room["capacity"]
        record |= dict(zip("xyz", room["centroid"], strict=True))
        record |= {f"permeability_{name}": value for name, value in room["permeability"].items()}
        for axis, low, high in zip("xyz", *room["bounds"], strict=True):
            record |= {f"{axis}_min": low, f"{axis}_max": high}
        yield record


def _openings(document: Document) -> Iterator[Record]:
    for opening in document["openings"]:
        position = dict(zip("xyz", opening["at"], strict=True))
        yield {key: opening[key] for key in ("name", "kind", "room", "from_room")} | position


_TABLES: dict[str, Callable[[Document], Iterator[Record]]] = {
    "damages": lambda document: _cases(document["damages"]),
    "prescribed_damages": lambda document: _cases(document["prescribed_damages"]),
    "stages": _stages,
    "rooms": _rooms,
    "openings": _openings,
}


def records(source: Source, table: str = "damages") -> list[Record]:
    """A table of a result as flat rows, which pandas takes as they are.

    Args:
        source: A `Result`, a stored result, or the path of one.
        table: damages, prescribed_damages, stages, rooms or openings.

    Returns:
        A dict for each row, in metres, tonnes and degrees.

    Raises:
        InputError: If there is no such table in the source.

    Examples:
        >>> import floodline
        >>> result = floodline.attained_index(floodline.load_ship(floodline.example_path("coaster")))
        >>> floodline.records(result, "rooms")[0]["name"]
        'Aft peak'
    """
    if table not in _TABLES:
        raise InputError(f"there is no table '{table}'. {suggest(table, _TABLES)}")
    if is_stored(source):
        document = as_document(source)
    else:
        from pds.documents.results import tables_document
        from pds.index.attained import Result

        document = tables_document(source) if isinstance(source, Result) else as_document(source)
    if ("hull" if table in ("rooms", "openings") else "damages") not in document:
        raise InputError(f"this source has no {table}. Give the result of attained_index, or a stored one.")
    if is_grounding(document) and table not in ("rooms", "openings"):
        if table != "damages":
            raise InputError(f"a grounding index has no {table}. Ask for damages, rooms or openings.")
        return list(_bottom_damages(document))
    return list(_TABLES[table](document))
