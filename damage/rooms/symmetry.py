"""Mirror images of floodings, so that a symmetric ship solves each pair once."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from damage.rooms.states import Key, State, as_strings, key_of, membership, state_of
from hydro.flotation import Flotation
from hydro.kernels.integrals import earth_axes, immerse
from hydro.solid import Solid

# Mirrored solids may differ by this share of the hull's volume, and by it times the breadth in moment.
_ALIKE = 2e-7
_SAME_PLACE = 1e-4  # m
# Heel, pitch, and the height within the solid from -1 to 1, of the planes at which two solids are compared.
_PROBES = ((0.1, 0.0, -0.6), (0.2, 0.02, -0.2), (0.3, -0.02, 0.2), (0.6, 0.0, 0.0), (0.9, 0.01, 0.5), (0.0, 0.0, 2.0))


class Arranged(Protocol):
    """What symmetry needs of an arrangement."""

    @property
    def hull(self) -> Solid: ...
    @property
    def flotation(self) -> Flotation: ...
    @property
    def rooms(self) -> Sequence[Any]: ...
    @property
    def openings(self) -> Sequence[Any]: ...
    @property
    def room_numbers(self) -> dict[str, int]: ...


def _probe(arrangement: Arranged, solid: int, side: float) -> np.ndarray:
    trees, breadth = arrangement.flotation.trees, float(np.ptp(arrangement.hull.bounds[:, 1]))
    x, y, z, _, _, half_height = trees.boxes[trees.roots[solid]].tolist()
    solids, weights, found = np.array([solid]), np.ones(1), []
    for heel, pitch, height in _PROBES:
        axes = earth_axes(side * heel, pitch)
        wet = immerse(
            trees, solids, weights, axes, axes[2][0] * x + axes[2][1] * y + axes[2][2] * z + height * half_height
        )
        found += [wet.volume, 0.1 * wet.moment_xi / breadth, side * wet.moment_eta / breadth]
    return np.array(found)


def _are_images(arrangement: Arranged, one: int, other: int) -> bool:
    difference = _probe(arrangement, one, 1.0) - _probe(arrangement, other, -1.0)
    return bool(np.abs(difference).max() <= _ALIKE * arrangement.hull.volume)


def _room_twins(arrangement: Arranged) -> np.ndarray:
    """The number of each room's mirror image, or -1."""
    rooms = arrangement.rooms
    bounds = np.array([room.solid.bounds for room in rooms]) - arrangement.hull.centre
    images = bounds.copy()
    images[:, :, 1] = -bounds[:, ::-1, 1]
    twins = np.full(len(rooms), -1)
    for one, room in enumerate(rooms):
        for other in np.flatnonzero(np.abs(bounds - images[one]).max(axis=(1, 2)) <= _SAME_PLACE).tolist():
            twin = rooms[other]
            alike = twin.permeability == room.permeability and twin.purpose == room.purpose
            if alike and twins[one] < 0 and twins[other] < 0 and _are_images(arrangement, one + 1, other + 1):
                twins[one], twins[other] = other, one
    return twins


def _openings_are_paired(arrangement: Arranged, twins: np.ndarray) -> bool:
    numbers, centre = arrangement.room_numbers, arrangement.hull.centre[1]

    def listed(side: float, rooms: Sequence[int]) -> set[tuple[object, ...]]:
        return {
            (
                opening.kind,
                opening.at[0],
                round(side * (opening.at[1] - centre), 5),
                opening.at[2],
                *(name and rooms[numbers[name]] for name in (opening.room, opening.from_room)),
            )
            for opening in arrangement.openings
        }

    return listed(1.0, range(len(twins))) == listed(-1.0, twins.tolist())


class Mirror:
    """Reflects states in the centreplane, where the hull, the openings and the rooms concerned allow it."""

    def __init__(self, arrangement: Arranged) -> None:
        self._twins = _room_twins(arrangement) if _are_images(arrangement, 0, 0) else None
        if self._twins is not None and not _openings_are_paired(arrangement, self._twins):
            self._twins = None
        self._size = len(arrangement.rooms)
        self._images: dict[Key, Key | None] = {}

    def _learn(self, keys: list[int], twins: np.ndarray) -> None:
        rows = membership(keys, 2 * self._size)
        paired, columns = np.tile(twins >= 0, 2), np.concatenate([twins, twins + self._size])
        lonely = np.any(rows[:, ~paired], axis=1).ravel().tolist()
        images = as_strings(np.packbits(rows[:, columns] & paired, axis=1, bitorder="little"))
        for key, image, is_lonely in zip(keys, images, lonely, strict=True):
            self._images[key] = None if is_lonely else int.from_bytes(image, "little")

    def key_images(self, keys: Sequence[Key]) -> list[Key | None]:
        """The image of each state, or None. A state with pools or ignored openings is given none."""
        if self._twins is None:
            return [None] * len(keys)
        known, size = self._images, self._size
        new = [key for key in keys if key not in known]
        passing = {key: key.rooms | key.full << size for key in new if isinstance(key, State) and key[2:4] == ((), 0)}
        if plain := [*(key for key in new if isinstance(key, int)), *passing.values()]:
            self._learn(plain, self._twins)
        for state, key in passing.items():
            known[state] = None if (image := known[key]) is None else state_of(image, size)._replace(final=False)
        return list(map(known.get, keys))

    def images(self, states: Sequence[State]) -> list[State | None]:
        """`key_images`, for states as they are."""
        found = self.key_images([key_of(state, self._size) for state in states])
        return [None if image is None else state_of(image, self._size) for image in found]
