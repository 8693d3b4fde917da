"""Give each port of a form the torsion that its link prefers, from `data/hinges.toml`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from rdkit import Chem

from cage_catalog.chemistry.conformers.adduct import Port
from cage_catalog.chemistry.data.patterns import PatternRow, find
from cage_catalog.chemistry.data.tables import load_rows
from cage_catalog.model.geometry import FREE_HINGE, Geometry, Hinge, hinge_across


@dataclass(frozen=True, kw_only=True, eq=False)
class HingeRow(PatternRow):
    """A row of the table, whose header explains the keys."""

    link: str
    torsion: float = 90.0
    stiffness: float = 0.0


HINGES = load_rows("hinges.toml", "hinge", HingeRow)


def find_hinges(molecule: Chem.Mol, form: Geometry, ports: Sequence[Port]) -> tuple[Hinge, ...]:
    """Return the hinge at each of a form's ports, or nothing if all of them turn freely."""
    atoms, hinges = np.array(form.atoms), [FREE_HINGE] * len(ports)
    for index, port in enumerate(ports):
        anchor = (port.exit or port.match)[0]
        for row in (
            row for row in HINGES if row.link in (port.link.row.name, port.link.first.kind)
        ):
            if matches := [match for match in find(molecule, row.pattern) if anchor in match]:
                pointer = np.sum([atoms[end] - atoms[start] for start, end, *_ in matches], axis=0)
                cosine = round(math.cos(math.radians(row.torsion)), 9)
                hinges[index] = hinge_across(form.directions[index], pointer, row.stiffness, cosine)
    return tuple(hinges) if set(hinges) != {FREE_HINGE} else ()
