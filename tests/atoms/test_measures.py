"""Formulas, ions, pores and guests, against another library and against geometry."""

import math

import molmass
import numpy as np
import pytest
from rdkit import Chem
from rdkit.Chem import AllChem

from cage_catalog import InputError
from cage_catalog.atoms import pores
from cage_catalog.atoms.atoms import Atoms
from cage_catalog.atoms.guests import read_guest
from cage_catalog.atoms.ions import Partner, expected_ions, hill_formula, parse_formula


def ions(formula, charge, counter_ion=None):
    return {ion.name: ion for ion in expected_ions(parse_formula(formula), charge, counter_ion)}


def test_cc3_with_a_proton():
    found = ions("C72H84N12", 0)
    assert found["[M+H]+"].mz == pytest.approx(1117.701, abs=0.001)
    assert len(found) == 16
    assert found["[M+2H]2+"].spacing == pytest.approx(0.5017, abs=1e-4)


def test_a_charged_cage_keeps_counter_ions_while_it_stays_charged():
    assert list(ions("C80H48N8Pd2", 4)) == ["[M]4+"]
    assert list(ions("C80H48N8Pd2", 4, Partner("SO4", -2))) == ["[M]4+", "[M+SO4]2+"]
    assert list(ions("C80H48N8Pd2", 4, Partner("BF4", -1)))[-1] == "[M+3BF4]+"
    assert "[M+9K]3-" in ions("C144H84Ga4N12O36", -12)


@pytest.mark.parametrize(
    "formula", ["C72H84N12", "C240H144N24Pd6B9F36", "C144H108Fe4N24Cl5", "C60H40Pt2Se4Zn3Br2Cu2"]
)
@pytest.mark.parametrize("charge", [1, 3, -2])
def test_masses_and_patterns_agree_with_molmass(formula, charge):
    ion = next(expected_ions(parse_formula(formula), charge))
    theirs = molmass.Formula(f"[{formula}]{abs(charge)}{'+' if charge > 0 else '-'}")
    assert ion.mz == pytest.approx(theirs.monoisotopic_mass / abs(charge), rel=1e-7)
    strong = [peak for peak in theirs.spectrum().values() if peak.intensity > 5]
    for peak in strong:
        ours = min(ion.pattern, key=lambda one: abs(one.mz - peak.mz))
        assert ours.mz == pytest.approx(peak.mz, rel=2e-7)
        assert ours.height == pytest.approx(peak.intensity / 100, abs=0.01)


def test_formulas_are_in_hill_order():
    written = [hill_formula(parse_formula(text)) for text in ("CF3SO3", "HCl", "BrCH3", "NH4")]
    assert written == ["CF3O3S", "ClH", "CH3Br", "H4N"]
    for text in ("", "Xx2", "bf4", "BF4-"):
        with pytest.raises(InputError, match="not a formula"):
            parse_formula(text)


def carbon_shell(radius, hole=0.0):
    """Return a dense sphere of carbon, with a round hole of this radius at each pole."""
    points = radius * pores.even_directions(1500)
    points = points[np.hypot(points[:, 0], points[:, 1]) >= hole]
    return Atoms(np.full(len(points), 6), points + np.array([5, -3, 2]))


def test_the_pores_of_a_hollow_sphere():
    shell = carbon_shell(8)
    assert pores.cavity(shell) == pytest.approx(2 * (8 - 1.7), abs=0.02)
    assert pores.diameter(shell) == pytest.approx(2 * (8 + 1.7), abs=0.02)
    assert pores.volume(shell) == pytest.approx(4 / 3 * math.pi * 6.3**3, rel=0.02)
    assert pores.window(shell) == 0


def test_a_window_is_the_hole_less_the_atoms_round_it():
    shell = carbon_shell(8, hole=4)
    assert pores.window(shell) == pytest.approx(2 * (4 - 1.7), abs=0.1)
    assert pores.volume(shell) == pytest.approx(4 / 3 * math.pi * 6.3**3, rel=0.06)


def test_a_window_that_does_not_face_the_centre_agrees_with_a_flood_fill():
    from scipy import ndimage, spatial

    points = 6 * pores.even_directions(700) * [1.6, 1, 1]
    hole = np.linalg.norm(points - [6.8, 4.2, 0], axis=1) < 3.4
    shell = Atoms(np.full((~hole).sum(), 6), points[~hole])
    grid = np.stack(np.mgrid[-1:13:0.15, -1:10:0.15, -2:2:0.15], axis=-1)
    room = spatial.KDTree(shell.positions).query(grid)[0] - 1.7

    def escapes(width):
        regions = ndimage.label(room > width / 2, np.ones((3, 3, 3)))[0]
        return regions[7, 7, 13] == regions[-1, -1, 13] != 0

    assert escapes(pores.window(shell) - 0.25) and not escapes(pores.window(shell) + 0.1)


def test_an_atom_at_the_centre_leaves_no_pore():
    solid = Atoms(np.full(3, 6), np.array([[-1.3, 0, 0], [0, 0, 0], [1.3, 0, 0]]))
    assert (pores.cavity(solid), pores.window(solid), pores.volume(solid)) == (0, 0, 0)


@pytest.mark.parametrize("smiles", ["c1ccccc1", "F[B-](F)(F)F", "CC[N+](CC)(CC)CC", "[Xe]"])
def test_a_guests_volume_agrees_with_rdkit(smiles):
    molecule = Chem.AddHs(Chem.MolFromSmiles(smiles))
    AllChem.EmbedMolecule(molecule, randomSeed=2)
    assert read_guest(smiles).volume == pytest.approx(AllChem.ComputeMolVolume(molecule), rel=0.04)


def test_a_rod_passes_a_window_that_a_disc_does_not():
    rod, disc = read_guest("C#CC#CC#C"), read_guest("c1ccccc1")
    assert rod.section == pytest.approx(3.4, abs=0.25)
    assert disc.section == pytest.approx(2 * (2.48 * math.sin(math.pi / 3) + 1.2), abs=0.15)
    assert rod.in_pores(0, 4)["passes"] and not disc.in_pores(0, 4)["passes"]
    assert [disc.in_pores(volume, 4)["share"] for volume in (2 * disc.volume, 0)] == [0.5, None]


@pytest.mark.parametrize("smiles", ["", "benzene", "C.C", "*C", "C" * 200, "é"])
def test_a_bad_guest_is_named(smiles):
    with pytest.raises(InputError, match="the guest"):
        read_guest(smiles)
