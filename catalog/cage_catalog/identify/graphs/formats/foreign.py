"""Recognise files that people bring but that are not read, and say what to do with each."""

import re

from cage_catalog.atoms.files.formats import structure_format
from cage_catalog.errors import InputError

_HEAD = 2_000_000
_KINDS = [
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
    if kind := structure_format(text):
        raise InputError(
            f"{name} is a file of atoms ({kind}), not of building blocks. `cages identify` names "
            "its cage, as does `identify_structure` in Python"
        )
    for kind, pattern, advice in _KINDS:
        if re.search(pattern, text[:_HEAD], re.MULTILINE):
            raise InputError(f"{name} is {kind}. {advice}")
