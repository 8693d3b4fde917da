"""Predict the mixtures of a screen. Workers compute, and this process alone uses the file."""

import sqlite3
from collections.abc import Callable, Generator
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from string import ascii_uppercase
from typing import Any

from cage_catalog.atoms.record import Molecule
from cage_catalog.errors import InputError, LimitError
from cage_catalog.model.base import Base
from cage_catalog.model.geometry import Geometry
from cage_catalog.model.mixture import BlockKey, Mixture
from cage_catalog.molecules.describe import describe_cage
from cage_catalog.molecules.likely import UNASKED_ATOMS, likely
from cage_catalog.scoring.verdict import verdict_of
from cage_catalog.store.bases import read_bases
from cage_catalog.store.blocks import read_forms, write_forms
from cage_catalog.store.fits import shortlist
from cage_catalog.store.mixtures import write_mixtures
from cage_catalog.store.molecules import write_molecule
from cage_catalog.store.writing import transaction
from cage_ingest.prediction.blocks import Blocks, shared_base
from cage_ingest.prediction.candidates import Candidate
from cage_ingest.prediction.fitting import store_fitted
from cage_ingest.prediction.mixtures import Options
from cage_ingest.prediction.ranking_options import Ratio
from cage_ingest.screens.records import Pending, Result, write_result
from cage_ingest.screens.steps import fit_mixture, read_mixture, search_conformers
from cage_ingest.screens.workers import Failure, Submit, Task

#: A base's candidates, and which they are in words.
Candidates = tuple[list[Candidate], str]


class _FailedError(Exception):
    """A step of one mixture failed. The argument is its `Failure`."""


@dataclass
class ScreenRun:
    """One run of a screen. A method that waits for a worker is a generator, as `Task` describes.

    Attributes:
        connection: The catalogue, open for writing.
        screen: The screen's id.
        command: The command that runs it.
        options: Those that apply to every mixture.
        ratio: The amounts of rival blocks.
        timeout: The seconds that the work on one block may take.
        submit: Starts a step on a worker.
        ingest: Stores and returns the candidates of a base.
    """

    connection: sqlite3.Connection
    screen: int
    command: str
    options: Options
    ratio: Ratio
    timeout: float
    submit: Submit
    ingest: Callable[[Base], Candidates]
    _candidates: dict[Base, Candidates | Failure] = field(default_factory=dict)
    #: The searches that are under way or have failed. The forms of the others are in the file.
    _searches: dict[BlockKey, Future[Any]] = field(default_factory=dict)

    @property
    def _patience(self) -> float:
        """Return the limit on a mixture's fits or on a molecule. It allows for compiling."""
        return max(5 * self.timeout, 600)

    def predict(self, pending: Pending) -> Task:
        """Predict one mixture, and store the result or the reason that there is none."""
        try:
            result = yield from self._predict(pending)
        except _FailedError as error:
            problem, limit = error.args[0]
            result = Result(problem=problem, timeout=limit and self.timeout)
        with transaction(self.connection):
            write_result(self.connection, self.screen, pending, result)

    def _predict(self, pending: Pending) -> Generator[Future[Any], None, Result]:
        smiles = list(dict.fromkeys(pending.smiles))  # a block that is in two lists counts once
        names = [pending.names[pending.smiles.index(each)] for each in smiles]
        ratio = self.ratio if smiles == pending.smiles else None
        blocks, keys = yield from _result(
            self.submit(read_mixture, smiles, self.options, seconds=self.timeout)
        )
        known: dict[BlockKey, tuple[Geometry, ...]] = {}
        for motif, key in keys.items():
            name = names[ascii_uppercase.index(motif)]
            known[key] = yield from self._forms(blocks, motif, key, name)
        blocks = blocks._replace(shared=shared_base(blocks.shared, read_bases(self.connection)))
        candidates, covered = self._candidates_of(blocks.shared)
        mixture, fitted = yield from _result(
            self.submit(fit_mixture, blocks, ratio, known, candidates, seconds=self._patience)
        )
        name = " + ".join(names)
        if not name.isdigit():  # it would be taken for an id
            mixture = replace(mixture, name=name)
        with transaction(self.connection):
            (mixture,) = write_mixtures(self.connection, [mixture], named=False)
            store_fitted(self.connection, mixture, fitted, covered, mixture.command or self.command)
        yield from self._describe(mixture)
        return Result(mixture.id, verdict_of(mixture, fitted.ranking).kind)

    def _forms(
        self, blocks: Blocks, motif: str, key: BlockKey, name: str
    ) -> Generator[Future[Any], None, tuple[Geometry, ...]]:
        """Return a block's forms. All the mixtures that have it share one search."""
        if stored := read_forms(self.connection, key):
            return stored
        if key not in self._searches:
            self._searches[key] = self.submit(
                search_conformers, blocks, motif, seconds=self.timeout
            )
        forms: tuple[Geometry, ...] = yield from _result(
            self._searches[key], f"no conformers for {name}, as "
        )
        if self._searches.pop(key, None):
            with transaction(self.connection):
                write_forms(self.connection, key, forms)
        return forms

    def _candidates_of(self, base: Base) -> Candidates:
        if base not in self._candidates:
            try:
                self._candidates[base] = self.ingest(base)
            except (InputError, LimitError) as error:
                self._candidates[base] = Failure(str(error), 0)
        if isinstance(found := self._candidates[base], Failure):
            raise _FailedError(found)
        return found

    def _describe(self, mixture: Mixture) -> Task:
        """Build the molecules of the likely cages. If one fails, the ranking stays whole."""
        fits = shortlist(self.connection, mixture, isomers=False)
        wanted = likely(mixture, [(fit.cage, fit.chance) for fit in fits])
        for cage in [fit.cage for fit in fits if fit.cage in wanted and not fit.molecule]:
            yield (
                building := self.submit(
                    describe_cage, cage, mixture, UNASKED_ATOMS, seconds=self._patience
                )
            )
            if isinstance(molecule := building.result(), Failure):
                molecule = Molecule(None, problem=molecule.problem)
            with transaction(self.connection):
                write_molecule(self.connection, mixture, cage, molecule)


def _result(future: Future[Any], context: str = "") -> Generator[Future[Any], None, Any]:
    """Wait for a step and return its result. `context` starts the message if it fails."""
    yield future
    if isinstance(result := future.result(), Failure):
        raise _FailedError(result._replace(problem=context + result.problem))
    return result
