"""What the browse page shows beyond Datasette's table."""

from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from cage_catalog.errors import InputError
from cage_catalog.parsing.options import read_flag
from cage_catalog.store.molecules import observed_records
from datasette_cages.browse.cage_filter import typed_options
from datasette_cages.browse.filters import RowFilter, is_filter
from datasette_cages.display.columns import COLUMNS
from datasette_cages.display.values import typeset
from datasette_cages.reading import predictions
from datasette_cages.reading.cards import read_cards
from datasette_cages.reading.coverage import partial_sizes
from datasette_cages.reading.selection import OPTIONS
from datasette_cages.web.request import PageRequest

_ORDERS = (
    ("Sturdiest", "_sort_desc", "sparsity"),
    ("Most symmetric", "_sort_desc", "symmetry_order"),
    ("Widest entrance", "_sort_desc", "entrance"),
    ("Fewest classes", "_sort", "class_count"),
    ("Largest", "_sort_desc", "size"),
)
#: Next to the drawing comes what a chemist chooses by. Other columns follow in the table's order.
_LEADING = ("id", "base", "size", "formula", "sparsity", "faces", "point_group", "chiral")
_TRAILING = ("signature", "mirror_signature", "classes", "profile")
_MIXTURES_SUGGESTED = 100
#: Servers refuse a much longer address. The SQL for a ring lists ids, and can be far longer.
_LONGEST_LINK = 8000


async def page_context(
    request: PageRequest, row_filter: RowFilter, built_in: dict[str, Any]
) -> dict[str, Any]:
    """Return what our template needs on top of the `built_in` context that Datasette made."""
    args = request.args
    ids = [int(row["id"]) for row in built_in["display_rows"]]
    cards = await request.read(read_cards, ids, await request.may_view("names"))
    query, mixture = built_in["query"], row_filter.mixture
    if mixture:
        cards = await request.read(predictions.with_fits, mixture, cards)
    elif await request.may_view("molecules"):
        records = await request.read(observed_records)
        cards = [replace(card, observed=records.get(card.cage.id or 0)) for card in cards]
    edit_link = f"{request.links.home()}?{urlencode({**query['params'], 'sql': query['sql']})}"
    return {
        **await _option_controls(request),
        "mixture": mixture,
        "unfinished": predictions.unfinished_notices(request, [mixture]),
        "edit_sql_link": edit_link if len(edit_link) <= _LONGEST_LINK else None,
        "cage_links": request.links,
        "filters": row_filter.form,
        "form_hidden_args": [
            (key, value)
            for key in args
            if not is_filter(key) and key != "_next"
            for value in args.getlist(key)
        ],
        "display_columns": sorted(built_in["display_columns"], key=lambda c: _place(c["name"])),
        "cards": {card.cage.id: card for card in cards},
        "gallery": args.get("_view") == "gallery",
        "view_links": {
            "table": request.link(_view=None, _next=args.get("_next")),
            "gallery": request.link(_view="gallery", _next=args.get("_next")),
        },
        "all_values_link": request.link(_facet_size="max"),
        "whole_csv": whole_csv_link(request),
        "page_csv": request.link(path=_csv_path(request), _next=args.get("_next"), _dl="on"),
        "first_page_link": request.link() if args.get("_next") else None,
        "orders": _orders(request, built_in),
        "chips": _chips(request, row_filter),
        "partial": await request.read(partial_sizes, row_filter.scope),
    }


def whole_csv_link(request: PageRequest) -> str:
    """Return the address of every row that a table's filters select, as CSV."""
    return request.link(path=_csv_path(request), _stream="on", _size="max", _dl="on")


def _csv_path(request: PageRequest) -> str:
    return f"{request.links.table(request.part('table'))}.csv"


async def _option_controls(request: PageRequest) -> dict[str, Any]:
    """Return the context of the form for the options of `select`."""
    names = []
    if await request.may_view(*predictions.TABLES):
        names = await request.read(predictions.newest_names, _MIXTURES_SUGGESTED)
    typed, own = typed_options(request), {"_next", *(f"_{name}" for name in OPTIONS)}
    return {
        "options": OPTIONS,
        "typed": typed,
        "switched_on": [name for name, text in typed.items() if _is_on(text)],
        "mixture_names": names,
        "other_arguments": [a for a in parse_qsl(request.http.query_string) if a[0] not in own],
    }


def _is_on(switch: str) -> bool:
    with suppress(InputError):
        return read_flag(switch, "a switch")
    return False


def _place(column: str) -> int:
    order = (*_LEADING, "", *_TRAILING)
    return order.index(column if column in order else "")


def _orders(request: PageRequest, built_in: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        {
            "label": label,
            "link": request.link(add=(argument, column), _sort=None, _sort_desc=None),
            "current": built_in[argument.removeprefix("_")] == column,
        }
        for label, argument, column in _ORDERS
    ]


def _chips(request: PageRequest, row_filter: RowFilter) -> list[dict[str, Any]]:
    """Return each filter in words, with the link that removes it."""
    signs = {key: (sign, bare) for key, sign, bare in row_filter.form.lookups()}
    chips = []
    for term in row_filter.terms:
        sign, bare = signs.get(term.lookup, (term.lookup, False))
        label = COLUMNS[term.column].label if term.column in COLUMNS else term.column
        chips.append(
            {
                "label": label if term.lookup == "exact" else f"{label} {sign}",
                "value": "" if bare else typeset(term.column, term.text),
                "link": request.link(drop=(term.argument, term.typed)),
            }
        )
    for argument, label in (("_name", "Shape"), ("_find", "Matches"), ("_where", "Where")):
        chips += [
            {"label": label, "value": value, "link": request.link(drop=(argument, value))}
            for value in request.args.getlist(argument)
        ]
    for name, text in typed_options(request).items():
        option, link = OPTIONS[name], request.link(**{f"_{name}": None})
        if option.example or _is_on(text):
            chips.append({"label": option.label, "value": option.example and text, "link": link})
    return chips
