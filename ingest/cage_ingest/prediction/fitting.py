"""Fit cages on every core, and store the fits as they come, so that a run can be resumed."""

import sqlite3
from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace

from cage_catalog.model.mixture import Mixture, forms_of
from cage_catalog.model.signature import decode
from cage_catalog.store.fits import FitRow, fit_row, shortlist, write_fits
from cage_catalog.store.mixtures import add_coverage, find_mixture, set_state
from cage_catalog.store.writing import transaction
from cage_catalog.strain.fitter import Fitter, laid_out
from cage_catalog.strain.fitting import is_achiral
from cage_ingest.parallel.pool import core_count
from cage_ingest.prediction.candidates import Candidate
from cage_ingest.run.progress import Reporter

_FITS_PER_CALL = 32
_CALLS_PER_WORKER = 4
#: A scan has too many fits to keep every pose. Each of its steps keeps this many of the best.
_POSED_IN_SCAN = 10


@dataclass
class _Task:
    """One map to fit. With achiral blocks it stands for both cages of a mirror pair."""

    signature: str
    #: The cages that lack a fit, by the index of the mixture.
    cages: dict[int, list[Candidate]] = field(default_factory=dict)


@dataclass(frozen=True)
class Search:
    """The cages that one command fits to its mixtures.

    Attributes:
        cages: The candidates.
        covered: Which they are, in words.
        command: The command, for whoever finds the work unfinished.
        sizes: The sizes that the candidates stand for, or none if they were chosen one by one.
    """

    cages: Sequence[Candidate]
    covered: str
    command: str
    sizes: Collection[int] = ()


def store_fits(
    connection: sqlite3.Connection,
    mixtures: Sequence[Mixture],
    search: Search,
    workers: int | None,
    report: Reporter,
) -> list[Mixture]:
    """Store some mixtures' fits to those candidates that have not been tried.

    The mixtures are unfinished meanwhile. Return them as they are stored at the end.
    """
    run = _Run(connection, mixtures, workers or core_count(), report)
    tried = "SELECT cage FROM fits WHERE mixture = ?"
    missing = []
    for mixture in mixtures:
        done = {cage for (cage,) in connection.execute(tried, (mixture.id,))}
        missing.append([cage for cage in search.cages if cage.id not in done])
    finishing = [each for each in mixtures if _would_finish(connection, each, search)]
    with transaction(connection):
        for mixture in finishing if any(missing) else ():
            set_state(connection, mixture, "unfinished", search.command)
    run.fit(missing, with_poses=len(mixtures) == 1)
    if len(mixtures) > 1:
        run.fit([_best_without_poses(connection, each) for each in mixtures], with_poses=True)
    with transaction(connection):
        for mixture in mixtures:
            add_coverage(connection, mixture, search.covered, {cage.id for cage in search.cages})
        for mixture in finishing:
            # To bring back cages that were removed, a whole search is worth more than a few cages.
            command = search.command if search.sizes else mixture.command or search.command
            set_state(connection, mixture, "finished", command)
    return [find_mixture(connection, mixture.id or 0) for mixture in mixtures]


def _would_finish(connection: sqlite3.Connection, mixture: Mixture, search: Search) -> bool:
    """Tell whether a search leaves a mixture whole. An earlier, wider one may be cut short."""
    if mixture.state == "finished" or mixture.command == search.command:
        return True
    query = "SELECT DISTINCT size FROM fits JOIN cages ON id = cage WHERE mixture = ?"
    sizes = {size for (size,) in connection.execute(query, (mixture.id,))}
    if search.sizes:
        return sizes <= set(search.sizes)
    return mixture.command.startswith("cages fit") if mixture.command else not sizes


def _best_without_poses(connection: sqlite3.Connection, mixture: Mixture) -> list[Candidate]:
    query = "SELECT cage FROM fits WHERE mixture = ? AND poses IS NOT NULL"
    posed = {cage for (cage,) in connection.execute(query, (mixture.id,))}
    best = (fitted.cage for fitted in shortlist(connection, mixture, _POSED_IN_SCAN))
    return [
        Candidate(c.id or 0, c.signature, c.mirror_signature) for c in best if c.id not in posed
    ]


class _Run:
    def __init__(
        self,
        connection: sqlite3.Connection,
        mixtures: Sequence[Mixture],
        workers: int,
        report: Reporter,
    ) -> None:
        self._connection, self._mixtures = connection, mixtures
        self._workers, self._report = workers, report
        self._fitters = [Fitter(mixture.base, forms_of(mixture)) for mixture in mixtures]
        # The steps of a scan differ only in a regular block, so the first speaks for all.
        self._achiral = is_achiral(mixtures[0].base, forms_of(mixtures[0]))

    def fit(self, cages: Sequence[Sequence[Candidate]], *, with_poses: bool) -> None:
        """Fit and store some cages for each mixture."""
        tasks: dict[str, _Task] = {}
        for index, own in enumerate(cages):
            for cage in own:
                partner = cage.mirror_signature if self._achiral else None
                key = min(cage.signature, partner or cage.signature)
                tasks.setdefault(key, _Task(key)).cages.setdefault(index, []).append(cage)
        # Small cages are the likely winners, and a signature's length follows its size.
        ordered = sorted(tasks.values(), key=lambda task: (len(task.signature), task.signature))
        step = max(1, _FITS_PER_CALL // len(cages))
        chunks = [ordered[start : start + step] for start in range(0, len(ordered), step)]
        done, total = 0, sum(map(len, cages))
        with self._report.meter("Fitting") as show:
            for rows in self._in_order(lambda chunk: self._rows(chunk, with_poses), chunks):
                with transaction(self._connection):
                    write_fits(self._connection, rows)
                done += len(rows)
                show(done / total, f"{done:,} of {total:,} fits")

    def _rows(self, tasks: Sequence[_Task], with_poses: bool) -> list[FitRow]:
        rows = []
        for task in tasks:
            arrays = laid_out(decode(self._mixtures[0].base, task.signature))
            for index, cages in task.cages.items():
                fit = self._fitters[index].fit(arrays, with_poses=with_poses)
                for cage in cages:
                    own = fit if cage.signature == task.signature else replace(fit, poses=())
                    rows.append(fit_row(self._mixtures[index], cage.id, len(arrays.mate) // 2, own))
        return rows

    def _in_order(
        self, work: Callable[[list[_Task]], list[FitRow]], chunks: list[list[_Task]]
    ) -> Iterator[list[FitRow]]:
        """Yield each chunk's rows. The first is done here, where Ctrl-C can stop the compiler."""
        yield from map(work, chunks[:1])
        executor = ThreadPoolExecutor(self._workers, thread_name_prefix="cages")
        running: deque[Future[list[FitRow]]] = deque()
        try:
            for chunk in chunks[1:]:
                running.append(executor.submit(work, chunk))
                if len(running) > _CALLS_PER_WORKER * self._workers:
                    yield running.popleft().result()
            yield from (future.result() for future in running)
        finally:
            executor.shutdown(cancel_futures=True)
