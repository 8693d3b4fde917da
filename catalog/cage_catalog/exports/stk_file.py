"""A Python file that defines cages as stk topology graphs, and needs only stk.

Names of bases, motifs and colours enter it as string literals and in no other way.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from textwrap import fill
from typing import BinaryIO

from cage_catalog.cage import Cage

_PACKAGE = Path(__file__).parent.parent
_SOURCES = (
    "model/superpose.py",
    "molecules/rigid.py",
    "exports/stk_topology.py",
    "exports/stk_class.py",
)
_DOCSTRING = '''\
"""Cages as stk topology graphs, written by Cage Catalog. The cages are at the end.

`TOPOLOGIES` lists their classes, and `Topology` is the first. With a trialdehyde and a diamine:

    blocks = {"Y": trialdehyde, "I": diamine}  # an stk.BuildingBlock for each motif
    molecule = stk.ConstructedMolecule(Topology(blocks))

The geometry is a starting point for optimisation.
"""
'''


def write_stk(cages: Iterable[Cage], stream: BinaryIO) -> None:
    """Write the shared code, and then a class for each cage."""
    stream.write(f"{_DOCSTRING}\n{_library()}\n\nTOPOLOGIES = []\n".encode())
    count = 0
    for count, cage in enumerate(cages, 1):
        stream.write("\n".join(["", "", *_definition(cage, f"Cage{count}"), ""]).encode())
    if count:
        stream.write(b"\nTopology = TOPOLOGIES[0]\n")


@cache
def _library() -> str:
    """Splice the sources that place the blocks into one module, with their imports first."""
    import ast

    imports, bodies = set(), []
    for path in _SOURCES:
        source = (_PACKAGE / path).read_text("utf-8")
        nodes = [n for n in ast.parse(source).body if isinstance(n, ast.Import | ast.ImportFrom)]
        imports |= {ast.unparse(node) for node in nodes}
        bodies.append("\n".join(source.splitlines()[nodes[-1].end_lineno :]).strip())
    foreign = sorted(line for line in imports if "cage_catalog" not in line)
    return "\n".join(foreign) + "\n\n" + "\n\n\n".join(bodies) + "\n"


def _definition(cage: Cage, name: str) -> Iterator[str]:
    from cage_catalog.molecules.layout import plain_layout

    layout = plain_layout(cage.map)
    motifs = [cage.map.motif(index) for index in range(cage.size)]
    yield f"class {name}(ExportedCage):"
    yield f"    base = {cage.base.name!a}"
    yield f"    signature = {cage.signature!a}"
    yield f"    ports = { ({motif.name: motif.labelled_ports for motif in motifs})!a}"
    yield _tuple("motifs", [ascii(motif.name) for motif in motifs])
    yield _tuple("mates", [str(mate) for mate in cage.map.mates])
    for field, points in layout._asdict().items():
        yield f"    {field} = ("
        yield from (f"        ({x:z.4f}, {y:z.4f}, {z:z.4f})," for x, y, z in points)
        yield "    )"
    yield f"\n\nTOPOLOGIES.append({name})"


def _tuple(name: str, literals: Sequence[str]) -> str:
    """Write a tuple over several lines. The literals have no spaces, so none is broken."""
    text, indent = ", ".join(literals) + ",", " " * 8
    lines = fill(
        text,
        100,
        initial_indent=indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return f"    {name} = (\n{lines}\n    )"
