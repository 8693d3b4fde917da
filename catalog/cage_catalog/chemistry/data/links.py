"""The groups that react, and the links between them: groups.toml, donors.toml and links.toml."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from rdkit import Chem

from cage_catalog.chemistry.data.patterns import Match, compile_pattern
from cage_catalog.chemistry.data.tables import Sourced, TableError, load_rows

METAL, PADDLEWHEEL = "metal", "paddlewheel"
#: What a link adds to the map numbers of its second group.
SECOND = 10

_BOND_TYPES = {"-": Chem.BondType.SINGLE, "=": Chem.BondType.DOUBLE, "~": Chem.BondType.DATIVE}


@dataclass(frozen=True, kw_only=True, eq=False)
class GroupKind(Sourced):
    """A kind of group that reacts. groups.toml and donors.toml explain the fields."""

    name: str
    patterns: tuple[str, ...]
    example: str
    synonyms: tuple[str, ...] = ()
    fallback: str = ""
    reluctant: tuple[str, ...] = ()
    slow: tuple[str, ...] = ()
    outer_first: bool = False
    geminal: bool = False
    compound: bool = False
    kind_of: str = ""
    bite: float = 0.0
    span: float = 0.0

    @cached_property
    def queries(self) -> dict[int, Chem.Mol]:
        """Return each pattern by its number of atoms, which tells whose a match is."""
        patterns = filter(None, [*self.patterns, self.fallback])
        return {query.GetNumAtoms(): query for query in map(compile_pattern, patterns)}

    def check(self) -> None:
        """Refuse bad SMARTS, two patterns of one size, and an example that lacks the group."""
        for pattern in self.reluctant + self.slow:
            compile_pattern(pattern)
        if len(self.queries) != len(self.patterns) + bool(self.fallback):
            raise ValueError("two patterns have equally many atoms")
        example: Chem.Mol | None = Chem.MolFromSmiles(self.example.replace("].[", "]["))
        if not example or not Chem.AddHs(example).HasSubstructMatch(self.first_query):
            raise ValueError(f"the example is not a molecule with the group {self.name}")

    @property
    def first_query(self) -> Chem.Mol:
        """Return the first pattern."""
        return compile_pattern(self.patterns[0])

    def numbered(self, match: Match) -> dict[int, int]:
        """Return the atoms of a match by their map numbers."""
        return {number: match[at] for number, at in _places(self.queries[len(match)]).items()}


@dataclass(frozen=True)
class Side:
    """What a link does to one of its groups, whose atoms are named by their map numbers.

    Attributes:
        group: The kind of group.
        bonding: The atoms that gain a bond. A chelate's are in their order along it.
        leaving: The atoms that leave.
        charged: The atoms that gain a negative charge, if any atom of their group leaves.
        redrawn: The bonds within the group whose order the product states.
    """

    group: GroupKind
    bonding: tuple[int, ...]
    leaving: tuple[int, ...]
    charged: tuple[int, ...]
    redrawn: tuple[tuple[int, int, Chem.BondType], ...]

    @property
    def kind(self) -> str:
        """Return the name of the group."""
        return self.group.name

    def bonders(self, match: Match) -> list[int]:
        """Return the atoms of a group in a molecule that gain a bond."""
        return self._atoms(match, self.bonding)

    def leavers(self, match: Match) -> list[int]:
        """Return the atoms of a group in a molecule that leave."""
        return self._atoms(match, self.leaving)

    def anions(self, match: Match) -> list[int]:
        """Return the atoms of a group in a molecule that gain a negative charge."""
        return self._atoms(match, self.charged) if self.leavers(match) else []

    @property
    def leaving_elements(self) -> list[str]:
        """Return the symbol of each atom that leaves."""
        atoms, symbol = self.group.first_query.GetAtoms(), Chem.GetPeriodicTable().GetElementSymbol
        return [
            symbol(atom.GetAtomicNum()) for atom in atoms if atom.GetAtomMapNum() in self.leaving
        ]

    def lost_atoms(self) -> list[tuple[int, int, Chem.BondType]]:
        """Return what turns a cut link back into this group, apart from hydrogens.

        Each item is the map number of an atom, and the element and the bond that it gets back.
        """
        return [
            (atom.GetAtomMapNum(), other.GetAtomicNum(), bond.GetBondType())
            for atom in self.group.first_query.GetAtoms()
            for bond in atom.GetBonds()
            for other in [bond.GetOtherAtom(atom)]
            if atom.GetAtomMapNum() in self.bonding and other.GetAtomMapNum() in self.leaving
            if other.GetAtomicNum() > 1
        ]

    def _atoms(self, match: Match, numbers: Iterable[int]) -> list[int]:
        atoms = self.group.numbered(match)
        return [atoms[number] for number in numbers if number in atoms]


@dataclass(frozen=True, kw_only=True, eq=False)
class LinkRow(Sourced):
    """A row of links.toml, which explains the fields."""

    name: str
    groups: tuple[str, ...]
    product: str
    leaving: tuple[int, ...] = ()
    anions: tuple[int, ...] = ()
    hinge: str = ""
    always: bool = False
    needs_cap: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class DonorRow(GroupKind):
    """A row of donors.toml: a group, with its link to a metal."""

    product: str
    leaving: tuple[int, ...] = ()
    anions: tuple[int, ...] = ()

    def link_row(self) -> LinkRow:
        """Return the half of the row that is a link."""
        return LinkRow(
            name="dative",
            groups=(self.name, METAL),
            product=self.product,
            leaving=self.leaving,
            anions=self.anions,
            source=self.source,
        )


@dataclass(frozen=True)
class Link:
    """How two groups join.

    Attributes:
        row: Its row of the table.
        first: What happens to one group. In `LINKS` this is the first of the row.
        second: What happens to the other.
        bonds: The new bonds, each as a map number of the first group and one of the second.
        order: The type of those bonds.
    """

    row: LinkRow
    first: Side
    second: Side
    bonds: tuple[tuple[int, int], ...]
    order: Chem.BondType

    @property
    def is_dative(self) -> bool:
        """Return whether it binds a ligand to a metal."""
        return self.order == Chem.BondType.DATIVE

    @property
    def denticity(self) -> int:
        """Return how many sites of one metal it takes, or 0 if it binds no single metal."""
        return len(self.bonds) if METAL in self.row.groups else 0

    def reversed(self) -> "Link":
        """Return the same link, seen from its second group."""
        bonds = tuple((two, one) for one, two in self.bonds)
        return replace(self, first=self.second, second=self.first, bonds=bonds)


def make_link(row: LinkRow, groups: dict[str, GroupKind]) -> Link:
    """Read a link from its row's product, or raise `TableError`."""
    try:
        if len(row.groups) != 2 or not set(row.groups) <= set(groups):
            raise ValueError("it must name two known groups")
        if row.hinge not in ("", *row.groups):
            raise ValueError("the hinge is not one of its groups")
        drawn = sorted(_mapped_bonds(compile_pattern(row.product)))
        made = [(one, two, text) for one, two, text in drawn if one < SECOND < two]
        if len({text for *_, text in made}) != 1 or made[0][2] not in _BOND_TYPES:
            raise ValueError("the product must join the groups by bonds of one kind: -, = or ~")
        first, second = (
            _side(row, groups[name], offset, drawn)
            for name, offset in zip(row.groups, (0, SECOND), strict=True)
        )
        bonds = tuple((one, two - SECOND) for one, two, _ in made)
        link = Link(row, first, second, bonds, _BOND_TYPES[made[0][2]])
        if (link.denticity > 1, link.denticity > 2) != (first.group.bite > 0, first.group.span > 0):
            raise ValueError("a chelate needs a bite, and one with three donors a span too")
    except ValueError as error:
        raise TableError(f"the link of {' and '.join(row.groups)}: {error}") from None
    return link


def _places(query: Chem.Mol) -> dict[int, int]:
    return {a.GetAtomMapNum(): a.GetIdx() for a in query.GetAtoms() if a.GetAtomMapNum()}


def _mapped_bonds(query: Chem.Mol) -> Iterator[tuple[int, int, str]]:
    for bond in query.GetBonds():
        one, two = sorted(end.GetAtomMapNum() for end in (bond.GetBeginAtom(), bond.GetEndAtom()))
        if one:
            yield one, two, Chem.Bond.GetSmarts(bond)


def _side(row: LinkRow, group: GroupKind, offset: int, drawn: list[tuple[int, int, str]]) -> Side:
    def own(numbers: Iterable[int]) -> tuple[int, ...]:
        return tuple(sorted({n - offset for n in numbers if offset < n < offset + SECOND}))

    staying = own(_places(compile_pattern(row.product)))
    bonding = own(end for one, two, _ in drawn if one < SECOND < two for end in (one, two))
    leaving, charged = own(row.leaving), own(row.anions)
    if unknown := {*staying, *leaving, *charged} - set(_places(group.first_query)):
        raise ValueError(f"{group.name} has no atom {min(unknown)}")
    if both := set(staying) & set(leaving):
        raise ValueError(f"atom {min(both) + offset} both stays and leaves")
    redrawn = tuple(
        (one - offset, two - offset, _BOND_TYPES[text])
        for one, two, text in drawn
        if len(own((one, two))) == 2 and text in ("-", "=")
    )
    return Side(group, bonding, leaving, charged, redrawn)


DONORS = load_rows("donors.toml", "donor", DonorRow)
#: Every kind of group, by name.
GROUPS = {row.name: row for row in (*load_rows("groups.toml", "group", GroupKind), *DONORS)}
_ROWS = (*(donor.link_row() for donor in DONORS), *load_rows("links.toml", "link", LinkRow))
#: Every link once, the readiest first.
LINKS = tuple(make_link(row, GROUPS) for row in _ROWS)
#: By the kinds of the two groups, in both orders.
LINK_BETWEEN = {
    (way.first.kind, way.second.kind): way for link in LINKS for way in (link, link.reversed())
}
#: The sites that each kind of group takes on a metal.
DENTICITY = {link.first.kind: link.denticity for link in LINKS if link.denticity}
CHELATES = tuple(kind for kind, sites in DENTICITY.items() if sites > 1)


def partners(kind: str) -> list[str]:
    """Return the kinds of group that this one reacts with, the readiest first."""
    return [other for one, other in LINK_BETWEEN if one == kind]


def usual_side(kind: str) -> Side:
    """Return what a group's readiest link does to it."""
    return LINK_BETWEEN[kind, partners(kind)[0]].first


def reacting_atoms(kind: str, match: Match) -> set[int]:
    """Return the atoms that no two reacting groups may share."""
    side = usual_side(kind)
    return {*side.leavers(match), *(() if side.group.geminal else side.bonders(match))}


def chelate_arcs(kind: str, match: Match) -> list[Match]:
    """Return the path from each donor of a chelate to the next. A single donor has none."""
    query, donors = GROUPS[kind].queries[len(match)], usual_side(kind).bonding
    places = [_places(query)[donor] for donor in donors] if kind in CHELATES else []
    paths = (Chem.GetShortestPath(query, *ends) for ends in pairwise(places))
    return [tuple(match[place] for place in path) for path in paths]
