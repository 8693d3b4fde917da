"""`cages build`: turn a cage into a molecule."""

import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from rdkit.Chem import Mol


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
@click.argument("key", metavar="CAGE")
@click.option(
    "-o",
    "--output",
    default="-",
    metavar="FILE",
    help="A .mol, .sdf, .xyz or .pdb file. Without it, MOL goes to stdout.",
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
@click.option("--force", is_flag=True, help="Replace the output file if it exists.")
def command(
    database: str,
    key: str,
    output: str,
    base: str | None,
    mixture: str | None,
    smiles: dict[str, str],
    groups: dict[str, str],
    metal: dict[str, str],
    no_relax: bool,
    force: bool,
) -> None:
    """Build a cage as a molecule.

    CAGE is an id, a signature or the start of one. The molecule is relaxed and checked, and a
    warning names whatever is still wrong. Its geometry is a starting point for optimisation.

    \b
    Examples:
      cages ingest cages.db imine --size 5
      cages build cages.db ctk40tbc2 -o cage.mol
      cages build cages.db ctk40tbc2 --smiles 'I=NCCCN' -o wider.mol
      cages build cages.db 12 --mixture 1 -o predicted.mol
    """
    from cage_catalog.jit import announcing_compilation
    from cage_catalog.molecules.build import build_molecule
    from cage_catalog.store.connect import explained, open_readonly
    from cage_catalog.store.lookup import find_cage
    from cage_catalog.store.mixtures import find_mixture
    from cage_catalog.text.messages import warn
    from cage_catalog.text.mixtures import unfinished_notice

    check_output(output, force)
    with closing(open_readonly(database)) as connection, explained(database):
        mixed = None if mixture is None else find_mixture(connection, mixture)
        cage = find_cage(connection, key, base or (mixed.base.name if mixed else None))
    if mixed and (notice := unfinished_notice(mixed, database)):
        warn("", notice)
        mixed = replace(mixed, state="finished")  # or `build_molecule` would say it again
    listed = {name: text.split(",") for name, text in groups.items()}
    with announcing_compilation(_announce_compilation):
        molecule = build_molecule(
            cage, smiles=smiles, groups=listed, relax=not no_relax, mixture=mixed, metal=metal
        )
    write_molecule(molecule, output, force)


def check_output(output: str, force: bool) -> None:
    """Refuse a file that is taken or of an unknown format, before any work is spent on it."""
    from cage_catalog.exports.files import check_free
    from cage_catalog.molecules.files import extension_of

    extension_of(output)
    if output != "-":
        check_free(Path(output), force)


def write_molecule(molecule: "Mol", output: str, force: bool) -> None:
    """Write a molecule to a file, or to stdout for `-`, and report its formula on stderr."""
    from cage_catalog.exports.files import new_file
    from cage_catalog.molecules.files import charge_advice, extension_of, formula_of, molecule_text

    text = molecule_text(molecule, extension_of(output))
    if output == "-":
        click.echo(text, nl=False)
    else:
        with new_file(output, force) as stream:
            stream.write(text.encode())
    built = formula_of(molecule) + ("" if output == "-" else f" into {output}")
    click.echo(f"Built {built}. Optimise its geometry before you use it.", err=True)
    if advice := charge_advice(molecule, output):
        click.echo(advice, err=True)


def _announce_compilation() -> None:
    if sys.stderr.isatty():
        click.echo("Compiling the kernels, the first time only.", err=True)
