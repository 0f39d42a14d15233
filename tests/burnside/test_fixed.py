"""Counts by Burnside's lemma, against exhaustive search, enumeration and published tables."""

import random
from itertools import combinations, product
from math import comb

import pytest
from oracles import orbits_of
from planted import STRUCTURES, plant
from pysat.formula import CNF

import lexsat
from lexsat import Count
from lexsat.burnside import blocks, counters, merged, series, sums
from lexsat.burnside.summation import Job


def by_burnside(source, **options):
    count = lexsat.count(source, strategy="burnside", **options)
    assert (count.strategy, count.finished) == ("burnside", True)
    return count


@pytest.mark.parametrize("name", STRUCTURES)
@pytest.mark.parametrize("seed", range(2))
def test_planted_groups_with_auxiliary_variables(name, seed, tmp_path, monkeypatch):
    rng = random.Random(f"{name}{seed}")
    monkeypatch.setattr(series, "_SMALL_ORDER", [1, 2000][seed])
    planted = plant(STRUCTURES[name], rng, rng.choice([1, 2]), (2, 3, 4), most=[40, 90][seed])
    file, options = planted.write(tmp_path)
    labels = planted.orbit_labels()
    count = by_burnside(file, **options)
    assert (count.orbits, count.solutions) == (len(set(labels) - {-1}), (labels >= 0).sum())


@pytest.mark.parametrize("seed", range(12))
def test_tables_lists_and_ganak_agree_with_exhaustive_search(seed, monkeypatch, capfd):
    rng = random.Random(seed)
    shown = rng.randrange(1, 9)
    clauses = [[rng.choice([v, -v]) for v in rng.sample(range(1, 9), 3)] for _ in range(5 * seed)]
    models = [
        m for m in product(*((v, -v) for v in range(1, 9))) if all({*m} & {*c} for c in clauses)
    ]
    cnf = CNF(from_clauses=[*clauses, [8, -8]])
    cnf.comments = [f"c p show {' '.join(map(str, range(1, shown + 1)))} 0"]
    for most, listed in [(18, 0), (0, 4000), (0, 0)]:
        monkeypatch.setattr(counters, "_MAX_LISTED", listed)
        monkeypatch.setattr(counters, "TABLE_VARIABLES", most)
        monkeypatch.setattr(merged, "TABLE_VARIABLES", most)
        assert by_burnside(cnf, symmetry="none").orbits == len({m[:shown] for m in models})
    assert capfd.readouterr().out == ""


SOURCES = """queens:1 queens:3 queens:6 graceful:K3 pigeonhole:3,4 pigeonhole:4,3 latin:3 golomb:4,6
graphs:1 graphs:6 ramsey:3,3,5 ramsey:3,3,6 matrices:3,5 study-groups:2+2,2x2,2 semigroups:3
groups:4 posets:4 tournaments:6 trees:5 regular:6,3 hadamard:2 hadamard:3 colouring:C5,3"""


@pytest.mark.parametrize("source", SOURCES.split())
def test_the_strategies_agree(source):
    assert by_burnside(source) == lexsat.count(source, strategy="enumerate")


def relation(n, rule):
    model = lexsat.Model()
    V = model.unlabelled("V", n)
    arc = model.digraph_var("arc", V)
    model.add(rule(arc[u, v], arc[v, u]) for u, v in V.subsets(2))
    return model


def functions(n):
    model = lexsat.Model()
    V = model.unlabelled("V", n)
    model.int_array("f", V, V)
    return model


def boolean_functions(n):
    model = lexsat.Model()
    f = model.bool_array("f", (2,) * n)
    for image in [f[::-1], *(f.swapaxes(0, axis) for axis in range(1, n))]:
        model.variable_symmetry(f, image)
    model.value_symmetry(lambda value: not value, among=f)
    return model


def bracelets(n):
    model = lexsat.Model()
    model.graph_symmetry(model.bool_array("x", n), [(i, (i + 1) % n) for i in range(n)])
    return model


def two_graphs(n):
    model, edges = lexsat.Model(), list(combinations(range(n), 2))
    x = model.bool_array("x", len(edges))
    for p in [[1, 0, *range(2, n)], [*range(1, n), 0]]:
        model.variable_symmetry(x, [x[edges.index(tuple(sorted((p[u], p[v]))))] for u, v in edges])
    model.value_symmetry(lambda value: not value, among=x[: n - 1])
    return model


@pytest.mark.parametrize(
    ("build", "orbits"),
    [
        (lambda: "graphs:20", 645490122795799841856164638490742749440),
        (lambda: "matrices:10,10", 105735224248507784),
        (lambda: "tournaments:12", 154108311168),
        (lambda: relation(10, lambda a, b: True), 341260431952972580352),
        (lambda: relation(8, lambda a, b: ~a | ~b), 575016219),  # oriented graphs
        (lambda: functions(16), 3799624),
        (lambda: boolean_functions(6), 200253952527184),
        (lambda: bracelets(60), 9607680019329456),
        (lambda: two_graphs(10), 33120),
    ],
)
def test_independent_variables_need_no_model_counter(build, orbits, monkeypatch):
    monkeypatch.setattr(merged, "count_models", None)
    assert by_burnside(build()).orbits == orbits


def test_blocks_with_too_many_states_go_to_a_counter(monkeypatch):
    monkeypatch.setattr(blocks, "_MAX_STATES", 3)
    monkeypatch.setattr(blocks.Blocks, "fixed", None)
    assert by_burnside(functions(5)).orbits == 47


def test_free_and_constrained_variables_under_one_group():
    """Triangle-free graphs with any of three colours at each vertex."""
    model = lexsat.Model()
    V = model.unlabelled("V", 6)
    edge = model.graph_var("edge", V)
    model.int_array("colour", V, range(3))
    model.add(~edge[u, v] | ~edge[v, w] | ~edge[u, w] for u, v, w in V.subsets(3))
    assert by_burnside(model) == lexsat.count(model, strategy="enumerate")


def test_a_symmetry_need_not_keep_blocks():
    """Only the first two of the interchangeable variables share a clause, which is redundant."""
    model = lexsat.Model()
    x = model.bool_array("x", 4)
    model.add([*x[:2], x[0] | x[1], x[2], x[3]])
    model.variable_symmetry(x, [*x[1:], x[0]])
    assert by_burnside(model) == Count(1, 1, 4, True)


def test_without_solutions_anything_is_a_symmetry():
    model = lexsat.Model()
    x, y = model.bool_array("x", 2), model.bool_array("y", 3)
    model.add([x[0], ~x[1], *(a != b for a, b in combinations(y, 2))])
    model.variable_symmetry(x, x[::-1])
    assert by_burnside(model) == Count(0, 0, 2, True)


@pytest.mark.parametrize("clauses", [[], [[]], [[1], [-1]], [[1, -1]], [[1, 1, 2]], [[2]]])
@pytest.mark.parametrize("symmetry", ["detected", "none"])
def test_odd_formulas_and_spare_variables(clauses, symmetry):
    cnf = CNF()
    cnf.clauses, cnf.nv = clauses, 5
    expected = lexsat.count(cnf, strategy="enumerate", symmetry=symmetry)
    assert by_burnside(cnf, symmetry=symmetry) == expected


@pytest.mark.parametrize("most", [9, 10], ids=["counter", "polynomial"])
def test_a_long_sum(most, monkeypatch):
    monkeypatch.setattr(sums, "_MAX_COEFFICIENTS", most)
    monkeypatch.setattr(*[(sums, "_times"), (merged, "count_models")][most == 10], None)
    model = lexsat.Model()
    x = model.bool_array("x", 23)
    model.add(lexsat.total(x) == 9)
    model.variable_symmetry(x, [*x[1:], x[0]])
    assert by_burnside(model) == Count(comb(23, 9) // 23, comb(23, 9), 23, True)


@pytest.mark.parametrize("seed", range(25))
def test_random_sums_on_a_ring(seed, monkeypatch):
    monkeypatch.setattr(merged, "count_models", None)
    rng, model = random.Random(seed), lexsat.Model()
    n, domain = rng.choice([4, 6]), rng.sample(range(-3, 5), 3)
    x = model.int_array("x", n, domain)
    model.variable_symmetry(x, [*x[1:], x[0]])
    v, w = rng.sample(domain, 2)
    middle = sum(rng.choices(domain, k=n))
    rules = [
        lambda y: sum(y) == middle,
        lambda y: sum(-2 * a for a in y) <= -2 * middle,
        lambda y: sum(a == v for a in y) == 2,
        lambda y: sum(3 * (a != w) - a for a in y) >= n - middle,
    ]
    chosen = rng.sample(rules, rng.choice([1, 2]))
    chosen += [lambda y, i=i: y[i] != y[i + n // 2] for i in range(n // 2 * (seed % 2))]
    model.add(rule(x) for rule in chosen)
    solutions = [y for y in product(domain, repeat=n) if all(rule(y) for rule in chosen)]
    count = by_burnside(model)
    assert count.solutions == len(solutions)
    assert count.orbits == len(orbits_of(solutions, [lambda y: y[1:] + y[:1]]))


def test_graphs_and_sets_of_one_size(monkeypatch):
    monkeypatch.setattr(merged, "count_models", None)
    model = lexsat.Model()
    edge = model.graph_var("edge", V := model.unlabelled("V", 10))
    model.add(lexsat.total(edge[pair] for pair in V.subsets(2)) == 20)
    assert by_burnside(model).orbits == 1061159  # nauty's geng
    model = lexsat.Model()
    chosen = model.set_var("chosen", V := model.unlabelled("V", 12))
    model.add(lexsat.total(chosen.contains(v) for v in V) <= 3)
    assert by_burnside(model).solutions == sum(comb(12, k) for k in range(4))


def test_a_sum_that_the_order_does_not_divide_is_a_fault(monkeypatch):
    fixed = Job.fixed
    monkeypatch.setattr(Job, "fixed", lambda job, member: fixed(job, member) + (member.size == 1))
    with pytest.raises(RuntimeError, match="does not divide"):
        by_burnside("graphs:5")
