"""Part of a graph as bliss is shown it, with each bunch of like leaves as a single vertex.

The values that a solution does not use hang on one vertex, and bliss would take a level of its
search for each of them.
"""

import math

import numpy as np

from lexsat.arrays import Array, first_equal
from lexsat.groups.graph import Graph, canonical_order, count_automorphisms

_FEW_VERTICES = 200
"""On fewer vertices, looking for bunches takes longer than bliss does."""


class Induced:
    """The subgraph on the mask `inside`, with these colours."""

    def __init__(self, graph: Graph, inside: Array, colours: Array) -> None:
        self._all = self._kept = inside.nonzero()[0]
        self._leaders: Array | None = None
        self._bunches: list[int] = []
        shades = colours[self._kept]
        if len(self._all) > _FEW_VERTICES:
            self._leaders = _bunch_leaders(graph, inside, colours)[self._all]
            self._kept, sizes = np.unique(self._leaders, return_counts=True)
            self._bunches = sizes[sizes > 1].tolist()
            shades = np.unique(colours[self._kept] << 32 | sizes, return_inverse=True)[1]
        self._colours, self._core = shades.tolist(), graph.core
        if len(self._kept) < len(inside):
            self._core = graph.core.induced_subgraph(self._kept.tolist())

    def order(self) -> int:
        """The number of automorphisms."""
        bunches = math.prod(map(math.factorial, self._bunches))
        return count_automorphisms(self._core, self._colours) * bunches

    def canonical_vertices(self) -> Array:
        """The vertices in the order of the canonical form."""
        order = canonical_order(self._core, self._colours)
        if self._leaders is None:
            return self._kept[order]
        positions = np.argsort(order)[np.searchsorted(self._kept, self._leaders)]
        return self._all[np.argsort(positions, kind="stable")]


def _bunch_leaders(graph: Graph, inside: Array, colours: Array) -> Array:
    """For a leaf, the first leaf with its colour and neighbour; for any other vertex, itself."""
    edges = graph.edges[inside[graph.edges[:, 0]] & inside[graph.edges[:, 1]]]
    degrees = np.bincount(edges.ravel(), minlength=len(inside))
    neighbour = np.full(len(inside), -1)
    neighbour[edges] = edges[:, ::-1]
    leaves, leaders = np.flatnonzero(inside & (degrees <= 1)), np.arange(len(inside))
    leaders[leaves] = leaves[first_equal(np.column_stack([neighbour[leaves], colours[leaves]]))]
    return leaders
