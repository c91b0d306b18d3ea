"""Solids as the page draws them: light meshes, and their cuts."""

import itertools
import threading
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

import numpy as np

from hydro.geometry.slicing import section
from hydro.solid import Solid
from pds.documents.drawing import PLAN, PROFILE, SECTION, Shape, View

_FEW_TRIANGLES = 600
_FINENESS = 1e-3  # of the hull's breadth or depth: how far a light mesh may lie from the real one

_counter = itertools.count(1)
_numbers: WeakKeyDictionary[Solid, int] = WeakKeyDictionary()
_light: WeakKeyDictionary[Solid, Solid] = WeakKeyDictionary()
_lock = threading.Lock()


def _number(solid: Solid) -> int:
    """A room that an edit leaves alone is the same object, so the browser keeps its mesh."""
    return _numbers.setdefault(solid, next(_counter))


def _lightened(solid: Solid, tolerance: float) -> Solid:
    if len(solid.faces) <= _FEW_TRIANGLES:
        return solid
    if solid not in _light:
        # As an original, it forgets which faces came from which operand, and so lets more of them merge.
        light = Solid.from_manifold(solid.manifold.as_original().simplify(tolerance))
        _light[solid] = light if len(light.faces) else Solid(solid.vertices, solid.faces)
    return _light[solid]


@lru_cache(maxsize=3)
def _shadow(hull: Solid, axes: tuple[int, int, int]) -> Shape:
    return View([hull], axes).shadows()[0]


class Scenery:
    """A hull, and then any rooms."""

    def __init__(self, solids: Sequence[Solid]) -> None:
        self._solids, hull = solids, solids[0]
        self._tolerance = _FINENESS * float(np.ptp(hull.bounds[:, 1:], axis=0).min())
        self.numbers = list(map(_number, self._solids))
        self.number = next(_counter)
        self._views: dict[int, tuple[View, Shape]] = {}
        SCENERIES[self.number] = self

    def meshes(self, numbers: Iterable[int]) -> bytes:
        """For each: the counts of its vertices and faces, then those, as 32-bit little-endian numbers."""
        parts = []
        with _lock:
            for number in numbers:
                mesh = _lightened(self._solids[self.numbers.index(number)], self._tolerance)
                counts = np.array([len(mesh.vertices), len(mesh.faces)], "<u4")
                parts += [counts, mesh.vertices.astype("<f4"), mesh.faces.astype("<u4")]
        return b"".join(part.tobytes() for part in parts)

    def cut(self, along: int, at: float) -> dict[str, Any]:
        with _lock:
            if along not in self._views:
                light = [_lightened(solid, self._tolerance) for solid in self._solids]
                axes = (SECTION, PROFILE, PLAN)[along]
                self._views[along] = View(light, axes), _shadow(light[0], axes)
            view, shadow = self._views[along]
            return view.cut(at) | {"shadow": shadow}

    def top_at(self, x: float, y: float) -> float | None:
        """The height of the hull over a point of the plan, if it has any there."""
        triangles = self._solids[0].triangles
        (y1, z1), (y2, z2) = section(triangles, triangles[:, :, 0] - x)[:, :, 1:].transpose(1, 2, 0)
        over = (y1 <= y) != (y2 <= y)
        return float((z1[over] + (y - y1[over]) * (z2 - z1)[over] / (y2 - y1)[over]).max()) if over.any() else None


SCENERIES: WeakValueDictionary[int, Scenery] = WeakValueDictionary()
