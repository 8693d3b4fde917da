"""Read the arrangement round a metal, and name the stereochemistry that cannot be kept."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

from rdkit import Chem
from rdkit.Chem import rdDistGeom

from cage_catalog.chemistry.data.patterns import first_atoms
from cage_catalog.chemistry.graph import TETRAHEDRAL_TAGS, branch, neighbours
from cage_catalog.chemistry.metals.coordination import held_donors, site_vectors
from cage_catalog.chemistry.metals.geometries import (
    CIS,
    OCTAHEDRAL,
    SQUARE_PLANAR,
    TRANS,
    MetalChoice,
    site_directions,
    usual_geometry,
)

_SHAPES = {
    Chem.ChiralType.CHI_SQUAREPLANAR: SQUARE_PLANAR,
    Chem.ChiralType.CHI_OCTAHEDRAL: OCTAHEDRAL,
}
_STARS = {SQUARE_PLANAR: "[Pt](F)(F)(F)F", OCTAHEDRAL: "[Co](F)(F)(F)(F)(F)F"}
_PERMUTATION = "_chiralPermutation"
ALLENE_CENTRE = "[CX2](=[CX3;!H2])=[CX3;!H2]"
_SPIRO_CENTRE = "[X4;x4]"
# A ring atom with two like paths to an exocyclic double bond.
_ALKYLIDENE_RING = "[$([CX4H1]1[CH2][CX3](=[X3;!H2])[CH2]1),$([CX4H1]1CC[CX3](=[X2,X3;!H2])CC1)]"


class Arrangement(NamedTuple):
    """A metal's geometry as it was drawn, and the pairs of its donors that face each other."""

    shape: str
    facing: list[tuple[int, int]]


def read_arrangement(metal: Chem.Atom) -> Arrangement | None:
    """Return what a metal's @SP or @OH tag says, or None if it has none."""
    shape, donors = _SHAPES.get(metal.GetChiralTag()), [a.GetIdx() for a in metal.GetNeighbors()]
    if not shape or not metal.HasProp(_PERMUTATION) or len(donors) > len(site_directions(shape)):
        return None
    # RDKit shows what a tag means only in the distances that it would give a molecule.
    star = Chem.MolFromSmiles(_STARS[shape])
    star.GetAtomWithIdx(0).SetChiralTag(metal.GetChiralTag())
    star.GetAtomWithIdx(0).SetUnsignedProp(_PERMUTATION, metal.GetUnsignedProp(_PERMUTATION))
    Chem.SetHybridization(star)
    bounds = rdDistGeom.GetMoleculeBoundsMatrix(star)
    pairs = combinations(enumerate(donors, 1), 2)
    return Arrangement(
        shape, [(a, b) for (i, a), (j, b) in pairs if bounds[j, i] > 1.7 * bounds[0, 1]]
    )


def kept_choice(metal: Chem.Atom, drawn: Arrangement) -> tuple[MetalChoice, list[str]]:
    """Return how a metal's free sites lie, now that ligands have left, and any warning."""
    caps = neighbours(metal.GetOwningMol(), metal.GetIdx())
    sites, facing = len(site_directions(drawn.shape)), [p for p in drawn.facing if {*p} <= {*caps}]
    free = sites - len(caps)
    if not caps or free < 2 or held_donors(metal) != len(caps):
        return MetalChoice(), []
    free_pairs = sites // 2 - len(caps) + len(facing)
    isomer = TRANS if free_pairs > max(free - sites // 2, 0) else CIS
    choice = MetalChoice(drawn.shape * (drawn.shape != usual_geometry(metal)), isomer=isomer)
    if drawn.shape == SQUARE_PLANAR or _is_usual(metal, facing, choice):
        return choice, []
    return choice, [
        f"the free sites of {metal.GetSymbol()} stay {isomer}, "
        "but the order and the hand of its caps are not kept"
    ]


def lost_stereo(drawn: Chem.Mol, read: Chem.Mol) -> Iterator[str]:
    """Name each stereo element of a molecule as it was drawn that RDKit has not read.

    The two molecules have the same atoms in the same order.
    """
    tagged = {a.GetIdx() for a in drawn.GetAtoms() if a.GetChiralTag()}
    dropped = {atom for atom in tagged if read.GetAtomWithIdx(atom).GetChiralTag() == 0}
    has_ring_centre = any(
        atom.IsInRing() and atom.GetTotalNumHs(includeNeighbors=True) == 1
        for atom in map(read.GetAtomWithIdx, tagged)
        if drawn.GetAtomWithIdx(atom.GetIdx()).GetChiralTag() in TETRAHEDRAL_TAGS
    )
    axes = {"allene": ALLENE_CENTRE, "alkylidene ring": _ALKYLIDENE_RING}
    for name, pattern in (
        axes | ({"spiro centre": _SPIRO_CENTRE} if has_ring_centre else {})
    ).items():
        if dropped & first_atoms(read, pattern):
            yield f"the hand of its {name} cannot be kept, so either enantiomer may be built"
    groups: Any = drawn.GetStereoGroups()  # RDKit's stubs do not let it be iterated
    absolute = Chem.StereoGroupType.STEREO_ABSOLUTE
    if any(group.GetGroupType() != absolute for group in groups):
        yield "its racemic or relative stereocentres are taken to be one enantiomer, as drawn"


def _is_usual(metal: Chem.Atom, facing: list[tuple[int, int]], choice: MetalChoice) -> bool:
    """Return whether an octahedral metal's caps are achiral, and lie as they would by default."""
    filled, centre = Chem.RWMol(metal.GetOwningMol()), metal.GetIdx()
    caps = neighbours(filled, centre)
    chelated = sum(len({*branch(filled, centre, cap)} & {*caps}) > 1 for cap in caps)
    ports = [filled.AddAtom(Chem.Atom(0)) for _ in range(6 - len(caps))]
    for port in ports:
        filled.AddBond(port, centre, Chem.BondType.DATIVE)
    vectors = site_vectors(filled.GetAtomWithIdx(centre), ports, OCTAHEDRAL, choice)
    usual = [(a, b) for a, b in combinations(caps, 2) if vectors[a] @ vectors[b] < -0.9]

    def elements(pairs: list[tuple[int, int]]) -> list[list[str]]:
        return sorted(sorted(filled.GetAtomWithIdx(a).GetSymbol() for a in p) for p in pairs)

    return elements(usual) == elements(facing) and (chelated < 4 or choice.is_opposed)
