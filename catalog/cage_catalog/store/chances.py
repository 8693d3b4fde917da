"""The column `fits.chance`: a copy, for SQL, of what `scoring` makes of a mixture's fits.

Each write brings it up to date. Until then, as in a file of format 2 or after the weights have
changed, readers work the chances out and put them in their SQL.
"""

import json
import sqlite3
from collections.abc import Container
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

from cage_catalog.errors import CatalogueError
from cage_catalog.model.base import Base
from cage_catalog.model.figures import OWN_COLUMNS
from cage_catalog.model.mixture import Mixture
from cage_catalog.scoring.cost import Measurement
from cage_catalog.scoring.families import weights_digest
from cage_catalog.store.blocks import DAMAGE
from cage_catalog.store.connect import has_format_3
from cage_catalog.store.mixtures import find_mixture, mixture_rows

if TYPE_CHECKING:
    from cage_catalog.scoring.ranking import Ranking

_STORED = "fits.chance"


def read_ranking(
    connection: sqlite3.Connection, mixture: Mixture, among: Container[int] | None = None
) -> "Ranking":
    """Rank a mixture's stored fits. `among` has the ids of the cages to rank, if not all."""
    from cage_catalog.scoring.ranking import Entry, rank  # slow to import

    twist = "ifnull(twist, 0)" if has_format_3(connection) else "0"
    rows = connection.execute(
        f"SELECT id, signature, mirror_signature, score, formula, symmetry_order, strain, {twist} "
        "FROM fits JOIN cages ON id = cage WHERE mixture = ? AND score IS NOT NULL",
        (mixture.id,),
    )
    unfitted = cache(lambda formula, order: measurement_of(mixture.base, formula, order))
    try:
        entries = [
            Entry(
                key,
                signature,
                mirror,
                score + 0.0,
                Measurement(*unfitted(formula, order)[:3], *fit),
            )
            for key, signature, mirror, score, formula, order, *fit in rows
            if among is None or key in among
        ]
        return rank(mixture, entries)
    except DAMAGE as error:
        raise CatalogueError(
            f"a fit of mixture {mixture.id} is damaged: `cages verify` audits the file"
        ) from error


def measurement_of(base: Base, formula: str, symmetry_order: int) -> Measurement:
    """Return what is known of a cage before it is fitted, from two of its columns."""
    by_name = json.loads(formula)
    counts = tuple(by_name.get(motif.name, 0) for motif in base.motifs)
    ports = sum(count * motif.degree for count, motif in zip(counts, base.motifs, strict=True))
    return Measurement(counts, ports // 2, symmetry_order)


def store_chances(connection: sqlite3.Connection) -> None:
    """Bring every mixture's stored chances up to date. A damaged one is left for `verify`."""
    for key in _outdated(connection):
        with suppress(CatalogueError):
            write_chances(connection, key, read_ranking(connection, find_mixture(connection, key)))


def write_chances(connection: sqlite3.Connection, mixture: int | None, ranking: "Ranking") -> None:
    """Store the chances of the mixture with this id, from the ranking of all its fits."""
    query = "UPDATE fits SET chance = NULL WHERE mixture = ? AND chance IS NOT NULL"
    connection.execute(query, (mixture,))
    connection.executemany(
        "UPDATE fits SET chance = ? WHERE mixture = ? AND cage = ?",
        ((chance, mixture, cage) for cage, chance in ranking.by_cage().items()),
    )
    connection.execute("UPDATE mixtures SET weights = ? WHERE id = ?", (weights_digest(), mixture))


def chance_sql(
    connection: sqlite3.Connection, mixtures: Container[int | None] | None = None
) -> str:
    """Write SQL for the chance of a row of `fits`, for the mixtures with these ids or for all."""
    cases = []
    for key in _outdated(connection):
        if mixtures is None or key in mixtures:
            chances = read_ranking(connection, find_mixture(connection, key)).by_cage()
            listed = "".join(f" WHEN {cage} THEN {chance!r}" for cage, chance in chances.items())
            cases.append(
                f" WHEN {key} THEN " + (f"CASE fits.cage{listed} END" if listed else "NULL")
            )
    stored = _STORED if has_format_3(connection) else "NULL"
    return f"CASE fits.mixture{''.join(cases)} ELSE {stored} END" if cases else stored


def provide_chances(connection: sqlite3.Connection) -> None:
    """Let a user's SQL read `fits.chance` on this connection, even where it is not stored."""
    if _outdated(connection):
        with suppress(CatalogueError):  # SQL may look into a damaged mixture
            columns = ", ".join(
                ["mixture", "cage", *OWN_COLUMNS, "poses"] + ["twist"] * has_format_3(connection)
            )
            connection.execute(
                f"CREATE TEMP VIEW fits AS SELECT {columns}, {chance_sql(connection)} AS chance "
                "FROM main.fits AS fits"
            )


def _outdated(connection: sqlite3.Connection) -> list[int]:
    """Return the ids of the mixtures whose chances are not stored, or are out of date."""
    if not has_format_3(connection):
        return [row["id"] for row in mixture_rows(connection, "")]
    query = "SELECT id FROM mixtures WHERE weights IS NOT ?"
    return [key for (key,) in connection.execute(query, (weights_digest(),))]
