"""Sort the molecules of a crystal: the copies of each cage, what is inside it, and the rest."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from cage_catalog.atoms.atoms import Atoms, Floats
from cage_catalog.atoms.colours import fingerprint, skeleton_colours
from cage_catalog.atoms.ions import hill_formula
from cage_catalog.atoms.pores import encloses
from cage_catalog.atoms.rings import SMALL_RING, macrocycles_of
from cage_catalog.atoms.tangles import Loops
from cage_catalog.errors import LimitError

#: Molecules with a macrocycle, apart from their symmetry copies.
MAX_DISTINCT = 300
#: In Å: copies that a symmetry makes agree this well, even after a file has rounded them.
_SAME = 0.02


@dataclass(frozen=True)
class Copies:
    """Molecules that a symmetry of the crystal takes to each other, and their macrocycles."""

    molecules: list[Atoms]
    macrocycles: int

    @property
    def has_both_hands(self) -> bool:
        """Tell whether some are reflections of the others."""
        return len({np.sign(_twist(molecule)) for molecule in self.molecules}) > 1


def copies_among(molecules: Iterable[Atoms]) -> list[Copies]:
    """Group the molecules that have a macrocycle, by their atoms' distances from the centre."""
    by_formula: dict[str, list[tuple[Floats, Copies]]] = {}
    counts: dict[int, int] = {}
    for molecule in molecules:
        if len(molecule.heavy) <= SMALL_RING:
            continue
        if (skeleton := fingerprint(skeleton_colours(molecule))) not in counts:
            counts[skeleton] = macrocycles_of(molecule)
        if not counts[skeleton]:
            continue
        radii = np.sort(np.linalg.norm(molecule.positions - molecule.centre, axis=1))
        groups = by_formula.setdefault(hill_formula(molecule.composition), [])
        same = next((group for seen, group in groups if abs(seen - radii).max() < _SAME), None)
        if same:
            same.molecules.append(molecule)
        else:
            groups.append((radii, Copies([molecule], macrocycles_of(molecule))))
        if sum(map(len, by_formula.values())) > MAX_DISTINCT:
            raise LimitError(f"it has more distinct macrocycles than the limit, {MAX_DISTINCT}")
    found = (group for groups in by_formula.values() for _, group in groups)
    return sorted(found, key=lambda group: -len(group.molecules[0].heavy))


def _twist(atoms: Atoms) -> float:
    """Return a sum over the torsions of a molecule, which a reflection negates."""
    ends = np.array([(a, b) for a, others in enumerate(atoms.skeleton) for b in others])
    steps = atoms.positions[ends[:, 1]] - atoms.positions[ends[:, 0]]
    bends = np.zeros_like(atoms.positions)
    np.add.at(bends, ends[:, 0], steps)
    return float(np.sum(np.cross(bends[ends[:, 0]], bends[ends[:, 1]]) * steps))


def inside(cage: Atoms, others: Sequence[Atoms], cell: Floats | None) -> list[Atoms]:
    """List the molecules whose centres are in a cage's cavity, in whichever cell."""
    near = list(_images(cage, others, cell, np.full(len(others), _radius(cage))))
    if not near:
        return []
    enclosed = encloses(cage, cage.centre + np.array([offset for _, offset in near]))
    return [others[number] for (number, _), flag in zip(near, enclosed, strict=True) if flag]


def threaded(cage: Atoms, others: Sequence[Atoms], cell: Floats | None) -> list[Atoms]:
    """List the macrocyclic molecules that are interlocked with a cage, which may be among them."""
    loops, reaches = None, _radius(cage) + np.array(list(map(_radius, others)))
    found = []
    for number, offset in _images(cage, others, cell, reaches):
        if others[number] is not cage or np.linalg.norm(offset) > 1:
            loops = loops or Loops(cage, 1)
            found += [others[number]] * loops.threads(Loops(others[number], 2), offset)
    return found


def _radius(atoms: Atoms) -> float:
    return float(np.linalg.norm(atoms.positions[atoms.heavy] - atoms.centre, axis=1).max())


def _images(
    cage: Atoms, others: Sequence[Atoms], cell: Floats | None, reaches: Floats
) -> Iterator[tuple[int, Floats]]:
    """Yield each lattice image that is within its reach: its molecule, and its offset."""
    offsets = np.array([other.centre for other in others]).reshape(-1, 3) - cage.centre
    shifts = np.zeros((1, 3))
    if cell is not None:
        offsets -= (offsets @ np.linalg.inv(cell)).round() @ cell
        shifts = np.array(list(product((-1, 0, 1), repeat=3))) @ cell
    for shift in shifts:
        for number in np.flatnonzero(np.linalg.norm(offsets + shift, axis=1) < reaches):
            yield int(number), offsets[number] + shift


def tally(molecules: Iterable[Atoms]) -> Counter[str]:
    """Count molecules by the formula of the atoms that the file lists."""
    return Counter(hill_formula(molecule.composition) for molecule in molecules)
