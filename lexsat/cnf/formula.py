"""A CNF formula as two flat arrays, which is what a file of millions of clauses needs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

import numpy as np

from lexsat.arrays import Array, classes, distinct_rows
from lexsat.errors import InputError

MAX_VARIABLES = 20_000_000
"""The default limit on declared variables."""

HIGHEST_VARIABLE = 2**30 - 1
"""No option raises the limit past this, so that literals and their points fit 32 bits."""


def point_of(literals: Array) -> Array:
    """Literal -v is point 2(v-1) and literal v is point 2(v-1)+1."""
    points: Array = 2 * (np.abs(literals) - 1) + (literals > 0)
    return points


def literal_of(points: Array) -> Array:
    literals: Array = ((points >> 1) + 1) * (2 * (points & 1) - 1)
    return literals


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
        """The clauses as a `pysat.formula.CNF`."""
        from pysat.formula import CNF

        cnf = CNF()
        cnf.clauses, cnf.nv = self.clauses(), self.variables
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
        owner = np.repeat(np.arange(len(self)), np.diff(self.starts))
        keys = np.sort(owner << 32 | point_of(self.literals))
        keys = keys[np.diff(keys, prepend=-1) != 0]
        lengths = np.bincount(keys >> 32, minlength=len(self))
        starts = lengths.cumsum() - lengths
        lengths[keys[1:][keys[1:] ^ keys[:-1] == 1] >> 32] = -1
        points = keys.astype(np.int32)
        return [
            distinct_rows(points[starts[same, None] + np.arange(length)])
            for same in classes(lengths)
            if (length := lengths[same[0]]) >= 0
        ]

    def satisfied_by(self, truth: Array) -> Array:
        """For each row of `truth` (column v-1 is variable v), whether every clause holds."""
        if (np.diff(self.starts) == 0).any():
            return np.zeros(len(truth), bool)
        if not len(self):
            return np.ones(len(truth), bool)
        # Eight assignments to the byte, so that a batch costs little more than one.
        packed = np.packbits(truth.T, axis=1)[np.abs(self.literals) - 1]
        packed[self.literals < 0] ^= 0xFF
        holds = np.bitwise_and.reduce(np.bitwise_or.reduceat(packed, self.starts[:-1]))
        return np.unpackbits(holds, count=len(truth)).astype(bool)
