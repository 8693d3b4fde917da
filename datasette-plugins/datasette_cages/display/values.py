"""Stored values as a chemist writes them."""

import html
import json
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from markupsafe import Markup

from cage_catalog.model.base import Base
from cage_catalog.text.display import (
    entrance_text,
    faces_text,
    formula_text,
    point_group_text,
    sparsity_text,
)
from cage_catalog.text.mixtures import is_lettered

_SPARSITIES = ("sparsity", "best_sparsity", "min_sparsity")
#: The columns that `value_text` knows.
FORMATTED_COLUMNS = frozenset(
    {*_SPARSITIES, "entrance", "chance", "blocks", "chiral", "point_group", "faces", "formula"}
)

_POINT_GROUP = re.compile(r"[CDSTOI][0-9]*[vhdsi]?")


def value_text(column: str, value: Any, bases: Iterable[Base] = ()) -> str | None:
    """Write a stored value, or return None if it needs no change or is not of that column.

    A formula is ordered by the first of `bases` that has its motifs.
    """
    try:
        match column, value:
            case _, float() | int() if column in _SPARSITIES:
                text = sparsity_text(value)
                # An average, say, is no fraction of ours.
                return text if float(Fraction(text)) == value else None
            case "entrance", float() | int():
                return entrance_text(value)
            case "chance", float() | int() if 0 <= value <= 1:
                return ">99%" if value > 0.99 else "<1%" if value < 0.01 else f"{value:.0%}"
            case "chiral", 0 | 1:
                return "chiral" if value else "achiral"
            case "point_group", str() if _POINT_GROUP.fullmatch(value):
                return point_group_text(value)
            case "blocks", str() if value.startswith('["'):  # the names of a screen's blocks
                return " + ".join(map(str, json.loads(value)))
            case "faces", str():
                return faces_text({int(size): n for size, n in _counts(value).items()})
            case "formula", str():
                return _formula(_counts(value), bases)
    except (OverflowError, RecursionError, ValueError):
        pass
    return None


def typeset(column: str, text: object) -> Markup:
    """Return a value's text as markup. This lowers the d of a point group, which Unicode cannot."""
    escaped = Markup.escape(text)
    if column == "point_group":
        return Markup(re.sub(r"(?<=[T₀-₉])d\b", "<sub>d</sub>", str(escaped)))
    return escaped


def formula_shown(base: Base, counts: Mapping[str, int]) -> str:
    """Write a cage's formula. The blocks of mixtures are lettered, and keep that order."""
    return formula_text(base, counts, base.motifs if is_lettered(base) else ())


def chemical(formula: str, charge: int = 0) -> Markup:
    """Return a molecular formula as markup, with its counts lowered and its charge raised."""
    lowered = Markup(re.sub("(?<=[A-Za-z])[0-9]+", r"<sub>\g<0></sub>", html.escape(formula)))
    sign = f"{abs(charge) if abs(charge) > 1 else ''}{'+' if charge > 0 else '−'}"
    return lowered + Markup("<sup>{}</sup>").format(sign) if charge else lowered


def _counts(text: str) -> dict[str, int]:
    counts = json.loads(text)
    if not (isinstance(counts, dict) and counts and all(type(n) is int for n in counts.values())):
        raise ValueError("not an object of counts")
    return counts


def _formula(counts: dict[str, int], bases: Iterable[Base]) -> str | None:
    for base in bases:
        if counts.keys() <= {motif.name for motif in base.motifs}:
            return formula_shown(base, counts)
    return None
