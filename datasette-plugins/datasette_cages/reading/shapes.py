"""The named shapes that a typed name stands for, and their stored cages."""

import re
import sqlite3
from collections.abc import Iterable
from fnmatch import fnmatchcase

from cage_catalog.errors import InputError
from cage_catalog.model.stored_values import faces_json
from cage_catalog.names.known_shapes import KNOWN, Known
from cage_catalog.names.lookup import find_known, unknown_name
from cage_catalog.parsing.options import read_names
from cage_catalog.selection.shared_sql import sql_text


def matching_shapes(text: str) -> list[Known]:
    """Find the shapes with this name or alias, and then those with a name that contains it."""
    part = text.casefold()
    partial = (k for k in KNOWN if any(part in name.casefold() for name in k.names + k.aliases))
    return list(dict.fromkeys([*find_known(text), *sorted(partial, key=lambda k: k.size)]))


def named_shapes(text: str) -> list[Known]:
    """Find the shapes of a name, or of several with commas between. In each, * is any text."""
    shapes = list(find_known(text))
    for name in () if shapes else read_names(text):
        if "*" in name:
            pattern = re.sub(r"[?\[]", r"[\g<0>]", name.lower())  # only * is special
            shapes += [k for k in KNOWN if any(fnmatchcase(n.lower(), pattern) for n in k.names)]
        elif found := find_known(name):
            shapes += found
        else:
            raise InputError(unknown_name(name))
    return list(dict.fromkeys(shapes))


def shape_sizes(shapes: Iterable[Known]) -> str:
    """Return a condition on `size` that holds for the sizes of these shapes."""
    return f"size in ({', '.join(map(str, sorted({known.size for known in shapes})))})"


def shape_condition(shapes: Iterable[Known]) -> str:
    """Return a condition on `cages` that holds for the cages of these shapes."""
    tests = (f"profile in (select id {_profiles(known)}) and {_named(known)}" for known in shapes)
    return f"({' or '.join(tests) or 0})"


def cages_of_shape(connection: sqlite3.Connection, known: Known, most: int) -> list[int]:
    """Return the ids of the first stored cages of a shape, the most symmetric first."""
    ids: list[int] = []
    profiles = connection.execute(f"select id {_profiles(known)} order by symmetry_order desc, id")
    for (profile,) in profiles.fetchall():
        query = f"select id from cages where profile = ? and {_named(known)} order by id limit ?"
        ids += [row[0] for row in connection.execute(query, [profile, most - len(ids)])]
    return ids


def bases_with_shape(connection: sqlite3.Connection, known: Known) -> list[str]:
    """Return the bases that have a stored cage of a shape."""
    rows = connection.execute(
        "select name from bases where exists (select 1 from cages where profile in "
        f"(select id {_profiles(known)} and base = bases.name) and {_named(known)}) order by name"
    )
    return [name for (name,) in rows]


def _profiles(known: Known) -> str:
    """Return the profiles that could hold the shape, as `names` can be too long to scan."""
    faces = sql_text(faces_json(known.shape.face_sizes))
    return (
        "from profiles where base in (select name from bases) "
        f"and size = {known.size} and faces = {faces}"
    )


def _named(known: Known) -> str:
    return (
        "exists (select 1 from names where names.base = cages.base "
        f"and names.signature = cages.signature and names.name = {sql_text(known.stored_name)})"
    )
