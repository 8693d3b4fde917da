"""Mixtures, scans and fits, in the form that the pages show. A file of format 1 has none."""

import json
import re
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from cage_catalog.cage import Cage
from cage_catalog.errors import CatalogueError
from cage_catalog.model.figures import OWN_COLUMNS
from cage_catalog.model.geometry import Pose
from cage_catalog.model.mixture import Mixture
from cage_catalog.store.chances import chance_sql
from cage_catalog.store.connect import has_format_3
from cage_catalog.store.fits import FittedCage, read_figures, shortlist, unpack_poses
from cage_catalog.store.mixtures import find_mixture, has_mixtures, mixture_rows, read_scan
from cage_catalog.store.molecules import records_of
from cage_catalog.store.screens import StoredScreen, screen_notice, screened_mixtures
from cage_catalog.text.mixtures import unfinished_notice
from datasette_cages.reading.cards import Card, card_of
from datasette_cages.web.errors import NotFoundError
from datasette_cages.web.request import PageRequest

#: A visitor must be allowed all of these tables to see any prediction.
TABLES = ("mixtures", "fits", "molecules")
SCREEN_TABLES = (*TABLES, "names", "screens", "screen_blocks", "screen_mixtures", "candidates")


@dataclass(frozen=True)
class FitCard(Card):
    """A card with the figures of the cage's fit to one mixture."""

    fit: FittedCage


@dataclass(frozen=True)
class Lead:
    """A stretch of a scan over which one cage comes first, or none fits."""

    steps: list[Mixture]
    #: The winner at the step where it has the best chance.
    best: FitCard | None


def stored_mixture(connection: sqlite3.Connection, name: str, by_id: bool = False) -> Mixture:
    """Find a mixture by its name or id, or only `by_id`. Raise `NotFoundError` if there is none."""
    key = int(name) if re.fullmatch("[1-9][0-9]{0,17}", name) else None
    if not mixture_rows(connection, "where id = ? or name = ?", key, None if by_id else name):
        message = f"This catalogue has no mixture {name[:100]}. The home page lists those it has."
        raise NotFoundError("No such mixture", message)
    return find_mixture(connection, key if by_id and key else name)


def newest_names(connection: sqlite3.Connection, most: int) -> list[str]:
    """Return the names of the newest mixtures, counting each step of a scan."""
    return [row["name"] for row in mixture_rows(connection, "order by id desc limit ?", most)]


def with_fits(connection: sqlite3.Connection, mixture: Mixture, cards: list[Card]) -> list[Card]:
    """Add its fit to each card, in the same order. Every cage must fit the mixture."""
    fits = {fit.cage: fit for fit in read_figures(connection, mixture, (c.cage for c in cards))}
    return [FitCard(card.cage, card.names, fits[card.cage], mixture=mixture) for card in cards]


def unfinished_mixtures(connection: sqlite3.Connection) -> list[Mixture]:
    """Return each unfinished mixture, and one step of each unfinished scan."""
    clause = f"where {_state_sql(connection)} != 'finished' group by coalesce(scan, name)"
    return [find_mixture(connection, row["id"]) for row in mixture_rows(connection, clause)]


def unfinished_notices(request: PageRequest, mixtures: Iterable[Mixture | None]) -> list[str]:
    """Say which of these mixtures are unfinished, and how to finish them."""
    notices = (unfinished_notice(mixture, request.file_name) for mixture in mixtures if mixture)
    return list(dict.fromkeys(filter(None, notices)))


def read_titles(connection: sqlite3.Connection) -> list[str]:
    """Return the name of each mixture or scan, the newest first, but for those of screens."""
    query = "select coalesce(scan, name), max(id) from mixtures group by 1 order by 2 desc"
    rows = connection.execute(query) if has_mixtures(connection) else ()
    screened = screened_mixtures(connection)
    return [title for title, key in rows if key not in screened]


def read_steps(connection: sqlite3.Connection, title: str) -> list[Mixture]:
    """Return the steps of the scan with this name, or else the one mixture."""
    return read_scan(connection, title) or [stored_mixture(connection, title)]


def ranked_cards(
    connection: sqlite3.Connection, mixture: Mixture, with_names: bool, **options: Any
) -> list[FitCard]:
    """Return a mixture's shortlist with the cages' names. The options are those of `shortlist`."""
    return [
        FitCard(fit.cage, card_of(connection, fit.cage, with_names).names, fit, mixture=mixture)
        for fit in shortlist(connection, mixture, **options)
    ]


def read_winners(
    connection: sqlite3.Connection, steps: list[Mixture], with_names: bool
) -> list[FitCard | None]:
    """Return the first cage at each step of a scan."""
    return [next(iter(ranked_cards(connection, s, with_names, limit=1)), None) for s in steps]


def leads_of(steps: list[Mixture], winners: list[FitCard | None]) -> list[Lead]:
    """Divide a scan into the stretches that have one winner."""
    leads = []
    for _, group in groupby(zip(steps, winners, strict=True), lambda at: at[1] and at[1].cage):
        own_steps, cards = zip(*group, strict=True)
        best = max(filter(None, cards), key=lambda card: card.fit.chance or 0, default=None)
        leads.append(Lead(list(own_steps), best))
    return leads


def strains_by_size(connection: sqlite3.Connection, mixture: Mixture) -> list[dict[str, Any]]:
    """Count a mixture's cages by size and strain, to the nearest half degree. None is no fit."""
    rows = connection.execute(
        "select size, round(2 * strain) / 2 as strain, count(*) as cages from fits "
        "cross join cages on cages.id = cage where mixture = ? group by 1, 2 order by 1, 2",
        [mixture.id],
    )
    return [dict(row) for row in rows]


def fits_with_mixtures(connection: sqlite3.Connection, cage: Cage) -> list[dict[str, Any]]:
    """Return each mixture of a cage's base with the figures of its fit, or with None for them.

    `smiles` is the set of its blocks, or None unless all are molecules.
    """
    if not has_mixtures(connection):
        return []
    fitted = connection.execute("select mixture from fits where cage = ?", [cage.id])
    rows = connection.execute(
        f"select id as mixture_id, name as mixture, scan, angle, {', '.join(OWN_COLUMNS)}, "
        f"{chance_sql(connection, {key for (key,) in fitted})} as chance, "
        f"{_state_sql(connection)} as state, cage is not null as tried, blocks "
        "from mixtures left join fits on mixture = id and cage = ? where base = ? order by id",
        [cage.id, cage.base.name],
    )
    found, records = [dict(row) for row in rows], records_of(connection, cage)
    for row in found:
        smiles = {block.get("smiles") for block in json.loads(row.pop("blocks")).values()}
        row["smiles"] = None if None in smiles else smiles
        row["molecule"] = records.get(row["mixture_id"])
    return found


def stored_poses(
    connection: sqlite3.Connection, mixture: Mixture, cage: Cage
) -> tuple[tuple[Pose, ...] | None, float]:
    """Return the poses of a fit, or None if they are not stored, and its cavity."""
    row = connection.execute(
        "select poses, cavity from fits where mixture = ? and cage = ? and strain is not null",
        [mixture.id, cage.id],
    ).fetchone()
    if row is None:
        raise NotFoundError("No such fit", f"This cage has no fit to the mixture {mixture.name}.")
    poses = unpack_poses(row["poses"], mixture, cage.map.motifs)
    if poses is None and row["poses"] is not None:
        raise CatalogueError(f"a fit of cage {cage.id} is damaged: `cages verify` audits the file")
    return poses, row["cavity"]


def _state_sql(connection: sqlite3.Connection) -> str:
    """Return SQL for a mixture's state. Format 2 filled in `covered` when it finished."""
    if connection.execute("pragma user_version").fetchone()[0] >= 3:
        return "state"
    return "case when covered is null then 'unfinished' else 'finished' end"


def screen_notices(request: PageRequest, screens: Iterable[StoredScreen]) -> list[str]:
    """Say which of these screens are unfinished, and how to finish them."""
    return list(filter(None, (screen_notice(screen, request.file_name) for screen in screens)))


def screens_with(connection: sqlite3.Connection, mixture: Mixture) -> list[str]:
    """Return the names of the screens that a mixture is part of."""
    query = (
        "select distinct name from screen_mixtures join screens on screens.id = screen "
        "where mixture = ? and position is not null"
    )
    rows = connection.execute(query, [mixture.id]) if has_format_3(connection) else ()
    return [name for (name,) in rows]
