"""Find the low-energy conformers of a block that differ in where its ports point.

Distance geometry supplies the shapes of the rings. The other torsions are then driven through
their likely angles, with all the arms of a symmetric block moving together, as they do in a cage.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from cage_catalog.chemistry.conformers.adduct import Adduct
from cage_catalog.chemistry.conformers.driving import drive, least_turn
from cage_catalog.chemistry.conformers.embedding import embed
from cage_catalog.chemistry.conformers.forcefield import ConformerField
from cage_catalog.chemistry.conformers.outline import Outliner, distances
from cage_catalog.chemistry.conformers.torsions import (
    Rotor,
    find_rotors,
    spun,
    straightened,
    torsion,
    with_torsion,
)
from cage_catalog.chemistry.symmetry import mirror_atoms
from cage_catalog.model.superpose import Floats

# A ring bond whose torsion is not fixed by its being in a flat ring.
_PUCKER = Chem.MolFromSmarts("*@*-@[X4,OX2,SX2]@*")
# A bond of a lone five-membered ring, with a substituent at each end.
_FIVE_RING_BOND = Chem.MolFromSmarts("*@[CX4;r5;x2;!H2]@[CX4;r5;x2;!H2]@*")
_FULL_PUCKER = 42.0  # degrees
_EMBEDDINGS = {"flat": 2, "puckered": 8, "macrocycle": 24}
_MAX_RING_SHAPES = 3
_MAX_SETTINGS = 500
_MAX_STARTS = 40
# A minimisation costs about the square of the atoms. This is the work allowed for each stage.
_WORK = 160_000
# Every start gets a few steps. Those that come within the window, in kcal/mol, are finished.
_ROUGH_STEPS, _ROUGH_WINDOW = 120, 8.0
# In degrees: the least that a rotor must move the ports, and the least between two starts.
_IDLE, _SAME_START = 4.0, 12.0


class Conformer(NamedTuple):
    """An energy in kcal/mol, and the coordinates of the adduct's atoms."""

    energy: float
    positions: Floats


def find_conformers(adduct: Adduct, field: ConformerField) -> list[Conformer]:
    """Return energy minima, lowest first and the same every time, or none if embedding fails."""
    molecule = adduct.molecule
    most = max(3, min(_MAX_STARTS, _WORK // molecule.GetNumAtoms() ** 2))
    rotors, locked = find_rotors(adduct)
    seeds = _seeds(molecule, field, rotors, locked, most)
    if not seeds:
        return []
    found = seeds = seeds + [
        Conformer(*field.minimise(at)) for at in spun(molecule, seeds[0].positions)
    ]
    outline = Outliner(adduct, seeds[0].positions)
    if driven := [rotor for rotor in rotors if _moves_ports(rotor, seeds[0].positions, outline)]:
        turns, image = least_turn(adduct)
        achiral = bool(mirror_atoms(molecule))

        def distinct(conformers: list[Conformer], apart: float) -> Iterator[Floats]:
            seen: list[Floats] = []
            for _, positions in sorted(conformers, key=_energy):
                shape = outline(positions)
                if not seen or distances(shape, seen, turns, achiral).min() > apart:
                    seen.append(shape)
                    yield positions

        linker, share = len(adduct.port_atoms) == 2, min(_MAX_SETTINGS, 25 * most) // len(seeds)
        starts = [
            Conformer(field.energy(positions), positions)
            for seed in seeds
            for positions in drive(seed.positions, driven, image, linker, share)
        ]
        idle = [rotor for rotor in rotors if rotor not in driven]
        rough = [
            Conformer(*field.minimise(_settled(positions, idle, field), _ROUGH_STEPS))
            for positions in islice(distinct(starts, _SAME_START), most)
        ]
        near = distinct(_within_window(rough), _IDLE / 2)
        found = [Conformer(*field.minimise(start)) for start in islice(near, most // 2 + 1)]
    found += _puckered(molecule, field, min(found, key=_energy))
    return [
        Conformer(energy, straightened(molecule, positions))
        for energy, positions in sorted(found, key=_energy)
    ]


def _energy(conformer: Conformer) -> float:
    return round(conformer.energy, 3)


def _within_window(conformers: list[Conformer]) -> list[Conformer]:
    ranked = sorted(conformers, key=_energy)
    return [one for one in ranked if one.energy < ranked[0].energy + _ROUGH_WINDOW]


def _seeds(
    molecule: Chem.Mol, field: ConformerField, rotors: list[Rotor], locked: list[Rotor], most: int
) -> list[Conformer]:
    """Return one minimised conformer for each of the best few shapes of the rings."""
    puckers = {frozenset(at[1:3]): at for at in molecule.GetSubstructMatches(_PUCKER)}.values()
    rings = [molecule.GetRingInfo().MinAtomRingSize(atoms[2]) for atoms in puckers]
    kind = "flat" if not puckers else "macrocycle" if max(rings) > 7 else "puckered"
    rough = []
    for positions in embed(field, min(_EMBEDDINGS[kind], most)):
        for rotor in locked:
            positions = with_torsion(positions, rotor, rotor.values[0])
        rough.append(Conformer(*field.minimise(_settled(positions, rotors, field), _ROUGH_STEPS)))
    seeds: list[Conformer] = []
    shapes: list[Floats] = []
    for _, positions in _within_window(rough):
        angles = np.radians([torsion(positions, atoms) for atoms in puckers])
        if len(seeds) < _MAX_RING_SHAPES and all(
            np.cos(angles - other).min(initial=1) < 0.8 for other in shapes
        ):
            seeds.append(Conformer(*field.minimise(positions)))
            shapes.append(angles)
    seeds.sort(key=_energy)
    return [seed for seed in seeds if _isomer(molecule, seed) == _isomer(molecule, seeds[0])]


def _puckered(molecule: Chem.Mol, field: ConformerField, best: Conformer) -> list[Conformer]:
    """Pucker each five-membered ring fully between its substituents, one way and the other.

    Such a ring flexes almost freely, so its minima alone would understate what it can do.
    """
    found = []
    bonds = {frozenset(at[1:3]): at for at in molecule.GetSubstructMatches(_FIVE_RING_BOND)}
    for atoms, sign in product(list(bonds.values())[:2], (1, -1)):
        held = field.holding(atoms, sign * _FULL_PUCKER)
        found.append(Conformer(*held.minimise(best.positions)))
    return found


def _isomer(molecule: Chem.Mol, conformer: Conformer) -> str:
    """Name the stereoisomer that a conformer is, as a SMILES may leave centres open."""
    copy = Chem.Mol(molecule)
    copy.AddConformer(Chem.Conformer(copy.GetNumAtoms()))
    copy.GetConformer().SetPositions(conformer.positions)
    Chem.AssignStereochemistryFrom3D(copy)
    for atom in copy.GetAtoms():
        if atom.GetAtomicNum() != 6:
            atom.SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
    return str(Chem.MolToSmiles(copy))


def _settled(positions: Floats, rotors: Sequence[Rotor], field: ConformerField) -> Floats:
    """Give each rotor in turn the best of its angles."""
    for rotor in rotors:
        trials = [with_torsion(positions, rotor, angle) for angle in rotor.values]
        positions = min([positions, *trials], key=field.energy)
    return positions


def _moves_ports(rotor: Rotor, positions: Floats, outline: Outliner) -> bool:
    turned = with_torsion(positions, rotor, torsion(positions, rotor.atoms) + 120)
    return bool(distances(outline(turned), [outline(positions)]).min() > _IDLE)
