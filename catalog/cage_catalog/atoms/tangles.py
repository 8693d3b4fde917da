"""Tell whether two molecules are threaded through each other."""

import random

import numpy as np

from cage_catalog.atoms.atoms import Atoms, Floats, Ints
from cage_catalog.atoms.rings import core_of

#: A direction along which no crystal lines its bonds up, and two axes across it.
_VIEW = np.linalg.qr(np.array([[0.31, 0.77, 0.19], [0.83, -0.29, 0.41], [-0.47, 0.13, 0.91]]))[0]
_BONDS_AT_ONCE = 200


class Loops:
    """A current of random strength round every cycle of a molecule.

    The linking number is linear in each of its two cycles. So that of two such currents is zero
    if no cycles are linked, and almost never otherwise.
    """

    def __init__(self, atoms: Atoms, seed: int) -> None:
        draw, core = random.Random(seed), core_of(atoms.skeleton)
        order = [min(core)]
        parents, flows = {order[0]: -1}, {}
        surplus = dict.fromkeys(core, 0)
        for atom in order:
            for other in core.intersection(atoms.skeleton[atom]):
                if other not in parents:
                    parents[other] = atom
                    order.append(other)
                elif other != parents[atom] and (other, atom) not in flows:
                    flows[atom, other] = strength = draw.randint(1, 10_000)
                    surplus[atom] -= strength
                    surplus[other] += strength
        for atom in order[:0:-1]:  # the spanning tree carries each surplus back
            flows[atom, parents[atom]] = surplus[atom]
            surplus[parents[atom]] += surplus[atom]
        self._ends: Floats = (atoms.positions - atoms.centre)[np.array(list(flows))] @ _VIEW
        self._flows: Ints = np.array(list(flows.values()))

    def threads(self, other: "Loops", offset: Floats) -> bool:
        """Tell whether it is linked with a molecule whose centre lies at this offset from its own.

        The linking number is the sum of the signed crossings at which this one passes over.
        """
        start, end = (other._ends + offset @ _VIEW).transpose(1, 2, 0)
        theirs, total = end - start, 0
        for first in range(0, len(self._flows), _BONDS_AT_ONCE):
            some = slice(first, first + _BONDS_AT_ONCE)
            tail, head = self._ends[some].transpose(1, 2, 0)[..., None]
            ours, gap = head - tail, start[:, None] - tail
            turn = ours[0] * theirs[1] - ours[1] * theirs[0]
            with np.errstate(divide="ignore", invalid="ignore"):
                here = (gap[0] * theirs[1] - gap[1] * theirs[0]) / turn
                there = (gap[0] * ours[1] - gap[1] * ours[0]) / turn
                crosses = (abs(here - 0.5) < 0.5) & (abs(there - 0.5) < 0.5)
                over = crosses & (here * ours[2] > gap[2] + there * theirs[2])
            total += int(self._flows[some] @ (np.sign(turn).astype(int) * over) @ other._flows)
        return total != 0
