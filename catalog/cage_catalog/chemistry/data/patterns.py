"""Compile the SMARTS of the tables, which may use the names in braces that are defined here."""

from dataclasses import dataclass
from functools import cache

from rdkit import Chem, rdBase

from cage_catalog.chemistry.data.tables import Sourced

#: Atoms of a molecule, in the order of a pattern.
Match = tuple[int, ...]

#: The transition metals, Al, Ga, In, the lanthanides and the actinides, as ranges of the elements.
_METAL_RANGES = ((13, 13), (21, 31), (39, 49), (57, 80), (89, 103))
METALS = frozenset(number for low, high in _METAL_RANGES for number in range(low, high + 1))

_METAL = "[" + ",".join(f"#{number}" for number in sorted(METALS)) + "]"
_SHORTHANDS = {
    "{metal}": _METAL,
    "{other}": "[" + ";".join(f"!#{number}" for number in sorted(METALS)) + "]",
    # It has a multiple bond or an empty orbital, and is not straight.
    "{trigonal}": "[a,$([#5X3]),$([#6,#7,#8;$(*=*);!$([#6,#7;X2](=*)=*)])]",
}
_MOST_MATCHES = 10_000_000


@cache
def compile_pattern(smarts: str) -> Chem.Mol:
    """Return the query for a table's SMARTS, or raise `ValueError`."""
    for shorthand, text in _SHORTHANDS.items():
        smarts = smarts.replace(shorthand, text)
    with rdBase.BlockLogs():
        query: Chem.Mol | None = Chem.MolFromSmarts(smarts)
    if query is None or not query.GetNumAtoms():
        raise ValueError(f"{smarts[:80]!r} is not valid SMARTS")
    return query


def find(molecule: Chem.Mol, smarts: str, *, every_order: bool = False) -> tuple[Match, ...]:
    """Return all the matches of a table's SMARTS: each set of atoms once, or in every order."""
    query = compile_pattern(smarts)
    return tuple(molecule.GetSubstructMatches(query, not every_order, maxMatches=_MOST_MATCHES))


def first_atoms(molecule: Chem.Mol, smarts: str) -> set[int]:
    """Return the atoms at which a pattern can start."""
    return {match[0] for match in find(molecule, smarts, every_order=True)}


def is_metal(atom: Chem.Atom) -> bool:
    """Return whether an atom is one of the metals."""
    return atom.GetAtomicNum() in METALS


@dataclass(frozen=True, kw_only=True, eq=False)
class PatternRow(Sourced):
    """A row that applies wherever its `pattern` matches."""

    pattern: str
    name: str = ""

    def check(self) -> None:
        """Refuse a pattern that is not SMARTS."""
        compile_pattern(self.pattern)
