"""A molecule as elements, positions and bonds."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cage_catalog.atoms.elements import HYDROGEN, IS_METAL, SYMBOLS

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
#: Two atoms, the lower number first.
Bond = tuple[int, int]

#: The order of a coordinate bond, which uses none of its atoms' valence.
DATIVE = 0
AROMATIC = 1.5


@dataclass(frozen=True, eq=False)
class Atoms:
    """Atoms in space.

    Attributes:
        elements: The atomic number of each atom.
        positions: A row with x, y and z for each, in Å.
        bonds: The order of each bond.
        charges: The formal charge of each atom that has one.
        unplaced: For each atom that has hydrogens with no position, their number.
        isotopes: The mass number of each atom that is a given isotope.
        blocks: For each atom of a cage, the place of its block in the cage's map.
    """

    elements: Ints
    positions: Floats
    bonds: Mapping[Bond, float] = field(default_factory=dict)
    charges: Mapping[int, int] = field(default_factory=dict)
    unplaced: Mapping[int, int] = field(default_factory=dict)
    isotopes: Mapping[int, int] = field(default_factory=dict)
    blocks: Mapping[int, int] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.elements)

    @cached_property
    def heavy(self) -> list[int]:
        """List the atoms that are not hydrogen."""
        return [int(atom) for atom in np.flatnonzero(self.elements != HYDROGEN)]

    @cached_property
    def metals(self) -> set[int]:
        """Return the metal atoms."""
        return set(np.flatnonzero(IS_METAL[self.elements]).tolist())

    @cached_property
    def skeleton(self) -> list[list[int]]:
        """List the heavy neighbours of each heavy atom. A hydrogen's list is empty."""
        neighbours: list[list[int]] = [[] for _ in range(len(self))]
        heavy = set(self.heavy)
        for one, other in self.bonds:
            if one in heavy and other in heavy:
                neighbours[one].append(other)
                neighbours[other].append(one)
        return neighbours

    @cached_property
    def hydrogens(self) -> list[list[int]]:
        """List the placed hydrogens on each atom."""
        held: list[list[int]] = [[] for _ in range(len(self))]
        for bond in self.bonds:
            for atom, other in (bond, bond[::-1]):
                if self.elements[other] == HYDROGEN:
                    held[atom].append(other)
        return held

    @cached_property
    def centre(self) -> Floats:
        """Return the mean position of the heavy atoms."""
        return np.asarray(self.positions[self.heavy or slice(None)].mean(axis=0))

    @property
    def composition(self) -> Counter[str]:
        """Count the atoms of each element, with the hydrogens that have no position."""
        placed = Counter(SYMBOLS[number] for number in self.elements)
        return placed + Counter(H=sum(self.unplaced.values()))

    @property
    def charge(self) -> int:
        """Return the net charge."""
        return sum(self.charges.values())

    @property
    def annotations(self) -> tuple[Mapping[int, int], ...]:
        """Return the attributes that give a number to some atoms, in their order."""
        return self.charges, self.unplaced, self.isotopes, self.blocks

    def hydrogen_count(self, atom: int) -> int:
        """Count an atom's hydrogens, placed or not."""
        return len(self.hydrogens[atom]) + self.unplaced.get(atom, 0)

    def directions(self, atom: int, others: Sequence[int]) -> Floats:
        """Return the unit vectors from one atom to some others."""
        return unit(self.positions[list(others)] - self.positions[atom])

    def subset(self, kept: Iterable[int]) -> "Atoms":
        """Return some of the atoms, numbered in the order given, and the bonds among them."""
        number = {atom: place for place, atom in enumerate(kept)}
        return Atoms(
            self.elements[list(number)],
            self.positions[list(number)],
            {
                bond_of(number[one], number[other]): self.bonds[bond_of(one, other)]
                for one in number
                for other in self.skeleton[one] + self.hydrogens[one]
                if other in number
            },
            *(
                {number[atom]: values[atom] for atom in number if atom in values}
                for values in self.annotations
            ),
        )


def bond_of(one: int, other: int) -> Bond:
    """Return the key of the bond between two atoms."""
    return (one, other) if one < other else (other, one)


def unit(vectors: Floats) -> Floats:
    """Scale vectors to length 1. A zero vector stays zero."""
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12))
