"""Every way to lay a connected graph on the sphere.

Whitney's moves lead from any one to all the others: turn over a part that hangs by two vertices,
or turn over or shift a part that hangs by one. Only one map of each isomorphism class is
followed, so the work grows with the number of different maps, not with the graph's symmetry.
"""

from collections.abc import Hashable, Iterator
from itertools import combinations, permutations, product

from cage_catalog.identify.graphs.budget import Budget
from cage_catalog.identify.graphs.graph import BlockGraph
from cage_catalog.model.shape import Shape

#: The ports of each vertex, clockwise.
Rings = list[list[int]]


def one_embedding(structure: BlockGraph) -> Shape | None:
    """Return the file's own embedding, or else any. Return None if it is not on the sphere."""
    if structure.embedded:
        return structure.shape if structure.on_sphere() else None
    import networkx

    # With a node for each port, loops and parallel bonds need no special care.
    graph = networkx.Graph(structure.shape.bonds)
    graph.add_edges_from((port, ~vertex) for port, vertex in enumerate(structure.owners))
    planar, embedding = networkx.check_planarity(graph)
    if not planar:
        return None
    rings = [list(embedding.neighbors_cw_order(~vertex)) for vertex in range(structure.size)]
    return _shape(structure, rings)


def all_embeddings(structure: BlockGraph, first: Shape, budget: Budget) -> list[Shape]:
    """List the shapes that the structure could take, on its own port numbers.

    A chiral shape and its mirror image count as two.
    """
    if structure.embedded:
        return [first]
    found = [first]
    tried, classes = {first.turn}, {_canonical(structure, first, budget)}
    for shape in found:
        for rings in _moves(structure, shape):
            budget.spend(2 * len(shape.turn))
            moved = _shape(structure, rings)
            if moved.turn not in tried:
                tried.add(moved.turn)
                key = _canonical(structure, moved, budget)
                if key not in classes:
                    classes.add(key)
                    found.append(moved)
    return found


def _shape(structure: BlockGraph, rings: Rings) -> Shape:
    turn = [0] * len(structure.owners)
    for ring in rings:
        for place, port in enumerate(ring):
            turn[ring[place - 1]] = port
    return Shape(tuple(turn), structure.shape.mates)


def _canonical(structure: BlockGraph, shape: Shape, budget: Budget) -> Hashable:
    """Compute a canonical code of an embedding together with the file's motif names."""
    names = [structure.motif(owner) or "" for owner in structure.owners]
    number = {name: index for index, name in enumerate(sorted(set(names)))}
    code, orders = shape.canonical([number[name] for name in names])
    budget.spend((2 * len(orders) + 8) * len(names))
    return code


def _moves(structure: BlockGraph, shape: Shape) -> Iterator[Rings]:
    """Yield the result of each of Whitney's moves.

    A port stands for the corner before it. Linkers are skipped, as a move at a linker is one at its
    neighbours.
    """
    rings, owners = shape.vertices, structure.owners
    face_of = {port: index for index, face in enumerate(shape.faces) for port in face}
    yield [ring[::-1] for ring in rings]
    between: dict[tuple[int, int], dict[int, list[tuple[int, int]]]] = {}
    for vertex, ring in enumerate(rings):
        for start, stop in permutations(ring if len(ring) > 2 else (), 2):
            if face_of[start] == face_of[stop]:
                part, rest = _split(ring, start, stop)
                yield _turned_over(structure, rings, {vertex: (part, rest)})
                yield [*rings[:vertex], rest[:1] + part + rest[1:], *rings[vertex + 1 :]]
            elif face_of[start] < face_of[stop]:
                corners = between.setdefault((face_of[start], face_of[stop]), {})
                corners.setdefault(vertex, []).append((start, stop))
    for corners in between.values():
        for here, there in combinations(corners.values(), 2):
            for (start, stop), (end, begin) in product(here, there):
                hinges = {
                    owners[first]: _split(rings[owners[first]], first, last)
                    for first, last in ((start, stop), (begin, end))
                }
                yield _turned_over(structure, rings, hinges)


def _split(ring: list[int], start: int, stop: int) -> tuple[list[int], list[int]]:
    """Split a ring into the ports from `start` up to `stop`, and the others."""
    ring = ring[ring.index(start) :] + ring[: ring.index(start)]
    return ring[: ring.index(stop)], ring[ring.index(stop) :]


def _turned_over(
    structure: BlockGraph, rings: Rings, hinges: dict[int, tuple[list[int], list[int]]]
) -> Rings:
    """Reverse everything that the given part of each hinge's ports leads to."""
    turned, seen = list(rings), set(hinges)
    ports = [port for part, _ in hinges.values() for port in part]
    for port in ports:
        vertex = structure.owners[structure.shape.mates[port]]
        if vertex not in seen:
            seen.add(vertex)
            turned[vertex] = rings[vertex][::-1]
            ports.extend(rings[vertex])
    for vertex, (part, rest) in hinges.items():
        turned[vertex] = part[::-1] + rest
    return turned
