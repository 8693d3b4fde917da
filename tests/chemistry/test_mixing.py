from contextlib import suppress

import pytest
from rdkit import Chem

from cage_catalog import InputError, Motif
from cage_catalog.chemistry.notes import describe
from cage_catalog.chemistry.preparation import prepare
from cage_catalog.chemistry.reading import mixing
from cage_catalog.model.base import same_cages

PD, TRIALDEHYDE = "[Pd+2]", "O=Cc1cc(C=O)cc(C=O)c1"
META = "c1cc(-c2ccncc2)cc(-c2ccncc2)c1"
THREE_PYRIDINES = "n1cc(-c2ccncc2)cc(-c2ccncc2)c1"
PYRIDYL_IMINE = "c1ccc(nc1)/C=N/c1ccc(cc1)/N=C/c1ccccn1"
ISOPHTHALIC = "OC(=O)c1cccc(c1)C(O)=O"
ZINC_PORPHYRIN = (
    "c1cc(ccn1)-c1c2ccc3c(-c4ccncc4)c4ccc5c(-c6ccncc6)c6ccc7c(-c8ccncc8)c8ccc1n8"
    "->[Zn](n23)(<-n45)n67"
)


def mix(smiles, **options):
    return mixing.mix(smiles, **options).base


def groups_of(base):
    return " | ".join(" ".join(motif.groups) for motif in base.motifs)


@pytest.mark.parametrize(
    ("smiles", "groups"),
    [
        ([PD, THREE_PYRIDINES], "metal metal metal metal | pyridine pyridine"),
        (["[Pd+2]1<-NCCN->1", "N#Cc1ccc(C#N)cc1"], "metal metal | nitrile nitrile"),
        (["[Ag+]", META], "metal metal | pyridine pyridine"),
        (["[Fe+2]", PYRIDYL_IMINE], "metal metal metal | pyridyl_imine pyridyl_imine"),
        (["[Cu+]", PYRIDYL_IMINE], "metal metal | pyridyl_imine pyridyl_imine"),
        (["[Ga+3]", "Oc1cccc(c1O)-c1cccc(O)c1O"], "metal metal metal | catecholate catecholate"),
        (["[Cu+2]", ISOPHTHALIC], "paddlewheel " * 4 + "| acid acid"),
        (["[Ag+]", "OC(=O)c1cc(cc(c1)-c1ccncc1)-c1ccncc1"], "metal metal | pyridine pyridine"),
        (["[Ag+]", ZINC_PORPHYRIN], "metal metal |" + " pyridine" * 4),
        (["O=Cc1cc(Br)cc(C=O)c1O", "NCC(O)CN"], "aldehyde aldehyde | amine amine"),
        (["O=CCC=O", "NCC(C(N)=O)CN"], "aldehyde aldehyde | amine amine"),
        (["O=CCC=O", "NCCN", "Nc1ccc(cc1)C(O)=O"], "aldehyde aldehyde | amine amine | amine"),
        (["OB(O)CCB(O)O", "OCC(CO)(CO)CO"], "boronic_acid boronic_acid | diol diol"),
        (["ClC(=O)CC(Cl)=O", "NCCO"], "acyl_chloride acyl_chloride | alcohol amine"),
        (["SCc1cc(CS)cc(Br)c1", "BrCCCBr"], "thiol thiol | bromide bromide"),
        (["OCCCCO", "BrCc1cc(Br)cc(CBr)c1"], "alcohol alcohol | bromide bromide"),
        (["SCCS"], "thiol thiol"),
    ],
)
def test_groups_are_chosen_as_a_chemist_would(smiles, groups):
    assert groups_of(mix(smiles)) == groups


@pytest.mark.parametrize(
    ("smiles", "notation"),
    [
        (["NCCN", TRIALDEHYDE], "A(a,a) B(-a,-a,-a)"),
        ([PD, META, "c1cc(-c2ccncc2)ccn1"], "A(a,a,a,a) B(-a,-a) C(-a,-a)"),
        (["NCCN(CCN)CCN", "O=Cc1ccc(B(O)O)cc1", "OCC(CO)(CO)CO"], "A(a,a,a) B(-a,b) C(-b,-b)"),
        (["[Fe+2]", PD, "c1ccnc(c1)-c1ccc(-c2ccncc2)cn1"], "A(a,a,a) B(b,b,b,b) C(-a,-b)"),
        (["SCc1cc(CS)cc(CS)c1"], "A(+-a,+-a,+-a)"),
        (["Nc1cc(N)cc(C=O)c1"], "A(a,a,-a)"),
    ],
)
def test_colours_follow_the_reactions(smiles, notation):
    assert mix(smiles).notation == notation


def test_mixtures_with_the_same_ports_share_a_base():
    one, other = mix([PD, META]), mix(["[Rh+2].[Rh+2]", ISOPHTHALIC])
    assert one.name == other.name and same_cages(one, other)


@pytest.mark.parametrize(
    ("amine", "labels"),
    [
        ("N[C@@H]1CCCC[C@H]1N", ""),
        ("N[C@@H]1CCCC[C@@H]1N", "xy"),
        ("NCC(C)N", "xy"),
        ("N[C@H]1CC[C@H](N)CC1", ""),
        ("N[C@H]1C[C@@H](N)C[C@@H](N)C1", ""),
        ("N[C@H]1C[C@H](N)C[C@H](N)C1", "xxy"),
        ("Nc1ccc2c(c1)C1c3cc(N)ccc3C2c2ccc(N)cc21", ""),
        ("Nc1ccc2c(c1)C1c3cc(N)ccc3C2c2cc(N)ccc21", "xxy"),
        ("NCc1cc(CN)[nH]n1", ""),
        ("Nc1cc(N)c(N)cc1N", ""),
    ],
)
def test_symmetry_decides_the_labels_in_any_spelling(amine, labels):
    spellings = Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(amine), 5, randomSeed=1)
    (base,) = {mix(["O=CC=O", spelling]) for spelling in spellings}
    assert "".join(base.motifs[1].labels) == labels


def test_a_metal_in_a_porphyrin_breaks_no_symmetry():
    assert mix([PD, ZINC_PORPHYRIN]).notation == "A(a,a,a,a) B(-a,-a,-a,-a)"


def reacting_rings(smiles):
    """Count the other rings bonded to the ring of each pyridine that reacts."""
    block = prepare(mix([PD, smiles]).motifs)["B"]
    inner = block.molecule.GetSubstructMatches(Chem.MolFromSmarts("[$(n1cc(-a)cc(-a)c1)]"))
    return sorted(1 + (site.match in inner) for site in block.sites)


def test_map_numbers_overrule_the_choice():
    assert reacting_rings(THREE_PYRIDINES) == [1, 1]
    assert reacting_rings("[n:1]1cc(-c2cc[n:2]cc2)cc(-c2ccncc2)c1") == [1, 2]
    assert reacting_rings("[n:1]1cc(-c2cc[n:1]cc2)cc(-c2cc[n:1]cc2)c1") == [1, 1, 2]
    base = mix(["ClC(=O)CC(Cl)=O", "[OH:1]CC(N)C(N)C[OH:2]"])
    assert base.motifs[1].groups == ("alcohol", "alcohol")


def test_flags_name_the_groups_and_the_geometry():
    base = mix(["ClC(=O)CC(Cl)=O", "OCC(N)C(N)CO"], groups={"B": "alcohol"})
    assert base.motifs[1].groups == ("alcohol", "alcohol")
    assert mix([PD, META], metal={"": "Linear"}).motifs[0].groups == ("metal:linear",) * 2
    assert mix(["[Ni+2]", META], metal={"A": "octahedral"}).motifs[0].degree == 6


def test_groups_may_be_listed_with_commas():
    base = mix([TRIALDEHYDE, "[NH2:1]CC(N)C[NH2:2]"], groups={"B": "amine:1,amine:2"})
    assert sorted(base.motifs[1].groups) == ["amine:1", "amine:2"]


@pytest.mark.parametrize(
    ("hub", "orders"),
    [("NCC(CN)(CS)CS", ["aabb", "abab"]), ("Nc1ccc(S)c2c(N)ccc(S)c12", ["abab"])],
)
def test_groups_take_any_order_round_a_carbon_but_only_one_round_a_ring(hub, orders):
    fitting = []
    for ports in ("aabb", "abab"):
        groups = tuple({"a": "amine", "b": "thiol"}[colour] for colour in ports)
        with suppress(InputError):
            prepare([Motif("X", tuple(ports), smiles=hub, groups=groups)])
            fitting.append(ports)
    assert fitting == orders


def test_a_terpyridine_that_binds_by_two_donors_is_noted():
    def notes(ligand):
        block = prepare(mix(["[Fe+2]", ligand]).motifs)["B"]
        return " ".join(describe(block, block.forms))

    assert "third donor" in notes("c1ccc(nc1)-c1cc(cc(n1)-c1ccccn1)-c1ccnc(c1)-c1ccccn1")
    assert "third donor" not in notes(PYRIDYL_IMINE)


def test_a_label_pins_a_group():
    def ends(*ports):
        ligand = Motif("L", ports, smiles="[NH2:1]CC(C)[NH2:2]")
        block = prepare([Motif("A", ("a", "a"), smiles="O=CC=O"), ligand])["L"]
        atoms = [block.molecule.GetAtomWithIdx(site.match[0]) for site in block.sites]
        return [atom.GetAtomMapNum() for atom in atoms], block.isomers

    assert ends("-a:1", "-a:2") == ([1, 2], False)
    assert ends("-a:0", "-a:1") == ([2, 1], False)
    assert ends("-a", "-a")[1] and not ends("-a:x", "-a:y")[1]


@pytest.mark.parametrize(
    ("smiles", "options", "words"),
    [
        (["CCCC", "NCCN"], {}, "cannot react.*no reacting group.*2 amine"),
        ([TRIALDEHYDE, "NC(=O)CC(N)=O"], {}, "cannot react"),
        ([TRIALDEHYDE, "NCCN", "CCCC"], {}, "motif C has no partner"),
        ([PD, ISOPHTHALIC], {}, "paddlewheel"),
        ([f"{PD}.{PD}", META], {}, "give one ion"),
        ([f"{PD} {META}"], {}, "an argument of its own"),
        (["[Mg+2]", META], {}, "Only transition metals"),
        (["[Eu+3]", META], {}, "binds only chelates"),
        (["[Pd+2]12(<-NCCN->1)<-NCCN->2", META], {}, "no free site"),
        (["[Fe+2]", "O=Cc1ccc(cn1)-c1ccc(C=O)nc1", "NCCN(CCN)CCN"], {}, "finished ligand"),
        (["[Fe+2]", "O=Cc1ccccn1", "O=Cc1ccc(C)cn1", "Nc1ccc(N)cc1"], {}, "more than one way"),
        ([TRIALDEHYDE, "NCC(N"], {}, "motif B"),
        ([TRIALDEHYDE, "NCCN"], {"groups": {"B": "thiol"}}, "has no thiol"),
        ([TRIALDEHYDE, "NCCN"], {"groups": {"I": "amine"}}, "not a motif"),
        ([TRIALDEHYDE, "NCCN"], {"metal": {"": "linear"}}, "no block has a metal"),
        ([PD, META], {"metal": {"": "tetrahedal"}}, "Did you mean tetrahedral"),
    ],
)
def test_a_mixture_that_cannot_react_is_explained(smiles, options, words):
    with pytest.raises(InputError, match=words):
        mix(smiles, **options)
