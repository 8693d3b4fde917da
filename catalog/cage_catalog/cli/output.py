"""Rows on stdout as a table, CSV or JSON, streamed."""

import csv
import functools
import json
import math
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain, islice
from typing import Any, Literal

import click

from cage_catalog.cli.streams import as_printed
from cage_catalog.text.escaping import cell_text, csv_cell, harmless, jsonable

Output = Literal["table", "csv", "json"]
Row = Sequence[Any]

# A table takes its column widths from its first rows. A wider cell pushes its own row along.
_SAMPLE_ROWS = 1000
_SAMPLE_CHARACTERS = 1_000_000
_MAX_COLUMN_WIDTH = 100
_NUMBERS = {int, float, Decimal, Fraction}


def output_options(function: Callable[..., None]) -> Callable[..., None]:
    """Add `--csv` and `--json` to a command, which receives the choice as `output`."""

    @click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
    @click.option("--json", "as_json", is_flag=True, help="Print a JSON array of objects.")
    @functools.wraps(function)
    def command(*args: Any, as_csv: bool, as_json: bool, **kwargs: Any) -> None:
        if as_csv and as_json:
            raise click.UsageError("Choose one of --csv and --json.")
        function(*args, output="csv" if as_csv else "json" if as_json else "table", **kwargs)

    return command


def write_rows(columns: Sequence[str], rows: Iterable[Row], output: str) -> None:
    """Print rows of text, numbers, fractions, bytes, lists, dicts and None."""
    writers = {"table": _write_table, "csv": _write_csv, "json": _write_json}
    writers[output](columns, iter(rows))
    sys.stdout.flush()


def _write_table(columns: Sequence[str], rows: Iterator[Row]) -> None:
    header = [_table_cell(column) for column in columns]
    sample: list[list[str]] = []
    kinds: list[set[type]] = [set() for _ in columns]
    characters = 0
    for row in islice(rows, _SAMPLE_ROWS):
        sample.append([_table_cell(value) for value in row])
        for seen, value in zip(kinds, row, strict=True):
            seen.add(type(None if value == "–" else value))  # a dash stands for no value
        characters += sum(map(len, sample[-1]))
        if characters > _SAMPLE_CHARACTERS:
            break
    widths = [
        min(max(map(_width, cells)), _MAX_COLUMN_WIDTH)
        for cells in zip(header, *sample, strict=True)
    ]
    numeric = [bool(seen & _NUMBERS) and str not in seen for seen in kinds]
    rule = ["-" * width for width in widths]
    rest = ([_table_cell(value) for value in row] for row in rows)
    for cells in chain([header, rule], sample, rest):
        sys.stdout.write("  ".join(map(_pad, cells, widths, numeric)).rstrip(" ") + "\n")


def _table_cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(round(value, 6)) if abs(value) >= 0.001 else f"{value:.6g}" if value else "0.0"
    return as_printed(harmless(cell_text(value)))


def _width(text: str) -> int:
    """Measure text in the columns of a terminal."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(letter) else 1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
    )


def _pad(text: str, width: int, right: bool) -> str:
    padding = " " * (width - _width(text))
    return padding + text if right else text + padding


def _write_csv(columns: Sequence[str], rows: Iterator[Row]) -> None:
    writer = csv.writer(_Lines())
    for row in chain([columns], rows):
        writer.writerow([csv_cell(value) for value in row])


class _Lines:
    """Stdout for `csv.writer`, which quotes a lone CR only if its own lines end in CRLF."""

    def __init__(self) -> None:
        self._terminal = sys.stdout.isatty()

    def write(self, line: str) -> None:
        line = line.removesuffix("\r\n")
        sys.stdout.write((harmless(line) if self._terminal else line) + "\n")


def _write_json(columns: Sequence[str], rows: Iterator[Row]) -> None:
    keys = _distinct(columns)
    encode = json.JSONEncoder(default=jsonable).encode
    before = "["
    for row in rows:
        values = (None if isinstance(v, float) and not math.isfinite(v) else v for v in row)
        sys.stdout.write(before + encode(dict(zip(keys, values, strict=True))))
        before = ",\n "
    sys.stdout.write("[]\n" if before == "[" else "]\n")


def _distinct(columns: Sequence[str]) -> list[str]:
    """Number the repeats of a column's name, as a JSON object would keep only one value."""
    keys: list[str] = []
    for column in columns:
        key, copy = column, 1
        while key in keys or (copy > 1 and key in columns):
            copy += 1
            key = f"{column}_{copy}"
        keys.append(key)
    return keys
