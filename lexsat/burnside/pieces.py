"""Clauses in pieces that share no variable, numbered so that copies of a piece are equal."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lexsat.arrays import Array, components
from lexsat.cnf.formula import Formula, literal_of, point_of
from lexsat.cnf.store import TRUE
from lexsat.groups.permutation import distinct


@dataclass(frozen=True, eq=False)
class Clauses:
    """`points` lists the clauses' literals, as `point_of` numbers them, and `owners` the clause of
    each, in increasing order. No clause is empty. `is_shown` has an entry for each variable."""

    points: Array
    owners: Array
    is_shown: Array

    def where(self, kept: Array) -> "Clauses":
        return Clauses(self.points[kept], self.owners[kept], self.is_shown)

    def component_of(self) -> Array:
        """For each variable, the least one that clauses connect it to."""
        variables, is_linked = self.points >> 1, self.owners[1:] == self.owners[:-1]
        return components(len(self.is_shown), variables[1:][is_linked], variables[:-1][is_linked])


def clauses_of(rows: list[list[int]], literals: Array) -> tuple[Clauses, Array]:
    """The clauses on the variables in use, and the literal of each of the problem's points.

    A constant literal gets a variable of its own, and an empty clause becomes a contradiction.
    """
    literals, is_constant = literals.copy(), np.abs(literals) == TRUE
    formula = Formula.from_clauses(rows if all(rows) else [[1], [-1]])
    highest = max(formula.variables, np.abs(literals[~is_constant]).max(initial=0))
    constants = highest + 1 + np.arange(is_constant.sum())
    literals[is_constant] = np.sign(literals[is_constant]) * constants
    formula = formula.joined([Formula.from_clauses(constants[:, None].tolist())])
    points = point_of(np.concatenate([literals, formula.literals]))
    used = distinct(points >> 1)
    points = 2 * np.searchsorted(used, points >> 1) + (points & 1)
    is_shown = np.zeros(len(used), bool)
    is_shown[points[: len(literals)] >> 1] = True
    owners = np.repeat(np.arange(len(formula)), np.diff(formula.starts))
    return Clauses(points[len(literals) :], owners, is_shown), points[: len(literals)]


@dataclass(frozen=True)
class Piece:
    """Clauses on the variables from 1, each ended by 0, of which the first `shown` count."""

    variables: int
    shown: int
    packed: bytes

    def clauses(self) -> list[list[int]]:
        literals = np.frombuffer(self.packed, np.int32)
        ends, listed = np.flatnonzero(literals == 0).tolist(), literals.tolist()
        return [listed[start + 1 : end] for start, end in pairwise([-1, *ends])]


class Pieces:
    """`component_of` gives each variable's piece, and `number_of` its number there, from 0."""

    def __init__(self, clauses: Clauses) -> None:
        self.component_of = label = clauses.component_of()
        self.sizes = np.bincount(label, minlength=len(label))
        self._shown = np.bincount(label[clauses.is_shown], minlength=len(label))
        ranked = np.lexsort([~clauses.is_shown, label])
        self.number_of = np.empty_like(ranked)
        self.number_of[ranked] = np.arange(len(label))
        self.number_of -= (self.sizes.cumsum() - self.sizes)[label]

        order = np.argsort(label[clauses.points >> 1], kind="stable")
        points = clauses.points[order]
        ends = np.flatnonzero(np.diff(clauses.owners[order], append=-1)) + 1
        self._literals = np.insert(self.literals(points), ends, 0).astype(np.int32)
        homes = label[points >> 1]
        lengths = np.bincount(np.append(homes, homes[ends - 1]), minlength=len(label))
        self._starts = np.append(0, lengths.cumsum())
        self.constrained = np.flatnonzero(lengths)

    def literals(self, points: Array) -> Array:
        """As their pieces number them."""
        return literal_of(2 * self.number_of[points >> 1] + (points & 1))

    def __getitem__(self, component: int) -> Piece:
        literals = self._literals[self._starts[component] : self._starts[component + 1]]
        return Piece(int(self.sizes[component]), int(self._shown[component]), literals.tobytes())
