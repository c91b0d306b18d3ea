"""The quick JSON and CSV writers, against the standard library."""

import csv
import io
import json
import math

import pytest

from pds.documents import compact_json
from pds.report.csv_files import to_csv

NUMBERS = [0.1 + 0.2, 1e-7, -0.0, 5e-324, 1.5e300, 16.0, 3, None]
TEXTS = ["plain", 'a "b"', "a,b", "a\r\nb", "a\nb", "Tørrlast 機関室 🚢", "", None]


@pytest.mark.parametrize("name", ["Tørrlast 🚢", "Infinity pool", "\udc80"])
def test_json_is_ascii_and_keeps_every_value(name):
    document = {"name": name, "numbers": NUMBERS, "texts": TEXTS}
    assert repr(json.loads(compact_json(document).decode("ascii"))) == repr(document)


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_json_refuses_what_is_not_finite(value):
    with pytest.raises(ValueError, match="not JSON compliant"):
        compact_json({"rows": [{"s": value}]})


def test_csv_reads_back_whatever_the_cells_hold():
    rows = [{"x": x, "a,b": text, "met": x == 3} for x, text in zip(NUMBERS, TEXTS, strict=True)] * 100 + [{"late": 1}]
    read = list(csv.DictReader(io.StringIO(to_csv(rows).decode("utf-8-sig"), newline="")))
    assert [float(row["x"]) if row["x"] else None for row in read] == [row.get("x") for row in rows]
    for key in ("a,b", "met", "late"):
        assert [row[key] for row in read] == ["" if row.get(key) is None else str(row[key]) for row in rows]
