"""Declared symmetry is checked before it is used: a false one would lose orbits in silence.

A claim is proved if it maps the constraints onto themselves. Otherwise a SAT solver looks for a
solution whose image is none. What it cannot settle within its budget stays a doubt, which is
reported, and tested on every solution that is found.
"""

from functools import cached_property

import numpy as np

from lexsat.arrays import Array
from lexsat.cnf.solver import Solver
from lexsat.encoders.encoding import Encoding
from lexsat.errors import SymmetryError, warn
from lexsat.symmetry.problem import Claim, Problem

_CONFLICTS = 50_000
_SAMPLES = 2000


class Doubts:
    """The claims that are neither proved nor refuted. Raises SymmetryError on a false one."""

    def __init__(self, problem: Problem, claims: list[Claim]) -> None:
        self._problem = problem
        self.claims = [claim for claim in problem.unproved(claims) if not self._is_proved(claim)]
        for label in dict.fromkeys(claim.label for claim in self.claims):
            warn(
                f"{label} could not be proved to be a symmetry; it is tested on the solutions "
                "found, and the result holds only if it is one"
            )

    def test(self, solutions: Array) -> None:
        for claim in self.claims:
            for solution in solutions:
                self._test(claim, solution)

    @cached_property
    def _encoding(self) -> Encoding:
        return self._problem.encode()

    @cached_property
    def _judge(self) -> Solver:
        return Solver(self._encoding.cnf.clauses)

    def _test(self, claim: Claim, solution: Array) -> None:
        image = np.sort(claim.permutation[solution])
        whole = len(np.unique(self._problem.space.cell_of[image])) == len(image)
        if not whole or not self._judge.solve(self._encoding.literals[image].tolist()):
            shown = (
                ", ".join(map(self._problem.point_name, s.tolist())) for s in (solution, image)
            )
            raise SymmetryError(
                f"{claim.label} is not a symmetry: it maps the solution {next(shown)} to "
                f"{next(shown)}, which is not a solution. Remove or correct the declaration"
            )

    def _is_proved(self, claim: Claim) -> bool:
        """Try the solutions that could be counterexamples: all of them, if nothing is known."""
        refutation = self._problem.refutation(claim.permutation)
        cnf, literals = refutation or (self._encoding.cnf, self._encoding.literals)
        with Solver(cnf.clauses) as solver:
            for _ in range(_SAMPLES):
                answer = solver.solve(conflicts=max(1, _CONFLICTS - solver.conflicts))
                if not answer:
                    return answer is False
                model = np.array(solver.model(cnf.variables), np.int64)
                solution = np.flatnonzero(model[np.abs(literals) - 1] == literals)
                self._test(claim, solution)
                solver.add_all([(-literals[solution]).tolist()])
        return False


def keeps_objective(problem: Problem, claim: Claim) -> bool:
    """Whether a claim is proved on a problem whose symmetries must keep its objective."""
    refutation = problem.refutation(claim.permutation)
    if refutation is None:
        return False
    with Solver(refutation[0].clauses) as solver:
        return solver.solve(conflicts=_CONFLICTS) is False
