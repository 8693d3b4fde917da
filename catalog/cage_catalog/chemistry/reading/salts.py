"""Reduce a salt or a solvate to its parent, and draw that in one standard tautomer."""

from rdkit import Chem
from rdkit.Chem.MolStandardize import rdMolStandardize

from cage_catalog.chemistry.data.links import CHELATES, GROUPS
from cage_catalog.chemistry.data.patterns import find, is_metal
from cage_catalog.chemistry.data.precursors import SPECTATORS, in_role
from cage_catalog.chemistry.graph import fragments, metal_atoms, sanitise
from cage_catalog.chemistry.reading.groups import compatible_groups, find_groups
from cage_catalog.errors import InputError

# The nitrogen of an azole that has the proton, and another in its ring that could.
_MOBILE_PROTON = "[nH;+0;r5;$(n1[nX2]aaa1),$(n1a[nX2]aa1)]"
_ACCEPTOR = "[nX2;+0;r5]"
_SUBSTITUTED_NEIGHBOUR = "n:[a;D3]"


def neutral(molecule: Chem.Mol) -> Chem.Mol:
    """Return the uncharged acid or base, such as the amine of an ammonium ion, as its keto form."""
    copy = Chem.RWMol(molecule)
    for index, *_ in in_role(molecule, "protonated") + in_role(molecule, "deprotonated"):
        atom = copy.GetAtomWithIdx(index)
        if not any(map(is_metal, atom.GetNeighbors())):
            _add_protons(atom, -atom.GetFormalCharge())
            atom.SetFormalCharge(0)
    sanitise(copy)
    while paths := [path for path in in_role(copy, "tautomer") if not _is_fixed(copy, path)]:
        giver, *_, taker = path = paths[0]
        _add_protons(copy.GetAtomWithIdx(giver), -1)
        _add_protons(copy.GetAtomWithIdx(taker), 1)
        copy.GetBondBetweenAtoms(*path[:2]).SetBondType(Chem.BondType.DOUBLE)
        if not (last := copy.GetBondBetweenAtoms(*path[-2:])).GetIsAromatic():
            last.SetBondType(Chem.BondType.SINGLE)
            last.SetStereo(Chem.BondStereo.STEREONONE)
        sanitise(copy)
    return copy.GetMol()


def is_spectator(fragment: Chem.Mol) -> bool:
    """Return whether the table lists a fragment, or its salt, as a solvent or counter-ion."""
    uncharged = rdMolStandardize.Uncharger().uncharge(fragment)
    # An ion such as PF₆⁻ has no neutral acid.
    is_sound = not Chem.SanitizeMol(uncharged, catchErrors=True)
    return is_sound and Chem.MolToSmiles(neutral(uncharged)) in SPECTATORS


def only_block(molecule: Chem.Mol) -> tuple[Chem.Mol, list[str]]:
    """Return the one fragment that is the block, and a note on any that might have been.

    Raises:
        InputError: Several fragments could be the block.
    """
    pieces = map(neutral, fragments(molecule).values())
    found = {Chem.MolToSmiles(with_standard_azoles(piece)): piece for piece in pieces}
    if len(found) > 1:
        rivals = {text: one for text, one in found.items() if not is_spectator(one)}
        reactive = {text: one for text, one in rivals.items() if _most_groups(one)}
        found = reactive or rivals or found
    kept = list(found)
    if len(kept) == 2 and not any(any(metal_atoms(one)) for one in found.values()):
        for base, acid in (kept, kept[::-1]):
            if in_role(found[base], "base") and in_role(found[acid], "acid"):
                block, other = (base, acid) if _most_groups(found[base]) > 1 else (acid, base)
                return found[block], [f"read as a salt, without its {other}"]
    if len(kept) > 1:
        raise InputError(
            "is several molecules. Give each block as a SMILES of its own, and leave out the rest"
        )
    return found[kept[0]], []


def with_standard_azoles(molecule: Chem.Mol) -> Chem.Mol:
    """Move the proton of each imidazole or the like, so that its best donor is free.

    That is the one which chelates, or else the less hindered one.
    """
    protonated = [atom for (atom,) in find(molecule, _MOBILE_PROTON)]
    if not protonated:
        return molecule
    skeleton = Chem.RWMol(molecule)
    for nitrogen in protonated:
        _add_protons(skeleton.GetAtomWithIdx(nitrogen), -1)
    skeleton.UpdatePropertyCache(strict=False)
    ranks = list(Chem.CanonicalRankAtoms(skeleton))
    hindered = [match[0] for match in find(molecule, _SUBSTITUTED_NEIGHBOUR)]
    for giver in protonated:
        ring = next(r for r in molecule.GetRingInfo().AtomRings() if giver in r and len(r) == 5)
        if _is_fixed(molecule, ring):
            continue
        tautomers = {giver: molecule}
        for taker in {atom for (atom,) in find(molecule, _ACCEPTOR)}.intersection(ring):
            tautomers[taker] = moved = Chem.Mol(molecule)
            _add_protons(moved.GetAtomWithIdx(giver), -1)
            _add_protons(moved.GetAtomWithIdx(taker), 1)
            if Chem.SanitizeMol(moved, catchErrors=True):
                del tautomers[taker]
        scores = {
            at: (_chelates(one), hindered.count(at), ranks[at]) for at, one in tautomers.items()
        }
        molecule = tautomers[max(scores, key=scores.__getitem__)]
    return molecule


def _add_protons(atom: Chem.Atom, count: int) -> None:
    atom.SetNumExplicitHs(atom.GetTotalNumHs() + count)
    atom.SetNoImplicit(True)


def _is_fixed(molecule: Chem.Mol, atoms: tuple[int, ...]) -> bool:
    """Return whether a map number or a metal holds some atoms as they are drawn."""
    return any(
        atom.GetAtomMapNum() or any(map(is_metal, atom.GetNeighbors()))
        for atom in map(molecule.GetAtomWithIdx, atoms)
    )


def _chelates(molecule: Chem.Mol) -> int:
    whole = Chem.AddHs(molecule)
    return sum(len(find_groups(whole, kind)) for kind in CHELATES)


def _most_groups(fragment: Chem.Mol) -> int:
    """Count the groups of the kind that a fragment has most of. Inorganic ions have none."""
    whole = Chem.AddHs(fragment)
    return max(len(compatible_groups(kind, find_groups(whole, kind))) for kind in GROUPS)
