"""The keys of a move of a flat bulkhead or deck of [structure]."""

from typing import Self

from pydantic import model_validator

from pds.values.fields import Number, Table


class MoveTable(Table):
    """The walls that are drawn on one plane, and the place that they go to."""

    x: Number | None = None
    y: Number | None = None
    z: Number | None = None
    to: Number

    @property
    def planes(self) -> list[tuple[int, float]]:
        return [(axis, at) for axis, at in enumerate((self.x, self.y, self.z)) if at is not None]

    @model_validator(mode="after")
    def _names_one_plane(self) -> Self:
        if len(self.planes) != 1:
            raise ValueError("give one of x, y and z, the place where the wall is drawn, as in { x = 30, to = 32 }.")
        return self
