"""lexsat inside other programs: threads, pools, start methods and Ctrl-C."""

import logging
import os
import pickle
import signal
import subprocess
import sys
import textwrap
import threading
import time
from contextlib import closing, contextmanager
from functools import partial
from operator import add, truediv

import psutil
import pytest

import lexsat
from lexsat.cnf.solver import SOLVERS
from lexsat.processes import Pool, WorkerDied
from lexsat.processes.deadline import result_within
from lexsat.symmetry.model_problem import ModelProblem

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")

PIGEONS = """
    from itertools import combinations
    rows = [[13 * p + h + 1 for h in range(13)] for p in range(14)]
    pigeons = rows + [[-a, -b] for hole in zip(*rows) for a, b in combinations(hole, 2)]
"""


def command(*parts):
    return [sys.executable, "-c", "\n".join(map(textwrap.dedent, ["import lexsat", *parts]))]


def output(*parts):
    done = subprocess.run(command(*parts), capture_output=True, text=True, timeout=200)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


@contextmanager
def another_thread():
    stop = threading.Event()
    thread = threading.Thread(target=stop.wait)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


@pytest.fixture
def threads_at_forks(monkeypatch):
    seen, fork = [], os.fork
    monkeypatch.setattr(os, "fork", lambda: seen.append(threading.active_count()) or fork())
    return seen


@posix
def test_a_pool_replaces_the_dead_and_leaves_nothing(threads_at_forks):
    children, threads = set(psutil.Process().children()), threading.active_count()
    with closing(Pool(2, 12)) as pool:
        assert [f.result() for f in [pool.submit(add, i) for i in range(9)]] == [*range(12, 21)]
        with pytest.raises(ZeroDivisionError):
            pool.submit(truediv, 0).result()
        for worker in set(psutil.Process().children()) - children:
            worker.kill()
        errors = [f.exception() for f in [pool.submit(add, i) for i in range(9)]]
        assert [type(error) for error in errors if error] == [WorkerDied] * 2
        assert pool.submit(add, 1).result() == 13
    assert set(threads_at_forks) <= {1}
    assert (set(psutil.Process().children()), threading.active_count()) == (children, threads)


def test_closing_a_pool_settles_every_future():
    from operator import call

    with closing(Pool(1, time.sleep)) as pool:
        running, waiting = pool.submit(call, 600), pool.submit(call, 600)
        while not running.running():
            time.sleep(0.01)
    assert isinstance(running.exception(), WorkerDied)
    assert waiting.cancelled()


def mixed_model():
    model = lexsat.Model()
    x, flag = model.int_array("x", 3, range(4)), model.bool_var("flag")
    model.add(lexsat.all_different(x), flag | (6 // x.sum() == 1), ~flag | (x.sum() == 3))
    model.enum_var("side", ["left", "right"])
    model.interchangeable(x)
    return model


@posix
def test_no_fork_beside_a_thread(threads_at_forks, caplog):
    with another_thread(), caplog.at_level(logging.INFO, "lexsat"):
        verdict = lexsat.verify(mixed_model(), timeout=200)
    assert (verdict.orbits, verdict.solutions) == (8, 48)
    assert not threads_at_forks
    assert caplog.text.count("auto picked") == 1


def test_a_pickled_model_is_the_same_model_of_new_expressions():
    model = mixed_model()
    copy = pickle.loads(pickle.dumps(model))
    assert ModelProblem(copy).fingerprint() == ModelProblem(model).fingerprint()
    assert not {c.serial for c in copy.cells} & {c.serial for c in model.cells}
    assert lexsat.all_different(copy.named["x"]) is copy.constraints[0]


def test_a_cpmpy_model_keeps_its_unnamed_variables_in_a_fresh_child():
    pytest.importorskip("cpmpy")
    script = """
        import multiprocessing, cpmpy
        multiprocessing.set_start_method("spawn")
        class Even(cpmpy.expressions.globalconstraints.GlobalConstraint):
            def decompose(self):
                return [self.args[0] == 2 * cpmpy.intvar(0, 4)], []
        model = cpmpy.Model(Even("even", (cpmpy.intvar(0, 9),)))
        print(lexsat.count(model, symmetry="none", timeout=200).solutions)
    """
    assert output(script) == "5"


def test_work_that_cannot_travel_runs_in_place():
    with another_thread(), pytest.warns(lexsat.LexsatWarning, match="only between results"):
        assert result_within(200, partial(bool, threading.Lock())) is True


def test_an_iterator_outlives_its_thread():
    orbits = lexsat.enumerate("graphs:7", timeout=200)
    thread = threading.Thread(target=next, args=[orbits])
    thread.start()
    thread.join()
    assert 1 + sum(1 for _ in orbits) == 1044


@posix
def test_inside_a_daemonic_worker_and_under_spawn_with_an_unguarded_main():
    script = """
        import enum, functools, multiprocessing, os
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.apply(functools.partial(lexsat.detect, "queens:5", timeout=200)).group_order)
        multiprocessing.set_start_method("spawn")
        del os.fork
        Side = enum.Enum("Side", "left right")
        model = lexsat.Model()
        model.add(model.enum_var("side", Side) != Side.left)
        print(lexsat.solve(model, timeout=200).solution["side"] is Side.right)
        print(lexsat.solve(pigeons, method="none", timeout=1).status)
    """
    assert output(PIGEONS, script).split() == ["8", "True", "unknown"]


@posix
@pytest.mark.parametrize("threaded", [False, True])
def test_a_child_inside_a_solver_ends_with_its_parent(threaded):
    script = f"""
        import threading
        work = lambda: lexsat.solve(pigeons, method="none", timeout=600)
        threading.Thread(target=work).start() if {threaded} else work()
    """
    with subprocess.Popen(command(PIGEONS, script)) as parent:
        try:
            family = psutil.Process(parent.pid).children
            while parent.poll() is None and not any(c.cpu_times().user > 0.7 for c in family()):
                time.sleep(0.05)
            [child] = family()
        finally:
            parent.kill()
    with pytest.raises(psutil.NoSuchProcess):
        for _ in range(600):
            if child.status() == psutil.STATUS_ZOMBIE:
                raise psutil.NoSuchProcess(child.pid)
            time.sleep(0.05)
        child.kill()


@posix
def test_every_ctrl_c_arrives():
    script = """
        import time
        from lexsat.cnf.solver import Solver
        def spin():
            while True:
                pass
        for name in ["cadical195", None, "glucose4", "kissat404", "minisat22", None]:
            work = Solver(pigeons, name).solve if name else spin
            try:
                print("ready", flush=True)
                work()
            except KeyboardInterrupt:
                pass
        print(lexsat.count("queens:6").solutions)
    """
    with subprocess.Popen(command(PIGEONS, script), stdout=subprocess.PIPE, text=True) as process:
        (watchdog := threading.Timer(200, process.kill)).start()
        lines = []
        for line in process.stdout:
            lines.append(line.strip())
            if line == "ready\n":
                time.sleep(0.2)
                process.send_signal(signal.SIGINT)
        watchdog.cancel()
        watchdog.join()
    assert (process.returncode, lines) == (0, ["ready"] * 6 + ["4"])


def test_every_solver_takes_a_formula_without_clauses():
    script = f"""
        for name in {SOLVERS}:
            for clauses in [], [[1, -1]]:
                print(lexsat.count(clauses, solver=name).solutions, end="")
                assert lexsat.solve(clauses, solver=name).status == "satisfiable"
    """
    assert output(script) == "12" * len(SOLVERS)
