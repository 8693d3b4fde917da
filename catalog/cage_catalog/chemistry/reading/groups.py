"""Find the reacting groups of a molecule, and read the names by which a user asks for them."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import networkx as nx
from rdkit import Chem

from cage_catalog.chemistry.data.links import (
    GROUPS,
    METAL,
    PADDLEWHEEL,
    chelate_arcs,
    reacting_atoms,
)
from cage_catalog.chemistry.data.patterns import Match, find
from cage_catalog.chemistry.metals.geometries import MetalChoice, parse_choice
from cage_catalog.errors import InputError
from cage_catalog.text.messages import quoted, suggestion

_BY_SYNONYM = {word: row.name for row in GROUPS.values() for word in (row.name, *row.synonyms)}
_SMALL_RING = 7


class Group(NamedTuple):
    """A port's group: its kind, the map number in `amine:2`, and the words in `metal:linear`."""

    kind: str
    mark: int | None = None
    choice: MetalChoice = MetalChoice()

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part)


def parse_group(text: str) -> Group:
    """Read a group such as `amine`, `amine:2` or `metal:tetrahedral`."""
    word, colon, mark = text.partition(":")
    name = "_".join(word.lower().replace("-", " ").split())
    if name not in _BY_SYNONYM:
        raise InputError(
            f"{quoted(word.strip())} is not a reacting group.{suggestion(name, GROUPS)} "
            f"The groups are {', '.join(GROUPS)}"
        )
    kind, choice = _BY_SYNONYM[name], MetalChoice()
    if kind == METAL and re.search(r"[^\W\d]", mark):
        mark, colon, words = mark.rpartition(":")
        choice = parse_choice(words)
    if colon and not re.fullmatch(r"[1-9][0-9]{0,5}", mark.strip()):
        raise InputError(
            f"{quoted(text)}: after the colon comes an atom-map number from the SMILES, "
            "as amine:1 for [NH2:1]"
        )
    return Group(kind, int(mark) if colon else None, choice)


def find_groups(molecule: Chem.Mol, kind: str) -> list[Match]:
    """Return every group of one kind in a molecule that has its hydrogens."""
    row = GROUPS[kind]
    if kind == PADDLEWHEEL and molecule.GetNumAtoms() > 2:
        return []
    patterns = filter(None, [*row.patterns, row.fallback])
    found = [match for pattern in patterns for match in find(molecule, pattern)]
    if row.kind_of:
        covered = set(map(frozenset, found))
        return [match for match in find_groups(molecule, row.kind_of) if set(match) in covered]
    # The nitrogens of a pyrazine or of a naphthyridine cannot face one metal.
    rings = [set(ring) for ring in molecule.GetRingInfo().AtomRings() if len(ring) <= _SMALL_RING]
    return [
        match
        for match in found
        if not any(_is_splayed(arc, ring) for arc in chelate_arcs(kind, match) for ring in rings)
    ]


def compatible_groups(kind: str, found: Sequence[Match]) -> list[Match]:
    """Return as many groups as can react at once, as two of pentaerythritol's six diols can."""
    clashes, atoms = nx.Graph(), [reacting_atoms(kind, match) for match in found]
    clashes.add_edges_from(
        (one, other)
        for one, other in combinations(range(len(found)), 2)
        if atoms[one] & atoms[other]
    )
    dropped = set(clashes)
    for rivals in nx.connected_components(clashes):
        apart = nx.complement(clashes.subgraph(rivals))
        # Any larger set outweighs any smaller, and the earlier groups break ties.
        nx.set_node_attributes(apart, {at: len(found) ** 2 - at for at in rivals}, "weight")
        dropped -= set(nx.max_weight_clique(apart)[0])
    return [match for place, match in enumerate(found) if place not in dropped]


def _is_splayed(arc: Match, ring: set[int]) -> bool:
    """Return whether a donor and the next two atoms of its chelate lie in one ring."""
    return ring.issuperset(arc[:3]) or ring.issuperset(arc[-3:])
