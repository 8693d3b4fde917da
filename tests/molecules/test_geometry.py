"""Published cages, measured on the written file."""

import warnings
from functools import cache

import numpy as np
import pytest
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from cage_catalog import CageMap, CageWarning, LimitError, build_molecule, load_base
from cage_catalog.molecules import starts
from cage_catalog.molecules.files import molecule_text
from cage_ingest import generate
from molecules.measuring import Measured

TRIALDEHYDE = "O=Cc1cc(C=O)cc(C=O)c1"
DIAMINOCYCLOHEXANE = "N[C@@H]1CCCC[C@H]1N"
PYRIDYL_IMINE = "c1ccc(nc1)/C=N/c1ccc(cc1)/N=C/c1ccccn1"
CATECHOLAMIDE = "O=C(Nc1cccc2c(NC(=O)c3cccc(O)c3O)cccc12)c1cccc(O)c1O"
CAPPED = "[Pd+2]1<-NCCN->1"
BIPYRIDINE = "c1cc(-c2ccncc2)ccn1"
LANTERN = "C(#Cc1cccc(C#Cc2cccnc2)c1)c1cccnc1"
RING = "Y(a,a) I(-a,-a)"

pytestmark = pytest.mark.filterwarnings("error::cage_catalog.CageWarning")


@cache
def most_symmetric(base, size):
    cages = generate(base, size, no_loops=size > 2)
    return max(cages, key=lambda cage: (cage.sparsity, cage.symmetry_order))


def build(base, size, hub, linker, **options):
    cage = most_symmetric(base, size)
    return build_molecule(cage, smiles={base[0]: hub, "I": linker}, **options)


def sound(molecule):
    """Measure a molecule, and check what holds in every family."""
    measured = Measured(molecule_text(molecule, ".mol"))
    assert measured.closest() >= 2.5 and measured.bond_error() < 0.01
    assert all(torsion >= 150 for torsion in measured.double_bonds("CN"))
    assert not measured.metals or measured.metal_bond_error() <= 0.08
    return measured


def test_cc3_has_the_pore_of_its_crystal():
    measured = sound(build("YI", 10, TRIALDEHYDE, DIAMINOCYCLOHEXANE))
    assert len(measured.double_bonds("CN")) == 12
    assert measured.pore() == pytest.approx(5.4, abs=1)


def test_a_conjugated_macrocycle_is_not_aromatic():
    molecule = build("YI", 10, TRIALDEHYDE, "Nc1cccc(N)c1")
    assert len(sound(molecule).double_bonds("CN")) == 12
    assert sum(atom.GetIsAromatic() for atom in molecule.GetAtoms()) == 6 * 10
    imines = [bond for bond in molecule.GetBonds() if bond.GetBondTypeAsDouble() == 2]
    assert [str(bond.GetStereo()) for bond in imines] == ["STEREOE"] * 12


@pytest.mark.slow
def test_floppy_blocks_get_e_imines():
    hub = "O=Cc1ccc(OCc2cc(COc3ccc(C=O)cc3)cc(COc3ccc(C=O)cc3)c2)cc1"
    assert len(sound(build("YI", 10, hub, "NCC1CCC(CN)CC1")).double_bonds("CN")) == 12


@pytest.mark.parametrize(("alkene", "torsion"), [("C=C", 180), ("/C=C\\", 0), ("/C=C/", 180)])
def test_an_alkene_is_e_unless_its_smiles_says_otherwise(alkene, torsion):
    found = sound(build("YI", 5, TRIALDEHYDE, f"NC{alkene}CN")).double_bonds("CC")
    assert found == pytest.approx([torsion] * 3, abs=30)


def test_a_ring_too_tight_for_e_gets_flat_z_imines_and_a_warning():
    with pytest.warns(CageWarning, match=r"Z double bond: [CN]\d+=[CN]\d+ is not E \(and 1 more\)"):
        molecule = build(RING, 2, "O=Cc1ccccc1C=O", "Nc1ccccc1N")
    assert Measured(molecule_text(molecule, ".mol")).bond_error() < 0.01


@pytest.mark.slow
def test_a_porphyrin_keeps_aromatic_bond_lengths():
    porphyrin = "O=Cc1c2ccc(n2)cc2ccc([nH]2)c(C=O)c2ccc(n2)cc2ccc1[nH]2"
    assert Measured(molecule_text(build(RING, 6, porphyrin, "NCCN"), ".mol")).bond_error() < 0.03


def test_a_boronate_of_a_13_diol_closes_six_membered_rings():
    molecule = build("YI", 10, "OB(O)c1cc(B(O)O)cc(B(O)O)c1", "OCC(CO)(CO)CO")
    measured = sound(molecule)
    bonds = [e for e in measured.graph.edges if {measured.symbol[a] for a in e} == {"B", "O"}]
    assert [measured.ring_through(*bond) for bond in bonds] == [6] * 24
    assert [measured.distance(*bond) for bond in bonds] == pytest.approx([1.36] * 24, abs=0.04)


@pytest.mark.parametrize(
    ("base", "size", "hub", "linker", "pore"),
    [
        ("XI", 6, "[Pd+2]", LANTERN, 5),
        ("XI", 6, "[Pt+2]", "n1cccc(c1)-c1cccc(c1)-c1cccnc1", 2.5),
        ("YI", 10, "c1cc(-c2nc(-c3ccncc3)nc(-c3ccncc3)n2)ccn1", CAPPED, 8),
        (RING, 8, CAPPED, BIPYRIDINE, 7),
    ],
)
def test_palladium_and_platinum_are_square_planar_and_the_cage_is_open(
    base, size, hub, linker, pore
):
    measured = sound(build(base, size, hub, linker))
    assert measured.square_planar_error() <= 10 and measured.pore() > pore


def test_other_geometries_of_a_metal():
    measured = sound(build(RING, 4, "[Ag+]", LANTERN))
    assert [measured.metal_angles(m)[0] for m in measured.metals] == pytest.approx(
        [180] * 2, abs=10
    )
    measured = sound(build("XI", 6, "[Cu+2]", "c1cncc(CCCc2cccnc2)c1", metal="tetrahedral"))
    for metal in measured.metals:
        assert measured.metal_angles(metal) == pytest.approx([109.5] * 6, abs=12)


@pytest.mark.parametrize(
    ("metal", "ligand", "options", "formula", "hand"),
    [
        ("[Fe+2]", PYRIDYL_IMINE, {}, "C108H84Fe4N24+8", "delta"),
        ("[Fe+2]", PYRIDYL_IMINE, {"metal": "lambda"}, "C108H84Fe4N24+8", "lambda"),
        ("[Ga+3]", CATECHOLAMIDE, {}, "C144H84Ga4N12O36-12", "delta"),
    ],
)
def test_chelates_close_on_octahedra_of_one_hand(metal, ligand, options, formula, hand):
    molecule = build("YI", 10, metal, ligand, **options)
    measured = sound(molecule)
    assert CalcMolFormula(molecule) == formula
    for atom in measured.metals:
        assert len(measured.chelates(atom)) == 3 and measured.hand(atom) == hand
        assert measured.metal_angles(atom) == pytest.approx([90] * 12 + [180] * 3, abs=15)


def test_the_measure_of_hands_calls_a_right_handed_screw_delta():
    """Seen down the threefold axis, each chelate of a Δ complex runs clockwise as it recedes."""
    measured = Measured.__new__(Measured)
    near, far = np.radians([0, 120, 240]), np.radians([-60, 60, 180])
    ends = [(np.cos(t), np.sin(t), z) for turns, z in ((near, 0.7), (far, -0.7)) for t in turns]
    measured.at, measured.chelates = (
        np.array([*ends, (0, 0, 0)]),
        lambda _: [(0, 3), (1, 4), (2, 5)],
    )
    assert measured.hand(6) == "delta"


@pytest.mark.parametrize("metal", ["Cu", "Rh"])
def test_carboxylates_bridge_paddlewheels(metal):
    acid = "OC(=O)c1cccc(c1)-c1cccc(c1)-c1cccc(c1)C(=O)O"
    measured = sound(build("XI", 6, f"[{metal}+2].[{metal}+2]", acid))
    assert measured.charge == 0 and len(measured.metals) == 4
    for atom in measured.metals:
        assert measured.metal_angles(atom) == pytest.approx([90] * 4 + [173] * 2, abs=6)
        (twin,) = set(measured.graph[atom]) & set(measured.metals)
        beside = [
            {n for o in measured.donors(m) for n in measured.graph[o]} - {m} for m in (atom, twin)
        ]
        assert beside[0] == beside[1] and len(beside[0]) == 4


def test_each_labelled_cage_gives_its_own_isomer():
    """The four Pd2L4 differ in where the methyl ends lie round the two metals."""
    found = []
    for cage in generate("X(a,a,a,a) L(-a:x,-a:y)", 6, min_face=4):
        blocks = {"X": "[Pd+2]", "L": "Cc1cncc(c1)-c1cccc(c1)-c1cccnc1"}
        measured = sound(build_molecule(cage, smiles=blocks))
        graph, symbol = measured.graph, measured.symbol
        methyls = [a for a in graph if [symbol[b] for b in graph[a]].count("H") == 3]
        ends = [
            [n for n in measured.donors(m) if min(measured.distance(n, c) for c in methyls) < 3.9]
            for m in measured.metals
        ]
        metal, donors = max(zip(measured.metals, ends, strict=True), key=lambda at: len(at[1]))
        angle = round(measured.angle(donors[0], metal, donors[1]) / 90) if len(donors) == 2 else 0
        found.append((len(donors), 90 * angle))
    assert sorted(found) == [(2, 90), (2, 180), (3, 0), (4, 0)]


def test_a_cage_with_no_fit_is_built_from_its_layout(monkeypatch):
    monkeypatch.setattr(starts, "fit_cage", lambda *_: None)
    sound(build("YI", 10, TRIALDEHYDE, DIAMINOCYCLOHEXANE))
    measured = sound(build("YI", 10, "[Fe+2]", PYRIDYL_IMINE))
    assert {measured.hand(atom) for atom in measured.metals} == {"delta"}


def test_a_warning_names_what_is_wrong_as_the_file_has_it():
    with pytest.warns(CageWarning, match="distorted angle at a metal") as caught:
        measured = Measured(molecule_text(build("XI", 6, "[Pd+2]", BIPYRIDINE), ".mol"))
    (message,) = [str(w.message) for w in caught if "at a metal" in str(w.message)]
    atoms = [int(name.lstrip("NPd")) - 1 for name in message.split()[5].split("-")]
    assert f"is {measured.angle(*atoms):.0f}°" in message and measured.square_planar_error() > 10
    with pytest.warns(CageWarning, match="Fe\\d+ has 3 donors, not 6"):
        build("YI", 5, "[Fe+2]", LANTERN)


def test_rigid_blocks_are_checked_too():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        build("YI", 5, TRIALDEHYDE, "Nc1ccc(N)cc1", relax=False)
    assert any("wrong bond length" in str(warning.message) for warning in caught)


def test_huge_cages_are_refused_at_once():
    def ring(size):
        mates = tuple((port + (1 if port % 2 else -1)) % (2 * size) for port in range(2 * size))
        return CageMap(load_base(RING), (0, 1) * (size // 2), mates)

    with pytest.raises(LimitError, match="3,002 bonds"):
        build_molecule(ring(3002), smiles={"Y": "O=CC=O", "I": "NCCN"})
    with pytest.raises(LimitError, match="the limit is 50,000"):
        build_molecule(ring(1000), smiles={"Y": "O=CC=O", "I": f"N{'C' * 30}N"})
