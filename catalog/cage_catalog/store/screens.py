"""Read the tables of screens. A file of format 1 or 2 lacks them, and so has no screens."""

import json
import shlex
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from cage_catalog.errors import CatalogueError
from cage_catalog.store.blocks import DAMAGE
from cage_catalog.store.connect import has_format_3
from cage_catalog.text.messages import place, quoted, suggestion, warn

#: SQL for whether a row of `screen_mixtures` has an answer: a problem, or a whole prediction.
IS_DONE = (
    "(problem IS NOT NULL OR EXISTS "
    "(SELECT 1 FROM mixtures WHERE mixtures.id = mixture AND state = 'finished'))"
)


class StoredScreen(NamedTuple):
    """A row of `screens`, with the numbers of its mixtures: all, done, and with a problem."""

    id: int
    name: str
    lists: list[str]
    settings: dict[str, object]
    guest: str | None
    command: str
    mixtures: int
    done: int
    problems: int


class Entry(NamedTuple):
    """One block of a list. It has either a `smiles` or a `problem`."""

    name: str
    smiles: str | None
    file: str | None
    line: int | None
    columns: Mapping[str, object]
    problem: str | None = None

    @property
    def place(self) -> str:
        """Return where the entry stands, such as `diamines.csv, line 3`, or "" if it was typed."""
        return place(self.file or "", self.line)


class Combination(NamedTuple):
    """A row of `screen_mixtures`. `entries` has its position in each list, from 1."""

    position: int
    entries: list[int]
    blocks: list[str]
    mixture: int | None
    verdict: str | None
    problem: str | None


def read_screens(connection: sqlite3.Connection) -> list[StoredScreen]:
    """Return every screen, the oldest first."""
    query = (
        "SELECT screens.id, name, lists, settings, guest, command, count(position), "
        f"count(CASE WHEN {IS_DONE} THEN 1 END), count(problem) FROM screens "
        "LEFT JOIN screen_mixtures ON screen = screens.id AND position IS NOT NULL "
        "GROUP BY screens.id"
    )
    rows = connection.execute(query) if has_format_3(connection) else ()
    with _reading():
        return [
            StoredScreen(key, name, list(json.loads(lists)), dict(json.loads(settings)), *rest)
            for key, name, lists, settings, *rest in rows
        ]


def find_screen(connection: sqlite3.Connection, wanted: str | int) -> StoredScreen:
    """Return the screen with this name or, failing that, this id."""
    key = screen_id(connection, wanted)
    return next(screen for screen in read_screens(connection) if screen.id == key)


def screen_id(connection: sqlite3.Connection, wanted: str | int) -> int:
    """Return the id of the screen with this name or id, even if its row is damaged."""
    rows = connection.execute("SELECT name, id FROM screens") if has_format_3(connection) else ()
    named = {str(name): int(key) for name, key in rows}
    by_id, text = {str(key): key for key in named.values()}, str(wanted).strip()
    if found := named.get(text) or by_id.get(text):
        return found
    known = f"There are: {', '.join(named)}" if named else "`cages screen` makes one"
    raise CatalogueError(
        f"no screen has the name or id {quoted(text)}.{suggestion(text, named)} {known}"
    )


def read_lists(connection: sqlite3.Connection, screen: StoredScreen) -> list[list[Entry]]:
    """Return the entries of each of a screen's lists."""
    lists: list[list[Entry]] = [[] for _ in screen.lists]
    rows = connection.execute(
        "SELECT list, name, smiles, file, line, columns, problem FROM screen_blocks "
        "WHERE screen = ? ORDER BY list, position",
        (screen.id,),
    )
    with _reading():
        for number, name, smiles, file, line, columns, problem in rows:
            entry = Entry(name, smiles, file, line, dict(json.loads(columns)), problem)
            lists[number - 1].append(entry)
    return lists


def read_combinations(connection: sqlite3.Connection, screen: int) -> list[Combination]:
    """Return the rows of the screen with this id, in order."""
    rows = connection.execute(
        "SELECT position, entries, blocks, mixture, verdict, problem FROM screen_mixtures "
        "WHERE screen = ? AND position IS NOT NULL ORDER BY position",
        (screen,),
    )
    with _reading():
        return [
            Combination(position, list(json.loads(entries)), list(json.loads(blocks)), *rest)
            for position, entries, blocks, *rest in rows
        ]


def screened_mixtures(connection: sqlite3.Connection) -> set[int]:
    """Return the ids of the mixtures that only screens have asked for."""
    query = "SELECT id FROM mixtures WHERE command GLOB 'cages screen*'"
    return {key for (key,) in connection.execute(query)} if has_format_3(connection) else set()


def screen_notice(screen: StoredScreen, path: object) -> str | None:
    """Say that a screen is unfinished and how to finish it, or return None if it is finished."""
    if screen.done >= screen.mixtures:
        return None
    command = str(screen.command).replace(" DB ", f" {shlex.quote(str(path))} ", 1)
    return (
        f"Screen {screen.name} is unfinished, with {screen.done:,} of {screen.mixtures:,} "
        f"mixtures done. To finish it, run again: {command}"
    )


def warn_unfinished_screens(connection: sqlite3.Connection, path: object) -> None:
    """Warn of each screen that has mixtures left to predict."""
    for screen in read_screens(connection):
        if notice := screen_notice(screen, path):
            warn("", notice)


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise CatalogueError("a screen is damaged: `cages verify` audits the file") from error
