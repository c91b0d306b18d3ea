"""A box that plunges at once when either end is holed, and slowly through its vents when only the middle is."""

import json
import threading

import pytest

import pds
from damage.simulation import course
from hydro.errors import InputError
from pds.simulation import distinct, fates
from tests.support.builders import conditions, floodline, holds, write_ship

# Regulation 7-1 for one inner zone with J = 0.1, on a ship under 198 m.
P_MIDDLE = 0.1**2 * (-65.34 * 0.1 + 3 * 11) / 6
# The middle room takes her from 5 m to 5.56 m.
VENTS = {"name": "Vent", "kind": "unprotected", "at": [56, 1, 5.3], "room": "R3", "area": 0.15, "mirror": True}
HIGH = {"name": "Funnel", "kind": "unprotected", "at": [50, 0, 40], "room": "R2", "area": 1.0}


def write_box(folder, openings=(VENTS, HIGH), **tables):
    tables = {"conditions": conditions(5.0, 4.0, gm=3.0), "rooms": holds([0, 45, 55, 100], 1.0)} | tables
    return write_ship(folder, openings=list(openings), **tables)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return write_box(tmp_path_factory.mktemp("box"))


@pytest.fixture(scope="module")
def deepest(path):
    return pds.simulate_all(path, "ds", jobs=2)


def costs(found):
    return {cost.names: cost for cost in found.ranking}


def test_the_probabilities_are_those_of_regulation_7_1(deepest):
    assert deepest.lost_within(1800) == pytest.approx(1 - P_MIDDLE)
    assert deepest.lost_within(10_800) == pytest.approx(1.0)
    assert deepest.attained == 0.0
    assert (len(deepest.damages), deepest.distinct) == (12, 6)


def test_the_conditions_weigh_as_in_the_index(path):
    """At dp and dl the vents stay dry when the middle is holed."""
    found = pds.simulate_all(path)
    assert found.lost_within(86_400) == pytest.approx(1 - 0.6 * P_MIDDLE)
    assert found.attained == pytest.approx(pds.attained_index(found.ship).attained)


def test_vents_in_parallel_save_her_together_and_gain_time_alone(deepest):
    pair, alone, dry = deepest.ranking[0], costs(deepest)["Vent P",], deepest.ranking[-1]
    assert pair.names == ("Vent P", "Vent S")
    assert (pair.within_30_minutes, pair.within_3_hours, pair.by_the_end) == pytest.approx((0, P_MIDDLE, P_MIDDLE))
    # Half the area takes twice the time.
    slow = max(damage.seconds for damage in deepest.damages)
    assert (alone.by_the_end, alone.seconds_gained) == pytest.approx((0, slow), rel=0.02)
    assert (dry.names, dry.by_the_end, dry.still_lost) == (("Funnel",), 0, 0)


def test_a_cost_is_what_shutting_gives(path, deepest):
    tight = pds.simulate_all(path, "ds", shut=["Vent P", "Vent S"])
    assert deepest.lost_within(10_800) - tight.lost_within(10_800) == pytest.approx(deepest.ranking[0].within_3_hours)


def test_each_row_is_that_of_a_single_simulation(deepest):
    for damage in deepest.damages:
        single = pds.simulate(deepest.ship, damage=damage.name)
        assert (damage.outcome, damage.seconds) == (single.outcome, pytest.approx(single.seconds, rel=0.01))


def test_vents_of_two_sizes_are_no_mirror_images(tmp_path):
    one = VENTS | {"mirror": None}
    vents = [one | {"name": "Small", "area": 0.05}, one | {"name": "Large", "at": [56, -1, 5.3]}]
    found = pds.simulate_all(write_box(tmp_path, vents), "ds")
    assert found.distinct == 12
    assert [cost.names for cost in found.ranking] == [("Small", "Large"), ("Large",), ("Small",)]


def test_a_mirrored_damage_charges_the_mirrored_opening(tmp_path, monkeypatch):
    wings = {"name": "Wing", "permeability": 1.0, "x": [45, 55], "y": [5, "hull"], "mirror": True}
    rooms = holds([0, 45, 55, 100], 1.0)
    rooms[1]["y"] = [-5, 5]
    path = write_box(tmp_path, [VENTS | {"at": [56, 9, 5.3]}], rooms=[*rooms, wings])
    halved = pds.simulate_all(path, "ds")
    monkeypatch.setattr(distinct, "is_upright", lambda *_: False)
    whole = pds.simulate_all(path, "ds")
    assert whole.distinct == 2 * halved.distinct
    assert costs(whole)["Vent P",].by_the_end > 0.0
    for names, cost in costs(whole).items():
        assert costs(halved)[names][1:5] == pytest.approx(cost[1:5])


def test_the_number_of_jobs_changes_nothing(path, deepest):
    shares = []
    found = pds.simulate_all(path, "ds", jobs=1, progress=shares.append)
    assert (found.damages, found.ranking) == (deepest.damages, deepest.ranking)
    assert shares[-1] == 1.0


def test_a_solver_failure_is_a_loss_and_is_named(path, monkeypatch):
    monkeypatch.setattr(course, "_STEPS_AT_ONCE", 3)
    monkeypatch.setattr(course, "_MOST_STEPS", 1)
    found = pds.simulate_all(path, "ds")
    assert found.probability_of("solver_failed") == found.lost_within(1800) == pytest.approx(1.0)
    assert "THE SOLVER FAILED in DS/SDS" in found.warnings[-1]


def test_an_interrupt_leaves_the_rest_undone(path, monkeypatch):
    begun, threads = [], threading.active_count()

    def interrupt(_follower, case, _pulse):
        begun.append(case)
        raise KeyboardInterrupt

    monkeypatch.setattr(fates.Follower, "fate", interrupt)
    with pytest.raises(KeyboardInterrupt):
        pds.simulate_all(path, "ds", jobs=2)
    assert len(begun) <= 2
    assert threading.active_count() <= threads


def test_a_time_that_was_not_simulated_has_no_probability(path, tmp_path):
    run = floodline("simulate", path, "--all", "--condition", "ds", "--until", "2000", "--out", tmp_path)
    assert "NO VERDICT" in run.out
    document = json.loads((tmp_path / "time-to-loss.json").read_text())
    early = pytest.approx(1 - P_MIDDLE)
    assert document["lost"] == {"within_30_minutes": early, "within_3_hours": None, "by_the_end": early}
    assert document["outcomes"]["running"] == pytest.approx(P_MIDDLE)
    assert {cost["within_3_hours"] for cost in document["ranking"]} == {None}
    assert len((tmp_path / "time-to-loss.csv").read_text().splitlines()) == 13


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--all", "--damage", "SDSP1.1.1"], "Leave out"),
        (["--all", "--condition", "arrival"], "Give ds, dp or dl"),
        (["--all", "--shut", "Vent"], "Did you mean"),
        (["--all", "--plot", "loss.txt"], ".png"),
        (["--damage", "SDSP1.1.1", "--scheduler", ""], "Add --all"),
    ],
)
def test_bad_options_are_refused(path, options, words):
    run = floodline("simulate", path, *options)
    assert run.status == 2
    assert words in run.err


def test_overrides_need_the_file(deepest):
    with pytest.raises(InputError, match="Give its path"):
        pds.simulate_all(deepest.ship, overrides={"conditions.ds.gm": 1.0})


@pytest.mark.long
def test_a_cluster_gives_the_same(path):
    distributed = pytest.importorskip("distributed")
    options = {"overrides": {"conditions.ds.gm": 2.5}, "shut": "Vent S"}
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        there = pds.simulate_all(path, scheduler=cluster, **options)
    here = pds.simulate_all(path, **options)
    assert (there.damages, there.ranking) == (here.damages, here.ranking)
