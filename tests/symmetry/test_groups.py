"""Groups against sympy, and canonical forms against listing every element."""

import random
from itertools import combinations, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import closure
from sympy.combinatorics import Permutation, PermutationGroup

from lexsat.breaking.puget import orderings
from lexsat.groups.actions import ChainAction, SympyAction
from lexsat.groups.chain import Chain
from lexsat.groups.chain_forms import ChainForms
from lexsat.groups.graph import canonical_order, core_graph
from lexsat.groups.graph_forms import GraphForms
from lexsat.groups.group import Group
from lexsat.groups.listed_forms import ListedForms
from lexsat.groups.space import Space


@st.composite
def generators(draw, largest=6):
    """Permutations with few or many moved points, acting on points, pairs, a grid or blocks."""
    rng, size = draw(st.randoms(use_true_random=True)), draw(st.integers(2, largest))
    base = []
    for _ in range(rng.randint(1, 4)):
        moved = rng.sample(range(size), rng.choice([2, rng.randint(2, size)]))
        images = dict(zip(moved, rng.sample(moved, len(moved))))
        base.append([images.get(i, i) for i in range(size)])
    action = draw(st.sampled_from(["points", "pairs", "grid", "blocks"]))
    if action == "pairs":
        pairs = list(combinations(range(size), 2))
        return [[pairs.index(tuple(sorted((g[a], g[b])))) for a, b in pairs] for g in base]
    if action == "points":
        return base
    rows = []
    for g in base:
        flips = (
            [rng.random() < 0.3 for _ in g] if action == "blocks" else [rng.random() < 0.5] * size
        )
        rows.append([2 * g[i] + (j ^ flips[i]) for i in range(size) for j in range(2)])
    return rows


@given(generators(8))
def test_order_and_own_graph_agree_with_sympy(rows):
    order = PermutationGroup([Permutation(row) for row in rows]).order()
    group = Group.generated_by(rows, len(rows[0]))
    assert group.order == Chain(group.generators).order == order
    assert Chain(np.array([*group.simple_generators(), range(group.degree)])).order == order
    if group.own_graph is not None:
        assert group.own_graph.order() == order
        assert all(map(group.own_graph.extends, group.generators))


@given(generators(), st.sampled_from([SympyAction, ChainAction]))
def test_puget_orderings_follow_the_definition(rows, kind):
    degree, group = len(rows[0]), PermutationGroup([Permutation(row) for row in rows])
    below = {}
    for base in range(degree):
        orbit = (group.pointwise_stabilizer(list(range(base))) if base else group).orbit(base)
        below |= {point: base for point in orbit if point != base}
    found = orderings(kind(np.array(rows), group.order()))
    assert list(found) == sorted((base, point) for point, base in below.items())
    for (base, point), element in found.items():
        assert element[: base + 1].tolist() == [*range(base), point]
        assert group.contains(Permutation(element.tolist()))


@given(generators(5))
def test_sympy_and_the_chain_agree(rows):
    def described(action):
        elements = sorted(action.elements().tolist())
        assert len(elements) == action.order - 1
        return elements, action.orbit_leaders().tolist()

    order = Chain(np.array(rows)).order
    ours, sympys = ChainAction(np.array(rows), order), SympyAction(np.array(rows), order)
    assert described(ours) == described(sympys)
    for symbol in np.flatnonzero((ours.generators != np.arange(ours.degree)).any(axis=0))[-2:]:
        assert described(ours.stabiliser(int(symbol))) == described(sympys.stabiliser(int(symbol)))


@given(generators(4), st.randoms(use_true_random=True), st.booleans())
def test_all_canonical_forms_separate_exactly_the_orbits(rows, rng, signed):
    cells = len(rows[0])
    space = Space.boolean(cells)
    flips = [signed and rng.random() < 0.5 for _ in rows]
    lifted = [[2 * i + (j ^ flip) for i in row for j in (0, 1)] for row, flip in zip(rows, flips)]
    group = Group.generated_by(lifted, 2 * cells)
    moves = [lambda s, g=g: tuple(sorted(g[p] for p in s)) for g in lifted]
    solutions = list(product(*([2 * i, 2 * i + 1] for i in range(cells))))
    solutions = rng.sample(solutions, min(len(solutions), 25))
    orbits = [frozenset(closure([solution], moves)) for solution in solutions]
    routes = [ListedForms(group.elements), ChainForms(Chain(group.generators), space)]
    if group.own_graph is not None:
        routes.append(GraphForms(group.own_graph, group, space))
    for forms in routes:
        keys = forms.keys(matrix := np.array(solutions))
        assert len(set(keys)) == len(set(orbits)) == len(set(zip(keys, orbits)))
        assert forms.stabilisers(matrix) == [group.order // len(orbit) for orbit in orbits]
        target = max(orbits[0])
        element = forms.transporter(matrix[0], np.array(target))
        assert tuple(sorted(element[matrix[0]])) == target
        assert (group.elements == element).all(axis=1).any()


def test_igraphs_canonical_permutation_lists_vertices_by_position():
    edges, forms = np.array([(0, 1), (1, 2), (2, 3), (1, 4), (4, 5), (5, 6), (0, 4)]), set()
    for names in random.Random(1).sample(list(permutations(range(7))), 20):
        renamed = np.array(names)[edges]
        order = canonical_order(core_graph(7, renamed), [0] * 7)
        forms.add(frozenset(frozenset(map(order.index, edge)) for edge in renamed.tolist()))
    assert len(forms) == 1


@pytest.mark.parametrize("seed", range(5))
def test_rows_columns_and_vertices_are_recognised_in_any_numbering(seed):
    import lexsat

    rng = random.Random(seed)
    for entry, wanted in [
        ("pigeons", [("rows", [5, 6]), ("rows", [6, 5]), ("matrix", [5, 6])]),
        ("triangles", [("vertex pairs", [7])]),
    ]:
        if entry == "pigeons":
            x = np.arange(1, 31).reshape(6, 5)
            clauses = x.tolist() + [[-a, -b] for hole in x.T for a, b in combinations(hole, 2)]
        else:
            edge = {pair: i for i, pair in enumerate(combinations(range(7), 2), 1)}
            clauses = [[-edge[p] for p in combinations(t, 2)] for t in combinations(range(7), 3)]
        size = max(abs(x) for clause in clauses for x in clause)
        names = [v * rng.choice([1, -1]) for v in rng.sample(range(1, size + 1), size)]
        clauses = [[names[abs(x) - 1] * (1 if x > 0 else -1) for x in c] for c in clauses]
        found = lexsat.detect(rng.sample(clauses, len(clauses))).structure
        shapes = [
            (part.kind, sorted(part.size) if part.kind == "matrix" else part.size) for part in found
        ]
        assert sorted(shapes) == sorted(wanted)
