"""Quicker ways to a standard's figures on a finely meshed hull, and where they may not be trusted."""

from collections.abc import Iterable, Sequence

import numpy as np

from damage.flooding.residual import Summary
from damage.flooding.solver import CLOSE, Enough, Flooder
from damage.rooms.states import State
from hydro.kernels import curve_features
from hydro.kernels.floating import AFLOAT
from pds.standards import EQUILIBRIUM
from pds.standards.results import Check

FEWEST_TRIANGLES = 10_000  # on a coarser hull the table saves little
# Measures of the position at rest, which an interpolated curve gives too roughly.
AT_REST = frozenset({"draught", "trim", "gm", "upright_gm", "deck_freeboard", "opening_freeboard"})

_REST_FIELDS = [
    Summary._fields.index(name)
    for name in ("upright_gm", "rest_heel", "rest_level", "rest_pitch", "gm", "lowest_opening", "freeboard")
]
_HEEL_TOLERANCE, _GZ_TOLERANCE = 2e-4, 2e-4  # radians, m
_NEAR_SHARE, _NEAR = 0.01, 5e-4  # of a limit, and in its own unit: both well beyond those tolerances
_ON_CENTRELINE = 1e-6  # m


def symmetric_states(flooder: Flooder, states: Sequence[State]) -> np.ndarray:
    """Which states are their own mirror image, with the ship and her loading."""
    arrangement, loading = flooder.arrangement, flooder.loading
    if loading.liquids or abs(loading.solid_centre[1] - arrangement.hull.centre[1]) > _ON_CENTRELINE:
        return np.zeros(len(states), dtype=bool)
    parts = [[state._replace(pools=()), *(State(rooms) for rooms, _ in state.pools)] for state in states]
    distinct = list({part for own in parts for part in own})
    alike = {part for part, image in zip(distinct, arrangement.mirror.images(distinct), strict=True) if part == image}
    return np.array([alike.issuperset(own) for own in parts])


def summarise(flooder: Flooder, states: Sequence[State], *, always_at_rest: bool) -> tuple[np.ndarray, np.ndarray]:
    """What `Flooder.summarise` gives, and for which states the first side tells all.

    Curves come from the hull's table. The position at rest is exact in final states, or `always_at_rest`.
    A state is solved exactly if it has no equilibrium, or if an error estimate exceeds the tolerance.
    """
    symmetric = symmetric_states(flooder, states)
    summaries = flooder.summarise(states, precision=CLOSE, symmetric=symmetric)
    found = Summary.of(summaries)
    trusted = (
        (found.outcome == AFLOAT)
        & (found.end_cause != curve_features.LOSES_TRIM)
        & (np.maximum(found.rest_heel_error, found.end_heel_error) <= _HEEL_TOLERANCE)
        & (found.gz_max_error <= _GZ_TOLERANCE)
        # A ship that lolls may meet an uneven deck edge.
        & ((found.rest_heel == 0.0) | ~symmetric[:, None])
    ).all(axis=1)
    rows = np.flatnonzero(trusted & [always_at_rest or state.final for state in states])
    if len(rows):
        begun = flooder.summarise(
            [states[row] for row in rows.tolist()], symmetric=symmetric[rows], enough=Enough(0.0, 0.0)
        )
        rest = Summary.of(begun)
        trusted[rows] = (
            (rest.outcome == AFLOAT)
            & (rest.end_cause == curve_features.ENOUGH)
            & (rest.side == found.side[rows])
            & (np.abs(rest.rest_heel - found.rest_heel[rows]) <= _HEEL_TOLERANCE)
        ).all(axis=1)
        for field in _REST_FIELDS:
            summaries[rows, :, field] = begun[:, :, field]
    if len(rows := np.flatnonzero(~trusted)):
        summaries[rows] = flooder.summarise([states[row] for row in rows.tolist()])
    return summaries, symmetric & trusted


def is_close_call(checks: Iterable[Check]) -> bool:
    """Whether a figure lies so near its limit that only the exact path may judge it."""
    return any(
        abs(check.margin) <= max(_NEAR, _NEAR_SHARE * abs(check.required or 0.0))
        for check in checks
        if check.margin is not None and check.name != EQUILIBRIUM
    )
