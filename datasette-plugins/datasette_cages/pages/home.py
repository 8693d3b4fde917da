"""The home page: Datasette's page of the database, and its index, led by the mixtures."""

import sqlite3
from typing import Any

from datasette import Request
from datasette.app import Datasette

from cage_catalog.model.base import Base
from cage_catalog.store.bases import read_bases
from cage_catalog.store.molecules import observed_records
from cage_catalog.store.screens import StoredScreen, read_screens
from datasette_cages.browse.other_tables import any_view
from datasette_cages.internals import BuiltInView, Context, ViewResult
from datasette_cages.pages.records import blocks_of
from datasette_cages.pages.sql import starting_query
from datasette_cages.reading import predictions
from datasette_cages.reading.cards import read_cards
from datasette_cages.reading.coverage import read_coverage
from datasette_cages.reading.recognise import is_catalogue
from datasette_cages.saved.queries import QUERIES
from datasette_cages.web.links import Links
from datasette_cages.web.request import PageRequest

#: The tables whose content the home page and the page of a base show.
OVERVIEW_TABLES = ("cages", "bases", "motifs", "coverage")
_PICTURES = 8
#: The newest mixtures have pictures. The older ones are only named.
_MIXTURES_SHOWN = 6


async def database_page(request: PageRequest, built_in: BuiltInView) -> ViewResult:
    """Put the mixtures and the bases above Datasette's list of tables."""
    result = await built_in.run()
    if request.args.get("sql"):
        return await any_view(request, built_in, result)
    if not await request.may_view(*OVERVIEW_TABLES):
        return result
    for table in result.data["tables"]:
        if table["name"] == "cages":  # Datasette gives up counting a large table
            count = await request.db.execute("select coalesce(sum(cages), 0) from profiles")
            table["count"] = count.single_value()

    async def more(_: Context) -> Context:
        # Our template has the SQL box. Datasette's would open on the first table of the alphabet.
        return {"catalogue": await _catalogue(request), "allow_execute_sql": False}

    result.extend(more, "cages/database.html")
    return result


async def index_context(datasette: Datasette, http: Request, names: list[str]) -> Context:
    """Return the catalogues among the databases that `/` lists, or nothing if there are none."""
    databases = filter(is_catalogue, map(datasette.get_database, names))
    requests = [PageRequest(datasette, http, db) for db in databases]
    catalogues = [await _catalogue(r) for r in requests if await r.may_view(*OVERVIEW_TABLES)]
    return {"catalogues": catalogues} if catalogues else {}


def overview(
    connection: sqlite3.Connection, base: Base, with_names: bool, most: int
) -> dict[str, Any]:
    """Read a base with its sizes, and the sturdiest cage of each of the `most` fullest."""
    sizes = read_coverage(connection, base.name)
    by_count = sorted((row["cages"], row["size"]) for row in sizes if row["cages"])
    ids = [
        _sturdiest(connection, base.name, size) for size in sorted(s for _, s in by_count[-most:])
    ]
    return {
        "base": base,
        "sizes": sizes,
        "cages": sum(size["cages"] for size in sizes),
        "best": read_cards(connection, ids, with_names),
    }


async def _catalogue(request: PageRequest) -> dict[str, Any]:
    def read(connection: sqlite3.Connection, with_names: bool) -> list[dict[str, Any]]:
        return [
            overview(connection, b, with_names, _PICTURES) for b in read_bases(connection).values()
        ]

    with_names = await request.may_view("names")
    overviews = await request.read(read, with_names)
    allowed = await request.may_view(*predictions.TABLES)
    titles = await request.read(predictions.read_titles) if allowed else []
    unfinished = await request.read(predictions.unfinished_mixtures) if allowed else []
    with_screens = await request.may_view(*predictions.SCREEN_TABLES)
    screens = await request.read(read_screens) if with_screens else []
    observed = await request.read(observed_records) if await request.may_view("molecules") else {}
    newest, older = titles[:_MIXTURES_SHOWN], titles[_MIXTURES_SHOWN:]
    return {
        "mixtures": [await request.read(_mixture, request.links, t, with_names) for t in newest],
        "older_mixtures": older,
        "unfinished": predictions.unfinished_notices(request, unfinished)
        + predictions.screen_notices(request, screens),
        "screens": [(screen, await request.read(_tallies, screen)) for screen in screens[::-1]],
        "observed": len(observed),
        "unfinished_titles": {mixture.scan or mixture.name for mixture in unfinished},
        "name": request.db.name,
        "links": request.links,
        "file": request.file_argument,
        "overviews": overviews,
        "cages": sum(entry["cages"] for entry in overviews),
        "queries": QUERIES,
        "sql": await request.may_run_sql() and await request.read(starting_query),
    }


def _mixture(
    connection: sqlite3.Connection, links: Links, title: str, with_names: bool
) -> dict[str, Any]:
    """Read a mixture's blocks with its first three cages, or a scan's with its winners."""
    steps = predictions.read_steps(connection, title)
    middle = steps[len(steps) // 2]
    entry = {"title": title, "blocks": blocks_of(links, middle), "leads": []}
    if middle.scan != title:
        cards = predictions.ranked_cards(connection, middle, with_names, limit=3, isomers=False)
        return entry | {"cards": cards}
    leads = predictions.leads_of(steps, predictions.read_winners(connection, steps, with_names))
    longest = sorted((lead for lead in leads if lead.best), key=lambda lead: -len(lead.steps))[:3]
    chosen = [lead for lead in leads if lead in longest]
    return entry | {"cards": [lead.best for lead in chosen], "leads": chosen}


def _tallies(connection: sqlite3.Connection, screen: StoredScreen) -> dict[str, dict[str, int]]:
    """Count a screen's mixtures by their verdict, and by the commonest shapes of their winners."""
    verdicts = connection.execute(
        "select coalesce(verdict, case when problem is null then 'to do' else 'a problem' end), "
        "count(*) from screen_mixtures where screen = ? and position is not null "
        "group by 1 order by verdict is null, 1",
        [screen.id],
    )
    shapes = connection.execute(
        "select coalesce(shape, 'unnamed'), count(*) from candidates where screen = ? and rank = 1 "
        "and verdict != 'nothing closes' group by 1 order by 2 desc limit 4",
        [screen.name],
    )
    return {"Verdict": dict(verdicts.fetchall()), "Commonest winners": dict(shapes.fetchall())}


def _sturdiest(connection: sqlite3.Connection, base: str, size: int) -> int:
    row = connection.execute(
        "select min(id) from cages where profile = (select id from profiles "
        "where base = ? and size = ? order by sparsity desc, symmetry_order desc, id limit 1)",
        [base, size],
    ).fetchone()
    return int(row[0] or 0)
