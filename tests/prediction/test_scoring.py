"""Chances and the bound, on invented measurements, against plain sums."""

import math
import random
from types import SimpleNamespace

import pytest

from cage_catalog import load_base
from cage_catalog.scoring.amounts import Amounts
from cage_catalog.scoring.chances import chances
from cage_catalog.scoring.cost import Measurement, cost, least_cost
from cage_ingest.prediction import bound
from cage_ingest.prediction.candidates import Candidate
from cage_ingest.prediction.mixtures import Options, make_mixtures

WEIGHTS = {"strain": 3, "smallness": 2, "size": 1.5, "irregularity": 2.5, "sorting": 1}
#: A metal of four ports and two rival linkers, in equal amounts.
RIVALS = Amounts(((0,), (1,), (2,)), [[(1,), (2,)]], ((0, 1, -1),))


def random_cages(seed):
    chance = random.Random(seed)
    return [
        Measurement(
            (2 * n, n), 4 * n, chance.choice([1, 2, 4, n]), *(chance.uniform(0, x) for x in (30, 9))
        )
        for n in range(2, 14)
        for _ in range(n)
    ]


def plain_chances(cages):
    odds = {}
    for cage in cages:
        odds[cage.formula] = max(odds.get(cage.formula, 0), math.exp(-cost(cage, WEIGHTS)))
    return {formula: each / sum(odds.values()) for formula, each in odds.items()}


def test_the_cost_is_the_documented_sum():
    cage = Measurement((4, 6), bonds=12, rotations=6, strain=4, twist=3)
    expected = 3 * math.sqrt(50) / 10 - 2 * 10 / 12 + 1.5 * math.log(12) + 2.5 * math.log(2)
    assert cost(cage, WEIGHTS) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_two_blocks_give_a_logit_over_the_best_cages(seed):
    cages = random_cages(seed)
    assert chances(cages, WEIGHTS, Amounts()).formulas == pytest.approx(plain_chances(cages))
    assert all(least_cost(cage, WEIGHTS) <= cost(cage, WEIGHTS) for cage in cages)


def test_a_mixed_cage_competes_with_the_pair_that_uses_up_the_mixture():
    mixed = Measurement((2, 2, 2), 8, 2, 12.0)
    first, second = Measurement((2, 4, 0), 8, 8, 3.0), Measurement((4, 0, 8), 16, 8, 1.0)
    pair = math.exp(-(cost(first, WEIGHTS) + cost(second, WEIGHTS)) / 2 - WEIGHTS["sorting"])
    sorting = pair / (pair + math.exp(-cost(mixed, WEIGHTS)))
    found = chances([mixed, first, second], WEIGHTS, RIVALS)
    assert found.mixing == pytest.approx(1 - sorting)
    assert found.formulas == pytest.approx(
        {(2, 2, 2): 1 - sorting, (2, 4, 0): sorting, (4, 0, 8): sorting}
    )


def test_a_cage_that_nothing_balances_has_no_chance():
    cages = [Measurement((2, 2, 2), 8, 2, 40.0), Measurement((2, 4, 0), 8, 8, 0.0)]
    assert chances(cages, WEIGHTS, RIVALS).formulas == {(2, 2, 2): 1, (2, 4, 0): 0}
    assert not chances(cages[1:], WEIGHTS, RIVALS).balanced


@pytest.mark.parametrize("formulas", [None, (), {(26, 13)}])
def test_the_bound_changes_no_winner_and_hardly_any_chance(monkeypatch, formulas):
    monkeypatch.setattr(bound, "family_of", lambda _: SimpleNamespace(weights=WEIGHTS))
    (mixture,) = make_mixtures(load_base("XI"), Options(), "XI")
    spared = 0
    for seed in range(100):
        cages, fitted = random_cages(seed), []
        valid = [cage for number, cage in enumerate(cages) if (number + seed) % 3]

        def measure(batch, cages=cages, valid=valid, fitted=fitted):
            found = [cages[each.id] for each in batch if cages[each.id] in valid]
            fitted += found
            return found

        candidates = [Candidate(i, "", None, Measurement(*c[:3])) for i, c in enumerate(cages)]
        spared += len(cages) - bound.fit_within_bound(mixture, candidates, measure, formulas)
        whole, bounded = plain_chances(valid), plain_chances(fitted)
        assert max(whole, key=whole.get) == max(bounded, key=bounded.get)
        assert all(abs(whole[key] - bounded.get(key, 0)) < bound.LEAST_CHANCE for key in whole)
        for formula in whole if formulas is None else formulas:
            least = [
                min(cost(c, WEIGHTS) for c in each if c.formula == formula)
                for each in (valid, fitted)
            ]
            assert least[0] == least[1]
    assert spared > 1000
