"""Open surfaces with their layers and names, and named points."""

from dataclasses import replace

import numpy as np
import pytest
from builders import box
from hull_files import area, binary_stl, step_cylinder, text_stl, volume
from sheets import bulkhead, deck

from hydro import load_hull
from hydro.errors import InputError
from hydro.readers import faceting, read_surface, solids
from hydro.readers.drawing import read_drawing
from hydro.readers.extras import UnfinishedError


def contents(drawing):
    return [(one.layer, one.name, pytest.approx(area(one.triangles))) for one in drawing.objects]


def test_a_file_without_names_is_one_object_in_the_ships_axes(tmp_path):
    (tmp_path / "Frame 40.stl").write_bytes(binary_stl(1000 * bulkhead(60)))
    drawing = read_drawing(tmp_path / "Frame 40.stl", units="mm", forward="-x", origin=(100_000, 0, 0))
    assert contents(drawing) == [("", "Frame 40", 22 * 12)]
    assert drawing.objects[0].triangles[..., 0] == pytest.approx(40)
    with pytest.raises(InputError, match="no layers or names"):
        read_drawing(tmp_path / "Frame 40.stl", layers="Decks")


def test_names_stand_for_layers(tmp_path):
    (path := tmp_path / "a.stl").write_text(text_stl(("Shell", box()), ("Aft", bulkhead(20)), ("Top", deck(2))))
    assert contents(read_drawing(path, layers="top")) == [("Top", "Top", 102 * 22)]
    assert [one.name for one in read_drawing(path, skip_layers=["Shell"]).objects] == ["Aft", "Top"]
    hull = load_hull(path, skip_layers=["Aft", "Top"])
    assert (hull.volume, hull.repairs) == (pytest.approx(20000), ())


def test_loose_dxf_faces_are_one_object_and_text_is_a_point(tmp_path):
    file = pytest.importorskip("ezdxf").new(units=4)
    for corners in 1000 * bulkhead(20):
        file.modelspace().add_3dface(corners.tolist(), dxfattribs={"layer": "Walls"})
    file.modelspace().add_text("Hold 1", dxfattribs={"layer": "Rooms", "insert": (30_000, 0, 5000)})
    file.saveas(tmp_path / "a.dxf")
    drawing = read_drawing(tmp_path / "a.dxf")
    assert contents(drawing) == [("Walls", "Walls", 22 * 12)]
    assert drawing.points == (("Rooms", "Hold 1", (30, 0, 5), True),)


def test_a_curved_step_surface_is_true_to_a_thousandth(tmp_path):
    pytest.importorskip("cascadio")
    (tmp_path / "a.step").write_bytes(step_cylinder(2, 80))
    (trunk,) = read_drawing(tmp_path / "a.step").objects
    assert abs(volume(trunk.triangles)) == pytest.approx(320 * np.pi, rel=1e-3)


def test_offsets_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"holds no surfaces\. Export the bulkheads and decks"):
        read_drawing(tmp_path / "offsets.csv")


def test_the_tolerance_is_eased_only_where_it_gives_too_many_triangles():
    assert [faceting.affordable(1.0, count, 8000) for count in (10, 1000, 4000, 10**6)] == [1.0, 1.0, 4.0, 8.0]


def test_a_reader_that_runs_out_of_time_leaves_no_answer_behind(tmp_path, monkeypatch):
    def slow_by_name(path, options):
        if options.named:
            raise UnfinishedError("it was not read within 90 s.")
        return replace(read_surface(path, options), may_hold_several=True)

    (path := tmp_path / "a.stl").write_text(text_stl(("A", box()), ("B", np.add(box(), (200, 0, 0)))))
    monkeypatch.setattr(solids, "read_surface", slow_by_name)
    with pytest.raises(InputError, match=r"a\.stl: it was not read"):
        solids.load_room_mesh(path)
