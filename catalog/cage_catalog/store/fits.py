"""The table `fits`, and the shortlist that it gives. A file of format 1 has no fits."""

import sqlite3
import struct
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from cage_catalog.atoms.record import MoleculeRecord
from cage_catalog.cage import Cage
from cage_catalog.errors import CatalogueError
from cage_catalog.model.figures import OWN_COLUMNS
from cage_catalog.model.geometry import Pose
from cage_catalog.model.mixture import Fit, Mixture, forms_of
from cage_catalog.scoring.cost import Measurement, score
from cage_catalog.store.bases import read_bases
from cage_catalog.store.chances import chance_sql, read_ranking
from cage_catalog.store.lookup import read_cage
from cage_catalog.store.mixtures import has_mixtures
from cage_catalog.store.molecules import read_records, records_of

if TYPE_CHECKING:
    from cage_catalog.scoring.ranking import Ranking

# Form, turn, quaternion and shift.
_POSE = struct.Struct("<HB7f")
#: Strains are stored to this many decimals, so that equal strains tie.
_DECIMALS = 3
_OWN = ", ".join(OWN_COLUMNS)


class FitRow(NamedTuple):
    """A row of `fits`, without its chance. A cage that has no fit has only the first two."""

    mixture: int | None
    cage: int
    strain: float | None = None
    score: float | None = None
    cavity: float | None = None
    window: float | None = None
    poses: bytes | None = None
    twist: float | None = None

    def measurement(self, unfitted: Measurement) -> Measurement:
        """Add this fit to what was known of its cage before."""
        return unfitted._replace(strain=self.strain or 0.0, twist=self.twist or 0.0)


_WRITTEN = ", ".join(FitRow._fields)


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
        chance: The probability, from 0 to 1, that the cage's formula is the main product, given
            that some cage forms. It is None unless this is the formula's best cage.
        molecule: The record of its molecule, or None if that has not been built. `cavity` and
            `window` above are those of the rigid blocks.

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
    chance: float | None = None
    molecule: MoleculeRecord | None = None


def shortlist(
    connection: sqlite3.Connection,
    mixture: Mixture,
    limit: int | None = None,
    isomers: bool = True,
    ranking: "Ranking | None" = None,
) -> list[FittedCage]:
    """Return each formula's best cage, best first, and then the lesser isomers if they are wanted.

    Of a mirror pair only the better is given, or the one with the lesser signature. A caller that
    has the mixture's `ranking` already can pass it.
    """
    ranking = ranking or read_ranking(connection, mixture)
    bases, cursor, chances = read_bases(connection), connection.cursor(), ranking.by_cage()
    cursor.row_factory = sqlite3.Row
    query = f"SELECT cages.*, {_OWN} FROM cages JOIN fits ON cage = id WHERE id = ? AND mixture = ?"
    fits = []
    for entry in [*ranking.bests, *(ranking.lesser if isomers else ())][:limit]:
        row = cursor.execute(query, (entry.id, mixture.id)).fetchone()
        figures = [row[column] for column in OWN_COLUMNS]
        fits.append(_fitted(read_cage(bases, row), mixture.name, figures, chances.get(entry.id)))
    return with_records(connection, mixture, fits)


def read_figures(
    connection: sqlite3.Connection, mixture: Mixture, cages: Iterable[Cage]
) -> list[FittedCage]:
    """Return those of some cages that fit a mixture, with their figures, best first."""
    query = (
        f"SELECT {_OWN}, {chance_sql(connection, [mixture.id])} FROM fits "
        "WHERE mixture = ? AND cage = ? AND score IS NOT NULL"
    )
    fits = [
        _fitted(cage, mixture.name, figures, chance)
        for cage in cages
        for *figures, chance in connection.execute(query, (mixture.id, cage.id))
    ]
    fits.sort(key=lambda fit: fit.score)
    if mixture.ranking == "chance":
        fits.sort(key=lambda fit: 1 if fit.chance is None else -fit.chance)
    return with_records(connection, mixture, fits)


def with_records(
    connection: sqlite3.Connection, mixture: Mixture, fits: Iterable[FittedCage]
) -> list[FittedCage]:
    """Give some fits to one mixture their stored molecules."""
    records = read_records(connection, mixture)
    return [replace(fit, molecule=records.get(fit.cage.id or 0)) for fit in fits]


def fits_of(connection: sqlite3.Connection, cage: Cage) -> list[FittedCage]:
    """Return a cage's fit to each mixture that it fits, the oldest mixture first."""
    if not has_mixtures(connection):
        return []
    fitted = "FROM fits JOIN mixtures ON id = mixture WHERE cage = ? AND score IS NOT NULL"
    mixtures = {key for (key,) in connection.execute(f"SELECT id {fitted}", (cage.id,))}
    query = f"SELECT id, name, {_OWN}, {chance_sql(connection, mixtures)} {fitted} ORDER BY id"
    records = records_of(connection, cage)
    return [
        replace(_fitted(cage, name, figures, chance), molecule=records.get(key))
        for key, name, *figures, chance in connection.execute(query, (cage.id,))
    ]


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
        return FitRow(mixture.id, cage_id)
    strain = round(fit.strain, _DECIMALS)
    figures = (
        strain,
        score(strain, bonds, mixture.credit),
        round(fit.cavity, 2),
        round(fit.window, 2),
    )
    poses = b"".join(_POSE.pack(p.form, p.turn, *p.rotation, *p.shift) for p in fit.poses)
    return FitRow(mixture.id, cage_id, *figures, poses or None, round(fit.twist, _DECIMALS))


def write_fits(connection: sqlite3.Connection, rows: Sequence[FitRow]) -> None:
    """Store rows from `fit_row`. The chances of their mixtures are then out of date."""
    marks = ", ".join("?" * len(FitRow._fields))
    connection.executemany(f"INSERT OR REPLACE INTO fits ({_WRITTEN}) VALUES ({marks})", rows)
    query = "UPDATE mixtures SET weights = NULL WHERE id = ? AND weights IS NOT NULL"
    connection.executemany(query, {row[:1] for row in rows})


def read_rows(
    connection: sqlite3.Connection, mixture: Mixture, cages: Iterable[int]
) -> list[FitRow]:
    """Return a mixture's rows for those of some cages that have been tried."""
    query = f"SELECT {_WRITTEN} FROM fits WHERE mixture = ? AND cage = ?"
    return [FitRow(*row) for cage in cages for row in connection.execute(query, (mixture.id, cage))]


def borrowed_fits(
    connection: sqlite3.Connection, mixture: Mixture, bonds: Mapping[int, int]
) -> list[FitRow]:
    """Return rows for those cages that were fitted to the same blocks under other settings.

    `bonds` has the number of bonds of each cage that is wanted, by its id.
    """
    rows: dict[int, FitRow] = {}
    for values in connection.execute(
        f"SELECT {_WRITTEN} FROM mixtures AS own CROSS JOIN mixtures AS other "
        "USING (base, blocks, model, geometries) CROSS JOIN fits ON mixture = other.id "
        "WHERE own.id = ? AND other.id != own.id AND other.scan IS NULL",
        (mixture.id,),
    ):
        row = FitRow(*values)._replace(mixture=mixture.id)
        if row.cage in bonds:
            if isinstance(row.strain, float):
                row = row._replace(score=score(row.strain, bonds[row.cage], mixture.credit))
            rows[row.cage] = row
    return list(rows.values())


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
            "UPDATE mixtures SET covered = NULL, weights = NULL, state = 'unfinished' "
            f"WHERE id IN (SELECT mixture FROM fits WHERE cage IN ({cages}))",
            (base, size),
        )
        connection.execute(f"DELETE FROM fits WHERE cage IN ({cages})", (base, size))


def _fitted(cage: Cage, mixture: str, figures: Sequence[float], chance: float | None) -> FittedCage:
    if not all(isinstance(figure, float) for figure in (*figures, chance or 0.0)):
        raise _damaged(cage)
    return FittedCage(
        cage, mixture, **dict(zip(OWN_COLUMNS, figures, strict=True)), chance=chance, molecule=None
    )


def _damaged(cage: Cage) -> CatalogueError:
    return CatalogueError(f"a fit of cage {cage.id} is damaged: `cages verify` audits the file")
