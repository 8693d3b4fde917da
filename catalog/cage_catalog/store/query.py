"""Run a user's SQL so that it can only read."""

import re
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cage_catalog.errors import CatalogueError, InputError
from cage_catalog.store.chances import provide_chances
from cage_catalog.store.connect import (
    StrPath,
    allow_interrupt,
    connect_reader,
    explained,
    file_of,
    is_about_file,
)
from cage_catalog.store.mixtures import warn_unfinished
from cage_catalog.store.screens import warn_unfinished_screens
from cage_catalog.store.streaming import RowStream
from cage_catalog.text.messages import suggestion, warn

_READ_ACTIONS = {
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_RECURSIVE,
}
_UNSAFE_FUNCTIONS = {"load_extension", "fts3_tokenizer"}
# The argument of these pragmas says what to look at.
_INSPECTING = {
    *("table_info", "table_xinfo", "table_list", "index_info", "index_xinfo", "index_list"),
    *("foreign_key_list", "foreign_key_check", "integrity_check", "quick_check"),
}
# These report a value, and would set it if they had an argument.
_REPORTING = {
    *("application_id", "user_version", "schema_version", "journal_mode", "encoding"),
    *("page_count", "page_size", "freelist_count", "database_list"),
    *("compile_options", "function_list"),
}
_WHOLE_DIVISION = re.compile(r"sparsity\s*[<>=!]+\s*(\d{1,9})\s*/\s*(\d{1,9})(?![\d.])", re.I)


@dataclass(frozen=True)
class QueryResult:
    """The columns and rows of a statement."""

    columns: tuple[str, ...]
    #: Fetched as they are asked for, while the connection is open.
    rows: Iterator[tuple[Any, ...]]
    #: The tables that it reads.
    tables: set[str | None]


def run_query(
    connection: sqlite3.Connection,
    sql: str,
    parameters: Mapping[str, object] | Sequence[object] = (),
    *,
    with_chances: bool = True,
) -> QueryResult:
    """Run one statement that reads. Bad SQL, and any that would write, raises `InputError`.

    It runs on a connection of its own, so that a caller who takes the rows slowly stops no writer.
    `with_chances=False` is for SQL that has `chance_sql` written into it.
    """
    file = file_of(connection)
    with explained(file):
        own = connect_reader(file, any_thread=True)
    try:
        allow_interrupt(own)
        if with_chances and "chance" in sql.lower():
            with explained(file):
                provide_chances(own)
        with _sql_errors(connection, file), _reading_only(own) as tables:
            cursor = own.execute(sql, parameters)
        if cursor.description is None:
            raise InputError("the SQL selects nothing: try SELECT * FROM cages LIMIT 10")
    except BaseException:
        own.close()
        raise
    columns, stream = tuple(column[0] for column in cursor.description), RowStream(cursor, file)
    return QueryResult(columns, _rows(stream, connection, file), tables)


def warn_about_sql(
    connection: sqlite3.Connection, path: StrPath, sql: str, result: QueryResult
) -> None:
    """Warn of what could mislead in the result of a user's own SQL."""
    if match := _WHOLE_DIVISION.search(sql):
        top, bottom = match.groups()
        warn("", f"SQL rounds {top}/{bottom} down to a whole number: write {top}.0/{bottom}")
    if result.tables & {"fits", "mixtures"}:
        with explained(path), suppress(CatalogueError):  # SQL may look into a damaged mixture
            warn_unfinished(connection, path)
    if "screen_mixtures" in result.tables:
        with explained(path), suppress(CatalogueError):
            warn_unfinished_screens(connection, path)


def _rows(stream: RowStream, owner: sqlite3.Connection, file: Path) -> Iterator[tuple[Any, ...]]:
    with _sql_errors(owner, file), closing(stream):
        for row in stream:
            _ = owner.total_changes  # which raises an error if the catalogue has been closed
            yield row


def _is_allowed(action: int, first: str | None, second: str | None) -> bool:
    if action == sqlite3.SQLITE_FUNCTION:
        return (second or "").lower() not in _UNSAFE_FUNCTIONS
    if action == sqlite3.SQLITE_PRAGMA:
        pragma = (first or "").lower()
        return pragma in _INSPECTING or (pragma in _REPORTING and second is None)
    # SQLite asks this when it first meets json_each. It refuses a real update of the schema itself.
    return action in _READ_ACTIONS or (action == sqlite3.SQLITE_UPDATE and first == "sqlite_master")


@contextmanager
def _reading_only(connection: sqlite3.Connection) -> Iterator[set[str | None]]:
    """Refuse all but reads, and gather the names of the tables that are read.

    A read-only connection could still attach, or VACUUM INTO a file.
    """
    refused, tables = False, set()

    def authorize(action: int, first: str | None, second: str | None, *_: str | None) -> int:
        nonlocal refused
        if action == sqlite3.SQLITE_READ:
            tables.add(first)
        if _is_allowed(action, first, second):
            return sqlite3.SQLITE_OK
        refused = True
        return sqlite3.SQLITE_DENY

    connection.set_authorizer(authorize)
    try:
        yield tables
    except sqlite3.DatabaseError:
        if not refused:
            raise
        raise InputError(
            "a query is read-only: it cannot write, attach, vacuum, load extensions or set "
            "pragmas. `cages remove` deletes cages"
        ) from None
    finally:
        connection.set_authorizer(None)


@contextmanager
def _sql_errors(connection: sqlite3.Connection, path: StrPath) -> Iterator[None]:
    with explained(path):
        try:
            yield
        except sqlite3.Error as error:
            if is_about_file(error):
                raise
            raise InputError(f"the SQL failed: {error}{_advice(connection, str(error))}") from None
        except (UnicodeError, OverflowError) as error:
            raise InputError(f"SQLite cannot take this SQL or its parameters: {error}") from None


def _advice(connection: sqlite3.Connection, message: str) -> str:
    if "You did not supply" in message:
        return " On the command line, give it as -p NAME VALUE"
    if not message.startswith(("no such table: ", "no such column: ")):
        return ""
    listing = "FROM sqlite_master AS t, pragma_table_info(t.name) AS c WHERE t.name NOT GLOB '_*'"
    names = connection.execute(f"SELECT t.name, c.name {listing}").fetchall()
    if message.startswith("no such table"):
        return f". The tables and views are {', '.join(sorted({table for table, _ in names}))}"
    wanted = re.split("[ .]", message)[-1]
    hint = suggestion(wanted, {column for _, column in names} - {wanted})
    return f".{hint}" if hint else ""
