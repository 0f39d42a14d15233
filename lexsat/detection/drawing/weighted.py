"""Pseudo-Boolean constraints and costs as coloured sets of literals, for the searches on clauses.

Each constraint stays whole, since counters and adders would hide its symmetry. A number is a
*tag*: a variable with a colour of its own, which no symmetry moves. The sets are

    a clause                   its literals
    a count of literals        those, and the tag of its degree
    any other sum              a new variable with the tag of the degree; and for each weight, that
                               variable with the weight's tag and the literals that have it
    a product                  its literals, the variable that stands for it, and a tag for products
    a cost                     its literals, and the tag of its weight

A permutation of the literals that keeps these sets and their colours keeps every constraint and
the cost of every assignment. The sets are only looked at: as clauses they mean nothing.
"""

from dataclasses import dataclass

import numpy as np

from lexsat.arrays import Array
from lexsat.cnf.formula import Formula
from lexsat.cnf.inequalities import NormalForm, normal_cost, owners
from lexsat.cnf.weighted import Monomials, row_sums, rows_where, starts_of

_PRODUCT, _SUM, _FIRST_TAG = 2, 4, 6
"""The colours of positive literals; their negations have one less."""


@dataclass(frozen=True, eq=False)
class Sketch:
    """`colours[v - 1]` has the colours of -v and v in `sets`. The source's own variables have 0."""

    sets: Formula
    colours: Array

    def colours_of(self, variables: Array) -> Array:
        """By point, for these variables in this order."""
        colours: Array = self.colours[variables - 1].ravel()
        return colours


def sketch(form: NormalForm, cost: Monomials | None) -> Sketch:
    sums, rows = form.sums, owners(form.sums)
    is_count = row_sums(form.weights != 1, sums.starts) == 0
    first_node = form.variables + len(form.products) + 1
    nodes = first_node + np.arange(np.count_nonzero(~is_count))
    levels, level_rows, level_weights = _by_weight(
        rows_where(sums, ~is_count), form.weights[~is_count[rows]]
    )
    products = form.variables + 1 + np.arange(len(form.products))
    tagged = [
        (_extended(form.products, products), np.zeros_like(products)),
        (rows_where(sums, is_count), form.degrees[is_count]),
        (Formula(0, nodes, np.arange(len(nodes) + 1)), form.degrees[~is_count]),
        (_extended(levels, nodes[level_rows]), level_weights),
    ]
    if cost is not None:
        costs, _ = normal_cost(cost)
        tagged.append((costs.factors, costs.coefficients))
    parts = []
    first_tag = next_tag = first_node + len(nodes)
    for sets, numbers in tagged:
        different, ranks = np.unique(numbers, return_inverse=True)
        parts.append(_extended(sets, next_tag + ranks))
        next_tag += len(different)
    positive = [
        np.full(len(form.products), _PRODUCT),
        np.full(len(nodes), _SUM),
        _FIRST_TAG + 2 * np.arange(next_tag - first_tag),
    ]
    added = np.concatenate(positive)[:, None] + [-1, 0]
    colours = np.vstack([np.zeros((form.variables, 2), np.int64), added])
    sets = form.clauses.joined(parts)
    return Sketch(Formula(len(colours), sets.literals.astype(np.int32), sets.starts), colours)


def _extended(rows: Formula, literals: Array) -> Formula:
    """Each row with one more literal."""
    starts = rows.starts + np.arange(len(rows) + 1)
    return Formula(rows.variables, np.insert(rows.literals, rows.starts[1:], literals), starts)


def _by_weight(sums: Formula, weights: Array) -> tuple[Formula, Array, Array]:
    """The literals of each weight in each sum, with that sum and that weight."""
    rows = owners(sums)
    keys = rows << 32 | np.unique(weights, return_inverse=True)[1]
    order = np.argsort(keys, kind="stable")
    _, firsts, sizes = np.unique(keys, return_index=True, return_counts=True)
    return Formula(0, sums.literals[order], starts_of(sizes)), rows[firsts], weights[firsts]
