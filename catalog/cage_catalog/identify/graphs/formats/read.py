"""Read the structures of a file, whose format is told by its content."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress

from cage_catalog.atoms.files.formats import read_content
from cage_catalog.errors import InputError, LimitError
from cage_catalog.identify.graphs.formats import plantri
from cage_catalog.identify.graphs.formats.adjacency import adjacency_lists, read_adjacency_lists
from cage_catalog.identify.graphs.formats.cells import rows_of
from cage_catalog.identify.graphs.formats.edge_list import read_edge_list
from cage_catalog.identify.graphs.formats.foreign import refuse_foreign
from cage_catalog.identify.graphs.formats.graphml import read_xml
from cage_catalog.identify.graphs.formats.matrix import is_matrix, read_matrices
from cage_catalog.identify.graphs.formats.nauty import is_nauty, read_nauty
from cage_catalog.identify.graphs.formats.networks import GML, read_gml
from cage_catalog.identify.graphs.formats.pajek import PAJEK, read_pajek
from cage_catalog.identify.graphs.formats.records import read_json
from cage_catalog.identify.graphs.graph import BlockGraph
from cage_catalog.parsing.text import decode, warn_of_guess
from cage_catalog.store.connect import StrPath

MAX_FILE_BYTES = 32_000_000
MAX_STRUCTURES = 50_000

# A line of an edge list can start with a bracket too, but then no bracket follows it.
_JSON = re.compile(r"\s*(\{|\[\s*[\[\]{]|\[\s*$)")
# Left over from a page or a script that the text was copied from.
_WRAPPING = re.compile(r"^(```[a-z]*+[ \t]*+|//.*)$", re.MULTILINE)
_DECLARED = re.compile(rb"<\?xml[^>]{1,50}encoding=[\"']([\w-]{1,30})")


def read_structures(source: StrPath | bytes, name: str = "the input") -> list[BlockGraph]:
    """Read a file, given by its path or its content. It may be compressed with gzip."""
    name = name if isinstance(source, bytes) else os.fspath(source)
    source = read_content(source, name, MAX_FILE_BYTES)
    structures: list[BlockGraph] = []
    reader = _reader(source, name)
    try:
        for structure in reader:
            if len(structures) == MAX_STRUCTURES:
                raise LimitError(f"the limit is {MAX_STRUCTURES:,} structures in one file")
            structures.append(structure)
    except (InputError, LimitError) as error:
        where = f"{name}, structure {len(structures) + 1}" if structures else name
        raise type(error)(f"{where}: {error}") from None
    if not structures:
        raise InputError(f"{name} holds no structure")
    return structures


def _as_declared(data: bytes) -> bytes:
    """Convert XML from the code page that it names, unless an editor has saved it as UTF-8."""
    if declared := _DECLARED.match(data):
        for encoding in ("utf-8", declared[1].decode()):
            with suppress(LookupError, UnicodeError):
                return data.decode(encoding).encode()
    return data


def _reader(data: bytes, name: str) -> Iterator[BlockGraph]:
    """Choose the reader. Formats that mark themselves come first, and plain tables last."""
    if plantri.HEADER.match(data):
        return plantri.read_binary(data, name)
    plantri.refuse_headerless(data, name)
    # Past 31 vertices, the letters of ascii code are bytes of no code page.
    if plantri.is_ascii_code(letters := data.decode("latin-1")):
        return plantri.read_ascii_code(letters, name)
    decoded = decode(_as_declared(data), name)
    text = decoded.text if is_nauty(decoded.text) else _WRAPPING.sub("", decoded.text)
    if is_nauty(text):
        return read_nauty(text, name)
    is_xml, is_json = text.lstrip().startswith("<"), _JSON.match(text)
    if not (is_xml or is_json):
        refuse_foreign(text, name)
    warn_of_guess(decoded, name, decoded.guessed)
    for recognised, read in (
        (is_xml, read_xml),
        (is_json, read_json),
        (plantri.is_ascii_code(text), plantri.read_ascii_code),
        (GML.search(text), read_gml),
        (PAJEK.search(text), read_pajek),
    ):
        if recognised:
            return read(text, name)
    return _read_table(text, name)


def _read_table(text: str, name: str) -> Iterator[BlockGraph]:
    rows = rows_of(text)
    if lists := adjacency_lists(rows):
        yield from read_adjacency_lists(lists, name)
    else:
        yield from (read_matrices if is_matrix(rows) else read_edge_list)(rows, name)
