"""All-different on direct literals."""

from itertools import combinations

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.cnf.store import FALSE, Cnf
from lexsat.cnf.views import IntView
from lexsat.encoders.linear import require_between, require_outside

_VALUES_A_PAIR = 20
"""Telling two integers apart on bits takes about as many clauses as so many direct literals."""


def require_distinct(cnf: Cnf, views: list[IntView], unless: int = FALSE) -> None:
    unlisted = sum(view.size for view in views if not view.listed)
    if unlisted > _VALUES_A_PAIR * len(views) ** 2 // 2:
        for x, y in combinations(views, 2):
            require_outside(cnf, [(1, x), (-1, y)], 0, 0, unless)
        return
    values = np.concatenate([view.values for view in views])
    use_values_once(cnf, values, np.concatenate([v.direct for v in views]), len(views), unless)


def use_values_once(cnf: Cnf, values: Array, literals: Array, needed: int, unless: int) -> None:
    """No value has two true literals; with as many values as are needed, each has one."""
    takers = classes(values)
    if len(takers) < needed:
        cnf.add(unless)
    for same in takers:
        cnf.at_most_one(literals[same], unless)
        if len(takers) == needed:
            cnf.add(unless, *literals[same].tolist())


def require_repeat(cnf: Cnf, views: list[IntView], unless: int = FALSE) -> None:
    pairs = list(combinations(views, 2))
    equal = cnf.fresh(len(pairs)).tolist()
    cnf.add(unless, *equal)
    for (x, y), literal in zip(pairs, equal):
        require_between(cnf, [(1, x), (-1, y)], 0, 0, -literal)
