"""Explain why a structure is not in the catalogue."""

import sqlite3
from dataclasses import replace
from typing import Literal, NamedTuple

from cage_catalog.identify.graphs.embeddings import one_embedding
from cage_catalog.identify.graphs.graph import BlockGraph
from cage_catalog.identify.graphs.matcher import Candidates
from cage_catalog.model.base import Base
from cage_catalog.text.messages import quoted

Reason = Literal[
    "not_connected", "not_planar", "cannot_build", "not_ingested", "incomplete", "damaged"
]


class Absence(NamedTuple):
    """Why a structure is absent, as a code and in words."""

    reason: Reason
    message: str


def not_connected(structure: BlockGraph) -> Absence | None:
    """Report a graph that is in pieces or has no bonds."""
    pieces = structure.pieces()
    if pieces > 1:
        return Absence("not_connected", f"The graph is not connected: it has {pieces} pieces.")
    if not structure.edges:
        return Absence("cannot_build", "The graph has no bonds, so no base can build it.")
    return None


def not_planar(structure: BlockGraph) -> Absence:
    """Report a graph, or an embedding of it, that does not lie on a sphere."""
    message = "The graph is not planar, and every cage lies on a sphere."
    if structure.embedded and one_embedding(replace(structure, embedded=False)):
        message = (
            "The embedding is not planar: the graph can lie on a sphere, but not with its bonds "
            "in the order that the file gives. An edge list would find every embedding."
        )
    return Absence("not_planar", message)


def lacks_motif(base: Base, structure: BlockGraph) -> Absence | None:
    """Find a vertex that no motif of the base fits."""
    degree = {motif.name: motif.degree for motif in base.motifs}
    for vertex, ring in enumerate(structure.rings):
        name, ports = structure.motif(vertex), f"{len(ring)} port{'s' * (len(ring) > 1)}"
        if name is not None and name not in degree:
            return _cannot_build(base, f"it has no motif {quoted(name)}")
        if name is not None and degree[name] != len(ring):
            return _cannot_build(base, f"its motif {name} does not have {ports}")
        if len(ring) not in degree.values():
            return _cannot_build(base, f"it has no motif with {ports}")
    return None


def not_stored(
    connection: sqlite3.Connection, base: Base, structure: BlockGraph, missing: Candidates
) -> Absence:
    """Explain why none of the candidates is stored."""
    size = structure.size
    status, complete_for = connection.execute(
        "SELECT status, complete_for FROM coverage WHERE base = ? AND size = ?", (base.name, size)
    ).fetchone() or (None, None)
    if not missing.signatures and (missing.exhaustive or status == "complete"):
        return _cannot_build(base, _colour_clash(base, structure))
    can = f"Base {base.name} {_can_build(missing)}, but size {size}"
    if status is None:
        return Absence("not_ingested", f"{can} has not been ingested.")
    if status == "complete":
        return Absence("damaged", f"{can} lacks it although it is complete: run `cages verify`.")
    why = {
        "filtered": f"it is complete only for {complete_for}",
        "heuristic": "it was ingested by a heuristic method",
    }.get(status, "its ingest did not finish")
    return Absence("incomplete", f"{can} is incomplete: {why}.")


def _can_build(missing: Candidates) -> str:
    count = len(missing.signatures)
    if not count:
        return "may be able to build it"
    if count == 1 and missing.exhaustive:
        return f"can build it as {min(missing.signatures)}"
    return f"can build it as {missing}"


def _colour_clash(base: Base, structure: BlockGraph) -> str:
    if structure.labels:
        return "its motifs do not have the file's colours and labels in that order"
    if structure.colours:
        return "its motifs do not have the file's colours in that order, or these do not bond"
    clash = "its motifs cannot be placed so that the colours of every bond match"
    if 2 not in structure.degrees and any(motif.degree == 2 for motif in base.motifs):
        return f"{clash} (each two-port linker must be a vertex of the graph too)"
    return clash


def _cannot_build(base: Base, why: str) -> Absence:
    return Absence("cannot_build", f"Base {base.name} cannot build it: {why}.")
