"""How each bond prefers to be twisted, and which configuration each double bond should have."""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from cage_catalog.chemistry.data.corrections import TORSIONS
from cage_catalog.chemistry.data.patterns import find
from cage_catalog.molecules.structure import Structure
from cage_catalog.molecules.vectors import Floats, torsions

Quartet = tuple[int, ...]

#: Each profile is a cubic in the cosine of the torsion, and runs from 0 where it is best to 1.
CIS, TRANS = np.array([0.5, -0.5, 0, 0]), np.array([0.5, 0.5, 0, 0])
_PROFILES = {
    "cis": CIS,
    "flat": np.array([1.0, 0, -1, 0]),
    "square": np.array([0.0, 0, 1, 0]),
    "staggered": np.array([0.5, -1.5, 0, 2]),
    "eclipsed": np.array([0.5, 1.5, 0, -2]),
}


class DoubleBond(NamedTuple):
    """A double bond that could have either configuration.

    Attributes:
        atoms: Its two atoms, between one substituent of each.
        trans: Whether those substituents belong on opposite sides.
        specified: Whether a SMILES said so. Otherwise it is the E configuration that is meant.
    """

    atoms: Quartet
    trans: bool
    specified: bool


def torsion_terms(structure: Structure) -> Iterator[tuple[Quartet, Floats]]:
    """List the torsions that the table of corrections gives, each with its profile in kcal/mol."""
    waiting = {
        pair
        for pair in structure.pairs()
        if all(len(structure.bonds[atom]) > 1 for atom in pair)
        if not any(structure.is_metal(atom) or structure.is_linear(atom) for atom in pair)
    }
    for row in TORSIONS:
        profile = _PROFILES[row.best] * row.barrier
        for match in find(structure.molecule, row.pattern):
            *start, one, other = match
            if len(match) == 4:
                yield match, profile
            elif (pair := (min(one, other), max(one, other))) in waiting:
                waiting.remove(pair)
                ends = product(start or structure.others(one, other), structure.others(other, one))
                quartets = [(first, one, other, last) for first, last in ends if first != last]
                yield from ((at, profile / len(quartets)) for at in quartets if row.barrier)


def double_bonds(structure: Structure) -> Iterator[DoubleBond]:
    """List the double bonds whose configuration is not forced by a ring or void by symmetry."""
    for one, other in structure.pairs():
        if structure.bonds[one][other] != 2 or not all(map(structure.is_trigonal, (one, other))):
            continue
        sides = [_substituents(structure, *pair) for pair in ((one, other), (other, one))]
        if not all(sides) or _is_held_by_ring(structure, one, other):
            continue
        bond = structure.source_bond(one, other)
        if bond and (bond.IsInRing() or bond.GetStereo() > Chem.BondStereo.STEREOANY):
            atoms = sides[0][0], one, other, sides[1][0]
            yield DoubleBond(atoms, bool(torsions(structure.points, np.array(atoms)) > 90), True)
            continue
        first, last = (_senior(structure, *end) for end in zip((one, other), sides, strict=True))
        if first is not None and last is not None:
            yield DoubleBond((first, one, other, last), True, False)


def _substituents(structure: Structure, atom: int, partner: int) -> list[int]:
    return [other for other in structure.others(atom, partner) if not structure.is_metal(other)]


def _is_held_by_ring(structure: Structure, one: int, other: int) -> bool:
    """Tell whether a small ring holds a bond cis, as it does unless a metal binds one end."""
    on_metal = any(structure.is_metal(at) for end in (one, other) for at in structure.bonds[end])
    closes = any(other in ring for ring in structure.new_rings.get(one, ()))
    return structure.in_small_ring(one, other) and not (closes and on_metal)


def _senior(structure: Structure, atom: int, substituents: list[int]) -> int | None:
    """Return the substituent of higher priority, or None if the two rank alike.

    This compares the elements ever further out, counting a multiple bond's atom several times.
    It is the Cahn-Ingold-Prelog rule without the order of branches.
    """

    def shells(start: int) -> list[list[int]]:
        found, seen, front = [[structure.elements[start]]], {atom, start}, [start]
        while front and len(found) < 8:
            steps = [(j, n) for i in front for j, n in structure.bonds[i].items() if j not in seen]
            shell = [structure.elements[j] for j, order in steps for _ in range(math.ceil(order))]
            found.append(sorted(shell, reverse=True))
            front = [j for j, _ in steps]
            seen.update(front)
        return found

    if len(substituents) == 1:
        return substituents[0]
    first, second = map(shells, substituents)
    return None if first == second else substituents[first < second]
