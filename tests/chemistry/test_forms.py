import itertools
import math

import numpy as np
import pytest
from rdkit import Chem

from cage_catalog import Motif
from cage_catalog.chemistry import preparation
from cage_catalog.chemistry.data.links import LINKS
from cage_catalog.chemistry.notes import describe
from cage_catalog.chemistry.preparation import prepare
from cage_catalog.chemistry.reading.mixing import mix
from cage_catalog.strain.fitting import is_achiral

PD, TRIALDEHYDE = "[Pd+2]", "O=Cc1cc(C=O)cc(C=O)c1"
BIPYRIDINE = "c1cc(-c2ccncc2)ccn1"
PYRIDYL_IMINE = "c1ccc(nc1)/C=N/c1ccc(cc1)/N=C/c1ccccn1"


def block_of(smiles, partner, **options):
    return prepare(mix([smiles, partner], **options).base.motifs)["A"]


def notes_of(block):
    return "; ".join(describe(block, block.forms))


def angle_between(one, other):
    cosine = np.dot(one, other) / np.linalg.norm(one) / np.linalg.norm(other)
    return math.degrees(math.acos(np.clip(cosine, -1, 1)))


@pytest.mark.parametrize(
    ("smiles", "partner", "angle"),
    [
        ("c1cc(-c2ccncc2)cc(-c2ccncc2)c1", PD, 120),
        ("c1cc(-c2ccc(-c3ccncc3)o2)ccn1", PD, 125),
        ("c1cc(-c2ccc(-c3ccncc3)s2)ccn1", PD, 150),
        ("c1cc(-c2ccc(-c3ccncc3)[se]2)ccn1", PD, 153),
        ("C(#Cc1ccccc1C#Cc1ccncc1)c1ccncc1", PD, 60),
        ("OC(=O)c1cccc(c1)C(O)=O", "[Cu+2].[Cu+2]", 120),
        ("Oc1cc2c(cc1O)C1c3cc(O)c(O)cc3C2c2ccccc12", "OB(O)CB(O)O", 120),
        (PYRIDYL_IMINE, "[Fe+2]", 180),
    ],
)
def test_a_rigid_linker_has_one_form_with_its_known_bend(smiles, partner, angle):
    (form,) = block_of(smiles, partner).forms
    assert form.angle == pytest.approx(angle, abs=3)


@pytest.mark.parametrize(
    ("smiles", "partner", "most"),
    [
        ("C(#Cc1cccc(C#Cc2cccnc2)c1)c1cccnc1", PD, 5),
        ("Cc1c(CN)c(C)c(CN)c(C)c1CN", TRIALDEHYDE, 45),
        ("NCCN(CCN)CCN", TRIALDEHYDE, 30),
        ("N[C@@H]1CCCC[C@H]1N", TRIALDEHYDE, 82),
        ("N[C@@H]1CCC[C@H]1N", TRIALDEHYDE, 95),
    ],
)
def test_the_form_whose_arms_converge_is_found(smiles, partner, most):
    assert min(form.angle for form in block_of(smiles, partner).forms) < most


def test_a_trans_imine_sets_its_port_beside_the_ring():
    for form in block_of(TRIALDEHYDE, "NCCN").forms:
        offsets = np.linalg.norm(np.cross(form.tips, form.directions), axis=1)
        assert offsets == pytest.approx([offsets[0]] * 3, abs=0.01) and 1 < offsets[0] < 1.6


def test_a_bowl_has_its_ports_clockwise_and_leaning_inwards():
    (form,) = block_of("Cc1c(CN)c(C)c(CN)c(C)c1CN", TRIALDEHYDE).forms
    first, second, third = np.array(form.tips)
    outside = np.cross(third - first, second - first)
    assert all(angle_between(outside, direction) > 140 for direction in form.directions)


@pytest.mark.parametrize(
    ("amine", "achiral"),
    [("NCCCN", True), ("N[C@H]1C[C@@H](N)C[C@@H](N)C1", True), ("N[C@@H]1CCCC[C@H]1N", False)],
)
def test_the_forms_include_their_mirror_images_unless_a_block_is_chiral(amine, achiral):
    base = mix([TRIALDEHYDE, amine]).base
    forms = [block.forms for block in prepare(base.motifs).values()]
    assert is_achiral(base, forms) == achiral


@pytest.mark.parametrize("amine", ["N[C@@H]1CCCC[C@H]1N", "N[C@H](C)C[C@H](N)C", "NC/C=C\\CN"])
def test_every_form_is_the_stereoisomer_that_was_asked_for(amine):
    block = block_of(amine, TRIALDEHYDE)
    for form in block.forms:
        molecule = Chem.Mol(block.molecule)
        molecule.AddConformer(Chem.Conformer(molecule.GetNumAtoms()))
        molecule.GetConformer().SetPositions(np.array(form.atoms))
        Chem.AssignStereochemistryFrom3D(molecule)
        assert Chem.MolToSmiles(Chem.RemoveHs(molecule)) == Chem.CanonSmiles(amine)


def test_another_spelling_gives_exactly_the_same_forms():
    first = block_of("NCC(C)(C)CN", TRIALDEHYDE).forms
    preparation._prepare.cache_clear()
    assert block_of("'C(N([H])[H])C(CN)(C)C.Cl' a salt", "C1=C(C=O)C=C(C=O)C=C1C=O").forms == first


def donors_round(block):
    form = block.forms[0]
    (metal,) = block.geometries
    own = [form.atoms[a.GetIdx()] for a in block.molecule.GetAtomWithIdx(metal).GetNeighbors()]
    brought = [donor for port in range(len(form.tips)) for donor in block.anchors(form, port)]
    return np.array(own + brought) - form.atoms[metal]


@pytest.mark.parametrize(
    ("metal", "angles", "length"),
    [
        (PD, [90] * 4 + [180] * 2, 2.02),
        ("[Pd+2]1<-NCCN->1", [90] * 4 + [180] * 2, 2.02),
        ("CP(C)(C)->[Pt+2]<-P(C)(C)C", [90] * 4 + [180] * 2, 2.02),
        ("[Zn+2]", [109.5] * 6, 2.03),
        ("[Ag+]", [180], 2.15),
        ("[Re](Cl)(<-[C-]#[O+])(<-[C-]#[O+])<-[C-]#[O+]", [90] * 12 + [180] * 3, 2.2),
    ],
)
def test_a_metal_has_its_usual_geometry(metal, angles, length):
    donors = donors_round(block_of(metal, BIPYRIDINE))
    found = sorted(angle_between(*pair) for pair in itertools.combinations(donors, 2))
    assert found == pytest.approx(angles, abs=6)
    assert np.linalg.norm(donors[-1]) == pytest.approx(length, abs=0.03)


def test_a_cap_leaves_cis_sites_unless_it_is_two_halides():
    assert block_of("[Pd+2]1<-NCCN->1", BIPYRIDINE).forms[0].angle == pytest.approx(90, abs=2)
    assert block_of("Cl[Pd]Cl", BIPYRIDINE).forms[0].angle == pytest.approx(180, abs=2)


@pytest.mark.parametrize("metal", ["[Fe+2]", "[Fe+2]1<-n2ccccc2-c2ccccn->12"])
@pytest.mark.parametrize(("override", "sign"), [({}, 1), ({"": "lambda"}, -1)])
def test_delta_is_a_right_handed_propeller(metal, override, sign):
    chelates = donors_round(block_of(metal, PYRIDYL_IMINE, metal=override)).reshape(3, 2, 3)
    axis = np.cross(*chelates.sum(axis=1)[:2])
    for one, other in chelates:
        # A right-handed screw advances along its axis as it turns anticlockwise about it.
        assert np.sign((np.cross(one, other) @ axis) * ((other - one) @ axis)) == sign


def test_one_ion_may_hold_chelates_and_single_donors():
    motifs = [
        Motif("M", ("a", "a", "b", "b"), smiles="[Ru+2]"),
        Motif("C", ("-a",), smiles="n1ccccc1-c1ccccn1", groups=("bipyridine",)),
        Motif("L", ("-b", "-b"), smiles=BIPYRIDINE),
    ]
    donors = donors_round(prepare(motifs)["M"])
    found = sorted(angle_between(*pair) for pair in itertools.combinations(donors, 2))
    assert found == pytest.approx([90] * 12 + [180] * 3, abs=12)


def test_a_paddlewheel_holds_each_oxygen_at_its_bond_length():
    block = block_of("[Cu+2].[Cu+2]", "OC(=O)c1cccc(c1)C(O)=O")
    (form,) = block.forms
    assert math.dist(*form.atoms[:2]) == pytest.approx(2.63)
    for port in range(4):
        oxygens = block.anchors(form, port)
        assert list(map(math.dist, oxygens, form.atoms)) == pytest.approx([1.96] * 2)


@pytest.mark.parametrize("link", LINKS, ids=lambda link: "-".join(link.row.groups))
def test_when_two_ports_meet_their_new_bonds_have_sound_lengths(link):
    metal = "[Pd+2]1<-NCCN->1" if link.row.needs_cap else "[Cu+2]"
    samples = {"metal": metal, "paddlewheel": "[Cu+2].[Cu+2]"}
    motifs = [
        Motif(name, (colour,), None, samples.get(side.kind, side.group.example), (side.kind,))
        for name, colour, side in (("A", "a", link.first), ("B", "-a", link.second))
    ]
    if link.first.kind == "azolate":
        motifs[0] = Motif("A", ("a", "a"), None, link.first.group.example, ("azolate",) * 2)
    one, other = prepare(motifs).values()

    def along_and_across(block, side, number):
        form = block.forms[0]
        atom = side.group.numbered(block.port_at(form.sites[0]).match)[number]
        arm = np.subtract(form.atoms[atom], form.tips[0])
        return arm @ form.directions[0], np.linalg.norm(np.cross(arm, form.directions[0]))

    lengths = []
    for first, second in link.bonds:
        x, r = along_and_across(one, link.first, first)
        y, s = along_and_across(other, link.second, second)
        lengths.append(math.hypot(x + y, r - s))
    is_long = link.is_dative or link.row.name == "disulfide"
    assert 1.9 < np.mean(lengths) < 2.2 if is_long else 1.2 < np.mean(lengths) < 1.9
    assert np.ptp(lengths) < 0.5


def test_the_notes_say_what_was_assumed():
    base = mix(["[Fe+2]", "c1ccc(nc1)/C=N/c1cc(O)c(cc1)/N=C/c1ccccn1"]).base
    metal, ligand = map(notes_of, prepare(base.motifs).values())
    assert metal.startswith("octahedral, facial, Δ, Fe–N 1.97 Å; angle ")
    assert ligand.startswith("2 pyridyl_imine on the metal; 1 alcohol left unreacted; angle ")
    assert "not specified" in notes_of(block_of("NC1CCCCC1N", TRIALDEHYDE))
