"""A part of a prediction never passes for the whole."""

import shlex

import pytest

import stored
from cage_catalog import CageWarning, Catalogue, remove
from cage_ingest import fit, predict
from cage_ingest.prediction import fitting

OPTIONS = {"angle": {"I": 125}, "sizes": "3-24", "name": "it's mine", "workers": 1}


def state(path):
    return stored.rows(path, "SELECT DISTINCT state FROM mixtures")[0][0]


def interrupt(monkeypatch, function, *arguments, **options):
    calls, write_fits = [], fitting.write_fits

    def write_once(connection, rows):
        if calls:
            raise KeyboardInterrupt
        calls.append(write_fits(connection, rows))

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(fitting, "write_fits", write_once)
        function(*arguments, **options)


@pytest.fixture
def cut_short(path, monkeypatch):
    interrupt(monkeypatch, predict, path, "XI", **OPTIONS)
    return path


def test_every_reader_says_so_and_the_advice_finishes_it(cli, cut_short):
    ((cage,),) = stored.rows(cut_short, "SELECT min(cage) FROM fits WHERE strain NOT NULL")
    blocks = ["--smiles", "X=[Pd+2]", "--smiles", "I=c1cncc(-c2cccc(-c3cccnc3)c2)c1", "--no-relax"]
    commands = [
        ["select", "--mixture", 1],
        ["select", "--max-strain", 90, "--json"],
        ["show", cage],
        ["bases"],
        ["query", "SELECT min(score) FROM fits"],
        ["fit", cage, "--mixture", 1],
        ["build", cage, "--mixture", 1, *blocks],
    ]
    for name, *arguments in commands:
        said = cli(name, cut_short, *arguments).stderr
        assert said.count("Mixture 1 is unfinished") == 1, name
    with Catalogue(cut_short) as catalogue:
        with pytest.warns(CageWarning, match="unfinished") as caught:
            assert catalogue.select(mixture=1).mixture.state == "unfinished"
        with pytest.warns(CageWarning, match="unfinished"):
            catalogue.fits(catalogue.cage(cage))
    advice = shlex.split(str(caught[0].message).partition("run: cages ")[2])
    assert cli(*advice).exit_code == 0
    assert stored.rows(cut_short, "SELECT id, state FROM mixtures") == [(1, "finished")]
    for name, *arguments in commands[:-1]:
        assert "Mixture 1 is unfinished" not in cli(name, cut_short, *arguments).output


def test_a_narrower_run_does_not_finish_it(cut_short):
    with pytest.warns(CageWarning, match="--size 3-24"):
        predict(cut_short, "XI", **OPTIONS | {"sizes": 6})
    assert state(cut_short) == "unfinished"


def test_a_wider_run_or_a_removal_opens_it_again(path, monkeypatch):
    predict(path, "XI", **OPTIONS | {"sizes": "3-9"})
    assert state(path) == "finished"
    interrupt(monkeypatch, predict, path, "XI", **OPTIONS)
    assert state(path) == "unfinished"
    predict(path, "XI", **OPTIONS)
    remove(path, "XI", 18)
    assert state(path) == "unfinished"


def test_a_fit_of_chosen_cages_has_a_state_too(path, monkeypatch):
    cages = [n for (n,) in stored.rows(path, "SELECT id FROM cages WHERE base = 'XI' LIMIT 99")]
    interrupt(monkeypatch, fit, path, cages, angle={"I": 60})
    assert state(path) == "unfinished"
    fit(path, cages, angle={"I": 60})
    assert state(path) == "finished"


def test_sizes_that_were_skipped_or_not_asked_for_are_not_claimed(tmp_path):
    base = "X(a,a,a,a) L(-a:x,-a:y)"
    (result,) = predict(tmp_path / "new.db", base, sizes="6,12-15,90-96", candidates=1)
    assert "skipped sizes 90-93" in result.covered and "6-" not in result.covered
