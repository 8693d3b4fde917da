"""Adjacency matrices, with or without names for their rows and columns. A file may hold several."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cage_catalog.errors import InputError
from cage_catalog.identify.graphs.formats.adjacency import from_counts
from cage_catalog.identify.graphs.formats.cells import NUMBER, Row, whole_number
from cage_catalog.identify.graphs.formats.columns import named_columns
from cage_catalog.identify.graphs.graph import BlockGraph, check_size
from cage_catalog.text.messages import quoted

_DIGITS = re.compile(r"[01]{3,}")


class _Block(NamedTuple):
    """One way to read some rows as a matrix."""

    #: The rows of entries, without their names. A file that is cut short has too few.
    rows: list[Row]
    names: list[str]
    #: The index of the first row after the matrix.
    end: int

    @property
    def size(self) -> int:
        return len(self.rows[0][1])

    def is_symmetric(self) -> bool:
        if len(self.rows) != self.size or any(len(row) != self.size for _, row in self.rows):
            return False
        entries = [tuple(map(whole_number, row)) for _, row in self.rows]
        return entries == list(zip(*entries, strict=True))


def is_matrix(rows: list[Row]) -> bool:
    """Tell a matrix from an edge list.

    Rows of four numbers can only be a matrix. Rows of three could be edges with weights or row
    names, so they must also be symmetric, with zeros on the diagonal.
    """
    if any(named_columns(cells) for _, cells in rows[:5]) or not (rows := _table_rows(rows)):
        return False
    block = _block_at(rows, 0)
    if block.size == 3 and block.is_symmetric():
        return all(whole_number(row[place]) == 0 for place, (_, row) in enumerate(block.rows))
    return block.size > 3 and any(0 in map(whole_number, row) for _, row in block.rows)


def read_matrices(rows: list[Row], name: str) -> Iterator[BlockGraph]:
    """Read one matrix after another. An entry is the number of bonds between two vertices."""
    rows, start = _table_rows(rows), 0
    while start < len(rows):
        block = _block_at(rows, start)
        check_size(block.size)
        counts = {
            (one, other): count
            for one, row in enumerate(block.rows)
            for other, count in enumerate(_entries(row, block.size))
            if count
        }
        if len(block.rows) < block.size:
            raise InputError(
                f"the matrix that starts on line {rows[start][0]} has {block.size} columns but "
                f"{len(block.rows)} row{'s' * (len(block.rows) > 1)}, and so is not square"
            )
        yield from_counts(block.names, counts, name)
        start = block.end


def _table_rows(rows: list[Row]) -> list[Row]:
    """Drop titles and counts, and split rows such as `0110` into their digits."""
    rows = [
        (line, list(cells[0]) if len(cells) == 1 and _DIGITS.fullmatch(cells[0]) else cells)
        for line, cells in rows
    ]
    kept = []
    for (line, cells), (_, below) in zip(rows, [*rows[1:], (0, [])], strict=False):
        is_header = len(cells) > 2 and len(below) - len(cells) in (0, 1) and _is_entries(below)
        if is_header or _is_entries(cells):
            kept.append((line, cells))
    return kept


def _is_entries(cells: list[str]) -> bool:
    """Check that most cells are numbers, so that one slip does not hide a row."""
    numbers = sum(bool(NUMBER.fullmatch(cell)) for cell in cells)
    return 2 * numbers > len(cells) > 1 and (len(cells) > 2 or "0" in cells)


def _block_at(rows: list[Row], start: int) -> _Block:
    """Choose the reading that is symmetric, or else the likeliest, whose fault is then reported."""
    first = rows[start][1]
    second = rows[start + 1][1] if start + 1 < len(rows) else []
    is_header = len(set(first)) == len(first) and len(second) > 1
    has_corner = not NUMBER.fullmatch(first[0])
    readings = [
        # Whether it is possible, the rows of header, and the columns of names.
        (not has_corner, 0, 0),
        (is_header and (has_corner or len(first) == len(second) - 1), 1, 1),
        (True, 0, 1),
        (is_header, 1, 0),
    ]
    blocks = []
    for _, header, skip in (reading for reading in readings if reading[0]):
        top = start + header
        body = rows[top : top + len(rows[top][1]) - skip]
        names = [cells[0] if skip else str(place) for place, (_, cells) in enumerate(body, 1)]
        blocks.append(_Block([(n, cells[skip:]) for n, cells in body], names, top + len(body)))
        if len(set(names)) == len(names) and blocks[-1].is_symmetric():
            return blocks[-1]
    return blocks[0]


def _entries(row: Row, size: int) -> Iterator[int]:
    line, cells = row
    if len(cells) != size:
        raise InputError(f"line {line} has {len(cells)} entries, in a matrix of {size} columns")
    for cell in cells:
        count = whole_number(cell)
        if count is None:
            raise InputError(
                f"line {line} has {quoted(cell)}, where an adjacency matrix has a number of bonds"
            )
        yield count
