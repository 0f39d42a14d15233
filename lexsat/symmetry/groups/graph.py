"""Coloured graphs whose first vertices are points, and what bliss (inside igraph) says of them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import Any

import numpy as np

from lexsat.arrays import Array, classes, mix


@cache
def _graph_base() -> Any:
    """igraph's compiled core alone: the package around it imports matplotlib, for a second."""
    name = "igraph._igraph"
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


@contextmanager
def any_digits() -> Iterator[None]:
    """Lift Python's limit on converting between integers and their digits."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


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
        if not np.array_equal(self.colours[permutation], self.colours[: self.points]):
            return False
        if self.leaves == self.points:
            return self._own_hash == self._hash(permutation)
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
    def _layers(self) -> list[Array]:
        """The edges from parents, by the height of the parent."""
        edges = self.edges[self.edges[:, 0] >= self.leaves]
        height = np.zeros(len(self.colours), np.int64)
        while (low := height[edges[:, 0]] <= height[edges[:, 1]]).any():
            np.maximum.at(height, edges[low, 0], height[edges[low, 1]] + 1)
        return [edges[same] for same in classes(height[edges[:, 0]])]

    @cached_property
    def _own_hash(self) -> int:
        return self._hash(np.arange(self.points))

    def _hash(self, names: Array) -> int:
        """A 64-bit hash of the whole graph, with point p called `names[p]`."""
        value = mix(np.append(names, self.colours[self.points :] + self.points))
        for layer in self._layers:
            np.add.at(value, layer[:, 0], mix(value[layer[:, 1]]))
        links = self.edges[self.edges[:, 0] < self.leaves]
        return int(np.append(mix(value), mix(value[links].sum(axis=1))).sum())
