"""What several commands print of a molecule and of a guest."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import click

from cage_catalog.atoms.record import MoleculeRecord
from cage_catalog.cli.output import Row, write_rows
from cage_catalog.text.display import fit_figure
from cage_catalog.text.escaping import harmless

if TYPE_CHECKING:
    from cage_catalog.atoms.guests import Guest

_RELABELLED = {"group": "graph group", "chiral": "graph chiral"} | {
    heading: f"fit {heading}" for heading in ("cavity", "window", "cavity Å", "window Å")
}


def _read_guest(_context: click.Context, _option: object, smiles: str | None) -> "Guest | None":
    if smiles is None:
        return None
    from cage_catalog.atoms.guests import read_guest  # slow to import

    return read_guest(smiles)


guest_option = click.option(
    "--guest",
    metavar="SMILES",
    callback=_read_guest,
    help="Give this guest's share of each molecule's cavity (55% is the usual best), and whether "
    "it passes a window. This is a screen by size alone.",
)


def charged_formula(record: MoleculeRecord) -> str:
    """Write a formula with its charge, such as `C64H48N8Pd2+4`."""
    return record.formula + {0: "", 1: "+", -1: "-"}.get(record.charge, f"{record.charge:+}")


def record_facts(record: MoleculeRecord, guest: "Guest | None" = None) -> Iterator[tuple[str, str]]:
    """Yield a label and a line of text for each part of a record, apart from its warnings."""
    yield "molecule", f"{charged_formula(record)}, monoisotopic mass {record.mass:.4f}"
    if record.point_group:
        hand = "chiral" if record.chiral else "achiral"
        classes = f"{record.environments} environment{'s' * (record.environments != 1)}"
        yield "symmetry", f"{record.point_group}, {hand}, {classes} of the bonds between blocks"
    is_floppy = f"{record.cavity_closed:.1f}" != f"{record.cavity:.1f}"
    closed = f" ({record.cavity_closed:.1f} Å when closed)" * is_floppy
    yield "cavity", f"{record.cavity:.1f} Å across{closed}, {record.volume:,.0f} Å³"
    yield "window", f"{record.window:.1f} Å"
    yield "diameter", f"{record.diameter:.1f} Å"
    if guest:
        fit = guest.in_pores(record.volume, record.window)
        verb = "passes" if fit["passes"] else "does not pass"
        yield "guest", f"fills {_percent(fit['share'])} of the cavity, and {verb} the window"


def echo_facts(facts: Iterable[tuple[str, str]], *, err: bool = False) -> None:
    """Print labelled lines, which may hold a user's text."""
    for label, text in facts:
        click.echo(f"{label:<13}{harmless(text)}", err=err)


def molecule_json(record: MoleculeRecord | None, guest: "Guest | None") -> dict[str, Any]:
    """Return the key `molecule`, and `guest` if there is one. Both are None if nothing is built."""
    fit = {"guest": record and guest.in_pores(record.volume, record.window)} if guest else {}
    return {"molecule": record and vars(record), **fit}


def relabelled(heading: str) -> str:
    """Say in a heading that its value is the graph's or the rigid fit's, and not a molecule's."""
    return _RELABELLED.get(heading, heading)


def write_with_molecules(
    columns: Sequence[str],
    rows: Iterable[tuple[Row, MoleculeRecord | None]],
    output: str,
    guest: "Guest | None",
) -> None:
    """Print rows with their molecules. CSV has a column for each value, and a table for a few."""
    at = columns.index("chance" if "chance" in columns else "formula") + 1
    at = at if output == "table" else len(columns)
    own = list(map(relabelled, columns)) if output == "table" else columns
    write_rows(
        [*own[:at], *_cells(None, output, guest), *own[at:]],
        ([*row[:at], *_cells(record, output, guest).values(), *row[at:]] for row, record in rows),
        output,
    )


def _cells(record: MoleculeRecord | None, output: str, guest: "Guest | None") -> dict[str, Any]:
    values = molecule_json(record, guest)
    fit = values.get("guest") or {}
    if output == "json":
        return values
    if output == "csv":
        cells = {
            f"molecule_{f.name}": getattr(record, f.name, None) for f in fields(MoleculeRecord)
        }
        cells["molecule_warnings"] = record and "; ".join(record.warnings)
        return cells | {f"guest_{key}": fit.get(key) for key in ("share", "passes") if guest}
    cells = {
        "group": record and record.point_group,
        "cavity Å": fit_figure(record.cavity if record else None, 1),
    }
    if guest:
        cells |= {"guest fills": record and _percent(fit["share"]), "passes": fit.get("passes")}
    return {heading: "–" if cell is None else cell for heading, cell in cells.items()}


def _percent(share: float | None) -> str:
    return "over 999%" if share is None or share > 9.99 else f"{share:.0%}"


def guest_note(guest: "Guest") -> str:
    """Say what was measured of a guest, and how little that proves."""
    return (
        f"The guest {harmless(guest.smiles)} takes {guest.volume:.0f} Å³, and is "
        f"{guest.section:.1f} Å at its narrowest. This is a screen by size alone: a share "
        "of 55% is the usual best."
    )
