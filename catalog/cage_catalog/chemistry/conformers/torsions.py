"""The bonds of a molecule that can turn, and the torsion angles worth trying for each."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from cage_catalog.chemistry.conformers.adduct import Adduct
from cage_catalog.chemistry.data.patterns import is_metal
from cage_catalog.chemistry.graph import branch, is_atropisomeric, metal_atoms, neighbours
from cage_catalog.model.superpose import Floats

_STAGGERED = (180, 60, -60)
_FLAT = (180, 0)
_NEARLY_FLAT = (150, -150, 30, -30)
_SIXFOLD = (180, 120, -120, 60, -60, 0)
# O=C–N–C in a secondary amide and O=C–O–C in an ester, which stay at 0°.
_AMIDE = Chem.MolFromSmarts("[OX1]=[CX3]-!@[$([NX3H1]),OX2][!#1]")
_ALDIMINE_OR_VINYL = Chem.MolFromSmarts("[CX3H1]=*")
# A ring atom, its two neighbours, and an alkyne, or another ring that they do not crowd.
_RADIAL = [
    Chem.MolFromSmarts(pattern)
    for pattern in ("[aX3](:a)(:a)-[CX2;!R;$(C#*)]", "[c;r6](:[cH1])(:[cH1])-!@a")
]
_ALKYNE_END = Chem.MolFromSmarts("*~[CX2;!R;$(C#*)]~*")


class Rotor(NamedTuple):
    """A bond that turns, or a straight run of bonds through alkynes.

    `atoms` define its torsion angle, `moving` turn with the last of them, and `values` are the
    angles to try, in degrees.
    """

    atoms: tuple[int, ...]
    moving: list[int]
    values: tuple[int, ...]


def find_rotors(adduct: Adduct) -> tuple[list[Rotor], list[Rotor]]:
    """Return the rotors that are free, and those that have one angle only."""
    molecule = adduct.molecule
    fixed = [
        *molecule.GetSubstructMatches(_AMIDE),
        *(at for one in adduct.chelates for at in one.torsions),
    ]
    locked = {
        frozenset(atoms[1:3]): Rotor(atoms, branch(molecule, *atoms[1:3]), (0,))
        for atoms in fixed
        if not molecule.GetBondBetweenAtoms(*atoms[1:3]).IsInRing()
    }
    flat = {match[0] for match in molecule.GetSubstructMatches(_ALDIMINE_OR_VINYL)}
    free = {}
    for bond in molecule.GetBonds():
        is_single = bond.GetBondType() in (Chem.BondType.SINGLE, Chem.BondType.DATIVE)
        if bond.IsInRing() or not is_single or is_atropisomeric(bond):
            continue
        one, other = bond.GetBeginAtom(), bond.GetEndAtom()
        (first, before), (last, after) = _run(other, one), _run(one, other)
        ends = frozenset((first.GetIdx(), last.GetIdx()))
        if ends in locked or ends in free or not (_can_turn(before) and _can_turn(after)):
            continue
        moving = branch(molecule, one.GetIdx(), other.GetIdx())
        trigonal = sum(map(_is_trigonal, (first, last)))
        straight = ends != {one.GetIdx(), other.GetIdx()}
        values: tuple[int, ...] = (_STAGGERED, _SIXFOLD, _NEARLY_FLAT)[trigonal]
        if trigonal == 2 and (straight or ends & flat):
            values = _FLAT
        atoms = _largest(first, before), first.GetIdx(), last.GetIdx(), _largest(last, after)
        free[ends] = Rotor(atoms, moving, values)
    return list(free.values()), list(locked.values())


def torsion(positions: Floats, atoms: tuple[int, ...]) -> float:
    """Return the torsion angle of four atoms, in degrees."""
    before, axis, after = np.diff(positions[list(atoms)], axis=0)
    turned = _crossing(axis / np.linalg.norm(axis))
    return math.degrees(math.atan2(before @ turned @ after, before @ turned @ turned @ after))


def with_torsion(positions: Floats, rotor: Rotor, angle: float) -> Floats:
    """Return new coordinates in which the rotor has this angle."""
    first, last = positions[list(rotor.atoms[1:3])]
    change = angle - torsion(positions, rotor.atoms)
    return _turned(positions, rotor.moving, last, last - first, math.radians(change))


def spun(molecule: Chem.Mol, positions: Floats) -> Iterator[Floats]:
    """Yield coordinates with one ring of a ferrocene or the like turned to each other notch."""
    for metal in metal_atoms(molecule):
        centre, donors = metal.GetIdx(), neighbours(molecule, metal.GetIdx())
        moving = branch(molecule, centre, donors[0]) if donors else []
        ring = sorted(set(moving).intersection(donors))
        if len(donors) >= 2 * len(ring) >= 10:
            axis = positions[ring].mean(axis=0) - positions[centre]
            for notch in range(1, len(ring)):
                yield _turned(
                    positions, moving, positions[centre], axis, math.tau * notch / len(ring)
                )


def straightened(molecule: Chem.Mol, positions: Floats) -> Floats:
    """Return new coordinates in which alkynes and uncrowded six-membered rings are straight rods.

    They bend so easily that how a force field bends them says little about a cage.
    """
    for root, *beside, first in sum(map(molecule.GetSubstructMatches, _RADIAL), ()):
        inward = positions[beside] - positions[root]
        outward = -(inward / np.linalg.norm(inward, axis=1, keepdims=True)).sum(axis=0)
        positions = _aimed(molecule, positions, root, first, outward)
    for before, middle, after in molecule.GetSubstructMatches(_ALKYNE_END):
        positions = _aimed(
            molecule, positions, middle, after, positions[middle] - positions[before]
        )
    return positions


def _aimed(
    molecule: Chem.Mol, positions: Floats, root: int, atom: int, direction: Floats
) -> Floats:
    """Swing the branch that starts with a bond, so that the bond has this direction."""
    bond = positions[atom] - positions[root]
    axis = np.cross(bond, direction)
    if np.linalg.norm(axis) < 1e-6:
        return positions
    angle = math.atan2(np.linalg.norm(axis), bond @ direction)
    return _turned(positions, branch(molecule, root, atom), positions[root], axis, angle)


def _crossing(axis: Floats) -> Floats:
    """Return the matrix that takes the cross product with a vector."""
    x, y, z = axis
    return np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])


def _turned(
    positions: Floats, moving: list[int], pivot: Floats, axis: Floats, angle: float
) -> Floats:
    cross = _crossing(axis / np.linalg.norm(axis))
    rotation = np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross
    result = positions.copy()
    result[moving] = (positions[moving] - pivot) @ rotation.T + pivot
    return result


def _run(previous: Chem.Atom, atom: Chem.Atom) -> tuple[Chem.Atom, list[Chem.Atom]]:
    """Follow a bond on through straight atoms. Return the last atom and what lies beyond it."""
    beyond = [other for other in atom.GetNeighbors() if other.GetIdx() != previous.GetIdx()]
    straight = atom.GetHybridization() == Chem.HybridizationType.SP and not atom.IsInRing()
    return _run(atom, beyond[0]) if straight and len(beyond) == 1 else (atom, beyond)


def _can_turn(beyond: list[Chem.Atom]) -> bool:
    """Return False for the end of a chain, a methyl group and the like."""
    return bool(beyond) and (len(beyond) != 3 or any(atom.GetDegree() > 1 for atom in beyond))


def _is_trigonal(atom: Chem.Atom) -> bool:
    return bool(atom.GetHybridization() == Chem.HybridizationType.SP2 or is_metal(atom))


def _largest(atom: Chem.Atom, beyond: list[Chem.Atom]) -> int:
    """Return the neighbour that leads to most of the molecule."""
    molecule, root = atom.GetOwningMol(), atom.GetIdx()
    return int(max((len(branch(molecule, root, o.GetIdx())), o.GetIdx()) for o in beyond)[1])
