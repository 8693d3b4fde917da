"""Check the tables of screens: each row against its lists, and against its mixture."""

import json
import sqlite3
from collections.abc import Iterator, Mapping

from cage_catalog.store.blocks import DAMAGE
from cage_catalog.store.connect import has_format_3
from cage_ingest.audit.findings import Findings, Scope, differs, shown

_VERDICTS = ("clear", "close call", "nothing closes")
#: The name and the SMILES of each entry, by screen, list and position.
_Entries = Mapping[tuple[object, ...], tuple[object, object]]


def check_screens(connection: sqlite3.Connection, scope: Scope, findings: Findings) -> None:
    """Check every screen. They have no one base or size, so a narrower audit leaves them out."""
    if not has_format_3(connection) or not scope.is_everything:
        return
    lists: dict[object, int] = {}
    for row in connection.execute("SELECT * FROM screens"):
        lists[row["id"]] = len(_parsed(row["lists"], list) or ())
        for column, kind in (("lists", list), ("settings", dict)):
            if _parsed(row[column], kind) is None:
                findings.add("screens", "cannot be read", row["id"], column=column)
    entries: dict[tuple[object, ...], tuple[object, object]] = {}
    for row in connection.execute("SELECT rowid AS id, * FROM screen_blocks"):
        entries[row["screen"], row["list"], row["position"]] = row["name"], row["smiles"]
        if row["list"] not in range(1, lists.get(row["screen"], 0) + 1):
            findings.add("screen_blocks", "no screen has this list", row["id"], column="list")
        if _parsed(row["columns"], dict) is None:
            findings.add("screen_blocks", "cannot be read", row["id"], column="columns")
    last: dict[object, int] = {}
    for row in connection.execute(
        "SELECT mix.*, mixtures.id AS mixed FROM screen_mixtures AS mix "
        "LEFT JOIN mixtures ON mixtures.id = mixture ORDER BY screen, position"
    ):
        faults = list(_result_faults(row))
        if row["screen"] not in lists:
            faults.append(("screen", f"no screen has the id {shown(row['screen'])}"))
        elif row["position"] is not None:
            faults += _entry_faults(row, entries, lists[row["screen"]])
            expected = last.get(row["screen"], 0) + 1
            if row["position"] != expected:
                faults.append(("position", differs(row["position"], expected)))
            last[row["screen"]] = row["position"] if isinstance(row["position"], int) else expected
        for column, problem in faults:
            findings.add("screen_mixtures", problem, row["id"], column=column)


def _entry_faults(row: sqlite3.Row, entries: _Entries, lists: int) -> Iterator[tuple[str, str]]:
    try:
        found = [entries[row["screen"], *at] for at in enumerate(json.loads(row["entries"]), 1)]
    except DAMAGE:
        found = []
    if not found or len(found) != lists:
        yield "entries", f"is {shown(row['entries'])}, which is not one entry of each list"
        return
    names, smiles = map(list, zip(*found, strict=True))
    for column, expected in (("blocks", names), ("smiles", smiles if all(smiles) else None)):
        if _parsed(row[column], list) != expected:
            yield column, differs(row[column], expected)


def _result_faults(row: sqlite3.Row) -> Iterator[tuple[str, str]]:
    if row["verdict"] not in ((None,) if row["mixture"] is None else _VERDICTS):
        yield "verdict", f"is {shown(row['verdict'])}, with the mixture {shown(row['mixture'])}"
    if row["mixture"] is not None and row["mixed"] is None:
        yield "mixture", f"no mixture has the id {shown(row['mixture'])}"


def _parsed(text: object, kind: type) -> list[object] | dict[str, object] | None:
    """Return a column's JSON if it is of this kind."""
    try:
        value = json.loads(text) if isinstance(text, str) else None
    except DAMAGE:
        return None
    return value if isinstance(value, list | dict) and isinstance(value, kind) else None
