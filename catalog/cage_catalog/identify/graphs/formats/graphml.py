"""GraphML, ours or another program's."""

from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from cage_catalog.errors import InputError
from cage_catalog.identify.graphs.formats.cells import whole_number
from cage_catalog.identify.graphs.formats.networks import read_gexf
from cage_catalog.identify.graphs.formats.nodes import from_nodes, warn_of_weights
from cage_catalog.identify.graphs.graph import BlockGraph
from cage_catalog.text.messages import quoted


def read_xml(text: str, name: str) -> Iterator[BlockGraph]:
    """Read GraphML, or hand GEXF to its reader."""
    root = _parse(text)
    tag = root.tag.rpartition("}")[2]
    if tag not in ("graphml", "gexf"):
        raise InputError(f"it is XML, but starts with {quoted(tag)} and not 'graphml' or 'gexf'")
    yield from read_gexf(text, name) if tag == "gexf" else _graphs(root, name)


def _graphs(root: Element, name: str) -> Iterator[BlockGraph]:
    keys = {key.get("id", ""): key for key in root.findall("{*}key")}
    titles = {key: element.get("attr.name") or key for key, element in keys.items()}
    defaults = {
        titles[key]: default
        for key, element in keys.items()
        if element.get("for", "all") in ("node", "all")
        and titles[key].lower() == "motif"
        and (default := element.findtext("{*}default"))
    }
    for graph in root.findall("{*}graph"):
        if graph.find("{*}hyperedge") is not None or graph.find("{*}node/{*}graph") is not None:
            raise InputError("it has hyperedges or groups of nodes, which a cage cannot have")
        nodes = [
            (_needed(node, "id"), defaults | _data(node, titles))
            for node in graph.findall("{*}node")
        ]
        edges = [
            (_needed(edge, "source"), _needed(edge, "target")) for edge in graph.findall("{*}edge")
        ]
        weights = (_data(edge, titles).get("weight", "1") for edge in graph.findall("{*}edge"))
        warn_of_weights(map(whole_number, weights), name)
        yield from_nodes(nodes, edges, _data(graph, titles).get("base"), name)


def _parse(text: str) -> Element:
    # Entities can make a small file expand without bound, and no graph program writes them.
    if "<!ENTITY" in text:
        raise InputError("it declares XML entities, which are not read")
    blank_lines = text[: len(text) - len(text.lstrip())].count("\n")
    try:
        return ElementTree.fromstring(text.strip())
    except ElementTree.ParseError as error:
        cause, line = str(error).rpartition(": line")[0], error.position[0] + blank_lines
        raise InputError(f"it is not well-formed XML: {cause} on line {line}") from None
    except ValueError as error:
        raise InputError(f"it is not well-formed XML: {error}") from None


def _needed(element: Element, attribute: str) -> str:
    value = element.get(attribute)
    if value is None:
        raise InputError(f"one <{element.tag.rpartition('}')[2]}> has no {attribute}")
    return value.strip()


def _data(element: Element, titles: dict[str, str]) -> dict[str, str]:
    values = {}
    for data in element.findall("{*}data"):
        key = data.get("key", "")
        values[titles.get(key, key)] = (data.text or "").strip()
        if label := data.findtext("*/{*}NodeLabel"):  # yEd
            values["label"] = label
    return values
