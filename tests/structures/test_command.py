"""`cages identify` on structure files, with a catalogue and without."""

import json
import shlex
from pathlib import Path

import pytest
from rdkit import Chem

from cage_catalog import Catalogue, identify_structure
from cage_ingest import add_structure, ingest, predict, verify
from structures.crystals import TRIALDEHYDE, built, cif, shaken

UNSYMMETRICAL = "c1c(-c2cccnc2)cccc1C#Cc1cccnc1"


@pytest.fixture(autouse=True)
def cage(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cage, molecule = built("Tri4Di6", TRIALDEHYDE, "NCCN")
    Path("cc1.cif").write_bytes(cif(*shaken(molecule.atoms, 1)))
    return cage


def test_without_a_catalogue(cli, cage):
    (row,) = json.loads(cli("identify", "cc1.cif", "--json", "-o", "cage.mol").stdout)
    assert (row["signature"], row["base"], row["names"][0]) == (cage.signature, "Tri-Di", "Tri4Di6")
    assert row["blocks"] == [{"smiles": TRIALDEHYDE, "count": 4}, {"smiles": "NCCN", "count": 6}]
    assert shlex.split(row["command"]) == ["cages", "predict", "cages.db", TRIALDEHYDE, "NCCN"]
    assert Chem.rdMolDescriptors.CalcMolFormula(Chem.MolFromMolFile("cage.mol")) == "C48H48N12"
    assert row["command"] in cli("identify", "-", input=Path("cage.mol").read_bytes()).stdout
    assert "--force" in cli("identify", "cc1.cif", "-o", "cage.mol").stderr
    assert "needs a catalogue" in cli("identify", "cc1.cif", "--add").stderr
    assert "does not exist" in cli("identify", "cages.db", "cc1.cif").stderr
    assert not Path("cages.db").exists()


def test_a_folder_gives_one_table_and_goes_on_past_a_bad_file(cli, cage):
    Path("bad.xyz").write_text("1\n\nC 0 0 0\n")
    Path("notes.txt").write_text("not a structure")
    result = cli("identify", ".", "--workers", 2)
    assert result.exit_code == 1 and "bad.xyz: there is no cage" in result.stderr
    assert [cage.signature in line for line in result.stdout.splitlines()[2:]] == [True]


def test_an_observation_is_stored_once_and_completes_nothing(cli, cage):
    for _ in range(2):
        (row,) = json.loads(cli("identify", "new.db", "cc1.cif", "--add", "--json").stdout)
    with Catalogue("new.db") as catalogue:
        assert [size["status"] for size in catalogue.coverage()] == ["heuristic"]
        assert list(catalogue.query("SELECT cage, file FROM molecules")) == [
            {"cage": row["id"], "file": "cc1.cif"}
        ]
    assert not verify("new.db").faults
    ingest("new.db", cage.base, 10)
    assert not verify("new.db").faults
    (selected,) = json.loads(cli("select", "new.db", "--observed", "--json").stdout)
    assert (selected["id"], selected["molecule"]) == (row["id"], row["molecule"])
    assert cli("select", "new.db", "--observed", "--count").stdout == "1\n"
    assert "Observed in cc1.cif" in cli("show", "new.db", row["id"]).stdout
    assert "1 observed structure" in cli("remove", "new.db", "Tri-Di", "--size", 10, "-y").stderr
    assert cli("query", "new.db", "SELECT * FROM molecules", "--json").stdout == "[]\n"


def test_a_prediction_of_the_same_blocks_in_another_order(cli):
    (prediction,) = predict("cages.db", "NCCN", TRIALDEHYDE, name="CC1", sizes="5-10", workers=1)
    ingest("cages.db", "YI", 10)
    best = prediction.shortlist[0]
    (found,) = add_structure("cages.db", "cc1.cif")
    assert [row.base.name for row in found.cages] == ["Di-Tri", "YI"]
    assert found.cages[0].id == best.cage.id and found.cages[1].names[0] == "Tri4Di6"
    assert found.standings == (("CC1", 1, 1, best.chance),)
    assert "rank 1, with a chance" in cli("identify", "cages.db", "cc1.cif").stdout
    shown = json.loads(cli("show", "cages.db", best.cage.id, "--json").stdout)
    assert shown["observations"][0]["blocks"] == {"A": "NCCN", "B": TRIALDEHYDE}
    assert not verify("cages.db").faults


def test_a_base_with_two_motifs_that_would_serve_is_passed_over():
    ingest("cages.db", "D(a,a,a) L(a,a,a) I(-a,-a)", shape="Tri4Di6")
    assert identify_structure("cc1.cif", "cages.db")[0].cages == ()


def test_the_isomer_of_an_unsymmetrical_ligand():
    cage, molecule = built("M2L4", "[Pd+2]", UNSYMMETRICAL)
    Path("isomer.cif").write_bytes(cif(*shaken(molecule.atoms, 1)))
    (found,) = identify_structure("isomer.cif")
    assert found.signature == cage.signature
    assert found.isomer == "; ".join(f"{ring.count} A with {ring}" for ring in cage.rings)
    (prediction,) = predict("cages.db", UNSYMMETRICAL, "[Pd+2]", sizes=6, min_symmetry=1, workers=1)
    (there,) = identify_structure("isomer.cif", "cages.db")[0].cages
    assert there.base.name == prediction.mixture.base.name
    assert [ring.arrangement for ring in there.rings] == [ring.arrangement for ring in cage.rings]
