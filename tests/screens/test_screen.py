"""Whole screens: their rows, the view, resuming, growing, limits, and removal."""

import csv
import io
import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import asdict

import pytest

from cage_catalog import Catalogue, LimitError, remove_mixture, remove_screen
from cage_ingest import predict, screen, verify
from cage_ingest.screens.records import read_pending
from cage_ingest.screens.run import ScreenRun
from cage_ingest.screens.steps import search_conformers

pytestmark = pytest.mark.filterwarnings("ignore::cage_catalog.CageWarning")

TRIALDEHYDE, CHIRAL = "O=Cc1cc(C=O)cc(C=O)c1", "N[C@@H]1CCCC[C@H]1N"
DIAMINES = f"""name,smiles,price
en,NCCN,12.5
typo,C1CC,1
=chda,{CHIRAL},80
ethanol,CCO,2
en again,C(N)CN,9
"""
QUICK = {"sizes": "5-10", "name": "imines", "workers": 1}
#: Its conformers take many seconds.
FLOPPY = "N" + "CCOCC(=O)N(C)" * 10 + "CCN"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("screen")
    (file := folder / "diamines.csv").write_text(DIAMINES)
    return folder, screen(folder / "cages.db", TRIALDEHYDE, file, **QUICK | {"workers": 2})


@pytest.fixture
def rows(original, tmp_path, monkeypatch):
    """The rows of a finished screen, whose files are copied to the working folder."""
    shutil.copytree(original[0], tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return original[1]


@pytest.fixture
def predicted(monkeypatch):
    """The name of the last block of each mixture that is worked on."""
    names, real = [], ScreenRun.predict
    monkeypatch.setattr(
        ScreenRun, "predict", lambda self, one: names.append(one.names[-1]) or real(self, one)
    )
    return names


def query(sql):
    with Catalogue("cages.db") as catalogue:
        return [tuple(row.values()) for row in catalogue.query(sql)]


def winners(rows):
    return [asdict(row) | {"problem": bool(row.problem)} for row in rows]


def test_each_combination_has_a_row_and_equal_molecules_share_a_mixture(rows):
    assert [row.blocks for row in rows] == [
        (TRIALDEHYDE, name) for name in ("en", "typo", "=chda", "ethanol", "en again")
    ]
    en, typo, chiral, ethanol, again = rows
    assert "diamines.csv, line 3: " in typo.problem
    assert "diamines.csv, line 5: " in ethanol.problem
    assert (chiral.problem, chiral.formula) == (None, {"A": 4, "B": 6})
    assert (chiral.molecule.formula, chiral.molecule.point_group) == ("C72H84N12", "T")
    assert (again.mixture, again.chance) == (en.mixture, en.chance)
    assert query("SELECT (SELECT count(*) FROM mixtures), count(*) FROM blocks") == [(2, 3)]
    assert verify("cages.db").faults == ()


def test_the_rows_are_those_of_predict(rows):
    (alone,) = predict("alone.db", TRIALDEHYDE, CHIRAL, sizes="5-10")
    first, second = alone.shortlist[:2]
    assert (rows[2].signature, rows[2].strain) == (first.cage.signature, first.strain)
    assert rows[2].chance == pytest.approx(first.chance, abs=1e-3)
    assert rows[2].molecule == first.molecule
    assert rows[2].runner_up["formula"] == second.cage.formula


def test_the_view_has_the_likely_cages_with_the_lists_columns(rows):
    found = query(
        "SELECT block_2, signature, shape, chance, point_group, cavity, mass FROM candidates "
        "WHERE rank = 1 AND json_extract(columns_2, '$.price') > 10 ORDER BY position"
    )
    assert found == [
        (r.blocks[1], r.signature, "tetrahedron", r.chance, m.point_group, m.cavity, m.mass)
        for r in (rows[0], rows[2])
        for m in [r.molecule]
    ]
    assert query("SELECT count(*) FROM candidates WHERE cavity IS NULL") == [(0,)]
    likely = [row for row in rows if row.runner_up and row.runner_up["chance"] >= 0.1]
    assert query("SELECT count(*) FROM candidates WHERE rank = 2") == [(len(likely),)]


def test_the_formats(cli, rows):
    command = "screen", "cages.db", TRIALDEHYDE, "diamines.csv", "--size=5-10", "--name=imines"
    result = cli(*command, "--json", "--guest", "c1ccccc1")
    assert "5 mixtures from lists of 1 × 5, with 0 to predict" in result.stderr
    chiral = json.loads(result.stdout)[2]
    assert (chiral["blocks"], chiral["problem"]) == ([TRIALDEHYDE, "=chda"], None)
    assert chiral["guest"] == rows[2].molecule.guest("c1ccccc1")
    chiral = list(csv.DictReader(io.StringIO(cli(*command, "--csv").stdout)))[2]
    assert (chiral["block_2"], chiral["molecule_point_group"]) == ("'=chda", "T")
    assert "diamines.csv, line 5" in cli(*command).stdout.splitlines()[5]


def test_only_new_pairs_are_predicted_and_dropped_ones_are_kept(rows, predicted):
    fewer = screen("cages.db", TRIALDEHYDE, {"first": "NCC(C)(C)N", "renamed": "NCCN"}, **QUICK)
    assert (predicted, fewer[1].chance) == (["first"], rows[0].chance)
    assert query("SELECT DISTINCT block_2 FROM candidates ORDER BY 1") == [("first",), ("renamed",)]
    screen("cages.db", TRIALDEHYDE, [CHIRAL, "NCCN"], **QUICK)
    screen("cages.db", TRIALDEHYDE, CHIRAL, sizes="5-10", name="another")
    assert predicted == ["first"]
    assert verify("cages.db").faults == ()


def test_an_interrupted_screen_carries_on(cli, rows, predicted, monkeypatch):
    """One mixture is cut off between its fits and its molecules."""
    remove_screen("cages.db", "imines")
    describe = ScreenRun._describe

    def interrupt(self, mixture):
        if mixture.name.endswith("chda"):
            while len(read_pending(self.connection, self.screen, 0)) > 1:
                yield self.submit(int)
            raise KeyboardInterrupt
        yield from describe(self, mixture)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(ScreenRun, "_describe", interrupt)
        screen("cages.db", TRIALDEHYDE, "diamines.csv", **QUICK)
    notice = "4 of 5 mixtures done. To finish it, run again: cages screen cages.db"
    assert notice in cli("bases", "cages.db").stderr
    assert winners(screen("cages.db", TRIALDEHYDE, "diamines.csv", **QUICK)) == winners(rows)
    assert predicted[3:] == ["=chda"]


def test_a_slow_block_is_given_up_once_and_the_rest_go_on(rows, predicted, monkeypatch):
    searches, make = [], ScreenRun.__init__

    def hurry_searches(self, *arguments):
        """Limit the searches alone, so that a busy machine has time for the other steps."""
        make(self, *arguments)
        submit = self.submit

        def limited(function, *values, seconds=None):
            if function is search_conformers:
                searches.append(seconds)
            return submit(
                function, *values, seconds=seconds if function is search_conformers else None
            )

        self.submit = limited

    monkeypatch.setattr(ScreenRun, "__init__", hurry_searches)
    lists = {"slow": FLOPPY, "en": "NCCN"}, [TRIALDEHYDE]
    slow, quick = screen("cages.db", *lists, sizes=5, timeout=0.1, workers=1)
    assert "no conformers for slow, as it took over 0.1 s" in slow.problem
    assert (quick.formula, searches) == ({"A": 3, "B": 2}, [0.1])
    screen("cages.db", *lists, sizes=5, timeout=0.1, workers=1)
    screen("cages.db", *lists, sizes=5, timeout=0.2, workers=1)
    assert (len(predicted), searches) == (3, [0.1, 0.2])


def test_a_list_given_twice_gives_each_pair_once(rows, tmp_path):
    with pytest.raises(LimitError, match=r"6 mixtures, and the limit is 5.*--max-mixtures 6"):
        screen(tmp_path / "new.db", "[Pd+2]", *[["C", "N", "O"]] * 2, max_mixtures=5)
    assert not (tmp_path / "new.db").exists()
    alone, *others = screen("cages.db", TRIALDEHYDE, *[["NCCN", "C1"]] * 2, sizes="5-10", workers=1)
    assert [row.blocks[1:] for row in others] == [("NCCN", "C1"), ("C1", "C1")]
    assert (alone.blocks[1:], alone.mixture) == (("NCCN", "NCCN"), rows[0].mixture)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["diamines.csv", "--name=imines"], "taken by a screen with other lists or settings"),
        (["diamine.csv"], "diamine.csv does not exist"),
        (["diamines"], "argument 2 is not a file or a folder"),
        (["diamines.csv", "--timeout=0"], "timeout must be above 0"),
        (["diamines.csv", "--guest=C1"], "guest"),
        (["diamines.csv", "--metal=round", "--workers=1"], "round"),
    ],
)
def test_bad_input_changes_nothing(cli, rows, arguments, message):
    result = cli("screen", "cages.db", TRIALDEHYDE, *arguments)
    assert result.exit_code == 1
    assert message in result.stderr
    assert query("SELECT name, count(*) FROM screens, screen_mixtures") == [("imines", 5)]


def test_removal_spares_what_others_use(rows):
    screen("cages.db", TRIALDEHYDE, CHIRAL, sizes="5-10", name="another")
    assert remove_screen("cages.db", "imines").mixtures == (rows[0].mixture,)
    assert query("SELECT DISTINCT screen FROM candidates") == [("another",)]
    remove_mixture("cages.db", rows[2].mixture)
    assert query("SELECT mixture, verdict FROM screen_mixtures") == [(None, None)]
    assert verify("cages.db").faults == ()


@pytest.mark.parametrize(
    ("damage", "table", "column"),
    [
        ("UPDATE screens SET settings = '['", "screens", "settings"),
        ("UPDATE screen_blocks SET name = 'x' WHERE line = 2", "screen_mixtures", "blocks"),
        ("DELETE FROM screen_blocks WHERE line = 2", "screen_mixtures", "entries"),
        ("DELETE FROM screen_mixtures WHERE position = 2", "screen_mixtures", "position"),
        ("UPDATE screen_mixtures SET mixture = 9 WHERE position = 1", "screen_mixtures", "mixture"),
    ],
)
def test_verify_finds_damage(rows, damage, table, column):
    with closing(sqlite3.connect("cages.db")) as connection, connection:
        connection.execute(damage)
    assert [(fault.table, fault.column) for fault in verify("cages.db").faults] == [(table, column)]


@pytest.mark.slow
def test_a_cluster_gives_equal_rows(need, rows):
    distributed = need("distributed")
    remove_screen("cages.db", "imines")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        address = cluster.scheduler_address
        there = screen("cages.db", TRIALDEHYDE, "diamines.csv", scheduler=address, **QUICK)
    assert winners(there) == winners(rows)
