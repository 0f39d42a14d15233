"""A search tree for symmetries that stops when its budget does, which bliss cannot.

It is the individualisation and refinement of McKay's nauty. The first path fixes a point at each
level until all colours differ. Then, from the bottom up, the point of each level is mapped to the
others of its cell by symmetries that fix the points above it. That gives the orbits of a stabiliser
chain, and the order of the group is the product of their lengths.

Every generator is verified, so a search that is cut short leaves a subgroup. A cell on which the
group is fully symmetric takes one level and two generators, however many points it has.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from lexsat.arrays import Array, joined_orbits
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.guess import guess_cycle
from lexsat.detection.refinement.refine import (
    Matching,
    Structure,
    count_cells,
    individualised,
    unlike,
)

_MAX_KEPT = 10_000_000
"""The limit on levels times points: memory against the depth of a tree."""

_MIN_WHOLE = 4
"""A smaller cell takes as few levels point by point as the test for full symmetry costs."""

_TRIED = 3
"""Trying more cells at a level makes the tree smaller, for a refinement each."""

_MANY = 30
"""With more choices than this left at a node, its own symmetries are worth a search."""

_SHALLOW = 3
"""With more levels than this below it, a guess is quicker than the walk down."""


@dataclass(frozen=True, eq=False)
class Found:
    """`order` is the group's if the generators are known to give all of it, and else None."""

    generators: list[Array]
    order: int | None


@dataclass(frozen=True, eq=False)
class _Level:
    """A node of the first path, with its colouring and its target cell.

    `fixed` is the first point of `cell`, or all of them if `moves` permute them at will.
    """

    colours: Array
    cell: Array
    fixed: Array
    moves: list[Array]


class Search:
    """Symmetries that keep `colours`, told apart only by what they do to the `shown` first points.

    Making one walks the first path; `run` does the rest. A `narrow` path keeps to small cells,
    which leads to the symmetric groups of vertices or rows, and refines other structures badly.
    A `nested` search serves a node of another, and starts none itself.
    """

    def __init__(
        self,
        structure: Structure,
        colours: Array,
        budget: Budget,
        shown: int | None = None,
        *,
        narrow: bool = False,
        nested: bool = False,
    ) -> None:
        self._narrow, self._nested = narrow, nested
        self._structure, self._budget, self._given = structure, budget, colours
        self._shown = structure.degree if shown is None else shown
        self._path: list[_Level] = []
        self._orbit_lengths: dict[int, int] = {}
        self._fixed, self._complete = np.zeros(0, np.intp), False
        while budget and len(self._path) * structure.degree <= _MAX_KEPT:
            if not (step := self._descend(colours)):
                self._complete = True
                break
            level, colours = step
            self._path.append(level)
            self._fixed = np.append(self._fixed, level.fixed)
        self._last = colours

    @property
    def widest(self) -> int:
        """The most points that one level permutes at will."""
        return max((len(level.fixed) for level in self._path), default=0)

    def run(self) -> Found:
        generators: list[Array] = []
        orbits, order = np.arange(self._structure.degree), 1
        for depth, level in reversed(list(enumerate(self._path))):
            self._fixed, first = self._fixed[: -len(level.fixed)], level.cell[0]
            if first >= self._shown:
                continue
            orbits = reduce(joined_orbits, level.moves, orbits)
            found, orbits = self._close_orbit(depth, orbits)
            generators += level.moves + found
            length = self._orbit_lengths[depth] = int(np.count_nonzero(orbits == orbits[first]))
            order *= math.factorial(length) if level.moves else length
        return Found(generators, order if self._complete and self._budget else None)

    def _close_orbit(self, depth: int, orbits: Array) -> tuple[list[Array], Array]:
        """Map a level's point into each other orbit of its cell: the symmetries, and new orbits."""
        found: list[Array] = []
        waiting = self._path[depth].cell
        first = waiting[0]
        while self._budget and len(waiting := waiting[orbits[waiting] != orbits[first]]):
            target = int(waiting[0])
            with self._budget.share(2) as share:
                symmetry = self._mapping(depth, target, share)
            if symmetry is None:
                if not share:  # cut short, which does not show that there is none
                    self._complete = False
                waiting = waiting[orbits[waiting] != orbits[target]]
            else:
                found.append(symmetry)
                orbits = joined_orbits(orbits, symmetry)
        return found, orbits

    def _descend(self, colours: Array) -> tuple[_Level, Array] | None:
        """The next level and the colours below it, or None if all colours differ.

        A fully symmetric cell is taken at once; failing that, the one that leaves the most colours.
        """
        steps = []
        for point in self._target_cells(colours):
            cell = np.flatnonzero(colours == colours[point])
            below = self._below(colours, cell[:1], self._budget)
            others_alike = len(cell) >= _MIN_WHOLE and (below[cell[1:]] == below[cell[1]]).all()
            if others_alike and (moves := self._symmetric_group(colours, cell)):
                return _Level(colours, cell, cell, moves), self._below(colours, cell, self._budget)
            steps.append((_Level(colours, cell, cell[:1], []), below))
        return max(steps, key=lambda step: count_cells(step[1]), default=None)

    def _target_cells(self, colours: Array) -> list[int]:
        """The first point of each cell that is worth trying. Hidden cells wait for the shown ones.

        A small cell is the likeliest to be fully symmetric, and a large one refines the most.
        """
        self._budget.spend(4 * len(colours))
        _, firsts, sizes = np.unique(colours, return_index=True, return_counts=True)
        crowded = sizes > 1
        if (crowded_and_shown := crowded & (firsts < self._shown)).any():
            crowded = crowded_and_shown
        firsts, sizes = firsts[crowded], sizes[crowded]
        too_small = sizes < _MIN_WHOLE
        smallest: list[int] = firsts[np.lexsort([firsts, sizes, too_small])][:1].tolist()
        if self._narrow or too_small.all():
            return smallest
        largest = firsts[np.lexsort([firsts, -sizes])][:_TRIED].tolist()
        return list(dict.fromkeys(smallest + largest))

    def _below(self, colours: Array, points: Array, budget: Budget) -> Array:
        budget.spend(0)
        return individualised(self._structure, budget, colours, points)

    def _stabilises(self, permutation: Array) -> bool:
        kept = np.array_equal(self._given[permutation], self._given)
        return kept and np.array_equal(permutation[self._fixed], self._fixed)

    def _guess(self, colours: Array, cycle: Array, budget: Budget) -> Array | None:
        guess = guess_cycle(self._structure, colours, cycle, budget)
        return guess if guess is not None and self._stabilises(guess) else None

    def _symmetric_group(self, colours: Array, cell: Array) -> list[Array]:
        """A transposition and a cycle of the whole cell, or nothing."""
        swap = self._guess(colours, cell[:2], self._budget)
        if swap is None or not np.array_equal(swap[cell[2:]], cell[2:]):
            return []
        cycle = self._guess(colours, cell, self._budget)
        return [] if cycle is None else [swap, cycle]

    def _colours_at(self, depth: int) -> Array:
        return self._path[depth].colours if depth < len(self._path) else self._last

    def _mapping(self, top: int, target: int, budget: Budget) -> Array | None:
        """A symmetry that fixes the points above a level, and takes its own to `target`.

        It walks the subtree of `target` depth first, and compares each colouring there, `right`,
        with the one at the same depth of the first path, `left`.
        """
        level = self._path[top]
        point = int(level.cell[0])
        stack: list[tuple[Array, Array, Iterator[Array]]]  # colours, fixed points and choices
        stack = [(level.colours, self._fixed, iter([np.array([target])]))]
        while stack and budget:
            above, fixed, choices = stack[-1]
            if (choice := next(choices, None)) is None:
                stack.pop()
                continue
            depth = top + len(stack)
            left, right = self._colours_at(depth), self._below(above, choice, budget)
            if unlike(left, right):
                continue
            matching = Matching.of(left, right)
            if not len(matching.tied):
                budget.spend(self._structure.test_work)
                permutation = matching.permutation(len(left))
                fits = permutation[point] == target and self._stabilises(permutation)
                if fits and self._structure.has_symmetry(permutation):
                    return permutation
            elif len(stack) == 1 and len(self._path) - depth > _SHALLOW:
                guess = self._guess(level.colours, np.array([point, target]), budget)
                if guess is not None:
                    return guess
            if depth < len(self._path):
                fixed = np.append(fixed, choice)
                stack.append((right, fixed, self._choices(depth, right, fixed, budget)))
        return None

    def _choices(self, depth: int, right: Array, fixed: Array, budget: Budget) -> Iterator[Array]:
        """Where the points that a level fixes may go, those that move the least first."""
        level = self._path[depth]
        colour = level.colours[level.cell[0]]
        cell = np.flatnonzero(right == colour)
        if len(cell) != len(level.cell):
            return
        has_entered = level.colours[cell] != colour
        if level.moves:  # any bijection of the cells is as good as another
            images = level.cell.copy()
            has_left = right[images] != colour
            images[has_left] = cell[has_entered]
            yield images
            return
        cell = cell[np.lexsort([~has_entered, cell != level.cell[0]])]
        yield cell[:1]
        # If any choice leads on, a whole orbit of them does, so one is among the first so many.
        cell = cell[: len(cell) - self._orbit_lengths.get(depth, 1) + 1]
        if len(cell) > _MANY and len(self._path) - depth > 1 and not self._nested:
            cell = self._one_in_each_orbit(cell, right, fixed, budget)
        yield from cell[1:, None]

    def _one_in_each_orbit(
        self, choices: Array, colours: Array, fixed: Array, budget: Budget
    ) -> Array:
        """Choices that a symmetry of their node joins fail together, so the first of them stays."""
        with budget.share(4) as share:
            found = Search(self._structure, colours, share, nested=True).run()
        stabilising = [row for row in found.generators if np.array_equal(row[fixed], fixed)]
        orbits = reduce(joined_orbits, stabilising, np.arange(len(colours)))
        _, firsts = np.unique(orbits[choices], return_index=True)
        return choices[np.sort(firsts)]
