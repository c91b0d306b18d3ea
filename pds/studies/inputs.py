"""The files that a study reads, and whether they have changed."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from hydro.errors import InputError, errors_in
from pds.documents.ships import program_version
from pds.shipfile.parsing import read_document
from pds.shipfile.tables.inlining import FRAME_LIST, frame_source, read_with_tables, with_frame_source

Overrides = Mapping[str, Any]
TABLES = ("rooms", "openings", "connections")


def layered(*layers: Overrides) -> dict[str, Any]:
    """Overrides are applied in order, so a key that is set again moves to the end."""
    merged: dict[str, Any] = {}
    for layer in layers:
        merged = {key: value for key, value in merged.items() if key not in layer} | dict(layer)
    return merged


def leaves(node: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Every plain value of a document, with the dotted key that sets it.

    >>> list(leaves({"rooms": [{"name": "Hold", "x": [1]}]}))
    [('rooms.Hold.name', 'Hold'), ('rooms.Hold.x.0', 1)]
    """
    if isinstance(node, dict):
        for name, item in node.items():
            yield from leaves(item, f"{key}.{name}" if key else name)
    elif isinstance(node, list | tuple):
        for place, item in enumerate(node):
            yield from leaves(item, f"{key}.{item.get('name', place) if isinstance(item, dict) else place}")
    else:
        yield key, node


def named_files(path: Path, overrides: Overrides) -> dict[str, str]:
    """The dotted key of each file that the ship needs, and its path as seen from the ship file."""
    with errors_in(path):
        typed, document = read_document(path)[0], read_with_tables(path, overrides)
    found = {}
    for head in TABLES:
        source = overrides.get(head, typed.get(head))
        if isinstance(source, str | dict):
            found[f"{head}.file"] = overrides.get(
                f"{head}.file", source if isinstance(source, str) else source.get("file")
            )
    if frames := frame_source(with_frame_source(typed, overrides)):
        found[f"{FRAME_LIST}.file"] = frames["file"]
    for key, value in leaves(document.content):
        last = key.rpartition(".")[2]
        is_file = last == "file" or (last.isdecimal() and key.count(".") == 2)
        is_model = is_file and key.startswith(("hull.file", "structure.file"))
        if is_model or key == "subdivision.file" or (key.startswith(("rooms.", "hull.subtract.")) and last == "mesh"):
            found[key] = value
    return {key: name.replace("\\", "/") for key, name in found.items() if isinstance(name, str)}


@cache
def program() -> str:
    """The version and a digest of the source, which tells apart builds between two releases."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    sources = (file for package in ("hydro", "damage", "pds") for file in (root / package).rglob("*.py"))
    for source in sorted(sources, key=Path.as_posix):
        digest.update(source.read_bytes().replace(b"\r", b""))
    return f"{program_version()}+{digest.hexdigest()[:10]}"


def _digest(path: Path) -> str:
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Check the path.")
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Inputs:
    """A ship file, its `--set` values and every file that one of its variants names."""

    def __init__(self, path: Path, overrides: Overrides, variants: Iterable[Overrides] = ()) -> None:
        self.path, self.overrides = path, dict(overrides)
        self._named: dict[str, dict[str, str]] = {}
        names = [name for variant in ({}, *variants) for name in self.named(variant).values()]
        self.files = {name: path.parent / name for name in (path.name, *names)}
        self._stamps = self._stamp()
        self.digests = {name: _digest(file) for name, file in self.files.items()}

    def named(self, variant: Overrides) -> dict[str, str]:
        """`named_files` of a variant. Only text can name a file, and frames do not."""
        texts = {key: value for key, value in variant.items() if not isinstance(value, int | float)}
        texts = {key: value for key, value in texts.items() if not str(value).startswith("#")}
        if repr(texts) not in self._named:
            self._named[repr(texts)] = named_files(self.path, layered(self.overrides, texts))
        return self._named[repr(texts)]

    def _stamp(self) -> list[tuple[int, int] | None]:
        statuses = (file.stat() if file.is_file() else None for file in self.files.values())
        return [status and (status.st_mtime_ns, status.st_size) for status in statuses]

    def refuse_edits(self) -> None:
        """Each variant reads the files anew, so an edit would put two ships in one table."""
        stamps = self._stamp()
        for (name, file), before, now in zip(self.files.items(), self._stamps, stamps, strict=True):
            if now != before and _digest(file) != self.digests[name]:
                raise InputError(f"{file}: it was changed while the study ran. Start the study again.")
        self._stamps = stamps

    @property
    def identity(self) -> dict[str, str]:
        """Everything that a row depends on, its own values aside."""
        files = {f"the file {name}": digest for name, digest in self.digests.items()}
        return {"the program": program(), "--set": repr(self.overrides), **files}
