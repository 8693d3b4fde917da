"""Find the cages of one base that match a structure.

Listing what the structure could be, and looking each signature up, takes the same time in a
catalogue of any size. Where the list is too long, the stored cages are compared with it instead.
"""

import sqlite3
from contextlib import suppress
from dataclasses import dataclass, field

from cage_catalog.errors import LimitError
from cage_catalog.identify.graphs.budget import Budget, OverBudget
from cage_catalog.identify.graphs.colourings import colourings
from cage_catalog.identify.graphs.embeddings import all_embeddings
from cage_catalog.identify.graphs.graph import BlockGraph
from cage_catalog.identify.graphs.scan import likely_profiles, scan
from cage_catalog.model.base import Base
from cage_catalog.model.shape import Shape
from cage_catalog.model.signature import encode

QUICK_STEPS = 3_000_000
MAX_STEPS = 100_000_000
#: So few stored cages are compared at once, with no second and longer attempt at the list.
#: Comparing maps is much quicker than comparing graphs.
FEW_MAPS, FEW_GRAPHS = 200_000, 5_000


@dataclass
class Candidates:
    """Cages of a base that match the structure, stored or not. They include every stored one."""

    signatures: set[str] = field(default_factory=set)
    #: Whether there are no others.
    exhaustive: bool = False

    def __str__(self) -> str:
        count = len(self.signatures)
        return f"{'' if self.exhaustive else 'at least '}{count:,} cage{'s' * (count != 1)}"


class Matcher:
    """The search for one structure, which keeps its embeddings from one base to the next."""

    def __init__(self, structure: BlockGraph, first: Shape) -> None:
        self._structure, self._first = structure, first
        self._shapes: list[Shape] | None = None
        self._steps_tried = 0

    def candidates(self, connection: sqlite3.Connection, base: Base) -> Candidates:
        """List the matches in a base, and compare with the stored cages if there are too many."""
        found = Candidates()
        self._list(base, found, QUICK_STEPS)
        if not found.exhaustive:
            stored = likely_profiles(connection, base, self._structure, self._shapes)
            if sum(stored.values()) > (FEW_MAPS if self._shapes else FEW_GRAPHS):
                self._list(base, found, MAX_STEPS // 2)
        if not found.exhaustive:
            try:
                budget = Budget(MAX_STEPS)
                found.signatures |= scan(connection, base, self._structure, self._shapes, budget)
            except OverBudget:
                raise LimitError(
                    f"the structure could be too many cages of base {base.name} to go through: "
                    "name the motifs in the file, or use a format that says more, such as our JSON"
                ) from None
        return found

    def _list(self, base: Base, found: Candidates, steps: int) -> None:
        if self._shapes is None and steps > self._steps_tried:
            self._steps_tried = steps
            with suppress(OverBudget):
                self._shapes = all_embeddings(self._structure, self._first, Budget(steps))
        budget = Budget(steps)
        with suppress(OverBudget):
            for shape in self._shapes or [self._first]:
                budget.spend(4 * len(shape.turn))
                for cage in colourings(base, self._structure, shape, budget):
                    found.signatures.add(encode(cage))
                    budget.spend(len(cage.mates) * (10 + len(cage.mates) // 4))
            found.exhaustive = self._shapes is not None
