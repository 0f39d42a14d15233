"""The coloured graph whose automorphisms are the symmetries of a model or a formula: its *drawing*.

The literals are its leaves, and every other vertex stands over its children. A permutation of the
leaves therefore says where each vertex goes, and lexsat's own searches colour the leaves alone.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lexsat.arrays import Array, keeps_sets, mix
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.hyperedges import Hyperedges
from lexsat.groups.graph import Graph

LINKS = -1
"""In place of a colour, for pairs that are plain edges."""

_LAYER = 3000
"""The work of one layer before its first entry."""


@dataclass(frozen=True, eq=False)
class Drawing:
    """A graph, and blocks of distinct sorted rows of its leaves, each with a colour.

    A row stands for a vertex over its leaves. There may be millions, and they become vertices and
    edges only if bliss has to see them.
    """

    body: Graph
    blocks: list[tuple[int, Array]]

    @cached_property
    def graph(self) -> Graph:
        colours, edges, vertices = [self.body.colours], [self.body.edges], len(self.body.colours)
        for colour, rows in self.blocks:
            if colour == LINKS:
                edges.append(rows)
                continue
            owners = np.repeat(np.arange(vertices, vertices + len(rows)), rows.shape[1])
            edges.append(np.column_stack([owners, rows.ravel()]))
            colours.append(np.full(len(rows), colour))
            vertices += len(rows)
        return replace(self.body, colours=np.concatenate(colours), edges=np.concatenate(edges))

    @property
    def degree(self) -> int:
        return self.body.leaves

    @cached_property
    def size(self) -> int:
        layers = 2 * len(self.body.edges) + _LAYER * len(self.body.layers)
        return layers + sum(rows.size for _, rows in self.blocks)

    @property
    def test_work(self) -> int:
        return 4 * self.size

    @property
    def colours(self) -> Array:
        """Where refinement starts."""
        return self._marks[: self.degree]

    def with_colours(self, colours: Array) -> "Drawing":
        """The leaves of each of these colours are kept among themselves as well."""
        shades = self.body.colours.copy()
        unused = max([int(shades.max(initial=0)), *(colour for colour, _ in self.blocks)]) + 1
        _, ranks = np.unique(colours, return_inverse=True)
        old_and_new = shades[: self.degree] * self.degree + ranks
        _, finer = np.unique(old_and_new, return_inverse=True)
        shades[: self.degree] = unused + finer
        return Drawing(replace(self.body, colours=shades), self.blocks)

    def recolour(self, colours: Array) -> Array:
        """Each vertex is hashed from its children, and then from its parents."""
        values, totals = self._marks.copy(), np.zeros_like(self._marks)
        values[: self.degree] = totals[: self.degree] = colours
        for parents, children in self._layers:
            values[parents] = mix(values[children].sum(axis=0) + values[parents])
        for parents, children in reversed(self._layers):
            hashes = mix(values[parents] + totals[parents])
            np.add.at(totals, children.ravel(), np.tile(hashes, len(children)))
        self._hyperedges.spread(colours, totals)
        return mix(totals[: self.degree])

    def recolour_near(self, changed: Array, colours: Array, budget: Budget) -> None:
        return None

    def has_symmetry(self, permutation: Array) -> bool:
        return self.body.keeps(permutation) and all(
            keeps_sets(permutation, rows) for _, rows in self.blocks
        )

    def twins(self, point: int) -> list[int]:
        return [point]

    def extends(self, permutation: Array) -> bool:
        """Whether a permutation of the points is a symmetry, if hidden leaves move to fit."""
        hidden = np.arange(self.body.points, self.degree)
        if self.has_symmetry(np.append(permutation, hidden)):
            return True
        return bool(len(hidden)) and self.graph.extends(permutation)

    @cached_property
    def _marks(self) -> Array:
        return mix(self.body.colours)

    @cached_property
    def _layers(self) -> list[tuple[Array, Array]]:
        return [(parents, children.T.copy()) for parents, children in self.body.layers]

    @cached_property
    def _hyperedges(self) -> Hyperedges:
        labels = [colour - LINKS for colour, _ in self.blocks]
        return Hyperedges([rows for _, rows in self.blocks], labels)
