"""Redraw the imines that a crystal shows as keto-enamines, or with a proton."""

from dataclasses import replace
from itertools import pairwise

from cage_catalog.atoms.atoms import Atoms, bond_of
from cage_catalog.atoms.conversion import to_rdkit
from cage_catalog.atoms.elements import OXYGEN
from cage_catalog.chemistry.data.precursors import in_role


def with_imines_unmasked(atoms: Atoms) -> tuple[Atoms, int]:
    """Return a molecule with each masked imine in its plain form, and their number."""
    # No two may move their hydrogens along one bond.
    found = in_role(to_rdkit(atoms, stereo=False), "masked imine")
    paths: dict[int, tuple[int, ...]] = {}
    for path in found:
        if path[0] not in paths and all(path[-1] != other[-1] for other in paths.values()):
            paths[path[0]] = path
    bonds, charges, unplaced = dict(atoms.bonds), dict(atoms.charges), dict(atoms.unplaced)
    gone = set()
    for nitrogen, path in paths.items():
        gone.update(atoms.hydrogens[nitrogen])
        charges.pop(nitrogen, 0)
        unplaced.pop(nitrogen, 0)
        if atoms.elements[path[-1]] == OXYGEN:
            unplaced[path[-1]] = 1
            for bond in (bond_of(*pair) for pair in pairwise(path)):
                bonds[bond] = 3 - bonds[bond]
    plain = replace(atoms, bonds=bonds, charges=charges, unplaced=unplaced)
    return plain.subset(a for a in range(len(atoms)) if a not in gone), len(paths)
