"""Which strategy is taken, what is refused, and how a sum is spread and stopped."""

import json
import math
import os
import signal
import subprocess
import sys
import time
from itertools import combinations

import psutil
import pytest
from oracles import run
from sympy.combinatorics import AlternatingGroup

import lexsat
from lexsat import Count
from lexsat.api import strategies
from lexsat.api.options import Settings
from lexsat.api.setup import set_up
from lexsat.burnside import counters, estimate, trials

GRAPHS_11 = Count(1018997864, 2**55, 39916800, True)


def necklaces(n):
    """No two black beads are neighbours."""
    model = lexsat.Model()
    x = model.bool_array("x", n)
    model.add(~x[i - 1] | ~x[i] for i in range(n))
    model.variable_symmetry(x, [*x[1:], x[0]])
    return model


def lucas(n):
    a, b = 2, 1
    for _ in range(n):
        a, b = b, a + b
    return a


def counted_necklaces(n):
    return Count(sum(lucas(math.gcd(n, k)) for k in range(n)) // n, lucas(n), n, True)


@pytest.fixture
def _stuck_counter(monkeypatch):
    monkeypatch.setattr(counters, "_by_ganak", lambda piece: time.sleep(1000))


def test_the_command_says_what_it_took():
    done = run("count", "graphs:11", "--json")
    assert "auto picked Burnside's lemma, on 56 classes" in done.stderr
    assert json.loads(done.stdout) == json.loads(GRAPHS_11.to_json()) | {"strategy": "burnside"}
    done = run("count", "graphs:5", "--strategy", "polya")
    assert (done.returncode, "auto, enumerate, burnside" in done.stderr) == (2, True)


@pytest.mark.parametrize("source", ["graphs:6", "queens:8", "ramsey:3,5,13", "latin:5"])
def test_auto_enumerates_few_orbits(source):
    assert lexsat.count(source).strategy == "enumerate"


def test_a_clear_choice_imports_no_counter():
    script = "import sys, lexsat; lexsat.count('queens:9'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"sympy", "pyganak", "lexsat.burnside.plan"} & set(loaded)


def test_auto_takes_a_counter_where_orbits_are_too_many():
    count = lexsat.count(necklaces(70))
    assert (count, count.strategy, count.method) == (counted_necklaces(70), "burnside", "none")


def test_auto_changes_over_when_no_guess_shows_the_orbits(monkeypatch, caplog):
    monkeypatch.setattr(trials, "_guess", lambda *_: 0)
    caplog.set_level("INFO", "lexsat")
    assert lexsat.count("graphs:11", progress=(seen := []).append) == GRAPHS_11
    assert "auto changed to Burnside's lemma" in caplog.text
    assert {count.strategy for count in seen} == {None, "enumerate", "burnside"}
    assert [count.orbits for count in seen] == sorted(count.orbits for count in seen)


@pytest.mark.usefixtures("_stuck_counter")
@pytest.mark.parametrize("guess", [500_000, 10**20], ids=["stopped", "overtaken"])
def test_a_trial_that_does_not_end_leaves_the_enumeration(guess, monkeypatch):
    monkeypatch.setattr(trials, "_guess", lambda *_: guess)
    monkeypatch.setattr(strategies, "_LONG_TRIAL_SECONDS", 0.3)
    monkeypatch.setattr(strategies, "_ENUMERATING_SHARE", 10)
    before = psutil.Process().children()
    count = lexsat.count(necklaces(23))
    assert (count, count.strategy) == (counted_necklaces(23), "enumerate")
    assert psutil.Process().children() == before


def test_without_pyganak(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyganak", None)
    monkeypatch.setattr(trials, "_guess", lambda *_: 10**20)
    assert lexsat.count("graphs:11") == GRAPHS_11
    count = lexsat.count(necklaces(23))
    assert (count, count.strategy) == (counted_necklaces(23), "enumerate")
    with pytest.raises(lexsat.InputError, match="pyganak is not installed"):
        lexsat.count(necklaces(23), strategy="burnside")


def test_a_counter_that_dies(monkeypatch):
    monkeypatch.setattr(counters, "_by_ganak", lambda piece: os._exit(1))
    monkeypatch.setattr(trials, "_guess", lambda *_: 10**20)
    assert lexsat.count(necklaces(23)) == counted_necklaces(23)


@pytest.mark.parametrize(
    "option",
    [
        {"by_stabiliser": True},
        {"checkpoint": "file"},
        {"certificate": "file"},
        {"method": "orderly"},
        {"method": "lex-leader"},
        {"solver": "minisat"},
    ],
    ids=str,
)
def test_options_that_need_every_orbit(option, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(trials, "_guess", lambda *_: 10**20)
    with pytest.raises(lexsat.InputError, match=f"--{next(iter(option))[:2]}.* visits every orbit"):
        lexsat.count("graphs:4", strategy="burnside", **option)
    assert lexsat.count("graphs:4", **option).strategy == "enumerate"
    assert lexsat.count("graphs:4").strategy == "burnside"


@pytest.mark.parametrize(
    ("declare", "cause"),
    [
        (lambda m, x: m.variable_group(x[:11], AlternatingGroup(11)), "not made of symmetric"),
        (lambda m, x: m.interchangeable(x), "2000000 classes"),
    ],
)
def test_groups_that_it_cannot_serve(declare, cause, monkeypatch):
    model = lexsat.Model()
    declare(model, model.bool_array("x", 11 if "made" in cause else 70))
    with pytest.raises(lexsat.LimitError, match=cause):
        lexsat.count(model, strategy="burnside")
    monkeypatch.setattr(trials, "_guess", lambda *_: 10**20)
    assert lexsat.count(model).orbits == len(model.variables) + 1


def test_a_symmetry_in_doubt_is_not_trusted(monkeypatch):
    """The helper keeps a solver from proving the claim, and the solutions are too many to try."""
    model = lexsat.Model()
    x = model.bool_array("x", 4)
    model.add(model.bool_var("helper", decision=False) | x[0])
    model.interchangeable(x)
    monkeypatch.setattr("lexsat.symmetry.claims._SAMPLES", 3)
    monkeypatch.setattr(trials, "_guess", lambda *_: 10**20)
    with pytest.warns(lexsat.LexsatWarning, match="could not be proved"):
        with pytest.raises(lexsat.InputError, match="not proved to be a symmetry"):
            lexsat.count(model, strategy="burnside")
        count = lexsat.count(model)
    assert (count.orbits, count.strategy) == (5, "enumerate")


@pytest.mark.parametrize("jobs", [1, 3])
def test_progress_has_lower_bounds(jobs):
    assert lexsat.count("graphs:11", strategy="burnside", jobs=jobs, progress=(seen := []).append)
    assert [count.finished for count in seen] == [False] * (len(seen) - 1) + [True]
    assert seen[-1] == GRAPHS_11
    assert all(c.orbits <= GRAPHS_11.orbits and c.solutions in (0, 2**55) for c in seen)
    assert {c.cubes_done + c.cubes_open for c in seen[1:]} == {56}


@pytest.mark.usefixtures("_stuck_counter")
def test_a_timeout_and_ctrl_c_stop_a_counter():
    before = psutil.Process().children()
    count = lexsat.count(necklaces(30), strategy="burnside", timeout=0.3)
    assert (count.finished, count.orbits) == (False, 0)
    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    with pytest.raises(KeyboardInterrupt):
        lexsat.count(necklaces(30), strategy="burnside")
    signal.signal(signal.SIGALRM, handler)
    assert psutil.Process().children() == before


def test_classes_go_to_dask():
    from distributed import LocalCluster, get_task_stream

    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, processes=False, **local) as cluster,
        cluster.get_client() as client,
        get_task_stream(client) as tasks,
    ):
        address = cluster.scheduler_address
        count = lexsat.count(necklaces(24), strategy="burnside", scheduler=address)
    assert count == counted_necklaces(24)
    assert len(tasks.data) >= count.cubes_done == 8


def sparse_graphs():
    model = lexsat.Model()
    edge = model.graph_var("edge", 12)
    model.add(lexsat.total(edge[pair] for pair in combinations(range(12), 2)) == 8)
    return model


@pytest.mark.parametrize(
    ("source", "solutions", "factor"),
    [
        ("graphs:9", 2**36, 10),
        (necklaces(40), lucas(40), 100),
        (sparse_graphs(), math.comb(66, 8), 100),
    ],
)
def test_descents_guess_the_solutions(source, solutions, factor):
    problem = set_up(source, Settings(symmetry="none")).problem
    guess = estimate.log_solutions(problem.encode(), problem.space)
    assert abs(guess - math.log(solutions)) < math.log(factor)
