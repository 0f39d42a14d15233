"""What `break` writes for random symmetric models, run by real solvers, against exhaustive search.

Detection may find more than was planted. So orbits are those of the group that it found, once each
generator has been seen to map all solutions to solutions of the same cost.
"""

import os
import runpy

import numpy as np
import pytest
from minizinc_tools import gecode, needs_minizinc
from symmetric_models import as_cpmpy, as_minizinc, planted

import lexsat
from lexsat.model.variables import cells_of
from lexsat.symmetry.model_problem import ModelProblem

IS_THOROUGH = os.environ.get("HYPOTHESIS_PROFILE") == "thorough"


@pytest.fixture
def detected(monkeypatch):
    """The problem that `break` last worked on, and the generators that it found."""
    seen, detect_some = {}, ModelProblem.detect_some

    def spy(problem, guesses):
        group = detect_some(problem, guesses)
        seen.update(problem=problem, generators=group.generators)
        return group

    monkeypatch.setattr(ModelProblem, "detect_some", spy)
    return seen


@pytest.fixture(autouse=True)
def _tight_limits(seed, monkeypatch):
    """One model in four meets the limits that only large ones would."""
    limits = {
        "leader._MAX_COMPARED": 3,
        "leader._MAX_SIZE": 18,
        "relabelling._MAX_COMPARED": 1,
        "choose._MAX_LISTED": 2,
        "choose._MAX_OTHERS": 2,
        "choose._MAX_DISTINCT": 3,
        "folding._MAX_PIECES": 1,
    }
    for name, limit in limits.items() if seed % 4 == 3 else ():
        monkeypatch.setattr(f"lexsat.orderings.{name}", limit)


def points_of(model, problem, variable_at):
    """For each solution, its points."""
    columns = []
    for cell, values in zip(model.cells, model.solutions.T):
        if (variable := variable_at(*cell)) is not None:
            domain, points = problem.outcomes(variable)
            assert np.isin(values, domain).all()
            columns.append(points[np.searchsorted(domain, values)])
    return np.array(columns, int).reshape(-1, len(model.solutions)).T


def orbits_of(model, detected, variable_at):
    points = points_of(model, detected["problem"], variable_at)
    solutions = model.solutions.tolist()
    number = {frozenset(row): n for n, row in enumerate(points.tolist())}
    assert len(number) == len(solutions)
    moves = [
        [number[frozenset(row)] for row in generator[points].tolist()]
        for generator in detected["generators"]
    ]
    left, orbits = set(range(len(solutions))), []
    while left:
        orbit = [left.pop()]
        for member in orbit:
            images = {move[member] for move in moves} & left
            orbit += images
            left -= images
        orbits.append({tuple(solutions[member]) for member in orbit})
    return orbits


def check(model, orbits, survivors, complete):
    assert survivors <= set(map(tuple, model.solutions.tolist()))
    kept = [len(orbit & survivors) for orbit in orbits]
    assert min(kept) >= 1
    assert max(kept) == 1 or not complete
    assert all(len(set(map(model.cost, orbit))) == 1 for orbit in orbits)
    assert min(map(model.cost, survivors)) == min(map(model.cost, model.solutions.tolist()))


def positions(array, index):
    return tuple(label - axis.first for label, axis in zip(index, array.axes))


def value_in(solution, array, index):
    """From MiniZinc's JSON."""

    def number(item):
        return int(item["e"][1:]) if isinstance(item, dict) else int(item)

    item = solution[array.name]
    for position in positions(array, index):
        item = item[position]
    if array.kind != "set":
        return number(item)
    runs = [run if isinstance(run, list) else [run, run] for run in item["set"]]
    return int(any(number(first) <= index[-1] <= number(last) for first, last in runs))


@needs_minizinc
@pytest.mark.parametrize("seed", range(400 if IS_THOROUGH else 12))
def test_minizinc_keeps_every_orbit_and_the_optimum(seed, tmp_path, detected):
    model = planted(seed)
    (source := tmp_path / "model.mzn").write_text(as_minizinc(model))
    broken = lexsat.break_symmetry(source)
    broken.write(breaking := tmp_path / "breaking.mzn")
    problem = detected["problem"]

    def variable_at(array, index):
        entry = problem.model.named[array.name][positions(array, index)]
        if array.kind == "set":
            return entry.cells.get(array.values.spelt(index[-1]), entry.cells.get(index[-1]))
        return None if getattr(entry, "op", "") == "const" else cells_of(entry)[0]

    def survivors(*flags):
        solutions, status = gecode(source, breaking, flags=("-a", *flags))
        assert status == "complete"
        return {tuple(value_in(found, *cell) for cell in model.cells) for found in solutions}

    source.write_text(as_minizinc(model, optimising=False))
    orbits, kept = orbits_of(model, detected, variable_at), survivors()
    check(model, orbits, kept, complete=False)
    if broken.complete and len(kept) > len(orbits):
        # The chain compression of MiniZinc 2.6.4 can drop a part of a decomposed lex constraint.
        check(model, orbits, survivors("--no-chain-compression"), complete=True)


@pytest.mark.parametrize("seed", range(1000, 1600 if IS_THOROUGH else 1036))
def test_cpmpy_keeps_every_orbit_and_the_optimum(seed, tmp_path, detected, monkeypatch):
    """In turn as the printed code, and as the list for named and for unnamed variables."""
    pytest.importorskip("cpmpy")
    from lexsat.languages.cpmpy import translate

    variables, translate_merged = {}, translate.translate_merged

    def spy(source):
        translated = translate_merged(source)
        variables.update(translated[1])
        return translated

    monkeypatch.setattr(translate, "translate_merged", spy)
    model, route = planted(seed, sets=False), seed % 3
    (source := tmp_path / "model.py").write_text(as_cpmpy(model, named=route < 2))
    if route == 0:
        broken = lexsat.break_symmetry(source)
        source.write_text(source.read_text() + broken.text)
    names = runpy.run_path(str(source))
    if route > 0:
        names["model"] += lexsat.break_symmetry(names["model"])

    def own(array, index):
        return names[array.name][index] if index else names[array.name]

    survivors, cells = set(), [own(*cell) for cell in model.cells]
    names["model"].objective_ = None
    names["model"].solveAll(display=lambda: survivors.add(tuple(int(c.value()) for c in cells)))
    orbits = orbits_of(model, detected, lambda *cell: variables[own(*cell).name])
    check(model, orbits, survivors, route == 0 and broken.complete)
