"""Piecewise and wreath symmetry, on scalars and sets, against exhaustive search."""

import random
from itertools import combinations, permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import assert_one_per_orbit, closure, frozen, orbits_of

import lexsat


def flat(lists):
    return [item for items in lists for item in items]


def random_partition(rng, items):
    labels = [rng.randrange(rng.randint(1, 3)) for _ in items]
    return [[i for i, label in zip(items, labels) if label == k] for k in sorted(set(labels))]


def bijections(classes):
    for images in product(*map(permutations, classes)):
        yield {a: b for members, image in zip(classes, images) for a, b in zip(members, image)}


def value_bijections(rooms, tables):
    for outer in bijections(rooms):
        for inner in product(list(bijections(tables)), repeat=len(outer)):
            yield {(r, t): (outer[r], f[t]) for r, f in zip(outer, inner) for t in f}


def random_shape(rng, wreath, variables, most_values):
    sizes = [(2, 2), (2, 3), (3, 2)] if wreath else [(1, n) for n in range(1, 6)]
    rooms, tables = rng.choice([size for size in sizes if size[0] * size[1] <= most_values])
    size = rng.randint(1, 3 if most_values < 6 else 4)
    classes = random_partition(rng, range(size)) if variables else [[i] for i in range(size)]
    return classes, random_partition(rng, range(rooms)), random_partition(rng, range(tables))


def shaped_problem(rng, *, wreath, variables, sets, values=True, disjoint=False):
    """A model of that class, in which the values are listed in a random order, and its orbits."""
    classes, rooms, tables = random_shape(rng, wreath, variables, 4 if sets else 6)
    if not values:
        tables = [[t] for members in tables for t in members]
    places = [(r, t) for r in flat(rooms) for t in flat(tables)]
    rng.shuffle(places)
    size, model = sum(map(len, classes)), lexsat.Model()
    x = (model.set_array if sets else model.enum_array)("x", size, places)
    swaps, moves = [], []
    for members in classes:
        model.interchangeable(x[members])
        for a, b in combinations(members, 2):
            moves.append(lambda s, f={a: b, b: a}: tuple(s[f.get(i, i)] for i in range(size)))
    for room, members in product(flat(rooms), tables):
        model.interchangeable_values([(room, t) for t in members])
        swaps += [{(room, a): (room, b), (room, b): (room, a)} for a, b in combinations(members, 2)]
    for members in rooms:
        model.interchangeable_value_groups([[(r, t) for t in flat(tables)] for r in members])
        for pair in combinations(members, 2):
            swaps.append({(a, t): (b, t) for a, b in (pair, pair[::-1]) for t in flat(tables)})
    if sets:
        subsets = [frozenset(s) for n in range(len(places) + 1) for s in combinations(places, n)]
        moves += [lambda s, f=f: tuple(frozenset(f.get(e, e) for e in v) for v in s) for f in swaps]
        every = [
            s
            for s in product(subsets, repeat=size)
            if not disjoint or sum(map(len, s)) == len(frozenset().union(*s))
        ]
    else:
        moves += [lambda s, f=f: tuple(f.get(v, v) for v in s) for f in swaps]
        every = list(product(places, repeat=size))
    solutions = closure(rng.sample(every, min(len(every), rng.choice([0, 2, 6, 12]))), moves)
    if sets:
        cells = [v.contains(e) for v in x for e in places]
        model.add(lexsat.table(cells, [[e in v for v in s for e in places] for s in solutions]))
    else:
        model.add(lexsat.table(x, solutions))
    return model, orbits_of(solutions, moves)


# The classes of the papers, and the methods that leave exactly one solution per orbit on each.
COMPLETE = {
    "piecewise values": ({}, "auto precedence ge-tree structural labelling dominance"),
    "wreath values": ({"wreath": True}, "auto precedence ge-tree structural labelling dominance"),
    "piecewise": ({"variables": True}, "auto structural dominance"),
    "wreath": ({"variables": True, "wreath": True}, "auto structural dominance"),
    "set elements": ({"sets": True}, "auto precedence labelling dominance"),
    "wreath set elements": ({"sets": True, "wreath": True}, "dominance"),
    "set variables": (
        {"sets": True, "variables": True, "values": False},
        "auto structural dominance",
    ),
    "disjoint sets": ({"sets": True, "variables": True, "disjoint": True}, "dominance"),
}
PLAIN = {"wreath": False, "variables": False, "sets": False}


def solution_of(orbit, sets):
    return tuple(map(frozenset, orbit.solution["x"])) if sets else frozen(orbit.solution)[0]


@pytest.mark.parametrize("kind", COMPLETE)
@given(rng=st.randoms(use_true_random=True), order=st.sampled_from(["static", "dynamic"]))
def test_complete_methods_leave_one_solution_per_orbit(kind, rng, order):
    features, methods = COMPLETE[kind]
    model, orbits = shaped_problem(rng, **PLAIN | features)
    method = rng.choice(methods.split())
    [run] = lexsat.compare([model], [method], variable_order=order)
    assert (run.survivors, run.finished) == (len(orbits), True)
    assert lexsat.count(model, method=method).complete
    found = lexsat.enumerate(model, method=method, variable_order=order)
    assert_one_per_orbit(
        [(solution_of(o, "sets" in features), o.orbit_size) for o in found], orbits
    )


@pytest.mark.filterwarnings("ignore::lexsat.LexsatWarning")
@given(st.randoms(use_true_random=True), st.booleans(), st.booleans())
def test_hard_and_open_classes_of_sets_are_still_exact(rng, wreath, variables):
    model, orbits = shaped_problem(rng, wreath=wreath, variables=variables, sets=True)
    method = rng.choice(["auto", "structural", "dominance", "labelling", "precedence"])
    try:
        found = list(lexsat.enumerate(model, method=method))
    except lexsat.InputError:
        assert method in ("labelling", "precedence")
        return
    assert_one_per_orbit([(solution_of(o, True), o.orbit_size) for o in found], orbits)
    [run] = lexsat.compare([model], [method])
    assert run.survivors == len(orbits) or not lexsat.count(model, method=method).complete


def test_precedence_is_complete_on_wreath_sets():
    model = lexsat.Model()
    rooms = [[(r, t) for t in range(2)] for r in range(3)]
    model.set_array("s", 2, flat(rooms))
    model.wreath_values(rooms)
    # A room is a multiset of 2 out of 4 columns, and a solution a multiset of 3 of those 10.
    assert lexsat.verify(model, method="precedence") == lexsat.Verdict(220, 220, 4096, True, True)
    assert lexsat.count(model).complete


@pytest.mark.parametrize("method", ["structural", "dominance"])
def test_a_hard_class_falls_back_and_says_so(method):
    with pytest.warns(lexsat.LexsatWarning, match="NP-hard"):
        assert lexsat.count("steiner:7", method=method).orbits == 1


@pytest.mark.filterwarnings("ignore::lexsat.LexsatWarning")
@pytest.mark.parametrize("kind", ["scalars", "sets", "disjoint sets"])
@given(rng=st.randoms(use_true_random=True), wreath=st.booleans(), variables=st.booleans())
def test_dominance_agrees_with_trying_every_bijection(kind, rng, wreath, variables):
    classes, rooms, tables = random_shape(rng, wreath, variables, 6)
    places, names = list(product(flat(rooms), flat(tables))), flat(classes)
    images = list(value_bijections(rooms, tables))

    def moved(f, value):
        return f[value] if kind == "scalars" else {f[e] for e in value}

    def assignment():
        scope = [v for v in names if rng.random() < 0.8]
        if kind == "scalars":
            return {v: rng.choice(places) for v in scope}
        owner = {e: rng.choice([*names, None]) for e in places}
        inside = (lambda v, e: owner[e] == v) if kind != "sets" else lambda *_: rng.random() < 0.4
        return {v: {e for e in places if inside(v, e)} for v in scope}

    for _ in range(5):
        beta, f, g = assignment(), rng.choice(images), rng.choice(list(bijections(classes)))
        alpha = {g[v]: moved(f, value) for v, value in beta.items() if rng.random() < 0.8}
        alpha = rng.choice([alpha, assignment(), alpha | dict(list(assignment().items())[:1])])
        expected = any(
            all(beta.get(g[v]) == moved(f, value) for v, value in alpha.items())
            for g in bijections(classes)
            for f in images
        )
        shape = (
            {"values": rooms, "inner": tables}
            if wreath
            else {"values": [[(0, t) for t in c] for c in tables]}
        )
        assert lexsat.dominates(alpha, beta, variables=classes, **shape) == expected


def test_the_papers_examples_of_dominance():
    shape = {"variables": [[1, 2, 3, 4], [5, 6]], "values": [[1, 2], [3, 4]]}
    alpha, beta = {1: 2, 2: 2, 3: 3, 5: 2}, {1: 1, 2: 1, 3: 1, 4: 3, 5: 1, 6: 4}
    assert lexsat.dominates(alpha, beta, **shape)  # static paper, example 1
    assert not lexsat.dominates(beta, alpha, **shape)

    alpha = {1: (2, 3), 2: (2, 1), 3: (3, 1), 5: (2, 1)}  # its section 6.2
    beta = {1: (1, 4), 2: (1, 1), 3: (1, 3), 4: (3, 2), 5: (1, 3), 6: (4, 4)}
    assert lexsat.dominates(alpha, beta, **shape, inner=[[1, 2, 3], [4]])
    assert not lexsat.dominates(alpha, beta | {4: (3, 4)}, **shape, inner=[[1, 2, 3], [4]])

    alpha = {1: 1, 2: 1, 3: 2, 6: 5, 7: 1, 8: 2}  # dynamic paper, example 3
    beta = {1: 6, 2: 1, 3: 2, 4: 2, 5: 1, 6: 6, 7: 2, 8: 2}
    halves = {"variables": [[1, 2, 3, 4], [5, 6, 7, 8]], "values": [[1, 2, 3], [4, 5, 6]]}
    assert lexsat.dominates(alpha, beta, **halves)

    alpha = {1: {(1, 1), (1, 2), (2, 2), (2, 3)}, 2: {(2, 1), (2, 2)}}  # its example 12
    beta = {1: {(1, 1), (1, 2), (2, 1), (2, 2)}, 2: {(1, 2), (1, 3)}}
    assert lexsat.dominates(alpha, beta, values=[[1, 2]], inner=[[1, 2, 3]])
    assert not lexsat.dominates(alpha, beta, inner=[[1, 2, 3]])


@pytest.mark.parametrize("method", ["structural", "dominance"])
def test_example_2_of_the_static_paper_has_three_solutions(method):
    model = lexsat.Model()
    v = [*model.int_array("v", 3, range(1, 5)), model.int_var("v4", [1, 2])]
    model.add(lexsat.count_of(v, value) <= (1 if value < 3 else 2) for value in range(1, 5))
    model.interchangeable(v[:3])
    model.interchangeable_values([1, 2])
    model.interchangeable_values([3, 4])
    found = {
        frozen(orbit.solution)
        for orbit in lexsat.enumerate(model, method=method, variable_order="static")
    }
    assert found == {((1, 3, 3), 2), ((1, 3, 4), 2), ((3, 3, 4), 1)}
    assert lexsat.verify(model, method=method).survivors == 3


@pytest.mark.parametrize(
    ("source", "kept", "removed"),
    [
        ("study-groups:5+5,1x6,4", "0 0 1 2 3 0 1 1 2 4", "0 0 1 2 3 0 1 1 2 5"),  # section 3.2
        ("study-groups:5+5,1x6,4", "0 0 1 2 3 0 1 1 2 4", "0 0 1 2 3 0 1 1 4 2"),
        ("study-groups:5+5,2x3,4", "0 0 0 1 1 3 3 3 4 5", "3 3 3 4 5 0 0 0 1 1"),  # section 7.2
    ],
)
def test_the_static_papers_study_groups(source, kept, removed):
    from pysat.solvers import Minisat22

    encoded = lexsat.encode(source, method="structural")
    slots = encoded.naming.entries[0].slots
    with Minisat22(bootstrap_with=encoded.to_pysat()) as solver:
        answers = [
            solver.solve([slot.keys[int(table)] for slot, table in zip(slots, seats.split())])
            for seats in (kept, removed)
        ]
    assert answers == [True, False]


@pytest.mark.parametrize("method", ["structural", "dominance"])
@pytest.mark.parametrize(("rooms", "orbits"), [("1x6", 177), ("2x3", 998)])
def test_study_groups(method, rooms, orbits):
    result = lexsat.count(f"study-groups:5+5,{rooms},4", method=method)
    assert (result.orbits, result.solutions, result.complete) == (orbits, 54860400, True)


@pytest.mark.parametrize("sizes", [(1, 1), *product([2, 3], repeat=2)])
@pytest.mark.parametrize(("rooms", "tables"), [(1, 3), (1, 4), (1, 5), *product([2, 3], repeat=2)])
def test_auto_picks_the_complete_method_for_a_detected_shape(rooms, tables, sizes):
    model, rng = lexsat.Model(), random.Random(str((rooms, tables, sizes)))
    places = rng.sample(list(product(range(rooms), range(tables))), rooms * tables)
    x = model.enum_array("x", sum(sizes), places)
    for part, limit in ((x, sum(sizes) - 1), (x[: sizes[0]], sizes[0] - 1)):
        if len(part) > 1:
            model.add(lexsat.count_of(part, place) <= limit for place in places)
    for room in range(rooms if rooms > 1 else 0):
        model.add(lexsat.any_of(v.is_in([p for p in places if p[0] != room]) for v in x))
    result = lexsat.count(model, solver="minisat")
    assert result == lexsat.count(model, method="generators") == lexsat.count(model)
    if sum(sizes) > 4:  # with fewer, the second limit implies the first, and more is symmetric
        assert (result.method, result.complete) == ("structural", True)
