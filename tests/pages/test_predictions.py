"""The pages of mixtures and scans, and the fits and the molecule on a cage's page."""

import json
import math
import re
import shutil
import sqlite3
from contextlib import closing
from itertools import combinations
from urllib.parse import urlencode
from xml.etree import ElementTree

import numpy as np
import pytest
from datasette.utils import tilde_encode
from rdkit import Chem

from cage_catalog.model.geometry import Geometry
from cage_ingest.prediction.predict import predict
from datasette_cages.pictures import models
from datasette_cages.pictures.plots import curve_style

ODD = "=a/b.c <i>&?#"


def address(name):
    return f"/cages/-/mixture/{tilde_encode(name)}"


@pytest.fixture
def site(open_site, predicted_path):
    return open_site(predicted_path)


@pytest.mark.parametrize("home", ["/", "/cages"])
def test_home_leads_with_the_mixtures_and_shows_a_scan_once(site, home):
    page = site.page(home)
    links = [link for link in page.values("href") if "/-/mixture/" in link or "/-/base/" in link]
    assert list(dict.fromkeys(links))[:3] == [address(name) for name in ("lantern", ODD, "bends")]
    assert "3 predictions" in page.text and "<i>" not in site.get(home).text
    for link in page.values("data-model") + page.values("src", "/block/"):
        site.get(link)


def test_the_shortlist_is_that_of_predict(site, cli, predicted_path, tmp_path):
    file = shutil.copy(predicted_path, tmp_path / "again.db")
    flags = ["--angle", "I=90", "--size", "3-18", "--name", ODD, "--workers", 1, "--json"]
    printed = json.loads(cli("predict", file, "XI", *flags).stdout)
    twin = site.json(address(ODD) + ".json")
    keys = (
        "signature",
        "size",
        "formula",
        "names",
        "chance",
        "strain",
        "score",
        "cavity",
        "window",
    )
    assert len(printed) > 3
    for ours, theirs in zip(twin["shortlist"], printed, strict=False):
        assert [ours[key] for key in keys] == [theirs[key] for key in keys]
    assert sum(row["cages"] for row in twin["strain_by_size"]) == twin["fitted"] < twin["tried"]

    page = site.page(address(ODD))
    assert page.values("data-model") == [entry["model"] for entry in twin["shortlist"]]
    for text in (ODD, "X₆I₁₂", "angle 90°, span 10 Å", twin["covered"], "Strain against size"):
        assert text in page.text
    assert "<i>" not in site.get(address(ODD)).text
    assert ODD in site.page(f"/cages/mixtures/{twin['id']}").text
    site.get(page.values("href", "/fits?")[0])


def test_the_verdict_and_the_bars_are_those_of_predict(open_site, tmp_path):
    base, angles = "X(a,a,a,a) I(-a,-a) J(-a,-a)", {"I": 0, "J": 0}
    file, spans = tmp_path / "cages.db", {"I": 8, "J": 20}
    (found,) = predict(file, base, angle=angles, span=spans, sizes="6", name="two", workers=1)
    site = open_site(file)
    twin, page = site.json(address("two") + ".json"), site.page(address("two"))
    assert (twin["answer"], twin["basis"], twin["verdict"]) == (found.answer, found.basis, None)
    assert found.answer in page.text and found.basis in page.text
    first = twin["outcomes"][0]
    assert sorted(map(sorted, first["formulas"])) == [["I", "X"], ["J", "X"]]
    assert re.search(r"X₂[IJ]₄ \+ X₂[IJ]₄", page.text.partition(found.basis)[2])
    shares = [f"--share: {round(c, 3)}" for c in (first["chance"], found.shortlist[0].chance)]
    assert set(shares) <= set(page.values("style"))


def test_the_fitted_octahedron_is_regular(site):
    winner = site.json(address(ODD) + ".json")["shortlist"][0]
    model = site.json(winner["model"])
    # A linker of span 10 with a right angle, and 2 Å from each tip to its hub.
    edge = 10 + 2 * math.sqrt(2)
    gaps = sorted(math.dist(a["at"], b["at"]) for a, b in combinations(model["balls"], 2))
    assert gaps == pytest.approx([edge] * 12 + [edge * math.sqrt(2)] * 3, abs=0.05)
    assert len(model["sticks"]) == 48 and model["cavity"] == winner["cavity"]


def test_a_shape_that_is_not_stored_is_fitted_again(open_site, site, predicted_path, tmp_path):
    link = site.json(address(ODD) + ".json")["shortlist"][1]["model"]
    stored = site.json(link)
    with closing(sqlite3.connect(shutil.copy(predicted_path, tmp_path / "cages.db"))) as db, db:
        db.execute("update fits set poses = null")
    again = open_site(tmp_path / "cages.db").json(link)
    radii = [sorted(math.hypot(*ball["at"]) for ball in m["balls"]) for m in (stored, again)]
    assert radii[0] == pytest.approx(radii[1], abs=0.02)


def test_turning_a_model_upright_keeps_its_hand():
    rng = np.random.default_rng(1)
    for _ in range(20):
        points = rng.normal(size=(3, 3)) * 10
        (stick,) = models._upright([], [{"path": points.tolist()}], (0, 0, 0))["sticks"]
        assert np.linalg.det(stick["path"]) == pytest.approx(np.linalg.det(points), abs=5)


def test_a_scan_has_the_winner_at_each_angle_and_its_curve(site):
    twin = site.json(address("bends") + ".json")
    assert (twin["scanned"], twin["angles"]) == ("I", [0, 30, 60, 90])
    assert [winner["formula"]["X"] for winner in twin["winners"]] == [2, 2, 3, 6]
    curves = {curve["formula"]["X"]: curve["strains"] for curve in twin["curves"]}
    assert curves[2][0] == curves[6][3] == pytest.approx(0, abs=0.05)
    assert curves[3][2] == pytest.approx(9.28, abs=0.05)
    page = site.page(address("bends"))
    assert len(page.values("class", "curve")) == 2 * len(page.values("data-model")) == 6
    assert page.values("aria-label", "Chance against angle")
    for step, winner in enumerate(twin["winners"]):
        assert max(curve["chances"][step] or 0 for curve in twin["curves"]) == winner["chance"]
    assert "0–30°" in page.text and set(twin["steps"]) <= set(page.values("href"))
    assert twin["strained_angles"] == [] and "Nothing closes" not in page.text
    step = site.page(twin["steps"][1])
    assert {address("bends"), twin["steps"][0], twin["steps"][2]} <= set(step.values("href"))


def test_blocks_are_drawn_as_molecules_or_as_diagrams(site):
    def picture(name, motif):
        return site.get(f"{address(name)}/block/{motif}.svg")

    texts = [e.text for e in ElementTree.fromstring(picture(ODD, "I").text).findall(".//{*}text")]
    assert texts == ["I", "90°", "10 Å"]
    ligand = ElementTree.fromstring(picture("lantern", "B").content)
    assert len(ligand.findall(".//{*}ellipse")) == 2  # the two nitrogens are marked
    assert "2 pyridine" in site.page(address("lantern")).text


def test_a_cage_lists_its_fits_and_a_scan_once(site):
    winner = site.json(address(ODD) + ".json")["shortlist"][0]
    fits = site.json(winner["url"] + ".json")["fits"]
    assert {(fit["mixture"], fit["strain"]) for fit in fits} >= {(ODD, 0), ("bends at 90", 0)}
    page = site.page(winner["url"])
    assert "bends at 90" in page.text and "bends at 60" not in page.text
    assert "Made from bends at 60" in site.page(winner["url"] + "?mixture=bends+at+60").text


def test_the_molecule_of_a_mixture_is_shown_and_is_what_build_writes(site, cli, predicted_path):
    winner = site.json(address("lantern") + ".json")["shortlist"][0]
    page = site.page(winner["url"])
    (link,) = page.values("data-model", "atoms.json")
    model = site.json(link)
    assert (model["formula"], model["atoms"]) == ("C80H48N8Pd2+4", 138)
    response = site.get(page.values("href", "molecule.mol")[0])
    assert response.headers["content-disposition"].endswith('.mol"')
    built = cli("build", predicted_path, winner["id"], "--mixture", "lantern", "-o", "-")
    assert response.text == built.stdout
    molecule = Chem.MolFromMolBlock(response.text, removeHs=False)
    assert len(model["sticks"]) == 2 * molecule.GetNumBonds() and len(model["balls"]) == 2


def test_the_molecule_of_a_base_needs_no_mixture(open_site, old_path):
    site = open_site(old_path)
    twin = site.json("/old/-/cage/imine/ctn6ms00p1zy.json")
    assert site.get(twin["molecule"]["xyz"]).text.split()[0] == "108"  # C48H48N12
    plain = site.json("/old/-/compare.json?cage=20")["cages"][0]["url"]
    assert site.json(f"{plain}.json")["molecule"] == {} and not site.page(plain).values(
        "data-model"
    )
    assert "SMILES" in site.json(f"{plain}/atoms.json", status=400)["error"]


def test_what_is_not_there_gets_a_404(site):
    cage = site.json(address(ODD) + ".json")["shortlist"][0]["url"]
    for path, hint in {
        address("nothing"): "no mixture nothing",
        address(ODD) + "/block/Q.svg": "has the motifs I, X",
        f"{cage}/fit.json": "Name the mixture",
        f"{cage}?mixture=lantern": "another base",
        f"{cage}/molecule.mol?mixture=99": "no mixture 99",
    }.items():
        assert hint in site.get(path, status=404).text


@pytest.mark.parametrize("table", ["mixtures", "fits"])
def test_hidden_predictions_are_not_shown(open_site, site, predicted_path, table):
    winner = site.json(address("lantern") + ".json")["shortlist"][0]
    metadata = {"databases": {"cages": {"tables": {table: {"allow": False}}}}}
    site = open_site(predicted_path, metadata=metadata)
    for path in ("/", winner["url"], winner["url"] + ".json"):
        assert "/-/mixture/" not in site.get(path).text and "atoms.json" not in site.get(path).text
    pictures = [address("lantern") + "/block/A.svg", winner["model"].replace("fit.", "atoms.")]
    for path in (address("lantern"), address("bends") + ".json", winner["model"], *pictures):
        site.get(path, status=403)


@pytest.mark.parametrize("change", ["delete from fits", "update fits set strain=null, score=null"])
def test_a_prediction_without_fits_keeps_its_pages(open_site, predicted_path, tmp_path, change):
    with closing(sqlite3.connect(shutil.copy(predicted_path, tmp_path / "cages.db"))) as db, db:
        db.execute(change)
    site = open_site(tmp_path / "cages.db")
    for path in ("/", "/cages/cages/1", address("bends"), address("bends") + ".json"):
        site.get(path)
    said = "No cage has been fitted" if "delete" in change else "Nothing closes"
    assert said in site.page(address(ODD)).text


def test_pages_say_when_nothing_closes_with_little_strain(open_site, predicted_path, tmp_path):
    with closing(sqlite3.connect(shutil.copy(predicted_path, tmp_path / "cages.db"))) as db, db:
        db.execute("update fits set strain = strain + 20 where mixture in (1, 2, 5)")
    site = open_site(tmp_path / "cages.db")
    assert "Nothing closes with little strain at 0°, 30°." in site.page(address("bends")).text
    assert "the least is 20.0°" in site.page(address(ODD)).text
    assert site.page(address(ODD)).values("class", "strained")


def cage_links(page):
    """Return the links to the page of a cage, and the keys of the ticks."""
    links = [attrs["href"] for tag, attrs in page.elements if tag == "a"]
    links = [link for link in links if re.search(r"/-/cage/[^/]+/[^/]+$|/cages/[0-9]+\b", link)]
    return links, [attrs["value"] for _, attrs in page.elements if attrs.get("form") == "picked"]


def test_every_link_to_a_cage_keeps_the_mixture(site):
    twin, asked = site.json(address(ODD) + ".json"), urlencode({"mixture": ODD})
    query = (
        f"select signature, mixture from fits join cages on id = cage where mixture = {twin['id']}"
    )
    keys = cage_links(site.page(address(ODD)))[1][:2]
    for path in (
        address(ODD),
        f"/cages/fits?mixture={twin['id']}",
        f"/cages?{urlencode({'sql': query})}",
        f"/cages/cages?_{asked}",
        f"/cages/cages?_{asked}&_view=gallery",
        f"/cages/-/compare?{urlencode({'cage': keys}, True)}",
    ):
        links, ticks = cage_links(site.page(path))
        assert links and all(link.endswith(f"?{asked}") for link in links), path
        assert all(tick.endswith(f"@{tilde_encode(ODD)}") for tick in ticks), path
    assert all(entry["page"] == f"{entry['url']}?{asked}" for entry in twin["shortlist"])


def test_every_link_from_a_cage_keeps_the_mixture(site):
    asked = urlencode({"mixture": ODD})
    chiral = site.json(f"/cages/cages.json?_{asked}&chiral=1&_shape=array")[0]
    page = site.page(f"/cages/cages/{chiral['id']}?{asked}")
    links, (tick,) = cage_links(page)
    assert f"/cages/-/cage/XI/{chiral['mirror_signature']}?{asked}" in links
    assert all("mixture=" in link for link in links) and tick.endswith(tilde_encode(ODD))
    lists = page.values("href", "/cages/cages?")
    assert len(lists) > 5 and all(f"_{asked}" in link for link in lists)


def test_each_download_is_named_for_what_it_holds(open_site, predicted_path, tmp_path):
    file = shutil.copy(predicted_path, tmp_path / "cages.db")
    for name, ligand in (("a/b", "c1cncc(c1)-c1cccc(c1)-c1cccnc1"), ("a b", "c1cncc(c1)Cc1cccnc1")):
        predict(file, "[Pd+2]", ligand, sizes="6", name=name, workers=1)
    site = open_site(file)
    cage = site.json(address("lantern") + ".json")["shortlist"][0]["url"]
    files = [f"molecule.xyz?{urlencode({'mixture': name})}" for name in ("lantern", "a/b", "a b")]
    headers = [site.get(f"{cage}/{tail}").headers for tail in ("download/xyz", *files)]
    names = [header["content-disposition"].split('"')[1] for header in headers]
    assert names[0].endswith("-beads.xyz") and names[1].endswith("-molecule-lantern.xyz")
    assert len(set(names)) == 4


def test_the_curves_of_a_scan_can_be_told_apart():
    styles = [curve_style(index) for index in range(20)]
    for one, other in combinations(styles, 2):
        gap = math.dist(bytes.fromhex(one.colour[1:]), bytes.fromhex(other.colour[1:]))
        assert gap > 75 or one.dashes != other.dashes


def test_a_metal_with_long_bonds_is_drawn_joined_to_its_donors():
    donors = [(2.16, 0, 0), (0, 2.16, 0)]
    carbons = [(2.6, 1.4, 0), (1.4, 2.6, 0.3)]
    spheres = tuple((*at, 1.6) for at in [(0, 0, 0), *donors, *carbons])
    balls, bonds, _ = models._framework(Geometry((), (), spheres=spheres))
    assert balls == [(0, 0, 0)]
    assert [other for one, other in bonds if one == (0, 0, 0)] == donors
