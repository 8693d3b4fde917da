"""Read the arguments of a screen: each is a list of blocks, or one block."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from cage_catalog.chemistry.data.patterns import is_metal
from cage_catalog.chemistry.options import FILE_EXTENSIONS, is_molecule_file
from cage_catalog.chemistry.reading.complexes import Reduction
from cage_catalog.chemistry.reading.files import read_molecules
from cage_catalog.chemistry.reading.smiles import is_smiles, read_precursor, write_smiles
from cage_catalog.errors import InputError, LimitError
from cage_catalog.parsing.tables import Column, Row, Table, cell_number, read_table
from cage_catalog.store.screens import Entry
from cage_catalog.text.messages import located, place, warn

ListSource = str | os.PathLike[str] | Iterable[str] | Mapping[str, str]

_WORDS = r"[\w ()./-]*"
_SMILES_HEADINGS = (
    r"smiles|isomeric[\W_]*smiles",
    rf"{_WORDS}smiles{_WORDS}:?",
    r"smile|smi|structure",
)
#: The best first.
_NAME_HEADINGS = (
    r"name",
    rf"({_WORDS}[ _.-]|cmpd|compound|mol)?names?(\b{_WORDS})?",
    r"title|label|alias|code|id|identifier",
    rf"compound|molecule|precursor|block|ligand|reagent|{_WORDS}[ _.-](id|code)",
)
_BARE_SMILES = re.compile(r"[^\s,;|]{2,}( \|[^|]*\|)?")
#: Codes such as 007 and 1E5, and 1,250, whose comma may be decimal or may group thousands.
_NOT_PLAINLY_NUMBERS = re.compile(r"0\d+|\d+[eE]\d+|[1-9]\d{0,2},\d{3}")
_FILE_NAME = re.compile(r".*\.(csv|tsv|txt|xlsx?|ods|smi|smiles|sdf?|mol2?|cdxml?|gz)|.*/", re.I)


class BlockList(NamedTuple):
    """One argument of a screen."""

    title: str
    entries: list[Entry]


def read_list(source: ListSource, number: int) -> BlockList:
    """Read the argument with this number. A bad entry is kept with its problem, and warned of."""
    if not isinstance(source, str | os.PathLike):
        if not isinstance(source, Iterable):
            raise InputError(f"list {number} is not a file, a SMILES or a collection of SMILES")
        pairs = source.items() if isinstance(source, Mapping) else (("", each) for each in source)
        title = where = f"list {number}"
        entries = [_entry(str(name), str(smiles), None, None, {}) for name, smiles in pairs]
    elif os.path.exists(source) or not isinstance(source, str) or _FILE_NAME.fullmatch(source):
        title, where = _text(Path(os.path.abspath(source)).stem), os.fspath(source)
        entries = list(_read_folder(where) if os.path.isdir(where) else _read_file(where))
    else:
        typed = _entry("", source, None, None, {})
        if typed.problem:
            raise InputError(f"argument {number} is not a file or a folder, and {typed.problem}")
        return BlockList(typed.name, [typed])
    problems = [located(each.place or each.name, each.problem) for each in entries if each.problem]
    if len(problems) == len(entries):
        raise InputError(
            f"{where} has no molecule that can be read. {''.join(problems[:1])}".strip()
        )
    for problem in problems:
        warn("", problem)
    return BlockList(title, entries)


def _read_folder(folder: str) -> Iterator[Entry]:
    """Read the molecule files of a folder, in an order that puts L2 before L10."""
    names = [name for name in os.listdir(folder) if not name.startswith(".")]
    wanted = [name for name in names if is_molecule_file(name)]
    if others := sorted(set(names) - set(wanted)):
        more = f" and {len(others) - 1} more" * bool(others[1:])
        warn(folder, f"only {', '.join(FILE_EXTENSIONS)} files are read, not {others[0]}{more}")
    for name in sorted(wanted, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(20), name)):
        file, stem = os.path.join(folder, name), _text(Path(name).stem)
        try:
            entries = list(_read_file(file))
        except (InputError, LimitError) as error:
            entries = [Entry(stem, None, _text(file), None, {}, _text(str(error)))]
        # The title inside a lone file is often whatever the drawing program put there.
        yield from entries if entries[1:] else (each._replace(name=stem) for each in entries)


def _read_file(file: str) -> Iterator[Entry]:
    if not is_molecule_file(file):
        yield from _read_rows(file, read_table(file, Column("SMILES", _SMILES_HEADINGS, _is_bare)))
        return
    for number, record in enumerate(read_molecules(file), 1):
        columns = dict(record.properties)
        name = record.title or columns.get(_name_heading(list(columns)) or "")
        name = name or f"{Path(file).stem} {number}"
        for warning in record.warnings:
            warn(place(file, record.line), warning)
        if record.smiles:
            yield _entry(name, record.smiles, file, record.line, columns)
        else:
            yield Entry(_text(name), None, _text(file), record.line, {}, record.problem)


def _read_rows(file: str, table: Table) -> Iterator[Entry]:
    width = max((len(row.cells) for row in table.rows), default=0)
    headings: list[str] = []
    for index, heading in zip_longest(range(max(width, len(table.header))), table.header):
        is_new = heading and heading not in headings
        headings.append(heading if is_new else f"{heading or 'column'}_{index + 1}")
    others = [heading for index, heading in enumerate(headings) if index != table.column]
    named = _name_heading(others) or _column_of_names(table, headings)
    for row in table.rows:
        cells = _mended(row, table, headings.index(named)) if named else row.cells
        columns = dict(zip(headings, cells, strict=False))
        smiles = columns.pop(headings[table.column], "")
        yield _entry(columns.pop(named or "", ""), smiles, file, row.line, columns)


def _name_heading(headings: list[str]) -> str | None:
    fitting = (h for p in _NAME_HEADINGS for h in headings if re.fullmatch(p, h.lstrip("# "), re.I))
    return next(fitting, None)


def _column_of_names(table: Table, headings: list[str]) -> str | None:
    """Find the first column in which every row has a word of its own."""
    for index, heading in enumerate(headings):
        words = {row.cell(index) for row in table.rows if re.search(r"[^\W\d]", row.cell(index))}
        if index != table.column and len(words) == len(table.rows):
            return heading
    return None


def _mended(row: Row, table: Table, name: int) -> list[str]:
    """Put together a name like 1,2-diaminoethane, if it was typed without quotes and fell apart."""
    extra = len(row.cells) - len(table.header)
    if extra > 0 and table.header and table.separator in (",", " "):
        end = name + extra + 1
        cells = [*row.cells[:name], table.separator.join(row.cells[name:end]), *row.cells[end:]]
        if _is_bare(cells[table.column]) and name in (table.column - 1, len(table.header) - 1):
            return cells
    return row.cells


def _entry(
    name: str, smiles: str, file: str | None, line: int | None, columns: Mapping[str, str]
) -> Entry:
    """Read one block. Equal molecules get equal SMILES, however they were written."""
    values = {heading: _value(cell) for heading, cell in columns.items() if cell}
    entry = Entry(_text(name or smiles) or f"line {line}", None, file and _text(file), line, values)
    if not smiles.strip():
        return entry._replace(problem="there is no SMILES")
    try:
        precursor = read_precursor(smiles, "the SMILES", Reduction.PARENT)
    except (InputError, LimitError) as error:
        return entry._replace(problem=_text(str(error)))
    for warning in precursor.warnings:
        warn(entry.place or entry.name, warning)
    # The ligands that a metal loses may say how its free sites lie, so its SMILES stays whole.
    is_reduced = precursor.choice or precursor.notes
    if is_reduced and any(map(is_metal, precursor.molecule.GetAtoms())):
        return entry._replace(smiles=_text(smiles))
    return entry._replace(smiles=write_smiles(precursor.molecule))


def _value(cell: str) -> str | int | float:
    """Turn a plain number into one, so that SQL can compare prices."""
    bare = cell.strip("$€£¥ \u00a0")
    number = None if _NOT_PLAINLY_NUMBERS.fullmatch(bare) else cell_number(bare)
    return cell if number is None else int(number) if number.is_integer() else number


def _is_bare(cell: str) -> bool:
    return bool(_BARE_SMILES.fullmatch(cell)) and is_smiles(cell)


def _text(text: str) -> str:
    """Put text on one line. A file's name can have bytes that SQLite would refuse."""
    return " ".join(text.encode(errors="replace").decode().split())
