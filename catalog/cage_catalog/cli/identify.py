"""`cages identify`: find a structure in a catalogue."""

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from cage_catalog.cli.output import Output, Row, output_options, write_rows
from cage_catalog.text.escaping import harmless

if TYPE_CHECKING:
    from cage_catalog.identify.finding import Identification

_COLUMNS = ("structure", "id", "base", "size", "signature", "sparsity", "point_group", "names")


@click.command("identify")
@click.argument("database", metavar="DB")
@click.argument("file", metavar="FILE")
@click.option("--base", metavar="NAME", help="Search only this base.")
@output_options
def command(database: str, file: str, base: str | None, output: Output) -> None:
    """Find the structures of a file among the stored cages.

    FILE is an edge list, an adjacency list or matrix, JSON, GraphML, GML, GEXF, Pajek, graph6,
    sparse6, or plantri's planar_code, edge_code or ascii code. It may be gzipped, and - is stdin.

    Each vertex is a motif, linkers included. Every cage that agrees with the file is listed. If a
    structure is absent, the reason goes to stderr and the exit status is 1.

    \b
    Examples:
      cages identify cages.db mine.graphml
      cages export cages.db 7 --format json | cages identify cages.db -
    """
    from cage_catalog.identify.finding import identify
    from cage_catalog.identify.graphs.formats.read import MAX_FILE_BYTES

    source = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if file == "-" else file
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
