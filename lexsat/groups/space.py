"""The points that symmetries permute.

A cell is a decision with finitely many outcomes: an integer variable, a CNF variable, or whether
one element is in a set variable. A point is one outcome of one cell, such as `x = 3`. A solution
is an array that holds one point of each cell, and a permutation is an array `g` that sends point
`p` to `g[p]`. Variable, value and mixed symmetries are all that one type.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from lexsat.arrays import Array


@dataclass(frozen=True, eq=False)
class Space:
    """Cell i owns the points from `starts[i]` up to `starts[i + 1]`, preferred value first.

    `owners` gives each cell's variable: a set variable has a cell for each element. Points have
    the same entry in `values` if they mean the same value or element; "not in the set" has the
    bitwise complement of "in the set".
    """

    starts: Array
    values: Array
    owners: Array

    @classmethod
    def boolean(cls, cells: int) -> "Space":
        """Points numbered as `point_of` numbers literals."""
        return cls(np.arange(cells + 1) * 2, np.arange(2 * cells) & 1, np.arange(cells))

    @property
    def cells(self) -> int:
        return len(self.starts) - 1

    @property
    def points(self) -> int:
        return len(self.values)

    @cached_property
    def cell_of(self) -> Array:
        return np.repeat(np.arange(self.cells), np.diff(self.starts))

    @cached_property
    def variable_of(self) -> Array:
        variables: Array = self.owners[self.cell_of]
        return variables

    @cached_property
    def is_set(self) -> Array:
        """For each variable, whether it is a set."""
        sets: Array = np.bincount(self.variable_of, self.values < 0) > 0
        return sets | (np.bincount(self.owners) > 1)

    @cached_property
    def dtype(self) -> np.dtype[np.unsignedinteger]:
        """Solutions are kept in the smallest type that holds a point."""
        return np.min_scalar_type(self.points)

    def stack(self, batches: Iterable[Array]) -> Array:
        """Matrices of solutions as one. There may be none, and an empty one may have any shape."""
        none = np.zeros((0, self.cells), self.dtype)
        return np.concatenate([none, *filter(len, batches)]).astype(self.dtype)

    def points_of(self, cell: int) -> Array:
        return np.arange(self.starts[cell], self.starts[cell + 1])

    def indicator(self, solutions: Array) -> Array:
        """A Boolean array over the points for a solution, or a row for each of several."""
        chosen = np.zeros((*solutions.shape[:-1], self.points), bool)
        row_starts = self.points * np.arange(len(solutions))[:, None] if solutions.ndim > 1 else 0
        chosen.ravel()[row_starts + solutions] = True
        return chosen

    def cell_action(self, permutation: Array) -> Array | None:
        """Where each cell goes, or None if the permutation tears a cell apart."""
        images = self.cell_of[permutation]
        action: Array = images[self.starts[:-1]]
        return action if np.array_equal(action[self.cell_of], images) else None

    def kind(self, moved: Array, images: Array) -> Literal["variable", "value", "mixed"]:
        """The class of the symmetry that sends the points `moved` to `images`."""
        sources, targets = self.variable_of[moved], self.variable_of[images]
        if np.array_equal(sources, targets):
            return "value"
        whole = np.bincount(sources, minlength=self.cells)[sources] == self._sizes[sources]
        target_of = np.zeros(self.cells, targets.dtype)
        target_of[sources] = targets
        together = np.array_equal(target_of[sources], targets)
        same_values = np.array_equal(self.values[moved], self.values[images])
        return "variable" if whole.all() and together and same_values else "mixed"

    @cached_property
    def _sizes(self) -> Array:
        return np.bincount(self.variable_of)
