"""A screen of 15 trialdehydes and 18 diamines, and how it scales.

The lists in `library/` are precursors of Basford et al., Chem. Sci. 2024, doi:10.1039/d3sc06133g.
"""

import argparse
import asyncio
import csv
import json
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from datasette.app import Datasette
from rdkit import Chem

from measure import CAGES, report, run

LIBRARY = Path(__file__).with_name("library")
Blocks = list[tuple[str, str]]


class Screen(NamedTuple):
    """What a screen cost. `memory` is the peak of the resident sets of all its processes."""

    file: Path
    rows: list[dict]
    seconds: float
    memory: float

    @property
    def megabytes(self) -> float:
        return self.file.stat().st_size / 1e6


def read(name: str) -> Blocks:
    with open(LIBRARY / f"{name}.csv", newline="") as file:
        return [(row["name"], row["smiles"]) for row in csv.DictReader(file)]


def run_screen(folder: Path, name: str, *lists: Blocks) -> Screen:
    """Screen some lists into a new file."""
    files = [folder / f"{name}-{number}.csv" for number in range(len(lists))]
    for file, blocks in zip(files, lists, strict=True):
        file.write_text("name,smiles\n" + "".join(f"{a},{b}\n" for a, b in blocks))
    catalogue, output = folder / f"{name}.db", folder / f"{name}.json"
    command = [CAGES, "screen", catalogue, *files, "--name", name, "--json"]
    start, memory = time.perf_counter(), 0
    with open(output, "wb") as rows, psutil.Popen(command, stdout=rows) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                tree = [process, *process.children(recursive=True)]
                memory = max(memory, sum(each.memory_info().rss for each in tree))
            time.sleep(0.1)
    seconds = time.perf_counter() - start
    return Screen(catalogue, json.loads(output.read_text()), seconds, memory / 1e6)


def tenfold(blocks: Blocks) -> Blocks:
    """Make ten molecules of each diamine that cost the same, by giving its nitrogens an isotope."""
    labelled = []
    for name, smiles in blocks:
        molecule = Chem.MolFromSmiles(smiles)
        for mass in range(12, 22):
            for atom in molecule.GetAtoms():
                atom.SetIsotope(mass if atom.GetSymbol() == "N" else 0)
            labelled.append((f"{name}-{mass}", Chem.MolToSmiles(molecule)))
    return labelled


def slowest_page(screen: Screen) -> float:
    """Return the seconds for the slowest page that reads the whole screen, on a second visit."""

    async def visit() -> float:
        client, name, times = Datasette([str(screen.file)]).client, screen.file.stem, []
        for path in ("", f"/-/screen/{name}", "/candidates") * 2:
            start = time.perf_counter()
            (await client.get(f"/{name}{path}")).raise_for_status()
            times.append(time.perf_counter() - start)
        return max(times[len(times) // 2 :])

    return asyncio.run(visit())


def against_release_2(folder: Path, program: str, aldehydes: Blocks, amines: Blocks) -> bool:
    """Compare with a loop of `predict`, on 15 pairs that are spread evenly over the lists."""
    aldehydes, amines = aldehydes[::5], amines[::4]
    pairs = [(first, second) for _, first in aldehydes for _, second in amines]
    run(program, "predict", folder / "warm-2.db", *pairs[0])
    loop = sum(run(program, "predict", folder / "loop.db", *pair).seconds for pair in pairs)
    ours = run_screen(folder, "fifteen", aldehydes, amines)
    report(f"{len(pairs)} pairs: a loop over release 2", loop, "s")
    report("  as a screen", ours.seconds, "s")
    return report("  times as fast", loop / ours.seconds, "", least=5)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release-2", metavar="PROGRAM", help="the `cages` of release 2")
    parser.add_argument("--tenfold", action="store_true", help="also screen ten times the pairs")
    parser.add_argument("--trialdehydes", type=int, metavar="N", help="take only the first N")
    options = parser.parse_args()
    aldehydes, amines, met = read("trialdehydes"), read("diamines"), []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run_screen(folder, "warm", aldehydes[:1], amines[:1])
        if options.release_2:
            met.append(against_release_2(folder, options.release_2, aldehydes, amines))
        aldehydes = aldehydes[: options.trialdehydes]
        small = run_screen(folder, "imines", aldehydes, amines)
        met.append(report(f"{len(small.rows)} pairs", small.seconds, "s", most=300))
        met.append(report("  file", small.megabytes, "MB", most=30))
        met.append(report("  peak memory of all processes", small.memory, "MB", most=1000))
        met.append(report("  slowest page", slowest_page(small), "s", most=1))
        report("  pairs without a molecule", sum(not row["molecule"] for row in small.rows), "")
        if options.tenfold:
            large = run_screen(folder, "tenfold", aldehydes, tenfold(amines))
            report(f"{len(large.rows):,} pairs", large.seconds, "s")
            for label, ratio in (
                ("time a pair", large.seconds / small.seconds / 10),
                ("file a pair", large.megabytes / small.megabytes / 10),
                ("peak memory", large.memory / small.memory),
            ):
                met.append(report(f"  {label}, against the first", ratio, "times", most=1.1))
            met.append(report("  slowest page", slowest_page(large), "s", most=1))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
