"""Each donor of the table, on a metal that it is known to bind."""

import math
import warnings

import pytest
from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from cage_catalog import build_molecule, load_base
from cage_catalog.chemistry.data.links import DENTICITY
from cage_catalog.chemistry.notes import describe
from cage_catalog.chemistry.preparation import prepare
from cage_catalog.chemistry.reading.mixing import mix
from cage_ingest import generate
from molecules.small import angles_at, capped

PD_EN = "[Pd+2]1<-NCCN->1"
#: A metal, the ports that it has for the donor, a ligand with one such donor, and their complex.
COMPLEXES = {
    "terpyridine": ("[Fe+2]", 2, "c1ccnc(c1)-c1cccc(n1)-c1ccccn1", "C30H22FeN6+2"),
    "pyridine_diimine": ("[Zn+2]", 2, "CN=Cc1cccc(n1)C=NC", "C18H22N6Zn+2"),
    "pyridine_dicarboxamide": ("[Eu+3]", 3, "CNC(=O)c1cccc(n1)C(=O)NC", "C27H33EuN9O6+3"),
    "imidazolyl_imine": ("[Fe+2]", 3, "CN=Cc1cnc[nH]1", "C15H21FeN9+2"),
    "pyridyl_imine": ("[Fe+2]", 3, "CN=Cc1ccccn1", "C21H24FeN6+2"),
    "pyrazolyl_pyridine": ("[Co+2]", 3, "Cn1ccc(n1)-c1ccccn1", "C27H27CoN9+2"),
    "pyridyl_triazole": ("[Fe+2]", 3, "Cn1cc(nn1)-c1ccccn1", "C24H24FeN12+2"),
    "bipyridine": ("[Ru+2]", 3, "c1ccnc(c1)-c1ccccn1", "C30H24N6Ru+2"),
    "catecholate": ("[Ga+3]", 3, "Oc1ccccc1O", "C18H12GaO6-3"),
    "hydroxyquinolinate": ("[Al+3]", 3, "Oc1cccc2cccnc12", "C27H18AlN3O3"),
    "salicylaldiminate": ("[Cu+2]", 2, "Oc1ccccc1C=NC", "C16H16CuN2O2"),
    "diketonate": ("[Fe+3]", 3, "CC(=O)CC(C)=O", "C15H21FeO6"),
    "hydroxamate": ("[Fe+3]", 3, "CC(=O)NO", "C6H12FeN3O6"),
    "oxamate": ("[Ni+2]", 3, "CNC(=O)C(=O)O", "C9H12N3NiO9-"),
    "azole": ("[Pd+2]", 4, "Cn1ccnc1", "C16H24N8Pd+2"),
    "pyridine": ("[Pd+2]", 4, "c1ccncc1", "C20H20N4Pd+2"),
    "nitrile": ("[Cu+]", 4, "CC#N", "C8H12CuN4+"),
    "acid": (PD_EN, 2, "CC(=O)O", "C6H14N2O4Pd"),
}

pytestmark = pytest.mark.filterwarnings("error::cage_catalog.CageWarning")


def test_every_donor_has_a_case():
    assert {*COMPLEXES, "azolate"} == set(DENTICITY)


@pytest.mark.parametrize("kind", COMPLEXES)
def test_a_donor_is_found_and_gives_its_complex(kind):
    metal, ports, ligand, formula = COMPLEXES[kind]
    base = mix([metal, ligand]).base
    block = prepare(base.motifs)["B"]
    assert [motif.degree for motif in base.motifs] == [ports, 1]
    assert f"1 {kind} on the metal" in describe(block, block.forms)
    molecule = capped(metal, ports, ligand)
    assert CalcMolFormula(molecule) == formula
    angles = angles_at(molecule, Chem.MolFromSmiles(metal).GetAtomWithIdx(0).GetSymbol())
    donors = ports * DENTICITY[kind] + 2 * (metal == PD_EN)
    assert len(angles) == donors * (donors - 1) // 2 and angles.min() > 58


@pytest.mark.parametrize("azole", ["c1c[nH]cn1", "c1c[n-]cn1", "c1cn[nH]c1"])
def test_an_azole_that_must_bridge_loses_its_proton(azole):
    assert mix([PD_EN, azole]).base.motifs[1].groups == ("azolate", "azolate")
    assert CalcMolFormula(capped(azole, 2, "[Au]Cl")) == "C3H3Au2Cl2N2-"


def test_a_ligand_with_two_neutral_azoles_keeps_its_protons():
    assert mix([PD_EN, "c1n[nH]cc1-c1cn[nH]c1"]).base.motifs[1].groups == ("pyridine",) * 2


def test_a_ligand_may_bind_by_two_kinds_of_chelate():
    ligand = "c1ccc(nc1)/C=N/c1ccc(cc1)-c1ccc(nc1)-c1ccccn1"
    assert sorted(mix(["[Fe+2]", ligand]).base.motifs[1].groups) == ["bipyridine", "pyridyl_imine"]


@pytest.mark.parametrize(("choice", "trans_pairs"), [("fac", 0), ("mer", 1), ("lambda_mer", 1)])
def test_three_chelates_are_facial_or_meridional(choice, trans_pairs):
    (cage,) = generate(load_base("YI"), 5, min_face=4)
    blocks = {"Y": "[Fe+2]", "I": "c1ccc(nc1)/C=N/CCCCCC/N=C/c1ccccn1"}
    with warnings.catch_warnings(action="ignore"):
        molecule = build_molecule(cage, smiles=blocks, metal=choice)
    at = molecule.GetConformer().GetPositions()
    pairs = molecule.GetSubstructMatches(Chem.MolFromSmarts("n~[Fe]~n"))
    assert sum(math.dist(at[a], at[b]) > 3.6 for a, _, b in pairs) == 2 * trans_pairs
