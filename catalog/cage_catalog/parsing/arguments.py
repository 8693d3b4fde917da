"""Catch DB and BASE given the wrong way round, before a file is made under the wrong name."""

import os
import shlex

from cage_catalog.errors import InputError
from cage_catalog.parsing.built_in import built_in_file
from cage_catalog.parsing.load import EXTENSIONS, is_notation
from cage_catalog.parsing.text import SQLITE_MAGIC

_CATALOGUE_EXTENSIONS = (".db", ".sqlite", ".sqlite3")


def check_not_swapped(database: str, base: str) -> None:
    """Raise `InputError` if the two arguments make sense only in the other order."""
    if is_catalogue(database):
        return
    if is_catalogue(base) or (_is_base(database) and not _is_base(base)):
        raise InputError(
            "DB and BASE seem to be swapped. The catalogue comes first: "
            f"{shlex.join([base, database])}"
        )


def is_catalogue(text: str) -> bool:
    """Return whether an argument is named like a catalogue, or is an SQLite file."""
    if text.lower().endswith(_CATALOGUE_EXTENSIONS):
        return True
    # Only a regular file is opened: what is read from a pipe would be lost.
    if not os.path.isfile(text):
        return False
    try:
        with open(text, "rb") as file:
            return file.read(len(SQLITE_MAGIC)) == SQLITE_MAGIC
    except OSError:
        return False


def _is_base(text: str) -> bool:
    return bool(built_in_file(text)) or text.lower().endswith(EXTENSIONS) or is_notation(text)
