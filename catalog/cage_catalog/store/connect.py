"""Open a catalogue for reading, and say what is wrong with a file that is not one."""

import os
import sqlite3
import stat
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from cage_catalog.errors import CatalogueError
from cage_schemas import APPLICATION_ID, FORMAT_VERSION

StrPath = str | os.PathLike[str]

BUSY_SECONDS = 5.0
# A few milliseconds of SQLite's work.
_STEPS_BETWEEN_SIGNALS = 100_000
_TABLES = ("bases", "motifs", "cages", "profiles", "names", "runs")
_FILE = "SELECT CAST(file AS BLOB) FROM pragma_database_list WHERE name = 'main'"
_REMEDY = "restore a copy, or ingest into a new file"
_CAUSES = {
    sqlite3.SQLITE_READONLY_ROLLBACK: (
        "was left in the middle of a write: `cages ingest` or the sqlite3 shell rolls that back"
    ),
    sqlite3.SQLITE_NOTADB: "is not a catalogue: it is not an SQLite file",
    sqlite3.SQLITE_CORRUPT: f"is damaged: {_REMEDY}",
    sqlite3.SQLITE_BUSY: "is locked by another program: try again when that has finished",
    sqlite3.SQLITE_LOCKED: "is locked by another program: try again when that has finished",
    sqlite3.SQLITE_READONLY: "cannot be written: the file or its folder is read-only",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened: check the permissions of the file and its folder",
    sqlite3.SQLITE_FULL: "cannot grow: the disk is full. What was stored is safe",
    sqlite3.SQLITE_IOERR: "met a disk error, which can mean that the disk or a quota is full",
}


@contextmanager
def explained(path: StrPath) -> Iterator[None]:
    """Turn SQLite's errors into a `CatalogueError` that names the file and the cause."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        if _code(error) == sqlite3.SQLITE_INTERRUPT:
            raise KeyboardInterrupt from None
        cause = _CAUSES.get(getattr(error, "sqlite_errorcode", 0)) or _CAUSES.get(_code(error))
        raise CatalogueError(f"{path} {cause}" if cause else f"{path}: {error}") from error


def is_about_file(error: sqlite3.Error) -> bool:
    """Tell whether an error comes from the file or from Ctrl-C, and not from the SQL."""
    return _code(error) in _CAUSES or _code(error) == sqlite3.SQLITE_INTERRUPT


def is_busy(error: sqlite3.Error) -> bool:
    """Tell whether an error comes from another connection's lock."""
    return _code(error) == sqlite3.SQLITE_BUSY


def side_file(path: StrPath, kind: str) -> Path:
    """Return a file such as `wal` or `lock`, which lies beside a catalogue during a write."""
    return Path(f"{Path(path).resolve()}-{kind}")


def allow_interrupt(connection: sqlite3.Connection) -> None:
    """Let Ctrl-C stop a long statement, which `explained` then reports as `KeyboardInterrupt`.

    Python handles a signal only while it runs Python code, and SQLite abandons the statement
    when its progress handler raises.
    """
    connection.set_progress_handler(lambda: 0, _STEPS_BETWEEN_SIGNALS)


def _code(error: sqlite3.Error) -> int:
    # The low byte of an extended result code is the primary code.
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def open_readonly(path: StrPath) -> sqlite3.Connection:
    """Open a connection that cannot write, with rows by column name. Never create the file."""
    file = Path(path)
    _check_is_file(path)
    _refuse_foreign(path)
    with explained(path):
        connection = connect_reader(file)
        try:
            if format_version(connection, path) == 0:
                raise CatalogueError(f"{path} is empty. `cages ingest` makes it a catalogue")
        except BaseException:
            connection.close()
            raise
    connection.row_factory = sqlite3.Row
    allow_interrupt(connection)
    return connection


def _refuse_foreign(path: StrPath) -> None:
    """Refuse another program's database before locking it, which could leave side files."""
    file = Path(path)
    # This look takes no lock, so it could see half of a write.
    if not _has_log(file) and not os.path.exists(side_file(file, "lock")):
        with suppress(sqlite3.Error), closing(_connect(file, "mode=ro&immutable=1")) as connection:
            format_version(connection, path)


def connect_reader(file: Path, *, any_thread: bool = False) -> sqlite3.Connection:
    """Connect to a file that is known to be a catalogue, so as only to read it."""
    return _connect(file, "immutable=1" if is_frozen(file) else "mode=ro", any_thread)


def _connect(file: Path, mode: str, any_thread: bool = False) -> sqlite3.Connection:
    uri = f"{file.resolve().as_uri()}?{mode}"
    return sqlite3.connect(
        uri, uri=True, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=not any_thread
    )


def file_of(connection: sqlite3.Connection) -> Path:
    """Return the file that a connection has open."""
    return Path(os.fsdecode(connection.execute(_FILE).fetchone()[0]))


def _check_is_file(path: StrPath) -> None:
    try:
        mode = os.stat(path).st_mode
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise CatalogueError(f"{path} does not exist. `cages ingest` makes a catalogue") from None
    except OSError as error:
        raise CatalogueError(f"{path} cannot be opened: {error.strerror}") from None
    if not stat.S_ISREG(mode):
        kind = "a folder" if stat.S_ISDIR(mode) else "a pipe or a device"
        raise CatalogueError(f"{path} is {kind}, not a catalogue")


def _has_log(file: Path) -> bool:
    return any(os.path.exists(side_file(file, kind)) for kind in ("wal", "journal"))


def is_frozen(file: Path) -> bool:
    """Tell whether the file must be read as immutable.

    SQLite needs side files to read a database that was left in write-ahead mode, and cannot
    make them in a read-only folder. With no log beside it, such a file is whole as it is.
    """
    return not os.access(file.resolve().parent, os.W_OK) and not _has_log(file)


def format_version(connection: sqlite3.Connection, path: StrPath) -> int:
    """Return the format version, or 0 for an empty file. Refuse foreign, newer and broken files."""
    (application,) = connection.execute("PRAGMA application_id").fetchone()
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    objects = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
    if application != APPLICATION_ID and (application or version or objects):
        raise CatalogueError(f"{path} is an SQLite file, but not a cage catalogue")
    if version > FORMAT_VERSION:
        raise CatalogueError(
            f"{path} has format version {version}, but this release reads up to version "
            f"{FORMAT_VERSION}: upgrade cage-catalog"
        )
    if version:
        _check_tables(connection, objects, path)
    return int(version)


def has_format_3(connection: sqlite3.Connection) -> bool:
    """Tell whether the file has the tables and columns that format 3 added.

    The version decides, because an older file may have a user's own table of such a name.
    """
    return bool(connection.execute("PRAGMA user_version").fetchone()[0] >= 3)


def _check_tables(connection: sqlite3.Connection, objects: set[str], path: StrPath) -> None:
    """Touch each table, so that gross damage shows before a server starts or a write begins."""
    for table in _TABLES:
        if table not in objects:
            raise CatalogueError(f"{path} is damaged, as it has no table {table}: {_REMEDY}")
        connection.execute(f"SELECT max(rowid) FROM {table}").fetchall()
