"""Limits that only large inputs reach, lowered until small ones do."""

from itertools import product
from random import Random

import pytest
from preprocess import families
from pysat.solvers import Minisat22

import lexsat
from lexsat.symmetry.formula_problem import FormulaProblem


def satisfiable_formulas():
    """Most have a single orbit of models, which any excess of breaking loses."""
    for seed in range(12):
        random = Random(seed)
        yield families.shuffled(families.with_one_orbit(random), random)
    yield families.pigeonhole(5, 5)
    yield families.ramsey(3, 3, 5)
    yield families.tseitin(6, 0, Random(0))


def broken():
    return [lexsat.break_symmetry(each).formula.clauses() for each in satisfiable_formulas()]


@pytest.fixture(scope="module")
def usual():
    return broken()


@pytest.mark.parametrize(
    ("limit", "value"),
    [
        ("preprocess.cuts._MAX_TRANSVERSAL", 0),
        ("preprocess.lex._MAX_FOR_TOWER", 0),
        ("preprocess.lex._MAX_DENSE", 0),
        ("preprocess.orbitopal.MAX_VERTICES", 2),
        ("preprocess.parity._MAX_LENGTH", 2),
        ("preprocess.parity.MAX_UNKNOWNS", 2),
    ],
)
def test_break_past_a_limit_adds_other_clauses_and_keeps_a_model(monkeypatch, usual, limit, value):
    monkeypatch.setattr(f"lexsat.{limit}", value)
    limited = broken()
    assert limited != usual
    for clauses in limited:
        with Minisat22(clauses) as solver:
            assert solver.solve()


@pytest.mark.parametrize("limit", ["refinement.search._MAX_KEPT", "automorphisms._MAX_GENERATED"])
def test_detection_past_a_limit_gives_a_subgroup(monkeypatch, limit):
    problem = FormulaProblem(lexsat.load(families.pigeonhole(5, 4)))
    usual = problem.detect_some()
    assert usual.order == 120 * 24
    monkeypatch.setattr(f"lexsat.detection.{limit}", 0)
    limited = problem.detect_some()
    assert limited.generators.tolist() != usual.generators.tolist()
    assert limited.order > 1
    assert all(map(problem._drawing.graph.extends, limited.generators))


@pytest.mark.parametrize(("limit", "order"), [(4, 8), (2, 2)])
def test_a_subsumed_clause_hides_symmetry_only_past_the_limit(monkeypatch, limit, order):
    monkeypatch.setattr("lexsat.detection.drawing.builder._MAX_SUBSUMED", limit)
    model = lexsat.Model()
    a, b, c, d = model.bool_array("x", 4)
    model.add(a | b, c | d, a | b | c)
    counted = lexsat.count(model)
    solutions = sum((p or q) and (r or s) for p, q, r, s in product([0, 1], repeat=4))
    assert (counted.solutions, counted.group_order) == (solutions, order)
