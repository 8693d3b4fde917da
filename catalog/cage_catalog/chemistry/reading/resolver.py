"""Decide which groups in a mixture react with which, as a chemist would expect.

Metals bind first. Links that the table calls `always` follow, and a slower reaction is taken only
if a block would otherwise be left with too few ports to join a cage.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import networkx as nx

from cage_catalog.chemistry.data.links import (
    DENTICITY,
    LINK_BETWEEN,
    LINKS,
    METAL,
    PADDLEWHEEL,
    Link,
    partners,
    reacting_atoms,
)
from cage_catalog.chemistry.data.patterns import Match
from cage_catalog.chemistry.metals.coordination import free_ports, held_donors
from cage_catalog.chemistry.metals.geometries import (
    OCTAHEDRAL,
    PRISM,
    MetalChoice,
    site_directions,
    usual_geometry,
)
from cage_catalog.chemistry.reading.groups import Group
from cage_catalog.chemistry.reading.reactant import Reactant
from cage_catalog.errors import InputError
from cage_catalog.model.motif import Motif

#: A motif's name, and a kind of group on it.
End = tuple[str, str]

_ACIDS = partners(PADDLEWHEEL)
_DONORS = {*DENTICITY, *_ACIDS}
_NEUTRAL_DONORS = {kind for kind in DENTICITY if not LINK_BETWEEN[kind, METAL].first.charged}


class Resolver:
    """What reacts in one mixture. A block that reacts with nothing is left without ports.

    Attributes:
        reactants: The reading of each block that reacts, by motif name. A metal may have lost its
            halides or have paired up.
        links: A graph whose nodes are the `End`s that react, and whose edges are reactions.
    """

    def __init__(
        self,
        reactants: Sequence[Reactant],
        named: Mapping[str, Sequence[Group]],
        choices: Mapping[str, MetalChoice],
    ) -> None:
        """Resolve a mixture. `named` limits a motif to some kinds of group, as map numbers do."""
        self.reactants, self.links = {one.name: one for one in reactants}, nx.Graph()
        self._named, self._choices = named, choices
        # The groups of each end. A metal is listed once for each of its ports.
        self._ports: dict[End, list[Match]] = {}
        centres = sorted(filter(self._is_centre, reactants), key=self._binding_order)
        for centre in centres:
            self._add_ligands(centre, alone=len(centres) == 1, is_last=centre is centres[-1])
        for link in LINKS:
            if not link.is_dative:
                self._add_link(link)

    def groups(self, name: str) -> Iterator[tuple[Group, Match]]:
        """Yield the group of each port that a block has."""
        for kind in (kind for owner, kind in self.links if owner == name):
            listed = [group for group in self._named.get(name, ()) if group.kind == kind]
            matches = self._ports[name, kind]
            if kind == METAL:
                atoms = [*dict.fromkeys(matches)] * len(listed) if len(listed) > 1 else matches
                group = Group(kind, choice=self._choice(self.reactants[name]))
                yield from ((group, match) for match in sorted(atoms))
            elif kind != PADDLEWHEEL and (len(listed) > 1 or any(group.mark for group in listed)):
                yield from self.reactants[name].choose(Motif(name, ("a",) * len(listed)), listed)
            else:
                yield from ((Group(kind), match) for match in matches)

    def _offer(self, name: str) -> list[str]:
        """Return the kinds of group that a block may use."""
        reactant, kinds = self.reactants[name], [g.kind for g in self._named.get(name, ())]
        for kind in kinds:
            if kind not in reactant.matches:
                raise InputError(f"{reactant} has no {kind}, but {reactant.inventory}")
        kinds = kinds or list(filter(reactant.numbered, reactant.kinds)) or reactant.kinds
        # Donors that can chelate do not bind singly, unless they are told to.
        return [
            kind
            for kind in kinds
            if DENTICITY.get(kind) != 1
            or name in self._named
            or not all(reactant.is_in_chelate(kind, at) for at in reactant.likeliest(kind))
        ]

    def _choice(self, centre: Reactant) -> MetalChoice:
        return self._choices.get(centre.name) or centre.precursor.choice

    def _count(self, name: str, without: Sequence[str] = ()) -> int:
        """Count the ports that a block has so far, apart from those of some kinds."""
        ends = (end for end in self.links if end[0] == name and end[1] not in without)
        return sum(len(self._ports[end]) for end in ends)

    def _is_centre(self, reactant: Reactant) -> bool:
        """Return whether a block is a metal that binds ligands, and not a ligand that holds one."""
        offer = self._offer(reactant.name)
        if PADDLEWHEEL in offer or METAL not in offer:
            return PADDLEWHEEL in offer
        others = (self._offer(name) for name in self.reactants if name != reactant.name)
        is_ligand = any(len(reactant.likeliest(kind)) > 1 for kind in _DONORS.intersection(offer))
        return not is_ligand or not any({METAL, PADDLEWHEEL} & {*other} for other in others)

    def _binding_order(self, centre: Reactant) -> tuple[bool, bool]:
        return PADDLEWHEEL not in centre.matches, not self._prefers_chelates(centre)

    def _prefers_chelates(self, centre: Reactant) -> bool:
        choice = self._choice(centre)
        shape = choice.shape or usual_geometry(centre.metals[0], 2)
        return bool(choice.hand) or shape in (OCTAHEDRAL, PRISM)

    def _add_ligands(self, centre: Reactant, alone: bool, is_last: bool) -> None:
        """Link a metal to the first family of donors, by its preference, that the blocks have."""
        for least in (2, 1) if alone else (1,):
            for denticity, leading in self._families(centre):
                kinds = [k for k in DENTICITY if DENTICITY[k] == denticity] if denticity else _ACIDS
                if denticity and not any(map(held_donors, centre.without_halides.metals)):
                    kinds = [k for k in kinds if not LINK_BETWEEN[k, METAL].row.needs_cap]
                held = {name: self._donors(name, kinds, is_last) for name in self.reactants}
                counts = (sum(len(of[k]) for k in leading & {*of}) for of in held.values())
                used = {kind for of in held.values() for kind in of}
                reading, ports = self._metal_ports(centre, denticity, used)
                if min(max(counts), len(ports)) >= least:
                    end = centre.name, METAL if denticity else PADDLEWHEEL
                    self.reactants[centre.name], self._ports[end] = reading, ports
                    for name, of in held.items():
                        self._ports |= {(name, kind): matches for kind, matches in of.items()}
                        self.links.add_edges_from((end, (name, kind)) for kind in of)
                    return

    def _families(self, centre: Reactant) -> list[tuple[int, set[str]]]:
        """List how many sites a donor takes, or 0 on a paddlewheel, and which kinds then lead.

        A single donor that must lose a proton binds beside others, but does not lead before a
        chelate.
        """
        if PADDLEWHEEL in self._offer(centre.name):
            return [(0, _DONORS)]
        families = [(1, _NEUTRAL_DONORS), (2, _DONORS), (3, _DONORS)]
        ordered = families[::-1] if self._prefers_chelates(centre) else families
        return [*ordered, *[(0, _DONORS)] * bool(centre.paired()), (1, _DONORS)]

    def _donors(self, name: str, kinds: Sequence[str], is_last: bool) -> dict[str, list[Match]]:
        """Choose a ligand's donors: those of one kind if they are enough, or else of several."""
        needed = max(2 - self._count(name, kinds), 1) if is_last else 1
        reactant, offer = self.reactants[name], self._offer(name)
        found = {kind: reactant.likeliest(kind, needed) for kind in kinds if kind in offer}
        found = {kind: at for kind, at in found.items() if self._is_free(name, kind, at)}
        enough = [kind for kind, matches in found.items() if len(matches) >= needed]
        if enough and name not in self._named:
            return {enough[0]: found[enough[0]]}
        chosen: dict[str, list[Match]] = {}
        for kind, matches in found.items():
            if not any(_atoms(kind, matches) & _atoms(*other) for other in chosen.items()):
                chosen[kind] = matches
        return chosen

    def _metal_ports(
        self, centre: Reactant, denticity: int, kinds: set[str]
    ) -> tuple[Reactant, list[Match]]:
        """Return the reading in which a metal binds these donors, and the atoms of its ports.

        Its halides make way for chelates and anions, and for other donors only if they must.
        """
        if not denticity:
            pair = centre.paired() or centre
            return pair, pair.matches[PADDLEWHEEL] * len(site_directions(PADDLEWHEEL))
        kept, freed = (self._open_ports(one, denticity) for one in (centre, centre.without_halides))
        displace = denticity > 1 or not kinds <= _NEUTRAL_DONORS or len(kept) < 2
        if displace and len(freed) > len(kept):
            return centre.without_halides, freed
        return centre, kept

    def _open_ports(self, centre: Reactant, denticity: int) -> list[Match]:
        """List each metal of a block once for each port that it has free."""
        counts = {m.GetIdx(): free_ports(m, denticity, self._choice(centre)) for m in centre.metals}
        return [(metal,) for metal, count in counts.items() for _ in range(count)]

    def _is_free(self, name: str, kind: str, matches: Sequence[Match]) -> bool:
        """Return whether no group of another kind has taken the atoms of these."""
        others = (end for end in self.links if end[0] == name and end[1] != kind)
        return not any(_atoms(kind, matches) & _atoms(end[1], self._ports[end]) for end in others)

    def _add_link(self, link: Link) -> None:
        """Link the blocks that have a link's groups, if it always forms or a block needs it."""
        links, always = self.links, link.row.always
        found = {
            (name, side.kind): reactant.likeliest(side.kind)
            for side in (link.first, link.second)
            for name, reactant in self.reactants.items()
            if side.kind in self._offer(name)
        }
        free = [end for end, matches in found.items() if self._is_free(*end, matches)]
        sides = [[end for end in free if end[1] == side.kind] for side in (link.first, link.second)]
        if not always and link.first.kind != link.second.kind:
            # A block with both groups of a slow reaction uses the one that another block can meet.
            both = {name for name, _ in sides[0]} & {name for name, _ in sides[1]}
            others = [[end for end in side if end[0] not in both] for side in sides]
            if any(others) and not all(others):
                sides = [own or side for own, side in zip(others, sides, strict=True)]
        # Once a ring can close, a block with one port is a cap, and needs no more.
        closes = any(min(self._count(a), self._count(b)) > 1 for (a, _), (b, _) in links.edges)
        needy = [
            (name, kind)
            for name, kind in sides[0] + sides[1]
            if (name, kind) not in links
            and (always or self._count(name) < 2 - closes or self._is_insisted(name))
        ]
        if not needy or not all(sides):
            return
        if any(end in links for side in sides for end in side):
            sides = [[e for e in side if e in links or e in needy] or side for side in sides]
        trial = links.copy()
        trial.add_edges_from(product(*sides))
        # Each set of linked groups becomes one colour, so it must have two sides or bond to itself.
        joined = trial.subgraph(nx.node_connected_component(trial, sides[0][0]))
        if nx.is_bipartite(joined) or len({kind for _, kind in joined}) == 1:
            links.update(trial)
            self._ports = found | self._ports

    def _is_insisted(self, name: str) -> bool:
        """Return whether the user has said which groups of a block react."""
        return name in self._named or self.reactants[name].is_numbered


def _atoms(kind: str, matches: Sequence[Match]) -> set[int]:
    return {atom for match in matches for atom in reacting_atoms(kind, match)}
