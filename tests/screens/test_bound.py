"""The bound never changes a winner: a screen's fits, against a fit of every candidate."""

import random

import pytest

from cage_catalog.scoring.amounts import amounts_of
from cage_catalog.scoring.chances import chances
from cage_catalog.scoring.families import family_of
from cage_ingest.prediction.batch import BatchFitter, fit_likely
from cage_ingest.prediction.blocks import read_blocks
from cage_ingest.prediction.bound import fit_within_bound
from cage_ingest.prediction.mixtures import Options
from cage_ingest.prediction.predict import Scope, ingest_candidates
from cage_ingest.run.progress import Reporter

TRIALDEHYDE = "O=Cc1cc(C=O)cc(C=O)c1"
MIXTURES = [
    (TRIALDEHYDE, "N[C@@H]1CCCC[C@H]1N"),
    (TRIALDEHYDE, "NCc1ccc(CN)cc1"),
    ("[Pd+2]", "c1cc(-c2ccc(-c3ccncc3)o2)ccn1"),
    ("[Pd+2]", "C(#Cc1cccnc1)c1cccc(C#Cc2cccnc2)c1"),
]


@pytest.fixture(
    scope="module",
    params=[
        *((smiles, Scope(sizes=range(1, 41), candidates=120)) for smiles in MIXTURES[:2]),
        *(pytest.param((smiles, Scope()), marks=pytest.mark.slow) for smiles in MIXTURES),
    ],
)
def case(request, tmp_path_factory):
    """A mixture and its candidates."""
    (smiles, scope), path = request.param, tmp_path_factory.mktemp("bound") / "cages.db"
    blocks = read_blocks(path, smiles, Options())
    return blocks.mixtures()[0], ingest_candidates(path, blocks.shared, scope, 1, Reporter(False))[
        0
    ]


def chances_of(mixture, measurements):
    return chances(measurements, family_of(mixture).weights, amounts_of(mixture)).formulas


def assert_same(bounded, whole):
    assert max(bounded, key=bounded.get) == max(whole, key=whole.get)
    assert sum(chance for formula, chance in whole.items() if formula not in bounded) < 1e-3
    assert {key: bounded.get(key, 0) for key in whole} == pytest.approx(whole, abs=1e-3)


def test_with_real_fits(case):
    mixture, candidates = case
    fitter, unfitted = BatchFitter([mixture]), {cage.id: cage.unfitted for cage in candidates}
    rows = [row for row in fitter.rows(fitter.tasks([candidates])) if row.score is not None]
    fitted = fit_likely(mixture, candidates)
    whole = chances_of(mixture, [row.measurement(unfitted[row.cage]) for row in rows])
    assert_same(fitted.ranking.chances.formulas, whole)
    # Some metals make spheres of every size, so that nothing can be ruled out.
    assert fitted.ruled_out > 0 or mixture.base.motifs[0].smiles == "[Pd+2]"


@pytest.mark.parametrize("seed", range(20))
def test_with_any_strains(case, seed):
    """A few cages of any size fit well. The others are strained, or have no fit."""
    mixture, candidates = case
    draw = random.Random(seed)
    worst = draw.choice([10, 40, 150])
    measured = {
        cage.id: cage.unfitted._replace(strain=draw.uniform(0, 3) if luck < 0.03 else luck * worst)
        for cage in candidates
        if (luck := draw.random()) < 0.7
    }
    seen = []

    def measure(batch):
        seen.extend(found := [measured[cage.id] for cage in batch if cage.id in measured])
        return found

    fit_within_bound(mixture, candidates, measure, formulas=())
    assert_same(chances_of(mixture, seen), chances_of(mixture, list(measured.values())))
