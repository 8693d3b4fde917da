"""The table `molecules`. A file of format 1 or 2 lacks it, and so has no molecules."""

import json
import os
import sqlite3
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from dataclasses import fields
from typing import Any, NamedTuple

from cage_catalog.atoms.record import Molecule, MoleculeRecord
from cage_catalog.cage import Cage
from cage_catalog.errors import CatalogueError
from cage_catalog.model.mixture import Mixture
from cage_catalog.model.stored_values import compact_json
from cage_catalog.store.connect import StrPath, explained, has_format_3, open_readonly, side_file

RECORD_COLUMNS = tuple(field.name for field in fields(MoleculeRecord))
_NUMBERS = ("charge", "mass", "cavity", "cavity_closed", "window", "volume", "diameter")
_WITH_RECORD = ", ".join(("id", "cage", *RECORD_COLUMNS))


class Observation(NamedTuple):
    """A cage's molecule as a structure file gave it, with the SMILES of each motif's block."""

    id: int
    file: str
    blocks: Mapping[str, str]
    molecule: Molecule


def read_molecule(connection: sqlite3.Connection, mixture: Mixture, cage: Cage) -> Molecule | None:
    """Return the molecule of a cage in a mixture, or None if no build of it was stored."""
    rows = _rows(connection, "*", "mixture = ? AND cage = ?", mixture.id, cage.id)
    return molecule_from_row(rows[0]) if rows else None


def read_records(connection: sqlite3.Connection, mixture: Mixture) -> dict[int, MoleculeRecord]:
    """Return the records of the molecules that were built for a mixture, by the cage's id."""
    rows = _rows(connection, _WITH_RECORD, "mixture = ? AND problem IS NULL", mixture.id)
    return {row["cage"]: record_from_row(row) for row in rows}


def observed_records(connection: sqlite3.Connection) -> dict[int, MoleculeRecord]:
    """Return the record of each observed cage's latest structure, by the cage's id."""
    rows = _rows(connection, _WITH_RECORD, "mixture IS NULL")
    return {row["cage"]: record_from_row(row) for row in rows}


def records_of(connection: sqlite3.Connection, cage: Cage) -> dict[int, MoleculeRecord]:
    """Return the records of a cage's built molecules, by the mixture's id."""
    built = "cage = ? AND mixture IS NOT NULL AND problem IS NULL"
    rows = _rows(connection, f"mixture, {_WITH_RECORD}", built, cage.id)
    return {row["mixture"]: record_from_row(row) for row in rows}


def observations(connection: sqlite3.Connection, cage: Cage) -> list[Observation]:
    """Return the structures that were added for a cage, the oldest first."""
    rows = _rows(connection, "*", "cage = ? AND mixture IS NULL", cage.id)
    try:
        return [
            Observation(r["id"], r["file"], dict(json.loads(r["blocks"])), molecule_from_row(r))
            for r in rows
        ]
    except (TypeError, ValueError) as error:
        raise _damaged(f"an observation of cage {cage.id}") from error


def write_molecule(
    connection: sqlite3.Connection, mixture: Mixture, cage: Cage, molecule: Molecule
) -> None:
    """Store a built molecule, or the reason that there is none, in place of any earlier one."""
    _insert(connection, molecule, cage=cage.id, mixture=mixture.id)


def write_observation(
    connection: sqlite3.Connection,
    cage_id: int,
    file: str,
    blocks: Mapping[str, str],
    molecule: Molecule,
) -> None:
    """Store a molecule from a structure file, unless these very atoms are stored from that file."""
    file = file.encode(errors="replace").decode()
    same = "cage = ? AND file = ? AND atoms = ?"
    if not _rows(connection, "id", same, cage_id, file, molecule.packed):
        _insert(connection, molecule, cage=cage_id, file=file, blocks=compact_json(blocks))


def keep_molecules(path: StrPath, mixture: Mixture, built: Iterable[tuple[Cage, Molecule]]) -> None:
    """Store molecules that a reading command had to build, if that costs the user nothing.

    A file that is read-only, of an older format or being written is left as it is.
    """
    from cage_catalog.store.writing import open_writable, transaction  # slow to import

    unchanged = (
        "SELECT 1 FROM cages JOIN mixtures USING (base) "
        "WHERE cages.id = ? AND signature = ? AND mixtures.id = ? AND name = ?"
    )
    with suppress(CatalogueError):
        with explained(path), closing(open_readonly(path)) as connection:
            if not has_format_3(connection) or os.path.exists(side_file(path, "lock")):
                return
        with open_writable(path) as connection, transaction(connection):
            for cage, molecule in built:
                key = cage.id, cage.signature, mixture.id, mixture.name
                if connection.execute(unchanged, key).fetchone():
                    write_molecule(connection, mixture, cage, molecule)


def count_observations(connection: sqlite3.Connection, cages: str, *values: object) -> int:
    """Count the structures that were added for the cages whose ids some SQL selects."""
    return len(_rows(connection, "id", f"mixture IS NULL AND cage IN ({cages})", *values))


def delete_orphans(connection: sqlite3.Connection) -> None:
    """Delete the molecules whose cage or mixture has just gone, as ids are used again."""
    connection.execute(
        "DELETE FROM molecules WHERE cage NOT IN (SELECT id FROM cages) "
        "OR (mixture IS NOT NULL AND mixture NOT IN (SELECT id FROM mixtures))"
    )


def molecule_from_row(row: sqlite3.Row) -> Molecule:
    """Read a whole row of `molecules`."""
    if row["problem"] is not None:
        return Molecule(None, problem=str(row["problem"]))
    return Molecule(record_from_row(row), row["atoms"])


def record_from_row(row: sqlite3.Row) -> MoleculeRecord:
    """Read the `id` and the `RECORD_COLUMNS` of a row."""
    values = {column: row[column] for column in RECORD_COLUMNS}
    with suppress(TypeError, ValueError, RecursionError):
        values["warnings"] = tuple(map(str, json.loads(values["warnings"])))
        values["chiral"] = None if values["chiral"] is None else bool(values["chiral"])
        if all(isinstance(values[column], int | float) for column in _NUMBERS):
            return MoleculeRecord(**values)
    raise _damaged(f"the row of molecule {row['id']}")


def _rows(
    connection: sqlite3.Connection, columns: str, condition: str, *values: object
) -> list[sqlite3.Row]:
    if not has_format_3(connection):
        return []
    cursor = connection.cursor()
    cursor.row_factory = sqlite3.Row
    query = f"SELECT {columns} FROM molecules WHERE {condition} ORDER BY id"
    return cursor.execute(query, values).fetchall()


def _insert(connection: sqlite3.Connection, molecule: Molecule, **row: Any) -> None:
    row |= {"problem": molecule.problem, "atoms": molecule.packed or None}
    if molecule.record:
        row |= vars(molecule.record) | {"warnings": compact_json(molecule.record.warnings)}
    columns, marks = ", ".join(row), ", ".join(f":{column}" for column in row)
    connection.execute(f"INSERT OR REPLACE INTO molecules ({columns}) VALUES ({marks})", row)


def _damaged(what: str) -> CatalogueError:
    return CatalogueError(f"{what} is damaged: `cages verify` audits the file")
