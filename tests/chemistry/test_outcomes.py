import pytest

from cage_ingest import predict


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    return tmp_path_factory.mktemp("outcomes") / "cages.db"


@pytest.mark.parametrize(
    ("blocks", "formed"),
    [
        (["[Fe+2]", "c1ccc(nc1)/C=N/c1ccc(cc1)/N=C/c1ccccn1"], (4, 6)),
        (["[Fe+2]", "C(c1ccc(cc1)/N=C/c1ccccn1)c1ccc(cc1)/N=C/c1ccccn1"], (2, 3)),
        (["O=Cc1cc(C=O)cc(C=O)c1", "N[C@@H]1CCCC[C@H]1N"], (4, 6)),
        (["NCCN(CCN)CCN", "O=Cc1ccc(C=O)cc1"], (2, 3)),
    ],
)
def test_the_forms_give_well_known_cages(catalogue, blocks, formed):
    (prediction,) = predict(catalogue, *blocks, sizes="5-15", workers=1)
    best = prediction.shortlist[0]
    assert (best.cage.formula["A"], best.cage.formula["B"]) == formed and best.strain < 10
