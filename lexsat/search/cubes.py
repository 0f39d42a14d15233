"""Enumeration with blocking clauses, one cube at a time.

A cube is a run of nodes of the search tree, and gets a fresh solver, so that blocking clauses do
not pile up. A node that proves hard, or rich in models, is split in the same solver. When the
cube's budget is spent, its remaining nodes become two new cubes. Budgets count conflicts and
models, not seconds, so a run on one core is reproducible.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from lexsat.arrays import Array
from lexsat.cnf.solver import Solver
from lexsat.cnf.store import FALSE, TRUE, Cnf
from lexsat.search.job import Job, Propagator, check, read_solutions
from lexsat.search.ledger import Ledger
from lexsat.symmetry.breaking.lex_leader import post_constraint
from lexsat.symmetry.breaking.trees import Node

_NODE_CONFLICTS = 700
_NODE_MODELS = 250
_CUBE_CONFLICTS = 60_000
_CUBE_PROPAGATIONS = 200_000_000
_CUBE_MODELS = 1500
_CUBE_NODES = 3000
_MAX_BATCH = 64


@dataclass(frozen=True, eq=False)
class Cube:
    """`nodes` are in the order of the tree. `seen` has their solutions found so far."""

    nodes: tuple[Node, ...] = (Node(),)
    seen: Array | None = None


@dataclass(frozen=True, eq=False)
class Found:
    """A solution of each of some new orbits, with its key and the order of its stabiliser."""

    solutions: Array
    keys: list[bytes]
    stabilisers: list[int]


class Visit:
    """Iterating searches a cube; afterwards `rest` has the cubes that are left of it.

    `effort` scales the cube's budget: less of it makes cubes for idle workers sooner.
    """

    def __init__(self, job: Job, cube: Cube, ledger: Ledger, effort: float = 1) -> None:
        self._effort = effort
        self._job, self._ledger, self._space = job, ledger, job.order.space
        self._stack = list(reversed(cube.nodes))
        self._seen = [] if cube.seen is None else [cube.seen]
        steps = zip(*(node.points for node in cube.nodes))
        self._shared = [step[0] for step in takewhile(lambda step: len(set(step)) == 1, steps)]
        self._models = self._nodes = 0
        self._batch = 1
        self._posted: set[int] = set()
        self._variables = job.variables
        self._read = max(job.checker.variables, int(np.abs(job.literals).max(initial=0)))
        self.rest: list[Cube] = []
        self.conflicts = 0

    def __iter__(self) -> Iterator[Found]:
        job, tree = self._job, self._job.tree
        with ExitStack() as solvers:
            units = job.literals[self._shared, None].tolist()
            solver = solvers.enter_context(Solver(units + job.clauses, job.solver))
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
            self.conflicts = solver.conflicts + propagator.failures
        nodes = self._stack[::-1]
        halves = [nodes[: len(nodes) // 2], nodes[len(nodes) // 2 :]]
        self.rest = [Cube(tuple(half), self._seen_in(half)) for half in halves if half]

    def _is_spent(self, solver: Solver) -> bool:
        shares = [
            self._models / _CUBE_MODELS,
            self._nodes / _CUBE_NODES,
            solver.conflicts / _CUBE_CONFLICTS,
            solver.propagations / _CUBE_PROPAGATIONS,
        ]
        return max(shares) >= self._effort

    def _enumerate(self, solver: Solver, node: Node) -> Iterator[Found]:
        """Find all solutions below a node, or put its children on the stack."""
        job = self._job
        assumptions = job.literals[list(node.points[len(self._shared) :])].tolist()
        is_leaf = len(node.points) == self._space.cells
        open_points = np.flatnonzero(
            ~np.isin(self._space.cell_of, self._space.cell_of[list(node.points)])
        )
        literals = job.literals[open_points]
        columns, signs, denial = np.abs(literals) - 1, literals > 0, [-a for a in assumptions]
        last_model, last_conflict = self._models + _NODE_MODELS, solver.conflicts + _NODE_CONFLICTS
        answer: bool | None = True
        while answer:
            batch: list[Array] = []
            while answer and len(batch) < self._batch:
                budget = last_conflict - solver.conflicts
                spent = not is_leaf and (budget <= 0 or self._models >= last_model)
                answer = None if spent else solver.solve(assumptions, None if is_leaf else budget)
                if answer:
                    batch.append(truth := np.array(solver.model(self._read), np.int32) > 0)
                    solver.add_all([denial + (-literals[truth[columns] == signs]).tolist()])
                    self._models += 1
            if batch:
                yield from self._admit(solver, np.array(batch))
        if answer is None:
            first = open_points[np.argmin(job.order.rank[open_points])]
            points = self._space.points_of(self._space.cell_of[first]).tolist()
            points.sort(key=job.order.rank.__getitem__, reverse=True)
            self._stack += [Node((*node.points, point)) for point in points]

    def _admit(self, solver: Solver, truth: Array) -> Iterator[Found]:
        job, lessons = self._job, self._ledger.lessons
        solutions = read_solutions(job.literals, self._space.cells, truth)
        self._seen.append(solutions := solutions.astype(job.dtype))
        needed: set[int] = set()
        if lessons:
            numbers = lessons.removing(self._space.indicator(solutions))
            needed.update(numbers[numbers >= 0].tolist())
            solutions, truth = solutions[numbers < 0], truth[numbers < 0]
        keys = job.forms.keys(solutions) if len(solutions) else []
        fresh, learned = self._ledger.admit(solutions, keys)
        self._post(solver, sorted((needed | learned) - self._posted))
        wasteful = lessons is not None and 2 * len(fresh) < len(self._seen[-1])
        self._batch = max(1, self._batch // 2) if wasteful else min(_MAX_BATCH, 2 * self._batch)
        if fresh:
            check(job.checker, truth[fresh])
            new = solutions[fresh]
            yield Found(new, [keys[row] for row in fresh], job.forms.stabilisers(new))

    def _post(self, solver: Solver, numbers: list[int]) -> None:
        if not numbers:
            return
        assert self._ledger.lessons is not None
        literals, cell_of = self._job.literals.copy(), self._space.cell_of
        literals[np.isin(cell_of, cell_of[self._shared])] = FALSE
        literals[self._shared] = TRUE
        cnf = Cnf(self._variables)
        for element in self._ledger.lessons.elements[numbers]:
            post_constraint(cnf, literals, self._job.order, element)
        solver.add_all(cnf.clauses)
        self._variables = cnf.variables
        self._posted.update(numbers)

    def _seen_in(self, nodes: list[Node]) -> Array | None:
        if not self._seen:
            return None
        seen = np.concatenate(self._seen)
        inside = np.zeros(len(seen), bool)
        for node in nodes:
            points = list(node.points)
            inside |= (seen[:, self._space.cell_of[points]] == points).all(axis=1)
        return np.asarray(seen[inside])
