"""Solids in water: hulls, hydrostatics and GZ curves.

The public names are listed in `__init__.pyi` and imported on first use.
"""

import functools
from collections.abc import Callable
from typing import Any


def _names_from_stub(package: str, file: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`. No library is imported yet, so the command can report a missing one."""

    @functools.cache
    def attached() -> Any:
        import lazy_loader

        return lazy_loader.attach_stub(package, file)

    def find(name: str) -> Any:
        return attached()[2] if name == "__all__" else attached()[0](name)

    return find, lambda: attached()[1]()


__getattr__, __dir__ = _names_from_stub(__name__, __file__)
