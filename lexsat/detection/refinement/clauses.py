"""A set of clauses over the variables that it uses, and the exact test for its symmetries."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexsat.arrays import Array, any_in_row, classes, distinct_rows, keeps_sets, mix
from lexsat.cnf.formula import Formula
from lexsat.detection.budget import OVERHEAD, Budget
from lexsat.detection.refinement.hyperedges import Hyperedges
from lexsat.detection.refinement.refine import refine
from lexsat.groups.permutation import distinct, slices

_SCATTERED = 5
"""How many times dearer an entry is in a few chosen clauses than in a pass over all."""


@dataclass(frozen=True, eq=False)
class Clauses:
    """`blocks` has a matrix of sorted points for each length, shortest first.

    Points 2v and 2v + 1 are the literals -names[v] and names[v] of the input.
    """

    blocks: list[Array]
    names: Array

    @classmethod
    def of(cls, formula: Formula) -> "Clauses":
        return cls.compact(formula.clause_sets(), np.arange(1, formula.variables + 1))

    @classmethod
    def compact(cls, blocks: list[Array], names: Array) -> "Clauses":
        """Without the variables that no clause uses."""
        used = np.zeros(len(names), bool)
        for block in blocks:
            used[block >> 1] = True
        if used.all():
            return cls(blocks, names)
        return cls.on_variables(blocks, names, used)

    @classmethod
    def on_variables(cls, blocks: list[Array], names: Array, used: Array) -> "Clauses":
        """Renumbered to the variables in the mask `used`, which has all that the blocks do."""
        renamed = np.repeat(used, 2).cumsum(dtype=np.int32) - 1
        return cls([renamed[block] for block in blocks], names[used])

    def __len__(self) -> int:
        return sum(map(len, self.blocks))

    @property
    def degree(self) -> int:
        """The number of points."""
        return 2 * len(self.names)

    @cached_property
    def points(self) -> Array:
        """All clauses end to end: clause i is `points[starts[i]:starts[i + 1]]`."""
        return np.concatenate([np.zeros(0, np.intp), *(block.ravel() for block in self.blocks)])

    @cached_property
    def lengths(self) -> Array:
        shapes = np.array([block.shape for block in self.blocks], np.intp).reshape(-1, 2)
        return np.repeat(shapes[:, 1], shapes[:, 0])

    @cached_property
    def starts(self) -> Array:
        return np.append(0, self.lengths.cumsum())

    @cached_property
    def owners(self) -> Array:
        """The clause of each entry of `points`."""
        return np.repeat(np.arange(len(self)), self.lengths)

    @cached_property
    def occurrences(self) -> Array:
        """How many clauses each point is in."""
        return np.bincount(self.points, minlength=self.degree)

    @property
    def binary(self) -> Array:
        pairs = (block for block in self.blocks if block.shape[1] == 2)
        return next(pairs, np.zeros((0, 2), np.int32))

    def conflicts(self, vertex_of: Array, vertices: int) -> Array:
        """Which two vertices have points that a binary clause forbids together; -1 is no vertex."""
        left, right = vertex_of[self.binary ^ 1].T
        adjacent = np.zeros((vertices + 1, vertices + 1), bool)
        adjacent[left, right] = adjacent[right, left] = True
        np.fill_diagonal(adjacent, False)
        return adjacent[:-1, :-1]

    def literals(self, points: Array) -> Array:
        """The input's literals for these points."""
        signs = 2 * (points & 1) - 1
        literals: Array = self.names[points >> 1] * signs
        return literals

    @cached_property
    def size(self) -> int:
        return sum(block.size for block in self.blocks)

    @property
    def test_work(self) -> int:
        return 2 * self.size + OVERHEAD * len(self.blocks)

    def stable_colours(self, budget: Budget) -> Array:
        return refine(self, budget, mix(self.occurrences))[0]

    def recolour(self, colours: Array) -> Array:
        """A hash of each literal's colour, its negation's and those of its clauses."""
        totals = colours.copy()
        totals[::2] += np.uint64(3) * colours[1::2]
        totals[1::2] += np.uint64(3) * colours[::2]
        self._hyperedges.spread(colours, totals)
        return mix(totals)

    def recolour_near(
        self, changed: Array, colours: Array, budget: Budget
    ) -> tuple[Array, Array] | None:
        if self.occurrences[changed].sum() * 2 * _SCATTERED > self.size:
            return None
        near = distinct(self.holding(changed))
        lengths = self.lengths[near]
        if (work := int(lengths.sum()) * _SCATTERED) > self.size:
            return None
        budget.spend(work // 2 + self.degree // 8, 2)
        points, totals = slices(self.points, self.starts, near), np.zeros_like(colours)
        sums = np.add.reduceat(colours.take(points), lengths.cumsum() - lengths)
        np.add.at(totals, points, mix(sums).repeat(lengths))
        totals[changed ^ 1] += colours[changed]
        touched = np.flatnonzero(totals != 0)
        return touched, totals[touched]

    def holding(self, points: Array) -> Array:
        """The clauses of each of these points, end to end."""
        return slices(*self._holders, points)

    @cached_property
    def _holders(self) -> tuple[Array, Array]:
        """The clauses of each point end to end, and where those of each point start."""
        keys = self.points << 32  # one sort of (point, clause) words beats an argsort
        keys |= self.owners
        keys.sort()
        return keys.astype(np.int32), np.append(0, self.occurrences.cumsum())

    @cached_property
    def _hyperedges(self) -> Hyperedges:
        return Hyperedges(self.blocks, [0] * len(self.blocks))

    def twins(self, point: int) -> list[int]:
        return [point, point ^ 1]

    def subset(self, chosen: Array) -> "Clauses":
        """The clauses with these increasing numbers, in time that depends on them alone."""
        if len(chosen) == len(self):
            return self
        firsts = np.cumsum([0, *map(len, self.blocks)])
        by_block = np.split(chosen, np.searchsorted(chosen, firsts[1:-1]))
        picked = zip(self.blocks, by_block, firsts)
        blocks = [block.take(rows - at, axis=0) for block, rows, at in picked if len(rows)]
        every = np.concatenate([block.ravel() >> 1 for block in blocks])
        is_sparse = len(every) < self.degree
        used: Array = distinct(every) if is_sparse else np.flatnonzero(np.bincount(every))
        renamed = np.empty(self.degree, np.int32)
        renamed[2 * used[:, None] + [0, 1]] = np.arange(2 * len(used)).reshape(-1, 2)
        return Clauses([renamed[block] for block in blocks], self.names[used])

    def reduced(self, true: Array) -> "Clauses":
        """What is left to satisfy once the points in the mask `true` hold."""
        false = true.reshape(-1, 2)[:, ::-1].ravel()
        pieces: dict[int, list[Array]] = {}
        for block in self.blocks:
            block = block.compress(~any_in_row(true[block]), axis=0)
            kept = ~false[block]
            for same in classes(kept.sum(axis=1)):
                length = int(kept[same[0]].sum())
                shortened = block[same][kept[same]].reshape(len(same), length)
                pieces.setdefault(length, []).append(shortened)
        blocks = [distinct_rows(np.vstack(pieces[length])) for length in sorted(pieces)]
        return Clauses.compact(blocks, self.names)

    def has_symmetry(self, permutation: Array) -> bool:
        """Whether a permutation of the points respects negation and keeps the set of clauses."""
        return np.array_equal(permutation[::2] ^ 1, permutation[1::2]) and all(
            keeps_sets(permutation, block) for block in self.blocks
        )
