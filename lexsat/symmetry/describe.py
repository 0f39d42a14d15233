"""Symmetries and the structure of a group, in a problem's own names."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations

import numpy as np

from lexsat.arrays import Array
from lexsat.groups.factor import Factor, by_family
from lexsat.groups.group import Group
from lexsat.groups.permutation import cycles, support
from lexsat.groups.shape import kind_of
from lexsat.symmetry.problem import Problem

Part = tuple[str, list[int], str]
"""A kind of structure, its dimensions, and a sentence."""


def in_own_names(problem: Problem, permutation: Array, kind: str) -> str:
    """Cycle notation on variables, on values, or on literals where neither would be exact."""
    space, moved = problem.space, support(permutation)
    if kind == "variable":
        action = np.arange(len(space.is_set))
        action[space.variable_of[moved]] = space.variable_of[permutation[moved]]
        return _notation(cycles(action), problem.variable_name)
    if kind == "value":
        variables = np.unique(space.variable_of[moved])
        first = moved[space.variable_of[moved] == variables[0]]
        pairs = np.unique(space.values[[moved, permutation[moved]]], axis=1)
        if pairs.shape[1] == len(first) and len(moved) == len(first) * len(variables):
            own = [c for c in cycles(permutation) if c[0] in first and space.values[c[0]] >= 0]
            where = few(map(problem.variable_name, variables.tolist()))
            return f"{_notation(own, problem.value_name)} on {where}"
    return _notation(cycles(permutation), problem.point_name)


def _notation(listed: list[list[int]], name: Callable[[int], str]) -> str:
    return "".join(f"({', '.join(map(name, cycle))})" for cycle in listed)


def few(names: Iterable[str]) -> str:
    listed = list(names)
    return ", ".join(listed if len(listed) < 6 else [*listed[:3], "...", listed[-1]])


def describe_structure(problem: Problem, group: Group) -> Iterator[Part]:
    """A part for each family of factors, and one for each two that form a matrix."""
    families = by_family(group.factors)
    for first, *conjugate in families:
        kind, size, text = _describe(problem, first)
        yield kind, size, f"{text} (and {len(conjugate)} more such)" if conjugate else text
    on_variables = [
        factor
        for factor, *_ in families
        if factor.rows is not None and kind_of(factor, problem.space) != "value"
    ]
    wide = [f for f in on_variables if len(_variables(problem, f.letters[0])) > 1][:20]
    for rows, columns in combinations(wide, 2):
        if _crosses(rows, columns) and _crosses(columns, rows):
            text = f"a {len(rows)} x {len(columns)} matrix, whose rows and columns both move"
            yield "matrix", [len(rows), len(columns)], text


def _crosses(rows: Factor, columns: Factor) -> bool:
    """Whether every column meets the first row."""
    return all(np.isin(column, rows.letters[0]).any() for column in columns.letters)


def _variables(problem: Problem, points: Array) -> list[int]:
    variables: list[int] = np.unique(problem.space.variable_of[points]).tolist()
    return variables


def _describe(problem: Problem, factor: Factor) -> Part:
    space, size = problem.space, len(factor)
    if factor.rows is None:
        if factor.on_pairs:
            return "vertex pairs", [size], f"permutations of {size} vertices, acting on their pairs"
        return "symmetric group", [size], f"a symmetric group on {size} letters"
    kind, variables = kind_of(factor, space), _variables(problem, factor.rows[0])
    if kind == "value":
        points = factor.rows[0]
        own = (space.variable_of[points] == variables[0]) & (space.values[points] >= 0)
        names = [list(map(problem.value_name, row)) for row in factor.rows[:, own].tolist()]
        where = few(map(problem.variable_name, variables))
        if own.sum() == 1:
            values = few(name for [name] in names)
            return "values", [size], f"{size} interchangeable values ({values}) of {where}"
        groups = few(f"[{few(group)}]" for group in names)
        text = f"{size} interchangeable groups of values ({groups}) of {where}"
        return "value groups", [size, int(own.sum())], text
    if kind == "variable" and len(variables) == 1:
        listed = few(map(problem.variable_name, space.variable_of[factor.rows[:, 0]].tolist()))
        return "variables", [size], f"{size} interchangeable variables: {listed}"
    first = few(map(problem.variable_name, variables))
    text = f"{size} interchangeable rows of {len(variables)} variables, the first being {first}"
    return "rows", [size, len(variables)], text
