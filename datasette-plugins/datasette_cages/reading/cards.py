"""Cages with their common names, as the galleries show them."""

import json
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass

from cage_catalog.cage import Cage
from cage_catalog.store.bases import read_bases
from cage_catalog.store.lookup import read_cage


@dataclass(frozen=True)
class Card:
    """A cage with the names that the visitor may see."""

    cage: Cage
    names: list[str]


def read_cards(connection: sqlite3.Connection, ids: Iterable[int], with_names: bool) -> list[Card]:
    """Read the cages with these ids, in order. Not every visitor may see their names."""
    bases = read_bases(connection)
    rows = connection.execute(
        "select cages.* from json_each(?) as wanted "
        "cross join cages on cages.id = wanted.value order by wanted.key",
        [json.dumps(list(ids))],
    )
    return [card_of(connection, read_cage(bases, row), with_names) for row in rows.fetchall()]


def card_of(connection: sqlite3.Connection, cage: Cage, with_names: bool) -> Card:
    """Read a cage's stored names."""
    if not with_names:
        return Card(cage, [])
    rows = connection.execute(
        "select name from names where base = ? and signature = ? order by rowid",
        [cage.base.name, cage.signature],
    )
    return Card(cage, [name for (name,) in rows])
