"""Neither the spelling of the blocks, their order nor their file's format changes a result."""

import random

import pytest
from rdkit import Chem
from rdkit.Chem import rdDepictor, rdDistGeom

from cage_catalog import CageWarning, InputError
from cage_catalog.chemistry.options import smiles_and_label
from cage_catalog.chemistry.reading.files import read_molecules
from cage_catalog.chemistry.reading.mixing import mix
from cage_ingest import predict

TFB, DIAMINE = "O=Cc1cc(C=O)cc(C=O)c1", "N[C@@H]1CCCC[C@H]1N"
BINAM = "Nc1ccc2ccccc2c1-c1c(N)ccc2ccccc12 |wU:10.10|"
MIXTURES = [
    [TFB, DIAMINE],
    ["O=Cc1cc(Br)cc(C=O)c1O", "NC[C@H](C)N"],
    ["OB(O)c1ccc(cc1)B(O)O", "OCC(CO)(CO)CO"],
    ["Cl[Pd]1(Cl)NCCN1", "c1cc(-c2nc(-c3ccncc3)nc(-c3ccncc3)n2)ccn1"],
    ["CP(C)(C)->[Pt@SP2](<-P(C)(C)C)(Cl)Cl", "c1cncc(c1)C#Cc1cccc(c1)-c1ccncc1"],
    ["[Fe+2]", "Nc1ccc(cc1)-c1ccc(N)cc1", "O=Cc1cnc[nH]1"],
    ["[Pd+2]", "[Ru+2]", "c1cncc(-c2nc3c4cccnc4c4ncccc4c3[nH]2)c1"],
    ["[Ga+3]", "O=C(Nc1ccc(NC(=O)c2cccc(O)c2O)cc1)c1cccc(O)c1O"],
    ["[Pd+2]", "[Fe+2].c1cncc(C#C[c-]2cccc2)c1.c1cncc(C#C[c-]2cccc2)c1"],
]
MOL2 = """@<TRIPOS>MOLECULE
hydrazine
6 5
SMALL
NO_CHARGES

@<TRIPOS>ATOM
1 N1 0.00 0.00 0.00 N.3
2 N2 1.45 0.00 0.00 N.3
3 H1 -0.35 0.95 0.00 H
4 H2 -0.35 -0.45 0.85 H
5 H3 1.80 -0.95 0.00 H
6 H4 1.80 0.45 0.85 H
@<TRIPOS>BOND
1 1 2 1
2 1 3 1
3 1 4 1
4 2 5 1
5 2 6 1
"""
CDXML = """<?xml version="1.0" encoding="UTF-8" ?>
<CDXML BondLength="14.4"><page id="1"><fragment id="2">
<n id="3" p="0 0" Element="7"/><n id="4" p="12 7"/><n id="5" p="25 0"/>
<n id="6" p="37 7" Element="7"/>
<b id="7" B="3" E="4"/><b id="8" B="4" E="5"/><b id="9" B="5" E="6"/>
</fragment><fragment id="10"><n id="11" p="60 0" Element="17"/></fragment></page></CDXML>
"""


def reading(blocks):
    """Describe a mixture without the names and colours that follow from its order."""
    motifs = mix(blocks).base.motifs
    return sorted((m.smiles, sorted(m.groups), sorted(m.labels)) for m in motifs)


def mol_block(smiles, dimensions=2, title="", **options):
    molecule = Chem.MolFromSmiles(smiles)
    if dimensions == 3:
        molecule = Chem.AddHs(molecule)
        assert rdDistGeom.EmbedMolecule(molecule, randomSeed=1) == 0
    else:
        rdDepictor.Compute2DCoords(molecule)
    molecule.SetProp("_Name", title)
    return Chem.MolToMolBlock(molecule, **options)


def respelt(smiles, chance, folder):
    molecule = Chem.MolFromSmiles(smiles)
    is_organic = not any(
        atom.GetAtomicNum() > 20 and atom.GetAtomicNum() != 35 for atom in molecule.GetAtoms()
    )
    if chance.random() < 0.5:
        Chem.Kekulize(molecule, clearAromaticFlags=True)
    if chance.random() < 0.3:
        molecule = Chem.AddHs(molecule)
    (text,) = Chem.MolToRandomSmilesVect(molecule, 1, randomSeed=chance.randrange(1, 10**6))
    text += chance.choice(["", ".O", ".CC#N", ".Cl" * is_organic, ".OC(=O)C(F)(F)F"])
    path = folder / f"{chance.random()}{chance.choice(['', '.smi', '.MOL', '.sdf'])}"
    if path.suffix == ".smi" or "@SP" in smiles:
        path = path.with_suffix(".smi")
        path.write_text(f"{text} a name\r\n")
    elif path.suffix in (".MOL", ".sdf"):
        path.write_text(
            mol_block(text, forceV3000=chance.random() < 0.5) + "$$$$\n" * (path.suffix == ".sdf")
        )
    return smiles_and_label(path if path.exists() else text)[0]


@pytest.mark.parametrize("blocks", MIXTURES, ids=range(len(MIXTURES)))
def test_any_spelling_in_any_order_is_read_alike(blocks, tmp_path):
    chance, wanted = random.Random(1), reading(blocks)
    for _ in range(6):
        spelt = [respelt(block, chance, tmp_path) for block in chance.sample(blocks, len(blocks))]
        assert reading(spelt) == wanted, spelt


def test_any_spelling_in_any_order_predicts_alike(tmp_path):
    def result(name, *blocks):
        (found,) = predict(tmp_path / name, *blocks, sizes="5-10", workers=1)
        best = found.shortlist[0]
        return best.molecule.formula, best.molecule.point_group, best.strain, best.chance

    (tmp_path / "amine.mol").write_text(mol_block(DIAMINE + ".Cl.Cl"))
    wanted = result("one.db", TFB, DIAMINE)
    other = result("other.db", tmp_path / "amine.mol", "C1=C(C=O)C=C(C=O)C=C1C=O")
    assert other == pytest.approx(wanted, abs=0.02)


@pytest.mark.parametrize(
    ("name", "text", "smiles", "label"),
    [
        ("a.mol", mol_block(DIAMINE, title="(R,R)-dach"), DIAMINE, "(R,R)-dach"),
        ("a b.mol", mol_block(DIAMINE, 3), DIAMINE, "a b"),
        ("stripped.mol", mol_block(DIAMINE).strip(), DIAMINE, "stripped"),
        ("a.sdf", mol_block("NCCN", title="en") + "> <price>\n3\n\n$$$$\n\n", "NCCN", "en"),
        ("binam.mol", mol_block(BINAM, 3), BINAM, "binam"),
        ("binam.mol", mol_block(BINAM.replace("wU", "wD"), 3), BINAM.replace("wU", "wD"), "binam"),
        ("a.smi", "SMILES Name\n# a list\n\nNCCN\tethane diamine\n", "NCCN", "ethane diamine"),
        ("a.mol2", "# made here\n" + MOL2, "NN", "hydrazine"),
        ("salt.cdxml", CDXML, "NCCN", "salt"),
    ],
    ids=lambda value: value if len(value) < 15 else "",
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_is_its_molecule_with_a_label(tmp_path, name, text, smiles, label, encoding):
    (tmp_path / name).write_text(text, encoding, newline="\r\n")
    found = smiles_and_label(tmp_path / name)
    assert found[1] == label and reading([TFB, found[0]]) == reading([TFB, smiles])


def test_a_complex_that_rdkit_cannot_sanitise_is_read_from_a_file(tmp_path):
    drawn = Chem.MolFromSmiles("O#C[Re](C#O)(C#O)Br", sanitize=False)
    drawn.UpdatePropertyCache(strict=False)
    (tmp_path / "re.mol").write_text(Chem.MolToMolBlock(drawn, kekulize=False))
    arrows = "[O+]#[C-]->[Re](<-[C-]#[O+])(<-[C-]#[O+])Br"
    assert reading([smiles_and_label(tmp_path / "re.mol")[0], "c1cnccn1"]) == reading(
        [arrows, "c1cnccn1"]
    )


def test_the_hand_of_an_allene_in_a_file_is_warned_of(tmp_path):
    (tmp_path / "allene.mol").write_text(mol_block("NCC=C=CCN", 3))
    with pytest.warns(CageWarning, match="allene"):
        smiles_and_label(tmp_path / "allene.mol")


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("two.smi", "NCCN\nNCCCN\n", "has 2 molecules"),
        ("two.sdf", (mol_block("NCCN") + "$$$$\n") * 2, "has 2 molecules"),
        ("two.mol2", MOL2 * 2, "has 2 molecules"),
        ("empty.mol", "\n", "has no molecule"),
        ("cut.mol", mol_block("NCCN")[:150], "line 1: this is not a molecule"),
        ("word.smi", "\nethylenediamine\n", "line 2"),
        ("drawing.cdxml", "<CDXML", "not a molecule"),
        ("atoms.xyz", "1\n\nN 0 0 0\n", "use .mol"),
        ("missing.mol", None, "does not exist"),
    ],
    ids=lambda value: value if value and len(value) < 15 else "",
)
def test_a_file_that_is_not_one_block_is_refused_and_nothing_is_written(
    tmp_path, name, text, words
):
    if text is not None:
        (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=words):
        predict(tmp_path / "cages.db", TFB, str(tmp_path / name))
    assert not (tmp_path / "cages.db").exists()


def test_the_records_of_a_file_have_their_lines_and_fields(tmp_path):
    first = mol_block("NCCN", title="en") + ">  <price> (1)\n3.5\n\n$$$$\n"
    (tmp_path / "list.sdf").write_text(first + "broken\n$$$$\n" + first)
    lines, records = first.count("\n"), list(read_molecules(tmp_path / "list.sdf"))
    assert [(one.line, one.smiles) for one in records] == [
        (1, "NCCN"),
        (lines + 1, None),
        (lines + 3, "NCCN"),
    ]
    assert records[0].properties == {"price": "3.5"}
