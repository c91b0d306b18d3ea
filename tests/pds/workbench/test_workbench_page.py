"""The workbench in a real browser."""

import pytest

pytestmark = pytest.mark.long


def test_the_page_shows_a_verdict(serve, visit, copy_example):
    bench = visit(serve(copy_example("wfsv")))
    bench.settle()
    assert bench.verdict == "COMPLIES"
    assert 0 < float(bench.attained) <= 1
