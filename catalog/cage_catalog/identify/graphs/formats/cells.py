"""Split the lines of a table into cells, whatever separates them."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from cage_catalog.errors import InputError, LimitError

#: A line's number, and its cells.
Row = tuple[int, list[str]]

MAX_LINES = 200_000
#: Enough for a row of the largest matrix, as NumPy writes it.
_LONGEST_LINE = 30_000
#: What a spreadsheet leaves in a cell that failed. It starts like a comment, and is not one.
SPREADSHEET_ERROR = r"#(?:N/A|(?:DIV/0|REF|VALUE|NUM|NULL)!|NAME\?)"
NUMBER = re.compile(r"\+?[0-9]{1,15}([.,][0-9]{0,20})?([eE][-+]?[0-9]{1,2})?")
_COMMENT = re.compile(rf"(^|\s)(?!{SPREADSHEET_ERROR})(#|%|//).*|^\"#.*|^sep=.$")
_BETWEEN_PAIRS = re.compile(r"(?<=[\w'}])\), ?\((?=[\w'])")
_DELIMITERS = "\t;,|"
_JOINERS = re.compile(r"<?--?>|--| [-–—] ")
_DASHED = re.compile(r"([^-–—]+)[-–—]([^-–—]+)")
_QUOTED = re.compile(r'"[^"]*"')


def rows_of(text: str) -> list[Row]:
    """Return the rows that are not blank or comments, without any empty columns on their left."""
    rows = []
    for count, (number, line) in enumerate(_lines(text)):
        if count == MAX_LINES:
            raise LimitError(
                f"a list or matrix has at most {MAX_LINES:,} lines, which is the limit"
            )
        if not line.isascii():
            visible = "".join(
                c for c in line[: _LONGEST_LINE * 2] if unicodedata.category(c) != "Cf"
            )
            line = unicodedata.normalize("NFKC", visible)
        # networkx ends a line with the edge's attributes, in braces.
        line = _COMMENT.sub("", line).partition("{")[0]
        if len(line) > _LONGEST_LINE:
            raise InputError(f"line {number} is too long for a list or matrix")
        if cells := _cells(line):
            rows.append((number, cells))
    # A title may stand further left than the table below it.
    table = [cells for _, cells in rows if len(cells) > 1]
    indents = [next(index for index, cell in enumerate(cells) if cell) for cells in table]
    margin = min(indents) if len(indents) > 1 else 0
    return [(number, cells[margin:] or cells) for number, cells in rows]


@lru_cache(maxsize=1024)
def whole_number(cell: str) -> int | None:
    """Read 1, 01, 1.0 or 1.0e+00 as a whole number. Return None for anything else."""
    if NUMBER.fullmatch(cell) and (number := float(cell.replace(",", "."))).is_integer():
        return int(number)
    return None


def vertex_name(cell: str) -> str:
    """Spell each whole number in one way. 1.1 and 1.10 stay two names."""
    number = whole_number(cell)
    return cell if number is None else str(number)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield numbered lines. Each pair of a Python list, `[(0, 1), (1, 2)]`, counts as a line."""
    for number, line in enumerate(text.split("\n", MAX_LINES), 1):
        for part in [line] if line.startswith("#") else _BETWEEN_PAIRS.split(line, MAX_LINES):
            yield number, part


def _cells(line: str) -> list[str]:
    line = re.sub(r"[()\[\]]", " ", line).rstrip(_DELIMITERS + " ")
    unquoted = _QUOTED.sub("_", line).strip()
    delimiter = next((d for d in _DELIMITERS if d in unquoted), None)
    if '"' in line and (delimiter or not _JOINERS.search(unquoted)):
        reader = csv.reader([line.lstrip(" ")], delimiter=delimiter or " ", skipinitialspace=True)
        cells = next(reader)
    else:
        cells = line.split(delimiter) if delimiter else _JOINERS.split(line.strip())
    if len(cells) == 1:
        # A spreadsheet puts quotes round a whole line that was pasted into one cell.
        cells = _cells(cells[0]) if '"' in line and '"' not in cells[0] else line.split()
    if len(cells) == 1 and (dashed := _DASHED.fullmatch(cells[0])):
        cells = list(dashed.groups())
    cells = [cell.strip().strip("\"'‘’“”").strip() for cell in cells]
    return cells if any(cells) else []
