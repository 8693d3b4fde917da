"""In a mixture, the pages use the chemist's formula and names, and say if it is unfinished."""

import shutil
import sqlite3
from contextlib import closing
from urllib.parse import urlencode

import pytest

from cage_ingest import add_structure
from cage_ingest.prediction.predict import predict

JOINED = "select signature, formula, mixture from fits join cages on id = cage"


def pages_of(site, name):
    """Return the address of every page that shows the winner of a mixture."""
    winner = site.json(f"/cages/-/mixture/{name}.json")["shortlist"][0]
    return [
        *(
            "/",
            "/cages",
            f"/cages/-/mixture/{name}",
            winner["page"],
            f"/cages/-/sql?mixture={name}",
        ),
        *(f"/cages/cages?_mixture={name}{view}" for view in ("", "&_view=gallery")),
        f"/cages/-/compare?cage={winner['id']}@{name}",
        f"/cages?{urlencode({'sql': JOINED})}",
    ]


def test_the_metal_is_m_and_the_blocks_keep_their_order(open_site, tmp_path):
    file, ligand = tmp_path / "cages.db", "c1cc(ccn1)-c1nc(nc(n1)-c1ccncc1)-c1ccncc1"
    predict(file, "[Pd+2]1<-NCCN->1", ligand, sizes="10", name="fujita", workers=1)
    site = open_site(file)
    for address in pages_of(site, "fujita"):
        # Below its mixtures, the home page shows the bases, whose cages belong to no mixture.
        text = site.page(address).text.partition("Pick candidates")[0]
        assert "A₆B₄" in text and "B₄A₆" not in text and "M4L6" not in text, address
    twin = site.json("/cages/-/mixture/fujita.json")
    assert "A₆B₄ M6L4" in site.page(twin["shortlist"][0]["page"]).text
    assert twin["shortlist"][0]["names"][0] == "M6L4"
    assert "M4L6" in site.json(twin["shortlist"][0]["url"] + ".json")["names"]
    assert [block["name"] for block in twin["blocks"]] == ["A", "B"]

    winner, alone = twin["shortlist"][0], tmp_path / "observed.db"
    (tmp_path / "cage.mol").write_text(site.get(f"{winner['url']}/molecule.mol?mixture=1").text)
    add_structure(alone, tmp_path / "cage.mol")
    text = open_site(alone).page("/observed/cages/1").text
    assert "Observed in cage.mol" in text and "A₆B₄" in text and "M4L6" not in text


@pytest.fixture
def interrupted(open_site, predicted_path, tmp_path):
    with closing(sqlite3.connect(shutil.copy(predicted_path, tmp_path / "cages.db"))) as db, db:
        db.execute(
            "update mixtures set state = 'unfinished', covered = null "
            "where name in ('lantern', 'bends at 60')"
        )
    return open_site(tmp_path / "cages.db")


def test_every_page_of_an_unfinished_mixture_says_how_to_finish_it(
    open_site, predicted_path, interrupted
):
    finished = open_site(predicted_path)
    for address in (*pages_of(finished, "lantern"), "/cages/fits", "/cages/-/mixture/bends"):
        text = interrupted.page(address).text
        assert "is unfinished" in text and "run: cages predict cages.db " in text, address
        assert "unfinished" not in finished.page(address).text, address


def test_the_json_and_the_molecule_say_so_too(interrupted):
    twins = [interrupted.json(f"/cages/-/mixture/{name}.json") for name in ("lantern", "bends", 1)]
    assert [twin["state"] for twin in twins] == ["unfinished", "unfinished", "finished"]
    cage = interrupted.json(twins[0]["shortlist"][0]["url"] + ".json")
    assert [fit["state"] for fit in cage["fits"]] == ["unfinished"]
    name = interrupted.get(cage["molecule"]["xyz"]).headers["content-disposition"]
    assert name.endswith('-molecule-lantern-unfinished.xyz"')
