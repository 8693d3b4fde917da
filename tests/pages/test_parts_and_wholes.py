"""No page lets a part pass for the whole. In the catalogue, JVV at size 12 is filtered."""

import csv
import io
import os
import shutil
from urllib.parse import urlencode

import pytest

from cage_ingest import ingest
from datasette_cages.server import application

FILTERED = "JVV at 12: filtered complete for sparsity ≥ 2/5"


def query(sql, **params):
    return f"?{urlencode({'sql': sql, **params})}"


@pytest.mark.parametrize(
    "address, warns",
    [
        ("/cages?base=JVV&size=12&sparsity__lt=2/5", True),
        ("/cages?size__gte=10&point_group=Ih", True),
        ("/cages?_where=0", True),
        ("/cages?formula=J=4,V1=4,V2=4&sparsity__lt=2/5", True),
        ("/cages?_formula=J=4&sparsity__lt=2/5", True),
        ("/cages?_name=M4L8", True),
        ("/cages?base=YI", False),
        ("/cages?size__lt=12", False),
        ("/cages?formula=J=3,V1=3,V2=3", False),
        ("/cages?_formula=Y=4", False),
        ("/cages?_name=Tri4Di6", False),
        ("/cages?id=1", False),
        ("/profiles?base=JVV&sparsity__lt=1/100", True),
        ("/cage_faces?size=12&face_size=1", True),
        ("/named_cages?base=YI", False),
        ("/names?base=JVV&name=cube", True),
        ("/bases", False),
        ("/most_symmetric?base=JVV&min_sparsity=9", True),
        ("/most_symmetric?size=9", False),
        ("/-/base/JVV?size=12", True),
        ("/-/find?q=czzzzzz", True),
        ("/-/find?q=C60", False),
        (query("select * from cages where base = 'JVV' and size = 12 and sparsity < 0.4"), True),
        (query("select count(*) from named_cages"), True),
        (query("select 1 from cages where size = :n and 0", n=12), True),
        (query("select 1 from cages where size = :n and 0", n=9), False),
        (query("select 1 from cages where base = 'YI' limit 1"), False),
        (query("select 1 from cages where 0 and size between 3 and 9 order by 1"), False),
        (query("select 1 from cages where size = 9 or size = 12 limit 1"), True),
        (query("select 1 from cages where size = 9 + 3 limit 1"), True),
        (query("select 1 from cages where not (1 and size = 9 and 1) limit 1"), True),
        (query("select 1 from cages where 1 -- and size = 9\nlimit 1"), True),
        (query("select 1 from cages where faces = ' and size = 9 and '"), True),
        (query("select count(*) filter (where size = 9 and 1) from cages"), True),
        (query("select 1 from cages where size = 1 union select 2 from cages"), True),
        (query("select name as cages from bases"), False),
    ],
)
def test_the_notice_follows_the_question(site, address, warns):
    joiner = "&" if "?" in address else "?"
    assert (FILTERED in site.page(f"/cages{address}{joiner}_size=1").text) == warns


def test_a_size_that_was_never_ingested_is_named(site):
    for address in (
        "cages?base=jvv&size=99",
        "most_symmetric?base=JVV&size=99",
        "-/base/JVV?size=99",
    ):
        assert "JVV at 99: not ingested" in site.page(f"/cages/{address}").text
    assert "Any base at 99: not ingested" in site.page("/cages/cages?size=5,99").text


@pytest.mark.parametrize("text", ["csn", "CSN", "di", "c"])
def test_a_search_counts_its_matches_and_leads_to_them_all(site, sql, text):
    rows = sql(
        "select id from cages where signature like ?1 || '%' or (base, signature) in "
        "(select base, signature from names where name like '%' || ?1 || '%')",
        text,
    )
    page = site.page(f"/cages/-/find?q={text}")
    assert f"{len(rows):,} matches" in page.text and len(rows) > 8
    assert len(page.values("src", "thumbnail")) == min(len(rows), 60)
    (link,) = page.values("href", "_find=")
    assert f"{len(rows):,} cages" in site.page(link).text


@pytest.mark.parametrize("table", ["cages", "cage_motifs", "most_symmetric"])
def test_the_first_csv_on_a_page_is_the_whole(site, sql, table):
    page = site.page(f"/cages/{table}?base=JVV")
    rows = csv.DictReader(io.StringIO(site.get(page.values("href", ".csv")[0]).text))
    source = "cages" if table == "most_symmetric" else table
    assert len(list(rows)) == len(sql(f"select 1 from {source} where base = 'JVV'")) > 1000


def test_the_csv_of_one_page_says_so_and_holds_that_page(site):
    token = site.json("/cages/cages.json?base=JVV&_size=7")["next"]
    second = site.page(f"/cages/cages?base=JVV&_size=7&_next={token}")
    assert "Only the 7 on this page: CSV" in second.text
    rows = csv.DictReader(io.StringIO(site.get(second.values("href", ".csv")[1]).text))
    pictures = [f"/cages/-/cage/JVV/{row['signature']}/thumbnail.svg" for row in rows]
    assert pictures == second.values("src", "thumbnail")


@pytest.mark.parametrize("served", ["by cages serve", "by datasette"])
def test_a_file_that_is_made_anew_is_opened_anew(open_site, tmp_path, served):
    file = tmp_path / "cages.db"
    ingest(file, "YI", [5], workers=1)
    site = open_site(datasette=application(file)) if "serve" in served else open_site(file)

    def bases():
        pages = [site.json("/cages/cages.json") for _ in range(4)]  # on each connection
        return {
            base["value"] for page in pages for base in page["facet_results"]["base"]["results"]
        }

    assert bases() == {"YI"}
    ingest(file, "YI", "10-20", workers=1)  # with the site reading, this can leave side files
    assert bases() == {"YI"}
    os.remove(file)
    ingest(file, "XI", [6], workers=1)
    assert bases() == {"XI"}

    os.remove(file)
    for address in ("/", "/cages/cages", "/cages.json"):
        assert "was deleted" in site.get(address, status=503).text
    file.write_text("notes, long enough to be taken for the header of a database")
    site.get("/cages", status=503)
    os.remove(file)
    ingest(file, "JVV", [3], workers=1)
    assert bases() == {"JVV"} and "JVV" in site.page("/").text

    ingest(tmp_path / "other.db", "YI", [5], workers=1)
    shutil.copy(tmp_path / "other.db", file)
    assert bases() == {"YI"}
