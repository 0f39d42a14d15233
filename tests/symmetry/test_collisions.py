"""No answer depends on a hash: with one that always collides, or often, they stay the same."""

import sys
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lexsat
from lexsat import arrays
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.clauses import Clauses
from lexsat.detection.refinement.search import Search
from lexsat.groups.canonical import GraphForms, ListedForms
from lexsat.groups.group import Group
from lexsat.groups.permutation import Swap
from lexsat.groups.space import Space
from lexsat.symmetry.formula_problem import FormulaProblem
from lexsat.symmetry.model_problem import ModelProblem

MIX = arrays.mix


@pytest.fixture(params=[0, 3, 2**64 - 1], ids=["always", "often", "never"])
def collisions(request, monkeypatch):
    for name, module in list(sys.modules.items()):
        if name.startswith("lexsat.") and "tower" not in name and vars(module).get("mix") is MIX:
            monkeypatch.setattr(module, "mix", lambda v: MIX(v) & np.uint64(request.param))
    return request.param


@given(width=st.integers(0, 6), data=st.data())
def test_rows_are_compared_in_full(collisions, width, data):
    listed = data.draw(st.lists(st.tuples(*[st.integers(-1, 1)] * width), max_size=12))
    rows = np.array(listed, np.int32).reshape(len(listed), width)
    assert arrays.first_equal(rows).tolist() == list(map(listed.index, listed))
    assert list(map(tuple, arrays.distinct_rows(rows).tolist())) == list(dict.fromkeys(listed))
    assert arrays.sorted_rows(rows).tolist() == list(map(sorted, listed))
    assert arrays.any_in_row(rows > 0).tolist() == [1 in row for row in listed]


@given(st.lists(st.lists(st.sampled_from([-3, -2, -1, 1, 2, 3]), max_size=6), max_size=8))
def test_clauses_as_sets(clauses):
    blocks = lexsat.load(clauses).clause_sets()
    found = [[(p // 2 + 1) * (p % 2 * 2 - 1) for p in row] for b in blocks for row in b.tolist()]
    expected = {frozenset(c) for c in clauses if not any(-x in c for x in c)}
    assert sorted(map(sorted, found)) == sorted(map(sorted, expected))


def test_only_symmetries_of_a_formula_are_proved(collisions):
    clauses = [[1, 2, 3], [3, 4, 5], [-1, -2], [-4, -5], [1, 2, 4, 5]]
    problem, sets = FormulaProblem(lexsat.load(clauses)), set(map(frozenset, clauses))
    for images in permutations(range(1, 6)):
        image = {s * v: s * w for v, w in enumerate(images, 1) for s in (1, -1)}
        kept = {frozenset(map(image.get, clause)) for clause in sets} == sets
        assert (not problem.unproved([problem.claim("it", image)])) == kept


def test_only_symmetries_of_a_model_are_proved(collisions):
    for images in permutations(range(4)):
        model = lexsat.Model()
        x = model.int_array("x", 4, range(20))
        model.add(x[0] * x[1] + x[2] * x[3] == 12)
        model.variable_symmetry(x, x[list(images)])
        problem = ModelProblem(model)
        assert (not problem.unproved(problem.claims())) == ({*images[:2]} in ({0, 1}, {2, 3}))


@pytest.mark.parametrize("route", ["listed", "graph"])
def test_canonical_forms_of_bit_strings(collisions, route):
    space = Space.boolean(4)
    moves = [(2 * np.array(p)[:, None] + [0, 1]).ravel() for p in ([1, 0, 2, 3], [1, 2, 3, 0])]
    group = Group.generated_by(moves, 8)
    forms = ListedForms(group.elements)
    if route == "graph":
        forms = GraphForms(group.own_graph, group, space)
    bits = np.array(list(product([0, 1], repeat=4)))
    solutions, weights = bits + 2 * np.arange(4), bits.sum(axis=1).tolist()
    keys = forms.keys(solutions)
    assert list(map(keys.index, keys)) == list(map(weights.index, weights))
    assert forms.stabilisers(solutions) == [[24, 6, 4, 6, 24][weight] for weight in weights]
    for source, weight in zip(solutions, weights):
        element = forms.transporter(source, target := solutions[weights.index(weight)])
        assert sorted(element[source]) == list(target)
        assert element.tolist() in group.elements.tolist()


@pytest.mark.parametrize("by_splits", [False, True])
def test_a_search_that_finishes_has_the_true_order(collisions, monkeypatch, by_splits):
    if by_splits:
        monkeypatch.setattr("lexsat.detection.refinement.refine._LARGE", -100)
    clauses, budget = Clauses.of(lexsat.load([[1, 2], [2, 3], [3, 4], [4, 1]])), Budget(10**7)
    found = Search(clauses, clauses.stable_colours(budget), budget).run()
    assert found.order == 8 if collisions > 3 else found.order in (8, None)
    assert 8 % Group.generated_by(found.generators, 8).order == 0


def test_involutions_have_keys_of_their_own(collisions):
    swaps = [swap for p in permutations(range(5)) if (swap := Swap.of(np.array(p)))]
    assert len({swap.key for swap in swaps}) == 25
    assert all(Swap(swap.right[::-1], swap.left[::-1]).key == swap.key for swap in swaps)
