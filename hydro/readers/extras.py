"""Libraries that only some formats need, and a process of their own for those that can crash."""

import subprocess
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from hydro.errors import InputError
from hydro.io.processes import call_in_child
from hydro.readers.surface import Surface

MAX_SECONDS = 600.0


class UnfinishedError(InputError):
    """A reader ran out of time or crashed, which says nothing certain about the file."""


def is_unfinished(error: BaseException | None) -> bool:
    """Also when it was raised again with its place in front."""
    return error is not None and (isinstance(error, UnfinishedError) or is_unfinished(error.__cause__))


def require(library: str, extra: str, formats: str) -> None:
    if find_spec(library) is None:
        raise InputError(f'reading {formats} needs {library}. Install it with: pip install "floodline[{extra}]"')


def _read_or_refuse(reader: Callable[..., Surface], *arguments: Any) -> Surface:
    try:
        return reader(*arguments)
    except InputError:
        raise
    except ImportError as error:
        problem = f"the library that reads it does not load ({error}). Install it again, or export the hull as STL."
    except Exception as error:
        problem = f"it cannot be read ({type(error).__name__}: {error!s:.200}). Export it again, or as STL."
    raise InputError(problem)


def in_own_process(reader: Callable[..., Surface], content: bytes, *arguments: Any) -> Surface:
    """Call a reader where a crash, a hang or printing in its compiled library cannot reach this process."""
    seconds = min(MAX_SECONDS, 90.0 + 30.0 * len(content) / 1e6)
    try:
        return call_in_child(_read_or_refuse, reader, content, *arguments, seconds=seconds)
    except subprocess.TimeoutExpired as error:
        raise UnfinishedError(
            f"it was not read within {seconds:.0f} s. Export the hull's surfaces alone, or a mesh of them as STL."
        ) from error
    except subprocess.CalledProcessError as error:
        raise UnfinishedError(
            f"its reader crashed (status {error.returncode}), so it may be damaged. Export it again, or as STL."
        ) from error
