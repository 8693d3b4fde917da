"""How much of each size the catalogue holds, so that nobody takes a part for the whole."""

import sqlite3
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

CoverageRow = dict[str, Any]


@dataclass(frozen=True)
class Scope:
    """The bases and sizes at which a question could have answers, whether or not any is stored."""

    #: SQL on the columns `base` and `size`. With no condition, the question reaches every size.
    conditions: Sequence[str] = ()
    params: Mapping[str, object] = field(default_factory=dict)
    #: The base and the sizes that the question names outright, which may never have been ingested.
    base: str | None = None
    sizes: Sequence[int] = ()


def read_coverage(connection: sqlite3.Connection, base: str) -> list[CoverageRow]:
    """Read the rows of `coverage` for a base, without the sizes that admit no cage."""
    rows = connection.execute(
        "select * from coverage where base = ? and (cages or status != 'complete') order by size",
        [base],
    )
    return [dict(row) for row in rows]


def partial_sizes(connection: sqlite3.Connection, scope: Scope) -> list[CoverageRow]:
    """Return the sizes in scope that are not complete, grouped by what they hold.

    Sizes that are named but were never ingested come last. Their base is empty if none is named.
    """
    where = " and ".join(f"({condition})" for condition in scope.conditions) or "1"
    rows = connection.execute(
        "select base, status, complete_for, size from coverage "
        f"where status != 'complete' and {where} order by base, size",
        dict(scope.params),
    )
    found = [
        {"base": base, "status": status, "complete_for": held, "sizes": [row[3] for row in group]}
        for (base, status, held), group in groupby(map(tuple, rows), key=lambda row: row[:3])
    ]
    runs = connection.execute("select size from runs where base = coalesce(?, base)", [scope.base])
    if missing := sorted(set(scope.sizes) - {size for (size,) in runs}):
        base = scope.base or ""
        found.append({"base": base, "status": "absent", "complete_for": None, "sizes": missing})
    return found
