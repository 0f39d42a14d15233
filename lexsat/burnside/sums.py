"""Independent variables under a few sums, as graphs with so many edges are: Pólya's weights.

A model counter is slow on the clauses of a long sum. So the model is taken without its sums, and if
nothing but blocks is left, each cycle of states weighs what it adds to them. The fixed solutions
are then coefficients of a product of polynomials, one for each cycle of blocks.
"""

import math
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.burnside.blocks import Blocks, least_of_cycles, split
from lexsat.burnside.pieces import clauses_of
from lexsat.encoders.encoding import Encoding
from lexsat.groups.group import Group
from lexsat.model.evaluate import Evaluator, Scopes
from lexsat.model.expressions import Expr, Var, terms_of
from lexsat.model.variables import cells_of
from lexsat.symmetry.model_problem import ModelProblem

_CELLS_PER_TERM = 4
"""A sum with fewer terms than that is left to the blocks, as the sum of a row should be."""

_MAX_SUMS, _MAX_COEFFICIENTS = 6, 100_000
"""Each sum is an axis of the polynomial, and each cycle of states costs a pass over it."""


@dataclass(frozen=True, eq=False)
class WeightedBlocks:
    """`weights` has a row for each point and a column for each sum, and is never negative."""

    blocks: Blocks
    weights: Array
    lows: list[int]
    highs: list[int]

    def lift(self, permutation: Array) -> Array:
        return self.blocks.lift(permutation)

    @cached_property
    def _of_states(self) -> Array:
        return np.vstack([self.weights[table].sum(axis=1) for table in self.blocks.tables])

    def fixed(self, element: Array) -> int:
        block_of, least = self.blocks.block_of, least_of_cycles(element)
        states, lengths = len(block_of), np.bincount(least, minlength=len(least))
        of_cycles = np.zeros_like(self._of_states)
        np.add.at(of_cycles, least[:states], self._of_states)
        leaders = np.flatnonzero((lengths[:states] > 0) & (lengths[:states] == lengths[block_of]))
        choices = classes(block_of[leaders])
        if len(choices) < np.count_nonzero(lengths[states:]):
            return 0
        polynomial = np.zeros([high + 1 for high in self.highs], object)
        polynomial.flat[0] = 1
        for same in choices:
            polynomial = _times(polynomial, of_cycles[leaders[same]].tolist())
        return int(polynomial[tuple(slice(low, None) for low in self.lows)].sum())


def _times(polynomial: Array, monomials: list[list[int]]) -> Array:
    """The product with a sum of monomials, without the powers that the array has no room for."""
    product = np.zeros_like(polynomial)
    for powers in monomials:
        kept = tuple(slice(max(0, size - power)) for size, power in zip(product.shape, powers))
        product[tuple(slice(power, None) for power in powers)] += polynomial[kept]
    return product


def weighted_blocks(problem: ModelProblem, group: Group) -> WeightedBlocks | None:
    """The whole problem in this form, if it has it."""
    cells = [cell for variable in problem.variables for cell in cells_of(variable)]
    scopes, numbers = Scopes(1), {cell: number for number, cell in enumerate(cells)}
    sums = dict.fromkeys(c for c in problem.model.constraints if _is_long_sum(c, scopes, numbers))
    if not 0 < len(sums) <= _MAX_SUMS:
        return None
    model = copy(problem.model)
    model.constraints = [constraint for constraint in model.constraints if constraint not in sums]
    relaxed, space = ModelProblem(model), problem.space
    if not np.array_equal(relaxed.space.starts, space.starts):  # values have been pruned
        return None
    encoding = relaxed.encode()
    [blocks, *others] = split(*clauses_of(encoding.cnf.clauses, encoding.literals), space, group)
    if others or not isinstance(blocks, Blocks):
        return None
    values = np.concatenate([_values(encoding, c, space.points_of(c)) for c in range(space.cells)])
    columns, lows, highs = [], [], []
    for constraint in sums:
        terms, least = terms_of(constraint.args[0])
        weights = np.zeros(space.points, np.int64)
        for coefficient, term in terms:
            [cell] = scopes[term] or ()
            points = space.points_of(numbers[cell])
            added = coefficient * _evaluated(term, cell, values[points])
            weights[points] += added - added.min()
            least += int(added.min())
        most = sum(np.maximum.reduceat(weights, space.starts[:-1]).tolist())
        columns.append(weights)
        lows.append(max(0, constraint.param[0] - least))
        highs.append(min(most, constraint.param[1] - least))
    if min(highs) < 0 or math.prod(high + 1 for high in highs) > _MAX_COEFFICIENTS:
        return None
    too_heavy = np.array(highs) + 1  # all such weights are alike, and these cannot overflow
    return WeightedBlocks(blocks, np.minimum(np.column_stack(columns), too_heavy), lows, highs)


def _is_long_sum(constraint: Expr, scopes: Scopes, cells: dict[Var, int]) -> bool:
    """Whether it bounds a sum of many terms, each a cell or a condition on one."""
    if constraint.op != "range":
        return False
    terms = [term for _, term in terms_of(constraint.args[0])[0]]
    return len(terms) > max(2, len(cells) // _CELLS_PER_TERM) and all(
        (isinstance(term, Var) or term.boolean) and (scope := scopes[term]) and scope[0] in cells
        for term in terms
    )


def _values(encoding: Encoding, cell: int, points: Array) -> list[int]:
    view = encoding.view(cell)
    value_of = dict(zip(view.direct.tolist(), view.values.tolist()))
    return [value_of[literal] for literal in encoding.literals[points].tolist()]


def _evaluated(term: Expr, cell: Var, values: Array) -> Array:
    return values if term is cell else Evaluator([term], [cell]).all_hold(values[:, None]) * 1
