"""What `init` measures of a hull, and the draughts, GMs and bulkheads that it guesses from that."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hydro.errors import InputError
from hydro.geometry.slicing import clip_between
from hydro.hull import Hull
from hydro.upright import hydrostatics
from pds.rules.reg2_definitions import DAMAGE_HEIGHT, partial_draught
from pds.subdivision.dimensions import cut_at, extent_below

DEEPEST, LIGHTEST, KG = 0.6, 0.4, 0.65  # of the depth
_LEAST_GM = 0.06  # of the breadth
_COMPARTMENTS = 8
_ASTRAY = 0.1  # of the depth or the half-breadth: how far the keel or the middle may lie from the origin


@dataclass(frozen=True)
class FirstParticulars:
    """What was measured and guessed, in metres."""

    ls: float
    breadth: float
    depth: float
    ap: float
    fp: float
    draughts: dict[str, float]
    gm: dict[str, float]
    bulkheads: list[float]
    multihull: bool


def keel_and_deck(hull: Hull) -> tuple[float, float]:
    """The heights of the middle body, where no dome hangs below the keel and no forecastle rises above the deck."""
    aft, forward = hull.bounds[:, 0]
    cuts = (cut_at(hull, 0, aft + share * (forward - aft))[:, :, 2] for share in np.linspace(0.3, 0.7, 9))
    spans = np.array([(cut.min(), cut.max()) for cut in cuts if cut.size] or [tuple(hull.bounds[:, 2])])
    keel, deck = float(np.median(spans[:, 0])), float(spans[:, 1].min())
    return (keel, deck) if deck > keel else (float(hull.bounds[0, 2]), float(hull.bounds[1, 2]))


def better_origin(hull: Hull, *, given: bool) -> list[float] | None:
    """The file's coordinates of a point on the keel and the centreline, if the origin is not near enough to them."""
    keel, deck = keel_and_deck(hull)
    starboard, port = extent_below(hull, keel + DEEPEST * (deck - keel))[:, 1]
    too_high = keel + 0.5 * LIGHTEST * (deck - keel) < 0.0
    up = keel if too_high or (not given and abs(keel) > _ASTRAY * (deck - keel)) else 0.0
    across = 0.5 * (port + starboard) if not given and abs(port + starboard) > _ASTRAY * (port - starboard) else 0.0
    if not (up or across):
        return None
    placement = hull.placement
    metre = 1.0 / placement.factor
    axes = placement.apply(placement.origin + metre * np.eye(3))
    return [float(f"{value:.7g}") + 0.0 for value in placement.origin + metre * axes @ np.array([0.0, across, up])]


def outline_of(hull: Hull, deepest: float | None = None) -> FirstParticulars:
    """`deepest` is the ship's own ds, if that is known."""
    keel, deck = keel_and_deck(hull)
    depth = deck - keel
    decimals = max(2, 2 - math.floor(math.log10(depth)))

    def rounded(value: float) -> float:
        return round(float(value), decimals) + 0.0

    ds, dl = deepest or rounded(keel + DEEPEST * depth), rounded(keel + LIGHTEST * depth)
    waterline = cut_at(hull, 2, ds)
    if not waterline.size:
        raise InputError(f"{hull.sources[0]}: the hull has no waterline at z = {ds:g} m. Check its axes and its parts.")
    ap, fp = waterline[:, :, 0].min(), waterline[:, :, 0].max()
    breadth = float(np.ptp(extent_below(hull, ds)[:, 1]))
    draughts = {"ds": ds, "dp": round(partial_draught(ds, dl), 9), "dl": dl}
    gm = {}
    for name, draught in draughts.items():
        km = hydrostatics(hull, draught).kmt - keel
        gm[name] = float(f"{max(km - KG * depth, min(_LEAST_GM * breadth, 0.5 * km)):.3g}")
    walls = [rounded(x) for x in np.linspace(ap, fp, _COMPARTMENTS + 1)]
    # A compartment must hold some hull, which one between two separate bodies does not.
    bulkheads = [aft for aft, forward in pairwise(walls[1:]) if len(clip_between(hull.triangles, 0, aft, forward)[0])]
    across = waterline[:, :, 1]
    return FirstParticulars(
        ls=rounded(np.ptp(extent_below(hull, ds + DAMAGE_HEIGHT)[:, 0])),
        breadth=rounded(breadth),
        depth=rounded(depth),
        ap=rounded(ap),
        fp=rounded(fp),
        draughts=draughts,
        gm=gm,
        bulkheads=bulkheads,
        multihull=bool(across.min() < 0.0 < across.max() and (across.min(axis=1) * across.max(axis=1) > 0.0).all()),
    )
