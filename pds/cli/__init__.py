"""The `floodline` command. No library is imported before `main` can give its failure an exit status."""

import atexit
import gc
import logging
import os
import sys
from typing import Any

from pds.cli.endings import status_after
from pds.cli.streams import prepare_streams, settle_streams


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(name)
    from pds.cli.commands import app

    return app


def _leave(statuses: list[int]) -> None:
    """End the process before Python frees every object and module one by one, which only takes time."""
    if statuses:
        settle_streams()
        os._exit(statuses[0])


def launch() -> None:
    """The entry point of the process."""
    statuses: list[int] = []
    atexit.register(_leave, statuses)  # first, so that it runs after the threads have ended and libraries have tidied
    # A run makes many small objects and few cycles, and collecting them would take a sixth of its time.
    gc.set_threshold(300_000, 20, 20)
    # No matrix here is large, and idle BLAS threads would spin against the kernels.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Matplotlib would talk of its font cache, and of a home folder that it cannot write to.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    try:
        main()
    except SystemExit as ending:
        statuses.append(int(ending.code or 0))
        raise


def main(arguments: list[str] | None = None) -> None:
    try:
        prepare_streams()
        from pds.cli.commands import app
        from pds.cli.console import one_command

        with one_command():
            app(arguments, prog_name="floodline")
    except BaseException as ending:
        status = status_after(ending)
        settle_streams()
        sys.exit(status)
