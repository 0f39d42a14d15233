"""The commands on OPB and WCNF, and PySAT's classes in Python."""

import json
import random
import subprocess
import sys
from decimal import Decimal

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF, CNFPlus, WCNFPlus
from pysat.solvers import Minicard
from weighted.families import bin_packing, colouring, matrix, pigeonhole
from weighted.instances import read_opb, value

import lexsat

WHEEL = colouring(6, [(v, w) for v in range(5) for w in (5, (v + 1) % 5)], 6, clausal=True)


def run(*arguments, text):
    command = [sys.executable, "-m", "lexsat", *arguments]
    return subprocess.run(command, input=text, capture_output=True, text=True)


def test_opb_goes_through_pipes_and_gets_the_competition_s_lines():
    instance = bin_packing([5, 5, 4, 4, 3, 3], 9, 6)
    broken = run("break", "-", text=instance.opb())
    assert (broken.returncode, "optimum" in broken.stderr) == (0, True)
    assert read_opb(broken.stdout).rows[: len(instance.rows)] == instance.rows
    result = run("solve", "-", text=broken.stdout)
    lines = [line.split() for line in result.stdout.splitlines()]
    costs = [int(line[1]) for line in lines if line[0] == "o"]
    assert (result.returncode, costs[-1], costs) == (10, 3, sorted(set(costs), reverse=True))
    assert lines[len(costs)] == ["s", "OPTIMUM", "FOUND"]
    true = {int(word.replace("x", "")) for line in lines[len(costs) + 1 :] for word in line[1:]}
    assert instance.holds(true) and value(instance.cost, true) == 3


def test_wcnf_gets_a_word_of_bits_or_json():
    result = run("solve", "-", text=WHEEL.wcnf(header=False))
    *_, cost, status, values = result.stdout.splitlines()
    assert (result.returncode, cost, status) == (10, "o 4", "s OPTIMUM FOUND")
    true = {v if bit == "1" else -v for v, bit in enumerate(values.removeprefix("v "), 1)}
    assert len(true) == WHEEL.variables and WHEEL.holds(true)
    result = run("solve", "-", "--json", text="h 1 0\n2 -1 0\n")
    assert json.loads(result.stdout) == {"status": "optimal", "solution": [1], "objective": 2}


def test_a_solution_that_is_not_proved_best_is_satisfiable():
    answer = lexsat.Answer("unknown", {"x1": False}, 7, competition="OPB")
    assert str(answer) == "o 7\ns SATISFIABLE\nv -x1"


@pytest.mark.parametrize("relation", [">=", "="])
@pytest.mark.parametrize("holes", [3, 20])
def test_propagation_alone_refutes_broken_pigeonholes(holes, relation, tmp_path):
    instance = pigeonhole(holes + 1, holes, relation=relation).shuffled(random.Random(holes))
    (file := tmp_path / "holes.opb").write_text(instance.opb())
    with Minicard(lexsat.break_symmetry(file).to_pysat()) as solver:
        solver.conf_budget(1)
        assert solver.solve_limited() is False


@pytest.mark.parametrize("kind", [WCNF, WCNFPlus])
def test_pysat_s_weighted_formulas_come_back_as_they_came(kind, tmp_path):
    wcnf = kind(from_string=WHEEL.wcnf())
    if kind is WCNFPlus:
        wcnf.atms += [[[*colour[:-1]], 1] for colour in zip(*matrix(7, 6))]
    optimum = 4 if kind is WCNF else 6
    broken = lexsat.break_symmetry(wcnf)
    result = broken.to_pysat()
    assert (type(result), result.soft, result.wght) == (kind, wcnf.soft, wcnf.wght)
    assert result.hard[: len(wcnf.hard)] == wcnf.hard and len(result.hard) > len(wcnf.hard)
    broken.write(tmp_path / "out")
    with RC2(kind(from_file=str(tmp_path / "out")), solver="minicard") as rc2:
        assert rc2.compute() and rc2.cost == optimum == lexsat.solve(wcnf).objective


def test_cnf_plus():
    cnf = CNFPlus()
    cnf.append([1, 2, 3, 4])
    cnf.append([[1, 2, 3, 4], 4, [2, 2, 2, 3]], is_atmost=True)
    cnf.append([[1, 2, 3], 2], is_atmost=True)
    assert (lexsat.count(cnf).orbits, lexsat.count(cnf).solutions) == (3, 7)
    result = lexsat.break_symmetry(cnf).to_pysat()
    assert (type(result), result.atmosts) == (CNFPlus, cnf.atmosts)
    assert str(lexsat.solve(cnf)).endswith(" 0")


def test_a_count_under_the_group_that_keeps_weights_and_its_certificate(tmp_path):
    (file := tmp_path / "two.opb").write_text("min: 1 a 1 b 2 c 2 d; 1 a 1 b 1 c 1 d = 2;")
    lexsat.detect(file).write(generators := tmp_path / "generators")
    assert lexsat.count(file).orbits == 1
    assert lexsat.count(file, generators=generators, certificate=tmp_path / "proof").orbits == 3
    checked = lexsat.check(file, tmp_path / "proof")
    assert (checked.orbits, checked.solutions) == (3, 6)


def test_what_cannot_be_done_is_refused(tmp_path):
    wcnf = WCNF(from_string="1 1 0\n2 2 0\nh -1 -2 0\n")
    with pytest.raises(lexsat.InputError, match="a proof needs plain CNF"):
        lexsat.break_symmetry(wcnf, proof=tmp_path / "proof")
    assert not (tmp_path / "proof").exists()
    (tmp_path / "swap").write_text("( 1 2 )\n")
    with pytest.raises(lexsat.SymmetryError, match="weights"):
        lexsat.solve(wcnf, generators=tmp_path / "swap")
    assert lexsat.count(wcnf, generators=tmp_path / "swap").orbits == 2
    wcnf.wght[0] = Decimal("0.5")
    with pytest.raises(lexsat.InputError, match=r"whole numbers, not 0\.5"):
        lexsat.solve(wcnf)
