"""`predict` and `fit`, as functions and as commands."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from cage_catalog import Catalogue, remove
from cage_catalog.errors import CatalogueError
from cage_catalog.model.mixture import forms_of, placed_blocks
from cage_catalog.store.fits import fits_of, shortlist, unpack_poses
from cage_catalog.store.mixtures import find_mixture, mixture_rows, read_scan
from cage_catalog.strain.fitting import fit_cage
from cage_ingest import fit, ingest, predict, verify
from cage_ingest.audit.fits import strain_of
from cage_ingest.prediction import fitting

PALLADIUM = {"span": {"I": 10, "X": 2.828}}
SMALL = {"sizes": "3-18", **PALLADIUM}
TRIALDEHYDE = "O=Cc1cc(C=O)cc(C=O)c1"


def sql(path, query, *values):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(query, values).fetchall()


def every_fit(path):
    return sql(
        path,
        "SELECT name, signature, strain, score, cavity, window, poses FROM fits "
        "JOIN cages ON cages.id = cage JOIN mixtures ON mixtures.id = mixture ORDER BY 1, 2",
    )


def test_blocks_that_close_no_ring_are_not_said_to_collapse(tmp_path):
    (result,) = predict(tmp_path / "new.db", TRIALDEHYDE, "CN", sizes="2-6")
    assert not result.shortlist and "no plausible cage" in result.verdict


WINNERS = {0: "M2L4", 90: "M6L12", 120: "M12L24", 127: "M12L24", 135: "M24L48", 143: "M24L48"}


@pytest.mark.parametrize("candidates", [300, pytest.param(None, marks=pytest.mark.slow)])
def test_first_place_follows_the_bend(tmp_path, candidates):
    for bend, name in WINNERS.items():
        (result,) = predict(
            tmp_path / "new.db", "XI", angle={"I": bend}, candidates=candidates, **PALLADIUM
        )
        assert name in result.shortlist[0].cage.names, bend
        assert result.verdict is None
    assert sql(tmp_path / "new.db", "SELECT max(size) FROM cages") > [(89,)]
    assert sql(tmp_path / "new.db", "SELECT count(*) FROM cages") <= [(candidates or 3000,)]


def test_a_shortlist_has_each_formula_before_any_isomer_and_mirror_pairs_once(path):
    (result,) = predict(path, "XI", angle={"I": 100}, limit=1000, sizes="3-21")
    cages = [each.cage for each in result.shortlist]
    formulas = len({cage.size for cage in cages})
    assert len({cage.size for cage in cages[:formulas]}) == formulas < len(cages)
    for part in (result.shortlist[:formulas], result.shortlist[formulas:]):  # as given by angles
        assert [each.score for each in part] == sorted(each.score for each in part)
    partners = {cage.mirror_signature for cage in cages if cage.chiral}
    assert partners and not partners & {cage.signature for cage in cages}
    ((fitted,),) = sql(path, "SELECT count(strain) FROM fits")
    assert len(cages) + len(partners) == fitted
    for each in result.shortlist:
        assert each.score == pytest.approx(each.strain**2 - 5800 / len(each.cage.map.bonds))


def test_the_credit_decides_between_small_and_unstrained(path):
    def winner(**options):
        return predict(path, "XI", angle={"I": 82}, **SMALL, **options)[0].shortlist[0].cage.size

    assert (winner(credit=0), winner(credit="1e5")) == (18, 6)


def test_a_run_repeats_exactly_and_resumes(path, tmp_path, monkeypatch):
    options = {"angle": {"I": 100}, "sizes": "3-24"}
    predict(path, "XI", workers=1, **options)
    written, write_fits = [], fitting.write_fits

    def interrupt(connection, rows):
        if len(written) == 3:
            raise KeyboardInterrupt
        written.append(rows)
        write_fits(connection, rows)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(fitting, "write_fits", interrupt)
        predict(tmp_path / "new.db", "XI", workers=3, **options)
    kept = len(every_fit(tmp_path / "new.db"))
    assert 0 < kept < len(every_fit(path))
    written[:] = [[]] * 4
    monkeypatch.setattr(fitting, "write_fits", interrupt)
    predict(tmp_path / "new.db", "XI", workers=3, **options)
    assert every_fit(tmp_path / "new.db") == every_fit(path)
    assert sum(map(len, written)) == len(every_fit(path)) - kept


def test_a_narrower_run_ranks_only_its_own_candidates(path):
    predict(path, "XI", angle={"I": 90}, **SMALL)
    (result,) = predict(path, "XI", angle={"I": 90}, **SMALL | {"sizes": "3-12"})
    assert max(each.cage.size for each in result.shortlist) == 12
    assert "3-18" in result.mixture.covered and "3-18" not in result.covered


def test_a_scan_agrees_with_single_mixtures_and_has_every_shape(path):
    scan = predict(path, "XI", angle={"I": "0..90:30"}, limit=1000, name="bends", **SMALL)
    assert [step.shortlist[0].cage.size for step in scan] == [6, 6, 9, 18]
    (single,) = predict(path, "XI", angle={"I": 90}, limit=1000, **SMALL)
    assert [(f.cage, f.strain) for f in single.shortlist] == [
        (f.cage, f.strain) for f in scan[-1].shortlist
    ]
    with closing(sqlite3.connect(path)) as connection, Catalogue(path) as catalogue:
        steps = read_scan(connection, "bends")
        assert steps == [step.mixture for step in scan]
        assert find_mixture(connection, "bends at 30") == steps[1]
        query = "SELECT cage, strain, poses FROM fits WHERE mixture = ? AND strain IS NOT NULL"
        for number, strain, blob in connection.execute(query, [steps[-1].id]):
            cage, forms = catalogue.cage(number).map, forms_of(steps[-1])
            poses = unpack_poses(blob, steps[-1], cage.motifs) or fit_cage(cage, forms).poses
            blocks = placed_blocks(cage, forms, poses)
            assert strain_of(cage, blocks) == pytest.approx(strain, abs=0.01)
        assert len(fits_of(connection, scan[0].shortlist[0].cage)) == 5
    assert verify(path, base="XI").faults == ()


def test_mixtures_share_a_base_and_overwrite_nothing(tmp_path):
    path = tmp_path / "new.db"
    ingest(path, "imine", 5)
    motifs = sql(path, "SELECT * FROM motifs")
    predict(path, "imine", smiles={"I": "NCCCN"}, sizes="5-10")
    predict(path, "YI", angle={"I": 70}, sizes="5-10")
    assert sql(path, "SELECT * FROM motifs") == motifs
    results = [predict(path, TRIALDEHYDE, amine, sizes="5-10")[0] for amine in ("NCCN", "NCCCN")]
    assert len(sql(path, "SELECT * FROM bases")) == 2
    with closing(sqlite3.connect(path)) as connection:
        mixtures = [find_mixture(connection, row["id"]) for row in mixture_rows(connection, "")]
        assert [m.base.motifs[1].smiles for m in mixtures[2:]] == ["NCCN", "NCCCN"]
        for mixture, result in zip(mixtures[2:], results, strict=True):
            assert tuple(shortlist(connection, mixture, isomers=False)) == result.shortlist


def test_a_changed_base_file_gets_new_fits(path, tmp_path):
    file, results = tmp_path / "mine.json", []
    for bend in (0, 90, 0):
        motifs = {"X": {"ports": ["a"] * 4}, "I": {"ports": ["-a"] * 2, "angle": bend}}
        file.write_text(json.dumps({"motifs": motifs}))
        results += predict(path, file, sizes="3-18")
    assert [(r.mixture.name, r.shortlist[0].cage.size) for r in results] == [
        *(("mine", 6), ("mine (2)", 18), ("mine", 6))
    ]
    with pytest.raises(CatalogueError, match="is taken"):
        predict(path, "XI", angle={"I": 50}, name="mine")


def test_removed_cages_take_their_fits_with_them(path):
    predict(path, "XI", angle={"I": 90}, **SMALL)
    before = every_fit(path)
    remove(path, "XI", 18)
    assert verify(path, base="XI").faults == () and len(every_fit(path)) < len(before)
    predict(path, "XI", angle={"I": 90}, **SMALL)
    assert every_fit(path) == before
    remove(path, "XI")
    assert sql(path, "SELECT * FROM mixtures") == sql(path, "SELECT * FROM fits") == []


@pytest.mark.parametrize(
    "change",
    [
        "fits SET strain = strain + 1, score = (strain + 1) * (strain + 1) - 5800 / 8.0",
        "fits SET score = 0",
        "fits SET cavity = 'wide'",
        "fits SET poses = x'00'",
        "fits SET poses = zeroblob(length(poses))",
        "fits SET cage = cage + 100000",
        "fits SET cage = 1",
        "fits SET mixture = 7",
        "mixtures SET geometries = '[]'",
        "mixtures SET blocks = x'ff'",
        "mixtures SET credit = 'much'",
        "mixtures SET base = 'gone'",
    ],
)
def test_verify_finds_damage(tmp_path, change):
    path = tmp_path / "new.db"
    ingest(path, "YI", 5)
    predict(path, "XI", angle={"I": 20}, sizes=6)
    assert verify(path).faults == ()
    sql(path, f"UPDATE {change}")
    assert {fault.table for fault in verify(path).faults} == {change.split()[0]}


def test_a_format_1_file_has_no_mixtures_until_it_is_written(tmp_path):
    path = tmp_path / "old.db"
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript((Path(__file__).parents[1] / "release/format-1.sql").read_text())
        assert mixture_rows(connection, "") == []
    assert predict(path, "XI", angle={"I": 0}, sizes="3-9")[0].shortlist[0].strain == 0
    assert verify(path).faults == ()


def test_the_command_prints_json_and_says_what_it_assumed(cli, path):
    result = cli("predict", path, "XI", "--angle", "I=90°", "--size", "3-18", "--json")
    rows = json.loads(result.stdout)
    assert rows[0]["formula"] == {"I": 12, "X": 6} and "M6L12" in rows[0]["names"]
    assert rows[0].keys() >= {"signature", "size", "strain", "score", "cavity", "window"}
    assert sorted(row["size"] for row in rows) == [6, 9, 12, 15, 18]
    assert "span 10 Å (assumed)" in result.stderr and "all at sizes 3-18" in result.stderr


def test_the_command_says_when_nothing_closes(cli, path):
    result = cli("predict", path, "XI", "--angle", "I=180", "--size", "3-18")
    assert "Nothing closes with little strain" in result.stdout and result.exit_code == 0


def test_fit_takes_a_pipe_and_keeps_cages_without_a_fit(cli, path):
    listed = cli("select", path, "--base", "XI", "--size", "12", "--limit", "100", "--csv").stdout
    result = cli("fit", path, "-", "--angle", "I=60", "--name", "sixty", "--json", input=listed)
    rows = json.loads(result.stdout)
    assert len(rows) == 33 and rows[0]["strain"] < 0.05 and rows[-1]["strain"] is None
    (again,) = fit(path, rows[0]["signature"], base="XI", mixture="sixty")
    assert again.shortlist[0].score == rows[0]["score"]
    assert len(sql(path, "SELECT * FROM fits")) == 33


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([TRIALDEHYDE, "NC(CN"], "NC(CN"),
        ([TRIALDEHYDE, "c1ccccc1"], "c1ccccc1"),
        (["XI", "--angle", "I=200"], "0° to 180°"),
        (["XI", "--angle", "X=100"], "0 to 90"),
        (["XI", "--angle", "X=60..100:10"], "0 to 90"),
        (["XI", "--angle", "Q=10"], "the motifs are"),
        (["XI", "--angle", "120"], "MOTIF=DEGREES"),
        (["XI", "--span", "I=0"], "impossible"),
        (["XI", "--angle", "I=0..20", "--angle", "X=0..20"], "one motif at a time"),
        (["XI", "--credit", "-1"], "credit"),
        (["XI", "--metal", "tetrahedral"], "have a SMILES"),
        (["XI", "--size", "4"], "no cage of these sizes"),
        (["XI", "--min-symmetry", "1", "--candidates", "20"], "too many candidates"),
        (["XI", "-o", "best.mol"], "no SMILES"),
        (["XI", "YI"], "either one base"),
        (["XJ"], "XJ"),
    ],
)
def test_bad_input_is_explained_and_nothing_is_written(
    cli, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.chdir(tmp_path)
    result = cli("predict", "new.db", *arguments)
    assert result.exit_code and message in result.stderr
    assert list(tmp_path.iterdir()) == []
