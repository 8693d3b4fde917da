"""Measure a molecule's cavity, window and size between van der Waals surfaces.

Each is seen from the centre, which is the mean of the heavy atoms.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from cage_catalog.atoms.atoms import Atoms, Floats, unit
from cage_catalog.atoms.elements import VDW_RADII

#: In Å: the usual radius of a water molecule.
PROBE_RADIUS = 1.4

#: In Å: the doubt over where a cavity ends.
_MARGIN = 0.5
_RAYS, _PATHS = 1500, 16
#: The most numbers in one table of rays or atoms against atoms.
_CHUNK = 100_000


def cavity(atoms: Atoms) -> float:
    """Return the diameter in Å of the widest sphere at the centre."""
    gaps = np.linalg.norm(atoms.positions - atoms.centre, axis=1) - VDW_RADII[atoms.elements]
    return max(2 * float(gaps.min()), 0.0)


def window(atoms: Atoms) -> float:
    """Return the diameter in Å of the widest sphere that can leave from the centre.

    Its path may bend once, as a window need not face the centre. The best straight paths are
    bent at random, with ever smaller steps, for as long as that widens them.
    """
    points, radii = atoms.positions - atoms.centre, VDW_RADII[atoms.elements]

    def straight(rays: Floats) -> Floats:
        return np.asarray((_offsets(rays, points)[1] - radii).min(axis=1))

    def bent(paths: Floats) -> Floats:
        """Return the clearance of paths that each have a corner, and then a direction."""
        corners, rays = paths[:, 0], unit(paths[:, 1])
        lengths, toward = np.linalg.norm(corners, axis=1)[:, None], unit(corners) @ points.T
        along = np.clip(toward, 0, lengths)
        first = squares - 2 * along * toward + along**2
        onward = np.maximum(rays @ points.T - (rays * corners).sum(axis=1)[:, None], 0)
        second = squares - 2 * lengths * toward + lengths**2 - onward**2
        return np.asarray((np.sqrt(np.maximum(np.minimum(first, second), 0)) - radii).min(axis=1))

    rays, squares = even_directions(_RAYS), (points**2).sum(axis=1)
    rays = rays[np.argsort(_in_chunks(straight, len(points))(rays))[-_PATHS:]]
    size, draw = math.sqrt(squares.mean()), np.random.default_rng(0)
    paths = np.stack([rays * size / 2, rays * size], axis=1)
    for step in 0.15 * size * 0.88 ** np.arange(30):
        moves = step * draw.normal(size=(_PATHS, 2, 3)) * np.linspace(0, 1, _PATHS)[:, None, None]
        trials = paths[:, None] + moves
        widths = _in_chunks(bent, len(points))(trials.reshape(-1, 2, 3)).reshape(_PATHS, -1)
        paths = trials[np.arange(_PATHS), widths.argmax(axis=1)]
    return max(2 * float(widths.max()), 0.0)


def volume(atoms: Atoms) -> float:
    """Return the volume in Å³ that a probe the size of water sweeps, out to the windows.

    The probe moves out along each ray until it meets an atom, or would jut from a window. In a
    cavity that is narrower than water, the probe is as wide as the cavity.
    """
    probe = min(PROBE_RADIUS, cavity(atoms) / 2)

    def reach(rays: Floats) -> Floats:
        along, aside = _offsets(rays, stops)
        return np.asarray(
            np.where(aside <= probe, along + _half_chord(probe, aside), 0).max(axis=1)
        )

    rays = even_directions(_RAYS)
    stops = rays * _travel(atoms, rays, probe)[:, None]
    return 4 / 3 * math.pi * float(np.mean(_in_chunks(reach, _RAYS)(rays) ** 3))


def encloses(atoms: Atoms, points: Floats) -> list[bool]:
    """Tell which points are in the cavity: in sight of the centre, and not beyond a window."""
    offsets = points - atoms.centre
    return list(np.linalg.norm(offsets, axis=1) <= _travel(atoms, unit(offsets), 0) + _MARGIN)


def diameter(atoms: Atoms) -> float:
    """Return the greatest distance in Å across the molecule."""
    points, radii = atoms.positions - atoms.centre, VDW_RADII[atoms.elements]

    def width(axes: Floats) -> Floats:
        along = axes @ points.T
        return np.asarray((along + radii).max(axis=1) - (along - radii).min(axis=1))

    return best_over_directions(_in_chunks(width, len(points)), _RAYS // 4)


@cache
def even_directions(count: int) -> Floats:
    """Spread unit vectors evenly over the sphere, on a Fibonacci spiral."""
    heights = 1 - (2 * np.arange(count) + 1) / count
    turns, radii = math.pi * (3 - math.sqrt(5)) * np.arange(count), np.sqrt(1 - heights**2)
    return np.column_stack([radii * np.cos(turns), radii * np.sin(turns), heights])


def best_over_directions(values_of: Callable[[Floats], Floats], count: int) -> float:
    """Maximise a function of unit vectors: try `count` of them, and climb from the best few."""
    directions = even_directions(count)
    best = directions[np.argsort(values_of(directions))[-8:]]
    moves = np.vstack([np.zeros(3), even_directions(16)])
    for step in math.sqrt(4 * math.pi / count) * 0.6 ** np.arange(9):
        trials = unit(best[:, None] + step * moves)
        values = values_of(trials.reshape(-1, 3)).reshape(len(best), -1)
        best = trials[np.arange(len(best)), values.argmax(axis=1)]
    return float(values.max())


def _travel(atoms: Atoms, rays: Floats, probe: float) -> Floats:
    """Return how far a probe of this radius goes along each ray, to an atom or to a window."""
    points, radii = atoms.positions - atoms.centre, VDW_RADII[atoms.elements] + probe

    def travel(some: Floats) -> Floats:
        along, aside = _offsets(some, points)
        blocked = (aside < radii) & (along > 0)
        hits = np.where(blocked, along - _half_chord(radii, aside), np.inf).min(axis=1)
        # A window's rim is the atom at the least angle from the ray.
        rims = ((aside - radii + probe) / np.maximum(along, 1e-9)).argmin(axis=1)
        return np.asarray(np.maximum(np.minimum(hits, along[range(len(some)), rims] - probe), 0))

    return _in_chunks(travel, len(points))(rays)


def _offsets(rays: Floats, points: Floats) -> tuple[Floats, Floats]:
    """Return how far along each ray its nearest approach to each point is, and how near."""
    along = np.maximum(rays @ points.T, 0)
    return along, np.sqrt(np.maximum((points**2).sum(axis=1) - along**2, 0))


def _half_chord(radius: Floats | float, aside: Floats) -> Floats:
    return np.sqrt(np.maximum(radius**2 - aside**2, 0))


def _in_chunks(function: Callable[[Floats], Floats], columns: int) -> Callable[[Floats], Floats]:
    """Make a function of rays take a few at a time, so that its tables stay small."""
    return lambda rays: np.concatenate(
        [function(some) for some in np.array_split(rays, 1 + len(rays) * columns // _CHUNK)]
    )
