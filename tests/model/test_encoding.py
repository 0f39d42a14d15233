"""Every constraint's encoding against exhaustive search."""

import random
from contextlib import ExitStack
from itertools import combinations, product
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import frozen, projected_models
from pysat.solvers import Minisat22
from random_models import (
    COMPARISONS,
    INTEGER_OPS,
    Undefined,
    build,
    conditions,
    domains,
    holds,
    integers,
    make_model,
    value_of,
)

import lexsat
from lexsat.cnf.store import TRUE, Cnf
from lexsat.cnf.views import IntView
from lexsat.model.expressions import condition

# What is small by default is made to take the routes of what is large.
ROUTES = {
    "small": {},
    "sparse": {
        "encoders.encoder._MAX_SMALL_TERM": 1,
        "encoders.functions._MAX_SPREAD": 0,
        "cnf.views.MAX_PAIRWISE": 2,
    },
    "wide": {"encoders.linear._MAX_ORDER_CLAUSES": -1, "encoders.functions._MAX_TABLE": 0},
    "bits": {
        "encoders.linear._MAX_ORDER_CLAUSES": -1,
        "encoders.functions._MAX_TABLE": 0,
        "cnf.views.MAX_LISTED": 2,
        "cnf.views.MAX_PAIRWISE": 2,
        "encoders.linear._MAX_TWO_SIDED_COUNT": 0,
        "encoders.encoder._MAX_SMALL_TERM": 1,
        "encoders.distinct._VALUES_A_PAIR": 0,
        "encoders.functions._MAX_EXTREME": 0,
        "encoders.sums._SMALL_EDGES": 0,
        "encoders.sums._EDGES_A_BIT": 0,
        "encoders.sums._SPARE_EDGES": 0,
    },
}


@pytest.fixture(params=ROUTES)
def route(request):
    with ExitStack() as stack:
        for name, value in ROUTES[request.param].items():
            stack.enter_context(patch(f"lexsat.{name}", value))
        yield


def listed(model):
    return sorted(frozen(orbit.solution) for orbit in lexsat.enumerate(model, symmetry="none"))


some_domains = st.lists(domains, min_size=1, max_size=4)


@settings(max_examples=2 * settings.default.max_examples)
@given(some_domains, st.lists(conditions(2), min_size=1, max_size=2), st.integers(0, 2))
def test_nested_constraints_have_exactly_their_solutions(route, domains, specs, helpers):
    model, _, expected = make_model(domains, specs, min(helpers, len(domains)))
    assert listed(model) == sorted(expected)


@settings(max_examples=2 * settings.default.max_examples)
@given(some_domains, conditions(1), st.booleans())
def test_each_constraint_and_its_negation(route, domains, spec, negated):
    model, _, expected = make_model(domains, [("not", spec) if negated else spec])
    assert listed(model) == sorted(expected)


@pytest.mark.parametrize("op", INTEGER_OPS)
def test_each_function_on_signed_values(route, op):
    spec = ("eq", (op, ("var", 0), ("var", 1)), ("var", 2))
    model, _, expected = make_model([range(-6, 8), range(-3, 5), range(-25, 30)], [spec])
    assert listed(model) == sorted(expected)


@pytest.mark.parametrize("op", COMPARISONS)
@pytest.mark.parametrize("reified", [False, True])
def test_sums_and_counts_of_many_terms(route, op, reified):
    rng = random.Random(op)
    for weights in ([1] * 6, [2, -2, 2, 2, -2, 2], [rng.randint(-9, 9) for _ in range(6)]):
        for bound in range(-1, 7):
            terms = [(weight, ("var", i)) for i, weight in enumerate(weights)]
            spec = (op, ("total", terms), ("const", bound))
            spec = ("iff", spec, ("eq", ("var", 0), ("var", 1))) if reified else spec
            model, _, expected = make_model(["bool"] * 6, [spec])
            assert listed(model) == sorted(expected)


@given(some_domains, conditions(2))
def test_check_agrees_with_plain_python(domains, spec):
    model, xs, _ = make_model(domains, [spec])
    for values in product(*(x.domain for x in xs)):
        assert model.check({x.name: v for x, v in zip(xs, values)}) == holds(spec, values)


@given(some_domains, conditions(1), integers(2), st.booleans())
def test_optimum(route, domains, spec, cost, maximize):
    model, xs, solutions = make_model(domains, [spec])
    (model.maximize if maximize else model.minimize)(build(cost, xs))
    costs = {}
    for solution in solutions:
        try:
            costs[solution] = value_of(cost, solution)
        except Undefined:
            continue
    answer = lexsat.solve(model)
    assert answer.objective == (max if maximize else min)(costs.values(), default=None)
    assert answer.status == ("optimal" if costs else "unsatisfiable")
    assert not costs or costs[frozen(answer.solution)] == answer.objective


@pytest.mark.parametrize("domain", [[5], [-2, 7], range(-3, 8), [-4, 0, 1, 9, 30], range(40)])
@pytest.mark.parametrize("views", ["direct order bits", "order bits direct", "bits order direct"])
def test_the_three_views_agree_in_any_order_of_building(domain, views):
    view = IntView(cnf := Cnf(), domain)
    for name in views.split():
        getattr(view, name)
    found = set()
    with Minisat22(bootstrap_with=[*cnf.clauses, [cnf.variable()]]) as solver:
        for model in solver.enum_models():
            true = {*model, TRUE}
            [value] = [v for v, lit in zip(domain, view.direct) if lit in true]
            assert [lit in true for lit in view.order[:-1]] == [value >= v for v in domain]
            assert sum(1 << i for i, b in enumerate(view.bits) if b in true) == value - domain[0]
            found.add(value)
    assert found == set(domain)


@given(st.lists(st.sampled_from(list(combinations(range(4), 2))), unique=True), st.integers(2, 6))
def test_the_dual_view_of_edge_labels(edges, size):
    differences = [("abs", ("sub", ("var", u), ("var", v))) for u, v in edges]
    specs = [("distinct", [("var", i) for i in range(4)]), ("distinct", differences)]
    model, _, expected = make_model([range(size)] * 4, specs)
    assert listed(model) == sorted(expected)


@given(st.lists(st.lists(st.integers(-2, 2), min_size=4, max_size=4), min_size=4, max_size=7))
def test_dependent_equations_change_nothing(route, rows):
    rows = [*rows[:2], *([a + k * b for a, b in zip(*rows[:2])] for k in (1, 2)), *rows[6:]]
    sums = [("total", [(c, ("var", i)) for i, c in enumerate(row[:3])]) for row in rows]
    specs = [("eq", total, ("const", row[3])) for total, row in zip(sums, rows)]
    model, _, expected = make_model([range(-2, 3)] * 3, specs)
    assert listed(model) == sorted(expected)


def test_long_at_most_one():
    model = lexsat.Model()
    model.add(model.bool_array("b", 70).sum() <= 1)
    assert len(projected_models(lexsat.encode(model, symmetry="none").formula)) == 71


def test_helpers_with_huge_domains():
    model = lexsat.Model()
    x, y = model.int_array("x", 2, range(-40, 41))
    product_ = model.int_var("product", range(-(10**12), 10**12), decision=False)
    model.add(product_ == x * y * 10**6, product_ // 10**6 == 36)
    assert listed(model) == sorted(((a, 36 // a),) for a in range(-36, 37) if a and 36 % a == 0)


def test_set_operations():
    subsets = [set(s) for n in range(4) for s in combinations("abc", n)]
    cases = [
        (lambda s, t: (s & t).size == 1, lambda s, t: len(s & t) == 1),
        (lambda s, t: (s | t) == {"a", "c"}, lambda s, t: s | t == {"a", "c"}),
        (lambda s, t: (s - t).size > t.size, lambda s, t: len(s - t) > len(t)),
        (lambda s, t: (s <= t) & (s != t), lambda s, t: s < t),
        (lambda s, t: (s >= {"b"}) ^ t.contains("z"), lambda s, t: "b" in s),
        (lambda s, t: ({"a", "z"} - s) <= t, lambda s, t: False),
        (lambda s, t: lexsat.all_different(s, t), lambda s, t: s != t),
    ]
    for constraint, meaning in cases:
        model = lexsat.Model()
        model.add(constraint(*model.set_array("s", 2, "abc")))
        pairs = [(s, t) for s in subsets for t in subsets if meaning(s, t)]
        assert listed(model) == sorted(((tuple(sorted(s)), tuple(sorted(t))),) for s, t in pairs)


def test_labels():
    model = lexsat.Model()
    first = model.enum_var("first", ["red", "green", ("sky", "blue")])
    second = model.enum_var("second", ["green", "black", "red"])
    price = {"red": 1, "green": 5, ("sky", "blue"): 2}
    model.add(first != second, first.map(price) < 5, second.is_in(["red", "black"]))
    model.add(~lexsat.table([first, second], [[("sky", "blue"), "black"]]))
    assert {frozen(o.solution) for o in lexsat.enumerate(model, symmetry="none")} == {
        ("red", "black"),
        (("sky", "blue"), "red"),
    }


def test_an_operation_without_a_meaning_or_an_encoding_is_named():
    model = lexsat.Model()
    model.add(condition("runs", tuple(model.bool_array("x", 6)), 0))
    with pytest.raises(NotImplementedError, match="runs has no meaning"):
        model.check({"x": [False] * 6})
    with pytest.raises(NotImplementedError, match="runs has no encoding"):
        lexsat.encode(model, symmetry="none")
