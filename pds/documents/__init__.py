"""Results as plain data, and as JSON that any parser reads, so with no NaN or infinity."""

import json
import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

RESULT_FORMAT = 1
GROUNDING = "grounding"
Document = dict[str, Any]


def is_grounding(document: Document) -> bool:
    return document.get("hazard") == GROUNDING


def finite(values: Iterable[float]) -> list[float | None]:
    """
    >>> finite([1, math.nan])
    [1.0, None]
    """
    return [value if math.isfinite(value) else None for value in map(float, values)]


def to_json(document: Document, *, indent: int | None = 1) -> str:
    return json.dumps(document, indent=indent, allow_nan=False, separators=None if indent else (",", ":"))


def compact_json(document: Document, *, ascii_only: bool = True) -> bytes:
    """The values of `to_json` with no indent, several times sooner.

    >>> compact_json({"name": "NaN", "s": (0.5, None)})
    b'{"name":"NaN","s":[0.5,null]}'
    """
    import pydantic_core

    # The quick encoder refuses broken Unicode and lets NaN pass, so the standard one decides about both.
    with suppress(pydantic_core.PydanticSerializationError):
        text = pydantic_core.to_json(document)
        if ascii_only and not text.isascii():
            text = pydantic_core.to_json(document, ensure_ascii=True)
        if b"NaN" not in text and b"Infinity" not in text:
            return text
    return to_json(document, indent=None).encode()


def as_read_back(document: Document) -> Document:
    """A copy such as a file would give, so that reports made now and from the file later are the same."""
    return json.loads(compact_json(document))
