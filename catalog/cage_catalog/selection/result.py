"""The lazy result of `Catalogue.select`."""

import sqlite3
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from cage_catalog.cage import Cage
from cage_catalog.model.mixture import Mixture
from cage_catalog.selection.criteria import Criteria
from cage_catalog.selection.isomers import find_isomers
from cage_catalog.selection.sql import SelectionSql
from cage_catalog.store.bases import read_bases
from cage_catalog.store.connect import StrPath, explained
from cage_catalog.store.lookup import read_cage
from cage_catalog.store.query import run_query


class Selection:
    """The cages that `Catalogue.select` chose.

    They are read one by one, each time that you iterate, so the catalogue must still be open.

    Args:
        connection: The open catalogue. `Catalogue.select` supplies all three arguments.
        path: The catalogue's file, such as `"cages.db"`, for messages.
        criteria: The filters, order and limit.

    Example:
        >>> from cage_catalog import Catalogue
        >>> with Catalogue("cages.db") as catalogue:
        ...     [cage.point_group for cage in catalogue.select(base="YI", size=10, limit=2)]
        ['Td', 'D2h']
    """

    def __init__(self, connection: sqlite3.Connection, path: StrPath, criteria: Criteria) -> None:
        self._connection, self._path, self._criteria = connection, path, criteria

    @property
    def sql(self) -> str:
        """Return the query, which runs as it is in the `sqlite3` shell and `Catalogue.query`.

        With a mixture, its rows also have `chance` and the other figures of a fit. With
        `environments` or `ring`, it lists ids, and so holds only for this file as it is now.

        Example:
            >>> from cage_catalog import Catalogue
            >>> with Catalogue("cages.db") as catalogue:
            ...     next(catalogue.query(catalogue.select(base="YI", name="cube").sql))["faces"]
            '{"8":6}'
        """
        return self._queries.rows()

    @property
    def mixture(self) -> Mixture | None:
        """Return the mixture that the cages must fit, or None if there is none.

        Example:
            >>> from cage_catalog import Catalogue
            >>> with Catalogue("cages.db") as catalogue:
            ...     catalogue.select(base="YI").mixture is None
            True
        """
        return self._criteria.mixture

    def count(self) -> int:
        """Count the cages that match, whatever the limit.

        Returns:
            The number of cages.

        Raises:
            CatalogueError: If the catalogue is closed or cannot be read.

        Example:
            >>> from cage_catalog import Catalogue
            >>> with Catalogue("cages.db") as catalogue:
            ...     catalogue.select(base="JVV", size=9, limit=5).count()
            236
        """
        with explained(self._path):
            return int(self._connection.execute(self._queries.count()).fetchone()[0])

    def __iter__(self) -> Iterator[Cage]:
        with explained(self._path):
            bases = read_bases(self._connection)
        for row in selected_rows(self):
            yield read_cage(bases, row)

    def __repr__(self) -> str:
        return f"<Selection from {self._path}: iterate for its cages>"

    @cached_property
    def _queries(self) -> SelectionSql:
        with explained(self._path):
            return SelectionSql(self._criteria, find_isomers(self._connection, self._criteria))


def selected_rows(selection: Selection) -> Iterator[dict[str, Any]]:
    """Return the rows of a selection's query, lazily, each by column name."""
    with explained(selection._path):
        result = run_query(selection._connection, selection.sql, with_chances=False)
    return (dict(zip(result.columns, row, strict=True)) for row in result.rows)
