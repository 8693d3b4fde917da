"""`cages fit`."""

from contextlib import closing
from typing import Any

import click

from cage_catalog.cli.interrupt import resumable
from cage_catalog.cli.output import output_options
from cage_catalog.cli.streams import piped_lines
from cage_ingest.cli.predict_common import describe, mixture_options, say, write_fits


@click.command("fit")
@click.argument("database", metavar="DB")
@click.argument("keys", metavar="CAGE...", nargs=-1, required=True)
@click.option("--base", metavar="NAME", help="The base, where a signature alone is ambiguous.")
@click.option("--mixture", metavar="NAME", help="Use the blocks of a stored mixture, or of its id.")
@mixture_options
@output_options
def command(
    database: str, keys: tuple[str, ...], base: str | None, output: str, **options: Any
) -> None:
    """Fit blocks to stored cages, and print the strain of each.

    CAGE is an id, a signature or a unique start of one. A lone - reads a list from stdin, in any
    form that `cages select` prints. A cage that collapses or overlaps has no figures.

    \b
    Examples:
      cages fit cages.db 17 --angle I=120 --span I=10
      cages select cages.db --base XI --size 18 | cages fit cages.db - --angle I=90
    """
    from cage_catalog.selection.listing import given_cages
    from cage_catalog.store.connect import explained, open_readonly
    from cage_ingest.prediction.fit import fit

    with explained(database), closing(open_readonly(database)) as connection:
        cages = {cage.id: cage for cage in given_cages(connection, keys, piped_lines(), base)}
    with resumable():
        results = fit(database, [key or 0 for key in cages], progress=True, **options)
    say(describe([result.mixture for result in results]))
    rows = []
    for result in results:
        fits = {fitted.cage.id: fitted for fitted in result.shortlist}
        rows += [(result.mixture, cages[key], fits.get(key)) for key in {**fits, **cages}]
    write_fits(rows, output)
    if failed := sum(fitted is None for _, _, fitted in rows):
        say([f"No fit for {failed:,} of {len(rows):,}: the blocks collapse or overlap."])
