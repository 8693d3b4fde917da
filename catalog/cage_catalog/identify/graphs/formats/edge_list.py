"""An edge list: two vertices on each line, as people type it or a spreadsheet saves it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cage_catalog.errors import InputError
from cage_catalog.identify.graphs.formats.cells import SPREADSHEET_ERROR, Row, vertex_name
from cage_catalog.identify.graphs.formats.columns import vertex_columns
from cage_catalog.identify.graphs.graph import BlockGraph, from_named_edges
from cage_catalog.text.messages import place, quoted, warn

Edge = tuple[str, str]

_NO_VALUE = re.compile(rf"nan|[-+]?inf(inity)?|n/a|null|none|{SPREADSHEET_ERROR}", re.IGNORECASE)
_MOTIF = re.compile(r"[^\W\d_][\w'-]*")


def read_edge_list(rows: list[Row], name: str) -> Iterator[BlockGraph]:
    """Read one structure. A vertex is any word, and `3:Y` says that vertex 3 is motif Y."""
    pairs = vertex_columns(rows, name)
    motifs: dict[str, str] = {}
    edges = [_edge(row, motifs) for row in pairs]
    if not edges:
        return
    _warn_of_strays(pairs, edges, name)
    warn_of_small_matrix(edges, name)
    if _are_counts(edges[0], edges[1:]):
        del edges[0]
    elif pairs[0] == rows[0] and _may_be_column_numbers(edges):
        warn(
            place(name, pairs[0][0]),
            "0 and 1 are read as a bond. If they are the column names that pandas writes, "
            "replace them with `source,target`",
        )
    vertices = list(dict.fromkeys(vertex for edge in edges for vertex in edge))
    yield replace(
        from_named_edges(vertices, edges, name),
        motifs={index: motifs[v] for index, v in enumerate(vertices) if v in motifs},
    )


def warn_of_small_matrix(edges: Sequence[Edge], name: str) -> None:
    """Warn of two edges that could also be the adjacency matrix of two vertices."""
    if len(edges) == 2 and edges[0][0] == "0" and edges[0] == edges[1][::-1]:
        warn(
            name,
            "this is read as a list of two bonds. If it is the adjacency matrix of two vertices, "
            "write a line `1 2` for each bond instead",
        )


def _edge(row: Row, motifs: dict[str, str]) -> Edge:
    line, cells = row
    # R writes a missing value as NA, where Na is sodium.
    if len(cells) != 2 or not all(cells) or "NA" in cells or any(map(_NO_VALUE.fullmatch, cells)):
        raise InputError(
            f"line {line}, {quoted(' '.join(cells).strip())}, is not two vertices, as each line "
            "of an edge list is. `cages identify --help` lists the other formats"
        )
    return _vertex(cells[0], line, motifs), _vertex(cells[1], line, motifs)


def _vertex(cell: str, line: int, motifs: dict[str, str]) -> str:
    word, _, motif = (part.strip() for part in cell.rpartition(":"))
    if not word or not _MOTIF.fullmatch(motif):
        return vertex_name(cell)
    vertex = vertex_name(word)
    if motifs.setdefault(vertex, motif) != motif:
        raise InputError(
            f"line {line} makes vertex {quoted(vertex)} motif {quoted(motif)}, "
            f"but it is already {quoted(motifs[vertex])}"
        )
    return vertex


def _warn_of_strays(rows: list[Row], edges: list[Edge], name: str) -> None:
    """Warn of one word among numbers, used once, which is more often a slip than a cap."""
    words = Counter(vertex for edge in edges for vertex in edge if not vertex.isdecimal())
    if words.total() == 1 and len(edges) > 2:
        (word,) = words
        line = next(line for (line, _), edge in zip(rows, edges, strict=True) if word in edge)
        warn(place(name, line), f"{quoted(word)} is read as a vertex, but the others are numbers")


def _are_counts(first: Edge, edges: list[Edge]) -> bool:
    """Check whether the first line counts the vertices and edges, and cannot be an edge."""
    vertices = {vertex for edge in edges for vertex in edge}
    return first == (str(len(vertices)), str(len(edges))) and first[1] not in vertices


def _may_be_column_numbers(edges: list[Edge]) -> bool:
    """Check for a first edge `0,1` without which the vertices have fewer different degrees."""

    def degrees(part: list[Edge]) -> set[int]:
        return set(Counter(vertex for edge in part for vertex in edge).values())

    rest = degrees(edges[1:])
    return edges[0] == ("0", "1") and min(rest, default=0) > 1 and len(rest) < len(degrees(edges))
