"""Canonical forms: which orbit a solution is in, and how large its stabiliser is.

There are three routes with one interface. A small group is listed as one array. A group that a
graph carries is left to bliss, with the solution marked on the graph. Any other is searched down
its stabiliser chain (Linton's smallest image, pruned by an invariant at each level).
"""

from abc import ABC, abstractmethod
from functools import cached_property
from hashlib import blake2b
from typing import Any

import numpy as np

from lexsat.arrays import Array, mix, sorted_rows
from lexsat.errors import LimitError
from lexsat.symmetry.groups.chain import Chain
from lexsat.symmetry.groups.graph import Graph
from lexsat.symmetry.groups.group import Group
from lexsat.symmetry.groups.induced import Induced
from lexsat.symmetry.groups.permutation import inverse, orbit_labels
from lexsat.symmetry.groups.space import Space

_QUICKLY_LISTED = 40_000
_RECENT = 500
_MAX_LISTED = 4_000_000
_MAX_CANDIDATE_POINTS = 100_000_000


class Forms(ABC):
    """Solutions come as a matrix with one in each row."""

    BATCH = _RECENT
    """The stabilisers of up to so many solutions reuse the work of the call for their keys."""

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
        return GraphForms(group.carrier, group, space)
    if group.order * space.points <= _MAX_LISTED:
        return ListedForms(group.elements)
    if group.graph is not None:
        return GraphForms(group.graph, group, space)
    return ChainForms(Chain(group.generators, group.order), space)


def _digests(rows: Array) -> list[bytes]:
    rows = np.ascontiguousarray(rows)
    return [blake2b(row.tobytes(), digest_size=16).digest() for row in rows]


class ListedForms(Forms):
    """The canonical image has the least hash; of several such images, it is the least."""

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

    def _images(self, elements: Array, solutions: Array) -> Array:
        return np.sort(self._elements[elements[:, None], solutions], axis=1)

    def _canonical(self, solutions: Array) -> tuple[Array, Array]:
        """For each solution, an element that gives its canonical image, and that image."""
        hashes = self._hashes(solutions)
        rows, tied = np.nonzero(hashes == hashes.min(axis=1, keepdims=True))
        images = self._images(tied, solutions[rows])
        best = np.searchsorted(rows, np.arange(len(solutions)))
        if len(rows) > len(best) and not np.array_equal(images, images[best[rows]]):
            best = np.lexsort([*images.T, rows])[best]
        return tied[best], images[best]

    def keys(self, solutions: Array) -> list[bytes]:
        return _digests(self._canonical(solutions)[1])

    def stabilisers(self, solutions: Array) -> list[int]:
        hashes = self._hashes(solutions)
        rows, tied = np.nonzero(hashes[:, 1:] == hashes[:, :1])
        fixes = (self._images(tied + 1, solutions[rows]) == np.sort(solutions[rows])).all(axis=1)
        counts: list[int] = (1 + np.bincount(rows[fixes], minlength=len(solutions))).tolist()
        return counts

    def frame(self, solution: Array) -> Array:
        return inverse(self._elements[self._canonical(solution[None])[0][0]])


class GraphForms(Forms):
    """bliss's canonical form of a graph that carries the group, with the solution marked.

    If the graph's other vertices carry the group without the points, bliss is shown only the
    chosen points, and not even those that say no more than "false".
    """

    def __init__(self, graph: Graph, group: Group, space: Space) -> None:
        self._graph, self._space = graph, space
        self._optional = np.zeros(len(graph.colours), bool)
        self._shown = np.ones(space.points, bool)
        if graph is group.carrier:
            self._optional[: space.points] = graph.colours[: space.points] == 0
            self._optional[group.tower.top] = False
            if Induced(graph, ~self._optional, graph.colours).order() != group.order:
                self._optional[:] = False
        orbits = orbit_labels(group.generators)
        false = np.isin(orbits, orbits[space.values <= 0]) & self._optional[: space.points]
        if np.bincount(space.cell_of, false).max(initial=0) <= 1:
            self._shown = ~false
        self._recent: dict[bytes, tuple[Induced, Array]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_recent": {}}

    def _label(self, solutions: Array) -> tuple[Array, Array]:
        """Each vertex's colour and canonical position, which is past the end if it is left out."""
        marks = np.zeros((len(solutions), len(self._optional)), bool)
        marks[:, : self._space.points] = self._space.indicator(solutions) & self._shown
        colours, present = 2 * self._graph.colours + marks, marks | ~self._optional
        positions = np.full(marks.shape, marks.shape[1])
        if len(self._recent) > _RECENT:
            self._recent = {}
        for solution, shades, inside, places in zip(solutions, colours, present, positions):
            induced = Induced(self._graph, inside, shades)
            vertices = induced.canonical_vertices()
            places[vertices] = np.arange(len(vertices))
            self._recent[solution.tobytes()] = induced, places
        return colours * present, positions

    def _labelled(self, solution: Array) -> tuple[Induced, Array]:
        """The graph that bliss saw, and the positions; mostly `keys` has just been."""
        if solution.tobytes() not in self._recent:
            self._label(solution[None])
        return self._recent[solution.tobytes()]

    def keys(self, solutions: Array) -> list[bytes]:
        keys, absent = [], len(self._optional)
        step = 1 + 1_000_000 // (absent + len(self._graph.edges))
        for start in range(0, len(solutions), step):
            colours, positions = self._label(solutions[start : start + step])
            ends, other_ends = positions[:, self._graph.edges.T].swapaxes(0, 1)
            low, high = np.minimum(ends, other_ends), np.maximum(ends, other_ends)
            edges = np.sort((high * absent + low) * (high < absent), axis=1)
            keys += _digests(np.hstack([edges, np.sort(positions << 32 | colours, axis=1)]))
        return keys

    def stabilisers(self, solutions: Array) -> list[int]:
        counts = (self._labelled(solution)[0].order() for solution in solutions)
        return [count // self._graph.kernel for count in counts]

    @cached_property
    def _witnesses(self) -> Array:
        """For each point, itself or, if it may be left out, its parents; padded with -1."""
        own = np.flatnonzero(~self._optional[: self._space.points])
        edges = self._graph.edges[self._optional[self._graph.edges[:, 1]]]
        edges = np.vstack([edges, np.column_stack([own, own])])
        parents, points = edges[np.argsort(edges[:, 1])].T
        places = np.arange(len(points)) - np.searchsorted(points, points)
        witnesses = np.full((self._space.points, places.max(initial=0) + 1), -1)
        witnesses[points, places] = parents
        return witnesses

    def frame(self, solution: Array) -> Array:
        """A point that may be left out is known by the positions of its parents."""
        positions = np.append(self._labelled(solution)[1], -1)
        return np.lexsort(sorted_rows(positions[self._witnesses]).T)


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
