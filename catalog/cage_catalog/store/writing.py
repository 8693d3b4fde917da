"""Open a catalogue for writing: one writer at a time, and a single plain file afterwards."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from cage_catalog.errors import CatalogueError
from cage_catalog.store.chances import store_chances
from cage_catalog.store.connect import (
    BUSY_SECONDS,
    StrPath,
    explained,
    format_version,
    is_about_file,
    is_busy,
    side_file,
)
from cage_catalog.text.messages import warn
from cage_schemas import FORMAT_VERSION

CACHE_BYTES = 256 * 2**20
_PAGE_BYTES = 16384
_RETRY_SECONDS = 0.2
#: How long to wait for another program to stop reading.
_READER_SECONDS = 600

#: Each lock file that this process holds, with the thread that holds it.
_holders: set[tuple[Path, int]] = set()


@contextmanager
def open_writable(path: StrPath, *, upgrade: bool = True) -> Iterator[sqlite3.Connection]:
    """Open a catalogue as its one writer, creating or migrating it if need be.

    The file is in write-ahead mode for the duration, so that others can go on reading it. A caller
    that may yet decide not to write passes `upgrade=False`, and later calls `upgrade_format`.
    """
    file = Path(path).resolve()
    check_writable(path)
    with (
        writer_turn(path),
        explained(path),
        closing(_connect(file)) as connection,
    ):
        connection.row_factory = sqlite3.Row
        if not format_version(connection, path):
            connection.execute(f"PRAGMA page_size = {_PAGE_BYTES}")
            upgrade_format(connection, path)
        _start_log(connection, path)
        connection.execute("PRAGMA synchronous = NORMAL")
        connection.execute(f"PRAGMA cache_size = -{CACHE_BYTES // 1024}")
        try:
            if upgrade:
                upgrade_format(connection, path)
            yield connection
        finally:
            _settle(connection)


def _connect(file: Path) -> sqlite3.Connection:
    """Connect to a file. A new one must not take up the log of a deleted one of the same name."""
    for kind in () if os.path.exists(file) else ("wal", "shm"):
        with suppress(OSError):
            os.unlink(side_file(file, kind))
    return sqlite3.connect(file, timeout=BUSY_SECONDS, isolation_level=None)


def upgrade_format(connection: sqlite3.Connection, path: StrPath) -> None:
    """Migrate a catalogue to the current format, in one transaction, and update its chances."""
    if format_version(connection, path) != FORMAT_VERSION:
        _migrate(connection, path)
    with transaction(connection):
        store_chances(connection)


def _migrate(connection: sqlite3.Connection, path: StrPath) -> None:
    from cage_schemas.migrations import migrate  # slow to import, and rarely needed

    try:
        migrate(connection)
    except sqlite3.OperationalError as error:
        if is_about_file(error):
            raise
        raise CatalogueError(
            f"{path} cannot be brought to format version {FORMAT_VERSION} ({error}), and is left "
            "as it was. If you added a table or column of that name, rename it"
        ) from error


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    """Commit everything in the block, or nothing."""
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        yield


def check_writable(path: StrPath) -> None:
    """Refuse a path at which no catalogue can be written."""
    file = Path(path).resolve()
    if os.path.isdir(file):
        raise CatalogueError(f"{path} is a folder: name a file, such as cages.db")
    if not os.path.isdir(file.parent):
        raise CatalogueError(f"{path} cannot be made: the folder {file.parent} does not exist")
    if not os.access(file.parent, os.W_OK) or (
        os.path.exists(file) and not os.access(file, os.W_OK)
    ):
        raise CatalogueError(f"{path} cannot be written: the file or its folder is read-only")


@contextmanager
def writer_turn(path: StrPath) -> Iterator[None]:
    """Be a catalogue's one writer during the block. If there is another, say so and wait.

    SQLite's own lock lasts one transaction, and a run is many. The system releases this one when
    its holder dies. A thread that has its turn may enter again.
    """
    file = side_file(path, "lock")
    holder = file, threading.get_ident()
    if holder in _holders:
        yield
        return
    lock = _try_lock(file, path)
    if lock is None:
        warn("", f"{path} is being written by another `cages` command: waiting for it to finish")
    while lock is None:
        time.sleep(_RETRY_SECONDS)
        lock = _try_lock(file, path)
    _holders.add(holder)
    try:
        yield
    finally:
        _holders.discard(holder)
        with suppress(OSError):
            os.unlink(file)
        lock.release()


def _try_lock(file: Path, path: StrPath) -> BaseFileLock | None:
    """Take the lock if it is free.

    Each writer deletes the lock's file as it leaves. A lock on a file that was deleted meanwhile
    keeps nobody out, so the name must lead to one file before and after.
    """
    lock = FileLock(file)
    try:
        with open(file, "ab") as before:
            lock.acquire(timeout=0)
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(before.fileno()), os.stat(file)):
                    return lock
    except Timeout:
        return None
    except OSError as error:
        raise CatalogueError(f"{path} cannot be written: {error.strerror}") from error
    lock.release()
    return None


def _start_log(connection: sqlite3.Connection, path: StrPath) -> None:
    """Enter write-ahead mode, which needs a moment in which nobody reads.

    Our own readers step aside when they see the writer's lock. Another program's must finish.
    """
    start, told = time.monotonic(), False
    # New readers are kept out during each attempt, so it must be short.
    connection.execute(f"PRAGMA busy_timeout = {_RETRY_SECONDS * 1000:.0f}")
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL").fetchall()
            break
        except sqlite3.OperationalError as error:
            waited = time.monotonic() - start
            if not is_busy(error) or waited > _READER_SECONDS:
                raise
        if waited > BUSY_SECONDS and not told:
            warn("", f"{path} is in use by another program: waiting for it to finish")
            told = True
        time.sleep(_RETRY_SECONDS)
    connection.execute(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000:.0f}")


def _settle(connection: sqlite3.Connection) -> None:
    """Move the log into the file, and leave write-ahead mode unless a reader still has it open."""
    with suppress(sqlite3.OperationalError):
        connection.rollback()
        connection.execute("PRAGMA busy_timeout = 1000")
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        connection.execute("PRAGMA busy_timeout = 0")
        connection.execute("PRAGMA journal_mode = DELETE")
