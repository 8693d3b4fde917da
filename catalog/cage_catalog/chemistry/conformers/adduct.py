"""A block as it is inside a cage: with each group reacted with a small partner.

Conformers are sought for this adduct, so an imine is flat and trans, and a chelate is closed.
A bond of a fitted cage turns freely, so each port lies on the bond of its link that does.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from cage_catalog.chemistry.data.links import METAL, PADDLEWHEEL, GroupKind, Link, chelate_arcs
from cage_catalog.chemistry.data.patterns import Match
from cage_catalog.chemistry.graph import make_trans, neighbours, sanitise
from cage_catalog.chemistry.reaction import End, Joint, react
from cage_catalog.chemistry.reading.groups import find_groups
from cage_catalog.model.superpose import Floats


class Port(NamedTuple):
    """A group that reacts.

    Attributes:
        match: Its atoms.
        link: Its link, seen from this group.
        exit: The bond that leads from a chelate to the rest of its ligand, if that is the port.
        flipped: Whether a chelate's last donor is the one nearest to its exit.
    """

    match: Match
    link: Link
    exit: tuple[int, int] | None = None
    flipped: bool = False

    @property
    def bonders(self) -> list[int]:
        """Return the atoms that gain a bond. A chelate's start nearest to its exit."""
        return self.link.first.bonders(self.match)[:: -1 if self.flipped else 1]

    @property
    def is_on_metal(self) -> bool:
        """Return whether the group is a metal or a paddlewheel."""
        return self.link.first.kind in (METAL, PADDLEWHEEL)

    @property
    def arcs(self) -> list[Match]:
        """Return the path from each donor of a chelate to the next."""
        return chelate_arcs(self.link.first.kind, self.match)


class Chelate(NamedTuple):
    """A chelate's kind, and the path from each of its donors to the next."""

    kind: GroupKind
    arcs: list[Match]

    @property
    def torsions(self) -> list[Match]:
        """Return the torsions that are 0° when it binds a metal."""
        return [arc[start : start + 4] for arc in self.arcs for start in range(len(arc) - 3)]


class _Axis(NamedTuple):
    """A port's tip is the mean of some atoms, and it points from one mean to another."""

    tip: Sequence[int]
    behind: Sequence[int]
    ahead: Sequence[int]


@dataclass(frozen=True)
class Adduct:
    """The reacted block.

    Attributes:
        molecule: An RDKit molecule with hydrogens.
        places: For each atom of the block, its index here. For an atom that has left, that of
            the atom which took its place.
        kept: The atoms of the block that have not left.
        port_atoms: For each port, the block's own atoms that bond, by their indices here.
        chelates: The block's own chelates.
        guests: For each port, the donors that a partner has brought to the block's metal.
        weights: The linear maps from coordinates to tips, and to directions.
    """

    molecule: Chem.Mol
    places: tuple[int, ...]
    kept: tuple[int, ...]
    port_atoms: tuple[frozenset[int], ...]
    chelates: tuple[Chelate, ...]
    guests: tuple[tuple[int, ...], ...]
    weights: Floats

    def ports(self, positions: Floats) -> tuple[Floats, Floats]:
        """Return the tips and the unit directions of a conformer."""
        tips, directions = self.weights @ positions
        return tips, directions / np.linalg.norm(directions, axis=1, keepdims=True)


def make_adduct(block: Chem.Mol, ports: Sequence[Port]) -> Adduct:
    """React every port of an RDKit molecule. A donor gets no metal, but loses its protons."""
    parts, joints = [block], []
    for match, link, *_ in ports:
        partner = None
        if not link.is_dative or link.first.kind == METAL:
            parts.append(Chem.AddHs(Chem.MolFromSmiles(link.second.group.example)))
            partner = End(len(parts) - 1, find_groups(parts[-1], link.second.kind)[0])
        joints.append(Joint(link, End(0, match), partner))
    product = react(parts, joints)
    molecule, place = product.molecule, product.numbers | product.successors
    sanitise(molecule)
    Chem.GetSymmSSSR(molecule, includeDativeBonds=True)
    places = tuple(place[0, atom] for atom in range(block.GetNumAtoms()))
    chelates = tuple(
        Chelate(port.link.first.group, [tuple(places[a] for a in arc) for arc in port.arcs])
        for port in ports
        if port.arcs
    )
    _make_trans(molecule, chelates)
    weights, guests = np.zeros((2, len(ports), molecule.GetNumAtoms())), []
    for number, (port, joint) in enumerate(zip(ports, joints, strict=True)):
        own = _donor_axis(block, port) if joint.second is None else _own_axis(block, port)
        axis = _Axis(*([places[atom] for atom in atoms] for atoms in own))
        arrivals = list(dict.fromkeys(other for _, other in product.bonds[number]))
        if joint.second and port.link.row.hinge == port.link.second.kind:
            beyond = _beside(parts[joint.second.part], joint.second.match)
            axis = _Axis(arrivals, arrivals, [place[joint.second.part, atom] for atom in beyond])
        elif joint.second and not port.link.row.hinge:
            axis = _Axis(
                [*arrivals, *(() if port.link.is_dative else axis.tip)], axis.tip, arrivals
            )
        guests.append(tuple(arrivals) if port.link.is_dative else ())
        for row, atoms, sign in ((0, axis.tip, 1), (1, axis.ahead, 1), (1, axis.behind, -1)):
            weights[row, number, list(atoms)] += sign / len(atoms)
    return Adduct(
        molecule.GetMol(),
        places=places,
        kept=tuple(atom for part, atom in product.numbers if part == 0),
        port_atoms=tuple(frozenset(places[atom] for atom in port.bonders) for port in ports),
        chelates=chelates,
        guests=tuple(guests),
        weights=weights,
    )


def _own_axis(block: Chem.Mol, port: Port) -> _Axis:
    """Return the axis of the bond by which a group hangs on its block."""
    return _Axis(port.bonders, _beside(block, port.match), port.bonders)


def _donor_axis(block: Chem.Mol, port: Port) -> _Axis:
    if port.exit:
        return _Axis(port.exit[:1], port.exit[1:], port.exit[:1])
    if port.arcs:
        return _Axis(port.bonders, [atom for arc in port.arcs for atom in arc[1:-1]], port.bonders)
    # A single oxygen of a carboxylate binds along the axis of its group, but beside it.
    tip = port.bonders if port.link.denticity else port.match[:1]
    return _Axis(tip, _beside(block, port.match), port.match[:1])


def _beside(molecule: Chem.Mol, match: Match) -> list[int]:
    """Return the neighbours of a group's first atom that are not in the group."""
    return [atom for atom in neighbours(molecule, match[0]) if atom not in match]


def _make_trans(molecule: Chem.Mol, chelates: Sequence[Chelate]) -> None:
    """Make each double bond trans that is left open, unless a chelate ring will hold it cis."""
    held = {frozenset(atoms[1:3]) for chelate in chelates for atoms in chelate.torsions}
    for bond in molecule.GetBonds():
        ends = bond.GetBeginAtom(), bond.GetEndAtom()
        is_open = bond.GetStereo() <= Chem.BondStereo.STEREOANY and not bond.IsInRing()
        is_cumulated = any(end.GetHybridization() == Chem.HybridizationType.SP for end in ends)
        is_held = frozenset(end.GetIdx() for end in ends) in held
        if bond.GetBondType() == Chem.BondType.DOUBLE and is_open and not (is_cumulated or is_held):
            make_trans(bond)
