"""The checked layer over the kernels: solids in water, in the ship's own coordinates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any, Protocol, TypeVar

import numpy as np

from hydro.errors import SolverError
from hydro.kernels import floating
from hydro.kernels.floating import Body
from hydro.kernels.integrals import Axes, Integrals, Vector, earth_axes, immerse
from hydro.kernels.table import Table
from hydro.kernels.tree import Trees, join_trees
from hydro.recent import Recent
from hydro.tabling import NO_TABLE, Tables


class Immersible(Protocol):
    """What flotation needs of a solid."""

    @property
    def centre(self) -> np.ndarray: ...
    @property
    def bounds(self) -> np.ndarray: ...
    @property
    def flotation(self) -> "Flotation": ...
    def tree_about(self, origin: np.ndarray) -> Trees: ...


Angle = TypeVar("Angle", float, np.ndarray)

# Heels further apart than this are bridged, so that a curve stays on the branch it starts on.
_LONGEST_HEEL_STEP = 10
_MOST_LOADINGS = 6  # whose evaluations are kept
_HULL_ALONE = np.zeros(1, dtype=np.int64), np.ones(1), np.zeros(1, dtype=np.int64), np.zeros(1), np.full(1, np.inf)


class Outcome(StrEnum):
    """What becomes of a ship."""

    AFLOAT = "afloat"
    LOLLS = "lolls"
    SINKS = "sinks"
    PLUNGES = "plunges"
    CAPSIZES = "capsizes"
    SOLVER_FAILED = "solver_failed"


OUTCOMES = {
    floating.AFLOAT: Outcome.AFLOAT,
    floating.SINKS: Outcome.SINKS,
    floating.PLUNGES: Outcome.PLUNGES,
    floating.CAPSIZES: Outcome.CAPSIZES,
    floating.FAILED: Outcome.SOLVER_FAILED,
}


@dataclass(frozen=True)
class Waterplane:
    """The plane `up . r = level` in ship coordinates. Angles are radians, to starboard and by the head."""

    heel: float
    pitch: float
    level: float

    @staticmethod
    def upright(draught: float, trim: float = 0.0, marks: tuple[float, float] = (0.0, 1.0)) -> "Waterplane":
        """The plane with this draught midway between two marks, and this trim between them."""
        pitch = math.atan2(trim, marks[1] - marks[0])
        return Waterplane(0.0, pitch, draught * math.cos(pitch) - 0.5 * sum(marks) * math.sin(pitch))

    @property
    def axes(self) -> np.ndarray:
        """Rows: forward, port and up."""
        return np.array(earth_axes(self.heel, self.pitch))

    def height_of(self, points: np.ndarray) -> np.ndarray:
        """Heights of points above the water."""
        return points @ np.array(earth_axes(self.heel, self.pitch)[2]) - self.level

    def draught_at(self, x: float, y: float = 0.0) -> float:
        """Where the water stands on the ship's z axis at a point of the plan."""
        up = earth_axes(self.heel, self.pitch)[2]
        return (self.level - up[0] * x - up[1] * y) / up[2]

    def draught_and_trim(self, marks: tuple[float, float]) -> tuple[float, float]:
        aft, forward = self.draught_at(marks[0]), self.draught_at(marks[1])
        return 0.5 * (aft + forward), forward - aft


@dataclass(frozen=True)
class Immersion:
    """What lies below a waterplane. Inertias are about the waterplane's own centroid."""

    volume: float
    centroid: np.ndarray
    waterplane_area: float
    waterplane_centroid: np.ndarray
    transverse_inertia: float
    longitudinal_inertia: float


@dataclass(frozen=True)
class Pool:
    """A fixed volume of liquid under one free surface, in solids weighted by their permeability."""

    weights: dict[int, float]
    volume: float


@dataclass(frozen=True)
class HeelSweep:
    """Floating positions at a list of heels. Rows with no position hold NaN."""

    outcomes: np.ndarray
    _positions: np.ndarray
    _flotation: "Flotation"
    weight_share: float = 1.0  # the body's weight over the one that GZ is referred to

    @property
    def gz(self) -> np.ndarray:
        return self.weight_share * self._positions[:, floating.GZ]

    @property
    def gz_rate(self) -> np.ndarray:
        """Per radian of heel."""
        return self.weight_share * self._positions[:, floating.GZ_RATE]

    @property
    def energy(self) -> np.ndarray:
        """Potential energy per unit of weight, from an arbitrary zero. Its rate is GZ times the cosine of pitch."""
        return self.weight_share * self._positions[:, floating.ENERGY]

    @property
    def pitch(self) -> np.ndarray:
        return self._positions[:, floating.PITCH]

    @property
    def level(self) -> np.ndarray:
        heel, level = self._positions[:, floating.HEEL], self._positions[:, floating.LEVEL]
        return level + self._flotation.origin_height(heel, self.pitch)


def _outward(angles: list[float]) -> list[float]:
    """The way from upright through some angles of one side.

    >>> _outward([25.0, 5.0])
    [0, 5.0, 10, 20, 25.0]
    """
    return sorted({*angles, *range(0, int(max(angles, default=0.0)), _LONGEST_HEEL_STEP)})


class Flotation:
    """A hull (solid 0) and other solids, ready to be immersed together."""

    def __init__(self, solids: Sequence[Immersible]) -> None:
        self.origin = solids[0].centre
        self._origin: list[float] = self.origin.tolist()  # plain numbers are several times quicker to reckon with
        self.depth = float(np.ptp(solids[0].bounds[:, 2]))
        self.trees = join_trees([solid.tree_about(self.origin) for solid in solids])
        # The hull holds its own flotation, and a cycle would keep both with their tables until a full collection.
        self._others = solids[1:]
        # These two are shared by everything that is built on this hull.
        self._tables: Tables = solids[0].flotation._tables if len(solids) > 1 else Tables()
        self.memories: Recent = solids[0].flotation.memories if len(solids) > 1 else Recent(_MOST_LOADINGS)

    def __getstate__(self) -> dict[str, Any]:
        """A copy, as a curve takes to another process, begins without the tables and evaluations."""
        state = vars(self) | {"memories": Recent(_MOST_LOADINGS)}
        state.pop("table", None)
        return state

    @cached_property
    def table(self) -> Table:
        """What `hydro.kernels.table` needs to look these solids up."""
        return self._tables.of(self._others, self.trees)

    def local_point(self, point: Sequence[float]) -> Vector:
        (x, y, z), (x0, y0, z0) = point, self._origin
        return float(x) - x0, float(y) - y0, float(z) - z0

    def origin_height(self, heel: Angle, pitch: Angle) -> Angle:
        """What separates a level in ship coordinates from the kernels' level."""
        x, y, z = self._origin
        return (y * np.sin(heel) + z * np.cos(heel)) * np.cos(pitch) - x * np.sin(pitch)

    def local_level(self, plane: Waterplane) -> float:
        return plane.level - float(self.origin_height(plane.heel, plane.pitch))

    def _integrals(self, weights: dict[int, float], axes: Axes, level: float) -> Integrals:
        solids, factors = np.array(list(weights), dtype=np.int64), np.array(list(weights.values()), dtype=float)
        return immerse(self.trees, solids, factors, axes, level)

    def volume_below(self, plane: Waterplane, weights: dict[int, float]) -> float:
        """The volume of `immerse` alone, which is quicker."""
        return self._integrals(weights, earth_axes(plane.heel, plane.pitch), self.local_level(plane)).volume

    def immerse(self, plane: Waterplane, weights: dict[int, float] | None = None) -> Immersion:
        """Integrals of the weighted solids below a plane; by default the hull alone."""
        level = self.local_level(plane)
        axes = earth_axes(plane.heel, plane.pitch)
        found = self._integrals({0: 1.0} if weights is None else weights, axes, level)
        per_volume = 1.0 / found.volume if found.volume else math.nan
        per_area = 1.0 / found.area if found.area else 0.0
        xi, eta = found.area_xi * per_area, found.area_eta * per_area
        offset = np.array(found[1:4]) * per_volume + (0.0, 0.0, level)
        return Immersion(
            volume=found.volume,
            centroid=self.origin + offset @ np.array(axes),
            waterplane_area=found.area,
            waterplane_centroid=self.origin + np.array([xi, eta, level]) @ np.array(axes),
            transverse_inertia=found.inertia_eta - eta * found.area_eta,
            longitudinal_inertia=found.inertia_xi - xi * found.area_xi,
        )

    def body(self, weights: dict[int, float], pools: Sequence[Pool], volume: float, gravity: Sequence[float]) -> Body:
        """The kernels' description of weighted solids that must displace `volume`."""
        rows = [(solid, weight, 0, 0.0) for solid, weight in weights.items()]
        for number, pool in enumerate(pools, start=1):
            rows += [(solid, weight, number, pool.volume) for solid, weight in pool.weights.items()]
        solids, factors, numbers, volumes = zip(*rows, strict=True)
        return Body(
            np.array(solids, dtype=np.int64),
            np.array(factors, dtype=float),
            np.array(numbers, dtype=np.int64),
            np.array(volumes, dtype=float),
            np.full(len(rows), np.inf),
            float(volume),
            self.local_point(gravity),
            NO_TABLE,
        )

    def intact_body(self, volume: float, gravity: Sequence[float]) -> Body:
        """The hull alone. Without pools the kernels write nothing to a body, so its arrays are shared."""
        return Body(*_HULL_ALONE, volume, self.local_point(gravity), NO_TABLE)

    def float_at(self, body: Body, guess: Waterplane) -> tuple[float, Waterplane] | None:
        """GZ and the floating position at the heel of a guess, or None if the body has none there."""
        found, status = np.empty((1, floating.POSITION_SIZE)), np.empty(1, dtype=np.int64)
        heels, level = np.array([guess.heel]), self.local_level(guess)
        floating.sweep(self.trees, body, heels, level, guess.pitch, 1e-6 * self.depth, found, status)
        if status[0] == floating.FAILED:
            raise SolverError(f"No floating position was found at a heel of {math.degrees(guess.heel):g}°.")
        sweep = HeelSweep(status, found, self)
        plane = Waterplane(guess.heel, float(sweep.pitch[0]), float(sweep.level[0]))
        return (float(sweep.gz[0]), plane) if status[0] == floating.AFLOAT else None

    def sweep(self, body: Body, heels: np.ndarray, start: Waterplane | None = None) -> HeelSweep:
        """Float the body at each heel (degrees), working outward from upright on each side."""
        level, pitch = (0.0, 0.0) if start is None else (self.local_level(start), start.pitch)
        asked = heels.tolist()
        starboard, port = _outward([heel for heel in asked if heel >= 0.0]), []
        if min(asked) < 0.0:
            port = [-angle for angle in _outward([-heel for heel in asked if heel < 0.0])]
        path = starboard + port
        angles = np.array([math.radians(heel) for heel in path])
        found, status = np.empty((len(path), floating.POSITION_SIZE)), np.empty(len(path), dtype=np.int64)
        for side in (slice(0, len(starboard)), slice(len(starboard), len(path))):
            if side.start < side.stop:
                floating.sweep(
                    self.trees, body, angles[side], level, pitch, 1e-4 * self.depth, found[side], status[side]
                )
        if path == asked:
            return HeelSweep(status, found, self)
        # Upright belongs to the starboard side, which comes first.
        rows = dict(zip(reversed(path), reversed(range(len(path))), strict=True))
        order = np.array([rows[heel] for heel in asked])
        return HeelSweep(status[order], found[order], self)
