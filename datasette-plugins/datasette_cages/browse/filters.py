"""The rows that a request asks for, as SQL, and whether the summary can answer for them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from cage_catalog.errors import InputError
from cage_catalog.model.base import Base
from cage_catalog.model.mixture import Mixture
from cage_catalog.parsing.options import read_sizes
from cage_catalog.store.bases import read_bases
from datasette_cages import internals
from datasette_cages.display.columns import SUMMARISED
from datasette_cages.reading.conditions import Conditions, base_name
from datasette_cages.reading.coverage import Scope
from datasette_cages.web.request import PageRequest


class Term(NamedTuple):
    """One filter of a query string, such as `sparsity__gte=0.4`."""

    argument: str
    typed: str
    column: str
    lookup: str
    #: The value as the pages show it: `2/5`.
    text: str


@dataclass(frozen=True)
class RowFilter:
    """All the filters of one request."""

    #: For Datasette's filter form.
    form: internals.Filters
    terms: list[Term]
    where: str
    params: dict[str, Any]
    #: The part of `where` that means the same on the table `profiles` as on `cages`.
    profiles: str
    scope: Scope
    #: What other plugins say of the conditions that they add.
    remarks: list[str]
    bases: list[Base]
    #: Why some values could not be read.
    problems: list[str]
    #: The mixture that the cages must fit.
    mixture: Mixture | None = None

    @property
    def summarised(self) -> bool:
        """Return whether the table `profiles` can answer for every filter."""
        return self.profiles == self.where

    def narrowed(self, condition: str, summarised: bool = False, scope: str = "1") -> "RowFilter":
        """Add a condition on the rows, with one on the bases and sizes where it can hold."""
        return replace(
            self,
            where=_both(self.where, condition),
            profiles=_both(self.profiles, condition) if summarised else self.profiles,
            scope=replace(self.scope, conditions=[*self.scope.conditions, scope]),
        )

    @property
    def description(self) -> str:
        """Return the filters in words, as in `where size = 5`."""
        return str(self.form.human_description_en(extra=self.remarks))


def is_filter(argument: str) -> bool:
    """Return whether Datasette takes this argument of a query string for a column's filter."""
    return not argument.startswith("_") or "__" in argument


async def read_filter(request: PageRequest, table: str) -> RowFilter:
    """Read the filters on a table's columns. Those that we have no reader for are Datasette's."""
    args, bases = request.args, await request.read(read_bases)
    pairs = sorted((key, value) for key in args if is_filter(key) for value in args.getlist(key))
    form, conditions = internals.Filters(pairs), Conditions(bases)
    columns = set(await request.db.table_columns(table))
    if table == "runs":  # its formula is a filter, which can hold a count of 0
        columns.discard("formula")
    terms, clauses, scopes = [], [], []
    for (argument, typed), (column, lookup, _) in zip(pairs, form.selections(), strict=True):
        ours = conditions.read(column, lookup, typed) if column in columns else None
        clause, text = ours or (_plain_sql(table, column, lookup, typed, conditions.params), typed)
        terms.append(Term(argument, typed, column, lookup, text))
        clauses.append(clause)
        scopes.append(conditions.scope(column, lookup, typed, clause))
    summarised = (c for c, term in zip(clauses, terms, strict=True) if term.column in SUMMARISED)
    return RowFilter(
        form=form,
        terms=terms,
        where=" and ".join(clauses) or "1",
        params=conditions.params,
        profiles=" and ".join(summarised) or "1",
        scope=Scope(scopes, conditions.params, *_named(terms, bases)),
        remarks=[],
        bases=[*bases.values()],
        problems=conditions.problems,
    )


def _both(where: str, condition: str) -> str:
    return condition if where == "1" else f"{where} and {condition}"


def _named(terms: list[Term], bases: Mapping[str, Base]) -> tuple[str | None, list[int]]:
    """Return the base and the sizes that the filters name outright."""
    typed = {term.column: term.typed for term in terms if term.lookup == "exact"}
    base = base_name(bases, typed["base"]) if "base" in typed else None
    with suppress(InputError, KeyError):
        return base, list(read_sizes(typed["size"]))
    return base, []


def _plain_sql(table: str, column: str, lookup: str, typed: str, params: dict[str, Any]) -> str:
    """Return Datasette's SQL for a filter, and add to `params`. Refuse what SQLite cannot take."""
    try:
        sql, added = internals.filter_sql(table, column, lookup, typed, len(params))
        for value in added.values():
            if isinstance(value, list | dict):
                raise ValueError("a list can hold only numbers and text")
            if isinstance(value, int) and value.bit_length() > 63:
                raise ValueError("the number is too large")
    except (RecursionError, ValueError) as error:
        raise InputError(f"A filter has a value that cannot be read: {error}") from error
    params |= added
    return sql
