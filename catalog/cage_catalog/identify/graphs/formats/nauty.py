"""graph6 and sparse6: one graph on each line."""

import re
from collections.abc import Iterator

from cage_catalog.errors import InputError
from cage_catalog.identify.graphs.graph import BlockGraph, check_size, from_edges

_LINE = re.compile(r"(?:>>(?:graph6|sparse6)<<)?(:?)([?-~]+)")
_OFFSET = 63
_LONGEST = 100_000  # graph6 takes 83,254 characters for 1,000 vertices


def is_nauty(text: str) -> bool:
    """Check whether the first line is such a code. A word is graph6 only at its exact length."""
    match = _LINE.fullmatch(text.lstrip().partition("\n")[0].strip())
    if not match:
        return False
    size, digits = _size(match[2])
    return match.start(2) > 0 or len(match[2]) == digits + -(-size * (size - 1) // 12)


def read_nauty(text: str, _: str) -> Iterator[BlockGraph]:
    """Read one structure from each line."""
    import networkx

    for line in text.split():
        match = _LINE.fullmatch(line)
        if not match or len(line) > _LONGEST:
            raise InputError("it is not graph6 or sparse6, as the first line is")
        # networkx makes the vertices before it reads the edges.
        check_size(_size(match[2])[0])
        read = networkx.from_sparse6_bytes if match[1] else networkx.from_graph6_bytes
        try:
            graph = read((match[1] + match[2]).encode())
        except (networkx.NetworkXError, IndexError, ValueError) as error:
            raise InputError(f"it is not valid graph6 or sparse6: {error}") from None
        yield from_edges(len(graph), graph.edges())


def _size(code: str) -> tuple[int, int]:
    """Return the number of vertices, and the number of characters that give it."""
    first, end = (0, 1) if code[0] != "~" else (1, 4) if code[1:2] != "~" else (2, 8)
    size = 0
    for letter in code[first:end]:
        size = size * 64 + ord(letter) - _OFFSET
    return size, end
