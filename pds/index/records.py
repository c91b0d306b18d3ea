"""What a user is told of a stage, of the survival of a flooding, and of a damage."""

from dataclasses import dataclass

from damage.flooding.residual import Residual
from pds.subdivision.merging import MergedSpan

# One s is lower than another only if by more than rounding.
LOWER = 1e-9


@dataclass(frozen=True)
class Stage:
    """One state in the flooding of a ship, judged as a final equilibrium or as an intermediate one.

    `limited_by` is none, heel, gz_max, range, moment, opening (one is under water at equilibrium), or the
    outcome of a ship with no equilibrium. `limiting_opening` names the opening that is to blame, if any.
    """

    name: str
    final: bool
    seconds: float | None  # since cross-flooding began
    rooms: tuple[str, ...]  # open to the sea
    filling: tuple[tuple[tuple[str, ...], float], ...]  # part-filled rooms, and the water in them (m3)
    s: float  # s_final times s_mom, or s_intermediate
    s_curve: float  # before the moment
    s_mom: float
    k: float
    target_gz: float
    target_range: float
    limited_by: str
    limiting_opening: str | None
    residual: Residual


@dataclass(frozen=True)
class Survival:
    """The factor s of one damage: `min(s_intermediate, s_final * s_mom)`.

    `residual`, `k` and the targets are those of the final stage with the lowest s. `limited_by` is that stage's,
    or `stage` if an intermediate one is lower still. `stages` holds them all, and `governing` the lowest.
    """

    s: float
    s_intermediate: float
    s_final: float
    s_mom: float
    k: float
    target_gz: float
    target_range: float
    limited_by: str
    limiting_opening: str | None
    residual: Residual
    full_tanks: tuple[str, ...]  # taken at permeability 0
    stages: tuple[Stage, ...]
    governing: Stage


@dataclass(frozen=True)
class Damage:
    """One damage case. Its share of the partial index of its side is p r v s.

    `p` belongs to the zone group, `r` to the depth interval that ends at `b`, and `v` to the height
    interval that ends at `height`. `lower_limit` is the deck below which a lesser extent leaves rooms dry.
    A merged damage lists the barriers and decks that it stands for in `spans`, and is named after the deepest.
    """

    name: str
    condition: str
    side: str
    first_zone: int
    last_zone: int
    barrier: int
    deck: int
    lesser_extent: int
    aft: float
    forward: float
    b: float
    height: float
    lower_limit: float | None
    rooms: tuple[str, ...]
    p: float
    r: float
    v: float
    s: float
    survival: Survival
    spans: tuple[MergedSpan, ...] = ()

    @property
    def probability(self) -> float:
        return self.p * self.r * self.v
