"""`cages select`: a shortlist."""

from contextlib import closing
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

import click

from cage_catalog.cli.molecule_lines import guest_note, guest_option
from cage_catalog.cli.output import Output, output_options

if TYPE_CHECKING:
    from cage_catalog.atoms.guests import Guest

_TABLE_ROWS = 50
_COUNT: dict[str, Any] = {"type": int, "metavar": "N"}


@click.command("select")
@click.argument("database", metavar="DB")
@click.option("--base", multiple=True, metavar="NAME", help="Of this base. Repeat for several.")
@click.option("--size", metavar="SIZES", help="Of these sizes: 12, 3-18 or 6,9,12.")
@click.option("--formula", metavar="Y=4,I=6", help="With these counts of the motifs named.")
@click.option("--min-sparsity", metavar="S", help="Sparsity of at least S: 2/5 or 0.4.")
@click.option("--max-sparsity", metavar="S", help="Sparsity of at most S.")
@click.option("--faces", metavar="4=2,6=4", help="With just these faces. Without counts: 5,6.")
@click.option("--min-face", help="No face smaller than N.", **_COUNT)
@click.option("--max-face", help="No face larger than N.", **_COUNT)
@click.option("--no-loops", is_flag=True, help="No motif bonded to itself.")
@click.option("--min-entrance", metavar="E", help="Entrance of at least E.")
@click.option("--max-entrance", metavar="E", help="Entrance of at most E.")
@click.option("--chiral/--achiral", default=None, help="Only chiral cages, or only the others.")
@click.option("--min-classes", help="At least N classes of motifs.", **_COUNT)
@click.option("--max-classes", help="At most N classes of motifs.", **_COUNT)
@click.option("--min-symmetry", help="A symmetry order of at least N.", **_COUNT)
@click.option("--point-group", multiple=True, metavar="G", help="Of these groups: Td or D3h,Oh.")
@click.option(
    "--name", multiple=True, metavar="NAME", help="Known by this name: cube, Pd6L12, 'M6*'."
)
@click.option(
    "--environments",
    multiple=True,
    metavar="L=1",
    help="With so many NMR environments of a motif: L=1 or L=1-3.",
)
@click.option(
    "--ring",
    multiple=True,
    metavar="RING",
    help="With these neighbours round every hub: cis, X=trans or 'I I K K'.",
)
@click.option("--mixture", metavar="NAME", help="That fit this mixture, the likeliest first.")
@click.option("--min-chance", metavar="P", help="With a chance of at least P: 0.1 or 10%.")
@click.option("--max-strain", metavar="DEGREES", help="Fitted with at most this strain.")
@click.option("--max-score", metavar="S", help="Fitted with a score of at most S.")
@click.option("--min-cavity", metavar="D", help="Fitted with a cavity at least D Å across.")
@click.option("--max-cavity", metavar="D", help="Fitted with a cavity at most D Å across.")
@click.option("--min-window", metavar="D", help="Fitted with a window at least D Å across.")
@click.option("--max-window", metavar="D", help="Fitted with no window over D Å across.")
@click.option("--observed", is_flag=True, help="With a structure from `cages identify --add`.")
@guest_option
@click.option("--mirror-once", is_flag=True, help="List one cage of each mirror pair.")
@click.option(
    "--pareto",
    is_flag=True,
    help="Of the matches, those that none beats in high sparsity, wide entrance and few classes.",
)
@click.option(
    "--sort",
    multiple=True,
    metavar="COLUMNS",
    help="Such as entrance,size or size:desc. Better values come first. By default, sparsity.",
)
@click.option(
    "--limit",
    type=click.IntRange(min=1),
    metavar="N",
    help=f"At most N cages. By default a table has {_TABLE_ROWS}, and CSV and JSON have all.",
)
@click.option("--all", "everything", is_flag=True, help="List every match, in a table too.")
@click.option("--count", is_flag=True, help="Print only how many cages match.")
@click.option("--sql", is_flag=True, help="Print only the query, to carry on from in SQL.")
@output_options
def command(
    database: str,
    output: Output,
    limit: int | None,
    everything: bool,
    count: bool,
    sql: bool,
    guest: "Guest | None",
    **filters: Any,
) -> None:
    """List the cages that pass every filter, the sturdiest first.

    \b
    Example:
      cages select cages.db --base YI --size 10-20 --min-sparsity 1/2 --mirror-once
      cages select cages.db --name Pd2L4 --ring cis --environments L=1
      cages select cages.db --mixture 1 --max-strain 5 --sort cavity
      cages select cages.db --size 18 --pareto | cages export cages.db - -o front.svg
    """
    from cage_catalog.catalogue import Catalogue
    from cage_catalog.cli.cage_rows import write_cages
    from cage_catalog.selection.arguments import read_mixture
    from cage_catalog.selection.result import selected_rows
    from cage_catalog.store.connect import open_readonly
    from cage_catalog.store.molecules import observed_records, read_records

    if limit and everything:
        raise click.UsageError("Choose one of --limit and --all.")
    if count and sql:
        raise click.UsageError("Choose one of --count and --sql.")
    cut = output == "table" and not (limit or everything)
    if cut:
        limit = _TABLE_ROWS if sql else _TABLE_ROWS + 1  # one more tells whether the list goes on
    with Catalogue(database) as catalogue, closing(open_readonly(database)) as connection:
        if guest and filters["mixture"] is None and not filters["observed"]:
            filters["mixture"] = read_mixture(connection, None).id
        selection = catalogue.select(limit=limit, **filters)
        if count or sql:
            click.echo(selection.count() if count else selection.sql)
            return
        rows = selected_rows(selection)
        first = list(islice(rows, _TABLE_ROWS))
        listed = first if cut else chain(first, rows)
        mixture, records = selection.mixture, {}
        if mixture or filters["observed"]:
            records = read_records(connection, mixture) if mixture else observed_records(connection)
        write_cages(catalogue.bases, listed, output, mixture, records, guest)
        if guest and first:
            click.echo(guest_note(guest), err=True)
        if guest and mixture and any(row["id"] not in records for row in first):
            build = f"cages build DB - --mixture {mixture.id} -o out/"
            click.echo(f"Some are not built yet: pipe the list to `{build}` first.", err=True)
        if not first:
            click.echo("No cage matches.", err=True)
        elif cut and next(rows, None):
            # Mirror pairs may have to be counted row by row, which is slow.
            total = "" if filters["mirror_once"] else f" of {selection.count():,}"
            click.echo(
                f"Only the first {len(first)}{total} are listed: see --limit and --all.", err=True
            )
