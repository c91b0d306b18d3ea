"""The limiting GM, confirmed by separate runs."""

import itertools

import pytest
from builders import build_ship, conditions, floodline, holds, write_ship

import pds
from pds.index.gm_search import GMSample
from pds.index.limit_gm import LEAST_GM
from pds.index.partial import partial_index

VENTS = [{"name": "Vent", "at": [50, 9, 10], "mirror": True}]
ROOMS = holds([0, 10, 30, 50, 70, 90, 100])


def run_at(path, gms):
    return pds.attained_index(pds.load_ship(path, {f"conditions.{name}.gm": gm for name, gm in gms.items()}))


def test_a_cargo_ship_just_complies_at_its_limiting_gm(tmp_path):
    path = write_ship(tmp_path, rooms=ROOMS, openings=VENTS, conditions=conditions(6, kg=5))
    found = floodline("limit-gm", path, "--json").json
    gms = {name: row["gm"] for name, row in found["conditions"].items()}
    assert run_at(path, gms).attained == found["A"]
    assert 0 <= found["A"] - found["R"] < 0.003
    assert run_at(path, {name: gm - 0.002 for name, gm in gms.items()}).attained < found["R"]
    assert "common value" in floodline("limit-gm", path).out


@pytest.mark.long
def test_the_reference_cargo_ship(shared):
    result = pds.limiting_gm(pds.load_ship(shared / "ships" / "box-barge.toml")).result
    assert 0 <= result.attained - result.required < 0.003


@pytest.mark.long
def test_the_curve_is_linear_in_gm_and_derives_kg(tmp_path):
    vents = [VENTS[0] | {"at": [50, 9, 14]}]  # high enough for the intact criteria
    limit = pds.limiting_gm(build_ship(tmp_path, rooms=ROOMS, openings=vents, conditions=conditions(6)))
    curve = limit.curve
    assert [point.damage_gm for point in curve[::5]] == [limit.gm[name] for name in ("dl", "dp", "ds")]
    for part in (curve[:6], curve[5:]):
        rises = [after.damage_gm - before.damage_gm for before, after in itertools.pairwise(part)]
        assert rises == pytest.approx(rises[:1] * 5, abs=1e-8)
    for point in curve:
        assert point.kg == pytest.approx(point.draught / 2 + 400 / 12 / point.draught - point.gm)


@pytest.mark.long
def test_regulation_8_can_govern(tmp_path, monkeypatch):
    indexed = []

    def spy(ship, condition, jobs, **options):
        indexed.append((condition.name, condition.loading.gm))
        return partial_index(ship, condition, jobs, **options)

    monkeypatch.setattr("pds.index.gm_search.partial_index", spy)
    rules = {"ship_type": "passenger", "persons": 400, "survival_craft_moment": 0}
    rooms = holds([0, 4, 8, 12, 16, 22, 30, 45, 62, 70, 78, 84, 88, 92, 96, 100])
    path = write_ship(tmp_path, rooms=rooms, rules=rules, conditions=conditions(4))
    limit = pds.limiting_gm(pds.load_ship(path))
    assert set(limit.governed_by.values()) == {"regulation 8.2"}
    # No index is wasted on a GM that a prescribed damage rules out.
    assert min(gm - limit.gm[name] for name, gm in indexed) == pytest.approx(0)
    for name, gm in limit.gm.items():
        lower = run_at(path, {**limit.gm, name: gm - 0.001})
        assert [need.regulation for need in lower.requirements if not need.met and need.regulation != "9.8"] == ["8.2"]


def test_every_trim_complies_at_the_limit(tmp_path):
    trims = conditions(6) | {"further_trims": [1.5]}
    result = pds.limiting_gm(build_ship(tmp_path, rooms=ROOMS, openings=VENTS, conditions=trims)).result
    assert min(result.attained, result.further_trims[0].attained) >= result.required


def test_it_says_so_when_no_gm_suffices(tmp_path):
    path = write_ship(tmp_path, rooms=holds([0, 50, 100]), conditions=conditions(7))
    found = floodline("limit-gm", path, "--json").json
    assert (found["feasible"], found["conditions"]["ds"]["gm"], found["curve"]) == (False, None, [])
    run = floodline("limit-gm", path, "--strict")
    assert (run.status, "No GM suffices" in run.out) == (1, True)


@pytest.mark.long
def test_held_conditions_ask_no_more_than_a_ship_that_complies_has(shared):
    path = shared / "faults/verdict/least-gm/ship.toml"
    plain, held = (floodline("limit-gm", path, *hold, "--json").json for hold in ([], ["--hold=dp", "--hold=dl"]))
    ds, dp, dl = (held["conditions"][name]["gm"] for name in ("ds", "dp", "dl"))
    assert plain["conditions"]["ds"]["gm"] == 3.786
    assert plain["gm_alone"]["ds"] == ds <= 1.5
    assert (dp, dl) == pytest.approx((1.5, 1.5))
    for name, gm in plain["gm_alone"].items():
        assert run_at(path, {name: gm}).index_compliant
        assert gm == LEAST_GM or not run_at(path, {name: gm - 0.001}).index_compliant


@pytest.mark.parametrize("hold", [["dl"], ["dp", "dl"]])
def test_a_held_condition_keeps_its_kg_at_every_trim(tmp_path, hold):
    ship = build_ship(tmp_path, rooms=ROOMS, openings=VENTS, conditions=conditions(6, kg=6) | {"further_trims": [1.5]})
    limit = pds.limiting_gm(ship, hold=hold)
    assert [name for name, cause in limit.governed_by.items() if cause == "held"] == hold
    for before, after in zip(ship.condition_sets, limit.result.ship.condition_sets, strict=True):
        assert all(after[name].loading.kg == before[name].loading.kg for name in hold)
    lower = limit.result.ship.with_gm({name: gm - 0.002 for name, gm in limit.gm.items() if name not in hold})
    assert (limit.result.index_compliant, pds.attained_index(lower).index_compliant) == (True, False)


@pytest.mark.parametrize(("gm", "words"), [(4, "GMs suffice"), (0.05, "GMs do not suffice")])
def test_with_all_held_it_says_whether_they_suffice(tmp_path, gm, words):
    path = write_ship(tmp_path, rooms=ROOMS, openings=VENTS, conditions=conditions(6, gm=gm))
    assert words in floodline("limit-gm", path, "--hold=ds", "--hold=dp", "--hold=dl").out
    refused = floodline("limit-gm", path, "--hold=dx")
    assert (refused.status, "Give ds, dp or dl" in refused.err) == (2, True)


def test_no_gm_makes_up_for_a_draught_below_its_floor(tmp_path):
    loaded = conditions(6, gm=4) | {"ds": {"draught": 6, "gm": 0.05}}
    limit = pds.limiting_gm(build_ship(tmp_path, rooms=ROOMS, openings=VENTS, conditions=loaded), each_alone=True)
    assert [gm is None for gm in limit.gm_alone.values()] == [False, True, True]


@pytest.mark.long
@pytest.mark.parametrize(("verdict", "status"), [("withheld", 1), ("complies", 0)])
def test_a_finding_withholds_the_verdict_at_the_limit_unless_accepted(tmp_path, verdict, status):
    rules = {"bottom_damage": False, "accept": [] if status else ["no-room", "deck-under-water"]}
    path = write_ship(tmp_path, rooms=ROOMS[:-1], openings=VENTS, conditions=conditions(6), rules=rules)
    found, run = floodline("limit-gm", path, "--json").json, floodline("limit-gm", path, "--strict")
    assert (found["feasible"], found["verdict"], run.status) == (True, verdict, status)
    assert ("VERDICT WITHHELD at these GMs" in run.out, "no-room" in run.out) == (bool(status), True)


def test_the_limit_is_that_of_solving_every_flooding_even_if_the_shortcut_misleads(tmp_path, monkeypatch):
    ship = pds.load_ship(
        write_ship(tmp_path, rooms=holds([0, 10, 25, 45, 55, 75, 90, 100]), conditions=conditions(6.5))
    )
    quick = pds.limiting_gm(ship, hold=["dp", "dl"])
    monkeypatch.setattr(GMSample, "_settled", lambda *_: None)
    thorough = pds.limiting_gm(ship, hold=["dp", "dl"])
    monkeypatch.setattr(GMSample, "_settled", lambda one, trim: one.around and one.around[1].flooding_s[trim])
    assert quick.gm == thorough.gm == pds.limiting_gm(ship, hold=["dp", "dl"]).gm
    assert quick.governed_by["ds"] in ("index", "partial floor")
