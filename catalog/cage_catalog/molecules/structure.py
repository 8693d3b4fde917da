"""A joined molecule as plain lists, with the questions that the force field asks of it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, starmap

from rdkit import Chem

from cage_catalog.chemistry.data.corrections import GEOMETRY, RADII, ideal_matches
from cage_catalog.chemistry.data.patterns import METALS, Match
from cage_catalog.molecules.vectors import Floats

HYDROGEN, BORON, CARBON, NITROGEN, OXYGEN, SULFUR = 1, 5, 6, 7, 8, 16
AROMATIC = 1.5
#: A ring of at most this many atoms has no room for a trans double bond.
SMALL_RING = 7


@dataclass
class Structure:
    """The atoms and bonds of a cage, with every block still in the shape of its conformer.

    Attributes:
        molecule: The RDKit molecule, without coordinates. It knows only its small rings.
        sources: Each atom, as the RDKit atom of its block.
        motifs: Each atom's motif, as its place in the cage's map.
        points: Each atom's position before any relaxation.
        new: The bonds that the reactions made, each in both directions.
        port_atoms: For each port of the map, the atoms of its own block that have gained a bond.
        geometries: The name of the coordination geometry of each metal that is a port.
        anchors: For a metal and a donor that is new to it, where the donor belongs.
        bonds: For each atom, the order of its bond to each neighbour, with those in its own
            block first. A bond to a metal counts as 1.
    """

    molecule: Chem.Mol
    sources: list[Chem.Atom]
    motifs: list[int]
    points: Floats
    new: set[tuple[int, ...]]
    port_atoms: list[set[int]]
    geometries: dict[int, str] = field(default_factory=dict)
    anchors: dict[tuple[int, int], Floats] = field(default_factory=dict)
    bonds: list[dict[int, float]] = field(init=False)

    def __post_init__(self) -> None:
        self.bonds = [
            {bond.GetOtherAtomIdx(index): bond.GetBondTypeAsDouble() for bond in atom.GetBonds()}
            for index, atom in enumerate(self.molecule.GetAtoms())
        ]
        self.molecule.UpdatePropertyCache(strict=False)
        links = [pair for pair in self.new if not self.in_small_ring(*pair)]
        kinds = {
            bond: bond.GetBondType() for bond in starmap(self.molecule.GetBondBetweenAtoms, links)
        }
        for bond in kinds:
            bond.SetBondType(Chem.BondType.DATIVE)  # which closes no ring
        find_rings(self.molecule)
        for bond, kind in kinds.items():
            bond.SetBondType(kind)
        self.molecule.UpdatePropertyCache(strict=False)

    @cached_property
    def ideals(self) -> dict[Match, float]:
        """Return the table's radii, and its lengths and angles at the links, in either order."""
        values: dict[Match, float] = {}
        for atoms, match, row in ideal_matches(self.molecule, GEOMETRY + RADII):
            if len(atoms) == 1 or not self.new.isdisjoint(combinations(match, 2)):
                values.setdefault(atoms, values.setdefault(atoms[::-1], row.value))
        return values

    @cached_property
    def elements(self) -> list[int]:
        """Return each atom's atomic number."""
        return [atom.GetAtomicNum() for atom in self.sources]

    def pairs(self) -> Iterator[tuple[int, int]]:
        """List each bond once."""
        return ((i, j) for i, others in enumerate(self.bonds) for j in others if i < j)

    def others(self, atom: int, without: int) -> list[int]:
        """List an atom's neighbours but one."""
        return [other for other in self.bonds[atom] if other != without]

    def source_bond(self, one: int, other: int) -> Chem.Bond | None:
        """Return a bond as the RDKit bond of its block, or None if the block has none."""
        if (one, other) in self.new:
            return None
        first, second = self.sources[one], self.sources[other]
        return first.GetOwningMol().GetBondBetweenAtoms(first.GetIdx(), second.GetIdx())

    def is_metal(self, atom: int) -> bool:
        """Tell whether an atom is a metal."""
        return self.elements[atom] in METALS

    def is_polar_hydrogen(self, atom: int) -> bool:
        """Tell whether an atom is a hydrogen on nitrogen or oxygen."""
        holders = (self.elements[other] for other in self.bonds[atom])
        return self.elements[atom] == HYDROGEN and next(holders, 0) in (NITROGEN, OXYGEN)

    def is_haptic(self, metal: int, donor: int) -> bool:
        """Tell whether a donor is one of several adjacent atoms on a metal, as in ferrocene."""
        return any(o in self.bonds[metal] and not self.is_metal(o) for o in self.bonds[donor])

    def is_linear(self, atom: int) -> bool:
        """Tell whether an atom lies in line with its two neighbours, as in an alkyne."""
        orders = self.bonds[atom].values()
        return len(orders) == 2 and sum(orders) >= 4 and self.elements[atom] <= NITROGEN

    def is_trigonal(self, atom: int) -> bool:
        """Tell whether an atom has a multiple bond or an empty orbital, and is not linear."""
        orders = self.bonds[atom].values()
        if AROMATIC in orders or (self.elements[atom] == BORON and len(orders) == 3):
            return True
        return 2 in orders and self.elements[atom] <= OXYGEN and not self.is_linear(atom)

    def is_carbonyl(self, atom: int) -> bool:
        """Tell whether an atom is a carbon with a double bond to oxygen or sulfur."""
        return self.elements[atom] == CARBON and any(
            order == 2 and self.elements[other] in (OXYGEN, SULFUR)
            for other, order in self.bonds[atom].items()
        )

    def is_amide_nitrogen(self, atom: int) -> bool:
        """Tell whether an atom is a nitrogen beside a carbonyl group."""
        return self.elements[atom] == NITROGEN and any(map(self.is_carbonyl, self.bonds[atom]))

    def in_small_ring(self, one: int, other: int) -> bool:
        """Tell whether a bond lies in a small ring, new or of its block."""
        if any(other in ring for ring in self.new_rings.get(one, ())):
            return True
        bond = self.source_bond(one, other)
        return bond is not None and any(map(bond.IsInRingSize, range(3, SMALL_RING + 1)))

    def new_ring(self, one: int, middle: int, other: int) -> tuple[int, ...]:
        """Find the smallest new ring in which an angle lies, or return nothing."""
        rings = (ring for ring in self.new_rings.get(middle, ()) if one in ring and other in ring)
        return min(rings, key=len, default=())

    @cached_property
    def new_rings(self) -> dict[int, list[tuple[int, ...]]]:
        """Return the small rings that the reactions closed, such as chelate rings, by atom."""
        rings: dict[int, list[tuple[int, ...]]] = {}
        for start, end in sorted(self.new):
            ring = self._shortest_way_round(start, end) if start < end else ()
            for atom in ring:
                rings.setdefault(atom, []).append(ring)
        return rings

    def describe(self, *atoms: int) -> str:
        """Name atoms as a viewer numbers them, from 1: `N12-Pd40`."""
        symbol = Chem.GetPeriodicTable().GetElementSymbol
        return "-".join(f"{symbol(self.elements[atom])}{atom + 1}" for atom in atoms)

    def _shortest_way_round(self, start: int, end: int) -> tuple[int, ...]:
        """Search breadth first for a small ring through a bond."""
        paths: list[tuple[int, ...]] = [(start, other) for other in self.others(start, end)]
        seen = {start, *(path[-1] for path in paths)}
        for path in paths:
            if path[-1] == end:
                return path
            if len(path) < SMALL_RING:
                paths += [(*path, atom) for atom in self.bonds[path[-1]] if atom not in seen]
                seen.update(self.bonds[path[-1]])
        return ()


def find_rings(molecule: Chem.Mol) -> None:
    """Record a molecule's rings by the older search, which lists few macrocycles."""
    molecule.ClearComputedProps()
    if algorithms := getattr(Chem, "SymmetrizeSSSRAlgorithm", None):
        Chem.GetSymmSSSR(molecule, algorithm=algorithms.LEGACY)
    else:  # an older RDKit has no other
        Chem.GetSymmSSSR(molecule)
