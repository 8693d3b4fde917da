"""Predicted cavities against those of crystals. Run: python benchmarks/cavities.py FOLDER

FOLDER has an `answers.json`, as benchmarks/structures.py describes. Each crystal of two blocks is
predicted from its blocks alone, at its known size. A metal and its cap count as one block.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

from cage_catalog import InputError
from cage_catalog.chemistry.reading.smiles import read_smiles
from cage_ingest import predict


def two_blocks(answer: dict) -> dict[str, int] | None:
    """Return the count of each block, with a metal's cap joined to it, if that leaves two."""
    counts = dict(zip(answer["blocks"], answer["counts"], strict=True))
    first, *others = counts
    for cap in others if len(others) == 2 else ():
        try:
            read_smiles(capped := f"{first}.{cap}")
        except InputError:
            continue
        if counts[cap] == counts[first]:
            return {capped: counts[first], **{one: counts[one] for one in others if one != cap}}
    return counts if len(counts) == 2 else None


def main(folder: Path, catalogue: Path) -> bool:
    seen, met = set(), []
    print("| crystal | known | predicted | closed | rigid fit | CPU s |\n" + "| --- " * 6 + "|")
    for answer in json.loads((folder / "answers.json").read_text("utf-8")):
        blocks = two_blocks(answer)
        if not blocks or "cavity" not in answer or tuple(blocks) in seen:
            continue
        seen.add(tuple(blocks))
        start, known = time.process_time(), answer["cavity"]
        (prediction,) = predict(catalogue, *blocks, sizes=str(sum(blocks.values())), workers=1)
        best = prediction.shortlist[0]
        met.append(abs(best.molecule.cavity - known) <= max(1, 0.15 * known))
        missed = "" if met[-1] else " (missed)"
        print(
            f"| {answer['id']} | {known} | {best.molecule.cavity:.1f}{missed} "
            f"| {best.molecule.cavity_closed:.1f} | {best.cavity:.1f} "
            f"| {time.process_time() - start:.1f} |",
            *best.molecule.warnings,
            flush=True,
        )
    print(f"{sum(met)} of {len(met)} are within 1 Å or 15%")
    return all(met)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(Path(sys.argv[1]), Path(scratch) / "cavities.db"))
