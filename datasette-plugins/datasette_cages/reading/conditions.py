"""Turn a filter's typed value into SQL, reading it as `cages select` does."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from cage_catalog.errors import CatalogueError, InputError
from cage_catalog.model.base import Base
from cage_catalog.model.stored_values import faces_json, formula_json
from cage_catalog.parsing import options
from cage_catalog.selection.shared_sql import faces_conditions, sql_text
from cage_catalog.store.lookup import stored_base_name
from cage_catalog.text.display import entrance_text, point_group_text
from datasette_cages.display.columns import SUMMARISED
from datasette_cages.display.values import value_text

_OPERATORS = {"gt": ">", "gte": ">=", "lt": "<", "lte": "<="}
_EQUALITIES = ("exact", "not", "in", "notin")
_SPARSITIES = ("sparsity", "best_sparsity")
_WORDS = ("formula", "faces", "chiral", "point_group")
#: SQL can compare these as they are, as in `size > -1` or `size < 7.5`.
_PLAIN_NUMBER = re.compile(r"-?[0-9]*\.?[0-9]+")


@dataclass
class Conditions:
    """Writes the conditions of one query, and collects their parameters."""

    bases: Mapping[str, Base]
    params: dict[str, Any] = field(default_factory=dict)
    #: Why a value could not be read. It is then compared as it was typed, as Datasette would.
    problems: list[str] = field(default_factory=list)

    def read(self, column: str, lookup: str, typed: str) -> tuple[str, str] | None:
        """Return a filter's SQL and its value as the pages show it, or None if it is not ours."""
        if not typed.strip() or not (column in SUMMARISED or column in _SPARSITIES):
            return None
        if lookup in _OPERATORS:
            low, high, text = self._bounds(column, typed)
            bound = self._bind(low if lookup in ("gte", "lt") else high)
            return f"{column} {_OPERATORS[lookup]} {bound}", text
        if lookup not in _EQUALITIES:
            return None
        values = _members(typed) if lookup.endswith("in") else [typed]
        found = [self._any_of(column, value) or self._equality(column, value) for value in values]
        sql = " or ".join(sql for sql, _ in found) or "0"
        negation = "not " if lookup.startswith("not") else ""
        return f"{negation}({sql})", ", ".join(text for _, text in found)

    def scope(self, column: str, lookup: str, typed: str, sql: str) -> str:
        """Return a condition on base and size for where a filter, whose SQL is given, can hold."""
        if column in ("base", "size"):
            return sql
        if (column, lookup) == ("formula", "exact"):
            with suppress(InputError):
                return formula_scope(json.loads(str(self._stored(column, typed))), whole=True)
        # An id is only ever that of a stored cage.
        return "0" if column == "id" and lookup in ("exact", "in") else "1"

    def _any_of(self, column: str, typed: str) -> tuple[str, str] | None:
        """Return the condition for text that stands for several values, such as the sizes 5-10."""
        with suppress(InputError):
            if column == "size" and not _PLAIN_NUMBER.fullmatch(typed):
                sizes = options.read_sizes(typed)
                return f"size in ({', '.join(map(str, sizes))})", options.sizes_text(sizes)
            if column == "point_group" and len(symbols := options.read_point_groups(typed)) > 1:
                sql = f"point_group in ({', '.join(map(self._bind, symbols))})"
                return sql, ", ".join(map(point_group_text, symbols))
            if column == "faces" and None in (faces := options.read_faces(typed)).values():
                # A missing face size gives NULL, which `not` would leave as NULL.
                return f"coalesce({' and '.join(faces_conditions(faces))}, 0)", typed
        return None

    def _equality(self, column: str, typed: str) -> tuple[str, str]:
        low, high, text = self._bounds(column, typed)
        if low != high:
            return f"{column} between {self._bind(low)} and {self._bind(high)}", text
        # The JSON shows the parameters, and Datasette keeps a whole number as text here.
        return f"{column} = {self._bind(str(low) if isinstance(low, int) else low)}", text

    def _bounds(self, column: str, typed: str) -> tuple[object, object, str]:
        """Return the least and the greatest stored value that is meant, and the text for them."""
        try:
            if column == "entrance":
                low, high = map(float, options.read_entrance(typed))
                return low, high, entrance_text((low + high) / 2)
            value = self._stored(column, typed)
        except InputError as error:
            if not (_PLAIN_NUMBER.fullmatch(typed) and column not in _WORDS):
                self.problems.append(str(error))
            return typed, typed, typed
        return value, value, value_text(column, value, self.bases.values()) or str(value)

    def _stored(self, column: str, typed: str) -> object:
        """Return what the column holds for one typed value."""
        match column:
            case "base":
                return base_name(self.bases, typed)
            case "chiral":
                flag = {"chiral": "1", "achiral": "0"}.get(typed.strip().lower(), typed)
                return int(options.read_flag(flag, "chiral"))
            case "point_group":
                return ",".join(options.read_point_groups(typed))
            case "faces":
                faces = options.read_faces(typed)
                return faces_json({size: count for size, count in faces.items() if count})
            case "formula":
                motifs = sorted({m.name for base in self.bases.values() for m in base.motifs})
                # Only Y4I6 needs the names. Y=4,X=0 is a formula even where no base has an X.
                separated = "=" in typed or ":" in typed
                return formula_json(options.read_formula(typed, None if separated else motifs))
            case _ if column in _SPARSITIES:
                return float(options.read_sparsity(typed))
        return options.read_whole(typed, column)

    def _bind(self, value: object) -> str:
        """Add a parameter. They are numbered as Datasette's are, so `_where` can use them."""
        name = f"p{len(self.params)}"
        self.params[name] = value
        return f":{name}"


def formula_scope(counts: Mapping[str, int], whole: bool) -> str:
    """Return a condition on base and size for these counts. If `whole`, no other motif occurs."""
    needed = [sql_text(motif) for motif, count in counts.items() if count]
    bases = [f"base in (select base from motifs where name = {motif})" for motif in needed]
    return " and ".join([*bases, f"size {'=' if whole else '>='} {sum(counts.values())}"])


def base_name(bases: Mapping[str, Base], typed: str) -> str:
    """Return the stored name of a base in any case. An unknown name stays, and matches nothing."""
    with suppress(CatalogueError):
        return stored_base_name(bases, typed)
    return typed


def _members(typed: str) -> list[str]:
    """Split a list as Datasette does: it is JSON, or has commas between its members."""
    if not typed.startswith("["):
        return typed.split(",")
    try:
        return [str(member) for member in json.loads(typed)]
    except (RecursionError, ValueError):
        raise InputError("A list that starts with [ must be JSON, such as [5, 10]") from None
