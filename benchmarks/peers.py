"""Queens and graceful graphs as a user of CP-SAT or MiniZinc would write them.

Run as a script, this is the CP-SAT program. Both peers print a line of dashes for each solution.
"""

import json
import sys
from pathlib import Path

Pairs = list[tuple[int, int]]

QUEENS = """include "alldifferent.mzn";
array[1..n] of var 1..n: q;
constraint alldifferent(q);
constraint alldifferent([q[i] + i | i in 1..n]);
constraint alldifferent([q[i] - i | i in 1..n]);
solve :: int_search(q, first_fail, indomain_min) satisfy;
"""
GRACEFUL = """include "alldifferent.mzn";
array[1..n] of var 0..length(u): x;
constraint alldifferent(x);
constraint alldifferent([abs(x[u[e]] - x[v[e]]) | e in index_set(u)]);
constraint forall(o in index_set(smaller))(x[smaller[o]] < x[larger[o]]);
solve :: int_search(x, input_order, indomain_min) satisfy;
"""


def puget_orderings(source: str) -> tuple[Pairs, Pairs, int]:
    """A graceful source's edges, its orderings and the order of the group that they break."""
    if not source.startswith("graceful"):
        return [], [], 1
    from lexsat.api.options import Settings
    from lexsat.api.setup import set_up
    from lexsat.breaking.puget import on_variables, orderings

    setup = set_up(source, Settings())
    group = on_variables(setup.breaking(Settings(method="none")).setting)
    return list(setup.appearances[0].graph.edges), list(orderings(group)), group.order


def _size(source: str, edges: Pairs) -> int:
    return max(map(max, edges)) + 1 if edges else int(source.partition(":")[2])


def gecode_command(source: str, edges: Pairs, orderings: Pairs, folder: Path) -> list[str]:
    text = f"int: n = {_size(source, edges)};\n"
    for name, column in zip(["u", "v", "smaller", "larger"], [*zip(*edges), *zip(*orderings)]):
        text += f"array[int] of int: {name} = {[vertex + 1 for vertex in column]};\n"
    (folder / "model.mzn").write_text(text + (GRACEFUL if edges else QUEENS))
    return ["minizinc", "--solver", "gecode", "--all-solutions", str(folder / "model.mzn")]


def cp_sat_command(source: str, edges: Pairs, orderings: Pairs, _: Path) -> list[str]:
    return [sys.executable, __file__, json.dumps([_size(source, edges), edges, orderings])]


def cp_sat(size: int, edges: Pairs, orderings: Pairs) -> None:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x = [model.new_int_var(0, len(edges) or size - 1, "") for _ in range(size)]
    model.add_all_different(x)
    if edges:
        differences = [model.new_int_var(1, len(edges), "") for _ in edges]
        for difference, (u, v) in zip(differences, edges):
            model.add_abs_equality(difference, x[u] - x[v])
        model.add_all_different(differences)
    else:
        for sign in (1, -1):
            model.add_all_different(x[row] + sign * row for row in range(size))
    for smaller, larger in orderings:
        model.add(x[smaller] < x[larger])

    class Printer(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            print("----------")

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.solve(model, Printer())


if __name__ == "__main__":
    cp_sat(*json.loads(sys.argv[1]))
