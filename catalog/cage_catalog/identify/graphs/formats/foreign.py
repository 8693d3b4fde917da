"""Recognise files that people bring but that are not read, and say what to do with each."""

import re

from cage_catalog.errors import InputError

_HEAD = 2_000_000
_OF_ATOMS = (
    "It is a file of atoms, not of building blocks. Write an edge list instead, with a line for "
    "each bond between two blocks, such as `Pd1 L1`"
)
_COORDINATES = r"(?:[ \t]+[-+]?\d{1,9}\.\d{3,}\S*){3}"
_KINDS = [
    ("a MOL or SDF file", r"^M  END[ \t]*$", _OF_ATOMS),
    ("a MOL2 file", r"^[ \t]*@<TRIPOS>", _OF_ATOMS),
    ("a CIF file", r"^[ \t]*(?:loop_[ \t]*$|_(?:cell|atom_site)[._])", _OF_ATOMS),
    ("a PDB file", r"^(?:ATOM  |HETATM).{20,60}\d\.\d{3}|^CONECT +\d+ +\d", _OF_ATOMS),
    (
        "an XYZ file",
        # A count, a comment and an atom; or an atom alone, with the decimals of a coordinate.
        r"\A\s*+\d+[ \t]*\n.*\n[ \t]*[A-Z][a-z]?\d*(?:[ \t]+[-+]?[\d.]\S*){3}"
        rf"|\A\s*+\d+[ \t]*\n.*\n[ \t]*[1-9]\d?{_COORDINATES}[ \t]*$"
        rf"|^[ \t]*[A-Z][a-z]?{_COORDINATES}[ \t]*$",
        _OF_ATOMS,
    ),
    (
        "a DOT file",
        r'^[ \t]*(?i:(?:strict\s+)?(?:di)?graph)\b\s*+(?:"[^\n]{0,2000}"|\w*+)\s*+\{',
        "Make an edge list of it with Graphviz: "
        """gvpr 'E{print(tail.name, ",", head.name)}' FILE > edges.csv""",
    ),
    (
        "a binary plantri file that was saved as text, which damages it",
        r"\A\s*+>>(?:planar|edge)_code",
        "Have the program write the file itself, not through an editor or PowerShell's >",
    ),
]


def refuse_foreign(text: str, name: str) -> None:
    """Raise an `InputError` that names the kind of file, if it is one that is not read."""
    for kind, pattern, advice in _KINDS:
        if re.search(pattern, text[:_HEAD], re.MULTILINE):
            raise InputError(f"{name} is {kind}. {advice}")
