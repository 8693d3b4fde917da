"""`cages predict`."""

import shlex
import sys
from typing import TYPE_CHECKING, Any

import click

from cage_catalog.cli.interrupt import resumable
from cage_catalog.cli.molecule_lines import echo_facts, guest_note, guest_option, record_facts
from cage_catalog.cli.output import output_options
from cage_catalog.errors import InputError
from cage_catalog.text.messages import warn
from cage_ingest.cli.predict_common import describe, mixture_options, say, write_fits

if TYPE_CHECKING:
    from cage_catalog.atoms.guests import Guest
    from cage_ingest.prediction.results import Prediction

_TABLE_ROWS = 10


@click.command("predict")
@click.argument("database", metavar="DB")
@click.argument("blocks", metavar="BASE|BLOCK...", nargs=-1, required=True)
@mixture_options
@click.option("--size", "sizes", metavar="SIZES", help="Numbers of blocks.  [default: 1-100]")
@click.option(
    "--min-symmetry",
    type=int,
    metavar="N",
    help="Try the cages with at least N rotations, or 1 for all. By default, N grows with size.",
)
@click.option(
    "--candidates",
    metavar="N",
    help="The most cages to try.  [default: 3000, or fewer in a scan]",
)
@click.option(
    "--limit",
    type=int,
    metavar="N",
    help="Rows to print for each angle.  [default: 10; for a scan, 1; in CSV and JSON, the best "
    "of every formula]",
)
@click.option(
    "-o",
    "--output",
    "molecule_file",
    metavar="FILE",
    help="Build the winner into a .mol, .sdf, .xyz or .pdb file.",
)
@click.option("--force", is_flag=True, help="Replace the output file if it exists.")
@guest_option
@output_options
def command(
    database: str,
    blocks: tuple[str, ...],
    limit: int | None,
    molecule_file: str | None,
    force: bool,
    guest: "Guest | None",
    output: str,
    **options: Any,
) -> None:
    """Rank the cages that a mixture can form.

    Give a base, or the blocks, whose motifs are then A, B, C in order. A block is a SMILES, or a
    .mol, .sdf, .mol2, .smi or .cdxml file. Rigid blocks are fitted to each candidate cage, and the
    strain, size and symmetry of its best cage give each formula a chance of being the main
    product. The likely cages are then built as molecules and described. All of this is stored,
    and an interrupted run carries on when it is run again.

    \b
    Examples:
      cages predict cages.db 'O=Cc1cc(C=O)cc(C=O)c1' 'N[C@@H]1CCCC[C@H]1N' -o best.mol
      cages predict cages.db XI --angle I=127 --span I=10 --span X=2.828
      cages predict cages.db XI --angle I=60..160:2
    """
    from cage_catalog.chemistry.options import check_not_missing
    from cage_catalog.parsing.arguments import check_not_swapped
    from cage_catalog.parsing.geometry import parse_angles
    from cage_ingest.prediction.predict import predict

    check_not_swapped(database, blocks[0])
    check_not_missing(database)
    is_scan = any(len(parse_angles(text)) > 1 for text in options["angle"].values())
    if molecule_file is not None:
        _check_output(molecule_file, force, is_scan)
    if guest and is_scan:
        raise InputError("a scan builds no molecules: --guest needs a single mixture")
    if guest or molecule_file is not None:
        _check_smiles(database, blocks, options["smiles"], "--guest" if guest else "-o")
    if limit is None and output == "table":
        limit = 1 if is_scan else _TABLE_ROWS
    with resumable():
        predictions = predict(database, *blocks, limit=limit, progress=True, **options)
    heading = describe([prediction.mixture for prediction in predictions])
    opening = [*_verdict(predictions), "", *heading, f"Tried {predictions[0].covered}.", ""]
    say(opening, err=output != "table")
    rows = [(each.mixture, fit.cage, fit) for each in predictions for fit in each.shortlist]
    if rows or output != "table":
        write_fits(rows, output, guest)
    record = rows[0][2].molecule if rows else None
    if record and output == "table":
        click.echo("\nThe first of these, as a molecule:")
        echo_facts(record_facts(record, guest))
    for warning in record.warnings if record and molecule_file is None else ():
        warn("", warning)
    say([guest_note(guest)] if guest else [], err=output != "table")
    if molecule_file is not None:
        _write_winner(database, predictions[0], molecule_file, force)
    if rows:
        say([f"See them with: cages serve {shlex.quote(database)}"])


def _verdict(predictions: list["Prediction"]) -> list[str]:
    """Return the answer and what it rests on. A scan has no one answer, but may have a warning."""
    first, answer = predictions[0], predictions[0].answer
    if len(predictions) > 1:
        angles = ", ".join(f"{each.mixture.angle:g}°" for each in predictions if each.verdict)
        answer = angles and f"Nothing closes with little strain at {angles}."
    order = "The rows are in order of score, as a credit was given."
    return list(filter(None, [answer, first.basis, order * (first.mixture.ranking == "score")]))


def _check_output(file: str, force: bool, is_scan: bool) -> None:
    from cage_catalog.cli.build import check_output

    if is_scan:
        raise InputError("a scan has a winner for each angle: -o needs a single mixture")
    if file == "-":
        raise InputError("the shortlist goes to stdout: give -o a file, such as best.mol")
    check_output(file, force)


def _check_smiles(database: str, blocks: tuple[str, ...], given: dict[str, str], flag: str) -> None:
    from cage_ingest.prediction.blocks import read_blocks
    from cage_ingest.prediction.mixtures import Options

    motifs = read_blocks(database, blocks, Options()).base.motifs if len(blocks) == 1 else ()
    for motif in motifs:
        if not motif.smiles and motif.name not in given:
            raise InputError(
                f"{flag} builds a molecule, but motif {motif.name} has no SMILES: "
                f"give one with --smiles {motif.name}=SMILES"
            )


def _write_winner(database: str, prediction: "Prediction", file: str, force: bool) -> None:
    from cage_catalog.cli.build import report_built
    from cage_catalog.exports.molecules import molecule_writer, stored_or_built

    if not prediction.shortlist:
        raise InputError(f"no cage fits, so {file} is not written")
    cage = prediction.shortlist[0].cage
    (molecule,) = stored_or_built(database, [cage], prediction.mixture)
    if molecule.record is None:
        raise InputError(f"{file} is not written: {molecule.problem}")
    with molecule_writer(file, [cage], None, force, sys.stdout.buffer) as write:
        write(cage, molecule)
    report_built(molecule.record, file)
