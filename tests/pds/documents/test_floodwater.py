"""Each room's floodwater and the critical openings, against a box's closed forms and the balance of forces."""

import json
import math

import numpy as np
import pytest
from builders import build_ship, conditions, holds, room
from staged_ship import write_staged_ship

import floodline
from damage.rooms.states import State
from hydro.errors import InputError
from hydro.flotation import Waterplane
from pds.documents import as_read_back
from pds.documents.floodwater import floodwater_record, room_water
from pds.documents.lookup import conditions_of
from pds.documents.results import result_document

OPENINGS = [
    {"name": "High vent", "at": [50, 10, 9.5], "mirror": True},
    {"name": "Vent", "at": [50, 10, 8.0], "mirror": True},
    {"name": "Door", "kind": "weathertight", "at": [50, 10, 7.0], "mirror": True},
]


def stored(result):
    return result_document(result) | as_read_back({"floodwater": floodwater_record(result)})


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    tables = {"rooms": holds([0, 40, 60, 100], 0.8), "conditions": conditions(5.0, gm=2.0), "openings": OPENINGS}
    return floodline.attained_index(build_ship(tmp_path_factory.mktemp("box"), **tables))


@pytest.fixture(scope="module")
def ferry(tmp_path_factory):
    path = write_staged_ship(tmp_path_factory.mktemp("ferry"), subdivision={"max_zones": 2})
    result = floodline.attained_index(floodline.load_ship(path))
    return result, stored(result)


def midship_state(document):
    place = [damage["name"] for damage in document["damages"]].index("DS/SDSP2.1.1")
    (number,) = document["floodwater"]["damages"][place]
    return document["floodwater"]["states"][number]


def test_a_midship_hold_against_box_formulas(box):
    draught = 5.0 * 100 / (100 - 0.8 * 20)
    (water,) = midship_state(stored(box))["rooms"]
    assert water == pytest.approx([1, 0.8 * 20 * 20 * draught, 50.0, 0.0, draught / 2], abs=2e-3)


def test_the_first_opening_of_each_kind_against_box_formulas(box):
    document, draught = stored(box), 5.0 * 100 / (100 - 0.8 * 20)
    found = {document["openings"][n]["name"][:4]: figures for n, *figures in midship_state(document)["openings"]}
    assert found.keys() == {"Vent", "Door"}
    for name, z in (("Vent", 8.0), ("Door", 7.0)):
        assert found[name][0] == pytest.approx(z - draught, abs=1e-3)
        assert found[name][1] == pytest.approx(math.degrees(math.atan((z - draught) / 10)), abs=0.02)


def test_a_part_filled_room_against_box_formulas(box):
    """Its surface is parallel to the sea's, and at a level of its own."""
    flooder, slope, depth = box.conditions["ds"].judge.stages.flooder, 0.1, 2.0
    state = State(0, pools=((0b10, 0.8 * 400 * depth),))
    ((water,),) = room_water(flooder, [state], [Waterplane(math.atan(slope), 0.0, 7.0)])
    shift = 20**2 * slope / (12 * depth)
    assert water == pytest.approx([1, 640.0, 50.0, -shift, depth / 2 + shift * slope / 2], abs=1e-3)


def test_buoyancy_less_floodwater_balances_the_weight_at_every_stage(ferry):
    result, document = ferry
    water, intact, (aft, forward) = document["floodwater"], conditions_of(document), document["drawing"]["marks"]
    stages = {
        number: (intact[damage["condition"]], stage)
        for key in ("damages", "prescribed_damages")
        for damage, numbers in zip(document[key], water[key], strict=True)
        for stage, number in zip(damage["stages"] or [damage], numbers, strict=True)
        if number is not None
    }
    assert len(stages) == len(water["states"])
    assert any(stage.get("filling") for _, stage in stages.values())
    for number, (condition, stage) in stages.items():
        heel, slope = math.radians(stage["heel"]), stage["trim"] / (forward - aft)
        pitch = math.atan(slope * math.cos(heel))
        level = (stage["draught"] - slope * 0.5 * (aft + forward)) * math.cos(heel) * math.cos(pitch)
        plane = Waterplane(heel, pitch, level)
        hull, rooms = result.ship.hull.flotation.immerse(plane), np.reshape(water["states"][number]["rooms"], (-1, 5))
        net = hull.volume - rooms[:, 1].sum()
        assert net * document["density"] == pytest.approx(condition["displacement"], rel=1e-3)
        centre = (hull.volume * hull.centroid - rooms[:, 1] @ rooms[:, 2:]) / net
        along, across, _ = plane.axes @ (centre - [condition[key] for key in ("lcg", "tcg", "kg")])
        assert (along, across) == (pytest.approx(0.0, abs=0.02), pytest.approx(0.0, abs=0.003))


def test_a_tank_that_is_taken_as_full_holds_no_floodwater(tmp_path):
    """Water in the tank would balance that in the wing, so she is worse off with it full."""
    tank = room("Tank", None, purpose="liquid", x=[40, 60], y=["hull", 2])
    rooms = [room("Aft", x=[0, 40]), tank, room("Wing", x=[40, 60], y=[2, "hull"]), room("Fore", x=[60, 100])]
    vent = {"name": "Vent", "at": [50, 10, 7.0]}
    ship = build_ship(tmp_path, rooms=rooms, conditions=conditions(4.0, gm=2.0), openings=[vent])
    document = stored(floodline.attained_index(ship))
    water = document["floodwater"]
    full = [n for damage, (n,) in zip(document["damages"], water["damages"], strict=True) if damage["full_tanks"]]
    assert {row[0] for number in full if number is not None for row in water["states"][number]["rooms"]} & {1, 2} == {2}


@pytest.mark.parametrize(
    "spoil",
    [
        lambda water: water["damages"].pop(),
        lambda water: water["damages"][0].append(0),
        lambda water: water["states"].pop(),
        lambda water: water["states"][0]["rooms"].append([99, 1.0, 0.0, 0.0, 0.0]),
        lambda water: water["states"][0]["rooms"].append([0, "1", 0.0, 0.0, 0.0]),
        lambda water: water["states"][0]["openings"].append([0, 1.0]),
    ],
)
def test_floodwater_that_does_not_fit_is_refused(box, tmp_path, spoil):
    document, path = stored(box), tmp_path / "result.json"
    path.write_text(json.dumps(document))
    assert floodline.load_result(path)["floodwater"] == document["floodwater"]
    spoil(document["floodwater"])
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match="floodwater"):
        floodline.load_result(path)
