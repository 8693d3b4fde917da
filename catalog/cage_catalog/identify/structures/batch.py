"""Identify one file among many, so that a worker process can send back all that it has to say."""

import os
import warnings

from cage_catalog.atoms.files.formats import has_structure_suffix
from cage_catalog.errors import CageError, CageWarning, InputError, LimitError
from cage_catalog.identify.structures.api import identify_structure
from cage_catalog.identify.structures.results import FoundCage

MAX_FILES = 100_000


def structure_files(folder: str) -> list[str]:
    """List the files in and below a folder that have the suffix of a structure file."""
    files: list[str] = []
    for root, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        wanted = (name for name in names if has_structure_suffix(name) and name[0] != ".")
        files += filter(os.path.isfile, (os.path.join(root, name) for name in sorted(wanted)))
        if len(files) > MAX_FILES:
            raise LimitError(f"{folder} has more structure files than the limit, {MAX_FILES:,}")
    if not files:
        raise InputError(f"{folder} has no CIF, PDB, MOL2, XYZ, MOL or SDF file")
    return files


def try_to_identify(file: str | bytes) -> tuple[list[FoundCage], list[str], CageError | None]:
    """Return a file's cages and its warnings, or else its error."""
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always", CageWarning)
        try:
            found = identify_structure(file)
        except CageError as error:
            return [], [], error
    return found, [str(each.message) for each in seen if each.category is CageWarning], None
