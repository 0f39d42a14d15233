"""The symmetry-free search tree of `labelling` (Van Hentenryck et al., IJCAI 2003).

A node is a tuple of chosen points. It has a child for one value from each class that the values
used so far cannot tell apart: the used values and one new one, one new room, the first element of
each cluster, or the GE-tree's choice for any other group of values. A symmetry that fixes the node
maps the subtree of any other value onto that child's, so no orbit is lost.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.breaking.dominance import (
    equivalence_keys,
)
from lexsat.breaking.setting import Guarantee, NotApplicable, Setting
from lexsat.errors import InputError
from lexsat.groups.shape import Shape, is_wreath
from lexsat.groups.values import Stabiliser, action_on_values

Points: TypeAlias = tuple[int, ...]
Propagate: TypeAlias = Callable[[Points], Array | None]
"""From chosen points to a mask of those still possible, or None on a conflict."""


@dataclass(frozen=True)
class Node:
    """`nogoods` are the nodes that cover the parts of the tree before this one."""

    points: Points = ()
    nogoods: tuple[Points, ...] = ()


class Tree:
    """The labelling tree. With `dynamic`, the variable with the fewest values left comes next.

    `action` is the group of values, as `action_on_values` gives it, if it is more than the shape's.
    """

    def __init__(
        self,
        shape: Shape,
        dynamic: bool,
        complete: bool,
        action: tuple[Array, Stabiliser] | None = None,
    ) -> None:
        self.shape, self.space, self.dynamic, self._action = shape, shape.space, dynamic, action
        self.guarantee = Guarantee(complete, keeps_least=not dynamic)
        self._points_of = classes(self.space.variable_of)
        self._failures = np.zeros(len(self._points_of))

    def is_settled(self, node: Node) -> bool:
        """Whether no symmetry is left below, so that the SAT solver can take over."""
        if len(node.points) == self.space.cells:
            return True
        if self._action is not None:
            return self._stabiliser(node.points).order == 1
        if self._unfinished_set(node.points) is not None:
            return False
        keys = equivalence_keys(self.shape.values, self._memberships(node.points))
        return len(set(keys.values())) == len(keys)

    def children(self, node: Node, propagate: Propagate) -> list[Node]:
        if (possible := self._propagate(node.points, propagate)) is None:
            return []
        variable = self._next_variable(node.points, possible)
        return [Node(points) for points in self._steps(node.points, variable, possible)]

    def _propagate(self, points: Points, propagate: Propagate) -> Array | None:
        possible = propagate(points)
        if possible is None and points:
            self._failures[self.space.variable_of[points[-1]]] += 1
        return possible

    def _next_variable(self, points: Points, possible: Array) -> int:
        if (unfinished := self._unfinished_set(points)) is not None:
            return unfinished
        space = self.space
        variables = np.unique(space.owners[self._undecided(points)])
        if not self.dynamic:
            return int(variables[0])
        sizes = np.bincount(space.variable_of, possible)[variables]
        smallest_first = np.lexsort([-self._failures[variables], sizes])  # ties: most failures
        return int(variables[smallest_first[0]])

    def _unfinished_set(self, points: Points) -> int | None:
        """The last variable to be touched, if it still has undecided elements."""
        if not points:
            return None
        variable = int(self.space.variable_of[points[-1]])
        return variable if self._undecided(points)[self.space.owners == variable].any() else None

    def _undecided(self, points: Points) -> Array:
        undecided = np.ones(self.space.cells, bool)
        undecided[self.space.cell_of[list(points)]] = False
        return undecided

    def _steps(self, points: Points, variable: int, possible: Array) -> list[Points]:
        """The ways, least first, to decide a scalar variable or the next element of a set."""
        own = self._points_of[variable]
        own = own[self._undecided(points)[self.space.cell_of[own]]]
        keys = self._keys(points, own)
        if not self.space.is_set[variable]:
            least: dict[Hashable, int] = {}
            for key, point in zip(keys, own.tolist()):
                least.setdefault(key, point)
            return [(*points, point) for point in sorted(least.values()) if possible[point]]
        cell = self.space.points_of(self.space.cell_of[own[0]]).tolist()
        if len(cell) == 1:
            return [(*points, *cell)]
        # Either the first element of its cluster is in the set, or none of the cluster is.
        cluster = own[[key == keys[0] for key in keys]]
        left_out = cluster + 1  # "not in the set" is the next point of the cell
        return [(*points, cell[0]), (*points, *left_out.tolist())]

    def _keys(self, points: Points, own: Array) -> list[Hashable]:
        """Equal for two of a variable's points if a symmetry that is left exchanges them."""
        if self._action is not None:
            symbols, _ = self._action
            return list(self._stabiliser(points).least_of[symbols[own]].tolist())
        keys = equivalence_keys(self.shape.values, self._signatures(points))
        return [keys.get(symbol, symbol) for symbol in self.shape.symbols[own].tolist()]

    def _signatures(self, points: Points) -> Array:
        """A column for each value. Values with equal columns have been used alike."""
        return self._memberships(points)

    def _memberships(self, points: Points) -> Array:
        """A row for each variable: 1 for a value that it takes, 2 for an element left out."""
        symbols = self.shape.symbols[list(points)]
        matrix = np.zeros((len(self._points_of), self.shape.symbol_count), np.int8)
        variables, values = self.space.variable_of[list(points)], np.maximum(symbols, ~symbols)
        matrix[variables, values] = 1 + (symbols < 0)
        return matrix

    def _stabiliser(self, points: Points) -> Stabiliser:
        assert self._action is not None
        symbols, stabiliser = self._action
        for symbol in symbols[list(points)].tolist():
            stabiliser = stabiliser.fixing(symbol)
        return stabiliser


def labelling_tree(setting: Setting, variable_order: str | None) -> Tree:
    shape, group = setting.shape, setting.group
    action, broken = None, shape.value_order
    if setting.value_group.order > broken:
        action = action_on_values(setting.value_group, shape.space, setting.with_sympy)
    if action is not None:
        broken = setting.value_group.order
    if broken == 1 and group.order > 1:
        raise NotApplicable(
            "labelling needs symmetries of values, and this group has none; "
            "declare them, or use dominance or generators"
        )
    # On sets over rooms of values, the tree may leave some symmetry.
    open_case = action is None and shape.space.is_set.any() and is_wreath(shape.values)
    complete = broken == group.order and not open_case
    return Tree(shape, is_dynamic(variable_order, complete), complete, action)


def is_dynamic(variable_order: str | None, complete: bool) -> bool:
    """By default the order is static if symmetry remains, so that learning can remove it."""
    if variable_order not in (None, "static", "dynamic"):
        raise InputError(f"the variable order is static or dynamic, not {variable_order!r}")
    return complete if variable_order is None else variable_order == "dynamic"
