import random
import subprocess
import sys
from dataclasses import replace

import networkx as nx
import pytest

import brute
import sample_maps
from cage_catalog import CageWarning, Catalogue, InputError, build_molecule, load_base
from cage_catalog.chemistry.data.links import LINKS
from cage_ingest import generate, ingest

# Rigid blocks leave gaps, and many of these cages are only there for their bonds.
pytestmark = pytest.mark.filterwarnings("ignore::cage_catalog.CageWarning")

TRIALDEHYDE = "O=Cc1cc(C=O)cc(C=O)c1"


@pytest.fixture(scope="module")
def chem(need):
    return need("rdkit.Chem")


@pytest.fixture(scope="module")
def imines(tmp_path_factory):
    path = tmp_path_factory.mktemp("imine") / "cages.db"
    ingest(path, "imine", "5,10,15")
    return path


@pytest.fixture(scope="module")
def named(imines):
    with Catalogue(imines) as catalogue:
        return {name: cage for cage in catalogue.select() for name in cage.names}


def only_cage(base, size, **filters):
    (cage,) = generate(load_base(base), size, **filters)
    return cage


def formula(molecule):
    from rdkit.Chem.rdMolDescriptors import CalcMolFormula

    return CalcMolFormula(molecule)


def smiles(chem, molecule):
    return chem.MolToSmiles(chem.RemoveHs(molecule), isomericSmiles=False)


def cut_apart(chem, molecule, *links):
    """Blocks and their bonds from the structure alone: the graph left by cutting each link.

    A link is SMARTS whose first two atoms are a bond between blocks.
    """
    cuts = [
        (match[:2], colour)
        for colour, link in enumerate(links)
        for match in molecule.GetSubstructMatches(chem.MolFromSmarts(link))
    ]
    atoms = nx.Graph((b.GetBeginAtomIdx(), b.GetEndAtomIdx()) for b in molecule.GetBonds())
    atoms.remove_edges_from(bond for bond, _ in cuts)
    block = {atom: i for i, part in enumerate(nx.connected_components(atoms)) for atom in part}
    return nx.MultiDiGraph((block[a], block[b], {"colour": colour}) for (a, b), colour in cuts)


def bonds_of(cage, *colours):
    """Each bond points from a colour to its complement."""
    cage = getattr(cage, "map", cage)
    return nx.MultiDiGraph(
        (cage.owners[port], cage.owners[mate], {"colour": colours.index(cage.colours[port])})
        for port, mate in enumerate(cage.mates)
        if cage.colours[port] in colours
    )


def same(first, second):
    def colours(edges):
        return sorted(edge["colour"] for edge in edges.values())

    return nx.is_isomorphic(first, second, edge_match=lambda a, b: colours(a) == colours(b))


@pytest.mark.parametrize(("name", "expected"), [("Tri2Di3", "C24H24N6"), ("Tri4Di6", "C48H48N12")])
def test_the_command_builds_the_imine_cages(
    cli, chem, need, imines, named, tmp_path, name, expected
):
    stk = need("stk")
    file = tmp_path / "cage.mol"
    result = cli("build", imines, named[name].id, "-o", file)
    assert result.exit_code == 0 and expected in result.stderr and "Warning" not in result.stderr
    molecule = chem.MolFromMolFile(str(file), removeHs=False)
    assert formula(molecule) == expected
    blocks = [
        stk.BuildingBlock(TRIALDEHYDE, [stk.AldehydeFactory()]),
        stk.BuildingBlock("NCCN", [stk.PrimaryAminoFactory()]),
    ]
    topology = getattr(stk.cage, {"Tri2Di3": "TwoPlusThree", "Tri4Di6": "FourPlusSix"}[name])
    assert smiles(chem, molecule) == smiles(
        chem, stk.ConstructedMolecule(topology(blocks)).to_rdkit_mol()
    )
    distance, steps = chem.Get3DDistanceMatrix(molecule), chem.GetDistanceMatrix(molecule)
    assert distance[steps == 1].min() > 1.0 and distance[steps == 1].max() < 1.6
    assert distance[steps > 2].min() > 1.9
    imine = [bond for bond in molecule.GetBonds() if bond.GetBondTypeAsDouble() == 2]
    assert {str(bond.GetStereo()) for bond in imine} == {"STEREOE"}


def test_cages_that_stk_has_no_class_for(chem, imines):
    with Catalogue(imines) as catalogue:
        unnamed = [cage for cage in catalogue.select(size=15) if not cage.names]
    for cage in random.Random(1).sample(unnamed, 3):
        molecule = build_molecule(cage, relax=False)
        assert formula(molecule) == "C72H72N18"
        assert same(cut_apart(chem, molecule, "[CH1]=N"), bonds_of(cage, "a"))


def test_two_kinds_of_group_keep_to_their_colours(chem):
    """Colour a is an imine and b an ether. Every JVV cage of size 3 has parallel bonds."""
    blocks = {"J": "O=Cc1ccc(Br)cc1", "V1": "Nc1cc(N)cc(Br)c1", "V2": "O=Cc1cc(O)cc(O)c1"}
    blocks = {name: text.replace("Br", "CBr") for name, text in blocks.items()}
    cages = [*generate("JVV", 3), *random.Random(2).sample(list(generate("JVV", 9)), 2)]
    for cage in cages:
        molecule = build_molecule(cage, smiles=blocks, relax=False)
        assert same(cut_apart(chem, molecule, "[CH1]=N", "[CH2]O"), bonds_of(cage, "a", "b"))


@pytest.mark.filterwarnings("error::cage_catalog.CageWarning")
def test_a_floppy_cage_of_stiff_blocks_relaxes_to_sound_bonds(chem):
    blocks = {
        "J": "O=Cc1ccc(B(O)O)cc1",
        "V1": "NCc1cc(CN)cc(B(O)O)c1",
        "V2": "O=CC(Cc1ccc(O)c(O)c1)Cc1ccc(O)c(O)c1",
    }
    cage = min(generate("JVV", 6), key=lambda cage: (cage.sparsity, cage.signature))
    molecule = build_molecule(cage, smiles=blocks)
    assert chem.Get3DDistanceMatrix(molecule)[chem.GetDistanceMatrix(molecule) == 1].max() < 1.7


def test_disulfides_with_loops_parallel_bonds_and_caps(chem):
    base = load_base("Y(+-s,+-s,+-s) C(+-s)")
    for cage in [*brute.all_cages(base, 2).values(), *generate(base, 4, formula="Y=2,C=2")]:
        molecule = build_molecule(cage, smiles={"Y": "SCN(CS)CS", "C": "CS"}, relax=False)
        cage = getattr(cage, "map", cage)
        expected = nx.MultiGraph((cage.owners[a], cage.owners[b]) for a, b in cage.bonds)
        assert nx.is_isomorphic(nx.MultiGraph(cut_apart(chem, molecule, "SS").edges()), expected)


def test_numbered_groups_follow_their_ports(chem):
    """The two cages differ only in which end of one linker meets the ring's other half."""
    base = load_base("A(a,b) B(-a,-b) C(-a,-a) D(-b,-b)")
    blocks = {"A": "[NH2:1]CC(C)[NH2:2]", "B": "O=CC=O", "C": "O=CCC=O", "D": "O=CCCC=O"}
    cage = only_cage(base, 4, formula="A=2,C=1,D=1")
    for order, ring in [
        (["amine:1", "amine:2"], "C1=NCC(C)N=CCCC=NC(C)CN=CC1"),
        (["amine:2", "amine:1"], "C1=NC(C)CN=CCCC=NCC(C)N=CC1"),
    ]:
        molecule = build_molecule(cage, smiles=blocks, groups={"A": order}, relax=False)
        assert smiles(chem, molecule) == chem.CanonSmiles(ring)


def test_ports_go_round_a_block_in_their_order(chem):
    """In a figure of eight each linker joins neighbouring groups, never opposite ones."""
    hub = "O=CC1COC(C=O)COC(C=O)COC(C=O)CO1"
    molecule = build_molecule(only_cage("XI", 3), smiles={"X": hub, "I": "NCCN"}, relax=False)
    assert smiles(chem, molecule) == chem.CanonSmiles("C12COC(C=NCCN=C1)COC1COC(C=NCCN=C1)CO2")
    cage = next(iter(generate("X(a,b,a,b) I(-a,-b)", 3)))
    blocks = {"X": "O=CC1CC(C=O)CC(S)CC(S)C1", "I": "NCCBr"}
    with pytest.raises(InputError, match="lie round it in the order"):
        build_molecule(cage, smiles=blocks, groups={"I": ["amine", "bromide"]})


def test_the_ports_are_clockwise_seen_from_outside(chem, named):
    import numpy as np

    cage = named["Tri4Di6"].map
    molecule = build_molecule(cage, relax=False)
    positions = molecule.GetConformer().GetPositions()
    owners = np.array([atom.GetIntProp("motif") for atom in molecule.GetAtoms()])
    centres = np.array([positions[owners == i].mean(0) for i in range(10)]) - positions.mean(0)
    for hub in (i for i in range(10) if cage.motif(i).name == "Y"):
        assert np.linalg.det(centres[[cage.owners[cage.mates[p]] for p in cage.ports(hub)]]) < 0


@pytest.mark.parametrize("hand", ["N[C@@H]1CCCC[C@H]1N", "N[C@H]1CCCC[C@@H]1N"])
def test_stereocentres_are_kept(chem, named, hand):
    molecule = build_molecule(named["Tri2Di3"], smiles={"I": hand})
    expected = {label for _, label in chem.FindMolChiralCenters(chem.MolFromSmiles(hand))}
    centres = chem.FindMolChiralCenters(chem.MolFromMolBlock(chem.MolToMolBlock(molecule)))
    assert len(centres) == 6 and {label for _, label in centres} == expected


def test_a_palladium_lantern(chem):
    cage = only_cage("XI", 6, min_face=4)
    molecule = build_molecule(cage, smiles={"X": "[Pd+2]", "I": "n1cccc(c1)-c1cccc(c1)-c1cccnc1"})
    assert formula(molecule) == "C64H48N8Pd2+4"
    assert len(molecule.GetSubstructMatches(chem.MolFromSmarts("n->[Pd]"))) == 8
    assert chem.Get3DDistanceMatrix(molecule)[chem.GetDistanceMatrix(molecule) > 2].min() > 1.8


PRODUCTS = {
    ("aldehyde", "amine"): "CC=NC",
    ("ketone", "amine"): "CC(C)=NC",
    ("acid", "amine"): "CC(=O)NC",
    ("acid", "alcohol"): "CC(=O)OC",
    ("acyl_chloride", "amine"): "CC(=O)NC",
    ("acyl_chloride", "alcohol"): "CC(=O)OC",
    ("boronic_acid", "diol"): "CB1OCCO1",
    ("thiol", "thiol"): "CSSC",
    ("alkyne", "alkyne"): "CC#CC#CC",
    ("alkene", "alkene"): "CC=CC",
    **{(halide, "alcohol"): "CCOC" for halide in ("bromide", "iodide")},
    **{(halide, "thiol"): "CCSC" for halide in ("bromide", "iodide")},
    **{(halide, "alkyne"): "CCC#CC" for halide in ("bromide", "iodide")},
    **{(halide, "iodide"): "CCCC" for halide in ("bromide", "iodide")},
    ("bromide", "bromide"): "CCCC",
    ("pyridine", "metal"): "c1ccccn1->[Ag+]",
    ("nitrile", "metal"): "CC#N->[Ag+]",
    ("bipyridine", "metal"): "c1ccc2n(c1)->[Ag+]<-n1ccccc21",
    ("pyridyl_imine", "metal"): "CN1=Cc2ccccn2->[Ag+]<-1",
    ("catecholate", "metal"): "c1ccc2c(c1)[O-]->[Ag+]<-[O-]2",
    ("acid", "paddlewheel"): "CC1=O->[Rh+2][Rh+2]<-[O-]1",
}
CAPS = {
    **{"aldehyde": "CC=O", "ketone": "CC(C)=O", "amine": "CN", "acid": "CC(=O)O"},
    **{"acyl_chloride": "CC(=O)Cl", "alcohol": "CO", "diol": "OCCO", "boronic_acid": "CB(O)O"},
    **{"thiol": "CS", "bromide": "CCBr", "iodide": "CCI", "alkyne": "CC#C", "alkene": "CC=C"},
    **{"pyridine": "c1ccccn1", "nitrile": "CC#N", "metal": "[Ag+]"},
    **{"bipyridine": "c1ccnc(c1)-c1ccccn1", "pyridyl_imine": "CN=Cc1ccccn1"},
    **{"catecholate": "Oc1ccccc1O", "paddlewheel": "[Rh+2].[Rh+2]"},
}


def test_each_reaction_is_inferred_and_gives_its_product(chem):
    covalent = {frozenset(link.row.groups) for link in LINKS if not link.is_dative}
    assert covalent <= set(map(frozenset, PRODUCTS))
    cage = only_cage("A(a) B(-a)", 2)
    for (one, other), product in PRODUCTS.items():
        molecule = build_molecule(cage, smiles={"A": CAPS[one], "B": CAPS[other]}, relax=False)
        assert smiles(chem, molecule) == chem.CanonSmiles(product)


@pytest.mark.parametrize(
    ("blocks", "groups", "words"),
    [
        ({"Y": "O=Cc1ccc(C=O)cc1"}, {}, "needs 3 aldehyde groups.* has 2"),
        ({"I": "NCC(N)CN"}, {"I": "amine"}, "needs 2 amine groups.* has 3.*amine:1"),
        ({"I": "CCCC"}, {}, "no known reaction.*no reacting group"),
        ({"I": "SCCS"}, {"I": "thiol"}, "reacts only with"),
        ({"I": "NCC(N"}, {}, "not valid"),
        ({"I": "NC(C)(C)(C)CN"}, {}, "valence"),
        ({"I": "NCCN.NCCCN"}, {}, "several molecules"),
        ({"i": "NCCN"}, {}, "Did you mean I"),
        ({}, {"I": "amines"}, "Did you mean amine"),
        ({}, {"I": ["amine"] * 3}, "2 ports but 3"),
        ({}, {"I": ["amine:1", "amine"]}, "the number 1"),
        ({"Y": "O=CC(Br)(I)C(I)(Br)C(I)(Br)C=O", "I": "NC(S)C(S)N"}, {}, "2 ways"),
    ],
)
def test_blocks_that_do_not_fit_are_refused(chem, named, blocks, groups, words):
    with pytest.raises(InputError, match=words):
        build_molecule(named["Tri2Di3"], smiles=blocks, groups=groups)


def test_two_atoms_cannot_be_joined_twice(chem):
    cage = sample_maps.from_rotations(["ab", "ba"])
    with pytest.raises(InputError, match="join two atoms twice"):
        build_molecule(cage, smiles={"I": "BrC(C)(C)Br"})


def test_an_unsymmetrical_block_warns_of_isomers(chem, named):
    with pytest.warns(CageWarning, match="isomers"):
        build_molecule(named["Tri2Di3"], smiles={"I": "NCC(C)N"}, relax=False)


def test_a_base_with_only_smiles_builds(chem, named):
    cage = named["Tri2Di3"].map
    base = replace(cage.base, motifs=tuple(replace(m, groups=()) for m in cage.base.motifs))
    assert formula(build_molecule(replace(cage, base=base), relax=False)) == "C24H24N6"


def test_flags_give_the_chemistry_and_the_name_gives_the_format(
    cli, chem, catalogue_path, tmp_path
):
    signature = only_cage("YI", 5, min_face=4).signature
    command = ["build", catalogue_path, signature, "--no-relax"]
    assert "--smiles I=SMILES --smiles Y=SMILES" in cli(*command).stderr
    command += [
        "--smiles",
        "Y=OC(=O)CN(CC(=O)O)CC(=O)O",
        "--smiles",
        "I=OCCO",
        "--groups",
        "Y=acid",
    ]
    assert formula(chem.MolFromMolBlock(cli(*command).stdout)) == "C18H24N2O12"
    readers = {
        "sdf": lambda path: next(chem.SDMolSupplier(path, removeHs=False)),
        "xyz": chem.MolFromXYZFile,
        "pdb": lambda path: chem.MolFromPDBFile(path, removeHs=False, proximityBonding=False),
    }
    for extension, read in readers.items():
        file = tmp_path / f"cage.{extension}"
        assert cli(*command, "-o", file).exit_code == 0
        assert read(str(file)).GetNumAtoms() == 56
    assert "is written as .mol" in cli(*command, "-o", tmp_path / "cage.png").stderr


def test_no_file_is_replaced_unasked(cli, chem, imines, tmp_path):
    file = tmp_path / "cage.mol"
    file.write_text("mine")
    command = ["build", imines, 1, "--no-relax", "-o", file]
    assert "--force" in cli(*command).stderr
    assert cli(*command, "--force", "--smiles", "I=C").exit_code == 1
    assert file.read_text() == "mine"
    assert cli(*command, "--force").exit_code == 0
    assert "M  END" in file.read_text()


def test_building_needs_no_stk(imines):
    script = "import sys; sys.modules['stk'] = None; from cage_catalog.cli.main import main; main()"
    command = [sys.executable, "-c", script, "build", imines, "1"]
    assert b"M  END" in subprocess.run(command, capture_output=True, check=True).stdout
