"""`cages match`."""

from dataclasses import astuple, fields
from itertools import groupby, islice
from typing import TYPE_CHECKING, Any

import click

from cage_catalog.cli.output import output_options, write_rows
from cage_catalog.text.display import fit_figure

if TYPE_CHECKING:
    from cage_ingest.spectra.match import Assignment

_TABLE_ROWS = 10


@click.command("match")
@click.argument("database", metavar="DB")
@click.argument("mixture")
@click.argument("peaks", metavar="[MZ|FILE]...", nargs=-1)
@click.option(
    "--anion",
    "--counter-ion",
    metavar="ION",
    help="The counter-ion of a charged cage: a name such as BF4 or OTf, a formula or a SMILES.",
)
@click.option("--ppm", default="10", show_default=True, metavar="N", help="The greatest error.")
@click.option("--size", "sizes", metavar="SIZES", help="Numbers of blocks.  [default: 2-100]")
@click.option(
    "--limit",
    type=click.IntRange(min=1),
    metavar="N",
    help=f"Rows to print for each peak.  [default: {_TABLE_ROWS}; in CSV and JSON, all]",
)
@output_options
def command(
    database: str,
    mixture: str,
    peaks: tuple[str, ...],
    limit: int | None,
    output: str,
    **options: Any,
) -> None:
    """Assign the peaks of a mass spectrum to a mixture's cages.

    Give values of m/z, or peak lists in CSV, text or .xlsx files. Each peak gets all the ions that
    fit it, the likeliest first. The spacing of the isotopic peaks tells apart ions that have one
    m/z. With no peaks, this prints the ions to look for.

    \b
    Examples:
      cages match cages.db CC3 1117.701 559.354
      cages match cages.db 2 peaks.csv --anion BF4
      cages match cages.db CC3
    """
    from cage_ingest.spectra.match import Assignment, match

    found = match(database, mixture, *peaks, **options)
    if peaks:
        limit = limit or (_TABLE_ROWS if output == "table" else None)
        shown = [row for _, rows in groupby(found, lambda r: r.mz) for row in islice(rows, limit)]
    else:
        shown = found[:limit]
    if output != "table":
        write_rows([field.name for field in fields(Assignment)], map(astuple, shown), output)
    elif shown:
        rows = list(map(_table_row, shown))
        write_rows(list(rows[0]), (list(row.values()) for row in rows), output)
    if len(shown) < len(found):
        click.echo(
            f"{len(found) - len(shown):,} less likely ions are left out: raise --limit.", err=True
        )


def _table_row(found: "Assignment") -> dict[str, object]:
    row: dict[str, object] = {
        "m/z": fit_figure(found.mz, 4),
        "formula": found.label,
        "ion": found.ion,
        "charge": found.charge,
        "chance": fit_figure(found.chance),
    }
    if found.error_ppm is not None:
        row["error ppm"] = fit_figure(found.error_ppm, 1)
        row["peak"] = f"M{found.isotope:+}" if found.isotope else "monoisotopic"
    return row | {
        "spacing": fit_figure(found.spacing, 3),
        "strongest": fit_figure(found.strongest, 4),
    }
