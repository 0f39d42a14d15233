"""Fix the variables that a symmetry negates (Anders, Codel and Heule, TACAS 2026).

Among variables that occur only in parity constraints, negating a set is a symmetry exactly when
it meets each constraint an even number of times. Gaussian elimination gives all such sets at
once: each free variable has one that holds no other free variable, so all of them may be false.
Propagation then decides a Tseitin formula.
"""

import numpy as np

from lexsat.arrays import Array, classes, mix
from lexsat.symmetry.detect.budget import Budget
from lexsat.symmetry.detect.clauses import Clauses
from lexsat.symmetry.preprocess.step import Draft

_MAX_VARIABLES = 60_000
"""Equations are bit sets, which take up to the square of this many bits in all."""


def fix_negated(clauses: Clauses, colours: Array, draft: Draft, budget: Budget) -> Array:
    """The points fixed."""
    nothing = np.zeros(0, np.intp)
    flippable = colours[::2] == colours[1::2]
    if not flippable.any():
        return nothing
    budget.spend(len(clauses.points), 6)
    constraints = _parity_constraints(clauses, flippable)
    variables = np.flatnonzero(flippable)
    if not 0 < len(variables) <= _MAX_VARIABLES:
        return nothing
    column = np.where(flippable, flippable.cumsum() - 1, -1)
    rows = [row for block in constraints for row in column[block].tolist()]
    pivots = _eliminate([sum(1 << bit for bit in row if bit >= 0) for row in rows], budget)
    if pivots is None:
        return nothing
    free = np.delete(np.arange(len(variables)), list(pivots))
    fixed: Array = 2 * variables[free]
    if draft.proving:
        _justify(clauses, variables, free, pivots, draft)
    else:
        draft.fix(clauses, fixed)
    if len(fixed):
        draft.found.append(f"{len(fixed)} independent sign flips")
    return fixed


def _parity_constraints(clauses: Clauses, flippable: Array) -> list[Array]:
    """The variables of each parity constraint. Those of other clauses leave `flippable`."""
    constraints = []
    for block in clauses.blocks:
        rows = block[flippable[block >> 1].any(axis=1)]
        if not len(rows):
            continue
        scopes, odd = rows >> 1, (rows & 1).sum(axis=1) & 1
        order = np.argsort(mix(scopes).sum(axis=1) + odd.astype(np.uint64))
        scopes, odd = scopes[order], odd[order]
        differs = (scopes[1:] != scopes[:-1]).any(axis=1) | (odd[1:] != odd[:-1])
        firsts = np.flatnonzero(np.append(True, differs))
        whole = np.diff(firsts, append=len(rows)) == 1 << min(block.shape[1] - 1, 62)
        flippable[scopes[firsts[~whole]]] = False
        constraints.append(scopes[firsts[whole]])
    return [block[flippable[block].any(axis=1)] for block in constraints]


def _eliminate(equations: list[int], budget: Budget) -> dict[int, int] | None:
    """An echelon form, by the highest bit of each row, or None if the budget ends first."""
    pivots: dict[int, int] = {}
    for equation in equations:
        work = 0
        while (top := equation.bit_length() - 1) in pivots:
            equation ^= pivots[top]
            work += 20 + top // 300
        if equation:
            pivots[top] = equation
        budget.left -= work
        if not budget:
            return None
    return pivots


def _justify(
    clauses: Clauses, variables: Array, free: Array, pivots: dict[int, int], draft: Draft
) -> None:
    """Fix each free variable by its flip: itself, and each pivot whose reduced row holds it."""
    tops = sum(1 << top for top in pivots)
    reduced: dict[int, int] = {}
    flipped, flip_of = [free], [free]
    for top, equation in sorted(pivots.items()):
        equation ^= 1 << top
        while lower := (equation & tops).bit_length():
            equation ^= reduced[lower - 1]
        reduced[top] = equation | 1 << top
        packed = np.frombuffer(equation.to_bytes(top // 8 + 1, "little"), np.uint8)
        flip_of.append(np.flatnonzero(np.unpackbits(packed, bitorder="little").view(bool)))
        flipped.append(np.full(len(flip_of[-1]), top))
    points = 2 * variables[np.concatenate(flipped)]
    for flip in classes(np.concatenate(flip_of)):
        draft.cut(clauses, int(points[flip[0]]), points[flip], points[flip] ^ 1)
