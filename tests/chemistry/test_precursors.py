"""Precursors as catalogues and chemists write them. Each formula is worked out from the counts."""

import json
from collections import Counter
from pathlib import Path

import pytest
from rdkit import Chem
from rdkit.Chem import rdMolTransforms
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from cage_catalog import CageWarning, InputError, build_molecule, load_base
from cage_catalog.atoms.ions import hill_formula
from cage_catalog.chemistry.composition import cage_composition
from cage_catalog.chemistry.notes import describe
from cage_catalog.chemistry.preparation import prepare
from cage_catalog.chemistry.reading.mixing import mix
from cage_catalog.model.colours import complement
from cage_catalog.molecules import assemble
from cage_ingest import generate, predict
from cage_ingest.prediction.blocks import read_blocks
from cage_ingest.prediction.mixtures import Options
from molecules.small import angles_at, capped

TPT, BPY = "c1cc(-c2nc(-c3ccncc3)nc(-c3ccncc3)n2)ccn1", "c1cc(-c2ccncc2)ccn1"
BAN, TFB = "C(#Cc1cccc(C#Cc2cccnc2)c1)c1cccnc1", "O=Cc1cc(C=O)cc(C=O)c1"
ISOPHTHALIC, PYRIDINE, NITRATE = "OC(=O)c1cccc(C(=O)O)c1", "c1ccncc1", "[N+](=O)([O-])[O-]"
IMINE = "c1ccc(nc1)/C=N/c1ccc(cc1)/N=C/c1ccccn1"
BENZIDINE, FORMYLPYRIDINE = "Nc1ccc(cc1)-c1ccc(N)cc1", "O=Cc1ccccn1"
BINAM = "Nc1ccc2ccccc2c1-c1c(N)ccc2ccccc12"
DPPF_PT = (
    "[Pt+2]1<-P(c2ccccc2)(c2ccccc2)[C-]2(C=CC=C2)->[Fe+2]<-[C-]2(C=CC=C2)P->1(c1ccccc1)c1ccccc1"
)

pytestmark = pytest.mark.filterwarnings("error::cage_catalog.CageWarning")


def same_base(one, other):
    return mix(one).base == mix(other).base


def lengths(molecule, smarts):
    conformer, matches = (
        molecule.GetConformer(),
        molecule.GetSubstructMatches(Chem.MolFromSmarts(smarts)),
    )
    assert matches
    return [rdMolTransforms.GetBondLength(conformer, *match[:2]) for match in matches]


@pytest.mark.parametrize(
    ("blocks", "counts", "formula", "charge", "note"),
    [
        (["[O-][N+](=O)O[Pd]1(O[N+]([O-])=O)NCCN1", TPT], (6, 4), "C84H96N36Pd6", 12, "leaves"),
        (["C1CN[Pd+2]N1", TPT], (6, 4), "C84H96N36Pd6", 12, ""),
        ([f"C(CN)N.{NITRATE}.{NITRATE}.[Pd+2]", TPT], (6, 4), "C84H96N36Pd6", 12, "NCCN caps"),
        (["Cl[Pd]1(Cl)NCCN1", TPT], (6, 4), "C84H96N36Pd6", 12, "[Cl-] leaves"),
        (["CP(C)(C)[Pt+2]P(C)(C)C", TPT], (6, 4), "C108H156N24P12Pt6", 12, ""),
        (["C[P](C)(C)[Pt+2][P](C)(C)C", TPT], (6, 4), "C108H156N24P12Pt6", 12, ""),
        (["N.N.Cl[Pt]Cl", BPY], (4, 4), "C40H56N16Pt4", 8, "[Cl-] leaves"),
        (["[NH2-].[NH2-].Cl[Pt+2]Cl", BPY], (4, 4), "C40H56N16Pt4", 8, "N caps"),
        (["Cl[Pt]123(Cl)C4=C1CCC2=C3CC4", BPY], (1, 1), "C10H8Cl2N2Pt", 0, "leaves"),
        (["CS(C)(=O)[Pt](Cl)(Cl)S(C)(C)=O", BPY], (1, 1), "C10H8Cl2N2Pt", 0, "leaves"),
        (["Cl[Pd](Cl)(=C1N(C)C=CN1C)=C1N(C)C=CN1C", BPY], (1, 1), "C20H24N6Pd", 2, "leaves"),
        (["c12c3c4c5c6c1[Ru]23456(Cl)Cl", BPY], (8, 12), "C168H144N24Ru8", 16, "leaves"),
        (["[Fe+2].[O-]Cl(=O)(=O)=O.[O-]Cl(=O)(=O)=O", IMINE], (4, 6), "C108H84Fe4N24", 8, ""),
        (["[Cu+].F[P-](F)(F)(F)(F)F.CC#N.CC#N", IMINE], (2, 2), "C36H28Cu2N8", 2, ""),
        (["O=[Ti](OC(C)=CC(C)=O)OC(C)=CC(C)=O", IMINE], (4, 6), "C108H84N24Ti4", 16, "leaves"),
        (["[Pd]", BAN], (2, 4), "C80H48N8Pd2", 4, "Pd(II)"),
        (["[Cu][Cu]", ISOPHTHALIC], (12, 24), "C192H96Cu24O96", 0, "Cu(II)"),
        (["Cl[Cu]Cl", ISOPHTHALIC], (12, 24), "C192H96Cu24O96", 0, "paddlewheel"),
        (["Cl[Pd]Cl", BPY], (1, 1), "C10H8Cl2N2Pd", 0, "[Cl-] stays"),
        (["[Pd+2].[Cl-].[Cl-]", BPY], (1, 1), "C10H8Cl2N2Pd", 0, "[Cl-] stays"),
        (["Cl[Fe]Cl", IMINE], (4, 6), "C108H84Fe4N24", 8, "[Cl-] leaves"),
        (["[Fe+2].[Cl-].[Cl-]", IMINE], (4, 6), "C108H84Fe4N24", 8, "[Cl-] leaves"),
        (["O#C[Re](C#O)(C#O)(C#O)(C#O)Br", BPY], (4, 4), "C52H32Br4N8O12Re4", 0, "some"),
        ([DPPF_PT, BPY], (4, 4), "C176H144Fe4N8P8Pt4", 8, ""),
        (["[Ni+2]", "[O-]C(=O)C(=O)Nc1cccc(NC(=O)C(=O)[O-])c1"], (2, 3), "C30H18N6Ni2O18", -2, ""),
    ],
)
def test_a_complex_gains_and_loses_no_atom(blocks, counts, formula, charge, note):
    base, notes = mix(blocks)
    elements, total = cage_composition(base.motifs, counts)
    assert (hill_formula(elements), total) == (formula, charge)
    assert counts[0] * base.motifs[0].degree == counts[1] * base.motifs[1].degree
    assert note in "; ".join(notes["A"])


@pytest.mark.parametrize(
    ("partner", "spellings"),
    [
        (
            TFB,
            [
                "N[C@@H]1CCCC[C@H]1N",
                "N[C@@H]1CCCC[C@H]1N.OC(=O)[C@H](O)[C@@H](O)C(=O)O",
                "[O-]C(=O)[C@H](O)[C@@H](O)C(=O)[O-].[NH3+][C@@H]1CCCC[C@H]1[NH3+]",
                "N[C@@H]1CCCC[C@H]1N.OC(=O)C(=O)O",
                "N[C@@H]1CCCC[C@H]1N.CC1(C)C2CCC1(CS(=O)(=O)O)C(=O)C2",
            ],
        ),
        (TFB, ["NCCN", "[NH3+]CC[NH3+].F[P-](F)(F)(F)(F)F", "NCCN.OCl(=O)(=O)=O"]),
        ("[Cu+2]", [ISOPHTHALIC, f"{ISOPHTHALIC}.c1ccncc1", "[Na]OC(=O)c1cccc(C(=O)O[Na])c1"]),
        (
            "[Pd+2]",
            [
                "[Fe+2].c1cncc(C#C[c-]2cccc2)c1.c1cncc(C#C[c-]2cccc2)c1",
                "[Fe].c1cncc(C#C[C]2C=CC=C2)c1.c1cncc(C#C[C]2C=CC=C2)c1",
                "c1cncc(c1)C#CC1(C=CC=C1)[Fe]C1(C=CC=C1)C#Cc1cccnc1",
                "c1cncc(c1)C#CC12C3C4C5C1[Fe]23456789C%10C6C7C8(C#Cc1cccnc1)C9%10",
            ],
        ),
        (
            "[Fe+2]",
            [
                "C(c1ccc(/N=C/c2c[nH]cn2)cc1)c1ccc(/N=C/c2c[nH]cn2)cc1",
                "C(c1ccc(/N=C/c2cnc[nH]2)cc1)c1ccc(/N=C/c2cnc[nH]2)cc1",
                "C(c1ccc(/N=C/c2cnc[nH]2)cc1)c1ccc(/N=C/c2c[nH]cn2)cc1",
            ],
        ),
        (
            "[Fe+3]",
            [
                "CC(=O)CC(=O)c1cccc(c1)C(=O)CC(C)=O",
                "CC(O)=CC(=O)c1cccc(c1)C(O)=CC(C)=O",
                "C/C([O-])=C/C(=O)c1cccc(c1)C(=O)[CH-]C(C)=O.[Na+].[Na+]",
            ],
        ),
        (
            BPY,
            [
                "[Pd+2]1<-n2ccccc2-c2ccccn->12",
                "c1ccn2[Pd](Cl)(Cl)n3ccccc3-c2c1",
                "C1=CC=[N+]2[Pd-2](Cl)(Cl)[N+]3=CC=CC=C3C2=C1",
                "c1ccc(nc1)-c1ccccn1.Cl[Pd]Cl",
            ],
        ),
        (
            ISOPHTHALIC,
            ["[Rh+2].[Rh+2]", "[Rh][Rh]", "CC1=[O][Rh]234[O]=C(C)O[Rh]2(O1)([O]=C(C)O3)OC(C)=[O]4"],
        ),
        (IMINE, ["[Ga+3]", "[Ga]", "CC(=O)C=C(C)O[Ga](OC(C)=CC(C)=O)OC(C)=CC(C)=O"]),
    ],
)
def test_salts_tautomers_and_drawings_of_one_block_are_read_alike(partner, spellings):
    first, *others = spellings
    assert [text for text in others if not same_base([first, partner], [text, partner])] == []


@pytest.mark.parametrize(
    ("parts", "ligand"),
    [
        ([BENZIDINE, FORMYLPYRIDINE], "c1ccc(nc1)/C=N/c1ccc(cc1)-c1ccc(cc1)/N=C/c1ccccn1"),
        (
            ["O=Cc1ccc(cn1)-c1ccc(C=O)nc1", "Nc1ccccc1"],
            "c1ccccc1/N=C/c1ccc(cn1)-c1ccc(nc1)/C=N/c1ccccc1",
        ),
        (
            ["N[C@@H]1CCCC[C@H]1N.Cl.Cl", "O=Cc1cnc[nH]1"],
            "c1[nH]cnc1/C=N/[C@@H]1CCCC[C@H]1/N=C/c1c[nH]cn1",
        ),
    ],
)
def test_subcomponents_are_the_finished_ligand(parts, ligand):
    assert same_base(["[Fe+2]", *parts], ["[Fe+2]", ligand])
    swapped = mix([parts[1], "[Fe+2]", parts[0]]).base.motifs
    assert [(m.name, m.smiles) for m in swapped] == [
        ("B", "[Fe+2]"),
        ("C", Chem.CanonSmiles(ligand)),
    ]


def test_without_a_metal_a_block_with_one_group_is_a_cap():
    assert [m.degree for m in mix([BENZIDINE, FORMYLPYRIDINE, TFB]).base.motifs] == [2, 1, 3]


@pytest.mark.parametrize(
    ("metal", "angle"),
    [
        ("CP(C)(C)->[Pt@SP2](<-P(C)(C)C)(O[N+](=O)[O-])O[N+](=O)[O-]", 180),
        ("CP(C)(C)->[Pt@SP1](<-P(C)(C)C)(O[N+](=O)[O-])O[N+](=O)[O-]", 90),
        ("N[Pt@SP1](Cl)(N)Cl", 180),
        ("Cl[Pd@SP1](Cl)(<-N#CC)<-N#CC", 90),
        ("Cl[Pd@SP2](Cl)(<-N#CC)<-N#CC", 180),
    ],
)
def test_cis_and_trans_are_kept_with_and_without_a_base(metal, angle):
    assert prepare(mix([metal, BPY]).base.motifs)["A"].forms[0].angle == pytest.approx(angle, abs=3)
    molecule = capped(metal, 2, PYRIDINE)
    (match,) = molecule.GetSubstructMatches(Chem.MolFromSmarts("n~[Pd,Pt]~n"))
    assert rdMolTransforms.GetAngleDeg(molecule.GetConformer(), *match) == pytest.approx(
        angle, abs=6
    )


def test_a_tricarbonyl_is_facial_with_short_bonds():
    molecule = capped("[O+]#[C-]->[Re](<-[C-]#[O+])(<-[C-]#[O+])Br", 2, PYRIDINE)
    assert lengths(molecule, "[Re]~[#6]") == pytest.approx([1.92] * 3, abs=0.03)
    pairs = molecule.GetSubstructMatches(Chem.MolFromSmarts("[#6]~[Re]~[#6]"))
    assert max(rdMolTransforms.GetAngleDeg(molecule.GetConformer(), *at) for at in pairs) < 100


def test_an_order_of_caps_that_is_not_kept_is_named():
    meridional = "[O+]#[C-]->[Re@OH1](<-[C-]#[O+])(Br)(<-N#CC)(<-N#CC)<-[C-]#[O+]"
    with pytest.warns(CageWarning, match="order and the hand of its caps"):
        mix([meridional, BPY])
    mix(["[O+]#[C-]->[Re@OH1](<-[C-]#[O+])(<-[C-]#[O+])(Br)(<-N#CC)<-N#CC", BPY])


def test_the_oxidation_state_sets_the_geometry():
    assert angles_at(capped("[Cu]I", 3, PYRIDINE), "Cu") == pytest.approx([109.5] * 6, abs=6)
    assert mix(["[Pt+4]", BPY]).base.motifs[0].degree == 6
    assert lengths(capped("[W+2].[W+2]", 4, "CC(=O)O"), "[W]~[W]") == pytest.approx([2.2], abs=0.05)


def test_a_piano_stool_has_its_legs_below_its_ring():
    molecule = capped("Cc1ccc(C(C)C)cc1.Cl[Ru]Cl", 3, "CC#N")
    assert CalcMolFormula(molecule) == "C16H23N3Ru+2" and angles_at(molecule, "Ru").min() > 35
    assert lengths(molecule, "[Ru]~[#7]") == pytest.approx([2.07] * 3, abs=0.03)


def test_a_triazole_binds_by_its_third_nitrogen():
    base = mix(["[Pd+2]", "c1cc(-c2cn(Cc3ccccc3)nn2)cc(-c2cn(Cc3ccccc3)nn2)c1"]).base
    block = prepare(base.motifs)["B"]
    third = block.molecule.GetSubstructMatches(Chem.MolFromSmarts("[$([nX2](:n):c)]"))
    assert sorted(port.match for port in block.ports) == sorted(third) and len(third) == 2


def test_the_hands_of_an_atropisomer_are_two_blocks_and_two_molecules():
    twists = []
    for wedge in ("wU", "wD"):
        molecule = capped(f"{BINAM} |{wedge}:10.10|", 2, "CC=O")
        (axis,) = molecule.GetSubstructMatches(Chem.MolFromSmarts("[$(cN)]:c-c:[$(cN)]"))
        twists.append(rdMolTransforms.GetDihedralDeg(molecule.GetConformer(), *axis))
    assert twists[0] * twists[1] < 0 and min(map(abs, twists)) > 45
    assert not same_base([TFB, f"{BINAM} |wU:10.10|"], [TFB, f"{BINAM} |wD:10.10|"])


@pytest.mark.parametrize(
    ("amine", "lost"),
    [
        ("N[C@H]1C[C@]2(C1)C[C@H](N)C2", "spiro centre"),
        ("NCC=[C@]=CCN", "allene"),
        ("N[C@@H]1CCCC[C@H]1N |&1:1,6|", "racemic"),
    ],
)
def test_a_stereo_element_that_is_lost_is_named(amine, lost):
    with pytest.warns(CageWarning, match=lost):
        mix([TFB, amine])
    with pytest.warns(CageWarning, match=lost):
        capped(amine, 2, "CC=O")


@pytest.mark.parametrize(
    ("hub", "cap", "product"),
    [
        ("C[C@@H](Br)c1ccccc1", "CS", "C[C@@H](SC)c1ccccc1"),
        ("Br[C@@H](C)c1ccccc1", "CS", "CS[C@@H](C)c1ccccc1"),
        ("C/C=C\\Br", "CC#C", "C/C=C\\C#CC"),
    ],
)
def test_a_link_takes_the_place_of_the_atom_that_leaves(hub, cap, product):
    assert Chem.MolToSmiles(Chem.RemoveHs(capped(hub, 1, cap))) == Chem.CanonSmiles(product)


def test_a_switch_of_force_field_is_reported_and_stretches_no_bond():
    aldehyde = "O=Cc1cc(C=O)cc(S(F)(F)(F)(F)F)c1"
    molecule = capped(aldehyde, 2, "CN")
    assert lengths(molecule, "S~F") == pytest.approx([1.58] * 5, abs=0.03)
    assert sorted(angles_at(molecule, "S")) == pytest.approx([90] * 12 + [180] * 3, abs=6)
    block = prepare(mix([aldehyde, "NCCN"]).base.motifs)["A"]
    assert "UFF" in "; ".join(describe(block, block.forms))


def test_the_order_of_two_chelating_ligands_changes_no_strain(tmp_path):
    bipyridine = "c1ccc(nc1)-c1ccc(cn1)-c1ccc(nc1)-c1ccccn1"

    def strain(name, *ligands):
        (found,) = predict(tmp_path / name, "[Fe+2]", *ligands, sizes="5", workers=1)
        imine = "ABC"[1 + ligands.index(IMINE)]
        return min(fit.strain for fit in found.shortlist if fit.cage.formula.get(imine) == 3)

    alone = strain("alone.db", IMINE)
    assert strain("first.db", IMINE, bipyridine) == pytest.approx(alone, abs=0.1)
    assert strain("second.db", bipyridine, IMINE) == pytest.approx(alone, abs=0.1)


@pytest.mark.parametrize(
    "blocks",
    [
        ["[Cu+2]", ISOPHTHALIC],
        ["Cl[Fe]Cl", IMINE],
        ["Cl[Pd]1(Cl)NCCN1", "OC(=O)c1ccncc1"],
        ["O=CC(Br)C(C=O)(Br)C(Br)C=O", "NC(S)C(S)N"],
        ["[Pd+2]1<-NCCN->1", BPY, "OC(=O)c1cc(C(=O)O)cc(C(=O)O)c1"],
    ],
)
def test_a_base_gets_the_reading_that_its_blocks_get_alone(blocks):
    free = read_blocks("", blocks, Options())
    smiles = dict(zip("ABC", blocks, strict=False))
    (mixture,) = read_blocks("", [free.shared], Options(smiles=smiles)).mixtures()
    read = [(Chem.CanonSmiles(m.smiles), sorted(m.groups)) for m in mixture.base.motifs]
    assert read == [(Chem.CanonSmiles(m.smiles), sorted(m.groups)) for m in free.base.motifs]


def test_build_takes_groups_as_predict_does():
    (cage,) = generate(load_base("imine"), 5, min_face=4)
    assert CalcMolFormula(build_molecule(cage, groups={"I": "amine,amine"})) == "C24H24N6"


def test_a_molecule_that_is_not_the_sum_of_its_blocks_is_refused(monkeypatch):
    monkeypatch.setattr(assemble, "total_composition", lambda *_: (Counter(C=3, H=7, N=1), 1))
    with pytest.raises(InputError, match="add up to"):
        capped("CN", 1, "CC=O")


def test_a_block_in_place_of_the_catalogue_is_refused(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = cli("predict", "NCCN", TFB, "NCCCN")
    assert result.exit_code == 1 and "the catalogue is missing" in result.stderr
    assert not list(tmp_path.iterdir())


def test_every_published_mixture_has_the_ports_that_its_counts_need():
    mixtures = json.loads((Path(__file__).parents[1] / "data/outcomes.json").read_text("utf-8"))
    for mixture in mixtures["mixtures"]:
        motifs = mix(mixture["blocks"]).base.motifs
        for counts in mixture["formed"]:
            ports = Counter(p for m, n in zip(motifs, counts, strict=True) for p in m.ports * n)
            assert all(ports[complement(port)] == ports[port] for port in ports), mixture["id"]
