"""A group of value symmetries, and its stabilisers as values get used (the GE-tree)."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lexsat.arrays import Array
from lexsat.groups.actions import Action, action_of
from lexsat.groups.group import Group
from lexsat.groups.permutation import moved_by
from lexsat.groups.space import Space


@dataclass(eq=False)
class Stabiliser:
    """The elements that fix some symbols. `known` holds all such subgroups, by what they fix."""

    group: Action
    known: dict[bytes, "Stabiliser"] = field(default_factory=dict)
    _children: dict[int, "Stabiliser"] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.order = self.group.order
        self.is_fixed = ~moved_by(self.group.generators)

    @cached_property
    def least_of(self) -> Array:
        """For each symbol, the least one of its orbit."""
        return self.group.orbit_leaders()

    def fixing(self, symbol: int) -> "Stabiliser":
        if self.is_fixed[symbol]:
            return self
        if symbol not in self._children:
            child = Stabiliser(self.group.stabiliser(symbol), self.known)
            self._children[symbol] = self.known.setdefault(child.is_fixed.tobytes(), child)
        return self._children[symbol]


def action_on_values(
    group: Group, space: Space, with_sympy: bool
) -> tuple[Array, Stabiliser] | None:
    """A symbol for each point, and the group on symbols; None if it moves a cell.

    Cells on which the group acts alike share their symbols, so that the degree stays small.
    """
    if (space.cell_of[group.generators] != space.cell_of).any():
        return None
    symbols, first_symbol = np.zeros(space.points, np.int64), dict[tuple[int, bytes], int]()
    columns = [np.zeros((len(group.generators), 0), np.int64)]
    degree = 0
    for cell in range(space.cells):
        points = space.points_of(cell)
        action = group.generators[:, points] - points[0]
        start = first_symbol.setdefault((len(points), action.tobytes()), degree)
        if start == degree:
            columns.append(action + degree)
            degree += len(points)
        symbols[points] = start + np.arange(len(points))
    return symbols, Stabiliser(action_of(np.hstack(columns), group.order, with_sympy))
