"""Relax a joined cage, and work harder for as long as something is wrong with it."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cage_catalog.molecules.checks import find_faults, strained_double_bonds
from cage_catalog.molecules.forcefield import ForceField, Softness
from cage_catalog.molecules.motion import minimise, shake
from cage_catalog.molecules.vectors import Floats

#: Gaps close gently, while each double bond may still turn to its configuration.
_CLOSING = (
    (Softness(links=0.005, double_bonds=0.1, repulsion=0.3, hands=10), 100),
    (Softness(links=0.05, double_bonds=0.2, hands=10), 100),
)
#: The same with softer atoms, so that rings which start threaded can turn through each other.
_UNTHREADING = (
    (Softness(links=0.005, double_bonds=0.1, repulsion=0.02, hands=10), 100),
    (Softness(links=0.05, double_bonds=0.2, repulsion=0.3, hands=10), 100),
)
_FINAL_STEPS = 600
_TURNING_Z = Softness(double_bonds=0.1, z_cost=-10)
#: Each stage of annealing, with the temperatures (kT in kcal/mol) at its start and end.
_COOLING = (
    (Softness(double_bonds=0.1, rotors=0.3, repulsion=0.02, hands=3), 1.2, 1.2),
    (Softness(double_bonds=0.2, rotors=0.5, repulsion=0.15, hands=3), 1.2, 1.0),
    (Softness(double_bonds=0.5, rotors=0.7, repulsion=0.5), 1.0, 0.6),
    (Softness(), 0.6, 0.1),
)
_TEMPERATURES_PER_STAGE = 30
#: The rounds of annealing that a molecule may have, times its atoms.
_ANNEALING_WORK, _MOST_ROUNDS = 6000, 6
#: Annealing stops when two rounds gain less than this, in kcal/mol for each atom.
_PROGRESS = 0.02
_CLEAR_GAIN = 1.0  # kcal/mol for each new bond
_JITTER = 0.02  # ångströms: enough to leave a saddle point


class Relaxed(NamedTuple):
    """A geometry, with what is wrong with it."""

    field: ForceField
    points: Floats
    faults: list[str]
    energy: float
    #: The double bonds that are allowed to be Z.
    released: Sequence[int]


def relax(fields: Iterator[ForceField]) -> Relaxed:
    """Return the best geometry that is found. `fields` has one start each, the likeliest first."""
    random = np.random.default_rng(0)
    best = _close(next(fields), random)
    if best.faults:
        best = _better(best, _close(best.field, random, _UNTHREADING))
    rounds = min(_ANNEALING_WORK // len(best.points), _MOST_ROUNDS)
    for field in fields if rounds or best.faults else ():
        best = _better(best, _close(field, random))
    # Annealing would only blur a sound cage, and often lets its cavity sag.
    energies = [math.inf, math.inf, best.energy]
    for _ in range(rounds):
        if best.faults and energies[-1] < energies[-3] - _PROGRESS * len(best.points):
            best = _better(best, _anneal(best, random))
            energies.append(best.energy)
    return _allow_z(best, random) if rounds else best


def _better(old: Relaxed, new: Relaxed) -> Relaxed:
    """Prefer a geometry without faults, and then the lower energy. A sound one is hard to oust."""
    margin = 0 if old.faults else _CLEAR_GAIN * len(old.field.structure.new) / 2
    return new if (bool(new.faults), new.energy + margin) < (bool(old.faults), old.energy) else old


def _close(
    field: ForceField,
    random: np.random.Generator,
    stages: Sequence[tuple[Softness, int]] = _CLOSING,
) -> Relaxed:
    """Go downhill from the rigid blocks."""
    points = field.structure.points + random.normal(0, _JITTER, field.structure.points.shape)
    for softness, steps in stages:
        points = minimise(field.energy(softness), points, steps)
    return finish(field, points)


def _anneal(start: Relaxed, random: np.random.Generator, released: Sequence[int] = ()) -> Relaxed:
    """Heat the molecule with soft atoms and bonds, so that knots come undone, and cool it."""
    field, points = start.field, start.points
    for softness, hot, cold in _COOLING:
        temperatures = np.linspace(hot, cold, _TEMPERATURES_PER_STAGE)
        points = shake(field.energy(softness, released), points, temperatures, random)
    return finish(field, points, released)


def finish(field: ForceField, points: Floats, released: Sequence[int] = ()) -> Relaxed:
    """Go downhill under the whole force field, and check the result."""
    energy = field.energy(Softness(), released)
    points = minimise(energy, points, _FINAL_STEPS)
    return Relaxed(field, points, find_faults(field, points), energy(points)[0], released)


def _allow_z(best: Relaxed, random: np.random.Generator) -> Relaxed:
    """Let a double bond turn Z if its ring is so tight that E twists or straightens it."""
    released = strained_double_bonds(best.field, best.points)
    if not released:
        return best
    turned = minimise(best.field.energy(_TURNING_Z, released), best.points, _FINAL_STEPS)
    for start in (best, best._replace(points=turned)):
        best = _better(best, _anneal(start, random, released))
    return best
