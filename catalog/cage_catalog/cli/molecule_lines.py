"""What several commands print of a molecule and of a guest."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import click

from cage_catalog.atoms.record import MoleculeRecord
from cage_catalog.text.escaping import harmless

if TYPE_CHECKING:
    from cage_catalog.atoms.guests import Guest

#: The headings of `guest_cells`.
GUEST_HEADINGS = ("guest fills", "guest passes")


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
        share, passes = guest_cells(guest, record)
        verb = "passes" if passes else "does not pass"
        yield "guest", f"fills {share} of the cavity, and {verb} the window"
        yield "", guest_note(guest)


def echo_facts(facts: Iterable[tuple[str, str]], *, err: bool = False) -> None:
    """Print labelled lines, which may hold a user's text."""
    for label, text in facts:
        click.echo(f"{label:<13}{harmless(text)}", err=err)


def guest_cells(guest: "Guest", record: MoleculeRecord | None) -> tuple[str, bool | str]:
    """Return the cells of a table for a guest in a molecule, or dashes if none is built."""
    if record is None:
        return "–", "–"
    share = guest.share(record.volume)
    fills = "over 999%" if share is None or share > 9.99 else f"{share:.0%}"
    return fills, guest.passes(record.window)


def guest_note(guest: "Guest") -> str:
    """Say what was measured of a guest, and how little that proves."""
    return (
        f"{guest.smiles} takes {guest.volume:.0f} Å³, and is {guest.section:.1f} Å at its "
        "narrowest. This is a screen by size alone: a share of 55% is the usual best."
    )
