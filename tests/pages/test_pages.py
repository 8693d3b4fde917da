import io
from fractions import Fraction
from urllib.parse import urlencode
from xml.etree import ElementTree

import networkx
import pytest
from datasette.utils import tilde_encode

from cage_catalog.exports.formats import FORMATS
from cage_catalog.model.signature import encode
from cage_catalog.parsing.load import load_base
from cage_catalog.store.writing import open_writable
from cage_ingest import generate, ingest


def address(row):
    return f"/cages/-/cage/{tilde_encode(row['base'])}/{row['signature']}"


@pytest.fixture(scope="module")
def tetrahedron(sql):
    return sql("select * from cages where base = 'YI' and size = 10 and point_group = 'Td'")[0]


@pytest.mark.parametrize("home", ["/", "/cages"])
def test_home_shows_bases_sizes_and_pictures(site, sql, tetrahedron, home):
    page = site.page(home)
    assert f"{sql('select count(*) from cages')[0][0]:,} cages" in page.text
    assert "complete for sparsity ≥ 2/5" in page.text
    assert len(page.values("class", "motif-drawing")) == len(sql("select * from motifs"))
    assert f"{address(tetrahedron)}/thumbnail.svg" in page.values("src")
    sizes = page.values("aria-label", " of size ")
    assert len(sizes) == len(sql("select distinct base, size from cages"))
    assert "236 cages of size 9" in sizes


def test_an_empty_catalogue_says_what_to_run_and_then_shows_it(open_site, tmp_path):
    file = tmp_path / "new one.db"
    with open_writable(file):
        site = open_site(file)
    assert "cages ingest 'new one.db' YI" in site.page("/").text
    for page in ("cages", "pareto_front", "-/compare", "-/find?q=c"):
        site.get(f"/new+one/{page}")
    ingest(file, "YI", [5], workers=1)
    assert "No cages yet" not in site.page("/").text


def test_markup_in_names_and_descriptions_stays_text(site, sql, odd_base):
    name, markup = odd_base
    cage = sql("select * from cages where base = ? and size = 2", name)[0]
    query = urlencode({"sql": "select base, signature from cages where size = 1"})
    described = ("/", "/cages", f"/cages/-/base/{tilde_encode(name)}")
    others = (address(cage), address(cage) + "x", f"/cages?{query}", "/cages/most_symmetric")
    for page in (*described, *others, f"/cages/cages?{urlencode({'base': name})}"):
        html = site.request(page).text
        assert "<script>alert" not in html and "<i>" not in html and "&lt;i&gt;" in html
    assert all(markup in site.page(page).text for page in described)


def test_the_page_of_a_cage(site, sql, tetrahedron):
    page = site.page(address(tetrahedron))
    total = sql("select count(*) from cages where base = 'YI' and size = 10")[0][0]
    for text in ("Y₄I₆", "Tri4Di6", f"no. 1 of {total}", "Achiral"):
        assert text in page.text
    assert set(page.values("data-layer")) >= {"face", "cut", "ports", "classes"}
    assert "Y₄I₆" in site.page(f"/cages/cages/{tetrahedron['id']}").text


def test_the_json_twin_agrees_with_the_table(site, sql):
    for row in sql("select * from cages where id % 41 = 0 and size < 10 or size = 1"):
        twin = site.json(address(row) + ".json")
        same = "from cages where base = ? and size = ?"
        (better,) = sql(f"select count(*) {same} and sparsity > ?", *row[1:3], row["sparsity"])
        assert twin["rank"] == better[0] + 1
        assert all(twin[key] == row[key] for key in ("id", "sparsity", "mirror_signature"))
        cut = twin["sparsest_cut"]
        assert (cut and len(cut["bonds"]) / len(cut["side"])) == row["sparsity"]
        motifs = site.json(address(row) + "/scene.json")["motifs"]
        assert len(motifs) == row["size"] and {"colour", "label", "ink"} <= {*motifs[0]["class"]}
        site.get(twin["url"])


def test_a_chiral_cage_stands_beside_its_mirror_image(site, sql):
    for row in sql("select * from cages where mirror_signature not null group by base"):
        page = site.page(address(row))
        assert len(page.values("class", "cage-drawing")) == 2
        assert page.values("href", row["mirror_signature"])
    lone = sql("select * from cages where chiral and mirror_signature is null")[0]
    assert "lacks a motif for its mirror image" in site.page(address(lone)).text


def test_downloads_are_what_cages_export_writes(site, cli, path, tetrahedron, tmp_path):
    links = site.page(address(tetrahedron)).values("href", "/download/")
    assert [link.rsplit("/", 1)[1] for link in links] == list(FORMATS)
    for name, link in zip(FORMATS, links, strict=True):
        file = tmp_path / name
        assert cli("export", path, tetrahedron["id"], "--format", name, "-o", file).exit_code == 0
        response = site.get(link)
        assert response.content == file.read_bytes()
        assert response.headers["content-disposition"].startswith('attachment; filename="YI-c')
    graph = networkx.read_graphml(io.BytesIO(site.get(links[0][:-4] + "graphml").content))
    assert (len(graph), graph.number_of_edges()) == (10, 12)


def test_a_thumbnail_is_svg(site, tetrahedron):
    response = site.get(address(tetrahedron) + "/thumbnail.svg")
    assert response.headers["content-type"] == "image/svg+xml"
    assert len(ElementTree.fromstring(response.text).findall(".//{*}circle")) == 10


def test_a_missing_cage_gets_a_helpful_404(site, tetrahedron):
    signature = tetrahedron["signature"]
    unstored = encode(next(iter(generate(load_base("YI"), 25))).map)
    flimsy = next(c for c in generate("JVV", 12) if c.sparsity < Fraction(2, 5)).signature
    for tail, hint in {
        f"cage/YI/{signature[:-2]}": f"Did you mean YI {signature}",
        f"cage/XI/{signature}": f"Did you mean YI {signature}",
        "cage/YI/%3Cb%3E.png": "is not a signature of base YI",
        f"cage/YI/{unstored}": "at size 25, but that size has not been ingested",
        f"cage/JVV/{flimsy}": "that size is filtered",
        f"cage/ZZ/{signature}": "has no base ZZ",
        f"cage/YI/{signature}/download/pdf": "can be downloaded as json",
        f"cage/YI/{unstored}/thumbnail.svg": "so large",
        "base/ZZ": "JVV",
    }.items():
        assert hint in site.page(f"/cages/-/{tail}", status=404).text
    assert "not a signature" in site.json("/cages/-/cage/YI/x.json", status=404)["error"]
    assert "no cage has the id" in site.page("/cages/cages/99999999", status=404).text


@pytest.mark.parametrize("size", ["", "15"])
def test_each_mark_of_a_plot_leads_to_its_cages(site, sql, size):
    links = site.page(f"/cages/-/base/YI?size={size}").values("href", "sparsity=")
    twin = site.json(f"/cages/-/base/YI.json?size={size}")
    total = sql("select count(*) from cages where base = 'YI' and ? in ('', size || '')", size)[0][
        0
    ]
    for plot in ("by_sparsity", "by_sparsity_and_entrance"):
        assert sum(mark["cages"] for mark in twin[plot]) == total
        for mark in twin[plot][::5]:
            filters = {"base": "YI", "size": size or None, **mark, "cages": None}
            query = urlencode({key: value for key, value in filters.items() if value is not None})
            assert f"/cages/cages?{query}&_view=gallery" in links
            found = site.json(f"/cages/cages.json?{query}&_size=0")
            assert found["filtered_table_rows_count"] == mark["cages"]


def test_comparing_cages(site, sql, odd_base, tetrahedron):
    odd = sql("select * from cages where base = ?", odd_base[0])[0]
    keys = [f"{odd['base']}/{odd['signature']}", tetrahedron["id"], "YI/cnope", tetrahedron["id"]]
    query = urlencode({"cage": keys}, doseq=True)
    page = site.page(f"/cages/-/compare?{query}")
    assert len(page.values("class", "cage-drawing")) == 2 and "is not a signature" in page.text
    twin = site.json(f"/cages/-/compare.json?{query}")
    assert [cage["id"] for cage in twin["cages"]] == [odd["id"], tetrahedron["id"]]
    many = urlencode({"cage": range(1, 9)}, doseq=True)
    assert "first 6 of 8" in site.page(f"/cages/-/compare?{many}").text


def test_finding_a_cage(site, tetrahedron):
    for text in (tetrahedron["id"], tetrahedron["signature"].upper()):
        found = site.get(f"/cages/-/find?q={text}", status=302)
        assert found.headers["location"] == address(tetrahedron)
    assert address(tetrahedron) in site.page("/cages/-/find?q=tri4").values("href")
    assert "No stored cage" in site.page("/cages/-/find?q=%25").text


@pytest.mark.parametrize("columns", ["base, signature", "signature as s, base as b", "signature"])
def test_any_query_draws_its_cages(site, tetrahedron, columns):
    query = urlencode({"sql": f"select {columns} from cages where id = {tetrahedron['id']}"})
    assert site.page(f"/cages?{query}").values("src", "thumbnail") == [
        f"{address(tetrahedron)}/thumbnail.svg"
    ]


def test_cells_that_only_look_like_ours_are_left_alone(site):
    columns = (
        "'YI' base, 'c1234567' signature, 0.123456789 sparsity, '[' faces, 7 formula, 2 chiral"
    )
    page = site.page(f"/cages?{urlencode({'sql': f'select {columns}'})}")
    assert not page.values("class", "spelt") and not page.values("src", "thumbnail")


def test_sql_functions_spell_values(site):
    query = (
        """select sparsity_text(2.0 / 3), faces_text('{"4":2,"6":4}'), point_group_text('C3v')"""
    )
    rows = site.json(f"/cages.json?{urlencode({'sql': query})}")["rows"]
    assert rows == [["2/3", "4²6⁴", "C₃ᵥ"]]
