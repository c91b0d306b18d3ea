"""The tables and the kept evaluations, against the exact path and against a fresh start."""

import numpy as np
import pytest
from builders import build_ship, conditions, room, wigley, write_ship

import pds
from damage.flooding.memory import Memory
from damage.rooms.states import State
from hydro import tabling
from hydro.kernels.residual import NOT_KEPT
from hydro.kernels.table import LEVELS
from pds.index.stage_factors import S_TOLERANCE
from pds.index.survival import SurvivalFactors
from pds.subdivision.breaches import breach_table

ROUNDING = 1e-12  # a room that is cut alone differs in its last digits from one that is cut with the rest


def tanker(folder, bulkhead=40, **tables):
    """A curved hull, whose rooms have many triangles, with a tank at each side of every hold."""
    limits = [0, 12, 26, bulkhead, 55, 70, 86, 100]
    rooms = []
    for number in range(1, len(limits)):
        x = limits[number - 1 : number + 1]
        rooms.append(room(f"Hold {number}", 0.8, x=x, y=[-1.5, 1.5]))
        rooms.append({"name": f"Tank {number}", "purpose": "liquid", "x": x, "y": [1.5, "hull"], "mirror": True})
    keys = {"rooms": rooms, "conditions": conditions(6.5, 4.5, gm=0.5)}
    return build_ship(folder, wigley(), **keys | tables)


def forget(folder):
    """Load another hull, so that nothing of the last one is left in memory."""
    pds.load_ship(write_ship(folder / "other"))


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    return tanker(tmp_path_factory.mktemp("tanker"))


def test_the_tables_give_the_exact_levers(ship):
    flooder, heels = SurvivalFactors(ship, ship.condition("ds")).stages.flooder, np.arange(-30.0, 31.0)
    state = State(ship.arrangement.room_set(["Hold 2", "Tank 2 P", "Tank 3 P", "Tank 6 S"]))
    tabled, exact = flooder.sweep(state, heels, tabled=True), flooder.sweep(state, heels)
    assert (ship.arrangement.flotation.table.lattices[1:, LEVELS] > 0).sum() >= 10
    assert 0.0 < np.abs(tabled.gz - exact.gz).max() < 5e-5
    assert tabled.level == pytest.approx(exact.level, abs=5e-4)


@pytest.mark.parametrize("name", ["ds", "dl"])
def test_s_keeps_its_bound_against_the_exact_path(ship, name):
    condition = ship.condition(name)
    floodings = breach_table(ship.subdivision, ship.dimensions, condition.loading.draught).floodings
    quick, exact = (SurvivalFactors(ship, condition, exact=exact).score(floodings).s for exact in (False, True))
    assert ((exact > 0.0) & (exact < 1.0)).sum() >= 4
    assert quick == pytest.approx(exact, abs=2.0 * S_TOLERANCE)


def test_a_table_that_has_run_out_of_room_gives_the_same_numbers(tmp_path, monkeypatch):
    roomy = pds.attained_index(tanker(tmp_path)).partials
    forget(tmp_path)
    monkeypatch.setattr(tabling, "_MOST_NODES", 50)
    cramped = tanker(tmp_path)
    assert pds.attained_index(cramped).partials == roomy
    assert cramped.arrangement.flotation.table.used[0] > 50 == len(cramped.arrangement.flotation.table.nodes)


def test_a_moved_bulkhead_keeps_the_floodings_that_it_does_not_touch(tmp_path):
    def kept(result):
        return len(result.conditions["ds"].judge.stages.flooder._memory._numbers)

    before = kept(pds.attained_index(tanker(tmp_path)))
    moved = pds.attained_index(tanker(tmp_path, 43))
    added = kept(moved) - before
    forget(tmp_path)
    fresh = pds.attained_index(tanker(tmp_path, 43))
    assert 0 < added < kept(fresh)
    assert moved.partials == pytest.approx(fresh.partials, abs=ROUNDING)


@pytest.mark.parametrize(
    "change",
    [
        {"openings": [{"name": "Vent", "at": [50, 3, 8], "mirror": True}]},
        {"rooms": [room("Aft", 0.5, x=[0, 26]), room("Fore", 0.8, x=[26, 100])]},
    ],
)
def test_what_is_kept_does_not_pass_to_a_ship_that_differs(tmp_path, change):
    pds.attained_index(tanker(tmp_path, rooms=[room("Aft", 0.95, x=[0, 26]), room("Fore", 0.8, x=[26, 100])]))
    pds.attained_index(tanker(tmp_path))
    after = pds.attained_index(tanker(tmp_path, **change)).partials
    forget(tmp_path)
    assert pds.attained_index(tanker(tmp_path, **change)).partials == pytest.approx(after, abs=ROUNDING)


def test_a_row_is_known_by_its_rooms_whatever_their_numbers_and_is_given_once_in_a_batch():
    memory = Memory()
    first = memory.numbers(["a", "b"], np.array([[1, 0], [1, 1], [1, 0]], dtype=bool))
    assert first.tolist() == [0, 1, NOT_KEPT]
    rooms = [*"cdefghijk", "b", "a"]
    again = memory.numbers(rooms, np.array([[name in wet for name in rooms] for wet in ("ab", "a", "ak")]))
    assert again.tolist() == [1, 0, 2]
