"""`predict`: rank the cages that a mixture can form."""

import os
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from cage_catalog.model.base import Base, same_cages
from cage_catalog.model.mixture import Mixture
from cage_catalog.parsing.options import Sizes, read_sizes, read_whole, sizes_text
from cage_catalog.store.bases import read_bases
from cage_catalog.store.blocks import known_forms
from cage_catalog.store.chances import read_ranking
from cage_catalog.store.connect import explained, open_readonly
from cage_catalog.store.fits import shortlist
from cage_catalog.store.mixtures import check_name, warn_unfinished, write_mixtures
from cage_catalog.store.writing import check_writable, open_writable, transaction, writer_turn
from cage_ingest.api.ingest import ingest_jobs
from cage_ingest.api.request import BaseSource, read_workers
from cage_ingest.prediction.blocks import has_content, read_blocks
from cage_ingest.prediction.commands import command_line
from cage_ingest.prediction.describing import with_molecules
from cage_ingest.prediction.mixtures import Options
from cage_ingest.prediction.ranking_options import Ratio, ratio_text, with_ranking
from cage_ingest.prediction.results import Prediction
from cage_ingest.problem.job import DEFAULT_MAX_CAGES
from cage_ingest.run.limits import Limits
from cage_ingest.run.progress import Reporter

if TYPE_CHECKING:
    from cage_ingest.prediction.candidates import Candidate

DEFAULT_SIZES = "1-100"
DEFAULT_CANDIDATES = 3000
#: A scan fits each candidate at every angle. By default it takes fewer, for about this many fits.
_SCAN_FITS, _FEWEST_IN_SCAN = 25_000, 400
_MOST = 2_000_000
_NO_CANDIDATES = "Nothing closes: these blocks make no plausible cage of these sizes."


@dataclass(frozen=True)
class Scope:
    """Which cages a prediction tries and lists. `predict` explains each."""

    sizes: Sequence[int] = tuple(read_sizes(DEFAULT_SIZES))
    min_symmetry: int | None = None
    candidates: int | None = None
    limit: int | None = None

    def flags(self) -> dict[str, object]:
        """Return the values of the flags that choose these candidates."""
        sizes = sizes_text(self.sizes).replace(" ", "")
        return {
            "size": None if sizes == DEFAULT_SIZES else sizes,
            "min-symmetry": self.min_symmetry,
            "candidates": self.candidates,
        }


def predict(
    path: str | os.PathLike[str],
    *blocks: BaseSource,
    angle: Mapping[str, float | str] | None = None,
    span: Mapping[str, float | str] | None = None,
    smiles: Mapping[str, str] | None = None,
    groups: Mapping[str, str | Sequence[str]] | None = None,
    metal: Mapping[str, str] | str | None = None,
    credit: float | str | None = None,
    ratio: Ratio = None,
    name: str | None = None,
    sizes: Sizes | None = None,
    min_symmetry: int | None = None,
    candidates: int | None = None,
    limit: int | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> list[Prediction]:
    """Rank the cages that some blocks can form, by the chance that each is the main product.

    The candidates that are missing are ingested, the likely cages are built as molecules, and all
    is stored. The same call gives the same result, and carries on if it was interrupted.

    Args:
        path: The catalogue, such as `"cages.db"`. It is created if need be.
        *blocks: One base, such as `"XI"`, or molecules, such as `"[Pd+2]", "ligand.mol"`, whose
            motifs are named A, B, C in order. Each is a SMILES, or a `.mol`, `.sdf`, `.mol2`,
            `.smi` or `.cdxml` file.
        angle: The degrees between neighbouring ports, by motif: `{"I": 127}`. One motif may have
            a range to scan: `{"I": "60..160:2"}`.
        span: The Å between neighbouring tips, by motif: `{"I": 10, "X": 2.828}`.
        smiles: Molecules for the motifs of a base: `{"I": "NCCN"}`.
        groups: The reacting groups, where a SMILES leaves a choice: `{"B": "amine"}`.
        metal: The geometry of every metal, such as `"tetrahedral"`, or by motif: `{"A": "lambda"}`.
        credit: Rank by the score, with this size credit: `5800` is usual, and `0` ranks by strain.
        ratio: The amounts of blocks that compete for the same partner, such as `{"B": 1, "C": 3}`
            or `"1:3"`. By default they bring equal numbers of ports.
        name: The name to store the mixture under, such as `"CC3"`.
        sizes: Numbers of blocks: `36`, `"3-60"` or `[6, 9]`. By default, up to 100.
        min_symmetry: Take the cages with at least this many rotations at every size, such as `12`,
            or `1` for all, and fit every one. By default, larger sizes need more.
        candidates: The most cages to fit, such as `20000`. By default 3000, or fewer in a scan.
        limit: The length of the shortlist, such as `10`. By default it has each formula's best.
        workers: The cores to use, such as `4`. By default, all.
        progress: Show a progress bar and messages on stderr.

    Returns:
        One `Prediction`, or for a scan one for each angle, ascending.

    Raises:
        InputError: An argument is not valid, or the blocks cannot react. Nothing is written.
        CatalogueError: The file cannot be written, or another mixture has the name.
        LimitError: There are too many candidates.

    Example:
        >>> from cage_ingest import predict
        >>> scan = predict("cages.db", "XI", angle={"I": "0..90:90"}, sizes="3-18")
        >>> [(step.mixture.angle, step.shortlist[0].cage.formula) for step in scan]
        [(0.0, {'I': 4, 'X': 2}), (90.0, {'I': 12, 'X': 6})]
    """
    scope = Scope(
        sizes=read_sizes(DEFAULT_SIZES if sizes is None else sizes),
        min_symmetry=None if min_symmetry is None else read_whole(min_symmetry, "min-symmetry", 1),
        candidates=None if candidates is None else read_whole(candidates, "candidates", 1, _MOST),
        limit=None if limit is None else read_whole(limit, "limit", 1),
    )
    options = Options(angle, span, smiles, groups, metal, credit, name)
    return run_prediction(
        path, blocks, options, ratio, scope, read_workers(workers), Reporter(progress)
    )


def run_prediction(
    path: str | os.PathLike[str],
    blocks: Sequence[BaseSource],
    options: Options,
    ratio: Ratio,
    scope: Scope,
    workers: int | None,
    report: Reporter,
) -> list[Prediction]:
    """Do the work of `predict`, whose docstring explains the arguments."""
    check_writable(path)
    command = command_line(
        "predict", blocks, vars(options) | {"ratio": ratio_text(ratio)} | scope.flags()
    )
    named = read_blocks(path, blocks, options)
    shared, mixtures = named.shared, named.mixtures(known_forms(path))
    mixtures, is_named = with_ranking(mixtures, options, ratio), options.name is not None
    if is_named and has_content(path):
        with explained(path), closing(open_readonly(path)) as connection:
            check_name(connection, mixtures)
    usual = min(DEFAULT_CANDIDATES, max(_SCAN_FITS // len(mixtures), _FEWEST_IN_SCAN))
    with report.compilation(), writer_turn(path):
        if _is_taken(path, shared):  # by a command that ran meanwhile
            return run_prediction(path, blocks, options, ratio, scope, workers, report)
        cages, covered = ingest_candidates(path, shared, scope, workers, report, usual)
        from cage_ingest.prediction.fitting import Search, store_fits  # slow to import

        search = Search(cages, covered, command, scope.sizes, bool(scope.min_symmetry))
        with open_writable(path) as connection:
            with transaction(connection):
                mixtures = write_mixtures(connection, mixtures, named=is_named)
            mixtures, covered = store_fits(connection, mixtures, search, workers, report)
            warn_unfinished(connection, path, {mixture.name for mixture in mixtures})
            ids = {cage.id for cage in cages}
            results = [_result(connection, each, ids, covered, scope.limit) for each in mixtures]
            return [with_molecules(connection, result, report) for result in results]


def ingest_candidates(
    path: str | os.PathLike[str],
    base: Base,
    scope: Scope,
    workers: int | None,
    report: Reporter,
    usual: int = DEFAULT_CANDIDATES,
) -> tuple[list["Candidate"], str]:
    """Choose a base's candidates, and store those that are missing. Say in words which they are.

    `usual` is about how many to choose, unless the scope says.
    """
    # These load the compiler, which bad input need not wait for.
    from cage_ingest.prediction.candidates import coverage_text, plan_jobs, stored_candidates
    from cage_ingest.prediction.compiling import compiling_fit_meanwhile

    budget = scope.candidates or (_MOST if scope.min_symmetry else usual)
    with compiling_fit_meanwhile(workers):
        with report.meter("Choosing candidates") as show:
            jobs = plan_jobs(base, scope.sizes, budget, scope.min_symmetry, show)
        ingest_jobs(path, jobs, Limits(Path(path), DEFAULT_MAX_CAGES), report, workers)
    with explained(path), closing(open_readonly(path)) as connection:
        cages = stored_candidates(connection, jobs)
    return cages, coverage_text(jobs, scope.sizes, len(cages))


def _is_taken(path: str | os.PathLike[str], base: Base) -> bool:
    """Tell whether the catalogue has another base under this one's name."""
    if not has_content(path):
        return False
    with explained(path), closing(open_readonly(path)) as connection:
        return not same_cages(read_bases(connection).get(base.name, base), base)


def _result(
    connection: sqlite3.Connection, mixture: Mixture, ids: set[int], covered: str, limit: int | None
) -> Prediction:
    """Rank the cages with these ids: a run answers for its own candidates."""
    from cage_catalog.scoring.verdict import verdict_of  # slow to import

    ranking = read_ranking(connection, mixture, ids)
    shown = shortlist(connection, mixture, limit, isomers=limit is not None, ranking=ranking)
    verdict = verdict_of(mixture, ranking)
    if not ids:
        verdict = verdict._replace(answer=_NO_CANDIDATES)
    return Prediction(
        mixture, tuple(shown), covered, verdict.warning, verdict.answer, verdict.basis
    )
