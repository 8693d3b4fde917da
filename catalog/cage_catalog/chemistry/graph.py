"""Walk and edit the graph of an RDKit molecule."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from rdkit import Chem

from cage_catalog.chemistry.data.patterns import Match, is_metal

TETRAHEDRAL_TAGS = (Chem.ChiralType.CHI_TETRAHEDRAL_CW, Chem.ChiralType.CHI_TETRAHEDRAL_CCW)


def neighbours(molecule: Chem.Mol, atom: int) -> list[int]:
    """Return an atom's neighbours in the order of its bonds, to which its chiral tag refers."""
    return [bond.GetOtherAtomIdx(atom) for bond in molecule.GetAtomWithIdx(atom).GetBonds()]


def metal_atoms(molecule: Chem.Mol) -> Iterator[Chem.Atom]:
    """Yield the atoms that are metals."""
    return filter(is_metal, molecule.GetAtoms())


def branch(molecule: Chem.Mol, root: int, start: int) -> list[int]:
    """Return the atoms that can be reached from `start` without passing through `root`."""
    found, seen = [start], {root, start}
    for atom in found:
        beside = neighbours(molecule, atom)
        found += [other for other in beside if other not in seen]
        seen.update(beside)
    return found


def is_atropisomeric(bond: Chem.Bond) -> bool:
    """Return whether a single bond has been given a hand."""
    return bond.GetStereo() in (Chem.BondStereo.STEREOATROPCW, Chem.BondStereo.STEREOATROPCCW)


def keep_hand(atom: Chem.Atom, before: Sequence[int]) -> None:
    """Mend the chiral tag of an atom whose neighbours were in this order before its bonds changed.

    An atom that has gained or lost a neighbour loses its tag.
    """
    now = neighbours(atom.GetOwningMol(), atom.GetIdx())
    if sorted(now) != sorted(before):
        atom.SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
    elif sum(now.index(one) > now.index(other) for one, other in combinations(before, 2)) % 2:
        atom.InvertChirality()


def make_trans(bond: Chem.Bond) -> None:
    """Put the largest branches at the ends of a double bond on opposite sides of it."""
    molecule, ends = bond.GetOwningMol(), (bond.GetBeginAtomIdx(), bond.GetEndAtomIdx())
    sides = [[atom for atom in neighbours(molecule, end) if atom not in ends] for end in ends]
    if all(sides):
        largest = [
            max((len(branch(molecule, end, atom)), atom) for atom in side)[1]
            for end, side in zip(ends, sides, strict=True)
        ]
        bond.SetStereoAtoms(*largest)
        bond.SetStereo(Chem.BondStereo.STEREOTRANS)


def fragments(molecule: Chem.Mol) -> dict[Match, Chem.Mol]:
    """Return each connected piece of a molecule, sanitised, by its atoms."""
    pieces = Chem.GetMolFrags(molecule, asMols=True, sanitizeFrags=False)
    for piece in pieces:
        sanitise(piece)
    return dict(zip(Chem.GetMolFrags(molecule), pieces, strict=True))


def sanitise(molecule: Chem.Mol) -> None:
    """Sanitise a molecule in place, or raise `Chem.MolSanitizeException`.

    A metal's valence is not checked, as RDKit counts dative bonds against that of Al, Ga and In.
    """
    for atom in molecule.GetAtoms():
        atom.UpdatePropertyCache(strict=not is_metal(atom))
    flags = Chem.SanitizeFlags
    skipped = flags.SANITIZE_PROPERTIES | flags.SANITIZE_CLEANUP_ORGANOMETALLICS
    Chem.SanitizeMol(molecule, flags.SANITIZE_ALL ^ skipped)
