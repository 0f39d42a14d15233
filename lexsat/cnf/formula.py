"""A CNF formula as two flat arrays, which is what a file of millions of clauses needs.

A clause of three literals takes 20 bytes here, and 180 among the lists of a `Cnf`.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from lexsat.arrays import Array, any_in_row, classes, distinct_rows, sorted_rows
from lexsat.errors import InputError

MAX_VARIABLES = 20_000_000
"""The default limit on declared variables."""

HIGHEST_VARIABLE = 2**30 - 1
"""No option raises the limit past this, so that literals and their points fit 32 bits."""

_CACHED_WORDS = 50_000
"""Clauses are checked so many words at a time, which stay in the cache."""


def point_of(literals: Array) -> Array:
    """Literal -v is point 2(v-1) and literal v is point 2(v-1)+1."""
    points: Array = np.abs(literals) - 1
    points *= 2
    points += literals > 0
    return points


def literal_of(points: Array) -> Array:
    literals: Array = ((points >> 1) + 1) * (2 * (points & 1) - 1)
    return literals


def _as_sets(rows: Array) -> Iterator[Array]:
    """Sorted clauses of one length, by the length that they have without repeated points."""
    steps = rows[:, 1:] ^ rows[:, :-1]  # 0 for a repeated literal, 1 for one beside its negation
    if steps.min(initial=2) > 1:
        yield rows
        return
    proper = ~any_in_row(steps == 1)
    rows, kept = rows[proper], np.insert(steps[proper] != 0, 0, True, axis=1)
    for same in classes(kept.sum(axis=1)):
        yield rows[same][kept[same]].reshape(len(same), -1)


@dataclass(frozen=True, eq=False)
class Formula:
    """Clause i is `literals[starts[i]:starts[i + 1]]`. `shown` lists the projection, if any."""

    variables: int
    literals: Array
    starts: Array
    shown: Array | None = None

    @classmethod
    def from_clauses(
        cls,
        clauses: Iterable[Sequence[int]],
        variables: int = 0,
        shown: Array | None = None,
    ) -> "Formula":
        rows = list(clauses)
        try:
            lengths = np.fromiter(map(len, rows), np.int64, len(rows))
            literals = np.array(list(chain.from_iterable(rows)))
        except (TypeError, ValueError):
            raise InputError("clauses must be lists of non-zero integers") from None
        if literals.size and (literals.ndim > 1 or literals.dtype.kind != "i" or 0 in literals):
            raise InputError("clauses must be lists of non-zero integers")
        variables = max(variables, int(np.abs(literals).max(initial=0)))
        if variables > HIGHEST_VARIABLE:
            raise InputError(f"variable {variables} is past the limit of {HIGHEST_VARIABLE}")
        return cls(variables, literals.astype(np.int32), np.append(0, lengths.cumsum()), shown)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __repr__(self) -> str:
        return f"Formula({self.variables} variables, {len(self)} clauses)"

    def clauses(self) -> list[list[int]]:
        flat = self.literals.tolist()
        return [flat[start:end] for start, end in pairwise(self.starts.tolist())]

    def to_pysat(self) -> Any:
        """The clauses as a `pysat.formula.CNF`, with any projection in its comments."""
        from pysat.formula import CNF

        cnf = CNF()
        cnf.clauses, cnf.nv = self.clauses(), self.variables
        if self.shown is not None:
            cnf.comments = [" ".join(["c p show", *map(str, self.shown.tolist()), "0"])]
        return cnf

    def joined(self, others: Sequence["Formula"]) -> "Formula":
        """This formula followed by the clauses of others."""
        parts = [self, *others]
        literals = np.concatenate([part.literals for part in parts])
        starts = np.concatenate([[0], *(np.diff(part.starts) for part in parts)]).cumsum()
        return Formula(max(part.variables for part in parts), literals, starts, self.shown)

    def clause_sets(self) -> list[Array]:
        """The clauses as sets: one matrix of sorted points for each length, shortest first.

        Repeated literals, repeated clauses and tautologies are left out.
        """
        points, lengths = point_of(self.literals).astype(np.int32, copy=False), np.diff(self.starts)
        pieces: dict[int, list[Array]] = {}
        for same in classes(lengths):
            windows = sliding_window_view(points, lengths[same[0]])
            for rows in _as_sets(sorted_rows(windows[self.starts[same]])):
                pieces.setdefault(rows.shape[1], []).append(rows)
        return [distinct_rows(np.vstack(pieces[length])) for length in sorted(pieces)]

    def satisfied_by(self, truth: Array) -> Array:
        """For each row of `truth` (column v-1 is variable v), whether every clause holds."""
        words = (len(truth) + 63) // 64  # with one bit for each row
        bits = np.packbits(truth[:, : self.variables].T, axis=1)
        by_sign = np.zeros((2, len(bits), 8 * words), np.uint8)
        by_sign[1, :, : bits.shape[1]] = bits
        by_sign[0] = ~by_sign[1]
        by_point = by_sign.swapaxes(0, 1).reshape(-1, 8 * words).view(np.uint64)
        holds = np.full(words, ~np.uint64(0))
        for points in self._by_length:
            step = 1 + _CACHED_WORDS // (1 + words * len(points))
            for start in range(0, points.shape[1], step):
                literals = by_point.take(points[:, start : start + step], axis=0)
                clauses = np.bitwise_or.reduce(literals)
                holds &= np.bitwise_and.reduce(clauses)
        return np.unpackbits(holds.view(np.uint8), count=len(truth)).astype(bool)

    @cached_property
    def _by_length(self) -> list[Array]:
        """For each length, a matrix with the points of one clause in each column."""
        points, lengths = point_of(self.literals), np.diff(self.starts)
        columns = ((self.starts[same], lengths[same[0]]) for same in classes(lengths))
        return [points[starts + np.arange(length)[:, None]] for starts, length in columns]
