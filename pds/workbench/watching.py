"""Which of a ship's files have changed on disk since they were read."""

import re
from collections.abc import Hashable, Iterable
from pathlib import Path

from hydro.errors import InputError
from pds.shipfile.room_files import files_of, is_many_files
from pds.studies.inputs import TABLES, leaves
from pds.workbench.editing.draft import Content

_NAMES_A_FILE = re.compile(rf"({'|'.join(TABLES)}|.*\.(file|mesh|meshes|positions)(\.\d+)?)")


def typed_names(content: Content) -> list[str]:
    """The files, folders and patterns in a ship file, however faulty it or they may be."""
    return [name for key, name in leaves(content) if isinstance(name, str) and _NAMES_A_FILE.fullmatch(key)]


def _stamp(path: Path) -> Hashable:
    """A folder or a pattern changes with the list of its meshes."""
    try:
        if is_many_files(Path(), str(path)):
            return tuple(files_of(Path(), str(path)))
        status = path.stat()
    except (OSError, ValueError, InputError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size


class Watch:
    """Its methods read the disk, and may run on any thread."""

    def __init__(self) -> None:
        self._stamps: dict[Path, Hashable] = {}

    def add(self, paths: Iterable[Path]) -> None:
        for path in set(paths) - set(self._stamps):
            self._stamps[path] = _stamp(path)

    def add_named(self, folder: Path, names: Iterable[str]) -> None:
        self.add(folder / name.replace("\\", "/") for name in names)

    def moved(self) -> set[Path]:
        """Since the last look."""
        stamps = {path: _stamp(path) for path in list(self._stamps)}
        moved = {path for path, stamp in stamps.items() if stamp != self._stamps[path]}
        self._stamps |= stamps
        return moved
