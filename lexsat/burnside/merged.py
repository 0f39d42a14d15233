"""The solutions that an element fixes are the models of the formula with its cycles merged.

Only the points' literals are merged. Auxiliary variables are projected away, so the element need
not act on them, and an encoding may be as lopsided as it likes.
"""

from dataclasses import dataclass, field

import numpy as np

from lexsat.arrays import Array, components
from lexsat.burnside.counters import TABLE_VARIABLES, count_models
from lexsat.burnside.pieces import Clauses, Piece, Pieces
from lexsat.cnf.formula import Formula, literal_of
from lexsat.groups.permutation import distinct

_KEPT_COUNTS = 256
"""Pieces that recur are counted once; remembering more of them costs memory."""


@dataclass(frozen=True, eq=False)
class Merged:
    """Clauses on the problem's `points`, which the group keeps as a set, and their `literals`."""

    clauses: Clauses
    points: Array
    literals: Array
    _known: dict[Piece, int] = field(default_factory=dict)

    @property
    def may_need_ganak(self) -> bool:
        return len(distinct(self.clauses.points >> 1)) > TABLE_VARIABLES

    def lift(self, permutation: Array) -> Array:
        return np.searchsorted(self.points, permutation[self.points])

    def fixed(self, element: Array) -> int:
        clauses = _merged(self.clauses, self.literals, self.literals[element])
        clauses = clauses and _propagated(clauses)
        if clauses is None:
            return 0
        pieces = Pieces(clauses)
        is_free = clauses.is_shown.copy()
        is_free[clauses.points >> 1] = False
        count = 1 << int(is_free.sum())
        for component in sorted(pieces.constrained.tolist(), key=pieces.sizes.__getitem__):
            count = count and count * self._count(pieces[component])
        return count

    def _count(self, piece: Piece) -> int:
        if (count := self._known.get(piece)) is None:
            if len(self._known) >= _KEPT_COUNTS:
                self._known.clear()
            count = self._known[piece] = count_models(piece)
        return count


def _merged(clauses: Clauses, left: Array, right: Array) -> Clauses | None:
    """With one literal for those that are equal; None if one equals its own negation."""
    variables = len(clauses.is_shown)
    least = components(2 * variables, np.append(left, left ^ 1), np.append(right, right ^ 1))
    if (least[::2] == least[1::2]).any():
        return None
    is_shown = clauses.is_shown & (least[::2] == 2 * np.arange(variables))
    starts = np.flatnonzero(np.diff(clauses.owners, prepend=-1, append=-1))
    sets = Formula(variables, literal_of(least[clauses.points]), starts).clause_sets()
    none = np.zeros(0, np.int64)
    lengths = np.concatenate([none, *(np.full(len(rows), rows.shape[1]) for rows in sets)])
    points = np.concatenate([none, *(rows.ravel() for rows in sets)])
    return Clauses(points, np.repeat(np.arange(len(lengths)), lengths), is_shown)


def _propagated(clauses: Clauses) -> Clauses | None:
    """Without the variables that unit propagation sets; None on a conflict."""
    holds = np.zeros(2 * len(clauses.is_shown), bool)
    lengths = np.bincount(clauses.owners)
    while len(units := clauses.points[lengths[clauses.owners] == 1]):
        holds[units] = True
        is_open = lengths > 0
        is_open[clauses.owners[holds[clauses.points]]] = False
        clauses = clauses.where(is_open[clauses.owners] & ~holds[clauses.points ^ 1])
        lengths = np.bincount(clauses.owners, minlength=len(lengths))
        if holds[units ^ 1].any() or not lengths[is_open].all():
            return None
    return Clauses(clauses.points, clauses.owners, clauses.is_shown & ~holds[::2] & ~holds[1::2])
