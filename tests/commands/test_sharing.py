"""Several commands use one file at once, and Ctrl-C ends any of them."""

import shutil
import signal
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import stored
from cage_catalog import CageWarning, Catalogue
from cage_catalog.store import writing
from cage_ingest import ingest, predict, verify

CAGES = [sys.executable, "-c", "from cage_catalog.cli.main import main; main()"]
# Each of these presses Ctrl-C at a moment when plain Python would lose it, or report another error.
MOMENTS = {
    "waiting": "press(); sys.stdin.read()",
    "in a finaliser": (
        "type('T', (), {'__del__': lambda _: (press(), time.sleep(9))})(); time.sleep(9)"
    ),
    "turned into an error": "try: press(); time.sleep(9)\n    except BaseException: raise OSError",
    "in RDKit": (
        "from rdkit import Chem; from rdkit.Chem import AllChem; "
        "chain = Chem.AddHs(Chem.MolFromSmiles('C' * 30)); threading.Timer(0.1, press).start(); "
        "AllChem.EmbedMultipleConfs(chain, 5000); print('cut short')"
    ),
}
INTERRUPTED = """
import os, signal, sys, threading, time
from cage_catalog.cli import interrupt
signal.signal(signal.SIGINT, signal.default_int_handler)
interrupt._REPEAT_SECONDS = 0.05
press = lambda: os.kill(os.getpid(), signal.SIGINT)
with interrupt.ending_on_interrupt():
    {}
"""


@pytest.fixture
def path(catalogue_path, tmp_path):
    return shutil.copy(catalogue_path, tmp_path / "copy.db")


@pytest.mark.filterwarnings("ignore::cage_catalog.CageWarning")
def test_predictions_that_start_together_all_succeed(tmp_path):
    def run(bend):
        return predict(tmp_path / "new.db", "XI", angle={"I": bend}, sizes="3-18", workers=1)

    with ThreadPoolExecutor(3) as pool:
        assert [step.shortlist[0].cage.size for (step,) in pool.map(run, (0, 60, 90))] == [6, 9, 18]
    assert not verify(tmp_path / "new.db").faults
    assert [file.name for file in tmp_path.iterdir()] == ["new.db"]


def test_a_second_writer_says_that_it_waits(path):
    with writing.open_writable(path):
        command = [*CAGES, "remove", path, "YI", "--yes"]
        waiting = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        assert "waiting for it to finish" in waiting.stderr.readline()
        assert stored.rows(path, "SELECT * FROM bases WHERE name = 'YI'")
    waiting.communicate()
    assert waiting.returncode == 0
    assert not stored.rows(path, "SELECT * FROM bases WHERE name = 'YI'")


def test_a_reader_that_has_paused_stops_no_writer_and_loses_no_row(path):
    with Catalogue(path) as catalogue:
        expected, cages = list(catalogue.select()), iter(catalogue.select())
        rows = catalogue.query("SELECT id FROM cages")
        first, _ = next(cages), next(rows)
        assert ingest(path, "XY", 14, no_loops=True, min_symmetry=6)[0].added
        assert [first, *cages] == expected and len(list(rows)) == len(expected) - 1


def test_nor_does_a_full_pipe(path):
    command = [*CAGES, "select", path, "--csv"]
    ((count,),) = stored.rows(path, "SELECT count(*) FROM cages")
    with subprocess.Popen(command, stdout=subprocess.PIPE) as reader:
        reader.stdout.readline()
        assert ingest(path, "imine", 5)[0].added and reader.poll() is None
        assert len(reader.stdout.readlines()) == count


def test_another_programs_reader_is_waited_for(path, monkeypatch):
    monkeypatch.setattr(writing, "BUSY_SECONDS", 0.01)
    with closing(sqlite3.connect(path, check_same_thread=False)) as other:
        rows = other.execute("SELECT id FROM cages")
        threading.Timer(0.6, rows.close).start()
        with pytest.warns(CageWarning, match="another program"):
            assert ingest(path, "imine", 5)[0].added


@pytest.mark.parametrize("moment", MOMENTS)
def test_ctrl_c_is_never_lost(moment):
    command = [sys.executable, "-c", INTERRUPTED.format(MOMENTS[moment])]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:
        assert process.wait() == 130
        assert (process.stdout.read(), process.stderr.read().strip()) == ("", "Interrupted.")


def test_ctrl_c_ends_a_query(path):
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n"
    with subprocess.Popen(
        [*CAGES, "query", path, endless, "--csv"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate()[1].strip() == b"Interrupted." and process.returncode == 130


def test_a_new_file_ignores_the_log_of_a_deleted_one(tmp_path):
    path = tmp_path / "cages.db"
    ingest(path, "YI", 5)
    with closing(sqlite3.connect(path)) as old:
        old.executescript("PRAGMA journal_mode = WAL; CREATE TABLE stale (x); DELETE FROM names")
        path.unlink()
        ingest(path, "XI", 6)
    with closing(sqlite3.connect(path)) as new:
        assert new.execute("SELECT name FROM bases").fetchall() == [("XI",)]
        assert new.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
