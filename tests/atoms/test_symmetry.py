"""A molecule's symmetry, against a brute force over the automorphisms of its atoms' graph."""

from itertools import combinations

import numpy as np
import pytest
from rdkit import Chem

from cage_catalog.molecules.describe import describe_cage
from cage_ingest import generate

TRIALDEHYDE = "O=Cc1cc(C=O)cc(C=O)c1"
CHELATOR = "c1ccnc(c1)/C=N/c1ccc2cc(ccc2c1)/N=C/c1ccccn1"


def brute_force(atoms):
    """Count the proper and the improper symmetries, and the classes of bonds between blocks.

    An automorphism counts if it keeps the hand of every stereocentre and of the cage as a whole,
    or reverses them all. Those that act alike on the bonds between blocks are one.
    """
    graph, points = Chem.RWMol(), atoms.positions
    for element in atoms.elements[atoms.heavy]:
        graph.AddAtom(Chem.Atom(int(element)))
    place = {atom: number for number, atom in enumerate(atoms.heavy)}
    for one, other in filter(set(place).issuperset, atoms.bonds):
        graph.AddBond(place[one], place[other], Chem.BondType.SINGLE)
    links = [bond for bond in atoms.bonds if atoms.blocks[bond[0]] != atoms.blocks[bond[1]]]
    corners = [
        (atom, *three)
        for atom, others in enumerate(atoms.skeleton)
        if len(others) == 6 or (len(others) == 3 and len(atoms.hydrogens[atom]) == 1)
        for three in combinations(others, 3)
        if abs(np.linalg.det(atoms.directions(atom, three))) > 0.5
    ]

    def hand(corner):
        volume = np.linalg.det(atoms.directions(corner[0], corner[1:]))
        return np.sign(volume) * (abs(volume) > 0.5)

    ends, group = sorted({atom for bond in links for atom in bond}), {}
    for match in graph.GetSubstructMatches(graph, uniquify=False, maxMatches=10**6):
        image = {atom: atoms.heavy[to] for atom, to in zip(atoms.heavy, match, strict=True)}
        action = tuple(frozenset(image[atom] for atom in bond) for bond in links)
        if action not in group:
            before, after = points[ends], points[[image[atom] for atom in ends]]
            whole = np.sign(np.linalg.det((before - atoms.centre).T @ (after - atoms.centre)))
            if all(hand([image[a] for a in corner]) == whole * hand(corner) for corner in corners):
                group[action] = whole
    classes = {frozenset(action[number] for action in group) for number in range(len(links))}
    signs = list(group.values())
    return signs.count(1), signs.count(-1), len(classes)


@pytest.mark.parametrize(
    ("amine", "group", "counts"),
    [
        ("NCCN", "Td", (12, 12, 1)),
        ("N[C@@H]1CCCC[C@H]1N", "T", (12, 0, 1)),
    ],
)
def test_imine_tetrahedra(amine, group, counts):
    (cage,) = generate("YI", shape="Tri4Di6")
    molecule = describe_cage(cage, None, smiles={"Y": TRIALDEHYDE, "I": amine})
    record = molecule.record
    assert (record.point_group, record.chiral, record.environments) == (group, group == "T", 1)
    assert brute_force(molecule.atoms) == counts


def test_a_racemic_diamine_lowers_the_symmetry():
    blocks = {"Y": TRIALDEHYDE, "R": "N[C@H](C)[C@@H](C)N", "S": "N[C@@H](C)[C@H](C)N"}
    orders = {"C3": (3, 0), "S4": (2, 2)}
    cages = list(generate("Y(a,a,a) R(-a,-a) S(-a,-a)", formula={"R": 3}, shape="Tri4Di6"))
    assert len(cages) == 4
    for cage in cages:
        molecule = describe_cage(cage, None, smiles=blocks, relax=False)
        proper, improper, classes = brute_force(molecule.atoms)
        assert orders[molecule.record.point_group] == (proper, improper)
        assert molecule.record.environments == classes


@pytest.mark.parametrize(
    ("lambdas", "group", "chiral", "environments", "counts"),
    [(0, "T", True, 1, (12, 0)), (1, "C3", True, 4, (3, 0)), (2, "S4", False, 3, (2, 2))],
)
def test_the_diastereomers_of_fe4l6(lambdas, group, chiral, environments, counts):
    (cage,) = generate("D(a,a,a) L(a,a,a) I(-a,-a)", formula={"L": lambdas}, shape="Tri4Di6")
    smiles = {"D": "[Fe+2]", "L": "[Fe+2]", "I": CHELATOR}
    metal = {"D": "delta", "L": "lambda"} if lambdas else "delta"
    molecule = describe_cage(cage, None, smiles=smiles, metal=metal)
    record = molecule.record
    assert (record.point_group, record.chiral, record.environments) == (group, chiral, environments)
    # Each chelate has two bonds to its metal.
    assert brute_force(molecule.atoms) == (*counts, 2 * environments)


@pytest.mark.slow
def test_meridional_metals_lower_the_symmetry():
    (cage,) = generate("Y(a,a,a) I(-a,-a)", shape="Tri4Di6")
    ligand = "c1ccc(nc1)-c1ccn(n1)Cc1ccc(cc1)Cn1ccc(n1)-c1ccccn1"
    molecule = describe_cage(cage, None, smiles={"Y": "[Co+2]", "I": ligand}, metal="mer")
    proper, improper, classes = brute_force(molecule.atoms)
    assert {"C1": 1, "C2": 2, "D2": 4}[molecule.record.point_group] == proper and not improper
    assert 2 * molecule.record.environments == classes
