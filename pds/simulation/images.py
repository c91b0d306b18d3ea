"""Mirror images of floodings in time, so that a symmetric ship follows each pair of damages once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from damage.rooms.arrangement import Arrangement
from damage.rooms.connections import CROSS_FLOODING
from damage.rooms.states import numbers_in
from damage.simulation.passages import Passage
from pds.model.ship import Condition

_DECIMALS = 3  # places and areas that agree to the millimetre are the same


@dataclass(frozen=True)
class Images:
    """The number of the image of each room, and of each of the ship's own passages."""

    rooms: tuple[int, ...]
    passages: tuple[int, ...]

    def of_set(self, rooms: int) -> int:
        return sum(1 << self.rooms[room] for room in numbers_in(rooms))


def form_of(passage: Passage, centre: float, side: float = 1.0) -> tuple[float, ...]:
    """The area, middle and limits of a passage, or with `side` = -1 of its image in the plane y = `centre`."""
    if passage.at is None:
        return (round(passage.area, _DECIMALS + 3),)
    points = (np.vstack([passage.at, passage.corners]) - (0.0, centre, 0.0)) * (1.0, side, 1.0)
    figures = np.concatenate([[passage.area], points[0], points.min(axis=0), points.max(axis=0)])
    return tuple((figures + 1e-7).round(_DECIMALS).tolist())  # round figures must not lie on a rounding's edge


def is_upright(arrangement: Arrangement, condition: Condition) -> bool:
    loading = condition.loading
    return not loading.liquids and abs(loading.centre_of_gravity[1] - arrangement.hull.centre[1]) < 1e-6


def images_of(arrangement: Arrangement, passages: Sequence[Passage]) -> Images | None:
    """None unless the hull, every room, every open connection and every passage with its size has an image."""
    singles = [1 << room for room in range(len(arrangement.rooms))]
    found = [image for image in arrangement.mirror.key_images(singles) if isinstance(image, int)]
    if len(found) < len(singles):
        return None
    twins, centre = tuple(image.bit_length() - 1 for image in found), float(arrangement.hull.centre[1])

    def described(one: Passage, side: float, rooms: Sequence[int]) -> tuple[Any, ...]:
        ends = [-1 if room is None else rooms[room] for room in (one.source, one.room)]
        ends = sorted(ends) if one.kind == CROSS_FLOODING else ends
        return *ends, one.kind, one.area, one.discharge, one.door, one.is_in_deck, form_of(one, centre, side)

    numbers: dict[tuple[Any, ...], list[int]] = {}
    for number, passage in enumerate(passages):
        numbers.setdefault(described(passage, 1.0, range(len(twins))), []).append(number)
    paired = []
    for passage in passages:
        if not (alike := numbers.get(described(passage, -1.0, twins))):
            return None
        paired.append(alike.pop(0))
    images, spread = Images(twins, tuple(paired)), arrangement.network.spread
    return images if all(images.of_set(spread(room)) == spread(images.of_set(room)) for room in singles) else None
