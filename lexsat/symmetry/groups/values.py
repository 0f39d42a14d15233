"""A group of value symmetries, and its stabilisers as values get used (the GE-tree)."""

from dataclasses import dataclass, field

import numpy as np

from lexsat.arrays import Array
from lexsat.symmetry.groups.chain import Chain
from lexsat.symmetry.groups.group import Group
from lexsat.symmetry.groups.permutation import orbit_labels
from lexsat.symmetry.groups.space import Space


@dataclass(eq=False)
class Stabiliser:
    """The elements that fix some symbols. `known` holds all such subgroups, by what they fix."""

    generators: Array
    order: int
    known: dict[bytes, "Stabiliser"] = field(default_factory=dict)
    _children: dict[int, "Stabiliser"] = field(default_factory=dict)

    def __post_init__(self) -> None:
        symbols = np.arange(self.generators.shape[1])
        self.least_of = orbit_labels(self.generators)
        self.is_fixed = (self.generators == symbols).all(axis=0)

    def fixing(self, symbol: int) -> "Stabiliser":
        if self.is_fixed[symbol]:
            return self
        if symbol not in self._children:
            first = np.arange(len(self.is_fixed))
            first[[0, symbol]] = symbol, 0
            levels = Chain(first[self.generators[:, first]], self.order).levels
            rows = np.array([g for level in levels[1:2] for g in level.generators], np.int32)
            generators = first[rows.reshape(-1, len(first))[:, first]]
            child = Stabiliser(generators, self.order // len(levels[0].orbit), self.known)
            self._children[symbol] = self.known.setdefault(child.is_fixed.tobytes(), child)
        return self._children[symbol]


def action_on_values(group: Group, space: Space) -> tuple[Array, Stabiliser] | None:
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
    return symbols, Stabiliser(np.hstack(columns), group.order)
