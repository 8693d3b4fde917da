"""Delete a base, some of its sizes, a mixture or a screen from a catalogue."""

import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial

from cage_catalog.errors import CatalogueError
from cage_catalog.model.base import Base
from cage_catalog.parsing.options import Sizes, read_sizes, sizes_text
from cage_catalog.store.bases import read_bases
from cage_catalog.store.chances import store_chances
from cage_catalog.store.connect import StrPath, allow_interrupt, explained, open_readonly
from cage_catalog.store.fits import delete_fits
from cage_catalog.store.lookup import stored_base_name
from cage_catalog.store.mixtures import find_mixture, has_mixtures, mixture_rows
from cage_catalog.store.molecules import count_observations, delete_orphans
from cage_catalog.store.screens import screen_id


@dataclass(frozen=True)
class Removal:
    """What `remove`, `remove_mixture` or `remove_screen` deleted.

    Attributes:
        base: The base's name as the catalogue spells it, such as `"YI"`.
        sizes: Those of the sizes asked for that the catalogue had, such as `(10, 15)`.
        cages: The number of cages.
        fits: The number of fits to mixtures.
        mixtures: The names of the mixtures that went altogether.
        observations: The number of structures that had been added for those cages.

    Example:
        >>> import shutil
        >>> from cage_catalog import remove
        >>> remove(shutil.copy("cages.db", "copy.db"), "yi", [10, 99])
        Removal(base='YI', sizes=(10,), cages=6, fits=0, mixtures=())
    """

    base: str
    sizes: tuple[int, ...]
    cages: int
    fits: int = 0
    mixtures: tuple[str, ...] = ()
    observations: int = field(default=0, repr=False)


Plan = Callable[[sqlite3.Connection], Removal]


def remove(path: StrPath, base: str | Base, sizes: Sizes | None = None) -> Removal:
    """Delete a base or some of its sizes, without asking: all of it or nothing.

    The cages go with their summaries, names, runs, fits and molecules, built or observed.

    Args:
        path: The catalogue, such as `"cages.db"`.
        base: The base, as a name such as `"YI"` or as a `Base`.
        sizes: The sizes, such as `"10-15"`. By default the whole base goes, with its mixtures,
            and its name is free again.

    Returns:
        What was deleted.

    Raises:
        InputError: If the sizes cannot be read.
        CatalogueError: If the catalogue lacks the base or all the sizes, or cannot be written.

    Example:
        >>> import shutil
        >>> from cage_catalog import remove
        >>> remove(shutil.copy("cages.db", "copy.db"), "YI", "10-15").cages
        32
    """
    sizes = None if sizes is None else read_sizes(sizes)
    with _removing(path, partial(plan_cages, wanted=base, sizes=sizes)) as (connection, removal):
        if sizes is None:
            _delete_base(connection, removal.base)
        else:
            _delete_sizes(connection, removal.base, removal.sizes)
            store_chances(connection)
    return removal


def remove_mixture(path: StrPath, mixture: str | int) -> Removal:
    """Delete a mixture with its fits, without asking. The cages stay.

    Args:
        path: The catalogue, such as `"cages.db"`.
        mixture: The mixture's name or id, such as `1`. A scan's name stands for all its steps.

    Returns:
        What was deleted.

    Raises:
        CatalogueError: If the catalogue lacks the mixture, or cannot be written.

    Example:
        >>> from cage_catalog import remove_mixture
        >>> from cage_ingest import predict
        >>> _ = predict("new.db", "XI", angle={"I": 0}, sizes=6, name="lantern")
        >>> remove_mixture("new.db", "lantern").mixtures
        ('lantern',)
    """
    with _removing(path, partial(plan_mixture, wanted=mixture)) as (connection, removal):
        _delete_mixtures(connection, removal.mixtures)
    return removal


def remove_screen(path: StrPath, screen: str | int) -> Removal:
    """Delete a screen with its mixtures, without asking. The cages stay.

    So does a mixture that another screen has, or that `predict` was asked for.

    Args:
        path: The catalogue, such as `"cages.db"`.
        screen: The screen's name or id, such as `"imines"`.

    Returns:
        What was deleted. Its `base` is empty, as a screen may have several.

    Raises:
        CatalogueError: If the catalogue lacks the screen, or cannot be written.

    Example:
        >>> from cage_catalog import remove_screen
        >>> remove_screen("cages.db", "imines")
        Traceback (most recent call last):
        cage_catalog.errors.CatalogueError: no screen has the name or id 'imines'. ...
    """
    with _removing(path, partial(plan_screen, wanted=screen)) as (connection, removal):
        key = screen_id(connection, screen)
        _delete_mixtures(connection, removal.mixtures)
        for table in ("screen_mixtures", "screen_blocks"):
            connection.execute(f"DELETE FROM {table} WHERE screen = ?", (key,))
        connection.execute("DELETE FROM screens WHERE id = ?", (key,))
    return removal


def preview(path: StrPath, plan: Plan) -> Removal:
    """Tell what a removal would delete. The file is only read."""
    with explained(path), closing(open_readonly(path)) as connection:
        return plan(connection)


@contextmanager
def _removing(path: StrPath, plan: Plan) -> Iterator[tuple[sqlite3.Connection, Removal]]:
    """Open a transaction, and work out in it what is to go."""
    from cage_catalog.store.writing import open_writable, transaction  # slow to import

    preview(path, plan)  # opening to write would create a missing file
    with open_writable(path) as connection, transaction(connection):
        allow_interrupt(connection)
        yield connection, plan(connection)
        delete_orphans(connection)
        connection.execute(  # the screen's next run predicts them again
            "UPDATE screen_mixtures SET mixture = NULL, verdict = NULL "
            "WHERE mixture NOT IN (SELECT id FROM mixtures)"
        )


def plan_cages(
    connection: sqlite3.Connection, wanted: str | Base, sizes: list[int] | None
) -> Removal:
    """Find what goes with these sizes of a base, or with all of it."""
    # By its name, a base can be removed even if its motifs are damaged.
    names = [name for (name,) in connection.execute("SELECT name FROM bases ORDER BY name")]
    base = stored_base_name(read_bases(connection) if isinstance(wanted, Base) else names, wanted)
    stored = dict(
        connection.execute(
            "SELECT size, sum(n) FROM (SELECT size, 0 AS n FROM runs WHERE base = :base UNION ALL "
            "SELECT size, count(*) FROM cages WHERE base = :base GROUP BY size) GROUP BY size",
            {"base": base},
        )
    )
    chosen = tuple(sorted(stored if sizes is None else stored.keys() & set(sizes)))
    if sizes is not None and not chosen:
        raise CatalogueError(
            f"base {base} has no such size to remove. It has {sizes_text(stored) or 'none'}"
        )
    cages = f"SELECT id FROM cages WHERE base = ? AND size IN ({', '.join(map(str, chosen))})"
    mixtures = mixture_rows(connection, "WHERE base = ?", base) if sizes is None else []
    return Removal(
        base,
        chosen,
        cages=sum(stored[size] for size in chosen),
        fits=_count_fits(connection, f"cage IN ({cages})", base),
        mixtures=tuple(row["name"] for row in mixtures),
        observations=count_observations(connection, cages, base),
    )


def plan_mixture(connection: sqlite3.Connection, wanted: str | int) -> Removal:
    """Find what goes with a mixture, or with all the steps of a scan."""
    # By its name, a damaged mixture can be removed too.
    name = wanted.strip().encode(errors="replace").decode() if isinstance(wanted, str) else None
    rows = mixture_rows(connection, "WHERE ? IN (name, scan)", name)
    rows = rows or mixture_rows(connection, "WHERE id = ?", find_mixture(connection, wanted).id)
    fits = sum(_count_fits(connection, "mixture = ?", row["id"]) for row in rows)
    return Removal(rows[0]["base"], (), 0, fits, tuple(row["name"] for row in rows))


def plan_screen(connection: sqlite3.Connection, wanted: str | int) -> Removal:
    """Find the mixtures that only this screen has a use for."""
    key, used = screen_id(connection, wanted), "SELECT 1 FROM screen_mixtures WHERE mixture = m.id"
    # A mixture that was stored just before a kill is known only by its command.
    rows = connection.execute(
        "SELECT id, name FROM mixtures AS m WHERE command GLOB 'cages screen*' "
        f"AND NOT EXISTS ({used} AND screen != :key) "
        f"AND (EXISTS ({used}) OR command = (SELECT command FROM screens WHERE id = :key))",
        {"key": key},
    ).fetchall()
    fits = sum(_count_fits(connection, "mixture = ?", row["id"]) for row in rows)
    return Removal("", (), 0, fits, tuple(row["name"] for row in rows))


def _delete_mixtures(connection: sqlite3.Connection, names: Sequence[str]) -> None:
    for name in names:
        connection.execute(
            "DELETE FROM fits WHERE mixture = (SELECT id FROM mixtures WHERE name = ?)", (name,)
        )
        connection.execute("DELETE FROM mixtures WHERE name = ?", (name,))


def _count_fits(connection: sqlite3.Connection, condition: str, value: object) -> int:
    if not has_mixtures(connection):
        return 0
    query = f"SELECT count(score) FROM fits WHERE {condition}"
    return int(connection.execute(query, (value,)).fetchone()[0])


def _delete_base(connection: sqlite3.Connection, base: str) -> None:
    delete_fits(connection, base)
    for table in ("names", "cages", "profiles", "runs", "motifs"):
        connection.execute(f"DELETE FROM {table} WHERE base = ?", (base,))
    connection.execute("DELETE FROM bases WHERE name = ?", (base,))


def _delete_sizes(connection: sqlite3.Connection, base: str, sizes: Sequence[int]) -> None:
    delete_fits(connection, base, sizes)
    for size in sizes:
        connection.execute(
            "DELETE FROM names WHERE base = ? AND ? = (SELECT size FROM cages "
            "WHERE cages.base = names.base AND cages.signature = names.signature)",
            (base, size),
        )
        for table in ("cages", "profiles", "runs"):
            connection.execute(f"DELETE FROM {table} WHERE base = ? AND size = ?", (base, size))
