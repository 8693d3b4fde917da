"""Work out which bases and sizes a visitor's own SQL asks about.

Where there is any doubt the answer is all of them: a needless notice is better than a missing one.
"""

import re
import sqlite3
from collections.abc import Mapping
from contextlib import suppress

from datasette_cages.reading.coverage import Scope

_COMMENT_OR_TEXT = re.compile(r"--[^\n]*|/\*.*?\*/|('[^']*')", re.S)
_VALUE = r"(?:[0-9]+|'[^']*'|:[a-z]\w*)"
_TEST = (
    rf"\s*(?:[<>=]=?|!=)\s*{_VALUE}"
    rf"|\s+in\s*\(\s*{_VALUE}(?:\s*,\s*{_VALUE})*\s*\)"
    rf"|\s+between\s+{_VALUE}\s+and\s+{_VALUE}"
)
_END = r"(?=\s+(?:and|group|order|limit)\b|[\s;]*$)"
_CONDITION = re.compile(rf"\b(?:where|and)\s+((?:base|size)(?:{_TEST})){_END}", re.I)
#: With one of these, a row need not meet every condition that follows `where`.
_ALTERNATIVES = re.compile(r"\b(?:or|case|having)\b|\bselect\b.*\bselect\b", re.I | re.S)


def tables_read(connection: sqlite3.Connection, sql: str, params: Mapping[str, str]) -> set[str]:
    """Return the tables that a query reads, also through views, without running it."""
    tables = set()

    def note(action: int, table: str | None, *_: str | None) -> int:
        if action == sqlite3.SQLITE_READ and table:
            tables.add(table.lower())
        return sqlite3.SQLITE_OK

    connection.set_authorizer(note)
    try:
        with suppress(sqlite3.Error):  # such as a query that starts with `explain` already
            connection.execute(f"explain {sql}", dict(params)).close()
    finally:
        connection.set_authorizer(None)
    return tables


def sql_scope(sql: str, params: Mapping[str, str]) -> Scope:
    """Return the scope of a query, from the plain conditions on `base` and `size` that it has."""
    sql = _COMMENT_OR_TEXT.sub(lambda match: match[1] or " ", sql)
    # The same text with every string blanked, so that no word inside one is taken for SQL.
    bare = re.sub(r"'([^']*)'", lambda match: f"'{' ' * len(match[1])}'", sql)
    where = re.search(r"\bfrom\b.*?\b(where)\b", bare, re.I | re.S)
    if where is None or _ALTERNATIVES.search(bare):
        return Scope()
    conditions = [
        sql[match.start(1) : match.end(1)]
        for match in _CONDITION.finditer(bare, where.start(1))
        if bare.count("(", 0, match.start()) == bare.count(")", 0, match.start())
    ]
    return Scope(conditions, params)
