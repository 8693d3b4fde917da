"""Datasette's own pages of the other tables, of rows and of queries, with what we add to each."""

from datasette.filters import FilterArguments

from cage_catalog.store.screens import read_screens
from datasette_cages.browse.context import whole_csv_link
from datasette_cages.browse.filters import is_filter, read_filter
from datasette_cages.internals import BuiltInView, Context, ViewResult
from datasette_cages.reading import predictions
from datasette_cages.reading.coverage import Scope, partial_sizes
from datasette_cages.reading.sql_scope import sql_scope, tables_read
from datasette_cages.web.request import PageRequest

#: These can have several rows for each cage, so counting or suggesting facets would time out.
_LONG = ("cage_faces", "cage_motifs")
#: Suggesting facets would take a pass over these for each column.
_WIDE = ("fits", "candidates")
#: The tables with a base or a cage's columns. Their filters read values as in `cages`.
TABLES = ("profiles", "coverage", "runs", "motifs", "names", "named_cages", *_LONG, *_WIDE)
#: The tables that lack rows where a size lacks cages.
_OF_CAGES = {"cages", "profiles", "names"}


async def any_view(
    request: PageRequest, built_in: BuiltInView, result: ViewResult | None = None
) -> ViewResult:
    """Run a built-in view, unless its `result` is given, and add our notices and controls."""
    result = result or await built_in.run()

    async def more(context: Context) -> Context:
        added: Context = {"cage_links": request.links}
        if meanings := context["metadata"].get("columns"):
            # A file of an older format lacks some of the columns that we describe.
            present = {name: meanings[name] for name in context["columns"] if name in meanings}
            added["metadata"] = context["metadata"] | {"columns": present}
        if "next_url" in context and request.datasette.setting("allow_csv_stream"):
            added["whole_csv"] = whole_csv_link(request)
        if (query := context.get("query")) and not context.get("error"):
            tables = await request.read(tables_read, query["sql"], query["params"])
            # A mixture's cages are those that were fitted, so no size is missing from them.
            if tables & _OF_CAGES and "fits" not in tables:
                scope: Scope = context.get("scope") or sql_scope(query["sql"], query["params"])
                added["partial"] = await request.read(partial_sizes, scope)
            if tables & {*predictions.TABLES} and await request.may_view(*predictions.TABLES):
                unfinished = await request.read(predictions.unfinished_mixtures)
                added["unfinished"] = predictions.unfinished_notices(request, unfinished)
            if "screen_mixtures" in tables and await request.may_view(*predictions.SCREEN_TABLES):
                notices = predictions.screen_notices(request, await request.read(read_screens))
                added["unfinished"] = added.get("unfinished", []) + notices
        return added

    result.wrap(more, "cages/built_in.html")
    return result


async def other_table(request: PageRequest, built_in: BuiltInView) -> ViewResult:
    """Run the built-in view of one of `TABLES`, with our SQL for its filters."""
    table = request.part("table")
    await request.require(table)
    row_filter = await read_filter(request, table)
    switches = {"_nosuggest": "1"} | ({} if request.args else {"_nocount": "1"})
    # Isomers make `named_cages` long too, but programs read its count from the JSON.
    is_long = table in _LONG or (table == "named_cages" and not request.format)
    description = [row_filter.description.removeprefix("where ")]
    where = FilterArguments([row_filter.where], row_filter.params, description)
    result = await built_in.run(
        without=[*filter(is_filter, request.args)],
        changed=switches if is_long else {"_nosuggest": "1"} if table in _WIDE else {},
        where=where if row_filter.terms else None,
    )
    result.data["problems"] = row_filter.problems

    async def more(_: Context) -> Context:
        return {
            "filters": row_filter.form,
            # The view `coverage` reads `profiles`, but says by itself what each size holds.
            "scope": Scope(["0"]) if table == "coverage" else row_filter.scope,
        }

    result.extend(more)
    return await any_view(request, built_in, result)
