"""The grid of a screen's mixtures, and the colours that it shares with the plot."""

from collections import Counter
from collections.abc import Callable, Container
from functools import cache
from typing import Any, NamedTuple

from cage_catalog.drawing import palette
from cage_catalog.errors import InputError
from cage_catalog.store.screens import Combination, Entry
from datasette_cages.display.values import value_text
from datasette_cages.screens.candidates import NOTHING_CLOSES, Candidate

COLOURINGS = ("winner", "chance", "cavity")
_PALE, _DEEP, _GREY = "#eaf2f8", "#08467a", "#dce2e8"
_STEPS = 20


class Cell(NamedTuple):
    """One mixture of the grid. `mixture` is its id, or None if it has no prediction."""

    mixture: int | None
    text: str
    title: str
    style: str = ""
    #: Whether the filters leave none of its candidates.
    is_faded: bool = False


class Colouring(NamedTuple):
    """How cells show their winners: each one's colour and text, and a legend of the same pairs."""

    look: Callable[[Candidate], tuple[str, str]]
    legend: list[tuple[str, str]]


def kind_of(row: Candidate) -> str:
    """Name the kind of cage that a candidate is, such as `A₄B₆ tetrahedron`."""
    return f"{row['written']} {row['shape'] or ''}".strip()


def kind_colours(rows: list[Candidate]) -> dict[str, str]:
    """Give each kind of cage a colour. The kinds that win most often get the clearest."""
    wins = Counter(kind_of(row) for row in rows if row["rank"] == 1)
    kinds = dict.fromkeys([*dict(wins.most_common()), *map(kind_of, rows)])
    return {kind: palette.class_colour(index) for index, kind in enumerate(kinds)}


def colouring(name: str, winners: list[Candidate], colours: dict[str, str]) -> Colouring:
    """Return one of the `COLOURINGS`. Each cell has a text too, so none relies on colour alone."""
    if name not in COLOURINGS:
        raise InputError(f"a grid is coloured by {', '.join(COLOURINGS)}")
    if name == "winner":
        winning = set(map(kind_of, winners))
        return Colouring(
            lambda row: (colours[kind_of(row)], "+".join(map(str, row["formula"].values()))),
            [(colour, kind) for kind, colour in colours.items() if kind in winning],
        )
    most = max([1.0, *(row[name] or 0 for row in winners)])
    shades = [palette.mix(_PALE, _DEEP, step / _STEPS) for step in range(_STEPS + 1)]

    def look(value: float | None) -> tuple[str, str]:
        if value is None:
            return _GREY, "?"
        return shades[round(_STEPS * max(value, 0) / most)], value_text(
            name, value
        ) or f"{value:.1f}"

    unit = " Å" * (name == "cavity")
    legend = [(colour, text + unit) for colour, text in map(look, (0, most / 2, most))]
    return Colouring(lambda row: look(row[name]), legend)


def grid_of(
    lists: list[list[Entry]],
    combinations: list[Combination],
    winners: list[Candidate],
    looks: Colouring,
    chosen: Container[int],
) -> dict[str, Any]:
    """Lay the mixtures out. `chosen` has the positions of those that the filters leave.

    The second longest list makes the columns, and each combination of the others makes a row.
    """
    longest_first = sorted(range(len(lists)), key=lambda number: -len(lists[number]))
    across = longest_first[1] if len(lists) > 1 else None
    columns = [Entry("", None, None, None, {})] if across is None else lists[across]
    down = [n for n, own in enumerate(lists) if n != across and (own[1:] or n == longest_first[0])]
    by_position = {row["position"]: row for row in winners}
    rows: dict[tuple[int, ...], list[Cell | None]] = {}
    for each in combinations:
        cells = rows.setdefault(tuple(each.entries[n] for n in down), [None] * len(columns))
        cell = _cell(each, by_position.get(each.position), looks, each.position not in chosen)
        cells[0 if across is None else each.entries[across] - 1] = cell
    return {
        "columns": columns,
        "rows": [
            ([lists[n][at - 1] for n, at in zip(down, key, strict=True)], cells)
            for key, cells in sorted(rows.items())
        ],
    }


def _cell(each: Combination, winner: Candidate | None, looks: Colouring, is_faded: bool) -> Cell:
    blocks = " + ".join(each.blocks)
    if each.problem:
        return Cell(None, "×", f"{blocks}: {each.problem}")
    if each.mixture is None:
        return Cell(None, "…", f"{blocks}: not predicted yet")
    if winner is None or each.verdict == NOTHING_CLOSES:
        return Cell(each.mixture, "–", f"{blocks}: {NOTHING_CLOSES}", _style(_GREY), is_faded)
    colour, text = looks.look(winner)
    return Cell(each.mixture, text, summary(winner), _style(colour), is_faded)


def summary(row: Candidate) -> str:
    """Describe a candidate in one line."""
    cavity = "" if row["cavity"] is None else f", cavity {row['cavity']:.1f} Å"
    chance = value_text("chance", row["chance"])
    return f"{' + '.join(row['blocks'])}: {kind_of(row)}, {chance}{cavity}"


@cache
def _style(colour: str) -> str:
    return f"background:{colour};color:{palette.ink(colour)}"
