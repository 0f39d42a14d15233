"""What linear programming says about an objective, which clauses cannot work out for themselves.

Multiples of the required sums are added to the objective, as Lagrange did. What results is a lower
bound, and a price for each step that a term takes from its cheapest end; the prices paid cannot
pass the gap between that bound and the cost. In a knapsack this decides all but a few items.
The multipliers come from floating-point arithmetic, but any multipliers are sound, and all that
follows from them is computed on integers.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from lexsat.cnf.store import TRUE, Cnf
from lexsat.cnf.views import IntView, Row, Terms, bounds
from lexsat.encoders.linear import require_between
from lexsat.encoders.simplex import MAX_ROWS, dual_values
from lexsat.encoders.sums import outline

_UNIT = 2**40
"""Multipliers are rounded to multiples of one over this: a finer bound, on longer integers."""

_TIGHTENING = 8
"""A row is encoded again if its range shrinks by this factor: more pruning, for more clauses."""


@dataclass(frozen=True, eq=False)
class _Binding:
    """A row that pays `multiplier` for each step from its low bound if that is positive, and from
    its high one if not. If the row only counts the terms of another, `weighted` is that one."""

    multiplier: int
    row: Row
    weighted: Row | None


@dataclass(frozen=True, eq=False)
class Relaxation:
    """`unit` times the cost is at least `floor` plus the priced terms.

    The `binding` rows pay on top of that. `objective` is the cost on the views that have prices.
    """

    prices: Terms
    floor: int
    unit: int
    binding: Sequence[_Binding] = ()
    objective: tuple[Terms, int] | None = None

    @cached_property
    def _cheapest(self) -> int:
        return self.floor + bounds(self.prices)[0]

    @property
    def least(self) -> int:
        """No solution costs less."""
        return -(-self._cheapest // self.unit)

    def require_at_most(self, cnf: Cnf, cost: int, unless: int) -> bool:
        """Add what follows if the cost is at most this. True if that says it in full.

        A term whose price passes the gap is at its cheapest end: this is reduced cost fixing. The
        other terms share the gap, and it also limits how far a binding row is from its bound.
        """
        if (gap := cost * self.unit - self._cheapest) < 0:
            cnf.add(unless)
            return True
        fixed = {view: view.lo if c > 0 else view.hi for c, view in self.prices if abs(c) > gap}
        for view, value in fixed.items():
            cnf.add(unless, view.within(value, value))

        def require(terms: Terms, sign: int, most: int) -> None:
            """`sign` times the sum is at most `most`."""
            most -= sign * sum(c * fixed[view] for c, view in terms if view in fixed)
            free = [(sign * c, view) for c, view in terms if view not in fixed]
            require_between(cnf, free, None, most, unless)

        cnf.add(unless, outline(cnf, [(-c, v) for c, v in self.prices if v not in fixed], gap))
        for binding in self.binding:
            terms, low, high = binding.row
            slack = gap // abs(binding.multiplier)
            if low < high and slack <= (high - low) // _TIGHTENING:
                sign, most = (1, low + slack) if binding.multiplier > 0 else (-1, slack - high)
                require(terms, sign, most)
                if binding.weighted:
                    require(*_crowded(binding.weighted, -sign, most))
        if self.objective is None:
            return False
        terms, offset = self.objective
        if in_full := 2 * sum(view in fixed for _, view in terms) >= len(terms):
            require(terms, 1, cost - offset)
        return in_full


def as_sum(cnf: Cnf, cost: IntView) -> tuple[Terms, int]:
    """The terms and the constant of the first equation that defines the cost, as far as any do."""
    terms, offset, unused = [(1, cost)], 0, [row for row in cnf.rows if row[1] == row[2]]
    while len(terms) == 1:
        [(factor, view)] = terms
        row = next((r for r in unused if (1, view) in r[0] or (-1, view) in r[0]), None)
        if row is None or sum(other is view for _, other in row[0]) > 1:
            break
        unused.remove(row)
        factor *= 1 if (1, view) in row[0] else -1
        terms = [(-factor * c, other) for c, other in row[0] if other is not view]
        offset += factor * row[1]
    return terms, offset


def linear_relaxation(cnf: Cnf, terms: Terms, offset: int) -> Relaxation:
    """From the required sums and, if there is room, the clauses on their two-valued terms."""
    columns = _Columns(cnf)
    costs, constant = columns.of(terms)
    offset += constant
    rows, weighted = _rows(cnf, columns)
    multipliers = [round(y * _UNIT) for y in dual_values(costs, rows).tolist()]
    binding = [_Binding(y, rows[i], weighted.get(i)) for i, y in enumerate(multipliers) if y]

    prices, floor = {view: c * _UNIT for view, c in costs.items()}, offset * _UNIT
    for each in binding:
        row, low, high = each.row
        floor += each.multiplier * (low if each.multiplier > 0 else high)
        for c, view in row:
            prices[view] = prices.get(view, 0) - each.multiplier * c
    return Relaxation(_as_terms(prices), floor, _UNIT, binding, (_as_terms(costs), offset))


def _rows(cnf: Cnf, columns: "_Columns") -> tuple[list[Row], dict[int, Row]]:
    """The sums, their counts and the clauses; and for the number of each count, its sum."""
    sums = [columns.row(*row) for row in cnf.rows]
    rows, weighted = list(sums), {}
    for row in sums:
        if count := _count(row):
            weighted[len(rows)] = row
            rows.append(count)
    for clause in columns.clauses(MAX_ROWS - len(rows)):
        literals = [(1, IntView.of_literal(cnf, literal)) for literal in clause]
        rows.append(columns.row(literals, 1, len(clause)))
    return rows, weighted


def _as_terms(coefficients: dict[IntView, int]) -> Terms:
    return [(c, view) for view, c in coefficients.items() if c]


def _count(row: Row) -> Row | None:
    """No more Booleans can push a sum towards a bound than the lightest ones that stay within it.

    Fractions could, which matters in a knapsack whose values follow its weights.
    """
    terms, low, high = row
    if len({abs(c) for c, _ in terms}) < 2 or any((v.lo, v.hi) != (0, 1) for _, v in terms):
        return None
    least, most = bounds(terms)
    lightest = list(accumulate(sorted(abs(c) for c, _ in terms)))
    signs = [(1 if c > 0 else -1, view) for c, view in terms]
    least_count, most_count = bounds(signs)
    may_lower, may_raise = bisect_right(lightest, most - low), bisect_right(lightest, high - least)
    return signs, most_count - may_lower, least_count + may_raise


def _crowded(row: Row, sign: int, most: int) -> tuple[Terms, int, int]:
    """If many Booleans push a sum towards a bound, they are mostly the light ones.

    `-sign` times their count is at most `most`. A multiple of that is added to `sign` times the
    row, so that each term pays for how far its weight is from that of the last one needed.
    """
    terms, low, high = row
    weights = sorted(abs(c) for c, _ in terms)
    needed = sum(sign * c < 0 for c, _ in terms) - most
    last = weights[min(max(needed - 1, 0), len(weights) - 1)]
    shifted = [(c - last if c > 0 else c + last, view) for c, view in terms if abs(c) != last]
    return shifted, sign, (high if sign > 0 else -low) + last * most


class _Columns:
    """All two-valued views of one CNF variable are one column."""

    def __init__(self, cnf: Cnf) -> None:
        self._cnf = cnf
        self._variables: dict[int, IntView] = {}

    def of(self, terms: Terms) -> tuple[dict[IntView, int], int]:
        """The coefficient of each column, and a constant."""
        merged: dict[IntView, int] = {}
        constant = 0
        for c, view in terms:
            if view.size == 1:
                constant += c * view.lo
                continue
            if view.size == 2 and abs(upper := int(view.direct[1])) != TRUE:
                constant += c * (view.lo if upper > 0 else view.hi)
                c *= view.hi - view.lo if upper > 0 else view.lo - view.hi
                if abs(upper) not in self._variables:
                    self._variables[abs(upper)] = IntView.of_literal(self._cnf, abs(upper))
                view = self._variables[abs(upper)]
            merged[view] = merged.get(view, 0) + c
        return {view: c for view, c in merged.items() if c}, constant

    def row(self, terms: Terms, low: int, high: int) -> Row:
        merged, constant = self.of(terms)
        return _as_terms(merged), low - constant, high - constant

    def clauses(self, most: int) -> list[list[int]]:
        """The clauses on columns alone. If they are too many, those of two literals go first."""
        literals = {sign * variable for variable in self._variables for sign in (1, -1)}
        found = list(filter(literals.issuperset, self._cnf.clauses)) if literals else []
        if len(found) > most:
            found = [clause for clause in found if len(clause) != 2]
        return found if len(found) <= most else []
