"""`screen`: predict every combination of some lists of blocks."""

import os
import sqlite3
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from functools import partial

from cage_catalog.atoms.guests import read_guest
from cage_catalog.errors import InputError, LimitError
from cage_catalog.model.base import MAX_NAME_LENGTH
from cage_catalog.parsing.options import Sizes, read_real, read_sizes, read_whole
from cage_catalog.store.remove import remove_screen
from cage_catalog.store.screens import find_screen
from cage_catalog.store.writing import check_writable, open_writable, transaction
from cage_catalog.text.characters import composed
from cage_catalog.text.escaping import harmless
from cage_catalog.text.messages import counted, quoted
from cage_ingest.api.request import read_workers
from cage_ingest.prediction.commands import command_line
from cage_ingest.prediction.mixtures import Options
from cage_ingest.prediction.predict import DEFAULT_SIZES, Scope, ingest_candidates
from cage_ingest.prediction.ranking_options import Ratio, ratio_text
from cage_ingest.run.progress import Reporter, Show
from cage_ingest.screens import DEFAULT_MAX_MIXTURES, DEFAULT_TIMEOUT
from cage_ingest.screens.lists import BlockList, ListSource, read_list
from cage_ingest.screens.records import (
    Pending,
    count_combinations,
    has_results,
    read_pending,
    write_screen,
)
from cage_ingest.screens.rows import Screened, read_rows
from cage_ingest.screens.workers import open_workers, run_tasks

_MOST_LISTS = 26
#: A screen seldom reads a page twice, and its memory should not grow with the file.
_CACHE_KIB = 8192


def screen(
    path: str | os.PathLike[str],
    *lists: ListSource,
    name: str | None = None,
    guest: str | None = None,
    groups: Mapping[str, str | Sequence[str]] | None = None,
    metal: Mapping[str, str] | str | None = None,
    ratio: Ratio = None,
    sizes: Sizes | None = None,
    candidates: int | None = None,
    timeout: float | str = DEFAULT_TIMEOUT,
    max_mixtures: int = DEFAULT_MAX_MIXTURES,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> list[Screened]:
    """Predict the cage of every combination that takes one block from each list.

    The winners and chances are those of `predict`, to within 1 in 1,000. Results are stored as they
    come, so the same call carries on if it was interrupted, and does only the new combinations if a
    list has grown. A `CageWarning` tells of each entry that cannot be read.

    Args:
        path: The catalogue, such as `"cages.db"`. It is created if need be.
        *lists: The blocks of motif A, then of B, and so on. Each is a CSV, TSV, `.xlsx`, `.smi` or
            `.sdf` file, a folder of molecule files, one SMILES such as `"[Pd+2]"`, a list of
            SMILES, or SMILES by name, such as `{"en": "NCCN"}`.
        name: The name to store the screen under, such as `"imines"`. By default, the lists'.
        guest: The SMILES of a guest to set against each winner's cavity, such as `"c1ccccc1"`.
        groups: The reacting groups, where the molecules leave a choice: `{"B": "amine"}`.
        metal: The geometry of every metal, such as `"tetrahedral"`, or by motif: `{"A": "lambda"}`.
        ratio: The amounts of blocks that compete for the same partner, such as `"1:3"`.
        sizes: Numbers of blocks in a cage, such as `"3-60"`. By default, up to 100.
        candidates: The most cages to consider for a mixture, such as `20000`. By default 3000.
        timeout: The seconds after which to give up on a block's conformers, such as `600`.
        max_mixtures: Refuse more combinations than this, such as `50000`.
        workers: The cores to use, such as `4`. By default, all.
        scheduler: The address of a Dask scheduler to run on, such as `"tcp://head:8786"`.
        progress: Show a progress bar and messages on stderr.

    Returns:
        A row for each combination, with the last list varying fastest.

    Raises:
        InputError: An argument is not valid, or a list has nothing that can be read.
        CatalogueError: The file cannot be written, or another screen has the name.
        LimitError: There are more than `max_mixtures` combinations. Nothing is written.

    Example:
        >>> from cage_ingest import screen
        >>> diamines = {"en": "NCCN", "chda": "N[C@@H]1CCCC[C@H]1N"}
        >>> rows = screen("cages.db", "O=Cc1cc(C=O)cc(C=O)c1", diamines, sizes="5-10")
        >>> [(row.blocks[1], row.formula, row.molecule.point_group) for row in rows]
        [('en', {'A': 4, 'B': 6}, 'Td'), ('chda', {'A': 4, 'B': 6}, 'T')]
    """
    scope = Scope(
        sizes=read_sizes(DEFAULT_SIZES if sizes is None else sizes),
        candidates=None if candidates is None else read_whole(candidates, "candidates", 1, 10**6),
    )
    name = None if name is None else composed(str(name))
    if name is not None and not (name.isprintable() and 0 < len(name) <= MAX_NAME_LENGTH):
        raise InputError(
            f"{quoted(name)} cannot name a screen: use 1 to {MAX_NAME_LENGTH} printable characters"
        )
    workers, seconds = read_workers(workers), read_real(timeout, "the timeout")
    if not 0 < seconds <= 1e6:
        raise InputError(f"the timeout must be above 0 and at most 1,000,000 s, not {seconds:g}")
    measured_guest = None if guest is None else read_guest(guest)
    check_writable(path)
    read = _read_lists(lists, read_whole(max_mixtures, "max-mixtures", 1))
    flags = {"groups": groups, "metal": metal, "ratio": ratio_text(ratio)} | scope.flags()
    settings = {flag: value for flag, value in flags.items() if value}
    if isinstance(metal, str):
        settings["metal"] = {"": metal}
    command = "cages screen"  # lists that are Python objects cannot be spelt out
    if all(isinstance(each, str | os.PathLike) for each in lists):
        more = {"max-mixtures": None if max_mixtures == DEFAULT_MAX_MIXTURES else max_mixtures}
        command = command_line("screen", lists, settings | more | {"name": name, "guest": guest})
    report = Reporter(progress)
    with open_writable(path) as connection:
        connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
        with transaction(connection):
            key = write_screen(connection, name, read, settings, guest, command)
        pending = read_pending(connection, key, seconds)
        report.say(_announcement(connection, key, read, pending))
        if pending:
            from cage_ingest.screens.run import ScreenRun  # slow to import

            options = Options(groups=groups, metal=metal)
            ingest = partial(
                ingest_candidates, path, scope=scope, workers=workers, report=Reporter(False)
            )
            with (
                report.compilation(),
                open_workers(workers, scheduler, report.say) as (submit, count_workers),
                report.meter("Screening") as show,
            ):
                run = ScreenRun(connection, key, command, options, ratio, seconds, submit, ingest)
                tick = _progress(show, len(pending))
                run_tasks(map(run.predict, pending), count_workers, tick)
        stored = find_screen(connection, key)
        rows = list(read_rows(connection, stored, measured_guest))
        is_worth_keeping = has_results(connection, key)
    if not is_worth_keeping:  # as after a mistyped option
        remove_screen(path, stored.name)
    return rows


def _read_lists(sources: Sequence[ListSource], max_mixtures: int) -> list[BlockList]:
    if not 1 <= len(sources) <= _MOST_LISTS:
        raise InputError(f"a screen takes 1 to {_MOST_LISTS} lists or blocks, not {len(sources)}")
    lists = [read_list(source, number) for number, source in enumerate(sources, 1)]
    if (total := count_combinations(lists)) > max_mixtures:
        raise LimitError(
            f"these lists make {total:,} mixtures, and the limit is {max_mixtures:,}. Each takes a "
            f"few seconds of one core: to run them all, add --max-mixtures {total}"
        )
    return lists


def _progress(show: Show, total: int) -> Callable[[int], None]:
    """Return a function that shows how many mixtures are done, and the time left."""
    start = time.monotonic()

    def tick(done: int) -> None:
        status = f"{done:,} of {total:,}"
        if done and not sys.stderr.isatty():  # a terminal's bar has the time already
            left = timedelta(seconds=round((time.monotonic() - start) * (total - done) / done))
            status += f", {left} left"
        show(done / total, status)

    return tick


def _announcement(
    connection: sqlite3.Connection, key: int, lists: list[BlockList], pending: list[Pending]
) -> str:
    stored = find_screen(connection, key)
    sizes = " × ".join(f"{len(each.entries):,}" for each in lists)
    return harmless(
        f"Screen {stored.name}: {counted(stored.mixtures, 'mixture')} from lists of {sizes}, "
        f"with {len(pending):,} to predict."
    )
