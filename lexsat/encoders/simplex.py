"""A small dense linear program, solved only to suggest multipliers: its errors cost no answer.

It is the dual simplex method with the bound-flipping ratio test. Every column has two bounds, so
putting each at its cheaper one is a start that no pivot can make cheaper. Each pivot then mends a
row that is broken, and the reduced costs give a bound after any number of them.
"""

from dataclasses import dataclass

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
    """The dual values of the rows for the least cost; all 0 if the program is too large."""
    views = list(dict.fromkeys([*costs, *(view for terms, _, _ in rows for _, view in terms)]))
    height, width = len(rows), len(views) + len(rows)
    if not rows or height * width * _MIN_PIVOTS > _MAX_WORK:
        return np.zeros(height)
    coefficients = [*costs.values(), *(c for terms, _, _ in rows for c, _ in terms)]
    if max(map(abs, coefficients), default=0) > _MAX_COEFFICIENT:
        return np.zeros(height)
    scales = np.array([max((abs(c) for c, _ in terms), default=1) for terms, _, _ in rows], float)
    tableau = _Tableau.of(views, list(costs.values()), rows, scales)
    for _ in range(min(_MAX_WORK // tableau.entries.size, 10 * width)):
        if not tableau.improve():
            break
    duals = tableau.entries[-1, len(views) :] / scales
    return np.where(np.abs(duals) < 1e30, duals, 0)


@dataclass(frozen=True, eq=False)
class _Tableau:
    """A column for each view, and one for the value of each row.

    Each row of `entries` times the columns is 0, but for the last, which has the reduced costs.
    Row i gives the column `basis[i]`; any other is at its high bound or its low one.
    """

    entries: Array
    basis: Array
    at_high: Array
    lows: Array
    highs: Array

    @classmethod
    def of(
        cls, views: list[IntView], costs: list[int], rows: list[Row], scales: Array
    ) -> "_Tableau":
        """The first views have the `costs`, and each row is divided by its scale."""
        column = {view: index for index, view in enumerate(views)}
        entries = np.zeros((len(rows) + 1, len(views) + len(rows)))
        for index, (terms, _, _) in enumerate(rows):
            for c, view in terms:
                entries[index, column[view]] -= c / scales[index]
        basis = len(views) + np.arange(len(rows))
        entries[np.arange(len(rows)), basis] = 1
        entries[-1, : len(costs)] = costs
        ends = np.array([(view.lo, view.hi) for view in views] + [row[1:] for row in rows], float)
        ends[basis] /= scales[:, None]
        return cls(entries, basis, entries[-1] < 0, ends[:, 0], ends[:, 1])

    def improve(self) -> bool:
        """Move the basic column that is furthest out of bounds onto its bound, if there is one."""
        resting = np.where(self.at_high, self.highs, self.lows)
        resting[self.basis] = 0
        values = -self.entries[:-1] @ resting
        excess = np.maximum(self.lows[self.basis] - values, values - self.highs[self.basis])
        row = int(excess.argmax())
        if excess[row] < 1e-7:
            return False
        too_high = values[row] > self.highs[self.basis[row]]
        helping, reach = self._helping(row, too_high)
        if not len(helping):
            return False
        # The cheapest columns jump to their other bound for as long as that is not enough.
        jumps = min(int(np.searchsorted(reach, excess[row])), len(helping) - 1)
        self.at_high[helping[:jumps]] ^= True
        self.at_high[self.basis[row]] = too_high
        self._pivot(row, helping[jumps])
        return True

    def _helping(self, row: int, too_high: bool) -> tuple[Array, Array]:
        """The columns that mend a row by leaving their bound, the cheapest for that first; and how
        far the row moves if all up to each of them go to their other bound."""
        pull = self.entries[row] * np.where(self.at_high == too_high, -1, 1)
        pull[self.basis] = 0
        helping = np.flatnonzero((pull > 1e-9) & (self.lows < self.highs))
        ratios = np.abs(self.entries[-1, helping]) / pull[helping]
        helping = helping[np.argsort(ratios, kind="stable")]
        spans = self.highs[helping] - self.lows[helping]
        return helping, np.cumsum(pull[helping] * spans)

    def _pivot(self, row: int, entering: int) -> None:
        entries = self.entries
        scaled = entries[row] / entries[row, entering]
        entries -= np.outer(entries[:, entering], scaled)
        entries[row] = scaled
        self.basis[row] = entering
