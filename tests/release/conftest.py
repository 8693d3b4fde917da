import sqlite3
from contextlib import closing
from pathlib import Path

import pytest


def restore(script, path):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(Path(__file__).with_name(script).read_text("utf-8"))
    return path


@pytest.fixture
def format_1(tmp_path):
    """A catalogue of the first release."""
    return restore("format-1.sql", tmp_path / "old.db")


@pytest.fixture
def format_2(tmp_path):
    """A catalogue of the second release."""
    return restore("format-2.sql", tmp_path / "two.db")


@pytest.fixture
def format_3(tmp_path):
    """A catalogue of the third release."""
    return restore("format-3.sql", tmp_path / "three.db")
