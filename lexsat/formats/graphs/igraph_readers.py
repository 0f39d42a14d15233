"""GML, GraphML and Pajek, through igraph."""

import re
import tempfile
import warnings
from pathlib import Path

import numpy as np

from lexsat.errors import InputError
from lexsat.formats.graphs.edges import check_vertices, graph_of
from lexsat.groups.graph import core_graph
from lexsat.model.graphs import SimpleGraph

_PASSED_OVER = {
    "GML": {r"(?ms)\A(?>.*?\bgraph\s*\[).*?^graph\s*\[": "a second graph"},
    "GraphML": {
        r"(?s)\A(?>.*?<graph[\s>]).*?<graph[\s>]": "a second or a nested graph",
        r"<hyperedge\b": "a hyperedge",
        r"""<edge\b[^<>]*\bdirected\s*=\s*["']true""": "a directed edge",
        r"<!DOCTYPE": "a DOCTYPE",
    },
    "Pajek": {r"(?is)\A(?>.*?\*vertices).*?\*network": "a second network"},
}
"""What igraph would skip or follow without a word."""


def parse_with_igraph(text: str, name: str, kind: str) -> SimpleGraph:
    """The vertices are numbered in the order in which the file declares them."""
    for pattern, what in _PASSED_OVER[kind].items():
        if re.search(pattern, text):
            raise InputError(f"{name}: {kind} with {what} is not read")
    if kind == "Pajek":
        for found in re.finditer(r"(?i)\*vertices\s+\+?([0-9]{1,30})", text):
            check_vertices(int(found[1]), name, 1 + text.count("\n", 0, found.start()))
        text = re.sub(
            r"(?im)^\*arcs(list)?[^\S\n]*(?=\s*(\*|\Z))", "%", text
        )  # Pajek writes it empty
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", text)  # its encoding no longer holds
    read = getattr(type(core_graph(0, np.zeros((0, 2), int))), f"Read_{kind}")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about attributes, of which none is used
        (copy := Path(folder, "graph")).write_bytes(text.encode() + b"\n")
        try:
            graph = read(str(copy))
        except MemoryError:
            raise
        except Exception as error:  # igraph's own class is in the package, which is slow to load
            cause = re.sub(r"^Error at \S+ | -- .*", "", str(error), flags=re.DOTALL).strip()
            raise InputError(f"{name}: is not valid {kind}: {cause}") from None
    if graph.is_directed() or (kind == "Pajek" and re.search(r"(?im)^\*arcs", text)):
        raise InputError(f"{name}: the {kind} graph is directed; lexsat takes undirected graphs")
    check_vertices(graph.vcount(), name, 0)
    return graph_of(graph.vcount(), [(0, u, v) for u, v in graph.get_edgelist()], name)
