"""Turn the pieces of a cut cage back into the molecules that were mixed."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from rdkit import Chem, rdBase

from cage_catalog.atoms.atoms import DATIVE, Atoms, bond_of
from cage_catalog.atoms.colours import fingerprint, refined, scrambled
from cage_catalog.atoms.conversion import to_rdkit
from cage_catalog.atoms.elements import HYDROGEN, PERIODIC_TABLE
from cage_catalog.atoms.symmetry import stereocentres
from cage_catalog.identify.structures.cutting import Cut

#: Colours depend on the number of rounds, which must be the same for molecules that are compared.
_ROUNDS = 40
_CLEANING = Chem.SANITIZE_ALL ^ Chem.SANITIZE_PROPERTIES ^ Chem.SANITIZE_CLEANUP_ORGANOMETALLICS


class Colouring(NamedTuple):
    """A colour for each atom of a block, from its skeleton: without and with the hands."""

    plain: list[int]
    handed: list[int]


@dataclass(frozen=True)
class Precursor:
    """One piece as a molecule of its own.

    Attributes:
        molecule: The molecule, with the piece's heavy atoms first.
        smiles: Its SMILES. A `*` stands for what a link that the table lacks has taken away.
        groups: For each of its ports in the cut, the atoms of the reacting group.
        colours: Those of its atoms.
    """

    molecule: Chem.Mol
    smiles: str
    groups: dict[int, list[int]]
    colours: Colouring

    @property
    def kind(self) -> tuple[int, ...]:
        """Return what copies of one block share, even if their double bonds were read unalike."""
        handed = np.array(self.colours.handed, np.uint64)
        ports = sorted(fingerprint(handed[atoms]) for atoms in self.groups.values())
        return fingerprint(handed), *ports


def precursor(atoms: Atoms, cut: Cut, piece: Sequence[int], ports: Sequence[int]) -> Precursor:
    """Give a piece back the atoms that its links took, and the protons that its metals did."""
    # RDKit would tell a hydrogen with a position from one without, and find false stereocentres.
    kept = [atom for atom in piece if atoms.elements[atom] != HYDROGEN or atom in atoms.isotopes]
    own, number = atoms.subset(kept), {atom: place for place, atom in enumerate(kept)}
    elements, positions = own.elements.tolist(), own.positions.tolist()
    bonds = {bond: order or int(own.metals >= set(bond)) for bond, order in own.bonds.items()}
    charges, groups = dict(own.charges), {}
    unplaced = Counter(
        {n: atoms.hydrogen_count(a) - len(own.hydrogens[n]) for a, n in number.items()}
    )
    for port in ports:
        joint, side = cut.joints[port // 2], port % 2
        group, partner = joint.group(side), joint.bonds[0][1 - side]
        groups[port] = sorted(number[atom] for atom in {*group.values(), *cut.bonding(port)})
        for bond in joint.bonds:
            unplaced[number[bond[side]]] += int(order := atoms.bonds[bond_of(*bond)])
        if order == DATIVE:
            for atom in groups[port]:
                if charges.get(atom, 0) < 0:
                    unplaced[atom] -= charges.pop(atom)
            continue
        lost = [(joint.bonds[0][side], 0, int(order))]
        if joint.link:
            taken = (joint.link.first, joint.link.second)[side].lost_atoms()
            lost = [(group[at], element, int(kind)) for at, element, kind in taken]
        for holder, element, order in lost:
            unplaced[number[holder]] -= order
            unplaced[len(elements)] = element and PERIODIC_TABLE.GetDefaultValence(element) - order
            bonds[number[holder], len(elements)] = order
            elements.append(element)
            positions.append(atoms.positions[partner].tolist())
    whole = Atoms(np.array(elements), np.array(positions), bonds, charges, +unplaced)
    molecule = to_rdkit(replace(whole, isotopes=own.isotopes), stereo=False)
    with rdBase.BlockLogs():
        Chem.SanitizeMol(molecule, _CLEANING, catchErrors=True)
        Chem.AssignStereochemistryFrom3D(molecule)
        # The hand of an amine or of a donor does not outlast the cage.
        for atom in set(whole.heavy).difference(stereocentres(whole)):
            molecule.GetAtomWithIdx(atom).SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
        Chem.AssignStereochemistry(molecule, cleanIt=True, force=True)
    return Precursor(molecule, smiles_of(molecule), groups, colouring(molecule))


def smiles_of(molecule: Chem.Mol) -> str:
    """Write a canonical SMILES without the hydrogens that go without saying."""
    with rdBase.BlockLogs():
        text: str = Chem.MolToSmiles(Chem.RemoveHs(molecule, sanitize=False))
        read = Chem.MolFromSmiles(text)
    return str(Chem.MolToSmiles(read)) if read else text


def colouring(molecule: Chem.Mol) -> Colouring:
    """Colour a block's heavy atoms, alike in any spelling or tautomer. A hydrogen gets 0."""
    atoms = list(molecule.GetAtoms())
    elements = np.array([atom.GetAtomicNum() for atom in atoms])
    heavy = (elements != 1).astype(np.uint64)
    bonds = [
        (atom.GetIdx(), other.GetIdx())
        for atom in atoms
        for other in atom.GetNeighbors()
        if atom.GetIdx() < other.GetIdx() and heavy[atom.GetIdx()] and heavy[other.GetIdx()]
    ]
    hands = np.zeros(len(atoms), np.int64)
    if any(atom.GetChiralTag() != Chem.ChiralType.CHI_UNSPECIFIED for atom in atoms):
        labelled = Chem.Mol(molecule)
        Chem.AssignStereochemistry(labelled, cleanIt=True, force=True)
        codes = (
            a.GetProp("_CIPCode") if a.HasProp("_CIPCode") else "" for a in labelled.GetAtoms()
        )
        hands = np.array([{"R": 200, "S": 400}.get(code, 0) for code in codes])
    plain, handed = (refined(scrambled(e), bonds, _ROUNDS) for e in (elements, elements + hands))
    return Colouring((plain * heavy).tolist(), (handed * heavy).tolist())
