"""Every route of both searches writes a certificate that is proved, with the right count."""

import random
import subprocess
import sys
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import needs_kernel
from planted import ROUTES, STRUCTURES, plant
from pysat.formula import CNF
from pysat.solvers import Glucose4
from random_models import conditions, domains, make_model

import lexsat


def certified(source, folder, jobs=1, **options):
    """The count, once the check and a solver on the final formula have confirmed it."""
    file, final = folder / "count.cert", folder / "final.cnf"
    count = lexsat.count(source, certificate=file, jobs=jobs, **options)
    checked = lexsat.check(source, file, cnf=final, jobs=jobs)
    assert checked == lexsat.Checked(True, count.orbits, count.solutions, count.group_order)
    with Glucose4(CNF(from_file=str(final)).clauses) as solver:
        assert not solver.solve()
    return count


def assert_planted(structure, seed, folder, **options):
    planted = plant(STRUCTURES[structure], random.Random(seed), 2)
    file, declared = planted.write(folder)
    labels = planted.orbit_labels()
    sizes = Counter(labels[labels >= 0].tolist())
    count = certified(file, folder, **declared, **options)
    assert (count.orbits, count.solutions) == (len(sizes), sizes.total())


@needs_kernel
@pytest.mark.usefixtures("always_kernel")
@pytest.mark.parametrize("route", ROUTES)
def test_every_route_of_the_kernel(tune, tmp_path, route):
    tune(
        ROUTES[route] | {"orderly.slices._SLICE_IMAGES": 300} if "short" in route else ROUTES[route]
    )
    for structure in random.Random(route).sample(sorted(STRUCTURES), 4):
        assert_planted(structure, route, tmp_path)


@pytest.mark.parametrize("structure", STRUCTURES)
def test_the_search_through_pysat(tmp_path, structure):
    method = random.Random(structure).choice(["auto", "none", "generators"])
    assert_planted(structure, structure, tmp_path, solver="minisat", method=method)


@pytest.mark.parametrize(
    ("source", "options", "orbits"),
    [
        ("graceful:K4xP2", {}, 15),
        ("graceful:K3xP2", {"method": "puget"}, 4),
        ("graceful:K3xP2", {"method": "lex-leader", "symmetry": "detected"}, 4),
        ("matrices:3,4", {"method": "double-lex"}, 87),
        ("study-groups:2+2,2x2,2", {"method": "precedence"}, None),
        ("study-groups:2+2,2x2,2", {"solver": "glucose"}, None),
        ("colouring:C5,2+2", {"solver": "glucose"}, None),
        ("latin:5", {"solver": "glucose"}, 2),
        ("latin:5", {"symmetry": "detected"}, 2),
        ("steiner:9", {}, 1),
        ("golfers:3,2,3", {}, None),
        ("golomb:4,6", {"symmetry": "detected"}, None),
        ("hadamard:4", {}, 1),
        ("ramsey:3,3,6", {}, 0),
        ("queens:6", {"symmetry": "none"}, 4),
        ("queens:1", {}, 1),
        ([], {}, 1),
        ([[]], {}, 0),
        ([[1, 2], [5, 6]], {}, 3),
    ],
)
def test_models_and_methods(tmp_path, source, options, orbits):
    plain = lexsat.count(source, **options)
    assert certified(source, tmp_path, **options) == plain
    assert orbits in (None, plain.orbits)


@pytest.mark.parametrize(
    ("name", "text", "orbits", "solutions"),
    [
        ("two.opb", "min: +1 x1 ;\n+1 x1 +1 x2 +1 x3 +1 x4 = 2 ;\n", 1, 6),
        ("some.wcnf", "h 1 2 3 0\n5 -1 0\n", 3, 7),
        ("pair.fzn", "var 1..3: x; var 1..3: y; constraint int_ne(x, y); solve satisfy;", 1, 6),
    ],
)
def test_other_languages(tmp_path, name, text, orbits, solutions):
    (file := tmp_path / name).write_text(text)
    count = certified(file, tmp_path)
    assert (count.orbits, count.solutions) == (orbits, solutions)


@pytest.mark.parametrize("method", ["structural", "ge-tree", "labelling", "dominance"])
def test_a_method_without_lex_leaders_is_refused(tmp_path, method):
    with pytest.raises(lexsat.InputError, match=f"which {method} does not use"):
        lexsat.count("colouring:C5,3", method=method, certificate=tmp_path / "count.cert")
    assert not list(tmp_path.iterdir())


def test_a_symmetry_that_only_a_solver_proves(tmp_path):
    model = lexsat.Model()
    x = model.int_array("x", 3, range(3))
    model.add(x[0] + x[1] + x[2] <= 3, x[0] + x[1] <= 3, x[0] + 2 * x[1] <= 6)
    model.variable_symmetry(x, [x[1], x[2], x[0]])
    assert certified(model, tmp_path).solutions == 17


@pytest.mark.filterwarnings("ignore::lexsat.LexsatWarning")
def test_a_symmetry_that_cannot_be_proved_gives_no_verdict(tmp_path, monkeypatch):
    lexsat.count("queens:5", certificate=(file := tmp_path / "count.cert"))
    monkeypatch.setattr("lexsat.symmetry.claims._STRICT_SAMPLES", 3)
    monkeypatch.setattr("lexsat.symmetry.model_problem.ModelProblem.unproved", lambda _, c: c)
    monkeypatch.setattr("lexsat.symmetry.model_problem.ModelProblem.refutation", lambda *_: None)
    with pytest.raises(lexsat.LimitError, match="line 4: the generator cannot be proved"):
        lexsat.check("queens:5", file)


ENGINES = [
    pytest.param("orderly", ROUTES["short slices"], marks=needs_kernel, id="letters"),
    pytest.param(
        "orderly", ROUTES["short slices"] | ROUTES["no letters"], marks=needs_kernel, id="forms"
    ),
    pytest.param(
        "generators",
        {"blocking.cubes._CUBE_MODELS": 20, "blocking.cubes._NODE_MODELS": 10},
        id="pysat",
    ),
]


@pytest.mark.parametrize(("method", "constants"), ENGINES)
def test_two_jobs_and_resumed_runs(tune, tmp_path, method, constants):
    tune(constants)
    options = {"method": method, "checkpoint": (journal := tmp_path / "run.checkpoint")}
    assert certified("graphs:6", tmp_path, jobs=2, **options).orbits == 156
    entries = journal.read_text().splitlines(keepends=True)
    assert len(entries) > 6
    for kept in len(entries), len(entries) // 2:
        journal.write_text("".join(entries[:kept]))
        assert certified("graphs:6", tmp_path, **options).orbits == 156
    journal.write_text("".join(entries[:3]))
    assert lexsat.count("graphs:6", **options).orbits == 156
    assert certified("graphs:6", tmp_path, **options).orbits == 156


def test_a_checkpoint_without_evidence_is_left_alone(tmp_path):
    lexsat.count("graphs:5", checkpoint=(journal := tmp_path / "run.checkpoint"))
    before = journal.read_bytes()
    with pytest.warns(lexsat.LexsatWarning, match="begun without a certificate"):
        assert certified("graphs:5", tmp_path, checkpoint=journal).orbits == 34
    assert journal.read_bytes() == before


def test_an_unfinished_run_leaves_an_earlier_file_as_it_is(tmp_path):
    (file := tmp_path / "count.cert").write_text("earlier")
    assert not lexsat.count("graphs:12", certificate=file, timeout=0.5).finished
    orbits = lexsat.enumerate("graphs:7", certificate=file)
    next(orbits)
    orbits.close()
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [
        (file.name, "earlier")
    ]


def test_enumerate_writes_one_too(tmp_path):
    assert len(list(lexsat.enumerate("graphs:5", certificate=tmp_path / "count.xz"))) == 34
    assert lexsat.check("graphs:5", tmp_path / "count.xz").orbits == 34


def test_requests_that_would_lose_something(tmp_path):
    (file := tmp_path / "formula.cnf").write_text("p cnf 2 1\n1 2 0\n")
    for call in (
        lambda: lexsat.count(file, certificate=file),
        lambda: lexsat.count("queens:4", checkpoint=file, certificate=file),
        lambda: lexsat.count(file, certificate="-"),
        lambda: lexsat.enumerate(file, limit=1, certificate=tmp_path / "count.cert"),
        lambda: lexsat.check("queens:4", file, cnf=file),
        lambda: lexsat.check("queens:4", file, symmetry="none"),
    ):
        with pytest.raises(lexsat.InputError, match=r"give the|drop the limit|has no option"):
            call()
    assert file.read_text() == "p cnf 2 1\n1 2 0\n"


def test_a_check_loads_neither_the_kernel_nor_a_search(tmp_path):
    lexsat.count("graphs:6", certificate=(file := tmp_path / "count.cert"))
    script = (
        "import sys, lexsat; assert lexsat.check('graphs:6', sys.argv[1]); "
        "print([m for m in sys.modules if m.startswith(('lexsat.kernel', 'lexsat.search'))])"
    )
    done = subprocess.run([sys.executable, "-c", script, file], capture_output=True, text=True)
    assert done.stdout == "[]\n"


@given(st.lists(domains, min_size=3, max_size=3), st.lists(conditions(1), max_size=2), st.data())
@settings(max_examples=settings.default.max_examples // 3)
def test_random_models_with_helpers(tmp_path_factory, domains, specs, data):
    model, _, solutions = make_model(domains, specs, data.draw(st.integers(0, 1)))
    options = data.draw(st.sampled_from([{}, {"prune": False}, {"solver": "minisat"}]))
    count = certified(model, tmp_path_factory.mktemp("random"), **options)
    assert count.solutions == len(solutions)
