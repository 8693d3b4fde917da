"""Lists of blocks, as people save them."""

import openpyxl
import pytest
from rdkit import Chem

from cage_catalog import CageWarning, InputError
from cage_ingest.screens.lists import read_list

ALKYNE = Chem.CanonSmiles("NCC#CCN")
EXPECTED = [("en", "NCCN", {"price": 12.5}), ("1,4-yne", ALKYNE, {"price": 1250})]
SAVED = {
    "plain": 'name,smiles,price\nen,NCCN,12.5\n"1,4-yne",NCC#CCN,1250\n',
    "tabs": "price\tSMILES\tName\r\n12.5\tC(N)CN\ten\r\n\r\n1250\tNCC#CCN\t1,4-yne\r\n",
    "semicolons": "\ufeffName;Smiles;price\nen;NCCN;12,5\n;;\n1,4-yne;NCC#CCN;1.250,00 €\n",
    "a title": 'SMILES list\n,\nname,SMILES,price\nen,NCCN,12.5\n"1,4-yne",NCC#CCN,"$1,250.00"',
    "a margin": "Diamines\n|ID|Canonical SMILES|price\n|en|NCCN|12.5\n|1,4-yne|NCC#CCN|1250",
    "no quotes": "name,smiles,price\nen, NCCN, 12.5\n1,4-yne, NCC#CCN, 1250\n",
    "comments": "id;smiles;price\nen;NCCN;12.5\n#pn;NCCCN;3\nid;smiles;price\n1,4-yne;NCC#CCN;1250",
    "lined up": "compound name  smiles   price\nen     NCCN     12.5\n1,4-yne  NCC#CCN  1250",
    "a salt": "name;smiles;price\nen;Cl.Cl.NCCN;12.5\n1,4-yne;NCC#CCN;1.25E+03",
}


def read(source):
    return [(each.name, each.smiles, each.columns) for each in read_list(source, 1).entries]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("kind", SAVED)
def test_saved_lists(kind, encoding, tmp_path):
    (file := tmp_path / "list.csv").write_bytes(SAVED[kind].encode(encoding))
    assert read(file) == EXPECTED


@pytest.mark.parametrize(
    "text", ["en,NCCN\npn,NCCCN", "NCCN en\nNCCCN pn", "1\tNCCN\ten\n2\tNCCCN\tpn"]
)
def test_lists_without_a_header(text, tmp_path):
    (file := tmp_path / "list.txt").write_text(text)
    assert [row[:2] for row in read(file)] == [("en", "NCCN"), ("pn", "NCCCN")]


def test_the_smiles_with_stereochemistry_is_preferred_and_codes_stay_text(tmp_path):
    (file := tmp_path / "list.csv").write_text(
        'name,CanonicalSMILES,IsomericSMILES,lot,well,g\n007,CC(N)CN,C[C@H](N)CN,007,1E5,"1,250"'
    )
    columns = {"CanonicalSMILES": "CC(N)CN", "lot": "007", "well": "1E5", "g": "1,250"}
    assert read(file) == [("007", "C[C@H](N)CN", columns)]


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Ordered in May"])
    sheet = book.create_sheet("stock")
    rows = ["Diamines"], [], ["Name", "SMILES", "price"], ["en", "NCCN", 12.5], []
    for row in (*rows, ["1,4-yne", "NCC#CCN", 1250]):
        sheet.append(row)
    book.save(file := tmp_path / "list.xlsx")
    assert read(file) == EXPECTED
    assert [entry.line for entry in read_list(file, 1).entries] == [4, 6]


def test_molecule_files_and_folders(tmp_path):
    with Chem.SDWriter(str(tmp_path / "L9.sdf")) as writer:
        for name, smiles, columns in EXPECTED:
            molecule = Chem.MolFromSmiles(smiles)
            molecule.SetProp("_Name", name)
            molecule.SetProp("price", str(columns["price"]))
            writer.write(molecule)
    Chem.MolToMolFile(Chem.MolFromSmiles("NCCCN"), str(tmp_path / "L10.mol"))
    (tmp_path / "L11.smi").write_text("NCCCCN putrescine\nNCCCCCN cadaverine\n")
    (tmp_path / "L12.mol").write_text("not a molecule")
    assert read(tmp_path / "L9.sdf") == EXPECTED
    with pytest.warns(CageWarning, match=r"L12\.mol"):
        names = [row[0] for row in read(tmp_path)]
    assert names == ["en", "1,4-yne", "L10", "putrescine", "cadaverine", "L12"]


def test_bad_rows_are_reported_with_their_lines_and_the_rest_are_read(tmp_path):
    (file := tmp_path / "list.csv").write_text(
        'name,smiles\ntypo,not a SMILES\n"two\nlines",NCCN\nblank,\n"stray,NCCCN\nlast,NCCCCN\n'
    )
    with pytest.warns(CageWarning) as caught:
        found = {each.line: each.smiles for each in read_list(file, 1).entries}
    assert found == {2: None, 3: "NCCN", 5: None, 6: "NCCCN", 7: "NCCCCN"}
    places = [str(each.message).split(": ")[0] for each in caught]
    assert places == [f"{file}, line 2", f"{file}, line 5"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("name,smiles\n", "no molecule"),
        ("name,cas\nen,107-15-3\n", "no column of SMILES"),
        ("name,smiles\nen,ethylenediamine\n", "line 2"),
        (None, "does not exist"),
    ],
)
def test_lists_with_nothing_to_read(text, message, tmp_path):
    if text is not None:
        (tmp_path / "list.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_list(str(tmp_path / "list.csv"), 1)
