"""A ship file as it is being edited: its text, its history, and how it stands to the file on disk."""

import codecs
import copy
import difflib
import itertools
import shutil
import stat
import time
import tomllib
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from hydro.errors import InputError, errors_in
from hydro.io.files import refuse_unwritable, write_atomically
from hydro.io.text import decode, read_bytes
from pds.shipfile.first_file.confirming import without_settled_comments
from pds.shipfile.parsing import LARGEST_FILE, read_document, unsaved
from pds.shipfile.rewriting import is_same, rewritten

Content = dict[str, Any]
Reading = Callable[[], AbstractContextManager[None]]
MOST_STEPS = 200
_ONE_GESTURE = 2.0  # s
_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


class ChangedOutsideError(InputError):
    """The file on disk is not the one that the draft started from."""


class Step(NamedTuple):
    text: str
    label: str  # of the change that led to it


class Draft:
    def __init__(self, path: Path) -> None:
        self.path = path
        with errors_in(path):
            read_document(path)
            self._on_disk = read_bytes(path, LARGEST_FILE)
        self.saved_text = decode(self._on_disk)[0]
        self._steps, self._place = [Step(self.saved_text, "")], 0
        self._gesture: tuple[str | None, float] = None, 0.0
        self._read: tuple[str, Content] | None = None

    @property
    def text(self) -> str:
        return self._steps[self._place].text

    @property
    def is_changed(self) -> bool:
        return self.text != self.saved_text

    @property
    def undo_label(self) -> str | None:
        return self._steps[self._place].label if self._place else None

    @property
    def redo_label(self) -> str | None:
        return self._steps[self._place + 1].label if self._place + 1 < len(self._steps) else None

    @property
    def content(self) -> Content:
        """The text as plain data, to be read only. Raises `InputError` if an outside edit left it unreadable."""
        if self._read is None or self._read[0] != self.text:
            with errors_in(self.path), unsaved(self.path, self._encoded()):
                self._read = self.text, read_document(self.path)[0]
        return self._read[1]

    def _encoded(self) -> bytes:
        """With the line ends of the file. It keeps its encoding too, if that holds every letter."""
        was = self._on_disk
        if not self.is_changed:
            return was
        text = self.text.replace("\n", "\r\n") if b"\r\n" in was.replace(b"\0", b"") else self.text
        if decode(was)[1]:
            with suppress(UnicodeError):
                if decode(western := text.encode("cp1252"))[0] == self.text:
                    return western
        mark = next(filter(was.startswith, _MARKS), b"")
        return mark + text.encode(_MARKS.get(mark, "utf-8"))

    def as_it_stands(self) -> Reading:
        """Makes a context, for any thread, in which the ship file reads as the draft does now."""
        return partial(unsaved, self.path, self._encoded())

    def _push(self, text: str, label: str) -> None:
        self._steps = [*self._steps[: self._place + 1], Step(text, label)][-MOST_STEPS:]
        self._place = len(self._steps) - 1

    def _text_for(self, content: Content) -> str:
        """A value that is put back is spelt as it was saved: 7 stays 7, though it was 7.5 on the way."""
        if is_same(self.content, content):
            return self.text
        with suppress(ValueError, RecursionError):
            if self.is_changed and is_same(tomllib.loads(self.saved_text), content):
                return self.saved_text
        return rewritten(self.text, content)

    def edit(self, label: str, change: Callable[[Content], object], gesture: str | None = None) -> bool:
        """`change` alters the content in place. Changes of one `gesture` that follow closely are undone as one."""
        content = copy.deepcopy(self.content)
        with errors_in(self.path):
            try:
                change(content)
            except InputError:
                raise
            except (ValueError, TypeError, LookupError, AttributeError) as error:
                raise InputError(
                    f"{label} does not fit the file as it is now. Correct any fault in it, and try again."
                ) from error
            text = self._text_for(content)
            if content.get("guessed") != self.content.get("guessed"):
                text = without_settled_comments(text, content.get("guessed", ()))
            if len(text) > LARGEST_FILE:
                raise InputError(f"it would be over the limit of {LARGEST_FILE / 1e6:.0f} MB. Give less.")
        if text == self.text:
            return False
        if gesture and gesture == self._gesture[0] and time.monotonic() - self._gesture[1] < _ONE_GESTURE:
            self._place -= 1
        self._push(text, label)
        self._gesture = gesture, time.monotonic()
        return True

    def step(self, way: int) -> bool:
        """-1 undoes, and 1 redoes."""
        if not 0 <= self._place + way < len(self._steps):
            return False
        self._place, self._gesture = self._place + way, (None, 0.0)
        return True

    def outside_change(self) -> bytes | None:
        """The file's content, if another program has changed it. A file that is gone has nothing to lose."""
        try:
            content = read_bytes(self.path, LARGEST_FILE)
        except InputError:
            return None
        return None if content == self._on_disk else content

    def follow_disk(self) -> None:
        """Take the file as it is now. What was here before is one step back."""
        if (content := self.outside_change()) is not None:
            with errors_in(self.path):
                self.saved_text = decode(content)[0]
            self._on_disk, self._gesture = content, (None, 0.0)
            if self.saved_text != self.text:
                self._push(self.saved_text, "the change made outside")

    def _free_name(self, word: str) -> Path:
        names = (self.path.with_name(f"{self.path.name}.{number}.{word}") for number in itertools.count(1))
        return next(name for name in names if not name.exists())

    def save(self, *, overwrite: bool = False) -> Path | None:
        """Write the file in one step. Returns where its former version is kept."""
        target, content, kept = self.path.resolve(), self._encoded(), None
        refuse_unwritable([target])
        if target.exists():
            with errors_in(self.path):
                former = read_bytes(target, 100 * LARGEST_FILE)
            if former != self._on_disk and not overwrite:
                raise ChangedOutsideError(f"{self.path}: another program has changed it since it was opened.")
            if former == content:
                self._on_disk, self.saved_text = content, self.text
                return None
            if not target.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
                raise InputError(f"{self.path}: it is read-only. Allow writing to it, and save again.")
            write_atomically(kept := self._free_name("bak"), former)
            with suppress(OSError):
                shutil.copymode(target, kept)
        write_atomically(target, content)
        if kept:
            with suppress(OSError):
                shutil.copymode(kept, target)
        self._on_disk, self.saved_text, self._gesture = content, self.text, (None, 0.0)
        return kept

    def keep_unsaved(self) -> Path | None:
        """As the program ends: write any unsaved text beside the ship file."""
        if not self.is_changed:
            return None
        try:
            write_atomically(kept := self._free_name("unsaved"), self._encoded())
        except InputError as error:
            lines = difflib.unified_diff(self.saved_text.splitlines(), self.text.splitlines(), lineterm="")
            words = f"{self.path}: the unsaved changes cannot be written beside it. Copy them from here."
            raise InputError("\n".join([words, *list(lines)[2:]])) from error
        return kept
