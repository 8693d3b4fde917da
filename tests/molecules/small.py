"""The smallest molecules that show how a block reacts."""

import numpy as np

from cage_catalog import CageMap, build_molecule, load_base


def capped(hub, ports, cap, **options):
    """Build a block with a cap on each of its ports."""
    base = load_base(f"A({','.join('a' * ports)}) B(-a)")
    cage = CageMap(base, (0, *[1] * ports), (*range(ports, 2 * ports), *range(ports)))
    return build_molecule(cage, smiles={"A": hub, "B": cap}, **options)


def angles_at(molecule, symbol):
    (centre,) = (atom for atom in molecule.GetAtoms() if atom.GetSymbol() == symbol)
    points = molecule.GetConformer().GetPositions()
    arms = points[[atom.GetIdx() for atom in centre.GetNeighbors()]] - points[centre.GetIdx()]
    arms /= np.linalg.norm(arms, axis=1, keepdims=True)
    return np.degrees(np.arccos((arms @ arms.T)[np.triu_indices(len(arms), 1)].clip(-1, 1)))
