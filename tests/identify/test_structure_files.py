import io
import json
import random
import shutil
import subprocess
import sysconfig
import warnings
from pathlib import Path

import networkx as nx
import pytest

from cage_catalog import CageError, CageWarning, Catalogue, InputError, LimitError
from cage_catalog.exports.formats import FORMATS
from cage_catalog.identify.finding import identify
from cage_catalog.identify.graphs.formats import read
from cage_catalog.identify.graphs.formats.read import read_structures

PAW = nx.MultiGraph([(1, 2), (2, 3), (3, 1), (3, 4)])

SAMPLES = {
    "edges": "source,target\n1:J,2\n1,3\n2,3\n2,3\n",
    "row names": '"","V1","V2"\n"1",1,2\n"2",1,3\n"3",2,3\n"4",2,3\n',
    "lists": "1: 2 3\n2: 1 3 3\n3: 1 2 2\n\n1: 2\n2: 1\n",
    "matrix": ",0,1,2,3\n0,0,1,1,1\n1,1,0,1,1\n2,1,1,0,1\n3,1,1,1,0\n",
    "graphs": '[[[0, 1], [1, 2]], [[0, 1, 1], [1, 0, 1], [1, 1, 0]], {"0": [1], "1": [0]}]',
    "ascii code": "4 bcd,adc,abd,acb\n3 bc,acc,abb\n",
    "gml": "\n".join(nx.generate_gml(PAW)),
    "gexf": "\n".join(nx.generate_gexf(PAW)),
    "pajek": "\n".join(nx.generate_pajek(PAW)),
}


def graph_in(data):
    (structure,) = read_structures(data.encode() if isinstance(data, str) else data)
    return nx.MultiGraph(structure.edges)


def node_link(graph, key):
    """networkx has called the list `links` and then `edges`, and warned in between."""
    with warnings.catch_warnings(action="ignore"):
        data = nx.node_link_data(graph)
    data[key] = data.pop("edges" if "edges" in data else "links")
    return json.dumps(data)


def graphml(graph):
    return "\n".join(nx.generate_graphml(graph)).encode()


@pytest.fixture(scope="module")
def cage(catalogue_path):
    with Catalogue(catalogue_path) as catalogue:
        return next(iter(catalogue.select(base="JVV", size=6, chiral=True)))


@pytest.fixture(scope="module")
def plantri():
    bundled = Path(sysconfig.get_path("purelib"), "sage_wheels", "bin", "plantri")
    program = shutil.which("plantri") or shutil.which(bundled) or pytest.skip("needs plantri")
    return lambda *options: subprocess.run([program, *options], capture_output=True).stdout


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 1\n3 4",
        "# a paw\n\n 1\t2 \n2\t3 # here\n3\t1\n3\t4\n\n",
        "1 2 {}\n2 3 {'weight': 2, 'x': 1}\n3 1 {}\n3 4 {}\n",
        "source,target\r\n1,2\r\n2,3\r\n3,1\r\n3,4\r\n",
        'sep=;\nMy cage;;\n;;\n"Id";"Target";"Source"\n7;1;2\n8;2;3\n9;3;1\n10;3;4\n;;\n',
        "first end,second end\n1,2,\n2,3,\n3,1,\n3,4,\n",
        "1:Y 2:I\n2 3\n3 1\n3 4",
        "```csv\nA paw\nnode1,node2\n(id),(id)\n1,2\n2,3\n3,1\n3,4\n```",
        "1.000000000000000000e+00 2\n2 3\n3 1\n3 4",
        "a b\nb 3\n3 a\n3 4",
        "1.0 02\n2 3\n3 1\n3 4",
        "1-2\n2-3\n3–1\n3 - 4",
        "a -- b;\nb -- c;\nc -> a;\nc -- d;",
        "node 1,node 2\nnode 2,node 3\nnode 3,node 1\nnode 3,node 4",
        "[(1, 2), (2, 3), (3, 1), (3, 4)]",
        "[1, 2]\n[2, 3]\n[3, 1]\n[3, 4]",
        "4 4\n0 1\n1 2\n2 0\n2 3",
        "1 2 1.0\n2 3 1.0\n3 1 1.0\n3 4 1.0",
        "1\u00a02\n2 3\u200b\n３ 1\n3 4",
        "[[1, 2], [2, 3], [3, 1], [3, 4]]",
        node_link(PAW, "links"),
        graphml(PAW).decode(),
        nx.to_sparse6_bytes(PAW).decode(),
        nx.to_graph6_bytes(nx.Graph(PAW), header=False).decode(),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_one_graph_however_it_is_written(text, encoding):
    assert nx.is_isomorphic(graph_in(text.encode(encoding)), PAW)


@pytest.mark.parametrize(
    ("text", "words", "bonds"),
    [
        ("1 2 2\n2 3 1\n3 1 1", "third column", 3),
        ("1 2\n2 3\nca.3 1", "line 3: 'ca.3'", 3),
        ("1 2\n2 1\n2 3\n3 2\n3 1\n1 3", "both directions", 6),
    ],
)
def test_a_doubtful_reading_is_announced(text, words, bonds):
    with pytest.warns(CageWarning, match=words):
        assert graph_in(text).number_of_edges() == bonds


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "no structure"),
        (b"# nothing\n", "no structure"),
        (b"[]", "no structure"),
        (b"1 2\n3\n", "line 2"),
        (b"1,2\nNaN,3\n", "line 2"),
        (b"1,2\n#REF!,3\n", "line 2"),
        (b"0 1 2 3\n1 0 2 3\n", "line 1"),
        (b"1:Y 2\n1:I 3\n", "already 'Y'"),
        (b'{"motifs": [{"ports": [{"to": [0, 5]}]}]}', "does not lead back"),
        (b'{"motifs": {"Y": ["a"]}}', "cages export"),
        (b'[{"edges": [[1, 2]]}, {"edges": 3}]', "structure 2"),
        (b'{"edges": [[1, 2]', "not valid JSON"),
        (b"[" * 100_000, "nested too deeply"),
        (b"<svg/>", "'svg'"),
        (b"\n<graphml><graph>\n</graphml>", "line 3"),
        (b'<graphml><graph><node id="a"/><edge source="a" target="b"/></graph></graphml>', "'b'"),
        (b'<graphml><graph><node id="a"/><node id="a"/></graph></graphml>', "two nodes"),
        (b'<!DOCTYPE x [<!ENTITY a "aa">]><graphml>&a;</graphml>', "entities"),
        (b">>planar_code<<\x03\x02\x00", "cut short"),
        (b">>planar_code<<\x02\x02\x00\x00", "disagree"),
        (b">>edge_code<<\x03\x00\xff\x01", "1 end"),
        (">>planar_code<<\x02".encode("utf-16"), "saved as text"),
        (b"cage\n  RDKit\n\nM  END\n", "a file of atoms"),
        (b"graph cage {\n1 -- 2\n}", "DOT"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_is_named(data, words):
    with pytest.raises(InputError, match=words):
        read_structures(data)


@pytest.mark.parametrize(
    "data",
    [
        "\n".join(f"{i} {i + 1}" for i in range(1000)).encode(),
        b"1 2\n" * 16_002,
        b"%\n" * 200_001,
        b":~~~~~~~~",
        b">>planar_code<<\x00\xff\xff",
        b">>planar_code<<\x01" + b"\x01" * 40_000,
        b">>edge_code<<\x00\x21\xff\xff" + b"\xff" * 65_535,
    ],
    ids=range(7),
)
def test_a_structure_too_large_is_refused(data):
    with pytest.raises(LimitError, match="limit"):
        read_structures(data)


@pytest.mark.filterwarnings("error")
def test_graphml_is_read_in_the_code_page_that_it_declares():
    graph = nx.Graph([(0, 1)])
    graph.nodes[0]["motif"] = "Ж"
    file = io.BytesIO()
    nx.write_graphml(graph, file, encoding="windows-1251")
    assert read_structures(file.getvalue())[0].motifs == {0: "Ж"}


def test_a_file_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(read, "MAX_STRUCTURES", 2)
    with pytest.raises(LimitError, match="2 structures"):
        read_structures(b"A_\nA_\nA_")
    monkeypatch.setattr(read, "MAX_FILE_BYTES", 2)
    with pytest.raises(InputError, match="too large"):
        read_structures(b"1 2")


@pytest.mark.parametrize("options", ["-c1m1t -d 6", "-c1m1t 6", "-c2m2 7", "-Q 7", "-p -c1m1 6"])
def test_the_three_codes_from_plantri_are_the_same_maps(plantri, options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CageWarning)
        planar = read_structures(plantri(*options.split()))
        assert read_structures(plantri("-a", *options.split())) == planar
    edge = read_structures(plantri("-E", *options.split()))
    assert sum(structure.embedded for structure in planar) > len(edge) / 3
    for one, other in zip(planar, edge, strict=True):
        assert other.on_sphere()
        assert nx.is_isomorphic(nx.MultiGraph(one.edges), nx.MultiGraph(other.edges))
        if one.embedded:
            assert one.shape.code() in map(other.shape.code, range(len(other.owners)))


@pytest.mark.parametrize(("header", "order"), [(b"", "big"), (b" be", "big"), (b" le", "little")])
def test_planar_code_of_two_bytes(header, order):
    size = 300
    numbers = [size, *(n for v in range(size) for n in ((v - 1) % size + 1, (v + 1) % size + 1, 0))]
    body = b"".join(number.to_bytes(2, order) for number in numbers)
    graph = graph_in(b">>planar_code" + header + b"<<\0" + body)
    assert sorted(map(sorted, graph.edges())) == sorted(map(sorted, nx.cycle_graph(size).edges))


def test_our_graph_keeps_its_identity_through_networkx(catalogue_path, cage):
    graph = cage.to_networkx()
    for data in (graphml(graph), node_link(graph, "edges").encode()):
        assert identify(catalogue_path, data)[0].cages == (cage,)


def test_a_stale_rotation_gives_way_to_the_edges(catalogue_path, cage):
    graph = nx.relabel_nodes(cage.to_networkx(), lambda node: f"m{node}")
    with pytest.warns(CageWarning, match="rotation"):
        (result,) = identify(catalogue_path, graphml(graph))
    assert {cage.signature, cage.mirror_signature} <= {c.signature for c in result.cages}


def test_labels_of_other_programs_count_only_if_they_are_motifs(catalogue_path):
    def found(key, labels):
        graph = nx.Graph(nx.cubical_graph().edges)
        nx.set_node_attributes(graph, dict(enumerate(labels)), key)
        return len(identify(catalogue_path, graphml(graph))[0].cages)

    assert found("label", "abcdefgh") == 1
    assert found("label", "Y" * 8) == 0
    assert found("motif", "abcdefgh") == 0


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 1, 2, 5])):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 1, 1, 1, 4, 30])
        source = rng.randrange(len(data) + 1)
        data[start:end] = rng.choice(
            [
                b"",
                bytes([rng.randrange(8)]),
                rng.randbytes(1),
                str(rng.randrange(-1, 7)).encode(),
                data[source : source + rng.randrange(1, 40)],
                rng.choice([b"null", b"[]", b"{}", b"1e999", b"\\ud800", b"\n", b":", b"\xff"]),
            ]
        )
    return bytes(data)


def mutated_json(value, rng):
    if not isinstance(value, dict | list) or not value or rng.random() < 0.15:
        return rng.choice([None, True, -1, 1, 2.5, 1e99, "", "a", "\ud800", [], {}, [[0, 1]], [{}]])
    keys = (
        [k for k in value if k in ("motifs", "nodes", "edges")] if isinstance(value, dict) else []
    )
    key = rng.choice(keys or list(value if isinstance(value, dict) else range(len(value))))
    value = value.copy()
    value[key] = mutated_json(value[key], rng)
    return value


@pytest.mark.filterwarnings("ignore::cage_catalog.CageWarning")
@pytest.mark.parametrize(
    "kind", ["json", "graphml", "planar_code", "edge_code", "sparse6", "nodes", *SAMPLES]
)
def test_a_damaged_file_gives_a_result_or_our_own_error(catalogue_path, cage, kind):
    stream, rng = io.BytesIO(), random.Random(kind)
    if kind in SAMPLES:
        stream.write(SAMPLES[kind].encode())
    elif kind == "nodes":
        stream.write(node_link(cage.to_networkx(), "edges").encode())
    else:
        FORMATS[kind].write([cage], stream)
    outcomes = set()
    with Catalogue(catalogue_path) as catalogue:
        for attempt in range(300):
            data = mutated(stream.getvalue(), rng)
            if kind in ("json", "nodes") and attempt % 2:
                data = json.dumps(mutated_json(json.loads(stream.getvalue()), rng)).encode()
            try:
                results = catalogue.identify(data, "JVV")
            except CageError as error:
                outcomes.add("error" if str(error) else "silent")
            else:
                assert all(bool(result.cages) != bool(result.reason) for result in results)
                outcomes.add("result")
    assert outcomes == {"error", "result"}
