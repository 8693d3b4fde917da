"""The lengths and angles that a molecule's bonds would have if nothing strained them.

Inside a block they are those of its conformer. Where a reaction took place they are those of the
table of corrections.
"""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from cage_catalog.chemistry.data.metals import bond_length
from cage_catalog.chemistry.metals.geometries import site_directions
from cage_catalog.molecules.structure import CARBON, NITROGEN, OXYGEN, Structure
from cage_catalog.molecules.vectors import Floats, angle_between

_TETRAHEDRAL = 109.5
#: How far a bond may exceed the sum of its atoms' radii, in Å. MMFF overstretches crowded ones.
_MOST_STRETCH = {"single": 0.03, "multiple": -0.03, "other": 0.3}
#: In kcal/mol per square radian.
_STIFFNESS, _LINEAR_STIFFNESS, _METAL_STIFFNESS, _BITE_STIFFNESS = 70.0, 25.0, 90.0, 15.0


class Angle(NamedTuple):
    """An angle at the middle one of three atoms, with its rest value in degrees."""

    atoms: tuple[int, int, int]
    degrees: float
    stiffness: float


def rest_length(structure: Structure, one: int, other: int) -> float:
    """Return the unstrained length of a bond."""
    one, other = sorted((one, other), key=structure.elements.__getitem__)
    for metal, donor in ((other, one), (one, other)):
        is_ring = not structure.is_metal(donor) and structure.is_haptic(metal, donor)
        if structure.is_metal(metal) and not is_ring:
            donors = len(structure.bonds[metal])
            return bond_length(structure.sources[metal], structure.sources[donor], donors)
    if ideal := structure.ideals.get((one, other)):
        return ideal
    if (one, other) in structure.new:
        return _radius(structure, one) + _radius(structure, other)
    found = math.dist(structure.points[one], structure.points[other])
    return min(found, _longest(structure, one, other))


def rest_angles(structure: Structure, atom: int) -> Iterator[Angle]:
    """List the angles at one atom."""
    triples = [(one, atom, other) for one, other in combinations(structure.bonds[atom], 2)]
    if atom in structure.geometries:
        yield from (_metal_angle(structure, triple) for triple in triples)
    elif structure.is_linear(atom):
        yield Angle(triples[0], 180.0, _LINEAR_STIFFNESS)
    else:
        known = {triple: _known_angle(structure, triple) for triple in triples}
        values = [value for value in known.values() if value is not None]
        rest = (360 - sum(values)) / max(3 - len(values), 1)
        usual = rest if is_planar(structure, atom) else _TETRAHEDRAL
        yield from (Angle(triple, value or usual, _STIFFNESS) for triple, value in known.items())


def is_planar(structure: Structure, atom: int) -> bool:
    """Tell whether an atom belongs in the plane of its three neighbours."""
    return len(structure.bonds[atom]) == 3 and (
        structure.is_trigonal(atom) or structure.is_amide_nitrogen(atom)
    )


def hydrogen_bonds(structure: Structure) -> Iterator[tuple[int, int]]:
    """List each hydrogen that can close a flat six-membered ring, with its acceptor.

    Such a bond sets the conformation of a salicylimine or a catecholamide.
    """
    elements, bonds = structure.elements, structure.bonds
    for hydrogen in filter(structure.is_polar_hydrogen, range(len(elements))):
        paths = [(hydrogen, *bonds[hydrogen])]
        for _ in range(3):
            paths = [
                (*path, atom)
                for path in paths
                for atom in structure.others(path[-1], path[-2])
                if structure.is_trigonal(atom)
            ]
        acceptors = [
            atom
            for *_, before, last in paths
            for atom in structure.others(last, before)
            if structure.molecule.GetAtomWithIdx(atom).GetFormalCharge() < 0
            or (elements[atom] == OXYGEN and len(bonds[atom]) == 1)
            or (elements[atom] == NITROGEN and len(bonds[atom]) == 2 and bonds[atom][last] == 2)
        ]
        if acceptors:
            points = structure.points
            yield (
                hydrogen,
                min(acceptors, key=lambda atom: math.dist(points[atom], points[hydrogen])),
            )


def arm(structure: Structure, atom: int, other: int) -> Floats:
    """Return the vector from an atom to where its block would have a neighbour."""
    end = structure.anchors.get((atom, other), structure.points[other])
    return np.asarray(end - structure.points[atom])


def _longest(structure: Structure, one: int, other: int) -> float:
    """Return the most that a bond should measure, in case a conformer overdoes it."""
    elements = structure.elements[one], structure.elements[other]
    if structure.is_metal(one) or structure.is_metal(other):
        return math.inf
    single = _radius(structure, one) + _radius(structure, other)
    if CARBON not in elements or any(len(structure.bonds[end]) == 1 for end in (one, other)):
        return single + _MOST_STRETCH["other"]
    return single + _MOST_STRETCH["single" if structure.bonds[one][other] == 1 else "multiple"]


def _radius(structure: Structure, atom: int) -> float:
    covalent = Chem.GetPeriodicTable().GetRcovalent(structure.elements[atom])
    return structure.ideals.get((atom,), covalent)


def _known_angle(structure: Structure, triple: tuple[int, int, int]) -> float | None:
    """Return the angle that the table or the conformer sets, or None if the others leave it."""
    one, atom, other = triple
    if ideal := structure.ideals.get(triple):
        return ideal
    if (atom, one) in structure.new or (atom, other) in structure.new:
        return None
    # A ring's own angles stay, but its substituents make way for a new ring or an amide.
    gives_way = any(len(ring) == 5 for ring in structure.new_rings.get(atom, ())) or (
        structure.is_amide_nitrogen(atom)
        and any((atom, neighbour) in structure.new for neighbour in structure.bonds[atom])
    )
    own = (structure.source_bond(atom, end) for end in (one, other))
    if gives_way and not all(bond and bond.IsInRing() for bond in own):
        return None
    first, middle, last = structure.points[list(triple)].tolist()
    a, b, c = math.dist(first, middle), math.dist(last, middle), math.dist(first, last)
    return math.degrees(math.acos(max((a * a + b * b - c * c) / (2 * a * b), -1)))


def _metal_angle(structure: Structure, triple: tuple[int, int, int]) -> Angle:
    """Round an angle between two sites of a metal to the nearest that its geometry has."""
    one, metal, other = triple
    sites = np.array(site_directions(structure.geometries[metal]), float)
    ideal = angle_between(sites[:, None], sites[None])[np.triu_indices(len(sites), 1)]
    found = angle_between(arm(structure, metal, one), arm(structure, metal, other))
    # The outer donors of three cannot reach round to face each other.
    is_pinched = any(
        structure.new_ring(one, metal, middle) and structure.new_ring(middle, metal, other)
        for middle in structure.bonds[metal]
        if middle not in triple and not structure.is_metal(middle)
    )
    if is_pinched or structure.is_haptic(metal, one) or structure.is_haptic(metal, other):
        return Angle(triple, float(found), _BITE_STIFFNESS)
    degrees = float(ideal[np.abs(ideal - found).argmin()])
    # The rings of a tris-chelate or paddlewheel set its angles, and these terms only guide.
    is_caged = len(structure.bonds[metal]) > 4 and metal in structure.new_rings
    yields = is_caged and (degrees > 170 or structure.new_ring(*triple))
    return Angle(triple, degrees, _BITE_STIFFNESS if yields else _METAL_STIFFNESS)
