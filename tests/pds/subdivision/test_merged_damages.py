"""`merge` joins the damages that open the same rooms, and changes no index."""

import copy
import json
from collections import defaultdict

import pytest
import shapely
from builders import csv_rows, floodline, opened_in
from listings import napa_listing
from tank_ship import write_tanks

import pds
from hydro import InputError
from pds.documents.stored import as_document
from pds.index import attained
from pds.report.diagrams import line_weight, sfac_cells, sfac_outlines
from pds.report.html import render_html
from pds.report.pdf import inputs, listings, working
from pds.report.workbook import _summary
from pds.subdivision import breaches, zones

MERGE = {"subdivision.merge": True}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return write_tanks(tmp_path_factory.mktemp("ship"))


@pytest.fixture(scope="module")
def apart(path):
    return pds.attained_index(pds.load_ship(path))


@pytest.fixture(scope="module")
def merged(path):
    return pds.attained_index(pds.load_ship(path, MERGE))


@pytest.fixture(scope="module")
def document(merged):
    return as_document(merged)


def place_of(damage):
    return damage.condition, damage.side, damage.first_zone, damage.last_zone


def test_every_index_is_kept(apart, merged):
    assert 0.05 < apart.attained < 0.99
    assert len(merged.damages) < 0.5 * len(apart.damages)
    for name, part in merged.conditions.items():
        whole = apart.conditions[name]
        assert (part.port, part.starboard) == pytest.approx((whole.port, whole.starboard), abs=1e-12, rel=0)
        assert part.by_zones == pytest.approx(whole.by_zones, abs=1e-12, rel=0)
        assert len(part.s) == whole.merged_count


def test_each_damage_is_in_one_merged_damage_with_its_rooms_and_probability(apart, merged):
    left = {(*place_of(one), one.barrier, one.deck): one for one in apart.damages}
    for damage in merged.damages:
        parts = [left.pop((*place_of(damage), *place)) for span in damage.spans for place in span.places]
        assert {(one.rooms, one.s, one.lower_limit) for one in parts} == {(damage.rooms, damage.s, damage.lower_limit)}
        assert damage.probability == pytest.approx(sum(one.probability for one in parts), abs=1e-15)
        assert (damage.name, damage.b, damage.height) in {(one.name, one.b, one.height) for one in parts}
    assert not left
    assert any(len(damage.spans) > 1 for damage in merged.damages)
    assert any(damage.lesser_extent for damage in merged.damages)


def test_damages_that_differ_only_in_a_lesser_extent_stay_apart(merged):
    damages = merged.conditions["ds"].breaches
    assert len({(one[:3], one.floodings[0]) for one in damages}) < len(damages)
    assert len({(one[:3], one.floodings) for one in damages}) == len(damages)


def test_the_rooms_are_those_that_the_zones_open(apart):
    subdivision = apart.ship.subdivision
    for damage in apart.conditions["dp"].breaches:
        for bottom, rooms in zip(damage.bottoms, damage.floodings, strict=True):
            expected = 0
            for zone in subdivision.zones[damage.first_zone - 1 : damage.last_zone]:
                expected |= opened_in(zone, damage.side, damage.b, bottom, damage.height, subdivision.tolerances)
            assert rooms == expected


def test_the_sfac_cells_tile_each_group(document):
    cells, parts = sfac_cells(document), defaultdict(list)
    for cell in cells:
        damage = document["damages"][cell.damage]
        parts[damage["first_zone"], damage["last_zone"]].append(shapely.Polygon(cell.polygon))
    for group, ring in sfac_outlines(document).items():
        whole = shapely.Polygon(ring)
        assert shapely.union_all(parts[group]).symmetric_difference(whole).area < 0.02
        assert sum(part.area for part in parts[group]) == pytest.approx(whole.area, abs=0.02)
    assert len({cell.damage for cell in cells}) == document["conditions"]["ds"]["damage_count"] / 2


def test_the_lines_of_narrow_groups_are_thinner():
    zones = [{"aft": aft, "forward": forward} for aft, forward in ((0, 49), (49, 49.1), (49.1, 51.1), (51.1, 100))]
    weights = [line_weight({"ls": 100.0, "zones": zones}, *group) for group in ((1, 4), (3, 4), (1, 2))]
    assert 1.0 == weights[0] > weights[1] > weights[2] > 0.0


def test_only_merged_rows_have_spans(apart, merged, tmp_path):
    assert list(pds.records(merged)[0].keys() - pds.records(apart)[0].keys()) == ["spans"]
    pds.write_result(merged, tmp_path)
    assert len(pds.load_result(tmp_path / "result.json")["damages"]) == len(merged.damages)
    spans = {row["name"]: row["spans"] for row in csv_rows(tmp_path / "cases.csv")}
    assert spans["DS/SDSP1.1.1"] == "barrier 1 at deck 1"
    assert all(spans[damage.name].count("deck") == len(damage.spans) for damage in merged.damages)


@pytest.mark.parametrize(("key", "pair"), [("r", [0.0, 0.123]), ("barriers", [1, 99]), ("decks", [9, 1])])
def test_altered_spans_are_refused(document, tmp_path, key, pair):
    altered = copy.deepcopy(document)
    altered["damages"][0]["spans"][0][key] = pair
    (tmp_path / "result.json").write_text(json.dumps(altered))
    with pytest.raises(InputError, match=r"damages\[0\].spans"):
        pds.load_result(tmp_path / "result.json")


def test_the_pdf_works_out_r_and_v(document):
    damage = max(document["damages"], key=lambda row: len(row["spans"]))
    lines = dict(working.extent_working(damage))
    assert lines.pop("Spans").count("deck") == len(damage["spans"]) > 1
    results = {}
    for symbol, text in lines.items():
        numbers, result = text.partition(" for ")[0].replace("−", "-").replace("×", "*").split(" = ")
        results[symbol] = float(result)
        assert eval(numbers) == pytest.approx(results[symbol], abs=2e-5)
    assert (results["r"], results["v"]) == pytest.approx((damage["r"], damage["v"]), abs=1e-6)
    assert "Spans" in str(list(listings.damages(document)))


@pytest.mark.long
@pytest.mark.parametrize("settings", [{}, MERGE])
def test_compare_takes_the_listing_as_it_is(path, apart, merged, tmp_path, settings):
    ship = pds.load_ship(path, settings)
    (tmp_path / "napa.txt").write_text(napa_listing(apart.damages))
    pds.write_result(merged, tmp_path)
    for name, source in (("napa.txt", apart), ("cases.csv", merged)):
        found = pds.compare(ship, tmp_path / name)
        assert found.agrees
        assert sorted(case.name for case in found.cases) == sorted(damage.name for damage in source.damages)


def test_a_merged_listing_of_another_gm_differs_in_s_alone(path, merged, tmp_path):
    pds.write_result(merged, tmp_path)
    found = pds.compare(pds.load_ship(path, MERGE | {"conditions.ds.gm": 1.5}), tmp_path / "cases.csv")
    assert not found.agrees
    assert sum(case.parts.get("s", 0.0) for case in found.cases) == pytest.approx(
        found.calculated - found.listed, abs=1e-4
    )


def test_the_sampled_index_is_the_same(apart, merged, monkeypatch):
    monkeypatch.setattr(attained, "MANY_DAMAGES", 1)
    plain, joined = (pds.sampled_index(result.ship, 500) for result in (apart, merged))
    assert (joined.attained, joined.zonal) == pytest.approx((plain.attained, plain.zonal), abs=1e-12)
    assert not any("merge" in warning for warning in plain.warnings)


def test_many_damages_get_a_hint(path, apart, merged, monkeypatch):
    assert not any("merge" in warning for warning in apart.warnings)
    monkeypatch.setattr(attained, "MANY_DAMAGES", 100)
    assert f"merge = true under [subdivision], {len(merged.damages):,} give" in floodline("run", path).err
    assert not any("merge" in warning for warning in merged.warnings)


def test_the_limit_counts_the_damages_that_are_kept(apart, merged, monkeypatch):
    def listed(result):
        return breaches._ZonalTable(result.ship.subdivision, result.ship.dimensions, 5.0).breaches

    kept = sum(len(damage.bottoms) for damage in listed(merged))
    monkeypatch.setattr(breaches, "MOST_EXTENTS", kept)
    assert listed(merged) == merged.conditions["ds"].breaches
    with pytest.raises(InputError, match="Set merge = true"):
        listed(apart)
    monkeypatch.setattr(breaches, "MOST_EXTENTS", kept - 1)
    with pytest.raises(InputError, match="even when merged"):
        listed(merged)


def test_typed_limits_far_over_the_limit_are_refused_before_a_room_is_cut_at_them(path, monkeypatch):
    def cut(*_):
        raise AssertionError("a room was cut")

    monkeypatch.setattr(zones, "_cells", cut)
    typed = {
        "subdivision.zones": [0.5 * n for n in range(1, 120)],
        "subdivision.b": [0.03 * n for n in range(1, 200)],
        "subdivision.decks": [0.05 * n for n in range(1, 200)],
    }
    with pytest.raises(InputError, match="too many damages per draught, even when merged"):
        pds.load_ship(path, typed)


def test_repairs_and_capacity_are_stored_and_shown(document, tmp_path):
    mended = copy.deepcopy(document) | {"repairs": ["Closed a hole in <Tank 1>."]}
    mended["rooms"][0]["capacity"] = 12.5
    (tmp_path / "result.json").write_text(json.dumps(mended))
    loaded = pds.load_result(tmp_path / "result.json")
    assert b"<li>Closed a hole in &lt;Tank 1&gt;.</li>" in render_html(loaded)
    assert b"Repairs to" not in render_html(document)
    assert mended["repairs"][0] in str(list(inputs.inputs(loaded)))
    assert ("Repair", mended["repairs"][0]) in _summary(loaded)
    assert [row["capacity"] for row in pds.records(loaded, "rooms")[:2]] == [12.5, document["rooms"][1]["volume"]]
