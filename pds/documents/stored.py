"""Open a stored result, refuse one that is damaged, and take whatever else a caller holds as a document."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from pydantic import ValidationError
from pydantic_core import from_json

from hydro.errors import InputError, errors_in
from hydro.readers.content import plain_text, read_content
from pds.documents import RESULT_FORMAT, Document, is_grounding
from pds.documents.consistency import first_disagreement

if TYPE_CHECKING:
    from pds.index.attained import Result
    from pds.index.grounding import GroundingResult
    from pds.index.single_case import Case
    from pds.model.ship import Ship

MOST_VALUES = 50_000_000  # a cruise ship has one million
_REMEDY = "Give a result.json as `floodline run --out` wrote it."
Source: TypeAlias = "Result | GroundingResult | Ship | Case | Document | str | os.PathLike[str]"


def _check_format(document: object) -> None:
    number = document.get("format") if isinstance(document, dict) else None
    if not isinstance(document, dict) or type(number) is not int or number < 1:
        raise InputError(f"it is not a Floodline result, for it has no format number. {_REMEDY}")
    if number > RESULT_FORMAT:
        raise InputError(
            f"it has format {number!s:.20}, and this Floodline reads up to format {RESULT_FORMAT}. Upgrade Floodline."
        )
    if "damages" not in document:
        raise InputError(f"it lists no damages; what `--json` prints is only a summary. {_REMEDY}")


def _check_types(document: Document) -> None:
    from pds.documents.schema.booklet import BookletResult
    from pds.documents.schema.grounding import StoredGrounding

    try:
        (StoredGrounding if is_grounding(document) else BookletResult).model_validate(document)
    except ValidationError as error:
        first = error.errors(include_url=False, include_input=False)[0]
        place = "".join(f"[{step}]" if isinstance(step, int) else f".{step:.40}" for step in first["loc"][:8])
        problem = "Input should be an object" if first["type"] == "model_type" else first["msg"]
        raise InputError(f"{place[1:]}: {problem[0].lower()}{problem[1:]}. {_REMEDY}") from None


def load_result(path: str | os.PathLike[str]) -> Document:
    """Open a stored result, and check that its parts agree.

    Args:
        path: A result.json, which may be gzipped.

    Returns:
        The document, as a dict.

    Raises:
        InputError: If it is no result, is damaged or altered, or comes from a newer Floodline.

    Examples:
        >>> import floodline
        >>> from tempfile import mkdtemp
        >>> result = floodline.attained_index(floodline.load_ship(floodline.example_path("coaster")))
        >>> floodline.load_result(floodline.write_result(result, mkdtemp())[0])["name"]
        'Coastal tanker'
    """
    from pds.documents.schema.booklet import booklet_disagreement

    with errors_in(Path(path)):
        content = plain_text(read_content(Path(path)))
        if content.count(b",") > MOST_VALUES:
            raise InputError(f"it holds more than {MOST_VALUES:,} values. Run again with fewer zones or trims.")
        try:
            # Unlike the standard parser, this one bounds nesting and refuses text that is not Unicode.
            document = from_json(content, allow_inf_nan=False)
        except ValueError as error:
            raise InputError(f"it cannot be read as JSON ({error}). {_REMEDY}") from None
        _check_format(document)
        _check_types(document)
        if place := first_disagreement(document) or (not is_grounding(document) and booklet_disagreement(document)):
            raise InputError(f"{place} does not agree with the rest of the file, so it was altered. {_REMEDY}")
    return document


def is_stored(source: Source) -> bool:
    return isinstance(source, dict | str | os.PathLike)


def as_document(source: Source) -> Document:
    """The document of a `Result`, `Ship` or `Case`, or of the path of a stored result. A document stays as it is."""
    if isinstance(source, dict):
        return source
    if isinstance(source, str | os.PathLike):
        from pds.documents.stored import load_result

        return load_result(source)

    from pds.documents.floodings import case_document
    from pds.documents.grounding import grounding_document
    from pds.documents.results import result_document
    from pds.documents.ships import arrangement_document
    from pds.index.attained import Result
    from pds.index.grounding import GroundingResult
    from pds.index.single_case import Case
    from pds.model.ship import Ship

    if isinstance(source, Result):
        return result_document(source)
    if isinstance(source, GroundingResult):
        return grounding_document(source)
    if isinstance(source, Ship):
        return arrangement_document(source)
    if isinstance(source, Case):
        return case_document(source)
    raise TypeError(f"a Result, Ship, Case, document or path is needed, not {type(source).__name__}")
