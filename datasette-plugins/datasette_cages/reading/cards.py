"""Cages with their common names, as the galleries show them."""

import json
import re
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass, field

from cage_catalog.atoms.record import MoleculeRecord
from cage_catalog.cage import Cage
from cage_catalog.model.mixture import Mixture
from cage_catalog.store.bases import read_bases
from cage_catalog.store.lookup import read_cage
from cage_catalog.text.mixtures import mixture_formula, mixture_names
from datasette_cages.display.values import formula_shown


@dataclass(frozen=True)
class Card:
    """A cage with the names that the visitor may see."""

    cage: Cage
    #: The stored names of its shape.
    names: list[str]
    #: The mixture that the cage is shown in. It decides how the formula and the names are written.
    mixture: Mixture | None = field(default=None, kw_only=True)
    #: The record of the observation that is shown of it, if any.
    observed: MoleculeRecord | None = field(default=None, kw_only=True)

    @property
    def formula(self) -> str:
        """Return the formula as it is shown: in a mixture, with the blocks in the user's order."""
        if self.mixture is None:
            return formula_shown(self.cage.base, self.cage.formula)
        return mixture_formula(self.mixture, self.cage.formula)

    @property
    def shown_names(self) -> list[str]:
        """Return the names as they are shown: in a mixture, M is the metal."""
        if self.mixture is None:
            # In a stored name M is the hub, and a reader would take it for the observed metal.
            return [name for name in self.names if not (self.observed and re.match(r"M\d", name))]
        return mixture_names(self.mixture, self.cage.formula, self.names)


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
