"""A hull's tables neither stop it from being copied nor outlive it."""

import copy
import gc
import pickle
import weakref

import pytest
from builders import box, write_stl

import hydro


def curve_of(hull):
    return hydro.gz_curve(hull, displacement=10_250.0, centre_of_gravity=(50.0, 0.0, 6.0), heels=[0.0, 10.0, 20.0])


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_used_hull_and_its_curve_can_go_to_another_process(tmp_path, copied):
    hull = hydro.load_hull(write_stl(tmp_path / "hull.stl", box()))
    curve = curve_of(hull)
    assert hull.flotation.table.nodes.nbytes > 1e6 > len(pickle.dumps(hull))
    assert list(copied(curve).gz) == list(curve_of(copied(hull)).gz) == list(curve.gz)


def test_the_tables_are_freed_with_their_hull(tmp_path):
    hull = hydro.load_hull(write_stl(tmp_path / "hull.stl", box()))
    nodes = weakref.ref(hull.flotation.table.nodes)
    gc.disable()
    try:
        del hull
        assert nodes() is None
    finally:
        gc.enable()
