"""Every command says what is wrong with a catalogue, and leaves its folder as it was."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import click
import pytest

from cage_catalog.cli.main import main
from cage_catalog.store import connect, writing

#: What follows DB, for each command that takes one.
READERS = {
    "bases": [],
    "build": ["1"],
    "export": ["1", "--format", "json"],
    "identify": ["../structure.json"],
    "query": ["SELECT * FROM cages"],
    "select": [],
    "serve": ["--port", "0"],
    "show": ["1"],
    "verify": [],
}
WRITERS = {
    "fit": ["1", "--angle", "J=120", "--angle", "V1=120", "--angle", "V2=120", "--workers", "1"],
    "ingest": ["YI", "--size", "25", "--workers", "1"],
    "predict": ["XI", "--angle", "I=90", "--size", "6", "--workers", "1"],
    "remove": ["JVV", "--yes"],
    "screen": ["O=CC=O", "NCCN", "--size", "4", "--workers", "1"],
}
COMMANDS = READERS | WRITERS
CAGES = [sys.executable, "-c", "from cage_catalog.cli.main import main; main()"]


def execute(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def foreign(path, script="CREATE TABLE cages (bird TEXT)"):
    path.unlink()
    execute(path, script)


def scramble(path, objects="rootpage"):
    """Keep the schema, so that the damage shows only once rows are read."""
    with closing(sqlite3.connect(path)) as connection:
        pages = connection.execute(f"SELECT rootpage FROM sqlite_master WHERE {objects}").fetchall()
        (page_size,) = connection.execute("PRAGMA page_size").fetchone()
    with path.open("r+b") as file:
        for (page,) in pages:
            file.seek((page - 1) * page_size)
            file.write(b"\xff" * 100)


FAULTS = {
    "text": (lambda path: path.write_text("my notes\n" * 50), "not an SQLite file"),
    "truncated": (lambda path: os.truncate(path, path.stat().st_size // 2), "is damaged"),
    "scrambled": (scramble, "is damaged"),
    "table lost": (lambda path: execute(path, "DROP TABLE runs"), "is damaged"),
    "foreign": (foreign, "not a cage catalogue"),
    "foreign with a log": (
        lambda path: foreign(path, "PRAGMA journal_mode = WAL; CREATE TABLE t (x)"),
        "not a cage catalogue",
    ),
    "newer": (lambda path: execute(path, "PRAGMA user_version = 99"), "upgrade cage-catalog"),
    "folder": (lambda path: (path.unlink(), path.mkdir()), "is a folder"),
}


@pytest.fixture
def db(cli, catalogue_path, tmp_path, monkeypatch):
    """A sound catalogue, alone in the working folder."""
    structure = cli("export", catalogue_path, 1, "--format", "json").stdout
    (tmp_path / "structure.json").write_text(structure)
    folder = tmp_path / "work"
    folder.mkdir()
    monkeypatch.chdir(folder)
    shutil.copy(catalogue_path, folder / "my #1?.db")
    yield folder / "my #1?.db"
    folder.chmod(0o700)


def snapshot(db):
    return {file.name: file.is_file() and file.read_bytes() for file in db.parent.iterdir()}


@pytest.fixture
def refused(cli, db, monkeypatch):
    # A server that did start would never return.
    monkeypatch.setattr("uvicorn.Server.run", lambda *_, **__: pytest.fail("it started serving"))

    def check(command, message):
        before = snapshot(db)
        result = cli(command, db.name, *COMMANDS[command])
        assert result.exit_code == 1
        assert db.name in result.stderr and message in result.stderr
        assert snapshot(db) == before

    return check


@pytest.mark.parametrize("fault", ["text", "foreign", "newer", "folder"])
def test_a_bad_file_for_a_spectrum(cli, db, fault):
    damage, message = FAULTS[fault]
    damage(db)
    result = cli("match", db.name, 1, 100.0)
    assert result.exit_code == 1 and message in result.stderr


def test_every_command_with_a_catalogue_is_listed():
    assert set(main.list_commands(click.Context(main))) == {*COMMANDS, "count", "match", "shapes"}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("command", COMMANDS)
def test_a_bad_file(db, refused, command, fault):
    damage, message = FAULTS[fault]
    damage(db)
    refused(command, message)


@pytest.mark.parametrize("command", ["bases", "build", "export", "identify", "select", "show"])
def test_damage_that_shows_after_opening(db, refused, command):
    scramble(db, "type = 'index'")
    refused(command, "is damaged")


@pytest.mark.parametrize("command", [*READERS, "fit", "remove"])
def test_only_ingest_and_predict_make_a_catalogue(db, refused, command):
    db.write_bytes(b"")
    refused(command, "is empty")
    db.unlink()
    refused(command, "does not exist")


@pytest.mark.parametrize("command", COMMANDS)
def test_a_locked_file(db, refused, monkeypatch, command):
    for module in connect, writing:
        monkeypatch.setattr(module, "BUSY_SECONDS", 0.01)
    with closing(sqlite3.connect(db)) as other:
        other.execute("BEGIN EXCLUSIVE")
        refused(command, "is locked")


@pytest.mark.parametrize("command", sorted(READERS.keys() - {"serve", "build"}))
def test_reading_changes_nothing(cli, db, command):
    before = snapshot(db)
    assert cli(command, db.name, *COMMANDS[command]).exit_code == 0
    assert snapshot(db) == before


def test_a_bad_base_leaves_no_catalogue(cli, db):
    db.unlink()
    for arguments in [("new.db", "Y(a,a,a) I(a,a)"), ("new.db", "JVVV"), ("JVV", "new.db")]:
        assert cli("ingest", *arguments, "--size", 6).exit_code == 1
    assert snapshot(db) == {}


def run_with_permissions(db, command):
    """In a process that obeys file modes, as root's own do not."""
    prefix = []
    if os.geteuid() == 0:
        prefix = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"]
        if not shutil.which("setpriv") or subprocess.run([*prefix, "true"]).returncode:
            pytest.skip("root ignores file modes, and setpriv cannot change that here")
    arguments = [*prefix, *CAGES, command, db.name, *COMMANDS[command]]
    return subprocess.run(arguments, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("command", WRITERS)
@pytest.mark.parametrize("what", ["file", "folder"])
def test_a_read_only_catalogue_cannot_be_written(db, command, what):
    (db if what == "file" else db.parent).chmod(0o555)
    before = snapshot(db)
    result = run_with_permissions(db, command)
    assert result.returncode == 1 and "Traceback" not in result.stderr
    assert db.name in result.stderr and "read-only" in result.stderr
    assert snapshot(db) == before


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
def test_a_read_only_catalogue_can_be_read(db, journal):
    execute(db, f"PRAGMA journal_mode = {journal}")
    db.parent.chmod(0o555)
    result = run_with_permissions(db, "bases")
    assert (result.returncode, result.stderr) == (0, "") and "JVV" in result.stdout


def test_an_unreadable_catalogue(db):
    db.chmod(0)
    assert "check the permissions" in run_with_permissions(db, "query").stderr


@pytest.mark.parametrize("command", ["bases", "export", "identify", "query", "select", "show"])
def test_a_closed_pipe_is_silent(db, command):
    reader, writer = os.pipe()
    os.close(reader)
    # Unbuffered output would hide a failure in the flush at exit.
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
    result = subprocess.run(
        [*CAGES, command, db.name, *COMMANDS[command]],
        stdout=writer,
        stderr=subprocess.PIPE,
        env=environment,
        text=True,
    )
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_output_to_a_full_disk():
    with open("/dev/full", "w") as full:
        result = subprocess.run([*CAGES, "bases"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (result.returncode, result.stderr) == (1, "Error: No space left on device\n")
