"""The normal form of pseudo-Boolean constraints and costs (Barth, 1995).

An inequality has positive weights on literals of different variables, none above its degree and
with no common factor; an equation is two of them. So one constraint spelt in two ways is seen to
be the same, and a clause is known for one. A product of literals becomes a variable.
"""

from dataclasses import dataclass

import numpy as np

from lexsat.arrays import Array, classes, first_equal
from lexsat.cnf.formula import Formula, literal_of, point_of
from lexsat.cnf.weighted import (
    Constraints,
    Monomials,
    WeightedFormula,
    row_sums,
    rows_where,
    starts_of,
)


@dataclass(frozen=True, eq=False)
class NormalForm:
    """Hard constraints on `variables` variables, and on one more for each row of `products`.

    In row i of `sums`, the `weights` of the true literals reach `degrees[i]`, which is above 1.
    """

    variables: int
    products: Formula
    clauses: Formula
    sums: Formula
    weights: Array
    degrees: Array

    @classmethod
    def of(cls, formula: WeightedFormula) -> "NormalForm":
        products, sums, weights, degrees = _linearised(formula.constraints, formula.variables)
        sums, weights, degrees = _split(sums, weights, degrees, formula.constraints.equal)
        sums, weights, degrees = _reduced(sums, weights, degrees)
        clauses = Formula(sums.variables, formula.literals, formula.starts)
        long = (degrees > 1) & ~_repeats(sums, weights, degrees)
        return cls(
            formula.variables,
            products,
            clauses.joined([rows_where(sums, degrees == 1)]),
            rows_where(sums, long),
            weights[long[owners(sums)]],
            degrees[long],
        )


def owners(rows: Formula) -> Array:
    """The row of each literal."""
    return np.arange(len(rows)).repeat(np.diff(rows.starts))


def normal_cost(cost: Monomials) -> tuple[Monomials, int]:
    """Different products, with weights that are positive on a lone literal, and a constant."""
    products, numbers = _distinct_products(cost.factors)
    weights = np.zeros(len(products) + 1, cost.coefficients.dtype)
    np.add.at(weights, numbers, cost.coefficients)
    weights, lengths = weights[:-1], np.diff(products.starts)
    lone = rows_where(products, lengths == 1).literals
    one_sum = Formula(products.variables, lone, np.array([0, len(lone)]))
    one_sum, lone_weights, [shift] = _merged(one_sum, weights[lengths == 1])
    units = Formula(products.variables, one_sum.literals, np.arange(len(lone_weights) + 1))
    long = (lengths > 1) & (weights != 0)
    factors = units.joined([rows_where(products, long)])
    constant = int(shift) + int(weights[lengths == 0].sum())
    return Monomials(np.append(lone_weights, weights[long]), factors), constant


def _first_alike(starts: Array, *columns: Array) -> Array:
    """For each row, the first that has the same entries in each of these flat arrays."""
    lengths = np.diff(starts)
    first = np.arange(len(lengths))
    for same in classes(lengths):
        places = starts[same, None] + np.arange(lengths[same[0]])
        first[same] = same[first_equal(np.hstack([column[places] for column in columns]))]
    return first


def _repeats(sums: Formula, weights: Array, degrees: Array) -> Array:
    """Which inequalities but clauses were there before. A repeat would set its literals apart."""
    repeats, long = np.zeros(len(sums), bool), degrees > 1
    numbers = np.stack([weights, degrees[owners(sums)]])[:, long[owners(sums)]]
    ranks = np.unique(numbers, return_inverse=True)[1].reshape(2, -1)
    rows = rows_where(sums, long)
    repeats[long] = _first_alike(rows.starts, rows.literals, *ranks) != np.arange(len(rows))
    return repeats


def _distinct_products(factors: Formula) -> tuple[Formula, Array]:
    """The products as different sets, and the number of each among them; -1 if it is always 0."""
    keys = np.sort(owners(factors) << 32 | point_of(factors.literals))
    keys = keys[np.diff(keys, prepend=-1) != 0]
    rows, points = keys >> 32, keys & 0xFFFFFFFF
    lengths = np.bincount(rows, minlength=len(factors))
    sets = Formula(factors.variables, literal_of(points).astype(np.int32), starts_of(lengths))
    first = _first_alike(sets.starts, points)
    first[rows[1:][keys[1:] ^ keys[:-1] == 1]] = -1
    is_first = first == np.arange(len(sets))
    return rows_where(sets, is_first), np.append(is_first.cumsum() - 1, -1)[first]


def _linearised(constraints: Constraints, variables: int) -> tuple[Formula, Formula, Array, Array]:
    """The products, and the constraints as sums of literals with their weights and degrees."""
    factors, weights = constraints.monomials.factors, constraints.monomials.coefficients
    is_lone = np.diff(factors.starts) == 1
    products, numbers = _distinct_products(rows_where(factors, ~is_lone))
    is_long = np.diff(products.starts) > 1  # x times x is x
    stand_ins = np.where(
        is_long, variables + is_long.cumsum(), products.literals[products.starts[:-1]]
    )
    literals = np.empty(len(factors), np.int32)
    literals[is_lone] = factors.literals[factors.starts[:-1][is_lone]]
    literals[~is_lone] = np.append(stand_ins, 0)[numbers]
    sums = Formula(variables + int(is_long.sum()), literals, constraints.starts)
    sums, weights, shifts = _merged(sums, np.where(literals != 0, weights, 0))
    return rows_where(products, is_long), sums, weights, constraints.bounds - shifts


def _merged(sums: Formula, weights: Array) -> tuple[Formula, Array, Array]:
    """Each sum as positive weights on different variables, plus a constant."""
    negated = sums.literals < 0
    shifts = row_sums(weights * negated, sums.starts)
    keys = owners(sums) << 32 | np.abs(sums.literals)
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    firsts = np.flatnonzero(np.diff(keys, prepend=-1))
    signed = row_sums(np.where(negated, -weights, weights)[order], np.append(firsts, len(keys)))
    keys, signed = keys[firsts][signed != 0], signed[signed != 0]
    starts = starts_of(np.bincount(keys >> 32, minlength=len(sums)))
    variables = (keys & 0xFFFFFFFF).astype(np.int32)
    merged = Formula(sums.variables, np.where(signed > 0, variables, -variables), starts)
    return merged, np.abs(signed), shifts + row_sums(np.minimum(signed, 0), starts)


def _split(
    sums: Formula, weights: Array, degrees: Array, equal: Array
) -> tuple[Formula, Array, Array]:
    """With the other half of each equation: the false literals weigh at least the rest."""
    halves = rows_where(sums, equal)
    rests = (row_sums(weights, sums.starts) - degrees)[equal]
    both = sums.joined([Formula(sums.variables, -halves.literals, halves.starts)])
    return both, np.append(weights, weights[equal[owners(sums)]]), np.append(degrees, rests)


def _reduced(sums: Formula, weights: Array, degrees: Array) -> tuple[Formula, Array, Array]:
    """Without what always holds, and with the empty clause for what never does."""
    impossible = row_sums(weights, sums.starts) < degrees
    needed = (degrees > 0) & ~impossible
    weights, sums, degrees = (
        weights[needed[owners(sums)]],
        rows_where(sums, needed),
        degrees[needed],
    )
    rows = owners(sums)
    degrees = degrees.astype(weights.dtype)
    weights = np.minimum(weights, degrees[rows])
    if len(sums):
        divisors = np.gcd.reduceat(weights, sums.starts[:-1])
        weights, degrees = weights // divisors[rows], -(-degrees // divisors)
    if impossible.any():
        sums, degrees = sums.joined([Formula.from_clauses([[]])]), np.append(degrees, 1)
    return sums, weights, degrees
