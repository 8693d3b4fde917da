"""Every filter of `cages select` has a twin on the pages, which selects the same cages."""

import inspect
import shutil
import sqlite3
from contextlib import closing
from urllib.parse import urlencode

import pytest

from cage_catalog import Catalogue
from cage_ingest import ingest
from cage_ingest.prediction.predict import predict
from datasette_cages.reading.selection import OPTIONS

pytestmark = pytest.mark.filterwarnings("ignore::cage_catalog.CageWarning")

#: Each keyword of `select`, with its argument on the pages and a value that leaves some cages out.
TWINS = {
    "base": ("base", "ends"),
    "size": ("size", "6-9"),
    "formula": ("_formula", "X=3"),
    "min_sparsity": ("sparsity__gte", "2/3"),
    "max_sparsity": ("sparsity__lte", "1/2"),
    "faces": ("faces", "4,6"),
    "min_face": ("smallest_face__gte", "4"),
    "max_face": ("largest_face__lte", "6"),
    "no_loops": ("loop_count", "0"),
    "min_entrance": ("entrance__gte", "0.667"),
    "max_entrance": ("entrance__lte", "0.667"),
    "chiral": ("chiral", "yes"),
    "min_classes": ("class_count__gte", "4"),
    "max_classes": ("class_count__lte", "3"),
    "min_symmetry": ("symmetry_order__gte", "4"),
    "point_group": ("point_group", "d3h,oh"),
    "name": ("_name", "M2*,Pd3L6"),
    "environments": ("_environments", "L=1"),
    "ring": ("_ring", "cis"),
    "mirror_once": ("_mirror_once", "1"),
    "observed": ("_observed", "1"),
    "pareto": ("_pareto", "1"),
    "mixture": ("_mixture", "bent"),
    "min_chance": ("_min_chance", "0.05"),
    "max_strain": ("_max_strain", "15"),
    "max_score": ("_max_score", "100"),
    "min_cavity": ("_min_cavity", "8"),
    "max_cavity": ("_max_cavity", "8"),
    "min_window": ("_min_window", "6"),
    "max_window": ("_max_window", "6"),
}
NOT_FILTERS = {"self", "sort", "limit"}


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    file = tmp_path_factory.mktemp("twins") / "cages.db"
    ingest(file, "X(a,a,a,a) L(-a:x,-a:y)", "3-9", name="ends", workers=1)
    ingest(file, "Q(+-s,+-s,+-s,+-s)", "1-3", name="loops", workers=1)
    predict(file, "XI", angle={"I": 75}, sizes="3-18", name="bent", workers=1)
    with closing(sqlite3.connect(file)) as db, db:
        numbers = "charge, mass, cavity, cavity_closed, window, volume, diameter"
        db.execute(
            f"insert into molecules (cage, file, blocks, formula, warnings, {numbers}) "
            "select id, 'a.cif', '{}', 'C', '[]', 0, 1, 1, 1, 1, 1, 1 from cages where id % 7 = 0"
        )
    return file


def same_cages(site, file, keywords):
    """Check that the pages and `select` agree on these keywords, and return how many match."""
    given = {name: True if name == "no_loops" else TWINS[name][1] for name in keywords}
    with Catalogue(file) as catalogue:
        expected = sorted(cage.id for cage in catalogue.select(**given))
    arguments = urlencode([TWINS[name] for name in keywords])
    page = site.json(f"/cages/cages.json?{arguments}&_size=max&_sort=id")
    assert [row[0] for row in page["rows"]] == expected[:1000], keywords
    assert page["filtered_table_rows_count"] == len(expected) and not page["problems"]
    assert sum(base["count"] for base in page["facet_results"]["base"]["results"]) == len(expected)
    return len(expected)


def test_no_filter_of_select_lacks_a_twin():
    assert set(inspect.signature(Catalogue.select).parameters) - NOT_FILTERS == set(TWINS)


@pytest.mark.parametrize("keyword", TWINS)
def test_a_twin_selects_the_same_cages(open_site, file, keyword):
    site = open_site(file)
    wider = ["mixture"] if keyword in OPTIONS and OPTIONS[keyword].of_fit else []
    whole = same_cages(site, file, [name for name in wider if name != keyword])
    assert 0 < same_cages(site, file, [keyword]) < whole


def test_the_twins_combine_as_in_select(open_site, file):
    site = open_site(file)
    for keywords in (
        "ring size mirror_once",
        "ring environments base",
        "pareto min_classes",
        "pareto ring formula",
        "pareto mirror_once chiral name",
        "mixture mirror_once",
        "observed mixture",
        "observed pareto size",
        "max_strain pareto min_symmetry",
    ):
        assert same_cages(site, file, keywords.split()) > 0


def test_each_option_has_a_control_that_keeps_its_value_and_a_chip_that_removes_it(open_site, file):
    site = open_site(file)
    for name in OPTIONS:
        argument, typed = TWINS[name]
        page = site.page(f"/cages/cages?{urlencode({argument: typed})}&size=9&_size=1")
        controls = [attrs for _, attrs in page.elements if attrs.get("name") == argument]
        (control,) = [attrs for attrs in controls if attrs["type"] != "hidden"]
        assert control["value"] == typed and (control["type"] == "text" or "checked" in control)
        assert "/cages/cages?size=9&_size=1" in page.values("href")


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("_ring=sideways", "is not a ring"),
        ("_environments=Z=1", "Z"),
        ("_mixture=nothing", "no mixture nothing"),
        ("_max_strain=little", "little"),
        ("_pareto=perhaps", "perhaps"),
    ],
)
def test_an_option_that_cannot_be_read_is_explained(open_site, file, arguments, cause):
    site = open_site(file)
    page = site.page(f"/cages/cages?{arguments}")
    assert "0 cages" in page.text and cause in page.text.partition("was not understood")[2]
    for tail in ("json", "csv"):
        response = site.request(f"/cages/cages.{tail}?{arguments}")
        assert response.status_code in (400, 404) and cause in response.text


def test_blank_controls_filter_nothing(open_site, file):
    site, blanks = open_site(file), "&".join(f"_{name}=" for name in OPTIONS)
    assert (
        site.json(f"/cages/cages.json?{blanks}")["rows"] == site.json("/cages/cages.json")["rows"]
    )


def test_a_search_for_rings_sees_new_cages(open_site, file, tmp_path):
    file = shutil.copy(file, tmp_path / "cages.db")
    site = open_site(file)
    before = same_cages(site, file, ["ring"])
    ingest(file, "X(a,a,a,a) L(-a:x,-a:y)", "6", name="again", workers=1)
    assert same_cages(site, file, ["ring"]) > before


def test_hidden_fits_cannot_be_read_through_a_filter(open_site, file):
    site = open_site(
        file, metadata={"databases": {"cages": {"tables": {"fits": {"allow": False}}}}}
    )
    site.get("/cages/cages.json?_max_strain=5", status=403)
    assert "bent" not in site.get("/cages/cages?_size=1").text
