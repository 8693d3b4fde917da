"""Choose the cages to fit: all plausible ones at small sizes, then ever more symmetric ones."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import groupby, islice

from cage_catalog.cage import Cage
from cage_catalog.errors import InputError, LimitError
from cage_catalog.model.base import Base
from cage_catalog.model.colours import complement
from cage_catalog.scoring.cost import Measurement
from cage_catalog.store.chances import measurement_of
from cage_ingest.api.generate import generate
from cage_ingest.problem.filters import Filter
from cage_ingest.problem.formulas import formulas
from cage_ingest.problem.job import Job
from cage_ingest.quotient.count import cage_count, estimate_listing
from cage_ingest.run.progress import Show

_ORDERS: tuple[int, ...] = (1, 2, 3, 4, 6, 8, 12, 24, 60)
# Counts take no notice of faces, so they also count the cages that are not plausible. Those can
# outnumber the rest by up to this much before a size is not worth a look.
_UNPRUNED = 1000


@dataclass(frozen=True)
class Candidate:
    """The columns of a cage that fitting needs."""

    id: int
    signature: str
    mirror_signature: str | None
    #: What the ranking knows of it before the fit.
    unfitted: Measurement


def candidate_of(cage: Cage) -> Candidate:
    """Return a stored cage as a candidate."""
    unfitted = measurement_of(cage.base, json.dumps(dict(cage.formula)), cage.symmetry_order)
    return Candidate(cage.id or 0, cage.signature, cage.mirror_signature, unfitted)


def plan_jobs(
    base: Base, sizes: Sequence[int], budget: int, min_symmetry: int | None, show: Show
) -> list[Job]:
    """Make a job for each size that can have cages, with about `budget` cages in all.

    Each size gets a share of what is left of the budget, the more the smaller it is, and asks for
    the least symmetry that stays within that share. `min_symmetry` fixes the symmetry instead.
    """
    jobs = [Job(base, size, _plausible(base)) for size in sizes if any(formulas(base, size))]
    if not jobs:
        raise InputError(
            f"{base.notation} has no cage of these sizes: "
            "no mix of that many motifs has a partner for every port"
        )
    planned, orders = [], _ORDERS if min_symmetry is None else (min_symmetry,)
    for done, job in enumerate(jobs):
        show(done / len(jobs), f"size {job.size}")
        share = budget * job.size**-2 / sum(later.size**-2 for later in jobs[done:])
        found = _least_order(job, orders, budget if min_symmetry else int(share) + 1)
        if found:
            order, cages = found
            planned.append(_with_order(job, order))
            budget, orders = max(budget - cages, 0), orders[orders.index(order) :]
        elif min_symmetry:
            raise LimitError(
                f"size {job.size} has too many candidates at --min-symmetry {min_symmetry}: "
                "ask for more symmetry or smaller sizes, or raise --candidates"
            )
        elif planned:
            orders = orders[-1:]
    if not planned:
        raise LimitError("even the most symmetric cages are too many: raise --candidates")
    return planned


def stored_candidates(connection: sqlite3.Connection, jobs: Sequence[Job]) -> list[Candidate]:
    """Return the stored cages of these jobs, by size. One without a ring is not a candidate."""
    query = (
        "SELECT id, signature, mirror_signature, formula, symmetry_order FROM cages "
        "WHERE base = ? AND size = ? AND symmetry_order >= ? AND smallest_face >= ? "
        "AND loop_count = 0 AND face_count > 1"
    )
    unfitted = cache(lambda formula, order: measurement_of(jobs[0].base, formula, order))
    return [
        Candidate(key, signature, mirror, unfitted(formula, order))
        for job in jobs
        for key, signature, mirror, formula, order in connection.execute(
            query, (job.base.name, job.size, job.filter.min_symmetry or 1, job.filter.min_face or 1)
        )
    ]


def coverage_text(jobs: Sequence[Job], sizes: Sequence[int], candidates: int) -> str:
    """Say which cages the jobs hold, and which of the sizes that were asked for they skip."""
    by_size, parts = {job.size: job for job in jobs}, []

    def treatment(size: int) -> str:
        if size not in by_size:
            return "skipped {}, where even the most symmetric cages are too many"
        order = by_size[size].filter.min_symmetry
        return f"symmetry order ≥ {order} at {{}}" if order else "all at {}"

    # A range may pass over sizes that admit no cage, but never over one that was left out.
    asked = set(sizes)
    possible = [s for s in range(sizes[0], sizes[-1] + 1) if any(formulas(jobs[0].base, s))]
    ranges: dict[str, list[str]] = {}
    for text, group in groupby(possible, lambda size: treatment(size) if size in asked else ""):
        first, *rest = group
        ranges.setdefault(text, []).append(f"{first}-{rest[-1]}" if rest else str(first))
    for text, listed in ranges.items():
        if text:
            noun = "sizes" if listed[1:] or "-" in listed[0] else "size"
            parts.append(text.format(f"{noun} {', '.join(listed)}"))
    loop = (
        "a linker bonded twice to one block" if jobs[0].filter.min_face else "a self-bonded block"
    )
    return f"{candidates:,} cages: {'; '.join(parts)}; none with {loop}"


def _plausible(base: Base) -> Filter:
    """Leave out blocks that are bonded to themselves, and linkers that chelate one block.

    Both make a face of one or two bonds. So do two hubs that are bonded twice, which is plausible.
    """
    hub_colours = {colour for motif in base.motifs if motif.degree > 2 for colour in motif.ports}
    hubs_bond = any(complement(colour) in hub_colours for colour in hub_colours)
    return Filter(no_loops=True, min_face=None if hubs_bond else 3)


@lru_cache(maxsize=1024)
def _least_order(job: Job, orders: tuple[int, ...], most: int) -> tuple[int, int] | None:
    """Find the least order at which a size has at most so many candidates, and their number.

    Mixtures with the same ports share a base, and so ask the same questions.
    """
    for order, estimate in reversed(list(_within_reach(job, orders, most * _UNPRUNED))):
        if not estimate:
            return order, 0
        wanted = job.filter
        cages = generate(
            job.base, job.size, no_loops=True, min_face=wanted.min_face, min_symmetry=order
        )
        if (count := sum(1 for _ in islice(cages, most + 1))) <= most:
            return order, count
    return None


def _within_reach(job: Job, orders: Sequence[int], most: int) -> Iterator[tuple[int, int]]:
    """Yield orders with their estimates until there are too many. The highest is the quickest."""
    for order in reversed(orders):
        try:
            if order > 1:
                estimate = estimate_listing(_with_order(job, order))
            else:
                every = formulas(job.base, job.size)
                estimate = sum(cage_count(job.base, each, job.max_memory) for each in every)
        except LimitError:
            return
        if estimate > most:
            return
        yield order, estimate


def _with_order(job: Job, order: int) -> Job:
    return replace(job, filter=replace(job.filter, min_symmetry=order if order > 1 else None))
