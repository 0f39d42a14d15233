"""Symmetries of parity constraints: a search for the variables, and linear algebra for the signs.

Refinement cannot tell the literals of a variable apart if it is only in parity constraints, so a
search tree tries every combination of their signs. Here it is shown the constraints without those
signs. Gaussian elimination then completes each permutation that it finds with the flips that make
it a symmetry, and gives the symmetries that do nothing but flip.

A permutation takes each constraint to the scope of another, with the right or the wrong parity.
Flipping a variable changes the parity of each constraint that has it. So the flips that mend a
permutation are the solutions of a linear system, with an equation for each constraint.
"""

from dataclasses import dataclass

import numpy as np

from lexsat.arrays import Array, first_equal, mix, sorted_rows
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.clauses import Clauses
from lexsat.detection.refinement.gf2 import MAX_UNKNOWNS, eliminate, solved_for

_MIN_VARIABLES = 24
"""With fewer, trying the signs is quicker than setting up the equations."""


@dataclass(frozen=True, eq=False)
class Xors:
    """`unsigned` has one clause with all the literals of each constraint on a `blind` variable.

    A variable is blind if it is in parity constraints alone and its two literals have one colour.
    `samples` has a clause of each such constraint, by length. In `colours` no blind variable can
    be negated.
    """

    clauses: Clauses
    unsigned: Clauses
    colours: Array
    blind: Array
    samples: list[Array]

    @classmethod
    def of(cls, clauses: Clauses, colours: Array, budget: Budget) -> "Xors | None":
        """None if too few variables are in parity constraints alone."""
        blind = (colours[::2] == colours[1::2]) & (clauses.occurrences[::2] > 0)
        if np.count_nonzero(blind) < _MIN_VARIABLES:
            return None
        budget.spend(clauses.size, 2)
        constraints = [_constraint_of(block) for block in clauses.blocks]
        for block, firsts in zip(clauses.blocks, constraints):
            blind[block[firsts < 0] >> 1] = False
        if not _MIN_VARIABLES <= np.count_nonzero(blind) <= MAX_UNKNOWNS:
            return None
        unsigned, samples = _without_signs(clauses, constraints, blind)
        colours = colours.copy()
        colours[::2][blind] = mix(colours[::2][blind])
        return cls(clauses, unsigned, colours, np.flatnonzero(blind), samples)

    def signed(
        self, permutations: list[Array], budget: Budget, *, flips: bool
    ) -> tuple[list[Array], list[Array]] | None:
        """The symmetries of `unsigned` that some signs complete, and a basis of the `flips`.

        The systems differ only in their right sides, so one elimination solves them all: bit i of
        an equation is its right side for permutation i, and the unknowns come above those.
        """
        count = len(permutations)
        if (pivots := eliminate(self._equations(permutations, budget), budget)) is None:
            return None
        unsolvable = 0  # the right sides that are 1 in an equation with no unknown left
        for top in range(count):
            unsolvable |= pivots.pop(top, 0)
        solvable = [i for i in range(count) if not unsolvable >> i & 1]
        unknowns = range(count, count + len(self.blind))
        free = [bit for bit in unknowns if bit not in pivots] if flips else []
        negations = self._negations(pivots, count, solvable, free)
        completed = [permutations[i][negation] for i, negation in zip(solvable, negations)]
        budget.spend(self.clauses.test_work, len(completed))
        return list(filter(self.clauses.has_symmetry, completed)), list(negations[len(solvable) :])

    def _equations(self, permutations: list[Array], budget: Budget) -> list[int]:
        count, equations = len(permutations), []
        bit = {variable: count + place for place, variable in enumerate(self.blind.tolist())}
        for sample in self.samples:
            sides = np.zeros((len(sample), count), bool)
            for side, permutation in zip(sides.T, permutations):
                side[:] = _wrong_parity(sample, permutation)
            budget.spend(sample.size * 10, 1 + count)
            for scope, packed in zip((sample >> 1).tolist(), np.packbits(sides, 1, "little")):
                unknowns = sum(1 << bit[variable] for variable in scope if variable in bit)
                equations.append(unknowns | int.from_bytes(packed.tobytes(), "little"))
        return equations

    def _negations(
        self, pivots: dict[int, int], count: int, sides: list[int], free: list[int]
    ) -> Array:
        """For each of these right sides, and then for each of these free unknowns, the solution in
        which it is the only one of them that is 1, as a permutation of the points."""
        bits, degree = sides + free, self.unsigned.degree
        row_of = np.full(count + len(self.blind), -1)  # all other bits write to a spare last row
        row_of[bits] = np.arange(len(bits))
        flipped = np.zeros((len(bits) + 1, degree // 2), np.int32)
        flipped[row_of[free], self.blind[np.array(free, np.intp) - count]] = 1
        if bits:
            for top, terms in solved_for(pivots):
                flipped[row_of[terms], self.blind[top - count]] = 1
        negations: Array = np.arange(degree, dtype=np.int32) ^ flipped[:-1].repeat(2, axis=1)
        return negations


def _constraint_of(block: Array) -> Array:
    """For each clause, the first of the parity constraint that is all its scope has, or -1.

    On k variables, that is 2**(k - 1) clauses whose numbers of positive literals have one parity.
    """
    count, length = block.shape
    if length < 2 or count.bit_length() < length:
        return np.full(count, -1)
    firsts, is_odd = first_equal(block >> 1), block.sum(axis=1) & 1
    sizes, odd_clauses = np.bincount(firsts), np.bincount(firsts, is_odd)
    has_one_parity = (odd_clauses == 0) | (odd_clauses == sizes)
    is_constraint = has_one_parity & (sizes == 2 ** (length - 1))
    return np.where(is_constraint[firsts], firsts, -1)


def _without_signs(
    clauses: Clauses, constraints: list[Array], blind: Array
) -> tuple[Clauses, list[Array]]:
    """The `unsigned` clauses and the `samples` of `Xors`."""
    by_length: dict[int, list[Array]] = {}
    samples = []
    for block, firsts in zip(clauses.blocks, constraints):
        replaced = blind[block >> 1].any(axis=1)
        by_length.setdefault(block.shape[1], []).append(block[~replaced])
        is_first = firsts == np.arange(len(block))
        if len(sample := block[replaced & is_first]):
            samples.append(sample)
            both_signs = sorted_rows(np.hstack([sample, sample ^ 1]))
            by_length.setdefault(both_signs.shape[1], []).append(both_signs)
    blocks = [np.vstack(by_length[length]) for length in sorted(by_length)]
    return Clauses([block for block in blocks if len(block)], clauses.names), samples


def _wrong_parity(sample: Array, permutation: Array) -> Array:
    """For each constraint, 1 if its image and the constraint on that scope differ in parity."""
    images = sorted_rows(permutation[sample])
    both = np.vstack([sample, images])
    on_same_scope = both[first_equal(both >> 1)[len(sample) :]]
    wrong: Array = (images.sum(axis=1) + on_same_scope.sum(axis=1)) & 1
    return wrong
