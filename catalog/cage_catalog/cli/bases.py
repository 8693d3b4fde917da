"""`cages bases`: the built-in bases, or those of a catalogue."""

from contextlib import closing
from itertools import groupby

import click

from cage_catalog.cli.output import Output, output_options, write_rows
from cage_catalog.parsing.options import sizes_text
from cage_catalog.store.connect import explained, open_readonly
from cage_catalog.store.coverage import CoverageRow, read_coverage
from cage_catalog.store.mixtures import mixture_rows, row_state, warn_unfinished
from cage_catalog.store.screens import read_screens, screened_mixtures, warn_unfinished_screens
from cage_catalog.text.display import sparsity_text
from cage_catalog.text.escaping import harmless
from cage_catalog.text.messages import counted


@click.command("bases")
@click.argument("database", metavar="[DB]", required=False)
@output_options
def command(database: str | None, output: Output) -> None:
    """List the built-in bases, or a catalogue's bases, mixtures and screens.

    Each size of a catalogue is complete, filtered, heuristic or unfinished.

    \b
    Example:
      cages bases
      cages bases cages.db
    """
    if database is None:
        _write_built_in(output)
    elif output == "table":
        _write_stored(database)
    else:
        write_rows(CoverageRow._fields, read_coverage(database), output)


def _write_built_in(output: Output) -> None:
    from cage_catalog.parsing.load import built_in_bases

    rows = ((base.name, base.notation, base.description) for base in built_in_bases())
    write_rows(("name", "motifs", "description"), rows, output)


def _write_stored(database: str) -> None:
    coverage = read_coverage(database)
    if not coverage:
        click.echo(f"{harmless(database)} has no bases yet. `cages ingest` adds one.", err=True)
    for index, (name, sizes) in enumerate(groupby(coverage, key=lambda row: row.name)):
        if index:
            click.echo()
        _write_base(list(sizes))
        _write_mixtures(database, name)
    with closing(open_readonly(database)) as connection, explained(database):
        for screen in read_screens(connection):
            mixtures = counted(screen.mixtures, "mixture")
            click.echo("\n" + harmless(f"Screen {screen.id}: {screen.name} ({mixtures})"))
        warn_unfinished_screens(connection, database)


def _write_base(sizes: list[CoverageRow]) -> None:
    base = sizes[0]
    click.echo(harmless(f"{base.name}: {base.motifs}"))
    if base.description:
        click.echo(harmless(" ".join(base.description.split())))
    empty = [row.size for row in sizes if row.size and row.status == "complete" and not row.cages]
    rows = [
        (row.size, row.cages, sparsity_text(row.best_sparsity), _coverage(row))
        for row in sizes
        if row.size and row.size not in empty
    ]
    if rows:
        write_rows(("size", "cages", "best sparsity", "coverage"), rows, "table")
    if empty:
        click.echo(f"Sizes that admit no cage: {sizes_text(empty)}")
    if base.size is None:
        click.echo("No size is stored.")


def _write_mixtures(database: str, base: str) -> None:
    """List a base's mixtures by id and name, with each scan on one line, but no screen's."""
    with closing(open_readonly(database)) as connection, explained(database):
        rows = mixture_rows(connection, "WHERE base = ? ORDER BY id", base)
        screened = screened_mixtures(connection)
        rows = [row for row in rows if row["id"] not in screened]
        warn_unfinished(connection, database, [row["name"] for row in rows])
    for _, (first, *more) in groupby(rows, lambda row: row["scan"] or row["id"]):
        state = "" if all(row_state(r) == "finished" for r in (first, *more)) else " (unfinished)"
        if more:
            steps = f"{len(more) + 1} mixtures, {first['name']} to {more[-1]['name']}"
            click.echo(harmless(f"Scan {first['scan']}: {steps}{state}"))
        else:
            click.echo(harmless(f"Mixture {first['id']}: {first['name']}{state}"))


def _coverage(row: CoverageRow) -> str | None:
    return f"{row.status}: complete for {row.complete_for}" if row.complete_for else row.status
