"""Read and write the table `runs`: what each run was asked for, and how far it got."""

import json
import sqlite3
from dataclasses import replace
from datetime import UTC, datetime

from cage_catalog.model.shape import shapes_from_json, shapes_json
from cage_catalog.model.stored_values import compact_json, exact_sparsity
from cage_ingest.problem.filters import Filter
from cage_ingest.problem.job import OBSERVED, Job, Step
from cage_ingest.problem.version import release


def runs_of(connection: sqlite3.Connection, job: Job) -> list[sqlite3.Row]:
    """Read the runs of a job's base and size."""
    return connection.execute(
        "SELECT * FROM runs WHERE base = ? AND size = ?", (job.base.name, job.size)
    ).fetchall()


def filter_of(run: sqlite3.Row) -> Filter:
    """Read a run's filter, from a file of any format version."""
    values = dict(run)
    return Filter(
        min_sparsity=None if run["min_sparsity"] is None else exact_sparsity(run["min_sparsity"]),
        best=run["best"],
        formula=tuple(sorted(json.loads(run["formula"] or "{}").items())),
        min_face=run["min_face"],
        max_face=run["max_face"],
        no_loops=bool(run["no_loops"]),
        min_symmetry=values.get("min_symmetry"),
        max_classes=values.get("max_classes"),
        point_groups=tuple(json.loads(values.get("point_groups") or "[]")),
        shapes=shapes_from_json(values.get("shape_maps") or "[]"),
        shape_name=values.get("shape") or "",
    )


def filter_columns(job: Job) -> dict[str, object]:
    """Spell a job's filter as columns. The wording of `filter` is part of the file format."""
    wanted = job.filter
    found = f"cages with a Hamiltonian {job.method}" + " of metamotifs" * job.metamotifs
    found = "the cages that were observed" if job.method == OBSERVED else found
    return {
        "filter": ", ".join(filter(None, [found * job.is_heuristic, str(wanted)])) or None,
        "min_sparsity": None if wanted.min_sparsity is None else float(wanted.min_sparsity),
        "best": wanted.best,
        "formula": compact_json(dict(wanted.formula)) if wanted.formula else None,
        "min_face": wanted.min_face,
        "max_face": wanted.max_face,
        "no_loops": wanted.no_loops,
        "min_symmetry": wanted.min_symmetry,
        "max_classes": wanted.max_classes,
        "point_groups": compact_json(wanted.point_groups) if wanted.point_groups else None,
        "shape": wanted.shape_name if wanted.shapes else None,
        "shape_maps": shapes_json(wanted.shapes) if wanted.shapes else None,
    }


def finished_status(job: Job) -> str:
    """Return the status of a finished run, given the filter that its rows are complete for."""
    if job.is_heuristic:
        return "heuristic"
    return "complete" if job.filter.accepts_all else "filtered"


def has_method(run: sqlite3.Row, job: Job) -> bool:
    """Tell whether a run used a job's method."""
    return bool(run["method"] == job.method and run["metamotifs"] == job.metamotifs)


def start_run(connection: sqlite3.Connection, job: Job) -> tuple[int, str | None]:
    """Return the id and checkpoint of a job's unfinished run, recording a new one if need be."""
    for run in runs_of(connection, job):
        if run["status"] == "unfinished" and has_method(run, job) and filter_of(run) == job.filter:
            return run["id"], run["checkpoint"]
    values = {
        "base": job.base.name,
        "size": job.size,
        "method": job.method,
        "metamotifs": job.metamotifs,
        "status": "unfinished",
        **filter_columns(job),
        "version": release(),
        "started": _now(),
    }
    cursor = connection.execute(
        f"INSERT INTO runs ({', '.join(values)}) VALUES ({', '.join('?' * len(values))})",
        list(values.values()),
    )
    return cursor.lastrowid or 0, None


def record_progress(
    connection: sqlite3.Connection, run: int, step: Step | None, added: int
) -> None:
    """Count new cages to a run, and move it on to the last step that was written in full."""
    connection.execute("UPDATE runs SET added = added + ? WHERE id = ?", (added, run))
    if step is not None:
        columns = ("cages", "backbones", "folded_maps", "checkpoint")
        _update(connection, run, {column: getattr(step, column) for column in columns})


def finish_run(
    connection: sqlite3.Connection, run: int, job: Job, certificate: tuple[int, int] | None
) -> None:
    """Mark a run finished.

    `job` has the filter that its rows are complete for, and `certificate` the rooted cages that
    they account for and the number that there are.
    """
    accounted, rooted = map(str, certificate) if certificate else (None, None)
    values = {
        "status": finished_status(job),
        **filter_columns(replace(job, filter=Filter()) if job.filter.accepts_all else job),
        "rooted_count": rooted,
        "certificate": accounted,
        "checkpoint": None,
        "finished": _now(),
    }
    _update(connection, run, values)


def _update(connection: sqlite3.Connection, run: int, values: dict[str, object]) -> None:
    assignments = ", ".join(f"{column} = ?" for column in values)
    connection.execute(f"UPDATE runs SET {assignments} WHERE id = ?", (*values.values(), run))


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
