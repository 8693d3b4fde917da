import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing

import pytest

from cage_catalog import InputError
from cage_catalog.store.connect import open_readonly
from cage_catalog.store.query import run_query

FOR_EVER = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "
WRITES = [
    "DELETE FROM cages",
    "WITH x AS (SELECT 1) UPDATE cages SET size = 0 RETURNING id",
    "INSERT INTO bases VALUES ('x', '', '')",
    "DROP TABLE cages",
    "ALTER TABLE cages ADD COLUMN x",
    "CREATE TEMP TABLE t AS SELECT 1",
    "UPDATE sqlite_master SET sql = ''",
    "ATTACH 'other.db' AS other",
    "ATTACH ':memory:' AS other",
    "VACUUM",
    "VACUUM INTO 'other.db'",
    "ANALYZE",
    "REINDEX",
    "BEGIN EXCLUSIVE",
    "PRAGMA user_version = 7",
    "PRAGMA journal_mode(wal)",
    "PRAGMA writable_schema = 1",
    "PRAGMA wal_checkpoint",
    "SELECT load_extension('other')",
    "SELECT 1; DELETE FROM cages",
]


@pytest.fixture
def rows(cli, catalogue_path):
    def query(*arguments):
        result = cli("query", catalogue_path, *arguments, "--json")
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return query


def test_table_csv_and_json(cli, catalogue_path, rows):
    sql = "SELECT size, count(*) AS n FROM cages WHERE base = 'JVV' GROUP BY 1;"
    assert rows(sql) == [{"size": 3, "n": 2}, {"size": 6, "n": 19}, {"size": 9, "n": 236}]
    assert cli("query", catalogue_path, sql, "--csv").stdout == "size,n\n3,2\n6,19\n9,236\n"
    assert cli("query", catalogue_path, sql).stdout.endswith("   6   19\n   9  236\n")
    assert cli("query", catalogue_path, sql, "--csv", "--json").exit_code == 2


def test_parameters_are_values(rows):
    sql = """SELECT size FROM cages WHERE base = :base AND sparsity >= :s
        GROUP BY size HAVING count(*) > :n"""
    assert rows(sql, "-p", "base", "JVV", "-p", "s", "2/3", "-p", "n", "19") == [{"size": 9}]
    for text, value in [("' OR 1 --", "' OR 1 --"), ("007", "007"), ("-3", -3), ("0.40", 0.4)]:
        assert rows("SELECT :x AS x", "-p", "x", text) == [{"x": value}]


@pytest.mark.parametrize(
    "sql",
    [
        *(f"SELECT * FROM {view} LIMIT 1" for view in ["coverage", "cage_faces", "cage_motifs"]),
        FOR_EVER + "SELECT i FROM n LIMIT 3",
        "PRAGMA table_info(cages)",
        "PRAGMA user_version",
        "SELECT name FROM pragma_table_info('runs')",
        "EXPLAIN QUERY PLAN SELECT * FROM cages",
    ],
)
def test_every_way_of_reading_works(rows, sql):
    assert rows(sql)


@pytest.mark.parametrize("connect", [open_readonly, sqlite3.connect])
@pytest.mark.parametrize("sql", WRITES)
def test_nothing_is_written_even_on_a_writable_connection(
    catalogue_path, tmp_path, monkeypatch, sql, connect
):
    monkeypatch.chdir(tmp_path)
    copy = tmp_path / "cages.db"
    shutil.copy(catalogue_path, copy)
    before = copy.read_bytes()
    with closing(connect(copy)) as connection, pytest.raises(InputError):
        list(run_query(connection, sql).rows)
    assert os.listdir() == ["cages.db"]
    assert copy.read_bytes() == before


def test_the_connection_is_left_as_it_was(catalogue_path):
    with closing(open_readonly(catalogue_path)) as connection:
        first = run_query(connection, "SELECT id FROM cages WHERE id <= ? ORDER BY id", [3])
        assert next(first.rows) == (1,)
        with pytest.raises(InputError, match="read-only"):
            run_query(connection, "PRAGMA cache_size = 10")
        connection.execute("PRAGMA cache_size = 10")
        assert (first.columns, list(first.rows)) == (("id",), [(2,), (3,)])


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("SELEC 1", "syntax error"),
        ("-- nothing", "selects nothing"),
        ("SELECT * FROM cage", "The tables and views are bases,"),
        ("SELECT sparcity FROM cages", "Did you mean sparsity?"),
        ("SELECT :size", "-p NAME VALUE"),
        ("DELETE FROM cages", "read-only"),
        ("SELECT json(iif(id < 5, '1', '{')) FROM cages", "malformed JSON"),
        ("SELECT CAST(x'ff' AS TEXT)", "decode"),
        ("SELECT '\udcff'", "cannot take"),
    ],
)
def test_bad_sql_is_explained(cli, catalogue_path, sql, message):
    result = cli("query", catalogue_path, sql)
    assert result.exit_code == 1
    assert message in result.stderr


def test_a_whole_number_division_is_pointed_out(cli, catalogue_path):
    sql = "SELECT count(*) FROM cages WHERE sparsity >= "
    assert "write 2.0/3" in cli("query", catalogue_path, sql + "2/3").stderr
    assert cli("query", catalogue_path, sql + "2/3.0").stderr == ""


# Once imported, Datasette has sqlite3 report what its callbacks raise.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_stops_a_statement(catalogue_path):
    with closing(open_readonly(catalogue_path)) as connection:
        press = threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
        previous = signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            with pytest.raises(KeyboardInterrupt):
                press.start()
                run_query(connection, FOR_EVER + "SELECT count(*) FROM n")
        finally:
            signal.signal(signal.SIGINT, previous)


def test_no_slow_library_is_imported(catalogue_path):
    script = (
        "import sys; from cage_catalog.cli.main import main\n"
        "main(['query', sys.argv[1], 'SELECT 1', '--csv'], standalone_mode=False)\n"
        "print({'numpy', 'numba', 'sqlite_utils', 'datasette', 'networkx'} & set(sys.modules))"
    )
    output = subprocess.check_output([sys.executable, "-c", script, catalogue_path], text=True)
    assert output == "1\n1\nset()\n"
