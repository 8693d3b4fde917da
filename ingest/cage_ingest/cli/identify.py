"""`cages identify`: name the cage in a file of atoms, or find a graph in a catalogue."""

import os
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from cage_catalog.cli.build import check_output
from cage_catalog.cli.output import Output, Row, output_options, write_rows
from cage_catalog.parsing.text import SQLITE_MAGIC, read_bytes
from cage_catalog.text.escaping import harmless

if TYPE_CHECKING:
    from cage_catalog.identify.finding import Identification

_COLUMNS = ("structure", "id", "base", "size", "signature", "sparsity", "point_group", "names")


@click.command("identify")
@click.argument("paths", metavar="[DB] FILE...", nargs=-1, required=True)
@click.option("--base", metavar="NAME", help="For a graph file, search only this base.")
@click.option("--add", is_flag=True, help="Store each cage and its atoms in DB, as an observation.")
@click.option(
    "-o",
    "--output",
    "target",
    metavar="FILE",
    help="Write the largest cage alone to a .mol, .sdf, .xyz or .pdb file.",
)
@click.option("--force", is_flag=True, help="Replace the output file if it exists.")
@click.option("--workers", type=click.IntRange(min=1), metavar="N", help="Cores.  [default: all]")
@output_options
def command(
    paths: tuple[str, ...],
    base: str | None,
    add: bool,
    target: str | None,
    force: bool,
    workers: int | None,
    output: Output,
) -> None:
    """Name the cage in a crystal structure, or find a graph in a catalogue.

    A structure is a CIF, PDB, MOL2, XYZ, MOL or SDF file, or a folder of them. Each distinct cage
    is cut into its blocks, named and measured. With DB, its row and its predicted rank are found
    too. If a file has no cage, the reason goes to stderr and the exit status is 1.

    A graph needs DB. It is an edge list, an adjacency list or matrix, JSON, GraphML, GML, GEXF,
    Pajek, graph6, sparse6, or plantri's planar_code, edge_code or ascii code. Each vertex is a
    motif, linkers included. Every cage that agrees with it is listed. If there is none, the reason
    goes to stderr and the exit status is 1.

    A file may be gzipped, and - is stdin.

    \b
    Examples:
      cages identify crystal.cif -o cage.mol
      cages identify cages.db crystals/ --add
      cages identify cages.db mine.graphml
      cages export cages.db 7 --format json | cages identify cages.db -
    """
    from cage_catalog.atoms.files.formats import MAX_STRUCTURE_BYTES, is_structure
    from cage_catalog.identify.structures.batch import structure_files
    from cage_catalog.store.connect import open_readonly
    from cage_catalog.store.writing import check_writable

    database = paths[0] if _is_catalogue(paths[0], bool(paths[1:])) else None
    sources: list[str | bytes] = []
    for path in paths[1:] if database else paths:
        if os.path.isdir(path):
            sources += structure_files(path)
        elif path == "-":
            sources.append(sys.stdin.buffer.read(MAX_STRUCTURE_BYTES + 1))
        elif os.path.exists(path) and not os.path.isfile(path):  # a pipe can be read only once
            sources.append(read_bytes(path, MAX_STRUCTURE_BYTES))
        else:
            sources.append(path)
    if not sources:
        raise click.UsageError("Name a FILE after the catalogue.")
    if database and len(sources) == 1 and not (add or target) and not is_structure(sources[0]):
        return _identify_graphs(database, sources[0], base, output)
    if base:
        raise click.UsageError("--base is for graph files: a structure's blocks give its base.")
    if add and not database:
        raise click.UsageError("--add needs a catalogue: cages identify DB FILE --add")
    if target and (sources[1:] or target == "-"):
        raise click.UsageError("-o writes the cage of one structure to a file, such as cage.mol.")
    if target:
        check_output(target, force)
    if database and add:
        check_writable(database)
    elif database:
        open_readonly(database).close()
    from cage_ingest.cli.structures import identify_files

    identify_files(database, sources, output, add, target, force, workers)


def _is_catalogue(path: str, has_more: bool) -> bool:
    """Tell whether the first argument is DB. It may be one that `--add` is to create."""
    from cage_catalog.atoms.files.formats import has_structure_suffix, is_structure
    from cage_catalog.parsing.arguments import is_catalogue

    if os.path.isfile(path):
        with open(path, "rb") as file:
            if file.read(len(SQLITE_MAGIC)) == SQLITE_MAGIC:
                return True
    if os.path.isdir(path):
        return has_more and is_catalogue(path)
    if not has_more or has_structure_suffix(path):
        return False
    return not (os.path.isfile(path) and is_structure(path))


def _identify_graphs(database: str, source: str | bytes, base: str | None, output: Output) -> None:
    from cage_catalog.identify.finding import identify

    results = identify(database, source, base=base)
    if output != "table" or any(result.cages for result in results):
        write_rows(_COLUMNS, _rows(results, output), output)
    for number, result in enumerate(results, 1):
        _explain(result, "The structure" if len(results) == 1 else f"Structure {number}")
    if not all(result.cages for result in results):
        raise SystemExit(1)


def _rows(results: list["Identification"], output: Output) -> Iterator[Row]:
    for number, result in enumerate(results, 1):
        names = result.names if output == "json" else ", ".join(result.names)
        for cage in result.cages:
            known_by = cage.id, cage.base.name, cage.size, cage.signature
            yield number, *known_by, cage.sparsity, cage.point_group, names


def _explain(result: "Identification", subject: str) -> None:
    if not result.message:
        return
    names = f" ({', '.join(result.names)})" if result.names else ""
    verdict = "has matches that are not stored" if result.cages else "is not in the catalogue"
    click.echo(f"{subject}{names} {verdict}.", err=True)
    for line in result.message.splitlines():
        click.echo(f"  {harmless(line)}", err=True)
