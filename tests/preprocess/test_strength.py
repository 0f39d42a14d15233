"""The techniques do their work however a formula is numbered. Effort is counted in conflicts."""

from itertools import combinations, permutations
from random import Random

import numpy as np
import pytest
from preprocess import families
from pysat.solvers import Glucose4

from lexsat import break_symmetry
from lexsat.cnf.formula import Formula
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.clauses import Clauses
from lexsat.preprocess.clique import clique_by_clique, cliques_of_size, large_clique
from lexsat.preprocess.parity import fix_negated
from lexsat.preprocess.step import StepBuilder


def hidden_clique(vertices, size, random):
    """Its clique is not among the vertices of highest degree, where a greedy search looks."""
    pairs = combinations(range(size, vertices), 2)
    return [*combinations(range(size), 2), *(pair for pair in pairs if random.random() < 0.4)]


def flipped(clauses, variables):
    return {frozenset(-x if abs(x) in variables else x for x in clause) for clause in clauses}


def queens_by_name(queens, side):
    """Each of some interchangeable queens takes a square, and no two attack each other."""
    squares = side * side
    attacks = families.queen_graph(side) + [(square, square) for square in range(squares)]
    at = [list(range(q * squares + 1, (q + 1) * squares + 1)) for q in range(queens)]
    return at + [[-a[i], -b[j]] for a, b in permutations(at, 2) for i, j in attacks]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "clauses",
    [
        families.pigeonhole(26, 25),
        families.pigeonhole(16, 15, onto=True),
        families.pigeonhole(16, 15, onto=True, functional=True),
        families.channel(15, 17),
        families.colouring(80, hidden_clique(80, 13, Random(0)), 12),
        families.clique_colouring(12, 8, 7),
        families.tseitin(300, True, Random(0)),
        families.with_xors(families.pigeonhole(8, 7)),
        families.side_by_side(families.tseitin(30, False, Random(0)), families.pigeonhole(13, 12)),
    ],
)
def test_fixing_alone_refutes(clauses, seed):
    broken = break_symmetry(families.shuffled(clauses, Random(seed)))
    assert broken.refuted
    assert broken.formula.clauses() == [[]]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("clauses", "found"),
    [
        (families.ramsey(3, 5, 14), "14 interchangeable vertices"),
        (families.colouring(64, families.queen_graph(8), 8), "8 interchangeable rows"),
        (queens_by_name(8, 7), "8 interchangeable rows"),
        ([*families.pigeonhole(17, 16), [1, -20, 55]], "14 interchangeable rows"),
    ],
)
def test_the_rest_becomes_easy(clauses, found, seed):
    broken = break_symmetry(families.shuffled(clauses, Random(seed)))
    assert found in broken.found
    with Glucose4(bootstrap_with=broken.formula.clauses()) as solver:
        solver.conf_budget(20_000)
        assert solver.solve_limited() is False


def test_all_sign_flips_are_found_and_no_others():
    for seed in range(60):
        random = Random(seed)
        seeds = [[x * random.choice([1, -1]) for x in random.sample(range(1, 7), 4)] for _ in "abc"]
        sets = set(map(frozenset, seeds))
        for _ in range(random.randint(1, 3)):
            sets |= flipped(sets, random.sample(range(1, 7), random.randint(1, 4)))
        used = {abs(x) for clause in sets for x in clause}
        subsets = (subset for size in range(7) for subset in combinations(used, size))
        flips = sum(flipped(sets, subset) == sets for subset in subsets)
        clauses, budget = Clauses.of(Formula.from_clauses(map(list, sets))), Budget(10**9)
        fixed = fix_negated(clauses, clauses.stable_colours(budget), StepBuilder(6, False), budget)
        assert 2 ** len(fixed) == flips


def test_a_formula_without_symmetry_is_left_alone():
    random = Random(0)
    chosen = [random.sample(range(1, 101), 3) for _ in range(1200)]
    clauses = [[x * random.choice([1, -1]) for x in clause] for clause in chosen]
    broken = break_symmetry(clauses)
    assert broken.found == ()
    assert broken.formula.clauses() == clauses


def test_the_output_is_the_same_on_every_run():
    clauses = families.shuffled(families.ramsey(4, 4, 9), Random(0))
    assert break_symmetry(clauses).formula.clauses() == break_symmetry(clauses).formula.clauses()


def test_verification_agrees_with_sets_of_clauses():
    clauses = [[1, 2, 3], [-1, -2], [-2, -3], [-1, -3], [4, -4, 1], [3, 2, 1]]
    sets = {frozenset(clause) for clause in clauses if 4 not in clause}
    local, symmetries = Clauses.of(Formula.from_clauses(clauses)), 0
    literals = local.literals(np.arange(6)).tolist()
    for images in permutations(range(6)):
        image = {x: literals[point] for x, point in zip(literals, images)}
        expected = all(image[-x] == -image[x] for x in image) and sets == {
            frozenset(image[x] for x in clause) for clause in sets
        }
        assert local.has_symmetry(np.array(images)) == expected
        symmetries += expected
    assert symmetries == 6


@pytest.mark.parametrize("seed", range(10))
def test_cliques_against_exhaustive_search(seed):
    upper = np.triu(np.random.default_rng(seed).random((11, 11)) < 0.6, 1)
    adjacent = upper | upper.T
    subsets = (subset for size in range(1, 12) for subset in combinations(range(11), size))
    cliques = [c for c in subsets if all(adjacent[pair] for pair in combinations(c, 2))]
    largest = [clique for clique in cliques if len(clique) == len(cliques[-1])]
    assert tuple(sorted(large_clique(adjacent, 11, Budget(10**9)))) in largest
    triangles = [tuple(sorted(found)) for found in cliques_of_size(adjacent, 3, Budget(10**9))]
    assert sorted(triangles) == [clique for clique in cliques if len(clique) == 3]
    listed = clique_by_clique(adjacent, Budget(10**9)).tolist()
    assert sorted(listed) == list(range(11))
    assert tuple(sorted(listed[: len(largest[0])])) in largest
