"""Convert `Atoms` to and from RDKit's molecules, and the bytes that a catalogue stores."""

import zlib

import numpy as np
from numpy.typing import ArrayLike
from rdkit import Chem, rdBase

from cage_catalog.atoms.atoms import AROMATIC, DATIVE, Atoms, bond_of
from cage_catalog.atoms.elements import BORON, SYMBOLS
from cage_catalog.atoms.rings import ring_bonds, small_rings
from cage_catalog.errors import CatalogueError

_BOND_TYPES = {
    DATIVE: Chem.BondType.DATIVE,
    1: Chem.BondType.SINGLE,
    AROMATIC: Chem.BondType.AROMATIC,
    2: Chem.BondType.DOUBLE,
    3: Chem.BondType.TRIPLE,
    4: Chem.BondType.QUADRUPLE,
}
_ORDERS = {kind: order for order, kind in _BOND_TYPES.items()}
#: Stored positions have the four decimals of a MOL file.
_STEPS_PER_ANGSTROM = 10_000
_MOST_BYTES = 50_000_000


def from_rdkit(molecule: Chem.Mol, conformer: int = -1) -> Atoms:
    """Take the atoms of an RDKit molecule, in its order, with one conformer's positions."""
    atoms = list(molecule.GetAtoms())
    bonds = {
        bond_of(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()): _ORDERS.get(bond.GetBondType(), 0)
        for atom in atoms  # RDKit takes quadratic time to list a molecule's bonds directly
        for bond in atom.GetBonds()
    }
    return Atoms(
        np.array([atom.GetAtomicNum() for atom in atoms], np.int64),
        np.array(molecule.GetConformer(conformer).GetPositions()),
        bonds,
        charges={a.GetIdx(): a.GetFormalCharge() for a in atoms if a.GetFormalCharge()},
        isotopes={a.GetIdx(): a.GetIsotope() for a in atoms if a.GetIsotope()},
        blocks={a.GetIdx(): a.GetIntProp("motif") for a in atoms if a.HasProp("motif")},
    )


def to_rdkit(atoms: Atoms, *, stereo: bool = True) -> Chem.Mol:
    """Make an RDKit molecule with the same order of atoms, and the `stereo` that they show.

    It is not sanitised, and knows only its small rings that have no metal. RDKit can take minutes
    to list a cage's macrocycles, and would take a conjugated one for aromatic.
    """
    molecule = Chem.RWMol()
    for number, element in enumerate(atoms.elements.tolist()):
        atom = Chem.Atom(element)
        atom.SetFormalCharge(atoms.charges.get(number, 0))
        atom.SetIsotope(atoms.isotopes.get(number, 0))
        atom.SetNumExplicitHs(atoms.unplaced.get(number, 0))
        atom.SetNoImplicit(True)
        molecule.AddAtom(atom)
    organic = [[o for o in others if o not in atoms.metals] for others in atoms.skeleton]
    cyclic = {bond for ring in small_rings(organic) for bond in ring_bonds(ring)}
    deferred = []
    for pair, order in atoms.bonds.items():
        # A dative bond ends at its metal or its boron, and closes no ring.
        ends = sorted(pair, key=lambda end: (end in atoms.metals, atoms.elements[end] == BORON))
        molecule.AddBond(ends[0], ends[1], _BOND_TYPES[order if pair in cyclic else DATIVE])
        if pair not in cyclic:
            deferred.append((molecule.GetBondBetweenAtoms(*pair), _BOND_TYPES[order]))
    Chem.GetSymmSSSR(molecule)
    for bond, kind in deferred:
        bond.SetBondType(kind)
    conformer = Chem.Conformer(len(atoms))
    conformer.SetPositions(np.ascontiguousarray(atoms.positions))
    molecule.AddConformer(conformer)
    with rdBase.BlockLogs():
        molecule.UpdatePropertyCache(strict=False)
        Chem.SetConjugation(molecule)
        Chem.SetHybridization(molecule)
        if stereo:
            Chem.AssignStereochemistryFrom3D(molecule)
    # A file would give a square-planar or octahedral metal the parity of a tetrahedral centre.
    for metal in atoms.metals:
        molecule.GetAtomWithIdx(metal).SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
    return molecule.GetMol()


def pack(atoms: Atoms) -> bytes:
    """Write atoms as little-endian 32-bit integers, compressed with zlib.

    The number of atoms comes first. Then come eight columns with a value for each atom: element,
    x, y and z in 0.0001 Å, and the four `annotations`. Then come three columns for the bonds: the
    two atoms, and the order, which must be whole.
    """
    count = len(atoms)
    columns: list[ArrayLike] = [
        [count],
        atoms.elements,
        *(atoms.positions.T * _STEPS_PER_ANGSTROM).round(),
        *([values.get(atom, 0) for atom in range(count)] for values in atoms.annotations),
        *zip(*atoms.bonds, strict=True),
        list(atoms.bonds.values()),
    ]
    return zlib.compress(np.concatenate(columns).astype("<i4").tobytes())


def unpack(packed: bytes) -> Atoms:
    """Read what `pack` wrote. Raise `CatalogueError` if it is damaged."""
    try:
        numbers = np.frombuffer(zlib.decompressobj().decompress(packed, _MOST_BYTES), "<i4")
        count = int(numbers[0])
        columns = numbers[1 : 1 + 8 * count].reshape(8, count).astype(np.int64)
        bonds = {
            (a, b): order for a, b, order in numbers[1 + 8 * count :].reshape(3, -1).T.tolist()
        }
        is_sound = 0 < columns[0].min() <= columns[0].max() < len(SYMBOLS) and all(
            0 <= one < other < count and order in _BOND_TYPES
            for (one, other), order in bonds.items()
        )
    except (zlib.error, IndexError, TypeError, ValueError):
        is_sound = False
    if not is_sound:
        raise CatalogueError("the atoms of a molecule are damaged: `cages verify` audits the file")
    *sparse, blocks = (dict(enumerate(column)) for column in columns[4:].tolist())
    charges, unplaced, isotopes = ({a: n for a, n in each.items() if n} for each in sparse)
    positions = np.ascontiguousarray(columns[1:4].T) / _STEPS_PER_ANGSTROM
    return Atoms(columns[0], positions, bonds, charges, unplaced, isotopes, blocks)
