"""A screen's candidates, and those of them that a request chooses.

A screen has a few thousand at most, so one query reads them all and the rest is done in memory.
"""

import json
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from cage_catalog.errors import InputError
from cage_catalog.parsing.options import read_flag, read_real
from cage_catalog.store.bases import read_bases
from cage_catalog.store.screens import StoredScreen
from datasette_cages.display.values import formula_shown, value_text
from datasette_cages.web.request import PageRequest

if TYPE_CHECKING:
    from cage_catalog.atoms.guests import Guest

#: A row of the view `candidates` with its JSON read, the `mixture_name`, the formula as `written`
#: with the blocks' letters, a `block_N` for every list, and the fit of any `guest`.
Candidate = dict[str, Any]

NOTHING_CLOSES = "nothing closes"
#: The columns that `min_` and `max_` bound, and that can sort.
MEASURES = ("chance", "cavity", "window", "volume", "mass")
#: A guest is taken to fit if it fills between these percentages of the cavity.
USUAL_FILL = {"min_fill": 40, "max_fill": 70}
_BEST_SHARE = 0.55
_FACETS = {
    "written": "Formula",
    "shape": "Shape",
    "point_group": "Point group",
    "verdict": "Verdict",
    "rank": "Rank in its mixture",
}


class Test(NamedTuple):
    """One filter of a request: its argument, its words, and whether a candidate passes it."""

    argument: str
    typed: str
    label: str
    passes: Callable[[Candidate], bool]


def read_candidates(
    connection: sqlite3.Connection, screen: StoredScreen, guest: "Guest | None"
) -> list[Candidate]:
    """Return every candidate of a screen, in the order of its mixtures and then by rank."""
    bases, loads = read_bases(connection), cache(json.loads)
    written = cache(lambda base, counts: formula_shown(bases[base], loads(counts)))
    query = (
        "select candidates.*, mixtures.name as mixture_name from candidates "
        "cross join mixtures on mixtures.id = mixture where screen = ?"
    )
    cursor = connection.execute(query, [screen.name])
    columns = [column for column, *_ in cursor.description]
    rows = [dict(zip(columns, row, strict=True)) for row in cursor]
    for row in rows:
        row["written"] = written(row["base"], row["formula"])
        for column in ("blocks", "formula", "columns_1", "columns_2"):
            row[column] = loads(row[column] or "{}")
        row |= {f"block_{number}": name for number, name in enumerate(row["blocks"], 1)}
        if guest:
            is_built = row["volume"] is not None
            row["guest"] = guest.in_pores(row["volume"], row["window"]) if is_built else None
    return sorted(rows, key=lambda row: (row["position"], row["rank"]))


def facet_titles(screen: StoredScreen) -> dict[str, str]:
    """Return the heading of each facet, by its column."""
    return _FACETS | {f"block_{number}": title for number, title in enumerate(screen.lists, 1)}


def read_tests(request: PageRequest, screen: StoredScreen, has_guest: bool) -> Iterator[Test]:
    """Read the filters of a request. Raise `InputError` for a value that cannot be read."""
    for column, title in facet_titles(screen).items():
        if typed := request.args.get(_argument(column)):
            yield _equality(column, typed, title)
    for column in MEASURES:
        for side in ("min", "max"):
            if typed := request.args.get(f"{side}_{column}", "").strip():
                yield _bound(side, column, typed)
    if has_guest and (smiles := request.args.get("guest")):
        low, high = (
            read_real(request.args.get(name) or usual, name) for name, usual in USUAL_FILL.items()
        )
        label = f"Guest fills {low:g}% to {high:g}%:"
        yield Test("guest", smiles, label, lambda row: low <= round(100 * _share(row)) <= high)
        if read_flag(typed := request.args.get("passes", ""), "passes"):
            yield Test(
                "passes", typed, "Passes", lambda r: bool(r["guest"] and r["guest"]["passes"])
            )


def in_order(rows: list[Candidate], order: str) -> list[Candidate]:
    """Sort by a measure, the greatest first, or by how well the `guest` fills the cavity.

    A chance assumes that some cage forms, so mixtures in which nothing closes come last.
    """
    if order not in (*MEASURES, "guest"):
        raise InputError(f"candidates are sorted by {', '.join(MEASURES)} or guest")

    def key(row: Candidate) -> tuple[bool, float]:
        value = abs(_share(row) - _BEST_SHARE) if order == "guest" else -(row[order] or 0)
        return row["verdict"] == NOTHING_CLOSES, value

    return sorted(rows, key=key)


def facets(request: PageRequest, screen: StoredScreen, rows: list[Candidate]) -> list[Any]:
    """Count the rows by each facet, in the form of Datasette's own facets."""

    def entry(column: str, value: Any, count: int) -> dict[str, Any]:
        argument = _argument(column)
        selected = request.args.get(argument) == str(value)
        link = request.link(**{"page": None, argument: None if selected else value})
        label = value_text(column, value) or value
        return {"label": label, "count": count, "selected": selected, "toggle_url": link}

    return [
        {
            "name": column,
            "title": title,
            "results": [
                entry(column, value, count)
                for value, count in Counter(row[column] for row in rows).most_common()
                if value is not None
            ],
        }
        for column, title in facet_titles(screen).items()
    ]


def _argument(column: str) -> str:
    return "formula" if column == "written" else column


def _equality(column: str, typed: str, title: str) -> Test:
    return Test(_argument(column), typed, title, lambda row: str(row[column]) == typed)


def _bound(side: str, column: str, typed: str) -> Test:
    """Return a bound that admits every value that is shown as equal to it."""
    bound, places = read_real(typed.removesuffix("%"), f"{side}_{column}"), 1
    if column == "chance":
        bound, places = bound / 100 if bound > 1 or typed.endswith("%") else bound, 2
    sign, word = (1, "≥") if side == "min" else (-1, "≤")

    def passes(row: Candidate) -> bool:
        value = row[column]
        return value is not None and max(sign * value, sign * round(value, places)) >= sign * bound

    return Test(f"{side}_{column}", typed, f"{column.capitalize()} {word}", passes)


def _share(row: Candidate) -> float:
    """Return the guest's share of the cavity. It is huge if there is none, or none is known."""
    share: float = (row.get("guest") or {}).get("share") or 1e6
    return share
