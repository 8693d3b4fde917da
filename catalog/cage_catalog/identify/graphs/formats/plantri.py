"""plantri's formats, which give the order of the bonds round each vertex."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Literal

from cage_catalog.errors import CageError, InputError
from cage_catalog.identify.graphs.formats.neighbours import from_neighbours
from cage_catalog.identify.graphs.graph import (
    MAX_BONDS,
    BlockGraph,
    check_size,
)
from cage_catalog.text.messages import quoted

HEADER = re.compile(rb">>(planar_code|edge_code)( le| be)?<<")
_SEPARATOR = 255
#: The number of vertices, and then the neighbours of each as letters from `a` on.
_ASCII_LINE = re.compile(r"([0-9]{1,3})[ \t]+([a-\xff]+(?:, ?[a-\xff]+)+)")
_LINE = re.compile(r"^[ \t]*+([^#\r\n][^\r\n]*)", re.MULTILINE)


class _Stream:
    def __init__(self, data: bytes, order: Literal["little", "big"] = "big") -> None:
        self.data, self.offset, self.order = data, 0, order

    def take(self, count: int) -> bytes:
        self.offset += count
        if self.offset > len(self.data):
            raise InputError("it is cut short")
        return self.data[self.offset - count : self.offset]

    def number(self, width: int = 1) -> int:
        return int.from_bytes(self.take(width), self.order)

    @property
    def ended(self) -> bool:
        return self.offset == len(self.data)


def read_binary(data: bytes, name: str) -> Iterator[BlockGraph]:
    """Read data that starts with a header. Files that were joined end to end have several."""
    stream = _Stream(data)
    read: Callable[[_Stream, str], BlockGraph] = _planar_code
    while not stream.ended:
        if header := HEADER.match(data, stream.offset):
            stream.offset = header.end()
            stream.order = "little" if header[2] == b" le" else "big"
            read = _planar_code if header[1] == b"planar_code" else _edge_code
        else:
            yield read(stream, name)


def refuse_headerless(data: bytes, name: str) -> None:
    """Raise an `InputError` if the data starts as one of the binary codes, but has no header."""
    for code, is_code in (("planar_code", _starts_planar_code), ("edge_code", _starts_edge_code)):
        found = False
        with suppress(CageError):
            found = is_code(data)
        if found:
            raise InputError(
                f"{name} looks like {code} whose header is missing. Have plantri write it without "
                f"-h, or add the header: (printf '>>{code}<<'; cat FILE) > NEW_FILE"
            )


def is_ascii_code(text: str) -> bool:
    """Check whether the first line is in plantri's ascii code, such as `4 bcd,adc,abd,acb`."""
    first = _LINE.search(text)
    match = first and _ASCII_LINE.fullmatch(first[1].rstrip(" \t"))
    # An edge between the vertices `1 a` and `b` has one comma too.
    return bool(match and (match[1] == "2" or match[2].count(",") > 1))


def read_ascii_code(text: str, name: str) -> Iterator[BlockGraph]:
    """Read one structure from each line."""
    for line in _LINE.findall(text):
        match = _ASCII_LINE.fullmatch(line.rstrip(" \t\x1a"))
        if not match:
            if not line.strip(" \t\x1a"):
                continue
            raise InputError(f"{quoted(line)} is not plantri's ascii code, as the first line is")
        lists = match[2].replace(" ", "").split(",")
        neighbours = [[ord(letter) - ord("a") for letter in letters] for letters in lists]
        if len(lists) != int(match[1]) or max(map(max, neighbours)) >= len(lists):
            raise InputError(f"the lists in {quoted(line)} are not those of {match[1]} vertices")
        yield from_neighbours(neighbours, name)


def _starts_planar_code(data: bytes) -> bool:
    lists = _neighbour_lists(_Stream(data))
    return all(lists) and all(
        one in lists[other] for one, ring in enumerate(lists) for other in set(ring)
    )


def _starts_edge_code(data: bytes) -> bool:
    return bool(data) and _edge_code(_Stream(data), "").size > 1 and b"\0" in data[:300]


def _edge_code(stream: _Stream, _: str) -> BlockGraph:
    length, width = stream.number(), 1
    if not length:
        length_width, width = divmod(stream.number(), 16)
        length = stream.number(length_width)
    if not width:
        raise InputError("its edge numbers are 0 bytes wide")
    body = _Stream(stream.take(length))
    rings: list[list[int]] = [[]]
    while not body.ended:
        check_size(len(rings), body.offset // (2 * width) - len(rings))
        if body.data[body.offset] == _SEPARATOR:
            body.take(1)
            rings.append([])
        else:
            rings[-1].append(body.number(width))
    for edge, ends in Counter(edge for ring in rings for edge in ring).items():
        if ends != 2:
            raise InputError(f"edge {edge} has {ends} end{'s' * (ends > 1)}, not 2")
    return BlockGraph(rings, embedded=True)


def _planar_code(stream: _Stream, name: str) -> BlockGraph:
    return from_neighbours(_neighbour_lists(stream), name)


def _neighbour_lists(stream: _Stream) -> list[list[int]]:
    """Read the lists, counting from 0. After a first zero byte, each number has two bytes."""
    size, width = stream.number(), 1
    if not size:
        size, width = stream.number(2), 2
    check_size(size)
    neighbours: list[list[int]] = [[] for _ in range(size)]
    room = 2 * MAX_BONDS
    for ring in neighbours:
        while other := stream.number(width):
            if other > size:
                raise InputError(f"it names vertex {other}, but has only {size}")
            if (room := room - 1) < 0:
                check_size(size, MAX_BONDS + 1)
            ring.append(other - 1)
    return neighbours
