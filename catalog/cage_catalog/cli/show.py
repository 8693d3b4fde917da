"""`cages show`: one cage in full."""

import json
from collections.abc import Iterator
from contextlib import closing
from typing import TYPE_CHECKING, Any

import click

from cage_catalog.atoms.record import MoleculeRecord
from cage_catalog.cage import Cage, isomer_values
from cage_catalog.cli.molecule_lines import (
    echo_facts,
    guest_note,
    guest_option,
    molecule_json,
    record_facts,
    relabelled,
)
from cage_catalog.cli.output import write_rows
from cage_catalog.errors import InputError
from cage_catalog.exports.record import cage_record
from cage_catalog.model.figures import FIT_COLUMNS, SHOWN_FIGURES
from cage_catalog.model.graph import place
from cage_catalog.model.mixture import Mixture
from cage_catalog.store.connect import explained, open_readonly
from cage_catalog.store.fits import FittedCage, fits_of
from cage_catalog.store.lookup import find_cage
from cage_catalog.store.mixtures import find_mixture, warn_unfinished
from cage_catalog.store.molecules import observations
from cage_catalog.store.rank import read_rank
from cage_catalog.text.display import (
    entrance_text,
    faces_text,
    fit_figure,
    formula_text,
    sparsity_text,
)
from cage_catalog.text.escaping import harmless
from cage_catalog.text.messages import warn
from cage_catalog.text.mixtures import mixture_formula, mixture_names

if TYPE_CHECKING:
    from cage_catalog.atoms.guests import Guest


@click.command("show")
@click.argument("database", metavar="DB")
@click.argument("key", metavar="CAGE")
@click.option("--base", metavar="NAME", help="The base, where a signature alone is ambiguous.")
@click.option(
    "--mixture",
    metavar="NAME",
    help="Describe the cage as a molecule of this mixture, which is built if need be.",
)
@guest_option
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object.")
def command(
    database: str,
    key: str,
    base: str | None,
    mixture: str | None,
    guest: "Guest | None",
    as_json: bool,
) -> None:
    """Describe one cage in full.

    Print its names, indices, rank, NMR environments, rings of neighbours, molecules, fits and
    bonds. CAGE is an id, a signature or a unique start of one.

    \b
    Examples:
      cages show cages.db 17
      cages show cages.db 17 --mixture 1 --guest c1ccccc1
    """
    with closing(open_readonly(database)) as connection, explained(database):
        mixed = None if mixture is None else find_mixture(connection, mixture)
        cage = find_cage(connection, key, base or (mixed.base.name if mixed else None))
        rank, fits = read_rank(connection, cage), fits_of(connection, cage)
        observed = observations(connection, cage)
        if guest and not mixed and not observed:
            if len(fits) != 1:
                raise InputError("--guest needs a molecule: name its mixture with --mixture")
            mixed = find_mixture(connection, fits[0].mixture)
        warn_unfinished(connection, database, [fit.mixture for fit in fits])
    built = _built(database, cage, mixed) if mixed else None
    if as_json:
        record = {**cage_record(cage), "names": cage.names, **rank, **isomer_values(cage)}
        record["fits"] = [
            {"mixture": fit.mixture, **_figures(fit)}
            | molecule_json(built if mixed and mixed.name == fit.mixture else fit.molecule, guest)
            for fit in fits
        ]
        record["observations"] = [
            {"file": each.file, "blocks": each.blocks, **molecule_json(each.molecule.record, guest)}
            for each in observed
        ]
        click.echo(json.dumps(record | (molecule_json(built, guest) if mixed else {})))
        return
    echo_facts([*_facts(cage, rank, mixed), *_isomer_facts(cage)])
    molecules = [(f"Observed in {each.file}", each.molecule.record) for each in observed]
    for title, molecule in [(f"Built from {mixed and mixed.name}", built), *molecules]:
        if molecule:
            click.echo(f"\n{harmless(title)}:")
            echo_facts(record_facts(molecule, guest))
            echo_facts(("warning", warning) for warning in molecule.warnings)
    if guest:
        click.echo(guest_note(guest))
    if fits:
        click.echo()
        rows = (
            [fit.mixture, *(fit_figure(getattr(fit, f.name)) for f in SHOWN_FIGURES)]
            for fit in fits
        )
        write_rows(
            ["mixture", *(relabelled(figure.heading) for figure in SHOWN_FIGURES)], rows, "table"
        )
    click.echo()
    columns = ["motif", "name", "class", "environment", "ports, clockwise: colour → motif:port"]
    write_rows(columns, _motif_rows(cage), "table")


def _built(database: str, cage: Cage, mixture: Mixture) -> MoleculeRecord | None:
    from cage_catalog.exports.molecules import stored_or_built  # slow to import

    (molecule,) = stored_or_built(database, [cage], mixture)
    if molecule.problem:
        warn("its molecule cannot be built", molecule.problem)
    return molecule.record


def _figures(fit: FittedCage) -> dict[str, float | None]:
    return {column: getattr(fit, column) for column in FIT_COLUMNS}


def _facts(cage: Cage, rank: dict[str, Any], mixture: Mixture | None) -> Iterator[tuple[str, str]]:
    from cage_catalog.selection.gaps import coverage_text

    coverage = rank["coverage"]
    ties = f", tied with {rank['tied_with']:,}" if rank["tied_with"] else ""
    loops = f", of which {cage.loop_count} from a motif to itself" if cage.loop_count else ""
    names, formula = list(cage.names), formula_text(cage.base, cage.formula)
    if mixture:
        names = mixture_names(mixture, cage.formula, names)
        formula = mixture_formula(mixture, cage.formula)
    yield "id", str(cage.id)
    yield "signature", cage.signature
    if names:
        yield "names", ", ".join(names)
    yield "base", f"{cage.base.name}: {cage.base.notation}"
    yield "size", str(cage.size)
    yield "formula", formula
    yield "bonds", f"{len(cage.map.bonds)}{loops}"
    yield "sparsity", sparsity_text(cage.sparsity)
    yield "rank", f"{rank['rank']:,} of {coverage['cages']:,} stored at this size{ties}"
    yield "coverage", coverage_text(coverage["status"], coverage["complete_for"])
    yield "faces", faces_text(cage.faces)
    yield "entrance", entrance_text(cage.entrance)
    yield "point group", f"{cage.point_group}, symmetry order {cage.symmetry_order}, of the graph"
    yield "classes", str(cage.class_count)
    yield "chiral", _chirality(cage, rank["mirror_id"])


def _isomer_facts(cage: Cage) -> Iterator[tuple[str, str]]:
    found = cage.environments.items()
    yield "environments", "; ".join(f"{motif}: {environments}" for motif, environments in found)
    for index, ring in enumerate(cage.rings):
        yield "" if index else "rings", f"{ring.count} {ring.hub} with {ring}"


def _chirality(cage: Cage, mirror_id: int | None) -> str:
    if not cage.chiral:
        return "no"
    if cage.mirror_signature is None:
        return "yes: the base cannot build its mirror image"
    where = "not stored" if mirror_id is None else f"id {mirror_id}"
    return f"yes: its mirror image is {cage.mirror_signature} ({where})"


def _motif_rows(cage: Cage) -> Iterator[list[object]]:
    cage_map = cage.map
    for index in range(cage.size):
        motif = cage_map.motif(index)
        bonds = (
            "{} → {}:{}".format(colour, *place(cage_map, cage_map.mates[port]))
            for colour, port in zip(motif.labelled_ports, cage_map.ports(index), strict=True)
        )
        classes = cage.classes[index], cage.environment_classes[index]
        yield [index, motif.name, *classes, ", ".join(bonds)]
