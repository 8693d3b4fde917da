"""Turn the costs of a mixture's cages into chances.

Each formula competes with its best cage. Formulas with the same proportions of blocks, such as
A2B4 and A6B12, make a *composition*, and share its chance in proportion to exp(−cost). An *outcome*
is a set of compositions that uses up the mixture, with none to spare. Two blocks usually have just
one composition, and so one outcome.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cage_catalog.scoring.amounts import Amounts
from cage_catalog.scoring.cost import TERMS, Formula, Measurement, Weights, cost

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

#: The order of an array of weights. The last is the cost of each further cage in an outcome.
WEIGHT_NAMES = (*TERMS, "sorting")
#: The most sets of one size to test. Past that, the costliest compositions are left out.
_MOST_SETS = 20_000
_TINY, _SINGULAR = 1e-9, 1e-13
#: Chances are kept to this many digits, so that equal ones tie on any machine.
_DIGITS = 9
#: How many outcomes, and how many formulas of each composition in them, are spelt out.
_LISTED_OUTCOMES, _LISTED_FORMULAS = 10, 3


class Outcome(NamedTuple):
    """Some formulas that form together, and the chance of that."""

    formulas: tuple[Formula, ...]
    chance: float


class Chances(NamedTuple):
    """What a mixture is likely to give.

    Attributes:
        formulas: The chance of each formula: the sum over the outcomes that have it.
        outcomes: The likeliest outcomes, in order.
        mixing: The chance that some cage holds two rival blocks, or None if there are no rivals.
        balanced: False if no set of cages uses up the mixture, so that each competes alone.
    """

    formulas: dict[Formula, float]
    outcomes: list[Outcome]
    mixing: float | None = None
    balanced: bool = True


def chances(cages: Sequence[Measurement], weights: Weights, amounts: Amounts) -> Chances:
    """Return the chances of a mixture whose fitted cages are these."""
    return Contest(cages, amounts, weights).chances(weights) if cages else Chances({}, [])


class Contest:
    """The cages of one mixture as arrays, from which any weights give chances quickly.

    Cages are sorted by composition and then by formula, so that each of those is a stretch of
    rows. Outcomes are rows of `_members` (compositions) and `_shares` (each one's share of the
    bonds), padded with shares of 0. `weights` serve only to choose among too many compositions.
    """

    def __init__(self, cages: Sequence[Measurement], amounts: Amounts, weights: Weights) -> None:
        cages = sorted(cages, key=lambda cage: (_composition(cage.formula), cage.formula))
        self._terms = np.array([[term(cage) for term in TERMS.values()] for cage in cages])
        self._formula_starts = _starts([cage.formula for cage in cages])
        self.formulas = [cages[row].formula for row in self._formula_starts]
        compositions = [_composition(formula) for formula in self.formulas]
        self._starts = _starts(compositions)
        sizes = np.diff([*self._starts, len(compositions)])
        self._composition_of = np.repeat(np.arange(len(sizes)), sizes)
        rows = self._formula_starts[self._starts]
        least = np.minimum.reduceat([cost(cage, weights) for cage in cages], rows)
        per_bond = np.array([np.divide(cages[row].formula, cages[row].bonds) for row in rows])
        self._members, self._shares = _outcomes(per_bond, least, amounts)
        self.balanced = len(self._members) > 0
        if not self.balanced:
            self._members, self._shares = _outcomes(per_bond, least, Amounts())
        self._is_mixed = _is_mixed(per_bond, amounts) if self.balanced else None

    def formula_chances(self, weights: Floats) -> Floats:
        """Return a row with the chance of each of `formulas` for each row of weights."""
        return self._by_formula(*self._probabilities(weights))

    def chances(self, weights: Weights) -> Chances:
        """Return the chances under one set of weights."""
        row = np.array([[weights.get(name, 0.0) for name in WEIGHT_NAMES]])
        within, outcomes = self._probabilities(row)
        by_formula = map(_rounded, self._by_formula(within, outcomes)[0])
        mixing = None
        if self._is_mixed is not None:
            has_mixed = (self._is_mixed[self._members] & (self._shares > 0)).any(axis=1)
            mixing = _rounded(outcomes[0, has_mixed].sum())
        listed = sorted(self._listed(within[0], outcomes[0]), key=lambda each: -each.chance)
        return Chances(
            dict(zip(self.formulas, by_formula, strict=True)), listed, mixing, self.balanced
        )

    def _probabilities(self, weights: Floats) -> tuple[Floats, Floats]:
        """Return each formula's chance within its composition, and each outcome's chance."""
        costs = np.minimum.reduceat(weights[:, :-1] @ self._terms.T, self._formula_starts, axis=1)
        pooled = -np.logaddexp.reduceat(-costs, self._starts, axis=1)
        further = (self._shares > 0).sum(axis=1) - 1
        totals = (pooled[:, self._members] * self._shares).sum(axis=2) + weights[:, -1:] * further
        odds = np.exp(totals.min(axis=1, keepdims=True) - totals)
        within = np.exp(pooled[:, self._composition_of] - costs)
        return within, odds / odds.sum(axis=1, keepdims=True)

    def _by_formula(self, within: Floats, outcomes: Floats) -> Floats:
        rows, places = np.nonzero(self._shares)
        members, count = self._members[rows, places], len(self._starts)
        pooled = np.array([np.bincount(members, each[rows], count) for each in outcomes])
        found: Floats = within * pooled[:, self._composition_of]
        return found

    def _listed(self, within: Floats, outcomes: Floats) -> Iterator[Outcome]:
        for index in np.argsort(-outcomes, kind="stable")[:_LISTED_OUTCOMES]:
            options = []
            for member in self._members[index, self._shares[index] > 0]:
                own = np.flatnonzero(self._composition_of == member)
                options.append(own[np.argsort(-within[own], kind="stable")[:_LISTED_FORMULAS]])
            for chosen in product(*options):
                formulas = sorted((self.formulas[each] for each in chosen), key=_in_block_order)
                chance = outcomes[index] * within[list(chosen)].prod()
                yield Outcome(tuple(formulas), _rounded(chance))


def _outcomes(per_bond: Floats, costs: Floats, amounts: Amounts) -> tuple[Ints, Floats]:
    """Find the sets of compositions that use up a mixture, with each one's share of the bonds.

    `per_bond` has a row for each composition, with its count of each motif per bond. Under k
    conditions, a set with none to spare has at most k + 1 members, and only one choice of shares.
    """
    conditions = np.reshape(amounts.conditions, (-1, per_bond.shape[1]))
    conditions = conditions / np.abs(conditions).max(axis=1, keepdims=True)
    # Each composition's excess under each condition, and then a 1, as the shares must add up to 1.
    columns = np.column_stack([per_bond @ conditions.T, np.ones(len(per_bond))])
    width, order = columns.shape[1], _most_needed_first(per_bond, costs)
    members, shares = [], []
    for size in range(1, width + 1):
        count = len(order)
        while size > 1 and math.comb(count, size) > _MOST_SETS:
            count -= 1
        sets = np.array(list(combinations(order[:count], size)), np.int64).reshape(-1, size)
        products = columns[sets] @ columns[sets].swapaxes(1, 2)
        independent = np.linalg.det(products) > _SINGULAR
        sets, products = sets[independent], products[independent]
        solved = np.linalg.solve(products, np.ones((len(sets), size, 1)))[:, :, 0]  # least squares
        misses = np.einsum("sm,smc->sc", solved, columns[sets]) - np.eye(width)[-1]
        good = (np.abs(misses) < _TINY).all(axis=1) & (solved > _TINY).all(axis=1)
        for block in amounts.blocks:
            good &= per_bond[:, block].sum(axis=1)[sets].sum(axis=1) > 0
        members.append(np.pad(sets[good], [(0, 0), (0, width - size)]))
        shares.append(np.pad(solved[good], [(0, 0), (0, width - size)]))
    return np.concatenate(members), np.concatenate(shares)


def _most_needed_first(per_bond: Floats, costs: Floats) -> list[int]:
    """Order the compositions by cost, but start with the best one of each set of motifs."""
    order = np.argsort(costs, kind="stable").tolist()
    leaders = {tuple(per_bond[index] > 0): index for index in reversed(order)}
    return sorted(order, key=lambda index: index not in leaders.values())


def _is_mixed(per_bond: Floats, amounts: Amounts) -> NDArray[np.bool_] | None:
    """Tell for each composition whether it holds two rivals. Return None if there are none."""
    if not amounts.conditions:
        return None
    mixed = np.zeros(len(per_bond), bool)
    for rivals in amounts.rivals:
        mixed |= sum(per_bond[:, block].any(axis=1) for block in rivals) > 1
    return mixed


def _composition(formula: Formula) -> Formula:
    divisor = math.gcd(*formula)
    return tuple(count // divisor for count in formula)


def _in_block_order(formula: Formula) -> tuple[bool, ...]:
    return tuple(not count for count in formula)


def _starts(keys: Sequence[Formula]) -> Ints:
    """Return where each stretch of equal keys starts."""
    return np.array([i for i, key in enumerate(keys) if not i or key != keys[i - 1]], np.int64)


def _rounded(chance: float) -> float:
    return min(float(f"{chance:.{_DIGITS}g}"), 1.0)
