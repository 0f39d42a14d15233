"""Enumeration with blocking clauses, one cube at a time.

A cube is a run of nodes of the search tree, and gets a fresh solver, so that blocking clauses do
not pile up. A node that proves hard, or rich in models, is split in the same solver. When the
cube's budget is spent, its remaining nodes become two new cubes. Budgets count conflicts and
models, not seconds, so a run on one core is reproducible.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from lexsat.arrays import Array
from lexsat.cnf.solver import Solver
from lexsat.cnf.store import FALSE, TRUE, Cnf
from lexsat.search.evidence import Evidence, repeats_among
from lexsat.search.job import Job, Propagator, check, read_solutions
from lexsat.search.ledger import Ledger
from lexsat.symmetry.breaking.lex_leader import post_constraint
from lexsat.symmetry.breaking.trees import Node

_CONFLICTS_PER_BRANCH = 40
_LEVELS_TO_DOUBLE = 6
_MAX_BUDGET = 2**31 - 1
_NODE_MODELS = 200
_CUBE_CONFLICTS = 60_000
_CUBE_PROPAGATIONS = 200_000_000
_CUBE_MODELS = 1500
_CROWD = 200
_CUBE_NODES = 3000
_REPORTED_CONFLICTS = 10_000
_MAX_BATCH = 64
_BATCH_CONFLICTS = 1000
_USES_BEFORE_POSTING = 2
_MAX_LESSON_VARIABLES = 8000


@dataclass(frozen=True, eq=False)
class Cube:
    """`nodes` are in the order of the tree. `seen` has their solutions found so far.

    A cube is `crowded` if the one that it came from had many models.
    """

    nodes: tuple[Node, ...] = (Node(),)
    seen: Array | None = None
    crowded: bool = False


@dataclass(frozen=True, eq=False)
class Found:
    """A solution of each of some new orbits, with its key and the order of its stabiliser."""

    solutions: Array
    keys: list[bytes]
    stabilisers: list[int]
    evidence: tuple[Evidence, ...] = ()


class Visit:
    """Iterating searches a cube; afterwards `rest` has the cubes that are left of it.

    `effort` scales the cube's budget: less of it makes cubes for idle workers sooner. Without
    `share`, nobody waits for the cubes, and a solver that is only refuting keeps what it learned.
    """

    def __init__(
        self, job: Job, cube: Cube, ledger: Ledger, effort: float = 1, share: bool = True
    ) -> None:
        self._effort, self._share = effort, share
        # Glucose refutes faster, and MiniSat steps from model to model faster.
        self._solver = job.solver or ("minisat22" if cube.crowded else "glucose4")
        self._most_models = (
            _CUBE_MODELS if cube.crowded or job.solver else min(_CUBE_MODELS, _CROWD)
        )
        self._job, self._ledger, self._space = job, ledger, job.order.space
        self._stack = list(reversed(cube.nodes))
        self._seen = [] if cube.seen is None else [cube.seen]
        steps = zip(*(node.points for node in cube.nodes))
        self._shared = [step[0] for step in takewhile(lambda step: len(set(step)) == 1, steps)]
        self._models = self._nodes = 0
        self._waiting: list[Array] = []
        self._batch, self._due = 1, 0
        self._uses: Counter[int] = Counter()
        self._literals, cell_of = job.literals.copy(), self._space.cell_of
        self._literals[np.isin(cell_of, cell_of[self._shared])] = FALSE
        self._literals[self._shared] = TRUE
        self._variables = job.variables
        self._read = max(job.checker.variables, int(np.abs(job.literals).max(initial=0)))
        self.rest: list[Cube] = []
        self.conflicts = 0

    def __iter__(self) -> Iterator[Found]:
        job, tree = self._job, self._job.tree
        with ExitStack() as solvers:
            units = job.literals[self._shared, None].tolist()
            solver = solvers.enter_context(Solver(units + job.clauses, self._solver))
            for solutions in self._seen:
                solver.add_all((-job.literals[solutions]).tolist())
            propagator = Propagator(job.clauses if tree else [], job.literals)
            solvers.enter_context(propagator.solver)
            while self._stack and not self._is_spent(solver):
                node = self._stack.pop()
                if tree and not tree.is_settled(node):
                    self._nodes += 1
                    self._stack += reversed(tree.children(node, propagator))
                else:
                    yield from self._enumerate(solver, node)
                if solver.conflicts >= self._due or self._ledger.lessons is not None:
                    yield from self._admit(solver)
                if solver.conflicts >= self.conflicts + _REPORTED_CONFLICTS:
                    self.conflicts = solver.conflicts
                    yield Found(np.zeros((0, self._space.cells), job.dtype), [], [])
            yield from self._admit(solver)
            self.conflicts = solver.conflicts + propagator.failures
        nodes = self._stack[::-1]
        halves = [nodes[: len(nodes) // 2], nodes[len(nodes) // 2 :]]
        crowded = self._models >= _CROWD * self._effort
        self.rest = [Cube(tuple(half), self._seen_in(half), crowded) for half in halves if half]

    def _is_spent(self, solver: Solver) -> bool:
        shares = [self._models / self._most_models, self._nodes / _CUBE_NODES]
        if self._share:
            shares += solver.conflicts / _CUBE_CONFLICTS, solver.propagations / _CUBE_PROPAGATIONS
        return max(shares) >= self._effort

    def _enumerate(self, solver: Solver, node: Node) -> Iterator[Found]:
        """Find all solutions below a node, or put its children on the stack."""
        job = self._job
        assumptions = job.literals[list(node.points[len(self._shared) :])].tolist()
        cell_of = self._space.cell_of
        decided = np.zeros(self._space.cells, bool)
        decided[cell_of[list(node.points)]] = True
        open_points = job.order.points[~decided[cell_of[job.order.points]]]
        branches = open_points[cell_of[open_points] == cell_of[open_points[:1]]].tolist()
        literals = job.literals[open_points]
        columns, signs, denial = np.abs(literals) - 1, literals > 0, [-a for a in assumptions]
        last_model = self._models + _NODE_MODELS
        # Patience grows with depth, so that splitting on the wrong cells cannot go on for ever.
        patience = _CONFLICTS_PER_BRANCH * 2 ** min(len(node.points) / _LEVELS_TO_DOUBLE, 24)
        last_conflict = solver.conflicts + min(int(patience) * len(branches), _MAX_BUDGET)
        answer: bool | None = True
        while answer:
            budget = last_conflict - solver.conflicts
            spent = branches and (budget <= 0 or self._models >= last_model)
            answer = None if spent else solver.solve(assumptions, budget if branches else None)
            if answer:
                self._waiting.append(truth := np.array(solver.model(self._read), np.int32) > 0)
                solver.add_all([denial + (-literals[truth[columns] == signs]).tolist()])
                self._models += 1
            if len(self._waiting) >= self._batch:
                yield from self._admit(solver)
        if answer is None:
            self._stack += [Node((*node.points, point)) for point in reversed(branches)]

    def _admit(self, solver: Solver) -> Iterator[Found]:
        """Take in the waiting models. They wait across nodes only if nothing is to be learned."""
        if not self._waiting:
            return
        truth, self._waiting = np.array(self._waiting), []
        self._due = solver.conflicts + _BATCH_CONFLICTS
        job, lessons = self._job, self._ledger.lessons
        solutions = read_solutions(job.literals, self._space.cells, truth).astype(job.dtype)
        self._seen.append(solutions)
        known, rows = len(lessons or ()), np.flatnonzero(~self._screen(solver, solutions))
        keys = job.forms.keys(solutions[rows]) if len(rows) else []
        fresh = self._ledger.admit(solutions[rows], keys)
        if len(lessons or ()) > known:
            self._screen(solver, solutions[rows])
        wasteful = lessons is not None and 2 * len(fresh) < len(solutions)
        self._batch = max(1, self._batch // 2) if wasteful else min(_MAX_BATCH, 2 * self._batch)
        if job.certifying and (repeats := repeats_among(solutions[rows], fresh)):
            yield Found(solutions[:0], [], [], repeats)
        if fresh:
            check(job.checker, truth[rows[fresh]])
            new = solutions[rows[fresh]]
            yield Found(new, [keys[row] for row in fresh], job.forms.stabilisers(new))

    def _screen(self, solver: Solver, solutions: Array) -> Array:
        """Which solutions a lesson removes. The solver is told why, in one clause, and is given
        the lesson's whole constraint once it has needed that lesson a few times."""
        if not (lessons := self._ledger.lessons):
            return np.zeros(len(solutions), bool)
        chosen, literals = self._space.indicator(solutions), self._literals
        numbers, cnf = lessons.removing(chosen), Cnf(self._variables)
        for row in np.flatnonzero(numbers >= 0):
            self._uses[number := int(numbers[row])] += 1
            has_room = cnf.variables - self._job.variables < _MAX_LESSON_VARIABLES
            if self._uses[number] == _USES_BEFORE_POSTING and has_room:
                post_constraint(cnf, literals, self._job.order, lessons.elements[number])
            else:
                true, false = lessons.reason(number, chosen[row])
                cnf.add(*(-literals[true]).tolist(), *literals[false].tolist())
        solver.add_all(cnf.clauses)
        self._variables = cnf.variables
        return numbers >= 0

    def _seen_in(self, nodes: list[Node]) -> Array | None:
        if not self._seen:
            return None
        seen = np.concatenate(self._seen)
        inside = np.zeros(len(seen), bool)
        for node in nodes:
            points = list(node.points)
            inside |= (seen[:, self._space.cell_of[points]] == points).all(axis=1)
        return np.asarray(seen[inside])
