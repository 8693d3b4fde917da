"""The ideal geometry of links, and the other corrections of corrections.toml."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from rdkit import Chem

from cage_catalog.chemistry.data.patterns import Match, PatternRow, compile_pattern, find
from cage_catalog.chemistry.data.tables import load_rows


@dataclass(frozen=True, kw_only=True, eq=False)
class Ideal(PatternRow):
    """An ideal length, angle or torsion, or an atom's radius. The table explains the fields."""

    value: float
    force: float = 0.0
    atoms: tuple[int, ...] = ()

    def check(self) -> None:
        """Refuse a row that names no atom of its pattern, or more than four."""
        size = compile_pattern(self.pattern).GetNumAtoms()
        if len(self.atoms or range(size)) > 4 or not set(self.atoms) <= set(range(size)):
            raise ValueError("it must name one to four atoms of its pattern")


@dataclass(frozen=True, kw_only=True, eq=False)
class Torsion(PatternRow):
    """How a kind of bond likes to be twisted. The table explains the fields."""

    best: Literal["flat", "square", "staggered", "eclipsed", "cis"]
    barrier: float


@dataclass(frozen=True, kw_only=True, eq=False)
class StandIn(PatternRow):
    """The element, with its added charge, that MMFF takes in place of a pattern's first atom."""

    replacement: str
    charge: int = 0


GEOMETRY = load_rows("corrections.toml", "geometry", Ideal)
RADII = load_rows("corrections.toml", "radius", Ideal)
TORSIONS = load_rows("corrections.toml", "torsion", Torsion)
STAND_INS = load_rows("corrections.toml", "stand_in", StandIn)


def ideal_matches(
    molecule: Chem.Mol, rows: Iterable[Ideal]
) -> Iterator[tuple[Match, Match, Ideal]]:
    """Yield the atoms of a molecule that each row is about, with the whole match and the row."""
    for row in rows:
        # A row that picks atoms from a ring must be tried from each place on it.
        for match in find(molecule, row.pattern, every_order=0 < len(row.atoms) < 4):
            yield tuple(match[place] for place in row.atoms) or match, match, row


def ideal_geometry(molecule: Chem.Mol) -> dict[Match, float]:
    """Return the ideal lengths and angles of a molecule, by their atoms in either order."""
    values: dict[Match, float] = {}
    for atoms, _, row in ideal_matches(molecule, GEOMETRY):
        if atoms not in values:
            values[atoms] = values[atoms[::-1]] = row.value
    return values
