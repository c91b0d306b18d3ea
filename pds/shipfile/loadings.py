"""The [[loadings]] tables: named conditions from weights, or from a draught, with tank fillings."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from damage.flooding.loading import Loading, load_to_draught
from damage.flooding.weights import Filling, load_with_weights, with_fillings
from damage.rooms.arrangement import Arrangement
from hydro.errors import InputError, errors_in
from pds.rules.intact_code import CRITERIA_SETS
from pds.values.fields import Fraction, Name, NotNegative, Number, Pair, Point, Positive, Table, one_of

MOST_ITEMS = 3000
MOST_POINTS = 5000
_SAME_DRAUGHT = 0.005  # m
_DENSEST = 14.0  # t/m3

Corners = Annotated[list[Pair], Field(min_length=3, max_length=MOST_POINTS)]


class WeightTable(Table):
    name: Name | None = None
    mass: Number
    at: Point


class TankTable(Table):
    room: Name
    density: Positive
    fill: Fraction | None = None
    volume: NotNegative | None = None
    mass: NotNegative | None = None

    @model_validator(mode="after")
    def _one_amount(self) -> Self:
        if [self.fill, self.volume, self.mass].count(None) != 2:
            raise ValueError("give one of fill (0 to 1), volume (m³) and mass (t).")
        if self.density > _DENSEST:
            raise ValueError(f"density is {self.density:g}. Give tonnes per cubic metre, such as 0.85.")
        return self


class LoadingTable(Table):
    name: Name
    weights: Annotated[list[WeightTable], Field(max_length=MOST_ITEMS)] = []
    tanks: Annotated[list[TankTable], Field(max_length=MOST_ITEMS)] = []
    draught: Number | None = None
    trim: Number = 0.0
    gm: Number | None = None
    kg: Number | None = None
    wind_profile: Corners | None = None
    intact_criteria: Annotated[str, one_of(CRITERIA_SETS)] | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.weights:
            if self.model_fields_set & {"draught", "trim", "gm", "kg"}:
                raise ValueError("weights decide the draught, trim and KG. Give either the weights or those.")
            if sum(weight.mass for weight in self.weights) <= 0.0:
                raise ValueError("the weights add up to nothing. Include the lightship.")
        elif self.draught is None or (self.gm is None) == (self.kg is None):
            raise ValueError("give weights, or else a draught with either gm or kg.")
        return self


def _overfilling(table: TankTable, capacity: float, volume: float) -> str:
    # Enough decimals to show a small excess.
    decimals = max(2, math.ceil(-math.log10(volume - capacity)))
    words = f"'{table.room}' holds {capacity:.{decimals}f} m³, not {volume:.{decimals}f}"
    if table.mass is None:
        return f"{words}."
    return f"{words}: that is {capacity * table.density:.{decimals}f} t, not {table.mass:.{decimals}f}."


def _fillings(tables: list[TankTable], arrangement: Arrangement) -> list[Filling]:
    fillings: dict[int, Filling] = {}
    overfilled = []
    for table in tables:
        room = arrangement.room_set([table.room]).bit_length() - 1
        capacity = arrangement.rooms[room].capacity
        volume = (table.fill or 0.0) * capacity + (table.volume or 0.0) + (table.mass or 0.0) / table.density
        if room in fillings:
            raise InputError(f"tanks: '{table.room}' is filled twice. List it once.")
        if volume > (1.0 + 1e-6) * capacity:
            overfilled.append(_overfilling(table, capacity, volume))
        fillings[room] = Filling(room, min(volume, capacity), table.density)
    if overfilled:
        count = f"{len(overfilled)} are" if len(overfilled) > 1 else "one is"
        remedy = "Give less, or fill = 1, or state the room's `capacity` if the yard's figure is greater."
        raise InputError("\n  ".join([f"tanks: {count} overfilled. {remedy}", *overfilled]))
    return [filling for filling in fillings.values() if filling.volume > 0.0]


def build_loading(
    table: LoadingTable, arrangement: Arrangement, three: Mapping[str, Loading], density: float
) -> Loading:
    """Cargo spaces take the permeability of the nearest of the three draughts that is no deeper."""
    marks = three["ds"].marks
    with errors_in(f"loadings '{table.name}'"):
        fillings = _fillings(table.tanks, arrangement)
        if table.draught is None:
            weights = [(weight.mass, weight.at) for weight in table.weights]
            loading = load_with_weights(arrangement, table.name, weights, fillings, marks=marks, density=density)
        else:
            figures = table.model_dump(include={"draught", "trim", "gm", "kg"})
            dry = load_to_draught(arrangement.hull, table.name, marks=marks, density=density, **figures)
            loading = with_fillings(arrangement, dry, fillings)
        (_, _, bottom), (_, _, top) = arrangement.hull.bounds.tolist()
        if loading.kg < bottom:
            raise InputError(f"KG is {loading.kg:.3f} m, below the hull. Give heights in metres, up from the baseline.")
        if loading.draught + 0.5 * abs(loading.trim) >= top:
            raise InputError(f"a trim of {loading.trim:.3f} m puts the deck under water. Check the loading.")
    basis = next((name for name in ("ds", "dp") if loading.draught >= three[name].draught - _SAME_DRAUGHT), "dl")
    return replace(loading, basis=basis)


def loading_warnings(loading: Loading, deepest: Loading, arrangement: Arrangement) -> Iterator[str]:
    if loading.draught > deepest.draught + _SAME_DRAUGHT:
        yield (
            f"loadings '{loading.name}': its draught of {loading.draught:.3f} m is deeper than ds "
            f"({deepest.draught:.3f} m), so the subdivision does not cover it."
        )
    joined = [liquid.room for liquid in loading.liquids if arrangement.network.spread(1 << liquid.room).bit_count() > 1]
    if joined:
        yield (
            f"loadings '{loading.name}': the liquid in {', '.join(arrangement.rooms[room].name for room in joined)} is "
            "kept from running through the open connection, which understates its free surface. Make them one room."
        )
