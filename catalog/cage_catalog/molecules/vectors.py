"""Measure lengths, angles, torsions and volumes, for many rows of atoms at once."""

import numpy as np
from numpy.typing import NDArray

from cage_catalog.model.superpose import Floats as Floats

Indices = NDArray[np.int64]


def lengths(points: Floats, atoms: Indices) -> Floats:
    """Measure the distance between the two atoms of each row."""
    return np.asarray(np.linalg.norm(_arms(points, atoms, 0, 1), axis=-1))


def angles(points: Floats, atoms: Indices) -> Floats:
    """Measure the angle at the middle atom of each row, in degrees."""
    return angle_between(_arms(points, atoms, 1, 0), _arms(points, atoms, 1, 2))


def torsions(points: Floats, atoms: Indices) -> Floats:
    """Measure the torsion of each row without its sign: 0 degrees is cis, and 180 trans."""
    first, axis, last = (_arms(points, atoms, place, place + 1) for place in range(3))
    return angle_between(np.cross(first, axis), np.cross(axis, last))


def volumes(points: Floats, atoms: Indices) -> Floats:
    """Measure the triple product of the arms from the first atom of each row to the others."""
    a, b, c = (_arms(points, atoms, 0, place) for place in (1, 2, 3))
    return np.asarray((a * np.cross(b, c)).sum(axis=-1))


def angle_between(first: Floats, second: Floats) -> Floats:
    """Measure the angle between vectors, in degrees."""
    sines = np.linalg.norm(np.cross(first, second), axis=-1)
    return np.asarray(np.degrees(np.arctan2(sines, (first * second).sum(axis=-1))))


def turn_towards(
    points: Floats, pivot: Floats, axis: Floats, marks: Floats, goals: Floats
) -> Floats:
    """Turn points about a unit axis, by the angle that lines two marks up with two goals."""
    now, wanted = np.cross(axis, marks[1] - marks[0]), np.cross(axis, goals[1] - goals[0])
    turn, arms = np.arctan2(np.cross(now, wanted) @ axis, now @ wanted), points - pivot
    along = np.outer(arms @ axis, axis)
    turned = (arms - along) * np.cos(turn) + np.cross(axis, arms) * np.sin(turn)
    return np.asarray(pivot + along + turned)


def _arms(points: Floats, atoms: Indices, start: int, end: int) -> Floats:
    return np.asarray(points[atoms[..., end]] - points[atoms[..., start]])
