"""Small rings, macrocycles and connected pieces, on lists of neighbours."""

from collections.abc import Iterable, Sequence

from cage_catalog.atoms.atoms import Atoms, Bond, bond_of
from cage_catalog.errors import LimitError

Neighbours = Sequence[Sequence[int]]
Ring = tuple[int, ...]

#: A ring with more atoms is a macrocycle. Cyclotriveratrylene's has nine.
SMALL_RING = 9
#: The paths that a search for rings may follow for each atom. C60 needs 100.
_PATHS_PER_ATOM = 1000


def connected_pieces(count: int, pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """Group the numbers below `count` by what the pairs join, each group in order."""
    parents = list(range(count))

    def root(item: int) -> int:
        while parents[item] != item:
            parents[item] = parents[parents[item]]
            item = parents[item]
        return item

    for one, other in pairs:
        parents[root(one)] = root(other)
    pieces: dict[int, list[int]] = {}
    for item in range(count):
        pieces.setdefault(root(item), []).append(item)
    return list(pieces.values())


def core_of(neighbours: Neighbours) -> set[int]:
    """Return the atoms that are left when every chain with a free end is stripped."""
    degrees = [len(others) for others in neighbours]
    ends = [atom for atom, degree in enumerate(degrees) if degree < 2]
    for atom in ends:
        for other in neighbours[atom]:
            degrees[other] -= 1
            if degrees[other] == 1 and len(neighbours[other]) > 1:
                ends.append(other)
    return set(range(len(neighbours))).difference(ends)


def small_rings(neighbours: Neighbours) -> list[Ring]:
    """List every ring of at most `SMALL_RING` atoms that no bond crosses, from its lowest atom."""
    core = core_of(neighbours)
    rings, allowed = [], _PATHS_PER_ATOM * (len(core) + 100)
    for start in sorted(core):
        core.remove(start)
        paths: list[Ring] = [(start, second) for second in neighbours[start] if second in core]
        while paths:
            path, allowed = paths.pop(), allowed - 1
            if not allowed:
                raise LimitError("the atoms are bonded more densely than in any molecule")
            for atom in neighbours[path[-1]]:
                if atom not in core or atom in path:
                    continue
                touched = [other for other in neighbours[atom] if other in path[:-1]]
                if touched == [start] and path[1] < atom:
                    rings.append((*path, atom))
                elif not touched and len(path) + 1 < SMALL_RING:
                    paths.append((*path, atom))
    return rings


def ring_bonds(ring: Ring) -> list[Bond]:
    """List the bonds round a ring."""
    return [bond_of(ring[place - 1], atom) for place, atom in enumerate(ring)]


def count_macrocycles(atoms: int, bonds: int, rings: Iterable[Ring]) -> int:
    """Count the independent cycles of a connected molecule that its small rings do not add up to.

    That is 0 for C60, 1 for a crown ether and 3 for a tetrahedral cage. Rings are added as sets of
    bonds modulo 2, and Gaussian elimination finds how many are independent.
    """
    pivots: dict[Bond, frozenset[Bond]] = {}
    for ring in rings:
        cycle = frozenset(ring_bonds(ring))
        while cycle and max(cycle) in pivots:
            cycle ^= pivots[max(cycle)]
        if cycle:
            pivots[max(cycle)] = cycle
    return bonds - atoms + 1 - len(pivots)


def macrocycles_of(molecule: Atoms) -> int:
    """Count the independent macrocycles of a connected molecule."""
    atoms, bonds = len(molecule.heavy), sum(map(len, molecule.skeleton)) // 2
    if atoms <= SMALL_RING or bonds < atoms:
        return 0
    return count_macrocycles(atoms, bonds, small_rings(molecule.skeleton))
