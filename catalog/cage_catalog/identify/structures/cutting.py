"""Cut a cage into blocks, at the readiest links that open it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import networkx as nx

from cage_catalog.atoms.atoms import Atoms
from cage_catalog.atoms.colours import fingerprint, skeleton_colours
from cage_catalog.atoms.rings import Ring, connected_pieces, count_macrocycles
from cage_catalog.chemistry.data.links import LINKS, Link
from cage_catalog.chemistry.data.patterns import compile_pattern
from cage_catalog.identify.structures.joints import Joint, Joints

#: A molecule with no symmetry has a class for each bond, and each takes a pass over its atoms.
_MOST_CLASSES = 30


@dataclass(frozen=True)
class Cut:
    """A molecule in pieces. Port 2n is side 0 of joint n, and port 2n + 1 is its side 1."""

    joints: list[Joint]
    pieces: list[list[int]]
    #: The piece of each port.
    owners: list[int]

    @property
    def ports(self) -> list[list[int]]:
        """List the ports of each piece."""
        ports: list[list[int]] = [[] for _ in self.pieces]
        for port, owner in enumerate(self.owners):
            ports[owner].append(port)
        return ports

    def bonding(self, port: int) -> set[int]:
        """Return the atoms of a port's own piece that its link bonds."""
        return self.joints[port // 2].bonding(port % 2)


def cut_cage(atoms: Atoms) -> Cut | None:
    """Cut a molecule at more and more kinds of link, until its blocks are cages no longer.

    Metals come first, so a chelating ligand stays whole. Return None if no cut opens it.
    """
    joints, done = Joints(atoms), list[Joint]()
    for choices in _stages(joints):
        for cut in (_cut(atoms, done + choice) for choice in choices):
            if _is_open(atoms, joints.rings, cut):
                return cut
            if len(choices) == 1:
                done = cut.joints
    return None


def with_acceptors_cut(atoms: Atoms, cut: Cut) -> Cut:
    """Cut the links that made a cut's acceptors too, as a boronate ester makes a boron one."""
    acceptors = {atom for joint in cut.joints for atom in joint.bonding(1)}
    broken = {bond for joint in cut.joints for bond in joint.key}
    apart = Joints(replace(atoms, bonds={b: n for b, n in atoms.bonds.items() if b not in broken}))
    made = (joint for link in LINKS if link.row.always for joint in apart.covalent(link))
    joints = cut.joints + [joint for joint in made if joint.bonding(0) <= acceptors]
    pieces, place = _pieces(atoms, joints)
    return Cut(joints, pieces, [place[end] for joint in joints for end in joint.bonds[0]])


def _stages(joints: Joints) -> Iterator[Sequence[list[Joint]]]:
    """Yield for each kind of link the sets of joints that could be cut, the likeliest first."""
    yield [[joint for joint in joints.dative if joint.link]]
    yield [[joint for joint in joints.dative if not joint.link]]
    # Rows with one product differ only in what leaves, which no structure shows.
    by_product: dict[str, Link] = {}
    for link in LINKS:
        by_product.setdefault(link.row.product, link)
    covalent = [link for link in by_product.values() if not link.is_dative]
    yield [[joint for link in covalent if link.row.always for joint in joints.covalent(link)]]
    last = list(filter(_is_any_bond, covalent))
    others = [link for link in covalent if not link.row.always and link not in last]
    found = [_on_macrocycles(joints.atoms, joints.covalent(link)) for link in others]
    yield from ([each] for each in found if not _has_spacers(joints.atoms, each))
    yield from (_choices(joints, each) for each in found if _has_spacers(joints.atoms, each))
    if unknown := _on_macrocycles(joints.atoms, joints.to_other_elements()):
        yield [*_choices(joints, unknown), unknown]
    else:
        yield from (_choices(joints, joints.covalent(link)) for link in last)


def _is_any_bond(link: Link) -> bool:
    """Tell whether a product is a plain single bond, which every molecule has plenty of."""
    product = compile_pattern(link.row.product)
    return bool(product.GetNumAtoms() == 2 and link.order.name == "SINGLE")


def _cut(atoms: Atoms, joints: list[Joint]) -> Cut:
    """Cut at those joints that lie on a cycle of pieces. The rest hold caps and side chains."""
    pieces, place = _pieces(atoms, joints)
    ends = [[{place[atom] for atom in joint.bonding(side)} for side in (0, 1)] for joint in joints]
    graph = nx.MultiGraph()
    for number, (one, other) in enumerate(ends):
        if len(one) == len(other) == 1 and one != other:
            graph.add_edge(*one, *other, number)
    bridges = set(map(frozenset, nx.bridges(graph)))
    kept = sorted(key for *pair, key in graph.edges if frozenset(pair) not in bridges)
    if len(kept) < len(joints):
        return _cut(atoms, [joints[number] for number in kept])
    return Cut(joints, pieces, [piece for pair in ends for (piece,) in pair])


def _pieces(atoms: Atoms, joints: list[Joint]) -> tuple[list[list[int]], dict[int, int]]:
    broken = {bond for joint in joints for bond in joint.key}
    pieces = connected_pieces(len(atoms), (bond for bond in atoms.bonds if bond not in broken))
    return pieces, {atom: number for number, piece in enumerate(pieces) for atom in piece}


def _on_macrocycles(atoms: Atoms, joints: list[Joint]) -> list[Joint]:
    return _cut(atoms, joints).joints if joints else []


def _is_open(atoms: Atoms, rings: list[Ring], cut: Cut) -> bool:
    """Tell whether the pieces form a cycle, and as many as any piece has macrocycles of its own."""
    if not cut.joints:
        return False
    place = _pieces(atoms, cut.joints)[1]
    bonds = Counter(place[one] for one, other in atoms.bonds if place[one] == place[other])
    inside: list[list[Ring]] = [[] for _ in cut.pieces]
    for ring in rings:
        if len({place[atom] for atom in ring}) == 1:
            inside[place[ring[0]]].append(ring)
    own = (count_macrocycles(len(p), bonds[n], inside[n]) for n, p in enumerate(cut.pieces))
    return len(cut.joints) - len(cut.pieces) + 1 >= max(own)


def _has_spacers(atoms: Atoms, joints: list[Joint]) -> bool:
    """Tell whether a link matches on both sides of an atom or two, as an ether's does."""
    ends = Counter(atom for joint in joints for atom in joint.bonding(1))
    triple = (bond for bond, order in atoms.bonds.items() if order == 3)
    return max(ends.values(), default=0) > 1 or any(ends.keys() >= set(bond) for bond in triple)


def _choices(joints: Joints, found: list[Joint]) -> list[list[Joint]]:
    """List ways to cut some of a link's matches: by the side that they face, or by their class."""
    atoms = joints.atoms
    whole, choices = _cut(atoms, found), []
    graph = nx.Graph()
    for ports in whole.ports:
        if len(ports) == 2 and all(port % 2 for port in ports):  # a spacer, between two cores
            graph.add_edge(*(whole.owners[port - 1] for port in ports))
    if graph and nx.is_bipartite(graph):
        side = nx.bipartite.color(graph)
        cores = [side.get(owner) for owner in whole.owners[::2]]
        choices = [[j for j, c in zip(whole.joints, cores, strict=True) if c == n] for n in (0, 1)]
    colours = skeleton_colours(atoms)
    classes: dict[frozenset[int], list[Joint]] = {}
    for joint in whole.joints:
        classes.setdefault(frozenset(colours[list(joint.bonds[0])].tolist()), []).append(joint)

    def unlikeliness(choice: list[Joint]) -> tuple[int, ...]:
        """Prefer few kinds of block, then few cuts, and then cuts at a saturated carbon."""
        kinds = {fingerprint(colours[piece]) for piece in _cut(atoms, choice).pieces}
        flat = sum(joints.molecule.GetAtomWithIdx(j.bonds[0][0]).GetIsAromatic() for j in choice)
        return len(kinds), len(choice), flat, min(kinds)

    apart = [c for c in classes.values() if len({a for j in c for a in j.bonds[0]}) == 2 * len(c)]
    apart = sorted(apart, key=len, reverse=True)[:_MOST_CLASSES]
    return sorted(choices + apart, key=unlikeliness)
