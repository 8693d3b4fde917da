"""Tell a structure file's format by its content. This imports nothing slow."""

import gzip
import io
import os
import re
import zlib

from cage_catalog.errors import InputError
from cage_catalog.parsing.text import decode, read_bytes

#: A CIF may hold its reflections too, which can take tens of megabytes.
MAX_STRUCTURE_BYTES = 200_000_000
SUFFIXES = (".cif", ".mmcif", ".pdb", ".ent", ".mol2", ".xyz", ".extxyz", ".mol", ".sdf")

_HEAD = 2_000_000
_COORDINATES = r"(?:[ \t]+[-+]?\d{1,9}\.\d{3,}\S*){3}"
_PATTERNS = {
    "MOL": r"^M  END[ \t]*$| V[23]000[ \t]*$",
    "MOL2": r"^[ \t]*@<TRIPOS>",
    "CIF": r"^[ \t]*(?:loop_[ \t]*$|_(?:cell|atom_site)[._])",
    "PDB": r"^(?:ATOM  |HETATM).{20,60}\d\.\d{3}|^CONECT +\d+ +\d",
    # A count, a comment and an atom; or an atom alone, with the decimals of a coordinate.
    "XYZ": r"\A\s*+\d+[ \t]*\n.*\n[ \t]*[A-Z][A-Za-z]?\d*(?:[ \t]+[-+]?[\d.]\S*){3}"
    rf"|\A\s*+\d+[ \t]*\n.*\n[ \t]*[1-9]\d?{_COORDINATES}[ \t]*$"
    rf"|^[ \t]*[A-Z][a-z]?{_COORDINATES}[ \t]*$",
}


def structure_format(text: str) -> str | None:
    """Return `CIF`, `PDB`, `MOL2`, `XYZ` or `MOL` (for SDF too), or None if it lists no atoms."""
    found = (name for name, pattern in _PATTERNS.items() if re.search(pattern, text[:_HEAD], re.M))
    return next(found, None)


def has_structure_suffix(path: str | os.PathLike[str]) -> bool:
    """Tell whether a file is named as a structure file is, compressed or not."""
    return os.fspath(path).lower().removesuffix(".gz").endswith(SUFFIXES)


def is_structure(source: str | bytes) -> bool:
    """Tell whether a file, given by its path or its content, lists atoms or is named so."""
    if isinstance(source, str) and has_structure_suffix(source):
        return True
    try:
        return bool(
            structure_format(decode(read_content(source, "", MAX_STRUCTURE_BYTES), "").text)
        )
    except InputError:
        return False


def read_content(source: str | os.PathLike[str] | bytes, name: str, limit_bytes: int) -> bytes:
    """Read a file, given by its path or its content, and unpack it if gzip compressed it."""
    data = source if isinstance(source, bytes) else read_bytes(source, limit_bytes)
    if len(data) <= limit_bytes and data.startswith(b"\x1f\x8b"):
        try:
            with gzip.open(io.BytesIO(data)) as file:
                data = file.read(limit_bytes + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name} is a damaged gzip file: {error}") from None
    if len(data) > limit_bytes:
        raise InputError(f"{name} is too large: the limit is {limit_bytes:,} bytes")
    return data
