"""Make structure files from built cages."""

from functools import cache

import gemmi
import numpy as np
from scipy.spatial.transform import Rotation

from cage_catalog.atoms.elements import SYMBOLS
from cage_catalog.chemistry.reading.mixing import mix
from cage_catalog.molecules.describe import describe_cage
from cage_ingest import generate

TRIALDEHYDE = "O=Cc1cc(C=O)cc(C=O)c1"


@cache
def built(shape, *blocks, chiral=False):
    """Return a cage of these blocks, a chiral one if asked, and its atoms."""
    cages = sorted(generate(mix(blocks).base, shape=shape), key=lambda cage: cage.signature)
    cage = next(cage for cage in cages if cage.chiral == chiral)
    molecule = describe_cage(cage, None)
    assert molecule.record, molecule.problem
    return cage, molecule


def shaken(atoms, seed, hydrogens=True):
    """Return the elements and positions in a random order and orientation, with 0.02 Å of noise."""
    draw = np.random.default_rng(seed)
    kept = draw.permutation(len(atoms) if hydrogens else atoms.heavy)
    points = Rotation.from_quat(draw.normal(size=4)).apply(atoms.positions[kept] - atoms.centre)
    return atoms.elements[kept], points + draw.normal(0, 0.02, points.shape)


def xyz(*parts):
    """Write some (elements, positions) as one XYZ file."""
    rows = [
        f"{SYMBOLS[element]} {x:.4f} {y:.4f} {z:.4f}\n"
        for elements, points in parts
        for element, (x, y, z) in zip(elements, points, strict=True)
    ]
    return f"{len(rows)}\n\n{''.join(rows)}".encode()


def cif(elements, points, cell=None, group="P 1", extra=None):
    """Write a CIF with every atom moved into the cell, so that one at the origin is cut apart.

    `extra` has each atom's occupancy and disorder group.
    """
    width = 2.4 * np.linalg.norm(points, axis=1).max() + 6
    cell = cell or (width, width + 1, width + 2, 80, 95, 100)
    fractions = points @ np.array(gemmi.UnitCell(*cell).frac.mat.tolist()).T % 1
    tags = ["length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"]
    columns = [
        "label",
        "type_symbol",
        "fract_x",
        "fract_y",
        "fract_z",
        "occupancy",
        "disorder_group",
    ]
    lines = [
        "data_cage",
        *(f"_cell_{tag} {value:.4f}(3)" for tag, value in zip(tags, cell, strict=True)),
        f"_symmetry_space_group_name_H-M '{group}'",
        "loop_",
        *(f"_atom_site_{column}" for column in columns),
    ]
    for n, (element, (x, y, z)) in enumerate(zip(elements, fractions, strict=True)):
        symbol, more = SYMBOLS[element], extra[n] if extra else "1 ."
        lines.append(f"{symbol}{n} {symbol} {x:.5f} {y:.5f} {z:.5f} {more}")
    return "\n".join([*lines, ""]).encode()
