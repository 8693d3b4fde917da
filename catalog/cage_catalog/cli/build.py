"""`cages build`: turn cages into molecules."""

import io
import json
import sys
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cage_catalog.cli.molecule_lines import charged_formula, echo_facts, molecule_json, record_facts
from cage_catalog.cli.streams import piped_lines
from cage_catalog.errors import InputError, LimitError
from cage_catalog.text.escaping import harmless
from cage_catalog.text.messages import warn

if TYPE_CHECKING:
    from cage_catalog.atoms.record import MoleculeRecord
    from cage_catalog.cage import Cage
    from cage_catalog.model.mixture import Mixture

_MOST_CAGES = 10_000


def by_motif(_: click.Context, option: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    """Read the values of a repeated MOTIF=TEXT option. A bare --metal is for every motif, ""."""
    pairs: dict[str, str] = {}
    for value in values:
        name, _equals, text = (part.strip() for part in value.partition("="))
        if option.name == "metal" and "=" not in value:
            name, text = "", value
        elif not name or not text:
            raise click.BadParameter(f"write {option.metavar}, not {value[:80]!r}")
        if name in pairs:
            raise click.BadParameter(f"{f'motif {name[:80]!r}' if name else 'it'} is given twice")
        pairs[name] = text
    return pairs


@click.command("build")
@click.argument("database", metavar="DB")
@click.argument("keys", metavar="CAGE...", nargs=-1, required=True)
@click.option(
    "-o",
    "--output",
    default="-",
    metavar="PATH",
    help="A .mol, .sdf, .xyz or .pdb file, or a folder (as in out/) that gets a file for each "
    "cage. Several cages need a folder or an .sdf. Without it, MOL or SDF goes to stdout.",
)
@click.option(
    "-f",
    "--format",
    "kind",
    type=click.Choice(["mol", "sdf", "xyz", "pdb"]),
    help="The format for a folder or for stdout.",
)
@click.option("--base", metavar="NAME", help="The base, if several have this signature.")
@click.option(
    "--mixture",
    metavar="NAME",
    help="A mixture from `cages predict`, by name or id. It supplies the SMILES and the fit.",
)
@click.option(
    "--smiles",
    multiple=True,
    metavar="MOTIF=SMILES",
    callback=by_motif,
    help="A motif's molecule, in place of the base's. Repeat for each motif.",
)
@click.option(
    "--groups",
    multiple=True,
    metavar="MOTIF=GROUP[,GROUP...]",
    callback=by_motif,
    help="A motif's reacting groups, such as amine: one for all its ports, or one for each in "
    "the order that `cages bases DB` prints. Needed only where the SMILES leave a choice.",
)
@click.option(
    "--metal",
    multiple=True,
    metavar="[MOTIF=]GEOMETRY",
    callback=by_motif,
    help="A metal's geometry, in place of its usual one: square_planar, tetrahedral, octahedral, "
    "trigonal or linear; with chelates, delta (the default) or lambda.",
)
@click.option("--no-relax", is_flag=True, help="Leave the blocks rigid: skip the force field.")
@click.option("--workers", type=click.IntRange(min=1), metavar="N", help="Cores.  [default: all]")
@click.option("--json", "as_json", is_flag=True, help="Print each molecule's record as JSON.")
@click.option("--force", is_flag=True, help="Replace files that exist.")
def command(
    database: str,
    keys: tuple[str, ...],
    output: str,
    kind: str | None,
    base: str | None,
    mixture: str | None,
    workers: int | None,
    as_json: bool,
    force: bool,
    smiles: dict[str, str],
    groups: dict[str, str],
    metal: dict[str, str],
    no_relax: bool,
) -> None:
    """Build cages as molecules, and describe them.

    CAGE is an id, a signature or the start of one. A lone - reads a list from stdin, in any form
    that `cages select` prints. Each molecule is relaxed, opened and checked, and a warning names
    whatever is still wrong. Its geometry is a starting point for optimisation.

    \b
    Examples:
      cages ingest cages.db imine --size 5
      cages build cages.db ctk40tbc2 -o cage.mol
      cages build cages.db ctk40tbc2 --smiles 'I=NCCCN' -o wider.mol
      cages select cages.db --mixture 1 --limit 5 | cages build cages.db - --mixture 1 -o out/
    """
    from cage_catalog.exports.molecules import molecule_writer, stored_or_built
    from cage_catalog.jit import announcing_compilation

    cages, mixed = _read_cages(database, keys, base, mixture)
    listed = {name: text.split(",") for name, text in groups.items()}
    changes: dict[str, Any] = {"smiles": smiles, "groups": listed, "metal": metal}
    changes = changes | {"relax": not no_relax} if no_relax or any(changes.values()) else {}
    molecules, rows = stored_or_built(database, cages, mixed, workers, changes), []
    noted: set[str] = set()
    stdout = io.BytesIO() if as_json else sys.stdout.buffer  # JSON takes the file's place there
    with (
        announcing_compilation(_announce_compilation),
        molecule_writer(output, cages, kind, force, stdout) as write,
    ):
        for number, (cage, molecule) in enumerate(zip(cages, molecules, strict=True), 1):
            place = f"{number} of {len(cages)}, cage {cage.id}" if cages[1:] else ""
            for note in (note for note in molecule.notes if note not in noted):
                click.echo(f"Note: {harmless(note)}", err=True)
                noted.add(note)
            if molecule.record:
                report_built(molecule.record, write(cage, molecule), place)
                echo_facts(() if place else record_facts(molecule.record), err=True)
            elif place:
                warn(place, f"not built: {molecule.problem}")
            else:
                raise InputError(molecule.problem)
            known_by = {"id": cage.id, "base": cage.base.name, "signature": cage.signature}
            rows.append(
                known_by | molecule_json(molecule.record, None) | {"problem": molecule.problem}
            )
        if (failed := sum(row["molecule"] is None for row in rows)) == len(rows):
            raise InputError("none of the cages could be built")
    if as_json:
        click.echo(json.dumps(rows if keys[1:] or keys == ("-",) else rows[0]))
    if failed:
        raise InputError(f"{failed} of the {len(rows)} cages could not be built")


def _read_cages(
    database: str, keys: tuple[str, ...], base: str | None, mixture: str | None
) -> "tuple[list[Cage], Mixture | None]":
    from cage_catalog.selection.listing import given_cages
    from cage_catalog.store.connect import explained, open_readonly
    from cage_catalog.store.mixtures import find_mixture, warn_unfinished

    with closing(open_readonly(database)) as connection, explained(database):
        mixed = None if mixture is None else find_mixture(connection, mixture)
        given = given_cages(
            connection, keys, piped_lines(), base or (mixed.base.name if mixed else None)
        )
        cages = list(islice(given, _MOST_CAGES + 1))
        if mixed:
            warn_unfinished(connection, database, [mixed.name])
    if not cages:
        raise InputError("there is nothing to build: the list of cages is empty")
    if len(cages) > _MOST_CAGES:
        raise LimitError(f"the list has more cages than the limit, {_MOST_CAGES:,}")
    return list(dict.fromkeys(cages)), mixed


def check_output(output: str, force: bool) -> None:
    """Refuse a file that is taken or of an unknown format, before any work is spent on it."""
    from cage_catalog.exports.files import check_free
    from cage_catalog.molecules.files import extension_of

    extension_of(output)
    if output != "-":
        check_free(Path(output), force)


def report_built(record: "MoleculeRecord", path: str, place: str = "") -> None:
    """Say on stderr what was written to a file. `place` tells one cage of a list from the rest."""
    from cage_catalog.molecules.files import charge_advice

    for warning in record.warnings:
        warn(place, warning)
    built = charged_formula(record) + ("" if path == "-" else f" into {harmless(path)}")
    alone = f"Built {built}. Optimise its geometry before you use it."
    listed = f"Built {built} ({place}): {record.point_group}, cavity {record.cavity:.1f} Å."
    click.echo(listed if place else alone, err=True)
    if advice := charge_advice(record.charge, path):
        click.echo(harmless(advice), err=True)


def _announce_compilation() -> None:
    if sys.stderr.isatty():
        click.echo("Compiling the kernels, the first time only.", err=True)
