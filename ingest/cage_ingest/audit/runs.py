"""The table `runs`: whether each record makes sense, and what it promises."""

import json
import sqlite3
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime

from cage_catalog.limits import MAX_SIZE
from cage_catalog.model.base import Base
from cage_catalog.model.stored_values import formula_json
from cage_catalog.store.batch import Profile
from cage_ingest.audit.bases import UNREADABLE, no_such_base
from cage_ingest.audit.findings import Findings, Scope, differs, shown
from cage_ingest.problem.filters import Filter, make_filter
from cage_ingest.problem.job import METHODS, OBSERVED, Job
from cage_ingest.run.records import filter_columns, filter_of, finished_status

_PLAIN_CONDITIONS = (
    "min_sparsity",
    "best",
    "min_face",
    "max_face",
    "no_loops",
    "min_symmetry",
    "max_classes",
)


@dataclass(frozen=True)
class Run:
    """A row of `runs`, with the job that it records."""

    job: Job
    row: sqlite3.Row

    @property
    def is_finished(self) -> bool:
        """Tell whether the run came to its end."""
        return bool(self.row["status"] != "unfinished")

    @property
    def is_exhaustive(self) -> bool:
        """Tell whether it says that every cage that passes its filter is stored."""
        return self.is_finished and not self.job.is_heuristic

    def fault(self, findings: Findings, column: str, problem: str) -> None:
        """Record a fault in one column of this run."""
        _fault(findings, self.row, column, problem)


#: The runs of each (base, size). None stands for a record that cannot be read.
Runs = dict[tuple[object, object], list[Run | None]]


def read_runs(
    connection: sqlite3.Connection,
    bases: dict[object, Base | None],
    scope: Scope,
    findings: Findings,
) -> Runs:
    """Read and check the runs within the scope."""
    runs: Runs = defaultdict(list)
    where, values = scope.where()
    for row in connection.execute(f"SELECT * FROM runs WHERE {where} ORDER BY base, size", values):
        base = bases.get(row["base"])
        if row["base"] not in bases:
            _fault(findings, row, "base", no_such_base(row["base"]))
        runs[row["base"], row["size"]].append(_read(base, row, findings) if base else None)
    return dict(runs)


def is_accounted_for(runs: list[Run | None], profile: Profile) -> bool:
    """Tell whether one of the runs of its size could have stored such a cage."""
    return any(run is None or run.job.filter.accepts(profile) for run in runs)


def promises_partner(base: Base, runs: list[Run | None], profile: Profile) -> bool:
    """Tell whether the mirror image of such a cage must be stored, if the base can build it."""
    mirrors = {motif.name: motif.mirror or motif.name for motif in base.motifs}
    counts = {mirrors[name]: count for name, count in json.loads(profile.formula).items()}
    image = profile._replace(formula=formula_json(counts))
    # A profile does not tell the shape, so a run on one shape promises nothing for this cage.
    exhaustive = (run.job.filter for run in runs if run and run.is_exhaustive)
    if any(wanted.accepts(image) and not wanted.shapes for wanted in exhaustive):
        return True
    # A heuristic that finds a cage finds its image, but a row does not say which run stored it.
    sources = [run for run in runs if run is None or run.job.filter.accepts(profile)]
    return bool(sources) and all(
        run and run.is_finished and run.job.filter.accepts(image) for run in sources
    )


def _read(base: Base, row: sqlite3.Row, findings: Findings) -> Run | None:
    wrong = [column for column, sound in _plausible(row).items() if not sound]
    for column in wrong:
        _fault(findings, row, column, f"cannot be {shown(row[column])}")
    if wrong:
        return None
    try:
        wanted = _checked(base, filter_of(row), row["size"])
        job = Job(base, row["size"], wanted, row["method"], bool(row["metamotifs"]))
    except UNREADABLE as error:
        _fault(findings, row, None, f"what the run was asked for cannot be read: {error}")
        return None
    expected = filter_columns(job)
    if row["status"] != "unfinished":
        expected["status"] = finished_status(job)
    for column, value in expected.items():
        if dict(row).get(column) != value:  # a file of format 1 lacks the newer columns
            _fault(findings, row, column, differs(row[column], value))
    return Run(job, row)


def _checked(base: Base, stored: Filter, size: int) -> Filter:
    """Read a stored filter as if a user had given it, which refuses what none could give."""
    conditions = {name: getattr(stored, name) for name in _PLAIN_CONDITIONS}
    wanted = make_filter(
        base, formula=dict(stored.formula), point_group=stored.point_groups, **conditions
    )
    if any(len(shape.vertices) != size for shape in stored.shapes):
        raise ValueError("its shape has another size")
    return replace(wanted, shapes=stored.shapes, shape_name=str(stored.shape_name))


def _plausible(row: sqlite3.Row) -> dict[str, bool]:
    def is_count(column: str) -> bool:
        return isinstance(row[column], int) and row[column] >= 0

    unfinished = row["status"] == "unfinished"
    return {
        "size": is_count("size") and 1 <= row["size"] <= MAX_SIZE,
        "method": row["method"] in (*METHODS, OBSERVED),
        "metamotifs": row["metamotifs"] in (0, 1),
        **{column: is_count(column) for column in ("cages", "added")},
        **{c: row[c] is None or is_count(c) for c in ("backbones", "folded_maps")},
        "checkpoint": row["checkpoint"] is None or (unfinished and _is_object(row["checkpoint"])),
        "version": isinstance(row["version"], str),
        "started": _is_time(row["started"]),
        "finished": row["finished"] is None if unfinished else _is_time(row["finished"]),
    }


def _is_time(value: object) -> bool:
    try:
        return isinstance(value, str) and bool(datetime.fromisoformat(value))
    except ValueError:
        return False


def _is_object(value: object) -> bool:
    try:
        return isinstance(value, str) and isinstance(json.loads(value), dict)
    except UNREADABLE:
        return False


def _fault(findings: Findings, row: sqlite3.Row, column: str | None, problem: str) -> None:
    findings.add("runs", problem, row["id"], row["base"], row["size"], column=column)
