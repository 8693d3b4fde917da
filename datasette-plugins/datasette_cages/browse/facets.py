"""Facets on the table `cages`. Those of the summarised columns come from our own counts."""

import json
from typing import Any

from cage_catalog.text.mixtures import mixture_formula
from datasette_cages import internals
from datasette_cages.browse.counts import CageCounts
from datasette_cages.browse.filters import RowFilter
from datasette_cages.display.columns import FURTHER_FACETS, SUMMARISED
from datasette_cages.display.values import value_text
from datasette_cages.web.request import PageRequest

Facet = dict[str, Any]

_ASCENDING = ("base", "size", "smallest_face", "largest_face", "face_count", "class_count")
_DESCENDING = ("sparsity", "entrance", "symmetry_order")


async def read_facets(
    request: PageRequest, row_filter: RowFilter, counts: CageCounts | None
) -> tuple[dict[str, Facet], list[str], list[Facet]]:
    """Return the facets by name, the names of those that timed out, and suggestions.

    Facets of other columns and types, a plugin's included, run as they do on any table.
    """
    datasette = request.datasette
    built_in = internals.FacetsExcept(
        SUMMARISED,
        ds=datasette,
        request=request.http,
        database=request.db.name,
        table="cages",
        sql=f"select * from cages where {row_filter.where}",
        params=row_filter.params,
        metadata=internals.metadata(datasette, request.db.name, "cages"),
        row_count=counts.total if counts else None,
    )
    others, timed_out = await built_in.results()
    if counts is None:
        return _by_name(others), [*built_in.wanted, *timed_out], []
    ours = [
        _facet(request, row_filter, column, counts.by_value(column), built_in.size)
        | {"hideable": source != "metadata"}
        for column, source in built_in.wanted.items()
    ]
    suggesting = datasette.setting("suggest_facets") and datasette.setting("allow_facet")
    suggestions = [
        {"name": column, "toggle_url": request.absolute(request.link(add=("_facet", column)))}
        for column in (FURTHER_FACETS if suggesting and not request.args.get("_nosuggest") else ())
        if column not in built_in.wanted and len(counts.by_value(column)) > 1
    ]
    return _by_name(ours + others), timed_out, suggestions


def _by_name(facets: list[Facet]) -> dict[str, Facet]:
    named: dict[str, Facet] = {}
    for facet in facets:
        name = facet["name"]
        named[f"{name}_{facet['type']}" if name in named else name] = facet
    return named


def _facet(
    request: PageRequest, row_filter: RowFilter, column: str, counts: dict[Any, int], most: int
) -> Facet:
    values = sorted(counts, reverse=column in _DESCENDING)
    if column not in _ASCENDING + _DESCENDING:
        values.sort(key=lambda value: -counts[value])
    chosen = {term.text: term.typed for term in row_filter.terms if term.argument == column}

    def entry(value: object) -> Facet:
        label = value_text(column, value, row_filter.bases) or value
        typed = chosen.get(str(label))
        if column == "formula" and row_filter.mixture:
            label = mixture_formula(row_filter.mixture, json.loads(str(value)))
        link = request.link(drop=(column, typed)) if typed else request.link(add=(column, value))
        return {
            "value": value,
            "label": label,
            "count": counts[value],
            "toggle_url": request.absolute(link),
            "selected": typed is not None,
        }

    return {
        "name": column,
        "type": "column",
        "toggle_url": request.link(drop=("_facet", column)),
        "results": [entry(value) for value in values[:most]],
        "truncated": len(values) > most,
    }
