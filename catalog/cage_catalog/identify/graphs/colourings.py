"""Every way to put the motifs of a base on a map so that the colours of each bond match."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

from cage_catalog.identify.graphs.budget import Budget
from cage_catalog.identify.graphs.graph import BlockGraph
from cage_catalog.model.base import Base
from cage_catalog.model.cagemap import CageMap, unchecked_map
from cage_catalog.model.colours import complement
from cage_catalog.model.motif import period
from cage_catalog.model.shape import Shape


class _Placement(NamedTuple):
    """A motif on a vertex, turned one way."""

    motif: int
    #: The vertex's ports, in the order of the motif's.
    ports: list[int]
    colours: dict[int, str]


Choices = list[list[_Placement]]


def colourings(
    base: Base, structure: BlockGraph, shape: Shape, budget: Budget
) -> Iterator[CageMap]:
    """Yield the cages of this shape that agree with the file. A symmetric shape gives repeats."""
    choices = [_placements(base, structure, shape, vertex) for vertex in range(structure.size)]
    pending = [(choices, set(range(structure.size)))]
    while pending:
        choices, changed = pending.pop()
        if not _propagate(choices, changed, structure, budget):
            continue
        undecided = [
            (len(placements), vertex) for vertex, placements in enumerate(choices) if placements[1:]
        ]
        if not undecided:
            yield _cage(base, shape, [placements[0] for placements in choices])
            continue
        count, vertex = min(undecided)
        budget.spend(count * structure.size // 2)
        pending.extend(
            ([*choices[:vertex], [placement], *choices[vertex + 1 :]], {vertex})
            for placement in choices[vertex]
        )


def is_restricted(base: Base, structure: BlockGraph) -> bool:
    """Check whether the file's names, colours or labels rule out any placement of a motif."""
    bare = replace(structure, motifs=None, colours=None, labels=None)
    return any(
        _placements(base, structure, structure.shape, vertex)
        != _placements(base, bare, structure.shape, vertex)
        for vertex in range(structure.size)
    )


def _placements(base: Base, structure: BlockGraph, shape: Shape, vertex: int) -> list[_Placement]:
    ring = shape.vertices[vertex]
    placements = []
    for index, motif in enumerate(base.motifs):
        if motif.degree == len(ring) and structure.motif(vertex) in (None, motif.name):
            for start in range(period(motif)):
                ports = ring[start:] + ring[:start]
                colours = dict(zip(ports, motif.ports, strict=True))
                if all(map(structure.allows, ports, motif.ports, motif.labels or repeat(""))):
                    placements.append(_Placement(index, ports, colours))
    return placements


def _propagate(choices: Choices, changed: set[int], structure: BlockGraph, budget: Budget) -> bool:
    """Drop the placements that no neighbour can bond to. Return False if a vertex has none."""
    mates, owners = structure.shape.mates, structure.owners
    while changed:
        placements = choices[changed.pop()]
        if not placements:
            return False
        for port in placements[0].ports:
            mate = mates[port]
            wanted = set(map(complement, {placement.colours[port] for placement in placements}))
            theirs = choices[owners[mate]]
            budget.spend(4 + (len(placements) + len(theirs)) // 4)
            kept = [placement for placement in theirs if placement.colours[mate] in wanted]
            if len(kept) < len(theirs):
                choices[owners[mate]] = kept
                changed.add(owners[mate])
    return True


def _cage(base: Base, shape: Shape, placements: list[_Placement]) -> CageMap:
    order = [port for placement in placements for port in placement.ports]
    number = {port: index for index, port in enumerate(order)}
    return unchecked_map(
        base,
        tuple(placement.motif for placement in placements),
        tuple(number[shape.mates[p]] for p in order),
    )
