"""CPMpy models as sources, against CPMpy's own solver and its own evaluation."""

import doctest
import inspect
import subprocess
import sys
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from oracles import projected_models, run

import lexsat
from lexsat.api.sources import load
from lexsat.errors import InputError
from lexsat.formats.dimacs import parse_dimacs

cp = pytest.importorskip("cpmpy")
constraints, functions = cp.expressions.globalconstraints, cp.expressions.globalfunctions

x = cp.intvar(0, 3, shape=4, name="x")
y = cp.intvar(-1, 2, shape=3, name="y")
b = cp.boolvar(shape=3, name="b")
p, q = cp.intvar(-7, 7, name="p"), cp.intvar(-3, 3, name="q")
grid = cp.intvar(0, 1, shape=(3, 2), name="grid")
ARCS = [("a", 0, "a"), ("a", 1, "b"), ("b", 0, "a"), ("b", 2, "b"), ("b", 3, "c")]
LAYERS = [("r", 0, "m"), ("r", 1, "n"), ("m", 2, "t"), ("n", 0, "t"), ("n", 3, "t")]

CASES = {
    "AllDifferent": lambda: cp.AllDifferent(x[0], x[1] + 1, y[0], 2),
    "AllDifferentExceptN": lambda: cp.AllDifferentExceptN(x, [1, 3]),
    "AllDifferentExcept0": lambda: cp.AllDifferentExcept0(x),
    "AllEqual": lambda: cp.AllEqual(x[0], y[0], y[1]),
    "AllEqualExceptN": lambda: cp.AllEqualExceptN(x, 2),
    "Circuit": lambda: cp.Circuit(x),
    "Circuit out of range": lambda: cp.Circuit(y),
    "Inverse": lambda: cp.Inverse(x[:2], y[:2]),
    "Table": lambda: cp.Table(y, [[0, 1, 2], [-1, -1, 0], [9, 0, 0], [0, 1, 2]]),
    "Table of expressions": lambda: cp.Table([x[0] + y[0], ~b[0], x[0]], [[1, 0, 1], [2, 1, 3]]),
    "ShortTable": lambda: cp.ShortTable(y, [[0, "*", 2], ["*", "*", -1]]),
    "NegativeTable": lambda: cp.NegativeTable(y, [[0, 1, 2], [-1, -1, 0]]),
    "Regular": lambda: cp.Regular(x, ARCS, "a", ["a", "c"]),
    "MDD": lambda: constraints.MDD(x[:2], LAYERS),
    "IfThenElse": lambda: cp.IfThenElse(b[0], x[0] > 1, y[0] < 0),
    "InDomain": lambda: cp.InDomain(p + q, [-9, 0, 1, 4]),
    "Xor": lambda: cp.Xor([b[0], ~b[1], b[2], x[0] > 2, True]),
    "Cumulative": lambda: cp.Cumulative(x[:3], [1, 2, y[0]], demand=[1, 2, 1], capacity=2),
    "Cumulative with ends": lambda: cp.Cumulative(y[:2], [1, 2], x[:2], 1, 1),
    "CumulativeOptional": lambda: constraints.CumulativeOptional(
        x[:3], [2, 2, 1], demand=[1, 2, 2], capacity=3, is_present=b
    ),
    "Reservoir": lambda: constraints.Reservoir(x[:3], [2, -1, -2], -1, 1),
    "ReservoirOptional": lambda: constraints.ReservoirOptional(y, [2, -1, -2], -1, 1, b),
    "NoOverlap": lambda: cp.NoOverlap(x[:3], [1, 2, 1]),
    "NoOverlapOptional": lambda: constraints.NoOverlapOptional(x[:3], [1, 2, 2], is_present=b),
    "Precedence": lambda: cp.Precedence(x, [2, 0, 1]),
    "GlobalCardinalityCount": lambda: cp.GlobalCardinalityCount(x, [0, 2], [y[0], 1]),
    "closed counts": lambda: cp.GlobalCardinalityCount(x, [0, 2], [y[0], 2], closed=True),
    "Increasing": lambda: cp.Increasing(x),
    "Decreasing": lambda: cp.Decreasing(x),
    "IncreasingStrict": lambda: cp.IncreasingStrict(y),
    "DecreasingStrict": lambda: cp.DecreasingStrict(y),
    "LexLess": lambda: cp.LexLess(x[:2], y[:2]),
    "LexLessEq": lambda: cp.LexLessEq(x[:2], y[:2]),
    "LexChainLess": lambda: cp.LexChainLess(grid),
    "LexChainLessEq": lambda: cp.LexChainLessEq(grid),
    "Minimum": lambda: cp.min(y) == x[0],
    "Maximum": lambda: cp.max([y[0], y[1], 1]) > x[0],
    "Abs": lambda: abs(p - 1) == q,
    "Multiplication": lambda: p * q + b[0] * q < -2,
    "Division": lambda: p // q == y[0],
    "Division by a constant": lambda: p // -2 >= q,
    "Modulo": lambda: p % q == y[0],
    "Modulo differs": lambda: p % q != -1,
    "Power": lambda: q**3 > p,
    "Element": lambda: y[q] == x[0],
    "Element of constants": lambda: cp.Element([3, -1, 2], q) < p,
    "NDElement": lambda: grid[y[0], y[1]] == 1,
    "Count": lambda: cp.Count(y, x[0]) == 2,
    "Among": lambda: cp.Among(x, [0, 3]) == y[0],
    "NValue": lambda: cp.NValue(x) == y[0],
    "NValueExcept": lambda: cp.NValueExcept(x, 1) == 2,
    "weighted sum": lambda: cp.sum(np.array([2, -3, 1]) * y) - ~b[0] <= -x[0],
    "logic": lambda: (b[0] | ~b[1]).implies((x[0] > 1) & b[2]) != (y[0] == 0),
    "reified": lambda: b[0] == cp.AllDifferent(y),
    "partial in a count": lambda: cp.Count([x[0] // y[0], x[1]], 1) == 1,
    "partial in a global": lambda: cp.AllDifferent(x[0] // y[0], x[1]) | b[0],
    "partial in a decomposition": lambda: cp.Increasing(x[0] // y[0], x[1], y[1]),
    "partial and not chosen": lambda: cp.Element([x[0] // y[0], x[1]], y[1]) == 1,
}


def solutions(model):
    """Every solution, by name of variable."""
    listed = [found.solution for found in lexsat.enumerate(model, symmetry="none")]
    return {frozenset(_flat(solution)) for solution in listed}


def _flat(solution):
    for name, value in solution.items():
        for index, item in np.ndenumerate(np.array(value)):
            yield f"{name}[{','.join(map(str, index))}]" if index else name, int(item)


def by_evaluation(constraint):
    variables = cp.transformations.get_variables.get_variables(constraint)
    found = set()
    for values in product(*(range(v.lb, v.ub + 1) for v in variables)):
        for variable, value in zip(variables, values):
            variable._value = bool(value) if variable.is_bool() else value
        if cp.expressions.utils.argval(constraint):
            found.add(frozenset((v.name, value) for v, value in zip(variables, values)))
    return found


def test_every_global_has_a_case():
    bases = (constraints.GlobalConstraint, functions.GlobalFunction)
    members = [*inspect.getmembers(constraints), *inspect.getmembers(functions)]
    names = {
        n for n, c in members if inspect.isclass(c) and issubclass(c, bases) and c not in bases
    }
    assert names <= set(CASES)


@pytest.mark.parametrize("negated", [False, True])
@pytest.mark.parametrize("name", CASES)
def test_solutions_are_those_of_cpmpy(name, negated):
    def build():
        return ~CASES[name]() if negated else CASES[name]()

    expected = by_evaluation(build())
    assert expected
    assert solutions(cp.Model(build())) == expected
    assert lexsat.count(cp.Model(build())).solutions == len(expected)
    assert cp.Model(build()).solveAll(solver="ortools", num_workers=1) == len(expected)


def test_a_circuit_too_long_for_clauses():
    nodes = cp.intvar(0, 13, shape=14, name="next")
    near = [cp.InDomain(v, [(i + step) % 14 for step in (1, 2, -3)]) for i, v in enumerate(nodes)]
    model = cp.Model(cp.Circuit(nodes), near)
    assert lexsat.count(model).solutions == model.solveAll(solver="ortools", num_workers=1)


@pytest.mark.parametrize("negated", [False, True])
def test_a_long_word(negated):
    word = cp.intvar(0, 1, shape=150, name="word")
    at_most_one = cp.Regular(word, [(0, 0, 0), (0, 1, 1), (1, 0, 1)], 0, [0, 1])
    model = cp.Model(~at_most_one if negated else at_most_one, word[3:-3] == 0)
    assert lexsat.count(model).solutions == (2**6 - 7 if negated else 7)


def test_a_table_loses_only_rows_that_another_constraint_forbids():
    rows = [row for row in product(range(4), repeat=3) if sum(row) % 3]
    parts = [cp.Table(x[:3], rows), cp.Table(x[1:], rows), x[0] < x[1], x[2] // x[1] != x[3]]
    assert solutions(cp.Model(parts)) == by_evaluation(cp.all(parts))


class Even(constraints.GlobalConstraint):
    """Its name is that of a built-in, and its decomposition has a helper with many values."""

    def __init__(self, item):
        super().__init__("alldifferent", (item,))

    def decompose(self):
        half, rest, idle = cp.intvar(-9, 9), cp.boolvar(), cp.intvar(0, 5)
        return [~rest], [2 * half + rest == self.args[0], idle >= half - 9]


def test_helpers_neither_multiply_solutions_nor_show():
    assert solutions(cp.Model(Even(q))) == {frozenset({("q", v)}) for v in (-2, 0, 2)}
    assert lexsat.count(cp.Model(~Even(q))).solutions == 4
    assert lexsat.count(cp.Model(~Even(6 // q))).solutions == 3  # q is -2, 2, or 0


@pytest.mark.parametrize(
    ("constraint", "order"),
    [
        (cp.AllDifferent(x), 2 * 24 * 24),
        (cp.AllEqual(x), 24 * 24),
        (cp.NValue(x) == 2, 24 * 24),
        (cp.Circuit(cp.intvar(0, 5, shape=6)), 720),
    ],
)
def test_symmetry_stays_visible(constraint, order):
    assert lexsat.count(cp.Model(constraint)).group_order % order == 0


def queens(n):
    row = cp.intvar(0, n - 1, shape=n, name="row")
    return cp.Model([cp.AllDifferent(row + slope * np.arange(n)) for slope in (-1, 0, 1)])


def test_every_function_takes_a_cpmpy_model():
    model = queens(6)
    assert lexsat.detect(model).group_order == 8
    assert (lexsat.count(model).orbits, lexsat.count(model).solutions) == (1, 4)
    assert [found.orbit_size for found in lexsat.enumerate(model)] == [4]
    assert load(model).check(lexsat.solve(model).solution)
    assert lexsat.verify(model, method="lex-leader").survivors == 1


def test_names_and_arrays():
    square = cp.boolvar(shape=(2, 2), name="square")
    mixed = [cp.intvar(i, i, name=f"mixed[0][{i}]") for i in range(2)]
    model = cp.Model(square.T == [[1, 0], [1, 1]], cp.sum(mixed) == 1, x[2] == 3, True)
    assert lexsat.solve(model).solution == {
        "square": [[True, True], [False, True]],
        "mixed": [[0, 1]],
        "x[2]": 3,
    }
    assert lexsat.count(cp.Model(x[0] > 1, False)).solutions == 0
    assert lexsat.count(cp.Model(cp.any(cp.boolvar(shape=3)))).solutions == 7


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_objectives(sense):
    model = cp.Model(cp.AllDifferent(y), p != 7, **{sense: p // q + y[0] * 2 - cp.max(y)})
    assert model.solve(solver="ortools", num_workers=1)
    answer = lexsat.solve(model)
    assert (answer.status, answer.objective) == ("optimal", model.objective_value())


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        (cp.DirectConstraint("AddAutomaton", (x, 0, [0], [])), "AddAutomaton is not supported"),
        (constraints.GlobalConstraint("mystery", tuple(x)), "mystery is not supported"),
        (cp.intvar(0, 9, name="p") < p, "different domains are named p"),
    ],
)
def test_what_cannot_be_translated_is_named(constraint, message):
    with pytest.raises(InputError, match=message):
        lexsat.count(cp.Model(constraint))


def test_a_model_file_is_encoded(tmp_path):
    file = tmp_path / "queens.py"
    file.write_text(
        f"import cpmpy as cp, numpy as np\n{inspect.getsource(queens)}model = queens(8)"
    )
    assert (
        len(projected_models(parse_dimacs(run("encode", file, "--complete").stdout.encode(), "-")))
        == 12
    )


def test_a_missing_extra_says_how_to_install_it(tmp_path, monkeypatch):
    (file := tmp_path / "model.py").write_text("import cpmpy")
    monkeypatch.setitem(sys.modules, "cpmpy", None)
    with pytest.raises(InputError, match=r"pip install.*\[cpmpy\]"):
        load(file)


def test_other_sources_do_not_import_cpmpy():
    script = "import sys, lexsat; lexsat.count([[1, 2]]); sys.exit('cpmpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], timeout=200).returncode == 0


def test_the_manual_page_runs():
    page = Path(__file__).parents[2] / "docs" / "cpmpy.md"
    failed, attempted = doctest.testfile(str(page), module_relative=False)
    assert attempted and not failed
