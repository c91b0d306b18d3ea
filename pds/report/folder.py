"""The files that a run leaves in its output folder."""

import os
import warnings
from collections.abc import Callable, Collection, Iterable
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, NamedTuple, cast

from hydro.errors import InputError, suggest
from hydro.io.files import refuse_inputs, refuse_unwritable, write_together
from pds.documents import Document, compact_json, is_grounding
from pds.documents.records import records
from pds.documents.stored import Source, as_document, is_stored
from pds.report.csv_files import to_csv

if TYPE_CHECKING:
    from pds.index.attained import Result
    from pds.standards.results import StandardResult

FILES = {
    "json": "result.json",
    "csv": "cases.csv",
    "html": "report.html",
    "pdf": "report.pdf",
    "xlsx": "cases.xlsx",
    "booklet": "booklet.pdf",
}
_ALWAYS = ("json", "csv", "html")
_ALL = ("pdf", "xlsx")  # the booklet takes further calculation, so it must be named


def chosen_formats(asked: str | Iterable[str]) -> list[str]:
    """The formats to write, refused if one is unknown or its library is missing.

    >>> chosen_formats(["XLSX, html"])
    ['json', 'csv', 'html', 'xlsx']
    """
    lists = [asked] if isinstance(asked, str) else asked
    words = [word.strip().casefold().removeprefix(".") for text in lists for word in text.split(",")]
    for word in words:
        if word not in (*FILES, "all"):
            raise InputError(f"there is no format '{word}'. {suggest(word, [*_ALL, 'booklet', 'all'])}")
    formats = [name for name in FILES if name in (*_ALWAYS, *words, *_ALL * ("all" in words))]
    if "pdf" in formats or "booklet" in formats:
        from pds.report.pdf import require_typst

        require_typst()
    return formats


def result_paths(folder: Path, formats: Iterable[str], inputs: Iterable[Path]) -> list[Path]:
    """The files that will be written, refused if one of them cannot or may not be."""
    paths = [folder / FILES[name] for name in formats]
    refuse_inputs([folder, *paths], inputs)
    refuse_unwritable(paths)
    return paths


def left_behind(written: list[Path]) -> list[Path]:
    """Reports in the same folder that were not replaced, and so may be of another result."""
    others = (written[0].with_name(name) for form, name in FILES.items() if form not in _ALWAYS)
    return [path for path in others if path not in written and path.exists()]


def _render(form: str, document: Document) -> bytes:
    if form == "json":
        return compact_json(document)
    if form == "csv":
        return to_csv(records(document))
    if is_grounding(document):
        from pds.report.grounding.files import RENDERERS

        return RENDERERS[form](document)
    if form == "html":
        from pds.report.html import render_html

        return render_html(document)
    if form == "pdf":
        from pds.report.pdf import render_pdf

        return render_pdf(document)
    if form == "booklet":
        from pds.report.booklet import render_booklet

        return render_booklet(document)
    from pds.report.workbook import render_workbook

    return render_workbook(document)


def _inputs(result: Source, folder: Path) -> list[Path]:
    if not is_stored(result):
        from pds.index.attained import Result
        from pds.index.grounding import GroundingResult

        if not isinstance(result, Result | GroundingResult):
            raise TypeError(f"a Result, stored result or path is needed, not {type(result).__name__}")
        return list(result.ship.sources)
    # A stored result knows its ship's files only by name.
    return [folder / PurePosixPath(file["name"]).name for file in as_document(result).get("inputs", ())]


def _document(result: Source) -> Document:
    if is_stored(result):
        return as_document(result)
    from pds.documents.results import shared_document
    from pds.index.attained import Result

    return shared_document(result) if isinstance(result, Result) else as_document(result)


def refuse_with_grounding(formats: Iterable[str], standards: Collection[object]) -> None:
    """No rule judges a grounding index, so it shares no file with a verdict."""
    if "booklet" in formats:
        raise InputError("a booklet is for approval, and no rule judges a grounding index. Ask for pdf in its place.")
    if standards:
        raise InputError("a grounding index is reported alone. Check a standard with `floodline deterministic`.")


class Written(NamedTuple):
    paths: list[Path]
    warnings: list[str]


def write_reports(
    result: Source,
    folder: str | os.PathLike[str],
    formats: str | Iterable[str] = (),
    standards: Iterable["StandardResult"] = (),
    jobs: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Written:
    """As `write_result`, for a caller that shows the warnings itself. `progress` follows a booklet's calculations."""
    chosen, inputs = chosen_formats(formats), []
    if isinstance(result, str | os.PathLike):
        chosen.remove("json")
        inputs, result = [Path(result)], as_document(result)
    inputs += [path for path in _inputs(result, Path(folder)) if os.path.lexists(path)]
    paths = result_paths(Path(folder), chosen, inputs)
    document = _document(result)
    if "damages" not in document:
        raise InputError("this document lists no damages. Give the result of attained_index, or a stored one.")
    standards = list(standards)
    if is_grounding(document):
        refuse_with_grounding(chosen, standards)
    if standards:
        from pds.documents.assessments import stored_standards

        document = document | {"standards": stored_standards(getattr(result, "ship", None), standards)}
    if "booklet" in chosen and not is_stored(result):
        from pds.documents.booklet import booklet_parts

        document = document | booklet_parts(cast("Result", result), jobs, progress)
    contents = {}
    for path, form in zip(paths, chosen, strict=True):
        contents[path] = _render(form, document)
        if progress:
            progress(1.0)  # a caller that has cancelled raises here, before any file is replaced
    write_together(contents)
    if "booklet" not in chosen:
        return Written(paths, [])
    from pds.report.booklet import booklet_warnings

    return Written(paths, booklet_warnings(document))


def write_result(
    result: Source,
    folder: str | os.PathLike[str],
    formats: str | Iterable[str] = (),
    *,
    standards: Iterable["StandardResult"] = (),
) -> list[Path]:
    """Write result.json, cases.csv and report.html: all of them, or none if one cannot be written.

    Args:
        result: A `Result`, a `GroundingResult`, a stored result, or the path of one. From a path, result.json is
            not written again.
        folder: Is made if need be.
        formats: Further ones: pdf, xlsx, all (which is those two) or booklet. For a booklet, a `Result` is stored
            with the further parts that it needs. A `UserWarning` names what a booklet lacks.
        standards: Results of `intact` and `deterministic` for the same ship as a `Result`.

    Returns:
        The paths of the files.

    Raises:
        InputError: If a format is unknown or not installed, or a file cannot be written or is an input.

    Examples:
        >>> import floodline
        >>> from tempfile import mkdtemp
        >>> result = floodline.attained_index(floodline.load_ship(floodline.example_path("coaster")))
        >>> [path.name for path in floodline.write_result(result, mkdtemp())]
        ['result.json', 'cases.csv', 'report.html']
    """
    written = write_reports(result, folder, formats, standards)
    for message in written.warnings:
        warnings.warn(message, stacklevel=2)
    return written.paths
