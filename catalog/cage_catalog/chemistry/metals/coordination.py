"""A metal in a block: its geometry, its free sites, and which donor takes which."""

import math
from collections.abc import Sequence
from itertools import combinations, permutations

import numpy as np
from rdkit import Chem

from cage_catalog.chemistry.data.links import Side
from cage_catalog.chemistry.data.metals import bond_length, donor_atom_kind, metal_data
from cage_catalog.chemistry.metals.geometries import (
    LINEAR,
    OCTAHEDRAL,
    PRISM,
    SQUARE_PLANAR,
    TETRAHEDRAL,
    TRIGONAL,
    MetalChoice,
    site_directions,
    usual_geometry,
)
from cage_catalog.errors import InputError
from cage_catalog.model.superpose import Floats

# The most bonds between two donors of one ligand that must be cis.
_CHELATE_PATH = 5
# RDKit's distance between atoms that no path joins is far above this.
_APART = 10_000
_SWEEPS = 4


def held_donors(metal: Chem.Atom) -> int:
    """Count the sites that a metal's own ligands take. A ring bound by its face takes three."""
    donors = {atom.GetIdx() for atom in metal.GetNeighbors()}
    faces = {
        atom.GetIdx()
        for atom in metal.GetNeighbors()
        if any(other.GetIdx() in donors for other in atom.GetNeighbors())
    }
    return len(donors - faces) + (
        3 * math.ceil(len(faces) / 6) if len(faces) > 4 else len(faces) // 2
    )


def spare_sites(metal: Chem.Atom) -> int:
    """Count the donors that a metal can gain before it has more than it commonly does."""
    return max(metal_data(metal).most_donors - held_donors(metal), 0)


def free_ports(metal: Chem.Atom, denticity: int, choice: MetalChoice) -> int:
    """Count the ports that a metal offers to ligands with this many donors each."""
    held, data = held_donors(metal), metal_data(metal)
    geometry = _chosen_shape(metal, denticity, choice) or data.geometry(denticity)
    if not geometry:
        return 0
    if geometry == OCTAHEDRAL and not (held or denticity > 1 or choice):
        return data.bare_ports
    return max(len(site_directions(geometry)) - held, 0) // denticity


def geometry_of(metal: Chem.Atom, taken: Sequence[int], choice: MetalChoice) -> str:
    """Return the geometry of a metal, given how many sites each of its ports takes."""
    held, denticity = held_donors(metal), max(taken, default=1)
    usual, needed = usual_geometry(metal, denticity), held + sum(taken)
    if choice.shape == LINEAR and denticity > 1:
        raise InputError("a metal that is linear cannot hold a chelate")
    if shape := _chosen_shape(metal, denticity, choice):
        if needed > len(site_directions(shape)):
            raise InputError(f"a metal that is {choice} cannot have {needed} donors")
        return shape
    if denticity > 1 and needed > (most := max(len(site_directions(usual)), 6)):
        raise InputError(
            f"this {metal.GetSymbol()} would have {needed} donors; "
            f"with chelates the limit is {most}"
        )
    if usual == PRISM:
        return usual
    if needed > 4:
        return OCTAHEDRAL if needed <= 6 else f"{needed}_coordinate"
    if needed == 4:
        # A porphyrin or a salen holds any metal flat.
        ringed = held == 4 and _steps_between_donors(metal).max() < _APART
        flat = ringed or usual == SQUARE_PLANAR or (usual == OCTAHEDRAL and denticity != 2)
        return SQUARE_PLANAR if flat else TETRAHEDRAL
    return TRIGONAL if needed == 3 > denticity and usual != SQUARE_PLANAR else usual


def donor_element(partner: Side) -> str:
    """Return the element with which a kind of group binds a metal, or the first if it has two."""
    atoms = partner.group.first_query.GetAtoms()
    number = next(a.GetAtomicNum() for a in atoms if a.GetAtomMapNum() in partner.bonding)
    return Chem.GetPeriodicTable().GetElementSymbol(number)


def port_length(metal: Chem.Atom, partner: Side, geometry: str) -> float:
    """Return the length of a metal's bonds to a partner's kind of group."""
    donor = Chem.MolFromSmiles(donor_element(partner))
    return bond_length(metal, donor.GetAtomWithIdx(0), len(site_directions(geometry)))


def site_vectors(
    metal: Chem.Atom, ports: Sequence[int], geometry: str, choice: MetalChoice
) -> dict[int, Floats]:
    """Give each neighbour of a metal a direction. `ports` are the donors of other blocks.

    Those lie side by side, unless `choice` says otherwise or the metal holds just two halides.
    A chelate takes neighbouring sites. Two like ligands face each other, but carbonyls do not.
    """
    vectors = np.array(site_directions(geometry))
    atoms, steps = list(metal.GetNeighbors()), _steps_between_donors(metal)
    donors = [atom.GetIdx() for atom in atoms]
    own = [atom for atom in atoms if atom.GetIdx() not in ports]
    has_two_halides = len(own) == 2 and all(atom.GetDegree() == 1 for atom in own)
    opposed = choice.is_opposed or (has_two_halides and not choice.isomer)

    def wish(one: int, other: int) -> int:
        """Return how much the two donors want to be cis, or less than 0 for trans."""
        if steps[one, other] <= _CHELATE_PATH:
            return 20 * (_CHELATE_PATH + 1 - int(steps[one, other]))
        if donors[one] in ports and donors[other] in ports:
            return -5 if opposed else 5
        if atoms[one].GetSymbol() != atoms[other].GetSymbol():
            return 0
        return 2 if (kind := donor_atom_kind(atoms[one])) and kind.cis else -1

    wishes = np.zeros((len(donors), len(donors)))
    for pair in combinations(range(len(donors)), 2):
        wishes[pair] = wish(*pair)
    return dict(zip(donors, vectors[_best_sites(wishes, vectors @ vectors.T)], strict=True))


def _best_sites(wishes: Floats, cosines: Floats) -> list[int]:
    """Give each donor a site. Up to six, try every way; above that, swap pairs while it helps."""
    if len(cosines) <= 6:
        ways = map(list, permutations(range(len(cosines)), len(wishes)))
        return min(ways, key=lambda at: float(wishes[cosines[np.ix_(at, at)] < -0.9].sum()))

    def granted(at: list[int]) -> float:
        return float((wishes * cosines[np.ix_(at, at)]).sum())

    best = list(range(len(wishes)))
    for _ in range(_SWEEPS):
        for one, other in combinations(range(len(best)), 2):
            swapped = best.copy()
            swapped[one], swapped[other] = best[other], best[one]
            best = max(best, swapped, key=granted)
    return best


def _steps_between_donors(metal: Chem.Atom) -> Floats:
    """Return the bonds between each two neighbours of a metal, by paths that avoid the metal."""
    ligands = Chem.RWMol(metal.GetOwningMol())
    donors = [atom.GetIdx() for atom in metal.GetNeighbors()]
    for donor in donors:
        ligands.RemoveBond(metal.GetIdx(), donor)
    return np.asarray(Chem.GetDistanceMatrix(ligands, force=True)[np.ix_(donors, donors)])


def _chosen_shape(metal: Chem.Atom, denticity: int, choice: MetalChoice) -> str:
    """Return the geometry that a choice fixes, or "" if it leaves that open."""
    if choice.shape == LINEAR and held_donors(metal) == 2:
        return SQUARE_PLANAR  # with its two ports in line
    if not choice.shape and (choice.hand or choice.isomer in ("fac", "mer")):
        return PRISM if usual_geometry(metal, denticity) == PRISM else OCTAHEDRAL
    return choice.shape
