"""Building from a mixture, by command and for the pages."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from rdkit import Chem

from cage_catalog import InputError, build_molecule
from cage_catalog.model.mixture import forms_of, placed_blocks
from cage_catalog.molecules.describe import describe_cage
from cage_catalog.molecules.files import molecule_file, molecule_text
from cage_catalog.strain.fitting import fit_cage
from cage_ingest import generate
from cage_ingest.prediction.predict import predict
from molecules.measuring import Measured


@pytest.fixture(scope="module")
def lantern(tmp_path_factory):
    path = tmp_path_factory.mktemp("lantern") / "cages.db"
    ligand = "n1cccc(c1)-c1cccc(c1)-c1cccnc1"
    (found,) = predict(path, "[Pd+2]", ligand, name="lantern", sizes="6", workers=1)
    return path, found.mixture, found.shortlist[0].cage


def test_every_way_to_build_gives_the_same_file(cli, lantern):
    path, mixture, cage = lantern
    text = molecule_text(build_molecule(cage, mixture=mixture), ".mol")

    def smiles(block):
        return Chem.MolToSmiles(Chem.MolFromMolBlock(block))

    for name in ("lantern", mixture.id):
        result = cli("build", path, cage.id, "--mixture", name)
        assert Measured(result.stdout).at == pytest.approx(Measured(text).at, abs=1e-4)
        assert smiles(result.stdout) == smiles(text)
        assert "Warning" not in result.stderr
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(describe_cage, [cage] * 2, [mixture] * 2)
    assert first == second == pickle.loads(pickle.dumps(first))
    assert first.atoms.positions == pytest.approx(Measured(text).at, abs=1e-3)
    assert sum(order == 0 for order in first.atoms.bonds.values()) == 8
    assert molecule_file(first, cage, ".xyz").splitlines()[1] == f"{cage.signature} charge=4"


def test_the_blocks_start_in_their_fitted_poses(lantern):
    _, mixture, cage = lantern
    placed = placed_blocks(cage.map, forms_of(mixture), fit_cage(cage.map, forms_of(mixture)).poses)
    molecule = build_molecule(cage, mixture=mixture, relax=False)
    owners = [atom.GetIntProp("motif") for atom in molecule.GetAtoms()]
    atoms = np.vstack([block.atoms[: owners.count(index)] for index, block in enumerate(placed)])
    assert molecule.GetConformer().GetPositions() == pytest.approx(atoms - atoms.mean(axis=0))


def test_flags_overrule_a_mixture(cli, lantern):
    path, _, cage = lantern
    result = cli("build", path, cage.id, "--mixture", "lantern", "--smiles", "A=[Pt+2]")
    assert "Built C64H48N8Pt2+4" in result.stderr


def test_a_mixture_that_does_not_serve_is_refused(cli, lantern):
    path, mixture, cage = lantern
    assert "Did you mean lantern" in cli("build", path, cage.id, "--mixture", "lantren").stderr
    with pytest.raises(InputError, match="but this is a cage of YI"):
        build_molecule(next(iter(generate("YI", 5))), mixture=mixture)


def test_a_build_can_be_bounded(lantern):
    _, mixture, cage = lantern
    assert "122 atoms" in describe_cage(cage, mixture, 121).problem


@pytest.mark.filterwarnings("error::cage_catalog.CageWarning")
def test_a_crowded_cube_with_meridional_metals_builds_soundly(tmp_path):
    ligand = "c1ccc(nc1)/C=N/c1ccc(cc1)-c1ccc(cc1)/N=C/c1ccccn1"
    (found,) = predict(tmp_path / "cube.db", "[Fe+2]", ligand, sizes="20", candidates=10, workers=1)
    molecule = found.shortlist[0].molecule
    assert (molecule.formula, molecule.warnings) == ("C288H216Fe8N48", ())
