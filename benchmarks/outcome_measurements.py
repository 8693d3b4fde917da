"""Measure the published mixtures of outcomes.json, and keep the results in measurements.jsonl.

That file has a line for each mixture, and is saved after each, so a run can be stopped and resumed.
"""

import json
import sys
import time
import warnings
from pathlib import Path
from typing import Any

from cage_catalog import CageError
from cage_catalog.scoring.amounts import amounts_of
from cage_catalog.scoring.cost import Measurement
from cage_catalog.scoring.families import family_name, traits_of
from cage_catalog.store.blocks import known_forms
from cage_catalog.store.mixtures import write_mixtures
from cage_catalog.store.writing import open_writable, transaction
from cage_ingest.prediction.batch import fit_likely
from cage_ingest.prediction.blocks import read_blocks
from cage_ingest.prediction.mixtures import Options
from cage_ingest.prediction.predict import Scope, ingest_candidates
from cage_ingest.run.progress import Reporter

DATA = Path(__file__).parents[1] / "tests" / "data"
CACHE = DATA / "measurements.jsonl"

Row = dict[str, Any]


#: How the id of an assumed outcome starts.
ASSUMED = "assumed-"
#: Ligands whose donors are parallel. Each gives Pd2L4 by itself.
_PARALLEL = {
    "phenylene": "c1cc(-c2cccnc2)cc(-c2cccnc2)c1",
    "alkyne": "C(#Cc1cccc(C#Cc2cccnc2)c1)c1cccnc1",
    "diyne": "C(#CC#Cc1cccc(C#CC#Cc2cccnc2)c1)c1cccnc1",
    "tolane": "C(#Cc1ccc(C#Cc2cccc(C#Cc3ccc(C#Cc4cccnc4)cc3)c2)cc1)c1cccnc1",
}
_UNLIKE_LENGTHS = [("phenylene", "diyne"), ("phenylene", "tolane"), ("alkyne", "tolane")]


def known_outcomes() -> list[Row]:
    """Return the mixtures of outcomes.json, and three whose outcome is assumed.

    No published mixture of the table sorts itself, so weights fitted to it alone would mix
    anything. Parallel ligands of very unlike lengths cannot share a small cage, and must sort.
    """
    assumed = [
        {
            **dict.fromkeys(["id", "series"], ASSUMED + "-".join(pair)),
            "family": "heteroleptic",
            "blocks": ["[Pd+2]", *map(_PARALLEL.get, pair)],
            "formed": [[2, 4, 0]],
        }
        for pair in _UNLIKE_LENGTHS
    ]
    return [*json.loads((DATA / "outcomes.json").read_text("utf-8"))["mixtures"], *assumed]


def read_cache() -> dict[str, Row]:
    """Return the measurements of each mixture that has been measured, by its id."""
    lines = CACHE.read_text("utf-8").splitlines() if CACHE.exists() else []
    return {row["id"]: row for row in map(json.loads, lines)}


def forget(ids: set[str]) -> None:
    """Drop some mixtures from the cache, so that they are measured again."""
    _write_cache({key: row for key, row in read_cache().items() if key not in ids})


def measure_missing(mixtures: list[Row], catalogue: Path) -> None:
    """Measure those of some mixtures that the cache lacks, or has for other blocks.

    The catalogue keeps the candidates and the conformers for the next run.
    """
    cache = read_cache()
    missing = [m for m in mixtures if cache.get(m["id"], {}).get("blocks") != m["blocks"]]
    for done, mixture in enumerate(missing, 1):
        start, row = time.process_time(), {"id": mixture["id"], "blocks": mixture["blocks"]}
        try:
            with warnings.catch_warnings(action="ignore"):
                row |= measure(catalogue, mixture)
        except CageError as error:
            row["error"] = str(error)
        _write_cache(read_cache() | {mixture["id"]: row})
        took = f"{time.process_time() - start:.1f} s of CPU {row.get('error', '')}"
        print(f"{done} of {len(missing)}: {mixture['id']}, {took}", file=sys.stderr, flush=True)


def measure(catalogue: Path, row: Row) -> Row:
    """Fit as `predict` does by default, but find the best cage only of the formulas that matter.

    Those are the formulas that formed, and any that the bound cannot rule out.
    """
    blocks = read_blocks(catalogue, row["blocks"], Options())
    (mixture,) = blocks.mixtures(known_forms(catalogue))
    candidates, _ = ingest_candidates(catalogue, blocks.shared, Scope(), 1, Reporter(False))
    with open_writable(catalogue) as connection, transaction(connection):
        write_mixtures(connection, [mixture], named=False)
    ranking = fit_likely(mixture, candidates, set(map(tuple, row["formed"]))).ranking
    return {
        "family": family_name(mixture),
        "traits": traits_of(mixture),
        "ports": [motif.degree for motif in mixture.base.motifs],
        "amounts": amounts_of(mixture),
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
