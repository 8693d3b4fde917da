"""Selection by environments, rings and fits, against the same choice made cage by cage."""

import json
import operator
import random
import shutil
import sqlite3
from contextlib import closing

import pytest

from cage_catalog import Catalogue, CatalogueError, InputError, Motif, load_base, remove
from cage_catalog.model.geometry import Geometry
from cage_catalog.model.mixture import Component, Mixture
from cage_catalog.selection import isomers
from cage_catalog.store.fits import FitRow, write_fits
from cage_catalog.store.mixtures import set_state, write_mixtures
from cage_catalog.store.writing import open_writable, transaction
from cage_ingest import ingest

pytestmark = pytest.mark.filterwarnings("ignore::cage_catalog.CageWarning")

BASE = load_base("X(a,a,a,a) L(-a:x,-a:y)", "XL")


def mixture(name, **fields):
    def component(motif):
        points = ((1.0, 0.0, 0.0),) * motif.degree
        return Component((Geometry(points, points),))

    return Mixture(name, BASE, tuple(map(component, BASE.motifs)), **fields)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    """Labelled and handed cages. Most of the first have a fit to `m`, with made-up figures."""
    path = tmp_path_factory.mktemp("isomers") / "cages.db"
    ingest(path, BASE, [3, 6, 9])
    ingest(path, "X(a,a,a,a) L(-a,+-b,+-c) R(-a,+-c,+-b)", 5, name="handed")
    rng = random.Random(1)
    with open_writable(path) as connection, transaction(connection):
        stored = write_mixtures(connection, [mixture("m")], named=True)
        steps = [mixture(f"bend {angle}", scan="bend", angle=angle) for angle in (60.0, 90.0)]
        stored += write_mixtures(connection, steps, named=True)
        ids = [row[0] for row in connection.execute("SELECT id FROM cages WHERE base = 'XL'")]
        for each in stored:
            set_state(connection, each, "finished", "")
            for cage in rng.sample(ids, len(ids) * 3 // 4):
                figures = [rng.randrange(20) + 0.004 for _ in range(4)]
                failed = rng.random() < 0.1
                write_fits(connection, [FitRow(each.id, cage, *([] if failed else figures))])
    return path


@pytest.fixture
def catalogue(path):
    with Catalogue(path) as opened:
        yield opened


@pytest.fixture(scope="module")
def cages(path):
    with Catalogue(path) as opened:
        return list(opened.select())


@pytest.fixture(scope="module")
def fits(path):
    with Catalogue(path) as opened:
        rows = opened.query("SELECT * FROM fits WHERE mixture = 1 AND score IS NOT NULL")
        return {row["cage"]: row for row in rows}


def count(cage, motif):
    return cage.environments[motif].count if motif in cage.formula else 0


def rings(cage):
    return {ring.arrangement or " ".join(ring.neighbours) for ring in cage.rings if ring.hub == "X"}


CASES = [
    *(({"environments": {"L": n}}, lambda c, _, n=n: count(c, "L") == n) for n in (1, 2, 3, 6)),
    ({"environments": {"R": range(2)}}, lambda c, _: count(c, "R") <= 1),
    ({"environments": 1}, lambda c, _: all(count(c, motif) == 1 for motif in c.formula)),
    ({"environments": "L=2-3, X=2"}, lambda c, _: count(c, "L") in (2, 3) and count(c, "X") == 2),
    ({"ring": "cis"}, lambda c, _: rings(c) == {"cis"}),
    ({"ring": "X=cis,trans"}, lambda c, _: rings(c) <= {"cis", "trans"}),
    ({"ring": "L L L L"}, lambda c, _: "R" not in c.formula),
    (
        {"ring": "cis", "environments": "L=1"},
        lambda c, _: rings(c) == {"cis"} and count(c, "L") == 1,
    ),
    (
        {"name": "Pd3L6", "environments": "L=3"},
        lambda c, _: "M3L6" in c.names and count(c, "L") == 3,
    ),
    ({"mixture": "m"}, lambda c, fit: fit),
    ({"mixture": 1, "max_strain": 5}, lambda c, fit: fit and fit["strain"] < 5.5),
    ({"mixture": "m", "max_strain": 5.003}, lambda c, fit: fit and fit["strain"] < 5),
    ({"mixture": "m", "max_score": "3"}, lambda c, fit: fit and fit["score"] < 3.5),
    (
        {"mixture": "m", "min_cavity": 4, "max_cavity": "12 Å", "min_window": 2, "max_window": 9},
        lambda c, fit: fit and 4 < fit["cavity"] < 12.5 and 2 < fit["window"] < 9.5,
    ),
    ({"mixture": "m", "ring": "cis"}, lambda c, fit: fit and rings(c) == {"cis"}),
    ({"mixture": "m", "name": "M*"}, lambda c, fit: fit and any(n[0] == "M" for n in c.names)),
]


def pareto_front(cages):
    points = {cage: (cage.sparsity or 0, cage.entrance, -cage.class_count) for cage in cages}
    rivals = set(points.values())
    return [
        cage
        for cage, point in points.items()
        if not any(other != point and all(map(operator.ge, other, point)) for other in rivals)
    ]


def one_of_each_pair(cages, scores):
    place = {(c.base, c.signature): (scores.get(c.id), c.signature) for c in cages}
    mine = [place[c.base, c.signature] for c in cages]
    pairs = zip(cages, mine, strict=True)
    return [c for c, own in pairs if own <= place.get((c.base, c.mirror_signature), own)]


@pytest.mark.parametrize(("filters", "passes"), CASES, ids=[str(case[0]) for case in CASES])
def test_filters_with_pareto_mirrors_limits_counts_and_sql(
    path, catalogue, cages, fits, filters, passes, monkeypatch
):
    monkeypatch.setattr(isomers, "_SIGNATURES_AT_ONCE", 37)
    matches = [cage for cage in cages if passes(cage, fits.get(cage.id))]
    assert matches
    scores = {cage: fit["score"] for cage, fit in fits.items()} if "mixture" in filters else {}
    for extra, expected in [
        ({}, matches),
        ({"pareto": True}, pareto_front(matches)),
        ({"mirror_once": True}, one_of_each_pair(matches, scores)),
        ({"pareto": True, "mirror_once": True}, one_of_each_pair(pareto_front(matches), scores)),
    ]:
        selection = catalogue.select(**filters, **extra)
        ids = [cage.id for cage in selection]
        assert sorted(ids) == sorted(cage.id for cage in expected), extra
        assert selection.count() == len(ids)
        with closing(sqlite3.connect(path)) as connection:
            assert [row[0] for row in connection.execute(selection.sql)] == ids
    assert [cage.id for cage in catalogue.select(**filters, **extra, limit=2)] == ids[:2]


def test_the_four_lanterns_are_told_apart(cli, path):
    def groups(*options):
        result = cli("select", path, "--base", "XL", "--name", "[Pd₂L₄]4+", "--json", *options)
        return {row["point_group"]: row["id"] for row in json.loads(result.stdout)}

    assert list(groups("--ring", "cis", "--environments", "L=1")) == ["C2h"]
    assert list(groups("--ring", "trans")) == ["D2d"]
    shown = {g: json.loads(cli("show", path, i, "--json").stdout) for g, i in groups().items()}
    assert {group: cage["environments"]["L"] for group, cage in shown.items()} == {
        "Cs": {"count": 3, "ratio": [2, 1, 1]},
        **{group: {"count": 1, "ratio": [1]} for group in ("C4v", "C2h", "D2d")},
    }
    assert "L: 3 (2:1:1); X: 2 (1:1)" in cli("show", path, groups()["Cs"]).stdout
    text = cli("show", path, groups()["C2h"]).stdout
    assert "2 X with L:x L:x L:y L:y (cis)" in text and "-a:y →" in text


def test_a_cage_without_symmetry_is_never_decoded(catalogue, monkeypatch):
    monkeypatch.delattr(isomers, "decode")
    assert catalogue.select(base="XL", point_group="C1", environments="L=6").count() > 100


@pytest.mark.parametrize(
    ("sort", "column", "sign"),
    [
        ("score", "score", 1),
        ("strain", "strain", 1),
        ("cavity", "cavity", -1),
        ("window:asc", "window", 1),
    ],
)
def test_fits_are_columns_and_sort_keys(cli, path, fits, sort, column, sign):
    options = ["--sort", sort] if sort else []
    rows = json.loads(cli("select", path, "--mixture", "m", "--json", *options).stdout)
    assert [sign * row[column] for row in rows] == sorted(sign * f[column] for f in fits.values())
    assert all(row[column] == fits[row["id"]][column] for row in rows)


@pytest.mark.parametrize("form", [["--all"], ["--csv"]])
def test_a_list_of_fits_pipes_into_other_commands(cli, path, fits, form):
    listed = cli("select", path, "--mixture", "m", *form).stdout
    assert "cavity" in listed.splitlines()[0]
    exported = json.loads(cli("export", path, "-", "-f", "json", input=listed).stdout)
    assert {row["id"] for row in exported} == set(fits)


def test_show_and_bases_list_fits_and_mixtures(cli, path, catalogue, fits):
    cage, fit = next(iter(fits.items()))
    shown = json.loads(cli("show", path, cage, "--json").stdout)["fits"][0]
    assert shown["mixture"] == "m" and "chance" in shown
    assert all(shown[key] == fit[key] for key in ("strain", "score", "cavity", "window"))
    assert catalogue.fits(catalogue.cage(cage))[0].strain == fit["strain"]
    assert f"{fit['cavity']:.2f}" in cli("show", path, cage).stdout
    listing = cli("bases", path).stdout
    assert "L(-a:x,-a:y)" in listing
    assert "Mixture 1: m\nScan bend: 2 mixtures, bend 60.0 to bend 90.0\n" in listing


@pytest.mark.parametrize(
    ("filters", "message"),
    [
        ({"environments": "Q=1"}, "no motif 'Q'"),
        *(({"environments": v}, "does not count") for v in ("L", "L=3-1", "L=1,L=2", "", True)),
        ({"ring": "cys"}, "Did you mean cis"),
        ({"mixture": "n"}, "no mixture has the name"),
        ({"mixture": "bend"}, "is a scan"),
        ({"mixture": "m", "base": "handed"}, "is of base XL"),
        ({"mixture": "m", "max_strain": "low"}, "max-strain must be a number"),
        ({"sort": "cavity"}, "name one with --mixture"),
    ],
)
def test_bad_values_are_named(catalogue, filters, message):
    with pytest.raises((InputError, CatalogueError), match=message):
        catalogue.select(**filters)


def test_a_base_is_found_by_its_motifs(catalogue):
    renamed = load_base(BASE.notation, "other name")
    assert catalogue.select(base=renamed).count() == catalogue.select(base="XL").count()
    with pytest.raises(CatalogueError, match="no base with the motifs"):
        catalogue.select(base=type(BASE)("XL", (Motif("X", ("+-a",) * 4),)))


def test_fits_go_with_their_cages_or_their_mixture(cli, path, tmp_path, cages, fits):
    copy = shutil.copy(path, tmp_path)

    def left():
        with closing(sqlite3.connect(copy)) as connection:
            assert connection.execute("PRAGMA foreign_key_check").fetchall() == []
            tables = ("mixtures", "fits WHERE score IS NOT NULL", "cages")
            return [connection.execute(f"SELECT count(*) FROM {t}").fetchone()[0] for t in tables]

    refused = cli("remove", copy, "XL", "--mixture", "m", "--yes")
    assert refused.exit_code == 2 and "either a BASE" in refused.stderr
    assert "2 mixtures, bend 60.0 to" in cli("remove", copy, "--mixture", "bend", input="y").stderr
    assert left() == [1, len(fits), len(cages)]
    with Catalogue(copy) as catalogue:  # the only mixture need not be named
        assert catalogue.select(sort="strain").count() == len(fits)
    gone = {cage.id for cage in cages if cage.size == 9}
    assert remove(copy, BASE, 9).fits == len(gone & set(fits))
    assert left() == [1, len(set(fits) - gone), len(cages) - len(gone)]
    assert remove(copy, "XL").mixtures == ("m",)
    assert left()[:2] == [0, 0]


@pytest.mark.parametrize("table", ["profiles SET formula", "cages SET signature"])
def test_a_damaged_row_is_reported(cli, path, tmp_path, table):
    copy = shutil.copy(path, tmp_path)
    with closing(sqlite3.connect(copy)) as connection, connection:
        connection.execute(f"UPDATE {table} = 'x' || id")
    result = cli("select", copy, "--ring", "cis")
    assert result.exit_code == 1 and "damaged" in result.stderr
