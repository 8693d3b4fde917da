import io
import json
import random
import shutil
import sqlite3
from collections import defaultdict
from contextlib import closing
from itertools import islice

import networkx as nx
import pytest

import brute
import sample_maps
from cage_catalog import Catalogue, LimitError
from cage_catalog.exports.formats import FORMATS
from cage_catalog.identify.finding import identify
from cage_catalog.identify.graphs import matcher
from cage_catalog.identify.graphs.budget import OverBudget
from cage_ingest import generate, ingest


def exported(cages, name):
    stream = io.BytesIO()
    FORMATS[name].write(cages, stream)
    return stream.getvalue()


def edge_list(graph):
    return "\n".join(nx.generate_edgelist(graph, data=False)).encode()


def with_linkers(graph):
    return nx.Graph((end, f"L{i}") for i, edge in enumerate(graph.edges()) for end in edge)


def graph_of(cage):
    graph = nx.MultiGraph((cage.map.owners[a], cage.map.owners[b]) for a, b in cage.map.bonds)
    graph.add_nodes_from((v, {"motif": cage.map.motif(v).name}) for v in range(cage.size))
    return graph


def shuffled_edges(cage, rng, labelled=()):
    number = rng.sample(range(100, 200), cage.size)
    word = [
        f"{n}:{cage.map.motif(v).name}" if v in labelled else str(n) for v, n in enumerate(number)
    ]
    lines = [f"{word[a]} {word[b]}" for a, b in graph_of(cage).edges()]
    return "\n".join(rng.sample(lines, len(lines))).encode()


def bare_shape(cage):
    owned = [[min(p, cage.map.mates[p]) for p in cage.map.ports(v)] for v in range(cage.size)]
    return brute.shape(sample_maps.from_rotations(owned))


def signatures(result):
    return {cage.signature for cage in result.cages}


@pytest.fixture(scope="module")
def cages(catalogue_path):
    with Catalogue(catalogue_path) as catalogue:
        return random.Random(0).sample(list(catalogue.select()), 150)


@pytest.fixture(scope="module")
def random_catalogues(tmp_path_factory):
    """Whole sizes of random bases, as (path, cages)."""
    rng, found = random.Random(6), []
    while len(found) < 20:
        base, size = brute.random_base(rng), rng.randint(1, 4)
        if 2 <= len(list(islice(generate(base, size), 151))) <= 150:
            path = tmp_path_factory.mktemp("random") / "cages.db"
            ingest(path, base, [size], workers=1)
            with Catalogue(path) as catalogue:
                found.append((path, list(catalogue.select())))
    return found


@pytest.mark.parametrize("name", ["json", "graphml"])
def test_export_then_identify_gives_the_same_cage(catalogue_path, cages, name):
    assert sum(cage.chiral for cage in cages) > 50
    results = identify(catalogue_path, exported(cages, name))
    assert [result.cages for result in results] == [(cage,) for cage in cages]


@pytest.mark.parametrize("name", ["planar_code", "edge_code"])
def test_an_embedding_tells_a_cage_from_its_mirror_image(catalogue_path, name):
    with Catalogue(catalogue_path) as catalogue:
        chiral = list(catalogue.select(base="YI", chiral=True))
    results = identify(catalogue_path, exported(chiral, name), base="YI")
    assert [result.cages for result in results] == [(cage,) for cage in chiral] != []


@pytest.fixture(params=["list", "scan maps", "scan graphs"])
def strategy(request, monkeypatch):
    def spent(*_):
        raise OverBudget

    if request.param != "list":
        monkeypatch.setattr(matcher, "colourings", spent)
    if request.param == "scan graphs":
        every = matcher.all_embeddings
        monkeypatch.setattr(
            matcher, "all_embeddings", lambda s, *rest: every(s, *rest) if s.embedded else spent()
        )


@pytest.mark.filterwarnings("ignore:.*both directions")
def test_a_graph_finds_the_rows_that_networkx_finds_isomorphic(random_catalogues, strategy):
    rng = random.Random(2)
    for path, stored in random_catalogues:
        graphs = {cage.signature: graph_of(cage) for cage in stored}
        cage = rng.choice(stored)
        same = {s: g for s, g in graphs.items() if nx.is_isomorphic(graphs[cage.signature], g)}
        for count in (0, 1, cage.size):
            mine = graph_of(cage)
            labelled = rng.sample(range(cage.size), count)
            nx.set_node_attributes(mine, dict.fromkeys(set(mine) - set(labelled)), "motif")
            expected = {
                signature
                for signature, graph in same.items()
                if nx.is_isomorphic(mine, graph, lambda a, b: a["motif"] in (None, b["motif"]))
            }
            (result,) = identify(path, shuffled_edges(cage, rng, labelled))
            assert signatures(result) == expected, (cage, cage.base.notation, labelled)


def test_an_embedding_finds_each_of_its_colourings(random_catalogues, strategy):
    rng = random.Random(3)
    for path, stored in random_catalogues[:12]:
        by_shape = defaultdict(set)
        for cage in stored:
            by_shape[bare_shape(cage)].add(cage.signature)
        chosen = rng.sample(stored, 2)
        for name in ("edge_code", "planar_code"):
            for cage in filter(FORMATS[name].holds, chosen):
                (result,) = identify(path, exported([cage], name))
                assert signatures(result) == by_shape[bare_shape(cage)]
        assert [r.cages for r in identify(path, exported(chosen, "json"))] == [(c,) for c in chosen]


def test_graphs_with_many_embeddings_split_a_whole_size_between_them(catalogue_path):
    """There are 71 connected cubic multigraphs on 8 vertices (OEIS A005967)."""
    with Catalogue(catalogue_path) as catalogue:
        left = set(catalogue.select(base="YI", size=20))
    graphs = 0
    while left:
        (result,) = identify(catalogue_path, exported([next(iter(left))], "sparse6"), base="YI")
        assert result.cages and left.issuperset(result.cages)
        left.difference_update(result.cages)
        graphs += 1
    nonplanar = 4  # Wagner's graph, one other simple graph, and K3,3 with a double bond or a loop
    assert graphs == 71 - nonplanar


def test_a_symmetric_graph_does_not_cost_its_symmetry(tmp_path):
    path = tmp_path / "cages.db"
    ingest(path, f"P({','.join(['a'] * 16)}) I(-a,-a)", "3")
    (result,) = identify(path, edge_list(nx.complete_bipartite_graph(2, 16)))
    assert result.reason == "not_ingested"
    assert "can build it as c" in result.message


def test_too_many_colourings_to_list_are_still_found(tmp_path, monkeypatch):
    path = tmp_path / "cages.db"
    ingest(path, "Y(a,a,a) I(-a,-a) K(-a,-a) L(-a,-a)", formula="Y=8,I=12,K=0,L=0", min_face=8)
    monkeypatch.setattr(matcher, "QUICK_STEPS", 50_000)
    (result,) = identify(path, edge_list(with_linkers(nx.cubical_graph())))
    assert [cage.point_group for cage in result.cages] == ["Oh"]
    assert "at least" in result.message
    monkeypatch.setattr(matcher, "MAX_STEPS", 10)
    with pytest.raises(LimitError, match="name the motifs"):
        identify(path, edge_list(with_linkers(nx.cubical_graph())))


@pytest.mark.parametrize(
    ("graph", "base", "reason", "words"),
    [
        (nx.complete_bipartite_graph(3, 3), None, "not_planar", "not planar"),
        (nx.Graph([(0, 1), (2, 3)]), None, "not_connected", "2 pieces"),
        (nx.icosahedral_graph(), "XI", "cannot_build", "no motif with 5 ports"),
        (nx.tetrahedral_graph(), "YI", "cannot_build", "linker must be a vertex"),
        (nx.cycle_graph(6), "JVV", "cannot_build", "colours"),
        (with_linkers(nx.dodecahedral_graph()), "YI", "not_ingested", "size 50"),
    ],
)
def test_absence_has_a_reason(catalogue_path, graph, base, reason, words):
    (result,) = identify(catalogue_path, edge_list(graph), base=base)
    assert (result.cages, result.reason) == ((), reason)
    assert words in result.message


def test_an_embedding_on_the_torus_is_not_planar(catalogue_path):
    theta = b">>edge_code<<" + bytes([7, 0, 1, 2, 255, 0, 1, 2])
    (result,) = identify(catalogue_path, theta)
    assert result.reason == "not_planar"
    assert "the graph can lie on a sphere" in result.message


def test_a_filtered_size_is_called_incomplete(catalogue_path, tmp_path):
    path = tmp_path / "cages.db"
    ingest(path, "YI", "10", min_sparsity="3/4")
    with Catalogue(catalogue_path) as catalogue:
        (floppy,) = catalogue.select(base="YI", name="Tri4_2Di6")
    (result,) = identify(path, exported([floppy], "graphml"))
    assert (result.reason, result.names[0]) == ("incomplete", "Tri4_2Di6")
    assert floppy.signature in result.message and "3/4" in result.message


def test_a_row_lost_from_a_complete_size_is_damage(catalogue_path, cages, tmp_path):
    path = shutil.copy(catalogue_path, tmp_path)
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("DELETE FROM cages WHERE id = ?", (cages[0].id,))
    (result,) = identify(path, exported(cages[:1], "json"))
    assert result.reason == "damaged"


def test_a_file_finds_its_own_base_or_else_one_with_its_motifs(catalogue_path, tmp_path):
    path = tmp_path / "cages.db"
    ingest(path, "imine", "10")
    with Catalogue(catalogue_path) as catalogue:
        data = exported(catalogue.select(base="YI", name="Tri4Di6"), "json")

    def bases(**options):
        return [cage.base.name for cage in identify(path, data, **options)[0].cages]

    assert bases() == ["imine"]
    ingest(path, "XI", "3", name="YI")
    assert bases() == ["imine"]
    ingest(path, "YI", "10", name="other")
    assert bases() == ["imine", "other"]
    assert bases(base="other") == ["other"]


def test_the_command_lists_matches_and_explains_the_rest(cli, catalogue_path, tmp_path):
    file = tmp_path / "two.g6"
    file.write_bytes(b"".join(map(nx.to_graph6_bytes, [nx.cubical_graph(), nx.petersen_graph()])))
    result = cli("identify", catalogue_path, file, "--json")
    (row,) = json.loads(result.stdout)
    assert (row["structure"], row["base"], row["names"][0]) == (1, "YVV", "cube")
    assert result.exit_code == 1
    assert "Structure 2" in result.stderr and "not planar" in result.stderr


def test_the_command_reads_stdin(cli, catalogue_path, cages):
    result = cli("identify", catalogue_path, "-", input=exported(cages[:1], "edge_code"))
    assert result.exit_code == 0
    assert cages[0].signature in result.stdout


def test_the_command_names_bad_input(cli, catalogue_path, tmp_path):
    for arguments, words in [
        ([tmp_path / "absent.txt"], "does not exist"),
        ([catalogue_path], "SQLite database"),
        (["-", "--base", "nope"], "no base 'nope'"),
    ]:
        result = cli("identify", catalogue_path, *arguments, input="1 2")
        assert result.exit_code == 1 and words in result.stderr
