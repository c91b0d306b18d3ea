"""Random networks of doors, hatches and ducts, in which the solver must keep to what is physically possible."""

import itertools

import numpy as np
import pytest
from builders import build_ship, room

from damage.simulation.course import follow_in_time
from damage.simulation.events import events_of
from damage.simulation.network import lay_out
from damage.simulation.passages import Door, Passage, _rectangle

LIMITS = [0, 30, 42, 54, 70, 100], [-10, -6, 6, 10], [0, 2, 6, 10]
CELLS = list(itertools.product(range(5), range(3), range(3)))


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    rooms = [
        room(
            f"R{number}", 0.9, **{axis: limits[i : i + 2] for axis, limits, i in zip("xyz", LIMITS, cell, strict=True)}
        )
        for number, cell in enumerate(CELLS)
    ]
    return build_ship(tmp_path_factory.mktemp("cells"), rooms=rooms)


def on_floor(random, cell):
    x, y = (random.uniform(limits[i] + 1, limits[i + 1] - 1) for limits, i in zip(LIMITS[:2], cell, strict=False))
    return [x, y, float(LIMITS[2][cell[2]])]


def passages(random):
    for number in random.choice([n for n, cell in enumerate(CELLS) if cell[2] < 2], random.integers(1, 4)).tolist():
        yield Passage("Hole", "hole", None, number, (*on_floor(random, CELLS[number]),), 10 ** random.uniform(-2, 1.3))
    share = random.choice([0.1, 0.3, 0.6])
    for (one, cell), axis in itertools.product(enumerate(CELLS), range(3)):
        beside = tuple(np.add(cell, np.eye(3, dtype=int)[axis]).tolist())
        if beside not in CELLS or random.random() > share:
            continue
        at, ends = on_floor(random, cell), (one, CELLS.index(beside))
        at[axis] = float(LIMITS[axis][beside[axis]])
        door = Door(*(random.choice(values) for values in ([0, 0, 0.5], [0, 0.025, 0.2], [1.0, 2.0, 8.0])))
        name, door, area = f"Door {ends}", door if random.random() < 0.5 else None, 10 ** random.uniform(-2, 0)
        if axis == 2:
            yield Passage(name, "opening", *ends, tuple(at), area, is_in_deck=True, door=door)
        elif random.random() < 0.15:
            yield Passage(name, "cross_flooding", *ends, None, area, 1.0)
        else:
            leaf = _rectangle(tuple(at), np.eye(3)[1 - axis], 0.9, 2.0)
            yield Passage(name, "opening", *ends, tuple(at), 1.8, triangles=leaf, door=door)


@pytest.mark.parametrize("seed", range(40))
def test_water_is_conserved_and_stays_within_its_rooms_and_below_the_sea(ship, seed):
    random = np.random.default_rng(seed)
    loading = ship.condition("ds").loading.with_gm(random.choice([0.1, 0.5, 1, 2, 4]))
    layout = lay_out(ship.arrangement, loading, list(passages(random)))
    course, finer = (follow_in_time(layout, tolerance=tolerance) for tolerance in (1e-3, 5e-4))
    assert course.outcome == finer.outcome != "solver_failed"
    assert course.seconds[-1] == pytest.approx(finer.seconds[-1], rel=0.01)
    assert course.volumes.sum(axis=1) == pytest.approx(course.taken_in, rel=1e-9, abs=1e-9)
    fillings = course.volumes[:, 1:] / [layout.basin_capacity(n) for n in range(1, len(layout.basins))]
    assert fillings.min() > -1e-7
    assert fillings.max() < 1 + 1e-7
    # A dry room has no head with which to break a door or put one under.
    assert (course.levels[:, 1:] - course.levels[:, :1])[fillings < 1e-9].max(initial=0.0) < 12.0
    times = [event.seconds for event in events_of(course)]
    assert times == sorted(times)


def test_a_ship_that_lolls_keeps_to_the_side_of_the_hole_at_any_tolerance(ship):
    loading = ship.condition("ds").loading.with_gm(0.1)
    layout = lay_out(
        ship.arrangement, loading, [Passage("Hole", "hole", None, CELLS.index((1, 1, 1)), (37, 3.7, 2), 0.38)]
    )
    for tolerance in (4e-3, 2e-3, 1e-3, 5e-4, 1e-4):
        heel = follow_in_time(layout, until=60.0, tolerance=tolerance).heel
        assert heel.max() < 1e-9
        assert heel[-1] < -0.05
