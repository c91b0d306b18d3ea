"""A value as JSON and the bytes of its arrays. Unlike a pickle, it can make nothing but the program's own records."""

import dataclasses
import json
import sys
from typing import Any

import numpy as np

_PACKAGES = ("hydro.", "damage.", "pds.")
_PLAIN = (float, int, str, bool, type(None))
_ALIGNMENT = 16  # bytes
_LENGTH = 16  # bytes that give the length of the JSON


def _is_record(kind: Any) -> bool:
    is_ours = isinstance(kind, type) and kind.__module__.startswith(_PACKAGES)
    return is_ours and (dataclasses.is_dataclass(kind) or (issubclass(kind, tuple) and hasattr(kind, "_fields")))


class _Packer:
    """Lists a value's parts, each once and after its own parts. `[n]` stands for part n."""

    def __init__(self) -> None:
        self.parts: list[list[Any]] = []
        self.blocks: list[Any] = []
        self._size = 0
        self._seen: dict[int, tuple[list[int], Any]] = {}

    def add(self, value: Any) -> Any:
        if type(value) in _PLAIN:
            return value
        if id(value) not in self._seen:
            self.parts.append(self._part(value))
            self._seen[id(value)] = [len(self.parts) - 1], value
        return self._seen[id(value)][0]

    def _array(self, array: np.ndarray) -> list[Any]:
        """The strides are kept, for they decide the order of a sum and so its last digit."""
        low, high = np.lib.array_utils.byte_bounds(array) if array.size else (0, 0)
        first = array.__array_interface__["data"][0] - low if array.size else 0
        block = np.zeros(high - low + (low - high) % _ALIGNMENT, np.uint8)
        np.ndarray(array.shape, array.dtype, block, first, array.strides)[...] = array
        self.blocks.append(block)
        self._size += len(block)
        return ["array", array.shape, array.dtype.str, self._size - len(block) + first, array.strides]

    def _part(self, value: Any) -> list[Any]:
        kind = type(value)
        if kind is np.ndarray and value.dtype.kind in "biuf":
            return self._array(value)
        if isinstance(value, np.number | np.bool_):
            return ["scalar", value.dtype.str, value.item()]
        if kind in (tuple, list):
            return [kind.__name__, *map(self.add, value)]
        if kind is dict:
            return ["dict", *map(self.add, value), *map(self.add, value.values())]
        if not _is_record(kind):
            raise TypeError(f"a {kind.__name__} cannot be kept")
        items = value if isinstance(value, tuple) else [getattr(value, one.name) for one in dataclasses.fields(value)]
        return [f"{kind.__module__}:{kind.__name__}", *map(self.add, items)]


def pack(value: Any) -> bytes:
    """
    >>> unpack(bytearray(pack({"a": (1, np.arange(3.0)[::-1]), 2: [None, float("inf")]})))
    {'a': (1, array([2., 1., 0.])), 2: [None, inf]}
    """
    packer = _Packer()
    packer.add([value])
    text = json.dumps(packer.parts, separators=(",", ":")).encode()
    text += b" " * (-len(text) % _ALIGNMENT)
    return b"".join([len(text).to_bytes(_LENGTH), text, *packer.blocks])


def _whole(tag: str, items: list[Any]) -> Any:
    if tag in ("tuple", "list"):
        return tuple(items) if tag == "tuple" else items
    if tag == "dict":
        return dict(zip(items[: len(items) // 2], items[len(items) // 2 :], strict=True))
    module, _, name = tag.partition(":")
    if not _is_record(kind := vars(sys.modules[module])[name]):
        raise TypeError(f"{tag} is no record")
    return kind(*items)


def _numeric(code: str) -> np.dtype:
    if (dtype := np.dtype(code)).kind not in "biuf":
        raise TypeError(f"{code} is no number")
    return dtype


def unpack(content: bytearray | memoryview) -> Any:
    """The arrays are views of `content`."""
    start = _LENGTH + int.from_bytes(content[:_LENGTH])
    blocks, parts = np.frombuffer(content, np.uint8), list[Any]()
    for tag, *items in json.loads(bytes(content[_LENGTH:start])):
        if tag == "array":
            shape, code, first, strides = items
            parts.append(np.ndarray(shape, _numeric(code), blocks, start + first, strides))
        elif tag == "scalar":
            parts.append(_numeric(items[0]).type(items[1]))
        else:
            parts.append(_whole(tag, [parts[item[0]] if type(item) is list else item for item in items]))
    return parts[-1][0]
