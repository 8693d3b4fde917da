"""A saved query as a form and a gallery."""

from collections.abc import Mapping

from cage_catalog.model.base import Base
from cage_catalog.parsing import options
from cage_catalog.store.bases import read_bases
from datasette_cages.internals import BuiltInView, Context, ViewResult
from datasette_cages.reading.cards import read_cards
from datasette_cages.reading.conditions import base_name
from datasette_cages.reading.coverage import Scope, partial_sizes
from datasette_cages.saved.queries import QUERIES, Parameter
from datasette_cages.web.request import PageRequest

_MOST = 10**9


async def saved_query(request: PageRequest, built_in: BuiltInView) -> ViewResult:
    """Run a saved query, with its parameters read as `cages select` reads them."""
    name = request.part("table")
    query, bases = QUERIES[name], await request.read(read_bases)
    typed = {p.name: request.args.get(p.name, "").strip() for p in query.parameters}
    values = {p.name: typed[p.name] and _read(p, typed[p.name], bases) for p in query.parameters}
    if query.is_set and request.format == "csv" and not values["limit"]:
        values["limit"] = str(_MOST)  # only a page needs the default limit
    result = await built_in.run(changed=values)
    limits = [int(values["limit"] or p.default or 0) for p in query.parameters if p.name == "limit"]
    scope, csv = _scope(values["base"], values.get("size", "")), f"{request.links.table(name)}.csv"

    async def more(context: Context) -> Context:
        ids = [row["id"] for row in context["rows"]]
        return {
            "cage_links": request.links,
            "saved": query,
            "saved_queries": QUERIES,
            "typed": typed | {"base": values["base"]},
            "full": len(ids) in limits,
            "bases": list(bases),
            "partial": await request.read(partial_sizes, scope),
            "whole_csv": request.link(path=csv, limit=_MOST, _dl="on"),
            "cards": await request.read(read_cards, ids, await request.may_view("names")),
        }

    result.extend(more, "cages/saved.html")
    return result


def _read(parameter: Parameter, typed: str, bases: Mapping[str, Base]) -> str:
    """Read a value as `cages select` does, and write it in the one form that the SQL reads."""
    match parameter.kind:
        case "base":
            return base_name(bases, typed)
        case "sizes" if typed.isdecimal():  # one that is out of range just matches nothing
            return str(options.read_whole(typed, parameter.name))
        case "sizes":
            return ",".join(map(str, options.read_sizes(typed)))
        case "sparsity":
            return str(options.read_sparsity(typed))
        case "entrance":
            return str(options.read_entrance(typed).low)
    return str(options.read_whole(typed, parameter.name, most=_MOST))


def _scope(base: str, sizes: str) -> Scope:
    """Return the scope of a query, given its parameters as `_read` wrote them."""
    conditions = [":base in ('', base)", f"size in ({sizes})" if sizes else "1"]
    return Scope(conditions, {"base": base}, base or None, [int(s) for s in sizes.split(",") if s])
