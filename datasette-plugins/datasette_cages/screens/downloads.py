"""A screen's candidates as one CSV or one SDF."""

import csv
import io
import sqlite3
from collections.abc import AsyncIterator
from typing import Any

from cage_catalog.molecules.files import molecule_file
from cage_catalog.store.molecules import molecule_from_row
from cage_catalog.text.escaping import csv_cell
from datasette_cages.reading.cards import read_cards
from datasette_cages.screens.candidates import Candidate
from datasette_cages.web.request import PageRequest

_MOLECULES_PER_READ = 20
#: What an SDF entry has besides the molecule's own record.
_SDF_FIELDS = ("screen", "mixture_name", "verdict", "rank", "shape", "chance", "strain")


def csv_text(rows: list[Candidate]) -> str:
    """Write a line for each candidate. A list's own column `price` is headed `block_1_price`."""
    lines = [_flat(row) for row in rows]
    headings = list(dict.fromkeys(heading for line in lines for heading in line)) or ["screen"]
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(map(csv_cell, headings))
    writer.writerows([csv_cell(line.get(heading)) for heading in headings] for line in lines)
    return stream.getvalue()


async def sdf_entries(request: PageRequest, rows: list[Candidate]) -> AsyncIterator[str]:
    """Yield the molecules of these candidates a few at a time, so that other pages get a turn."""
    for start in range(0, len(rows), _MOLECULES_PER_READ):
        yield await request.read(_entries, rows[start : start + _MOLECULES_PER_READ])


def _flat(row: Candidate) -> dict[str, Any]:
    nested = {"columns_1": "block_1", "columns_2": "block_2", "guest": "guest"}
    flat = {key: value for key, value in row.items() if key not in (*nested, "blocks", "written")}
    for key, prefix in nested.items():
        flat |= {f"{prefix}_{name}": value for name, value in (row.get(key) or {}).items()}
    return flat


def _entries(connection: sqlite3.Connection, rows: list[Candidate]) -> str:
    cards = read_cards(connection, {row["cage"] for row in rows}, with_names=False)
    cages, text = {card.cage.id: card.cage for card in cards}, ""
    query = "select * from molecules where mixture = ? and cage = ? and problem is null"
    for row in rows:
        fields = {key: value for key, value in row.items() if key.startswith("block_")}
        fields |= {key: row[key] for key in _SDF_FIELDS}
        for stored in connection.execute(query, [row["mixture"], row["cage"]]):
            text += molecule_file(molecule_from_row(stored), cages[row["cage"]], ".sdf", fields)
    return text
