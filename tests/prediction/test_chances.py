"""Chances, verdicts and balanced outcomes of real mixtures."""

import json
import math
from collections import Counter

import numpy as np
import pytest

import stored
from cage_catalog.chemistry import blocks
from cage_catalog.model.mixture import forms_of, placed_blocks
from cage_catalog.strain.fitting import fit_cage
from cage_ingest import predict, verify
from cage_ingest.prediction import predict as predicting

pytestmark = pytest.mark.filterwarnings("ignore::cage_catalog.CageWarning")

TRIALDEHYDE, DIAMINE = "O=Cc1cc(C=O)cc(C=O)c1", "N[C@@H]1CCCC[C@H]1N"
#: Ligands whose donors are parallel.
SHORT, BANANA = "c1cc(-c2cccnc2)cc(-c2cccnc2)c1", "C(#Cc1cccc(C#Cc2cccnc2)c1)c1cccnc1"
LONG = "c1cncc(-c2ccc(-c3cccc(-c4ccc(-c5cccnc5)cc4)c3)cc2)c1"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("chances") / "cages.db"


@pytest.fixture(autouse=True)
def unbuilt(monkeypatch):
    """Spare these tests the building of molecules."""
    monkeypatch.setattr(predicting, "with_molecules", lambda _connection, result, _report: result)


def counts(fitted):
    return tuple(fitted.cage.formula.get(motif.name, 0) for motif in fitted.cage.base.motifs)


def best_fit(prediction):
    return fit_cage(prediction.shortlist[0].cage.map, forms_of(prediction.mixture))


def test_every_reader_gives_the_same_chances(cli, path):
    arguments = path, TRIALDEHYDE, DIAMINE, "--size", "5-20", "--name", "CC3"
    rows = json.loads(cli("predict", *arguments, "--json").stdout)
    given = {row["id"]: row["chance"] for row in rows}
    assert rows[0]["formula"] == {"A": 4, "B": 6} and sum(given.values()) == pytest.approx(1)
    assert list(given.values()) == sorted(given.values(), reverse=True)
    selected = json.loads(cli("select", path, "--mixture", "CC3", "--json").stdout)
    assert {row["id"]: row["chance"] for row in selected[: len(rows)]} == given
    query = "SELECT cage, chance FROM fits JOIN mixtures ON id = mixture WHERE name = 'CC3'"
    assert dict(stored.rows(path, query + " AND chance NOT NULL")) == given
    shown = json.loads(cli("show", path, rows[0]["id"], "--json").stdout)["fits"]
    assert rows[0]["chance"] in [each["chance"] for each in shown]
    opening = cli("predict", *arguments).stdout.splitlines()
    assert "A₄B₆" in opening[0] and "published series" in opening[1] and "unlike" not in opening[1]


def test_the_bound_agrees_with_fitting_every_cage(tmp_path):
    bounded, whole = (
        predict(tmp_path / f"{order}.db", TRIALDEHYDE, "NCCN", sizes="5-20", min_symmetry=order)[0]
        for order in (None, 1)
    )
    assert "ruled out" in bounded.covered and "ruled out" not in whole.covered
    assert [(f.cage.signature, f.chance) for f in bounded.shortlist] == [
        (f.cage.signature, f.chance) for f in whole.shortlist
    ]


def test_a_credit_ranks_by_score(path):
    (result,) = predict(path, TRIALDEHYDE, DIAMINE, sizes="5-20", credit=0)
    strains = [each.strain for each in result.shortlist]
    assert strains == sorted(strains) and counts(result.shortlist[-1]) == (2, 3)


@pytest.mark.parametrize(
    ("ligand", "sizes", "words"),
    [
        (BANANA, "6-18", "One clear product: A₂B₄"),
        ("C(#Cc1ccccc1C#Cc1ccncc1)c1ccncc1", "6-18", "A close call between"),
        ("c1cc(-c2ccncc2)ccn1", "6-18", "Nothing closes"),
    ],
)
def test_verdicts(path, ligand, sizes, words):
    (result,) = predict(path, "[Pd+2]", ligand, sizes=sizes)
    assert result.answer.startswith(words) and bool(result.verdict) == ("Nothing" in words)


def test_new_chemistry_is_said_to_be_unlike_the_data(path):
    (result,) = predict(path, "SCc1cc(CS)cc(CS)c1", "BrCc1cccc(CBr)c1", sizes=5)
    assert "unlike any of them" in result.basis and "thiol" in result.basis


def test_ligands_of_unlike_lengths_sort_themselves(path):
    (result,) = predict(path, "[Pd+2]", SHORT, LONG, sizes="6-12")  # not an assumed outcome
    assert {counts(each) for each in result.shortlist[:2]} == {(2, 4, 0), (2, 0, 4)}
    assert "sort themselves" in result.answer and result.shortlist[1].chance > 0.5


def test_ligands_that_complement_each_other_mix_in_their_ratio(path):
    pair = (
        "COc1c(OC)c2ccc(-c3ccncc3)cc2c2cc(-c3ccncc3)ccc12",
        "Cn1c2ccc(C#Cc3cccc4ccncc34)cc2c(=O)c2cc(C#Cc3cccc4ccncc34)ccc21",
    )
    (equal,) = predict(path, "[Pd+2]", *pair, sizes="6-9")
    assert counts(equal.shortlist[0]) == (2, 2, 2) and " mix, " in equal.answer
    (lopsided,) = predict(path, "[Pd+2]", *pair, sizes="6-9", ratio="3:1")
    before, after = ({counts(f): f.chance for f in each.shortlist} for each in (equal, lopsided))
    assert after[2, 3, 1] > 0.2 > before[2, 3, 1] and after[2, 2, 2] < before[2, 2, 2]


@pytest.mark.parametrize(
    ("ligands", "ratio", "message"),
    [
        ([SHORT], "1:2", "three or more blocks"),
        ([SHORT, LONG], "B=1", "lacks C"),
        ([SHORT, LONG], "B=1,C=0", "leave it out"),
        ([SHORT, LONG], "Q=1", "the blocks are"),
        ([SHORT, LONG], "1:2:3:4", "not a ratio"),
    ],
)
def test_a_bad_ratio_is_explained(cli, path, ligands, ratio, message):
    result = cli("predict", path, "[Pd+2]", *ligands, "--ratio", ratio)
    assert result.exit_code and message in result.stderr


def test_a_block_is_stored_and_searched_once(tmp_path, monkeypatch):
    path, searched, search = tmp_path / "new.db", [], blocks.find_conformers
    monkeypatch.setattr(blocks, "find_conformers", lambda *a: searched.append(a) or search(*a))
    for amine in ("NCCCCN", "NCCCN", "NCCCCN"):
        predict(path, "O=Cc1cc(C=O)c(F)c(C=O)c1", amine, sizes=5)
    assert len(searched) <= 3 and stored.rows(path, "SELECT count(*) FROM blocks") == [(3,)]
    assert verify(path).faults == ()


def test_a_mixture_that_is_reused_says_how_this_spelling_was_read(path):
    first, second = (predict(path, ion, BANANA, sizes=6)[0].mixture for ion in ("[Pd+2]", "[Pd]"))
    assert first.id == second.id and "Pd(II)" in " ".join(second.notes["A"])


def test_the_twist_is_that_of_the_placed_hinges(path):
    (result,) = predict(path, "NCc1c(C)c(CN)c(C)c(CN)c1C", "O=Cc1ccc(C=O)cc1", sizes=5)
    cage, fit = result.shortlist[0].cage.map, best_fit(result)
    hinges = [h for b in placed_blocks(cage, forms_of(result.mixture), fit.poses) for h in b.hinges]
    misses = [
        12 * (np.dot(hinges[port][:3], hinges[mate][:3]) - math.cos(math.radians(60)))
        for port, mate in enumerate(cage.mates)
    ]
    assert fit.twist == pytest.approx(np.sqrt(np.mean(np.square(misses)))) and fit.twist > 1


def test_a_flat_amide_makes_raymonds_cage_a_tetrahedron_of_one_hand(path):
    ligand = "O=C(Nc1cccc2c(NC(=O)c3cccc(O)c3O)cccc12)c1cccc(O)c1O"
    (result,) = predict(path, "[Ga+3]", ligand, sizes="5-10")
    assert counts(result.shortlist[0]) == (4, 6) and len(metal_forms(result)) == 1


def test_a_mesocate_has_a_metal_of_each_hand(path):
    (result,) = predict(path, "[Ti+4]", "Oc1cccc(Cc2cccc(O)c2O)c1O", sizes=5)
    assert sorted(metal_forms(result).values()) == [1, 1]
    assert not any(forms_of(result.mixture)[0][form].meridional for form in metal_forms(result))


def test_each_chelating_ligand_gets_its_own_heads_in_either_order(path):
    ligands = (
        "C(c1ccc(/N=C/c2ccccn2)cc1)c1ccc(/N=C/c2ccccn2)cc1",
        "c1ccnc(c1)-c1ccc(cn1)CCc1ccc(nc1)-c1ccccn1",
    )
    (alone,), (first,), (last,) = (
        predict(path, "[Fe+2]", *given, sizes=5) for given in (ligands[:1], ligands, ligands[::-1])
    )
    strains = [{counts(fit): fit.strain for fit in each.shortlist} for each in (first, last)]
    expected = pytest.approx(alone.shortlist[0].strain, abs=0.1)
    assert strains[0][2, 3, 0] == expected and strains[1][2, 0, 3] == expected


def metal_forms(prediction):
    motifs, poses = prediction.shortlist[0].cage.map.motifs, best_fit(prediction).poses
    return Counter(pose.form for motif, pose in zip(motifs, poses, strict=True) if motif == 0)
