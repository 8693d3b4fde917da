"""Read the shapes in a structure file, for `--shape FILE`."""

import os
from collections.abc import Iterator
from dataclasses import replace

from cage_catalog.errors import InputError, LimitError
from cage_catalog.identify.graphs import absence
from cage_catalog.identify.graphs.budget import Budget, OverBudget
from cage_catalog.identify.graphs.embeddings import all_embeddings, one_embedding
from cage_catalog.identify.graphs.formats.read import read_structures
from cage_catalog.identify.graphs.graph import BlockGraph
from cage_catalog.model.shape import Shape
from cage_catalog.store.connect import StrPath

#: The work allowed for one file, which is a few seconds.
MAX_STEPS = 20_000_000


def read_shapes(source: StrPath | bytes) -> list[Shape]:
    """Return every shape that the structures of a file can take on the sphere.

    A file that gives the order of the bonds round each vertex has one shape for each structure.
    A bare graph has one for each way to lay it on the sphere, and its mirror images count as two.
    Motif names, colours and labels are ignored. A structure that is repeated gives repeats.

    Raises:
        InputError: The file cannot be read, or a structure is in pieces or is not planar.
        LimitError: There are too many shapes to list.
    """
    name = "the input" if isinstance(source, bytes) else os.fspath(source)
    structures, budget = read_structures(source), Budget(MAX_STEPS)
    shapes: list[Shape] = []
    for number, structure in enumerate(structures, 1):
        where = f"{name}, structure {number}" if len(structures) > 1 else name
        try:
            shapes += _shapes(replace(structure, motifs=None), where, budget)
        except OverBudget:
            raise LimitError(
                f"{name} has too many shapes to list: give fewer structures, or a format that "
                "holds the order of the bonds round each vertex, such as our JSON or planar_code"
            ) from None
    return shapes


def _shapes(structure: BlockGraph, where: str, budget: Budget) -> Iterator[Shape]:
    if fault := absence.not_connected(structure):
        raise InputError(f"{where}: {fault.message}")
    budget.spend(len(structure.owners) * (1 if structure.embedded else 100))
    first = one_embedding(structure)
    if first is None:
        raise InputError(f"{where}: {absence.not_planar(structure).message}")
    yield from all_embeddings(structure, first, budget)
