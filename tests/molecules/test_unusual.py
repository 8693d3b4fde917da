"""Unusual blocks and cages. Each formula is also what release 1 builds."""

import pytest
from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

import sample_maps
from cage_catalog import CageMap, LimitError, build_molecule, load_base
from cage_catalog.molecules import starts
from molecules.small import angles_at, capped

PYRIDINE, ACETALDEHYDE = "c1ccncc1", "CC=O"

pytestmark = pytest.mark.filterwarnings(
    "error::cage_catalog.CageWarning", "ignore:unusual coordination number"
)


@pytest.mark.parametrize(
    ("metal", "ports", "donors"), [("[Zr+4]", 7, 7), ("[Zr+4]", 9, 9), ("Cl[Zr](Cl)(Cl)Cl", 4, 8)]
)
def test_more_than_six_donors_are_spread_round_a_metal(metal, ports, donors):
    angles = angles_at(capped(metal, ports, "CC#N"), "Zr")
    assert len(angles) == donors * (donors - 1) // 2 and angles.min() > 65


@pytest.mark.parametrize(
    ("hub", "ports", "cap", "formula"),
    [
        ("NCC([NH3+])CN", 2, ACETALDEHYDE, "C7H16N3+"),
        ("NCC(CN)C(=O)[O-]", 2, ACETALDEHYDE, "C8H13N2O2-"),
        ("NCC=C=CCN", 2, ACETALDEHYDE, "C9H14N2"),
        ("NCCO(C)->[K+]", 1, ACETALDEHYDE, "C5H11KNO+"),
        ("NCP(F)(F)(F)F", 1, ACETALDEHYDE, "C3H6F4NP"),
        ("NC[La](Cl)CN", 2, ACETALDEHYDE, "C6H12ClLaN2"),
        ("CC(=O)O[Pd]OC(C)=O", 2, PYRIDINE, "C14H16N2O4Pd"),
        ("O->[Co+2]<-O", 4, PYRIDINE, "C20H24CoN4O2+2"),
        ("[Rh+2][Rh+2]", 2, PYRIDINE, "C10H10N2Rh2+4"),
        ("[Mo]$[Mo]", 2, PYRIDINE, "C10H10Mo2N2"),
        ("Cl[Ga](Cl)[Pt]Cl", 2, PYRIDINE, "C10H10Cl3GaN2Pt"),
        ("[Ag+]", 2, "Oc1ccncc1O", "C10H10AgN2O4+"),
    ],
)
def test_a_block_that_fits_its_ports_is_built_as_written(hub, ports, cap, formula):
    assert CalcMolFormula(capped(hub, ports, cap)) == formula


@pytest.mark.parametrize(
    ("written", "parent", "cap"),
    [
        ("[NH3+]CC[NH3+]", "NCCN", ACETALDEHYDE),
        ("O=[N+]([O-])O[Pd]1(O[N+](=O)[O-])<-NCCN->1", "[Pd+2]1<-NCCN->1", PYRIDINE),
    ],
)
def test_a_block_that_does_not_fit_is_reduced_to_its_parent(written, parent, cap):
    assert Chem.MolToMolBlock(capped(written, 2, cap)) == Chem.MolToMolBlock(capped(parent, 2, cap))


def test_a_pyridyl_imine_does_not_chelate_a_metal_without_room():
    assert len(angles_at(capped("Cl[Pd]Cl", 2, "CN=Cc1ccccn1"), "Pd")) == 6


@pytest.mark.parametrize("metal", ["[Fe+2]", "Cl[Ru]Cl"])
def test_one_metal_holds_a_chelate_and_single_donors(metal):
    cage = CageMap(load_base("A(a,a,b) B(-a) C(-b)"), (0, 1, 1, 2), (3, 4, 5, 0, 1, 2))
    molecule = build_molecule(cage, smiles={"A": metal, "B": "CC#N", "C": "c1ccc(nc1)-c1ccccn1"})
    donors = molecule.GetSubstructMatches(Chem.MolFromSmarts("[#7]->[Fe,Ru]"))
    owners = [molecule.GetAtomWithIdx(donor).GetIntProp("motif") for donor, _ in donors]
    assert sorted(owners) == [1, 2, 3, 3]


def test_a_cage_with_no_fit_and_no_layout_starts_from_a_sphere(monkeypatch):
    def refuse(_):
        raise LimitError("too large to lay out")

    monkeypatch.setattr(starts, "fit_cage", lambda *_: None)
    monkeypatch.setattr(starts, "plain_layout", refuse)
    cube = sample_maps.polyhedra()["cube"]
    assert CalcMolFormula(build_molecule(cube, smiles={"Y": "SCc1cc(CS)cc(CS)c1"})) == "C72H72S24"
