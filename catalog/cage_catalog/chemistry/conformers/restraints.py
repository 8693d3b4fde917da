"""What a force field must be told about metals, and about what else it gets wrong."""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations, product
from typing import NamedTuple

import networkx as nx
import numpy as np
from rdkit import Chem

from cage_catalog.chemistry.conformers.adduct import Adduct
from cage_catalog.chemistry.data.corrections import (
    GEOMETRY,
    STAND_INS,
    ideal_geometry,
    ideal_matches,
)
from cage_catalog.chemistry.data.metals import bond_length
from cage_catalog.chemistry.data.patterns import first_atoms, is_metal
from cage_catalog.chemistry.graph import neighbours
from cage_catalog.chemistry.metals.coordination import site_vectors
from cage_catalog.chemistry.metals.geometries import OCTAHEDRAL, MetalChoice, site_directions

#: Force constants in kcal/mol, for each square Å or square degree.
_STIFF, _FIRM, _SOFT = 20_000.0, 1000.0, 50.0
_FIRM_BEND, _SOFT_BEND, TWIST = 0.2, 0.02, 0.1
#: For an angle that holds only on average, over the atoms of a ring.
GUIDING_BEND = 0.005
#: The mean angle at a metal between the atoms of two ligands, by how many of the two are rings.
_FACE_ANGLES = (90, 120, 135)
#: How much shorter than a single bond one of each order is, in Å.
_SHORTER = {1.5: 0.13, 2.0: 0.18, 3.0: 0.29}


class Restraint(NamedTuple):
    """A distance in Å between two atoms, or an angle of three or a torsion of four in degrees."""

    atoms: tuple[int, ...]
    value: float
    force: float


def find_restraints(
    adduct: Adduct, geometries: Mapping[int, str], choice: MetalChoice
) -> Iterator[Restraint]:
    """Yield every restraint. `geometries` has each metal's, and `choice` is for its ports."""
    molecule, guests = adduct.molecule, sum(adduct.guests, ())
    replaced = {atom for row in STAND_INS for atom in first_atoms(molecule, row.pattern)}
    for atom in molecule.GetAtoms():
        is_hypervalent = atom.GetDegree() > 4
        if is_metal(atom):
            yield from _donors_facing(atom)
            yield from _on_sites(atom, guests, geometries[atom.GetIdx()], choice)
        elif is_hypervalent or atom.GetIdx() in replaced:
            ideal = ideal_geometry(molecule)
            for bond in atom.GetBonds():
                ends = atom.GetIdx(), bond.GetOtherAtomIdx(atom.GetIdx())
                if not is_metal(bond.GetOtherAtom(atom)):
                    yield Restraint(ends, ideal.get(ends, _covalent(bond)), _STIFF)
            if is_hypervalent:
                shape = OCTAHEDRAL if atom.GetDegree() == 6 else f"{atom.GetDegree()}_coordinate"
                yield from _on_sites(atom, (), shape, MetalChoice())
    for chelate in adduct.chelates:
        yield from (Restraint((arc[0], arc[-1]), chelate.kind.bite, _FIRM) for arc in chelate.arcs)
        yield from (Restraint(atoms, 0, TWIST) for atoms in chelate.torsions)
        if chelate.kind.span:
            yield Restraint((chelate.arcs[0][0], chelate.arcs[-1][-1]), chelate.kind.span, _SOFT)
    for atoms, _, row in ideal_matches(molecule, (row for row in GEOMETRY if row.force)):
        yield Restraint(atoms, row.value, row.force)


def third_side(one: float, other: float, angle: float) -> float:
    """Return the side of a triangle that faces an angle in degrees."""
    return math.sqrt(one**2 + other**2 - 2 * one * other * math.cos(math.radians(angle)))


def _donors_facing(metal: Chem.Atom) -> Iterator[Restraint]:
    """Hold each donor at its distance, with its lone pair towards the metal."""
    centre, donors = metal.GetIdx(), {atom.GetIdx(): atom for atom in metal.GetNeighbors()}
    for index, donor in donors.items():
        length = bond_length(metal, donor)
        yield Restraint((centre, index), length, _STIFF / 4)
        behind = {bond.GetOtherAtomIdx(index): bond for bond in donor.GetBonds()}
        del behind[centre]
        if behind.keys() & donors:
            continue  # It is bound by its side or face.
        linear = any(bond.GetBondType() == Chem.BondType.TRIPLE for bond in behind.values())
        angle = 180 if linear else 112 if len(behind) > 2 else 120
        for atom, bond in behind.items():
            across = third_side(length, _covalent(bond), angle)
            yield Restraint((centre, atom), across, _FIRM if linear else _SOFT)


def _on_sites(
    atom: Chem.Atom, guests: tuple[int, ...], geometry: str, choice: MetalChoice
) -> Iterator[Restraint]:
    """Hold the angles at a metal or the like. Those inside a chelate ring are left to the ring."""
    centre, donors = atom.GetIdx(), [other.GetIdx() for other in atom.GetNeighbors()]
    if len(donors) > len(site_directions(geometry)):
        yield from _round_faces(atom)
        return
    vectors = site_vectors(atom, guests, geometry, choice)
    rings = [set(ring) for ring in atom.GetOwningMol().GetRingInfo().AtomRings()]
    for one, other in combinations(donors, 2):
        if not any({one, centre, other} <= ring for ring in rings):
            angle = math.degrees(math.acos(np.clip(vectors[one] @ vectors[other], -1, 1)))
            chelated = any(ring >= {centre, donor} for ring in rings for donor in (one, other))
            yield Restraint((one, centre, other), angle, _SOFT_BEND if chelated else _FIRM_BEND)


def _round_faces(metal: Chem.Atom) -> Iterator[Restraint]:
    """Keep a sandwich's rings apart, and the legs of a piano stool square and below its ring."""
    molecule, centre = metal.GetOwningMol(), metal.GetIdx()
    donors = nx.empty_graph(neighbours(molecule, centre))
    donors.add_edges_from(
        pair for pair in combinations(donors, 2) if molecule.GetBondBetweenAtoms(*pair)
    )
    for ligands in combinations(nx.connected_components(donors), 2):
        faces = sum(len(atoms) > 1 for atoms in ligands)
        angle, force = _FACE_ANGLES[faces], GUIDING_BEND if faces else _FIRM_BEND
        yield from (Restraint((a, centre, b), angle, force) for a, b in product(*ligands))


def _covalent(bond: Chem.Bond) -> float:
    radius = Chem.GetPeriodicTable().GetRcovalent
    single = radius(bond.GetBeginAtom().GetAtomicNum()) + radius(bond.GetEndAtom().GetAtomicNum())
    return single - _SHORTER.get(bond.GetBondTypeAsDouble(), 0)
