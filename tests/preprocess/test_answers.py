"""The answer never changes, and every model of the output satisfies the input.

HYPOTHESIS_PROFILE=thorough runs 25 times as many formulas.
"""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from preprocess import families
from pysat.solvers import Minisat22

from lexsat import break_symmetry
from lexsat.cnf.formula import Formula
from lexsat.preprocess import parts, rounds, work

SOURCES = [families.closed_under_a_group, families.near_a_hard_family, families.with_one_orbit]


def model_of(clauses):
    with Minisat22() as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return set(solver.get_model()) if solver.solve() else None


def assert_same_answer(clauses, output):
    model = model_of(output)
    assert (model is None) == (model_of(clauses) is None), clauses
    if model is not None:
        assert all(model.intersection(clause) for clause in clauses), clauses
    return model is not None


def formulas(source, multiple):
    for seed in range(multiple * settings().max_examples):
        random = Random(f"{multiple} {seed}")
        yield families.shuffled(source(random), random)


@pytest.mark.parametrize("source", SOURCES)
def test_random_symmetric_formulas(source):
    answers, symmetric = [], 0
    for clauses in formulas(source, 5):
        broken = break_symmetry(clauses)
        answers.append(assert_same_answer(clauses, broken.formula.clauses()))
        symmetric += bool(broken.found)
    assert symmetric > len(answers) / 2
    assert sum(answers) > len(answers) / 4
    assert all(answers) == (source is families.with_one_orbit)


@pytest.mark.parametrize("source", SOURCES)
def test_with_guesses_in_place_of_a_search(source, monkeypatch):
    monkeypatch.setattr(parts, "_MAX_FOR_SEARCH", 0)
    for clauses in formulas(source, 2):
        assert_same_answer(clauses, break_symmetry(clauses).formula.clauses())


def test_the_budget_may_end_anywhere(monkeypatch):
    monkeypatch.setattr(work, "_WORK_PER_LITERAL", 0)
    random = Random(0)
    for clauses in formulas(families.near_a_hard_family, 3):
        monkeypatch.setattr(work, "_BASE_WORK", random.randrange(700_000))
        monkeypatch.setattr(work, "_SEARCH_WORK", random.randrange(700_000))
        assert_same_answer(clauses, break_symmetry(clauses).formula.clauses())


def test_the_caller_may_stop_after_any_step():
    for clauses in formulas(families.near_a_hard_family, 1):
        formula = Formula.from_clauses(clauses)
        for step in rounds.breaking_steps(formula):
            formula = formula.joined([step.added])
            assert_same_answer(clauses, formula.clauses())


@given(st.lists(st.lists(st.integers(-5, 5).filter(bool), max_size=4), max_size=12))
def test_repeats_tautologies_and_empty_clauses(clauses):
    output = break_symmetry(clauses).formula.clauses()
    assert output == [[]] or output[: len(clauses)] == clauses
    assert_same_answer(clauses, output)


@pytest.mark.parametrize(
    "clauses",
    [
        families.pigeonhole(20, 20),
        families.pigeonhole(21, 20)[1:],
        families.pigeonhole(21, 20)[:-1],
        families.pigeonhole(12, 12, onto=True, functional=True),
        [*families.pigeonhole(15, 15), [-1, -20]],
        families.channel(12, 12),
        families.colouring(49, families.queen_graph(7), 7),
        families.clique_colouring(10, 6, 6),
        families.tseitin(200, False, Random(0)),
        families.tseitin(20, True, Random(0))[1:],
        families.ramsey(3, 5, 13),
    ],
)
def test_satisfiable_neighbours_of_the_hard_families(clauses):
    clauses = families.shuffled(clauses, Random(1))
    assert assert_same_answer(clauses, break_symmetry(clauses).formula.clauses())
