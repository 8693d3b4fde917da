"""The atoms of one structure as its file lists them, before any symmetry is applied."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import gemmi
import numpy as np

from cage_catalog.atoms.atoms import Bond, Floats
from cage_catalog.atoms.elements import ATOMIC_NUMBERS
from cage_catalog.errors import InputError
from cage_catalog.text.messages import quoted

#: In Å.
_FARTHEST = 100_000
_DUMMIES = ("Q", "X", "Xx", "Du", "Lp", "Bq")
_ISOTOPES = {"D": "H", "T": "H"}


class Site(NamedTuple):
    """One listed atom.

    `group` names its alternative if it is disordered, and `assembly` the set of alternatives. A
    group that starts with a minus sign lies across a symmetry element, so that its own images
    are its alternatives.
    """

    element: int
    position: Sequence[float] | Floats
    occupancy: float = 1.0
    group: str = ""
    assembly: str = ""


@dataclass(frozen=True)
class Listing:
    """Sites in Å, with the cell's three vectors as rows, and its symmetry operations.

    `bonds` and `charges` are given only by formats that are written with care for them.
    """

    sites: Sequence[Site]
    cell: Floats | None = None
    operations: Sequence[gemmi.Op] = ()
    bonds: Mapping[Bond, float] = field(default_factory=dict)
    charges: Mapping[int, int] = field(default_factory=dict)


def element_of(label: str, *, is_symbol: bool = True) -> int:
    """Return the atomic number for a symbol such as `PD` or `Fe3+`, or 0 for a dummy atom.

    Without `is_symbol` it is an atom's name, in which `CA` and `NE` are carbon and nitrogen.
    """
    letters = re.sub(r"^\d*([A-Za-z]*).*", r"\1", label.strip())
    pair = letters[:2].title()
    is_pair = is_symbol or letters[1:2].islower() or pair[:1] not in "CHNO" or pair in ("Cl", "Cu")
    if pair in _DUMMIES:
        return 0
    if is_pair and len(letters) < 3 and pair in ATOMIC_NUMBERS:
        return ATOMIC_NUMBERS[pair]
    first = _ISOTOPES.get(pair[:1], pair[:1])
    if first not in ATOMIC_NUMBERS or (is_symbol and len(letters) > 1 and pair not in ("Ow", "Hw")):
        raise InputError(f"{quoted(label.strip())} is not an element")
    return ATOMIC_NUMBERS[first]


def numbers_of(words: Sequence[str], count: int, what: str) -> list[float]:
    """Read exactly so many numbers. An uncertainty in brackets, as in `1.23(4)`, is dropped."""
    try:
        numbers = [float(word.partition("(")[0]) for word in words]
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(abs(number) < _FARTHEST for number in numbers):
        raise InputError(f"{quoted(' '.join(words).strip())} cannot be read as {what}")
    return numbers


def cell_vectors(words: Sequence[str]) -> Floats:
    """Read a cell's three lengths and three angles, and return its vectors as rows."""
    numbers = numbers_of(words, 6, "the lengths and angles of a cell")
    if not any(numbers[:3]):  # what some programs write for no cell
        return np.zeros((3, 3))
    if min(numbers) <= 0 or max(numbers[3:]) >= 180 or not _encloses_space(numbers[3:]):
        raise InputError(f"no cell has the lengths and angles {quoted(' '.join(words))}")
    return np.array(gemmi.UnitCell(*numbers).orth.mat.tolist()).T


def operations_of(name: str, cell: Floats) -> list[gemmi.Op]:
    """List the operations of a space group, by its Hermann–Mauguin symbol or its number."""
    # A rhombohedral group has two settings, and the cell tells which is meant.
    is_hexagonal = not math.isclose(cell[0] @ cell[1], cell[1] @ cell[2], abs_tol=0.1)
    angles = (90, 120) if is_hexagonal else (60, 60)
    group = gemmi.find_spacegroup_by_name(name.strip().replace("_", "") or "P1", *angles)
    if group is None:
        raise InputError(f"{quoted(name.strip())} is not a space group")
    return list(group.operations())


def _encloses_space(angles: Sequence[float]) -> bool:
    return 2 * max(angles) < sum(angles) < 360
