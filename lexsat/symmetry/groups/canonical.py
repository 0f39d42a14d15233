"""Canonical forms: which orbit a solution is in, and how large its stabiliser is.

There are three routes with one interface. A small group is listed as one array. A group that a
graph carries is left to bliss, with the solution marked on the graph. Any other is searched down
its stabiliser chain (Linton's smallest image, pruned by an invariant at each level).
"""

from abc import ABC, abstractmethod
from hashlib import blake2b

import numpy as np

from lexsat.arrays import Array, mix
from lexsat.errors import LimitError
from lexsat.symmetry.groups.chain import Chain
from lexsat.symmetry.groups.graph import Graph
from lexsat.symmetry.groups.group import Group
from lexsat.symmetry.groups.permutation import inverse, orbit_labels
from lexsat.symmetry.groups.space import Space

_QUICKLY_LISTED = 40_000
_RECENT_FRAMES = 1000
_MAX_LISTED = 4_000_000
_MAX_CANDIDATE_POINTS = 100_000_000


class Forms(ABC):
    """Solutions come as a matrix with one in each row."""

    @abstractmethod
    def keys(self, solutions: Array) -> list[bytes]:
        """Equal exactly for solutions of one orbit, up to the collisions of a 128-bit hash."""

    @abstractmethod
    def stabilisers(self, solutions: Array) -> list[int]:
        """How many elements fix each solution."""

    @abstractmethod
    def frame(self, solution: Array) -> Array:
        """The points in the order that the solution's canonical form gives them."""

    def transporter(self, source: Array, target: Array) -> Array:
        """An element that maps one solution to another of its orbit."""
        element: Array = self.frame(target)[inverse(self.frame(source))]
        return element


def canonical_forms(group: Group, space: Space) -> Forms:
    if group.order == 1 or group.order * space.cells <= _QUICKLY_LISTED:
        return ListedForms(group.elements)
    if group.carrier is not None:
        return GraphForms(marked_graph(group, space), space)
    if group.order * space.points <= _MAX_LISTED:
        return ListedForms(group.elements)
    if group.graph is not None:
        return GraphForms((group.graph, np.arange(space.points)), space)
    return ChainForms(Chain(group.generators, group.order), space)


def _digests(rows: Array) -> list[bytes]:
    rows = np.ascontiguousarray(rows)
    return [blake2b(row.tobytes(), digest_size=16).digest() for row in rows]


class ListedForms(Forms):
    """The canonical image is the one with the least hash."""

    def __init__(self, elements: Array) -> None:
        self._elements = elements
        self._marks = np.ascontiguousarray(mix(elements).T)

    def _hashes(self, solutions: Array) -> Array:
        hashes = np.zeros((len(solutions), len(self._elements)), np.uint64)
        if len(solutions) < solutions.shape[1]:
            for row, solution in zip(hashes, solutions):
                row += self._marks[solution].sum(axis=0)
        else:
            for column in solutions.T:
                hashes += self._marks[column]
        return hashes

    def keys(self, solutions: Array) -> list[bytes]:
        best = self._hashes(solutions).argmin(axis=1)
        return _digests(np.sort(self._elements[best[:, None], solutions], axis=1))

    def stabilisers(self, solutions: Array) -> list[int]:
        hashes = self._hashes(solutions)
        counts: list[int] = (hashes == hashes[:, :1]).sum(axis=1).tolist()
        return counts

    def frame(self, solution: Array) -> Array:
        return inverse(self._elements[self._hashes(solution[None]).argmin()])


def marked_graph(group: Group, space: Space) -> tuple[Graph, Array]:
    """The group's carrier, and the points that are its first vertices.

    For a Boolean problem it is halved where one point of each cell tells the other.
    """
    graph = group.carrier
    assert graph is not None
    whole = graph, np.arange(space.points)
    labels = orbit_labels(group.generators)
    if space.points != 2 * space.cells or (np.diff(space.starts) != 2).any():
        return whole
    if (labels[::2] == labels[1::2]).any() or any(
        space.cell_action(g) is None for g in group.generators
    ):
        return whole
    keep = np.ones(len(graph.colours), bool)
    keep[: space.points] = labels > labels[np.arange(space.points) ^ 1]
    number = keep.cumsum() - 1
    edges = number[graph.edges[keep[graph.edges].all(axis=1)]]
    halved = Graph(graph.colours[keep], edges, space.cells, space.cells)
    kept = np.flatnonzero(keep[: space.points])
    return (halved, kept) if halved.order() == group.order else whole


class GraphForms(Forms):
    def __init__(self, marked: tuple[Graph, Array], space: Space) -> None:
        self._graph, self._points = marked
        self._space = space
        self._recent: dict[bytes, Array] = {}  # a repeat's frame is wanted just after its key

    def _colours(self, solutions: Array) -> Array:
        colours = np.tile(2 * self._graph.colours, (len(solutions), 1))
        colours[:, : len(self._points)] += self._space.indicator(solutions)[:, self._points]
        return colours

    def keys(self, solutions: Array) -> list[bytes]:
        keys, vertices = [], len(self._graph.colours)
        step = 1 + 1_000_000 // (vertices + len(self._graph.edges))
        for start in range(0, len(solutions), step):
            colours = self._colours(solutions[start : start + step])
            orders = np.array([self._graph.canonical_order(row) for row in colours.tolist()])
            if len(self._recent) > _RECENT_FRAMES:
                self._recent = {}
            self._recent.update(zip(map(np.ndarray.tobytes, solutions[start:]), orders))
            ends, other_ends = inverse(orders)[:, self._graph.edges.T].swapaxes(0, 1)
            edges = np.minimum(ends, other_ends) * vertices + np.maximum(ends, other_ends)
            edges.sort(axis=1)
            keys += _digests(np.hstack([edges, np.take_along_axis(colours, orders, axis=1)]))
        return keys

    def stabilisers(self, solutions: Array) -> list[int]:
        return [self._graph.order(row) for row in self._colours(solutions).tolist()]

    def frame(self, solution: Array) -> Array:
        if (order := self._recent.get(solution.tobytes())) is None:
            order = np.array(self._graph.canonical_order(self._colours(solution[None])[0].tolist()))
        points: Array = self._points[order[order < len(self._points)]]
        return points if len(points) == self._space.points else np.append(points, points ^ 1)


class ChainForms(Forms):
    def __init__(self, chain: Chain, space: Space) -> None:
        self._chain, self._space = chain, space
        self._weights = []
        for index, level in enumerate(chain.levels):
            deeper = [g for below in chain.levels[index + 1 : index + 2] for g in below.generators]
            orbits = orbit_labels(np.array(deeper, np.int32).reshape(-1, chain.degree))
            # Small enough that floating-point sums of them are exact.
            weights = (mix(orbits) >> np.uint64(40)).astype(np.float64)
            self._weights.append(weights[inverse(level.transversal)].T)

    def _search(self, solution: Array) -> tuple[Array, int]:
        """The frame, and the number of elements that give the same image."""
        chosen = self._space.indicator(solution)
        frames, counts = np.arange(len(chosen), dtype=np.int32)[None], np.ones(1, object)
        for level, weights in zip(self._chain.levels, self._weights):
            scores = chosen[frames] @ weights
            rows, steps = np.nonzero(scores == scores.max())
            if len(rows) * len(chosen) > _MAX_CANDIDATE_POINTS:
                raise LimitError(
                    "this group is too large to search without a graph that carries it; "
                    "try --symmetry detected"
                )
            frames = frames[rows[:, None], level.transversal[steps]]
            images = np.ascontiguousarray(np.packbits(chosen[frames], axis=1))
            whole = images.view(f"V{images.shape[1]}").ravel()
            _, first, same = np.unique(whole, return_index=True, return_inverse=True)
            merged = np.zeros(len(first), object)
            np.add.at(merged, same, counts[rows])
            frames, counts = frames[first], merged
        return frames[0], int(counts[0])

    def keys(self, solutions: Array) -> list[bytes]:
        return _digests(np.array([self._space.indicator(s)[self.frame(s)] for s in solutions]))

    def stabilisers(self, solutions: Array) -> list[int]:
        return [self._search(solution)[1] for solution in solutions]

    def frame(self, solution: Array) -> Array:
        return self._search(solution)[0]
