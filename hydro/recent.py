"""Keep recent work, so that a study repeats only what its change touches."""

import atexit
from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakSet

Value = TypeVar("Value")


class Recent:
    """The last few values that were asked for. A key must name everything that its value depends on.

    >>> recent = Recent(1)
    >>> [recent.get(key, lambda: value) for key, value in (("a", 1), ("a", 2), ("b", 3), ("a", 4))]
    [1, 1, 3, 4]
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._values: dict[Hashable, Any] = {}
        _every.add(self)

    def __len__(self) -> int:
        return len(self._values)

    def clear(self) -> None:
        self._values.clear()

    def find(self, key: Hashable) -> Any:
        """The value, or None."""
        value = self._values.pop(key, None)
        return value if value is None else self._values.setdefault(key, value)

    def put(self, key: Hashable, value: Value) -> Value:
        self._values[key] = value
        if len(self._values) > self._size:
            self._values.pop(next(iter(self._values.copy())), None)
        return value

    def get(self, key: Hashable, build: Callable[[], Value]) -> Value:
        value: Value | None = self.find(key)
        return self.put(key, build()) if value is None else value


_every: WeakSet[Recent] = WeakSet()


@atexit.register
def _forget_all() -> None:
    """manifold3d complains of solids that outlive the interpreter."""
    for recent in list(_every):
        recent.clear()
