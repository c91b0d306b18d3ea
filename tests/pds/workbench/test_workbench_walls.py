"""Moving walls and splitting rooms."""

from functools import partial

import pytest
from builders import block, room, volumes, write_ship, write_stl
from drafts import EXAMPLES, changed_lines, example_draft, model_of, move

from hydro.errors import InputError
from pds.workbench.editing.changes import place_opening, set_accepted, set_gm, split_room
from pds.workbench.editing.draft import Draft


def next_stops(model, wall):
    """The nearest place on each side at which the page would let go of it."""
    low, high = (wall.at + way * 99 if end is None else end for way, end in ((-1, wall.low), (1, wall.high)))
    stops = [x for _, x in model.frames if wall.axis == "x"] or [round(wall.at + step, 3) for step in (-0.1, 0.1)]
    above = [stop for stop in stops if wall.at + 0.004 < stop < high - 0.004]
    return above[:1] + [stop for stop in stops if low + 0.004 < stop < wall.at - 0.004][-1:]


def filled(model):
    return sum(volumes(model.ship).values())


def move_there_and_back(draft, model, wall):
    """Returns the ship in between, or None if the wall can move neither way for what is drawn in CAD."""
    for to in next_stops(model, wall):
        try:
            move(draft, model, wall.axis, wall.at, to)
            moved = model_of(draft)
        except InputError as error:
            if "in the CAD" not in str(error):
                raise
            draft.step(-1 * draft.is_changed)
            continue
        assert {(one.axis, round(one.at, 6)) for one in moved.walls} == {
            (one.axis, round(to if one == wall else one.at, 6)) for one in model.walls
        }
        move(draft, moved, wall.axis, to, wall.at)
        assert draft.text == draft.saved_text
        return moved
    return None


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.long] * (name != "coaster")) for name in EXAMPLES]
)
def test_every_wall_moves_with_no_gap_and_back_to_the_same_text(name):
    model = model_of(draft := example_draft(name))
    moved = {(wall.axis, wall.at): move_there_and_back(draft, model, wall) for wall in model.walls}
    held_by_meshes = [("z", 9.0)] if name == "cargo" else []
    assert [place for place, other in moved.items() if not other] == held_by_meshes
    for place, other in moved.items():
        assert other is None or filled(other) == pytest.approx(filled(model), rel=1e-5), place


@pytest.mark.long
def test_sofia_s_listed_frames_are_followed_and_her_meshes_are_not_left(sofia, shared):
    model = model_of(draft := Draft(shared / "sofia" / "ship.toml"))
    frames = dict(model.frames)
    with pytest.raises(InputError, match="shared with Hold"):
        move(draft, model, "x", frames["99"], frames["98"])
    move(draft, model, "x", frames["8"], frames["9"])
    assert changed_lines(draft.saved_text, draft.text) == ['- x = ["hull", "#8"]', '+ x = ["hull", "#9"]']
    assert filled(model_of(draft)) == pytest.approx(sum(volumes(sofia).values()), rel=1e-5)


def test_a_parameter_moves_in_place_of_the_limits_that_name_it():
    model = model_of(draft := example_draft("wfsv"))
    move(draft, model, "y", 5.4, 5.6)
    line = "inner = {}                 # y of the engine room's sides"
    assert changed_lines(draft.saved_text, draft.text) == [f"- {line.format(5.4)}", f"+ {line.format(5.6)}"]


def test_an_expression_keeps_its_form_and_a_door_goes_with_its_wall(tmp_path):
    rooms = [room("A", x=["hull", "half - 10"]), room("B", x=["#40", "half"]), room("C", x=["half", "hull"])]
    door = {"name": "Door", "at": [40, 0, 6], "room": "A", "from_room": "B"}
    path = write_ship(tmp_path, rooms=rooms, openings=[door], parameters={"half": 50}, frames={"spacing": 1})
    move(draft := Draft(path), model_of(draft), "x", 40, 42)
    assert [one["x"] for one in draft.content["rooms"]] == [["hull", "half - 8"], ["#42", "half"], ["half", "hull"]]
    assert draft.content["openings"][0]["at"] == [42, 0, 6]


def test_a_wall_in_a_table_moves_only_by_its_parameter(tmp_path):
    (tmp_path / "rooms.csv").write_text("name,purpose,aft,fwd\nA,void,0,30\nB,void,30,wall\nC,void,wall,100\n")
    model = model_of(draft := Draft(write_ship(tmp_path, rooms="rooms.csv", parameters={"wall": 60})))
    with pytest.raises(InputError, match=r"typed in rooms\.csv"):
        move(draft, model, "x", 30, 35)
    move(draft, model, "x", 60, 70)
    assert volumes(model_of(draft).ship) == pytest.approx({"A": 6000, "B": 8000, "C": 6000})


@pytest.mark.parametrize(("remainder", "to"), [(False, 25), (False, 15), (True, 25)])
def test_a_wall_does_not_leave_or_enter_a_mesh(tmp_path, remainder, to):
    write_stl(tmp_path / "tank.stl", block((0, 20), (-10, 10), (0, 10)))
    rooms = [room("Tank", mesh="tank.stl"), room("Hold", x=[20, "hull"], remainder=remainder)]
    with pytest.raises(InputError, match="shared with Tank"):
        move(draft := Draft(write_ship(tmp_path, rooms=rooms)), model_of(draft), "x", 20, to)


def split(draft, name, axis, at):
    """The volumes before and after."""
    model = model_of(draft)
    draft.edit("the split", partial(split_room, given=model.given, name=name, axis=axis, at=at))
    return volumes(model.ship), volumes(model_of(draft).ship)


def assert_only_divided(before, after, name):
    parts = {key: volume for key, volume in after.items() if volume != pytest.approx(before.get(key, 0), rel=1e-7)}
    whole = {key: before[key] for key in parts if key in before}
    assert name in whole
    assert len(parts) == 2 * len(whole)
    assert sum(parts.values()) == pytest.approx(sum(whole.values()), rel=1e-7)


KINDS = {
    "plain": [room("R", x=[20, 40])],
    "added to": [room("R", x=[20, 40], z=[0, 2], add=[{"x": [25, 45], "y": [2, 9]}])],
    "mirrored": [room("R", x=[20, 40], y=[2, "hull"], mirror=True)],
    "mirrored from starboard": [room("R", x=[20, 40], y=["hull", -2], mirror=True)],
    "symmetric": [room("R", x=[20, 40], y=[2, "hull"], symmetric=True)],
    "remainder": [room("R", x=[20, 40], remainder=True), room("Tank", x=[25, 35], y=[0, 8], z=[0, 5])],
    "subtracted": [room("R", x=[20, 40], y=[2, 9]), room("Hold", subtract=[{"room": "R"}])],
    "in steps": [room("R", x=[20, 40], subtract=[{"z": [0, 3]}], then=[{"add": [{"x": [22, 38], "z": [0, 3]}]}])],
    "with a capacity": [room("R", x=[20, 40], capacity=3900)],
}


@pytest.mark.parametrize(("axis", "at"), [("x", 30), ("y", 6), ("z", 4)])
@pytest.mark.parametrize("kind", KINDS)
def test_splitting_conserves_volume(tmp_path, kind, axis, at):
    name = "R P" if "mirrored" in kind else "R"
    assert_only_divided(*split(Draft(write_ship(tmp_path, rooms=KINDS[kind])), name, axis, at), name)


@pytest.mark.long
@pytest.mark.parametrize(
    ("ship", "name", "axis", "at"),
    [
        ("bulker", "Hold 2", "x", 45.0),
        ("bulker", "Wing 2 S", "z", 3.0),
        ("bulker", "Double bottom 3 S", "y", -2.0),
        ("cargo", "Passage 2 P", "x", 60.0),
        ("wfsv", "U-tank 3", "x", 26.4),
    ],
)
def test_splitting_an_example_s_room_conserves_volume(ship, name, axis, at):
    assert_only_divided(*split(example_draft(ship), name, axis, at), name)


def test_a_split_is_at_a_frame_makes_a_zone_and_shares_out_the_openings(tmp_path):
    openings = [{"name": f"V{x}", "at": [x, 0, 12], "room": "R"} for x in (10, 90)]
    tables = {"frames": {"spacing": 0.5}, "subdivision": {"zones": ["hull", 80, "hull"]}}
    split(draft := Draft(write_ship(tmp_path, rooms=[room("R")], openings=openings, **tables)), "R", "x", 30)
    assert draft.content["subdivision"]["zones"] == ["hull", "#60", 80, "hull"]
    assert [opening["room"] for opening in draft.content["openings"]] == ["R", "R fwd"]


def test_a_room_from_a_mesh_says_where_to_split_it():
    with pytest.raises(InputError, match="in the CAD model"):
        split(example_draft("cargo"), "Hold 1", "x", 80)


@pytest.mark.parametrize("height", [{"gm": 2.0}, {"kg": 7.0}, {"gm": "margin"}])
def test_a_condition_takes_a_gm_in_the_form_that_it_has(tmp_path, height):
    (tmp_path / "frames.csv").write_text("frame,x\n0,0\n100,100\n")
    tables = {"parameters": {"margin": 2.0}, "frames": {"positions": "frames.csv"}}
    draft = Draft(write_ship(tmp_path, conditions={"ds": {"draught": 5, **height}}, **tables))
    draft.edit("the GM", partial(set_gm, ship=model_of(draft).ship, condition="ds", gm=1.25))
    assert model_of(draft).ship.conditions["ds"].loading.gm == pytest.approx(1.25, abs=5e-4)
    assert {key: type(draft.content["conditions"]["ds"][key]) for key in height} == {
        key: type(value) for key, value in height.items()
    }


def test_openings_get_free_names_and_an_acceptance_can_be_withdrawn(tmp_path):
    draft = Draft(write_ship(tmp_path))
    draft.edit("accepting", partial(set_accepted, names=["deck-under-water"], is_accepted=True))
    assert draft.content["rules"]["accept"] == ["deck-under-water"]
    draft.edit("reopening", partial(set_accepted, names=["deck-under-water"], is_accepted=False))
    assert not draft.is_changed
    for name in ("R1", None):
        draft.edit("placing", partial(place_opening, at=(10.004, -0.001, 11), room=name))
    found = [(one.name, tuple(one.at), one.room) for one in model_of(draft).ship.arrangement.openings]
    assert found == [("Opening 1", (10, 0, 11), "R1"), ("Opening 2", (10, 0, 11), None)]


def test_a_parameter_stays_if_it_would_take_along_one_side_of_another_wall(tmp_path):
    rooms = [room("A", x=["hull", "half - 10"]), room("B", x=[40, "half"]), room("C", x=["half", "hull"])]
    move(draft := Draft(write_ship(tmp_path, rooms=rooms, parameters={"half": 50})), model_of(draft), "x", 50, 45)
    assert volumes(model_of(draft).ship) == pytest.approx({"A": 8000, "B": 1000, "C": 11000})


def test_a_door_between_other_rooms_stays_though_it_lies_on_the_plane(tmp_path):
    rooms = [room("A", x=[0, 30]), room("B", x=[30, 60]), room("Wing", x=[60, 100], y=[6, "hull"])]
    door = {"name": "Door", "at": [30, 6, 6], "room": "A", "from_room": "B"}
    move(draft := Draft(write_ship(tmp_path, rooms=rooms, openings=[door])), model_of(draft), "y", 6, 7)
    assert (draft.content["rooms"][2]["y"], draft.content["openings"]) == ([7, "hull"], [door])


def test_a_system_needs_both_parts_of_a_room_that_is_split(tmp_path):
    systems = [{"name": "Power", "sets": [["R"], ["Other"]]}]
    path = write_ship(tmp_path, rooms=[room("R", x=[0, 40]), room("Other", x=[40, 100])], systems=systems)
    split(draft := Draft(path), "R", "x", 30)
    assert draft.content["systems"][0]["sets"] == [["R", "R fwd"], ["Other"]]


def test_both_parts_of_a_tank_keep_its_filling(tmp_path):
    def draft_with(**amount):
        loading = {"name": "Half", "draught": 4, "gm": 2, "tanks": [{"room": "R", "density": 1.0, **amount}]}
        return Draft(write_ship(tmp_path, rooms=[room("R", x=[20, 40], z=[0, 2])], loadings=[loading]))

    split(draft := draft_with(fill=0.5), "R", "x", 30)
    assert [(tank["room"], tank["fill"]) for tank in draft.content["loadings"][0]["tanks"]] == [
        ("R", 0.5),
        ("R fwd", 0.5),
    ]
    with pytest.raises(InputError, match="Give it a `fill`"):
        split(draft_with(mass=100), "R", "x", 30)


def test_a_connection_goes_to_the_part_that_it_lies_in(tmp_path):
    rooms = [room("R", x=[20, 40], y=[2, "hull"], mirror=True)]
    duct = {"rooms": ["R P", "R S"], "kind": "cross_flooding", "area": 1, "length": 4, "k": [1], "at": [35, 0, 1]}
    split(draft := Draft(write_ship(tmp_path, rooms=rooms, connections=[duct])), "R P", "x", 30)
    assert draft.content["connections"][0]["rooms"] == ["R fwd P", "R fwd S"]
