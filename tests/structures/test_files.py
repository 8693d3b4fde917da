"""Real files' difficulties: formats, symmetry, disorder, guests, and what is not a cage."""

import gzip

import gemmi
import numpy as np
import pytest
from rdkit import Chem
from rdkit.Chem import AllChem
from scipy.spatial.transform import Rotation

from cage_catalog import InputError, LimitError, identify_structure
from cage_catalog.atoms.elements import SYMBOLS
from cage_catalog.atoms.rings import small_rings
from cage_catalog.molecules.files import molecule_file
from structures.crystals import TRIALDEHYDE, built, cif, shaken, xyz

LANTERN = "M2L4", "[Pd+2]", "c1c(-c2cccnc2)cccc1-c1cccnc1"


@pytest.fixture(scope="module")
def cc1():
    return built("Tri4Di6", TRIALDEHYDE, "NCCN")


def embedded(smiles):
    molecule = Chem.AddHs(Chem.MolFromSmiles(smiles))
    assert AllChem.EmbedMolecule(molecule, randomSeed=1, useRandomCoords=True) == 0
    AllChem.MMFFOptimizeMolecule(molecule)
    points = molecule.GetConformer().GetPositions()
    return np.array([a.GetAtomicNum() for a in molecule.GetAtoms()]), points - points.mean(axis=0)


def mol2(molecule, _cage):
    atoms = molecule.atoms
    rows = [
        f"{n} {symbol}{n} {x:.4f} {y:.4f} {z:.4f} {symbol}{'.2' * (symbol in 'CN')}"
        for n, (x, y, z) in enumerate(atoms.positions)
        for symbol in [SYMBOLS[atoms.elements[n]]]
    ]
    return "\n".join(["@<TRIPOS>MOLECULE", "cage", f"{len(rows)} 0", "@<TRIPOS>ATOM", *rows, ""])


def mmcif(molecule, cage):
    structure = gemmi.read_pdb_string(molecule_file(molecule, cage, ".pdb"))
    return structure.make_mmcif_document().as_string()


@pytest.mark.parametrize("kind", [".mol", ".sdf", ".xyz", ".pdb", mol2, mmcif])
@pytest.mark.parametrize("case", [("Tri4Di6", TRIALDEHYDE, "NCCN"), LANTERN])
def test_every_format_gives_the_built_molecule(case, kind):
    cage, molecule = built(*case)
    text = kind(molecule, cage) if callable(kind) else molecule_file(molecule, cage, kind)
    (found,) = identify_structure(gzip.compress(text.replace("\n", "\r\n").encode()))
    assert found.signature == cage.signature
    for key in ("formula", "charge", "mass", "point_group", "environments"):
        assert getattr(found.molecule, key) == getattr(molecule.record, key)
    assert found.molecule.cavity == pytest.approx(molecule.record.cavity, abs=0.02)


def test_symmetry_makes_a_racemate_of_one_cage():
    _, molecule = built("Tri4Di6", TRIALDEHYDE, "N[C@@H]1CCCC[C@H]1N")
    elements, points = shaken(molecule.atoms, 1)
    text = cif(elements, points + 13, (52, 52, 52, 90, 95, 90), "P 21/c")
    (found,) = identify_structure(text)
    assert found.copies == 4 and "the file has both mirror images" in found.molecule.warnings


def test_an_asymmetric_unit_with_atoms_on_special_positions():
    cage, molecule = built(*LANTERN)
    atoms = molecule.atoms
    one, other = atoms.positions[sorted(atoms.metals)]
    ligand = next(block for atom, block in atoms.blocks.items() if atom not in atoms.metals)
    kept = [*atoms.metals, *(atom for atom, block in atoms.blocks.items() if block == ligand)]
    axes = np.linalg.svd([other - one])[2][::-1]  # the third runs through the metals
    points = (atoms.positions[kept] - (one + other) / 2) @ axes.T
    (found,) = identify_structure(
        cif(atoms.elements[kept], points, (25, 25, 20, 90, 90, 90), "I 4")
    )
    assert (found.signature, found.copies, found.atoms) == (cage.signature, 2, len(atoms.heavy))


def test_the_major_part_of_disorder_is_kept(cc1):
    cage, molecule = cc1
    atoms = molecule.atoms
    amine = [a for a, block in atoms.blocks.items() if block == cage.map.motifs.index(1)]
    minor = atoms.positions[amine] + [0.5, 0.4, 0.3]
    extra = ["0.7 1" if atom in amine else "1 ." for atom in range(len(atoms))]
    elements = np.concatenate([atoms.elements[amine], atoms.elements])
    text = cif(elements, np.vstack([minor, atoms.positions]), extra=["0.3 2"] * len(amine) + extra)
    (found,) = identify_structure(text)
    assert (found.signature, found.molecule.formula) == (cage.signature, "C48H48N12")
    assert found.molecule.diameter == pytest.approx(molecule.record.diameter, abs=0.02)


def test_disorder_that_has_lost_its_labels():
    cage, molecule = built("square", "[Pd+2]1<-NCCN->1", "c1cc(ccn1)-c1ccc(cc1)-c1ccncc1")
    atoms = molecule.atoms
    (ring, *_) = (r for r in small_rings(atoms.skeleton) if set(atoms.elements[list(r)]) == {6})
    start, end = atoms.positions[[atom for atom in ring if not atoms.hydrogens[atom]]]
    turn = Rotation.from_rotvec(np.radians(70) * (end - start) / np.linalg.norm(end - start))
    other = turn.apply(atoms.positions[[a for a in ring if atoms.hydrogens[a]]] - start) + start
    (found,) = identify_structure(xyz((atoms.elements, atoms.positions), ([6] * 4, other)))
    assert (found.signature, found.molecule.formula) == (cage.signature, molecule.record.formula)
    assert any("atoms overlap" in warning for warning in found.molecule.warnings)


def test_a_keto_enamine_is_cut_as_an_imine():
    keto = "O=C1C(=CNCCN2)C(=O)C(=CNCCN3)C(=O)C1=CNCCNC=C1C(=O)C(=C2)C(=O)C(=C3)C1=O"
    (found,) = identify_structure(xyz(embedded(keto)))
    assert found.blocks == (("O=Cc1c(O)c(C=O)c(O)c(C=O)c1O", 2), ("NCCN", 3))
    assert (found.molecule.formula, found.names[0]) == ("C24H24N6O6", "Tri2Di3")


@pytest.mark.slow
def test_a_rare_poor_copy_of_a_block_is_counted_with_the_rest():
    cage, molecule = built("M6L12", "[Pd+2]", "c1cc(ccn1)-c1ccc2oc3ccc(cc3c2c1)-c1ccncc1")
    atoms = molecule.atoms
    lost = next(a for a in atoms.heavy if atoms.elements[a] == 8)
    kept = [atom for atom in atoms.heavy if atom != lost]
    (found,) = identify_structure(xyz((atoms.elements[kept], atoms.positions[kept])))
    assert (found.signature, found.molecule.point_group) == (cage.signature, None)
    assert any("1 of the 12 copies" in warning for warning in found.molecule.warnings)


def test_several_cages_with_guests_and_solvent(cc1):
    def moved(part, x):
        return part[0], part[1] + [x, 0, 0]

    crown = embedded("C1COCCOCCOCCOCCOCCO1")
    parts = shaken(cc1[1].atoms, 1), moved(shaken(built(*LANTERN)[1].atoms, 1), 30)
    rest = embedded("C"), moved(embedded("O"), 15), moved(crown, 60), moved(parts[1], 60)
    lantern, imine = identify_structure(xyz(*parts, *rest))
    assert (lantern.names[0], lantern.copies, lantern.inside) == ("M2L4", 2, {})
    assert (imine.names[0], imine.copies, imine.inside) == ("Tri4Di6", 1, {"CH4": 1})
    assert imine.left_out == {"CH4": 1, "H2O": 1, "C12H24O6": 1}


def test_solvent_on_a_paddlewheel_is_left_out():
    cage, molecule = built(
        "M2L4", "[Cu+2][Cu+2]", "c1c(C#Cc2cccc(C(=O)O)c2)cccc1C#Cc1cccc(C(=O)O)c1"
    )
    atoms = molecule.atoms
    pairs = [(m, *atoms.metals.intersection(atoms.skeleton[m])) for m in atoms.metals]
    waters = [atoms.positions[m] - 2.15 * atoms.directions(m, [mate])[0] for m, mate in pairs]
    (found,) = identify_structure(xyz((atoms.elements, atoms.positions), ([8] * 4, waters)))
    assert (found.signature, found.left_out) == (cage.signature, {"O": 4})


def test_interlocked_rings_are_told_from_neighbours():
    _, molecule = built("square", "[Pd+2]1<-NCCN->1", "c1cc(ccn1)C#CC#Cc1ccncc1")
    atoms = molecule.atoms
    points = atoms.positions - atoms.centre
    points = points @ np.linalg.svd(points[sorted(atoms.metals)])[2].T
    corner = points[min(atoms.metals)]
    along = corner / np.linalg.norm(corner)
    upright = np.outer(points @ along, along) + np.cross(along, points)  # a quarter turn
    for shift, reason in ((corner, "interlocked"), (3.5 * corner, None)):
        text = xyz((atoms.elements, points), (atoms.elements, upright + shift))
        (found,) = identify_structure(text)
        assert (found.reason, found.copies, found.names[0]) == (reason, 2, "M4L4")


def test_a_graph_that_fits_no_sphere():
    k33 = "C(CSSC1)(CSSC2)CSSCC(CSSC3)CSSCC(CSSC4)CSSCC1CSSCC3CSSCC24"
    (found,) = identify_structure(xyz(embedded(k33)))
    assert (found.reason, found.signature) == ("not_planar", None)
    assert found.blocks == (("SCC(CS)CS", 6),) and found.molecule.formula == "C24H42S18"


def test_a_link_that_the_table_lacks():
    amine_cage = "c1c2cc3cc1CNCCNCc1cc(cc(c1)CNCCNC2)CNCCNC3"
    (found,) = identify_structure(xyz(embedded(amine_cage)))
    assert (found.reason, found.signature, found.command) == ("unknown_link", None, None)
    assert "C–N link" in found.message and found.names[0] == "Tri2Di3"
    assert [block.count for block in found.blocks] == [2, 3]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (xyz(embedded("c1ccccc1")), "no cage.*C6H6"),
        (
            cif([6], np.zeros((1, 3)) + 1e-9, (3.567,) * 3 + (90,) * 3, "F d -3 m"),
            "endless network",
        ),
        (b"data_a\nloop_\n_atom_site_label\n_atom_site_fract_x\nC1 'open", "not valid CIF"),
        (b"data_a\nloop_\n_atom_site_label\n_atom_site_fract_x\nC1 0.5\n", "no cell"),
        (b"3\n\nC 0 0 0\nC 1.5 0 0\n", "promises 3 atoms"),
        (b"2\n\nC 0 0 0\nZz 1.5 0 0\n", "line 4: 'Zz' is not an element"),
        (b"2\n\nC 0 0 0\nC nan 0 0\n", "line 4"),
        (Chem.MolToMolBlock(Chem.MolFromSmiles("c1ccccc1")).encode(), "flat drawing"),
        (b"a b\nb c\n", "looked up in a catalogue"),
        (b"", "not a CIF"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_without_a_cage_says_why(text, words):
    with pytest.raises(InputError, match=words):
        identify_structure(text)


def test_the_limits_refuse_before_the_work():
    points = np.random.default_rng(0).uniform(0, 200, (11_000, 3))
    with pytest.raises(LimitError, match="192 symmetry operations"):
        identify_structure(cif([6] * len(points), points, (200,) * 3 + (90,) * 3, "F m -3 m"))
    with pytest.raises(LimitError, match="piled on each other"):
        identify_structure(xyz(([6] * 2000, points[:2000] / 100)))
