"""Warn where a selection draws on only some of the cages, so that nobody takes it for all."""

import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from cage_catalog.model.base import Base
from cage_catalog.names.lookup import find_known, unknown_name
from cage_catalog.parsing.options import sizes_text
from cage_catalog.selection.conditions import name_condition
from cage_catalog.selection.covering import is_covered
from cage_catalog.selection.criteria import Criteria
from cage_catalog.store.bases import read_bases
from cage_catalog.text.messages import quoted
from cage_catalog.text.mixtures import unfinished_notice

#: A longer list of sizes is summed up by its ends.
_MOST_RANGES = 6


def coverage_text(status: str, complete_for: str | None) -> str:
    """Put a row of the view `coverage` in words."""
    if status == "complete":
        return "complete"
    if status == "filtered":
        return f"filtered: complete only for {complete_for}"
    if status == "heuristic":
        return f"heuristic: complete only for {complete_for}" if complete_for else "heuristic"
    return "unfinished: run the same ingest again"


def gaps(connection: sqlite3.Connection, criteria: Criteria, database: str) -> Iterator[str]:
    """Yield a sentence for each way in which the catalogue may lack cages that would match.

    A mixture's cages are those that were fitted, so none is missing unless it is unfinished.
    """
    if criteria.mixture is None and not criteria.observed:
        stored = read_bases(connection)
        bases = [stored[name] for name in criteria.bases or stored]
        asked = {base.name: _sizes(base, criteria) for base in bases if _has_motifs(base, criteria)}
        yield from _size_gaps(connection, criteria, asked)
    elif criteria.mixture and (notice := unfinished_notice(criteria.mixture, database)):
        yield notice
    yield from _unmatched_names(connection, criteria.names)


def _size_gaps(
    connection: sqlite3.Connection, criteria: Criteria, asked: dict[str, set[int]]
) -> Iterator[str]:
    ingested: dict[str, set[int]] = {name: set() for name in asked}
    partial: dict[tuple[str, str], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for base, size, status, complete_for in connection.execute(
        "SELECT base, size, status, complete_for FROM coverage ORDER BY base, size"
    ).fetchall():
        if base in asked and size in (asked[base] or [size]):
            ingested[base].add(size)
            if status != "complete" and not is_covered(connection, criteria, base, size):
                partial[base, status][coverage_text(status, complete_for)].append(size)
    for (base, status), by_text in partial.items():
        sizes = [size for group in by_text.values() for size in group]
        text = next(iter(by_text)) if len(by_text) == 1 else f"{status}: `cages bases DB` says how"
        yield f"{base} at {_sizes_text(sizes)} is {text}"
    if criteria.bases:
        for base in asked:
            if missing := asked[base] - ingested[base]:
                yield f"{base} has not been ingested at {_sizes_text(missing)}"
    elif missing := set().union(*asked.values()).difference(*ingested.values()):
        yield f"no base has been ingested at {_sizes_text(missing)}"


def _has_motifs(base: Base, criteria: Criteria) -> bool:
    """Tell whether a base has every motif that the formula or the environments call for."""
    needed = {name for name, count in criteria.formula.items() if count}
    needed |= {name for name, allowed in criteria.environments.items() if name and allowed[0]}
    return needed <= {motif.name for motif in base.motifs}


def _sizes(base: Base, criteria: Criteria) -> set[int]:
    """Return the sizes asked for, or none for any. A formula of every motif implies its size."""
    whole = all(motif.name in criteria.formula for motif in base.motifs)
    return set(criteria.sizes or ([sum(criteria.formula.values())] if whole else []))


def _unmatched_names(connection: sqlite3.Connection, names: Sequence[str]) -> Iterator[str]:
    for name in names:
        condition = name_condition([name], "named_cages")
        if connection.execute(f"SELECT 1 FROM named_cages WHERE {condition}").fetchone():
            continue
        absent = f"no stored cage is named {quoted(name)}."
        if "*" in name:
            yield f"{absent} `cages shapes` lists the names"
        elif known := find_known(name):
            sizes = _sizes_text({shape.size for shape in known})
            yield f"{absent} That is a shape of {sizes}, which `cages ingest --shape` adds"
        else:
            yield unknown_name(name)


def _sizes_text(sizes: Collection[int]) -> str:
    text = sizes_text(sizes)
    if text.count(",") >= _MOST_RANGES:
        return f"{len(sizes)} sizes from {min(sizes)} to {max(sizes)}"
    return f"{'sizes' if len(sizes) > 1 else 'size'} {text}"
