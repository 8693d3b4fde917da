import json
import sqlite3
from contextlib import closing

import pytest

import stored
from cage_catalog import CatalogueError
from cage_catalog.store.writing import open_writable
from cage_ingest import ingest
from cage_ingest.peel import shards
from cage_ingest.problem.certificate import CertificateError

COVERAGE = "SELECT status, complete_for, cages FROM coverage"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "cages.db"


def test_the_command_ends_with_a_summary(cli, path):
    result = cli("ingest", path, "jvv", "--size", "3-9")
    assert [line.split() for line in result.stdout.splitlines()[2:]] == [
        ["JVV", "3", "2", "2", "2", "complete"],
        ["JVV", "6", "19", "19", "1", "complete"],
        ["JVV", "9", "236", "236", "2/3", "complete"],
    ]
    assert f"cages serve {path}" in result.stderr


def test_a_row_has_the_documented_spelling(path):
    ingest(path, "XI", 18, best=1)
    columns = (
        "formula, sparsity, faces, face_count, largest_face, entrance, chiral, mirror_signature"
    )
    assert stored.rows(path, f"SELECT {columns}, class_count, symmetry_order FROM cages") == [
        ('{"I":12,"X":6}', 2 / 3, '{"6":8}', 8, 6, 0.0, 0, None, 2, 24)
    ]


def test_running_again_changes_nothing(cli, path):
    ingest(path, "JVV", "3-9")
    before = stored.contents(path)
    again = json.loads(cli("ingest", path, "JVV", "--size", 9, "--json").stdout)
    assert [(size["cages"], size["added"]) for size in again] == [(236, 0)]
    assert stored.contents(path) == before


def test_a_finished_catalogue_is_one_plain_file(path):
    ingest(path, "YI", 10)
    assert list(path.parent.iterdir()) == [path]
    assert stored.rows(path, "PRAGMA journal_mode") == [("delete",)]


@pytest.mark.parametrize(
    ("base", "options", "message"),
    [
        ("YI", [7], "has a partner for every port. Nearest sizes that work: 5, 10."),
        ("A(a) B(-a)", [4], "hangs together in one piece. Nearest sizes that work: 2."),
        ("X(a,b,-a,-b)", [3], "cannot close on a sphere without crossing. No size nearby works."),
        ("YI", [10, "--min-sparsity", 1], "has cages at size 10, but none passes the filters"),
        ("YI", [10, "--method", "path"], "none has a Hamiltonian path: try --metamotifs"),
    ],
)
def test_a_size_with_no_cage_is_explained(cli, path, base, options, message):
    result = cli("ingest", path, base, "--size", *options)
    assert result.exit_code == 0
    assert message in result.stderr


def test_a_name_that_is_taken_is_refused(path):
    ingest(path, "YI", 5)
    before = stored.contents(path)
    with pytest.raises(CatalogueError, match="taken by a different base"):
        ingest(path, "XI", 6, name="YI")
    assert stored.contents(path) == before
    assert ingest(path, "I(-a,-a) Y(a,a,a)", 5, name="YI")[0].added == 0


def test_coverage_follows_the_runs(path):
    ingest(path, "XI", 18, min_sparsity="4/9")
    assert stored.rows(path, COVERAGE) == [("filtered", "sparsity ≥ 4/9", 116)]
    assert ingest(path, "XI", 18, best=2)[0].cages == 2
    assert stored.rows(path, "SELECT count(*) FROM runs") == [(1,)]
    assert ingest(path, "XI", 18)[0].added == 1070 - 116
    assert stored.rows(path, COVERAGE) == [("complete", None, 1070)]


def test_asking_for_more_than_there_are_completes_the_size(path):
    ingest(path, "YI", 10, best=100)
    assert stored.rows(path, COVERAGE) == [("complete", None, 6)]


def test_rows_and_ids_do_not_depend_on_workers_or_shards(tmp_path, monkeypatch):
    def run(name, workers):
        ingest(tmp_path / name, "JVV", 12, workers=workers)
        ingest(tmp_path / name, "XI", 24, best=30, workers=workers)
        return stored.contents(tmp_path / name)

    alone = run("alone.db", 1)
    monkeypatch.setattr(shards, "ROOTED_PER_SHARD", 300)
    monkeypatch.setattr(shards, "CELLS_PER_CALL", 1000)
    assert run("many.db", 5) == alone


def test_a_lost_cage_breaks_the_certificate(path, monkeypatch):
    describe = shards.describe

    def lossy(base, size, maps, count):
        return describe(base, size, maps, count - (size > 1))

    monkeypatch.setattr(shards, "describe", lossy)
    with pytest.raises(CertificateError, match="does not hold"):
        ingest(path, "JVV", 9)
    assert stored.rows(path, "SELECT status FROM coverage") == [("unfinished",)]


def test_an_open_reader_neither_blocks_an_ingest_nor_leaves_the_file_partial(path, tmp_path):
    ingest(path, "YI", 5)
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as reader:
        with open_writable(path):
            assert reader.execute("SELECT count(*) FROM cages").fetchall() == [(2,)]
        ingest(path, "YI", 10)
        (tmp_path / "copy.db").write_bytes(path.read_bytes())
    assert stored.rows(tmp_path / "copy.db", "SELECT count(*) FROM cages") == [(8,)]
