"""What every reader is given and returns, and the limits that they share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydro.errors import InputError

MAX_FILE_BYTES = 1_000_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_TRIANGLES = 5_000_000


@dataclass(frozen=True, eq=False)
class LostFace:
    """A face that could not be tessellated: points around it, and its area if that is known, in the file's units."""

    outline: np.ndarray
    area: float | None


class Mark(NamedTuple):
    """A named point, a text dot or a line of text. `is_shown` is false on a hidden layer."""

    layer: str
    name: str
    at: tuple[float, float, float]
    is_shown: bool = True


@dataclass(frozen=True, eq=False)
class Surface:
    """A file's (n, 3, 3) triangles in its own axes and units, not yet closed.

    `units` are those that the file declares, and `default_forward` is for formats with a convention of their own.
    `notes` say what was assumed or skipped, and `routine` are those of them that cannot change a result.
    `objects` holds the name ("" for none) and the number of triangles of each object in turn, where the file has such.
    """

    triangles: np.ndarray
    units: str | None = None
    notes: tuple[str, ...] = ()
    default_forward: str | None = None
    routine: tuple[str, ...] = ()
    objects: tuple[tuple[str, int], ...] = ()
    lost: tuple[LostFace, ...] = ()
    may_hold_several: bool = False  # named solids; only then is a reading by name worth while
    warnings: tuple[str, ...] = ()  # doubts that the file means what it was taken to mean
    runs_aft: bool = False  # the file itself shows that its x does, against the convention of its format
    layers: tuple[str, ...] = ()  # of the objects, where the format has layers
    marks: tuple[Mark, ...] = ()

    @staticmethod
    def of(objects: Sequence[tuple[str, np.ndarray]]) -> "Surface":
        """The surface of some named objects."""
        triangles = np.concatenate([np.empty((0, 3, 3)), *(piece for _, piece in objects)])
        counts = tuple((name, len(piece)) for name, piece in objects)
        return Surface(triangles, objects=counts, may_hold_several=len(dict(counts)) > 1)


@dataclass(frozen=True)
class ReadOptions:
    """The user's choices. Each reader takes those that apply to its format."""

    layers: tuple[str, ...] | None = None
    sheet: str | None = None
    station_spacing: float | None = None
    waterline_spacing: float | None = None
    buttock_spacing: float | None = None
    units: str | None = None
    named: bool = False  # each named solid is wanted by itself, so `Surface.objects` must be filled
    is_open: bool = False  # the surfaces enclose no volume to judge their facets by; marks are wanted too
    skip_layers: tuple[str, ...] | None = None  # if given at all, names stand for layers in a format that has none


def check_triangle_count(count: int) -> None:
    if count > MAX_TRIANGLES:
        raise InputError(f"it holds more than the limit of {MAX_TRIANGLES:,} triangles. Export a coarser mesh.")
