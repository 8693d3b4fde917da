"""Move atoms under the force field: downhill by L-BFGS, or over barriers by annealing."""

import math
from collections import deque
from collections.abc import Callable

import numpy as np

from cage_catalog.molecules.energy import Table, bonded_energy, list_pairs, repulsion
from cage_catalog.molecules.vectors import Floats, Indices

#: A list of pairs serves until some atom has moved by half of this, in ångströms.
_MARGIN = 1.2
_MEMORY = 6
_LONGEST_STEP = 0.5  # ångströms, for any one atom
_SETTLED = 0.02  # kcal/mol per ångström, as a root mean square over coordinates
#: Every atom has mass 1. The step is about a quarter of the period of a bond's vibration.
_TIME_STEP = 0.02
_TOP_SPEED = 10.0
_STEPS_PER_KICK = 20
_KEPT_SPEED = 0.9

#: Gives the energy of some positions, and its gradient.
EnergyFunction = Callable[[Floats], tuple[float, Floats]]


class Contacts:
    """The atoms that may touch: all pairs but those bonded to each other or to one atom."""

    def __init__(self, radii: Floats, related: Indices) -> None:
        self.radii, self._related = radii, related
        self._pairs = np.empty((16 * len(radii), 2), np.int64)
        self._count = 0
        self._listed_at = np.full((len(radii), 3), np.inf)

    def near(self, points: Floats) -> Indices:
        """Return a list of pairs that includes every pair that touches."""
        moves = points - self._listed_at
        if np.einsum("ij,ij->i", moves, moves).max() > (_MARGIN / 2) ** 2:
            order = np.argsort(points[:, 0], kind="stable")
            arguments = points, order, self.radii, _MARGIN, self._related
            while (count := list_pairs(*arguments, self._pairs)) > len(self._pairs):
                self._pairs = np.empty((2 * count, 2), np.int64)
            self._count, self._listed_at = count, points.copy()
        return self._pairs[: self._count]


class Energy:
    """The energy of a molecule as a function of its atoms' positions."""

    def __init__(self, tables: tuple[Table, ...], contacts: Contacts, hardness: float) -> None:
        self._tables, self._contacts, self._hardness = tables, contacts, hardness

    def __call__(self, points: Floats) -> tuple[float, Floats]:
        """Return the energy and its gradient."""
        gradient = np.zeros(points.shape)
        pairs, radii = self._contacts.near(points), self._contacts.radii
        energy = bonded_energy(points, gradient, *self._tables)
        return energy + repulsion(points, gradient, pairs, radii, self._hardness), gradient


def minimise(energy: EnergyFunction, points: Floats, steps: int) -> Floats:
    """Go downhill by L-BFGS with a backtracking line search, for at most so many steps."""
    value, gradient = energy(points)
    history: deque[tuple[Floats, Floats, float]] = deque(maxlen=_MEMORY)
    for _ in range(steps):
        if _dot(gradient, gradient) < _SETTLED**2 * gradient.size:
            break
        step = _newton_step(gradient, history)
        step *= min(1.0, _LONGEST_STEP / np.abs(step).max())
        for _ in range(12):
            trial, trial_gradient = energy(points + step)
            if trial <= value + 1e-4 * _dot(step, gradient):
                break
            step *= 0.3
        else:
            break
        change = trial_gradient - gradient
        if (curvature := _dot(step, change)) > 1e-12:
            history.append((step, change, curvature))
        points, value, gradient = points + step, trial, trial_gradient
    return points


def shake(
    energy: EnergyFunction, points: Floats, temperatures: Floats, random: np.random.Generator
) -> Floats:
    """Run Langevin dynamics, for a few steps at each temperature (kT, in kcal/mol)."""
    points, speeds = points.copy(), random.normal(0, math.sqrt(temperatures[0]), points.shape)
    for temperature in temperatures:
        spread = math.sqrt(temperature * (1 - _KEPT_SPEED**2))
        speeds = _KEPT_SPEED * speeds + random.normal(0, spread, points.shape)
        for _ in range(_STEPS_PER_KICK):
            speeds -= _TIME_STEP * energy(points)[1]
            speeds.clip(-_TOP_SPEED, _TOP_SPEED, out=speeds)
            points += _TIME_STEP * speeds
    return points


def _newton_step(gradient: Floats, history: deque[tuple[Floats, Floats, float]]) -> Floats:
    """Estimate the step to the minimum from recent steps, by the two-loop recursion."""
    step, weights = -gradient, []
    for move, change, curvature in reversed(history):
        weights.append(_dot(move, step) / curvature)
        step -= weights[-1] * change
    step *= history[-1][2] / _dot(history[-1][1], history[-1][1]) if history else 1e-3
    for move, change, curvature in history:
        step += (weights.pop() - _dot(change, step) / curvature) * move
    return step


def _dot(first: Floats, second: Floats) -> float:
    # Not BLAS, whose sums depend on its number of threads.
    return float(np.einsum("ij,ij->", first, second))
