"""Read a table as people and instruments save it: text with any separator, or a workbook.

The caller describes the one column that it needs. Whichever separator, sheet and header row make
most sense of that column are taken to be right.
"""

import csv
import io
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import NamedTuple

from cage_catalog.errors import InputError, LimitError
from cage_catalog.parsing.text import decode, read_bytes, warn_of_guess
from cage_catalog.text.characters import INVISIBLE, plain, unquoted
from cage_catalog.text.messages import place, quoted, warn

MAX_TABLE_BYTES = 50_000_000
MAX_TABLE_ROWS = 200_000

_MOST_COLUMNS = 1000
#: The header and the first values are among so many rows.
_TOP = 200
_ZIP = b"PK\x03\x04"
_SEPARATOR_LINE = re.compile(r'\A"?sep=.*')
#: Digits, perhaps in groups of three, and a fraction after a point or a comma.
_NUMBER = re.compile(
    r"'?(?P<whole>[-+]?(\d{1,15}|\d{1,3}(?P<gap>[ ,.'])\d{3}((?P=gap)\d{3}){0,3}(?!(?P=gap))))"
    r"([.,](?P<fraction>\d{0,30}))?(?P<power>[eE][-+]?\d{1,2})?",
    re.A,
)


class Row(NamedTuple):
    """The cells of a row that is not empty, without spaces round them or empty ones at the end."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """Return a cell, or "" for one past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""


class Column(NamedTuple):
    """How to know the column that is needed.

    Attributes:
        name: What messages call it, such as `"SMILES"`.
        headings: Patterns for the whole of its heading, in any letter case, the best first.
        is_value: Tells whether a cell plainly holds one of its values and nothing else.
    """

    name: str
    headings: Sequence[str]
    is_value: Callable[[str], bool]


class Table(NamedTuple):
    """The rows below a header, without comments and repeats of the header.

    Attributes:
        header: The headings, or nothing if the table has none.
        column: The index of the column that is needed.
        rows: The rows.
        separator: What stood between the cells.
    """

    header: list[str]
    column: int
    rows: list[Row]
    separator: str


class _Guess(NamedTuple):
    """A place where the column may be. The first three fields rank it, and more is better."""

    has_header: bool
    heading_rank: int
    values: int
    column: int
    #: The index of the first row below the header.
    start: int


def read_table(path: str | os.PathLike[str], wanted: Column) -> Table:
    """Read a CSV, TSV or `.xlsx` file that has the wanted column."""
    name, data = os.fspath(path), read_bytes(path, MAX_TABLE_BYTES)
    readings = _sheets(data, name) if data.startswith(_ZIP) else _splittings(data, name)
    found = []
    for label, rows in readings:
        top = list(islice(rows, _TOP))
        if guess := max(_guesses(top, wanted), key=lambda each: each[:3], default=None):
            found.append((guess, label, top, rows))
    if not found:
        raise InputError(f"{name} has no column of {wanted.name}: head one with {wanted.name}")
    if data.startswith(_ZIP):
        found = [each for each in found if each[0].has_header] or found
        if found[1:]:
            warn(name, f"several sheets have {wanted.name}: only {quoted(found[0][1])} is read")
        guess, _, top, rest = found[0]
        separator = ""
    else:
        guess, separator, top, rest = max(found, key=lambda f: (f[0].has_header, f[0].values))
    body = [*top[guess.start :], *islice(rest, MAX_TABLE_ROWS + 1)]
    if len(body) > MAX_TABLE_ROWS:
        raise LimitError(f"{name} has more rows than the limit, {MAX_TABLE_ROWS:,}")
    header = top[guess.start - 1].cells if guess.start else []
    if header and not guess.has_header:
        header = header if len(header) == len(body[0].cells) else []
        advice = f"column {guess.column + 1} is read from here on"
        warn(place(name, body[0].line), f"no column is headed {wanted.name}, so {advice}")
    kept = [
        row
        for row in body
        if row.cells != header
        and (not row.cells[0].startswith(("#", "```")) or _is_data(row, guess.column, wanted))
    ]
    return Table(header, guess.column, kept, separator)


def cell_number(cell: str) -> float | None:
    """Read a number such as `1,250.75`, `1.250,75` or `1.25E+03`, or return None.

    A lone point or comma is always taken to be decimal, so `1,250` is one and a quarter.
    """
    found = _NUMBER.fullmatch(plain(cell).strip())
    if not found:
        return None
    whole = re.sub("[ ,.']", "", found["whole"])
    return float(f"{whole}.{found['fraction'] or 0}{found['power'] or ''}")


def _is_data(row: Row, column: int, wanted: Column) -> bool:
    """Tell a row that starts with a name like `#12`, or with `#N/A`, from a comment."""
    is_error = re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", row.cells[0])
    return bool(is_error or (re.match(r"#\d", row.cells[0]) and wanted.is_value(row.cell(column))))


def _guesses(rows: list[Row], wanted: Column) -> Iterator[_Guess]:
    """Yield a guess for each column that has a heading, or else has mostly values."""
    for column in range(max((len(row.cells) for row in rows), default=0)):
        values = [index for index, row in enumerate(rows) if wanted.is_value(row.cell(column))]
        headings = [
            (index, rank)
            for index, row in enumerate(rows[: values[0] if values else None])
            for rank, pattern in enumerate(wanted.headings)
            if re.fullmatch(pattern, row.cell(column)[:100].lstrip("# "), re.I)
        ]
        if headings:
            # A title may look like a heading, so the last counts. But so may a bad first value,
            # such as "no SMILES", and a heading of the best kind outranks that.
            index, rank = max(headings, key=lambda found: (found[1] == 0, found[0], -found[1]))
            rank = rank if values else len(wanted.headings)
            yield _Guess(True, -rank, len(values), column, index + 1)
        elif values and 2 * len(values) > len(rows) - values[0]:
            yield _Guess(False, 0, len(values), column, values[0])


def _splittings(data: bytes, name: str) -> Iterator[tuple[str, Iterator[Row]]]:
    """Yield each separator that the text may have, the likeliest first, with its rows."""
    decoded = decode(data, name)
    warn_of_guess(decoded, name, decoded.guessed)
    text = _SEPARATOR_LINE.sub("", decoded.text)
    if not text.strip():
        raise InputError(f"{name} is empty")
    for separator in "\t;|,":
        if separator in text:
            yield separator, _split(text, separator, name)
    # Columns that are lined up with spaces, or a single column.
    yield "  ", _lined_up(text, r"\s{2,}")
    yield " ", _lined_up(text, r"\s+")


def _lined_up(text: str, gap: str) -> Iterator[Row]:
    lines = enumerate(text.split("\n"), 1)
    rows = _tidy((n, list(map(unquoted, re.split(gap, line.strip())))) for n, line in lines)
    for row, following in pairwise(chain(rows, [Row(0, [])])):
        # A header's `#` may head a column of row numbers, or may only mark it as a comment.
        is_mark = row.cells[0] == "#" and len(row.cells) > max(len(following.cells), 1)
        yield Row(row.line, ["#" + row.cells[1], *row.cells[2:]]) if is_mark else row


def _split(text: str, separator: str, name: str) -> Iterator[Row]:
    lines, start = text.split("\n"), 0
    while start < len(lines):
        # A quoted cell may span lines. A stray quote must not swallow the rows below it.
        ahead = (lines[index] + "\n" for index in range(start, len(lines)))
        reader = csv.reader(ahead, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            cells, used = next(reader), reader.line_num
        except csv.Error:
            cells, used = [unquoted(cell.strip()) for cell in lines[start].split(separator)], 1
        if len(cells) > _MOST_COLUMNS:
            raise LimitError(f"{place(name, start + 1)} has over {_MOST_COLUMNS:,} columns")
        yield from _tidy([(start + 1, cells)])
        start += used


def _sheets(data: bytes, name: str) -> Iterator[tuple[str, Iterator[Row]]]:
    """Yield the title and the rows of each visible sheet. A formula gives its last result."""
    import openpyxl  # slow to import

    sheets = []
    try:
        with warnings.catch_warnings(action="ignore"):  # they are about styles
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in (each for each in book.worksheets if each.sheet_state == "visible"):
                sheet.reset_dimensions()  # some programs state them wrongly
                lines = enumerate(sheet.iter_rows(values_only=True), 1)
                rows = _tidy([(line, values[:_MOST_COLUMNS]) for line, values in lines if values])
                sheets.append((sheet.title, rows))
    except Exception as error:  # openpyxl has no class of its own for a damaged file
        raise InputError(f"{name} is not an .xlsx workbook that can be read: {error}") from None
    return iter(sheets)


def _tidy(rows: Iterable[tuple[int, Sequence[object]]]) -> Iterator[Row]:
    for line, values in rows:
        cells = ["" if each is None else str(each).strip(INVISIBLE).strip() for each in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells)
