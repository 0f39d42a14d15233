"""Interchangeable rows, found from a clause that has a literal in each: holes, colours, tracks."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from lexsat.arrays import Array, classes, mix, sorted_rows
from lexsat.symmetry.detect.budget import Budget
from lexsat.symmetry.detect.clauses import Clauses
from lexsat.symmetry.detect.focus import Focus
from lexsat.symmetry.detect.guess import guess_cycle
from lexsat.symmetry.groups.factor import Factor
from lexsat.symmetry.groups.permutation import Swap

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
    focus = None

    def guess(cycle: Array) -> Array | None:
        nonlocal focus
        if focus is None:
            focus = Focus.on(clauses, colours, budget)
        inside = np.searchsorted(focus.places, cycle)
        found = guess_cycle(focus, colours[focus.places], inside, budget)
        return None if found is None else focus.lifted(found)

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
    choice = clauses.occurrences == 1
    choice[clauses.binary ^ 1] = True
    seeds, marks = [], np.where(choice, colours, mix(np.arange(clauses.degree)))
    for block in clauses.blocks:
        if block.shape[1] < _MIN_ROWS:
            continue
        shades = sorted_rows(marks[block])
        repeats = (shades[:, _MIN_ROWS - 1 :] == shades[:, : 1 - _MIN_ROWS]).sum(axis=1)
        rows = np.flatnonzero(repeats)
        rows = rows[np.unique(shades[rows].sum(axis=1), return_index=True)[1]]
        for row in rows[np.argsort(-repeats[rows], kind="stable")[:_MAX_ATTEMPTS]]:
            points = block[row][choice[block[row]]]
            seeds.append(points[max(classes(colours[points]), key=len)])
    seeds.sort(key=lambda seed: (len(seed), clauses.occurrences[seed[0] ^ 1]), reverse=True)
    yield from seeds


def _matrix(swap: Array, cycle: Array, height: int) -> Array:
    """Every column on which the two act as they should."""
    identity = np.arange(len(swap))
    first = np.flatnonzero((swap != identity) & (cycle == identity))
    rows = [first, swap[first]]
    while len(rows) < height:
        rows.append(cycle[rows[-1]])
    matrix = np.array(rows)
    sound = (cycle[matrix[-1]] == matrix[1]) & (swap[matrix[2:]] == matrix[2:]).all(axis=0)
    columns: Array = matrix[:, sound]
    return columns
