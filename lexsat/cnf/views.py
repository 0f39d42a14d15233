"""The direct, order and binary literals of an integer, each built when it is first needed.

Whichever comes second is channelled to the first, so all three always agree.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.cnf.store import FALSE, MAX_PAIRWISE, TRUE, Cnf

MAX_LISTED = 1024
"""A helper with more values than this is given bits only."""


class IntView:
    """An integer that takes one of `domain`, an increasing sequence.

    Literals that already stand for it may be passed in; their clauses are the caller's.
    """

    def __init__(
        self,
        cnf: Cnf,
        domain: Sequence[int] | Array,
        *,
        direct: Array | None = None,
        order: Array | None = None,
        bits: list[int] | None = None,
    ) -> None:
        self.cnf, self.domain = cnf, domain
        self.lo, self.hi = int(domain[0]), int(domain[-1])
        # `len` refuses a range past 63 bits, which a pseudo-Boolean sum may span.
        self.size = domain.index(self.hi) + 1 if isinstance(domain, range) else len(domain)
        self._direct, self._order, self._bits = direct, order, bits
        # For another view y, the pairs (u, v) with v - u = y - self.
        self.same_gap: dict[IntView, list[tuple[IntView, IntView]]] = {}
        if self.size == 1 and direct is None:
            self._direct = np.array([TRUE])

    @classmethod
    def of_literal(cls, cnf: Cnf, literal: int) -> "IntView":
        """1 if the literal holds, else 0."""
        if abs(literal) == TRUE:
            return cls(cnf, [int(literal == TRUE)])
        return cls(cnf, range(2), direct=np.array([-literal, literal]))

    @cached_property
    def values(self) -> Array:
        if isinstance(self.domain, range):
            return np.arange(self.lo, self.hi + 1)
        return np.asarray(self.domain, np.int64)

    @property
    def listed(self) -> bool:
        """Whether a literal for each value is affordable."""
        has_holes = self.size <= self.hi - self.lo
        known = self._direct is not None or self._order is not None
        return known or has_holes or self.size <= MAX_LISTED

    @property
    def binary(self) -> bool:
        """Whether bits alone stand for it so far."""
        return self._bits is not None and self._direct is None

    @property
    def direct(self) -> Array:
        """Literal i says that the value is `values[i]`."""
        if self._direct is None:
            cnf = self.cnf
            if self.size == 2:
                upper = self._upper_of_two()
                self._direct = np.array([-upper, upper])
            else:
                self.adopt_direct(cnf.fresh(self.size))
        assert self._direct is not None
        return self._direct

    def adopt_direct(self, literals: Array) -> None:
        """Make these fresh variables the direct literals."""
        binary, self._direct = self.binary, literals
        self.cnf.add(*literals.tolist())
        if self._order is not None:
            self._channel_order(self._order)
        elif binary:
            self._channel_bits(self.bits)
        elif self.size <= MAX_PAIRWISE:
            self.cnf.at_most_one(literals)
        else:
            _ = self.order

    def _upper_of_two(self) -> int:
        if self._order is not None:
            return int(self._order[1])
        return self.bits[0] if self.binary else self.cnf.variable()

    @property
    def order(self) -> Array:
        """Literal i says that the value is at least `values[i]`; a last one is FALSE."""
        if self._order is None:
            if self.size <= 2:
                self._order = np.array([TRUE, *self.direct[1:], FALSE])
                return self._order
            if self.binary:
                _ = self.direct
            self._order = order = np.concatenate([[TRUE], self.cnf.fresh(self.size - 1), [FALSE]])
            self.cnf.add_each(-order[2:-1], order[1:-2])
            if self._direct is not None:
                self._channel_order(order)
        return self._order

    @property
    def bits(self) -> list[int]:
        """The value minus `lo` in binary, least significant first."""
        if self._bits is None:
            span = self.hi - self.lo
            ones = constant_bits(span)
            if self.size <= 2:
                self._bits = [int(self.direct[-1]) if one == TRUE else FALSE for one in ones]
            elif self._direct is None and self._order is None and self.size > span:
                # CaDiCaL tries true first, and small values are the better guess.
                self._bits = (-self.cnf.fresh(len(ones))).tolist()
                self.cnf.lex_at_least(ones[::-1], self.bits[::-1])
            else:
                _ = self.direct
                self._bits = self.cnf.fresh(len(ones)).tolist()
                self._channel_bits(self.bits)
        assert self._bits is not None
        return self._bits

    def _channel_order(self, order: Array) -> None:
        self.cnf.add_each(-self.direct, order[:-1])
        self.cnf.add_each(-self.direct, -order[1:])
        self.cnf.add_each(self.direct, -order[:-1], order[1:])

    def _channel_bits(self, bits: list[int]) -> None:
        for place, bit in enumerate(bits):
            ones = (self.values - self.lo) >> place & 1 == 1
            self.cnf.add_each(-self.direct, np.where(ones, bit, -bit))
            self.cnf.add(-bit, *self.direct[ones].tolist())
            self.cnf.add(bit, *self.direct[~ones].tolist())

    def image(self, results: Array) -> "IntView":
        """The function with these results at `values`. A monotone one shares order literals."""
        values, firsts, index = np.unique(results, return_index=True, return_inverse=True)
        direct = order = None
        if self._order is not None or (self._direct is None and not self.binary):
            if (np.diff(index) >= 0).all():
                order = np.append(self.order[firsts], FALSE)
            elif (np.diff(index) <= 0).all():
                order = np.append(TRUE, -self.order[firsts])
        if order is None or (self._direct is not None and len(values) == self.size):
            literals = self.direct
            if len(values) == self.size:
                direct = literals[firsts]
            else:
                direct = np.array([self.cnf.any_of(literals[s].tolist()) for s in classes(index)])
        return IntView(self.cnf, values, direct=direct, order=order)

    def reading(self) -> tuple[Array, Array]:
        """Literals and weights: the value is `lo` plus the weights of the true literals."""
        if self._direct is not None:
            return self._direct, self.values - self.lo
        if self._order is not None:
            return self._order[1:-1], np.diff(self.values)
        bits = self._bits or []
        return np.array(bits, np.int64), 1 << np.arange(len(bits))

    def equals(self, values: Array) -> Array:
        """For each of `values`, the literal which says that it is the value."""
        if not self.listed:
            distinct, index = np.unique(values, return_inverse=True)
            return np.array([self._spells(value) for value in distinct.tolist()], np.int64)[index]
        index = np.searchsorted(self.values, values).clip(max=self.size - 1)
        return np.where(self.values[index] == values, self.direct[index], FALSE)

    def _spells(self, value: int) -> int:
        if not self.lo <= value <= self.hi:
            return FALSE
        offset = value - self.lo
        return self.cnf.all_of(b if offset >> i & 1 else -b for i, b in enumerate(self.bits))

    def at_least(self, bound: int) -> int:
        """The literal which says that the value is `bound` or more."""
        if not self.lo < bound <= self.hi:
            return TRUE if bound <= self.lo else FALSE
        if self.listed and not self.binary:
            return int(self.order[np.searchsorted(self.values, bound)])
        reached = TRUE
        for place, bit in enumerate(self.bits):
            needed = (bound - self.lo) >> place & 1
            reached = (self.cnf.all_of if needed else self.cnf.any_of)([bit, reached])
        return reached

    def within(self, low: int, high: int) -> int:
        """The literal which says that the value is from `low` to `high`."""
        if low == high:
            return int(self.equals(np.array([low]))[0])
        return self.cnf.all_of([self.at_least(low), -self.at_least(high + 1)])


Terms: TypeAlias = list[tuple[int, IntView]]
"""A weighted sum, as (coefficient, view) pairs."""

Row: TypeAlias = tuple[Terms, int, int]
"""A sum with the least and the greatest value that it may take."""


def bounds(terms: Terms) -> tuple[int, int]:
    ends = [sorted((c * view.lo, c * view.hi)) for c, view in terms]
    return sum(low for low, _ in ends), sum(high for _, high in ends)


def constant_bits(value: int) -> list[int]:
    return [TRUE if value >> place & 1 else FALSE for place in range(value.bit_length())]
