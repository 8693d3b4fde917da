"""Check the table `molecules`: each row's owners, and its record against its atoms."""

import sqlite3
from collections.abc import Iterator

from cage_catalog.errors import CatalogueError
from cage_catalog.store.connect import has_format_3
from cage_catalog.store.molecules import molecule_from_row
from cage_ingest.audit.findings import Findings, Scope, differs, shown

#: In Å. Positions and the cavity are both rounded.
_TOLERANCE = 0.02


def check_molecules(connection: sqlite3.Connection, scope: Scope, findings: Findings) -> None:
    """Check the built and observed molecules within the scope."""
    if not has_format_3(connection):
        return
    where, values = scope.where()
    for row in connection.execute(
        "SELECT molecules.*, base, size, signature, "
        "(SELECT base FROM mixtures WHERE id = mixture) AS mixed "
        f"FROM molecules LEFT JOIN cages ON cages.id = cage WHERE {where}",
        values,
    ):
        place = row["id"], row["base"], row["size"], row["signature"]
        for column, problem in _faults(row):
            findings.add("molecules", problem, *place, column=column)


def _faults(row: sqlite3.Row) -> Iterator[tuple[str | None, str]]:
    from cage_catalog.atoms import ions, pores  # slow to import

    if row["base"] is None:
        yield "cage", f"no cage has the id {shown(row['cage'])}"
    elif row["mixture"] is not None and row["mixed"] != row["base"]:
        yield "mixture", f"no mixture of this base has the id {shown(row['mixture'])}"
    try:
        molecule = molecule_from_row(row)
        if molecule.record is None:
            return
        atoms = molecule.atoms
    except CatalogueError:
        yield None, "the record or the atoms cannot be read"
        return
    expected = {"formula": ions.hill_formula(atoms.composition), "charge": atoms.charge}
    if not abs((cavity := round(pores.cavity(atoms), 2)) - row["cavity"]) <= _TOLERANCE:
        expected["cavity"] = cavity
    yield from ((key, differs(row[key], got)) for key, got in expected.items() if row[key] != got)
