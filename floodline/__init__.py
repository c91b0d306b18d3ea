"""Damage stability for ships: every public name of `hydro`, `damage` and `pds`, imported on first use.

>>> import floodline
>>> ship = floodline.load_ship(floodline.example_path("coaster"))
>>> round(floodline.attained_index(ship).attained, 2)
0.34
"""

from functools import cache
from types import ModuleType
from typing import Any

import damage
import hulls
import hydro
import pds


@cache
def _homes() -> dict[str, ModuleType]:
    return {name: package for package in (hydro, damage, pds) for name in dir(package)} | {"example_path": hulls}


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return __dir__()
    if name not in _homes():
        raise AttributeError(f"module 'floodline' has no attribute {name!r}")
    return getattr(_homes()[name], name)


def __dir__() -> list[str]:
    return [*hydro.__all__, *damage.__all__, *pds.__all__, "example_path"]
