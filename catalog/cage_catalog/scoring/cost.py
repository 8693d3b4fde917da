"""The cost of one fitted cage: a weighted sum of a few physical terms. Lower is likelier."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

#: How many a cage has of each motif of its base, in the base's order.
Formula = tuple[int, ...]
#: The weight of each term, by name. One that is left out is 0, and none is negative.
Weights = Mapping[str, float]


class Measurement(NamedTuple):
    """All that the ranking knows of a cage.

    The fields without a default come from its map. The others come from its fit, and each default
    is the best value that any fit could have.
    """

    formula: Formula
    bonds: int
    rotations: int
    strain: float = 0.0
    twist: float = 0.0


#: About how far bonds bend at room temperature anyway, in degrees.
WOBBLE = 5.0
#: Those of a cube. Icosahedral cages are rare, so their further rotations earn nothing.
MOST_ROTATIONS = 24

#: No term may fall as a value from the fit gets worse: `least_cost` relies on that.
TERMS: dict[str, Callable[[Measurement], float]] = {
    # It grows slowly while it is within the wobble, and then in proportion.
    "strain": lambda cage: math.hypot(cage.strain, cage.twist, WOBBLE) / 10,
    "strain_squared": lambda cage: (cage.strain / 10) ** 2,
    # Small cages are more molecules for the same bonds, and so have more entropy.
    "smallness": lambda cage: -10 / cage.bonds,
    # A large cage takes more steps to assemble.
    "size": lambda cage: math.log(cage.bonds),
    # The number of bonds that no rotation relates, each of which must suit the same blocks.
    "irregularity": lambda cage: math.log(cage.bonds / min(cage.rotations, MOST_ROTATIONS)),
}


def cost(cage: Measurement, weights: Weights) -> float:
    """Return a cage's cost. Its chance is proportional to exp(−cost)."""
    return sum(weights[name] * term(cage) for name, term in TERMS.items() if name in weights)


def least_cost(cage: Measurement, weights: Weights) -> float:
    """Return the cost that a cage would have with a perfect fit. It is known before the fit."""
    return cost(Measurement(cage.formula, cage.bonds, cage.rotations), weights)


def score(strain: float, bonds: int, credit: float) -> float:
    """Return the strain squared, less a credit for being small. `--credit` ranks by it."""
    return strain**2 - credit / bonds
