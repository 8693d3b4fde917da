"""Read measured values of m/z, typed or from a peak list."""

import os
import re
from collections.abc import Iterable, Iterator

from cage_catalog.errors import InputError, LimitError
from cage_catalog.parsing.options.values import as_text, one_or_many
from cage_catalog.parsing.tables import Column, cell_number, read_table
from cage_catalog.text.characters import plain
from cage_catalog.text.messages import at, place, quoted, warn

PeakSource = float | str | os.PathLike[str]

MAX_PEAKS = 10_000
_LEAST_MZ, _MOST_MZ = 10, 200_000
_UNIT = re.compile(r"^m/z[ =]*| ?(m/z|da|th|u)$", re.I)
_MZ = r"m\s*[/_.-]?\s*z"
_HEADINGS = (
    rf"{_MZ}|(obs|meas|exp|found|peak|centroid)\w*\W*{_MZ}|{_MZ}[\W_]*(obs|meas|exp|found)\w*\W*",
    rf"(?!.*(calc|theo|pred|delta|diff|error))[^,;\t|]*(\b|_){_MZ}(\b|_)[^,;\t|]*",
    r"(centroid |measured |observed |peak |exact )?mass([-/ ](to[- ])?charge)?( ?[(\[].*)?",
    r"x ?\(thomsons?\)",
)


def read_peaks(sources: Iterable[PeakSource | Iterable[float]]) -> list[float]:
    """Return the peaks in order, each once. A source is a number, several, or a file."""
    peaks = [
        peak for source in sources for each in one_or_many(source) for peak in _read_source(each)
    ]
    if len(peaks) > MAX_PEAKS:
        raise LimitError(
            f"there are {len(peaks):,} peaks, and the limit is {MAX_PEAKS:,}. If this is a whole "
            "spectrum, export its list of centroided peaks"
        )
    return list(dict.fromkeys(peaks))


def _read_source(source: object) -> Iterable[float]:
    if isinstance(source, os.PathLike):
        return _read_file(os.fspath(source))
    text = as_text(source)
    if os.path.isfile(text) or re.search(r"[/\\]|\.[A-Za-z]{2,}$", re.sub("m/z", "", text)):
        return _read_file(text)
    # Beside a decimal point, a comma parts two peaks, unless it groups thousands.
    gaps = r"[\s;,]+" if "." in text else r",?[\s;]+|,$"
    words = [text] if _number(text) else list(filter(None, re.split(gaps, plain(text))))
    return map(_read_mz, words or [text])


def _read_file(path: str) -> Iterator[float]:
    table = read_table(path, Column("m/z", _HEADINGS, _is_exact_mz))
    has_units = table.rows and not re.search(r"\d", "".join(table.rows[0].cells))
    rows = table.rows[1:] if has_units else table.rows
    if not any(row.cell(table.column) for row in rows):
        raise InputError(f"{path} has no peaks")
    for row in rows:
        if not (cell := row.cell(table.column)):
            warn(place(path, row.line), "the row has no m/z, and is left out")
            continue
        with at(place(path, row.line)):
            if table.separator == "," and cell.isdigit() and len(row.cells) > len(table.header) > 0:
                raise InputError(
                    "the row has more cells than the header. If it has decimal commas, "
                    "save the file with semicolons between the columns"
                )
            yield _read_mz(cell)


def _read_mz(text: str) -> float:
    number = _number(text)
    if number is None:
        raise InputError(f"{quoted(text)} is not an m/z, such as 1117.701")
    if not _LEAST_MZ <= number <= _MOST_MZ:
        raise InputError(f"{quoted(text)} is not an m/z from {_LEAST_MZ} to {_MOST_MZ:,}")
    return number


def _is_exact_mz(cell: str) -> bool:
    """Tell whether a cell has an m/z with decimals, unlike a row's number or most intensities."""
    return bool(re.search(r"[.,]\d", cell)) and _LEAST_MZ <= (_number(cell) or 0) <= _MOST_MZ


def _number(text: str) -> float | None:
    return cell_number(_UNIT.sub("", text))
