"""Find the atoms that are near each other, in linear time, and which of those are bonded."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cage_catalog.atoms.atoms import Floats, Ints
from cage_catalog.atoms.elements import (
    CARBON,
    COVALENT_RADII,
    FLUORINE,
    HYDROGEN,
    IS_METAL,
    NITROGEN,
    OXYGEN,
)
from cage_catalog.errors import LimitError

#: In Å: how much longer than its two covalent radii a bond may be, and one to a metal.
_SLACK, _METAL_SLACK = 0.4, 0.55
#: In Å: a bond this much longer than its radii is believed only if nothing speaks against it.
STRETCHED = 0.22
#: Sodium, potassium and the other large ions of the s block are counter-ions, and bond to nothing.
_FREE_IONS = (11, 19, 20, 37, 38, 55, 56)
_MOST_NEIGHBOURS = 100


class Contacts(NamedTuple):
    """Pairs of atoms, each once. `other` lies beside `one` once it is moved by `shift` cells."""

    one: Ints
    other: Ints
    shift: Ints
    distance: Floats

    def where(self, kept: NDArray[np.bool_]) -> "Contacts":
        """Return some of the pairs."""
        return Contacts(self.one[kept], self.other[kept], self.shift[kept], self.distance[kept])

    def pairs(self) -> list[tuple[int, int]]:
        """List the two atoms of each."""
        return list(zip(self.one.tolist(), self.other.tolist(), strict=True))


def find_contacts(points: Floats, cell: Floats | None, reach: float) -> Contacts:
    """Find the pairs within `reach` Å. With a cell, the points must lie inside it."""
    count = len(points)
    sources, shifts = np.arange(count), np.zeros((count, 3), np.int64)
    if cell is not None:
        sources, shifts = _with_images(points, cell, reach)
        points = points[sources] + shifts @ cell
    boxes = ((points - points.min(axis=0)) // reach).astype(np.int64) + 1
    strides = (boxes.max() + 2) ** np.arange(3)
    keys = boxes @ strides
    order = np.argsort(keys)
    ordered, found = keys[order], []
    for step in product((-1, 0, 1), repeat=2):
        # Three boxes in a row have consecutive keys.
        middle = keys[:count] + strides[1:] @ step
        first, last = np.searchsorted(ordered, [middle - 1, middle + 2])
        sizes = last - first
        if sizes.sum() > _MOST_NEIGHBOURS * count + 10_000:
            raise LimitError("the atoms are piled on each other: are the coordinates in Å?")
        one = np.repeat(np.arange(count), sizes)
        other = order[np.arange(len(one)) + np.repeat(last - np.cumsum(sizes), sizes)]
        once = (one < sources[other]) | ((one == sources[other]) & (shifts[other] @ (1, 7, 49) > 0))
        one, other = one[once], other[once]
        distance = np.linalg.norm(points[one] - points[other], axis=1)
        found.append(Contacts(one, sources[other], shifts[other], distance).where(distance < reach))
    return Contacts(*map(np.concatenate, zip(*found, strict=True)))


def _with_images(points: Floats, cell: Floats, reach: float) -> tuple[Ints, Ints]:
    """List the points, and then their images just outside the cell, as a point and a shift."""
    inverse = np.linalg.inv(cell)
    fractions, margins = points @ inverse, reach * np.linalg.norm(inverse, axis=0)
    steps = [sorted(range(-most, most + 1), key=abs) for most in np.ceil(margins).astype(int)]
    sources, shifts = [], []
    for shift in product(*steps):
        sources.append(np.flatnonzero((abs(fractions + shift - 0.5) < 0.5 + margins).all(axis=1)))
        shifts.append(np.tile(shift, (len(sources[-1]), 1)))
    return np.concatenate(sources), np.concatenate(shifts)


def bond_reach(elements: Ints) -> float:
    """Return the length of the longest bond that these elements could make."""
    radii, metals = COVALENT_RADII[elements], IS_METAL[elements]
    return float(radii.max() + radii[~metals].max(initial=0) + _METAL_SLACK)


def covalent(elements: Ints, contacts: Contacts) -> NDArray[np.bool_]:
    """Tell which contacts are short enough for a bond. None is between two metals."""
    ends = elements[np.stack([contacts.one, contacts.other])]
    metals = IS_METAL[ends].sum(axis=0)
    slack = np.where((metals > 0) & (ends != CARBON).all(axis=0), _METAL_SLACK, _SLACK)
    slack[np.isin(ends, (NITROGEN, OXYGEN, FLUORINE)).all(axis=0)] = STRETCHED
    short = stretch(elements, contacts) < slack
    apart = (metals + (ends == HYDROGEN).sum(axis=0) > 1) | np.isin(ends, _FREE_IONS).any(axis=0)
    return np.asarray(short & ~apart)


def find_bonds(elements: Ints, contacts: Contacts) -> Contacts:
    """Choose the bonds among contacts.

    A hydrogen has only its nearest atom. A long bond that only cuts across two shorter ones is
    dropped, as is that from a metal to the carbon of a chelating carboxylate.
    """
    bonds = contacts.where(covalent(elements, contacts))
    nearest = np.full(len(elements), np.inf)
    for ends in (bonds.one, bonds.other):
        np.minimum.at(nearest, ends, bonds.distance)
    hydrogen = np.where(elements[bonds.one] == HYDROGEN, bonds.one, bonds.other)
    bonds = bonds.where((elements[hydrogen] != HYDROGEN) | (bonds.distance == nearest[hydrogen]))
    lengths, pairs = lengths_by_atom(len(elements), bonds), bonds.pairs()
    kept = np.ones(len(pairs), bool)
    on_metal = IS_METAL[elements[bonds.one]] | IS_METAL[elements[bonds.other]]
    for place in np.flatnonzero(on_metal | (stretch(elements, bonds) > STRETCHED)):
        one, other = (lengths[end] for end in pairs[place])
        for atom in one.keys() & other:
            # The carbons of a ring that lies face on to a metal are all about as near.
            margin = 0.25 if on_metal[place] and elements[atom] == CARBON else 0
            kept[place] &= max(one[atom], other[atom]) > bonds.distance[place] - margin
    return bonds.where(kept)


def stretch(elements: Ints, contacts: Contacts) -> Floats:
    """Return by how many Å each contact is longer than its two covalent radii."""
    radii = COVALENT_RADII[elements]
    return np.asarray(contacts.distance - radii[contacts.one] - radii[contacts.other])


def lengths_by_atom(count: int, contacts: Contacts) -> list[dict[int, float]]:
    """Return for each atom the distance to each that it is in contact with."""
    lengths: list[dict[int, float]] = [{} for _ in range(count)]
    for (one, other), distance in zip(contacts.pairs(), contacts.distance.tolist(), strict=True):
        lengths[one][other] = lengths[other][one] = distance
    return lengths
