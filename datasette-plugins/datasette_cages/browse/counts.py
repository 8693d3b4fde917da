"""Exact counts of the selected cages, in all and for each value of a summarised column.

SQLite says which profiles are selected, and with how many cages. Their values are cached in memory
between requests, because fetching them takes far longer than adding them up.
"""

import json
import sqlite3
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from datasette.database import Database
from numpy.typing import NDArray

from datasette_cages.browse.filters import RowFilter
from datasette_cages.display.columns import SUMMARISED
from datasette_cages.internals import sqlite_timelimit

Integers = NDArray[np.int64]
# A profile's values never change. Its id can be reused, but only after a removal and a new run.
_FINGERPRINT = (
    "select (select count(*) from profiles), (select max(id) from profiles)",
    "select id, base, size, method, filter, rooted_count, started from runs",
)


@dataclass(frozen=True)
class _Profiles:
    fingerprint: list[tuple[Any, ...]]
    #: Ascending.
    ids: Integers
    #: For each column, its distinct values, and for each profile the index of its value.
    columns: dict[str, tuple[list[Any], Integers]]


_cache: WeakKeyDictionary[Database, _Profiles] = WeakKeyDictionary()


@dataclass(frozen=True)
class CageCounts:
    """How many cages a filter selects in each profile."""

    profiles: _Profiles
    #: The selected profiles, as indices, and the number of selected cages in each.
    selected: Integers
    cages: Integers

    @property
    def total(self) -> int:
        """Return the number of selected cages."""
        return int(self.cages.sum())

    def by_value(self, column: str) -> dict[Any, int]:
        """Count the cages with each value. As in Datasette's facets, NULL is left out."""
        values, codes = self.profiles.columns[column]
        sums = np.zeros(len(values), np.int64)
        np.add.at(sums, codes[self.selected], self.cages)
        pairs = zip(values, sums.tolist(), strict=True)
        return {value: count for value, count in pairs if count and value is not None}


def count_cages(
    connection: sqlite3.Connection, db: Database, row_filter: RowFilter, limit_ms: int
) -> CageCounts | None:
    """Count from the summary, or else in one pass over the table. Return None on a time-out."""
    profiles = _profiles(connection, db)
    if row_filter.summarised:
        rows = f"select id, cages from profiles as cages where {row_filter.where}"
    else:
        # The + keeps SQLite from walking the index on profile, which visits rows out of order.
        rows = (
            "select profile as id, count(*) as cages "
            f"from cages where {row_filter.where} group by +profile having profile not null"
        )
    sql = f"select json_group_array(id), json_group_array(cages) from ({rows})"
    try:
        with nullcontext() if row_filter.summarised else sqlite_timelimit(connection, limit_ms):
            arrays = connection.execute(sql, row_filter.params).fetchone()
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_INTERRUPT:
            raise
        return None
    ids, cages = (np.array(json.loads(array), np.int64) for array in arrays)
    return CageCounts(profiles, np.searchsorted(profiles.ids, ids), cages)


def _profiles(connection: sqlite3.Connection, db: Database) -> _Profiles:
    fingerprint = [tuple(row) for sql in _FINGERPRINT for row in connection.execute(sql)]
    cached = _cache.get(db)
    if cached is None or cached.fingerprint != fingerprint:
        names = ["id", *SUMMARISED]
        rows = connection.execute(f"select {', '.join(names)} from profiles order by id").fetchall()
        values = {name: [row[index] for row in rows] for index, name in enumerate(names)}
        ids = np.array(values.pop("id"), np.int64)
        cached = _cache[db] = _Profiles(fingerprint, ids, {k: _coded(v) for k, v in values.items()})
    return cached


def _coded(values: list[Any]) -> tuple[list[Any], Integers]:
    codes = {value: code for code, value in enumerate(dict.fromkeys(values))}
    return list(codes), np.array([codes[value] for value in values], np.int64)
