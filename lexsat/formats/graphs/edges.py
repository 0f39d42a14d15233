"""What all graph readers do with the vertices and edges that they have found."""

from collections.abc import Sequence

from lexsat.errors import LimitError, warn
from lexsat.model.graphs import SimpleGraph

MAX_VERTICES = 1_000_000
"""A header can ask for any number in a few bytes, and each takes memory in all later steps."""

Edge = tuple[int, int, int]
"""A line of the file, or 0 if that is not known, and two vertices."""


def check_vertices(vertices: int, name: str, line: int) -> None:
    if vertices > MAX_VERTICES:
        raise LimitError(f"{_place(name, line)}: past the limit of {MAX_VERTICES} vertices")


def graph_of(vertices: int, edges: Sequence[Edge], name: str) -> SimpleGraph:
    if loops := [(line, u) for line, u, v in edges if u == v]:
        others = len({u for _, u in loops}) - 1
        more = f", as are those at {others} more vertices" if others else ""
        warn(f"{_place(name, loops[0][0])}: a self-loop is dropped{more}")
    return SimpleGraph.from_edges(vertices, [(u, v) for _, u, v in edges if u != v])


def _place(name: str, line: int) -> str:
    return f"{name}: line {line}" if line else name
