"""Pajek's .net files.

networkx is not used here. It merges vertices that share a label, as motifs do, needs a line for
every vertex, which igraph leaves out, and takes the lists of `*Edgeslist` for weighted edges.
"""

import re
from collections.abc import Iterator

from cage_catalog.errors import InputError
from cage_catalog.identify.graphs.formats.cells import Row, vertex_name, whole_number
from cage_catalog.identify.graphs.formats.matrix import read_matrices
from cage_catalog.identify.graphs.formats.nodes import from_nodes, warn_of_weights
from cage_catalog.identify.graphs.graph import BlockGraph, check_size
from cage_catalog.text.messages import quoted

PAJEK = re.compile(r"^[ \t]*\*vertices\b", re.IGNORECASE | re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SECTIONS = ("*network", "*vertices", "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read_pajek(text: str, name: str) -> Iterator[BlockGraph]:
    """Read each network of a file. Arcs are bonds too, whichever way they point."""
    networks: list[dict[str, list[Row]]] = []
    rows: list[Row] = []
    for number, line in enumerate(text.split("\n"), 1):
        words = [inside or bare for inside, bare in _WORD.findall(line)]
        if not words or words[0].startswith(("%", "#")):
            continue
        section = words[0].lower()
        if not section.startswith("*"):
            rows.append((number, words))
        elif section not in _SECTIONS:
            raise InputError(f"line {number} starts {quoted(words[0])}, which is not read")
        elif section == "*vertices":
            rows = [(number, words[1:])]
            networks.append({section: rows})
        else:
            rows = networks[-1].setdefault(section.replace("arcs", "edges"), []) if networks else []
    for sections in networks:
        yield from _network(sections, name)


def _network(sections: dict[str, list[Row]], name: str) -> Iterator[BlockGraph]:
    (line, counts), *listed = sections["*vertices"]
    size = whole_number(counts[0]) if counts else None
    if size is None:
        raise InputError(f"line {line} must give the number of vertices")
    check_size(size)
    if "*matrix" in sections:
        yield from read_matrices(sections["*matrix"], name)
        return
    nodes: dict[str, dict[str, str]] = {str(vertex): {} for vertex in range(1, size + 1)}
    for line, words in listed:
        if vertex_name(words[0]) not in nodes:
            raise InputError(f"line {line} does not start with a vertex from 1 to {size}")
        # After the label come two coordinates, a shape, and pairs of a key and a value.
        pairs = zip(["label", *words[5::2]], [*words[1:2], *words[6::2]], strict=False)
        nodes[vertex_name(words[0])] = dict(pairs)
    edges = []
    for line, words in sections.get("*edges", []):
        if len(words) < 2:
            raise InputError(f"line {line} is not two vertices, as an edge is")
        edges.append((words[0], words[1]))
    weights = (whole_number(words[2]) for _, words in sections.get("*edges", []) if words[2:])
    warn_of_weights(weights, name)
    edges += [(one, other) for _, (one, *rest) in sections.get("*edgeslist", []) for other in rest]
    # A node's name, which our attribute `rotation` refers to, is its label in Pajek.
    names = {vertex: row.get("label", vertex) for vertex, row in nodes.items()}
    if len(set(names.values())) < size:
        names = {vertex: vertex for vertex in nodes}
    for vertex in (vertex for edge in edges for vertex in edge if vertex_name(vertex) not in nodes):
        raise InputError(
            f"an edge ends at {quoted(vertex)}, which is not a vertex from 1 to {size}"
        )
    named = [(names[vertex_name(one)], names[vertex_name(other)]) for one, other in edges]
    yield from_nodes([(names[vertex], row) for vertex, row in nodes.items()], named, None, name)
