"""The page of a screen, with its twins in JSON, CSV and SDF."""

import sqlite3
from typing import Any

from datasette import Response

from cage_catalog.errors import CatalogueError
from cage_catalog.parsing.options import read_whole
from cage_catalog.store import screens
from cage_catalog.store.screens import StoredScreen
from datasette_cages.pages.measures import asked_guest
from datasette_cages.pictures.plots import CHANCE_AXIS, Frame, linear_axis
from datasette_cages.reading.predictions import SCREEN_TABLES, screen_notices
from datasette_cages.screens import candidates, downloads, grid
from datasette_cages.screens.candidates import NOTHING_CLOSES, Candidate, Test
from datasette_cages.screens.queries import SCREEN_QUERIES
from datasette_cages.web.errors import NotFoundError
from datasette_cages.web.request import PageRequest, safe_name

_PAGE_SIZE = 40


async def screen_page(request: PageRequest) -> Response:
    """Show the screen that the path names, with the candidates that pass the filters."""
    await request.require(*SCREEN_TABLES)
    screen, problems = await request.read(_find, request.part("name")), list[str]()
    guest = await asked_guest(request, problems, screen.guest)
    rows = await request.read(candidates.read_candidates, screen, guest)
    tests: list[Test] = []
    with request.noting(problems):
        tests += candidates.read_tests(request, screen, guest is not None)
    order = request.args.get("sort") or ("guest" if request.args.get("guest") else "chance")
    passing = [] if problems else [row for row in rows if all(t.passes(row) for t in tests)]
    chosen = candidates.in_order(passing, order)
    if request.format in ("csv", "sdf"):
        return _download(request, screen, chosen)
    lists = await request.read(screens.read_lists, screen)
    combinations = await request.read(screens.read_combinations, screen.id)
    if request.format:
        return request.json(
            {
                **screen._asdict(),
                "state": "unfinished" if screen.done < screen.mixtures else "finished",
                "entries": [[entry._asdict() for entry in entries] for entries in lists],
                "combinations": [combination._asdict() for combination in combinations],
                "candidates": chosen,
            }
        )
    colours, winners = grid.kind_colours(rows), [row for row in rows if row["rank"] == 1]
    closing = [row for row in winners if row["verdict"] != NOTHING_CLOSES]
    looks = grid.colouring(request.args.get("colour") or "winner", closing, colours)
    positions = {row["position"] for row in chosen} if tests else range(len(combinations) + 1)
    start = _PAGE_SIZE * (read_whole(request.args.get("page") or 1, "page", 1) - 1)
    context = {
        "screen": screen,
        "link": request.link,
        "unfinished": screen_notices(request, [screen]),
        "unread": [entry for entries in lists for entry in entries if entry.problem],
        "failed": _failed(lists, combinations),
        "grid": grid.grid_of(lists, combinations, winners, looks, positions),
        "colourings": grid.COLOURINGS,
        "legend": looks.legend,
        "plot": _plot(rows, chosen, colours),
        "guest": guest,
        "usual_fill": candidates.USUAL_FILL,
        "problems": problems,
        "tests": tests,
        "facets": candidates.facets(request, screen, chosen),
        "orders": {key: key == order for key in (*candidates.MEASURES, *["guest"] * bool(guest))},
        "rows": chosen[start : start + _PAGE_SIZE],
        "page": start // _PAGE_SIZE + 1,
        "has_next": start + _PAGE_SIZE < len(chosen),
        "count": len(chosen),
        "built": sum(row["cavity"] is not None for row in chosen),
        "queries": SCREEN_QUERIES,
        "alternate_url_json": request.link(path=f"{request.links.screen(screen.name)}.json"),
    }
    return await request.render("screen", context)


def _find(connection: sqlite3.Connection, name: str) -> StoredScreen:
    try:
        screens.screen_id(connection, name)
    except CatalogueError:
        message = f"This catalogue has no screen {name[:100]}. The home page lists those it has."
        raise NotFoundError("No such screen", message) from None
    return screens.find_screen(connection, name)


def _download(request: PageRequest, screen: StoredScreen, rows: list[Candidate]) -> Response:
    stem = f"screen-{safe_name(screen.name)}" + "-unfinished" * (screen.done < screen.mixtures)
    if request.format == "csv":
        return request.file(downloads.csv_text(rows), "text/csv; charset=utf-8", f"{stem}.csv")
    entries = downloads.sdf_entries(request, rows)
    return request.stream(entries, "chemical/x-mdl-sdfile", f"{stem}.sdf")


def _failed(
    lists: list[list[screens.Entry]], combinations: list[screens.Combination]
) -> list[screens.Combination]:
    """Return the combinations that have a problem although each of their blocks was read."""
    return [
        each
        for each in combinations
        if each.problem
        and not any(own[at - 1].problem for own, at in zip(lists, each.entries, strict=True))
    ]


def _plot(rows: list[Candidate], chosen: list[Candidate], colours: dict[str, str]) -> Any:
    """Lay out cavity against chance. The axes span all the rows, so filters do not move them."""

    def plotted(some: list[Candidate]) -> list[Candidate]:
        return [r for r in some if r["cavity"] is not None and r["verdict"] != NOTHING_CLOSES]

    cavities = linear_axis("cavity, Å", (row["cavity"] for row in plotted(rows)))
    frame, shown = Frame(CHANCE_AXIS, cavities, width=560, height=420), plotted(chosen)
    marks = [
        (
            frame.x(r["chance"]),
            frame.y(r["cavity"]),
            colours[grid.kind_of(r)],
            grid.summary(r),
            r["mixture"],
        )
        for r in reversed(shown)
    ]
    kinds = set(map(grid.kind_of, shown))
    legend = [(colour, kind) for kind, colour in colours.items() if kind in kinds]
    return {"frame": frame, "marks": marks, "legend": legend}
