"""GML and GEXF, read through networkx."""

import io
import re
from collections.abc import Callable, Iterator
from typing import Any

from cage_catalog.errors import InputError
from cage_catalog.identify.graphs.formats.nodes import from_nodes, warn_of_weights
from cage_catalog.identify.graphs.graph import BlockGraph

GML = re.compile(r"^([ \t]*(?:(?:Creator|Version)\b.{0,200})?graph\s*+\[)", re.MULTILINE)


def read_gml(text: str, name: str) -> Iterator[BlockGraph]:
    """Read the one graph of a GML file."""
    import networkx

    # networkx takes only ASCII, and refuses parallel bonds unless the file announces them.
    text = re.sub(r"\bmultigraph\s+[01]\b", "", text.encode("ascii", "xmlcharrefreplace").decode())
    text = GML.sub(r"\1 multigraph 1 ", text)
    graph = _parsed("GML", lambda: networkx.parse_gml(text, label="id"))
    # A node's name, which our attribute `rotation` refers to, is its label in GML.
    names = {node: str(label) for node, label in graph.nodes("label") if label is not None}
    if len(set(names.values())) == len(graph):
        graph = networkx.relabel_nodes(graph, names)
    yield _structure(graph, name)


def read_gexf(text: str, name: str) -> Iterator[BlockGraph]:
    """Read the one graph of a GEXF file."""
    import networkx

    # Versions differ in nothing that a cage has, and every networkx knows this one.
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", text)
    text = re.sub(
        r"<gexf\b([^>]*)>",
        lambda tag: '<gexf xmlns="http://www.gexf.net/1.2draft"{}>'.format(
            re.sub(r"""\sxmlns\s*=\s*("[^"]*"|'[^']*')""", "", tag[1])
        ),
        text,
        count=1,
    )
    graph = _parsed("GEXF", lambda: networkx.read_gexf(io.BytesIO(text.encode())))
    yield _structure(graph, name)


def _parsed(kind: str, parse: Callable[[], Any]) -> Any:
    try:
        return parse()
    except Exception as error:  # networkx lets a damaged file raise almost anything
        raise InputError(f"it is not valid {kind}: {str(error)[:200]}") from None


def _structure(graph: Any, name: str) -> BlockGraph:
    warn_of_weights((weight for *_, weight in graph.edges(data="weight", default=1)), name)
    nodes = [
        (str(node), {key: text for key, text in row.items() if isinstance(text, str)})
        for node, row in graph.nodes.items()
    ]
    edges = [(str(one), str(other)) for one, other in graph.edges()]
    base = graph.graph.get("base")
    return from_nodes(nodes, edges, base if isinstance(base, str) else None, name)
