"""Write a screen's lists and combinations to the file, and keep track of what is left to do."""

import json
import math
import sqlite3
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations_with_replacement, count, product
from typing import NamedTuple

from cage_catalog.errors import CatalogueError
from cage_catalog.model.base import MAX_NAME_LENGTH
from cage_catalog.model.stored_values import compact_json
from cage_catalog.store.screens import IS_DONE
from cage_ingest.screens.lists import BlockList

_RESULT = "mixture, verdict, problem, timeout"


class Pending(NamedTuple):
    """A mixture to predict, with the names in the first row that has it."""

    smiles: list[str]
    names: list[str]


class Result(NamedTuple):
    """The columns of `screen_mixtures` that a prediction fills in."""

    mixture: int | None = None
    verdict: str | None = None
    problem: str | None = None
    timeout: float | None = None


def count_combinations(lists: Sequence[BlockList]) -> int:
    """Count what `_combinations` yields."""
    repeats = Counter(_first_equal(lists))
    return math.prod(math.comb(len(lists[i].entries) + k - 1, k) for i, k in repeats.items())


def write_screen(
    connection: sqlite3.Connection,
    name: str | None,
    lists: Sequence[BlockList],
    settings: Mapping[str, object],
    guest: str | None,
    command: str,
) -> int:
    """Store a screen or bring it up to date with its lists, and return its id.

    A combination that any screen has predicted under the same settings keeps that result.
    """
    columns = {
        "lists": compact_json([each.title for each in lists]),
        "settings": json.dumps(settings, sort_keys=True),
        "guest": guest,
        "command": command,
    }
    columns["name"] = _choose_name(connection, name, lists, columns)
    connection.execute(
        "INSERT INTO screens (name, lists, settings, guest, command) "
        "VALUES (:name, :lists, :settings, :guest, :command) ON CONFLICT (name) DO UPDATE "
        "SET lists = :lists, settings = :settings, guest = :guest, command = :command",
        columns,
    )
    screen: int = connection.execute(
        "SELECT id FROM screens WHERE name = :name", columns
    ).fetchone()[0]
    connection.execute("DELETE FROM screen_blocks WHERE screen = ?", (screen,))
    connection.executemany(
        "INSERT INTO screen_blocks (screen, list, position, name, smiles, file, line, columns, "
        "problem) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            (
                screen,
                number,
                position,
                e.name,
                e.smiles,
                e.file,
                e.line,
                compact_json(e.columns),
                e.problem,
            )
            for number, each in enumerate(lists, 1)
            for position, e in enumerate(each.entries, 1)
        ),
    )
    _write_combinations(connection, screen, lists, str(columns["settings"]))
    return screen


def _write_combinations(
    connection: sqlite3.Connection, screen: int, lists: Sequence[BlockList], settings: str
) -> None:
    connection.execute("UPDATE screen_mixtures SET position = NULL WHERE screen = ?", (screen,))
    # Another screen's problem is found again, as this one may have other limits.
    earlier = (
        f"SELECT {_RESULT} FROM screen_mixtures CROSS JOIN screens ON screens.id = screen "
        f"WHERE smiles = ? AND settings = ? AND (screen = ? OR problem IS NULL) AND {IS_DONE}"
    )
    for position, places in enumerate(_combinations(lists), 1):
        entries = [each.entries[place] for each, place in zip(lists, places, strict=True)]
        smiles, result = None, Result(problem=next((e.problem for e in entries if e.problem), None))
        if not result.problem:
            smiles = compact_json([entry.smiles for entry in entries])
            result = Result(
                *connection.execute(earlier, (smiles, settings, screen)).fetchone() or ()
            )
        listed = map(compact_json, ([p + 1 for p in places], [entry.name for entry in entries]))
        connection.execute(
            f"INSERT INTO screen_mixtures (screen, position, entries, blocks, smiles, {_RESULT}) "
            "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (screen, position, *listed, smiles, *result),
        )
    connection.execute(
        "DELETE FROM screen_mixtures WHERE screen = ?1 AND position IS NULL AND (mixture IS NULL "
        "OR smiles IN (SELECT smiles FROM screen_mixtures WHERE screen = ?1 AND position > 0))",
        (screen,),
    )


def has_results(connection: sqlite3.Connection, screen: int) -> bool:
    """Tell whether any row of a screen has a prediction."""
    query = "SELECT 1 FROM screen_mixtures WHERE screen = ? AND mixture IS NOT NULL"
    return connection.execute(query, (screen,)).fetchone() is not None


def read_pending(connection: sqlite3.Connection, screen: int, timeout: float) -> list[Pending]:
    """List each mixture that has no answer, or that ran into a shorter limit than `timeout`."""
    rows = connection.execute(
        "SELECT smiles, blocks, min(position) FROM screen_mixtures WHERE screen = ? "
        f"AND position IS NOT NULL AND (NOT {IS_DONE} OR timeout < ?) GROUP BY smiles ORDER BY 3",
        (screen, timeout),
    )
    return [Pending(json.loads(smiles), json.loads(names)) for smiles, names, _ in rows]


def write_result(
    connection: sqlite3.Connection, screen: int, pending: Pending, result: Result
) -> None:
    """Give a result to every row that has these molecules."""
    connection.execute(
        "UPDATE screen_mixtures INDEXED BY screen_mixtures_by_smiles "
        f"SET ({_RESULT}) = (?, ?, ?, ?) WHERE smiles = ? AND screen = ?",
        (*result, compact_json(pending.smiles), screen),
    )


def _combinations(lists: Sequence[BlockList]) -> Iterator[list[int]]:
    """Yield an index into each list. A list that is given twice gives each pair in one order."""
    firsts = _first_equal(lists)
    repeats = Counter(firsts)
    choices = (
        combinations_with_replacement(range(len(lists[i].entries)), k) for i, k in repeats.items()
    )
    for chosen in product(*choices):
        taken = dict(zip(repeats, map(iter, chosen), strict=True))
        yield [next(taken[first]) for first in firsts]


def _first_equal(lists: Sequence[BlockList]) -> list[int]:
    entries = [each.entries for each in lists]
    return list(map(entries.index, entries))


def _choose_name(
    connection: sqlite3.Connection,
    name: str | None,
    lists: Sequence[BlockList],
    columns: Mapping[str, object],
) -> str:
    """Return a name that is free, or is that of an earlier run of this screen."""

    def is_usable(wanted: str) -> bool:
        query = "SELECT id, lists, settings FROM screens WHERE name = ?"
        row = connection.execute(query, (wanted,)).fetchone()
        if not row or not has_results(connection, row["id"]):
            return True
        if row["settings"] != columns["settings"]:
            return False
        # Lists may be renamed or changed, but each must keep its title or one of its molecules.
        query = "SELECT list, smiles FROM screen_blocks WHERE screen = ? AND smiles IS NOT NULL"
        stored, titles = (
            set(map(tuple, connection.execute(query, (row["id"],)))),
            json.loads(row["lists"]),
        )
        return len(titles) == len(lists) and all(
            each.title == title or any((number, e.smiles) in stored for e in each.entries)
            for number, (each, title) in enumerate(zip(lists, titles, strict=True), 1)
        )

    if name is None:
        title = " + ".join(each.title for each in lists)[: MAX_NAME_LENGTH - 10]
        return next(filter(is_usable, (title + f" ({n})" * (n > 1) for n in count(1))))
    if not is_usable(name):
        raise CatalogueError(
            f"the name {name} is taken by a screen with other lists or settings: "
            "choose another with --name, or use `cages remove --screen`"
        )
    return name
