"""Find the places at which a molecule could be cut: its links, by their rows of the link table."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from rdkit import Chem

from cage_catalog.atoms.atoms import DATIVE, Atoms, Bond, bond_of
from cage_catalog.atoms.conversion import to_rdkit
from cage_catalog.atoms.elements import BORON, CARBON, SYMBOLS
from cage_catalog.atoms.rings import connected_pieces, ring_bonds, small_rings
from cage_catalog.chemistry.data.links import LINKS, SECOND, Link
from cage_catalog.chemistry.data.patterns import compile_pattern, find

#: The share of like joints that must match a row for the rest to be taken for that link.
_MOST = 0.8


class Joint(NamedTuple):
    """The bonds that one link makes between two blocks.

    Attributes:
        bonds: Each as an atom of the link's first group and one of its second, such as a metal.
        link: The link, or None if the table has none like it.
        numbered: The atom at each map number of the link's product.
    """

    bonds: tuple[tuple[int, int], ...]
    link: Link | None = None
    numbered: Mapping[int, int] = {}

    @property
    def key(self) -> frozenset[Bond]:
        """Return its bonds, whichever way round it was found."""
        return frozenset(bond_of(*bond) for bond in self.bonds)

    def bonding(self, side: int) -> set[int]:
        """Return the atoms that the link bonds, on its side 0 or 1."""
        return {bond[side] for bond in self.bonds}

    def group(self, side: int) -> dict[int, int]:
        """Return the atoms of one side by their map numbers in that side's group."""
        return {n % SECOND: atom for n, atom in self.numbered.items() if n // SECOND == side}

    def name(self, atoms: Atoms) -> str:
        """Name the link, or else the elements that it bonds, such as `N–B`."""
        elements = "–".join(SYMBOLS[atoms.elements[atom]] for atom in self.bonds[0])
        return self.link.row.name if self.link else elements


class Joints:
    """The joints of a molecule that has its bond orders."""

    def __init__(self, atoms: Atoms) -> None:
        self.atoms, self.rings = atoms, small_rings(atoms.skeleton)
        self.molecule = to_rdkit(atoms, stereo=False)
        Chem.SetAromaticity(self.molecule)
        self._rings_through: dict[Bond, list[int]] = {}
        for number, ring in enumerate(self.rings):
            for bond in ring_bonds(ring):
                self._rings_through.setdefault(bond, []).append(number)

    def covalent(self, link: Link) -> list[Joint]:
        """List the matches of a link, but for those that would only open a small ring."""
        found = {joint.key: joint for joint in self._matches(link)}
        return [
            joint
            for key, joint in found.items()
            for rings in [[ring for bond in key for ring in self._rings_through.get(bond, ())]]
            if all(rings.count(ring) > 1 for ring in rings)
        ]

    @cached_property
    def dative(self) -> list[Joint]:
        """List each place at which a ligand binds. A chelate is one, and must match as a whole."""
        bonds, skeleton = list(self._dative_bonds()), self.atoms.skeleton
        known: dict[frozenset[Bond], Joint] = {}
        for link in LINKS if bonds else ():
            for joint in self._matches(link) if link.is_dative else ():
                known.setdefault(joint.key, joint)
        joints = self._grouped(bonds, lambda one, other: one == other or one in skeleton[other])
        # A few copies of a ligand may be too distorted to match, where their fellows do.
        alike: dict[tuple[int, ...], list[Joint]] = {}
        for joint in joints:
            elements = sorted(self.atoms.elements[list(joint.bonding(0) | joint.bonding(1))])
            alike.setdefault(tuple(elements), []).append(joint)
        for fellows in alike.values():
            links = [known[joint.key].link for joint in fellows if joint.key in known]
            for joint in fellows if len(links) >= _MOST * len(fellows) else ():
                known.setdefault(joint.key, joint._replace(link=max(links, key=links.count)))
        # A ligand that spans the metals of a cluster meets that cluster once.
        unknown = [bond for joint in joints if joint.key not in known for bond in joint.bonds]
        spanning = self._grouped(unknown, lambda _one, _other: True)
        return [known[joint.key] for joint in joints if joint.key in known] + spanning

    def to_other_elements(self) -> list[Joint]:
        """List the bonds from carbon to another element that lie in no small ring."""
        elements = self.atoms.elements
        return [
            Joint(((carbon, other),))
            for carbon in self.atoms.heavy
            for other in self.atoms.skeleton[carbon]
            if elements[carbon] == CARBON != elements[other] and other not in self.atoms.metals
            if bond_of(carbon, other) not in self._rings_through
        ]

    def _matches(self, link: Link) -> Iterator[Joint]:
        numbers = [atom.GetAtomMapNum() for atom in compile_pattern(link.row.product).GetAtoms()]
        for match in find(self.molecule, link.row.product, every_order=True):
            numbered = {n: atom for n, atom in zip(numbers, match, strict=True) if n}
            bonds = tuple((numbered[one], numbered[other + SECOND]) for one, other in link.bonds)
            yield Joint(bonds, link, numbered)

    def _dative_bonds(self) -> Iterator[tuple[int, int]]:
        """Yield each donor with its acceptor. Lone atoms and rings that lie face on are kept."""
        atoms = self.atoms
        for bond in (bond for bond, order in atoms.bonds.items() if order == DATIVE):
            donor, acceptor = sorted(
                bond, key=lambda atom: (atom in atoms.metals, atoms.elements[atom] == BORON)
            )
            partners = set(atoms.skeleton[donor]) - atoms.metals
            is_haptic = not partners.isdisjoint(atoms.skeleton[acceptor])
            if donor not in atoms.metals and partners and not is_haptic:
                yield donor, acceptor

    def _grouped(
        self, bonds: list[tuple[int, int]], together: Callable[[int, int], bool]
    ) -> list[Joint]:
        """Join the bonds by which one ligand closes a small ring on metals that go `together`."""
        by_ring: dict[int, list[int]] = {}
        for number, bond in enumerate(bonds):
            for ring in self._rings_through.get(bond_of(*bond), ()):
                by_ring.setdefault(ring, []).append(number)
        pairs = [
            (one, other)
            for held in by_ring.values()
            for one, other in combinations(held, 2)
            if self._ligands[bonds[one][0]] == self._ligands[bonds[other][0]]
            if together(bonds[one][1], bonds[other][1])
        ]
        groups = connected_pieces(len(bonds), pairs)
        return [Joint(tuple(bonds[number] for number in group)) for group in groups]

    @cached_property
    def _ligands(self) -> dict[int, int]:
        """Number the atoms by the piece that they are in without the dative bonds."""
        covalent = (bond for bond, order in self.atoms.bonds.items() if order != DATIVE)
        pieces = connected_pieces(len(self.atoms), covalent)
        return {atom: number for number, piece in enumerate(pieces) for atom in piece}
