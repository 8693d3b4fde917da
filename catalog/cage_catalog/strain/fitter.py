"""Fit many cages to one mixture."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from cage_catalog.model.base import Base
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.geometry import Geometry, Pose
from cage_catalog.model.mixture import Fit, Forms
from cage_catalog.strain.arrays import (
    POSE_WIDTH,
    Bodies,
    MapArrays,
    Placed,
    map_arrays,
    placed_arrays,
    scratch_arrays,
)
from cage_catalog.strain.bodies import body_arrays, list_bodies, quaternion, stretches
from cage_catalog.strain.pores import cavity, window
from cage_catalog.strain.search import Effort, search
from cage_catalog.strain.start import LAYOUT_ARRAYS, lay_out
from cage_catalog.strain.vectors import Ints

_MOST_CHOICES = 200
#: Most cages have facial metals of one hand. A cage with both hands is taken only if that saves
#: this much strain, in degrees, and one with meridional metals only if that saves more still.
_GAIN_FROM_HANDS, _GAIN_FROM_MERIDIONAL = 3.0, 6.0
_MOST_BLOCKS_MIXED, _MOST_FACE_SIZES_MIXED = 20, 2


def laid_out(cage: CageMap) -> MapArrays:
    """Return the map with its starting layout, which serves for any mixture."""
    arrays = map_arrays(cage)
    lay_out(arrays, np.zeros((LAYOUT_ARRAYS, *arrays.nodes.shape)))
    return arrays


class _Stage(NamedTuple):
    """One search of a cage. Each stage allows more isomers of the metals than the one before."""

    bodies: Bodies
    meridional: bool  # whether such forms take part
    gain: float  # the degrees by which it must beat the stages before it


class Fitter:
    """The forms of a mixture, ready for the kernels. Threads may share one."""

    def __init__(self, base: Base, forms: Forms) -> None:
        self._bodies = list_bodies(base, forms)
        self._names = [motif.name for motif in base.motifs]
        self._arrays = body_arrays(self._bodies)
        self._stages = [_Stage(self._arrays, False, 0.0)]
        ions = {motif for motif, own in enumerate(forms) if own[1:] and _is_chelated_ion(own[0])}
        if ions:
            self._stages.append(self._mixing_stage(ions, False, _GAIN_FROM_HANDS))
        if any(body.geometry.meridional for body in self._bodies):
            self._stages.append(self._mixing_stage(ions, True, _GAIN_FROM_MERIDIONAL))
        self._most_points = int(np.diff(self._arrays.first_point).max())
        self._most_spheres = int(np.diff(self._arrays.first_sphere).max())
        self._centres = np.array([body.axes @ body.centre for body in self._bodies])
        self._frames = np.array([quaternion(body.axes) for body in self._bodies])
        self._first_bodies: list[list[int]] = [[] for _ in base.motifs]
        for index, body in enumerate(self._bodies):
            if body.turn == 0:
                self._first_bodies[body.motif].append(index)
        self._choices: dict[tuple[frozenset[int], bool], Ints] = {}

    def fit(self, cage: MapArrays, *, with_poses: bool = True, finish_invalid: bool = False) -> Fit:
        """Return the best fit that the search finds. An invalid one is rough unless finished."""
        best = self._search(cage, self._stages[0], with_poses, finish_invalid)
        for stage in self._stages[1:] if self._stages[1:] and _is_worth_mixing(cage) else ():
            to_beat = math.hypot(best.strain, best.twist) - stage.gain if best.valid else math.inf
            if to_beat > 0:
                fit = self._search(cage, stage, with_poses, False)
                if fit.valid and math.hypot(fit.strain, fit.twist) < to_beat:
                    best = fit
        return best

    def _mixing_stage(self, ions: set[int], meridional: bool, gain: float) -> _Stage:
        """Let each block of these motifs take a form of its own: only a facial one, or any."""
        kinds = [
            (body.motif, body.geometry.serves, body.geometry.meridional and not meridional)
            if body.motif in ions
            else (body.motif, body.form)
            for body in self._bodies
        ]
        return _Stage(self._arrays._replace(swaps=stretches(kinds)), meridional, gain)

    def _search(self, cage: MapArrays, stage: _Stage, with_poses: bool, finish: bool) -> Fit:
        size = len(cage.motif)
        choices = self._choices_for(frozenset(cage.motif.tolist()), stage.meridional)
        # Small cages are few and cheap, and have the most ways to fold. The stages that mix
        # isomers try many more bodies from each start, and so have fewer starts.
        finalists = max(2, (40 if stage.gain else 120) // size)
        effort = Effort(finalists, _starts(40, size), _starts(100, size), finish)
        placed, scratch = placed_arrays(cage, self._most_points), scratch_arrays(cage, len(choices))
        valid, strain = search(cage, stage.bodies, choices, effort, placed, scratch)
        if not valid and not finish:
            return Fit(strain, 0, 0, (), valid=False)
        discs = np.empty((len(cage.mate) * self._most_spheres, 3))
        pores = cavity(cage, self._arrays, placed), window(cage, self._arrays, placed, discs)
        twist = math.degrees(math.sqrt(placed.twist[0]))
        return Fit(strain, *pores, self._poses(placed) if with_poses else (), twist, valid)

    def _choices_for(self, motifs: frozenset[int], meridional: bool) -> Ints:
        """List the ways to give one form to each of these motifs, the lowest in energy first."""
        if (motifs, meridional) not in self._choices:
            choices: list[tuple[int, ...]] = [()]
            present = {"", *(self._names[motif] for motif in motifs)}
            for motif, firsts in enumerate(self._first_bodies):
                options = [
                    index
                    for index in firsts
                    for form in [self._bodies[index].geometry]
                    if motif in motifs and form.serves in present and form.meridional <= meridional
                ]
                choices = [(*each, body) for each, body in product(choices, options or firsts[:1])]
                choices.sort(key=lambda each: sum(self._bodies[i].geometry.energy for i in each))
                del choices[_MOST_CHOICES:]
            self._choices[motifs, meridional] = np.array(choices, np.int64)
        return self._choices[motifs, meridional]

    def _poses(self, placed: Placed) -> tuple[Pose, ...]:
        """Convert the poses of bodies in the kernels' frames to poses of the forms."""
        turned = placed.poses.reshape(-1, POSE_WIDTH)[:, 3:]
        (a, b, c, d), (w, x, y, z) = turned.T, self._frames[placed.body].T
        rotations = np.array(
            [
                a * w - b * x - c * y - d * z,
                a * x + b * w + c * z - d * y,
                a * y - b * z + c * w + d * x,
                a * z + b * y - c * x + d * w,
            ]
        ) / np.linalg.norm(turned, axis=1)
        moved = placed.matrices.reshape(-1, 3, 3) @ self._centres[placed.body, :, None]
        shifts = placed.centres - placed.centres.mean(axis=0) - moved[:, :, 0]
        bodies = (self._bodies[index] for index in placed.body.tolist())
        return tuple(
            Pose(body.form, body.turn, tuple(rotation), tuple(shift))
            for body, rotation, shift in zip(
                bodies, rotations.T.tolist(), shifts.tolist(), strict=True
            )
        )


def _is_chelated_ion(form: Geometry) -> bool:
    """Tell by the form, as a stored base has no SMILES: no other lone atom has hinges."""
    return len(form.skeleton) == 1 and bool(form.hinges)


def _is_worth_mixing(cage: MapArrays) -> bool:
    """Tell whether a cage is small and regular. Others are unlikely, and slow to search."""
    sides = np.bincount(cage.face - cage.face.min())
    return len(cage.motif) <= _MOST_BLOCKS_MIXED and len(set(sides)) <= _MOST_FACE_SIZES_MIXED


def _starts(blocks: int, size: int) -> int:
    """Return how many starts of a cage come to about this many blocks, from 1 to 4."""
    return max(1, min(blocks // size, 4))
