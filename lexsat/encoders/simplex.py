"""A small dense linear program, solved only to suggest multipliers: its errors cost no answer."""

import numpy as np

from lexsat.arrays import Array
from lexsat.cnf.views import IntView, Row

_MAX_WORK = 200_000_000
"""Entries of the tableau that all pivots together may touch: a better bound for a later start."""

_MIN_PIVOTS = 100
"""A tableau too large for so many pivots is not built."""

_MAX_COEFFICIENT = 2**300
"""Products of larger ones could pass the range of a float."""

MAX_ROWS = 1000
"""About as many as such a tableau has, with as many views."""


def dual_values(costs: dict[IntView, int], rows: list[Row]) -> Array:
    """The dual values of the rows, by the dual simplex method; all columns have two bounds."""
    views = dict.fromkeys([*costs, *(view for terms, _, _ in rows for _, view in terms)])
    column = {view: index for index, view in enumerate(views)}
    height, width = len(rows), len(views) + len(rows)
    if not rows or height * width * _MIN_PIVOTS > _MAX_WORK:
        return np.zeros(height)
    coefficients = [*costs.values(), *(c for terms, _, _ in rows for c, _ in terms)]
    if max(map(abs, coefficients), default=0) > _MAX_COEFFICIENT:
        return np.zeros(height)
    # Row i reads: its own column, less its scaled terms, is 0. The last row has the reduced costs.
    tableau = np.zeros((height + 1, width))
    scales = np.array([max((abs(c) for c, _ in terms), default=1) for terms, _, _ in rows], float)
    for index, (terms, _, _) in enumerate(rows):
        for c, view in terms:
            tableau[index, column[view]] -= c / scales[index]
    basis = np.arange(len(views), width)
    tableau[np.arange(height), basis] = 1
    tableau[-1, : len(costs)] = list(costs.values())
    ends = np.array([(view.lo, view.hi) for view in views] + [row[1:] for row in rows], float)
    ends[basis] /= scales[:, None]
    lows, highs = ends.T
    at_high = tableau[-1] < 0
    for _ in range(min(_MAX_WORK // tableau.size, 10 * width)):
        if not _pivot(tableau, basis, at_high, lows, highs):
            break
    duals = tableau[-1, len(views) :] / scales
    return np.where(np.abs(duals) < 1e30, duals, 0)


def _pivot(tableau: Array, basis: Array, at_high: Array, lows: Array, highs: Array) -> bool:
    """Move the basic column that is furthest out of bounds onto its bound, if there is one."""
    values = np.where(at_high, highs, lows)
    values[basis] = 0
    values = -tableau[:-1] @ values
    excess = np.maximum(lows[basis] - values, values - highs[basis])
    row = int(excess.argmax())
    if excess[row] < 1e-7:
        return False
    too_high = values[row] > highs[basis[row]]
    pull = tableau[row] * np.where(at_high == too_high, -1, 1)
    pull[basis] = 0
    helping = np.flatnonzero((pull > 1e-9) & (lows < highs))
    if not len(helping):
        return False
    helping = helping[np.argsort(np.abs(tableau[-1, helping]) / pull[helping], kind="stable")]
    # The cheapest columns jump to their other bound for as long as that is not enough.
    reach = np.cumsum(pull[helping] * (highs - lows)[helping])
    jumps = min(int(np.searchsorted(reach, excess[row])), len(helping) - 1)
    at_high[helping[:jumps]] ^= True
    at_high[basis[row]] = too_high
    basis[row] = entering = helping[jumps]
    pivot = tableau[row] / tableau[row, entering]
    tableau -= np.outer(tableau[:, entering], pivot)
    tableau[row] = pivot
    return True
