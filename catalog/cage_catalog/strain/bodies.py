"""Turn the forms of a mixture's motifs into the rigid bodies that the kernels read."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from cage_catalog.model.base import Base
from cage_catalog.model.geometry import FREE_HINGE, Geometry, explicit_geometry
from cage_catalog.model.mixture import Forms
from cage_catalog.model.motif import period
from cage_catalog.model.superpose import best_rotation
from cage_catalog.strain.arrays import STIFFNESS, Bodies
from cage_catalog.strain.vectors import Floats, Ints

#: Two sets of ports that superpose to within this, in Å, are the same.
SAME = 0.02
# Skeleton points at a tip are drawn back by this much, in Å. The partners of a hub whose tips
# coincide would otherwise always touch.
_SETBACK = 0.6
# The length, in Å, that a direction has when ports are superposed.
_DIRECTION_WEIGHT = 2.0


@dataclass(frozen=True)
class Body:
    """One form of a motif in one turn, and the frame in which the kernels see it."""

    motif: int
    form: int
    turn: int
    geometry: Geometry  # already turned
    centre: Floats
    axes: Floats  # a point of the geometry is `axes @ (point - centre)` in the kernels' frame


def list_bodies(base: Base, forms: Forms) -> list[Body]:
    """Return each form of each motif, in each turn that its motif allows and that differs.

    The forms of a metal that serve one ligand are consecutive, with the facial ones first.
    """
    bodies = []
    for index, motif in enumerate(base.motifs):
        for form, geometry in sorted(
            enumerate(forms[index]), key=lambda each: (each[1].serves, each[1].meridional)
        ):
            for turn in range(0, motif.degree, period(motif)):
                turned = geometry.reordered(np.roll(range(motif.degree), -turn).tolist())
                if turn and superpose(turned, landmarks(geometry))[0] < SAME:
                    break
                bodies.append(Body(index, form, turn, turned, *_frame(turned)))
    return bodies


def body_arrays(bodies: list[Body]) -> Bodies:
    """Pack the bodies for the kernels, with all the blocks of a motif held to one form."""
    tips, directions, skeletons, spheres, rooms, hinges = [], [], [], [], [], []
    for body in bodies:
        geometry = body.geometry
        plain = geometry if geometry.skeleton and geometry.spheres else _plain(geometry)
        tips.append((np.array(geometry.tips) - body.centre) @ body.axes.T)
        directions.append(np.array(geometry.directions) @ body.axes.T)
        hinges.append(np.array(geometry.hinges or [FREE_HINGE] * len(geometry.tips), float))
        hinges[-1][:, :3] = hinges[-1][:, :3] @ body.axes.T
        hinges[-1][:, STIFFNESS] *= np.pi / 180
        points = (np.array(geometry.skeleton or plain.skeleton) - body.centre) @ body.axes.T
        at_tip = np.linalg.norm(points[:, None] - tips[-1], axis=2) < _SETBACK / 2
        skeletons.append(points - _SETBACK * at_tip @ directions[-1])
        spheres.append(np.array(geometry.spheres or plain.spheres, float))
        spheres[-1][:, :3] = (spheres[-1][:, :3] - body.centre) @ body.axes.T
        partners = tips[-1] + _SETBACK * directions[-1]
        gaps = [float(np.linalg.norm(a - b)) for a, b in combinations(partners, 2)]
        rooms.append(0.8 * min(gaps, default=np.inf))
    forms = [(body.motif, body.form) for body in bodies]
    return Bodies(
        swaps=stretches(forms),
        turns=np.array([forms.count(form) for form in forms], np.int64),
        first_port=_offsets(tips),
        first_point=_offsets(skeletons),
        first_sphere=_offsets(spheres),
        tips=np.concatenate(tips),
        directions=np.concatenate(directions),
        hinges=np.concatenate(hinges),
        skeleton=np.concatenate(skeletons),
        spheres=np.concatenate(spheres),
        middle=np.array([points.mean(axis=0) for points in skeletons]),
        radius=np.array([np.linalg.norm(p - p.mean(axis=0), axis=1).max() for p in skeletons]),
        room=np.array(rooms),
    )


def stretches(keys: Sequence[object]) -> Ints:
    """Return for each key the start and the end of the stretch of keys that equal it."""
    return np.array([(keys.index(k), keys.index(k) + keys.count(k)) for k in keys], np.int64)


def landmarks(geometry: Geometry) -> Floats:
    """Return each tip and then a point along each direction: all that strain depends on."""
    tips = np.array(geometry.tips, float)
    return np.concatenate([tips, tips + _DIRECTION_WEIGHT * np.array(geometry.directions)])


def superpose(geometry: Geometry, goal: Floats) -> tuple[float, Floats, Floats]:
    """Lay a form's landmarks on others (Kabsch). Return the worst miss, matrix and shift."""
    points = landmarks(geometry)
    centre, goal_centre = points.mean(axis=0), goal.mean(axis=0)
    matrix = best_rotation((goal - goal_centre).T @ (points - centre))
    shift = goal_centre - matrix @ centre
    return float(np.linalg.norm(points @ matrix.T + shift - goal, axis=1).max()), matrix, shift


def quaternion(matrix: Floats) -> Floats:
    """Return the unit quaternion (w, x, y, z) of a rotation matrix."""
    trace, skew = np.trace(matrix), matrix - matrix.T
    products = np.empty((4, 4))  # four times each product of two components
    products[0] = products[:, 0] = 1 + trace, skew[2, 1], skew[0, 2], skew[1, 0]
    products[1:, 1:] = matrix + matrix.T + (1 - trace) * np.eye(3)
    largest = products[products.diagonal().argmax()]
    return np.asarray(largest / np.linalg.norm(largest))


def _plain(geometry: Geometry) -> Geometry:
    return explicit_geometry(geometry.tips, geometry.directions)


def _frame(geometry: Geometry) -> tuple[Floats, Floats]:
    """Return the centre, and axes in which port 0 lies towards +x and the outside towards +z."""
    centre, directions = np.array(geometry.centre), np.array(geometry.directions)
    arms = np.array(geometry.tips) - centre + 0.1 * directions
    angles = -2 * np.pi * np.arange(len(arms)) / len(arms)
    east, north = np.cos(angles) @ arms, np.sin(angles) @ arms
    # Two ports have no order to tell the outside by, but their directions lean to the inside.
    up = np.cross(east, north) if len(arms) > 2 else -directions.sum(axis=0) * (len(arms) - 1)
    return centre, best_rotation(np.array([east, np.zeros(3), 1e-3 * up]))


def _offsets(arrays: list[Floats]) -> Ints:
    return np.cumsum([0, *map(len, arrays)], dtype=np.int64)
