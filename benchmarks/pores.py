"""Check our pores against two libraries, on the cages of a folder of structure files.

Usage: python benchmarks/pores.py FOLDER

It needs `pip install pywindowx pyKVFinder`. pywindow gives the cavity, the widest window and the
diameter, and pyKVFinder the volume, with a probe of 1.4 Å inside and one of 10 Å outside.
"""

import statistics
import sys
import warnings
from pathlib import Path

import numpy as np
import pyKVFinder
import pywindow

from cage_catalog import identify_structure
from cage_catalog.atoms.elements import SYMBOLS, VDW_RADII
from cage_catalog.identify.structures.batch import structure_files
from cage_catalog.identify.structures.results import molecule_of

#: In Å. The outer probe passes through the windows of a cage with wider ones.
PROBE_OUT = 10.0
#: The libraries take minutes over a cage with more heavy atoms.
MOST_ATOMS = 350


def with_pywindow(atoms):
    elements = np.array([SYMBOLS[element] for element in atoms.elements])
    system = {"elements": elements, "coordinates": atoms.positions.copy()}
    molecule = pywindow.MolecularSystem.load_system(system).system_to_molecule()
    windows, diameter = molecule.calculate_windows(), molecule.calculate_maximum_diameter()
    # Its search can run away, out of the cage.
    windows = [] if windows is None else [each for each in windows if each and each < diameter]
    return {
        "cavity": molecule.calculate_pore_diameter(),
        "window": max(windows, default=None),
        "diameter": diameter,
    }


def with_kvfinder(atoms, step=0.4):
    atomic = np.array(
        [
            ["1", "A", "UNL", SYMBOLS[element], *position, VDW_RADII[element]]
            for element, position in zip(atoms.elements, atoms.positions, strict=True)
        ]
    )
    options = {"step": step, "probe_out": PROBE_OUT}
    vertices = pyKVFinder.get_vertices(atomic, **options)
    count, grid = pyKVFinder.detect(atomic, vertices, removal_distance=1.0, nthreads=1, **options)
    volumes = pyKVFinder.spatial(grid, step=step, nthreads=1)[1] if count else {}
    return {"volume": max(volumes.values(), default=None)}


def main(folder):
    keys, seen = ("cavity", "window", "diameter", "volume"), set()
    gaps = {key: [] for key in keys}
    print("| file |", " | ".join(f"{key}, ours and theirs" for key in keys), "|")
    print("| --- " * 5 + "|")
    for file in structure_files(folder):
        found = identify_structure(file)[0]
        record, atoms = found.molecule, molecule_of(found).atoms
        if record.formula in seen or found.atoms > MOST_ATOMS:
            continue
        seen.add(record.formula)
        theirs = with_pywindow(atoms) | with_kvfinder(atoms)
        cells = []
        for key in keys:
            ours, other = getattr(record, key), theirs.get(key)
            cells.append(f"{ours:.1f}, {other:.1f}" if other else f"{ours:.1f}")
            if other:
                gaps[key].append(
                    100 * abs(ours / other - 1) if key == "volume" else abs(ours - other)
                )
        print(f"| {Path(file).name} |", " | ".join(cells), "|", flush=True)
    for key, each in gaps.items():
        unit = "%" if key == "volume" else " Å"
        print(
            f"{key}: {len(each)} cages differ by a median of {statistics.median(each):.2f}{unit}, "
            f"and by at most {max(each):.2f}{unit}"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(sys.argv[1])
