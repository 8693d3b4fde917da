import random
import sqlite3
import subprocess
import sys
from collections import Counter
from contextlib import closing

import networkx as nx
import pytest

import sample_maps
from cage_catalog import Catalogue, load_base
from cage_catalog.identify.finding import identify
from cage_catalog.identify.graphs.budget import Budget
from cage_catalog.identify.graphs.embeddings import all_embeddings, one_embedding
from cage_catalog.identify.graphs.graph import BlockGraph, from_edges
from cage_catalog.model import bulk
from cage_catalog.model.shape import both_hands, shape_of
from cage_catalog.names.known_shapes import KNOWN
from cage_catalog.names.naming import names_of
from cage_catalog.store.names import record_names
from cage_ingest import ingest


def rotations(shape):
    return [[shape.bond(port) for port in ports] for ports in shape.vertices]


def named(name):
    return [sample_maps.from_rotations(rotations(k.build())) for k in KNOWN if name in k.names]


def graph_of(cage):
    return nx.MultiGraph((cage.owners[a], cage.owners[b]) for a, b in cage.bonds)


def stored_names(path, base):
    with closing(sqlite3.connect(path)) as connection:
        query = "SELECT signature, name FROM names WHERE base = ? ORDER BY rowid"
        return connection.execute(query, (base,)).fetchall()


@pytest.fixture(scope="module")
def stk_graphs(need):
    stk = need("stk")
    classes = {
        name: value
        for name, value in vars(stk.cage).items()
        if isinstance(value, type) and hasattr(value, "_edge_prototypes")
    }
    assert len(classes) >= 31  # the oldest stk that we support has so many
    return {
        name: nx.MultiGraph(tuple(edge.get_vertex_ids()) for edge in value._edge_prototypes)
        for name, value in classes.items()
    }


def test_each_stk_class_is_recognised_by_name(stk_graphs):
    for name, graph in stk_graphs.items():
        shape = one_embedding(from_edges(len(graph), graph.edges()))
        cage = sample_maps.from_rotations(rotations(shape))
        assert nx.vf2pp_is_isomorphic(graph_of(cage), graph)
        assert name in names_of(cage)
        assert len(named(name)) == 1


def test_stk_classes_of_up_to_30_motifs_are_found_in_a_catalogue(stk_graphs, tmp_path):
    path = tmp_path / "cages.db"
    ingest(path, "YI", "5,10,15,20")
    ingest(path, "XI", "6,9,12,15,18")
    ingest(path, "XI", "24,27,30", min_face=6, max_face=8)
    ingest(path, "XY", "14", min_face=4)
    ingest(path, "Y(+-s,+-s,+-s)", "2,4,8")
    ingest(path, "I(a,a) J(-a,-a)", "6,8")
    ingest(path, "M(a,a,a) Y(-a,-a,-a) X(-a,-a,-a,-a)", formula="M=6,Y=2,X=3", min_face=4)
    small = {name: graph for name, graph in stk_graphs.items() if len(graph) <= 30}
    assert len(small) >= 27
    with closing(sqlite3.connect(path)) as connection:
        for name, graph in small.items():
            (result,) = identify(path, "\n".join(nx.generate_edgelist(graph)).encode())
            ids = connection.execute("SELECT id FROM named_cages WHERE name = ?", (name,))
            assert {cage.id for cage in result.cages} == {row[0] for row in ids} != set(), name
            for cage in result.cages:
                assert nx.vf2pp_is_isomorphic(graph_of(cage.map), graph)


@pytest.mark.parametrize("known", KNOWN, ids=lambda known: f"{known.size}-{known.names[0]}")
def test_each_shape_is_a_sphere_of_its_stated_size_with_one_embedding(known):
    structure = BlockGraph(rotations(known.build()))
    assert structure.size == known.size
    assert structure.pieces() == 1 and structure.on_sphere()
    assert names_of(sample_maps.from_rotations(structure.rings)) == list(known.names)
    if known.size <= 90:
        # So a graph with no embedding has its names beyond doubt.
        hands = both_hands([structure.shape])
        embeddings = all_embeddings(structure, structure.shape, Budget(10**9))
        assert all(embedding.standard() in hands for embedding in embeddings)


@pytest.mark.parametrize(
    ("name", "graph"),
    {
        "tetrahedron": nx.tetrahedral_graph(),
        "cube": nx.cubical_graph(),
        "octahedron": nx.octahedral_graph(),
        "dodecahedron": nx.dodecahedral_graph(),
        "icosahedron": nx.icosahedral_graph(),
        "truncated tetrahedron": nx.truncated_tetrahedron_graph(),
        "truncated cube": nx.truncated_cube_graph(),
        "pentagonal prism": nx.circular_ladder_graph(5),
        "square antiprism": nx.circulant_graph(8, [1, 2]),
        "cuboctahedron": nx.line_graph(nx.cubical_graph()),
        "icosidodecahedron": nx.line_graph(nx.dodecahedral_graph()),
    }.items(),
)
def test_polyhedra_are_those_of_networkx_with_or_without_linkers(name, graph):
    cage = sample_maps.from_graph(graph)
    assert name in names_of(cage)
    assert name in names_of(sample_maps.with_linkers(cage))


@pytest.mark.parametrize(
    ("name", "faces", "chiral"),
    [
        ("snub cube", {3: 32, 4: 6}, True),
        ("Goldberg tet-G(2,1)", {3: 8, 4: 24}, True),
        ("M48L96", {3: 8, 4: 42}, False),
        ("M60L120", {3: 20, 4: 30, 5: 12}, False),
        ("truncated icosahedron", {5: 12, 6: 20}, False),
    ],
)
def test_large_shapes_have_their_published_faces_and_both_hands_are_named(name, faces, chiral):
    shape = [known for known in KNOWN if name in known.names][-1].build()
    assert shape.face_sizes == {2 * size: count for size, count in faces.items()}
    own = {shape.code(root) for root in range(len(shape.turn))}
    assert (shape.mirrored().code() not in own) == chiral
    assert name in names_of(named(name)[-1].mirrored())


def test_faces_alone_do_not_earn_a_name():
    """The pseudo-rhombicuboctahedron has the faces and vertices of the true one."""
    solids = []
    for twist in (0, 1):
        graph = nx.circular_ladder_graph(8)
        for side, shift in ((0, 0), (8, twist)):
            for i in range(4):
                top = side, i
                graph.add_edge(top, (side, (i + 1) % 4))
                graph.add_edges_from((top, side + (2 * i + k + shift) % 8) for k in (0, 1))
        solids.append(sample_maps.with_linkers(sample_maps.from_graph(graph)))
    true, pseudo = solids
    assert Counter(map(len, true.faces)) == Counter(map(len, pseudo.faces))
    assert "M24L48" in names_of(true)
    assert names_of(pseudo) == []


def test_names_do_not_depend_on_numbering():
    rng = random.Random(1)
    for known in KNOWN[:40]:
        rings = [ring[1:] + ring[:1] for ring in rotations(known.build())]
        rng.shuffle(rings)
        assert names_of(sample_maps.from_rotations(rings)) == list(known.names)


def test_ingest_stores_exactly_the_names_of_each_cage(catalogue_path):
    with Catalogue(catalogue_path) as catalogue:
        for base in catalogue.bases:
            expected = [
                (cage.signature, name)
                for cage in catalogue.select(base=base)
                for name in names_of(cage.map)
            ]
            assert sorted(stored_names(catalogue_path, base)) == sorted(expected)
        (cube,) = catalogue.select(base="YVV", name="cube")
        assert cube.sparsity == 1


def test_every_colouring_of_a_shape_is_named_once_also_after_a_wider_run(tmp_path):
    path = tmp_path / "cages.db"
    base = load_base("Y(a,a,a) I(-a,-a) K(-a,-a)", "twins")
    ingest(path, base, formula="Y=4,I=6,K=0")
    ingest(path, base, "10")
    before = stored_names(path, "twins")
    # Burnside: two linkers on the 6 edges of a tetrahedron, under its 12 rotations.
    assert sum(name == "Tri4Di6" for _, name in before) == (2**6 + 8 * 2**2 + 3 * 2**4) // 12
    with closing(sqlite3.connect(path)) as connection, connection:
        record_names(connection, base, 10)
    assert stored_names(path, "twins") == before


def test_shapes_in_bulk_agree_with_decoding_each_signature(catalogue_path, monkeypatch):
    monkeypatch.setattr(bulk, "FEW", 0)
    with Catalogue(catalogue_path) as catalogue:
        for name, base in catalogue.bases.items():
            shapes = {cage.signature: shape_of(cage.map) for cage in catalogue.select(base=name)}
            found = bulk.by_shape(base, list(shapes), lambda shape: shape.standard())
            assert found == [shape.standard() for shape in shapes.values()] != []


def test_naming_imports_nothing_heavy():
    code = "import sys, cage_catalog.names.naming; print({'numpy', 'networkx'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
