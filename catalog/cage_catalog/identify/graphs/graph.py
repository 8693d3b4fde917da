"""A graph as a file gives it, with as much of a cage's detail as the file has."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cage_catalog.errors import InputError, LimitError
from cage_catalog.limits import MAX_PORTS, MAX_SIZE
from cage_catalog.model.shape import Shape, assemble
from cage_catalog.text.messages import quoted, warn

MAX_BONDS = MAX_SIZE * MAX_PORTS // 2

#: A port, as its vertex and its place on that vertex.
End = tuple[int, int]


@dataclass(frozen=True)
class BlockGraph:
    """Vertices and bonds. Ports are numbered through the whole structure, as in a `Shape`."""

    #: The bonds at each vertex, by keys that occur twice each.
    rings: Sequence[Sequence[Hashable]]
    #: Whether the order in `rings` is the clockwise order, or means nothing.
    embedded: bool = False
    #: The motif of each vertex that has one given.
    motifs: Mapping[int, str] | None = None
    #: For each port, through the whole structure. Only an embedded one has them.
    colours: Sequence[str] | None = None
    #: The same for labels, with "" where the file gives none.
    labels: Sequence[str] | None = None
    #: Other attributes that every vertex has. One may turn out to hold the names of motifs.
    possible_names: Sequence[Sequence[str]] = ()
    #: The base that the file says it is of.
    base: str | None = None

    def __post_init__(self) -> None:
        check_size(self.size, sum(map(len, self.rings)) // 2)

    @property
    def size(self) -> int:
        return len(self.rings)

    @cached_property
    def shape(self) -> Shape:
        return assemble(self.rings)

    @cached_property
    def owners(self) -> list[int]:
        """List the vertex of each port."""
        return [vertex for vertex, ring in enumerate(self.rings) for _ in ring]

    @cached_property
    def edges(self) -> list[tuple[int, int]]:
        return [(self.owners[port], self.owners[mate]) for port, mate in self.shape.bonds]

    @property
    def degrees(self) -> Counter[int]:
        return Counter(map(len, self.rings))

    def motif(self, vertex: int) -> str | None:
        """Return the name that the file gives to a vertex's motif, if any."""
        return self.motifs.get(vertex) if self.motifs else None

    def allows(self, port: int, colour: str, label: str) -> bool:
        """Check that a port's colour and label agree with what the file says of it, if anything."""
        return (not self.colours or self.colours[port] == colour) and (
            not self.labels or self.labels[port] in ("", label)
        )

    def pieces(self) -> int:
        """Count the connected components."""
        piece = list(range(self.size))
        for ends in self.edges:
            one, other = (find_root(piece, end) for end in ends)
            piece[one] = other
        return sum(vertex == root for vertex, root in enumerate(piece))

    def on_sphere(self) -> bool:
        """Check that the rings of a connected structure satisfy Euler's formula."""
        return self.size - len(self.edges) + len(self.shape.faces) == 2

    def with_motifs(self, names: Sequence[str]) -> "BlockGraph":
        """Return a copy with a motif name for each vertex."""
        return replace(self, motifs=dict(enumerate(names)))


def find_root(parents: list[int], item: int) -> int:
    """Find an item's set in a union-find forest."""
    while parents[item] != item:
        parents[item] = parents[parents[item]]
        item = parents[item]
    return item


def check_size(vertices: int, bonds: int = 0) -> None:
    """Refuse a structure that is empty or past the limits."""
    if vertices > MAX_SIZE:
        raise LimitError(f"the structure has more than {MAX_SIZE:,} vertices, which is the limit")
    if bonds > MAX_BONDS:
        raise LimitError(f"the structure has more than {MAX_BONDS:,} bonds, which is the limit")
    if not vertices:
        raise InputError("the structure has no vertices")


def from_edges(size: int, edges: Iterable[tuple[int, int]]) -> BlockGraph:
    """Build a bare graph from edges between vertices that are numbered from 0."""
    check_size(size)
    rings: list[list[int]] = [[] for _ in range(size)]
    for bond, (one, other) in enumerate(edges):
        check_size(size, bond + 1)
        rings[one].append(bond)
        rings[other].append(bond)
    return BlockGraph(rings)


def from_named_edges(
    vertices: Sequence[str], edges: Sequence[tuple[str, str]], where: str
) -> BlockGraph:
    """Build a bare graph from its named vertices and edges. `where` names the file in warnings."""
    number = {name: index for index, name in enumerate(vertices)}
    if len(number) < len(vertices):
        raise InputError(f"two nodes have the id {quoted(Counter(vertices).most_common(1)[0][0])}")
    for name in (name for edge in edges for name in edge if name not in number):
        raise InputError(f"an edge ends at {quoted(name)}, which is not a node")
    listed = Counter(edges)
    if len(listed) > 2 and all(a != b and listed[b, a] == n for (a, b), n in listed.items()):
        warn(
            where,
            "every bond is listed in both directions, and so is read as two parallel bonds. "
            "If it is one bond, list it once",
        )
    return from_edges(len(vertices), ((number[one], number[other]) for one, other in edges))


def from_rotation(reached: Sequence[Sequence[End]]) -> BlockGraph:
    """Build an embedded structure from the port that each port is bonded to, clockwise."""
    ends = {(v, place): end for v, ring in enumerate(reached) for place, end in enumerate(ring)}
    for start, end in ends.items():
        if end == start or ends.get(end) != start:
            raise InputError(
                f"port {start[1]} of motif {start[0]} leads to port {end[1]} of motif {end[0]}, "
                "which does not lead back"
            )
    return BlockGraph(
        [
            [min((v, place), end) for place, end in enumerate(ring)]
            for v, ring in enumerate(reached)
        ],
        embedded=True,
    )
