"""Look up each structure of a file in a catalogue."""

import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import islice
from operator import attrgetter

from cage_catalog.cage import Cage
from cage_catalog.errors import CatalogueError
from cage_catalog.identify.graphs import absence
from cage_catalog.identify.graphs.absence import Absence, Reason
from cage_catalog.identify.graphs.embeddings import one_embedding
from cage_catalog.identify.graphs.formats.read import read_structures
from cage_catalog.identify.graphs.graph import BlockGraph
from cage_catalog.identify.graphs.matcher import Matcher
from cage_catalog.model.base import Base
from cage_catalog.names.naming import shape_names
from cage_catalog.store.bases import read_bases
from cage_catalog.store.connect import StrPath, explained, open_readonly
from cage_catalog.store.lookup import read_cage, stored_base_name

_BATCH = 500


@dataclass(frozen=True)
class Identification:
    """What a catalogue knows of one structure. `Catalogue.identify` returns these.

    Attributes:
        cages: Every stored cage that agrees with all that the file says.
        names: The common names of the structure's shape, such as `("Tri4Di6", "M4L6")`, whether
            or not it is stored.
        reason: Why no cage is stored: `"not_connected"`, `"not_planar"`, `"cannot_build"`,
            `"not_ingested"`, `"incomplete"` or `"damaged"`. None if one is.
        message: The reason in words, with a line for each base. Where there are cages, it tells
            of any matches that are not stored.

    Example:
        >>> from cage_catalog import Catalogue
        >>> edges = b"[[1, 3], [1, 4], [1, 5], [2, 3], [2, 4], [2, 5]]"
        >>> with Catalogue("cages.db") as catalogue:
        ...     (result,) = catalogue.identify(edges, "YI")
        >>> len(result.cages), result.names[0], result.reason
        (1, 'Tri2Di3', None)
    """

    cages: tuple[Cage, ...] = ()
    names: tuple[str, ...] = ()
    reason: Reason | None = None
    message: str = ""


def identify(
    catalogue: StrPath, file: StrPath | bytes, *, base: str | None = None
) -> list[Identification]:
    """Look up each structure of a file, which is given by its path or its content.

    Every base is searched, unless `base` or the file itself names one of the catalogue's.
    """
    with closing(open_readonly(catalogue)) as connection, explained(catalogue):
        return list(identify_in(connection, file, base))


def identify_in(
    connection: sqlite3.Connection, file: StrPath | bytes, base: str | None = None
) -> Iterator[Identification]:
    """Look up each structure in an open catalogue. A fault in the file is raised at once."""
    bases = read_bases(connection)
    if base is not None:
        name = stored_base_name(bases, base)
        bases = {name: bases[name]}
    if not bases:
        raise CatalogueError("the catalogue has no bases: `cages ingest` adds one")
    return (_identify(connection, bases, structure) for structure in read_structures(file))


def _identify(
    connection: sqlite3.Connection, bases: Mapping[str, Base], structure: BlockGraph
) -> Identification:
    if fault := absence.not_connected(structure):
        return _absent([fault])
    first = one_embedding(structure)
    if first is None:
        return _absent([absence.not_planar(structure)])
    structure = _with_possible_names(structure, bases)
    matcher = Matcher(structure, first)
    own = bases.get(structure.base or "")
    result = _look_up(connection, [own] if own else list(bases.values()), structure, matcher)
    if own and result.reason == "cannot_build" and len(bases) > 1:  # another base of that name
        result = _look_up(connection, list(bases.values()), structure, matcher)
    return replace(result, names=tuple(shape_names(first)))


def _with_possible_names(structure: BlockGraph, bases: Mapping[str, Base]) -> BlockGraph:
    """Take another program's node labels for motif names, if all are motifs of one base."""
    for names in () if structure.motifs else structure.possible_names:
        if any(set(names) <= {m.name for m in base.motifs} for base in bases.values()):
            return structure.with_motifs(names)
    return structure


def _look_up(
    connection: sqlite3.Connection, bases: list[Base], structure: BlockGraph, matcher: Matcher
) -> Identification:
    cages: list[Cage] = []
    absences, notes = [], []
    for base in bases:
        if fault := absence.lacks_motif(base, structure):
            absences.append(fault)
            continue
        candidates = matcher.candidates(connection, base)
        stored = _stored(connection, base, candidates.signatures)
        cages += stored
        if not stored:
            absences.append(absence.not_stored(connection, base, structure, candidates))
        elif len(candidates.signatures) > len(stored):
            notes.append(
                f"Base {base.name} can build it as {candidates}, "
                f"and size {structure.size} holds {len(stored):,} of them."
            )
    return Identification(tuple(cages), message="\n".join(notes)) if cages else _absent(absences)


def _stored(connection: sqlite3.Connection, base: Base, signatures: set[str]) -> list[Cage]:
    cursor = connection.cursor()
    cursor.row_factory = sqlite3.Row
    cages, left = list[Cage](), iter(sorted(signatures))
    # A bare graph may match a million isomers, so rows are fetched in batches and not kept.
    while batch := list(islice(left, _BATCH)):
        query = f"SELECT * FROM cages WHERE base = ? AND signature IN (?{', ?' * (len(batch) - 1)})"
        rows = cursor.execute(query, (base.name, *batch))
        cages += (read_cage({base.name: base}, row) for row in rows)
    return sorted(cages, key=attrgetter("id"))


def _absent(absences: list[Absence]) -> Identification:
    """Report the reasons. If some base can build the structure, leave out those that cannot."""
    relevant = [fault for fault in absences if fault.reason != "cannot_build"] or absences
    return Identification(
        reason=relevant[0].reason, message="\n".join(fault.message for fault in relevant)
    )
