"""The options and the output that `predict` and `fit` share."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import click

from cage_catalog.cli.build import by_motif
from cage_catalog.cli.molecule_lines import write_with_molecules
from cage_catalog.cli.output import write_rows
from cage_catalog.model.figures import FIT_COLUMNS, SHOWN_FIGURES
from cage_catalog.model.mixture import DEFAULT_CREDIT, Mixture
from cage_catalog.text.display import fit_figure
from cage_catalog.text.escaping import harmless
from cage_catalog.text.mixtures import mixture_formula, mixture_names

if TYPE_CHECKING:
    from cage_catalog.atoms.guests import Guest
    from cage_catalog.cage import Cage
    from cage_catalog.store.fits import FittedCage

Command = Callable[..., None]

_COLUMNS = ("mixture", "id", "base", "signature", "size", "formula", "names", "point_group")
_HEADINGS = ("id", "formula", "name", "group", *(figure.heading for figure in SHOWN_FIGURES))


def mixture_options(command: Command) -> Command:
    """Add the options that describe a mixture."""
    pairs = {
        "--angle": (
            "MOTIF=DEGREES",
            "The angle between neighbouring ports: a linker's bend, 180 if it is straight. "
            "A range such as I=60..160:2 scans.",
        ),
        "--span": ("MOTIF=LENGTH", "The distance in Å between the tips of neighbouring ports."),
        "--smiles": ("MOTIF=SMILES", "The molecule of a base's motif."),
        "--groups": ("MOTIF=GROUP[,GROUP...]", "The reacting groups, if a SMILES leaves a choice."),
        "--metal": (
            "[MOTIF=]GEOMETRY",
            "A metal's geometry, in place of its usual one: square_planar, tetrahedral, "
            "octahedral, trigonal or linear; delta or lambda with chelates.",
        ),
    }
    options = [
        *(
            click.option(flag, multiple=True, metavar=metavar, callback=by_motif, help=text)
            for flag, (metavar, text) in pairs.items()
        ),
        click.option(
            "--credit",
            metavar="C",
            help="Rank by the score, strain² − C / bonds, and not by chance. More favours small "
            f"cages, and {DEFAULT_CREDIT:g} is usual.",
        ),
        click.option(
            "--ratio",
            multiple=True,
            metavar="B=1,C=3",
            callback=lambda _context, _option, values: ",".join(values) or None,
            help="The amounts of blocks that compete for the same partner, by motif or as 1:3.  "
            "[default: equal numbers of ports]",
        ),
        click.option("--name", help="Store the mixture under this name."),
        click.option("--workers", type=int, metavar="N", help="Cores to use.  [default: all]"),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def describe(mixtures: Sequence[Mixture]) -> list[str]:
    """Return lines that name a mixture or a scan, and say what was assumed of each block."""
    first, last = mixtures[0], mixtures[-1]
    title = f"Scan: {first.scan}" if mixtures[1:] else f"Mixture {first.id}: {first.name}"
    lines = [f"{title} (base {first.base.name})"]
    for motif in first.base.motifs:
        ends = ("; ".join(mixture.notes[motif.name]) for mixture in (first, last))
        notes = " to ".join(dict.fromkeys(ends))
        lines.append(f"  {motif}: {'  '.join(filter(None, [motif.smiles, notes]))}")
    return lines


def say(lines: Sequence[str], *, err: bool = True) -> None:
    """Print messages that may hold a user's text."""
    for line in lines:
        click.echo(harmless(line), err=err)


def write_fits(
    rows: Sequence[tuple[Mixture, "Cage", "FittedCage | None"]],
    output: str,
    guest: "Guest | None" = None,
) -> None:
    """Print cages with their fits, if they have any. The rows of a scan start with the angle."""
    is_scan = any(mixture.scan for mixture, _, _ in rows)
    columns = (*_HEADINGS, "signature") if output == "table" else (*_COLUMNS, *FIT_COLUMNS)
    values = _table_row if output == "table" else _full_row
    columns = ("angle",) * is_scan + columns
    cells = [[row[0].angle] * is_scan + values(*row) for row in rows]
    records = [fitted.molecule if fitted else None for _, _, fitted in rows]
    if any(records) or output == "json":
        write_with_molecules(columns, zip(cells, records, strict=True), output, guest)
    else:
        write_rows(columns, cells, output)


def _full_row(mixture: Mixture, cage: "Cage", fitted: "FittedCage | None") -> list[Any]:
    names = mixture_names(mixture, cage.formula, cage.names)
    own = [cage.id, cage.base.name, cage.signature, cage.size, dict(cage.formula), names]
    return [mixture.name, *own, cage.point_group, *(getattr(fitted, f, None) for f in FIT_COLUMNS)]


def _table_row(mixture: Mixture, cage: "Cage", fitted: "FittedCage | None") -> list[Any]:
    figures = [fit_figure(getattr(fitted, f.name, None), f.places) for f in SHOWN_FIGURES]
    formula = mixture_formula(mixture, cage.formula)
    names = ", ".join(mixture_names(mixture, cage.formula, cage.names)[:2])
    return [cage.id, formula, names, cage.point_group, *figures, cage.signature]
