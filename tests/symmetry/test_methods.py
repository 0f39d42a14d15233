"""Every method on random small groups, against exhaustive search."""

import warnings
from itertools import permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import assert_one_per_orbit, closure, frozen, orbits_of, projected_models

import lexsat
from lexsat.breaking import choose
from lexsat.breaking.lex_leader import MAX_POINTS
from lexsat.breaking.puget import on_variables, orderings
from lexsat.breaking.setting import Guarantee, NotApplicable
from lexsat.groups.actions import ChainAction, SympyAction

METHODS = ["auto", *choose.STATIC, *choose.DYNAMIC]
COMBINED = [
    "puget,ge-tree",
    "puget,precedence,generators",
    "double-lex,precedence",
    "labelling,generators",
    "dominance,lex-leader",
    "structural,generators",
]


@st.composite
def symmetric_problems(draw):
    """A model whose solutions are some orbits of a random group, and the group's generators."""
    rng = draw(st.randoms(use_true_random=True))
    size, values = rng.randint(1, 4), rng.randint(1, 4)
    distinct = draw(st.booleans())
    model = lexsat.Model()
    x = model.int_array("x", size, range(values))
    moves, mixed = [], False

    def shuffled(count):
        moved = rng.sample(range(count), rng.choice([min(2, count), count]))
        images = dict(zip(moved, rng.sample(moved, len(moved))))
        return [images.get(i, i) for i in range(count)]

    for kind in draw(
        st.lists(st.sampled_from(["variable", "value", "both", "one", "transpose"]), max_size=4)
    ):
        places = shuffled(size) if kind in ("variable", "both") else list(range(size))
        names = [shuffled(values) if kind in ("value", "both") else list(range(values))] * size
        if kind == "one" and not distinct:
            names[rng.randrange(size)] = shuffled(values)
        image = {(i, v): (places[i], names[i][v]) for i in range(size) for v in range(values)}
        if kind == "transpose" and distinct and size == values:
            image, mixed = {(i, v): (v, i) for i, v in image}, True
        model.literal_symmetry(
            lambda var, v, f=image: (x[f[var.index[0], v][0]], f[var.index[0], v][1])
        )
        moves.append(lambda s, f=image: tuple(v for _, v in sorted(map(f.get, enumerate(s)))))
    every = list(
        permutations(range(values), size)
        if distinct or mixed
        else product(range(values), repeat=size)
    )
    share = rng.choice([0, 0.1, 0.3, 1])
    solutions = closure([s for s in every if rng.random() < share], moves)
    if distinct:
        model.add(lexsat.all_different(x))
    if share < 1:
        model.add(lexsat.table(x, solutions))
    if draw(st.booleans()):  # a variable in no constraint, with a domain of its own
        model.int_var("other", [-7, 2])
        return model, orbits_of(
            product(solutions, [-7, 2]), [lambda s, m=m: (m(s[0]), s[1]) for m in moves]
        )
    return model, orbits_of([(s,) for s in solutions], [lambda s, m=m: (m(s[0]),) for m in moves])


@pytest.mark.parametrize("method", METHODS + COMBINED)
@given(problem=symmetric_problems(), order=st.sampled_from([None, "static", "dynamic"]))
def test_method_is_sound_and_counts_are_exact(method, problem, order):
    model, orbits = problem
    options = {"method": method, "variable_order": order}
    options["symmetry"] = "declared" if model.declarations else "none"
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* needs ")
        warnings.filterwarnings("error", ".*could not be proved")
        try:
            listed = [
                (frozen(o.solution), o.orbit_size) for o in lexsat.enumerate(model, **options)
            ]
        except NotApplicable:
            assert method not in ("auto", "none", "generators")
            if method == "lex-leader":
                found = lexsat.detect(model, symmetry="declared")
                assert found.group_order * len(found.literals) > MAX_POINTS
            return
        verdict = lexsat.verify(model, **options)
        claimed = lexsat.count(model, solver="minisat", **options).complete
    assert_one_per_orbit(listed, orbits)
    assert (verdict.orbits, verdict.solutions) == (len(orbits), sum(map(len, orbits)))
    assert verdict.sound
    assert verdict.complete or not claimed
    assert claimed or method != "lex-leader"


@pytest.mark.parametrize("method", ["none", "generators", "auto"])
@given(problem=symmetric_problems())
def test_complete_encoding_has_one_model_in_each_orbit(method, problem):
    model, orbits = problem
    symmetry = "declared" if model.declarations else "none"
    encoded = lexsat.encode(model, complete=True, method=method, symmetry=symmetry)
    solutions = [frozen(encoded.naming.read(m)) for m in projected_models(encoded.formula)]
    assert encoded.complete
    assert sorted(len(orbit.intersection(solutions)) for orbit in orbits) == [1] * len(solutions)


@given(st.lists(st.permutations(range(5)), min_size=1, max_size=2), st.integers(1, 4))
def test_ge_tree_and_labelling_break_any_group_of_values(rows, size):
    model = lexsat.Model()
    model.int_array("x", size, range(5))
    model.value_group(range(5), rows)
    moves = [lambda s, g=g: tuple(g[v] for v in s) for g in rows]
    orbits = orbits_of(product(range(5), repeat=size), moves)
    encoded = lexsat.encode(model, method="ge-tree")
    left = [frozen(encoded.naming.read(m))[0] for m in projected_models(encoded.formula)]
    assert sorted(left) == sorted(map(min, orbits))
    assert lexsat.verify(model, method="labelling").survivors == len(orbits)


@given(
    st.booleans(),
    st.lists(st.permutations(list(product(range(2), range(2)))), max_size=2),
    st.data(),
)
def test_a_declaration_is_accepted_exactly_if_it_is_true(helper, images, data):
    model = lexsat.Model()
    x = model.int_array("x", 2, range(2))
    solutions = data.draw(st.sets(st.sampled_from(list(product(range(2), repeat=2)))))
    if helper:
        model.add(model.int_var("h", range(3), decision=False) == x[0] + x[1])
    model.add(lexsat.table(x, solutions))
    true = True
    for row in images:
        f = dict(zip(product(range(2), range(2)), row))
        model.literal_symmetry(
            lambda var, v, f=f: (x[f[var.index[0], v][0]], f[var.index[0], v][1])
        )
        wanted = {frozenset(enumerate(s)) for s in solutions}
        true &= {frozenset(map(f.get, s)) for s in wanted} == wanted
    if true:
        assert lexsat.count(model).solutions == len(solutions)
    else:
        with pytest.raises(lexsat.SymmetryError, match="literal_symmetry"):
            lexsat.count(model)


@pytest.mark.parametrize(("method", "kind"), [("puget", SympyAction), ("auto", ChainAction)])
def test_the_five_orderings_of_pugets_example(method, kind):
    from lexsat.api.options import Settings
    from lexsat.api.setup import set_up

    setting = set_up("graceful:K3xP2", Settings()).breaking(Settings(method=method)).setting
    assert type(group := on_variables(setting)) is kind
    assert list(orderings(group)) == [(0, 1), (0, 3), (0, 4), (0, 5), (1, 2)]


@pytest.mark.parametrize("method", ["puget", "lex-leader", "ge-tree", "labelling"])
def test_a_group_too_large_for_sympy_leaves_the_same_solutions(monkeypatch, method):
    def spy(*arguments):
        built.append(arguments)
        return SympyAction(*arguments)

    model, built = lexsat.Model(), []
    x = model.int_array("x", 4, range(7))
    model.add(lexsat.all_different(x))
    model.variable_symmetry(x, [*x[1:], x[0]])
    model.value_group(range(7), [[1, 2, 3, 4, 5, 6, 0], [0, 6, 5, 4, 3, 2, 1]])
    monkeypatch.setattr("lexsat.groups.actions.SympyAction", spy)
    small, through_sympy = lexsat.verify(model, method=method), len(built)
    monkeypatch.setattr("lexsat.groups.actions._SYMPY_ORDER", 0)
    assert lexsat.verify(model, method=method) == small
    assert small.sound
    assert len(built) == through_sympy > 0


@pytest.mark.parametrize(
    ("source", "method", "expected"),
    [
        ("graceful:K3xP2", "puget,ge-tree", (8, 4, 96, True, False)),
        ("graceful:K4xP2", "puget,ge-tree", (30, 15, 1440, True, False)),
        ("graceful:K3xP2", "lex-leader", (4, 4, 96, True, True)),
        ("graceful:K4xP2", "lex-leader", (15, 15, 1440, True, True)),
        ("matrices:4,4", "double-lex", (650, 317, 65536, True, False)),
        ("study-groups:4+3,1x5,3", "structural", (30, 30, 65100, True, True)),
    ],
)
def test_published_survivors(source, method, expected):
    assert lexsat.verify(source, method=method) == lexsat.Verdict(*expected)


def test_verify_catches_an_unsound_method(monkeypatch):
    from typer.testing import CliRunner

    from lexsat.cli import app

    def first_queen_in_the_corner(setting):
        setting.encoding.cnf.add(int(setting.encoding.literals[0]))
        return Guarantee(complete=True)

    monkeypatch.setitem(choose.STATIC, "corner", first_queen_in_the_corner)
    assert lexsat.verify("queens:8", method="corner") == lexsat.Verdict(4, 12, 92, False, False)
    assert CliRunner().invoke(app, ["verify", "queens:8", "-m", "corner"]).exit_code == 1


@pytest.mark.parametrize(
    ("source", "method", "reason"),
    [
        ("matrices:2,3", "puget", "needs an all-different"),
        ("latin:3", "puget", "needs one all-different"),
        ("graphs:5", "precedence", "needs interchangeable values"),
        ("graphs:5", "ge-tree", "needs symmetries of values"),
        ("graphs:5", "labelling", "needs symmetries of values"),
        ("graphs:5", "structural", "needs interchangeable variables or values"),
        ("graphs:5", "double-lex", "needs interchangeable rows"),
        ("graphs:12", "lex-leader", "too large"),
        ("study-groups:2+2,2x2,2", "structural,generators", "could lose orbits"),
        ("queens:4", "pugit", "did you mean puget"),
        ("queens:4", "auto,puget", "cannot be combined"),
    ],
)
def test_a_method_that_does_not_apply_is_refused_with_the_reason(source, method, reason):
    with pytest.raises(lexsat.InputError, match=reason):
        lexsat.count(source, method=method)


def test_verify_refuses_too_many_solutions():
    with pytest.raises(lexsat.LimitError, match="max-solutions"):
        lexsat.verify("latin:6")
