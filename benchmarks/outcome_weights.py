"""Fit the weights of the cost to published outcomes, by maximum likelihood.

Each series has weight 1. Where several formulas formed, the likelihood is the sum of their chances.
"""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize, minimize_scalar

from cage_catalog.model.mixture import DEFAULT_CREDIT, LITTLE_STRAIN
from cage_catalog.scoring import families
from cage_catalog.scoring.amounts import Amounts
from cage_catalog.scoring.chances import WEIGHT_NAMES, Contest
from cage_catalog.scoring.cost import Formula, Measurement, Weights
from outcome_measurements import ASSUMED, Row

FAMILIES = (
    families.COVALENT,
    families.SINGLE_DONORS,
    families.PADDLEWHEELS,
    families.CAPPED,
    families.CHELATES,
    families.MIXED_LIGANDS,
)
#: The terms that are fitted for molecules. Add a new term's name here.
FITTED = ("strain", "smallness", "size", "irregularity", "sorting")
#: The ridge penalties on the shared weights, and on a family's departure from each of them.
#: Families differ in how stiff their blocks are, more than in their entropy.
SHARED_RIDGE, FAMILY_RIDGE = 0.05, np.array([0.3, 1.5, 1.5, 1.5, 1.5])
#: Added to each likelihood, so that a cage that the search cannot build does not drag the weights.
FLOOR = 1e-3
#: A fit with more strain than this, in degrees, is not the cage that formed.
UNBUILT_STRAIN = 30
_STEP = 1e-6
_PLACES = [WEIGHT_NAMES.index(name) for name in FITTED]


@dataclass(eq=False)
class Case:
    """One published mixture with its measurements. One that cannot be read has no cages."""

    id: str
    series: str
    weight: float
    family: str
    ports: list[int]
    traits: list[str]
    formed: list[Formula]
    cages: list[Measurement]
    amounts: Amounts

    @property
    def is_assumed(self) -> bool:
        """Tell whether it is not a published outcome, and so is fitted to but never scored."""
        return self.id.startswith(ASSUMED)

    def __post_init__(self) -> None:
        if self.cages:
            self._contest = Contest(self.cages, self.amounts, dict.fromkeys(FITTED, 1.0))
            self._is_right = np.array([each in self.formed for each in self._contest.formulas])

    def log_likelihoods(self, weights: np.ndarray) -> np.ndarray:
        """Return the weighted log likelihood under each row of weights."""
        right = self._contest.formula_chances(weights) @ self._is_right
        return self.weight * np.log(np.minimum(right, 1) + FLOOR)


def read_cases(mixtures: list[Row], cache: dict[str, Row]) -> list[Case]:
    """Join the published mixtures with their measurements, leaving out any that have none yet."""
    measured = [
        mixture | {"family": "not read"} | cache[mixture["id"]]
        for mixture in mixtures
        if mixture["id"] in cache
    ]
    sizes = Counter(row["series"] for row in measured)
    return [
        Case(
            id=row["id"],
            series=row["series"],
            weight=1 / sizes[row["series"]],
            family=row["family"],
            ports=row.get("ports", [0] * len(row["blocks"])),
            traits=row.get("traits", []),
            formed=[tuple(formula) for formula in row["formed"]],
            cages=[Measurement(tuple(formula), *rest) for formula, *rest in row.get("cages", [])],
            amounts=Amounts(*row.get("amounts", [])),
        )
        for row in measured
    ]


def fit_weights(cases: list[Case], start: np.ndarray | None = None) -> np.ndarray:
    """Return the weights of `FITTED`: a row of shared ones, and then a row for each family."""
    shape = 1 + len(FAMILIES), len(FITTED)

    def loss(flat: np.ndarray) -> tuple[float, np.ndarray]:
        table = flat.reshape(shape)
        departures = table[1:] - table[0]
        value = (SHARED_RIDGE * np.sum(table[0] ** 2) + np.sum(FAMILY_RIDGE * departures**2)) / 2
        pulls = FAMILY_RIDGE * departures
        gradient = np.vstack([SHARED_RIDGE * table[0] - pulls.sum(axis=0), pulls])
        for index, family in enumerate(FAMILIES, 1):
            # The family's weights, and then a small step along each, for the gradient.
            trials = np.zeros((1 + len(FITTED), len(WEIGHT_NAMES)))
            trials[:, _PLACES] = table[index] + _STEP * np.eye(1 + len(FITTED))[:, 1:]
            for case in (case for case in cases if case.family == family and case.cages):
                found = case.log_likelihoods(trials)
                value -= found[0]
                gradient[index] -= (found[1:] - found[0]) / _STEP
        return value, gradient.ravel()

    start = np.ones(shape) if start is None else start
    bounds, options = [(0, None)] * start.size, {"ftol": 1e-8}
    return minimize(loss, start.ravel(), jac=True, bounds=bounds, options=options).x.reshape(shape)


def weights_of(table: np.ndarray, family: str) -> Weights:
    """Return one family's weights by name."""
    row = table[1 + FAMILIES.index(family)]
    return {name: round(float(weight), 2) for name, weight in zip(FITTED, row, strict=True)}


def weights_file(cases: list[Case], table: np.ndarray) -> Row:
    """Return the content of weights.json."""
    rows = {}
    for family in FAMILIES:
        own = [case for case in cases if case.family == family and case.cages]
        strains = [
            min(cage.strain for cage in case.cages)
            for case in own
            if any(c.formula in case.formed and c.strain <= UNBUILT_STRAIN for c in case.cages)
        ]
        rows[family] = {
            "weights": weights_of(table, family),
            "series": len({case.series for case in own if not case.is_assumed}),
            "most_strain": max(LITTLE_STRAIN, 5.0 * math.ceil(max(strains, default=0) / 5)),
            "traits": sorted({trait for case in own for trait in case.traits}),
        }
    rows[families.ANGLES] = _scaled_score(cases, rows[families.MIXED_LIGANDS]["weights"]["sorting"])
    about = (
        "Fitted to tests/data/outcomes.json by `python benchmarks/outcomes.py --refit`. Each "
        "weight multiplies a term of scoring/cost.py. `most_strain` is in degrees."
    )
    return {"about": about, "families": rows}


def _scaled_score(cases: list[Case], sorting: float) -> Row:
    """Give blocks that have only angles a cost in proportion to the score, and fit its scale.

    Such blocks are ideal, so they keep the score's order. Rigid ligands on bare metals are the
    molecules that are most like them.
    """
    own = [c for c in cases if c.family == families.SINGLE_DONORS and c.cages and len(c.ports) < 3]
    score = {"strain_squared": 100, "smallness": DEFAULT_CREDIT / 10}
    row = np.array([[score.get(name, 0) for name in WEIGHT_NAMES]])

    def loss(scale: float) -> float:
        return -sum(case.log_likelihoods(scale * row)[0] for case in own)

    scale = round(float(minimize_scalar(loss, bounds=(0.001, 0.2), method="bounded").x), 3)
    return {
        "weights": {**{k: round(scale * v, 2) for k, v in score.items()}, "sorting": sorting},
        "series": len({case.series for case in own}),
        "most_strain": LITTLE_STRAIN,
        "traits": [],
    }
