"""Each criterion of each standard: a barge that just passes and one that just fails.

The threshold comes from a closed form or from the barge's cross-section, never from the product.
"""

import math
from dataclasses import replace
from functools import cache

import pytest
from barge_section import Barge
from builders import box, build_ship, room
from scipy.optimize import brentq

import pds
from pds.standards.catalogue import built_in

DRAUGHT = 50 / 9  # with the hold open
BM = 400 / 12 / DRAUGHT
KM = DRAUGHT / 2 + BM
TANKERS = ("marpol", "ibc", "igc")
CARGO = (*TANKERS, "load-line", "osv")


def at(value):
    return lambda barge, key: value


def where(measure, limit, low, high):
    @cache
    def threshold(barge, key):
        return brentq(lambda value: measure(replace(barge, **{key: value})) - limit, low, high, xtol=1e-6)

    return threshold


def heeled_to(heel):
    return lambda barge, key: barge.gz(heel) / math.cos(math.radians(heel))


def wall_sided_heel(heel):
    tan = math.tan(math.radians(heel))
    return at(tan * (KM - 7 + BM / 2 * tan**2))


def vent_under_at(heel, draught=DRAUGHT):
    return at(draught + 10 * math.tan(math.radians(heel)))


def phases(barge):
    return [replace(barge, share=share) for share in (0.25, 0.5, 0.75)]


def greatest(barge, span=60):
    return barge.peak(barge.heel, min(barge.end, barge.heel + span))[0]


def phase_heel(barge):
    return max(phase.heel for phase in phases(barge))


def phase_gz(barge):
    return min(map(greatest, phases(barge)))


def area_to(limit):
    return lambda barge: barge.area(barge.heel, min(barge.end, limit))


def area_by_range(barge):
    return area_to(22)(barge) * min(15, barge.range) / 15


INTACT, LOW, TALL = Barge(depth=8, hold=0), Barge(depth=7.5), Barge(depth=14)
# The deck is 1.15 m above the damaged waterline, which asks for 0.25 m of water.
FERRY = Barge(depth=12, car_deck=DRAUGHT + 1.15, water=0.25)
CROWD = 2000 * 0.075 * 0.45 * 20 / 10250
# Standards, criterion, barge, what is varied, its threshold, and a step toward passing.
THRESHOLDS = [
    (["is-2008"], "Area to 30°", INTACT, "kg", where(lambda b: b.area(0, 30), 0.055, 7, 9.1), -0.002),
    (["is-2008"], "Area to 40°", INTACT, "kg", where(lambda b: b.area(0, 40), 0.09, 7, 9.1), -0.002),
    (["is-2008"], "Area to 40°", Barge(depth=14, hold=0, kg=9), "vent", where(area_to(40), 0.09, 9, 13), 0.005),
    (["is-2008"], "Area from 30° to 40°", INTACT, "kg", where(lambda b: b.area(30, 40), 0.03, 7, 9.1), -0.002),
    (["is-2008"], "GZ at 30° or more", INTACT, "kg", where(lambda b: b.peak(30, 60)[0], 0.2, 7, 9.1), -0.002),
    (["is-2008"], "Heel of the greatest GZ", INTACT, "depth", where(lambda b: b.peak(0, 60)[1], 25, 6, 10), 0.01),
    (["is-2008"], "Initial GM", INTACT, "kg", at(2.5 + 20 / 3 - 0.15), -0.001),
    (["solas-90"], "Heel", Barge(), "offset", wall_sided_heel(7), -0.001),
    (["solas-90"], "Heel", Barge(compartments=2), "offset", wall_sided_heel(12), -0.001),
    (["solas-90"], "Range", Barge(), "vent", vent_under_at(10), 0.002),
    (["solas-90"], "Area", TALL, "kg", where(area_to(22), 0.015, 8, 8.9), -0.002),
    (["solas-90"], "Area", Barge(depth=9, compartments=2), "kg", where(area_to(27), 0.015, 8, 9.05), -0.002),
    (["solas-90"], "Area", Barge(vent=7.7), "kg", where(area_by_range, 0.015, 7, 8.7), -0.002),
    (["solas-90"], "GZmax", LOW, "kg", where(greatest, 0.1, 7, 8.7), -0.002),
    (["solas-90"], "GZmax", replace(LOW, passengers=2000), "kg", where(greatest, CROWD + 0.04, 7, 8.7), -0.002),
    (["solas-90"], "GM in symmetric flooding", Barge(), "kg", at(KM - 0.05), -0.001),
    (["solas-90"], "GM in symmetric flooding", Barge(offset=0.005), "kg", at(KM - 0.05), -0.001),
    (["solas-90"], "Margin line above water", Barge(), "depth", at(DRAUGHT + 0.076), 0.001),
    (["solas-90", *CARGO], "Openings above water", Barge(vent_kind="weathertight"), "vent", at(DRAUGHT), 0.001),
    (["solas-90"], "Intermediate heel", TALL, "offset", where(phase_heel, 15, 0.3, 0.8), -0.002),
    (["solas-90"], "Intermediate GZmax", Barge(vent=7), "kg", where(phase_gz, 0.05, 7, 8.65), -0.002),
    (["solas-90"], "Intermediate range", Barge(), "vent", vent_under_at(7, 5 + 0.75 * (DRAUGHT - 5)), 0.002),
    (["stockholm"], "Range with water on deck", FERRY, "kg", where(lambda b: b.range, 10, 6, 7.5), -0.005),
    (["stockholm"], "Area with water on deck", FERRY, "kg", where(area_by_range, 0.015, 5, 7.5), -0.005),
    (["stockholm"], "GZmax with water on deck", FERRY, "kg", where(greatest, 0.1, 6, 7.7), -0.005),
    (TANKERS, "Heel", TALL, "offset", heeled_to(30), -0.002),
    (["marpol", "ibc"], "Heel", Barge(depth=9, kg=5), "offset", heeled_to(25), -0.002),
    (["igc"], "Heel", Barge(depth=9, kg=4), "offset", heeled_to(30), -0.002),
    (["load-line", "osv"], "Heel", Barge(), "offset", wall_sided_heel(17), -0.001),
    (["load-line", "osv"], "Heel", Barge(depth=7.5, kg=5), "offset", heeled_to(15), -0.002),
    (CARGO, "Range", Barge(), "vent", vent_under_at(20), 0.002),
    (CARGO, "Range", LOW, "kg", where(lambda b: b.range, 20, 7, 8.7), -0.002),
    (CARGO, "GZmax within 20°", LOW, "kg", where(lambda b: greatest(b, 20), 0.1, 7, 8.7), -0.002),
    ([*TANKERS, "load-line"], "Area within 20°", Barge(depth=7.4), "kg", where(area_to(20), 0.0175, 7, 8.6), -0.002),
    (["load-line"], "GM", Barge(), "kg", at(KM), -0.001),
]  # fmt: skip
ROWS = [(standard, *row[1:]) for row in THRESHOLDS for standard in row[0]]


def check_of(result, criterion):
    (check,) = (check for check in result.criteria if check.name == criterion)
    return check


def judged(barge, standard, folder):
    ship = barge.ship(folder)
    if standard == "is-2008":
        return pds.intact(ship, conditions=["trial"])
    return pds.deterministic(ship, standard, conditions=["trial"], jobs=1)


@pytest.mark.long
@pytest.mark.parametrize(
    ("standard", "criterion", "barge", "key", "threshold", "step"), ROWS, ids=[f"{r[0]}: {r[1]}, {r[3]}" for r in ROWS]
)
def test_one_barge_just_passes_and_one_just_fails(tmp_path, standard, criterion, barge, key, threshold, step):
    value = threshold(barge, key)
    passing, failing = (judged(replace(barge, **{key: value + way * step}), standard, tmp_path) for way in (1, -1))
    assert check_of(passing, criterion).met
    assert not check_of(failing, criterion).met
    assert not failing.compliant


def test_no_criterion_is_left_without_a_threshold():
    every = {(name, criterion.name) for name, standard in built_in().items() for criterion in standard.criteria}
    # These have tests of their own, here and in test_weather_criterion.py.
    own = [
        *("Area to the greatest GZ", "Freeboard at the stern", "Breadth over depth", "Greatest GZ"),
        *("Weather: area b against a", "Weather: steady heel", "Weather: steady heel with timber"),
        *("Heel from crowding", "Heel in a turn"),
    ]
    assert every - {row[:2] for row in ROWS} == {("solas-90", "Equalisation time"), *(("is-2008", one) for one in own)}


@pytest.mark.parametrize(("standard", "met"), [("marpol", False), ("ibc", True), ("igc", True)])
def test_only_the_chemical_and_gas_codes_let_the_twenty_degrees_start_late(tmp_path, standard, met):
    # Wall-sided, the area to 20° is 0.0603 GM + 0.0019 BM: short of 0.0175 with this GM.
    result = judged(replace(TALL, kg=KM - 0.05), standard, tmp_path)
    assert check_of(result, "Area within 20°").met == result.compliant == met


def wing_tanks(folder, area, kind="cross_flooding"):
    wings = room("Wing", x=[35, 65], y=[6, "hull"], mirror=True)
    device = {"area": area, "k": 1.0} if kind == "cross_flooding" else {}
    connections = [{"rooms": ["Wing P", "Wing S"], "kind": kind, **device}]
    return build_ship(folder, box(depth=14), rooms=[wings], connections=connections)


def test_the_equalisation_time_goes_inversely_with_the_pipe(tmp_path):
    def check(area):
        result = pds.deterministic(wing_tanks(tmp_path, area), "solas-90", conditions=["ds"], cases=[["Wing P"]])
        return check_of(result, "Equalisation time")

    least = check(1.0).actual / 900
    assert check(1.001 * least).met
    assert not check(0.999 * least).met


@pytest.mark.parametrize("standard", CARGO)
def test_cargo_ships_get_no_credit_for_cross_flooding_but_do_for_an_open_duct(tmp_path, standard):
    def heel(kind):
        result = pds.deterministic(wing_tanks(tmp_path, 1.0, kind), standard, conditions=["ds"], cases=[["Wing P"]])
        return check_of(result, "Heel")

    assert (heel("cross_flooding").stage, heel("cross_flooding").actual > 15) == ("before cross-flooding", True)
    assert heel("open").actual == pytest.approx(0, abs=1e-6)


def test_a_ship_that_sinks_fails_and_says_so(tmp_path):
    result = judged(Barge(hold=60), "marpol", tmp_path)
    (check,) = result.criteria
    assert (result.compliant, check.met, check.stage) == (False, False, "final: sinks")
