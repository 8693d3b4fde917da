"""Turn the arguments that `ingest`, `generate` and `count` share into one job for each size."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from cage_catalog.errors import InputError
from cage_catalog.limits import MAX_SIZE
from cage_catalog.model.base import Base
from cage_catalog.parsing.options import Sizes, read_sizes, read_whole, sizes_text
from cage_ingest.problem.deadline import OutOfTimeError
from cage_ingest.problem.filters import Filter
from cage_ingest.problem.formulas import formulas
from cage_ingest.problem.job import METHODS, Job, Method

BaseSource = Base | str | os.PathLike[str]
ShapeSource = str | os.PathLike[str]
Sparsity = Fraction | int | float | str
Counts = Mapping[str, int] | str
PointGroups = str | Iterable[str]

MAX_WORKERS = 1024
#: More than any disk holds.
_MOST_CAGES = 10**18
#: A partial formula that allows more sizes than this needs them spelt out.
_MOST_IMPLIED_SIZES = 12


def make_jobs(
    base: Base,
    sizes: Sizes | None,
    wanted: Filter,
    shape: ShapeSource | None,
    max_memory: int,
    method: Method = "peel",
    metamotifs: bool = False,
    almost_foldable: bool = True,
) -> list[Job]:
    """Make the jobs, by ascending size. Without `sizes`, the shape or the formula gives them."""
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
    memory = read_max_memory(max_memory)

    def jobs(chosen: Iterable[int]) -> list[Job]:
        return [
            Job(base, size, wanted.at_size(size), method, metamotifs, almost_foldable, memory)
            for size in chosen
        ]

    if shape is None:
        return jobs(read_sizes(_implied_sizes(base, wanted) if sizes is None else sizes))
    from cage_ingest.shapes.lookup import find_shapes, why_not

    name, shapes = find_shapes(shape)
    wanted = replace(wanted, shapes=shapes, shape_name=name)
    own = sorted({len(found.vertices) for found in shapes})
    chosen = own if sizes is None else [size for size in read_sizes(sizes) if size in own]
    if not chosen:
        raise InputError(f"the shape {name} has size {sizes_text(own)}: leave out --size")
    every = jobs(chosen)
    reasons = [why_not(base, job.filter.shapes, dict(wanted.formula)) for job in every]
    if all(reasons):
        raise InputError(f"{base.name} cannot build {name}: {'; '.join(dict.fromkeys(reasons))}")
    return [job for job, reason in zip(every, reasons, strict=True) if not reason]


def read_workers(workers: object) -> int | None:
    """Read a number of workers. None stands for every core."""
    return None if workers is None else read_whole(workers, "workers", 1, MAX_WORKERS)


def read_max_cages(max_cages: object) -> int:
    """Read a limit on cages. Any number will do, and `math.inf` lifts it."""
    if isinstance(max_cages, int | float) and max_cages >= 0:
        return int(min(max_cages, _MOST_CAGES))
    return read_whole(max_cages, "max-cages")


def read_max_memory(max_memory: object) -> int:
    """Read a limit on memory, in bytes."""
    return read_whole(max_memory, "max-memory, in bytes,", 1)


def _implied_sizes(base: Base, wanted: Filter) -> list[int]:
    fixed = dict(wanted.formula)
    if not fixed:
        raise InputError("say which sizes, as in --size 3-15, or give a --formula or a --shape")
    least = sum(fixed.values())
    if len(fixed) == len(base.motifs):
        return [least]
    candidates = range(max(least, 1), MAX_SIZE + 1)
    possible = (size for size in candidates if any(formulas(base, size, fixed)))
    try:
        sizes = list(islice(possible, _MOST_IMPLIED_SIZES + 1))
    except OutOfTimeError:  # under the caller's limit
        raise InputError("the formula leaves too much open to tell the size: add --size") from None
    if len(sizes) > _MOST_IMPLIED_SIZES:
        raise InputError(
            f"the formula leaves the size open ({sizes[0]}, {sizes[1]}, {sizes[2]} and so on): "
            "add --size"
        )
    return sizes or [least]
