"""The search tree of `dominance` (Flener, Pearson and Sellmann, Constraints 2009).

It is the labelling tree with interchangeable variables too. Siblings with equal signatures are
merged, and a child is dropped if an earlier sibling of it or of an ancestor dominates it: then each
of its solutions is the image of one below that sibling, which is searched.
"""

from collections.abc import Iterator

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.breaking.dominance import (
    Partial,
    scalars_dominate,
    sets_dominate,
)
from lexsat.breaking.setting import Setting
from lexsat.breaking.signatures import require_shape
from lexsat.breaking.trees import Node, Points, Propagate, Tree, is_dynamic
from lexsat.cnf.solver import Solver
from lexsat.cnf.store import Cnf
from lexsat.groups.shape import Shape, is_wreath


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
        if len(self._partials) > 10_000:  # a cache, which must not grow with the tree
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
        """The ways to decide a whole variable: dominance does not compare parts of sets."""
        for step in self._steps(points, variable, possible):
            if self._unfinished_set(step) is None:
                yield step
            elif (remaining := propagate(step)) is not None:
                yield from self._assignments(step, variable, remaining, propagate)

    def _signatures(self, points: Points) -> Array:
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


def dominance_tree(setting: Setting, variable_order: str | None) -> Tree | None:
    """None where dominance is NP-hard."""
    require_shape(setting, "dominance")
    shape = setting.shape
    if shape.is_hard and (is_wreath(shape.values) or _may_overlap(setting)):
        return None
    complete = shape.order == setting.group.order
    return DominanceTree(shape, is_dynamic(variable_order, complete), complete)


def _may_overlap(setting: Setting) -> bool:
    """False only if the solver proves that no solution has an element in two variables."""
    encoding, symbols = setting.encoding, setting.shape.symbols
    query, twice = Cnf(encoding.cnf.variables), []
    for points in classes(symbols):
        if symbols[points[0]] >= 0:  # "in the set"
            once, *others = encoding.literals[points].tolist()
            for literal in others:
                twice.append(query.all_of([once, literal]))
                once = query.any_of([once, literal])
    query.add(*twice)
    with Solver(encoding.cnf.clauses + query.clauses) as solver:
        return solver.solve(conflicts=10_000) is not False
