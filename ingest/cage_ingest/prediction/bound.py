"""Choose the order in which to fit candidates, and pass over those that cannot matter.

A cage's cost is least if it fits perfectly, and that bound is known before the fit. Cages with the
same formula and symmetry order are one *kind*, and have one bound.
"""

import math
from collections.abc import Callable, Container, Mapping, Sequence

from cage_catalog.model.mixture import Mixture
from cage_catalog.scoring.amounts import amounts_of
from cage_catalog.scoring.cost import Formula, Measurement, cost, least_cost
from cage_catalog.scoring.families import family_of
from cage_ingest.prediction.candidates import Candidate

#: The cages that are passed over could take less chance than this between them.
LEAST_CHANCE = 1e-3
#: A lesser isomer of another formula is of interest if it could have this share of the best chance.
_ISOMER_SHARE = 0.01
_FIRST_BATCH = 4


def fit_within_bound(
    mixture: Mixture,
    candidates: Sequence[Candidate],
    measure: Callable[[list[Candidate]], list[Measurement]],
    formulas: Container[Formula] | None = None,
) -> int:
    """Call `measure` with ever larger batches, in order of the bound. Return how many it got.

    `measure` fits the candidates, and returns the measurements of those that have a fit. The best
    cage is found of each formula that has a chance worth counting, and of each of `formulas`. By
    default that is all, and then the winner's isomers and any that could rival it are fitted too.
    The batches do not depend on what the catalogue held before.
    """
    weights = family_of(mixture).weights
    with_isomers = formulas is None
    if amounts_of(mixture).blocks:
        formulas = None  # a costly cage may be needed to use up the mixture
    alike: dict[Measurement, list[Candidate]] = {}
    for candidate in candidates:
        alike.setdefault(candidate.unfitted, []).append(candidate)
    unfitted = dict(sorted(((k, least_cost(k, weights)) for k in alike), key=lambda x: x[::-1]))
    best: dict[Formula, float] = {}
    done = 0
    while True:
        to_beat, to_rival = dict(best), -math.inf
        if with_isomers and best:
            leader = min(best, key=best.__getitem__)
            to_beat[leader], to_rival = math.inf, best[leader] - math.log(_ISOMER_SHARE)
        hopeful = {
            kind: bound
            for kind, bound in unfitted.items()
            if bound <= max(to_beat.get(kind.formula, math.inf), to_rival)
        }
        ceiling = _ceiling(hopeful, best)
        # A batch has one kind for each formula, as its result may rule out the formula's next.
        batch: list[Candidate] = []
        taken: set[Formula] = set()
        for kind, bound in hopeful.items():
            is_wanted = formulas is None or kind.formula in formulas or bound <= ceiling
            if is_wanted and kind.formula not in taken and len(batch) < max(done / 2, _FIRST_BATCH):
                taken.add(kind.formula)
                batch += alike[kind]
                del unfitted[kind]
        if not batch:
            return done
        for fitted in measure(batch):
            best[fitted.formula] = min(cost(fitted, weights), best.get(fitted.formula, math.inf))
        done += len(batch)


def _ceiling(bounds: Mapping[Measurement, float], best: Mapping[Formula, float]) -> float:
    """Return the bound above which all kinds together could take less than `LEAST_CHANCE`.

    `bounds` is in ascending order, and `best` has the cost of each formula's best cage so far.
    """
    if not best:
        return math.inf
    lowest = min(best.values())
    allowed = LEAST_CHANCE * sum(math.exp(lowest - each) for each in best.values())
    gains: dict[Formula, float] = {}  # in odds, if a formula's best kind so far fitted perfectly
    for kind, bound in reversed(list(bounds.items())):
        held = math.exp(lowest - best.get(kind.formula, math.inf))
        gains[kind.formula] = math.exp(min(lowest - bound, 0)) - held
        if bound <= lowest or sum(gains.values()) >= allowed:
            return bound
    return -math.inf
