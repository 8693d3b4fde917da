import pytest
from rdkit import Chem

from cage_catalog import InputError, LimitError
from cage_catalog.chemistry.reading.mixing import looks_like_smiles
from cage_catalog.chemistry.reading.smiles import read_smiles, write_smiles

BIPYRIDINE = "c1cc(-c2ccncc2)ccn1"
NITRATE = "[O-][N+](=O)[O-]"


@pytest.mark.parametrize(
    ("pasted", "block"),
    [
        ("'NCCN'", "NCCN"),
        ("“NCCN”", "NCCN"),
        ("\ufeff NCCN\r\n", "NCCN"),
        ("NCCN ethane-1,2-diamine", "NCCN"),
        ("NCCN\téthylènediamine", "NCCN"),
        ('"NCCN",en', "NCCN"),
        ("SMILES: NCCN", "NCCN"),
        ("[H]N([H])C([H])([H])C([H])([H])N([H])[H]", "NCCN"),
        ("NCCN.Cl.Cl", "NCCN"),
        ("[NH3+]CC[NH3+].[Cl-].[Cl-]", "NCCN"),
        ("NN.O", "NN"),
        ("C1=CN=CC=C1C1=CC=NC=C1", BIPYRIDINE),
        ("c1c[nH+]ccc1-c1ccncc1.[O-]S(=O)(=O)C(F)(F)F", BIPYRIDINE),
        ("[Na+].[Na+].[O-]C(=O)CC([O-])=O", "OC(=O)CC(O)=O"),
        ("NCC(N)CS(=O)(=O)[O-].[Na+]", "NCC(N)CS(=O)(=O)[O-]"),
        ("NCCN.Cc1ccc(cc1)S(=O)(=O)O", "NCCN"),
        ("NCc1ccc(cc1)[N+](=O)[O-]", "NCc1ccc(cc1)[N+](=O)[O-]"),
        (f"[Pd+2].{NITRATE}.{NITRATE}", "[Pd+2]"),
        ("CC#N->[Pd+2](<-N#CC)(<-N#CC)<-N#CC.F[B-](F)(F)F.F[B-](F)(F)F", "[Pd+2]"),
        ("O=[N+]([O-])O[Pd]1(O[N+](=O)[O-])<-NCCN->1", "[Pd+2]1<-NCCN->1"),
        ("[Ag+].[Ag+].[O-]S([O-])(=O)=O", "[Ag+]"),
        ("[Rh+2].[Rh+2]" + ".CC(=O)[O-]" * 4, "[Rh+2].[Rh+2]"),
    ],
)
def test_a_pasted_smiles_is_reduced_to_its_block(pasted, block):
    assert write_smiles(read_smiles(pasted, parent=True)) == Chem.CanonSmiles(block)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "not valid"),
        ("NCC(N", "brackets"),
        ("NCCÑ", "not valid"),
        ("Pd(NO3)2", "no name or formula"),
        ("[Al+3].[Fe+2]", "several molecules. Give"),
        ("c1cccc1", "kekulize"),
        ("NC(C)(C)(C)CN", "valence"),
        ("InChI=1S/C2H8N2/c3-1-2-4/h1-4H2", "InChI"),
        ("*CCN", "wildcard"),
        ("NCCN.NCCCN", "several molecules"),
        (f"[Pd+2].{BIPYRIDINE}", "several molecules"),
        ("NCCN en\nNCCCN pn", "several lines"),
    ],
)
def test_a_bad_smiles_is_explained_and_rdkit_is_silent(text, words, capfd):
    with pytest.raises(InputError, match=words):
        read_smiles(text)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("carbons", [200, 3000])
def test_a_huge_block_is_refused(carbons):
    with pytest.raises(LimitError, match="limit"):
        read_smiles("C" * carbons)


def test_a_smiles_is_told_from_a_base():
    assert all(map(looks_like_smiles, ["SCCS", "[Pd+2]", "SCc1cc(CS)cc(CS", "'NCCN' en"]))
    assert not any(map(looks_like_smiles, ["XII", "imines", "CC3.toml", "Y(a,a,a", "L(-a:x,-a)"]))
