"""Nodes with attributes, as GraphML, GML, GEXF, Pajek and networkx's JSON have them."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from cage_catalog.errors import InputError
from cage_catalog.identify.graphs.graph import BlockGraph, from_named_edges, from_rotation
from cage_catalog.text.characters import composed
from cage_catalog.text.messages import warn

Node = tuple[str, Mapping[str, str]]

# Where other programs keep what may be a motif's name.
_NAME_KEYS = ("label", "name", "type", "kind")
_END = re.compile(r"(.+):([0-9]{1,4})")


def from_nodes(
    nodes: Sequence[Node], edges: Sequence[tuple[str, str]], base: str | None, where: str
) -> BlockGraph:
    """Build a structure, with the attributes `motif`, `rotation` and `ports` if it has them."""
    graph = from_named_edges([name for name, _ in nodes], edges, where)
    rows = [{key.lower(): composed(text.strip()) for key, text in row.items()} for _, row in nodes]
    if edges and all(":" in row.get("rotation", "") for row in rows):
        graph = _embedded(graph, [name for name, _ in nodes], rows, where)
    return replace(
        graph,
        motifs={vertex: row["motif"] for vertex, row in enumerate(rows) if row.get("motif")},
        possible_names=[
            [row[key] for row in rows] for key in _NAME_KEYS if all(key in r for r in rows)
        ],
        base=base,
    )


def warn_of_weights(weights: Iterable[object], where: str) -> None:
    """Warn of weights other than 1, as some programs merge parallel edges into a heavier one."""
    if any(weight != 1 for weight in weights):
        warn(where, "the weights are ignored: each edge is one bond. Repeat an edge to double it")


def _embedded(
    graph: BlockGraph, names: list[str], rows: list[dict[str, str]], where: str
) -> BlockGraph:
    number = {name: vertex for vertex, name in enumerate(names)}
    reached = [
        [
            (number.get(end[1], -1), int(end[2])) if end else (-1, 0)
            for end in map(_END.fullmatch, row["rotation"].split())
        ]
        for row in rows
    ]
    try:
        embedded = from_rotation(reached)
    except InputError:
        embedded = None
    if embedded is None or _bonds(embedded) != _bonds(graph):
        warn(where, "the nodes' `rotation` does not fit the edges, so only the edges are used")
        return graph
    ports = [row.get("ports", "").split() for row in rows]
    if list(map(len, ports)) != list(map(len, reached)):
        return embedded
    colours, _, labels = zip(*(port.partition(":") for ring in ports for port in ring), strict=True)
    return replace(embedded, colours=colours, labels=labels if any(labels) else None)


def _bonds(structure: BlockGraph) -> Counter[frozenset[int]]:
    return Counter(map(frozenset, structure.edges))
