"""Compare a structure with stored cages one by one, where it could be too many cages to list."""

import json
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import compress, islice
from typing import Any

from cage_catalog.identify.graphs.budget import Budget
from cage_catalog.identify.graphs.colourings import is_restricted
from cage_catalog.identify.graphs.graph import BlockGraph
from cage_catalog.model.base import Base
from cage_catalog.model.bulk import by_shape
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.shape import Code, Shape, shape_of
from cage_catalog.model.signature import decode
from cage_catalog.model.stored_values import faces_json

_CHUNK = 100_000


def likely_profiles(
    connection: sqlite3.Connection, base: Base, structure: BlockGraph, shapes: list[Shape] | None
) -> dict[int, int]:
    """Find the profiles that a match could have, each with its number of cages."""
    degree = {motif.name: motif.degree for motif in base.motifs}
    faces = shapes and {faces_json(shape.face_sizes) for shape in shapes}
    degrees, named = structure.degrees, Counter((structure.motifs or {}).values())
    loops = sum(one == other for one, other in structure.edges)
    return {
        profile: cages
        for profile, formula, its_faces, cages in connection.execute(
            "SELECT id, formula, faces, cages FROM profiles "
            "WHERE base = ? AND size = ? AND loop_count = ?",
            (base.name, structure.size, loops),
        )
        if (not faces or its_faces in faces)
        and named <= (counts := Counter(json.loads(formula)))
        and Counter(map(degree.get, counts.elements())) == degrees
    }


def scan(
    connection: sqlite3.Connection,
    base: Base,
    structure: BlockGraph,
    shapes: list[Shape] | None,
    budget: Budget,
) -> set[str]:
    """Find the signatures of the stored matches. `shapes` has all the embeddings, if known."""
    profiles = likely_profiles(connection, base, structure, shapes)
    budget.spend(len(structure.owners) * sum(profiles.values()))
    query = "SELECT signature FROM cages WHERE profile = ?"
    stored = (row[0] for profile in profiles for row in connection.execute(query, (profile,)))
    if shapes:
        return set(_same_map(base, stored, structure, shapes, budget))
    matches = _same_graph(structure, budget)
    return {signature for signature in stored if matches(decode(base, signature))}


def _same_map(
    base: Base,
    signatures: Iterator[str],
    structure: BlockGraph,
    shapes: list[Shape],
    budget: Budget,
) -> Iterator[str]:
    ports = range(len(structure.owners))
    budget.spend(2 * len(shapes) * len(ports) ** 2)
    orders: dict[Code, list[list[int]]] = {}
    for shape in shapes:
        for code, order in map(shape.search, ports):
            orders.setdefault(code, []).append(order)

    def agrees(cage: CageMap, port: int, theirs: int) -> bool:
        name = cage.motif(cage.owners[theirs]).name
        return structure.motif(structure.owners[port]) in (None, name) and structure.allows(
            port, cage.colours[theirs], cage.labels[theirs]
        )

    def details_match(cage: CageMap) -> bool:
        code, theirs = shape_of(cage).search(0)
        budget.spend(10 * len(ports) + 10 * len(orders[code]))
        return any(
            all(agrees(cage, *pair) for pair in zip(order, theirs, strict=True))
            for order in orders[code]
        )

    restricted = is_restricted(base, structure)
    while chunk := list(islice(signatures, _CHUNK)):
        for signature in compress(chunk, by_shape(base, chunk, lambda s: s.code() in orders)):
            if not restricted or details_match(decode(base, signature)):
                yield signature


def _same_graph(structure: BlockGraph, budget: Budget) -> Callable[[CageMap], bool]:
    import networkx

    def graph(edges: Sequence[tuple[int, int]], names: Sequence[str | None]) -> Any:
        result = networkx.MultiGraph(edges)
        invariants = _refined_classes(edges, len(names), budget)
        result.add_nodes_from(
            (v, {"invariant": invariants[v], "name": n}) for v, n in enumerate(names)
        )
        result.graph["invariants"] = sorted(invariants)
        return result

    def alike(mine: dict[str, Any], theirs: dict[str, Any]) -> bool:
        budget.spend(100 + structure.size)
        return mine["invariant"] == theirs["invariant"] and mine["name"] in (None, theirs["name"])

    ours = graph(structure.edges, [structure.motif(v) for v in range(structure.size)])

    def matches(cage: CageMap) -> bool:
        theirs = graph(
            [(cage.owners[port], cage.owners[mate]) for port, mate in cage.bonds],
            [cage.motif(index).name for index in range(cage.size)],
        )
        return theirs.graph == ours.graph and bool(networkx.is_isomorphic(ours, theirs, alike))

    return matches


def _refined_classes(edges: Sequence[tuple[int, int]], size: int, budget: Budget) -> list[int]:
    """Give each vertex a number that every isomorphism keeps, by colour refinement."""
    invariants, classes = [0] * size, 0
    while len(set(invariants)) > classes:
        classes = len(set(invariants))
        budget.spend(16 * len(edges))
        around: list[list[int]] = [[] for _ in invariants]
        for one, other in edges:
            around[one].append(invariants[other])
            around[other].append(invariants[one])
        invariants = [
            hash((invariant, *sorted(near)))
            for invariant, near in zip(invariants, around, strict=True)
        ]
    return invariants
