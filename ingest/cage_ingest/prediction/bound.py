"""Choose the order in which to fit candidates, and pass over those that cannot matter.

A cage's cost is least if it fits perfectly, and that bound is known before the fit.
"""

import math
from collections.abc import Callable, Container, Sequence

from cage_catalog.model.mixture import Mixture
from cage_catalog.scoring.amounts import amounts_of
from cage_catalog.scoring.cost import Formula, Measurement, cost, least_cost
from cage_catalog.scoring.families import family_of
from cage_ingest.prediction.candidates import Candidate

#: All the formulas that are passed over have less chance than this between them.
LEAST_CHANCE = 1e-3
_FIRST_BATCH = 8


def fit_within_bound(
    mixture: Mixture,
    candidates: Sequence[Candidate],
    measure: Callable[[list[Candidate]], list[Measurement]],
    formulas: Container[Formula] | None = None,
) -> int:
    """Call `measure` with ever larger batches, in order of the bound. Return how many it got.

    `measure` fits the candidates, and returns the measurements of those that have a fit. Every
    cage that could have a chance worth counting is fitted, and so is the best cage of each of
    `formulas`, which by default are all. The batches do not depend on what was fitted before.
    """
    weights = family_of(mixture).weights
    if amounts_of(mixture).blocks:
        formulas = None  # a costly cage may be needed to use up the mixture
    alike: dict[Measurement, list[Candidate]] = {}
    for candidate in candidates:
        alike.setdefault(candidate.unfitted, []).append(candidate)
    bounds = {kind: least_cost(kind, weights) for kind in alike}
    waiting = sorted(alike, key=lambda kind: (bounds[kind], kind))
    margin = math.log(max(len({kind.formula for kind in alike}), 1) / LEAST_CHANCE)
    best: dict[Formula, float] = {}
    done = 0

    def matters(kind: Measurement, ceiling: float) -> bool:
        is_wanted = formulas is None or kind.formula in formulas
        return bounds[kind] <= ceiling or (
            is_wanted and bounds[kind] <= best.get(kind.formula, math.inf)
        )

    while waiting:
        # A batch has one kind for each formula, as its result may rule out the formula's next.
        taken: dict[Formula, Measurement] = {}
        batch: list[Candidate] = []
        for kind in waiting:
            if len(batch) >= max(done, _FIRST_BATCH):
                break
            if taken.setdefault(kind.formula, kind) is kind:
                batch += alike[kind]
        for fitted in measure(batch):
            best[fitted.formula] = min(cost(fitted, weights), best.get(fitted.formula, math.inf))
        done += len(batch)
        ceiling = min(best.values(), default=math.inf) + margin
        waiting = [k for k in waiting if taken.get(k.formula) is not k and matters(k, ceiling)]
    return done
