"""Check the tables `mixtures` and `fits`. The strain is computed anew from the stored poses."""

import math
import sqlite3
from collections.abc import Iterator, Mapping

from cage_catalog.errors import CatalogueError, InputError
from cage_catalog.model.base import Base
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.figures import OWN_COLUMNS
from cage_catalog.model.geometry import Geometry
from cage_catalog.model.mixture import Mixture, forms_of
from cage_catalog.model.signature import decode
from cage_catalog.scoring.cost import score
from cage_catalog.scoring.families import weights_digest
from cage_catalog.store.blocks import DAMAGE
from cage_catalog.store.chances import read_ranking
from cage_catalog.store.fits import unpack_poses
from cage_catalog.store.mixtures import has_mixtures, mixture_from_row, mixture_rows
from cage_ingest.audit.bases import no_such_base
from cage_ingest.audit.findings import Findings, Scope, differs, shown

#: In degrees. Poses are stored in single precision.
_TOLERANCE = 0.02


def check_fits(
    connection: sqlite3.Connection,
    bases: Mapping[object, Base | None],
    scope: Scope,
    findings: Findings,
) -> None:
    """Check that each mixture can be read, and that each fit agrees with its cage and poses."""
    if not has_mixtures(connection):
        return
    mixtures = dict(_read_mixtures(connection, bases, scope, findings))
    where, values = scope.where()
    cursor, unposed = connection.cursor(), 0
    cursor.row_factory = sqlite3.Row
    last: tuple[object, CageMap | None] = None, None
    for row in cursor.execute(
        "SELECT fits.rowid AS number, fits.*, id, base, size, signature "
        f"FROM fits LEFT JOIN cages ON id = cage WHERE {where} ORDER BY cage",
        values,
    ):
        place = row["number"], row["base"], row["size"], row["signature"]
        mixture = mixtures.get(row["mixture"])
        if row["mixture"] not in mixtures:
            problem = f"no mixture has the id {shown(row['mixture'])}"
            findings.add("fits", problem, *place, column="mixture")
        elif row["id"] is None:
            findings.add("fits", f"no cage has the id {shown(row['cage'])}", *place, column="cage")
        elif mixture and mixture.base.name != row["base"]:
            problem = f"the mixture is of base {shown(mixture.base.name)}"
            findings.add("fits", problem, *place, column="cage")
        elif mixture and any(row[column] is not None for column in (*OWN_COLUMNS, "poses")):
            if last[0] != row["id"]:  # a scan fits one cage many times
                last = row["id"], _decoded(mixture.base, row["signature"])
            unposed += row["poses"] is None
            for column, problem in _faults(row, mixture, last[1]):
                findings.add("fits", problem, *place, column=column)
    for mixture in filter(None, mixtures.values()):
        if scope.base in (None, mixture.base.name):
            _check_chances(connection, mixture, findings)
    if unposed:
        findings.unchecked.append(f"the strain of {unposed:,} fits that keep no poses")


def _check_chances(connection: sqlite3.Connection, mixture: Mixture, findings: Findings) -> None:
    """Rank a mixture's fits again, if its stored chances claim to come from today's weights."""
    (row,) = mixture_rows(connection, "WHERE id = ?", mixture.id)
    if dict(row).get("weights") != weights_digest():
        return
    try:
        expected = read_ranking(connection, mixture).by_cage()
    except CatalogueError:
        return  # the damaged fit or cage has been reported
    for number, cage, chance, base, size, signature in connection.execute(
        "SELECT fits.rowid, cage, chance, base, size, signature FROM fits JOIN cages ON id = cage "
        "WHERE mixture = ?",
        (mixture.id,),
    ):
        wanted = expected.get(cage)
        is_near = isinstance(chance, float) and wanted is not None and abs(chance - wanted) < 1e-6
        if chance != wanted and not is_near:
            place = number, base, size, signature
            findings.add("fits", differs(chance, wanted), *place, column="chance")


def _read_mixtures(
    connection: sqlite3.Connection,
    bases: Mapping[object, Base | None],
    scope: Scope,
    findings: Findings,
) -> Iterator[tuple[object, Mixture | None]]:
    """Yield each mixture by its id, or None for one that cannot be read."""
    for row in mixture_rows(connection, "ORDER BY id"):
        base, place, mixture = bases.get(row["base"]), (row["id"], row["base"]), None
        if row["base"] not in bases and scope.base in (None, row["base"]):
            findings.add("mixtures", no_such_base(row["base"]), *place, column="base")
        elif base:
            try:
                mixture = mixture_from_row(connection, base, row)
            except DAMAGE as error:
                findings.add("mixtures", f"the row cannot be read: {shown(error)}", *place)
        yield row["id"], mixture


def _decoded(base: Base, signature: object) -> CageMap | None:
    """Return the map, or None for a bad signature, which the check of `cages` reports."""
    try:
        return decode(base, signature) if isinstance(signature, str) else None
    except InputError:
        return None


def _faults(row: sqlite3.Row, mixture: Mixture, cage: CageMap | None) -> Iterator[tuple[str, str]]:
    """Yield each column of a fit that is wrong, with the problem."""
    bad = [column for column in OWN_COLUMNS if not _is_figure(row[column], column == "score")]
    yield from ((column, f"is {shown(row[column])}, which no fit has") for column in bad)
    if bad or cage is None:
        return
    expected = score(row["strain"], len(cage.bonds), mixture.credit)
    if not math.isclose(row["score"], expected, abs_tol=1e-6):
        yield "score", differs(row["score"], expected)
    if row["poses"] is None:
        return
    poses = unpack_poses(row["poses"], mixture, cage.motifs)
    if poses is None:
        yield "poses", "are not those of this cage and mixture"
        return
    ports = [[Geometry(form.tips, form.directions) for form in each] for each in forms_of(mixture)]
    strain = strain_of(cage, [p.place(ports[m]) for m, p in zip(cage.motifs, poses, strict=True)])
    if not abs(strain - row["strain"]) <= _TOLERANCE:
        yield "strain", f"is {shown(row['strain'])}, but the poses give {strain:.3f}"


def _is_figure(value: object, may_be_negative: bool) -> bool:
    return isinstance(value, float) and abs(value) < 1e100 and (may_be_negative or value >= 0)


def strain_of(cage: CageMap, blocks: list[Geometry]) -> float:
    """Compute the strain of placed blocks, in degrees, straight from its definition."""
    tips = [tip for block in blocks for tip in block.tips]
    directions = [direction for block in blocks for direction in block.directions]
    centres = [block.centre for block in blocks]
    reach = sum(
        math.dist(tip, centres[owner]) for tip, owner in zip(tips, cage.owners, strict=True)
    )
    length, total = max(reach / len(cage.bonds), 1), 0.0
    for one, other in cage.bonds:
        bend = math.dist(directions[one], [-x for x in directions[other]])
        total = math.hypot(total, bend, 2 * math.dist(tips[one], tips[other]) / length)
    return math.degrees(total / math.sqrt(len(cage.bonds)))
