"""The saved queries on the view `candidates`. A blank parameter takes its default."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from cage_catalog.parsing.options import read_real


class ScreenQuery(NamedTuple):
    """A question about the likely cages of one screen, or of all if `screen` is blank."""

    title: str
    description: str
    #: The numbers that it takes, each with its default.
    defaults: dict[str, float]
    condition: str
    order: str

    def canned(self) -> dict[str, Any]:
        """Return the query as Datasette takes it."""
        numbers = {name: f"cast(:{name} as real)" for name in self.defaults}
        sql = _SQL.format(condition=self.condition.format(**numbers), order=self.order)
        parameters = ["screen", *self.defaults]
        return {
            "title": self.title,
            "description": self.description,
            "params": parameters,
            "sql": sql,
        }


_SQL = """\
select signature, blocks, formula, shape, chance, point_group, cavity, "window", volume, mass,
  screen, mixture, base
from candidates
where :screen in ('', screen) and verdict != 'nothing closes'
  and {condition}
order by {order}"""
_LIKELY = "chance >= {min_chance}"

SCREEN_QUERIES = {
    "likely_tetrahedra": ScreenQuery(
        "Likely tetrahedra",
        "The tetrahedra with a good chance and a cavity in a range, in Å.",
        {"min_chance": 0.5, "min_cavity": 6, "max_cavity": 8},
        f"shape = 'tetrahedron' and {_LIKELY}\n"
        "  and cavity between {min_cavity} and {max_cavity}",
        "chance desc",
    ),
    "largest_cavities": ScreenQuery(
        "Largest cavities",
        "The cages with a good chance, the widest cavity first.",
        {"min_chance": 0.5},
        f"{_LIKELY} and cavity is not null",
        "cavity desc",
    ),
    "narrow_windows": ScreenQuery(
        "Room behind narrow windows",
        "The cages with a good chance that could trap a guest: the most volume behind a window "
        "of at most this many Å.",
        {"min_chance": 0.5, "max_window": 4},
        f'{_LIKELY} and "window" <= {{max_window}}',
        "volume desc",
    ),
    "close_calls": ScreenQuery(
        "Close calls",
        "The rivals in each mixture that has no clear product.",
        {},
        "verdict = 'close call'",
        "screen, position, rank",
    ),
}


def parameter_values(query: str, typed: Mapping[str, str]) -> dict[str, str]:
    """Read the numbers of a query, and write them in the one form that its SQL reads."""
    return {
        name: f"{read_real(typed.get(name, '').strip() or default, name):g}"
        for name, default in SCREEN_QUERIES[query].defaults.items()
    }
