"""The symmetry-free search trees of `labelling` and `dominance`.

A node is a tuple of chosen points. `labelling` (Van Hentenryck et al., IJCAI 2003) tries one value
from each class that the values used so far cannot tell apart: the used values and one new one,
one new room, the first element of each cluster, or the GE-tree's choice for any other value group.
`dominance` (Flener et al., Constraints 2009) merges siblings with equal signatures, and drops a
child that an earlier sibling of it or of an ancestor dominates.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.cnf.solver import Solver
from lexsat.cnf.store import Cnf
from lexsat.errors import InputError
from lexsat.symmetry.breaking.dominance import (
    Partial,
    equivalence_keys,
    scalars_dominate,
    sets_dominate,
)
from lexsat.symmetry.breaking.setting import Guarantee, NotApplicable, Setting
from lexsat.symmetry.breaking.signatures import require_shape
from lexsat.symmetry.groups.shape import Shape, is_wreath
from lexsat.symmetry.groups.values import Stabiliser, action_on_values

Points: TypeAlias = tuple[int, ...]
Propagate: TypeAlias = Callable[[Points], Array | None]
"""From chosen points to a mask of those still possible, or None on a conflict."""


@dataclass(frozen=True)
class Node:
    """`nogoods` are the nodes that cover the parts of the tree before this one."""

    points: Points = ()
    nogoods: tuple[Points, ...] = ()


class Tree:
    """The labelling tree. With `dynamic`, the variable with the fewest values left comes next."""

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
        if possible is None:
            self._failures[self.space.variable_of[list(points[-1:])]] += 1
        return possible

    def _next_variable(self, points: Points, possible: Array) -> int:
        if (unfinished := self._unfinished_set(points)) is not None:
            return unfinished
        space = self.space
        variables = np.unique(space.owners[self._undecided(points)])
        if not self.dynamic:
            return int(variables[0])
        sizes = np.bincount(space.variable_of, possible)[variables]
        return int(variables[np.lexsort([-self._failures[variables], sizes])[0]])

    def _unfinished_set(self, points: Points) -> int | None:
        """The last variable to be touched, if it still has undecided elements."""
        for variable in self.space.variable_of[list(points[-1:])].tolist():
            if self._undecided(points)[self.space.owners == variable].any():
                return int(variable)
        return None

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
            least = dict(reversed(list(zip(keys, own.tolist()))))
            return [(*points, point) for point in sorted(least.values()) if possible[point]]
        cell = self.space.points_of(self.space.cell_of[own[0]]).tolist()
        if len(cell) == 1:
            return [(*points, *cell)]
        # Either the first element of its cluster is in the set, or none of the cluster is.
        cluster = own[[key == keys[0] for key in keys]] + 1
        return [(*points, cell[0]), (*points, *cluster.tolist())]

    def _keys(self, points: Points, own: Array) -> list[Hashable]:
        """Equal for two of a variable's points if a symmetry that is left exchanges them."""
        if self._action is not None:
            least = self._stabiliser(points).least_of
            return list(least[self._action[0][own]].tolist())
        keys = equivalence_keys(self.shape.values, self._signatures(points, own))
        return [keys.get(symbol, symbol) for symbol in self.shape.symbols[own].tolist()]

    def _signatures(self, points: Points, own: Array) -> Array:
        return self._memberships(points)

    def _memberships(self, points: Points) -> Array:
        """A row for each variable: 1 for a value that it takes, 2 for an element left out."""
        symbols = self.shape.symbols[list(points)]
        matrix = np.zeros((len(self._points_of), self.shape.symbol_count), np.int8)
        matrix[self.space.variable_of[list(points)], np.maximum(symbols, ~symbols)] = 1 + (
            symbols < 0
        )
        return matrix

    def _stabiliser(self, points: Points) -> Stabiliser:
        assert self._action is not None
        symbols, stabiliser = self._action
        for symbol in symbols[list(points)].tolist():
            stabiliser = stabiliser.fixing(symbol)
        return stabiliser


class DominanceTree(Tree):
    def __init__(self, shape: Shape, dynamic: bool, complete: bool) -> None:
        super().__init__(shape, dynamic, complete)
        self._sets = bool(shape.space.is_set.any())
        self._partials: dict[Points, tuple[Partial, Array]] = {}

    def is_settled(self, node: Node) -> bool:
        return len(node.points) == self.space.cells

    def children(self, node: Node, propagate: Propagate) -> list[Node]:
        if (possible := self._propagate(node.points, propagate)) is None:
            return []
        if len(self._partials) > 10_000:
            self._partials.clear()
        variable = self._next_variable(node.points, possible)
        children, nogoods = [], node.nogoods
        for points in self._assignments(node.points, variable, possible, propagate):
            if not self._is_dominated(points, nogoods):
                children.append(Node(points, nogoods))
                nogoods = (*nogoods, points)
        return children

    def _assignments(
        self, points: Points, variable: int, possible: Array, propagate: Propagate
    ) -> Iterator[Points]:
        for step in self._steps(points, variable, possible):
            if self._unfinished_set(step) is None:
                yield step
            elif (remaining := propagate(step)) is not None:
                yield from self._assignments(step, variable, remaining, propagate)

    def _signatures(self, points: Points, own: Array) -> Array:
        return self._memberships(points) if self._sets else self._partial(points)[0].signatures

    def _partial(self, points: Points) -> tuple[Partial, Array]:
        """The assignment, and its sorted counts, which a dominated assignment must reach."""
        if points not in self._partials:
            matrix = self._memberships(points)
            partial = Partial(matrix == 1, matrix.sum(axis=1) > 0, self.shape.class_of)
            self._partials[points] = partial, np.sort(partial.signatures, axis=1).ravel()
        return self._partials[points]

    def _is_dominated(self, points: Points, nogoods: tuple[Points, ...]) -> bool:
        if not nogoods:
            return False
        beta, counts = self._partial(points)
        alphas, needed = zip(*map(self._partial, nogoods))
        test = sets_dominate if self._sets else scalars_dominate
        candidates = np.flatnonzero((np.array(needed) <= counts).all(axis=1))
        return any(test(alphas[index], beta, self.shape.values) for index in candidates)


def labelling_tree(setting: Setting, variable_order: str | None) -> Tree:
    shape, group = setting.shape, setting.group
    action, broken = None, shape.value_order
    if setting.value_group.order > broken:
        action = action_on_values(setting.value_group, shape.space, setting.with_sympy)
        broken = setting.value_group.order if action else broken
    if broken == 1 < group.order:
        raise NotApplicable(
            "labelling needs symmetries of values, and this group has none; "
            "declare them, or use dominance or generators"
        )
    open_case = action is None and shape.space.is_set.any() and is_wreath(shape.values)
    complete = broken == group.order and not open_case
    return Tree(shape, _is_dynamic(variable_order, complete), complete, action)


def dominance_tree(setting: Setting, variable_order: str | None) -> Tree | None:
    require_shape(setting, "dominance")
    shape = setting.shape
    if shape.is_hard and (is_wreath(shape.values) or _may_overlap(setting)):
        return None
    complete = shape.order == setting.group.order
    return DominanceTree(shape, _is_dynamic(variable_order, complete), complete)


def _is_dynamic(variable_order: str | None, complete: bool) -> bool:
    """By default the order is static if symmetry remains, so that learning can remove it."""
    if variable_order not in (None, "static", "dynamic"):
        raise InputError(f"the variable order is static or dynamic, not {variable_order!r}")
    return complete if variable_order is None else variable_order == "dynamic"


def _may_overlap(setting: Setting) -> bool:
    """False only if the solver proves that no solution has an element in two variables."""
    encoding, symbols = setting.encoding, setting.shape.symbols
    query, twice = Cnf(encoding.cnf.variables), []
    for points in classes(symbols):
        once = None
        for literal in encoding.literals[points].tolist() if symbols[points[0]] >= 0 else []:
            if once is not None:
                twice.append(query.all_of([once, literal]))
            once = literal if once is None else query.any_of([once, literal])
    query.add(*twice)
    with Solver(encoding.cnf.clauses + query.clauses) as solver:
        return solver.solve(conflicts=10_000) is not False
