"""Tell whether the filtered runs of a size have stored every cage that a selection could match."""

import json
import math
import sqlite3
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from itertools import product
from typing import Any

from cage_catalog.model.stored_values import exact_sparsity
from cage_catalog.names.known_shapes import KNOWN, Known
from cage_catalog.names.lookup import find_known
from cage_catalog.selection.conditions import known_shapes
from cage_catalog.selection.criteria import Criteria
from cage_catalog.store.blocks import DAMAGE

Run = Mapping[str, Any]

_POLYHEDRAL_ORDERS = {"T": 12, "O": 24, "I": 60}


def is_covered(connection: sqlite3.Connection, criteria: Criteria, base: str, size: int) -> bool:
    """Tell whether, for each shape and point group asked for, some run has all the matches."""
    rows = connection.execute(
        "SELECT * FROM runs WHERE base = ? AND size = ? AND status = 'filtered'", (base, size)
    )
    runs = [dict(row) for row in rows]  # those of format 1 lack some columns
    shapes: Sequence[Known | None] = _shapes(criteria.names, size) if criteria.names else [None]
    groups: Sequence[str | None] = criteria.point_groups or [None]
    return all(
        any(_covers(run, criteria, shape, group) for run in runs)
        for shape, group in product(shapes, groups)
    )


def _covers(run: Run, criteria: Criteria, shape: Known | None, group: str | None) -> bool:
    try:
        return (
            _covers_bounds(run, criteria)
            and _covers_symmetry(run, criteria, group)
            and (not run.get("shape") or shape in find_known(run["shape"]))
        )
    except DAMAGE:
        return False


def _shapes(names: Sequence[str], size: int) -> list[Known]:
    """List the named shapes of one size that the names, which may hold *, stand for."""
    exact = [known for name in names for known in known_shapes(name)]
    patterns = [name.lower() for name in names if "*" in name]
    return [
        known
        for known in KNOWN
        if known.size == size
        if known in exact or any(fnmatchcase(n.lower(), p) for n in known.names for p in patterns)
    ]


def _covers_bounds(run: Run, criteria: Criteria) -> bool:
    """Compare the other filters. A run for the best stores its last sparsity as a bound."""
    lowest, highest = criteria.lowest, criteria.highest
    faces = [size for size, count in criteria.faces.items() if count != 0]
    smallest = max(lowest.get("smallest_face", 1), min(faces, default=1))
    largest = min(highest.get("largest_face", math.inf), max(faces, default=math.inf))
    return (
        exact_sparsity(run["min_sparsity"] or 0) <= lowest.get("sparsity", 0)
        and json.loads(run["formula"] or "{}").items() <= criteria.formula.items()
        and (run["min_face"] or 1) <= smallest
        and (run["max_face"] or math.inf) >= largest
        and (not run["no_loops"] or "loop_count" in highest)
    )


def _covers_symmetry(run: Run, criteria: Criteria, group: str | None) -> bool:
    size = run["size"]
    most_classes = max(1, min(size, criteria.highest.get("class_count", size)))
    # A class has no more motifs than the cage has rotations.
    least_order = max(
        criteria.lowest.get("symmetry_order", 1),
        math.ceil(size / most_classes),
        _rotations(group) if group else 1,
    )
    return (
        (run.get("min_symmetry") or 1) <= least_order
        and (run.get("max_classes") or size) >= most_classes
        and (not run.get("point_groups") or group in json.loads(run["point_groups"]))
    )


def _rotations(group: str) -> int:
    """Return the symmetry order of a point group."""
    axis = int(group[1:].rstrip("dhisv") or 1)
    return _POLYHEDRAL_ORDERS.get(group[0]) or {"C": axis, "D": 2 * axis, "S": axis // 2}[group[0]]
