"""The GZ curve of an intact hull."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hydro import checks
from hydro.errors import InputError, SolverError
from hydro.flotation import OUTCOMES, HeelSweep, Outcome, Waterplane
from hydro.hull import SEA_WATER
from hydro.kernels.floating import FAILED
from hydro.solid import Solid


@dataclass(frozen=True)
class GZCurve:
    """Righting levers (m) at given heels (degrees, to starboard), with free sinkage and trim.

    Where the ship has no floating position the lever is NaN and `outcomes` says why.
    """

    heels: np.ndarray
    _sweep: HeelSweep

    @property
    def gz(self) -> np.ndarray:
        return self._sweep.gz

    @property
    def outcomes(self) -> tuple[Outcome, ...]:
        return tuple(OUTCOMES[code] for code in self._sweep.outcomes.tolist())

    @property
    def waterplanes(self) -> tuple[Waterplane, ...]:
        columns = (np.radians(self.heels), self._sweep.pitch, self._sweep.level)
        return tuple(Waterplane(*row) for row in np.column_stack(columns).tolist())


def gz_curve(
    hull: Solid,
    displacement: float,
    centre_of_gravity: Sequence[float],
    heels: Iterable[float] = range(0, 61, 5),
    *,
    density: float = SEA_WATER,
) -> GZCurve:
    """The intact GZ curve, with free sinkage and trim.

    Args:
        hull: A hull from `load_hull`.
        displacement: In tonnes.
        centre_of_gravity: Its x, y and z, in metres.
        heels: In degrees, positive to starboard.
        density: Of the water, in t/m³.

    Returns:
        The righting levers in metres. Where the ship has no floating position they are NaN, and `outcomes` says why.

    Raises:
        InputError: If the hull cannot carry the displacement, or a number is unusable.
        SolverError: If no floating position is found although one may exist.

    Examples:
        >>> import floodline
        >>> hull = floodline.load_hull(floodline.example_path("coaster").with_name("hull.stl"))
        >>> floodline.gz_curve(hull, 250, (12.0, 0, 1.8), [10, 20]).gz.round(2).tolist()
        [0.11, 0.23]
    """
    volume = checks.positive("displacement", displacement) / checks.positive("density", density)
    if volume >= hull.volume:
        raise InputError(
            f"displacement is {displacement:g} t, but the whole hull displaces only "
            f"{hull.volume * density:.6g} t. Check the displacement and the hull's units."
        )
    angles = checks.heel_angles(heels)
    body = hull.flotation.intact_body(volume, checks.point("centre_of_gravity", centre_of_gravity))
    sweep = hull.flotation.sweep(body, angles)
    if FAILED in sweep.outcomes.tolist():
        raise SolverError(f"No floating position was found at a heel of {angles[sweep.outcomes == FAILED][0]:g}°.")
    return GZCurve(angles, sweep)
