"""Make starting coordinates by distance geometry."""

from typing import Any

import numpy as np
from rdkit import Chem, DistanceGeometry
from rdkit.Chem import rdDistGeom

from cage_catalog.chemistry.conformers.forcefield import ConformerField
from cage_catalog.chemistry.conformers.restraints import GUIDING_BEND, third_side
from cage_catalog.chemistry.data.patterns import is_metal
from cage_catalog.model.superpose import Floats

_SEED = 1
# In Å, how far a distance round a metal may stray, and how near ligands on one metal may come.
_PLAY, _CROWDED = 0.25, 1.8
#: In degrees, how far the atoms of a ring on a metal lie from its axis.
_RING_CONE = 35


def embed(field: ConformerField, count: int) -> list[Floats]:
    """Return up to `count` sets of coordinates, the same every time."""
    has_metal = any(map(is_metal, field.molecule.GetAtoms()))
    molecule = Chem.Mol(field.stand_in if has_metal else field.molecule)
    parameters: Any = rdDistGeom.ETKDGv3()  # RDKit's stubs give its fields the wrong types
    parameters.randomSeed, parameters.maxIterations = _SEED, 10
    if has_metal:
        parameters.SetBoundsMat(_bounds(field))
        parameters.embedFragmentsSeparately = parameters.useExpTorsionAnglePrefs = False
    for parameters.useRandomCoords in (False, True):
        # Strained rings fail the checks for flatness. The force field flattens them anyway.
        parameters.useBasicKnowledge = not (has_metal or parameters.useRandomCoords)
        # Failing is slow, so two are tried before the rest.
        if _add_conformers(molecule, 2, parameters):
            parameters.randomSeed, parameters.clearConfs = _SEED + count, False
            if count > 2:
                _add_conformers(molecule, count - 2, parameters)
            return [conformer.GetPositions() for conformer in molecule.GetConformers()]
    return []


def _add_conformers(molecule: Chem.Mol, count: int, settings: rdDistGeom.EmbedParameters) -> int:
    """Embed a molecule, and return how many of the tries succeeded.

    RDKit takes Ctrl-C for itself, and merely stops early. The tries are seeded, so that shows as
    a failure that does not happen again.
    """
    before = Chem.Mol(molecule)
    found = len(rdDistGeom.EmbedMultipleConfs(molecule, count, settings))
    if found < count and len(rdDistGeom.EmbedMultipleConfs(before, count, settings)) != found:
        raise KeyboardInterrupt
    return found


def _bounds(field: ConformerField) -> Floats:
    """Return RDKit's bounds on distances for the ligands, with the metals' restraints added.

    The upper triangle has the upper bounds. Restraints that the ligands cannot meet get more play.
    """
    plain = rdDistGeom.GetMoleculeBoundsMatrix(field.stand_in, doTriangleSmoothing=False)
    apart = np.tril(Chem.GetDistanceMatrix(field.stand_in, force=True) > len(plain))
    plain[apart] = _CROWDED
    metals = {atom.GetIdx() for atom in field.molecule.GetAtoms() if is_metal(atom)}
    wanted = {atoms: value for atoms, value, _ in field.restraints if len(atoms) == 2}
    for atoms, angle, force in field.restraints:
        if len(atoms) == 3 and atoms[1] in metals:
            one, metal, other = atoms
            arms = wanted[metal, one], wanted[metal, other]
            if force > GUIDING_BEND:
                wanted[one, other] = third_side(*arms, angle)
            elif apart[max(one, other), min(one, other)]:
                plain[max(one, other), min(one, other)] = third_side(*arms, angle - _RING_CONE)
    for play in (_PLAY, 2 * _PLAY, 4 * _PLAY):
        bounds = plain.copy()
        for atoms, distance in wanted.items():
            low, high = sorted(atoms)
            if apart[high, low]:
                bounds[low, high], bounds[high, low] = distance + play, distance - play
        if DistanceGeometry.DoTriangleSmoothing(bounds):
            break
    return np.asarray(bounds)
