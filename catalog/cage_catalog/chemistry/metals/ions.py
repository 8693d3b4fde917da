"""The forms of a bare metal ion or a paddlewheel, which follow from geometry alone."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cage_catalog.chemistry.data.links import PADDLEWHEEL
from cage_catalog.chemistry.metals.geometries import (
    LAMBDA,
    OCTAHEDRAL,
    PRISM,
    SQUARE_PLANAR,
    MetalChoice,
    site_directions,
)
from cage_catalog.errors import InputError
from cage_catalog.model.geometry import Geometry, Point, hinge_across
from cage_catalog.model.superpose import Floats

# Half the distance between a carboxylate's oxygens, and how far its carbon lies behind them.
_HALF_BITE, _CARBON_BEHIND = 1.125, 0.57
_METAL_RADIUS = 1.63
#: The sine of the most that a hub's ports may lean out of the cage.
MOST_OUTWARD = 0.2

#: The sites of each chelate's donors, from the inner one to the outer.
_Way = list[tuple[int, ...]]
#: Two sites that face each other, and one between them.
_MERIDIAN = {OCTAHEDRAL: (0, 3, 1), SQUARE_PLANAR: (0, 2, 1)}
_MERIDIONAL: _Way = [(1, 0), (3, 2), (4, 5)]
#: By the number of sites and the donors of a chelate, the ways in which a metal can hold them.
_WAYS: dict[tuple[int, int], list[_Way]] = {
    (3, 2): [[(0, 1)]],
    (4, 2): [[(0, 1), (2, 3)], [(0, 1), (3, 2)]],
    (4, 3): [[(0, 1, 2)]],
    (6, 2): [[(1, 0), (3, 2), (5, 4)]],
    (6, 3): [[(0, 1, 3), (2, 4, 5)], [(0, 1, 3), (5, 4, 2)]],
    (9, 3): [[(0, 1, 2), (3, 4, 5), (6, 7, 8)]],
}


class Head(NamedTuple):
    """A bound chelate, in its own plane, with the metal at the origin.

    The first axis bisects the chelate, and the second runs from the outer donor towards the inner
    one, which is nearer to the rest of the ligand. `donors` run from the inner to the outer. `tip`
    and `direction` are the port that the chelate gives the metal, and `spheres` are its atoms with
    their radii.
    """

    donors: tuple[tuple[float, ...], ...]
    tip: tuple[float, ...]
    direction: tuple[float, ...]
    spheres: tuple[tuple[float, ...], ...]


def single_donor_form(ports: int, geometry: str, length: float, opposed: bool) -> Geometry:
    """Return a bare ion whose ports each take one donor, which lies at the port's tip."""
    vectors = np.array(site_directions(geometry))
    if geometry == OCTAHEDRAL and ports < 6:
        vectors = vectors[{3: [0, 2, 4], 4: [0, 1, 3, 4]}.get(ports, list(range(ports)))]
    if opposed and ports < 4 and (trans := _MERIDIAN.get(geometry)):
        vectors = np.array(site_directions(geometry))[list(trans)]
    tips = length * vectors[:ports]
    return _bare([(0, 0, 0)], tips, vectors[:ports], tips[:, None])


def paddlewheel_form(ports: int, length: float, metal_to_metal: float) -> Geometry:
    """Return a pair of ions whose ports each take a carboxylate, with its carbon at the tip."""
    vectors = np.array(site_directions(PADDLEWHEEL))[:ports]
    reach = math.sqrt(length**2 - (metal_to_metal / 2 - _HALF_BITE) ** 2)
    axis = np.array([(0, 0, 1), (0, 0, -1)])
    oxygens = reach * vectors[:, None] + _HALF_BITE * axis
    return _bare(metal_to_metal / 2 * axis, (reach + _CARBON_BEHIND) * vectors, vectors, oxygens)


def chelate_forms(ports: int, geometry: str, choice: MetalChoice, head: Head) -> list[Geometry]:
    """Return the ways in which a bare ion can hold chelates. Three are facial and Δ by default."""
    vectors = np.array(site_directions(geometry))
    if choice.hand == LAMBDA and geometry in (OCTAHEDRAL, PRISM):
        vectors[:, 1] *= -1
    kind = len(vectors), len(head.donors)
    if kind not in _WAYS:
        raise InputError(f"a metal that is {geometry} cannot hold chelates of {kind[1]} donors")
    forms = []
    for way in [_MERIDIONAL] if choice.is_opposed and kind == (6, 2) else _WAYS[kind]:
        sites = vectors[np.array(way[:ports])]
        axes = np.stack([_unit(sites.sum(axis=1)), _unit(sites[:, 0] - sites[:, -1])], axis=1)
        tips, directions = np.array(head.tip) @ axes, np.array(head.direction) @ axes
        form = _bare([(0, 0, 0)], tips, directions, np.array(head.donors) @ axes)
        frames = np.concatenate([axes, np.cross(*axes.swapaxes(0, 1))[:, None]], axis=1)
        spheres = [
            (*as_points([np.array(centre) @ frame])[0], radius)
            for frame in frames
            for *centre, radius in head.spheres
        ]
        inner = as_points(np.subtract(head.donors[0], head.tip) @ axes)
        hinges = tuple(map(hinge_across, form.directions, inner))
        form = replace(form, spheres=(*form.spheres, *spheres), hinges=hinges)
        if ports < 3:
            forms.append(form)
            continue
        lean, turned = outward_lean(tips, directions), form.reordered([0, 2, 1])
        faces = [turned, form] if lean > 0 else [form, turned]
        # The two faces of a facial metal that is flat are alike.
        forms += faces[: 2 if choice.is_opposed and abs(lean) < MOST_OUTWARD else 1]
    return forms


def outward_lean(tips: Floats, directions: Floats) -> float:
    """Return the sine of the angle by which a hub's ports, in clockwise order, lean outwards."""
    outside = np.cross(np.roll(tips, -1, axis=0), tips).sum(axis=0)
    return float(directions.mean(axis=0) @ outside / max(float(np.linalg.norm(outside)), 1e-6))


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def _bare(ions: ArrayLike, tips: Floats, directions: Floats, donors: Floats) -> Geometry:
    """Make the form of one or two ions. Its atoms go on with the places of each port's donors."""
    centres = as_points(ions)
    count, each = len(centres), donors.shape[1]
    sites = tuple(
        (*range(count), *range(count + port * each, count + (port + 1) * each))
        for port in range(len(tips))
    )
    return Geometry(
        as_points(tips),
        as_points(directions),
        skeleton=centres,
        spheres=tuple((*ion, _METAL_RADIUS) for ion in centres),
        atoms=centres + as_points(donors.reshape(-1, 3)),
        sites=sites,
    )


def as_points(rows: ArrayLike) -> tuple[Point, ...]:
    """Return the rows of an array as plain tuples."""
    return tuple((float(x), float(y), float(z)) for x, y, z in np.asarray(rows))
