"""Lex-leader constraints (Crawford, Ginsberg, Luks and Roy, KR 1996).

The constraint of one element says that a solution is no greater than its image. It takes three
clauses and one variable for each point moved, and suits variable, value and mixed symmetries
alike. The constraints of all elements leave exactly the least solution of each orbit.
"""

import numpy as np

from lexsat.arrays import Array
from lexsat.breaking.order import Order
from lexsat.breaking.setting import Guarantee, NotApplicable, Setting
from lexsat.cnf.store import Cnf
from lexsat.groups.actions import action_of
from lexsat.groups.permutation import Swap, moved_by, support

MAX_POINTS = 3_000_000
"""The limit on the order times the points: each may cost three clauses, so this bounds memory."""


def post_constraint(
    cnf: Cnf, literals: Array, order: Order, element: Array | Swap, length: int | None = None
) -> None:
    """The constraint of one element, cut to its first `length` comparisons."""
    if isinstance(element, Swap):
        points, images = order.comparisons(element.moved, element.images)
    else:
        moved = support(element)
        points, images = order.comparisons(moved, element[moved])
    cnf.lex_at_least(literals[points[:length]].tolist(), literals[images[:length]].tolist())


def post_element(setting: Setting, element: Array | Swap) -> None:
    setting.note(element)
    post_constraint(setting.encoding.cnf, setting.encoding.literals, setting.order, element)


def post_lex_leader(setting: Setting) -> Guarantee:
    group = setting.group
    if group.order == 1:
        return Guarantee(complete=True)
    if group.order * group.degree > MAX_POINTS:
        raise NotApplicable(
            "lex-leader lists every element, and this group is too large for that: its order times "
            f"the {group.degree} literals is past {MAX_POINTS}. Use generators or auto"
        )
    moved = np.flatnonzero(moved_by(group.generators))
    on_moved = np.searchsorted(moved, group.generators[:, moved])
    for images in action_of(on_moved, group.order, setting.with_sympy).elements():
        element = np.arange(group.degree, dtype=np.int32)
        element[moved] = moved[images]
        post_element(setting, element)
    return Guarantee(complete=True)
