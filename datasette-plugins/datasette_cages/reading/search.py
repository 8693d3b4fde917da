"""What the text in the search box matches: an id, named shapes, or the start of a signature."""

import re
import sqlite3
from dataclasses import dataclass

from cage_catalog.model.signature import ALPHABET, PREFIX
from cage_catalog.names.known_shapes import Known
from cage_catalog.names.lookup import find_known
from cage_catalog.selection.shared_sql import sql_text
from datasette_cages.reading.shapes import (
    cages_of_shape,
    matching_shapes,
    shape_condition,
    shape_sizes,
)

_ID = re.compile(r"[0-9]{1,18}")
_SIGNATURE_START = re.compile(f"{PREFIX}[{ALPHABET}]*")


@dataclass(frozen=True)
class Search:
    """The things that a text could stand for. A cage matches if it is any of them."""

    cage_id: int | None
    #: Exact matches first.
    shapes: list[Known]
    signature_start: str | None

    @classmethod
    def of(cls, text: str, with_names: bool) -> "Search":
        """Read the text. Not every visitor may search by name."""
        text = text.strip()
        if _ID.fullmatch(text):
            return cls(int(text), [], None)
        # C60 is a name, though signatures may start with c60.
        is_start = _SIGNATURE_START.fullmatch(text.lower()) and not find_known(text)
        shapes = matching_shapes(text) if text and with_names else []
        return cls(None, shapes, text.lower() if is_start else None)

    @property
    def condition(self) -> str:
        """Return a condition on `cages` that holds for the matches."""
        by_shape = [shape_condition(self.shapes)] if self.shapes else []
        return f"({' or '.join([self._by_key, *by_shape])})"

    @property
    def sizes(self) -> str:
        """Return a condition on `size` that holds wherever a cage that is not stored may match."""
        return "1" if self.signature_start else shape_sizes(self.shapes)

    def first_ids(self, connection: sqlite3.Connection, most: int) -> list[int]:
        """Return the ids of the first matches: shape by shape, and then by signature."""
        ids = [cage for known in self.shapes for cage in cages_of_shape(connection, known, most)]
        rows = connection.execute(f"select id from cages where {self._by_key} limit ?", [most])
        return list(dict.fromkeys([*ids, *(cage for (cage,) in rows)]))[:most]

    @property
    def _by_key(self) -> str:
        if self.signature_start:
            return signature_starts(self.signature_start)
        return "0" if self.cage_id is None else f"id = {self.cage_id}"


def signature_starts(start: str) -> str:
    """Return a condition for the signatures that start like this. It can use their index."""
    # "{" sorts after every letter of a signature.
    return (
        "(base in (select name from bases) "
        f"and signature >= {sql_text(start)} and signature < {sql_text(start + '{')})"
    )
