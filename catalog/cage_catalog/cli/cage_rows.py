"""The rows that `cages select` prints."""

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from cage_catalog.atoms.record import MoleculeRecord
from cage_catalog.cli.molecule_lines import write_with_molecules
from cage_catalog.cli.output import Output, write_rows
from cage_catalog.model.base import Base
from cage_catalog.model.figures import FIT_COLUMNS, SHOWN_FIGURES
from cage_catalog.model.mixture import Mixture
from cage_catalog.selection.sql import COLUMNS, NAME_SEPARATOR
from cage_catalog.store.lookup import damaged, read_cage
from cage_catalog.text.display import (
    ENTRANCE_PLACES,
    faces_text,
    fit_figure,
    formula_text,
    sparsity_text,
)
from cage_catalog.text.mixtures import mixture_formula, mixture_names

if TYPE_CHECKING:
    from cage_catalog.atoms.guests import Guest

Row = dict[str, Any]

_TABLE = (
    *("id", "base", "size", "formula", "sparsity", "faces", "entrance"),
    *("chiral", "classes", "group", "name", "signature"),
)
_SHOWN = (figure.name for figure in SHOWN_FIGURES)
_FIT_TABLE = ("id", "size", "formula", *_SHOWN, "chiral", "group", "name", "signature")


def write_cages(
    bases: Mapping[str, Base],
    rows: Iterable[Row],
    output: Output,
    mixture: Mixture | None,
    records: Mapping[int, MoleculeRecord],
    guest: "Guest | None",
) -> None:
    """Print the rows of a selection's query. Those of a mixture have the figures of their fits.

    `records` has the molecules that are known, by the id of their cage.
    """
    columns: tuple[str, ...]
    if output == "table":
        columns = _FIT_TABLE if mixture else _TABLE
        rows = (_table_row(bases, row, mixture) for row in rows)
    else:
        columns = (*COLUMNS, *FIT_COLUMNS) if mixture else COLUMNS
        rows = map(_json_row, rows) if output == "json" else rows
    if records or guest or (mixture and output == "json"):
        pairs = (([row[column] for column in columns], records.get(row["id"])) for row in rows)
        write_with_molecules(columns, pairs, output, guest)
    else:
        write_rows(columns, ([row[column] for column in columns] for row in rows), output)


def _table_row(bases: Mapping[str, Base], row: Row, mixture: Mixture | None) -> Row:
    """Write values as a chemist would. No cell is empty, so that the table can be read back."""
    cage = read_cage(bases, row)
    try:
        figures = {key: fit_figure(row[key]) for key in FIT_COLUMNS if key in row}
        entrance = round(cage.entrance, ENTRANCE_PLACES)
    except (ArithmeticError, TypeError, ValueError) as error:
        raise damaged(row["id"]) from error
    formula = formula_text(cage.base, cage.formula)
    names = [*cage.names, row["names"]] if row["names"] else []
    if mixture:
        formula = mixture_formula(mixture, cage.formula)
        names = mixture_names(mixture, cage.formula, cage.names or names)
    return {
        **row,
        **{key: "–" if value is None else value for key, value in figures.items()},
        "formula": formula,
        "sparsity": sparsity_text(cage.sparsity),
        "faces": faces_text(cage.faces),
        "entrance": entrance,
        "chiral": cage.chiral,
        "classes": cage.class_count,
        "group": cage.point_group,
        "name": names[0] if names else "–",
    }


def _json_row(row: Row) -> Row:
    """Unpack the stored values into what `cages export` writes."""
    try:
        row |= {column: json.loads(row[column]) for column in ("formula", "faces", "classes")}
    except (TypeError, ValueError) as error:
        raise damaged(row["id"]) from error
    row["chiral"] = bool(row["chiral"])
    row["names"] = row["names"].split(NAME_SEPARATOR) if row["names"] else []
    return row
