"""Take a metal complex apart into ions and ligands, however its bonds were drawn."""

from collections.abc import Iterator
from itertools import combinations

from rdkit import Chem

from cage_catalog.chemistry.data.metals import ion_data
from cage_catalog.chemistry.data.patterns import Match, find, first_atoms, is_metal
from cage_catalog.chemistry.data.precursors import in_role
from cage_catalog.chemistry.graph import metal_atoms, sanitise

#: A donor atom and its metal.
Contact = tuple[int, int]

_CARBONYL = "[#8;D1]~[#6;D2]~{metal}"
_AZOLE_DONOR = "[n;D3;+0;$(n1aaaa1)]-{metal}"
_CARBON_RING = "[#6]1~[#6]~[#6]~[#6]~[#6]~1"
_MOST_AZOLES = 8
_OXYGEN = 8


def take_apart(drawn: Chem.Mol) -> tuple[Chem.RWMol, list[Contact]]:
    """Return an unsanitised complex without its bonds to metals, sanitised, and those bonds.

    Each ligand becomes a whole molecule or ion, and each metal's charge its oxidation state.
    """
    molecule = Chem.RWMol(drawn)
    molecule.UpdatePropertyCache(strict=False)
    Chem.Cleanup(molecule)  # as of a perchlorate drawn with double bonds
    Chem.FastFindRings(molecule)
    for ion in metal_atoms(molecule):
        ion.SetNumExplicitHs(0)  # which some programs add to fill a valence
        ion.SetNoImplicit(True)
    orders = {
        (bond.GetOtherAtomIdx(metal.GetIdx()), metal.GetIdx()): bond.GetBondType()
        for metal in metal_atoms(molecule)
        for bond in metal.GetBonds()
        if not is_metal(bond.GetOtherAtom(metal))
    }
    plain = {donor for (donor, _), order in orders.items() if order != Chem.BondType.DATIVE}
    neutral = plain & {match[0] for match in in_role(molecule, "neutral donor")}
    carbenes = {match[0] for match in in_role(molecule, "carbene")}
    amides = [match[0] for match in in_role(molecule, "amide ion")]
    carbonyls, azoles = find(molecule, _CARBONYL), find(molecule, _AZOLE_DONOR)
    for donor, metal in orders:
        atom = molecule.GetAtomWithIdx(donor)
        atom.SetNumExplicitHs(atom.GetTotalNumHs())
        atom.SetNoImplicit(True)
        molecule.RemoveBond(donor, metal)
    for donor in neutral:
        _restore_hydrogens(molecule.GetAtomWithIdx(donor))
    for oxygen, carbon, metal in carbonyls:
        _redraw_carbonyl(molecule, oxygen, carbon, metal)
    for ring in _cyclopentadienyls(molecule, {donor for donor, _ in orders}):
        _redraw_ring(molecule, ring, [metal for donor, metal in orders if donor in ring])
    for (donor, metal), order in orders.items():
        if order != Chem.BondType.DATIVE and donor not in carbenes:
            _close_shell(molecule.GetAtomWithIdx(donor), molecule.GetAtomWithIdx(metal))
    _protonate(molecule, amides)
    return _with_azolates(molecule, azoles), list(orders)


def find_rings(molecule: Chem.Mol) -> list[Match]:
    """Return the cyclopentadienide rings of a molecule that has been taken apart."""
    anions = first_atoms(molecule, "[#6-]")
    return [ring for ring in find(molecule, "c1cccc1") if anions.intersection(ring)]


def shift_charge(giver: Chem.Atom, taker: Chem.Atom, charge: int) -> None:
    """Move some positive charge from one atom to another."""
    giver.SetFormalCharge(giver.GetFormalCharge() - charge)
    taker.SetFormalCharge(taker.GetFormalCharge() + charge)


def _valence(atom: Chem.Atom) -> float:
    return sum(bond.GetBondTypeAsDouble() for bond in atom.GetBonds()) + atom.GetTotalNumHs()


def _lacking(atom: Chem.Atom) -> int:
    """Count the bonds that an atom is short of. An anion has the valences of the next element."""
    valences = Chem.GetPeriodicTable().GetValenceList(atom.GetAtomicNum() - atom.GetFormalCharge())
    used = int(_valence(atom))
    return next((valence - used for valence in valences if valence >= used), 0)


def _restore_hydrogens(donor: Chem.Atom) -> None:
    """Give a neutral donor the hydrogens that it would have without a plain bond to its metal."""
    if not donor.GetFormalCharge():
        donor.SetNumExplicitHs(0 if donor.GetAtomicNum() > _OXYGEN else donor.GetTotalNumHs())
        donor.UpdatePropertyCache(strict=False)
        donor.SetNumExplicitHs(donor.GetTotalNumHs() + _lacking(donor))
        donor.UpdatePropertyCache(strict=False)


def _close_shell(donor: Chem.Atom, metal: Chem.Atom) -> None:
    """Give a donor the electrons of its broken bond."""
    shift_charge(donor, metal, max(donor.GetFormalCharge(), 0))
    shift_charge(donor, metal, _lacking(donor))


def _protonate(molecule: Chem.RWMol, amides: list[int]) -> None:
    """Make amide ions amines. A metal's charge that only balanced theirs goes with it."""
    for atom in map(molecule.GetAtomWithIdx, amides):
        atom.SetNumExplicitHs(atom.GetTotalNumHs() + 1)
        atom.SetFormalCharge(0)
    for metal in metal_atoms(molecule):
        if (state := metal.GetFormalCharge() - len(amides)) in ion_data(metal.GetSymbol()).states:
            metal.SetFormalCharge(state)


def _redraw_carbonyl(molecule: Chem.RWMol, oxygen: int, carbon: int, metal: int) -> None:
    """Draw carbon monoxide with its triple bond. It is neutral, whatever charges it was given."""
    atom, ion = molecule.GetAtomWithIdx, molecule.GetAtomWithIdx(metal)
    own = atom(oxygen).GetFormalCharge() + atom(carbon).GetFormalCharge()
    if ion.GetFormalCharge() < 0:
        ion.SetFormalCharge(ion.GetFormalCharge() + own)
    molecule.GetBondBetweenAtoms(oxygen, carbon).SetBondType(Chem.BondType.TRIPLE)
    for index, charge in ((oxygen, 1), (carbon, -1)):
        atom(index).SetFormalCharge(charge)
        atom(index).SetNumExplicitHs(0)
        atom(index).SetNoImplicit(True)


def _cyclopentadienyls(molecule: Chem.RWMol, donors: set[int]) -> Iterator[Match]:
    """Yield the rings of five trigonal carbons that are bound, charged or radicals."""
    for ring in find(molecule, _CARBON_RING):
        atoms = list(map(molecule.GetAtomWithIdx, ring))
        is_open = any(atom.GetFormalCharge() or _valence(atom) < 4 for atom in atoms)
        if (is_open or donors.intersection(ring)) and all(a.GetTotalDegree() == 3 for a in atoms):
            yield ring


def _redraw_ring(molecule: Chem.RWMol, ring: Match, metals: list[int]) -> None:
    """Draw a ring as the aromatic anion. Its own metal, or the first, gives any electron needed."""
    atoms = list(map(molecule.GetAtomWithIdx, ring))
    sandwiches = [m for m in metal_atoms(molecule) if ion_data(m.GetSymbol()).sandwich]
    metal = [*map(molecule.GetAtomWithIdx, metals), *sandwiches, *metal_atoms(molecule)][0]
    for place, atom in enumerate(atoms):
        shift_charge(atom, metal, atom.GetFormalCharge() + (place == 0))
        atom.SetNumExplicitHs(atom.GetTotalNumHs())
        atom.SetNoImplicit(True)
        atom.SetNumRadicalElectrons(0)
        atom.SetIsAromatic(True)
        atom.SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
        bond = molecule.GetBondBetweenAtoms(ring[place - 1], ring[place])
        bond.SetBondType(Chem.BondType.AROMATIC)
        bond.SetIsAromatic(True)


def _with_azolates(molecule: Chem.RWMol, azoles: tuple[Match, ...]) -> Chem.RWMol:
    """Sanitise, with as few of the azoles made anions as gives each metal a common state.

    A plain bond does not say if its nitrogen is that of an imidazole or of a pyrrolide.
    """
    azoles, found, fault = azoles[:_MOST_AZOLES], [], None
    steps = Chem.GetDistanceMatrix(molecule, force=True)

    def nearness(anions: tuple[Match, ...]) -> float:
        return -sum(steps[one, other] for (one, _), (other, _) in combinations(anions, 2))

    for count in range(len(azoles) + 1):
        for anions in sorted(combinations(azoles, count), key=nearness):
            trial = Chem.RWMol(molecule)
            for donor, metal in anions:
                shift_charge(trial.GetAtomWithIdx(donor), trial.GetAtomWithIdx(metal), 1)
            try:
                sanitise(trial)
            except Chem.MolSanitizeException as error:
                fault = error
                continue
            ions = [trial.GetAtomWithIdx(metal) for _, metal in azoles]
            if all(ion.GetFormalCharge() in ion_data(ion.GetSymbol()).states for ion in ions):
                return trial
            found.append(trial)
    if fault and not found:
        raise fault
    return found[0]
