"""A catalogue of format 1 works on every page, as it is and while it is migrated."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from cage_ingest.prediction.predict import predict
from datasette_cages.saved.queries import QUERIES
from datasette_cages.server import application

CAGE = "-/cage/imine/ctn6ms00p1zy"


def visit_every_page(site, file, cage=CAGE):
    with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True)) as connection:
        query = "select name from sqlite_master where type in ('table', 'view')"
        tables = [name for (name,) in connection.execute(query) if not name.startswith("_")]
    paths = [f"{name}{tail}" for name in (*tables, *QUERIES) for tail in ("", ".json", ".csv")]
    twinned = (cage, "-/base/XI", "-/shapes", "-/compare")
    paths += [f"{page}{tail}?cage=1" for page in twinned for tail in ("", ".json")]
    paths += [f"{cage}/{part}" for part in ("scene.json", "thumbnail.svg", "download/json")]
    for path in ("/", "/old", *(f"/old/{path}" for path in (*paths, "cages/1", "-/find?q=tri"))):
        site.get(path)


def test_every_page_reads_it_unchanged_from_a_read_only_folder(open_site, old_path, monkeypatch):
    before = old_path.read_bytes()
    monkeypatch.setattr(os, "access", lambda *_, **__: False)  # root could write anywhere
    site = open_site(datasette=application(old_path))
    visit_every_page(site, old_path)
    assert site.json("/old/cages.json?_name=Pd6L12")["filtered_table_rows_count"] == 1
    assert "The fewest rotations" not in site.page("/old/runs").text
    site.get("/old/-/mixture/1", status=404)
    assert old_path.read_bytes() == before and os.listdir(old_path.parent) == ["old.db"]


def test_it_may_be_migrated_while_it_is_served(open_site, old_path):
    site = open_site(datasette=application(old_path))
    for path in ("/", "/old/cages", "/old/runs", f"/old/{CAGE}") * 3:  # on each connection
        assert "/-/mixture/" not in site.get(path).text
    predict(old_path, "XI", angle={"I": 0}, sizes="6", name="new", workers=1)
    assert "/old/-/mixture/new" in site.page("/").values("href")
    assert "X₂I₄" in site.page("/old/-/mixture/new").text
    visit_every_page(site, old_path)


def test_the_mixtures_of_format_2_get_chances(open_site, tmp_path):
    file, script = tmp_path / "old.db", Path(__file__).parents[1] / "release" / "format-2.sql"
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(script.read_text("utf-8"))
    site = open_site(datasette=application(file))
    winner = site.json("/old/-/mixture/lantern.json")["shortlist"][0]
    visit_every_page(site, file, winner["url"].removeprefix("/old/"))
    (fit,) = [f for f in site.json(winner["url"] + ".json")["fits"] if f["mixture"] == "lantern"]
    (row, *_) = site.json("/old/-/sql.json?mixture=lantern&_shape=array")
    assert 0 < winner["chance"] == fit["chance"] == row["chance"] and fit["state"] == "finished"
    for path in (
        winner["page"],
        "/old/-/mixture/bends",
        "/old/cages?_mixture=lantern&_view=gallery",
    ):
        assert site.page(path).values("class", "chance")
