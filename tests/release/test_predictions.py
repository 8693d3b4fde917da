"""Mixtures that release 2 read rightly keep its fits and its molecules."""

import json
from pathlib import Path

import pytest
import rdkit
from rdkit import Chem

from cage_catalog import build_molecule
from cage_ingest import predict

#: Another version of RDKit finds other conformers, and so other strains.
RECORDED_WITH = "2026.09.3"
RELEASED = json.loads(Path(__file__).with_name("predictions-2.json").read_text("utf-8"))


@pytest.mark.filterwarnings("ignore::cage_catalog.CageWarning")
@pytest.mark.parametrize("then", RELEASED, ids=lambda then: then["blocks"][0])
def test_the_winner_and_its_molecule_are_those_of_release_2(then, tmp_path):
    options = {"sizes": then["size"], "workers": 1, "credit": 5800}
    (found,) = predict(tmp_path / "cages.db", *then["blocks"], **options)
    best = found.shortlist[0]
    assert best.cage.signature == then["signature"]
    # Where the strain is great, rounding decides which minimum the search finds.
    if rdkit.__version__ == RECORDED_WITH and then["strain"] < 20:
        assert best.strain == pytest.approx(then["strain"], abs=0.5)
    molecule = build_molecule(best.cage, mixture=found.mixture, relax=False)
    Chem.RemoveStereochemistry(molecule)
    assert Chem.CanonSmiles(Chem.MolToSmiles(molecule)) == Chem.CanonSmiles(then["molecule"])
