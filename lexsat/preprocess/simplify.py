"""Unit propagation and pure literals (Davis and Putnam, 1960), a whole wave at a time.

Both keep every symmetry and uncover more. Each value is written out as a unit clause, so a model
of the output needs no repair. A wave visits only the clauses of its own literals.
"""

import numpy as np

from lexsat.arrays import Array
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.clauses import Clauses
from lexsat.groups.permutation import distinct, slices
from lexsat.preprocess.step import StepBuilder


def simplify(clauses: Clauses, fixed: Array, step: StepBuilder, budget: Budget) -> Clauses | None:
    """What is left when the points `fixed` hold, or None if that refutes the formula."""
    if clauses.blocks and clauses.blocks[0].shape[1] == 0:
        return None
    units = clauses.points[: np.count_nonzero(clauses.lengths == 1)]
    wave = distinct(np.append(fixed, units))
    if not len(wave) and clauses.occurrences.all():
        return clauses
    if (true := _propagate(clauses, wave, step, budget)) is None:
        return None
    return clauses.reduced(true)


def _propagate(clauses: Clauses, wave: Array, step: StepBuilder, budget: Budget) -> Array | None:
    """The mask of true points, or None on a conflict. Units past the budget stay as clauses."""
    budget.spend(len(clauses.points), 8)
    state = _Propagation(clauses)
    while True:
        wave = state.assign(wave)
        if state.refuted:
            return None
        budget.spend(0, 6)
        if not budget or not (len(wave) or len(wave := state.pure())):
            return state.true
        step.fix(clauses, wave)


class _Propagation:
    def __init__(self, clauses: Clauses) -> None:
        self.clauses = clauses
        self.true = np.zeros(clauses.degree, bool)
        self.refuted = False
        self._satisfied = np.zeros(len(clauses), bool)
        self._open = clauses.lengths.copy()  # by clause: the literals that are not false
        self._uses = clauses.occurrences.copy()  # by point: the clauses not yet satisfied
        self._newly_satisfied: list[Array] = []
        self._unused = np.flatnonzero(self._uses == 0)

    def assign(self, wave: Array) -> Array:
        """Make distinct points true, and give those that this forces."""
        self.true[wave] = True
        holders = self.clauses.holding(wave)
        holders = holders[~self._satisfied[holders]]
        self._satisfied[holders] = True
        self._newly_satisfied.append(holders)
        shortened = self.clauses.holding(wave ^ 1)
        np.subtract.at(self._open, shortened, 1)
        short = shortened[(self._open[shortened] < 2) & ~self._satisfied[shortened]]
        self.refuted = bool(self.true[wave ^ 1].any() or not self._open[short].all())
        points = slices(self.clauses.points, self.clauses.starts, distinct(short))
        return distinct(points[~self.true[points ^ 1]])

    def pure(self) -> Array:
        """The points whose negation is left in no clause."""
        satisfied = distinct(np.concatenate(self._newly_satisfied))
        points = slices(self.clauses.points, self.clauses.starts, satisfied)
        np.subtract.at(self._uses, points, 1)
        pure = distinct(np.append(self._unused, points[self._uses[points] == 0])) ^ 1
        self._newly_satisfied, self._unused = [], pure[:0]
        unassigned: Array = pure[(self._uses[pure] > 0) & ~self.true[pure ^ 1]]
        return unassigned
