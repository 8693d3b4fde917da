"""The table `mixtures`. A file of format 1 lacks it, and so has no mixtures."""

import json
import math
import sqlite3
from collections.abc import Container
from dataclasses import replace
from itertools import count
from typing import Any

from cage_catalog.errors import CatalogueError
from cage_catalog.model.base import Base
from cage_catalog.model.mixture import (
    DEFAULT_CREDIT,
    MODEL_VERSION,
    Component,
    Mixture,
    components_of,
)
from cage_catalog.model.stored_values import compact_json
from cage_catalog.store.bases import read_bases
from cage_catalog.store.blocks import (
    DAMAGE,
    find_block,
    forms_as_json,
    forms_from_json,
    read_block,
    with_tuples,
    write_forms,
)
from cage_catalog.store.connect import has_format_3
from cage_catalog.text.messages import quoted, suggestion, warn
from cage_catalog.text.mixtures import unfinished_notice

#: The fields of a motif that belong to the mixture, each with its value when it is not given.
_CHEMISTRY: dict[str, Any] = {
    "smiles": None,
    "groups": (),
    "angle": None,
    "span": None,
    "tips": (),
    "directions": (),
}
_NAMES_LISTED = 8
_ALSO = ". Also "


def has_mixtures(connection: sqlite3.Connection) -> bool:
    """Return whether the file has the tables of predictions."""
    query = "SELECT 1 FROM sqlite_master WHERE name = 'mixtures'"
    return connection.execute(query).fetchone() is not None


def read_scan(connection: sqlite3.Connection, scan: str) -> list[Mixture]:
    """Return the steps of a scan, by ascending angle."""
    return _read(connection, "WHERE scan = ? ORDER BY angle", scan)


def find_mixture(connection: sqlite3.Connection, wanted: str | int) -> Mixture:
    """Return the mixture with this name or, failing that, this id."""
    text = str(wanted).strip().encode(errors="replace").decode()
    found = _read(connection, "WHERE name = ?", text) if isinstance(wanted, str) else []
    found = found or _read(connection, "WHERE id = ?1 AND CAST(id AS TEXT) = ?1", text)
    if found:
        return found[0]
    if steps := read_scan(connection, text):
        raise CatalogueError(f"{text} is a scan: name one of its steps, such as {steps[0].name!r}")
    names = {row["id"]: str(row["name"]) for row in mixture_rows(connection, "ORDER BY id")}
    if not names:
        raise CatalogueError("the catalogue has no mixtures: `cages predict` makes one")
    listed = [f"\n  {number}  {name}" for number, name in names.items()]
    raise CatalogueError(
        f"no mixture has the name or id {quoted(text)}.{suggestion(text, names.values())} "
        f"The newest are:{''.join(listed[-_NAMES_LISTED:])}"
    )


def write_mixtures(
    connection: sqlite3.Connection, mixtures: list[Mixture], *, named: bool
) -> list[Mixture]:
    """Store a mixture, or all the steps of a scan, and return them with their ids.

    One with the same blocks and settings is reused with its fits. No other is ever overwritten:
    if the name is taken, a number is added to it, or the mixture is refused if the user `named` it.
    Only the same mixture as an earlier release fitted it gives up its name, and is kept.
    """
    if named:
        check_name(connection, mixtures)
    for _, component in components_of(mixtures[0]):  # a scan varies no molecule
        if component.key:
            write_forms(connection, component.key, component.forms)
    title = mixtures[0].scan or mixtures[0].name
    if named and _is_outdated(connection, mixtures[0]):
        _set_aside(connection, title)
    for number in count(1):
        numbered = title if number == 1 else f"{title} ({number})"
        steps = [_retitled(mixture, title, numbered) for mixture in mixtures]
        if _has_room(connection, steps, named):
            break
    ids = [_twin(connection, step, named) or _insert(connection, step) for step in steps]
    for number, step in zip(ids, steps, strict=True):  # they say how this spelling was read
        notes = compact_json(step.notes)
        connection.execute("UPDATE mixtures SET notes = ? WHERE id = ?", (notes, number))
    return [find_mixture(connection, number) for number in ids]


def check_name(connection: sqlite3.Connection, mixtures: list[Mixture]) -> None:
    """Refuse a mixture or a scan whose name the catalogue uses for a different one."""
    if not has_mixtures(connection) or _is_outdated(connection, mixtures[0]):
        return
    if not _has_room(connection, mixtures, True):
        raise CatalogueError(
            f"the name {mixtures[0].scan or mixtures[0].name} is taken by a mixture with other "
            "blocks or settings, or from another release: choose another with --name"
        )


def set_state(connection: sqlite3.Connection, mixture: Mixture, state: str, command: str) -> None:
    """Record that a mixture is `finished` or `unfinished`, and the command that fits it."""
    query = "UPDATE mixtures SET state = ?, command = ? WHERE id = ?"
    connection.execute(query, (state, command or None, mixture.id))


def add_coverage(
    connection: sqlite3.Connection, mixture: Mixture, covered: str, cages: Container[int]
) -> None:
    """Record that the cages with these ids, which `covered` describes, have been dealt with."""
    fitted = connection.execute("SELECT cage FROM fits WHERE mixture = ?", (mixture.id,)).fetchall()
    if any(cage not in cages for (cage,) in fitted):
        earlier = (mixture.covered or "").split(_ALSO)
        covered = _ALSO.join(dict.fromkeys(filter(None, [*earlier, covered])))
    connection.execute("UPDATE mixtures SET covered = ? WHERE id = ?", (covered, mixture.id))


def row_state(row: sqlite3.Row) -> str:
    """Return the state of a row of `mixtures`. Format 2 filled in `covered` when it finished."""
    return str(dict(row).get("state") or ("finished" if row["covered"] else "unfinished"))


def warn_unfinished(
    connection: sqlite3.Connection, path: object, names: Container[str] | None = None
) -> None:
    """Warn of each unfinished mixture or scan: of those with these names, or of all."""
    rows = mixture_rows(connection, "ORDER BY id")
    wanted = [row for row in rows if names is None or row["name"] in names]
    unfinished = [row["id"] for row in wanted if row_state(row) != "finished"]
    notices = (unfinished_notice(find_mixture(connection, key), str(path)) for key in unfinished)
    for notice in dict.fromkeys(filter(None, notices)):
        warn("", notice)


def mixture_rows(connection: sqlite3.Connection, clause: str, *values: object) -> list[sqlite3.Row]:
    """Return the rows that an SQL clause picks."""
    if not has_mixtures(connection):
        return []
    cursor = connection.cursor()
    cursor.row_factory = sqlite3.Row
    return cursor.execute(f"SELECT * FROM mixtures {clause}", values).fetchall()


def mixture_from_row(connection: sqlite3.Connection, base: Base, row: sqlite3.Row) -> Mixture:
    """Read a row of `mixtures`. A damaged one raises one of `DAMAGE`."""
    blocks, notes, geometries = (json.loads(row[key]) for key in ("blocks", "notes", "geometries"))
    motifs, components = [], []
    for motif in base.motifs:
        motifs.append(replace(motif, **(_CHEMISTRY | with_tuples(blocks[motif.name]))))
        held = geometries[motif.name]  # the id of a block, or else the forms themselves
        key, forms = (
            read_block(connection, held) if isinstance(held, int) else (None, forms_from_json(held))
        )
        if {len(ports) for form in forms for ports in (form.tips, form.directions)} != {
            motif.degree
        }:
            raise ValueError(f"the forms of motif {motif.name} do not have its ports")
        components.append(Component(forms, tuple(notes[motif.name]), key))
    columns, credit = dict(row), float(row["credit"])
    ratio = tuple((k, float(v)) for k, v in json.loads(columns.get("ratio") or "{}").items())
    if not all(0 < amount < math.inf for _, amount in ratio):
        raise ValueError("the ratio has an amount that is not positive")
    return Mixture(
        base=replace(base, motifs=tuple(motifs)),
        _components=tuple(components),
        credit=credit,
        state=row_state(row),
        command=str(columns.get("command") or "") or None,
        ranking=columns.get("ranking") or ("chance" if credit == DEFAULT_CREDIT else "score"),
        ratio=ratio,
        **{key: row[key] for key in ("name", "scan", "angle", "covered", "id")},
    )


def _read(connection: sqlite3.Connection, clause: str, *values: object) -> list[Mixture]:
    rows = mixture_rows(connection, clause, *values)
    bases, mixtures = read_bases(connection) if rows else {}, []
    for row in rows:
        try:
            mixtures.append(mixture_from_row(connection, bases[row["base"]], row))
        except DAMAGE as error:
            raise CatalogueError(
                f"the row of mixture {row['id']} is damaged: `cages verify` audits the file"
            ) from error
    return mixtures


def _identity(connection: sqlite3.Connection, mixture: Mixture) -> dict[str, object]:
    """Return the columns on which a mixture's fits depend, and its place in a scan."""
    blocks, geometries = {}, dict[str, object]()
    for motif, component in components_of(mixture):
        given = {key: getattr(motif, key) for key in _CHEMISTRY}
        blocks[motif.name] = {key: got for key, got in given.items() if got != _CHEMISTRY[key]}
        key, forms = component.key, component.forms
        geometries[motif.name] = find_block(connection, key, forms) if key else forms_as_json(forms)
    return {
        "base": mixture.base.name,
        "blocks": compact_json(blocks),
        "geometries": compact_json(geometries),
        "credit": mixture.credit,
        "ranking": mixture.ranking,
        "ratio": compact_json(dict(mixture.ratio)) if mixture.ratio else None,
        "model": MODEL_VERSION,
        "scan": mixture.scan,
        "angle": mixture.angle,
    }


def _twin(connection: sqlite3.Connection, mixture: Mixture, named: bool) -> int | None:
    """Return the id of a stored mixture with the same blocks, settings and chosen name."""
    columns = _identity(connection, mixture) | ({"name": mixture.name} if named else {})
    if not has_format_3(connection):  # it has yet to migrate
        if mixture.ratio or (mixture.ranking == "chance") != (mixture.credit == DEFAULT_CREDIT):
            return None
        del columns["ranking"], columns["ratio"]
    where = " AND ".join(f"{column} IS :{column}" for column in columns)
    found: int | None = connection.execute(
        f"SELECT min(id) FROM mixtures WHERE {where}", columns
    ).fetchone()[0]
    return found


def _has_room(connection: sqlite3.Connection, mixtures: list[Mixture], named: bool) -> bool:
    """Return whether each mixture is stored already, or has a name that is free."""
    query = "SELECT 1 FROM mixtures WHERE name IN (:name, :scan) OR scan IN (:name, :scan)"
    return all(
        _twin(connection, mixture, named)
        or not connection.execute(query, {"name": mixture.name, "scan": mixture.scan}).fetchone()
        for mixture in mixtures
    )


def _is_outdated(connection: sqlite3.Connection, mixture: Mixture) -> bool:
    """Return whether a mixture's name is that of the same request, with other conformers."""

    def request(one: Mixture) -> tuple[object, ...]:
        return one.base.name, one.base.motifs, one.credit, one.ranking, one.ratio, one.scan

    holders = map(request, _read(connection, "WHERE name = ?", mixture.name))
    return request(mixture) in holders and not _twin(connection, mixture, True)


def _set_aside(connection: sqlite3.Connection, title: str) -> None:
    """Give a mixture, or each step of a scan, a name that says that it is an earlier fit."""
    taken = {row[key] for row in mixture_rows(connection, "") for key in ("name", "scan")}
    names = (f"{title} (earlier fit{f' {number}' * (number > 1)})" for number in count(1))
    new = next(name for name in names if name not in taken)
    connection.execute(
        "UPDATE mixtures SET name = ?2 || substr(name, length(?1) + 1), "
        "scan = CASE WHEN scan NOT NULL THEN ?2 END WHERE ?1 IN (name, scan)",
        (title, new),
    )
    warn("", f"{title} is fitted anew. What an earlier release found is kept as {quoted(new)}")


def _retitled(mixture: Mixture, old: str, new: str) -> Mixture:
    return replace(mixture, name=mixture.name.replace(old, new, 1), scan=mixture.scan and new)


def _insert(connection: sqlite3.Connection, mixture: Mixture) -> int:
    columns = _identity(connection, mixture) | {
        "name": mixture.name,
        "notes": compact_json(mixture.notes),
    }
    names, marks = ", ".join(columns), ", ".join(f":{column}" for column in columns)
    cursor = connection.execute(f"INSERT INTO mixtures ({names}) VALUES ({marks})", columns)
    assert cursor.lastrowid is not None
    return cursor.lastrowid
