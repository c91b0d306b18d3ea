"""What the page is given to show."""

import pytest
from drafts import example_draft, model_of

from hydro.readers.solids import _STERN_FIRST
from pds.workbench.starting.wording import with_fields
from pds.workbench.sweeps import subjects_of


@pytest.mark.long
def test_a_drawn_bulkhead_stops_at_a_corrugated_one_but_not_at_another_room_s_end():
    model = model_of(example_draft("bulker"))
    walls = {wall.at: wall for wall in model.walls if wall.axis == "x"}
    assert (walls[18].high, walls[76.8].low, walls[4.8].high) == pytest.approx((39, 60, 15))
    assert float(next(one for one in subjects_of(model) if one.key == "x@18").span[1]) < 39


def test_a_remedy_on_the_start_page_names_the_field_and_not_the_option():
    assert with_fields(_STERN_FIRST).endswith("stern first. Set “Forward” to −x.")
