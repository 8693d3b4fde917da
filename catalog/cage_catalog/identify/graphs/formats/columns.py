"""Find the two columns of an edge list that hold its vertices, among headers and row names."""

import re
from collections import Counter
from itertools import takewhile

from cage_catalog.identify.graphs.formats.cells import NUMBER, Row, vertex_name, whole_number
from cage_catalog.text.messages import warn

#: A header is among so many first rows.
_TOP = 20
_HEADERS = (("source", "target"), ("from", "to"), ("src", "dst"), ("start", "end"))
#: What R, pandas and people write above a column of row names.
_ROW_NAMES = re.compile(r"unnamed: ?\d+(\.\d+)?|\.\.\.1|index|id|row|rownames?|edge|bond", re.I)
_ADD_HEADER = "A header such as `source,target,weight` or `row,source,target` settles it"


def vertex_columns(rows: list[Row], name: str) -> list[Row]:
    """Return the rows below any header, each with just the cells that should be two vertices."""
    tables = [
        (header, [row for row in rows[start + 1 :] if row[1] != header])
        for start, (_, header) in enumerate(takewhile(_may_be_header, rows[:_TOP]))
    ]
    for header, body in tables:
        if columns := named_columns(["", *header] if _lacks_corner(header, body) else header):
            return [(line, [row[c] for c in columns if c < len(row)]) for line, row in body]
    # A title can look like a header without a corner, so of those the lowest counts.
    with_names = [body for header, body in tables if _has_corner(header, body)]
    with_names += [body for header, body in reversed(tables) if _lacks_corner(header, body)]
    if with_names:
        return _first_two(_without_headings([(n, row[1:]) for n, row in with_names[0]]), name)
    rows = _without_headings([(line, [cell for cell in cells if cell]) for line, cells in rows])
    if _numbers_its_rows(rows):
        warn(name, f"the first column is read as row numbers, not as vertices. {_ADD_HEADER}")
        return [(line, cells[1:]) for line, cells in rows]
    return _first_two(rows, name)


def named_columns(header: list[str]) -> tuple[int, int] | None:
    """Find the columns of a header such as `source,target`."""
    words = [cell.lower() for cell in header]
    for one, other in _HEADERS:
        if one in words and other in words:
            return words.index(one), words.index(other)
    return None


def _may_be_header(row: Row) -> bool:
    return len(row[1]) < 2 or not all(map(_is_numbered, row[1][:2]))


def _has_corner(header: list[str], body: list[Row]) -> bool:
    """Check for a header whose first cell is empty, or says that the column holds row names."""
    if not header[0]:
        return len(header) > 2 or " " not in header[1]
    return (
        len(header) > 2 and bool(_ROW_NAMES.fullmatch(header[0])) and _has_row_names(body, header)
    )


def _lacks_corner(header: list[str], body: list[Row]) -> bool:
    """Check for R's `write.table`, whose header has no cell above the row names."""
    return (
        len(header) > 1
        and _has_row_names(body, ["", *header])
        # Weights that are all the same would make a ring look like this.
        and (len(body) == 1 or len({cells[2] for _, cells in body}) > 1)
    )


def _has_row_names(body: list[Row], header: list[str]) -> bool:
    """Check that the rows are as wide as the header, and that no two start alike."""
    names = {cells[0] for _, cells in body}
    return 0 < len(body) == len(names) and all(len(cells) == len(header) for _, cells in body)


def _numbers_its_rows(rows: list[Row]) -> bool:
    """Check for three columns, of which the first counts the rows and the others close rings.

    Read as vertices and a weight, the same rows would be no more than one ring or a tree.
    """
    if not rows or any(len(cells) != 3 for _, cells in rows):
        return False
    numbers = [whole_number(cells[0]) for _, cells in rows]
    vertices = {vertex_name(cell) for _, cells in rows for cell in cells[1:]}
    counted = numbers in (list(range(len(rows))), list(range(1, len(rows) + 1)))
    return counted and len(rows) > len(vertices)


def _first_two(rows: list[Row], name: str) -> list[Row]:
    """Drop a third column of weights."""
    weighted = all(len(cells) == 3 for _, cells in rows)
    if weighted and any(whole_number(cells[2]) != 1 for _, cells in rows):
        warn(
            name,
            "the third column is ignored: each line is one bond, between the first two. "
            + _ADD_HEADER,
        )
    return [(line, cells[:2] if weighted else cells) for line, cells in rows]


def _without_headings(rows: list[Row]) -> list[Row]:
    """Drop the lines of words at the top that do not recur: titles, headers and units."""
    words = [{cell.partition(":")[0] for cell in cells} for _, cells in rows]
    uses = Counter(word for row in words for word in row)
    top = list(takewhile(lambda row: not any(map(_is_numbered, row[1][:2])), rows))
    above = set[str]().union(*words[: len(top)])
    if len(top) < len(rows) and all(map(above.isdisjoint, words[len(top) :])):
        return rows[len(top) :]
    # Among named vertices, a line that shares no word with another cannot be part of the cage.
    alone = list(takewhile(lambda row: all(uses[word] == 1 for word in row), words[: len(top)]))
    return rows[len(alone) :] or rows


def _is_numbered(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell.partition(":")[0].strip()))
