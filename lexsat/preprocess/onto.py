"""A clique with as many vertices as there are colours uses every colour.

Fixing can give its colours to one such clique only. For each of the others a solver would have to
refute pigeonhole formulas to learn this, so it is stated outright, as modellers do for a
permutation. The clauses follow from the formula and remove no model. They have no short proof by
substitution, and are left out of a run that writes one.
"""

from itertools import islice

from lexsat.arrays import Array
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.clauses import Clauses
from lexsat.preprocess.clique import cliques_of_size
from lexsat.preprocess.step import StepBuilder


def add_onto_clauses(
    clauses: Clauses, matrix: Array, adjacent: Array, step: StepBuilder, budget: Budget
) -> None:
    """Each column of `matrix` is a clause, and adjacent ones are never true in the same row."""
    height, width = matrix.shape
    if width > height:
        with budget.share(4) as share:
            for clique in islice(cliques_of_size(adjacent, height, share), width):
                step.cnf.add_rows(clauses.literals(matrix[:, clique]))
