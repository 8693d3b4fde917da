"""Fit cages on every core, and store the fits as they come, so that a run can be resumed."""

import sqlite3
from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace

from cage_catalog.model.mixture import Mixture, forms_of
from cage_catalog.model.signature import decode
from cage_catalog.scoring.cost import Formula, Measurement
from cage_catalog.store.chances import store_chances
from cage_catalog.store.fits import FitRow, borrowed_fits, fit_row, shortlist, write_fits
from cage_catalog.store.mixtures import add_coverage, find_mixture, set_state
from cage_catalog.store.writing import transaction
from cage_catalog.strain.fitter import Fitter, laid_out
from cage_catalog.strain.fitting import is_achiral
from cage_ingest.parallel.pool import core_count
from cage_ingest.prediction.bound import fit_within_bound
from cage_ingest.prediction.candidates import Candidate, candidate_of
from cage_ingest.run.progress import Reporter, Show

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
        exhaustive: Whether to fit even those that the bound rules out.
        formulas: Those whose best cage is wanted however small its chance. By default, all.
    """

    cages: Sequence[Candidate]
    covered: str
    command: str
    sizes: Collection[int] = ()
    exhaustive: bool = False
    formulas: Collection[Formula] | None = None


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
        elif left := total - fit_within_bound(
            mixtures[0], search.cages, run.measure, search.formulas
        ):
            covered += f"; {left:,} ruled out by size and symmetry, without a fit"
    with transaction(connection):
        for mixture in mixtures:
            add_coverage(connection, mixture, covered, {cage.id for cage in search.cages})
        for mixture in finishing:
            # To bring back cages that were removed, a whole search is worth more than a few cages.
            command = search.command if search.sizes else mixture.command or search.command
            set_state(connection, mixture, "finished", command)
        store_chances(connection)
    return [find_mixture(connection, mixture.id or 0) for mixture in mixtures], covered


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
        self._started = False
        self._fitters = [Fitter(mixture.base, forms_of(mixture)) for mixture in mixtures]
        # The steps of a scan differ only in a regular block, so the first speaks for all.
        self._achiral = is_achiral(mixtures[0].base, forms_of(mixtures[0]))

    def measure(self, cages: Sequence[Candidate]) -> list[Measurement]:
        """Return the measurements of the one mixture's cages, fitting those that need it."""
        connection, (mixture,) = self._connection, self._mixtures
        bonds = {cage.id: cage.unfitted.bonds for cage in _untried(connection, mixture, cages)}
        if bonds and (rows := borrowed_fits(connection, mixture, bonds)):
            self._write(rows)
        missing = _untried(connection, mixture, cages)
        self._done += len(cages) - len(missing)
        self.fit([missing], with_poses=True)
        query = "SELECT cage, strain FROM fits WHERE mixture = ? AND typeof(strain) = 'real'"
        strains = dict(connection.execute(query, (mixture.id,)))
        return [c.unfitted._replace(strain=strains[c.id]) for c in cages if c.id in strains]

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
        step = max(1, min(_FITS_PER_CALL // len(cages), len(ordered) // self._workers))
        chunks = [ordered[start : start + step] for start in range(0, len(ordered), step)]
        for rows in self._in_order(lambda chunk: self._rows(chunk, with_poses), chunks):
            self._write(rows)
            self._done = min(self._done + len(rows), self._total)
            self._show(self._done / self._total, f"{self._done:,} of {self._total:,} fits")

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
