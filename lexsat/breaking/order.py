"""The one order of cells and values that all compatible methods share.

The least solution of an orbit is the one whose indicator over `points` is lexicographically
greatest: on one-hot literals a smaller value is a larger row. Methods may be combined exactly
when each of them keeps that solution.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexsat.arrays import Array, components
from lexsat.groups.factor import Factor
from lexsat.groups.permutation import inverse
from lexsat.groups.space import Space

_FITTED_FACTORS = 8
"""Each costs two keys in a sort of all cells, and the later ones only settle ties."""


@dataclass(frozen=True, eq=False)
class Order:
    """`points` lists every point, most significant first, with those of a cell together."""

    space: Space
    points: Array

    @classmethod
    def natural(cls, space: Space) -> "Order":
        return cls(space, np.arange(space.points))

    @classmethod
    def true_first(cls, space: Space) -> "Order":
        """Cells with two values prefer the larger. In a sparse design that is far stronger."""
        points = np.arange(space.points)
        is_two_valued = (np.diff(space.starts) == 2) & ~space.is_set[space.owners]
        pairs = space.starts[:-1][is_two_valued]
        points[pairs], points[pairs + 1] = pairs + 1, pairs
        return cls(space, points)

    @classmethod
    def fitted(cls, space: Space, factors: Sequence[Factor]) -> "Order":
        """Row by row through the largest factors, for variables that came in no useful order."""
        if not factors:
            return cls.natural(space)
        largest = sorted(factors, key=lambda factor: -sum(map(len, factor.letters)))
        keys = []  # each cell's lowest and highest letter in each factor
        for factor in largest[:_FITTED_FACTORS]:
            cells = space.cell_of[np.concatenate(factor.letters)]
            letters = np.repeat(np.arange(len(factor)), list(map(len, factor.letters)))
            low, high = np.full(space.cells, len(factor)), np.zeros(space.cells, np.int64)
            np.minimum.at(low, cells, letters)
            np.maximum.at(high, cells, letters)
            keys += [low, high]
        cell_rank = inverse(np.lexsort(keys[::-1]))
        swaps = [swap for factor in factors for swap in factor.star]
        left, right = np.hstack([(swap.left, swap.right) for swap in swaps])
        like_values = components(space.points, left, right)
        return cls(space, np.lexsort([like_values, cell_rank[space.cell_of]]))

    @cached_property
    def rank(self) -> Array:
        return inverse(self.points)

    @cached_property
    def ends_cell(self) -> Array:
        """For each point, whether it comes last in its cell."""
        by_rank = np.diff(self.space.cell_of[self.points], append=-1) != 0
        ends: Array = by_rank[self.rank]
        return ends

    @cached_property
    def compared(self) -> Array:
        """The points but the last of each cell, which is chosen exactly when no other is."""
        points: Array = self.points[~self.ends_cell[self.points]]
        return points

    @cached_property
    def cells(self) -> Array:
        last_points = self.points[self.ends_cell[self.points]]
        cells: Array = self.space.cell_of[last_points]
        return cells

    def comparisons(self, moved: Array, images: Array) -> tuple[Array, Array]:
        """The pairs of points that compare a solution with its image, in order of significance.

        A pair is left out if it must be equal once all earlier ones are: the last point of a
        cell, and the second half of a two-cycle.
        """
        by_rank = np.argsort(self.rank[moved])
        moved, images = moved[by_rank], images[by_rank]
        position = np.searchsorted(self.rank[moved], self.rank[images])
        closes = (position < np.arange(len(moved))) & (images[position] == moved)
        needed = ~closes & ~self.ends_cell[moved]
        return moved[needed], images[needed]
