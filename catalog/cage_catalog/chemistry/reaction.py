"""Carry out reactions between molecules that have their hydrogens, as the table of links says."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rdkit import Chem

from cage_catalog.chemistry.data.links import Link, Side
from cage_catalog.chemistry.data.patterns import Match, is_metal
from cage_catalog.chemistry.graph import TETRAHEDRAL_TAGS, keep_hand, neighbours

#: An atom before the reaction: the place of its molecule among the parts, and its index in that.
PartAtom = tuple[int, int]


class End(NamedTuple):
    """A group that reacts: the place of its molecule among the parts, and its atoms."""

    part: int
    match: Match


class Joint(NamedTuple):
    """Two groups and their link. With no second group, the first only loses its protons."""

    link: Link
    first: End
    second: End | None = None


class DoubledBondError(ValueError):
    """A joint would bond an atom to itself, or two atoms twice. Its argument is the joint."""


@dataclass(frozen=True)
class Product:
    """What the parts have become.

    Attributes:
        molecule: The atoms that stay, in their order. It is not sanitised.
        numbers: The index in it of each atom that stays.
        successors: For each atom that leaves, the index of the atom that took its place.
        bonds: For each joint, its new bonds, each from the first group to the second.
    """

    molecule: Chem.RWMol
    numbers: dict[PartAtom, int]
    successors: dict[PartAtom, int]
    bonds: list[list[tuple[int, int]]]


def react(parts: Sequence[Chem.Mol], joints: Sequence[Joint]) -> Product:
    """Drop the atoms that leave, and bond the groups of each joint. Stereochemistry is kept."""
    changes: list[list[tuple[Side, Match]]] = [[] for _ in parts]
    for link, first, second in joints:
        changes[first.part].append((link.first, first.match))
        if second:
            changes[second.part].append((link.second, second.match))
    molecule, numbers = Chem.RWMol(), dict[PartAtom, int]()
    for place, part in enumerate(parts):
        trimmed, kept = _trimmed(part, changes[place])
        numbers |= {(place, atom): new for new, atom in enumerate(kept, len(numbers))}
        molecule.InsertMol(trimmed)
    product = Product(molecule, numbers, {}, [])
    for joint in joints:
        _bond(product, joint)
    places = numbers | product.successors
    for place, part in enumerate(parts):
        _keep_stereo(product, part, [places[place, atom] for atom in range(part.GetNumAtoms())])
    return product


def _trimmed(part: Chem.Mol, changes: Sequence[tuple[Side, Match]]) -> tuple[Chem.RWMol, list[int]]:
    """Return a part without the atoms that leave, and the old indices of those that stay."""
    copy, leaving = Chem.RWMol(part), set[int]()
    for side, match in changes:
        leaving.update(side.leavers(match))
        for anion in side.anions(match):
            copy.GetAtomWithIdx(anion).SetFormalCharge(-1)
        atoms = side.group.numbered(match)
        for one, other, order in side.redrawn:
            copy.GetBondBetweenAtoms(atoms[one], atoms[other]).SetBondType(order)
            for number in (one, other):
                copy.GetAtomWithIdx(atoms[number]).SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
    for atom in sorted(leaving, reverse=True):
        copy.RemoveAtom(atom)
    return copy, [atom for atom in range(part.GetNumAtoms()) if atom not in leaving]


def _bond(product: Product, joint: Joint) -> None:
    """Add a joint's bonds, and note what took the place of each atom that has left."""
    (link, first, second), molecule = joint, product.molecule
    ours = link.first.group.numbered(first.match)
    if second is None:
        holder = product.numbers[first.part, ours[link.bonds[0][0]]]
        product.successors.update(
            {(first.part, a): holder for a in link.first.leavers(first.match)}
        )
        product.bonds.append([])
        return
    theirs = link.second.group.numbered(second.match)
    made = [
        (product.numbers[first.part, ours[one]], product.numbers[second.part, theirs[other]])
        for one, other in link.bonds
    ]
    for side, end, successor in (
        (link.first, first, made[0][1]),
        (link.second, second, made[0][0]),
    ):
        product.successors.update({(end.part, a): successor for a in side.leavers(end.match)})
    for one, other in made:
        if one == other or molecule.GetBondBetweenAtoms(one, other):
            raise DoubledBondError(joint)
        # A dative bond ends at its metal.
        begin, last = (one, other) if is_metal(molecule.GetAtomWithIdx(other)) else (other, one)
        molecule.AddBond(begin, last, link.order)
    product.bonds.append(made)


def _keep_stereo(product: Product, part: Chem.Mol, places: Sequence[int]) -> None:
    """Mend the stereo labels beside a link. `places` has the new index for each atom of a part."""
    molecule = product.molecule
    for atom in part.GetAtoms():
        if atom.GetChiralTag() in TETRAHEDRAL_TAGS:
            before = [places[other] for other in neighbours(part, atom.GetIdx())]
            keep_hand(molecule.GetAtomWithIdx(places[atom.GetIdx()]), before)
    for bond in part.GetBonds():
        if beside := [places[atom] for atom in bond.GetStereoAtoms()]:
            ends = places[bond.GetBeginAtomIdx()], places[bond.GetEndAtomIdx()]
            twin = molecule.GetBondBetweenAtoms(*ends)
            twin.SetStereoAtoms(*beside)
            twin.SetStereo(bond.GetStereo())
