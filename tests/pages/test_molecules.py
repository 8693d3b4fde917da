"""A cage's page gives the molecule's record, its ions, a guest's fit and any crystal."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from rdkit import Chem

from cage_catalog.store.fits import shortlist
from cage_catalog.store.mixtures import find_mixture
from cage_catalog.store.molecules import read_molecule, write_observation
from cage_catalog.store.writing import open_writable, transaction

LANTERN = "/cages/-/mixture/lantern"
FILE = "=x <i>.cif"


@pytest.fixture
def site(open_site, predicted_path):
    return open_site(predicted_path)


@pytest.fixture
def winner(site):
    return site.json(f"{LANTERN}.json")["shortlist"][0]


@pytest.fixture
def observed_path(predicted_path, tmp_path):
    """The lantern's own atoms, added as if from a file, and again with other blocks."""
    file = shutil.copy(predicted_path, tmp_path / "cages.db")
    with open_writable(file) as connection, transaction(connection):
        mixture = find_mixture(connection, "lantern")
        cage = shortlist(connection, mixture)[0].cage
        molecule = read_molecule(connection, mixture, cage)
        blocks = {motif.name: motif.smiles for motif in mixture.base.motifs}
        blocks["B"] = Chem.MolToSmiles(Chem.MolFromSmiles(blocks["B"]), kekuleSmiles=True)
        write_observation(connection, cage.id, FILE, blocks, molecule)
        write_observation(connection, cage.id, "pt.cif", blocks | {"A": "[Pt+2]"}, molecule)
    return file


def test_the_record_is_that_of_show(site, winner, cli, predicted_path):
    flags = ["--mixture", "lantern", "--guest", "CCO", "--json"]
    shown = json.loads(cli("show", predicted_path, winner["id"], *flags).stdout)
    record, address = shown["molecule"], f"{winner['url']}.json?mixture=lantern&guest=CCO"
    twin = site.json(address)
    assert winner["molecule"] == record == {key: twin["molecule"][key] for key in record}
    assert twin["guest"] == shown["guest"]
    assert site.json(f"{LANTERN}.json?guest=CCO")["shortlist"][0]["guest"] == shown["guest"]
    page, fills = site.page(address.replace(".json", "")), f"{shown['guest']['share']:.0%}"
    for text in ("C80H48N8Pd24+", f"Cavity{record['cavity']:.1f} Å", f"fills {fills}", "The graph"):
        assert text in page.text
    assert site.json(page.values("data-model", "atoms.json")[0])["cavity"] == record["cavity"]
    assert fills in site.page(f"{LANTERN}?guest=CCO").text
    assert f"cavity {record['cavity']:.1f} Å" in site.page("/cages/cages?_mixture=lantern").text


def test_the_ions_keep_the_counter_ion_that_is_named(site, winner):
    ions = site.json(f"{winner['url']}.json?anion=BF4")["ions"]
    assert [ion["ion"] for ion in ions] == ["[M+3BF4]+", "[M+2BF4]2+", "[M+BF4]3+", "[M]4+"]
    # ¹¹B and four F are 87.003, and the four electrons that are gone 0.002.
    mass = winner["molecule"]["mass"]
    assert ions[1]["mz"] == pytest.approx((mass + 2 * 87.0029 - 0.0011) / 2, abs=0.001)
    assert f"{ions[1]['mz']:.3f}" in site.page(f"{winner['url']}?anion=BF4").text


@pytest.mark.parametrize("argument, cause", [("guest", "not a SMILES"), ("anion", "counter-ion")])
def test_a_bad_guest_or_anion_is_explained(site, winner, argument, cause):
    response = site.get(f"{winner['url']}?{argument}=<i>")
    assert cause in response.text and "<i>" not in response.text
    assert cause in site.json(f"{winner['url']}.json?{argument}=<i>", status=400)["error"]


def test_a_molecule_that_is_not_stored_brings_its_record(
    open_site, winner, predicted_path, tmp_path
):
    with closing(sqlite3.connect(shutil.copy(predicted_path, tmp_path / "cages.db"))) as db, db:
        db.execute("delete from molecules")
    site = open_site(tmp_path / "cages.db")
    assert "fit cavity" in site.page(LANTERN).text.partition("model's opinion")[0]
    page = site.page(f"{winner['page']}&guest=CCO")
    built = site.json(page.values("data-model", "atoms.json")[0])
    assert built["molecule"] == winner["molecule"] and "Expected ion" not in page.text
    assert "Expected ion" in built["html"] and "The guest fills" in built["html"]


def test_a_crystal_is_shown_beside_the_prediction_for_its_blocks(open_site, observed_path, winner):
    site = open_site(observed_path)
    page = site.page(winner["url"])
    assert "Made from lantern" in page.text and f"Observed in {FILE} " in page.text
    assert "other blocks" not in page.text and "<i>" not in site.get(winner["url"]).text
    predicted, crystal = map(site.json, page.values("data-model", "atoms.json"))
    assert crystal["sticks"] == predicted["sticks"]
    own, other = site.json(f"{winner['url']}.json")["observations"]
    assert "pt.cif other blocks" in site.page(f"{winner['page']}&observation={other['id']}").text
    download = site.get(own["molecule"]["xyz"])
    assert download.text.split()[0] == "138"
    assert f"-observed-x_i_cif-{own['id']}.xyz" in download.headers["content-disposition"]
    site.get(f"{winner['url']}?observation=999", status=404)
    (link,) = site.page("/").values("href", "_observed")
    assert "1 cage" in site.page(link).text and "observedcavity" in site.page(link).text


def test_hidden_molecules_are_not_shown(open_site, observed_path, winner):
    metadata = {"databases": {"cages": {"tables": {"molecules": {"allow": False}}}}}
    site = open_site(observed_path, metadata=metadata)
    for path in (winner["url"], f"{winner['url']}.json"):
        assert ".cif" not in site.get(path).text and "C80H48" not in site.get(path).text
    for path in (f"{winner['url']}/atoms.json?observation=2", "/cages/cages?_observed=1", LANTERN):
        site.get(path, status=403)
