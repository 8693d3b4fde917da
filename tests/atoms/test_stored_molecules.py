"""The record of a molecule in `predict`, `show`, `select`, `build`, SQL and `verify`."""

import csv
import io
import json
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from rdkit import Chem

from cage_catalog import CageWarning, Catalogue, CatalogueError, remove_mixture
from cage_catalog.atoms.conversion import pack, unpack
from cage_catalog.molecules import describe
from cage_catalog.molecules.files import molecule_file
from cage_ingest import predict, verify
from cage_ingest.prediction import describing

BLOCKS = "O=Cc1cc(C=O)cc(C=O)c1", "NCCN"
KEYS = "formula charge mass point_group chiral environments cavity cavity_closed window volume"


@pytest.fixture(scope="module")
def predicted(tmp_path_factory):
    path = tmp_path_factory.mktemp("cc1") / "cages.db"
    return path, predict(path, *BLOCKS, name="CC1", sizes="5-10", min_symmetry=1, workers=1)[0]


@pytest.fixture
def path(predicted, tmp_path):
    return shutil.copy(predicted[0], tmp_path / "cages.db")


@pytest.fixture
def no_building(monkeypatch):
    monkeypatch.setattr(describe, "describe_cage", None)


def sql(path, query):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(query).fetchall()


def test_every_command_gives_the_stored_record(cli, predicted, path, no_building):
    best = predicted[1].shortlist[0]
    record = json.loads(json.dumps(vars(best.molecule)))
    assert list(record) == [*KEYS.split(), "diameter", "warnings"]
    assert (record["formula"], record["point_group"]) == ("C48H48N12", "Td")
    assert record["mass"] == pytest.approx(48 * 12 + 48 * 1.007825 + 12 * 14.003074, abs=1e-3)
    assert record["cavity_closed"] <= record["cavity"]
    again = ["predict", path, *BLOCKS, "--name", "CC1", "--size", "5-10", "--json"]
    for command in (again, ["select", path, "--mixture", "CC1", "--json"]):
        assert json.loads(cli(*command).stdout)[0]["molecule"] == record
    for command in ("show", "build"):
        result = cli(command, path, best.cage.id, "--mixture", "CC1", "--json")
        assert json.loads(result.stdout)["molecule"] == record
    table = csv.DictReader(io.StringIO(cli("select", path, "--mixture", 1, "--csv").stdout))
    assert next(table)["molecule_formula"] == "C48H48N12"
    assert "graph group" in cli("select", path, "--mixture", 1).stdout
    with Catalogue(path) as catalogue:
        assert (
            catalogue.molecule(best.cage, 1)
            == best.molecule
            == catalogue.fits(best.cage)[0].molecule
        )
    assert sql(path, f"SELECT cavity FROM molecules WHERE cage = {best.cage.id}") == [
        (record["cavity"],)
    ]


def test_a_guest_is_set_against_each_molecule(cli, predicted, path, no_building):
    best = predicted[1].shortlist[0]
    expected = best.molecule.guest("C")
    assert expected["share"] == pytest.approx(expected["volume"] / best.molecule.volume, abs=0.002)
    rows = json.loads(cli("select", path, "--guest", "C", "--json").stdout)
    assert rows[0]["guest"] == expected and rows[-1]["guest"] is None
    shown = cli("show", path, best.cage.id, "--guest", "C").stdout
    assert f"fills {expected['share']:.0%}" in shown and "size alone" in shown
    refused = cli("predict", path.with_name("new.db"), *BLOCKS, "--guest", "benzene")
    assert refused.exit_code == 1 and "the guest" in refused.stderr
    assert not path.with_name("new.db").exists()


def test_a_list_is_built_into_a_folder_or_one_sdf_and_kept(cli, path, tmp_path):
    listed = cli("select", path, "--mixture", 1, "--limit", 3).stdout
    sql(path, "DELETE FROM molecules WHERE formula != 'C48H48N12'")
    build = "build", path, "-", "--mixture", 1, "-o"
    assert "3 of 3" in cli(*build, tmp_path / "all.sdf", "--workers", 2, input=listed).stderr
    written = list(Chem.SDMolSupplier(str(tmp_path / "all.sdf"), removeHs=False))
    stored = dict(sql(path, "SELECT cage, formula FROM molecules"))
    assert {int(one.GetProp("id")): one.GetProp("formula") for one in written} == stored
    assert cli(*build, tmp_path / "out", "-f", "xyz", input=listed).exit_code == 0
    assert len(list((tmp_path / "out").glob("*.xyz"))) == 3
    assert "--force" in cli(*build, tmp_path / "out", "-f", "xyz", input=listed).stderr
    assert "holds one molecule" in cli(*build, tmp_path / "one.mol", input=listed).stderr
    assert not verify(path).faults


def test_a_molecule_that_cannot_be_built_leaves_the_ranking(predicted, path, monkeypatch):
    sql(path, "DELETE FROM molecules")
    monkeypatch.setattr(describing, "UNASKED_ATOMS", 10)
    with pytest.warns(CageWarning, match="not built: the blocks have"):
        (again,) = predict(path, *BLOCKS, name="CC1", sizes="5-10", min_symmetry=1, workers=1)
    assert [fit.chance for fit in again.shortlist] == [f.chance for f in predicted[1].shortlist]
    assert again.shortlist[0].molecule is None
    assert "the limit is 10" in sql(path, "SELECT problem FROM molecules")[0][0]


def test_molecules_go_with_their_mixture(path):
    remove_mixture(path, "CC1")
    assert sql(path, "SELECT * FROM molecules") == []


@pytest.mark.parametrize("damage", ["atoms = x'00'", "cavity = 99", "mass = 'x'", "cage = -cage"])
def test_verify_finds_a_damaged_molecule(path, damage):
    sql(path, f"UPDATE molecules SET {damage}")
    assert {fault.table for fault in verify(path).faults} == {"molecules"}


def test_stored_atoms_keep_their_stereo_and_isotopes(predicted):
    cage = predicted[1].shortlist[0].cage
    smiles = {"A": "[2H]c1c(C=O)cc(C=O)cc1C=O", "B": "N[C@H](C)[C@@H](C)N"}
    molecule = describe.describe_cage(cage, predicted[1].mixture, smiles=smiles, relax=False)
    read = Chem.MolFromMolBlock(molecule_file(molecule, cage, ".mol"))
    assert [hand for _, hand in Chem.FindMolChiralCenters(read)] == ["R"] * 12
    assert molecule.record.mass == pytest.approx(
        Chem.rdMolDescriptors.CalcExactMolWt(read), abs=1e-3
    )
    assert np.array_equal(unpack(pack(molecule.atoms)).positions, molecule.atoms.positions)
    assert len(molecule.packed) < 20 * len(molecule.atoms)
    with pytest.raises(CatalogueError, match="damaged"):
        unpack(molecule.packed[:100])
