"""Files that the page sends. They stream to disk within a size limit, and never take the place of another."""

import asyncio
import itertools
import os
import re
import secrets
import unicodedata
from collections.abc import AsyncIterable, Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from weakref import WeakValueDictionary

from fastapi import FastAPI, HTTPException, Request
from fastapi.responses import PlainTextResponse, Response
from starlette.requests import ClientDisconnect

from hydro.errors import InputError

_RESERVED = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_LONGEST_NAME, _LONGEST_ENDING = 150, 12  # bytes, and letters


class TooLargeError(InputError):
    pass


def safe_name(name: str) -> str:
    r"""A name without a path, which any system can hold and none hides.

    >>> safe_name("..\\..\\hull?.stl"), safe_name("NUL.stl"), safe_name(".. ")
    ('hull_.stl', '_NUL.stl', 'file')
    """
    last = unicodedata.normalize("NFC", re.split(r"[/\\]", name)[-1])
    plain = "".join(letter if letter.isprintable() and letter not in '<>:"|?*' else "_" for letter in last).strip(". ")
    if len(plain.encode()) > _LONGEST_NAME:
        plain = plain.encode()[: _LONGEST_NAME - 4 * _LONGEST_ENDING].decode(errors="ignore") + plain[-_LONGEST_ENDING:]
    return "_" * bool(_RESERVED.match(plain)) + (plain or "file")


def free_path(folder: Path, name: str) -> Path:
    """With a number before the name's ending, if the name is taken."""
    stem, ending = re.findall(r"(.+?)((?:\.[^.]+)?(?:\.gz)?)$", name, re.IGNORECASE)[0]
    names = itertools.chain([name], (f"{stem} {number}{ending}" for number in itertools.count(2)))
    return next(folder / one for one in names if not os.path.lexists(folder / one))


@contextmanager
def _writing(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = "Make room on the disk, or start Floodline in a folder that you can write to."
        raise InputError(f"{name}: it cannot be written ({error.strerror or error}). {remedy}") from error


class Inbox:
    """Gathers the files of one drop. `folder` is asked, with the first one's name, where they go.

    `limit` gives the most bytes for a file's name. It may raise `InputError` to refuse the name.
    """

    def __init__(self, folder: Callable[[str], Path], limit: Callable[[str], int]) -> None:
        self._folder_for, self._limit = folder, limit
        self._files: list[Path] = []
        self._made: Path | None = None
        self.key = secrets.token_hex(8)
        _INBOXES[self.key] = self

    def refuse_size(self, name: str, size: int) -> None:
        if size > (limit := self._limit(safe_name(name))):
            raise TooLargeError(f"{safe_name(name)}: it is over the limit of {limit / 1e6:g} MB. Save a smaller file.")

    async def receive(self, name: str, chunks: AsyncIterable[bytes]) -> Path:
        name, size, files = safe_name(name), 0, self._files
        folder = files[0].parent if files else self._folder_for(name)
        part = folder / f".{secrets.token_hex(4)}.part"
        try:
            with _writing(name):
                if not folder.is_dir():
                    folder.mkdir(parents=True)
                    self._made = folder
                with part.open("xb") as file:
                    async for chunk in chunks:
                        self.refuse_size(name, size := size + len(chunk))
                        file.write(chunk)
                    file.flush()
                    await asyncio.to_thread(os.fsync, file.fileno())
                if files is not self._files:
                    raise InputError(f"{name}: it was cancelled.")
                files.append(part.rename(free_path(folder, name)))
        except BaseException:
            with suppress(OSError):
                part.unlink()
            self.discard()
            raise
        return files[-1]

    def take(self) -> list[Path]:
        """The files that have come, which are now the caller's."""
        files, self._files, self._made = self._files, [], None
        return files

    def discard(self) -> None:
        files, self._files = self._files, []
        with suppress(OSError):
            for path in files:
                path.unlink(missing_ok=True)
            if self._made:
                self._made.rmdir()
                self._made = None


_INBOXES: WeakValueDictionary[str, Inbox] = WeakValueDictionary()


def add_upload_routes(app: FastAPI) -> None:
    @app.api_route("/uploads/{key}", methods=["GET", "PUT"])
    async def upload(key: str, name: str, request: Request, size: int = 0) -> Response:
        """GET asks whether a file would be taken, for a browser may read no answer until it has sent all of it."""
        if (inbox := _INBOXES.get(key)) is None:
            raise HTTPException(404)
        try:
            inbox.refuse_size(name, max(size, int(request.headers.get("content-length", 0))))
            if request.method == "PUT":
                await inbox.receive(name, request.stream())
        except InputError as error:
            return PlainTextResponse(str(error), 413 if isinstance(error, TooLargeError) else 400)
        except ClientDisconnect:
            return Response(status_code=400)
        return Response(status_code=204, headers={"cache-control": "no-store"})
