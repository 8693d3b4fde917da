"""`cages ingest`."""

import shlex
from dataclasses import asdict, fields
from typing import Any

import click

from cage_catalog.cli.interrupt import resumable
from cage_catalog.cli.output import output_options, write_rows
from cage_ingest.cli.options import (
    formula_option,
    max_memory_option,
    min_symmetry_option,
    shape_option,
    size_option,
)
from cage_ingest.cli.summary import write_summary
from cage_ingest.problem.job import DEFAULT_MAX_CAGES, METHODS
from cage_ingest.problem.results import Ingested


@click.command("ingest")
@click.argument("database", metavar="DB")
@click.argument("base")
@size_option
@click.option("--name", help="Store the base under this name.")
@click.option("--min-sparsity", metavar="2/5", help="Only cages at least this sturdy.")
@click.option("--best", type=int, metavar="K", help="Only the K sturdiest of each size, with ties.")
@formula_option
@click.option("--min-face", type=int, metavar="N", help="Only cages with no face smaller than N.")
@click.option("--max-face", type=int, metavar="N", help="Only cages with no face larger than N.")
@click.option("--no-loops", is_flag=True, help="Only cages with no motif bonded to itself.")
@min_symmetry_option
@click.option(
    "--max-classes", type=int, metavar="K", help="Only cages with at most K classes of motifs."
)
@click.option(
    "--point-group",
    multiple=True,
    metavar="Td",
    help="Only cages with this point group. Repeatable.",
)
@shape_option
@click.option(
    "--method",
    type=click.Choice(METHODS, case_sensitive=False),
    default="peel",
    show_default=True,
    help="peel and tree find every cage; path and cycle may miss some.",
)
@click.option("--metamotifs", is_flag=True, help="Absorb two-port motifs (tree, path, cycle).")
@click.option(
    "--almost-foldable/--no-almost-foldable",
    default=True,
    help="Prune backbones whose colours cannot balance (tree, path, cycle).",
)
@click.option("--workers", type=int, metavar="N", help="Cores to use.  [default: all]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@click.option(
    "--max-cages",
    type=click.IntRange(min=0),
    metavar="N",
    default=DEFAULT_MAX_CAGES,
    show_default=True,
    help="Stop after N new cages. A listing that is known to be longer is refused.",
)
@max_memory_option
@output_options
def command(database: str, base: str, output: str, **options: Any) -> None:
    """Enumerate the cages of a base into a catalogue.

    BASE is a built-in name (see `cages bases`), a file, or the motifs written out. Only what is
    missing is added, and an interrupted ingest carries on when it is run again.

    \b
    Examples:
      cages ingest cages.db JVV --size 3-15
      cages ingest cages.db 'Y(a,a,a) I(-a,-a)' --size 50 --best 1
      cages ingest cages.db XI --size 3-90 --min-symmetry 12
      cages ingest cages.db 'X(a,a,a,a) L(-a:x,-a:y)' --shape M6L12
    """
    from cage_catalog.parsing.arguments import check_not_swapped
    from cage_ingest.api.ingest import ingest

    check_not_swapped(database, base)
    with resumable():
        results = ingest(database, base, progress=True, **options)
    if output == "table":
        _summarise(results)
    else:
        columns = [field.name for field in fields(Ingested)]
        write_rows(columns, (list(asdict(result).values()) for result in results), output)
    if any(result.cages for result in results):
        click.echo(f"Browse them with: cages serve {shlex.quote(database)}", err=True)


def _summarise(results: list[Ingested]) -> None:
    rows = [
        {
            "base": result.base,
            "size": result.size,
            "backbones": result.backbones,
            "folded maps": result.folded_maps,
            "cages": result.cages,
            "added": result.added,
            "best sparsity": result.best_sparsity,
            "status": ": ".join(filter(None, [result.status, result.complete_for])),
        }
        for result in results
        if result.cages or result.backbones
    ]
    write_summary(rows)
