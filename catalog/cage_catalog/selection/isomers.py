"""Find the cages that have the NMR environments and the rings that a selection asks for.

Neither is stored, so SQL cannot test them. A profile's formula and symmetry settle most cages,
and only the signatures of the others are decoded.
"""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from cage_catalog.errors import CatalogueError
from cage_catalog.model.base import Base
from cage_catalog.model.bulk import with_rings
from cage_catalog.model.environments import Environments, environment_range, environments
from cage_catalog.model.signature import decode
from cage_catalog.selection.conditions import fit_conditions, profile_conditions
from cage_catalog.selection.criteria import Criteria
from cage_catalog.store.bases import read_bases
from cage_catalog.store.blocks import DAMAGE

_SIGNATURES_AT_ONCE = 50_000


@dataclass(frozen=True)
class Isomers:
    """The ids of the profiles whose cages all match, and of the matching cages of the others."""

    profiles: list[int]
    cages: list[int]


@dataclass(frozen=True)
class _Unsettled:
    """A profile whose cages have to be decoded."""

    cages: int
    #: The numbers of environments allowed, for each motif that the profile leaves in doubt.
    environments: Mapping[str, range]


def find_isomers(connection: sqlite3.Connection, criteria: Criteria) -> Isomers | None:
    """Search the profiles that pass the other filters. Return None if there is nothing to ask."""
    if not criteria.environments and not criteria.rings:
        return None
    try:
        return _search(connection, criteria)
    except DAMAGE as error:
        raise CatalogueError("a stored row is damaged: `cages verify` audits the file") from error


def _search(connection: sqlite3.Connection, criteria: Criteria) -> Isomers:
    bases, found = read_bases(connection), Isomers([], [])
    unsettled: dict[str, dict[int, _Unsettled]] = defaultdict(dict)
    for profile, base, formula, order, chiral, cages in connection.execute(
        "SELECT id, base, formula, symmetry_order, chiral, cages FROM profiles "
        f"WHERE {' AND '.join(profile_conditions(criteria)) or 1}"
    ).fetchall():
        counts = json.loads(formula)
        doubts = _environments_in_doubt(criteria, counts, order, bool(chiral))
        if doubts is None or not _has_hubs(criteria, bases[base], counts):
            continue
        if doubts or criteria.rings:
            unsettled[base][profile] = _Unsettled(cages, doubts)
        else:
            found.profiles.append(profile)
    for base, profiles in unsettled.items():
        matches = defaultdict(list)
        for profile, cage in _decoded_matches(connection, criteria, bases[base], profiles):
            matches[profile].append(cage)
        for profile, ids in matches.items():
            if len(ids) == profiles[profile].cages:
                found.profiles.append(profile)
            else:
                found.cages.extend(ids)
    return found


def _environments_in_doubt(
    criteria: Criteria, counts: Mapping[str, int], order: int, chiral: bool
) -> dict[str, range] | None:
    """Return the demands that a profile leaves in doubt, or None if it rules one out."""
    doubts = {}
    for motif in {*counts, *filter(None, criteria.environments)}:
        allowed = criteria.environments.get(motif) or criteria.environments.get(None)
        if allowed is None:
            continue
        possible = environment_range(counts[motif], order, chiral) if motif in counts else [0]
        if possible[-1] < allowed[0] or possible[0] > allowed[-1]:
            return None
        if possible[0] < allowed[0] or possible[-1] > allowed[-1]:
            doubts[motif] = allowed
    return doubts


def _has_hubs(criteria: Criteria, base: Base, counts: Mapping[str, int]) -> bool:
    """Tell whether a formula has a motif that the rings asked for could be round."""
    motifs = [motif for motif in base.motifs if motif.name in counts]
    return not criteria.rings or any(r.applies(motif) for r in criteria.rings for motif in motifs)


def _decoded_matches(
    connection: sqlite3.Connection,
    criteria: Criteria,
    base: Base,
    profiles: Mapping[int, _Unsettled],
) -> Iterator[tuple[int, int]]:
    """Yield the profile and the id of each matching cage of these profiles."""
    where = "profile IN (SELECT value FROM json_each(?))"
    if criteria.mixture is not None:
        fitted = " AND ".join(fit_conditions(criteria, "fits"))
        where = f"+{where} AND id IN (SELECT cage FROM fits WHERE {fitted})"
    cursor = connection.cursor()
    cursor.row_factory = None
    cursor.execute(
        f"SELECT profile, id, signature FROM cages WHERE {where}", [json.dumps(list(profiles))]
    )
    while rows := cursor.fetchmany(_SIGNATURES_AT_ONCE):
        if criteria.rings:
            verdicts = with_rings(base, [row[2] for row in rows], criteria.rings)
            rows = [row for row, passes in zip(rows, verdicts, strict=True) if passes]
        for profile, cage, signature in rows:
            doubts = profiles[profile].environments
            found = _environments(connection, base, cage, signature) if doubts else {}
            if all(found[motif].count in allowed for motif, allowed in doubts.items()):
                yield profile, cage


def _environments(
    connection: sqlite3.Connection, base: Base, cage: int, signature: str
) -> dict[str, Environments]:
    """Find a cage's environments. With no reflection to merge them, they are its stored classes."""
    query = "SELECT CASE WHEN chiral THEN classes ELSE 'null' END FROM cages WHERE id = ?"
    (classes,) = connection.execute(query, (cage,)).fetchone()
    return environments(decode(base, signature), json.loads(classes))
