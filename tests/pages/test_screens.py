"""A screen's page against the rows that `screen` returns, and against SQL on `candidates`."""

import csv
import io
import shutil
import sqlite3
from contextlib import closing
from itertools import product
from urllib.parse import urlencode

import pytest
from datasette.utils import tilde_encode
from rdkit import Chem

from cage_catalog.atoms.guests import read_guest
from cage_catalog.store.screens import Combination, Entry
from datasette_cages.screens import grid
from datasette_cages.screens.queries import SCREEN_QUERIES

PAGE = f"/cages/-/screen/{tilde_encode('=a/b <i>')}"


@pytest.fixture
def site(open_site, screened_path):
    return open_site(screened_path)


@pytest.fixture
def where(screened_path):
    """Return the mixture and cage of each row of `candidates` that meets a condition."""
    with closing(sqlite3.connect(screened_path)) as db:
        yield lambda sql: set(db.execute(f"select mixture, cage from candidates where {sql}"))


def chosen(site, **filters):
    rows = site.json(f"{PAGE}.json?{urlencode(filters)}")["candidates"]
    return {(row["mixture"], row["cage"]) for row in rows}


def cells(page):
    return [
        attrs
        for tag, attrs in page.elements
        if tag == "a" and "style" in attrs and "title" in attrs
    ]


def test_home_has_one_entry_for_the_screen(site):
    page = site.page("/")
    assert PAGE in page.values("href") and not page.values("href", "/-/mixture/")
    assert "A screen of 8 mixtures" in page.text and "a problem4" in page.text


def test_each_cell_leads_to_its_mixture_and_shows_its_winner(site):
    page = site.page(PAGE)
    assert len(cells(page)) == 4 and "4 mixtures could not be predicted" in page.text
    assert "amines.csv, line 4" in page.text and "cannot react" in page.text
    for cell in cells(page):
        blocks, _, winner = cell["title"].rpartition(": ")
        mixture = site.page(cell["href"])
        assert f"{blocks} " in mixture.text and PAGE in mixture.values("href")
        assert f"No. 1, {winner.split()[0]}" in mixture.text
    styles = {
        colour: [cell["style"] for cell in cells(site.page(f"{PAGE}?colour={colour}"))]
        for colour in grid.COLOURINGS
    }
    assert len(set(map(tuple, styles.values()))) == 3


def test_the_filters_agree_with_sql(site, where):
    assert chosen(site) == where("1")
    for filters, condition in [
        ({"rank": 1}, "rank = 1"),
        ({"shape": "tetrahedron"}, "shape = 'tetrahedron'"),
        ({"formula": "A₂B₃"}, "json_extract(formula, '$.A') = 2"),
        ({"block_2": "=en <b>"}, "block_2 = '=en <b>'"),
        ({"min_chance": "50%", "max_cavity": 7}, "round(chance, 2) >= 0.5 and cavity < 7.05"),
    ]:
        assert set() < chosen(site, **filters) == where(condition) < where("1"), filters


def test_a_facet_counts_what_its_link_selects(site, where):
    page = site.page(PAGE)
    (link,) = page.values("href", "shape=tetrahedron")
    count, narrowed = len(where("shape = 'tetrahedron'")), site.page(link)
    assert f"tetrahedron {count}" in page.text and f"{count} candidate" in narrowed.text
    assert len(narrowed.values("cx")) == count


def test_a_guest_keeps_the_cages_that_it_fills(site, where):
    guest = read_guest("ClC(Cl)Cl")
    fills = f"round(100 * {guest.volume} / volume) between 5 and 70"
    assert set() < chosen(site, guest=guest.smiles, min_fill=5) == where(fills) < where("1")
    passing = where(f'{fills} and "window" >= {guest.section}')
    assert chosen(site, guest=guest.smiles, min_fill=5, passes=1) == passing
    assert "Guest fills" in site.page(f"{PAGE}?guest=ClC(Cl)Cl&min_fill=5").text


@pytest.mark.parametrize("bad", ["guest=C1", "min_cavity=wide", "guest=C&max_fill=x"])
def test_a_filter_that_cannot_be_read_is_explained(site, bad):
    assert "was not understood" in site.page(f"{PAGE}?{bad}").text
    for tail in ("json", "csv", "sdf"):
        site.get(f"{PAGE}.{tail}?{bad}", status=400)


def test_the_downloads_hold_the_chosen_candidates(site):
    rows = site.json(f"{PAGE}.json?rank=1")["candidates"]
    lines = list(csv.DictReader(io.StringIO(site.get(f"{PAGE}.csv?rank=1").text)))
    assert [float(line["chance"]) for line in lines] == [row["chance"] for row in rows]
    assert {(line["block_2"], line["block_2_price"]) for line in lines} == {
        ("'=en <b>", "'=1+1"),
        ("pn", "20"),
    }
    response = site.get(f"{PAGE}.sdf?rank=1")
    assert response.headers["content-disposition"].endswith('"screen-a_b_i.sdf"')
    molecules = list(Chem.ForwardSDMolSupplier(io.BytesIO(response.content)))
    for molecule, row in zip(molecules, rows, strict=True):
        assert Chem.rdMolDescriptors.CalcMolFormula(molecule) == row["molecular_formula"]
        assert molecule.GetProp("block_2") == row["block_2"]


def test_names_stay_text(site):
    mixture = next(c["href"] for c in cells(site.page(PAGE)) if "<b>" in c["title"])
    for path in ("/", PAGE, mixture, "/cages/candidates", "/cages/largest_cavities?min_chance=0"):
        html = site.get(path).text
        assert "&lt;i&gt;" in html and "a/b <i>" not in html and "=en <b>" not in html, path


@pytest.mark.parametrize(
    "name, arguments, condition",
    [
        (
            "likely_tetrahedra",
            "min_chance=0,1&min_cavity=5",
            "shape = 'tetrahedron' and cavity between 5 and 8",
        ),
        ("largest_cavities", "", "chance >= 0.5"),
        ("narrow_windows", "max_window=5&min_chance=0", '"window" <= 5'),
        ("close_calls", "", "verdict = 'close call'"),
    ],
)
def test_the_saved_queries(site, where, name, arguments, condition):
    rows = site.json(f"/cages/{name}.json?{arguments}&_shape=array")
    assert sorted(row["mixture"] for row in rows) == sorted(key for key, _ in where(condition))
    assert rows and not site.json(f"/cages/{name}.json?screen=other&_shape=array")


def test_a_saved_query_refuses_what_is_not_a_number(site):
    assert "min_chance" in site.get("/cages/largest_cavities?min_chance=often", status=400).text


def test_an_unfinished_screen_says_so(open_site, cli, screened_path, tmp_path):
    with closing(sqlite3.connect(shutil.copy(screened_path, tmp_path / "cages.db"))) as db, db:
        db.execute("update screen_mixtures set mixture = null, verdict = null where position = 1")
    site = open_site(tmp_path / "cages.db")
    for path in ("/", PAGE, "/cages/candidates", "/cages/close_calls"):
        assert "7 of 8 mixtures done" in site.page(path).text, path
    assert "7 of 8" in cli("query", tmp_path / "cages.db", "select * from candidates").stderr
    assert site.json(f"{PAGE}.json")["state"] == "unfinished"
    assert "-unfinished.csv" in site.get(f"{PAGE}.csv").headers["content-disposition"]


def test_hidden_screens_are_not_shown(open_site, screened_path):
    metadata = {"databases": {"cages": {"tables": {"screen_blocks": {"allow": False}}}}}
    site = open_site(screened_path, metadata=metadata)
    assert PAGE not in site.page("/").values("href")
    for path in (PAGE, f"{PAGE}.sdf", *(f"/cages/{name}" for name in SCREEN_QUERIES)):
        site.get(path, status=403)


@pytest.mark.parametrize(
    "lengths, shape", [((3,), (3, 1)), ((1, 3), (3, 1)), ((2, 3), (3, 2)), ((2, 4, 3), (8, 3))]
)
def test_any_number_of_lists_makes_a_grid_with_each_mixture_once(lengths, shape):
    lists = [[Entry(str(at), "C", None, None, {}) for at in range(n)] for n in lengths]
    every = enumerate(product(*(range(1, n + 1) for n in lengths)), 1)
    combinations = [Combination(n, list(at), [], n, "clear", None) for n, at in every]
    rows = grid.grid_of(lists, combinations, [], grid.colouring("winner", [], {}), ())["rows"]
    assert (len(rows), len(rows[0][1])) == shape
    assert sorted(cell.mixture for _, row in rows for cell in row) == [
        c.mixture for c in combinations
    ]
