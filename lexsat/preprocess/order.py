"""The order of literals for the lex-leader constraints of a part.

It follows the formula's structure, so that renumbering or negating variables changes little.
A variable leads with its rarer literal, which propagates most when true. Literals that the
factors exchange stay together, row by row, and such groups follow one another clique by clique of
the binary clauses: a board is then read line by line.
"""

from collections.abc import Sequence

import numpy as np

from lexsat.arrays import components
from lexsat.breaking.order import Order
from lexsat.detection.budget import Budget
from lexsat.groups.factor import Factor
from lexsat.groups.permutation import inverse
from lexsat.groups.space import Space
from lexsat.preprocess.clique import MAX_VERTICES, clique_by_clique
from lexsat.preprocess.parts import Part


def structural_order(part: Part, factors: Sequence[Factor], budget: Budget) -> Order:
    clauses, space = part.clauses, Space.boolean(len(part.clauses.names))
    pairs = [(swap.left, swap.right) for factor in factors for swap in factor.star]
    orbits = components(clauses.degree, *np.hstack([np.zeros((2, 0), np.intp), *pairs]))
    rank = inverse(np.lexsort([orbits, part.colours, part.occurrences]))
    variables = Order.fitted(space, factors).cells
    positive_is_rarer = rank[1::2] < rank[::2]
    leading = np.where(positive_is_rarer[variables], 2 * variables + 1, 2 * variables)
    labels, places = np.unique(orbits[leading], return_inverse=True)
    if len(labels) <= MAX_VERTICES:
        vertex_of = np.full(clauses.degree, -1)
        vertex_of[leading] = places
        with budget.share(4) as share:
            listed = clique_by_clique(clauses.conflicts(vertex_of, len(labels)), share)
        places = inverse(listed)[places]
    leading = leading[np.argsort(places, kind="stable")]
    return Order(space, np.column_stack([leading, leading ^ 1]).ravel())
