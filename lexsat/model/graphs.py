"""Undirected graphs as models take them."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from lexsat.errors import InputError, warn


@dataclass(frozen=True)
class SimpleGraph:
    """Vertices 0 to `vertices` - 1, and each edge once, as (lower, higher)."""

    vertices: int
    edges: tuple[tuple[int, int], ...]

    @classmethod
    def from_edges(cls, vertices: int, edges: Iterable[tuple[int, int]]) -> "SimpleGraph":
        """Repeated edges count once. A self-loop is dropped with a warning."""
        distinct = dict.fromkeys((min(edge), max(edge)) for edge in edges)
        for u, v in distinct:
            if u < 0 or v >= vertices:
                raise InputError(f"the edge {u, v} leaves the vertices 0 to {vertices - 1}")
            if u == v:
                warn(f"the self-loop at vertex {u} is dropped")
        return cls(vertices, tuple((int(u), int(v)) for u, v in distinct if u != v))


def as_graph(graph: Any, vertices: int = 0) -> SimpleGraph:
    """From a networkx or igraph graph, or a list of edges on at least `vertices` vertices.

    A networkx graph's nodes are numbered in sorted order if they are 0 to n - 1, else in its own.
    """
    if isinstance(graph, SimpleGraph):
        return graph
    if hasattr(graph, "is_directed") and graph.is_directed():
        raise InputError("the graph is directed; lexsat takes undirected graphs")
    if hasattr(graph, "get_edgelist"):
        return SimpleGraph.from_edges(graph.vcount(), graph.get_edgelist())
    if hasattr(graph, "nodes"):
        nodes: list[Hashable] = list(graph.nodes)
        numbered = set(nodes) == set(range(len(nodes)))
        number = {node: i for i, node in enumerate(range(len(nodes)) if numbered else nodes)}
        return SimpleGraph.from_edges(
            len(nodes), [(number[u], number[v]) for u, v in graph.edges()]
        )
    try:
        edges = [(u.__index__(), v.__index__()) for u, v in graph]
    except (AttributeError, TypeError, ValueError):
        raise InputError(
            "a graph is a networkx or igraph graph, or a list of pairs of vertex numbers"
        ) from None
    return SimpleGraph.from_edges(max([vertices, *(max(edge) + 1 for edge in edges)]), edges)
