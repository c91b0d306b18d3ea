"""A place to drop files, or to choose them by keyboard."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from pds.workbench.page.elements import Component
from pds.workbench.uploads import Inbox


class Drop(Component, component="../static/drop.js"):
    """`on_files` is given the files of a drop once all have come, and may be async. The rest is as for `Inbox`."""

    def __init__(
        self,
        title: str,
        hint: str,
        *,
        folder: Callable[[str], Path],
        limit: Callable[[str], int],
        on_files: Callable[[list[Path]], Any],
        several: bool = False,
    ) -> None:
        self._inbox = inbox = Inbox(folder, limit)
        super().__init__(heading=title, hint=hint, inbox=inbox.key, several=several)
        self.on("sent", lambda: on_files(files) if (files := inbox.take()) else None)
        self.on("failed", inbox.discard)

    def _handle_delete(self) -> None:
        self._inbox.discard()
        super()._handle_delete()
