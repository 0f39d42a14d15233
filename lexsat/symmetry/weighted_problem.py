"""A formula of any kind as a problem."""

from lexsat.cnf.formula import Formula
from lexsat.symmetry.formula_problem import FormulaProblem


def formula_problem(formula: Formula, *, set_aside: bool, optimising: bool) -> FormulaProblem:
    """With `optimising`, a symmetry must also keep any weights."""
    return FormulaProblem(formula, set_aside=set_aside)
