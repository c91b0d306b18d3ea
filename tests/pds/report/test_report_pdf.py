"""The PDF, read back as text."""

import re

import pytest
from pdf_text import extracted
from staged_ship import AWKWARD_NAMES, write_staged_ship

import pds
from hydro import InputError
from pds.documents.stored import as_document
from pds.report import pdf
from pds.report.pdf import blocks, inputs, listings, summary, typesetting, working

pytestmark = pytest.mark.long

pytest.importorskip("typst")

NAME = '$x$ #panic("no") *a* _b_ @c \\ // d ] "e" -- f'


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    path = write_staged_ship(tmp_path_factory.mktemp("ship"), name=NAME)
    return as_document(pds.attained_index(pds.load_ship(path, {"conditions.further_trims": []})))


@pytest.fixture(scope="module")
def content(document):
    return pdf.render_pdf(document)


@pytest.fixture(scope="module")
def pages(content):
    return [re.sub(" +", " ", page) for page in extracted(content, "-layout").split("\f")[:-1]]


def test_every_page_has_the_name_and_its_number(pages):
    for number, page in enumerate(pages, start=1):
        assert f"Page {number} of {len(pages)}" in page
        assert '$x$ #panic("no") *a* _b_ @c' in page
    assert NAME in pages[1]


def test_the_first_page_has_the_verdict_and_the_contents(pages, document):
    for words in ("DOES NOT COMPLY", f"A = {document['A']:.5f}", "No class society has approved"):
        assert words in pages[0]
    absent = [section.title for section in pdf.SECTIONS if section.title and section.title not in pages[0]]
    assert absent == ["Systems after flooding"]  # she lists none


def test_names_and_hashes_stay_text(pages, document):
    text = "".join(pages)
    for words in (*AWKWARD_NAMES, "=Vent <i>", *(file["sha256"] for file in document["inputs"])):
        assert words in text


def test_kinds_are_in_words_and_not_as_the_ship_file_spells_them(pages):
    text = " ".join(" ".join(pages).split())
    assert "immersion of escape routes, escape hatches, control stations" in text
    assert "cross flooding" in text
    assert not re.search("escape_|control_station|cross_flooding", text)


def test_the_printed_rows_sum_to_the_partial_indices(pages, document):
    for name, condition in document["conditions"].items():
        row = re.compile(rf"^ ?{name.upper()}/SDS\S+ \d+(?: \S+){{12}} (\d\.\d{{6}})\b", re.MULTILINE)
        shares = [float(share) for page in pages for share in row.findall(page)]
        assert len(shares) == condition["damage_count"]
        assert sum(shares) / 2 == pytest.approx(condition["A"], abs=2.5e-7 * len(shares))
        assert all("Draught Trim Heel" in page for page in pages if row.search(page))


def test_the_written_working_gives_the_stored_factors(document):
    checked = 0
    for row in document["damages"]:
        lines = dict(working.survival_working(document, row, document["conditions"][row["condition"]]))
        for line in lines.values():
            if found := re.fullmatch(r"(.*\^¼) = ([\d.]+).*", line):
                formula = found[1].replace("×", "*").replace("[", "(").replace("]", ")").replace("^¼", "**0.25")
                assert eval(formula) == pytest.approx(float(found[2]), abs=0.01 if row["gz_max"] > 1e-3 else 0.1)
                checked += 1
    assert checked > 20


def test_a_guessed_file_gets_no_verdict(document):
    met = {"requirements": [], "compliant": True}
    assert next(summary.cover(document | met))["title"].startswith("COMPLIES")
    for part in (summary.cover, summary.verdict):
        assert next(part(document | met | {"guessed": ["rooms"]}))["title"] == "NO VERDICT"


def test_a_ship_outside_the_rules_has_that_in_its_headline(document):
    outside = document | {"requirements": [], "compliant": True, "in_scope": False}
    assert next(summary.cover(outside))["title"] == "COMPLIES, for guidance only"


def test_a_cargo_ship_is_not_given_a_wind_area_of_nothing(document):
    for ship_type, listed in (("passenger", True), ("cargo", False)):
        text = str(list(inputs.inputs(document | {"ship_type": ship_type})))
        assert ("Wind area" in text, "None applies" in text) == (listed, not listed)


def test_a_listing_that_is_cut_short_says_so(document, monkeypatch):
    monkeypatch.setattr(listings, "MOST_ROWS", 10)
    first, *rest = listings.damages(document)
    assert f"the 10 most probable of {len(document['damages'])} rows" in first["text"]
    assert sum("/SDS" in line for block in rest for line in block.get("lines", ())) == 10


def test_long_names_stay_within_the_margins():
    word = "W" * 150
    body = [
        blocks.table(["No.", "*Room"], [["1", word]]),
        blocks.facts([("Breached", word)]),
        blocks.bullets([word]),
        blocks.paragraph(word),
        blocks.banner("Title", word, "bad"),
    ]
    content = typesetting.typeset(title="Report", name=word, header="", footer="", cover=[], blocks=body)
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', extracted(content, "-bbox")))) < 195.5 / 25.4 * 72
    assert extracted(content).count("W") == 6 * len(word)


def test_a_missing_extra_is_named(document, monkeypatch):
    monkeypatch.setattr(typesetting, "find_spec", lambda _: None)
    with pytest.raises(InputError, match=r'pip install "floodline\[pdf\]"'):
        pdf.render_pdf(document)
