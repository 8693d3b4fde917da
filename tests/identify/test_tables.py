"""Edge lists with row names, adjacency lists and adjacency matrices."""

import json

import networkx as nx
import pytest

from cage_catalog import CageWarning, InputError
from cage_catalog.identify.graphs.formats.read import read_structures

K4, PAW = nx.complete_graph(4), nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)])
GRAPHS = [K4, PAW, nx.cycle_graph(3), nx.cycle_graph(5), nx.complete_bipartite_graph(2, 3)]
DOUBLED = nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 3), (2, 3), (3, 0)])
pytestmark = pytest.mark.filterwarnings("error")


def check(text, *graphs):
    structures = read_structures(text.encode())
    for structure, graph in zip(structures, graphs, strict=True):
        assert nx.is_isomorphic(nx.MultiGraph(structure.edges), nx.MultiGraph(graph)), text


def edge_rows(graph, row):
    return "".join(
        row.format(i=i, n=i + 1, a=a, b=b, p=a + 1, q=b + 1, back=90 - 7 * i) + "\n"
        for i, (a, b) in enumerate(graph.edges())
    )


def matrix_rows(graph, separator=" ", entry="{}", name=None):
    text = ""
    for v in graph:
        entries = [entry.format(graph.number_of_edges(v, w)) for w in graph]
        text += separator.join([name.format(i=v, n=v + 1), *entries] if name else entries) + "\n"
    return text


def lists(graph, line="{v}: {others}", separator=" ", first=1):
    return "".join(
        line.format(v=v + first, others=separator.join(str(w + first) for _, w in graph.edges(v)))
        + "\n"
        for v in graph
    )


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ('"","V1","V2"', '"{n}",{p},{q}'),
        ('"";"V1";"V2"', '"{n}";{p};{q}'),
        ('"","from","to"', '"{back}","v{p}","v{q}"'),
        ('"V1" "V2"', '"{n}" {p} {q}'),
        ('"from" "to"', '"{n}" "Pd {p}" "Pd {q}"'),
        ("from\tto\tweight", "{n}\t{p}\t{q}\t1"),
        (",0,1", "{i},{a},{b}"),
        ("\tu\tv", "{back}\t{a}\t{b}"),
        ("My cage\n,u,v,weight", "{i},{a},{b},1.0"),
        ("Unnamed: 0,u,v", "{i},{a},{b}"),
        (",Unnamed: 0,source,target", "{i},{i},{a},{b}"),
        ("index,u,v", "{i},n{a},n{b}"),
        ("V1,V2", '"a, {p}","a, {q}"'),
        (",,V1,V2", ",{n},{p},{q}"),
        ("u v", "{a} {b} 1"),
    ],
)
def test_row_names_and_headers_are_not_vertices(header, row):
    for graph in [*GRAPHS, DOUBLED]:
        check(f"{header}\n{edge_rows(graph, row)}", graph)


def test_a_row_may_lack_its_name():
    check(",u,v\n,1,2\n1,2,3\n2,3,1", nx.cycle_graph(3))


@pytest.mark.parametrize("header", ["", "X,V1,V2\n"])
def test_a_column_that_only_counts_the_rows_is_announced(header):
    with pytest.warns(CageWarning, match="first column is read as row numbers"):
        check(header + edge_rows(K4, "{n},{p},{q}"), K4)


def test_the_column_numbers_of_pandas_are_doubted():
    with pytest.warns(CageWarning, match="pandas"):
        read_structures(("0,1\n" + edge_rows(K4, "{a},{b}")).encode())
    check(edge_rows(K4, "{a},{b}"), K4)


@pytest.mark.parametrize(
    "write",
    [
        lists,
        lambda graph: lists(graph, first=0, separator=", "),
        lambda graph: lists(graph, "{v}:{others}"),
        lambda graph: "Graph 1, order 4.\n" + lists(graph, "  {v} : {others};", first=0),
        lambda graph: lists(graph) + "\nAcyclic: No\nGirth: 3\nNumber of Edges: 6\n",
        lambda graph: lists(graph, "{v} {others}"),
        matrix_rows,
        lambda graph: matrix_rows(graph, ""),
        lambda graph: f"{len(graph)}\n" + matrix_rows(graph, "\t"),
        lambda graph: matrix_rows(graph, entry="{:.18e}"),
        lambda graph: "A cage of mine\n" + matrix_rows(graph, ";", "{},0"),
        lambda graph: f",{','.join(map(str, graph))}\n" + matrix_rows(graph, ",", name="{i}"),
        lambda graph: f"{','.join(map(str, graph))}\n" + matrix_rows(graph, ","),
        lambda graph: " ".join(f'"V{v}"' for v in graph) + "\n" + matrix_rows(graph, name='"{n}"'),
        lambda graph: matrix_rows(graph, name="m{n}"),
        lambda graph: matrix_rows(graph, name="{n}"),
    ],
)
@pytest.mark.parametrize("between", ["", "\n"])
def test_lists_and_matrices_one_or_several_to_a_file(write, between):
    for graph in GRAPHS:
        check(write(graph), graph)
    check(between.join(map(write, GRAPHS)), *GRAPHS)


def test_a_repeated_neighbour_or_an_entry_of_two_is_a_parallel_bond():
    for graph in [DOUBLED, nx.MultiGraph([(0, 1), (0, 2), (0, 2)])]:
        for text in (lists(graph), matrix_rows(graph)):
            check(text, graph)
    check(matrix_rows(K4) + "0 3\n3 0", K4, nx.MultiGraph([(0, 1)] * 3))


def test_a_list_may_give_each_bond_once_as_networkx_does():
    for graph in [K4, PAW, DOUBLED]:
        check("\n".join(nx.generate_adjlist(graph)), graph)
    check("1: 2 3 4\n2: 3 4\n3: 4\n4:", K4)


def test_json_holds_lists_and_matrices_too():
    matrix = nx.to_numpy_array(K4).tolist()
    check(json.dumps(nx.to_dict_of_lists(PAW)), PAW)
    check(json.dumps(matrix), K4)
    check(json.dumps([list(PAW.edges), matrix]), PAW, K4)


@pytest.mark.parametrize("loop", ["1", "2"])
def test_the_reading_of_a_diagonal_is_announced(loop):
    with pytest.warns(CageWarning, match="one loop"):
        check(
            f"{loop} 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0",
            nx.MultiGraph([(0, 0), (0, 1), (1, 2), (2, 3)]),
        )


@pytest.mark.parametrize("text", ["0 3\n3 0", "[[0, 3], [3, 0]]"])
def test_two_rows_of_two_are_doubted(text):
    with pytest.warns(CageWarning, match="adjacency matrix of two vertices"):
        check(text, nx.MultiGraph([(0, 1), (0, 1)]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1: 2 3\n2: 1 3\n3: 1", "'2' has 1 bond to '3', but '3' has 0"),
        ("1: 2 3\n2: 1 3", "'3' is a neighbour, but has no list"),
        ("1: 2 3\n2: 1 3\n2: 1", "line 3 is a second list"),
        ("0 1 1 1\n0 0 1 1\n0 0 0 1\n0 0 0 0", "both of its ends"),
        ("0 1 1 1\n1 0 1 1\n1 1 0 1", "4 columns but 3 rows"),
        ("0 1 1 1\n1 0 1 1\n1 1 0\n1 1 1 0", "line 3 has 3 entries"),
        ("0 1 1 1\n1 0 1.5 1\n1 1.5 0 1\n1 1 1 0", "line 2 has '1.5'"),
        ('"","V1","V2"\n"1",1,2\n"2",NA,3', "line 3"),
        ('"","V1"\n"1",1\n"2",1', "line 2"),
        ('"","V1","V2"\n', "no structure"),
    ],
)
def test_a_fault_in_a_table_is_named(text, words):
    with pytest.raises(InputError, match=words):
        read_structures(text.encode())
