import pytest
from rdkit import Chem

from cage_catalog.chemistry.data.corrections import Ideal
from cage_catalog.chemistry.data.links import GROUPS, LINKS, GroupKind, LinkRow, make_link
from cage_catalog.chemistry.data.metals import Metal
from cage_catalog.chemistry.data.patterns import find
from cage_catalog.chemistry.data.tables import TableError, parse_rows
from cage_catalog.chemistry.graph import sanitise
from cage_catalog.chemistry.reaction import End, Joint, react
from cage_catalog.chemistry.reading.groups import find_groups
from cage_catalog.chemistry.reading.smiles import read_smiles, without_hydrogens

THIOL = {"name": "thiol", "patterns": ["[SX2:1][#1:2]"], "example": "CS", "source": "a book"}


@pytest.mark.parametrize(
    ("row_type", "row", "words"),
    [
        (GroupKind, THIOL | {"source": ""}, "no source"),
        (GroupKind, THIOL | {"pattern": "S"}, "unknown key pattern"),
        (GroupKind, THIOL | {"geminal": "yes"}, "geminal cannot be"),
        (GroupKind, THIOL | {"patterns": ["[S"]}, "not valid SMARTS"),
        (GroupKind, THIOL | {"example": "CO"}, "the example"),
        (Metal, {"ions": ["Xx"], "source": "a book"}, "not a metal"),
        (Metal, {"ions": ["Fe"], "single": "cubic", "source": "a book"}, "single cannot be"),
        (Ideal, {"pattern": "CC", "atoms": [2], "value": 1.5, "source": "a book"}, "atoms of its"),
    ],
)
def test_a_malformed_row_is_refused_with_its_place(row_type, row, words):
    with pytest.raises(TableError, match=f"here 1: .*{words}"):
        parse_rows([row], "here", row_type)


@pytest.mark.parametrize(
    ("product", "leaving", "words"),
    [
        ("[S:1].[S:11]", (2, 12), "must join"),
        ("[S:1]-[S:11]", (7,), "no atom 7"),
        ("[S:1]-[S:11]", (1,), "both"),
    ],
)
def test_a_link_must_agree_with_its_groups(product, leaving, words):
    row = LinkRow(name="x", groups=("thiol", "thiol"), product=product, leaving=leaving, source="x")
    with pytest.raises(TableError, match=words):
        make_link(row, GROUPS)


@pytest.mark.parametrize("link", LINKS, ids=lambda link: "-".join(link.row.groups))
def test_each_reaction_gives_the_product_that_its_row_describes(link):
    parts = [read_smiles(side.group.example) for side in (link.first, link.second)]
    ends = [
        End(place, find_groups(parts[place], side.kind)[0])
        for place, side in enumerate((link.first, link.second))
    ]
    molecule = react(parts, [Joint(link, *ends)]).molecule
    sanitise(molecule)
    assert len(Chem.GetMolFrags(molecule)) == 1
    assert not any(a.GetNumRadicalElectrons() for a in molecule.GetAtoms() if a.GetAtomicNum() < 20)
    assert not any(atom.GetNumImplicitHs() for atom in molecule.GetAtoms())
    assert find(without_hydrogens(molecule), link.row.product)
