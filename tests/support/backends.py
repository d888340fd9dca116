"""Marks for a test that needs the `site` fixture on one back end only."""

import pytest

on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])
on_postgresql = pytest.mark.parametrize("backend", ["postgresql"])
