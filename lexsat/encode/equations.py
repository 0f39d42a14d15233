"""Drop linear equations that follow from earlier ones.

A model may state every equation of a symmetric family, so that its symmetry can be seen, while
the solver gets adders only for a basis of them.
"""

from fractions import Fraction

from lexsat.model.expressions import Expr, terms_of

_CONSTANT = -1


def is_equation(constraint: Expr) -> bool:
    return constraint.op == "range" and constraint.param[0] == constraint.param[1]


def dependent_equations(equations: list[Expr]) -> set[Expr]:
    """Those that are linear combinations of the ones before, by exact Gaussian elimination."""
    basis: dict[int, dict[int, Fraction | int]] = {}
    dependent = set()
    for equation in equations:
        terms, _ = terms_of(equation.args[0])
        row: dict[int, Fraction | int] = {term.serial: c for c, term in terms}
        if equation.param[0]:
            row[_CONSTANT] = equation.param[0]
        while row and (pivot := max(row)) in basis:
            factor = row[pivot]
            for column, entry in basis[pivot].items():
                row[column] = row.get(column, 0) - factor * entry
                if not row[column]:
                    del row[column]
        if row:
            lead = row[pivot]
            basis[pivot] = {
                column: entry // lead if entry % lead == 0 else Fraction(entry) / lead
                for column, entry in row.items()
            }
        else:
            dependent.add(equation)
    return dependent
