"""Tables as people and spreadsheet programs save them."""

import contextlib
import datetime
import random
import zipfile

import pytest
import xlsxwriter

from hydro import InputError
from hydro.io import sheets, workbooks
from hydro.io.sheets import read_sheet

ROWS = [["Name", "x (m)", "z"], ["Kühlraum 1", "1.234", "-0.5"], ["Tank, aft", "20", "7.25"]]


def text_sheet(folder, content, **options):
    path = folder / "table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_sheet(path, **options)


@contextlib.contextmanager
def workbook(path):
    with xlsxwriter.Workbook(path) as book:
        yield book, book.add_worksheet("Data")


def write_ods(path, rows):
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{name}="{urn}:{name}:1.0"' for name in ("office", "table", "text"))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Data">'
            f"{rows}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("separator", "mark"), [",.", ",,", ";,", ";.", "\t,", "\t.", "|."])
def test_any_encoding_separator_and_decimal_mark(tmp_path, encoding, separator, mark):
    cells = [[cell.replace(".", mark) for cell in row] for row in ROWS]
    lines = [separator + separator.join(f'"{c}"' if separator in c else f" {c} " for c in row) for row in cells]
    sheet = text_sheet(tmp_path, "\r\n".join(["Ship 12, rev. B; draft", "", *lines, separator * 3]).encode(encoding))
    x = sheet.rows[1].index("x (m)")
    assert [sheet.number(row, column) for row in (2, 3) for column in (x, x + 1)] == [1.234, -0.5, 20, 7.25]
    assert (sheet.rows[2][x - 1], sheet.place(2, x)) == ("Kühlraum 1", "row 4, column C")
    assert bool(sheet.notes) == (encoding == "cp1252")


def test_declared_separator_encoding_and_decimal_mark(tmp_path):
    sheet = text_sheet(tmp_path, "sep=;\nТрюм, нос;1,234\n".encode("cp1251"), encoding="cp1251", decimal=",")
    assert (sheet.rows[0][0], sheet.number(0, 1), sheet.notes) == ("Трюм, нос", 1.234, [])


def test_a_stray_byte_leaves_the_rest_as_utf_8(tmp_path):
    sheet = text_sheet(tmp_path, "Kühl,Båt,".encode() + b"caf\xe9")
    assert sheet.rows == [["Kühl", "Båt", "café"]]
    assert "stray bytes" in sheet.notes[0]


def test_columns_between_spaces(tmp_path):
    sheet = text_sheet(tmp_path, "x (m)  y (m)  z (m)\n0,5  1,5  2,5\n3,5  4,5  5,5\n")
    assert (sheet.rows[0], sheet.number(2, 1)) == (["x (m)", "y (m)", "z (m)"], 4.5)


@pytest.mark.parametrize(
    ("cell", "other", "value"),
    [
        ("1,234", "0,5", 1.234),
        ("1,234", "0.5", 1234),
        ("1.234", "0,5", 1234),
        ("1.234", "7", 1.234),
        ("0,234", "7", 0.234),
        ("1.234,5", "7", 1234.5),
        ("1\N{NO-BREAK SPACE}234,5", "7", 1234.5),
        ("\N{MINUS SIGN}1,5E-2", "7", -0.015),
    ],
)
def test_the_whole_file_settles_the_decimal_mark(tmp_path, cell, other, value):
    sheet = text_sheet(tmp_path, f"a\tb\n{cell}\t{other}\n")
    assert sheet.number(1, 0) == value
    assert bool(sheet.notes) == (value == 1234)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a;b\n1,234;7", "row 2, column A: '1,234' is ambiguous"),
        ("a;b\n1.234;7", "'1.234' is ambiguous"),
        ("a;b;c\n1,234;0.5;0,5", "'1,234' is ambiguous"),
        ("a;b\nnan;7", "not a number"),
        ("a;b\n1e999;7", "not a number"),
        ('a,b\n"open,1\nc,2\nd,3\n', "row 2: a quotation mark"),
        ("\n,,\n", "empty"),
        ("<html><table>", "not a table"),
        ("a," * 2000, "limits are"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        text_sheet(tmp_path, text).number(1, 0)


def test_what_a_workbook_s_values_do_not_tell(tmp_path):
    path = tmp_path / "book.xlsx"
    with workbook(path) as (book, page):
        page.write_row("B3", [1.234, "1,5"])
        page.write("D3", 0.07, book.add_format({"num_format": "0.0%"}))
        page.write_formula("E3", "=B3*2", None, 2.468)
        page.write_formula("F3", "=1/0", None, "#DIV/0!")
        page.write_formula("G3", "=B3", None, "")
        page.write("H3", datetime.date(2024, 5, 1), book.add_format({"num_format": "d-mmm"}))
        page.set_row(2, options={"hidden": True})
    sheet = read_sheet(path)
    assert [sheet.number(0, column) for column in range(4)] == [1.234, 1.5, 7, 2.468]
    assert sheet.rows[0][2] == "7%"
    assert "hidden rows (3)" in sheet.notes[0]
    for column, message in enumerate(["F: its formula gives an error", "G: .* no stored value", "H: .* date"], 4):
        with pytest.raises(InputError, match=f"sheet 'Data', row 3, column {message}"):
            sheet.text(0, column)


def test_formulas_that_were_never_calculated(tmp_path):
    with workbook(tmp_path / "book.xlsx") as (_, page):
        page.write_row("A1", [5, "=A1*2"])
    with pytest.raises(InputError, match="no stored value"):
        read_sheet(tmp_path / "book.xlsx").number(0, 1)


def test_a_calculated_zero_is_a_value(tmp_path):
    path = tmp_path / "book.xlsx"
    with workbook(path) as (book, page):
        book.calc_on_load = False  # as Excel saves it
        page.write_row("A1", [0, "=A1*2"])
    assert read_sheet(path).number(0, 1) == 0


def test_an_archive_whose_two_records_of_a_time_differ(tmp_path):
    path = tmp_path / "book.xlsx"
    with workbook(path) as (_, page):
        page.write("A1", 7)
    content = bytearray(path.read_bytes())
    with zipfile.ZipFile(path) as archive:
        for part in archive.infolist():
            content[part.header_offset + 10] ^= 1  # the time in the local header
    path.write_bytes(content)
    assert read_sheet(path).rows == [["7"]]


def test_merged_hidden_and_annotated_cells_in_ods(tmp_path):
    number = 'office:value-type="float" office:value="2"'
    rows = (
        '<table:table-column/><table:table-column table:visibility="collapse"/><table:table-row>'
        '<table:table-cell office:value-type="string"><office:annotation><text:p>Checked</text:p></office:annotation>'
        f'<text:p>Hold</text:p></table:table-cell><table:table-cell {number} table:number-rows-spanned="2"/>'
        f"</table:table-row><table:table-row><table:table-cell {number}/><table:covered-table-cell/></table:table-row>"
    )
    sheet = read_sheet(write_ods(tmp_path / "a.ods", rows))
    sheet.spread_merged(0)
    assert (sheet.rows, sheet.remarks) == ([["Hold", "2"], ["2", "2"]], ["Checked"])
    assert "hidden columns (B)" in sheet.notes[0]


def test_choice_of_sheet(tmp_path):
    path = tmp_path / "book.xlsx"
    with workbook(path) as (book, _):
        for name in ("Cover", "Room list"):
            book.add_worksheet(name).write("A1", name)
    assert "'Cover' was read" in read_sheet(path).notes[0]
    assert read_sheet(path, "room LIST").rows == read_sheet(path, prefer=["room"]).rows == [["Room list"]]
    with pytest.raises(InputError, match="Did you mean 'Cover'"):
        read_sheet(path, "Covers")


def test_ods(tmp_path):
    row = (
        '<table:table-row><table:table-cell office:value-type="float" office:value="1.5"/>'
        '<table:table-cell office:value-type="percentage" office:value="0.95"/></table:table-row>'
    )
    gap = '<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row>'
    assert read_sheet(write_ods(tmp_path / "a.ods", row + gap)).rows == [["1.5", "95%"]]
    with pytest.raises(InputError, match="limits are"):
        read_sheet(write_ods(tmp_path / "b.ods", row + gap + row))


def test_limits(tmp_path, monkeypatch):
    path = tmp_path / "book.xlsx"
    with workbook(path) as (_, page):
        page.write("A1", 1)
        page.write("XFD1048576", 1)
    with pytest.raises(InputError, match="1,048,576 rows and 16,384 columns"):
        read_sheet(path)
    monkeypatch.setattr(workbooks, "LARGEST_UNPACKED", 1000)
    with pytest.raises(InputError, match="unpacks to over"):
        read_sheet(path)
    monkeypatch.setattr(sheets, "LARGEST_FILE", 1000)
    with pytest.raises(InputError, match="over the limit"):
        read_sheet(path)


def test_a_garbled_xls_is_refused(tmp_path):
    with pytest.raises(InputError, match="damaged"):
        text_sheet(tmp_path, b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + random.Random(1).randbytes(2000))


def test_garbled_workbooks_are_read_or_refused(tmp_path):
    path, chance, refused = tmp_path / "book.xlsx", random.Random(1), 0
    with workbook(path) as (_, page):
        for row, cells in enumerate(ROWS):
            page.write_row(row, 0, [*cells, row])
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for _ in range(150):
        victim = chance.choice(["xl/worksheets/sheet1.xml"] * 8 + list(parts))
        at = chance.randrange(len(parts[victim]))
        garbled = parts[victim][:at] + bytes(chance.choices(b'09AZ-"<', k=2)) + parts[victim][at + 1 :]
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in (parts | {victim: garbled}).items():
                archive.writestr(name, content)
        try:
            read_sheet(path)
        except InputError:
            refused += 1
    assert 0 < refused < 150


def test_semicolons_within_cells_do_not_part_them(tmp_path):
    sheet = text_sheet(tmp_path, "name,at\nAft,10.5; 0; 5\nHold,50; 0; 5\nFore,90; 0; 5\n")
    assert sheet.rows[:2] == [["name", "at"], ["Aft", "10.5; 0; 5"]]
    assert text_sheet(tmp_path, "Ship 12, draft\nx;y, m\n1;2,5\n3;4,5\n5;6,5").separator == ";"
