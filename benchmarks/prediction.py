"""The speed of the fit, and whole predictions on a new file.

python benchmarks/prediction.py                      this release
python benchmarks/prediction.py --release-2 CAGES    and beside release 2, in alternating pairs
"""

import argparse
import statistics
import sys
import tempfile
import time
from itertools import islice
from pathlib import Path

from cage_catalog import load_base
from cage_catalog.model.geometry import regular_geometry
from cage_catalog.model.signature import decode
from cage_catalog.strain.fitter import Fitter, laid_out
from cage_ingest import generate
from measure import CAGES, Cost, report, run

TRIALDEHYDE = "O=Cc1cc(C=O)cc(C=O)c1"
PALLADIUM = ["--span", "I=10", "--span", "X=2.828"]
IRON = ["[Fe+2]", "c1ccc(nc1)/C=N/c1ccc(cc1)-c1ccc(cc1)/N=C/c1ccccn1"]
#: A label, the arguments, the target in seconds, and the least speed-up over release 2.
PREDICTIONS = [
    ("CC3", [TRIALDEHYDE, "N[C@@H]1CCCC[C@H]1N"], 15, 1),
    ("Pd and a furan ligand", ["[Pd+2]", "c1cc(-c2ccc(-c3ccncc3)o2)ccn1"], 15, 1),
    ("Fe and a bis-chelate", IRON, 15, 1),
    ("XI at 127°", ["XI", "--angle", "I=127", *PALLADIUM], 15, 1),
    ("flexible: tren and a dialdehyde", ["NCCN(CCN)CCN", "O=Cc1cccc(C=O)c1"], 20, 3),
    ("flexible: pentanediamine", [TRIALDEHYDE, "NCCCCCN"], 20, 3),
    ("a scan of XI, 51 angles", ["XI", "--angle", "I=60..160:2"], None, None),
]


def fits_a_second(size: int, bend: float) -> float:
    """Time the way from a signature to a fit with its poses, for cages of every kind."""
    base = load_base("XI")
    fitter = Fitter(base, [[regular_geometry(2, bend, 10)], [regular_geometry(4, 90, 2.828)]])
    samples = generate(base, size, min_face=3), generate(base, size)
    signatures = [cage.signature for cages in samples for cage in islice(cages, 0, 5000, 10)]
    start = time.process_time()
    for signature in signatures:
        fitter.fit(laid_out(decode(base, signature)))
    return len(signatures) / (time.process_time() - start)


def predicted(program: str, arguments: list[str], *, compiling: bool = False) -> Cost:
    """Measure a prediction on a new file. With `compiling`, it finds no kernel in the cache."""
    with tempfile.TemporaryDirectory() as folder:
        environment = {"NUMBA_CACHE_DIR": str(Path(folder, "cache"))} if compiling else {}
        return run(program, "predict", Path(folder, "cages.db"), *arguments, **environment)


def compare(label: str, row: tuple, programs: list[str], pairs: int, **options: bool) -> bool:
    """Report the median time of this release, and the median speed-up over the other, if any."""
    arguments, most, least = row
    runs = [[predicted(each, arguments, **options) for each in programs] for _ in range(pairs)]
    met = report(label, statistics.median(own.seconds for own, *_ in runs), "s", most=most)
    met &= report("  peak memory", max(own.megabytes for own, *_ in runs), "MB", most=1000)
    if programs[1:]:
        ratio = statistics.median(other.seconds / own.seconds for own, other in runs)
        met &= report("  speed-up over release 2", ratio, "×", least=least)
    return met


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--release-2", metavar="CAGES", help="the `cages` command of release 2")
    parser.add_argument("--pairs", type=int, default=3, help="how many pairs of runs to compare")
    options = parser.parse_args()
    programs = [CAGES, *filter(None, [options.release_2])]
    pairs, first = options.pairs if options.release_2 else 1, PREDICTIONS[0][1]
    met = [compare("first predict, with compilation", (first, 60, 2), programs, 1, compiling=True)]
    for program in programs:
        predicted(program, first)  # fills the cache of kernels
    for label, *row in PREDICTIONS:
        met.append(compare(label, tuple(row), programs, pairs if row[-1] else 1))
    fits_a_second(6, 0)  # loads the kernels
    for size, bend in ((24, 60), (24, 120), (36, 60), (36, 120)):
        rate = fits_a_second(size, bend)
        met.append(report(f"XI {size} at {bend}°, one core", rate, "fits/s", least=500))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
