"""The filters of `cages select` that are not about a column, as SQL on the table `cages`.

`select`'s own code reads them and writes their SQL, so the two cannot disagree.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from datasette.database import Database

from cage_catalog.errors import InputError
from cage_catalog.selection.arguments import read_criteria
from cage_catalog.selection.criteria import Criteria
from cage_catalog.selection.isomers import Isomers, find_isomers
from cage_catalog.selection.shared_sql import ON_PARETO_FRONT, mirror_once, pareto_tables
from cage_catalog.selection.sql import SelectionSql
from cage_catalog.store.mixtures import mixture_rows
from datasette_cages.reading.predictions import stored_mixture


class Option(NamedTuple):
    """How the pages offer a keyword of `Catalogue.select`. Its argument is `_KEYWORD`."""

    label: str
    #: Empty for a switch.
    example: str = ""
    #: Whether it needs a mixture.
    of_fit: bool = False


OPTIONS = {
    "ring": Option("Ring round hubs", "cis"),
    "environments": Option("Environments", "L=1"),
    "formula": Option("Motif counts", "Y=4"),
    "mixture": Option("Fits the mixture", "name or id", of_fit=True),
    "min_chance": Option("Chance ≥", "0.2", of_fit=True),
    "max_strain": Option("Strain ≤", "5", of_fit=True),
    "max_score": Option("Score ≤", "0", of_fit=True),
    "min_cavity": Option("Fit cavity ≥", "6", of_fit=True),
    "max_cavity": Option("Fit cavity ≤", "12", of_fit=True),
    "min_window": Option("Fit window ≥", "3", of_fit=True),
    "max_window": Option("Fit window ≤", "8", of_fit=True),
    "observed": Option("Observed in a structure"),
    "mirror_once": Option("One of each mirror pair"),
    "pareto": Option("Only the Pareto front"),
}

# Each page of rows asks again, and a whole CSV is many pages. So the last search is remembered.
_last_search: WeakKeyDictionary[Database, tuple[object, Isomers | None]] = WeakKeyDictionary()
_CONTENT = "select id, started, (select sum(cages) from profiles) from runs"


def read_options(connection: sqlite3.Connection, typed: Mapping[str, str]) -> Criteria:
    """Read the text of some `OPTIONS`, by keyword."""
    if "mixture" in typed:
        stored_mixture(connection, typed["mixture"])  # its error is worded for a page
    elif any(OPTIONS[name].of_fit for name in typed) and mixture_rows(connection, "limit 2")[1:]:
        raise InputError("the figures of a fit depend on the mixture: choose one")
    return read_criteria(connection, defaultdict(lambda: None, typed))


def selected_cages(
    connection: sqlite3.Connection,
    db: Database,
    criteria: Criteria,
    profiles: str,
    params: dict[str, object],
) -> str:
    """Return a condition for the cages that meet the criteria, the Pareto front aside.

    Rings and environments are found by decoding cages. That is done only at the bases and sizes
    of the profiles that meet the SQL condition `profiles`, which has the parameters `params`.
    """
    query = f"select distinct base, size from profiles as cages where {profiles}"
    places = connection.execute(query, params).fetchall()
    places = [(base, size) for base, size in places if base in (criteria.bases or [base])]
    if not places:
        return "0"
    bases, sizes = (tuple(sorted(set(values))) for values in zip(*places, strict=True))
    # Of two fitted mirror images `select` keeps the better. See `one_of_each_pair` for the others.
    once = criteria.mirror_once and criteria.mixture is not None
    criteria = replace(criteria, bases=bases, sizes=sizes, pareto=False, mirror_once=once)
    rows = SelectionSql(criteria, _isomers(connection, db, criteria)).rows()
    return f"id in (select id from (\n{rows.removesuffix(';')}\n))"


def on_pareto_front(where: str, table: str) -> str:
    """Return a condition for the Pareto front of the rows of `table` that meet `where`."""
    tables = pareto_tables(f"from {table} as cages where {where}")
    return f"{ON_PARETO_FRONT.removesuffix('front')}(with {tables}\nselect * from front)"


def one_of_each_pair(where: str) -> str:
    """Return a condition that drops one of two mirror images, if both meet `where`."""
    return mirror_once("cages", f"exists (select 1 from cages where id = mirror.id and {where})")


def _isomers(connection: sqlite3.Connection, db: Database, criteria: Criteria) -> Isomers | None:
    if criteria.mixture is not None:  # only its fitted cages are decoded, and they are few
        return find_isomers(connection, criteria)
    question = criteria, [tuple(row) for row in connection.execute(_CONTENT)]
    last = _last_search.get(db)
    if last is None or last[0] != question:
        last = _last_search[db] = question, find_isomers(connection, criteria)
    return last[1]
