"""Canonical images, transporters and stabilisers, and what is said of a detected group."""

import json
import random
from collections import Counter
from itertools import combinations, permutations, product
from math import factorial

import networkx
import pytest
from oracles import closure, frozen, needs_kernel, run
from planted import STRUCTURES, plant

import lexsat
from lexsat import Model, all_different


@pytest.mark.parametrize("forms", ["listed", "graph or chain", "found graph"])
@pytest.mark.parametrize(
    "structure", ["graph", "arcs", "tournament", "negated rows", "wreath", "bracelet"]
)
def test_against_exhaustive_search(monkeypatch, tmp_path, structure, forms):
    most = 10**8 if forms == "listed" else 0
    monkeypatch.setattr("lexsat.groups.canonical._QUICKLY_LISTED", most)
    monkeypatch.setattr("lexsat.groups.canonical._MAX_LISTED", most)
    if forms == "found graph":
        monkeypatch.setattr("lexsat.symmetry.group_graph._CHAIN_ORDER", 0)
    rng = random.Random(structure)
    planted = plant(STRUCTURES[structure], rng, 0)
    file, options = planted.write(tmp_path)
    labels = planted.orbit_labels()

    def solution(number):
        return [v if number >> v - 1 & 1 else -v for v in range(1, planted.shown + 1)]

    for _ in range(4):
        a, other = rng.sample(range(len(labels)), 2)
        b = int(rng.choice((labels == labels[a]).nonzero()[0]))
        image = lexsat.canonical(file, solution(a), **options)
        assert labels[sum(1 << x - 1 for x in image if x > 0)] == labels[a]
        assert lexsat.canonical(file, solution(b), **options) == image
        assert lexsat.equivalent(file, solution(a), solution(b), **options)(
            solution(a)
        ) == solution(b)
        found = lexsat.equivalent(file, solution(a), solution(other), **options)
        assert (found is not None) == (labels[a] == labels[other])


def test_graphs_against_networkx():
    rng = random.Random(0)

    def solution(graph):
        return {"adjacent": [[graph.has_edge(u, v) for v in range(10)] for u in range(10)]}

    cubic = [networkx.random_regular_graph(3, 10, seed) for seed in range(9)]
    cubic += [networkx.relabel_nodes(g, dict(enumerate(rng.sample(range(10), 10)))) for g in cubic]
    images = [lexsat.canonical("graphs:10", solution(graph)) for graph in cubic]
    for (g, first), (h, second) in combinations(zip(cubic, images), 2):
        assert (first == second) == networkx.is_isomorphic(g, h)
    assert lexsat.equivalent("graphs:10", solution(cubic[0]), solution(cubic[9]))(
        solution(cubic[0])
    ) == solution(cubic[9])


def test_sets_and_labels_as_json_gives_them():
    for source in ("steiner:7", "study-groups:2+2,2x2,2"):
        orbit = next(lexsat.enumerate(source))
        stored = json.loads(orbit.to_json())["solution"]
        assert lexsat.equivalent(source, stored, lexsat.canonical(source, orbit.solution))


@pytest.mark.parametrize(
    ("solution", "message"),
    [
        ([1, 3, 0, 2], "is a dict"),
        ({"row": [1, 3, 0, 2]}, r"has no column\[0\]"),
        ({"column": [1, 3, 0]}, "must have the shape"),
        ({"column": [1, 3, 0, 4]}, r"column\[3\] cannot be 4"),
    ],
)
def test_a_malformed_solution(solution, message):
    with pytest.raises(lexsat.InputError, match=message):
        lexsat.canonical("queens:4", solution)


@pytest.mark.parametrize(("solution", "message"), [([1], "no literal of 2"), ([1, -1, 2], "two")])
def test_a_malformed_list_of_literals(solution, message):
    with pytest.raises(lexsat.InputError, match=message):
        lexsat.canonical([[1, 2]], solution)


@pytest.mark.parametrize("source", ["graphs:5", "latin:4", "queens:6", [[1, 2, 3], [-5]]])
def test_stabilisers_fix_their_solutions_and_have_their_orders(source):
    order = lexsat.count(source).group_order
    for orbit in lexsat.enumerate(source, stabilisers=True):
        assert orbit.stabiliser_order * orbit.orbit_size == order
        assert all(element(orbit.solution) == orbit.solution for element in orbit.stabiliser)
        moves = [tuple(element._permutation.tolist()) for element in orbit.stabiliser]
        products = [lambda p, g=g: frozen([g[x] for x in p]) for g in moves]
        assert (len(closure(moves, products)) or 1) == orbit.stabiliser_order


@pytest.mark.parametrize("options", [{}, {"solver": "minisat"}])
def test_graphs_by_their_automorphisms(options):
    graphs = [graph for graph in networkx.graph_atlas_g() if len(graph) == 6]
    orders = [sum(1 for _ in networkx.vf2pp_all_isomorphisms(g, g)) for g in graphs]
    table = lexsat.count("graphs:6", by_stabiliser=True, **options).by_stabiliser
    assert list(table.items()) == sorted(Counter(orders).items())


def test_free_variables_are_in_the_stabiliser():
    assert lexsat.count([[4]], by_stabiliser=True).by_stabiliser == {factorial(3): 1}


@needs_kernel
def test_steiner_systems_on_15_points_by_stabiliser():
    count = json.loads(run("count", "steiner:15", "--by-stabiliser", "--json").stdout)
    table = count["by_stabiliser"]
    assert (count["orbits"], table["1"], table["20160"]) == (80, 36, 1)
    labelled = sum(factorial(15) // int(order) * systems for order, systems in table.items())
    assert labelled == 60281712691200  # OEIS A030128


def test_a_detected_group_is_described_and_a_declared_one_is_not():
    model = Model()
    le = model.bool_array("le", (4, 4))
    model.add(le[a, a] for a in range(4))
    model.add(~(le[a, b] & le[b, a]) for a, b in combinations(range(4), 2))
    model.add((le[a, b] & le[b, c]).implies(le[a, c]) for a, b, c in permutations(range(4), 3))
    expected = [
        "le[i, j] = v becomes le[p(i), p(j)] = v, where p is any permutation of 0, 1, 2, 3",
        "le[i, j] = v becomes le[j, i] = v",
    ]
    assert lexsat.count(model).symmetry == next(lexsat.enumerate(model)).symmetry == expected
    assert json.loads(lexsat.count(model).to_json())["symmetry"] == expected
    model.interchangeable_vertices(le)
    assert "symmetry" not in lexsat.count(model).to_json()


def test_loops_are_described_with_their_opposites():
    model = Model()
    t = model.int_array("t", (6, 6), range(6))
    model.add([t[0, a] == a, t[a, 0] == a] for a in range(6))
    model.add(map(all_different, [*t, *t.T]))
    assert lexsat.count(model).symmetry == [
        "t[i, j] = v becomes t[p(i), p(j)] = p(v), where p is any permutation of 1, 2, 3, 4, 5",
        "t[i, j] = v becomes t[j, i] = v",
    ]


def test_the_command_says_what_it_detected_and_how_to_declare(tmp_path):
    clauses = [f"{a} {b} 0" for a, b in product([1, 2, 3], [4, 5])]
    (file := tmp_path / "f.cnf").write_text("\n".join(["p cnf 5 6", *clauses]))
    notes = run("count", file).stderr
    assert "3 interchangeable variables: 1, 2, 3" in notes
    assert "for another group, give --generators" in notes
