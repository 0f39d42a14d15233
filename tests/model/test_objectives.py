"""Weighted sums and optima, against dynamic programming and exhaustive search."""

import random
from itertools import combinations, product
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Minisat22

import lexsat
from lexsat.cnf.store import FALSE, TRUE, Cnf
from lexsat.cnf.views import IntView
from lexsat.encoders.diagrams import Diagram
from lexsat.encoders.relaxation import as_sum, linear_relaxation
from lexsat.encoders.sums import outline
from lexsat.model.demotion import Demotion
from lexsat.symmetry.model_problem import ModelProblem

small_domains = st.lists(st.integers(-6, 9), min_size=1, max_size=4, unique=True).map(sorted)
weighted = st.lists(st.tuples(st.integers(-40, 40).filter(bool), small_domains), max_size=4)


def each_assignment(cnf, terms):
    """The sum, the literals that say so, and a solver; TRUE is a variable of its own."""
    directs = [view.direct.tolist() for _, view in terms]
    true = cnf.variable()

    def plain(literal):
        return {TRUE: true, FALSE: -true}.get(literal, literal)

    with Minisat22(bootstrap_with=[*cnf.clauses, [true]]) as solver:
        for choice in product(*(range(view.size) for _, view in terms)):
            value = sum(c * view.domain[i] for (c, view), i in zip(terms, choice))
            given = [plain(direct[i]) for direct, i in zip(directs, choice)]
            yield value, lambda literal, given=given: solver.solve([*given, plain(literal)])


@given(weighted, st.lists(st.integers(-150, 150), max_size=4), st.booleans(), st.booleans())
def test_diagrams_with_shared_nodes(spec, bounds, on_bits, exact):
    cnf = Cnf()
    terms = [(c, IntView(cnf, domain)) for c, domain in spec]
    diagram = Diagram(cnf, terms, on_bits=on_bits, exact=exact)
    literals = [diagram.at_least(bound) for bound in bounds]
    for value, possible in each_assignment(cnf, terms):
        for bound, literal in zip(bounds, literals):
            assert possible(literal) == (value >= bound)
            assert not exact or possible(-literal) == (value < bound)


@given(weighted, st.integers(-2, 400))
def test_an_outline_excludes_no_sum_within_its_slack(spec, slack):
    cnf = Cnf()
    terms = [(c, IntView(cnf, domain)) for c, domain in spec]
    with patch("lexsat.encoders.sums._GRADES", 3):
        literal = outline(cnf, terms, slack)
    most = sum(max(c * v for v in domain) for c, domain in spec)
    assert all(can(literal) for value, can in each_assignment(cnf, terms) if most - value <= slack)


def test_a_weighted_sum_propagates():
    model, weights = lexsat.Model(), list(range(11, 41))
    model.add(lexsat.total(model.bool_array("x", 30) * weights) <= 100)
    encoding = ModelProblem(model).encode()
    taken = encoding.literals[1::2].tolist()
    with Minisat22(bootstrap_with=encoding.cnf.clauses) as solver:
        _, implied = solver.propagate(taken[-2:])
    assert [w for w, literal in zip(weights, taken) if -literal in implied] == list(range(22, 39))


def knapsack(items, heaviest, kind, copies=1):
    rng = random.Random(f"{items} {heaviest} {kind}")
    weights = [rng.randint(1, heaviest) for _ in range(items)]
    values = [w + heaviest // 10 if kind == "alike" else rng.randint(1, heaviest) for w in weights]
    best = np.zeros(sum(weights) * copies // 2 + 1, np.int64)
    for weight, value in list(zip(weights, values)) * copies:
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    model = lexsat.Model()
    x = model.int_array("x", items, range(copies + 1))
    model.add(lexsat.total(x * weights) <= len(best) - 1)
    return model, lexsat.total(x * values), best[-1]


@pytest.mark.parametrize(
    "shape",
    [(30, 100, "free"), (30, 100, "alike"), (30, 10**5, "free"), (100, 100, "free")],
    ids=str,
)
def test_knapsacks(shape):
    model, value, best = knapsack(*shape)
    model.maximize(value)
    answer = lexsat.solve(model)
    assert (answer.status, answer.objective) == ("optimal", best)


@pytest.mark.parametrize("solver", ["glucose4", "kissat404", "lingeling"])
def test_an_objective_with_a_variable_of_its_own(solver):
    model, value, best = knapsack(12, 50, "free", copies=3)
    model.add((profit := model.int_var("profit", range(5000), decision=False)) == value)
    model.maximize(profit)
    assert lexsat.solve(model, solver=solver).objective == best


def test_the_linear_bound_is_the_greedy_one():
    model = lexsat.Model()
    x = model.int_array("x", 3, range(5))
    model.add(lexsat.total(x * [30, 50, 70]) <= 240)
    model.maximize(lexsat.total(x * [600, 750, 701]))
    encoding = ModelProblem(model, optimising=True).encode()
    relaxation = linear_relaxation(encoding.cnf, *as_sum(encoding.cnf, encoding.cost))
    assert relaxation.least == -4200  # 4 of the first and 2.4 of the second


SEARCHES = {
    "usual": {},
    "impatient": {"optimise.descent._CONFLICTS": 1, "optimise.descent._CALL_CONFLICTS": 0},
    "cores": {"encoders.simplex._MAX_WORK": 0, "encoders.linear._MAX_ORDER_CLAUSES": -1},
    "no cores": {"optimise.cores._MAX_STEPS": 0, "encoders.sums._GRADES": 2},
    "short cores": {"optimise.cores._MAX_CORE": 2, "encoders.simplex._MAX_WORK": 0},
    "adders": {
        "encoders.linear._MAX_ORDER_CLAUSES": -1,
        "encoders.sums._SMALL_EDGES": 0,
        "encoders.sums._EDGES_A_BIT": 0,
        "encoders.sums._GRADES": 2,
    },
}


@pytest.mark.parametrize("search", SEARCHES)
def test_random_integer_programs(search, monkeypatch):
    for name, value in SEARCHES[search].items():
        monkeypatch.setattr(f"lexsat.{name}", value)
    for seed in range(20):
        rng, model = random.Random(f"{search} {seed}"), lexsat.Model()
        domains = [rng.choice([(0, 1), (0, 1), (-1, 1), (0, 1, 2), (-2, 1, 5)]) for _ in range(9)]
        x = np.array([model.int_var(f"x{i}", domain) for i, domain in enumerate(domains)])
        grid = np.array(list(product(*domains)))
        spot = rng.choice(grid)
        for _ in range(rng.randint(0, 4)):
            row = [rng.choice([0, rng.randint(-30, 60)]) for _ in x]
            low, high = (spot @ row + sign * rng.choice([0, 9, 999]) for sign in (-1, 1))
            model.add(lexsat.total(x * row) >= low, lexsat.total(x * row) <= high)
            grid = grid[(low <= grid @ row) & (grid @ row <= high)]
        for i, j in rng.sample(list(combinations(range(9), 2)), rng.randint(0, 8)):
            model.add((x[i] == 1) | (x[j] == 1))
            grid = grid[(grid[:, i] == 1) | (grid[:, j] == 1)]
        prices = [rng.randint(-20, 90) for _ in x]
        model.minimize(lexsat.total(x * prices) + 7)
        expected = (grid @ prices).min() + 7 if len(grid) else None
        assert lexsat.solve(model, symmetry="none").objective == expected, seed


@pytest.mark.parametrize("maximize", [False, True])
def test_values_that_follow_weights_of_either_sign(maximize):
    grid = np.array(list(product((0, 1), repeat=11)))
    for seed in range(15):
        rng, model = random.Random(seed), lexsat.Model()
        x = model.bool_array("x", 11)
        weights = np.array([rng.randint(1, 90) * rng.choice([1, 1, -1]) for _ in x])
        values, sign = weights + 20 * np.sign(weights), 1 if maximize else -1
        bound = int(rng.choice(grid) @ weights)
        model.add(sign * lexsat.total(x * weights) <= sign * bound)
        (model.maximize if maximize else model.minimize)(lexsat.total(x * values))
        best = sign * (sign * grid @ values)[sign * grid @ weights <= sign * bound].max()
        assert lexsat.solve(model, symmetry="none").objective == best, seed


def test_a_vertex_cover_of_many_odd_cycles():
    """Neither bisection nor the linear bound gets anywhere here; cores do."""
    model = lexsat.Model()
    cover = model.bool_array("cover", (30, 5))
    model.add(cover | np.roll(cover, 1, axis=1))
    model.minimize(cover.sum())
    assert lexsat.solve(model, symmetry="none").objective == 90


def test_work_is_shared_evenly():
    model, hours = lexsat.Model(), [*range(10, 26)]
    worker = model.int_array("worker", len(hours), range(4))
    model.minimize(lexsat.maximum(lexsat.total((worker == w) * hours) for w in range(4)))
    assert lexsat.solve(model, symmetry="none").objective == sum(hours) // 4


@pytest.mark.parametrize(("size", "demoted"), [(1024, False), (1025, True)])
def test_wide_decisions_become_helpers_unless_declared(size, demoted):
    model = lexsat.Model()
    x, y = model.int_array("x", 2, range(size)), model.int_array("y", 2, range(size))
    model.interchangeable(y)
    model.graph_var("g", 2)
    colour, s = model.enum_var("colour", ["red", "blue"]), model.set_var("s", "ab")
    model.add(x[0] * x[1] == 1001, x[0] < x[1], x[0] > 11, y == 5, colour != "red", s == {"b"})
    demotion = Demotion.of(model)
    assert (demotion is not None) == demoted
    if demotion:
        assert [cell.name for cell in demotion.model.cells if not cell.decision] == ["x", "x"]
        assert lexsat.count(demotion.model).solutions == 2
        solution = demotion.solution([5, 5, 1, 1, 0, 1, 13, 77])
        assert solution == {
            "x": [13, 77],
            "y": [5, 5],
            "g": [[False, True], [True, False]],
            "colour": "blue",
            "s": ["b"],
        }
        assert model.check(solution)


@pytest.mark.parametrize("horizon", [1024, 1025, 500_000])
def test_a_schedule_on_any_horizon(horizon):
    model, lengths = lexsat.Model(), [70, 210, 130]
    start = model.int_array("start", 3, range(horizon))
    end = start + lengths
    model.add((end[i] <= start[j]) | (end[j] <= start[i]) for i, j in combinations(range(3), 2))
    model.minimize(end.sum())
    answer = lexsat.solve(model)
    assert (answer.objective, answer.solution) == (680, {"start": [0, 200, 70]})
