"""A pytest plugin: the tests, the examples in docstrings and their processes share a temporary geometry cache."""

import os
import tempfile

import pytest


def pytest_configure(config):
    if not hasattr(config, "workerinput"):
        folder = tempfile.TemporaryDirectory(prefix="floodline-cache-", ignore_cleanup_errors=True)
        config.add_cleanup(folder.cleanup)
        os.environ["FLOODLINE_CACHE_DIR"] = folder.name
        os.environ.pop("FLOODLINE_NO_CACHE", None)


@pytest.fixture
def monkeypatch(monkeypatch):
    """A test that patches the program must neither be served by the cache nor leave anything in it."""
    monkeypatch.setenv("FLOODLINE_NO_CACHE", "1")
    return monkeypatch
