"""Work out bond orders, charges and missing hydrogens from a molecule's geometry.

Each atom and each bond gives evidence for or against a double bond, in points. The double bonds
are then the set, with no two on one atom, that has the most points: a maximum-weight matching.
A hydrogen counts as a neighbour, but none is assumed to be listed.
"""

import math
import statistics
from collections.abc import Callable, Hashable, Iterable, Iterator

import networkx as nx
import numpy as np

from cage_catalog.atoms.atoms import DATIVE, Atoms, Bond, bond_of
from cage_catalog.atoms.colours import skeleton_colours
from cage_catalog.atoms.elements import BORON, CARBON, NITROGEN, OXYGEN
from cage_catalog.atoms.rings import ring_bonds, small_rings

#: The bonds that a neutral atom makes, by atomic number.
_VALENCES = {5: 3, 6: 4, 7: 3, 8: 2, 14: 4, 15: 3, 16: 2, 33: 3, 34: 2, 52: 2} | dict.fromkeys(
    (9, 17, 35, 53), 1
)
#: For the elements that take oxo groups, their most bonds.
_HYPERVALENT = {15: 5, 16: 6, 33: 5, 34: 6}
#: In Å. Two of these add up to the length at which a bond is as likely single as double.
_DIVIDES = {6: 0.715, 7: 0.65, 8: 0.575, 16: 0.99}
#: A bond is triple if it is this much shorter still, and its atoms are in line.
_TRIPLE = 0.12
#: The Å that make one point, and the most points that one observation can give.
_STEP, _SURE = 0.04, 3.0


def with_orders(atoms: Atoms) -> Atoms:
    """Return the molecule with its orders, charges and `unplaced` hydrogens.

    Orders above 1 that it has already are taken as strong evidence. Every bond to a metal becomes
    dative, with any charge on the donor. A metal keeps the charge that it has.
    """
    atoms = _without_spare_hydrogens(atoms)
    geometry = _Geometry(atoms)
    orders: dict[Bond, float] = {b: DATIVE if geometry.is_dative(b) else 1 for b in atoms.bonds}
    orders |= geometry.settled_orders()
    taken = {atom for bond, order in orders.items() if order > 1 for atom in bond}
    graph = nx.Graph()
    open_bonds = [bond for bond, order in orders.items() if order == 1 and taken.isdisjoint(bond)]
    for bond, points in geometry.pooled_evidence(open_bonds).items():
        if points > 0:
            graph.add_edge(*bond, weight=round(1000 * points))
    for piece in nx.connected_components(graph):
        orders |= {
            bond_of(*pair): 2 for pair in nx.max_weight_matching(graph.subgraph(piece).copy())
        }
    valences = [0] * len(atoms)
    for bond, order in orders.items():
        for atom in bond:
            valences[atom] += int(order)
    filled = {atom: geometry.fill(atom, valences[atom]) for atom in atoms.heavy}
    charges = {atom: charge for atom, (charge, _) in filled.items() if charge}
    unplaced = {atom: count for atom, (_, count) in filled.items() if count}
    return Atoms(atoms.elements, atoms.positions, orders, charges, unplaced)


def _without_spare_hydrogens(atoms: Atoms) -> Atoms:
    """Drop the hydrogens that an atom has no room for, as when both sets of a methyl are listed."""
    spare = set()
    for atom in atoms.heavy:
        partners = [other for other in atoms.skeleton[atom] if other not in atoms.metals]
        room = max((2 if atoms.elements[atom] == OXYGEN else 4) - len(partners), 0)
        spare.update(atoms.hydrogens[atom][room:])
        four = partners + atoms.hydrogens[atom][:room]
        if atoms.elements[atom] == CARBON and len(four) == 4 and len(partners) > 1:
            # A carbon whose other three bonds lie in a plane has no room for a fourth.
            rest = {h: [other for other in four if other != h] for h in four[len(partners) :]}
            spare.update([h for h in rest if _pyramid(atoms, atom, rest[h]) < 0.15][:1])
    return atoms.subset(atom for atom in range(len(atoms)) if atom not in spare) if spare else atoms


def _pyramid(atoms: Atoms, atom: int, three: list[int]) -> float:
    """Return the triple product of three bonds: 0 at a flat atom, 0.77 at a tetrahedral one."""
    return abs(float(np.linalg.det(atoms.directions(atom, three))))


def _points(value: float) -> float:
    return max(-_SURE, min(_SURE, value))


class _Geometry:
    """What a molecule's lengths and angles say of its bonds."""

    def __init__(self, atoms: Atoms) -> None:
        self._atoms, self._elements = atoms, atoms.elements.tolist()
        self._colours = skeleton_colours(atoms).tolist()
        self._is_drawn = any(order > 1 for order in atoms.bonds.values())
        #: The heavy atoms that each shares electrons with.
        self._partners = [
            [other for other in others if not self.is_dative((atom, other))]
            for atom, others in enumerate(atoms.skeleton)
        ]
        rings = small_rings(self._partners)
        self._cyclic = {bond for ring in rings for bond in ring_bonds(ring)}
        self._ring_sizes = {
            atom: len(r) for r in sorted(rings, key=len, reverse=True) for atom in r
        }
        flat = [ring for ring in rings if self._is_flat(ring)]
        self._in_flat_ring = {atom for ring in flat for atom in ring}
        self._in_aromatic_ring = {
            bond
            for bonds in map(ring_bonds, flat)
            if np.mean([self._length(bond) - self._divide(bond) for bond in bonds]) < _STEP * 1.5
            for bond in bonds
        }
        self._has_hydrogens = 8 * (len(atoms) - len(atoms.heavy)) > len(atoms.heavy)
        self._wishes = {atom: self._wish(atom) for atom in atoms.heavy}
        if not self._is_drawn:
            self._wishes |= dict.fromkeys(self._porphyrin_pyrroles(), -math.inf)

    def is_dative(self, bond: Bond) -> bool:
        """Tell whether a bond is to a metal, or is the one nitrogen on a boron with four bonds."""
        atoms = self._atoms
        boron, nitrogen = sorted(bond, key=self._elements.__getitem__)
        if (self._elements[boron], self._elements[nitrogen]) == (BORON, NITROGEN):
            held = [self._elements[atom] for atom in atoms.skeleton[boron]]
            return len(held) == 4 and held.count(NITROGEN) == 1
        return not atoms.metals.isdisjoint(bond)

    def settled_orders(self) -> dict[Bond, float]:
        """Return the orders that need no weighing: triple bonds, and oxo groups on S and P."""
        orders: dict[Bond, float] = {}
        for atom in self._atoms.heavy:
            if most := _HYPERVALENT.get(self._elements[atom]):
                partners = self._partners[atom]
                oxo = [o for o in partners if self._elements[o] == OXYGEN and self._degree(o) == 1]
                oxo.sort(key=lambda other: self._length((atom, other)))
                room = most - len(partners) if len(partners) > 2 else 0
                orders |= {bond_of(atom, other): 2 for other in oxo[: max(room, 0)]}
        atoms = self._atoms
        free = {
            atom
            for atom in atoms.heavy
            if self._elements[atom] in (CARBON, NITROGEN, OXYGEN) and self._degree(atom) < 3
        }
        votes = self._pooled(filter(free.issuperset, atoms.bonds), self._looks_triple)
        for bond in sorted(votes, key=self._length):
            if free.issuperset(bond) and votes[bond] > 0.5:
                orders[bond] = 3
                free.difference_update(bond)
        return orders

    def _looks_triple(self, bond: Bond) -> bool:
        if self._is_drawn:
            return self._atoms.bonds[bond] == 3
        is_short = self._length(bond) < self._divide(bond) - _TRIPLE
        return is_short and all(map(self._is_linear, bond))

    def pooled_evidence(self, bonds: list[Bond]) -> dict[Bond, float]:
        """Return the points for each bond that could be double."""
        able = {atom for atom, wish in self._wishes.items() if wish > -math.inf}
        return self._pooled(filter(able.issuperset, bonds), self._evidence)

    def _pooled(self, bonds: Iterable[Bond], judge: Callable[[Bond], float]) -> dict[Bond, float]:
        """Judge bonds, and give those that are alike their median, to even out poor data."""
        classes: dict[Hashable, dict[Bond, float]] = {}
        for bond in bonds:
            ends = frozenset((self._colours[atom], self._degree(atom)) for atom in bond)
            classes.setdefault(bond if self._is_drawn else ends, {})[bond] = judge(bond)
        medians = [(each, statistics.median(each.values())) for each in classes.values()]
        return {bond: median for each, median in medians for bond in each}

    def _evidence(self, bond: Bond) -> float:
        if self._is_drawn:
            return {2: 30, 1.5: 10 + sum(map(self._wishes.__getitem__, bond))}.get(
                self._atoms.bonds[bond], 0
            )
        points = _points((self._divide(bond) - self._length(bond)) / _STEP)
        if bond in self._in_aromatic_ring:
            points = max(points, 0)  # poor data often have such rings held to a regular shape
        elif any(self._elements[atom] == OXYGEN for atom in bond):
            points = max(points, 1 - _SURE)  # no length outweighs a carbon that is plainly flat
        elif bond not in self._cyclic:
            if self._in_flat_ring.issuperset(bond):
                points = min(points, 0)  # even a short bond between two flat rings is seldom double
            points -= _SURE * (self._twist(bond) > 35)
            if points < -1.5:  # leaving these out keeps the pieces to be matched small
                return 0
        return points + self._wishes[bond[0]] + self._wishes[bond[1]]

    def fill(self, atom: int, valence: int) -> tuple[int, int]:
        """Return the charge and the missing hydrogens of an atom that makes so many bonds."""
        atoms, element = self._atoms, self._elements[atom]
        if atom in atoms.metals or (self._is_drawn and atoms.charges.get(atom)):
            charge = atoms.charges.get(atom, 0)
            return charge, max(_VALENCES.get(element, 0) + charge - valence, 0) * (
                element == NITROGEN
            )
        lack = _VALENCES.get(element, valence) - valence
        if lack < 0:
            # One bond too many makes a cation, or a borate. Sulfur and phosphorus can have two.
            return (lack if element == BORON else -lack % 2), 0
        partners, metals = (
            self._partners[atom],
            list(atoms.metals.intersection(atoms.skeleton[atom])),
        )
        if element == OXYGEN and any(
            self._elements[o] in (*_HYPERVALENT, NITROGEN) and self._degree(o) > 2 for o in partners
        ):
            return -lack, 0
        if not metals or not lack or (element == OXYGEN and not partners and not metals[1:]):
            return 0, lack
        if element == CARBON:
            # A carbon of a ring that lies face on to its metal has its hydrogen.
            is_haptic = any(metals[0] in atoms.skeleton[other] for other in partners)
            is_anion = not is_haptic or valence == self._degree(atom)
            return -is_anion, lack - is_anion
        is_flat = len(partners) == 2 and _pyramid(atoms, atom, [*partners, metals[0]]) < 0.4
        return (0, lack) if element == NITROGEN and not is_flat else (-lack, 0)

    def _wish(self, atom: int) -> float:
        """Return an atom's own points for having a double bond."""
        atoms, element, degree = self._atoms, self._elements[atom], self._degree(atom)
        around = self._partners[atom] + atoms.hydrogens[atom]
        is_bound = len(atoms.skeleton[atom]) > len(self._partners[atom])
        if element == CARBON and degree == 3:
            return _points((0.42 - _pyramid(atoms, atom, around)) / 0.08)
        if element == CARBON and degree < 3:
            if atom in self._in_flat_ring:
                return 2.0
            # In a ring of five, the angle is the same for either kind of carbon.
            tells = degree == 2 and self._ring_sizes.get(atom, 6) > 5
            return _points((self._angle(atom, *around) - 116) / 2.5) / 2 if tells else 0.0
        if element == NITROGEN and degree == 3:
            ends = sum(self._elements[o] == OXYGEN and self._degree(o) == 1 for o in around)
            return _SURE if ends == 2 else -_SURE  # a nitro group, or a cation
        if element == NITROGEN and degree == 2 and is_bound and atom not in self._in_flat_ring:
            # Unless it is an amide's, a flat donor is an imine far more often than an anion.
            beside = (self._elements[o] for partner in around for o in self._partners[partner])
            is_flat = (
                _pyramid(atoms, atom, (atoms.skeleton[atom] + atoms.hydrogens[atom])[:3]) < 0.4
            )
            return 2.5 if is_flat and OXYGEN not in beside else 1.0
        if element == NITROGEN and degree < 3:
            return 0.5 * (atom in self._in_flat_ring) + 1.0 * (self._has_hydrogens or is_bound)
        if element in _DIVIDES and degree == 1:
            if is_bound and self._on_even_ring(around[0]):
                return -_SURE  # a phenolate, however short its bond, is likelier than a quinone
            return -0.5 if is_bound else 1.0 * self._has_hydrogens
        return -math.inf

    def _on_even_ring(self, atom: int) -> bool:
        """Tell whether an atom's two bonds in a flat ring are both shorter than a quinone's."""
        bonds = [bond_of(atom, other) for other in self._partners[atom]]
        return sum(b in self._in_aromatic_ring and self._length(b) < 1.49 for b in bonds) == 2

    def _porphyrin_pyrroles(self) -> Iterator[int]:
        """Yield two opposite nitrogens of each porphyrin that does not show its inner hydrogens.

        Without them the matching would find one double bond too many, and no aromatic ring.
        """
        bare = {
            atom
            for atom, size in self._ring_sizes.items()
            if (size, self._elements[atom], self._degree(atom)) == (5, NITROGEN, 2)
        }
        beside = {}
        for atom in sorted(bare):
            reached = {atom}
            for _ in range(4):
                reached = reached.union(*(self._partners[one] for one in reached))
            beside[atom] = frozenset(reached & bare - {atom})
        for atom, pair in beside.items():
            opposite = (
                frozenset.intersection(*(beside[one] for one in pair)) if len(pair) == 2 else ()
            )
            if len(opposite) == 2 and atom < min(*pair, max(opposite)):
                yield from opposite

    def _degree(self, atom: int) -> int:
        return len(self._partners[atom]) + len(self._atoms.hydrogens[atom])

    def _length(self, bond: Bond) -> float:
        return math.dist(*self._atoms.positions[list(bond)])

    def _divide(self, bond: Bond) -> float:
        return sum(_DIVIDES.get(self._elements[atom], 0) for atom in bond)

    def _angle(self, atom: int, one: int, other: int) -> float:
        first, second = self._atoms.directions(atom, (one, other))
        return math.degrees(math.acos(max(-1, min(1, first @ second))))

    def _is_linear(self, atom: int) -> bool:
        around = self._partners[atom] + self._atoms.hydrogens[atom]
        if len(around) == 1 and self._elements[atom] == OXYGEN:  # carbon monoxide, on a metal
            return self._degree(around[0]) == 1
        if self._elements[atom] not in (CARBON, NITROGEN):
            return False
        return len(around) == 1 or (len(around) == 2 and self._angle(atom, *around) > 150)

    def _is_flat(self, ring: tuple[int, ...]) -> bool:
        points = self._atoms.positions[list(ring)]
        thickness = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[2]
        return len(ring) in (5, 6) and bool(thickness / math.sqrt(len(ring)) < 0.1)

    def _twist(self, bond: Bond) -> float:
        """Return how many degrees the neighbours at a bond's two ends are from one plane."""
        normals = list(self._normals(bond))
        cosine = abs(normals[0] @ normals[1]) if len(normals) == 2 else 1
        return math.degrees(math.acos(min(cosine, 1)))

    def _normals(self, bond: Bond) -> Iterator[np.ndarray]:
        for atom, other in (bond, bond[::-1]):
            for third in [one for one in self._partners[atom] if one != other][:1]:
                normal = np.cross(*self._atoms.directions(atom, (other, third)))
                yield normal / max(float(np.linalg.norm(normal)), 1e-9)
