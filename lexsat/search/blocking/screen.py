"""Gives one solver the learned symmetries that it turns out to need, and no others.

Every model is compared with its images under all of them, which is far cheaper than its canonical
form. So thousands of learned symmetries do not slow down a cube that needs fifty.
"""

from collections import Counter

import numpy as np

from lexsat.arrays import Array
from lexsat.breaking.lex_leader import post_constraint
from lexsat.cnf.solver import Solver
from lexsat.cnf.store import FALSE, TRUE, Cnf
from lexsat.search.blocking.job import BlockingJob
from lexsat.search.learned import LearnedSymmetries

_USES_BEFORE_POSTING = 2
"""A symmetry's whole constraint prunes more than one clause of it, and slows all propagation."""

_MAX_POSTED_VARIABLES = 8000
"""Each lengthens every model that is read. Past this, the solver gets single clauses alone."""


class Screen:
    """For a solver in which the points `fixed` hold, so that their cells are constants."""

    def __init__(
        self, job: BlockingJob, learned: LearnedSymmetries | None, solver: Solver, fixed: list[int]
    ) -> None:
        self._job, self._learned, self._solver = job, learned, solver
        self._uses: Counter[int] = Counter()
        self._variables = job.variables
        cell_of = job.space.cell_of
        self._literals = job.literals.copy()
        self._literals[np.isin(cell_of, cell_of[fixed])] = FALSE
        self._literals[fixed] = TRUE

    def removes(self, solutions: Array) -> Array:
        """Which solutions a learned symmetry removes. The solver is told why."""
        job, learned, literals = self._job, self._learned, self._literals
        if not learned:
            return np.zeros(len(solutions), bool)
        chosen = job.space.indicator(solutions)
        numbers, cnf = learned.removing(chosen), Cnf(self._variables)
        for row in np.flatnonzero(numbers >= 0):
            number = int(numbers[row])
            self._uses[number] += 1
            has_room = cnf.variables - job.variables < _MAX_POSTED_VARIABLES
            if self._uses[number] == _USES_BEFORE_POSTING and has_room:
                post_constraint(cnf, literals, job.order, learned.elements[number])
            else:
                true, false = learned.reason(number, chosen[row])
                cnf.add(*(-literals[true]).tolist(), *literals[false].tolist())
        self._solver.add_all(cnf.clauses)
        self._variables = cnf.variables
        return numbers >= 0
