"""Fit cages on every core, and store the fits as they come, so that a run can be resumed."""

import sqlite3
from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

from cage_catalog.model.mixture import Mixture
from cage_catalog.processes import core_count
from cage_catalog.scoring.cost import Measurement
from cage_catalog.store.chances import read_ranking, write_chances
from cage_catalog.store.fits import FitRow, borrowed_fits, read_rows, shortlist, write_fits
from cage_catalog.store.mixtures import add_coverage, find_mixture, set_state
from cage_catalog.store.writing import transaction
from cage_ingest.prediction.batch import BatchFitter, Fitted, Task
from cage_ingest.prediction.bound import fit_within_bound
from cage_ingest.prediction.candidates import Candidate, candidate_of
from cage_ingest.run.progress import Reporter, Show

_FITS_PER_CALL = 32
_CALLS_PER_WORKER = 4
#: A scan has too many fits to keep every pose. Each of its steps keeps this many of the best.
_POSED_IN_SCAN = 10


@dataclass(frozen=True)
class Search:
    """The cages that one command fits to its mixtures.

    Attributes:
        cages: The candidates.
        covered: Which they are, in words.
        command: The command, for whoever finds the work unfinished.
        sizes: The sizes that the candidates stand for, or none if they were chosen one by one.
        exhaustive: Whether to fit even those that the bound rules out.
    """

    cages: Sequence[Candidate]
    covered: str
    command: str
    sizes: Collection[int] = ()
    exhaustive: bool = False


def store_fits(
    connection: sqlite3.Connection,
    mixtures: Sequence[Mixture],
    search: Search,
    workers: int | None,
    report: Reporter,
) -> tuple[list[Mixture], str]:
    """Store some mixtures' fits to those candidates that have not been tried, and their chances.

    The mixtures are unfinished meanwhile. Return them as they are stored at the end, and which
    cages were covered, in words.
    """
    finishing = [each for each in mixtures if _would_finish(connection, each, search)]

    def write(rows: Sequence[FitRow]) -> None:
        with transaction(connection):
            write_fits(connection, rows)
            for mixture in finishing:
                set_state(connection, mixture, "unfinished", search.command)

    covered, total = search.covered, len(search.cages) * len(mixtures)
    with report.meter("Fitting") as show:
        run = _Run(connection, mixtures, workers or core_count(), write, show, total)
        if len(mixtures) > 1:
            run.fit([_untried(connection, m, search.cages) for m in mixtures], with_poses=False)
            run.fit([_best_without_poses(connection, m) for m in mixtures], with_poses=True)
        elif search.exhaustive or mixtures[0].ranking == "score":
            run.measure(search.cages)
        elif left := total - fit_within_bound(mixtures[0], search.cages, run.measure):
            covered = _with_ruled_out(covered, left)
    with transaction(connection):
        for mixture in mixtures:
            add_coverage(connection, mixture, covered, {cage.id for cage in search.cages})
            write_chances(connection, mixture.id, read_ranking(connection, mixture))
        for mixture in finishing:
            # To bring back cages that were removed, a whole search is worth more than a few cages.
            command = search.command if search.sizes else mixture.command or search.command
            set_state(connection, mixture, "finished", command)
    return [find_mixture(connection, mixture.id or 0) for mixture in mixtures], covered


def store_fitted(
    connection: sqlite3.Connection, mixture: Mixture, fitted: Fitted, covered: str, command: str
) -> None:
    """Store the result of `fit_likely` for a stored mixture, within the caller's transaction.

    `covered` says which cages were candidates, and `command` is the one that predicts the mixture.
    """
    write_fits(connection, [row._replace(mixture=mixture.id) for row in fitted.rows])
    covered = _with_ruled_out(covered, fitted.ruled_out)
    add_coverage(connection, mixture, covered, {row.cage for row in fitted.rows})
    set_state(connection, mixture, "finished", command)
    write_chances(connection, mixture.id, read_ranking(connection, mixture))


def _with_ruled_out(covered: str, count: int) -> str:
    return covered + f"; {count:,} ruled out by size and symmetry, without a fit" * (count > 0)


def _untried(
    connection: sqlite3.Connection, mixture: Mixture, cages: Sequence[Candidate]
) -> list[Candidate]:
    query = "SELECT cage FROM fits WHERE mixture = ?"
    tried = {cage for (cage,) in connection.execute(query, (mixture.id,))}
    return [cage for cage in cages if cage.id not in tried]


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
    return [candidate_of(cage) for cage in best if cage.id not in posed]


class _Run:
    def __init__(
        self,
        connection: sqlite3.Connection,
        mixtures: Sequence[Mixture],
        workers: int,
        write: Callable[[Sequence[FitRow]], None],
        show: Show,
        total: int,
    ) -> None:
        self._connection, self._mixtures, self._workers = connection, mixtures, workers
        self._write, self._show, self._done, self._total = write, show, 0, total
        self._fitter, self._started = BatchFitter(mixtures), False

    def measure(self, cages: Sequence[Candidate]) -> list[Measurement]:
        """Return the measurements of the one mixture's cages, fitting those that need it."""
        connection, (mixture,) = self._connection, self._mixtures
        bonds = {cage.id: cage.unfitted.bonds for cage in _untried(connection, mixture, cages)}
        if bonds and (rows := borrowed_fits(connection, mixture, bonds)):
            self._write(rows)
        missing = _untried(connection, mixture, cages)
        self._done += len(cages) - len(missing)
        self.fit([missing], with_poses=True)
        unfitted = {cage.id: cage.unfitted for cage in cages}
        rows = read_rows(connection, mixture, unfitted)
        return [
            row.measurement(unfitted[row.cage]) for row in rows if isinstance(row.strain, float)
        ]

    def fit(self, cages: Sequence[Sequence[Candidate]], *, with_poses: bool) -> None:
        """Fit and store some cages for each mixture."""
        ordered = self._fitter.tasks(cages)
        step = max(1, min(_FITS_PER_CALL // len(cages), len(ordered) // self._workers))
        chunks = [ordered[start : start + step] for start in range(0, len(ordered), step)]
        for rows in self._in_order(lambda chunk: self._fitter.rows(chunk, with_poses), chunks):
            self._write(rows)
            self._done = min(self._done + len(rows), self._total)
            self._show(self._done / self._total, f"{self._done:,} of {self._total:,} fits")

    def _in_order(
        self, work: Callable[[list[Task]], list[FitRow]], chunks: list[list[Task]]
    ) -> Iterator[list[FitRow]]:
        """Yield each chunk's rows. The first is done here, where Ctrl-C can stop the compiler."""
        first = chunks[:1] if not self._started else []
        self._started |= bool(first)
        yield from map(work, first)
        executor = ThreadPoolExecutor(self._workers, thread_name_prefix="cages")
        running: deque[Future[list[FitRow]]] = deque()
        try:
            for chunk in chunks[len(first) :]:
                running.append(executor.submit(work, chunk))
                if len(running) > _CALLS_PER_WORKER * self._workers:
                    yield running.popleft().result()
            yield from (future.result() for future in running)
        finally:
            executor.shutdown(cancel_futures=True)
