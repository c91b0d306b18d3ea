"""The cache folder and its files. Nothing that goes wrong here costs more than time."""

import contextlib
import hashlib
import math
import os
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

FOLDER_VARIABLE, OFF_VARIABLE = "FLOODLINE_CACHE_DIR", "FLOODLINE_NO_CACHE"
MOST_BYTES = 500_000_000
MOST_ENTRIES = 10_000
_SLACK = 0.1  # of each limit: tidying frees this much, and is repeated when a process has written as much
_CHECKSUM = 32  # bytes
_OURS = re.compile(r"[0-9a-f]{64}\.geometry(\.[0-9a-f]{8}\.part)?")

_written: dict[Path, float] = {}  # the share of a limit, since each folder was tidied


class Entry(NamedTuple):
    used: int
    size: int
    path: str


def is_on() -> bool:
    return os.environ.get(OFF_VARIABLE, "") in ("", "0")


@cache
def _usual_folder() -> Path:
    import platformdirs

    with contextlib.suppress(RuntimeError, OSError):
        if (usual := platformdirs.user_cache_path("floodline", appauthor=False)).is_absolute():
            return usual
    return Path(os.devnull)  # a user with no home keeps nothing


def folder() -> Path:
    return Path(given) if (given := os.environ.get(FOLDER_VARIABLE)) else _usual_folder()


def _checksum(name: str, content: bytes | memoryview) -> bytes:
    """It covers the name, so that one entry cannot pass for another."""
    digest = hashlib.sha256(name.encode())
    digest.update(content)
    return digest.digest()


def read(name: str) -> memoryview | None:
    """What was written under a name, if it is whole."""
    path = folder() / f"{name}.geometry"
    try:
        if (size := path.stat().st_size) > MOST_BYTES or not size:
            return None
        stored = memoryview(bytearray(size))
        with path.open("rb") as file:
            file.readinto(stored)
    except OSError:
        return None
    if stored[:_CHECKSUM] != _checksum(name, stored[_CHECKSUM:]):
        return None
    with contextlib.suppress(OSError):
        os.utime(path)
    return stored[_CHECKSUM:]


def write(name: str, content: bytes) -> None:
    """The file appears in one step. It is not flushed to the disk, for the checksum shows what a crash has cut."""
    place, share = folder(), max((len(content) + _CHECKSUM) / MOST_BYTES, 1.0 / MOST_ENTRIES)
    if share > 1.0 - _SLACK:
        return
    draft = place / f"{name}.geometry.{os.urandom(4).hex()}.part"
    try:
        place.mkdir(mode=0o700, parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.writelines([_checksum(name, content), content])
        draft.replace(place / f"{name}.geometry")
    except OSError:
        _remove(draft)
        return
    _written[place] = _written.get(place, math.inf) + share
    if _written[place] > _SLACK:
        _written[place] = 0.0
        _tidy()


def listed() -> list[Entry]:
    """Our own files, the last used first."""
    found = []
    with contextlib.suppress(OSError), os.scandir(folder()) as files:
        for file in files:
            with contextlib.suppress(OSError):  # another process may have removed it
                if _OURS.fullmatch(file.name) and not file.is_dir():
                    status = file.stat(follow_symlinks=False)
                    found.append(Entry(status.st_mtime_ns, status.st_size, file.path))
    return sorted(found, reverse=True)


def _remove(path: str | Path) -> bool:
    try:
        Path(path).unlink()
    except OSError:
        return False
    return True


def _tidy() -> None:
    size = 0
    for count, entry in enumerate(listed(), start=1):
        size += entry.size
        if max(size / MOST_BYTES, count / MOST_ENTRIES) > 1.0 - _SLACK:
            _remove(entry.path)


def clear() -> int:
    """The number of files that could be removed."""
    return sum(_remove(entry.path) for entry in listed())
