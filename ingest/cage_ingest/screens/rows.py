"""What `screen` returns: a row for each mixture."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from cage_catalog.atoms.record import MoleculeRecord
from cage_catalog.model.mixture import Mixture
from cage_catalog.store.fits import FittedCage, shortlist
from cage_catalog.store.mixtures import find_mixture
from cage_catalog.store.screens import StoredScreen, read_combinations, read_lists
from cage_catalog.text.messages import located
from cage_catalog.text.mixtures import mixture_names

if TYPE_CHECKING:
    from cage_catalog.atoms.guests import Guest


@dataclass(frozen=True)
class Screened:
    """One mixture of a screen, with its winner. Where there is a `problem`, the rest is None.

    Attributes:
        blocks: The name of each block, in the order of the lists, such as `("TriG", "Di17")`.
        problem: Why there is no winner, with the file and line, or None.
        mixture: The name under which the prediction is stored, such as `"TriG + Di17"`.
        verdict: `"clear"`, `"close call"` or `"nothing closes"`.
        formula: The number of each block, with A for the first list, such as `{"A": 4, "B": 6}`.
        names: What chemists call the cage, such as `["Tri4Di6", "tetrahedron"]`.
        signature: The cage's signature.
        chance: The probability that its formula is the main product, given that some cage forms.
        strain: About how far each bond must bend, in degrees.
        runner_up: The last five values for the next formula, by name, or None if there is none.
        molecule: The record of the winner's molecule, or None if it could not be built.
        guest: What `MoleculeRecord.guest` says of the screen's guest, if there is one.

    Example:
        >>> from cage_ingest import screen
        >>> (row,) = screen("cages.db", "O=Cc1cc(C=O)cc(C=O)c1", {"ethanol": "CCO"})
        >>> row.blocks[1], row.formula, bool(row.problem)
        ('ethanol', None, True)
    """

    blocks: tuple[str, ...]
    problem: str | None = None
    mixture: str | None = None
    verdict: str | None = None
    formula: dict[str, int] | None = None
    names: list[str] | None = None
    signature: str | None = None
    chance: float | None = None
    strain: float | None = None
    runner_up: dict[str, Any] | None = None
    molecule: MoleculeRecord | None = None
    guest: dict[str, Any] | None = None


def read_rows(
    connection: sqlite3.Connection, screen: StoredScreen, guest: "Guest | None"
) -> Iterator[Screened]:
    """Yield the rows of a screen that has been run."""
    lists = read_lists(connection, screen)
    for row in read_combinations(connection, screen.id):
        entries = [each[position - 1] for each, position in zip(lists, row.entries, strict=True)]
        blamed = [entry for entry in entries if entry.problem][:1] or entries
        where = " and ".join(entry.place for entry in blamed if entry.place)
        found = Screened(tuple(row.blocks), verdict=row.verdict)
        if row.mixture is None:
            yield replace(found, problem=located(where, row.problem))
            continue
        mixture = find_mixture(connection, row.mixture)
        found, fits = replace(found, mixture=mixture.name), shortlist(connection, mixture, 2, False)
        if not fits:
            yield replace(found, problem=located(where, "no candidate cage fits these blocks"))
            continue
        record = fits[0].molecule
        yield replace(
            found,
            **_figures(mixture, fits[0]),
            runner_up=_figures(mixture, fits[1]) if fits[1:] else None,
            molecule=record,
            guest=guest.in_pores(record.volume, record.window) if guest and record else None,
        )


def _figures(mixture: Mixture, fit: FittedCage) -> dict[str, Any]:
    return {
        "formula": dict(fit.cage.formula),
        "names": mixture_names(mixture, fit.cage.formula, fit.cage.names),
        "signature": fit.cage.signature,
        "chance": fit.chance,
        "strain": fit.strain,
    }
