"""What other programs need from the files that `build` writes."""

from collections import Counter
from itertools import groupby

import gemmi
import pytest
from rdkit import Chem

from cage_catalog.molecules.files import molecule_text
from cage_ingest import predict


@pytest.fixture(scope="module")
def build(cli, tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "cages.db"
    (lantern,) = predict(path, "[Pd+2]", "C(#Cc1cccc(C#Cc2cccnc2)c1)c1cccnc1", sizes=6)
    cage = lantern.shortlist[0].cage.id
    return lambda file: cli("build", path, cage, "--mixture", 1, "--no-relax", "-o", file)


def test_a_charged_xyz_file_comes_with_the_flag_that_xtb_needs(build, tmp_path):
    assert f"xtb {tmp_path / 'a.xyz'} --chrg 4" in build(tmp_path / "a.xyz").stderr
    assert "xtb" not in build(tmp_path / "a.mol").stderr


def test_each_block_of_a_pdb_file_is_a_residue(build, tmp_path):
    build(tmp_path / "a.pdb")
    (chain,) = gemmi.read_structure(str(tmp_path / "a.pdb"))[0]
    assert Counter((residue.name, len(residue)) for residue in chain) == {("A", 1): 2, ("B", 34): 4}
    assert all(len({atom.name for atom in residue}) == len(residue) for residue in chain)
    lines = (tmp_path / "a.pdb").read_text().splitlines()
    numbers = [int(line[22:26]) for line in lines if line.startswith("HETATM")]
    assert [number for number, _ in groupby(numbers)] == [1, 2, 3, 4, 5, 6]


def test_names_stay_distinct_in_large_blocks_and_among_like_motifs():
    molecule = Chem.MolFromSmiles("C" * 600)
    for atom in molecule.GetAtoms():
        atom.SetIntProp("motif", atom.GetIdx() % 3)
        atom.SetProp("motif_name", ["linker", "link2", "α"][atom.GetIdx() % 3])
    lines = [line for line in molecule_text(molecule, ".pdb").splitlines() if "HETATM" in line]
    assert len({(line[17:20], line[12:16]) for line in lines}) == 600
