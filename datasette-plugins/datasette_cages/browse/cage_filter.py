"""The filters that only the table `cages` has: shapes, searches and the options of `select`."""

from dataclasses import replace

from cage_catalog.errors import InputError
from cage_catalog.selection.criteria import Criteria
from cage_catalog.selection.shared_sql import formula_conditions
from datasette_cages import internals
from datasette_cages.browse.filters import RowFilter, read_filter
from datasette_cages.reading import predictions, selection
from datasette_cages.reading.conditions import formula_scope
from datasette_cages.reading.search import Search
from datasette_cages.reading.shapes import named_shapes, shape_condition, shape_sizes
from datasette_cages.web.errors import NotFoundError
from datasette_cages.web.request import PageRequest

#: Decoding cages is slower than SQL, so it has this long even where a query has less.
_SEARCH_MS = 20_000


async def read_cage_filter(request: PageRequest) -> RowFilter:
    """Read the filters on the table `cages`: on its columns, from `_where` and plugins, and ours.

    An option that cannot be read raises `InputError`, except on a page. That lists the problem and
    no cage, so that the visitor can mend it in the form.
    """
    found = await _with_names(request, await _with_plugins(request))
    if not (typed := typed_options(request)):
        return found
    if any(selection.OPTIONS[name].of_fit for name in typed):
        await request.require(*predictions.TABLES)
    if "observed" in typed:
        await request.require("molecules")
    try:
        criteria = await request.read(selection.read_options, typed)
    except (InputError, NotFoundError) as error:
        if request.format:
            raise
        problems = [*found.problems, str(error).removesuffix(".")]
        return replace(found.narrowed("0", summarised=True, scope="0"), problems=problems)
    return await _with_options(request, found, criteria)


def typed_options(request: PageRequest) -> dict[str, str]:
    """Return the text of each option of `select` that is given. Several values make a list."""
    given = {name: request.args.getlist(f"_{name}") for name in selection.OPTIONS}
    typed = {name: ", ".join(filter(str.strip, values)) for name, values in given.items()}
    return {name: text for name, text in typed.items() if text}


async def _with_plugins(request: PageRequest) -> RowFilter:
    found = await read_filter(request, "cages")
    for added in await internals.plugin_filters(request.datasette, request.http, request.db):
        for clause in added.where_clauses:
            found = found.narrowed(f"({clause})")
        remarks = [*found.remarks, *added.human_descriptions]
        found = replace(found, params=found.params | added.params, remarks=remarks)
    columns = {term.column for term in found.terms}
    if "signature" in columns and "base" not in columns:  # this lets SQLite use the unique index
        found = found.narrowed("base in (select name from bases)")
    return found


async def _with_names(request: PageRequest, found: RowFilter) -> RowFilter:
    for name in request.args.getlist("_name"):
        await request.require("names")
        shapes = named_shapes(name)
        found = found.narrowed(shape_condition(shapes), scope=shape_sizes(shapes))
    for text in request.args.getlist("_find"):
        search = Search.of(text, await request.may_view("names"))
        found = found.narrowed(search.condition, scope=search.sizes)
    return found


async def _with_options(request: PageRequest, found: RowFilter, criteria: Criteria) -> RowFilter:
    """Add the options of `select`. The last two choose among the cages that pass all the others."""
    for condition in formula_conditions("formula", criteria.formula):
        scope = formula_scope(criteria.formula, whole=False)
        found = found.narrowed(condition, summarised=True, scope=scope)
    if criteria.observed:  # these are stored whatever their size holds
        found = found.narrowed(f"id in ({criteria.observed})", scope="0")
    fitted = criteria.mixture is not None
    if fitted or criteria.rings or criteria.environments:
        limit_ms = max(_SEARCH_MS, request.datasette.setting("sql_time_limit_ms"))
        arguments = request.db, criteria, found.profiles, found.params
        condition = await request.read_within(limit_ms, selection.selected_cages, *arguments)
        # A mixture's cages are those that were fitted, so no size is missing from them.
        found = found.narrowed(condition, scope="0" if fitted else "1")
        found = replace(found, mixture=criteria.mixture)
    rivals, summarised = found.where, found.summarised
    if criteria.pareto:
        front = selection.on_pareto_front(rivals, "profiles" if summarised else "cages")
        found = found.narrowed(front, summarised=summarised)
    if criteria.mirror_once and not fitted:
        found = found.narrowed(selection.one_of_each_pair(rivals))
    return found
