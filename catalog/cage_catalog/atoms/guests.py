"""The size of a guest, to set against a cage's cavity and window. It is a screen by size alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from rdkit import Chem, rdBase
from rdkit.Chem import rdDistGeom, rdMolDescriptors

from cage_catalog.atoms.atoms import Atoms, Floats
from cage_catalog.atoms.conversion import from_rdkit
from cage_catalog.atoms.elements import VDW_RADII
from cage_catalog.atoms.pores import best_over_directions
from cage_catalog.errors import InputError
from cage_catalog.text.messages import quoted

MAX_GUEST_ATOMS = 300
_MOST_CONFORMERS = 8
_GRID = 0.2


@dataclass(frozen=True)
class Guest:
    """A guest's van der Waals volume in Å³, and the diameter in Å of its narrowest section."""

    smiles: str
    volume: float
    section: float

    def in_pores(self, volume: float, window: float) -> dict[str, Any]:
        """Return what `MoleculeRecord.guest` does, for a cavity's volume and a window's width."""
        return {
            "smiles": self.smiles,
            "volume": round(self.volume, 1),
            "section": round(self.section, 2),
            "share": round(self.volume / volume, 3) if volume else None,
            "passes": self.section <= window,
        }


def read_guest(smiles: str) -> Guest:
    """Measure the molecule or ion of a SMILES, in the narrowest of a few conformers."""
    where = f"the guest {quoted(smiles)}"
    with rdBase.BlockLogs():
        molecule = Chem.MolFromSmiles(smiles.strip()) if smiles.isascii() else None
        if not molecule or not molecule.GetNumAtoms():
            raise InputError(f"{where} is not a SMILES, such as c1ccccc1 or F[B-](F)(F)F")
        if len(Chem.GetMolFrags(molecule)) > 1:
            raise InputError(f"{where} is several molecules: give the one that goes inside")
        if not all(0 < atom.GetAtomicNum() < len(VDW_RADII) for atom in molecule.GetAtoms()):
            raise InputError(f"{where} has a wildcard or an atom of unknown size")
        count = min(1 + 2 * rdMolDescriptors.CalcNumRotatableBonds(molecule), _MOST_CONFORMERS)
        molecule = Chem.AddHs(molecule)
        if molecule.GetNumAtoms() > MAX_GUEST_ATOMS:
            raise InputError(f"{where} has more atoms than the limit, {MAX_GUEST_ATOMS}")
        conformers = rdDistGeom.EmbedMultipleConfs(molecule, count, randomSeed=1, maxAttempts=20)
    if not conformers:
        raise InputError(f"RDKit finds no geometry for {where}")
    forms = [from_rdkit(molecule, conformer) for conformer in conformers]
    return Guest(smiles.strip(), van_der_waals_volume(forms[0]), min(map(narrowest_section, forms)))


def van_der_waals_volume(atoms: Atoms) -> float:
    """Return the volume in Å³ of the atoms' spheres together, by counting the points of a grid."""
    radii = VDW_RADII[atoms.elements]
    points = atoms.positions - atoms.positions.min(axis=0) + radii.max()
    inside = np.zeros(((points.max(axis=0) + radii.max()) / _GRID + 2).astype(int), bool)
    for point, radius in zip(points / _GRID, radii / _GRID, strict=True):
        box = tuple(slice(int(x - radius), int(x + radius) + 1) for x in point)
        squares = sum((steps - x) ** 2 for steps, x in zip(np.ogrid[box], point, strict=True))
        inside[box] |= squares <= radius**2
    return float(inside.sum() * _GRID**3)


def narrowest_section(atoms: Atoms) -> float:
    """Return the diameter in Å of the thinnest straight tube that holds the atoms."""
    points, radii = atoms.positions - atoms.centre, VDW_RADII[atoms.elements]

    def thinness(axes: Floats) -> Floats:
        """Find the least circle round each shadow, by stepping towards the farthest atom."""
        shadows = points - (axes @ points.T)[..., None] * axes[:, None]
        centres, least = np.zeros_like(axes), np.full(len(axes), np.inf)
        for step in range(2, 40):
            reach = np.linalg.norm(shadows - centres[:, None], axis=2) + radii
            least = np.minimum(least, reach.max(axis=1))
            centres += (shadows[range(len(axes)), reach.argmax(axis=1)] - centres) / step
        return -least

    return -2 * best_over_directions(thinness, 200)
