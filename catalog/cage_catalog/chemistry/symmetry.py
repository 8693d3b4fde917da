"""The symmetries and the mirror image of a molecule, found by comparing canonical SMILES."""

from collections.abc import Sequence

from rdkit import Chem

from cage_catalog.chemistry.data.patterns import find
from cage_catalog.chemistry.graph import is_atropisomeric

# Isotopes that no block has. They tag atoms in a canonical SMILES.
_TAG = 900
_MOBILE_HYDROGEN = "[#7;r5;^2][#1]"


def symmetry(
    molecule: Chem.Mol, before: Sequence[set[int]], after: Sequence[set[int]]
) -> dict[int, int]:
    """Return a symmetry of the bonds that takes each set of atoms to its partner, or nothing."""
    flat = Chem.Mol(molecule)
    Chem.RemoveStereochemistry(flat)
    (one, atoms), (other, images) = tagged_smiles(flat, before), tagged_smiles(flat, after)
    return dict(zip(atoms, images, strict=True)) if one == other else {}


def mirror_atoms(molecule: Chem.Mol) -> list[int]:
    """Return the atom whose place each atom takes in a reflection, or nothing if it is chiral."""
    (one, atoms), (other, images) = _written(molecule), _written(mirrored(molecule))
    if one != other or any(map(is_atropisomeric, molecule.GetBonds())):
        return []
    return [image for _, image in sorted(zip(atoms, images, strict=True))]


def mirrored(molecule: Chem.Mol) -> Chem.Mol:
    """Return a copy with every stereocentre inverted."""
    copy = Chem.Mol(molecule)
    for atom in copy.GetAtoms():
        atom.InvertChirality()
    return copy


def tagged_smiles(molecule: Chem.Mol, tagged: Sequence[set[int]]) -> tuple[str, list[int]]:
    """Return a canonical SMILES with each set of atoms tagged, and the order of its atoms.

    It shows neither where the charges and double bonds were drawn, nor which tautomer of a
    pyrazole or a porphyrin was, as those break no real symmetry.
    """
    copy, mobile = Chem.RWMol(molecule), set()
    for nitrogen, hydrogen in find(molecule, _MOBILE_HYDROGEN):
        copy.RemoveBond(nitrogen, hydrogen)
        mobile.add(hydrogen)
    for bond in copy.GetBonds():
        if is_atropisomeric(bond):
            bond.SetStereo(Chem.BondStereo.STEREONONE)
        if bond.GetStereo() <= Chem.BondStereo.STEREOANY:
            bond.SetBondType(Chem.BondType.SINGLE)
            bond.SetIsAromatic(False)
    for atom in copy.GetAtoms():
        atom.SetAtomMapNum(0)
        atom.SetFormalCharge(0)
        atom.SetIsAromatic(False)
        atom.SetNoImplicit(True)
    for number, atoms in enumerate(tagged):
        for index in atoms - mobile:
            copy.GetAtomWithIdx(index).SetIsotope(_TAG + number)
    copy.UpdatePropertyCache(strict=False)
    Chem.GetSymmSSSR(copy)
    # A tag can make a stereocentre of a ring atom that was only cis or trans to another.
    Chem.AssignStereochemistry(copy, cleanIt=True, force=True)
    return _written(copy)


def _written(molecule: Chem.Mol) -> tuple[str, list[int]]:
    text = Chem.MolToSmiles(molecule)
    return text, list(molecule.GetPropsAsDict(True, True)["_smilesAtomOutputOrder"])
