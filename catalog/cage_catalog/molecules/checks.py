"""Find what is wrong with a molecule's geometry, and say it in a chemist's words."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cage_catalog.chemistry.data.links import PADDLEWHEEL
from cage_catalog.chemistry.graph import is_atropisomeric
from cage_catalog.chemistry.metals.coordination import held_donors
from cage_catalog.chemistry.metals.geometries import (
    OCTAHEDRAL,
    SQUARE_PLANAR,
    site_directions,
    usual_geometry,
)
from cage_catalog.molecules import vectors
from cage_catalog.molecules.forcefield import ForceField
from cage_catalog.molecules.structure import HYDROGEN, Structure
from cage_catalog.molecules.vectors import Floats

#: How far a measure may lie from its rest value, in degrees or ångströms.
_TWIST, _ANGLE, _SQUARE_PLANAR_ANGLE = 30.0, 20.0, 10.0
_BOND, _METAL_BOND = 0.1, 0.08
#: How close two atoms may come that share no bond and no neighbour.
_HEAVY_CLASH, _HYDROGEN_CLASH = 2.5, 1.5


def find_faults(field: ForceField, points: Floats) -> list[str]:
    """Check double bonds, bond lengths, angles, clashes and stereocentres.

    There is one message for each kind of fault, which counts the cases and names the worst.
    """
    checks = (_double_bonds, _lengths, _angles, _clashes, _stereocentres)
    return [fault for check in checks for fault in check(field, points)]


def check_coordination(structure: Structure) -> Iterator[str]:
    """Report metals with too few donors, which no change of geometry can mend."""
    metals = list(structure.geometries)
    found, usual = np.reshape([_coordination(structure, metal) for metal in metals], (-1, 2)).T
    return _report(
        "unusual coordination number",
        usual - found,
        lambda row: f"{structure.describe(metals[row])} has {found[row]} donors, not {usual[row]}",
    )


def strained_double_bonds(field: ForceField, points: Floats) -> list[int]:
    """List the double bonds, of those left open, that are twisted, Z, or bent at an end."""
    is_bent = np.abs(vectors.angles(points, field.angles) - field.degrees) > _ANGLE
    bent, turns = set(field.angles[is_bent, 1].tolist()), _turns(field, points)
    return [
        index
        for index, bond in enumerate(field.double_bonds)
        if not bond.specified and (turns[index] > _TWIST or bent.intersection(bond.atoms[1:3]))
    ]


def _report(fault: str, excess: Any, example: Callable[[int], str]) -> Iterator[str]:
    """Report the rows whose excess is above 0, if there are any."""
    if count := int((excess > 0).sum()):
        others = f" (and {count - 1:,} more)" if count > 1 else ""
        yield f"{fault}: {example(int(excess.argmax()))}{others}"


def _turns(field: ForceField, points: Floats) -> Floats:
    """Measure how far each double bond is turned from the configuration that it should have."""
    quartets = np.array([bond.atoms for bond in field.double_bonds], np.int64).reshape(-1, 4)
    wanted = np.array([180.0 * bond.trans for bond in field.double_bonds])
    return np.asarray(np.abs(vectors.torsions(points, quartets) - wanted))


def _double_bonds(field: ForceField, points: Floats) -> Iterator[str]:
    turns = _turns(field, points)
    twists = np.minimum(turns, 180 - turns)
    specified = np.array([bond.specified for bond in field.double_bonds], bool)

    def name(row: int) -> str:
        return field.structure.describe(*field.double_bonds[row].atoms[1:3]).replace("-", "=")

    yield from _report("Z double bond", (turns - 90) * ~specified, lambda r: f"{name(r)} is not E")
    yield from _report(
        "inverted double bond",
        (turns - 90) * specified,
        lambda row: f"{name(row)} is not as in its block",
    )
    yield from _report(
        "twisted double bond",
        twists - _TWIST,
        lambda row: f"{name(row)} is {twists[row]:.0f}° from flat",
    )


def _coordination(structure: Structure, metal: int) -> tuple[int, int]:
    """Count a metal's donors, and those that it should have."""
    source, geometry = structure.sources[metal], structure.geometries[metal]
    donors = sum((metal, donor) in structure.new for donor in structure.bonds[metal])
    donors += 0 if geometry == PADDLEWHEEL else held_donors(source)
    # An octahedral metal with four donors is common: solvent takes the other two sites.
    is_bare = donors < 4 and usual_geometry(source) == OCTAHEDRAL and geometry != PADDLEWHEEL
    return donors, len(site_directions(OCTAHEDRAL if is_bare else geometry))


def _lengths(field: ForceField, points: Floats) -> Iterator[str]:
    found = vectors.lengths(points, field.bonds)
    errors, on_metal = np.abs(found - field.lengths), _are_metals(field)[field.bonds].any(axis=1)

    def example(row: int) -> str:
        atoms = field.structure.describe(*field.bonds[row])
        return f"{atoms} is {found[row]:.2f} Å, not {field.lengths[row]:.2f} Å"

    yield from _report("wrong length of a metal's bond", (errors - _METAL_BOND) * on_metal, example)
    yield from _report("wrong bond length", (errors - _BOND) * ~on_metal, example)


def _angles(field: ForceField, points: Floats) -> Iterator[str]:
    structure, found = field.structure, vectors.angles(points, field.angles)
    allowed = np.full(len(points), _ANGLE)
    square = [atom for atom, name in structure.geometries.items() if name == SQUARE_PLANAR]
    allowed[square] = _SQUARE_PLANAR_ANGLE
    excess = np.abs(found - field.degrees) - allowed[field.angles[:, 1]]
    at_metal = _are_metals(field)[field.angles[:, 1]]

    def example(row: int) -> str:
        atoms = structure.describe(*field.angles[row])
        return f"{atoms} is {found[row]:.0f}°, not {field.degrees[row]:.0f}°"

    yield from _report("distorted angle at a metal", excess * at_metal, example)
    yield from _report("strained bond angle", excess * ~at_metal, example)


def _clashes(field: ForceField, points: Floats) -> Iterator[str]:
    pairs = np.sort(field.contacts.near(points), axis=1)
    found = vectors.lengths(points, pairs)
    is_heavy = (np.array(field.structure.elements)[pairs] != HYDROGEN).all(axis=1)

    def example(row: int) -> str:
        one, other = map(field.structure.describe, pairs[row])
        return f"{one} and {other} are {found[row]:.2f} Å apart"

    yield from _report("clash", np.where(is_heavy, _HEAVY_CLASH, _HYDROGEN_CLASH) - found, example)


def _stereocentres(field: ForceField, points: Floats) -> Iterator[str]:
    structure, (quartets, numbers) = field.structure, field.volumes
    is_inverted = vectors.volumes(points, quartets) * numbers[:, 1] < 0
    inverted = [
        structure.describe(atom)
        for atom in np.unique(quartets[is_inverted, 0]).tolist()
        for source in [structure.sources[atom]]
        if atom in structure.geometries
        or source.GetChiralTag()
        or any(map(is_atropisomeric, source.GetBonds()))
    ]
    yield from _report("inverted stereocentre", np.ones(len(inverted)), inverted.__getitem__)


def _are_metals(field: ForceField) -> Any:
    return np.array([field.structure.is_metal(atom) for atom in range(len(field.structure.bonds))])
