"""Adjacency lists: a line for each vertex, with its neighbours. A file may hold several."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from cage_catalog.errors import InputError
from cage_catalog.identify.graphs.formats.cells import Row, vertex_name
from cage_catalog.identify.graphs.graph import BlockGraph, check_size, from_edges
from cage_catalog.text.messages import quoted, warn

#: The neighbours of each vertex.
Lists = dict[str, list[str]]

_WITH_COLON = re.compile(r"([^\s:]+) ?:([^:]*)")


def adjacency_lists(rows: list[Row]) -> list[Lists] | None:
    """Split the rows into the lists of each structure, or return None if they are not lists."""
    return _with_colons(rows) or _without_colons(rows)


def read_adjacency_lists(structures: list[Lists], name: str) -> Iterator[BlockGraph]:
    """Read lists that have each bond at both ends. A lone structure may have each at one end."""
    for lists in structures:
        number = {vertex: index for index, vertex in enumerate(lists)}
        for other in (other for others in lists.values() for other in others):
            if other not in number:
                raise InputError(f"{quoted(other)} is a neighbour, but has no list of its own")
        pairs = _pairs(lists)
        counts = {(number[one], number[other]): count for (one, other), count in pairs.items()}
        if len(structures) == 1 and _at_one_end(pairs):
            counts |= {(other, one): count for (one, other), count in counts.items()}
        yield from_counts(list(lists), counts, name)


def from_counts(
    vertices: Sequence[str], counts: Mapping[tuple[int, int], int], name: str
) -> BlockGraph:
    """Build a structure from the number of bonds between each two vertices, given both ways."""
    check_size(len(vertices))
    for (one, other), count in counts.items():
        if (back := counts.get((other, one), 0)) != count:
            first, second = quoted(vertices[one]), quoted(vertices[other])
            raise InputError(
                f"vertex {first} has {count} bond{'s' * (count > 1)} to {second}, but {second} "
                f"has {back} to {first}: give each bond at both of its ends"
            )
    # Programs differ on whether a loop counts once or twice at its vertex.
    loops = [count for (one, other), count in counts.items() if one == other]
    ends = 1 if any(count % 2 for count in loops) else 2
    if loops:
        warn(
            name,
            f"a vertex is its own neighbour, and {ends} such entr{('y is', 'ies are')[ends - 1]} "
            "read as one loop. An edge list leaves no doubt",
        )
    edges = (
        (one, other)
        for (one, other), count in counts.items()
        for _ in range(count // ends if one == other else count * (one < other))
    )
    return from_edges(len(vertices), edges)


def _with_colons(rows: list[Row]) -> list[Lists] | None:
    """Read lines such as `1: 2 3 4`. Titles and House of Graphs' invariants may lie between."""
    entries = [
        (line, vertex_name(match[1]), list(map(vertex_name, match[2].replace(",", " ").split())))
        for line, cells in rows
        if (match := _WITH_COLON.fullmatch(" ".join(cells)))
    ]
    if any(vertex.isdecimal() for _, vertex, _ in entries):
        entries = [entry for entry in entries if entry[1].isdecimal()]
    # In an edge list, what follows a colon is a motif and not a vertex.
    vertices = {vertex for _, vertex, _ in entries}
    if len(entries) < 2 or not any(others[0] in vertices for *_, others in entries if others):
        return None
    structures: list[Lists] = []
    for line, vertex, others in entries:
        if vertex == entries[0][1]:
            structures.append({})
        if vertex in structures[-1]:
            raise InputError(f"line {line} is a second list for vertex {quoted(vertex)}")
        structures[-1][vertex] = others
    return structures


def _without_colons(rows: list[Row]) -> list[Lists] | None:
    """Read lines such as `1 2 3 4`, if they agree so well that they can be nothing else."""
    widths = {len(cells) for _, cells in rows}
    if max(widths, default=0) < 3:
        return None
    structures: list[Lists] = []
    for _, cells in rows:
        vertex, *others = map(vertex_name, cells)
        if not structures or vertex == next(iter(structures[0])):
            structures.append({})
        if vertex in structures[-1]:
            return None
        structures[-1][vertex] = others
    for lists in structures:
        pairs = _pairs(lists)
        both_ends = all(
            one != other and pairs[other, one] == n for (one, other), n in pairs.items()
        )
        # networkx gives each bond once, so that the last vertex has no neighbours.
        one_end = 1 in widths and _at_one_end(pairs) and all(other in lists for _, other in pairs)
        if not (both_ends or one_end):
            return None
    return structures


def _pairs(lists: Lists) -> Counter[tuple[str, str]]:
    return Counter((vertex, other) for vertex, others in lists.items() for other in others)


def _at_one_end(pairs: Counter[tuple[str, str]]) -> bool:
    return not any((other, one) in pairs for one, other in pairs if one != other)
