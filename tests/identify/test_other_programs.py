"""Files of networkx, Pajek, plantri and chemistry programs."""

import gzip
import io
import json
import shlex
import shutil
import subprocess

import networkx as nx
import pytest
from rdkit import Chem
from rdkit.Chem import AllChem

from cage_catalog import CageWarning, Catalogue, InputError, export
from cage_catalog.identify.graphs.formats import read
from cage_catalog.identify.graphs.formats.read import read_structures

DOUBLED = nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 3), (2, 3), (3, 0)])
GENERATORS = {"gml": nx.generate_gml, "gexf": nx.generate_gexf, "pajek": nx.generate_pajek}


def graph_in(text):
    (structure,) = read_structures(text.encode())
    return nx.MultiGraph(structure.edges)


@pytest.fixture(scope="module")
def catalogue(catalogue_path):
    with Catalogue(catalogue_path) as catalogue:
        yield catalogue


@pytest.fixture(scope="module")
def chiral(catalogue):
    return list(catalogue.select(base="JVV", size=6, chiral=True))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", GENERATORS)
def test_what_networkx_writes_is_read(kind):
    assert nx.is_isomorphic(graph_in("\n".join(GENERATORS[kind](DOUBLED))), DOUBLED)


@pytest.mark.filterwarnings("ignore:Node attribute", "ignore:Edge attribute")
@pytest.mark.parametrize("kind", GENERATORS)
def test_our_graph_keeps_its_hand_through_networkx(catalogue, chiral, kind):
    for cage in chiral:
        data = "\n".join(GENERATORS[kind](cage.to_networkx())).encode()
        assert catalogue.identify(data, "JVV")[0].cages == (cage,)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "*Vertices 4\n*Edges\n1 2\n1 2\n2 3\n3 4\n3 4\n4 1",
        '% a note\n*Network x\n*vertices 4\n1 "Y"\n2 "Y"\n3 "Y"\n4 "Y"\n*Arcs\n1 2 1\n'
        "*Edgeslist\n1 2 4\n3 2 4 4",
        "*Vertices 4\n*Matrix\n0 2 0 1\n2 0 1 0\n0 1 0 2\n1 0 2 0",
        'Creator "igraph"\nVersion 1\ngraph\n[\n'
        + "".join(f'node [ id {v} label "é" ]\n' for v in DOUBLED)
        + "".join(f"edge [ source {a} target {b} ]\n" for a, b in DOUBLED.edges())
        + "]",
        '<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph><nodes>'
        + "".join(f'<node id="{v}"/>' for v in DOUBLED)
        + "</nodes><edges>"
        + "".join(f'<edge source="{a}" target="{b}"/>' for a, b in DOUBLED.edges())
        + "</edges></graph></gexf>",
    ],
)
def test_other_dialects_keep_their_vertices_and_parallel_bonds(text):
    assert nx.is_isomorphic(graph_in(text), DOUBLED)


@pytest.mark.parametrize("generate", [*GENERATORS.values(), nx.generate_graphml])
def test_weights_are_not_dropped_in_silence(generate):
    with pytest.warns(CageWarning, match="weights are ignored"):
        graph_in("\n".join(generate(nx.Graph([(0, 1, {"weight": 2.0})]))))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_list_of_edge_lists(catalogue, pack):
    graphs = [nx.complete_bipartite_graph(2, 3), nx.cubical_graph()]
    data = pack(json.dumps([list(graph.edges) for graph in graphs]).encode())
    assert [result.names[0] for result in catalogue.identify(data)] == ["Tri2Di3", "cube"]


def test_the_limit_holds_for_what_gzip_unpacks(monkeypatch):
    monkeypatch.setattr(read, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="too large"):
        read_structures(gzip.compress(b"1 2\n" * 1000, mtime=0))


def test_ascii_code_keeps_the_order_of_bonds():
    sphere, torus = read_structures(b"4 bcd,adc,abd,acb\n\n4 bcd,acd,abd,abc\n")
    assert sphere.shape.face_sizes == {3: 4}
    assert torus.embedded and not torus.on_sphere()


def test_ascii_code_goes_on_past_z():
    size = 40
    lists = (bytes(97 + (v + step) % size for step in (1, -1)) for v in range(size))
    (ring,) = read_structures(b"40 " + b",".join(lists) + b"\n")
    assert ring.shape.face_sizes == {size: 2}


@pytest.mark.parametrize("code", ["planar_code", "edge_code"])
def test_a_missing_header_is_named(catalogue, code):
    stream = io.BytesIO()
    export(catalogue.select(name="cube"), stream, code)
    with pytest.raises(InputError, match=f"{code} whose header is missing.*>>{code}<<"):
        read_structures(stream.getvalue().removeprefix(f">>{code}<<".encode()))


@pytest.mark.skipif(not shutil.which("gvpr"), reason="Graphviz is not installed")
def test_the_advice_for_dot_works(catalogue, chiral):
    stream = io.BytesIO()
    export(chiral[0], stream, "dot")
    with pytest.raises(InputError) as refusal:
        read_structures(stream.getvalue())
    command = shlex.split(str(refusal.value).partition("Graphviz: ")[2])[:2]
    edges = subprocess.run(command, input=stream.getvalue(), capture_output=True, check=True).stdout
    assert chiral[0] in catalogue.identify(edges)[0].cages


@pytest.mark.parametrize(
    ("write", "kind"),
    [
        (Chem.MolToXYZBlock, "XYZ"),
        (lambda molecule: Chem.MolToXYZBlock(molecule).split("\n", 2)[2], "XYZ"),
        (lambda _: "2\n\nH 0 0 0\nH 1 0 0\n", "XYZ"),
        (Chem.MolToPDBBlock, "PDB"),
        (Chem.MolToV3KMolBlock, "MOL"),
        (lambda _: "# made by hand\n@<TRIPOS>MOLECULE\nwater\n 3 2\n", "MOL2"),
        (lambda _: "data_cage\n_cell_length_a 24.8\nloop_\n_atom_site_label\nC1\n", "CIF"),
    ],
)
def test_a_file_of_atoms_is_named(write, kind):
    molecule = Chem.AddHs(Chem.MolFromSmiles("NCCN"))
    AllChem.EmbedMolecule(molecule, randomSeed=1)
    with pytest.raises(InputError, match=f"is a file of atoms .{kind}., not of building blocks"):
        read_structures(write(molecule).encode())


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"/* mine */\nstrict digraph G\n{\n1 -> 2\n}", "DOT file.*gvpr"),
        (b'graph "c1" { 1 -- 2 }', "DOT file"),
        (gzip.compress(b"1 2\n" * 100, mtime=0)[:-9], "damaged gzip"),
        (b"4 bcd,adc,abd\n", "not those of 4 vertices"),
        (b"4 bcd,adc,abd,acb\n1 triangulation written\n", "structure 2.*not plantri's ascii"),
        (b"graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", "not valid GML.*target 1"),
        (b"graph [ node 3 ]", "not valid GML"),
        (b"<gexf/>", "not valid GEXF"),
        (b"*Vertices 2\n*Edges\n1 3", "ends at '3'"),
        (b"*Vertices many", "number of vertices"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_is_named(data, words):
    with pytest.raises(InputError, match=words):
        read_structures(data)
