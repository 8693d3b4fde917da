"""The page of one base: its sizes, and plots of its cages."""

import sqlite3
from typing import Any

from datasette import Response

from cage_catalog.parsing.options import read_whole
from datasette_cages.pages.home import OVERVIEW_TABLES, overview
from datasette_cages.pictures.plots import sparsity_plot
from datasette_cages.reading.coverage import Scope, partial_sizes
from datasette_cages.reading.lookup import stored_base
from datasette_cages.web.request import PageRequest

_PICTURES = 24


async def base_page(request: PageRequest) -> Response:
    """Show a base, with plots of all its cages or of those of one `size`."""
    await request.require(*OVERVIEW_TABLES)
    typed = request.args.get("size")
    size = read_whole(typed, "size") if typed else None
    found = await request.read(_read, request.part("base"), size, await request.may_view("names"))
    base = found["overview"]["base"]
    if request.format:
        about = {"name": base.name, "description": base.description, "notation": base.notation}
        plots = {key: found[key] for key in ("size", "by_sparsity", "by_sparsity_and_entrance")}
        return request.json({**about, "sizes": found["overview"]["sizes"], **plots})
    plot = sparsity_plot(found["by_sparsity_and_entrance"])
    return await request.render("base", {**found, "plot": plot})


def _read(
    connection: sqlite3.Connection, name: str, size: int | None, with_names: bool
) -> dict[str, Any]:
    summary = overview(connection, stored_base(connection, name), with_names, _PICTURES)
    plotted = "base = :base and size = coalesce(:size, size)"
    params = {"base": name, "size": size}

    def counts(columns: str) -> list[dict[str, Any]]:
        rows = connection.execute(
            f"select {columns}, sum(cages) as cages from profiles where {plotted} "
            f"and sparsity is not null group by {columns} order by {columns}",
            params,
        )
        return [dict(row) for row in rows]

    return {
        "overview": summary,
        "size": size,
        "partial": partial_sizes(
            connection, Scope([plotted], params, name, [size] if size else [])
        ),
        "by_sparsity": counts("sparsity"),
        "by_sparsity_and_entrance": counts("sparsity, entrance"),
    }
