"""The leaves of a model's drawing, and the gadgets that come straight from a table."""

from collections.abc import Iterator, Mapping

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.detection.drawing.builder import GraphBuilder
from lexsat.detection.drawing.tables import Tabulator
from lexsat.model.expressions import Expr, Var


class Leaves:
    """Each variable has a leaf for each value, or a single one if it has too many values."""

    def __init__(
        self, builder: GraphBuilder, tabulator: Tabulator, points: Mapping[Var, Array]
    ) -> None:
        self.builder, self.tabulator, self.points = builder, tabulator, points

    def unary(self, expr: Expr) -> tuple[Array, Array] | None:
        """The points of the one variable that an expression depends on, and its value at each."""
        scope = self.tabulator.scope(expr)
        if not scope or self.tabulator.size(expr, 1) is None:
            return None
        return self.points[scope[0]], self.tabulator.table(expr)

    def by_value(self, expr: Expr) -> Iterator[tuple[int, int]]:
        """Each value of an expression on at most one variable, and the condition that it has it."""
        if not (unary := self.unary(expr)):
            yield int(self.tabulator.table(expr)), self.builder.vertex(("constant", 1))
            return
        points, values = unary
        if expr.op == "var":
            yield from zip(values.tolist(), points.tolist())
        else:
            for same in classes(values):
                yield int(values[same[0]]), self.builder.any_of(points[same].tolist())

    def tuples(self, expr: Expr, marked: Array) -> Array:
        """The marked entries of an expression's table, each as a row of points."""
        axes = zip(self.tabulator.scope(expr) or (), np.nonzero(marked))
        return np.column_stack([self.points[variable][places] for variable, places in axes])

    def extensional(self, condition: Expr) -> int:
        """A condition as the shorter list of its true and its false tuples."""
        table = self.tabulator.table(condition) != 0
        mostly_false = 2 * table.sum() <= table.size
        listed = self.any_tuple(self.tuples(condition, table if mostly_false else ~table))
        return listed if mostly_false else self.builder.negation(listed)

    def any_tuple(self, rows: Array) -> int:
        """The condition that all points of some row are chosen."""
        return self.builder.any_of([self.builder.vertex("all", row) for row in rows.tolist()])

    def table_rows(self, table: Expr) -> Array | None:
        """The possible rows of a table constraint as points, if its arguments are variables."""
        rows, columns = np.array(table.param), []
        possible = np.ones(len(rows), bool)
        for arg, wanted in zip(table.args, rows.T):
            if arg.op != "var" or not (unary := self.unary(arg)):
                return None
            points, values = unary
            index = np.searchsorted(values, wanted).clip(max=len(values) - 1)
            possible &= values[index] == wanted
            columns.append(points[index])
        return np.column_stack(columns)[possible]
