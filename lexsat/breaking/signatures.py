"""Static structural symmetry breaking (Flener, Pearson and Sellmann, Constraints 2009).

Interchangeable variables take their values in order, and interchangeable values, and rooms of
them, have their signatures in decreasing lexicographic order. That leaves exactly one solution
per orbit of a piecewise or wreath group, with a linear number of constraints; a class of n
variables costs O(n^2) clauses for each value. Rooms keep a solution that need not be the least.
"""

from itertools import pairwise

import numpy as np

from lexsat.arrays import classes
from lexsat.breaking.lex_leader import post_element
from lexsat.breaking.precedence import post_precedence
from lexsat.breaking.setting import Guarantee, NotApplicable, Setting
from lexsat.cnf.views import IntView
from lexsat.encoders.linear import require_between, require_lex, unary_sum
from lexsat.groups.permutation import Swap
from lexsat.groups.shape import Member, is_wreath


def require_shape(setting: Setting, method: str) -> None:
    if setting.shape.order == 1 and setting.group.order > 1:
        raise NotApplicable(
            f"{method} needs interchangeable variables or values, and this group has none; "
            "declare them, or use generators"
        )


def post_structural(setting: Setting) -> Guarantee:
    require_shape(setting, "structural")
    shape = setting.shape
    if shape.variable_order == 1:
        return post_precedence(setting)
    for variables in shape.variable_classes:
        for first, second in pairwise(variables.tolist()):
            _order_variables(setting, first, second)
    if shape.value_order == 1:
        return Guarantee(complete=shape.order == setting.group.order)
    signatures = _Signatures(setting)
    for members in shape.values:
        if len(members) > 1 or not isinstance(members[0], int):
            signatures.in_order((members,))
    side_by_side = bool((np.diff(shape.class_of) >= 0).all())
    keeps_least = side_by_side and not is_wreath(shape.values)
    return Guarantee(complete=shape.order == setting.group.order, keeps_least=keeps_least)


def _order_variables(setting: Setting, first: int, second: int) -> None:
    space, encoding = setting.problem.space, setting.encoding
    if space.is_set[first]:
        left, right = (np.flatnonzero(space.variable_of == v) for v in (first, second))
        post_element(setting, Swap(left, right))
    else:
        x, y = map(encoding.view, np.searchsorted(space.owners, [first, second]).tolist())
        require_between(encoding.cnf, [(1, x), (-1, y)], None, 0)


class _Signatures:
    def __init__(self, setting: Setting) -> None:
        self._shape, self._encoding = setting.shape, setting.encoding
        self._distinct = setting.problem.distinct_cells()

    def in_order(self, member: Member) -> list[IntView]:
        """The signature of a value, or the compound one of a block, whose classes it orders."""
        if isinstance(member, int):
            return self._counts(member)
        compound = []
        for members in member:
            signatures = [self.in_order(inner) for inner in members]
            for larger, smaller in pairwise(signatures):
                require_lex(self._encoding.cnf, smaller, larger, on_tie=True)
            compound += [count for signature in signatures for count in signature]
        return compound

    def _counts(self, symbol: int) -> list[IntView]:
        shape, cnf = self._shape, self._encoding.cnf
        points = np.flatnonzero(shape.symbols == symbol)
        counts = []
        for same in classes(shape.class_of[shape.space.variable_of[points]]):
            literals = self._encoding.literals[points[same]].tolist()
            cells = set(shape.space.cell_of[points[same]].tolist())
            if any(cells <= distinct for distinct in self._distinct):
                literals = [cnf.any_of(literals)]
            counts.append(unary_sum(cnf, [(1, IntView.of_literal(cnf, lit)) for lit in literals]))
        return counts
