"""The table `blocks`: each molecule's rigid forms, searched once and shared by its mixtures."""

import json
import os
import sqlite3
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing, suppress
from functools import lru_cache
from typing import Any

from cage_catalog.model.geometry import Geometry
from cage_catalog.model.mixture import MODEL_VERSION, BlockKey
from cage_catalog.model.stored_values import compact_json
from cage_catalog.store.connect import StrPath, explained, has_format_3, open_readonly

#: What reading a row raises if any column may hold any value.
DAMAGE = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)

_LATER_FIELDS = ("serves", "meridional", "hinges")
_KEYED = "FROM blocks WHERE smiles = ? AND link = ? AND elements = ? AND rdkit = ? AND model = ?"


def known_forms(path: StrPath) -> Callable[[BlockKey], tuple[Geometry, ...] | None]:
    """Return a function that does `read_forms` in a catalogue, which need not exist."""

    def look_up(key: BlockKey) -> tuple[Geometry, ...] | None:
        if not os.path.isfile(path) or not os.path.getsize(path):
            return None
        with explained(path), closing(open_readonly(path)) as connection:
            return read_forms(connection, key)

    return look_up


def read_forms(connection: sqlite3.Connection, key: BlockKey) -> tuple[Geometry, ...] | None:
    """Return a block's stored forms, or None if they are missing or damaged."""
    if has_format_3(connection):
        query = f"SELECT max(id) {_KEYED}"
        with suppress(*DAMAGE):
            (number,) = connection.execute(query, (*key, MODEL_VERSION)).fetchone()
            return read_block(connection, number)[1]
    return None


def read_block(
    connection: sqlite3.Connection, number: int
) -> tuple[BlockKey, tuple[Geometry, ...]]:
    """Return the block with this id. A missing or damaged one raises one of `DAMAGE`."""
    query = "SELECT smiles, link, elements, rdkit, forms FROM blocks WHERE id = ?"
    *key, forms = connection.execute(query, (number,)).fetchone()
    return BlockKey(*key), _parsed(forms)


def find_block(
    connection: sqlite3.Connection, key: BlockKey, forms: Sequence[Geometry]
) -> int | None:
    """Return the id of the row with exactly these forms. Another machine's may differ slightly."""
    if not has_format_3(connection):
        return None
    values = *key, MODEL_VERSION, compact_json(forms_as_json(forms))
    found = connection.execute(f"SELECT id {_KEYED} AND forms = ?", values).fetchone()
    return int(found[0]) if found else None


def write_forms(connection: sqlite3.Connection, key: BlockKey, forms: Sequence[Geometry]) -> None:
    """Store a block's forms, unless they are there already."""
    if find_block(connection, key, forms) is None:
        connection.execute(
            "INSERT INTO blocks (smiles, link, elements, rdkit, model, forms) "
            "VALUES (?, ?, ?, ?, ?, ?)",
            (*key, MODEL_VERSION, compact_json(forms_as_json(forms))),
        )


def forms_as_json(forms: Sequence[Geometry]) -> list[dict[str, object]]:
    """Return forms as plain values, which are those of format 2 if no later field is in use."""
    return [{k: v for k, v in vars(form).items() if v or k not in _LATER_FIELDS} for form in forms]


def forms_from_json(forms: Sequence[Mapping[str, Any]]) -> tuple[Geometry, ...]:
    """Undo `forms_as_json`."""
    return tuple(Geometry(**with_tuples(form)) for form in forms)


def with_tuples(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Turn the lists that JSON gives back into tuples."""

    def freeze(value: Any) -> Any:
        return tuple(map(freeze, value)) if isinstance(value, list) else value

    return {key: freeze(value) for key, value in fields.items()}


@lru_cache(maxsize=64)
def _parsed(text: str) -> tuple[Geometry, ...]:
    forms = forms_from_json(json.loads(text))
    if len({len(ports) for form in forms for ports in (form.tips, form.directions)}) != 1:
        raise ValueError("the forms do not have one number of ports")
    return forms
