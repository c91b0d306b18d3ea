"""One flooding, solved exactly, with its GZ curve."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from damage.flooding.residual import Sweeps, immersions
from hydro import checks
from hydro.errors import InputError, errors_in
from hydro.stability import GZCurve
from pds.index.records import Stage
from pds.index.survival import Survival, SurvivalFactors
from pds.model.findings.kinds import INDEX, Finding
from pds.model.findings.review import doubts_of
from pds.model.findings.weighing import Reckoning, weigh
from pds.model.ship import Condition, Ship


@dataclass(frozen=True)
class Case:
    """What `flood` returns."""

    condition: Condition
    rooms: tuple[str, ...]
    survival: Survival
    stage: Stage  # the one that `curve` belongs to
    curve: GZCurve
    immersions: tuple[tuple[str, float], ...]  # the first openings to go under, each with its heel


def flood(
    ship: Ship,
    condition: str = "ds",
    rooms: Iterable[str] = (),
    *,
    heels: Iterable[float] | None = None,
    stage: int | None = None,
) -> Case:
    """Open some rooms to the sea, and solve that one flooding exactly.

    Args:
        ship: A ship from `load_ship`.
        condition: ds, dp, dl or the name of a loading.
        rooms: Their names; none gives the intact ship.
        heels: In degrees, positive to starboard; by default up to 60° on the side that s is taken from.
        stage: Whose curve is given, counted from 1; by default the final one.

    Returns:
        The factor s, the equilibrium and the GZ curve.

    Raises:
        InputError: If there is no such condition, room or stage.

    Examples:
        >>> import floodline
        >>> ship = floodline.load_ship(floodline.example_path("coaster"))
        >>> round(floodline.flood(ship, "dl", ["Fore peak"]).survival.s, 2)
        1.0
    """
    factors = SurvivalFactors(ship, ship.condition(condition), exact=True)
    with errors_in(ship.sources[0]):
        flooding = ship.arrangement.room_set([rooms] if isinstance(rooms, str) else rooms)
    (survival,) = factors.explain([flooding])
    stages = survival.stages
    if stage is None:
        stage = next(number for number, found in enumerate(stages, 1) if found.residual is survival.residual)
    if not 1 <= stage <= len(stages):
        raise InputError(f"{ship.sources[0]}: this flooding has no stage {stage}. Give 1 to {len(stages)}.")
    if heels is None:
        heels = np.arange(0.0, 61.0, 5.0) * stages[stage - 1].residual.side + 0.0
    angles = checks.heel_angles(heels)
    flooder, shown = factors.stages.flooder, stages[stage - 1]
    state, side = factors.courses([flooding])[0].steps[stage - 1].state, shown.residual.side
    outward = side * np.arange(0.0, 61.0, 2.0) + 0.0
    sweep = flooder.sweep(state, outward)
    swept = Sweeps(*np.array([outward, sweep.gz, sweep.pitch, sweep.level])[:, None])
    (found,) = immersions(ship.arrangement, flooder.roles([state]), [shown.residual], swept)
    named = tuple((ship.arrangement.openings[number].name, side * heel + 0.0) for number, heel in found)
    curve = GZCurve(angles, flooder.sweep(state, angles))
    return Case(factors.condition, ship.arrangement.room_names(flooding), survival, shown, curve, named)


def findings_on(ship: Ship, case: Case) -> tuple[Finding, ...]:
    """With s of this one flooding as modelled and under each pessimistic reading. There is no verdict to withhold."""

    def reckoning(other: Ship) -> Reckoning:
        return Reckoning((), flood(other, case.condition.name, case.rooms, heels=[0.0]).survival.s, "s")

    found = weigh(ship, doubts_of(ship), INDEX, Reckoning((), case.survival.s, "s"), reckoning)
    return tuple(replace(finding, withholds=False) for finding in found)
