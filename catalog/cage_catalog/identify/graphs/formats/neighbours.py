"""Build a map from the clockwise neighbours of each vertex, as plantri lists them."""

from collections import Counter
from dataclasses import replace

from cage_catalog.errors import InputError
from cage_catalog.identify.graphs.graph import BlockGraph, End, find_root, from_edges, from_rotation
from cage_catalog.text.messages import warn


def from_neighbours(neighbours: list[list[int]], name: str) -> BlockGraph:
    """Build the map, or with a warning the bare graph if the lists leave its embedding open."""
    pairs = Counter((one, other) for one, ring in enumerate(neighbours) for other in ring)
    for (one, other), count in pairs.items():
        if count % 2 if one == other else pairs[other, one] != count:
            raise InputError(f"vertices {one + 1} and {other + 1} disagree on the edges they share")
    graph = from_edges(
        len(neighbours),
        (
            (one, other)
            for (one, other), count in pairs.items()
            for _ in range(count // 2 if one == other else count * (one < other))
        ),
    )
    if graph.pieces() > 1:
        return graph
    if max(pairs.values(), default=1) == 1:
        rings = [[frozenset((v, other)) for other in ring] for v, ring in enumerate(neighbours)]
        return replace(graph, rings=rings, embedded=True)
    several_loops = any(one == other and count > 2 for (one, other), count in pairs.items())
    reached = None if several_loops else _pair_ends(neighbours, pairs)
    if reached is None:
        warn(
            name,
            "lists of neighbours do not settle how these loops or parallel bonds lie, so every "
            "embedding of the graph is looked up. edge_code has no such gap",
        )
        return graph
    return from_rotation(reached)


def _pair_ends(
    neighbours: list[list[int]], pairs: Counter[tuple[int, int]]
) -> list[list[End]] | None:
    """Pair the ends of parallel bonds, or return None if no pairing is on the sphere.

    Round a spanning tree the other bonds of a planar map nest like brackets, and in one way only.
    """
    mate = _spanning_tree(neighbours, pairs)
    tree, opened = set(mate), list[End]()
    vertex = place = 0
    for _ in range(sum(map(len, neighbours))):
        end = vertex, place
        if end in tree:
            vertex, place = mate[end]
        elif opened and (opened[-1][0], vertex) == (
            neighbours[vertex][place],
            neighbours[opened[-1][0]][opened[-1][1]],
        ):
            mate[end] = opened.pop()
            mate[mate[end]] = end
        else:
            opened.append(end)
        place = (place + 1) % len(neighbours[vertex])
    if opened:
        return None
    return [[mate[v, place] for place in range(len(ring))] for v, ring in enumerate(neighbours)]


def _spanning_tree(neighbours: list[list[int]], pairs: Counter[tuple[int, int]]) -> dict[End, End]:
    """Pair the ends of the bonds of a spanning tree.

    Single bonds leave no doubt, so they come first. Then comes plantri's rule: a vertex and its
    lowest neighbour mean the same bond where each first names the other.
    """
    piece = list(range(len(neighbours)))
    mate: dict[End, End] = {}
    for one, other in sorted(pairs, key=lambda pair: (pairs[pair] > 1, pair)):
        first, second = find_root(piece, one), find_root(piece, other)
        if first != second:
            piece[first] = second
            ends = (one, neighbours[one].index(other)), (other, neighbours[other].index(one))
            mate[ends[0]], mate[ends[1]] = ends[1], ends[0]
    return mate
