"""The symmetry of a molecule as NMR sees it: that of its map, less whatever its atoms break.

A symmetry of the map moves the ports. It is one of the molecule if colouring the atoms outwards
from the ports gives the same colours before and after, with the same hand at every stereocentre,
or the other hand after a reflection. Conformation plays no part.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from cage_catalog.atoms.atoms import Atoms, Bond, bond_of, unit
from cage_catalog.atoms.colours import fingerprint, refined, scrambled
from cage_catalog.atoms.elements import CARBON
from cage_catalog.atoms.rings import Ring, connected_pieces, ring_bonds, small_rings
from cage_catalog.model.shape import Shape
from cage_catalog.model.symmetry import Symmetry, point_group_of, symmetries

#: By coordination number: the cosine below which two donors are trans.
_TRANS = {4: np.cos(np.radians(150)), 6: np.cos(np.radians(135))}
#: The twist of two chelates is 0.43 on an octahedron, and 0 on a trigonal prism.
_TWISTED = 0.08
_CHELATE_RING = 7


class MolecularSymmetry(NamedTuple):
    """A molecule's point group, and the number of classes of bonds between its blocks."""

    point_group: str
    chiral: bool
    environments: int


def molecular_symmetry(
    atoms: Atoms, shape: Shape, port_atoms: Sequence[Collection[int]]
) -> MolecularSymmetry:
    """Find the symmetries of a cage's map that respect its atoms and every hand.

    Args:
        atoms: The whole molecule, in any conformation.
        shape: Its map, such as `shape_of(cage.map)`.
        port_atoms: For each port, the atoms of its own block that its link bonds.
    """
    stereo = _Stereo(atoms)
    start = scrambled(
        [e + 200 * atoms.hydrogen_count(a) * (e == CARBON) for a, e in enumerate(atoms.elements)]
    )
    ports, bonded = np.array([(p, a) for p, held in enumerate(port_atoms) for a in held]).T

    def appearance(symmetry: Symmetry) -> tuple[int, int]:
        """Return hashes of the marked molecule's bonds and of its hands."""
        colours = start.copy()
        np.add.at(colours, bonded, scrambled(scrambled(symmetry.ports))[ports])
        colours = refined(colours, stereo.pairs)[atoms.heavy]
        ranks = np.zeros(len(atoms), np.uint64)
        ranks[atoms.heavy] = colours
        hands = list(stereo.hands(ranks.tolist()))
        signed = [(colour, sign * (-1 if symmetry.reflects else 1)) for colour, sign in hands]
        return fingerprint(colours), hash(tuple(sorted(signed)))

    plain = refined(start, stereo.pairs)
    marks = [fingerprint(plain[list(held)]) for held in port_atoms]
    candidates = symmetries(shape, marks)
    own = appearance(candidates[0])
    group = [symmetry for symmetry in candidates if appearance(symmetry) == own]
    classes = {min(shape.bond(g.ports[port]) for g in group) for port, _ in shape.bonds}
    chiral = not any(symmetry.reflects for symmetry in group)
    return MolecularSymmetry(point_group_of(shape, group), chiral, len(classes))


def metal_hands(atoms: Atoms) -> list[str]:
    """List `Δ` or `Λ` for each metal whose chelates are twisted."""
    rings = small_rings(atoms.skeleton) if atoms.metals else []
    twists = (chelate_twist(atoms, metal, rings) for metal in sorted(atoms.metals))
    return ["Λ" if twist > 0 else "Δ" for twist in twists if abs(twist) > _TWISTED]


def stereocentres(atoms: Atoms) -> list[int]:
    """List the atoms, metals aside, that have four neighbours and at most one hydrogen."""
    return [
        atom
        for atom in atoms.heavy
        if atom not in atoms.metals
        and atoms.metals.isdisjoint(others := atoms.skeleton[atom])
        and len(others) + atoms.hydrogen_count(atom) == 4
        and len(others) > 2
    ]


def chelate_twist(atoms: Atoms, metal: int, rings: Sequence[Ring]) -> float:
    """Return the mean twist between a metal's chelates: below zero for Δ, and above for Λ."""
    donors = atoms.skeleton[metal]
    held = [ring for ring in rings if metal in ring and len(ring) <= _CHELATE_RING]
    bites = [[place for place, donor in enumerate(donors) if donor in ring] for ring in held]
    directions, lines = atoms.directions(metal, donors), []
    for chelate in connected_pieces(len(donors), [(one, other) for one, other in bites]):
        if len(chelate) in (2, 3):
            one, other = min(
                combinations(directions[chelate], 2), key=lambda ends: ends[0] @ ends[1]
            )
            lines.append((unit(one + other), unit(one - other)))
    twists = [
        unit(there - here) @ np.cross(line, other) * (line @ other)
        for (here, line), (there, other) in combinations(lines, 2)
        if here @ there > -0.85  # chelates that face each other twist freely
    ]
    return float(np.mean(twists)) if twists and len(donors) > 4 else 0.0


class _Stereo:
    """Everything in a molecule that can have a hand, and which donors of its metals are trans."""

    def __init__(self, atoms: Atoms) -> None:
        self._atoms = atoms
        rings = small_rings(atoms.skeleton)
        #: For an atom, the lines through it: to a neighbour, or between two trans donors.
        self._centres: dict[int, list[tuple[int, int]]] = {
            atom: [(atom, other) for other in atoms.skeleton[atom]] for atom in stereocentres(atoms)
        }
        self._twists: dict[int, float] = {}
        trans: list[Bond] = []
        for metal in atoms.metals:
            opposite = self._trans_pairs(metal)
            trans += opposite
            if abs(twist := chelate_twist(atoms, metal, rings)) > _TWISTED:
                self._twists[metal] = float(np.sign(twist))
            elif len(opposite) == 3:
                self._centres[metal] = opposite
            elif len(atoms.skeleton[metal]) == 4 and not opposite:
                self._centres[metal] = [(metal, donor) for donor in atoms.skeleton[metal]]
        self._axes = list(self._hindered_biaryls(rings))
        bonds = [(a, b) for a, others in enumerate(atoms.skeleton) for b in others if a < b]
        #: The bonds, and the trans pairs twice, so that they count for more than a bond.
        self.pairs = bonds + 2 * trans

    def hands(self, colours: list[int]) -> Iterator[tuple[int, float]]:
        """Yield the colour and the sign of each hand, where the colours are enough to define it."""
        points = self._atoms.positions
        yield from ((colours[metal], sign) for metal, sign in self._twists.items())
        for centre, lines in self._centres.items():
            ends = {atom for line in lines for atom in line}
            if len({colours[atom] for atom in ends}) == len(ends):
                by_colour = colours.__getitem__
                arrows = [
                    sorted(line, key=by_colour) if centre not in line else line for line in lines
                ]
                tails, heads = np.array(sorted(arrows, key=lambda ends: colours[ends[1]])[:3]).T
                yield colours[centre], np.sign(np.linalg.det(points[heads] - points[tails]))
        for one, other in self._axes:
            sides = [
                [a for a in self._atoms.skeleton[end] if a not in (one, other)]
                for end in (one, other)
            ]
            if all(colours[a] != colours[b] for a, b in sides):
                first, last = (max(side, key=colours.__getitem__) for side in sides)
                steps = np.diff(points[[first, one, other, last]], axis=0)
                yield colours[one] ^ colours[other], np.sign(np.linalg.det(steps))

    def _trans_pairs(self, metal: int) -> list[Bond]:
        donors = self._atoms.skeleton[metal]
        if len(donors) not in _TRANS:
            return []
        directions = self._atoms.directions(metal, donors)
        cosines = directions @ directions.T
        farthest = cosines.argmin(axis=1)
        pairs = [
            (donors[one], donors[other])
            for one, other in enumerate(farthest)
            if one < other and farthest[other] == one and cosines[one, other] < _TRANS[len(donors)]
        ]
        # However bent it is, a last pair faces itself.
        rest = [donor for donor in donors if all(donor not in pair for pair in pairs)]
        return [*pairs, (rest[0], rest[1])] if len(rest) == 2 else pairs

    def _hindered_biaryls(self, rings: Sequence[Ring]) -> Iterator[Bond]:
        """Yield the bonds between flat rings that four ortho substituents keep from turning."""
        atoms = self._atoms
        cyclic = {bond for ring in rings for bond in ring_bonds(ring)}
        branched = {
            atom
            for ring in rings
            for atom in ring
            if len(atoms.skeleton[atom]) == 3 and not atoms.hydrogen_count(atom)
        }
        crowded = {atom for atom in branched if branched.issuperset(atoms.skeleton[atom])}
        for atom in crowded:
            for other in crowded.intersection(atoms.skeleton[atom]):
                if atom < other and bond_of(atom, other) not in cyclic:
                    yield atom, other
