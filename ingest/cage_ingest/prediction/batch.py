"""Fit batches of candidates, with no catalogue open."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from cage_catalog.model.mixture import Mixture, forms_of
from cage_catalog.model.signature import decode
from cage_catalog.scoring.cost import Formula, Measurement
from cage_catalog.scoring.ranking import Entry, Ranking, rank
from cage_catalog.store.fits import FitRow, fit_row
from cage_catalog.strain.fitter import Fitter, laid_out
from cage_catalog.strain.fitting import is_achiral
from cage_ingest.prediction.bound import fit_within_bound
from cage_ingest.prediction.candidates import Candidate


@dataclass
class Task:
    """One map to fit. With achiral blocks it stands for both cages of a mirror pair."""

    signature: str
    #: The cages that lack a fit, by the index of the mixture.
    cages: dict[int, list[Candidate]] = field(default_factory=dict)


class BatchFitter:
    """Fits cages to one mixture, or to the steps of a scan. Threads may share one."""

    def __init__(self, mixtures: Sequence[Mixture]) -> None:
        self._mixtures = mixtures
        self._fitters = [Fitter(mixture.base, forms_of(mixture)) for mixture in mixtures]
        # The steps of a scan differ only in a regular block, so the first speaks for all.
        self._achiral = is_achiral(mixtures[0].base, forms_of(mixtures[0]))

    def tasks(self, cages: Sequence[Sequence[Candidate]]) -> list[Task]:
        """Turn each mixture's cages into tasks, with the small cages first."""
        tasks: dict[str, Task] = {}
        for index, own in enumerate(cages):
            for cage in own:
                partner = cage.mirror_signature if self._achiral else None
                key = min(cage.signature, partner or cage.signature)
                tasks.setdefault(key, Task(key)).cages.setdefault(index, []).append(cage)
        return sorted(tasks.values(), key=lambda task: (len(task.signature), task.signature))

    def rows(self, tasks: Sequence[Task], with_poses: bool = True) -> list[FitRow]:
        """Do some tasks, and return a row of `fits` for each of their cages."""
        rows = []
        for task in tasks:
            arrays = laid_out(decode(self._mixtures[0].base, task.signature))
            for index, cages in task.cages.items():
                fit = self._fitters[index].fit(arrays, with_poses=with_poses)
                for cage in cages:
                    own = fit if cage.signature == task.signature else replace(fit, poses=())
                    rows.append(fit_row(self._mixtures[index], cage.id, len(arrays.mate) // 2, own))
        return rows


class Fitted(NamedTuple):
    """What `fit_likely` found.

    Attributes:
        rows: A row of `fits` for each cage that was tried.
        ranking: Those that fit, with their chances.
        ruled_out: How many candidates the bound spared a fit.
    """

    rows: list[FitRow]
    ranking: Ranking
    ruled_out: int


def fit_likely(
    mixture: Mixture, candidates: Sequence[Candidate], formulas: Container[Formula] = ()
) -> Fitted:
    """Fit those candidates that could have a chance worth counting, on this thread.

    The best cage of each of `formulas` is found however small its chance.
    """
    fitter, rows, entries = BatchFitter([mixture]), list[FitRow](), list[Entry]()

    def measure(batch: list[Candidate]) -> list[Measurement]:
        cages, first = {cage.id: cage for cage in batch}, len(entries)
        for row in fitter.rows(fitter.tasks([batch])):
            rows.append(row)
            if row.score is not None:
                cage = cages[row.cage]
                measured = row.measurement(cage.unfitted)
                entries.append(
                    Entry(cage.id, cage.signature, cage.mirror_signature, row.score, measured)
                )
        return [entry.measurement for entry in entries[first:]]

    fit_within_bound(mixture, candidates, measure, formulas)
    return Fitted(rows, rank(mixture, entries), len(candidates) - len(rows))
