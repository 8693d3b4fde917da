"""Cells of any table or query on a catalogue: signatures drawn, and values written out."""

import json
import re
import sqlite3
import time
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import filterfalse
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from datasette.database import Database
from markupsafe import Markup

from cage_catalog.errors import InputError
from cage_catalog.model.base import Base
from cage_catalog.model.signature import ALPHABET, CHECK_DIGITS, PREFIX, decode
from cage_catalog.store.bases import read_bases
from cage_catalog.store.mixtures import find_mixture, has_mixtures
from cage_catalog.text.mixtures import is_lettered, mixture_formula
from datasette_cages.display.values import FORMATTED_COLUMNS, typeset, value_text
from datasette_cages.web.links import Links, pick_key

T = TypeVar("T")

_SIGNATURE = re.compile(f"{PREFIX}[{ALPHABET}]{{{CHECK_DIGITS + 1},}}")
# The hook is not told of the request, so a short-lived cache lets a page's cells share reads.
_FRESH_SECONDS = 1.0
_recent: WeakKeyDictionary[Database, dict[object, tuple[float, Any]]] = WeakKeyDictionary()

_LINK = Markup('<a class="signature" href="{page}" title="{signature}">{signature}</a>')
_VALUE = Markup('<span class="cage-value" title="{stored}">{text}</span>')
_PICTURE = Markup(
    '<div class="cell-drawing"><a href="{page}"><img src="{picture}" width="112" height="112" '
    'loading="lazy" alt="Drawing of cage"><span class="signature">{caption}</span></a>'
    '<label class="pick" title="Pick to compare"><input type="checkbox" name="cage" value="{key}" '
    'form="picked" aria-label="Pick {caption} to compare"></label></div>'
)


def render(db: Database, links: Links, table: str | None, row: Any, column: str, value: Any) -> Any:
    """Return a cell's markup, a coroutine that gives it, or None to leave it to Datasette."""
    if isinstance(value, str) and _SIGNATURE.fullmatch(value):
        return _signature_cell(db, links, table == "cages", row, value)
    if column == "cage" and table in ("fits", "molecules"):
        return _fitted_cage_cell(db, links, row, value)
    if column == "formula":
        return _formula_cell(db, row, value)
    if column in FORMATTED_COLUMNS and isinstance(value, Hashable):
        return _plain_cell(column, value)
    return None


async def _signature_cell(
    db: Database, links: Links, in_cages: bool, row: Any, signature: str
) -> Markup | None:
    bases = _named_in(row, await _recently(db, read_bases))
    base = bases[0].name if in_cages and len(bases) == 1 else _owner(signature, tuple(bases))
    if base is None:
        return None
    if in_cages:  # that table has a column of drawings already
        return _LINK.format(page=links.cage(base, signature), signature=signature)
    return _picture(links, base, signature, await _mixture_in(db, row, base), signature)


async def _fitted_cage_cell(db: Database, links: Links, row: Any, value: Any) -> Markup | None:
    """Link to the cage as the row's mixture makes it, where Datasette would link to the row."""
    cage_id = _without_label(value)
    found = await db.execute("select base, signature from cages where id = ?", [cage_id])
    if not found.rows:
        return None
    base, signature = found.first()
    return _picture(links, base, signature, await _mixture_in(db, row, base), cage_id)


def _picture(
    links: Links, base: str, signature: str, mixture: str | None, caption: object
) -> Markup:
    return _PICTURE.format(
        page=links.cage(base, signature, mixture),
        picture=links.thumbnail(base, signature),
        key=pick_key(base, signature, mixture),
        caption=caption,
    )


async def _mixture_in(db: Database, row: Any, base: str) -> str | None:
    """Return the name of the mixture of this base whose name or id is in the column `mixture`."""
    if "mixture" not in list(row.keys()):
        return None
    return (await _recently(db, _mixture_names)).get((base, _without_label(row["mixture"])))


def _without_label(value: object) -> object:
    """Return a cell's stored value. For a foreign key, Datasette pairs it with a label."""
    return value["value"] if isinstance(value, dict) else value


def _mixture_names(connection: sqlite3.Connection) -> dict[tuple[str, object], str]:
    query = "select base, id, name from mixtures"
    rows = connection.execute(query) if has_mixtures(connection) else ()
    return {(row["base"], row[key]): row["name"] for row in rows for key in ("id", "name")}


async def _formula_cell(db: Database, row: Any, value: Any) -> Markup | None:
    bases = _named_in(row, await _recently(db, read_bases))
    # Only where the blocks are not lettered does their order depend on the mixture.
    for base in filterfalse(is_lettered, bases):
        if (name := await _mixture_in(db, row, base.name)) and value_text("formula", value, [base]):
            text = mixture_formula(await _recently(db, find_mixture, name), json.loads(value))
            return _VALUE.format(stored=value, text=text)
    return _value_cell("formula", value, bases)


@lru_cache(maxsize=4096, typed=True)
def _plain_cell(column: str, value: object) -> Markup | None:
    return _value_cell(column, value, [])


def _value_cell(column: str, value: object, bases: list[Base]) -> Markup | None:
    text = value_text(column, value, bases)
    return None if text is None else _VALUE.format(stored=value, text=typeset(column, text))


async def _recently(db: Database, reader: Callable[..., T], *arguments: str) -> T:
    """Return `reader(connection, *arguments)`, which may have been read a moment ago."""
    recent, key = _recent.setdefault(db, {}), (reader, arguments)
    if key not in recent or time.monotonic() - recent[key][0] > _FRESH_SECONDS:
        recent[key] = time.monotonic(), await db.execute_fn(lambda c: reader(c, *arguments))
    value: T = recent[key][1]
    return value


def _named_in(row: Iterable[Any], bases: Mapping[str, Base]) -> list[Base]:
    """Return the bases that any cell of the row names, or all of them if none does."""
    names = dict.fromkeys(value for value in row if isinstance(value, str) and value in bases)
    return [bases[name] for name in names or bases]


@lru_cache(maxsize=1024)
def _owner(signature: str, bases: tuple[Base, ...]) -> str | None:
    """Find the one base that the signature can belong to. Its check digits rule out the others."""
    owners = []
    for base in bases:
        with suppress(InputError):
            owners.append(decode(base, signature).base.name)
    return owners[0] if len(owners) == 1 else None
