"""Digests of all that a piece of geometry depends on: its inputs, and the program."""

import contextlib
import dataclasses
import hashlib
import os
import platform
import sys
import time
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from hydro.io.files import content_key

_ROOT = Path(__file__).parents[2]
# Each imports only from those before it, so a later one cannot change its results.
_LAYERS = ("hydro", "damage.rooms", "damage", "pds")
_LIBRARIES = (
    *("cascadio", "ezdxf", "floodline", "llvmlite", "manifold3d", "numba", "numpy"),
    *("python_calamine", "rhino3dm", "scipy", "shapely", "trimesh"),
)
_PLAIN = (float, int, str, bool, bytes, type(None))
_STARTED = time.time_ns()

_digests: WeakKeyDictionary[Any, str] = WeakKeyDictionary()


class NoKeyError(Exception):
    """A value cannot be told from others, so what depends on it is not kept."""


@cache
def _keyed_fields(kind: type) -> tuple[str, ...]:
    if not dataclasses.is_dataclass(kind):
        raise NoKeyError(kind)
    return getattr(kind, "KEYED_BY", None) or tuple(field.name for field in dataclasses.fields(kind))


def _record(value: Any) -> str:
    kind: type = type(value)
    return kind.__qualname__ + _spelt([getattr(value, name) for name in _keyed_fields(kind)])


def _spelt(value: Any) -> str:
    kind: type = type(value)
    if kind in _PLAIN or isinstance(value, np.number | np.bool_):
        return repr(value)
    if isinstance(value, tuple | list):
        return f"({','.join(map(_spelt, value))})"
    if kind is np.ndarray and not value.dtype.hasobject:
        return f"<{value.dtype.str}{value.shape}{hashlib.sha256(np.ascontiguousarray(value).data).hexdigest()}>"
    if isinstance(value, Mapping):
        return f"{{{_spelt(list(value.items()))}}}"
    if isinstance(value, Path):
        if not isinstance(found := content_key(value), tuple):
            raise NoKeyError(value)
        return f"<{value.name!r}{found[1].hex()}>"
    if _keyed_fields(kind) and kind.__eq__ is not object.__eq__:
        return _record(value)
    # What is known by its identity, as a solid is, is large and never changes.
    if value not in _digests:
        _digests[value] = f"<{hashlib.sha256(_record(value).encode()).hexdigest()}>"
    return _digests[value]


def key_of(value: Any) -> bytes:
    """
    >>> key_of((1.0, "a")) == key_of((1.0, "a")), key_of(np.zeros((2, 3))) == key_of(np.zeros((3, 2)))
    (True, False)
    """
    return hashlib.sha256(_spelt(value).encode()).digest()


def _installed() -> list[str]:
    """The libraries' records, whose names hold their versions. Asking importlib for each takes far longer."""
    names, starts = [], tuple(f"{library}-" for library in _LIBRARIES)
    for folder in dict.fromkeys(sys.path):
        with contextlib.suppress(OSError):
            found = (name.lower() for name in os.listdir(folder or "."))  # noqa: PTH208
            names += sorted(name for name in found if name.startswith(starts) and name.endswith("-info"))
    return list(dict.fromkeys(names))


def _source_key(folder: Path) -> bytes:
    """Source that is missing, or that changed after it may have been imported, equals no other."""
    digest, paths = hashlib.sha256(), sorted(map(str, folder.rglob("*.py")))
    try:
        for path in paths:
            with open(path, "rb", buffering=0) as file:  # noqa: PTH123
                digest.update(file.read() + b"\0")
                if _STARTED < os.fstat(file.fileno()).st_mtime_ns <= time.time_ns():
                    return os.urandom(32)
    except OSError:
        return os.urandom(32)
    return digest.digest() if paths else os.urandom(32)


@cache
def _layer_key(number: int) -> bytes:
    below = _layer_key(number - 1) if number else (sys.version, sys.platform, platform.machine(), _installed())
    return key_of((below, _source_key(_ROOT.joinpath(*_LAYERS[number].split(".")))))


def program_key(module: str) -> bytes:
    """Changes with any source or library that a module can use."""
    return _layer_key(next((n for n, layer in enumerate(_LAYERS) if module.startswith(f"{layer}.")), len(_LAYERS) - 1))
