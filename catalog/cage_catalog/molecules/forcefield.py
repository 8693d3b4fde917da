"""A small force field that holds blocks in shape while it closes the bonds between them.

RDKit's force fields know no coordination geometry, and cannot be softened term by term.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from rdkit import Chem

from cage_catalog.chemistry.data.patterns import find
from cage_catalog.chemistry.graph import is_atropisomeric
from cage_catalog.molecules.energy import Table
from cage_catalog.molecules.motion import Contacts, Energy
from cage_catalog.molecules.rest_values import (
    arm,
    hydrogen_bonds,
    is_planar,
    rest_angles,
    rest_length,
)
from cage_catalog.molecules.structure import HYDROGEN, NITROGEN, OXYGEN, Structure
from cage_catalog.molecules.torsions import CIS, TRANS, Quartet, double_bonds, torsion_terms
from cage_catalog.molecules.vectors import Floats, Indices, volumes

#: In kcal/mol per square ångström, and per square of a cubic ångström.
_BOND_STIFFNESS, _PLANE_STIFFNESS, _HAND_STIFFNESS = 600.0, 6.0, 3.0
#: A weak spring, and its length.
_HYDROGEN_BOND = 1.5, 1.75
#: What the wrong configuration of a double bond costs in kcal/mol: about as in nature, and enough
#: to force the right one.
_Z_COST, _FORCED = 6.0, 40.0
#: A conformer's atom is taken to be out of plane on purpose, as in a bowl, beyond this volume.
_PYRAMID = 0.6
#: Atoms begin to repel a little outside their van der Waals radii. Hydrogen bonds and the
#: neighbours of a metal come closer.
_RADII = {HYDROGEN: 1.35, 6: 1.85, NITROGEN: 1.75, OXYGEN: 1.65, 9: 1.6}
_POLAR_HYDROGEN_RADIUS, _METAL_RADIUS = 0.7, 1.5


class Softness(NamedTuple):
    """Factors on parts of the force field, which let a poor start find its way.

    Attributes:
        links: On the bonds between blocks.
        double_bonds: On the barrier between the configurations of a double bond.
        rotors: On the barriers round single bonds outside rings.
        repulsion: On the repulsion between atoms. When it is small, they pass through each other.
        hands: On what keeps the hand of each centre. It rises as the others fall.
        z_cost: On what Z costs a double bond that is released. Below 0, it favours Z.
    """

    links: float = 1.0
    double_bonds: float = 1.0
    rotors: float = 1.0
    repulsion: float = 1.0
    hands: float = 1.0
    z_cost: float = 1.0


class ForceField:
    """The terms for one molecule. Each table of atoms has a row for each term."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        atoms, pairs = range(len(structure.bonds)), list(structure.pairs())
        self.bonds = _rows(pairs, 2)
        self.lengths = np.array([rest_length(structure, *pair) for pair in pairs])
        angles = [angle for atom in atoms for angle in rest_angles(structure, atom)]
        self.angles = _rows([angle.atoms for angle in angles], 3)
        self.degrees = np.array([angle.degrees for angle in angles])
        self.double_bonds = list(double_bonds(structure))
        hands = [term for atom in atoms for term in _volume_terms(structure, atom)]
        self.volumes = _table([*hands, *_axis_terms(structure)], 4, 2)
        self.contacts = Contacts(_radii(structure), _related(structure))
        self._angle_numbers = _angle_numbers(self.degrees, np.array([a.stiffness for a in angles]))
        self._hydrogen_bonds = _table(
            [(p, _HYDROGEN_BOND) for p in hydrogen_bonds(structure)], 2, 2
        )
        self._is_link = np.array([pair in structure.new for pair in pairs], bool)
        terms = list(torsion_terms(structure))
        self._torsions = _table(terms, 4, 4)
        doubles = {frozenset(bond.atoms[1:3]) for bond in self.double_bonds}
        free = {frozenset(pair) for pair in pairs if not structure.in_small_ring(*pair)}
        axes = [frozenset(quartet[1:3]) for quartet, _ in terms]
        self._is_double = np.array([axis in doubles for axis in axes], bool)
        self._is_rotor = np.array([axis in free for axis in axes], bool) & ~self._is_double

    def energy(self, softness: Softness, released: Sequence[int] = ()) -> Energy:
        """Return the energy as a function. The `released` `double_bonds` only mildly prefer E."""
        stiffness = _BOND_STIFFNESS * np.where(self._is_link, softness.links, 1.0)
        scale = np.where(self._is_rotor, softness.rotors, 1.0)
        scale[self._is_double] = softness.double_bonds
        costs = np.full(len(self.double_bonds), _FORCED)
        costs[list(released)] = _Z_COST * softness.z_cost
        wanted = [
            (bond.atoms, cost * (TRANS if bond.trans else CIS))
            for bond, cost in zip(self.double_bonds, costs, strict=True)
        ]
        bonds = Table(self.bonds, np.column_stack([stiffness, self.lengths]))
        torsions = Table(self._torsions.atoms, self._torsions.numbers * scale[:, None])
        holding, rests = self.volumes.numbers.T
        holding = holding * np.where(rests == 0, 1.0, softness.hands)
        tables = (
            _stacked(bonds, self._hydrogen_bonds),
            Table(self.angles, self._angle_numbers),
            _stacked(torsions, _table(wanted, 4, 4)),
            Table(self.volumes.atoms, np.column_stack([holding, rests])),
        )
        return Energy(tables, self.contacts, softness.repulsion)


def _rows(rows: Sequence[Sequence[int]], width: int) -> Indices:
    return np.array(rows, np.int64).reshape(-1, width)


def _table(terms: Sequence[tuple[Sequence[int], ArrayLike]], atoms: int, numbers: int) -> Table:
    values = np.array([term[1] for term in terms], float).reshape(-1, numbers)
    return Table(_rows([term[0] for term in terms], atoms), values)


def _stacked(first: Table, second: Table) -> Table:
    return Table(np.vstack([first.atoms, second.atoms]), np.vstack([first.numbers, second.numbers]))


def _angle_numbers(degrees: Floats, stiffness: Floats) -> Floats:
    """Express each angle's stiffness in terms of its cosine. A straight angle has its own form."""
    is_straight, radians = degrees > 165, np.radians(degrees)
    bent = np.where(is_straight, 0, stiffness / np.maximum(np.sin(radians) ** 2, 0.1))
    return np.column_stack([bent, np.cos(radians), 2 * stiffness * is_straight])


def _volume_terms(structure: Structure, atom: int) -> Iterator[tuple[Quartet, tuple[float, float]]]:
    """Keep a planar atom in its plane, and the hand of a tetrahedral atom or a metal."""
    neighbours = list(structure.bonds[atom])
    if atom in structure.geometries:
        for three in combinations(neighbours, 3):
            arms = [arm(structure, atom, other) for other in three]
            volume = float(np.linalg.det(arms))
            if abs(volume) > np.linalg.norm(arms, axis=1).prod() / 2:
                yield (atom, *three), (_HAND_STIFFNESS / volume**2, volume)
    elif len(neighbours) >= 3 and not structure.is_metal(atom):
        quartet = atom, neighbours[0], neighbours[1], neighbours[2]
        is_whole = (atom, neighbours[2]) not in structure.new
        volume = float(volumes(structure.points, np.array(quartet))) if is_whole else 0.0
        if is_planar(structure, atom):
            yield quartet, (_PLANE_STIFFNESS, volume if abs(volume) > _PYRAMID else 0.0)
        elif is_whole and (len(neighbours) == 4 or structure.elements[atom] != NITROGEN):
            yield quartet, (_HAND_STIFFNESS, volume)


def _axis_terms(structure: Structure) -> Iterator[tuple[Quartet, tuple[float, float]]]:
    """Keep the hand of each atropisomer."""
    for one, other in find(structure.molecule, "*-!@a"):
        if (bond := structure.source_bond(one, other)) and is_atropisomeric(bond):
            quartet = one, structure.others(one, other)[0], other, structure.others(other, one)[0]
            yield quartet, (_HAND_STIFFNESS, float(volumes(structure.points, np.array(quartet))))


def _radii(structure: Structure) -> Floats:
    def radius(atom: int, element: int) -> float:
        if structure.is_metal(atom):
            return _METAL_RADIUS
        if structure.is_polar_hydrogen(atom):
            return _POLAR_HYDROGEN_RADIUS
        return _RADII.get(element) or float(Chem.GetPeriodicTable().GetRvdw(element)) + 0.1

    return np.array([radius(*atom) for atom in enumerate(structure.elements)])


def _related(structure: Structure) -> Indices:
    """Tabulate the atoms within two bonds of each atom, with -1 after the last."""
    bonds = structure.bonds
    rows = [list({*near, *(far for other in near for far in bonds[other])}) for near in bonds]
    width = max(map(len, rows)) + 1
    return _rows([row + [-1] * (width - len(row)) for row in rows], width)
