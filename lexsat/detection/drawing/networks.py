"""The gadget of a property of a graph that holds or fails however its nodes are numbered, and also
with all arcs reversed: being connected, being acyclic, being one circuit."""

from collections import Counter
from collections.abc import Hashable
from typing import TypeAlias

from lexsat.detection.drawing.builder import GraphBuilder

Arcs: TypeAlias = dict[tuple[int, int], int]
"""The vertex of each arc that may be there."""


def network_vertex(builder: GraphBuilder, label: Hashable, arcs: Arcs, nodes: int) -> int | None:
    """None if the drawing could not say where some arc leads."""
    reverse = {(v, u): vertex for (u, v), vertex in arcs.items()}
    directions = [_direction(builder, each, nodes, arcs == reverse) for each in (arcs, reverse)]
    return None if None in directions else builder.vertex(label, filter(None, directions))


def _direction(builder: GraphBuilder, arcs: Arcs, nodes: int, is_symmetric: bool) -> int | None:
    """A node is drawn as the arcs at it that have a vertex of their own. Any other arc, such as one
    that is always there, is drawn with its two nodes, which must then be told apart."""
    make = builder.vertex
    uses = Counter(vertex for (u, v), vertex in arcs.items() if u <= v or not is_symmetric)
    leaving: list[list[int]] = [[] for _ in range(nodes)]
    entering: list[list[int]] = [[] for _ in range(nodes)]
    for (u, v), vertex in arcs.items():
        if uses[vertex] == 1:
            leaving[u].append(vertex)
            entering[v].append(vertex)
    drawn = [make("node", [make("out", a), make("in", b)]) for a, b in zip(leaving, entering)]
    alike, shared = Counter(drawn), []
    for (u, v), vertex in arcs.items():
        if uses[vertex] > 1:
            if alike[drawn[u]] > 1 or alike[drawn[v]] > 1:
                return None
            shared.append(make("arc", [make("from", [drawn[u]]), make("to", [drawn[v]]), vertex]))
    return make(("direction", is_symmetric), [*drawn, *shared])
