"""Read the options of a selection, and check them against the catalogue."""

import re
import sqlite3
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from cage_catalog.errors import InputError
from cage_catalog.model.figures import FIGURES, FIT_COLUMNS
from cage_catalog.model.mixture import Mixture
from cage_catalog.parsing import options
from cage_catalog.parsing.options.values import one_or_many
from cage_catalog.parsing.rings import parse_ring
from cage_catalog.selection.criteria import Criteria
from cage_catalog.store.bases import read_bases
from cage_catalog.store.chances import chance_sql
from cage_catalog.store.connect import has_format_3
from cage_catalog.store.lookup import stored_base_name
from cage_catalog.store.mixtures import find_mixture, mixture_rows
from cage_catalog.text.display import FIT_PLACES

#: Each column that can sort, and whether it descends unless told: the better cages come first.
SORT_KEYS = {
    "sparsity": True,
    "entrance": True,
    "symmetry_order": True,
    "largest_face": True,
    "smallest_face": True,
    "face_count": True,
    "chiral": True,
    "class_count": False,
    "loop_count": False,
    "size": False,
    "base": False,
    "formula": False,
    "point_group": False,
    "signature": False,
    "id": False,
    **{figure.name: figure.more_is_better for figure in FIGURES},
}
_SHORT_KEYS = {"symmetry": "symmetry_order", "classes": "class_count"}
_SORT = re.compile(r"(-?)([a-z_-]+?)(?:[:\s]+(asc|desc))?")
#: The column that each option bounds.
_BOUNDS = {
    "min_sparsity": "sparsity",
    "max_sparsity": "sparsity",
    "min_entrance": "entrance",
    "max_entrance": "entrance",
    "min_face": "smallest_face",
    "max_face": "largest_face",
    "min_classes": "class_count",
    "max_classes": "class_count",
    "min_symmetry": "symmetry_order",
    "min_chance": "chance",
    "max_strain": "strain",
    "max_score": "score",
    "min_cavity": "cavity",
    "max_cavity": "cavity",
    "min_window": "window",
    "max_window": "window",
}


def read_criteria(connection: sqlite3.Connection, given: Mapping[str, Any]) -> Criteria:
    """Read the keywords of `Catalogue.select`."""
    stored = read_bases(connection)
    names = tuple(stored_base_name(stored, base) for base in one_or_many(given["base"]))
    lowest, highest = _read_bounds(given, "min"), _read_bounds(given, "max")
    if options.read_flag(given["no_loops"], "no-loops"):
        highest["loop_count"] = 0
    order = _read_order(given["sort"])
    mixture = None
    if given["mixture"] is not None or {*lowest, *highest, *order} & set(FIT_COLUMNS):
        mixture = read_mixture(connection, given["mixture"])
        if names and mixture.base.name not in names:
            raise InputError(
                f"mixture {mixture.name} is of base {mixture.base.name}, not {', '.join(names)}"
            )
        names = (mixture.base.name,)
    bases = [stored[name] for name in names or stored]
    motifs = sorted({motif.name for base in bases for motif in base.motifs})
    return Criteria(
        bases=names,
        sizes=() if given["size"] is None else tuple(options.read_sizes(given["size"])),
        formula=options.read_formula(given["formula"], motifs),
        faces=options.read_faces(given["faces"]),
        lowest=lowest,
        highest=highest,
        chiral=None if given["chiral"] is None else options.read_flag(given["chiral"], "chiral"),
        point_groups=options.read_point_groups(given["point_group"]),
        names=options.read_names(given["name"]),
        environments=options.read_environments(given["environments"], motifs),
        rings=tuple(parse_ring(text, bases) for text in options.read_words(given["ring"])),
        mixture=mixture,
        chance=chance_sql(connection, [mixture.id] if mixture else []),
        observed=_observed_sql(connection, given.get("observed", False)),
        mirror_once=options.read_flag(given["mirror_once"], "mirror-once"),
        pareto=options.read_flag(given["pareto"], "pareto"),
        order=tuple(order.items()),
        limit=None if given["limit"] is None else options.read_whole(given["limit"], "the limit"),
    )


def _observed_sql(connection: sqlite3.Connection, wanted: object) -> str:
    if not options.read_flag(wanted, "observed"):
        return ""
    stored = has_format_3(connection)
    return "SELECT cage FROM molecules WHERE mixture IS NULL" if stored else "SELECT 0 WHERE 0"


def read_mixture(connection: sqlite3.Connection, wanted: str | int | None) -> Mixture:
    """Find the mixture that is named, or else the catalogue's only one."""
    if wanted is None:
        rows = mixture_rows(connection, "LIMIT 2")
        if len(rows) > 1:
            raise InputError(
                "the figures of a fit depend on the mixture: name one with --mixture. "
                "`cages bases DB` lists them"
            )
        wanted = rows[0]["id"] if rows else ""  # `find_mixture` says that there are none
    return find_mixture(connection, wanted)


def _read_bounds(given: Mapping[str, Any], side: str) -> dict[str, Fraction | float]:
    """Return the bounds of one side, `min` or `max`, by column."""
    return {
        column: _read_bound(given[option], option, column)
        for option, column in _BOUNDS.items()
        if option.startswith(side) and given[option] is not None
    }


def _read_bound(value: object, option: str, column: str) -> Fraction | float:
    """Read a bound. Where values are shown rounded, it admits all that are shown as equal to it."""
    is_lowest, what = option.startswith("min"), option.replace("_", "-")
    if column == "sparsity":
        return options.read_sparsity(value)
    if column == "entrance":
        entrances = options.read_entrance(value)
        return entrances.low if is_lowest else entrances.high
    if column == "chance":
        return _read_chance(value, what)
    if column in FIT_COLUMNS:
        bound, margin = options.read_real(value, what), 0.5 * 0.1**FIT_PLACES
        if bound != round(bound, FIT_PLACES):
            return bound
        return round(bound - margin if is_lowest else bound + margin, FIT_PLACES + 1)
    return options.read_whole(value, what)


def _read_chance(value: object, what: str) -> float:
    is_percent = isinstance(value, str) and value.strip().endswith("%")
    chance = options.read_real(str(value).strip(" %") if is_percent else value, what)
    chance /= 100 if is_percent else 1
    if not 0 <= chance <= 1:
        raise InputError(f"{what} runs from 0 to 1: write 0.1 or 10%, not {value}")
    return chance


def _read_order(value: object) -> dict[str, bool]:
    """Return each column to sort by, with whether it descends."""
    order: dict[str, bool] = {}
    for part in options.read_words(value):
        match = _SORT.fullmatch(part.lower())
        key = match[2].replace("-", "_") if match else ""
        key = _SHORT_KEYS.get(key, key)
        if not match or key not in SORT_KEYS:
            raise InputError(
                f"cannot sort by {part!r}: use {', '.join(SORT_KEYS)}, perhaps with :asc or :desc"
            )
        descending = match[3] == "desc" if match[3] else bool(match[1]) or SORT_KEYS[key]
        order.setdefault(key, descending)
    return order
