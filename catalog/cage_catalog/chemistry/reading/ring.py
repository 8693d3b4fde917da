"""Put a block's groups in order round it, and give them to the ports of its motif."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from cage_catalog.chemistry.data.links import reacting_atoms
from cage_catalog.chemistry.data.patterns import Match
from cage_catalog.chemistry.reading.groups import Group
from cage_catalog.chemistry.reading.reactant import Reactant
from cage_catalog.chemistry.symmetry import mirrored, tagged_smiles
from cage_catalog.errors import InputError
from cage_catalog.model.motif import Motif
from cage_catalog.model.superpose import Floats

_MOST_PERMUTED = 8


class Site(NamedTuple):
    """A group that reacts. Two sites have one `symmetry_class` if a symmetry exchanges them."""

    group: Group
    match: Match
    symmetry_class: int


def sites_in_order(reactant: Reactant, chosen: Sequence[tuple[Group, Match]]) -> list[Site]:
    """Return the chosen groups in their order round the molecule.

    The two ends of a meso linker differ, as turning it round gives another cage. In a larger
    block, groups that mirror each other are alike, as their order round it tells them apart.
    """
    hands = [reactant.molecule] + [mirrored(reactant.molecule)] * (len(chosen) > 2)
    texts = [
        min(tagged_smiles(hand, [reacting_atoms(group.kind, match)])[0] for hand in hands)
        for group, match in chosen
    ]
    classes = sorted(set(texts))
    sites = [Site(*site, classes.index(text)) for site, text in zip(chosen, texts, strict=True)]
    sites.sort(key=lambda site: (site.symmetry_class, site.match))
    return [sites[place] for place in shortest_tour(_separations(reactant.molecule, sites))]


def bonds_between(molecule: Chem.Mol, sites: Sequence[Site]) -> Floats:
    """Return the mean number of bonds between the atoms of each two sites."""
    steps = Chem.GetDistanceMatrix(molecule)
    return np.array([[steps[np.ix_(a.match, b.match)].mean() for b in sites] for a in sites])


def _separations(molecule: Chem.Mol, sites: Sequence[Site]) -> Floats:
    """Return the bonds between each two sites, with ties broken by resistance distance.

    That puts the positions 1 and 4 of naphthalene nearer than 1 and 5, as more paths join them.
    """
    bonded = Chem.GetAdjacencyMatrix(molecule)
    inverse = np.linalg.inv(np.diag(bonded.sum(axis=1)) - bonded + 1 / len(bonded))
    atoms = [site.match[0] for site in sites]
    own = inverse.diagonal()[atoms]
    resistances = own[:, None] + own - 2 * inverse[np.ix_(atoms, atoms)]
    return np.asarray(bonds_between(molecule, sites) + resistances / 1000)


def _tied_tours(molecule: Chem.Mol, ring: Sequence[Site]) -> Iterator[list[Site]]:
    """Yield the orders that are as short as the ring's, as all are round a tetrahedral centre."""
    apart, own = _separations(molecule, ring).tolist(), range(len(ring))

    def length(order: Sequence[int]) -> float:
        return float(sum(apart[order[place - 1]][order[place]] for place in own))

    most = length(own) + 1e-9
    for order in permutations(own) if len(ring) <= _MOST_PERMUTED else ():
        if length(order) < most:
            yield [ring[place] for place in order]


def shortest_tour(distances: Floats) -> list[int]:
    """Return a short closed tour of the points, by 2-opt from the order in which they come."""
    order = list(range(len(distances)))
    improved = True
    while improved:
        improved = False
        for i, j in combinations(range(1, len(order)), 2):
            before, first, last, after = order[i - 1], order[i], order[j], (order * 2)[j + 1]
            now = distances[before, first] + distances[last, after]
            if distances[before, last] + distances[first, after] < now - 1e-9:
                order[i : j + 1] = order[i : j + 1][::-1]
                improved = True
    return order


def directed_rings(ring: Sequence[int]) -> list[list[int]]:
    """Return the ring from each start, in both directions."""
    ways = (list(ring), list(ring)[::-1])
    return [way[start:] + way[:start] for way in ways for start in range(len(ring))]


def assign_ports(
    reactant: Reactant, motif: Motif, groups: Sequence[Group]
) -> tuple[list[Site], bool]:
    """Return each port's site, and whether ports that are alike have sites that are not.

    Ports with one label get sites of one class if they can. A label that is a map number of the
    SMILES gets the group with that number.
    """
    ring = sites_in_order(reactant, reactant.choose(motif, groups))
    turns = [[ring[place] for place in order] for order in directed_rings(range(len(ring)))]
    for orders in (turns, _tied_tours(reactant.molecule, ring)):
        if fitting := [turn for turn in orders if [site.group for site in turn] == list(groups)]:
            break
    else:
        raise InputError(
            f"the groups of {reactant} lie round it in the order "
            f"{', '.join(str(site.group) for site in ring)}, but the ports of {motif} "
            f"ask for {', '.join(map(str, groups))}"
        )

    def preference(turn: list[Site]) -> tuple[int, int, list[int]]:
        classes = [site.symmetry_class for site in turn]
        named = sum(
            label in map(str, reactant.marks(site.match))
            for label, site in zip(motif.labels, turn, strict=False)
        )
        return -named, len(set(zip(motif.labelled_ports, classes, strict=True))), classes

    best = min(fitting, key=preference)
    asked = list(zip(motif.labelled_ports, groups, strict=True))
    classes = [site.symmetry_class for site in best]
    # Isomers arise if the motif looks the same from another start, and the molecule does not.
    return best, any(
        asked[turn:] + asked[:turn] == asked and classes[turn:] + classes[:turn] != classes
        for turn in range(len(asked))
    )
