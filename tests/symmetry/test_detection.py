"""Detection on formulas and models: exhaustive search, and the examples of Mears et al."""

from collections import Counter
from dataclasses import replace
from itertools import product
from math import factorial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import (
    assert_one_per_orbit,
    closure,
    frozen,
    models_of,
    orbits_of,
    projected_models,
    signed_symmetries,
)
from random_models import conditions, domains, make_model
from sympy.combinatorics import Permutation

import lexsat
from lexsat import Model, all_different, table
from lexsat.groups.group import Group


@st.composite
def formulas(draw):
    size = draw(st.integers(1, 5))
    literals = st.integers(1, size).flatmap(lambda v: st.sampled_from([v, -v]))
    clauses = draw(st.lists(st.lists(literals, min_size=1, max_size=3).map(tuple), max_size=4))
    images = [
        v * draw(st.sampled_from([1, 1, -1])) for v in draw(st.permutations(range(1, size + 1)))
    ]
    move = [lambda c: tuple(images[abs(x) - 1] * (1 if x > 0 else -1) for x in c)]
    shown = draw(st.none() | st.sets(st.integers(1, size)).map(sorted))
    return sorted(closure(clauses, move)) + clauses[:1], size, shown


@given(formulas(), st.sampled_from(["auto", "none", "generators"]))
def test_formula_group_orbits_and_total(case, method):
    clauses, size, projection = case
    shown = range(1, size + 1) if projection is None else projection
    formula = replace(lexsat.load(clauses), variables=size)
    formula = formula if projection is None else replace(formula, shown=np.array(shown, int))
    group = {tuple(g[v] for v in shown): g for g in signed_symmetries(clauses, size, shown)}
    models = {tuple(m[v - 1] for v in shown) for m in models_of(clauses, size)}
    moves = [lambda m, g=g: tuple(sorted(map(g.get, m), key=abs)) for g in group.values()]
    orbits = orbits_of(models, moves)

    found = lexsat.detect(formula)
    assert found.group_order == found.to_sympy().order() == len(group)
    for generator in found.generators:
        image = {x: y for c in generator.literal_cycles for x, y in zip(c, c[1:] + c[:1])}
        assert tuple(image.get(v, v) for v in shown) in group
    listed = lexsat.enumerate(formula, method=method)
    assert_one_per_orbit([(tuple(o.solution), o.orbit_size) for o in listed], orbits)
    assert lexsat.verify(formula, method=method).sound
    left = projected_models(lexsat.encode(formula, method=method, complete=True).formula)
    assert sorted(len(orbit.intersection(left)) for orbit in orbits) == [1] * len(left)


def _renamed(spec, shift):
    if isinstance(spec, tuple) and spec[0] == "var":
        return ("var", spec[1] + shift)
    return (
        type(spec)(_renamed(part, shift) for part in spec)
        if isinstance(spec, tuple | list)
        else spec
    )


GRAPHS = ["full", "allowed", "disallowed", "gadgets", "gadgets only"]


@pytest.mark.parametrize("graph", GRAPHS)
@given(
    domains=st.lists(domains, min_size=1, max_size=2),
    specs=st.lists(conditions(1), min_size=1, max_size=2),
    size=st.integers(2, 4),
    prune=st.booleans(),
    helpers=st.sampled_from([0, 0, 1]),
    symmetric=st.booleans(),
)
def test_model_generators_map_solutions_to_solutions(
    graph, domains, specs, size, prune, helpers, symmetric
):
    if symmetric:
        specs = [
            _renamed(spec, shift) for spec in specs[:1] for shift in range(0, size, len(domains))
        ]
    model, xs, solutions = make_model((domains * 4)[:size], specs, helpers)
    with pytest.MonkeyPatch.context() as patch:
        if graph.startswith("gadgets"):
            patch.setattr("lexsat.detection.drawing.tables._MAX_ENTRIES", -1)
            patch.setattr("lexsat.detection.drawing.tables._MAX_SPLIT_PAIRS", 0)
        if graph == "gadgets only":
            patch.setattr("lexsat.detection.drawing.tables._MAX_BINARY_TABLE", 3)
            patch.setattr("lexsat.detection.drawing.gadgets._MAX_LISTED_CONDITION", 0)
            patch.setattr("lexsat.detection.drawing.assignments._MAX_PAIRS", 0)
        options = {"graph": "full" if graph.startswith("gadgets") else graph, "prune": prune}
        found = lexsat.detect(model, **options)
        listed = [(frozen(o.solution), o.orbit_size) for o in lexsat.enumerate(model, **options)]
    named = {s: frozenset(f"{x!r}={v!r}" for x, v in zip(xs, s)) for s in solutions}
    solution_of = {names: s for s, names in named.items()}
    moves = []
    for generator in found.generators:
        cycles = [[found.literals[x - 1] for x in cycle] for cycle in generator.literal_cycles]
        image = {x: y for c in cycles for x, y in zip(c, c[1:] + c[:1])}
        moves.append(lambda s, f=image: solution_of[frozenset(f.get(x, x) for x in named[s])])
    assert_one_per_orbit(listed, orbits_of(solutions, moves))


def has(symmetry, *cycles):
    """Whether the group has the permutation with these cycles of literals."""
    numbered = [[symmetry.literals.index(name) for name in cycle.split()] for cycle in cycles]
    return symmetry.to_sympy().contains(Permutation(numbered, size=len(symmetry.literals)))


def three_variables(*domains):
    model = Model()
    return model, *(model.int_var(n, d) for n, d in zip("xyz", domains or [[1, 2, 3]] * 3))


def test_example_6_has_its_variable_and_its_value_symmetry():
    model, x, y, z = three_variables([1, 2], [1, 2], [1])
    model.add(x + z != y, y + z != x)
    found = lexsat.detect(model)
    assert has(found, "x=1 y=1", "x=2 y=2")
    assert has(found, "x=1 x=2", "y=1 y=2")


@pytest.mark.parametrize("graph", ["allowed", "disallowed"])
def test_example_11_is_found_by_one_kind_of_tuple(graph):
    model, x, y, z = three_variables()
    model.add(
        table([z, y], product([1, 2], [1, 2, 3])), table([x, y], product([1], [1, 2, 3])), x == z
    )
    found = lexsat.detect(model, graph=graph, prune=False)
    assert lexsat.count(model, graph=graph, prune=False).solutions == 3
    assert has(found, "y=1 y=2")
    # The paper's x=1 <-> z=1 needs the two tables to treat the value 1 alike, as they do.
    assert has(found, "x=1 z=1")


def test_example_12_keeps_every_variable_symmetry():
    model = Model()
    x = model.int_array("x", 4, range(5))
    model.add(all_different(x), x[1] != x[3])
    assert lexsat.detect(model).group_order == factorial(4) * factorial(5)


def test_example_13_survives_arc_consistency_because_scopes_are_merged():
    model, x, y, z = three_variables()
    model.add(x >= y, x != y, z > y)
    found = lexsat.detect(model)
    assert found.literals == ["x=2", "x=3", "y=1", "y=2", "z=2", "z=3"]
    assert has(found, "x=2 z=2", "x=3 z=3")


def test_example_14_loses_its_rotation_to_arc_consistency():
    model, x, y, z = three_variables()
    model.add(x != y, y != z, x != z, [~table([v, y], [[2, 1], [2, 3]]) for v in (x, z)])
    assert "x=2" not in lexsat.detect(model).literals
    assert lexsat.count(model).solutions == lexsat.count(model, prune=False).solutions == 2
    found = lexsat.detect(model, graph="disallowed", prune=False)
    assert has(found, "x=1 z=1 z=3 x=3", "x=2 y=1 z=2 y=3")


@pytest.mark.parametrize("graph", ["full", "allowed", "disallowed"])
def test_figure_13_has_no_false_symmetry(graph):
    model, x, y, _ = three_variables()
    model.add(x < y)
    found = lexsat.detect(model, graph=graph, prune=False)
    assert not has(found, "x=3 z=3")
    assert has(found, "z=1 z=3")


TABLE_1 = """
bibd:3,3,1,1,0 bibd:6,10,5,3,2 golfers:2,2,2 golfers:2,2,3 golfers:2,3,2 golfers:3,2,2
golomb:4,6 golomb:5,11 golomb:6,17 golomb:7,25 graceful:K3xP2 graceful:K5xP2
latin:10 latin:11 latin:12 latin:13 latin:14 most-perfect:4 nnqueens:4 nnqueens:5 nnqueens:6
queens:10 queens:20 queens:30 queens:40 steiner:5 steiner:6 steiner:7
"""


@pytest.mark.parametrize("entry", TABLE_1.split())
def test_table_1_finds_all_that_section_5_2_lists(entry):
    """The catalogue declares exactly those symmetries, so they must add nothing to the group."""
    detected, declared = (lexsat.detect(entry, symmetry=kind) for kind in ("detected", "declared"))
    choices = Counter(name.partition("=")[0] for name in detected.literals)
    # The ends of a ruler never vary, and detection leaves such variables where they are.
    varying = [n for n in detected.literals if "=" not in n or choices[n.partition("=")[0]] > 1]
    number = {name: i for i, name in enumerate(varying)}
    rows = []
    for found in (detected, declared):
        for generator in found.generators:
            rows.append(row := list(range(len(number))))
            for cycle in generator.literal_cycles:
                points = [number.get(found.literals[x - 1]) for x in cycle]
                for point, image in zip(points, points[1:] + points[:1]):
                    if point is not None:
                        row[point] = image
    assert Group.generated_by(rows, len(number)).order == detected.group_order
    assert detected.group_order % declared.group_order == 0


def test_a_wide_sum_does_not_explode():
    model = Model()
    x = model.int_array("x", 30, range(100))
    model.add(x[:20].sum() + 2 * x[20:].sum() == 1980)
    assert lexsat.detect(model).group_order == 2 * factorial(20) * factorial(10)


def test_generators_are_classed_and_named():
    found = lexsat.detect("pigeonhole:2,3", symmetry="detected")
    assert {(g.kind, g.cycles) for g in found.generators} == {
        ("variable", "(hole[0], hole[1])"),
        ("value", "(0, 1) on hole[0], hole[1]"),
        ("value", "(1, 2) on hole[0], hole[1]"),
    }
    assert "mixed" in {g.kind for g in lexsat.detect("queens:8", symmetry="detected").generators}
    assert [(s.kind, s.size) for s in lexsat.detect("graphs:6").structure] == [
        ("vertex pairs", [6])
    ]


def test_a_variable_with_too_many_values_to_tabulate(monkeypatch):
    monkeypatch.setattr("lexsat.detection.drawing.tables._MAX_BINARY_TABLE", 5)
    model, x, y, _ = three_variables(range(9), range(9), [0])
    model.add(x + 2 * y == 8)
    assert lexsat.count(model) == lexsat.Count(5, 5, 1, True)
