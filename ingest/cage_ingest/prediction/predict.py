"""`predict`: rank the cages that a mixture can form."""

import os
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from cage_catalog.parsing.options import Sizes, read_sizes, read_whole, sizes_text
from cage_catalog.store.connect import explained, open_readonly
from cage_catalog.store.fits import shortlist, verdict
from cage_catalog.store.mixtures import check_name, write_mixtures
from cage_catalog.store.writing import check_writable, open_writable, transaction
from cage_catalog.text.messages import warn
from cage_catalog.text.mixtures import unfinished_notice
from cage_ingest.api.ingest import ingest_jobs
from cage_ingest.api.request import BaseSource, read_workers
from cage_ingest.prediction.blocks import has_content, read_blocks
from cage_ingest.prediction.commands import command_line
from cage_ingest.prediction.mixtures import Options, make_mixtures
from cage_ingest.prediction.results import Prediction
from cage_ingest.problem.job import DEFAULT_MAX_CAGES
from cage_ingest.run.limits import Limits
from cage_ingest.run.progress import Reporter

DEFAULT_SIZES = "1-100"
DEFAULT_CANDIDATES = 3000
#: A scan fits each candidate at every angle. By default it takes fewer, for about this many fits.
_SCAN_FITS, _FEWEST_IN_SCAN = 25_000, 400
_MOST_CANDIDATES = 2_000_000
_NO_CANDIDATES = "Nothing closes: these blocks make no plausible cage of these sizes."


def predict(
    path: str | os.PathLike[str],
    *blocks: BaseSource,
    angle: Mapping[str, float | str] | None = None,
    span: Mapping[str, float | str] | None = None,
    smiles: Mapping[str, str] | None = None,
    groups: Mapping[str, str | Sequence[str]] | None = None,
    metal: Mapping[str, str] | str | None = None,
    credit: float | str | None = None,
    name: str | None = None,
    sizes: Sizes | None = None,
    min_symmetry: int | None = None,
    candidates: int | None = None,
    limit: int | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> list[Prediction]:
    """Rank the cages that some blocks can form, by their strain and their size.

    The candidates that are missing are ingested, and the fits are stored. The same call gives the
    same result, and carries on if it was interrupted.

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
        credit: The size credit in the score, such as `0` to rank by strain. By default, 5800.
        name: The name to store the mixture under, such as `"CC3"`.
        sizes: Numbers of blocks: `36`, `"3-60"` or `[6, 9]`. By default, up to 100.
        min_symmetry: Take the cages with at least this many rotations at every size, such as `12`,
            or `1` for all. By default, larger sizes need more.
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
    chosen = read_sizes(DEFAULT_SIZES if sizes is None else sizes)
    order = None if min_symmetry is None else read_whole(min_symmetry, "min-symmetry", 1)
    most = None if candidates is None else read_whole(candidates, "candidates", 1, _MOST_CANDIDATES)
    limit = None if limit is None else read_whole(limit, "limit", 1)
    workers, report = read_workers(workers), Reporter(progress)
    check_writable(path)
    options = Options(angle, span, smiles, groups, metal, credit, name)
    flags = {"size": sizes and sizes_text(chosen).replace(" ", ""), "min-symmetry": order}
    command = command_line("predict", blocks, {**vars(options), **flags, "candidates": most})
    base, shared, title, options = read_blocks(path, blocks, options)
    mixtures = make_mixtures(replace(base, name=shared.name), options, title)
    if name is not None and has_content(path):
        with explained(path), closing(open_readonly(path)) as connection:
            check_name(connection, mixtures)
    usual = min(DEFAULT_CANDIDATES, max(_SCAN_FITS // len(mixtures), _FEWEST_IN_SCAN))
    budget = most or (_MOST_CANDIDATES if order else usual)
    with report.compilation():
        # These load the compiler, which bad input need not wait for.
        from cage_ingest.prediction.candidates import coverage_text, plan_jobs, stored_candidates
        from cage_ingest.prediction.compiling import compiling_fit_meanwhile
        from cage_ingest.prediction.fitting import Search, store_fits

        with compiling_fit_meanwhile(workers):
            with report.meter("Choosing candidates") as show:
                jobs = plan_jobs(shared, chosen, budget, order, show)
            ingest_jobs(path, jobs, Limits(Path(path), DEFAULT_MAX_CAGES), report, workers)
        with open_writable(path) as connection:
            with transaction(connection):
                mixtures = write_mixtures(connection, mixtures, named=name is not None)
            cages = stored_candidates(connection, jobs)
            covered, ids = coverage_text(jobs, chosen, len(cages)), {cage.id for cage in cages}
            search, predictions = Search(cages, covered, command, chosen), []
            for mixture in store_fits(connection, mixtures, search, workers, report):
                best = shortlist(connection, mixture, isomers=False, among=ids)
                shown = best[:limit]
                if limit is not None and limit > len(best):
                    shown = shortlist(connection, mixture, limit, among=ids)
                warning = verdict(best) if cages else _NO_CANDIDATES
                if notice := unfinished_notice(mixture, os.fspath(path)):
                    warn("", notice)
                predictions.append(Prediction(mixture, tuple(shown), covered, warning))
    return predictions
