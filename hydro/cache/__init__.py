"""Keep geometry between runs. Put `@kept()` on a function whose value depends on its arguments alone."""

import functools
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import ParamSpec, TypeVar

from hydro.cache import entries
from hydro.cache.keys import NoKeyError, key_of, program_key
from hydro.cache.packing import pack, unpack
from hydro.recent import Recent

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

WORTH_KEEPING = 0.001  # s: quicker work is done again
_WORTH_KEEPING_ONCE = 0.25  # s: the same, for work that is unlikely to be asked for again
_is_passing: ContextVar[bool] = ContextVar("is_passing", default=False)


@contextmanager
def passing_work(is_passing: bool) -> Iterator[None]:
    """Within, only slow work is written to the folder, so that a study's variants do not crowd out the ships."""
    token = _is_passing.set(is_passing)
    try:
        yield
    finally:
        _is_passing.reset(token)


def kept(recent: int = 0) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Keep a function's values in the cache folder, and the last `recent` of them in memory too.

    Arguments and values are made of numbers, text, arrays, tuples, lists, dicts, and the program's dataclasses and
    named tuples. An argument may also be a `Path`, which stands for the file's name and contents but not its folder.
    A `Hull` stands for its mesh alone. Nobody may change a value, and an error is never kept.
    """

    def decorate(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        memory, module = Recent(recent), function.__module__

        @functools.wraps(function)
        def keeping(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
            def key() -> bytes | None:
                try:
                    return key_of((module, function.__qualname__, arguments, keywords))
                except (NoKeyError, RecursionError):
                    return None

            def read_or_build(own: bytes) -> Value:
                if not entries.is_on():
                    return function(*arguments, **keywords)
                name = key_of((program_key(module), own)).hex()
                if (content := entries.read(name)) is not None:
                    try:
                        return unpack(content)
                    except (ValueError, TypeError, LookupError):
                        pass
                start, worth = time.perf_counter(), _WORTH_KEEPING_ONCE if _is_passing.get() else WORTH_KEEPING
                value = function(*arguments, **keywords)
                # A file may have changed while it was read.
                if time.perf_counter() - start >= worth and key() == own:
                    entries.write(name, pack(value))
                return value

            if not (recent or entries.is_on()) or (own := key()) is None:
                return function(*arguments, **keywords)
            return memory.get(own, lambda: (read_or_build(own),))[0]

        return keeping

    return decorate
