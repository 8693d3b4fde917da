"""`match`, on peaks that another library works out from the formulas of known cages."""

import json

import molmass
import pytest

from cage_catalog import CageWarning
from cage_catalog.atoms.ions import Partner, expected_ions, parse_formula
from cage_ingest import match, predict

CC3 = "O=Cc1cc(C=O)cc(C=O)c1", "N[C@@H]1CCCC[C@H]1N"
LANTERN = "[Pd+2]", "C(#Cc1cccnc1)c1cccc(C#Cc2cccnc2)c1"  # the ligand is C20H12N2


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("match") / "cages.db"
    predict(path, *CC3, sizes="5-10", name="CC3")
    predict(path, *LANTERN, sizes=6, name="lantern")
    predict(path, "XI", sizes=6, name="angles")
    return path


def monoisotopic(ion):
    formula = molmass.Formula(ion)
    return formula.monoisotopic_mass / abs(formula.charge)


def strongest(ion):
    return molmass.Formula(ion).spectrum().peak.mz


def test_cc3_with_a_proton(cli, path):
    rows = json.loads(cli("match", path, "CC3", "1117.701", "--json").stdout)
    first = rows[0]
    assert (first["mz"], first["formula"]) == (1117.701, {"A": 4, "B": 6})
    assert (first["ion"], first["charge"], first["isotope"]) == ("[M+H]+", 1, 0)
    expected = (1117.701 / monoisotopic("[C72H85N12]+") - 1) * 1e6
    assert first["error_ppm"] == pytest.approx(expected, abs=0.02)
    assert first["chance"] > 0.5
    never_fitted = [(row["formula"]["A"], row["charge"], row["chance"]) for row in rows[1:4]]
    assert never_fitted == [(8, 2, None), (12, 3, None), (16, 4, None)]


def test_the_spacing_tells_apart_two_cages_with_one_mz(path):
    first, second, *_ = match(path, "CC3", monoisotopic("[C36H43N6]+"))
    assert (first.label, first.ion, second.label) == ("A₄B₆", "[M+2H]2+", "A₂B₃")
    assert (first.spacing, second.spacing) == (0.5017, 1.0034)


@pytest.mark.parametrize(
    ("mixture", "anion", "formula", "label", "ion"),
    [
        ("CC3", None, "[C72H84N12Na]+", "A₄B₆", "[M+Na]+"),
        ("CC3", None, "[C72H85N12K]2+", "A₄B₆", "[M+H+K]2+"),
        ("CC3", None, "[C144H168N24(NH4)3]3+", "A₈B₁₂", "[M+3NH4]3+"),
        ("lantern", "BF4", "[Pd2(C20H12N2)4BF4]3+", "A₂B₄", "[M+BF4]3+"),
        ("lantern", "triflate", "[Pd6(C20H12N2)12(CF3SO3)7]5+", "A₆B₁₂", "[M+7OTf]5+"),
        ("lantern", "SO4", "[Pd2(C20H12N2)4SO4]2+", "A₂B₄", "[M+SO4]2+"),
    ],
)
@pytest.mark.parametrize("peak", [monoisotopic, strongest])
def test_ions_are_found(path, mixture, anion, formula, label, ion, peak):
    found = match(path, mixture, peak(formula), anion=anion, ppm=0.5)
    (own,) = (each for each in found if (each.label, each.ion) == (label, ion))
    assert own.strongest == pytest.approx(strongest(formula), abs=2e-4)
    assert own.monoisotopic == pytest.approx(monoisotopic(formula), abs=2e-4)


def test_the_tolerance(path):
    off = monoisotopic("[C72H85N12]+") * (1 + 12e-6)
    with pytest.warns(CageWarning, match="no ion is within 10 ppm"):
        assert match(path, "CC3", off, sizes="5-10") == []
    assert match(path, "CC3", off, ppm=13)[0].error_ppm == pytest.approx(12, abs=0.02)


@pytest.mark.parametrize("formula", ["C72H84N12", "C960H576N96Pd24", "C60Br12Se4Sn2", "C40Os2B8"])
def test_the_quick_extent_holds_every_peak_that_is_matched(formula):
    for ion in expected_ions(parse_formula(formula), 6, Partner("BF4", -1)):
        low, high = ion.extent
        assert all(low < peak.mz < high for peak in ion.pattern if peak.height > 0.1)


def test_without_peaks_it_lists_the_ions_to_look_for(cli, path):
    lines = cli("match", path, "lantern", "--anion", "PF6").stdout.splitlines()[2:]
    assert [line.split()[2] for line in lines] == ["[M+3PF6]+", "[M+2PF6]2+", "[M+PF6]3+", "[M]4+"]
    assert float(lines[-1].split()[0]) == pytest.approx(monoisotopic("[Pd2C80H48N8]4+"), abs=1e-4)
    assert "--anion" in cli("match", path, "lantern").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["CC3", "lots"], "'lots' is not an m/z"),
        (["CC3", "missing.csv"], "missing.csv does not exist"),
        (["CC3", "500", "--ppm", "0"], "--ppm must be above 0"),
        (["lantern", "500", "--anion", "triflat"], "Did you mean triflate?"),
        (["angles", "500"], "has no SMILES"),
        (["1117.701"], "no mixture has the name"),
    ],
)
def test_bad_input(cli, path, arguments, message):
    result = cli("match", path, *arguments)
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in result.stderr
