"""In a mixture, formulas follow the user's order and M is the metal."""

import json

import pytest

from cage_catalog import Base, Motif
from cage_catalog.model.mixture import Mixture
from cage_catalog.text.mixtures import mixture_formula, mixture_names

TETRAHEDRON = ["Tri4Di6", "M4L6", "M4L6TetrahedronSpacer"]


def mixture(*blocks):
    motifs = (
        Motif(
            name,
            ("+-a",) * ports,
            smiles="C" if group else None,
            groups=(group,) * ports if group else (),
        )
        for name, ports, group in blocks
    )
    return Mixture("m", Base("b", tuple(motifs)), ())


@pytest.mark.parametrize(
    ("blocks", "counts", "formula", "names"),
    [
        ([("A", 2, "metal"), ("B", 3, "pyridine")], (6, 4), "A₆B₄", ["M6L4", "Tri4Di6"]),
        ([("A", 3, "pyridine"), ("C", 2, "metal:2")], (4, 6), "A₄C₆", ["M6L4", "Tri4Di6"]),
        ([("A", 2, "amine"), ("B", 3, "aldehyde")], (6, 4), "A₆B₄", ["Tri4Di6"]),
        ([("Y", 3, "pyridine"), ("Z", 2, "metal")], (4, 6), "Z₆Y₄", ["M6L4", "Tri4Di6"]),
        ([("A", 3, "paddlewheel"), ("B", 2, "acid")], (4, 6), "A₄B₆", ["M8L6", "Tri4Di6"]),
        ([("I", 2, None), ("Y", 3, None)], (6, 4), "Y₄I₆", TETRAHEDRON),
        (
            [("A", 3, "metal"), ("B", 2, "bipyridine")],
            (4, 6),
            "A₄B₆",
            ["M4L6", "Tri4Di6", "M4L6TetrahedronSpacer"],
        ),
        (
            [("A", 3, "metal"), ("B", 2, "bipyridine"), ("C", 2, "bipyridine")],
            (4, 2, 4),
            "A₄B₂C₄",
            ["M4L2L'4", "Tri4Di6"],
        ),
    ],
)
def test_formulas_and_names(blocks, counts, formula, names):
    counts = {block[0]: count for block, count in zip(blocks, counts, strict=True)}
    assert mixture_formula(mixture(*blocks), counts) == formula
    assert mixture_names(mixture(*blocks), counts, TETRAHEDRON) == names


def test_the_commands_use_them_and_the_stored_names_stay(cli, tmp_path):
    path, panel = tmp_path / "new.db", "c1cc(-c2nc(-c3ccncc3)nc(-c3ccncc3)n2)ccn1"
    predicted = cli("predict", path, "[Pd+2]1<-NCCN->1", panel, "--size", 10).stdout
    best = json.loads(cli("select", path, "--mixture", 1, "--json").stdout)[0]["id"]
    shown = cli("show", path, best, "--mixture", 1).stdout
    for table in predicted, shown, cli("select", path, "--mixture", 1).stdout:
        assert "A₆B₄" in table and "M6L4" in table and "M4L6" not in table
    assert "M4L6" in json.loads(cli("select", path, "--name", "M4L6", "--json").stdout)[0]["names"]
