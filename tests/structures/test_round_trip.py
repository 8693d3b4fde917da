"""Build a cage with each link of the table, disguise it as a crystal, and identify it."""

import pytest
from rdkit import Chem

from cage_catalog import identify_structure
from cage_catalog.chemistry.data.links import LINKS
from structures.crystals import TRIALDEHYDE, built, cif, shaken, xyz


def hub(group):
    return f"c1c({group})cc({group})cc1{group}"


def bent(group):
    return f"c1c({group})cccc1{group}"


def straight(group):
    return f"c1c({group})ccc({group})c1"


def helicate(metal, head):
    return "Tri2Di3", metal, f"c1c({head})cccc1Cc1cccc({head})c1"


#: A shape and blocks for each link, by its groups.
CASES = {
    ("terpyridine", "metal"): (
        "triangle",
        "[Fe+2]",
        "c1cc(-c2cc(-c3ccccn3)nc(-c3ccccn3)c2)c(-c2cc(-c3ccccn3)nc(-c3ccccn3)c2)cc1",
    ),
    ("pyridine_diimine", "metal"): helicate("[La+3]", "/N=C/c2cccc(/C=N/C)n2"),
    ("pyridine_dicarboxamide", "metal"): helicate("[Eu+3]", "NC(=O)c2cccc(C(=O)NC)n2"),
    ("imidazolyl_imine", "metal"): helicate("[Fe+2]", "/N=C/c2cn(C)cn2"),
    ("pyridyl_imine", "metal"): helicate("[Fe+2]", "/N=C/c2ccccn2"),
    ("pyrazolyl_pyridine", "metal"): helicate("[Co+2]", "Cn2ccc(-c3ccccn3)n2"),
    ("pyridyl_triazole", "metal"): helicate("[Fe+2]", "Cn2cc(-c3ccccn3)nn2"),
    ("bipyridine", "metal"): helicate("[Fe+2]", "-c2ccc(-c3ccccn3)nc2"),
    ("catecholate", "metal"): helicate("[Ga+3]", "NC(=O)c2cccc(O)c2O"),
    ("hydroxyquinolinate", "metal"): helicate("[Ga+3]", "-c2ccc3cccnc3c2O"),
    ("salicylaldiminate", "metal"): helicate("[Fe+3]", "/N=C/c2ccccc2O"),
    ("diketonate", "metal"): ("Tri2Di3", "[Fe+3]", bent("C(=O)CC(C)=O")),
    ("hydroxamate", "metal"): ("Tri2Di3", "[Fe+3]", bent("C(=O)N(C)O")),
    ("oxamate", "metal"): ("Tri2Di3", "[Co+3]", bent("NC(=O)C(=O)O")),
    ("azole", "metal"): ("M2L4", "[Pd+2]", bent("-n2ccnc2")),
    ("pyridine", "metal"): ("M2L4", "[Pd+2]", bent("-c2cccnc2")),
    ("nitrile", "metal"): ("M2L4", "[Pd+2]", bent("Cc2cccc(C#N)c2")),
    ("azolate", "metal"): ("square", "[Pd+2]1<-NCCN->1", "c1c[nH]cn1"),
    ("acid", "paddlewheel"): ("M2L4", "[Cu+2][Cu+2]", bent("C#Cc2cccc(C(=O)O)c2")),
    ("acid", "metal"): ("square", "[Pt+2]1<-NCCN->1", straight("C(=O)O")),
    ("boronic_acid", "diol"): ("Tri2Di3", hub("Cc2ccc(O)c(O)c2"), bent("B(O)O")),
    ("aldehyde", "amine"): ("Tri4Di6", TRIALDEHYDE, "NCCN"),
    ("acyl_chloride", "amine"): ("Tri2Di3", hub("C(=O)Cl"), bent("CN")),
    ("acyl_chloride", "alcohol"): ("Tri2Di3", hub("C(=O)Cl"), bent("CO")),
    ("acid", "amine"): ("Tri2Di3", hub("C(=O)O"), bent("CN")),
    ("ketone", "amine"): ("Tri2Di3", hub("C(C)=O"), bent("CN")),
    ("acid", "alcohol"): ("Tri2Di3", hub("C(=O)O"), bent("CO")),
    ("bromide", "thiol"): ("Tri2Di3", hub("CBr"), bent("CS")),
    ("iodide", "thiol"): ("Tri2Di3", hub("CI"), bent("S")),
    ("bromide", "alcohol"): ("Tri2Di3", hub("CBr"), bent("O")),
    ("iodide", "alcohol"): ("Tri2Di3", hub("CI"), bent("CO")),
    ("bromide", "alkyne"): ("Tri2Di3", hub("CBr"), bent("C#C")),
    ("iodide", "alkyne"): ("Tri2Di3", hub("CI"), bent("C#C")),
    ("thiol", "thiol"): ("OnePlusOne", hub("CS")),
    ("alkyne", "alkyne"): ("OnePlusOne", hub("CCC#C")),
    ("alkene", "alkene"): ("OnePlusOne", hub("CCC=C")),
    ("bromide", "bromide"): ("OnePlusOne", hub("CCBr")),
    ("iodide", "iodide"): ("OnePlusOne", hub("CCI")),
    ("bromide", "iodide"): ("OnePlusOne", hub("CCBr"), hub("CCI")),
}


def test_every_link_has_a_case():
    assert set(CASES) == {link.row.groups for link in LINKS}


QUICK = {"pyridine", "pyridyl_imine", "aldehyde", "thiol", "paddlewheel"}


@pytest.mark.parametrize(
    "groups",
    [pytest.param(g, marks=[pytest.mark.slow] * QUICK.isdisjoint(g)) for g in CASES],
    ids="+".join,
)
def test_a_cage_comes_back_from_its_crystal(groups):
    cage, molecule = built(*CASES[groups])
    for seed, hydrogens in enumerate((True, False)):
        (found,) = identify_structure(cif(*shaken(molecule.atoms, seed, hydrogens)))
        record = found.molecule
        assert (record.formula, record.charge) == (molecule.record.formula, molecule.record.charge)
        if groups == ("bromide", "iodide"):  # nothing is left to tell its two blocks apart
            assert set(found.names) & set(cage.names)
            continue
        assert found.signature == cage.signature, found.message
        assert [block.count for block in found.blocks] == list(cage.formula.values())
        assert record.point_group == molecule.record.point_group


@pytest.mark.parametrize("hydrogens", [True, False])
def test_the_mirror_image_has_the_mirror_signature(hydrogens):
    cage, molecule = built("Tri4Di6", TRIALDEHYDE, "NCC(C)(C)N", chiral=True)
    elements, points = shaken(molecule.atoms, 2, hydrogens)
    assert identify_structure(xyz((elements, points)))[0].signature == cage.signature
    assert identify_structure(xyz((elements, -points)))[0].signature == cage.mirror_signature


def test_a_block_keeps_its_hands():
    amine = "N[C@@H]1CCCC[C@H]1N"
    elements, points = shaken(built("Tri4Di6", TRIALDEHYDE, amine)[1].atoms, 3, hydrogens=False)
    for sign, smiles in ((1, amine), (-1, "N[C@H]1CCCC[C@@H]1N")):
        (found,) = identify_structure(xyz((elements, sign * points)))
        assert found.blocks == ((TRIALDEHYDE, 4), (Chem.CanonSmiles(smiles), 6))
        assert (found.molecule.point_group, found.molecule.chiral) == ("T", True)
