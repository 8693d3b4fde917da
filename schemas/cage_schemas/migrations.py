"""The steps from an empty file to the current format. A released step never changes."""

import sqlite3
from pathlib import Path

from sqlite_utils import Database, Migrations

from cage_schemas import APPLICATION_ID, FORMAT_VERSION

_SCRIPTS = Path(__file__).parent / "sql"

migrations = Migrations("cage-catalog")


@migrations()
def format_1(db: Database) -> None:
    _run_script(db, "001_catalogue.sql")
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    db.execute("PRAGMA user_version = 1")


@migrations()
def format_2(db: Database) -> None:
    """Add labels and shapes to `motifs`, filters to `runs`, and the tables of predictions."""
    _run_script(db, "002_labels_and_filters.sql")
    _run_script(db, "002_predictions.sql")
    db.execute("PRAGMA user_version = 2")


@migrations()
def format_3(db: Database) -> None:
    """Run every script of format 3, in the order of their names. None touches `cages`."""
    for script in sorted(_SCRIPTS.glob("003_*.sql")):
        _run_script(db, script.name)
    db.execute("PRAGMA user_version = 3")


def migrate(connection: sqlite3.Connection, version: int = FORMAT_VERSION) -> None:
    """Apply the pending steps up to a format version: all of them or, on any failure, none."""
    db = Database(connection, execute_plugins=False)
    with db.atomic():
        migrations.apply(db, stop_before=f"format_{version + 1}")


def _run_script(db: Database, name: str) -> None:
    # One statement at a time, because `executescript` would commit the open transaction.
    statement = ""
    for line in (_SCRIPTS / name).read_text("utf-8").splitlines(True):
        statement += line
        if sqlite3.complete_statement(statement):
            db.execute(statement)
            statement = ""
