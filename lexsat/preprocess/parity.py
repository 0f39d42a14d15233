"""Fix the variables that a symmetry negates (Anders, Codel and Heule, TACAS 2026).

Negating a set of variables is a symmetry exactly when it permutes the clauses on each scope. That
is a linear condition: for a parity constraint, that the set meets it an even number of times.
Gaussian elimination gives all such flips at once. Each free variable has one that holds no other
free variable, so all of them may be false. Propagation then decides a Tseitin formula.
"""

from functools import lru_cache

import numpy as np

from lexsat.arrays import Array, classes, first_equal
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.clauses import Clauses
from lexsat.detection.refinement.gf2 import MAX_UNKNOWNS, eliminate, solved_for
from lexsat.preprocess.step import StepBuilder

_MAX_LENGTH = 62
"""The signs of a clause are the bits of one integer."""


def fix_negated(clauses: Clauses, colours: Array, step: StepBuilder, budget: Budget) -> Array:
    """The points fixed."""
    nothing = np.zeros(0, np.intp)
    flippable = colours[::2] == colours[1::2]
    if not flippable.any():
        return nothing
    budget.spend(len(clauses.points), 6)
    equations = _equations(clauses, flippable, budget)
    variables = np.flatnonzero(flippable)
    if not 0 < len(variables) <= MAX_UNKNOWNS:
        return nothing
    column = {variable: place for place, variable in enumerate(variables.tolist())}
    rows = (sum(1 << column[v] for v in equation if v in column) for equation in equations)
    pivots = eliminate(rows, budget)
    if pivots is None:
        return nothing
    free = np.delete(np.arange(len(variables)), list(pivots))
    fixed: Array = 2 * variables[free]
    if step.proving:
        _justify(clauses, variables, free, pivots, step)
    else:
        step.fix(clauses, fixed)
    if len(fixed):
        step.found.append(f"{len(fixed)} independent sign flips")
    return fixed


def _equations(clauses: Clauses, flippable: Array, budget: Budget) -> list[list[int]]:
    """Lists of variables that a flip must meet evenly. What cannot flip leaves `flippable`."""
    scopes_and_signs = []
    for block in clauses.blocks:
        rows = block[flippable[block >> 1].any(axis=1)]
        if block.shape[1] > _MAX_LENGTH or not len(rows):
            flippable[rows >> 1] = False
            continue
        rows = rows[np.argsort(first_equal(rows >> 1))]
        scopes, signs = rows >> 1, (rows & 1) @ (1 << np.arange(block.shape[1]))
        is_new_scope = (scopes[1:] != scopes[:-1]).any(axis=1)
        bounds = np.flatnonzero(np.r_[True, is_new_scope, True])
        scopes, has_odd_count = scopes[bounds[:-1]], np.diff(bounds) % 2 == 1
        flippable[scopes[has_odd_count]] = False  # a flip pairs the clauses on a scope off
        scopes_and_signs.append((scopes, signs, bounds))
    equations = []
    for scopes, signs, bounds in scopes_and_signs:
        for index in np.flatnonzero(flippable[scopes].any(axis=1)).tolist():
            scope, own = scopes[index].tolist(), signs[bounds[index] : bounds[index + 1]]
            budget.left -= 50 * own.size + 500
            if not budget:
                flippable[:] = False
                return []
            for places in _conditions(frozenset((own ^ own[0]).tolist()), len(scope)):
                equations.append([scope[place] for place in places])
    return equations


@lru_cache(256)
def _conditions(signs: frozenset[int], length: int) -> list[list[int]]:
    """Equations for the flips that keep a set of sign patterns, which has 0 and so has them all."""
    basis: dict[int, int] = {}  # in reduced echelon form, by highest bit
    for flip in sorted(signs):
        for top, row in basis.items():
            if flip >> top & 1:
                flip ^= row
        if flip and all(pattern ^ flip in signs for pattern in signs):
            top = flip.bit_length() - 1
            basis = {other: row ^ flip if row >> top & 1 else row for other, row in basis.items()}
            basis[top] = flip
    free = (place for place in range(length) if place not in basis)
    return [[place, *(top for top, row in basis.items() if row >> place & 1)] for place in free]


def _justify(
    clauses: Clauses, variables: Array, free: Array, pivots: dict[int, int], step: StepBuilder
) -> None:
    """Fix each free variable by its flip: itself, and each pivot whose reduced row holds it."""
    flipped, flip_of = [free], [free]
    for top, terms in solved_for(pivots):
        flip_of.append(terms)
        flipped.append(np.full(len(terms), top))
    points = 2 * variables[np.concatenate(flipped)]
    for flip in classes(np.concatenate(flip_of)):
        step.cut(clauses, int(points[flip[0]]), points[flip], points[flip] ^ 1)
