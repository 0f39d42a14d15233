"""Value precedence: interchangeable values are first used in order, and so are rooms of them.

This is the static form of the labelling procedures of Van Hentenryck, Flener, Pearson and Agren
(IJCAI 2003). It is complete for full, piecewise and wreath values, on set variables too, where it
orders the elements' columns of membership. Its size is linear in the number of literals.
"""

from itertools import pairwise

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.breaking.lex_leader import post_element
from lexsat.breaking.setting import Guarantee, NothingToBreak, Setting
from lexsat.cnf.store import FALSE
from lexsat.groups.factor import Factor
from lexsat.groups.permutation import Swap
from lexsat.groups.shape import kind_of


def is_on_values(factor: Factor, setting: Setting) -> bool:
    return kind_of(factor, setting.problem.space) == "value"


def post_precedence(setting: Setting) -> Guarantee:
    group = setting.group
    factors = [factor for factor in group.factors if is_on_values(factor, setting)]
    if not factors and group.order > 1:
        raise NothingToBreak(
            "precedence needs interchangeable values, and this group has none; "
            "declare them, or use ge-tree or generators"
        )
    exact = [post_factor(setting, factor) for factor in factors]
    return Guarantee(complete=all(exact) and setting.shape.value_order == group.order)


def post_factor(setting: Setting, factor: Factor) -> bool:
    """Order the letters of a factor of values. False if two ways to sort them may survive."""
    rank, space = setting.order.rank, setting.problem.space
    assert factor.rows is not None
    rows = factor.rows[:, np.argsort(rank[factor.rows[0]])]
    scalar = bool((space.cell_of[rows] == space.cell_of[rows[0]]).all())
    ascending = bool((np.diff(rank[rows], axis=0) > 0).all())
    if scalar and ascending:
        _use_in_order(setting, rows)
        for above, below in pairwise(rows):
            setting.note(Swap(above, below))
        return True
    aligned = ascending and bool((np.diff(rank[rows], axis=1) > 0).all())
    for swap in factor.swaps(1 if aligned else len(factor)):
        post_element(setting, swap)
    return scalar or aligned


def _use_in_order(setting: Setting, rows: Array) -> None:
    """A cell takes a point of a row only if an earlier cell took one of the row above."""
    cnf, literals = setting.encoding.cnf, setting.encoding.literals
    starts_cell = np.diff(setting.problem.space.cell_of[rows[0]], prepend=-1) != 0
    by_cell = classes(np.cumsum(starts_cell))
    for above, below in pairwise(literals[rows]):
        seen = FALSE
        for columns in by_cell:
            for literal in below[columns].tolist():
                cnf.add(-literal, seen)
            if columns is not by_cell[-1]:
                seen = cnf.any_of([seen, *above[columns].tolist()])
