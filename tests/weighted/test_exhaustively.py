"""`detect`, `break`, `solve` and `count` on OPB and WCNF, against exhaustive search."""

import os
import random

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from pysat.solvers import Solver
from weighted.families import planted, with_rows
from weighted.instances import Instance, image, read_opb, read_wcnf, value

import lexsat
from lexsat.optimise import descent, rc2, weighted
from lexsat.preprocess import work

THOROUGH = os.environ.get("HYPOTHESIS_PROFILE") == "thorough"
SEEDS = range(400 if THOROUGH else 20)
LANGUAGES = pytest.mark.parametrize("language", ["opb", "wcnf"])


def cases(language, folder):
    """Each instance as its file has it, the file, and any permutations that were planted."""
    file = folder / f"instance.{language}"
    for seed in SEEDS:
        rng, clausal = random.Random(seed), language == "wcnf"
        instance, generators = planted(rng, clausal) if seed % 5 else (with_rows(rng, clausal), [])
        file.write_text(instance.wcnf(header=seed % 2 == 0) if clausal else instance.opb())
        read = read_back(file)
        yield read, file, generators if read.variables == instance.variables else []


def read_back(file):
    return (read_opb if file.suffix == ".opb" else read_wcnf)(file.read_text())


def detected(file, variables):
    generators = []
    for generator in lexsat.detect(file).generators:
        moves = {x: y for c in generator.literal_cycles for x, y in zip(c, c[1:] + c[:1])}
        generators.append([moves.get(v, v) for v in range(1, variables + 1)])
    return generators


def orbits(solutions, generators):
    left = set(solutions)
    while left:
        orbit = [left.pop()]
        for true in orbit:
            for images in generators:
                if (other := frozenset(image(images, x) for x in true)) in left:
                    left.remove(other)
                    orbit.append(other)
        yield orbit


def survivors(instance, broken, solutions):
    """The solutions that some values of the new variables extend to one of `broken`."""
    size = len(instance.rows)
    assert (broken.rows[:size], broken.cost) == (instance.rows, instance.cost)
    with Solver() as solver:
        for terms, sign, bound in broken.rows[size:]:
            assert (sign, bound) == (">=", 1 - sum(c == -1 for c, _ in terms))
            solver.add_clause([{1: x, -1: -x}[c] for c, [x] in terms])
        return {true for true in solutions if solver.solve(list(true))}


def literals_of(solution):
    if isinstance(solution, list):
        return frozenset(solution)
    return frozenset(int(name[1:]) * (1 if true else -1) for name, true in solution.items())


@LANGUAGES
@pytest.mark.parametrize("hurried", [False, True])
def test_break_keeps_every_orbit_and_so_the_optimum(language, hurried, tmp_path, monkeypatch):
    output, reduced, rng = tmp_path / f"broken.{language}", 0, random.Random(0)
    for instance, file, known in cases(language, tmp_path):
        solutions, generators = instance.solutions(), detected(file, instance.variables)
        for images in generators:
            moved = {frozenset(image(images, x) for x in true): c for true, c in solutions.items()}
            assert moved == solutions, file.read_text()
        found = list(orbits(solutions, generators))
        assert len(found) == len(list(orbits(solutions, generators + known))), file.read_text()
        if hurried:
            monkeypatch.setattr(work, "_MAX_WORK", rng.randrange(400_000))
            monkeypatch.setattr(work, "_SEARCH_WORK", rng.randrange(400_000))
        lexsat.break_symmetry(file).write(output)
        kept = survivors(instance, read_back(output), solutions)
        assert all(kept.intersection(orbit) for orbit in found), file.read_text()
        assert min(map(solutions.get, kept), default=None) == min(solutions.values(), default=None)
        reduced += len(kept) < len(solutions)
    assert reduced > len(SEEDS) // (10 if hurried else 2)


@LANGUAGES
@pytest.mark.parametrize("route", ["rc2", "descent", "turns", "generators"])
def test_solve_finds_the_optimum(language, route, tmp_path, monkeypatch):
    monkeypatch.setattr(weighted, "_LEAD_SECONDS", -1e9 if route == "descent" else 0)
    if route == "rc2":
        monkeypatch.setattr(weighted, "_MAX_ADDER_CLAUSES", -1)
    monkeypatch.setattr(weighted, "_LEAD_PER_CLAUSE", 0)
    if route == "turns":
        monkeypatch.setattr(rc2, "_SLICE", 2)
        monkeypatch.setattr(descent, "_SLICE", 2)
    for instance, file, _ in cases(language, tmp_path):
        solutions, seen = instance.solutions(), []
        method = "generators" if route == "generators" else "auto"
        answer = lexsat.solve(file, progress=seen.append, method=method)
        if not solutions:
            assert answer.status == "unsatisfiable"
            continue
        assert solutions[literals_of(answer.solution)] == min(solutions.values())
        assert answer.status == ("satisfiable" if instance.cost is None else "optimal")
        if instance.cost is not None:
            costs = [value(instance.cost, literals_of(each.solution)) for each in seen]
            assert costs == [each.objective for each in seen]
            assert costs[:-1] == sorted(set(costs), reverse=True)


@pytest.mark.parametrize("lead", [0, 1e9])
def test_many_levels_of_weight_agree_with_plain_rc2(lead, monkeypatch):
    monkeypatch.setattr(weighted, "_LEAD_SECONDS", lead)
    monkeypatch.setattr(weighted, "_LEAD_PER_CLAUSE", 0)
    for rng in map(random.Random, SEEDS[::2]):
        wcnf, heaviest = WCNF(), rng.choice([2, 6, 20])
        for number in range(70):
            literals = [rng.choice([v, -v]) for v in rng.sample(range(1, 17), rng.randint(2, 3))]
            wcnf.append(literals, rng.randint(1, 2 ** rng.randint(1, heaviest)) * (number > 5))
        with RC2(wcnf.copy()) as plain:
            assert lexsat.solve(wcnf).objective == (plain.compute() and plain.cost)


@LANGUAGES
def test_count_ignores_the_cost(language, tmp_path):
    plain = tmp_path / "plain.opb"
    for instance, file, _ in cases(language, tmp_path):
        solutions = instance.solutions()
        plain.write_text(Instance(instance.variables, instance.rows).opb())
        expected = list(orbits(solutions, detected(plain, instance.variables)))
        count = lexsat.count(file)
        assert (count.orbits, count.solutions) == (len(expected), len(solutions))
        burnside = lexsat.count(file, strategy="burnside")
        assert (burnside.orbits, burnside.solutions) == (count.orbits, count.solutions)
        listed = {literals_of(orbit.solution): orbit.orbit_size for orbit in lexsat.enumerate(file)}
        assert all([listed[s] for s in orbit if s in listed] == [len(orbit)] for orbit in expected)
