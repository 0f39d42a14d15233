"""Coloured graphs whose first vertices are points, and what bliss (inside igraph) says of them."""

import sys
import threading
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import Any

import numpy as np

from lexsat.arrays import Array, classes, first_equal, keeps_sets, sorted_rows
from lexsat.digits import any_digits

_changing = threading.RLock()
"""Held while this module changes what all threads share."""


@cache
def _graph_base() -> Any:
    """igraph's compiled core alone: the package around it imports matplotlib, for a second."""
    name = "igraph._igraph"
    with _changing:
        if name not in sys.modules:
            package = find_spec("igraph")
            spec = package and PathFinder.find_spec(name, package.submodule_search_locations)
            if spec and spec.loader:
                sys.modules[name] = module_from_spec(spec)
                spec.loader.exec_module(sys.modules[name])
            else:
                __import__(name)
    return sys.modules[name].GraphBase


def core_graph(vertices: int, edges: Array, *, directed: bool = False) -> Any:
    """An igraph graph, with the methods of `igraph.GraphBase`."""
    return _graph_base()(vertices, edges.tolist(), directed)


def count_automorphisms(core: Any, colours: list[int]) -> int:
    try:
        return int(core.count_automorphisms(sh="fsm", color=colours))
    except ValueError:  # igraph parses the count from its digits
        with any_digits():
            return int(core.count_automorphisms(sh="fsm", color=colours))


def canonical_order(core: Any, colours: list[int]) -> list[int]:
    """Entry i is the vertex at position i of the canonical form (igraph 1.0's convention)."""
    order: list[int] = core.canonical_permutation(sh="fs", color=colours)
    return order


@dataclass(frozen=True, eq=False)
class Graph:
    """Vertices below `points` are the points of a space, and those below `leaves` hidden points.

    Any other vertex stands for its colour and its children, which have lower numbers. An edge is
    a row (parent, child), or joins two leaves. No edge is repeated: bliss would answer wrongly.
    Colours must tell a parent from its children, so that automorphisms keep the direction.
    """

    colours: Array
    edges: Array
    points: int
    leaves: int

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def core(self) -> Any:
        return core_graph(len(self.colours), self.edges)

    def generators(self) -> Array:
        """Generators of the automorphism group, as permutations of the points."""
        found = self.core.automorphism_group(sh="fsm", color=self.colours.tolist())
        rows = np.array([row[: self.points] for row in found], np.int32)
        return rows.reshape(len(found), self.points)

    def order(self) -> int:
        """How many permutations of the points extend to automorphisms."""
        return count_automorphisms(self.core, self.colours.tolist()) // self.kernel

    def extends(self, permutation: Array) -> bool:
        """Whether a permutation of the points extends to an automorphism."""
        if self.keeps(np.append(permutation, np.arange(self.points, self.leaves))):
            return True
        if (
            self.leaves == self.points
            or (self.colours[permutation] != self.colours[: self.points]).any()
        ):
            return False
        before, after = self._named(np.arange(self.points)), self._named(permutation)
        return bool(self.core.isomorphic_bliss(self.core, color1=before, color2=after))

    @cached_property
    def kernel(self) -> int:
        """How many automorphisms fix every point."""
        return count_automorphisms(self.core, self._named(np.arange(self.points)))

    def _named(self, names: Array) -> list[int]:
        """The colours, with a colour of its own for each point."""
        colours: list[int] = np.append(names, self.colours[self.points :] + self.points).tolist()
        return colours

    @cached_property
    def links(self) -> Array:
        """The edges between leaves."""
        return sorted_rows(self.edges[self.edges[:, 0] < self.leaves])

    @cached_property
    def layers(self) -> list[tuple[Array, Array]]:
        """Parents of one height and one number of children, with a row of children for each."""
        parents, children = self.edges[self.edges[:, 0] >= self.leaves].T
        height = np.zeros(len(self.colours), np.int64)
        while (low := height[parents] <= height[children]).any():
            np.maximum.at(height, parents[low], height[children[low]] + 1)
        counts = np.bincount(parents, minlength=len(height))
        starts, children = counts.cumsum() - counts, children[np.argsort(parents, kind="stable")]
        inner = np.flatnonzero(counts)
        layers = [inner[same] for same in classes(height[inner] << 32 | counts[inner])]
        return [(own, children[starts[own, None] + np.arange(counts[own[0]])]) for own in layers]

    def keeps(self, permutation: Array) -> bool:
        """Whether a permutation of the leaves maps the graph onto itself.

        Layer by layer, each vertex and its image are named after the first vertex that has their
        colour and children.
        """
        if (self.colours[permutation] != self.colours[: self.leaves]).any():
            return False
        names = np.tile(np.arange(len(self.colours)), (2, 1))
        names[1, : self.leaves] = permutation
        for parents, children in self.layers:
            rows = sorted_rows(names[:, children].reshape(-1, children.shape[1]))
            firsts = first_equal(np.column_stack([np.tile(self.colours[parents], 2), rows]))
            firsts = firsts.reshape(2, -1)
            if not np.array_equal(*np.sort(firsts)):
                return False
            names[:, parents] = parents[firsts]
        return keeps_sets(permutation, self.links)
