"""The shortcuts for finely meshed hulls, against the exact path on a small ship."""

import math

import pytest
from builders import build_ship, conditions, room, wigley

import pds
from damage.flooding import heeling
from damage.flooding.solver import Flooder
from damage.rooms.states import State
from pds.standards import shortcuts

TOLERANCE = {"°": 0.02, "m": 2e-4, "m·rad": 5e-5, "": 0.0}
ROOMS = [
    room("Aft", x=[0, 30]),
    room("Middle", x=[30, 42]),
    room("Wing", x=[42, 54], y=[3.5, "hull"], mirror=True),
    room("Centre", x=[42, 54], y=[-3.5, 3.5]),
    room("Tank", None, purpose="liquid", x=[54, 62], y=[0, "hull"]),
    room("Store", x=[54, 62], y=["hull", 0]),
    room("Fore", x=[62, 100]),
]
VENTS = [{"name": "Vent", "at": [50, 4, 9], "mirror": True}]


def small_ship(folder, gm=1.0, **tables):
    return build_ship(folder, wigley(24, 12), rooms=ROOMS, openings=VENTS, conditions=conditions(gm=gm), **tables)


def cases_of(ship, standard, monkeypatch, *, quick):
    monkeypatch.setattr(shortcuts, "FEWEST_TRIANGLES", 0 if quick else math.inf)
    result = pds.deterministic(ship, standard, conditions=["ds"])
    return {case.name: case for case in result.cases}


def figures(cases):
    return [check.actual for _, case in sorted(cases.items()) for check in case.checks]


@pytest.mark.parametrize(("standard", "gm"), [("solas-90", 1.0), ("solas-90", 0.1), ("marpol", 0.6)])
def test_against_the_exact_path(tmp_path, monkeypatch, standard, gm):
    ship = small_ship(tmp_path, gm, deterministic={"compartments": 2})
    quick, exact = (cases_of(ship, standard, monkeypatch, quick=quick) for quick in (True, False))
    assert figures(quick) != figures(exact)
    for name, case in exact.items():
        assert (quick[name].met, quick[name].residual.outcome) == (case.met, case.residual.outcome)
        assert quick[name].residual.gm == pytest.approx(case.residual.gm, abs=1e-5)
        for found, check in zip(quick[name].checks, case.checks, strict=True):
            assert (found.name, found.met) == (check.name, check.met)
            assert found.actual == pytest.approx(check.actual, abs=TOLERANCE[check.unit])


@pytest.mark.parametrize("beyond", [-1e-9, 1e-9])
def test_a_close_call_is_judged_exactly(tmp_path, monkeypatch, beyond):
    def gz_max(limit, quick):
        own = {"name": "own", "extends": "marpol", "criteria": [{"name": "Peak", "value": "gz_max", "at_least": limit}]}
        ship = small_ship(tmp_path, standards=[own], deterministic={"cases": [{"rooms": ["Middle"]}]})
        (case,) = cases_of(ship, "own", monkeypatch, quick=quick).values()
        return next(check for check in case.checks if check.name == "Peak")

    exact = gz_max(0.01, quick=False).actual
    assert gz_max(0.01, quick=True).actual != exact
    close = gz_max(exact + beyond, quick=True)
    assert (close.actual, close.met) == (exact, beyond < 0.0)


def test_only_a_state_that_is_its_own_image_is_symmetric(tmp_path):
    ship = small_ship(tmp_path, loadings=[{"name": "Listing", "weights": [{"mass": 1500, "at": [50, 0.01, 3]}]}])
    middle, store = (ship.arrangement.room_set([name]) for name in ("Middle", "Store"))
    states = [State(middle), State(store), State(0, pools=((middle, 9.0),)), State(middle, pools=((store, 9.0),))]
    for name, expected in (("ds", [True, False, True, False]), ("Listing", [False] * 4)):
        flooder = Flooder(ship.arrangement, ship.condition(name).loading, ({}, {}))
        assert shortcuts.symmetric_states(flooder, states).tolist() == expected


@pytest.mark.parametrize("stretch", [(0.0, 27.0), (3.3, 3.9), (11.0, 75.0), (20.0, 5.0)])
@pytest.mark.parametrize("flooded", ["Middle", "Store", "Tank"])
def test_tabled_area_against_simpsons_rule_on_the_exact_curve(tmp_path, flooded, stretch):
    ship = small_ship(tmp_path)
    (case,) = pds.deterministic(ship, "marpol", conditions=["ds"], cases=[[flooded]]).cases
    flooder, state, _ = case.curve.levers.args
    area = heeling.tabled_area(flooder, state, case.curve, *stretch)
    assert area == pytest.approx(case.curve.area(*stretch), abs=2e-5)
