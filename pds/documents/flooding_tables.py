"""The document of a flooding in time as flat rows."""

from pds.documents import Document

_TRACE = 1e-6  # m3


def wet_rooms(document: Document) -> dict[str, list[float]]:
    """The water of each room that ever holds any, the wettest first."""
    wet = [(name, water) for name, water in document["water"].items() if max(water) > _TRACE]
    return dict(sorted(wet, key=lambda pair: -max(pair[1])))


def history_rows(document: Document) -> list[Document]:
    columns = {"seconds": document["times"]} | {key: document[key] for key in ("heel", "trim", "draught", "gm", "s")}
    columns |= {f"water.{name}": water for name, water in wet_rooms(document).items()}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def passage_rows(document: Document) -> list[Document]:
    return [
        {key: passage[key] for key in ("name", "kind", "from_room", "room")}
        | dict(zip("xyz", passage["at"] or [None] * 3, strict=True))
        | {key: passage[key] for key in ("area", "discharge")}
        | {key: (passage["door"] or {}).get(key) for key in ("leak_head", "leak_ratio", "collapse_head")}
        | {key: passage[key] for key in ("water", "collapsed", "assumed")}
        for passage in document["passages"]
    ]
