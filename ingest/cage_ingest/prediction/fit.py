"""`fit`: fit stored cages to a mixture."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing

from cage_catalog.cage import Cage
from cage_catalog.errors import InputError
from cage_catalog.model.base import Base
from cage_catalog.store.bases import read_bases
from cage_catalog.store.connect import explained, open_readonly
from cage_catalog.store.fits import read_figures, verdict
from cage_catalog.store.lookup import find_cage
from cage_catalog.store.mixtures import check_name, find_mixture, write_mixtures
from cage_catalog.store.writing import open_writable, transaction
from cage_catalog.text.messages import warn
from cage_catalog.text.mixtures import unfinished_notice
from cage_ingest.api.request import read_workers
from cage_ingest.prediction.commands import command_line
from cage_ingest.prediction.mixtures import Options, make_mixtures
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
        credit: The size credit in the score, such as `0` to rank by strain. By default, 5800.
        name: The name to store the mixture under, such as `"bent"`.
        workers: The cores to use, such as `4`. By default, all.
        progress: Show a progress bar and messages on stderr.

    Returns:
        One `Prediction`, or for a scan one for each angle. Its shortlist has every cage that has a
        fit, best first. A cage that collapses or overlaps is left out.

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
            mixtures = make_mixtures(shared, options, shared.name)
            if name is not None:
                check_name(connection, mixtures)
        elif any(value not in (None, {}) for value in vars(options).values()):
            raise InputError("--mixture has its own blocks and settings: give no others with it")
        else:
            mixtures = [find_mixture(connection, mixture)]
            if (own := mixtures[0].base.name) != shared.name:
                raise InputError(f"that mixture is of base {own}, and these cages of {shared.name}")
    with report.compilation(), open_writable(path) as connection:
        # These load the compiler, which bad input need not wait for.
        from cage_ingest.prediction.candidates import Candidate
        from cage_ingest.prediction.fitting import Search, store_fits

        with transaction(connection):
            mixtures = write_mixtures(connection, mixtures, named=bool(name or mixture))
        wanted = [Candidate(key, c.signature, c.mirror_signature) for key, c in chosen.items()]
        listed = list(chosen) if len(chosen) <= _MOST_IDS else ["-"]
        command = command_line("fit", listed, {"mixture": mixture, **vars(options)})
        search, predictions = Search(wanted, _COVERED, command), []
        for each in store_fits(connection, mixtures, search, workers, report):
            if notice := unfinished_notice(each, os.fspath(path)):
                warn("", notice)
            found = filter(None, (read_figures(connection, each, c) for c in chosen.values()))
            ranked = tuple(sorted(found, key=lambda fitted: fitted.score))
            predictions.append(Prediction(each, ranked, _COVERED, verdict(ranked)))
    return predictions


def _only_base(cages: Iterable[Cage]) -> Base:
    bases = {cage.base.name: cage.base for cage in cages}
    if not bases:
        raise InputError("there is nothing to fit: the list of cages is empty")
    if len(bases) > 1:
        raise InputError(f"fit the cages of one base at a time, not of {' and '.join(bases)}")
    return bases.popitem()[1]
