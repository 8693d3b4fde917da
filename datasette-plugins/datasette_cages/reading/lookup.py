"""Look up the base or cage of an address, and say helpfully why it is not there."""

import sqlite3

from cage_catalog.cage import Cage
from cage_catalog.errors import CatalogueError, InputError
from cage_catalog.model.base import Base
from cage_catalog.model.signature import decode, encode
from cage_catalog.store.bases import read_bases
from cage_catalog.store.lookup import find_cage, read_cage
from datasette_cages.reading.search import signature_starts
from datasette_cages.web.errors import NotFoundError
from datasette_cages.web.request import PageRequest

_SUGGESTIONS = 8


async def cage_in_path(request: PageRequest) -> Cage:
    """Read the cage whose base and signature are in the request's path."""
    return await request.read(stored_cage, request.part("base"), request.part("signature"))


def stored_base(connection: sqlite3.Connection, name: str) -> Base:
    """Read a base, or raise `NotFoundError` with the names of the others."""
    bases = read_bases(connection)
    if name not in bases:
        held = ", ".join(bases) or "none"
        raise NotFoundError(
            "No such base", f"This catalogue has no base {name[:100]}. It has {held}."
        )
    return bases[name]


def stored_cage(connection: sqlite3.Connection, base_name: str, signature: str) -> Cage:
    """Read a cage, or raise `NotFoundError` with the reason."""
    base = stored_base(connection, base_name)
    row = connection.execute(
        "select * from cages where base = ? and signature = ?", [base.name, signature]
    ).fetchone()
    if row is None:
        raise _why_missing(connection, base, signature)
    return read_cage({base.name: base}, row)


def cage_with_key(connection: sqlite3.Connection, base_name: str, text: str) -> Cage:
    """Read the cage with this signature or, if no base is named, this id or start of one."""
    if base_name:
        return stored_cage(connection, base_name, text)
    try:
        return find_cage(connection, text)
    except (CatalogueError, InputError):  # their messages speak of commands and flags
        alike = starting_with(connection, text)
    if alike[1:]:
        keys = " or ".join("/".join(cage) for cage in alike[:2])
        message = f"Several cages match “{text[:100]}”. Give one in full, such as {keys}."
    else:
        message = f"No stored cage has the id or signature “{text[:100]}”."
    raise NotFoundError("No such cage", message)


def starting_with(connection: sqlite3.Connection, start: str) -> tuple[tuple[str, str], ...]:
    """Find a few stored cages, of any base, whose signatures start like this."""
    start = start.strip().lower()
    where = signature_starts(start) if start.isalnum() else "0"
    query = f"select base, signature from cages where {where} limit {_SUGGESTIONS}"
    return tuple((base, signature) for base, signature in connection.execute(query))


def _why_missing(connection: sqlite3.Connection, base: Base, signature: str) -> NotFoundError:
    try:
        cage_map = decode(base, signature)
    except InputError as error:
        return NotFoundError("Not a signature", f"{error}.", starting_with(connection, signature))
    canonical = encode(cage_map)
    if canonical != signature:
        message = f"This describes a cage of {base.name}, but its signature is {canonical}."
        return NotFoundError("Not a signature", message, starting_with(connection, canonical))
    coverage = connection.execute(
        "select status from coverage where base = ? and size = ?", [base.name, cage_map.size]
    ).fetchone()
    if coverage is None:
        reason = "that size has not been ingested. Run cages ingest for it"
    elif coverage["status"] == "complete":
        reason = "it is missing from a size recorded as complete. Run cages verify on the file"
    else:
        reason = f"that size is {coverage['status']}. Run cages ingest for it, with no filter"
    message = f"{signature} is a cage of {base.name} at size {cage_map.size}, but {reason}."
    return NotFoundError("This cage is not in the catalogue", message)
