"""Measure the published mixtures of outcomes.json, and keep the results in measurements.jsonl.

That file has a line for each mixture, and is saved after each, so a run can be stopped and resumed.
"""

import json
import sys
import tempfile
import time
import warnings
from contextlib import closing
from pathlib import Path
from typing import Any

from cage_catalog import CageError
from cage_catalog.scoring.amounts import amounts_of
from cage_catalog.scoring.cost import Measurement
from cage_catalog.scoring.families import family_name, traits_of
from cage_catalog.store.chances import read_ranking
from cage_catalog.store.connect import open_readonly
from cage_ingest.prediction.mixtures import Options
from cage_ingest.prediction.predict import Scope, run_prediction
from cage_ingest.run.progress import Reporter

DATA = Path(__file__).parents[1] / "tests" / "data"
CACHE = DATA / "measurements.jsonl"

Row = dict[str, Any]


def published() -> list[Row]:
    """Return the mixtures of outcomes.json."""
    return json.loads((DATA / "outcomes.json").read_text("utf-8"))["mixtures"]


def read_cache() -> dict[str, Row]:
    """Return the measurements of each mixture that has been measured, by its id."""
    lines = CACHE.read_text("utf-8").splitlines() if CACHE.exists() else []
    return {row["id"]: row for row in map(json.loads, lines)}


def forget(ids: set[str]) -> None:
    """Drop some mixtures from the cache, so that they are measured again."""
    _write_cache({key: row for key, row in read_cache().items() if key not in ids})


def measure_missing(mixtures: list[Row], workers: int | None) -> None:
    """Measure those of some mixtures that the cache lacks, or has for other blocks."""
    cache = read_cache()
    missing = [m for m in mixtures if cache.get(m["id"], {}).get("blocks") != m["blocks"]]
    with tempfile.TemporaryDirectory() as folder:
        for done, mixture in enumerate(missing, 1):
            start = time.process_time()
            row = _measure(Path(folder, "outcomes.db"), mixture, workers)
            _write_cache(read_cache() | {mixture["id"]: row})
            took = f"{time.process_time() - start:.1f} s of CPU {row.get('error', '')}"
            print(f"{done} of {len(missing)}: {mixture['id']}, {took}", file=sys.stderr, flush=True)


def _measure(catalogue: Path, mixture: Row, workers: int | None) -> Row:
    """Predict at the default settings, but find the best cage only of formulas that matter.

    Those are the formulas that formed, and any that the bound cannot rule out.
    """
    row = {"id": mixture["id"], "blocks": mixture["blocks"]}
    scope = Scope(formulas={tuple(formula) for formula in mixture["formed"]}, limit=1)
    try:
        with warnings.catch_warnings(action="ignore"):
            (result,) = run_prediction(
                catalogue, mixture["blocks"], Options(), None, scope, workers, Reporter(False)
            )
    except CageError as error:
        return row | {"error": str(error)}
    with closing(open_readonly(catalogue)) as connection:
        ranking = read_ranking(connection, result.mixture)
    return row | {
        "family": family_name(result.mixture),
        "traits": traits_of(result.mixture),
        "ports": [motif.degree for motif in result.mixture.base.motifs],
        "amounts": amounts_of(result.mixture),
        "cages": _unbeaten([entry.measurement for entry in (*ranking.bests, *ranking.lesser)]),
    }


def _unbeaten(cages: list[Measurement]) -> list[Measurement]:
    """Keep the cages that some weights could make the best of their formula."""
    kept: dict[tuple[int, ...], list[Measurement]] = {}
    for cage in sorted(cages, key=lambda cage: (cage.formula, -cage.rotations, cage[3:])):
        rivals = kept.setdefault(cage.formula, [])
        if not any(all(map(float.__le__, rival[3:], cage[3:])) for rival in rivals):
            rivals.append(cage)
    return [cage for rivals in kept.values() for cage in rivals]


def _write_cache(rows: dict[str, Row]) -> None:
    lines = (json.dumps(rows[key], separators=(",", ":")) + "\n" for key in sorted(rows))
    draft = CACHE.with_suffix(".draft")
    draft.write_text("".join(lines), "utf-8")
    draft.replace(CACHE)
