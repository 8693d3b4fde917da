"""The table `fits`, and the shortlist that it gives. A file of format 1 has no fits."""

import sqlite3
import struct
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

from cage_catalog.cage import Cage
from cage_catalog.errors import CatalogueError
from cage_catalog.model.geometry import Pose
from cage_catalog.model.mixture import LITTLE_STRAIN, Fit, Mixture, forms_of, score
from cage_catalog.store.bases import read_bases
from cage_catalog.store.lookup import read_cage
from cage_catalog.store.mixtures import has_mixtures

# Form, turn, quaternion and shift.
_POSE = struct.Struct("<HB7f")
#: Strains are stored to this many decimals, so that equal strains tie.
_DECIMALS = 3
_FIGURES = "strain, score, cavity, window"

#: A row of `fits`, in the order of its columns.
FitRow = tuple[int | None, int, *tuple[float | bytes | None, ...]]


@dataclass(frozen=True)
class FittedCage:
    """A cage with the figures of its fit to a mixture.

    Attributes:
        cage: The cage.
        mixture: The mixture's name, such as `"XI I=120°"`.
        strain: About how far each bond must bend, in degrees, such as `1.4`.
        score: The strain squared, less the size credit for each bond. Lower is better.
        cavity: The diameter of the widest sphere at the centre, in Å.
        window: The diameter of the widest sphere that passes through a face, in Å.

    Example:
        >>> from cage_ingest import predict
        >>> (prediction,) = predict("cages.db", "XI", angle={"I": 90}, sizes="3-18")
        >>> best = prediction.shortlist[0]
        >>> best.cage.formula, best.strain, round(best.cavity)
        ({'I': 12, 'X': 6}, 0.0, 15)
    """

    cage: Cage
    mixture: str
    strain: float
    score: float
    cavity: float
    window: float


def shortlist(
    connection: sqlite3.Connection,
    mixture: Mixture,
    limit: int | None = None,
    isomers: bool = True,
    among: Container[int] | None = None,
) -> list[FittedCage]:
    """Return each formula's best cage, best first, and then the lesser isomers if they are wanted.

    Of a mirror pair only the better is given, or the one with the lesser signature.
    `among` has the ids of the cages to rank, if not all.
    """
    bests: dict[str, tuple[int, list[float]]] = {}
    lesser: list[tuple[int, list[float]]] = []
    seen = set()
    for number, formula, signature, mirror, *figures in connection.execute(
        f"SELECT id, formula, signature, mirror_signature, {_FIGURES} FROM fits "
        "JOIN cages ON id = cage WHERE mixture = ? AND score IS NOT NULL "
        "ORDER BY score, symmetry_order DESC, signature",
        (mixture.id,),
    ):
        if len(bests) == limit:
            break
        if among is not None and number not in among:
            continue
        seen.add(signature)
        if mirror != signature and mirror in seen:
            continue
        if formula not in bests:
            bests[formula] = number, figures
        elif isomers and len(lesser) != limit:
            lesser.append((number, figures))
    bases, cursor = read_bases(connection), connection.cursor()
    cursor.row_factory = sqlite3.Row
    query = "SELECT * FROM cages WHERE id = ?"
    return [
        _fitted(
            read_cage(bases, cursor.execute(query, (number,)).fetchone()), mixture.name, figures
        )
        for number, figures in [*bests.values(), *lesser][:limit]
    ]


def read_figures(connection: sqlite3.Connection, mixture: Mixture, cage: Cage) -> FittedCage | None:
    """Return a cage with the figures of its fit to one mixture, or None if it has no fit."""
    query = f"SELECT {_FIGURES} FROM fits WHERE mixture = ? AND cage = ? AND score IS NOT NULL"
    row = connection.execute(query, (mixture.id, cage.id)).fetchone()
    return None if row is None else _fitted(cage, mixture.name, row)


def verdict(fits: Sequence[FittedCage]) -> str | None:
    """Return a warning if none of these fits has little strain. Give every formula's best."""
    if not fits:
        return "Nothing closes: each candidate collapses or overlaps."
    least = min(fit.strain for fit in fits)
    if least <= LITTLE_STRAIN:
        return None
    return (
        f"Nothing closes with little strain: the least is {least:.1f}°, where a comfortable cage "
        f"has under {LITTLE_STRAIN:g}°. Expect a polymer, or a cage that is not a candidate."
    )


def fits_of(connection: sqlite3.Connection, cage: Cage) -> list[FittedCage]:
    """Return a cage's fit to each mixture that it fits, the oldest mixture first."""
    if not has_mixtures(connection):
        return []
    rows = connection.execute(
        f"SELECT name, {_FIGURES} FROM fits JOIN mixtures ON id = mixture "
        "WHERE cage = ? AND score IS NOT NULL ORDER BY id",
        (cage.id,),
    )
    return [_fitted(cage, name, figures) for name, *figures in rows]


def unpack_poses(blob: object, mixture: Mixture, motifs: Sequence[int]) -> tuple[Pose, ...] | None:
    """Read the poses of a cage with these motifs, or return None if the value is not such poses."""
    if not isinstance(blob, bytes) or len(blob) != _POSE.size * len(motifs):
        return None
    poses = tuple(
        Pose(form, turn, (w, i, j, k), (x, y, z))
        for form, turn, w, i, j, k, x, y, z in _POSE.iter_unpack(blob)
    )
    counts = [len(forms) for forms in forms_of(mixture)]
    known = all(pose.form < counts[motif] for motif, pose in zip(motifs, poses, strict=True))
    return poses if known else None


def fit_row(mixture: Mixture, cage_id: int, bonds: int, fit: Fit | None) -> FitRow:
    """Return the row that records a fit, or the lack of a valid one."""
    if fit is None or not fit.valid:
        return mixture.id, cage_id, None, None, None, None, None
    strain = round(fit.strain, _DECIMALS)
    figures = (
        strain,
        score(strain, bonds, mixture.credit),
        round(fit.cavity, 2),
        round(fit.window, 2),
    )
    poses = b"".join(_POSE.pack(p.form, p.turn, *p.rotation, *p.shift) for p in fit.poses)
    return mixture.id, cage_id, *figures, poses or None


def write_fits(connection: sqlite3.Connection, rows: Iterable[FitRow]) -> None:
    """Store rows from `fit_row`."""
    connection.executemany("INSERT OR REPLACE INTO fits VALUES (?, ?, ?, ?, ?, ?, ?)", rows)


def delete_fits(
    connection: sqlite3.Connection, base: str, sizes: Iterable[int] | None = None
) -> None:
    """Delete the fits of cages that are about to go. Without `sizes`, the base's mixtures go too.

    Ids are used again, so a fit that stayed would be taken for that of another cage.
    """
    if sizes is None:
        mixtures = "SELECT id FROM mixtures WHERE base = ?"
        connection.execute(f"DELETE FROM fits WHERE mixture IN ({mixtures})", (base,))
        connection.execute("DELETE FROM mixtures WHERE base = ?", (base,))
        return
    cages = "SELECT id FROM cages WHERE base = ? AND size = ?"
    for size in sizes:
        connection.execute(
            "UPDATE mixtures SET covered = NULL, state = 'unfinished' "
            f"WHERE id IN (SELECT mixture FROM fits WHERE cage IN ({cages}))",
            (base, size),
        )
        connection.execute(f"DELETE FROM fits WHERE cage IN ({cages})", (base, size))


def _fitted(cage: Cage, mixture: str, figures: Sequence[float]) -> FittedCage:
    if not all(isinstance(figure, float) for figure in figures):
        raise _damaged(cage)
    return FittedCage(cage, mixture, *figures)


def _damaged(cage: Cage) -> CatalogueError:
    return CatalogueError(f"a fit of cage {cage.id} is damaged: `cages verify` audits the file")
