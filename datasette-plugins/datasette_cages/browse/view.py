"""Datasette's table view of `cages`, with the rows, the count and the facets found by us.

Left to itself, Datasette would scan the table for each of them. So we find the ids of the page,
run the built-in view on just those, and put the true filters back into what it returns.
"""

import sqlite3
from typing import Any

from datasette.filters import FilterArguments

from cage_catalog.errors import InputError
from datasette_cages import internals
from datasette_cages.browse import paging
from datasette_cages.browse.cage_filter import read_cage_filter
from datasette_cages.browse.context import page_context
from datasette_cages.browse.counts import CageCounts, count_cages
from datasette_cages.browse.facets import read_facets
from datasette_cages.browse.filters import RowFilter, is_filter
from datasette_cages.internals import BuiltInView, Context, ViewResult
from datasette_cages.web.request import PageRequest

#: Up to this many cages, the SQL that we offer for editing is quicker by way of their profiles.
_FEW = 50_000


async def cages_table(request: PageRequest, built_in: BuiltInView) -> ViewResult:
    """Compute one page of the table `cages`, with its count and facets."""
    await request.require("cages")
    row_filter = await read_cage_filter(request)
    page = await _page(request, built_in.next_token)
    bare = request.args.get("_shape") in ("array", "object")
    counting, faceting = (not (bare or request.args.get(k)) for k in ("_nocount", "_nofacet"))
    ids, counts = await _find(request, row_filter, page, counting or faceting)
    order = {"_sort_desc" if page.descending else "_sort": page.column}
    result = await built_in.run(
        without=[*filter(is_filter, request.args), "_next", "_where"],
        changed={"_nocount": "1", "_nofacet": "1", **order},
        where=FilterArguments([paging.ids_clause(ids)]),
    )
    data, total = result.data, counts.total if counts else None
    data["filtered_table_rows_count"] = total if counting else None
    data["human_description_en"] = _description(row_filter, page)
    data["query"] = _query(data["columns"], row_filter, page, total)
    data["problems"] = row_filter.problems
    if row_filter.mixture:
        data["state"] = row_filter.mixture.state
    timed_out: list[str] = []
    if faceting:
        facets = await read_facets(request, row_filter, counts)
        data["facet_results"], timed_out, data["suggested_facets"] = facets

    async def more(context: Context) -> Context:
        ours = await page_context(request, row_filter, context)
        return ours | {"facets_timed_out": timed_out}

    result.extend(more, "cages/browse.html")
    return result


async def _page(request: PageRequest, token: str | None) -> paging.Page:
    args, metadata = request.args, internals.metadata(request.datasette, request.db.name, "cages")
    up, down = args.get("_sort"), args.get("_sort_desc")
    if not up and not down:
        up, down = metadata.get("sort"), metadata.get("sort_desc")
    if up and down:
        raise InputError("Cannot use _sort and _sort_desc at the same time")
    if not up and not down:
        down = "sparsity"
    column = down or up
    if column not in await request.db.table_columns("cages"):
        raise InputError(f"Cannot sort table by {column}")
    size = str(args.get("_size") or metadata.get("size"))
    most = request.datasette.setting("max_returned_rows")
    # The built-in view refuses a size that is out of range.
    length = min(int(size), most) if size.isdecimal() and len(size) < 10 else most
    return paging.Page(column, bool(down), paging.read_token(token, column), length + 1)


async def _find(
    request: PageRequest, row_filter: RowFilter, page: paging.Page, counting: bool
) -> tuple[list[int], CageCounts | None]:
    """Find the ids of the page and, if `counting`, the counts of all the selected cages."""
    limit_ms = request.datasette.setting("sql_time_limit_ms")

    def read(connection: sqlite3.Connection) -> tuple[list[int] | None, CageCounts | None]:
        summarised = paging.can_use_summary(row_filter, page)
        return (
            paging.ids_from_summary(connection, row_filter, page) if summarised else None,
            count_cages(connection, request.db, row_filter, limit_ms) if counting else None,
        )

    ids, counts = await request.read(read)
    if ids is None:
        query = paging.rows_query("id", row_filter.where, row_filter.params, page)
        ids = [row[0] for row in await request.db.execute(*query)]
    return ids, counts


def _description(row_filter: RowFilter, page: paging.Page) -> str:
    order = f"sorted by {page.column}{' descending' if page.descending else ''}"
    return f"{row_filter.description} {order}".strip()


def _query(
    columns: list[str], row_filter: RowFilter, page: paging.Page, total: int | None
) -> dict[str, Any]:
    """Return SQL that gives the rows of this page, with its parameters."""
    where = row_filter.where
    if row_filter.summarised and where != "1" and total is not None and total <= _FEW:
        where = f"profile in (select id from profiles as cages where {where})"
    names = ", ".join(map(internals.escape_sqlite, columns))
    sql, params = paging.rows_query(names, where, row_filter.params, page)
    return {"sql": sql, "params": params}
