"""`cages screen`."""

import shlex
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import click

from cage_catalog.cli.build import by_motif
from cage_catalog.cli.interrupt import resumable
from cage_catalog.cli.molecule_lines import guest_note, guest_option, write_with_molecules
from cage_catalog.cli.output import output_options
from cage_catalog.errors import InputError
from cage_catalog.text.display import fit_figure
from cage_catalog.text.messages import counted
from cage_ingest.cli.predict_common import say
from cage_ingest.screens import DEFAULT_MAX_MIXTURES, DEFAULT_TIMEOUT

if TYPE_CHECKING:
    from cage_catalog.atoms.guests import Guest
    from cage_ingest.screens.rows import Screened

_RUNNER_UP = ("formula", "names", "signature", "chance", "strain")
_SUBSCRIPT = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@click.command("screen")
@click.argument("database", metavar="DB")
@click.argument("lists", metavar="LIST|BLOCK...", nargs=-1, required=True)
@click.option("--name", help="Store the screen under this name.  [default: those of the lists]")
@guest_option
@click.option(
    "--groups",
    multiple=True,
    metavar="MOTIF=GROUP[,GROUP...]",
    callback=by_motif,
    help="The reacting groups of a list, if its molecules leave a choice.",
)
@click.option(
    "--metal",
    multiple=True,
    metavar="[MOTIF=]GEOMETRY",
    callback=by_motif,
    help="A metal's geometry, in place of its usual one, as for predict.",
)
@click.option(
    "--ratio", metavar="B=1,C=3", help="The amounts of blocks that compete, as for predict."
)
@click.option("--size", "sizes", metavar="SIZES", help="Numbers of blocks.  [default: 1-100]")
@click.option("--candidates", metavar="N", help="The most cages to consider.  [default: 3000]")
@click.option(
    "--timeout",
    metavar="SECONDS",
    default=str(DEFAULT_TIMEOUT),
    show_default=True,
    help="Give up on a block whose conformers take longer.",
)
@click.option(
    "--max-mixtures",
    type=int,
    metavar="N",
    default=DEFAULT_MAX_MIXTURES,
    show_default=True,
    help="Refuse lists that make more mixtures.",
)
@click.option("--workers", type=int, metavar="N", help="Cores to use.  [default: all]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@output_options
def command(
    database: str, lists: tuple[str, ...], guest: "Guest | None", output: str, **options: Any
) -> None:
    """Predict the cage of every combination of some lists of blocks.

    Each argument is one SMILES, or a list: CSV, TSV or .xlsx with a SMILES column, .smi, .sdf, or a
    folder of molecule files. Their motifs are A, B, C in order. Run the same command again to
    finish after an interruption, or to do the new pairs of a list that has grown. The view
    `candidates` then has the likely cages, for SQL.

    \b
    Examples:
      cages screen cages.db trialdehydes.csv diamines.csv --name imines
      cages screen cages.db '[Pd+2]' ligands.sdf --guest 'C1C2CC3CC1CC(C2)C3'
    """
    from cage_catalog.parsing.arguments import check_not_swapped
    from cage_ingest.screens.screen import screen

    check_not_swapped(database, lists[0])
    with resumable():
        rows = screen(
            database, *lists, guest=guest.smiles if guest else None, progress=True, **options
        )
    cells = [_table_cells(row) if output == "table" else _full_cells(row, output) for row in rows]
    values = ((list(each.values()), row.molecule) for each, row in zip(cells, rows, strict=True))
    write_with_molecules(list(cells[0]), values, output, guest)
    say([guest_note(guest)] if guest else [], err=output != "table")
    problems = [row.problem for row in rows if row.problem]
    if len(problems) == len(rows):
        raise InputError(f"no mixture has a winner. The first problem is: {problems[0]}")
    failed = f", and {len(problems):,} with a problem" * bool(problems)
    say(
        [
            f"{counted(len(rows) - len(problems), 'mixture')} predicted{failed}.",
            f"See them with: cages serve {shlex.quote(database)}",
        ]
    )


def _full_cells(row: "Screened", output: str) -> dict[str, Any]:
    """Return a row without its molecule. CSV has a column for each block and each value."""
    cells = {
        f.name: getattr(row, f.name) for f in fields(row) if f.name not in ("molecule", "guest")
    }
    if output == "csv":
        second = cells.pop("runner_up") or {}
        cells = {f"block_{number}": name for number, name in enumerate(row.blocks, 1)} | cells
        cells |= {f"runner_up_{key}": second.get(key) for key in _RUNNER_UP}
    return cells


def _table_cells(row: "Screened") -> dict[str, Any]:
    second = row.runner_up
    return {
        "blocks": " + ".join(row.blocks),
        "formula": _formula(row.formula or {}),
        "name": ", ".join((row.names or [])[:2]),
        "chance": fit_figure(row.chance),
        "strain °": fit_figure(row.strain, 1),
        "runner-up": second and f"{_formula(second['formula'])} {second['chance']:.2f}",
        "verdict": row.problem or row.verdict,
    }


def _formula(counts: dict[str, int]) -> str:
    return "".join(f"{motif}{count}" for motif, count in counts.items()).translate(_SUBSCRIPT)
