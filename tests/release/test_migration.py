"""A file of an older format is read as it is, and migrates whole on its first write."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import stored
from cage_catalog import CageWarning, CatalogueError, LimitError, remove
from cage_ingest import fit, ingest, predict, verify

pytestmark = pytest.mark.filterwarnings("ignore::cage_catalog.CageWarning")

TABLES = ("bases", "motifs", "cages", "profiles", "names", "runs")
# Dies between the last statement of the migration and its commit.
KILLED_IN_MIGRATION = """
import os, signal, sys
from sqlite_utils import Database
from cage_ingest import ingest
execute = Database.execute
def dying(db, sql, *rest):
    result = execute(db, sql, *rest)
    if "user_version = 3" in sql:
        os.kill(os.getpid(), signal.SIGKILL)
    return result
Database.execute = dying
ingest(sys.argv[1], "JVV", 3)
"""


def version(path):
    return stored.rows(path, "PRAGMA user_version")[0][0]


def contents(path, like=None):
    """The rows of each table, cut to as many columns as `like` has."""
    rows = {table: stored.rows(path, f"SELECT * FROM {table} ORDER BY rowid") for table in TABLES}
    return {t: [row[: len(like[t][0])] for row in rows[t]] for t in TABLES} if like else rows


def test_every_command_reads_it_unchanged(cli, format_1, tmp_path):
    before = format_1.read_bytes()
    (cage,) = json.loads(
        cli("select", format_1, "--base", "YI", "--name", "Fe4L6", "--json").stdout
    )[:1]
    exported = tmp_path / "cage.json"
    for name, *arguments in (
        ["bases"],
        ["select", "--pareto", "--mirror-once"],
        ["show", cage["id"]],
        ["show", cage["id"], "--json"],
        ["query", "SELECT * FROM coverage"],
        ["export", cage["id"], "-o", exported],
        ["identify", exported],
        ["build", cage["id"], "--smiles", "Y=O=Cc1cc(C=O)cc(C=O)c1", "--smiles", "I=NCCN"],
        ["verify"],
    ):
        result = cli(name, format_1, *arguments)
        assert result.exit_code == 0, result.output
    assert format_1.read_bytes() == before


def test_the_first_write_migrates_it_with_every_row(format_1):
    before = contents(format_1)
    assert ingest(format_1, "JVV", 3)[0].added == 0
    assert version(format_1) == 3
    assert contents(format_1, like=before) == before
    assert not verify(format_1).faults


def test_a_removal_is_a_write_too(format_1):
    assert remove(format_1, "JVV", 3).cages == 2
    assert version(format_1) == 3
    assert not verify(format_1).faults


def test_a_refused_ingest_is_not(format_1):
    with pytest.raises(LimitError):
        ingest(format_1, "JVV", 21)
    assert version(format_1) == 1


@pytest.mark.parametrize("old", [1, 2])
def test_it_survives_a_kill_during_the_migration(old, request):
    path = request.getfixturevalue(f"format_{old}")
    before = contents(path)
    assert subprocess.run([sys.executable, "-c", KILLED_IN_MIGRATION, path]).returncode == -9
    assert not verify(path).faults
    assert (version(path), contents(path)) == (old, before)
    ingest(path, "JVV", 3)
    after = contents(path, like=before)
    assert version(path) == 3 and all({*before[table]} <= {*after[table]} for table in TABLES)


def test_a_table_of_the_users_own_is_never_overwritten(format_1):
    with closing(sqlite3.connect(format_1)) as connection, connection:
        connection.execute("CREATE TABLE fits AS SELECT 'mine' AS note")
    assert not verify(format_1).faults
    with pytest.raises(CatalogueError, match=r"fits already exists.*rename it"):
        ingest(format_1, "JVV", 3)
    assert (version(format_1), stored.rows(format_1, "SELECT * FROM fits")) == (1, [("mine",)])


def test_a_file_of_format_2_keeps_its_predictions_and_their_state(cli, format_2):
    with closing(sqlite3.connect(format_2)) as connection, connection:
        connection.execute("UPDATE mixtures SET covered = NULL WHERE name = 'lantern'")
    old = {table: stored.rows(format_2, f"SELECT * FROM {table}") for table in ("mixtures", "fits")}
    before, listed = format_2.read_bytes(), cli("select", format_2, "--mixture", "lantern")
    assert "unfinished" in listed.stderr and cli("bases", format_2).stdout.count("(unfin") == 1
    assert format_2.read_bytes() == before
    ingest(format_2, "JVV", 3)
    assert version(format_2) == 3 and not verify(format_2).faults
    for table, rows in old.items():
        now = stored.rows(format_2, f"SELECT * FROM {table}")
        assert [row[: len(rows[0])] for row in now] == rows
    assert cli("select", format_2, "--mixture", "lantern").output == listed.output


def test_its_mixtures_have_the_same_chances_before_and_after_it_migrates(cli, format_2):
    def chances():
        listed = json.loads(cli("select", format_2, "--mixture", "lantern", "--json").stdout)
        query = "SELECT mixture, cage, chance FROM fits WHERE chance NOT NULL ORDER BY 1, 2"
        return [row["chance"] for row in listed], cli("query", format_2, query, "--json").stdout

    before = chances()
    assert sum(filter(None, before[0])) == pytest.approx(1) and version(format_2) == 2
    ingest(format_2, "JVV", 3)
    assert chances() == before and version(format_2) == 3


def test_more_cages_can_be_fitted_to_a_mixture_of_format_2(format_2):
    count = stored.rows(format_2, "SELECT count(*) FROM mixtures")
    for name, cage in stored.rows(
        format_2, "SELECT name, min(cage) FROM mixtures JOIN fits ON id = mixture GROUP BY id"
    ):
        assert fit(format_2, cage, mixture=name)[0].mixture.name == name
    assert stored.rows(format_2, "SELECT count(*) FROM mixtures") == count


def test_a_named_prediction_of_release_2_can_be_run_again(cli, format_2):
    ((blocks, fits),) = stored.rows(
        format_2,
        "SELECT blocks, count(*) FROM mixtures JOIN fits ON id = mixture WHERE name = 'lantern'",
    )
    smiles = [block["smiles"] for block in json.loads(blocks).values()]
    command = "predict", format_2, *smiles, "--size", 6, "--workers", 1, "--name", "lantern"
    assert "is taken" in cli(*command, "--credit", 10).stderr
    with pytest.warns(CageWarning, match="kept as 'lantern \\(earlier fit\\)'"):
        predict(format_2, *smiles, sizes=6, workers=1, name="lantern")
    assert cli(*command).exit_code == 0
    query = "SELECT name, count(*) FROM mixtures JOIN fits ON id = mixture GROUP BY name"
    counts = dict(stored.rows(format_2, query))
    assert counts["lantern (earlier fit)"] == fits and counts["lantern"] > 0
    assert not verify(format_2).faults
