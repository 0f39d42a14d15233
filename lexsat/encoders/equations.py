"""Drop linear equations that follow from others.

A model may state every equation of a symmetric family, so that its symmetry can be seen, while
the solver gets adders only for a basis of them.
"""

from fractions import Fraction

from lexsat.model.expressions import Expr, terms_of

_CONSTANT = -1
"""The column of the right side. The others are serial numbers, so it is the last to pivot."""


def is_equation(constraint: Expr) -> bool:
    is_linear = constraint.op == "range" and constraint.args[0].op == "sum"
    return is_linear and constraint.param[0] == constraint.param[1]


def dependent_equations(equations: list[Expr]) -> set[Expr]:
    """Those outside a basis, by exact Gaussian elimination.

    Equations on the oldest variables go first, so that once those are decided the rest follow.
    """
    basis: dict[int, dict[int, Fraction | int]] = {}
    dependent = set()
    for equation in sorted(equations, key=lambda e: [t.serial for _, t in terms_of(e.args[0])[0]]):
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
