"""Colour refinement: give atoms one colour exactly where their surroundings look alike."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cage_catalog.atoms.atoms import Atoms

#: A hash for each atom. It depends on the atom's surroundings, and not on how atoms are numbered.
Colours = NDArray[np.uint64]


def scrambled(values: ArrayLike) -> Colours:
    """Hash whole numbers, so that sums of the results seldom agree by chance."""
    hashes = np.atleast_1d(values).astype(np.uint64) + np.uint64(1)
    for _ in range(2):
        hashes *= np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(29)
    return hashes


def refined(
    colours: Colours, pairs: Iterable[tuple[int, int]], rounds: int | None = None
) -> Colours:
    """Mix each atom's colour with its neighbours', for so many rounds or until no class splits."""
    ends = np.array(list(pairs), np.int64).reshape(-1, 2)
    atoms, others, classes = ends.ravel(), ends[:, ::-1].ravel(), 0
    for _ in range(rounds or len(colours)):
        total = scrambled(colours)
        np.add.at(total, atoms, colours[others])
        colours = scrambled(total)
        before, classes = classes, len(np.unique(colours))
        if classes == before and not rounds:
            break
    return colours


def skeleton_colours(atoms: Atoms) -> Colours:
    """Colour the atoms by their elements and the bonds between heavy atoms, whatever the orders.

    A hydrogen gets 0.
    """
    bonds = ((a, b) for a, others in enumerate(atoms.skeleton) for b in others if a < b)
    heavy = np.zeros(len(atoms), np.uint64)
    heavy[atoms.heavy] = 1
    return refined(scrambled(atoms.elements), bonds) * heavy


def fingerprint(colours: Colours) -> int:
    """Return a number for a set of colours, whatever their order. The colour 0 does not count."""
    return int(scrambled(colours[colours != 0]).sum())
