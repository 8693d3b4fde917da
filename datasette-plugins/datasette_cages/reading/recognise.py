"""Tell a catalogue from any other database that Datasette serves."""

import os
import sqlite3
from contextlib import closing
from typing import NamedTuple
from weakref import WeakKeyDictionary

from datasette.database import Database

from cage_catalog.errors import CatalogueError
from cage_catalog.store.connect import format_version


class FileState(NamedTuple):
    """Which file has a database's name, and when it was last written."""

    inode: tuple[int, int]
    changed: int


_opened: WeakKeyDictionary[Database, FileState] = WeakKeyDictionary()
_verdicts: WeakKeyDictionary[Database, bool] = WeakKeyDictionary()
# An empty file becomes a catalogue with its first ingest, so it is asked again once it changes.
_empty_since: WeakKeyDictionary[Database, FileState] = WeakKeyDictionary()


def is_catalogue(db: Database | None) -> bool:
    """Return whether this is a catalogue in a format that we know. The answer is remembered."""
    if db is None:
        return False
    if db not in _verdicts:
        _examine(db)
    return _verdicts.get(db, False)


def state_when_opened(db: Database) -> FileState:
    """Return the state of a catalogue's file when it was recognised."""
    return _opened[db]


def file_state(db: Database) -> FileState | None:
    """Return the state of the file that has a database's name now, or None if none has."""
    try:
        status = os.stat(db.path)
    except OSError:
        return None
    return FileState((status.st_dev, status.st_ino), status.st_mtime_ns)


def _examine(db: Database) -> None:
    from datasette_cages import internals  # the plugin's hooks load this module too early for it

    if not (path := internals.file_of(db)):
        _verdicts[db] = False
        return
    state = file_state(db)
    if state is None or _empty_since.get(db) == state:
        return
    try:
        # Through SQLite: closing a plain handle would drop this process's locks on the file.
        with closing(internals.connect(db)) as connection:
            version = format_version(connection, path)
    except CatalogueError:
        _verdicts[db] = False
    except sqlite3.Error:
        return  # Perhaps only locked. Datasette reports whatever lasts.
    else:
        if version:
            _verdicts[db], _opened[db] = True, state
        else:
            _empty_since[db] = state
