"""SQL is one click from every page, and its results can be picked and compared."""

from urllib.parse import urlencode

import pytest

PAGES = [
    *("/", "/cages", "/cages/cages", "/cages/cages/1", "/cages/runs", "/cages/runs/1"),
    *("/cages/fits", "/cages/bases", "/cages/chiral_pairs", "/cages?sql=select+1"),
    *("/cages/-/shapes", "/cages/-/compare", "/cages/-/find?q=c", "/cages/-/base/XI"),
    *("/cages/-/mixture/bends", "/cages/-/mixture/lantern"),
]


def test_every_page_leads_to_a_query_whose_cages_can_be_compared(open_site, predicted_path):
    site = open_site(predicted_path)
    links = {site.page(page).values("href", "/-/sql")[0] for page in PAGES}
    assert links == {"/cages/-/sql", "/cages/-/sql?mixture=lantern"}
    for link in links:
        results = site.page(link)
        assert site.get(results.values("href", ".csv")[0]).text.startswith("signature,")
        keys = [attrs["value"] for _, attrs in results.elements if attrs.get("form") == "picked"]
        (action,) = results.values("action", "/-/compare")
        compared = site.json(f"{action}.json?{urlencode({'cage': keys[:2]}, True)}")["cages"]
        assert len(compared) == 2
        assert all(bool(cage["fit"]) == ("lantern" in link) for cage in compared)


def test_there_is_no_link_for_a_visitor_who_may_not_run_sql(open_site, predicted_path):
    site = open_site(predicted_path, metadata={"allow_sql": False})
    for page in PAGES:
        if "sql=" not in page:
            assert not site.page(page).values("href", "/-/sql")
    site.get("/cages/-/sql", status=403)


@pytest.mark.parametrize("home", ["/", "/cages"])
def test_the_bookkeeping_is_hidden(site, home):
    text = site.page(home).text
    assert "_sqlite_migrations" not in text and "3 hidden tables" in text


def test_the_box_on_the_home_page_has_the_same_query(site):
    page = site.page("/cages")
    assert len(page.values("id", "sql-editor")) == 1 and "order by sparsity desc" in page.text


def test_the_users_own_saved_queries_have_ticks_too(open_site, path):
    queries = {"mine": "select signature from cages where base = 'YI' limit 3"}
    site = open_site(path, metadata={"databases": {"cages": {"queries": queries}}})
    page = site.page("/cages/mine")
    assert len(page.values("form", "picked")) == 3 and page.values("action", "/-/compare")


def test_other_tables_say_that_a_filter_was_not_understood(site):
    for table in ("profiles", "named_cages"):
        assert "is not a point group" in site.page(f"/cages/{table}?point_group=round").text


@pytest.mark.parametrize("key", ["c", "cube", "999999", "czzzz", "%00"])
def test_the_comparison_speaks_of_no_command(site, key):
    (problem,) = site.json(f"/cages/-/compare.json?cage={key}", status=404)["problems"]
    assert ("Several cages" if key == "c" else "No stored cage") in problem
    assert "--" not in problem and "`" not in problem
