"""The hull: a closed solid, and where it came from."""

from dataclasses import dataclass
from pathlib import Path

from hydro.geometry.placement import Placement
from hydro.solid import Solid

SEA_WATER = 1.025  # t/m3


@dataclass(frozen=True, eq=False)
class Hull(Solid):
    """The watertight envelope. `repairs` and `warnings` say what was changed or doubted in reading it.

    `routine` are those of the repairs that cannot change a result noticeably.
    `placement` holds the units and axes with which its first file was read. `uncut` is the hull before any part was
    subtracted from it, if one was.
    """

    KEYED_BY = ("vertices", "faces")  # as an argument of a function that the cache keeps

    sources: tuple[Path, ...] = ()
    repairs: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    placement: Placement = Placement()  # noqa: RUF009 (it is frozen)
    routine: tuple[str, ...] = ()
    uncut: Solid | None = None

    @property
    def units(self) -> str:
        return self.placement.units or "m"
