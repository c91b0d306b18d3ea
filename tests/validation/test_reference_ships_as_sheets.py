"""The reference ships drawn again as loose bulkheads and decks with faults, against the ships as typed."""

import pytest
from builders import volumes
from shared_files import REFERENCE_SHIPS, reference_result

import pds
from benchmarks.loose_sheets import write_as_sheets


@pytest.mark.long
@pytest.mark.xdist_group("reference ships")
@pytest.mark.parametrize("name", REFERENCE_SHIPS)
def test_the_rooms_and_the_index_are_kept(shared, tmp_path, name):
    typed = reference_result(name)
    drawn = pds.attained_index(pds.load_ship(write_as_sheets(typed.ship, tmp_path)))
    assert volumes(drawn.ship) == pytest.approx(volumes(typed.ship), rel=1e-5)
    assert drawn.partials == pytest.approx(typed.partials, abs=1e-4)
    assert len(drawn.ship.subdivision.zones) == len(typed.ship.subdivision.zones)
    assert not [warning for warning in drawn.ship.warnings if "water passes" in warning]
