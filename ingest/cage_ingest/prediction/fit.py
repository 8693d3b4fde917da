"""`fit`: fit stored cages to a mixture."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from functools import partial

from cage_catalog.cage import Cage
from cage_catalog.errors import InputError
from cage_catalog.model.base import Base
from cage_catalog.store.bases import read_bases
from cage_catalog.store.blocks import read_forms
from cage_catalog.store.chances import read_ranking
from cage_catalog.store.connect import explained, open_readonly
from cage_catalog.store.fits import read_figures
from cage_catalog.store.lookup import find_cage
from cage_catalog.store.mixtures import check_name, find_mixture, warn_unfinished, write_mixtures
from cage_catalog.store.writing import open_writable, transaction
from cage_ingest.api.request import read_workers
from cage_ingest.prediction.commands import command_line
from cage_ingest.prediction.mixtures import Options, make_mixtures
from cage_ingest.prediction.ranking_options import Ratio, ratio_text, with_ranking
from cage_ingest.prediction.results import Prediction
from cage_ingest.run.progress import Reporter

_COVERED = "cages chosen one by one"
#: The command that finishes a longer list of cages reads them from a pipe.
_MOST_IDS = 50


def fit(
    path: str | os.PathLike[str],
    cages: Cage | int | str | Iterable[Cage | int | str],
    *,
    base: Base | str | None = None,
    mixture: str | int | None = None,
    angle: Mapping[str, float | str] | None = None,
    span: Mapping[str, float | str] | None = None,
    smiles: Mapping[str, str] | None = None,
    groups: Mapping[str, str | Sequence[str]] | None = None,
    metal: Mapping[str, str] | str | None = None,
    credit: float | str | None = None,
    ratio: Ratio = None,
    name: str | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> list[Prediction]:
    """Fit blocks to some stored cages of one base, and store the fits.

    Args:
        path: The catalogue, such as `"cages.db"`.
        cages: One cage or several, each a `Cage`, an id or a signature, such as `[12, "ctn6ms"]`.
        base: The base, such as `"XI"`, where a signature alone is ambiguous.
        mixture: The name or id of a stored mixture, such as `"CC3"`, in place of the options below.
        angle: The degrees between neighbouring ports, by motif: `{"I": 127}`. One motif may have
            a range to scan: `{"I": "60..160:2"}`.
        span: The Å between neighbouring tips, by motif: `{"I": 10, "X": 2.828}`.
        smiles: Molecules for the motifs: `{"I": "NCCN"}`.
        groups: The reacting groups, where a SMILES leaves a choice: `{"I": "amine"}`.
        metal: The geometry of every metal, such as `"tetrahedral"`, or by motif: `{"Y": "lambda"}`.
        credit: Rank by the score, with this size credit: `5800` is usual, and `0` ranks by strain.
        ratio: The amounts of blocks that compete for the same partner, such as `{"I": 1, "V": 3}`.
        name: The name to store the mixture under, such as `"bent"`.
        workers: The cores to use, such as `4`. By default, all.
        progress: Show a progress bar and messages on stderr.

    Returns:
        One `Prediction`, or for a scan one for each angle. Its shortlist has every cage that has a
        fit, best first. A cage that collapses or overlaps is left out. The chances are among
        all the cages that have been fitted to the mixture.

    Raises:
        InputError: An argument is not valid, or the cages are of several bases.
        CatalogueError: The file cannot be written, or lacks a cage or the mixture.

    Example:
        >>> from cage_ingest import fit
        >>> (result,) = fit("cages.db", "ctn6ms", base="YI", angle={"I": 70.53})
        >>> round(result.shortlist[0].strain, 1)
        0.0
    """
    options = Options(angle, span, smiles, groups, metal, credit, name)
    workers, report = read_workers(workers), Reporter(progress)
    with explained(path), closing(open_readonly(path)) as connection:
        bases, chosen = read_bases(connection), {}
        for key in [cages] if isinstance(cages, Cage | int | str) else cages:
            # A `Cage` may come from another file, where it has another id.
            text, owner = (key.signature, key.base) if isinstance(key, Cage) else (key, base)
            cage = find_cage(connection, text, owner, bases)
            chosen[cage.id or 0] = cage
        shared = _only_base(chosen.values())
        if mixture is None:
            mixtures = make_mixtures(shared, options, shared.name, partial(read_forms, connection))
            mixtures = with_ranking(mixtures, options, ratio)
            if name is not None:
                check_name(connection, mixtures)
        elif ratio or any(value not in (None, {}) for value in vars(options).values()):
            raise InputError("--mixture has its own blocks and settings: give no others with it")
        else:
            mixtures = [find_mixture(connection, mixture)]
            if (own := mixtures[0].base.name) != shared.name:
                raise InputError(f"that mixture is of base {own}, and these cages of {shared.name}")
    with report.compilation(), open_writable(path) as connection:
        # These load the compiler, which bad input need not wait for.
        from cage_catalog.scoring.verdict import verdict_of
        from cage_ingest.prediction.candidates import candidate_of
        from cage_ingest.prediction.fitting import Search, store_fits

        with transaction(connection):
            mixtures = write_mixtures(connection, mixtures, named=bool(name or mixture))
        listed = list(chosen) if len(chosen) <= _MOST_IDS else ["-"]
        flags = {"mixture": mixture, **vars(options), "ratio": ratio_text(ratio)}
        wanted, command = (
            list(map(candidate_of, chosen.values())),
            command_line("fit", listed, flags),
        )
        search = Search(wanted, _COVERED, command, exhaustive=True)
        mixtures, predictions = store_fits(connection, mixtures, search, workers, report)[0], []
        warn_unfinished(connection, path, {each.name for each in mixtures})
        for each in mixtures:
            ranked = tuple(read_figures(connection, each, chosen.values()))
            warning = verdict_of(each, read_ranking(connection, each, chosen)).warning
            _, answer, basis = verdict_of(each, read_ranking(connection, each))
            predictions.append(Prediction(each, ranked, _COVERED, warning, answer, basis))
    return predictions


def _only_base(cages: Iterable[Cage]) -> Base:
    bases = {cage.base.name: cage.base for cage in cages}
    if not bases:
        raise InputError("there is nothing to fit: the list of cages is empty")
    if len(bases) > 1:
        raise InputError(f"fit the cages of one base at a time, not of {' and '.join(bases)}")
    return bases.popitem()[1]
