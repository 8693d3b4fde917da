"""`cages verify`."""

from dataclasses import astuple, fields
from typing import Any

import click

from cage_catalog.cli.output import output_options, write_rows
from cage_catalog.text.escaping import harmless
from cage_catalog.text.messages import counted
from cage_ingest.audit.findings import DEFAULT_MAX_FAULTS, Audit, Fault
from cage_ingest.cli.options import max_memory_option


@click.command("verify")
@click.argument("database", metavar="DB")
@click.option("--base", help="Only this base.")
@click.option("--size", "sizes", metavar="SIZES", help="Only these sizes: 12, 3-18 or 6,9,12.")
@click.option("--sample", type=int, metavar="N", help="Decode only N random cages of each size.")
@click.option(
    "--max-faults",
    type=int,
    metavar="N",
    default=DEFAULT_MAX_FAULTS,
    show_default=True,
    help="List at most this many faults of each table.",
)
@max_memory_option
@output_options
def command(database: str, output: str, **options: Any) -> None:
    """Recompute everything that a catalogue stores, and list what is wrong.

    It decodes each signature, and checks every column, mirror partners, summaries, names, run
    records and the certificate of each complete size. It never writes. The exit status is 1 if
    there is a fault.

    \b
    Examples:
      cages verify cages.db
      cages verify cages.db --base JVV --sample 1000
    """
    from cage_ingest.api.verify import verify  # slow to import, and `cages --help` loads this

    audit = verify(database, progress=True, **options)
    if audit.faults or output != "table":
        write_rows([field.name for field in fields(Fault)], map(astuple, audit.faults), output)
    for part in audit.unchecked:
        click.echo(harmless(f"Not checked: {part}."), err=True)
    click.echo(harmless(_verdict(database, audit)), err=bool(audit.faults) or output != "table")
    if audit.faults:
        raise SystemExit(1)


def _verdict(database: str, audit: Audit) -> str:
    work = (
        f"Decoded {audit.decoded:,} of {counted(audit.cages, 'cage')}, "
        f"and certified {counted(len(audit.certified), 'complete size')}."
    )
    if not audit.faults:
        return f"No faults in {database}. {work}"
    listed = f" ({len(audit.faults):,} listed)" * (len(audit.faults) < audit.fault_count)
    return (
        f"{counted(audit.fault_count, 'fault')} in {database}{listed}. {work} "
        "To mend a size, `cages remove` it and ingest it again."
    )
