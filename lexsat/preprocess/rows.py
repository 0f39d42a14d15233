"""Interchangeable rows, found from a clause that has a literal in each: holes, colours, tracks.

Such a clause is taken for a column. Two symmetries are guessed: one that exchanges its first two
literals, and one that rotates all but the first. The conjugates of the one by the other exchange
the first row with each other row, and so give every permutation of the rows.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from lexsat.arrays import Array, classes, mix, sorted_rows
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.clauses import Clauses
from lexsat.detection.refinement.guess import guess_cycle
from lexsat.detection.refinement.movable import MovableClauses
from lexsat.groups.factor import Factor
from lexsat.groups.permutation import Swap

_MAX_ATTEMPTS = 6
"""More find rows behind more clauses that only look like a choice, for two guesses each."""

_LARGE = 1_000_000
"""On more literals than this, failed attempts may take only half of the budget."""

_MIN_ROWS = 3
"""Two rows are one generator, which a lex-leader constraint breaks whole."""


@dataclass(frozen=True, eq=False)
class Rows:
    """A matrix of points. Every permutation of its rows extends to a symmetry of the formula.

    `swap` is a symmetry that exchanges rows 0 and 1, and `cycle` one that rotates all but row 0.
    They may move more than the matrix, such as the edges between interchangeable vertices.
    """

    matrix: Array
    swap: Swap
    cycle: Array

    @cached_property
    def factor(self) -> Factor:
        star = [self.swap]
        while len(star) < len(self.matrix) - 1:
            star.append(star[-1].conjugate(self.cycle))
        return Factor(tuple(self.matrix), tuple(star), 0)


def interchangeable_rows(clauses: Clauses, colours: Array, budget: Budget) -> Iterator[Rows]:
    """Matrices with a column inside a clause, the longest clauses first."""
    return rows_through(clauses, colours, _seeds(clauses, colours, budget), budget)


def rows_through(
    clauses: Clauses, colours: Array, seeds: Iterable[Array], budget: Budget
) -> Iterator[Rows]:
    """Matrices that have one of the first few long enough `seeds` as a column."""
    movable = None  # made at the first guess, since most formulas have no seed

    def guess(cycle: Array) -> Array | None:
        nonlocal movable
        if movable is None:
            movable = MovableClauses.on(clauses, colours, budget)
        inside = np.searchsorted(movable.places, cycle)
        found = guess_cycle(movable, colours[movable.places], inside, budget)
        return None if found is None else movable.lifted(found)

    reserve = budget.left // 2 if clauses.size > _LARGE else 0
    long_enough = (seed for seed in seeds if len(seed) >= _MIN_ROWS)
    for attempt, column in enumerate(islice(long_enough, _MAX_ATTEMPTS)):
        if not budget or (attempt and budget.left < reserve):
            return
        swap = guess(column[:2])
        if swap is None or (involution := Swap.of(swap)) is None:
            continue
        if not np.array_equal(swap[column[2:]], column[2:]):
            continue
        cycle = guess(column[1:])
        if cycle is not None and (matrix := _matrix(swap, cycle, len(column))).size:
            yield Rows(matrix, involution, cycle)


def _seeds(clauses: Clauses, colours: Array, budget: Budget) -> Iterator[Array]:
    """Literals of one colour in one clause that look like a choice of one among them."""
    budget.spend(len(clauses.points), 3)
    is_choice = clauses.occurrences == 1  # it is of use in one clause alone, or it excludes another
    is_choice[clauses.binary ^ 1] = True
    marks = np.where(is_choice, colours, mix(np.arange(clauses.degree)))
    seeds = []
    for block in clauses.blocks:
        if block.shape[1] < _MIN_ROWS:
            continue
        for clause in block[_most_repetitive(marks[block])]:
            points = clause[is_choice[clause]]
            most_alike = max(classes(colours[points]), key=len)
            seeds.append(points[most_alike])
    seeds.sort(key=lambda seed: (len(seed), clauses.occurrences[seed[0] ^ 1]), reverse=True)
    yield from seeds


def _most_repetitive(colours: Array) -> Array:
    """A few rows, no two with the same colours, in which a colour comes `_MIN_ROWS` times."""
    colours, reach = sorted_rows(colours), _MIN_ROWS - 1
    repeats = (colours[:, reach:] == colours[:, :-reach]).sum(axis=1)
    rows = np.flatnonzero(repeats)
    _, unlike = np.unique(colours[rows].sum(axis=1), return_index=True)
    rows = rows[unlike]
    return rows[np.argsort(-repeats[rows], kind="stable")[:_MAX_ATTEMPTS]]


def _matrix(swap: Array, cycle: Array, height: int) -> Array:
    """Every column on which the two act as they should."""
    identity = np.arange(len(swap))
    first = np.flatnonzero((swap != identity) & (cycle == identity))
    rows = [first, swap[first]]
    while len(rows) < height:
        rows.append(cycle[rows[-1]])
    matrix = np.array(rows)
    cycle_closes = cycle[matrix[-1]] == matrix[1]
    swap_fixes_rest = (swap[matrix[2:]] == matrix[2:]).all(axis=0)
    columns: Array = matrix[:, cycle_closes & swap_fixes_rest]
    return columns
