"""Finish a structure's RDKit molecule.

It is not sanitised as a whole. RDKit would take a conjugated macrocycle for aromatic, and would
list its rings in every combination of the two ways round each benzene. So the aromatic rings are
those of the blocks.
"""

from rdkit import Chem, rdBase

from cage_catalog.errors import InputError
from cage_catalog.molecules.structure import Structure, find_rings
from cage_catalog.molecules.vectors import Floats

#: The property of each atom that says which motif of the cage it belongs to.
MOTIF = "motif"
_MOST_ATOMS_WITH_MACROCYCLES = 2000


def to_rdkit(structure: Structure, points: Floats) -> Chem.Mol:
    """Return the molecule with one conformer, centred, and the stereochemistry that it shows."""
    molecule = Chem.Mol(structure.molecule)
    Chem.RemoveStereochemistry(molecule)
    conformer = Chem.Conformer(len(points))
    conformer.SetPositions(points - points.mean(axis=0))
    molecule.AddConformer(conformer)
    with rdBase.BlockLogs():
        for number, motif in enumerate(structure.motifs):
            _finish_atom(molecule.GetAtomWithIdx(number), motif, structure.is_metal(number))
        # A huge molecule keeps only its small rings, as the rest can take minutes.
        if molecule.GetNumAtoms() <= _MOST_ATOMS_WITH_MACROCYCLES:
            find_rings(molecule)
        Chem.SetConjugation(molecule)
        Chem.SetHybridization(molecule)
        Chem.AssignStereochemistryFrom3D(molecule)
    # A file would give a square-planar or octahedral metal the parity of a tetrahedral centre.
    for metal in structure.geometries:
        molecule.GetAtomWithIdx(metal).SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
    return molecule


def _finish_atom(atom: Chem.Atom, motif: int, is_metal: bool) -> None:
    atom.SetAtomMapNum(0)
    atom.SetNoImplicit(True)
    atom.SetIntProp(MOTIF, motif)
    if is_metal:
        atom.SetNumRadicalElectrons(0)
    try:
        # RDKit counts dative bonds against a main-group metal's valence.
        atom.UpdatePropertyCache(strict=not is_metal)
    except Chem.MolSanitizeException as error:
        raise InputError(f"these blocks join into an impossible molecule: {error}") from None
