"""One solution, or ever better ones, by incremental SAT."""

from collections.abc import Iterator
from contextlib import ExitStack

import numpy as np

from lexsat.arrays import Array
from lexsat.cnf.solver import Solver
from lexsat.cnf.views import IntView
from lexsat.encoders.encoding import Reader
from lexsat.search.job import Propagator, check, read_solutions
from lexsat.symmetry.breaking.choose import Breaking
from lexsat.symmetry.breaking.trees import Node


def improving_solutions(breaking: Breaking, solver_name: str) -> Iterator[tuple[Array, int | None]]:
    """Solutions with their costs. The last is optimal; without a cost it is the only one.

    The bound is tightened in doubling steps, and in single ones again after a step too far.
    """
    encoding, tree = breaking.setting.encoding, breaking.tree
    cnf, cost, cells = encoding.cnf, encoding.cost, breaking.setting.problem.space.cells
    with ExitStack() as stack:
        solver = stack.enter_context(Solver(cnf.clauses, solver_name))
        propagator = Propagator(cnf.clauses if tree else [], encoding.literals)
        stack.enter_context(propagator.solver)
        given = len(cnf.clauses)

        def below(cost: IntView, bound: int, *, for_good: bool) -> int:
            nonlocal given
            literal = cnf.variable()
            cnf.add(-literal, -cost.at_least(bound))
            if for_good:
                cnf.add(literal)
            for each in (solver, propagator.solver) if tree else (solver,):
                each.add_all(cnf.clauses[given:])
            given = len(cnf.clauses)
            return literal

        nodes = [Node()]
        while nodes:
            node = nodes.pop()
            if tree and not tree.is_settled(node):
                nodes += reversed(tree.children(node, propagator))
                continue
            decisions, step = encoding.literals[list(node.points)].tolist(), 1
            hope: list[int] = []
            while (found := solver.solve(decisions + hope)) or hope:
                if not found:
                    hope, step = [], 1
                    continue
                truth = np.array([solver.model(cnf.variables)], np.int32) > 0
                check(encoding.checker, truth)
                [solution] = read_solutions(encoding.literals, cells, truth)
                if cost is None:
                    yield solution, None
                    return
                value = int(Reader([cost])(truth)[0, 0])
                yield solution, value
                below(cost, value, for_good=True)
                hope = [below(cost, value - step + 1, for_good=False)] if step > 1 else []
                step *= 2
