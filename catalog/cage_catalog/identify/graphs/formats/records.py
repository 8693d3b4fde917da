"""JSON: our own export, networkx's nodes and edges, pairs, a matrix, or a list of any of these."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cage_catalog.errors import InputError
from cage_catalog.identify.graphs.formats.adjacency import from_counts, read_adjacency_lists
from cage_catalog.identify.graphs.formats.edge_list import warn_of_small_matrix
from cage_catalog.identify.graphs.formats.nodes import from_nodes
from cage_catalog.identify.graphs.graph import (
    BlockGraph,
    End,
    check_size,
    from_named_edges,
    from_rotation,
)
from cage_catalog.text.characters import composed

_SPACE = re.compile(r"\s*")
_EXPECTED = (
    "it has neither the `motifs` that `cages export --format json` writes, "
    "nor `edges` as pairs of vertices"
)


def read_json(text: str, name: str) -> Iterator[BlockGraph]:
    """Read each structure of each value in the text."""
    for value in _values(text):
        for record in value if _holds_structures(value) else [value]:
            yield _structure(record, name)


def _holds_structures(value: Any) -> bool:
    """Tell a list of structures from a list of edges or the rows of a matrix."""
    if not isinstance(value, list):
        return False
    first = value[0] if value else {}
    if isinstance(first, list):
        return not first or isinstance(first[0], list | dict)
    return isinstance(first, dict) and not {"source", "target"} <= set(first)


def _structure(record: Any, name: str) -> BlockGraph:
    if isinstance(record, list):
        return _matrix(record, name) if _is_matrix(record) else _graph({"edges": record}, name)
    if not isinstance(record, dict):
        raise InputError(_EXPECTED)
    if isinstance(record.get("motifs"), list):
        return _cage(record)
    if {"edges", "links", "nodes"} & set(record) or not _is_table(list(record.values())):
        return _graph(record, name)
    lists = {vertex.strip(): list(map(_vertex, others)) for vertex, others in record.items()}
    return next(read_adjacency_lists([lists], name))


def _is_table(rows: list[Any]) -> bool:
    return bool(rows) and all(isinstance(row, list) for row in rows)


def _is_matrix(rows: list[Any]) -> bool:
    return len(rows) > 2 and _is_table(rows) and all(len(row) == len(rows) for row in rows)


def _matrix(rows: list[list[Any]], name: str) -> BlockGraph:
    check_size(len(rows))
    if not all(_is_whole(entry) and int(entry) >= 0 for row in rows for entry in row):
        raise InputError("each entry of an adjacency matrix must be a number of bonds")
    counts = {(i, j): int(n) for i, row in enumerate(rows) for j, n in enumerate(row) if int(n)}
    return from_counts(list(map(str, range(len(rows)))), counts, name)


def _values(text: str) -> Iterator[Any]:
    """Yield the one value, or several in a row as `jq` writes them."""
    decoder, offset = json.JSONDecoder(), 0
    while (space := _SPACE.match(text, offset)) and space.end() < len(text):
        try:
            value, offset = decoder.raw_decode(text, space.end())
        except json.JSONDecodeError as error:
            raise InputError(
                f"it is not valid JSON: {error.msg} (line {error.lineno}, column {error.colno})"
            ) from None
        except (RecursionError, ValueError):
            raise InputError("its JSON is nested too deeply, or has a number too long") from None
        yield value


def _cage(record: dict[str, Any]) -> BlockGraph:
    motifs = record["motifs"]
    ports = [_objects(motif.get("ports"), "ports") for motif in _objects(motifs, "motifs")]
    colours = [_text(port, "colour") for ring in ports for port in ring]
    if any(colours) and not all(colours):
        raise InputError("some ports have a `colour` and some have none")
    labels = [_text(port, "label") for ring in ports for port in ring]
    names = [_text(motif, "name") for motif in motifs]
    return replace(
        from_rotation([[_end(port.get("to")) for port in ring] for ring in ports]),
        motifs={vertex: name for vertex, name in enumerate(names) if name},
        colours=colours if any(colours) else None,
        labels=labels if any(labels) else None,
        base=_text(record, "base") or None,
    )


def _graph(record: dict[str, Any], name: str) -> BlockGraph:
    listed = record.get("edges", record.get("links"))
    if not isinstance(listed, list):
        raise InputError(_EXPECTED)
    edges = [_edge(edge) for edge in listed]
    if "nodes" not in record:
        warn_of_small_matrix(edges, name)
        return from_named_edges(list(dict.fromkeys(v for e in edges for v in e)), edges, name)
    if not isinstance(record["nodes"], list):
        raise InputError("`nodes` must be a list")
    rows = [node if isinstance(node, dict) else {"id": node} for node in record["nodes"]]
    nodes = [
        (_vertex(row.get("id")), {key: text for key, text in row.items() if isinstance(text, str)})
        for row in rows
    ]
    about = record.get("graph")
    return from_nodes(nodes, edges, _text(about, "base") if isinstance(about, dict) else None, name)


def _objects(value: Any, key: str) -> list[dict[str, Any]]:
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise InputError(f"`{key}` must be a list of objects, as `cages export` writes it")
    return value


def _text(record: dict[str, Any], key: str) -> str:
    value = record.get(key)
    if not isinstance(value, str | None):
        raise InputError(f"`{key}` must be text")
    return composed((value or "").strip())


def _end(value: Any) -> End:
    if not isinstance(value, list) or len(value) != 2 or not all(map(_is_whole, value)):
        raise InputError("each port needs `to`: the numbers of a motif and of a port on it")
    return int(value[0]), int(value[1])


def _is_whole(value: Any) -> bool:
    if isinstance(value, str):
        return value.isdecimal() and len(value) < 10
    return type(value) is int or (type(value) is float and value.is_integer())


def _edge(value: Any) -> tuple[str, str]:
    if isinstance(value, dict):
        value = [value.get("source"), value.get("target")]
    if not isinstance(value, list) or len(value) != 2:
        raise InputError("each edge must be a pair of vertices, or have `source` and `target`")
    return _vertex(value[0]), _vertex(value[1])


def _vertex(value: Any) -> str:
    if not _is_whole(value) and not isinstance(value, str):
        raise InputError("a vertex must be a whole number or text")
    return value.strip() if isinstance(value, str) else str(int(value))
